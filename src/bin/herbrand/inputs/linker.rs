//! What the flags for the linker say about code that we do not see.

use std::collections::BTreeSet;

use super::flag_tables::Patterns;

/// Options whose value names symbols. All options here are written without their dashes.
static NAME_SYMBOLS: Patterns = Patterns::new(
    "wrap defsym u undefined require-defined e entry init fini export-dynamic-symbol
    exported_symbol alias",
);
/// Options by which a run starts elsewhere than at `main`, or unknown code is linked. Exporting
/// symbols is not among them, since only code that is linked or loaded can use them.
static BRING_CODE: Patterns = Patterns::new(
    "e entry T script dT default-script shared Bshareable dynamiclib dylib bundle r relocatable
    just-symbols undefined-glob nostartfiles nostdlib nodefaultlibs nolibc filelist force_load
    framework weak_framework weak_library",
);
/// Options whose value may look like a library or a script, but adds no code.
static NAME_OTHER_FILES: Patterns =
    Patterns::new("soname h version-script out-implib rpath dynamic-linker exclude-libs");
/// Long options that must not be read as a letter and its value, as `-umain` is.
static LONG: Patterns =
    Patterns::new("Ttext* Tdata Tbss export* exclude-* eh-frame-* enable-* undefined* unwindlib");
/// The parts of the C and C++ libraries.
static RUNTIME: Patterns =
    Patterns::new("c m dl rt pthread util atomic gcc gcc_s stdc++ stdc++fs supc++ c++ c++abi");

#[derive(Default)]
pub(super) struct Linking {
    pub(super) symbols: BTreeSet<String>,
    /// The first reason why other code may name the symbols of the checked files.
    pub(super) other_code: Option<String>,
}

impl Linking {
    pub(super) fn add_other_code(&mut self, why: String) {
        self.other_code.get_or_insert(why);
    }

    pub(super) fn read(&mut self, words: &[String]) {
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let (option, joined) = split(word);
            let mut value = || joined.or_else(|| words.next()).unwrap_or_default();
            if NAME_SYMBOLS.has(option) {
                self.add_symbols(option, value());
                if option == "alias" {
                    self.add_symbols(option, value());
                }
            } else if NAME_OTHER_FILES.has(option) {
                value();
            } else if option == "l" || option == "library" {
                let library = value();
                if !RUNTIME.has(library) {
                    self.add_other_code(format!("the build links with -l{library}"));
                }
            }
            if BRING_CODE.has(option) || word.starts_with('@') || is_linker_input(word) {
                self.add_other_code(format!("the build links with {word}"));
            }
        }
    }

    /// The value of `--defsym` is an assignment, with an expression on its right.
    fn add_symbols(&mut self, option: &str, value: &str) {
        let names = value.split(|it: char| !it.is_alphanumeric() && !"_.$".contains(it));
        for name in names.filter(|name| name.starts_with(|it: char| !it.is_ascii_digit())) {
            self.symbols.insert(name.to_owned());
            if option == "wrap" {
                self.symbols.extend([format!("__wrap_{name}"), format!("__real_{name}")]);
            }
        }
    }
}

/// The option in a word, which is empty if there is none, and the value that is joined to it.
fn split(word: &str) -> (&str, Option<&str>) {
    let Some(text) = word.strip_prefix('-') else { return ("", None) };
    let long = text.trim_start_matches('-');
    let (name, value) = long.split_once('=').map_or((long, None), |it| (it.0, Some(it.1)));
    let is_long = LONG.has(name) || NAME_SYMBOLS.has(name);
    match text.split_at_checked(1) {
        Some((letter @ ("T" | "e" | "l" | "u"), rest)) if !is_long && !rest.is_empty() => {
            (letter, Some(rest))
        }
        _ => (name, value),
    }
}

/// Whether a word names an object, a library or a linker script.
pub(super) fn is_linker_input(word: &str) -> bool {
    let name = word.rsplit('/').next().unwrap_or(word);
    let is_known = |it| matches!(it, "o" | "obj" | "a" | "lib" | "so" | "dylib" | "ld" | "lds");
    !word.starts_with('-') && name.split('.').skip(1).any(is_known)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inputs::flags::Flags;

    fn read(line: &str) -> Linking {
        let (mut flags, mut linking) = (Flags::default(), Linking::default());
        flags.read(&shlex::split(line).unwrap(), false).unwrap();
        linking.read(&flags.for_linker);
        linking
    }

    fn symbols(line: &str) -> String {
        Vec::from_iter(read(line).symbols).join(" ")
    }

    #[test]
    fn symbols_are_found_in_each_spelling() {
        for line in
            ["-Wl,--wrap=f", "-Wl,-wrap,f", "-Xlinker --wrap -Xlinker f", "-Wl,--wrap -Wl,f"]
        {
            assert_eq!(symbols(line), "__real_f __wrap_f f", "{line}");
        }
        for line in ["-u f", "-uf", "-Wl,--undefined=f", "--entry=f", "-ef", "-Wl,-init,f"] {
            assert_eq!(symbols(line), "f", "{line}");
        }
        assert_eq!(symbols("-Wl,--defsym=a=b+0x10 -Wl,--defsym,c=d"), "a b c d");
    }

    #[test]
    fn some_flags_bring_other_code() {
        for line in ["-T a", "-Ta", "-Wl,--script=a", "-e f", "--shared", "-nostartfiles", "-lz"] {
            assert!(read(line).other_code.is_some(), "{line}");
        }
        for line in ["-Wl,--whole-archive,libz.a", "-Xlinker libz.so.1", "-Wl,@objects"] {
            assert!(read(line).other_code.is_some(), "{line}");
        }
    }

    #[test]
    fn ordinary_flags_bring_none() {
        let linking = read(
            "-lm -l pthread -emit-llvm -Wl,-E,-z,now,--as-needed,-export-dynamic,-Ttext=0 \
             -Wl,-soname,libz.so.1",
        );
        assert_eq!((linking.other_code, linking.symbols), (None, BTreeSet::new()));
    }
}
