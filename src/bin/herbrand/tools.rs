//! Finds clang and lld of the LLVM that this command was built for.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use herbrand::llvm::LLVM_MAJOR;

/// What `llvm-config --bindir` said when this command was built.
const BINDIR: &str = env!("HERBRAND_LLVM_BINDIR");

#[derive(Clone, Copy)]
pub(crate) enum Tool {
    Clang,
    Lld,
}

impl Tool {
    /// The tool's path, or its name on the PATH. An error says that `task` needs it.
    pub(crate) fn find(self, task: &str) -> Result<PathBuf, String> {
        let file = match self {
            Self::Clang => "clang",
            Self::Lld => "ld.lld",
        };
        // Debian puts each tool on the PATH under a versioned name, where a wrapper can stand in.
        let is_debians = BINDIR == format!("/usr/lib/llvm-{LLVM_MAJOR}/bin");
        let own = (!is_debians).then(|| Path::new(BINDIR).join(file));
        let on_path = [format!("{file}-{LLVM_MAJOR}").into(), file.into()];
        self.first_of(own.into_iter().chain(on_path), task)
    }

    /// The first of `candidates` that has our version.
    pub(crate) fn first_of(
        self,
        candidates: impl IntoIterator<Item = PathBuf>,
        task: &str,
    ) -> Result<PathBuf, String> {
        let mut problems = Vec::new();
        for program in candidates {
            match self.major_version(&program) {
                Ok(LLVM_MAJOR) => return Ok(program),
                Ok(other) => problems.push(format!("{} is version {other}", program.display())),
                Err(why) => problems.push(format!("{}: {why}", program.display())),
            }
        }
        let name = match self {
            Self::Clang => "clang",
            Self::Lld => "lld",
        };
        Err(format!(
            "error: {task} needs {name} {LLVM_MAJOR} ({}).\nOn Debian, install it with \
             `sudo apt-get install {name}-{LLVM_MAJOR}`. Elsewhere, put it on the PATH.",
            problems.join("; ")
        ))
    }

    fn major_version(self, program: &Path) -> Result<u32, String> {
        // A vendor may put its name before lld's, as in `Debian LLD 22.1.8`.
        let (question, label) = match self {
            Self::Clang => ("-dumpversion", ""),
            Self::Lld => ("--version", "LLD "),
        };
        let output = Command::new(program).arg(question).stdin(Stdio::null()).output();
        let output = output.map_err(|error| error.kind().to_string().replace("entity ", ""))?;
        major_after(label, &output.stdout).ok_or_else(|| "it does not tell its version".to_owned())
    }
}

/// The major number of the version that follows `label` in what a program has printed.
pub(crate) fn major_after(label: &str, output: &[u8]) -> Option<u32> {
    String::from_utf8_lossy(output).trim().split_once(label)?.1.split('.').next()?.parse().ok()
}

/// The flags that make clang link with our lld. An error says that `task` needs it.
pub(crate) fn linker_flags(task: &str) -> Result<Vec<String>, String> {
    let lld = Tool::Lld.find(task)?;
    if lld == Path::new(&format!("ld.lld-{LLVM_MAJOR}")) {
        return Ok(vec![format!("-fuse-ld=lld-{LLVM_MAJOR}")]);
    }
    // Given a bare name, clang would prefer a linker of its own or of rustc's to that on the PATH.
    let path = env::var_os("PATH").unwrap_or_default();
    let lld =
        env::split_paths(&path).map(|it| it.join(&lld)).find(|it| it.is_file()).unwrap_or(lld);
    Ok(vec!["-fuse-ld=lld".to_owned(), format!("--ld-path={}", lld.display())])
}
