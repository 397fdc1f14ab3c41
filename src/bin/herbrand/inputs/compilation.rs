//! From the command that builds a file to the one that gives its IR.
//!
//! The preprocessor has to see what it sees in the real build, or an assertion could be hidden. The
//! IR for a proof, though, is always that of `-O2` before any pass has run, since only then does
//! clang emit what it knows of types, lifetimes and inline functions.

use std::path::{Path, PathBuf};

use super::database::Entry;
use super::flag_tables::{HARMLESS_SPECS, ONLY_GCC_OBEYS, REFUSED};
use super::flags::{Flag, Flags, Operand, is_about_ndebug};
use super::launchers::Invocation;
use super::linker::is_linker_input;
use super::response_files;
use super::selection::resolve;
use super::toolchain::{Toolchain, program_name};
use super::{Goal, Language};

/// How the build compiles one file.
pub(super) struct Command {
    /// Where the compiler runs. It is empty for the current directory.
    pub(super) directory: PathBuf,
    /// It is relative to `directory`.
    file: PathBuf,
    pub(super) language: Language,
    pub(super) toolchain: Toolchain,
    environment: Vec<(String, String)>,
    pub(super) flags: Flags,
}

/// How we compile one file.
pub(crate) struct Compilation {
    pub(crate) name: String,
    /// Its place in the database, if it comes from one.
    pub(crate) entry: Option<String>,
    pub(super) recipe: Recipe,
}

/// All that the IR depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Recipe {
    pub(super) directory: PathBuf,
    pub(super) environment: Vec<(String, String)>,
    pub(super) file: PathBuf,
    pub(super) language: Language,
    pub(super) is_gcc: bool,
    /// They come first, for `flags` to override.
    pub(super) defaults: Vec<String>,
    pub(super) flags: Vec<Flag>,
    /// They are in the order in which they are included before the file.
    pub(super) headers: Vec<PathBuf>,
}

impl Command {
    pub(super) fn of_file(file: &Path, language: Language, ignored: &[String]) -> Self {
        let (directory, toolchain, environment) = Default::default();
        let flags = Flags::ignoring(ignored);
        Self { directory, file: file.to_owned(), language, toolchain, environment, flags }
    }

    pub(super) fn of_entry(entry: &Entry, ignored: &[String]) -> Result<Self, String> {
        let Invocation { mut directory, environment, compiler, arguments } =
            entry.invocation().ok_or("there is no valid command")?;
        let toolchain = Toolchain::of(&compiler)?;
        let mut flags = Flags::ignoring(ignored);
        flags.is_cxx_driver = toolchain.is_cxx;
        flags.read(&response_files::expand(arguments, &directory)?, false)?;
        directory.extend(flags.working_directory.take());

        let source = resolve(&entry.source());
        let is_source = |it: &Path| it == entry.file || resolve(&directory.join(it)) == source;
        let index = flags.operands.iter().position(|it| is_source(&it.path));
        let Operand { path: file, language: chosen } =
            flags.operands.remove(index.ok_or("the command does not name the file")?);
        flags.language = None;
        let language = flags.language_of(&file, chosen);
        Ok(Self { directory, file, language, toolchain, environment, flags })
    }

    /// Adds the flags after `--`.
    pub(super) fn add_typed(&mut self, words: &[String]) -> Result<(), String> {
        let was_cxx_driver = self.flags.is_cxx_driver;
        self.flags.read(words, true)?;
        if self.flags.is_cxx_driver && !was_cxx_driver {
            self.language = self.language.for_cxx_driver();
        }
        self.language = self.flags.language.unwrap_or(self.language);
        self.directory.extend(self.flags.working_directory.take());
        Ok(())
    }

    fn cannot_follow(&self, flag: &Flag) -> bool {
        let specs = flag.name.strip_prefix("-specs=");
        let is_ignored = ONLY_GCC_OBEYS.has(&flag.name)
            || specs.is_some_and(|it| !HARMLESS_SPECS.has(program_name(it)));
        REFUSED.has(&flag.name) || self.toolchain.is_gcc && is_ignored
    }

    pub(super) fn into_recipe(mut self, goal: Goal) -> Result<Recipe, String> {
        let is_cxx = self.language.is_cxx();
        // One command line serves both languages, and each refuses the other's standard.
        self.flags
            .kept
            .retain(|it| !it.name.starts_with("-std=") || it.name.contains("++") == is_cxx);
        if let Some(flag) = self.flags.kept.iter().find(|it| self.cannot_follow(it)) {
            return Err(changes_meaning(&flag.name));
        }
        // A word that is no file may stand for flags, as `$CFLAGS` does, or begin another command.
        for Operand { path, .. } in &self.flags.operands {
            let word = path.to_string_lossy();
            let is_like_file = Language::of(path).is_some() || is_linker_input(&word);
            if !is_like_file && !self.directory.join(path).exists() {
                return Err(changes_meaning(&word));
            }
        }
        let mut defaults = self.toolchain.defaults(&self.flags, is_cxx, &self.directory);
        let Flags { optimisation: level, sanitizers, .. } = &self.flags;
        if self.toolchain.is_gcc {
            defaults.extend(sanitizers.iter().filter_map(|it| gcc_macro(it)).map(Into::into));
        }
        match goal {
            Goal::Assertions | Goal::Equalities => {
                defaults.extend(optimisation(level.as_deref()).iter().map(|&it| it.into()));
                defaults.extend(sanitizers.iter().map(|it| format!("-fsanitize={it}")));
                let is_ndebug = |it: &Flag| is_about_ndebug(&it.name, it.value.as_deref());
                let own = self
                    .flags
                    .for_code
                    .drain(..)
                    .filter(|it| goal == Goal::Equalities && is_ndebug(it));
                self.flags.kept.extend(own);
            }
            Goal::Code => {
                defaults.push(format!("-O{}", self.flags.level_with_pass().unwrap_or("2")));
                self.flags.kept.append(&mut self.flags.for_code);
            }
        }
        if self.toolchain.is_gcc && self.flags.has("-fsingle-precision-constant") {
            // Clang ignores that flag, but has one for OpenCL that does the same.
            defaults.extend(["-Xclang", "-cl-single-precision-constant"].map(Into::into));
        }
        let is_like_flag = matches!(self.file.as_os_str().as_encoded_bytes(), [b'-' | b'@', ..]);
        Ok(Recipe {
            directory: self.directory,
            environment: self.environment,
            file: if is_like_flag { Path::new(".").join(self.file) } else { self.file },
            language: self.language,
            is_gcc: self.toolchain.is_gcc,
            defaults,
            flags: self.flags.kept,
            headers: self.flags.headers,
        })
    }
}

pub(super) fn changes_meaning(flag: &str) -> String {
    format!(
        "{flag} may change the meaning of the program, and cannot be followed; if it does not, \
         pass --ignore-flag={flag}"
    )
}

/// Flags that give the IR of `-O2`, and the macros of the build's level.
fn optimisation(level: Option<&str>) -> &'static [&'static str] {
    match level {
        None | Some("0") => &["-O2", "-U__OPTIMIZE__", "-D__NO_INLINE__"],
        Some("s" | "z") => &["-O2", "-D__OPTIMIZE_SIZE__"],
        Some("fast") => &["-Ofast"],
        Some(_) => &["-O2"],
    }
}

/// Not every version of clang defines these.
fn gcc_macro(sanitizer: &str) -> Option<&'static str> {
    match sanitizer.trim_start_matches("kernel-") {
        "address" => Some("-D__SANITIZE_ADDRESS__"),
        "hwaddress" => Some("-D__SANITIZE_HWADDRESS__"),
        "thread" => Some("-D__SANITIZE_THREAD__"),
        _ => None,
    }
}

/// Adds to an error which file and entry it is about.
pub(super) fn locate(error: &str, name: &str, entry: Option<&str>) -> String {
    let entry = entry.map(|it| format!(", {it}")).unwrap_or_default();
    format!("{error}\nnote: while compiling {name}{entry}")
}
