//! Sorts the flags of a compiler into those that reach clang and those that only tell us something.

use std::path::{Path, PathBuf};

use super::Language;
use super::flag_tables::{
    ALIASES, DROPPED, FOR_THE_LINKER, JOINED, SHAPE_CODE, TAKE_A_VALUE, VISIBLE_SANITIZERS,
    WOULD_SHAPE_CODE,
};

/// A flag with its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Flag {
    pub(super) name: String,
    /// It is passed on as a word of its own.
    pub(super) value: Option<String>,
    /// The flag, such as `-Xclang`, that has to precede each word for it to pass the driver.
    carrier: Option<&'static str>,
    /// The user wrote it after `--`, and so meant it for clang.
    pub(super) is_typed: bool,
}

impl Flag {
    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        let words = [self.name.as_str()].into_iter().chain(self.value.as_deref());
        words.flat_map(|word| self.carrier.into_iter().chain([word]))
    }
}

/// A file that a command names.
#[derive(Clone)]
pub(super) struct Operand {
    pub(super) path: PathBuf,
    /// The language that an earlier `-x` has chosen for it.
    pub(super) language: Option<Language>,
}

#[derive(Clone, Default)]
pub(super) struct Flags {
    /// The values of `--ignore-flag`.
    ignored: Vec<String>,
    pub(super) kept: Vec<Flag>,
    /// What the build's own code depends on besides, in order.
    pub(super) for_code: Vec<Flag>,
    /// The names of the flags that it depends on too, but that cannot be followed.
    pub(super) unfollowed: Vec<String>,
    /// The words that are neither a flag nor the value of one.
    pub(super) operands: Vec<Operand>,
    /// The words that the linker gets, and the driver's flags that tell what is linked.
    pub(super) for_linker: Vec<String>,
    /// The language that the last `-x` has chosen.
    pub(super) language: Option<Language>,
    pub(super) is_cxx_driver: bool,
    /// What follows the last `-O`.
    pub(super) optimisation: Option<String>,
    pub(super) sanitizers: Vec<String>,
    pub(super) defines_ndebug: bool,
    /// The values of `-include`.
    pub(super) headers: Vec<PathBuf>,
    pub(super) output: Option<PathBuf>,
    pub(super) working_directory: Option<PathBuf>,
}

impl Flags {
    pub(super) fn ignoring(ignored: &[String]) -> Self {
        Self { ignored: ignored.to_owned(), ..Self::default() }
    }

    /// Adds arguments of a compiler, in which response files have been expanded.
    pub(super) fn read(&mut self, words: &[String], is_typed: bool) -> Result<(), String> {
        let (mut for_preprocessor, mut for_front_end) = (Vec::new(), Vec::new());
        let mut words = words.iter();
        while let Some(word) = words.next() {
            if word.is_empty() || self.ignored.contains(word) && !TAKE_A_VALUE.has(word) {
                continue;
            }
            if word == "--" {
                words.by_ref().for_each(|it| self.add_operand(it));
            } else if let Some(file) = word.strip_prefix('@') {
                // CMake writes the maps of C++ modules only as it builds.
                if !file.ends_with(".modmap") {
                    return Err(format!("cannot find the response file {file}"));
                }
            } else if !word.starts_with('-') || word == "-" {
                self.add_operand(word);
            } else if let Some(list) = word.strip_prefix("-Wp,") {
                for_preprocessor.extend(list.split(',').map(str::to_owned));
            } else if let Some(list) = word.strip_prefix("-Wl,") {
                self.for_linker.extend(list.split(',').map(str::to_owned));
            } else if word != "-Xarch_host" {
                match split(word, TAKE_A_VALUE.has(word), &mut words)? {
                    ("-Xpreprocessor", Some(value)) => for_preprocessor.push(value.to_owned()),
                    ("-Xclang", Some(value)) => for_front_end.push(value.to_owned()),
                    ("-Xlinker", Some(value)) => self.for_linker.push(value.to_owned()),
                    (name, value) => self.add(name, value, None, is_typed),
                }
            }
        }
        for (carrier, words) in [("-Xpreprocessor", for_preprocessor), ("-Xclang", for_front_end)] {
            let mut words = words.iter();
            while let Some(word) = words.next() {
                // Past the driver, these two name the file that they write.
                let takes_value = TAKE_A_VALUE.has(word) || word == "-MD" || word == "-MMD";
                let (name, value) = split(word, takes_value, &mut words)?;
                self.add(name, value, Some(carrier), is_typed);
            }
        }
        Ok(())
    }

    fn add_operand(&mut self, word: &str) {
        self.operands.push(Operand { path: word.into(), language: self.language });
    }

    fn add(&mut self, name: &str, value: Option<&str>, carrier: Option<&'static str>, typed: bool) {
        let flag = |name: &str, value: Option<&str>| Flag {
            name: name.to_owned(),
            value: value.map(str::to_owned),
            carrier,
            is_typed: typed,
        };
        let is_named = |word: &String| {
            let rest = word.strip_prefix(name).map(|it| it.strip_prefix('=').unwrap_or(it));
            rest.is_some_and(|it| it.is_empty() || Some(it) == value)
        };
        if self.ignored.iter().any(is_named) {
            return;
        }
        if SHAPE_CODE.has(name) || is_about_ndebug(name, value) {
            self.for_code.push(flag(name, value));
        } else if WOULD_SHAPE_CODE.has(name) {
            self.unfollowed.push(name.to_owned());
        }
        match (name, value) {
            ("-o", Some(path)) => self.output = Some(path.into()),
            ("-x", Some(name)) => self.language = Language::named(name),
            ("-ObjC" | "-ObjC++", _) => self.language = Some(Language::Other),
            ("-include", Some(path)) => self.headers.push(path.into()),
            ("-working-directory", Some(path)) => self.working_directory = Some(path.into()),
            ("--driver-mode=g++", _) => self.is_cxx_driver = true,
            ("--optimize", _) => self.optimisation = Some(String::new()),
            ("-D", _) if is_about_ndebug(name, value) => self.defines_ndebug = true,
            ("-I", Some("-")) => self.kept.push(flag("-I-", None)),
            ("-std" | "-specs", Some(value)) => {
                self.kept.push(flag(&format!("{name}={value}"), None));
            }
            _ => {
                if let Some(level) = name.strip_prefix("-O").or(name.strip_prefix("--optimize=")) {
                    self.optimisation = Some(level.to_owned());
                } else if let Some(list) = name.strip_prefix("-fsanitize=") {
                    let visible = list.split(',').filter(|it| VISIBLE_SANITIZERS.has(it));
                    self.sanitizers.extend(visible.map(str::to_owned));
                } else if let Some(list) = name.strip_prefix("-fno-sanitize=") {
                    self.sanitizers.retain(|on| !list.split(',').any(|it| it == on || it == "all"));
                } else if carrier.is_none() && is_for_linker(name) {
                    self.for_linker.extend([name].into_iter().chain(value).map(str::to_owned));
                } else if !DROPPED.has(name) {
                    self.kept.push(flag(name, value));
                }
            }
        }
    }

    /// The language of a file of the command, given that of the `-x` which applies to it.
    pub(super) fn language_of(&self, file: &Path, chosen: Option<Language>) -> Language {
        chosen.unwrap_or_else(|| match Language::of(file) {
            Some(language) if self.is_cxx_driver => language.for_cxx_driver(),
            Some(language) => language,
            None => Language::Other,
        })
    }

    /// What follows `-O`, if the pass runs at that level.
    pub(super) fn level_with_pass(&self) -> Option<&str> {
        self.optimisation.as_deref().filter(|&it| it != "0")
    }

    /// Whether one of the kept flags begins with `prefix`.
    pub(super) fn has(&self, prefix: &str) -> bool {
        self.kept.iter().any(|it| it.name.starts_with(prefix))
    }
}

pub(super) fn is_about_ndebug(name: &str, value: Option<&str>) -> bool {
    let macro_name = value.and_then(|it| it.split('=').next());
    matches!(
        (name, macro_name),
        ("-D" | "-U" | "--undefine-macro", Some("NDEBUG")) | ("-UNDEBUG", _)
    )
}

fn is_for_linker(name: &str) -> bool {
    FOR_THE_LINKER.has(name) && name != "-undef" && !DROPPED.has(name)
}

/// The usual name of the flag that begins with `word`, and its value if that can be told apart.
fn split<'a>(
    word: &'a str,
    takes_value: bool,
    rest: &mut impl Iterator<Item = &'a String>,
) -> Result<(&'a str, Option<&'a str>), String> {
    let alias = |name: &str| ALIASES.iter().find(|it| it.0 == name).map(|it| it.1);
    let name = alias(word).unwrap_or(word);
    if takes_value {
        let value = rest.next().ok_or_else(|| format!("the flag {word} lacks its value"))?;
        return Ok((name, Some(value)));
    }
    let long = word.split_once('=').and_then(|(name, value)| Some((alias(name)?, Some(value))));
    let joined =
        |name: &&'a str| Some((name.trim_end_matches('='), Some(word.strip_prefix(name)?)));
    Ok(long.or_else(|| JOINED.iter().find_map(joined)).unwrap_or((name, None)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Flags {
        let mut flags = Flags::default();
        flags.read(&shlex::split(line).unwrap(), false).unwrap();
        flags
    }

    fn kept(line: &str) -> String {
        read(line).kept.iter().flat_map(Flag::words).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_value_is_never_taken_for_a_flag() {
        assert_eq!(kept("-Xlinker -E -fwrapv"), "-fwrapv");
        assert_eq!(kept("-Xassembler -c -mllvm -o -fwrapv"), "-fwrapv");
        assert_eq!(kept("-I -c -isystem -O3 --param -E"), "-I -c -isystem -O3 --param -E");
        assert_eq!(read("-MT -O3").optimisation, None);
    }

    #[test]
    fn a_dropped_flag_leaves_no_value() {
        for line in [
            "-o a -oa --output a --output=a -MF a -MFa -MJ a --serialize-diagnostics a",
            "-Wp,-MD,a -Wp,-MMD,a,-MT,b -Xpreprocessor -MD -Xpreprocessor a",
            "-Xclang -dependency-file -Xclang a -aux-info a",
        ] {
            assert_eq!(kept(line), "");
            assert!(read(line).operands.is_empty());
        }
    }

    #[test]
    fn the_rest_of_a_list_for_the_preprocessor_stays() {
        assert_eq!(kept("-Wp,-MD,a.d,-UX"), "-Xpreprocessor -UX");
    }

    #[test]
    fn flags_that_only_look_like_others_stay() {
        assert_eq!(kept("-undef -DNDEBUG_LOG"), "-undef -D NDEBUG_LOG");
        assert!(read("-include-pch a.pch").headers.is_empty());
    }

    #[test]
    fn ndebug_is_found_in_each_spelling() {
        for line in ["-DNDEBUG", "-D NDEBUG=1", "--define-macro=NDEBUG", "-Xclang -DNDEBUG"] {
            assert!(read(line).defines_ndebug, "{line}");
            assert_eq!(kept(line), "");
        }
    }

    #[test]
    fn a_language_applies_to_the_files_after_it() {
        let operands = read("a -x c++ b -xassembler c -x none -- -d").operands;
        let languages: Vec<_> = operands.iter().map(|it| it.language).collect();
        assert_eq!(languages, [None, Some(Language::Cxx), Some(Language::Other), None]);
    }

    #[test]
    fn later_flags_override_earlier_ones() {
        let flags = read("-O3 -fsanitize=address,cfi,leak -Os -fno-sanitize=leak");
        assert_eq!(flags.optimisation.as_deref(), Some("s"));
        assert_eq!(flags.sanitizers, ["address"]);
    }

    #[test]
    fn a_missing_value_is_an_error() {
        let error = Flags::default().read(&["-isystem".to_owned()], false).err();
        assert_eq!(error.as_deref(), Some("the flag -isystem lacks its value"));
    }
}
