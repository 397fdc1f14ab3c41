//! Compiles a source file to IR that has not been optimised, with the clang that matches our LLVM.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use herbrand::llvm::{LLVM_MAJOR, Unit};
use tempfile::TempDir;

use super::{Language, preprocessed};

/// They come last, to override the user's. `-O2` makes clang emit what it knows of types and of
/// inline functions, and the debug information gives the names in explanations.
const FLAGS: &[&str] = &[
    "-O2",
    "-g",
    "-gcolumn-info",
    "-w",
    "-Wno-unused-command-line-argument",
    "-Xclang",
    "-disable-llvm-passes",
    // This comes after even a `-Wp,-DNDEBUG`.
    "-Xpreprocessor",
    "-UNDEBUG",
    "-o",
    "-",
];

/// Flags of a build that would write files, choose another output or instrument the code.
const DROPPED: &[&str] = &[
    "-c",
    "-S",
    "-E",
    "-P",
    "-C",
    "-M",
    "-MM",
    "-MD",
    "-MMD",
    "-MP",
    "-MG",
    "-fsyntax-only",
    "--coverage",
];
const DROPPED_WITH_VALUE: &[&str] = &["-o", "-MF", "-MT", "-MQ", "-MJ", "--serialize-diagnostics"];
const DROPPED_PREFIXES: &[&str] = &[
    "-MF",
    "-MT",
    "-MQ",
    "-MJ",
    "-Wp,-M",
    "-save-temps",
    "-gsplit-dwarf",
    "-flto",
    "-fsanitize",
    "-fprofile",
    "-fcoverage",
    "-ftest-coverage",
    "-ftime-trace",
    "-fsave-optimization-record",
    "-fpass-plugin",
    "-fwhole-program-vtables",
];

/// How one file is compiled.
pub(super) struct Compilation {
    pub(super) name: String,
    /// Empty for the current one.
    directory: PathBuf,
    language: Language,
    /// They include the file.
    arguments: Vec<OsString>,
}

impl Compilation {
    pub(super) fn of(file: &Path, language: Language) -> Self {
        let is_like_flag = file.as_os_str().as_encoded_bytes().starts_with(b"-");
        let argument = if is_like_flag { Path::new(".").join(file) } else { file.to_owned() };
        let mut compilation = Self::within(PathBuf::new(), file, language);
        compilation.arguments.push(argument.into());
        compilation
    }

    /// One whose flags, which are yet to be added, name the file.
    pub(super) fn within(directory: PathBuf, file: &Path, language: Language) -> Self {
        Self { name: file.display().to_string(), directory, language, arguments: Vec::new() }
    }

    pub(super) fn add_flags(&mut self, flags: &[OsString]) {
        if flags.iter().any(|it| it == "c++" || it == "-xc++") {
            self.language = Language::Cxx;
        }
        let mut flags = flags.iter();
        while let Some(flag) = flags.next() {
            let text = &*flag.to_string_lossy();
            // One command line serves both languages, and each refuses the other's standard.
            let is_foreign = text.starts_with("-std=")
                && text.contains("++") != (self.language == Language::Cxx);
            if DROPPED_WITH_VALUE.contains(&text) {
                flags.next();
            } else if text == "-Xclang" && flags.as_slice().starts_with(&["-include-pch".into()]) {
                // It has the library's `assert`. CMake names the header itself as well.
                flags.nth(2);
            } else if text == "-Xclang" || text == "-mllvm" {
                self.arguments.extend([flag].into_iter().chain(flags.next()).cloned());
            } else if !is_foreign
                && text != "--"
                && !DROPPED.contains(&text)
                && !DROPPED_PREFIXES.iter().any(|it| text.starts_with(it))
            {
                self.arguments.push(flag.clone());
            }
        }
    }

    pub(super) fn defines_ndebug(&self) -> bool {
        let flags = self.arguments.join(OsStr::new(" "));
        let flags = flags.to_string_lossy().replace("-D ", "-D");
        flags.split([' ', ',', '=']).any(|it| it == "-DNDEBUG")
    }
}

pub(super) struct Clang {
    program: PathBuf,
    /// It holds our `<assert.h>`.
    includes: TempDir,
}

impl Clang {
    pub(super) fn find(given: Option<&Path>) -> Result<Self, String> {
        let candidates = match given {
            // A compilation may run in another directory.
            Some(path) if path.components().count() > 1 => {
                vec![std::path::absolute(path).unwrap_or_else(|_| path.to_owned())]
            }
            Some(name) => vec![name.to_owned()],
            None => vec![format!("clang-{LLVM_MAJOR}").into(), "clang".into()],
        };
        let mut problems = Vec::new();
        for program in candidates {
            match major_version(&program) {
                Ok(LLVM_MAJOR) => return Self::new(program),
                Ok(other) => problems.push(format!("{} is version {other}", program.display())),
                Err(why) => problems.push(format!("{}: {why}", program.display())),
            }
        }
        Err(format!(
            "error: checking C and C++ needs clang {LLVM_MAJOR} ({}).\nOn Debian, install it with \
             `sudo apt-get install clang-{LLVM_MAJOR}`. Elsewhere, name it with --clang.",
            problems.join("; ")
        ))
    }

    fn new(program: PathBuf) -> Result<Self, String> {
        let includes = tempfile::tempdir().and_then(|includes| {
            fs::write(includes.path().join("assert.h"), include_str!("assert.h")).map(|()| includes)
        });
        let includes =
            includes.map_err(|it| format!("error: cannot write a temporary file: {it}"))?;
        Ok(Self { program, includes })
    }

    pub(super) fn compile(&self, compilation: &Compilation) -> Result<Unit, String> {
        let ir = self.run(compilation, &["-c", "-emit-llvm"])?;
        let source = self.run(compilation, &["-E"])?;
        Ok(Unit {
            name: compilation.name.clone(),
            ir,
            directory: compilation.directory.clone(),
            written: preprocessed::assertions(&String::from_utf8_lossy(&source)),
        })
    }

    /// What clang writes, or else its message.
    fn run(&self, compilation: &Compilation, action: &[&str]) -> Result<Vec<u8>, String> {
        let Compilation { name, directory, language, arguments } = compilation;
        let mut command = Command::new(&self.program);
        if *language == Language::Cxx {
            command.arg("--driver-mode=g++");
        }
        command.arg("-isystem").arg(self.includes.path()).args(arguments).args(FLAGS).args(action);
        let output = (command.current_dir(Path::new(".").join(directory)).stdin(Stdio::null()))
            .output()
            .map_err(|error| format!("error: cannot run clang on {name}: {error}"))?;
        match String::from_utf8_lossy(&output.stderr).trim_end() {
            _ if output.status.success() => Ok(output.stdout),
            "" => Err(format!("error: clang failed on {name} ({})", output.status)),
            message => Err(message.to_owned()),
        }
    }
}

fn major_version(program: &Path) -> Result<u32, String> {
    let output = Command::new(program).arg("-dumpversion").stdin(Stdio::null()).output();
    let output = output.map_err(|error| error.kind().to_string().replace("entity ", ""))?;
    let version = String::from_utf8_lossy(&output.stdout);
    let major = version.trim().split('.').next().and_then(|it| it.parse().ok());
    major.ok_or_else(|| "it does not tell its version".to_owned())
}
