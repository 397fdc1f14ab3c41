//! Finds the compiler in a command, behind the programs that a build starts it with.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::toolchain::{is_driver, program_name};

/// They run `cc` if no compiler follows.
const CACHES: [&str; 6] = ["ccache", "sccache", "distcc", "icecc", "icerun", "buildcache"];
/// They have options of their own before the command.
const WITH_OPTIONS: [&str; 6] = ["env", "libtool", "glibtool", "slibtool", "time", "xcrun"];
const SHELLS: [&str; 3] = ["sh", "bash", "dash"];
/// The variables by which the environment changes what a compiler reads.
const VARIABLES: [&str; 4] = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "SDKROOT"];

pub(super) struct Invocation {
    pub(super) directory: PathBuf,
    pub(super) environment: Vec<(String, String)>,
    pub(super) compiler: String,
    pub(super) arguments: Vec<String>,
}

impl Invocation {
    pub(super) fn find(words: Vec<String>, directory: &Path) -> Option<Self> {
        let (mut directory, mut environment) = (directory.to_owned(), Vec::new());
        let mut words = VecDeque::from(words);
        let compiler = loop {
            let word = words.pop_front()?;
            let (name, next) = (program_name(&word), words.front().map_or("", String::as_str));
            if let Some((variable, value)) = assignment(&word) {
                if VARIABLES.contains(&variable) {
                    environment.push((variable.to_owned(), value.to_owned()));
                }
            } else if name == "cd" {
                directory.push(words.pop_front()?);
                words.pop_front().filter(|it| it == "&&")?;
            } else if SHELLS.contains(&name) {
                if next.starts_with('-') && next.ends_with('c') {
                    words = shlex::split(words.get(1)?)?.into();
                }
            } else if name == "cmake" && next == "-E" {
                words.pop_front();
            } else if WITH_OPTIONS.contains(&name) {
                while words.front()?.starts_with('-') {
                    match &*words.pop_front()? {
                        "-C" | "--chdir" => directory.push(words.pop_front()?),
                        "-u" | "--unset" | "--tag" | "--mode" | "--sdk" => _ = words.pop_front(),
                        other => directory.extend(other.strip_prefix("--chdir=")),
                    }
                }
            } else if CACHES.contains(&name) {
                if next.starts_with('-') {
                    break "cc".to_owned();
                }
            } else if is_driver(&word) || !is_launched(next) {
                break word;
            }
        };
        Some(Self { directory, environment, compiler, arguments: words.into() })
    }
}

/// Whether a word shows that the unknown program before it is a launcher.
fn is_launched(word: &str) -> bool {
    !word.starts_with('-') && (is_driver(word) || CACHES.contains(&program_name(word)))
}

fn assignment(word: &str) -> Option<(&str, &str)> {
    let is_name = |name: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    word.split_once('=').filter(|it| is_name(it.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(line: &str) -> Option<Invocation> {
        Invocation::find(shlex::split(line)?, Path::new("build"))
    }

    #[test]
    fn launchers_are_skipped() {
        for line in [
            "cc -c a.c",
            "A=1 /usr/bin/env -i -u B C=/bin/gcc ccache distcc cc -c a.c",
            "distcc -c a.c",
            "./measure sccache cc -c a.c",
            "cmake -E env A=1 cc -c a.c",
            "/bin/sh ../libtool --tag=CC --mode=compile cc -c a.c",
            "sh -c 'cc -c a.c'",
        ] {
            let found = find(line).unwrap();
            assert_eq!((&*found.compiler, &*found.arguments.join(" ")), ("cc", "-c a.c"), "{line}");
        }
    }

    #[test]
    fn an_unknown_program_before_a_flag_or_a_file_is_the_compiler() {
        assert_eq!(find("mpicc -I/opt/gcc a.c").unwrap().compiler, "mpicc");
        assert_eq!(find("mpicc for-gcc.c").unwrap().compiler, "mpicc");
    }

    #[test]
    fn a_launcher_may_change_the_directory() {
        assert_eq!(find("cd a && env -C b cc").unwrap().directory, Path::new("build/a/b"));
    }

    #[test]
    fn a_command_needs_a_compiler() {
        assert!(["", "ccache", "env A=1", "sh -c"].into_iter().all(|it| find(it).is_none()));
    }
}
