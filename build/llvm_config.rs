//! Finds the `llvm-config` of one LLVM, and asks it how to build against that.

use std::env;
use std::path::Path;
use std::process::Command;

/// The major versions that have a feature, with the default last.
pub const VERSIONS: [u32; 4] = [19, 20, 21, 22];

pub struct LlvmConfig(String);

impl LlvmConfig {
    pub fn find(major: u32) -> Result<Self, String> {
        let names = match env::var("LLVM_CONFIG") {
            Ok(name) if !name.is_empty() => vec![name],
            _ => vec![format!("llvm-config-{major}"), "llvm-config".to_owned()],
        };
        let mut problems = Vec::new();
        for config in names.into_iter().map(Self) {
            match config.check(major) {
                Ok(()) => return Ok(config),
                Err(problem) => problems.push(problem),
            }
        }
        Err(format!(
            "LLVM {major} and its headers were not found ({}). On Debian, install them with \
             `sudo apt-get install llvm-{major}-dev llvm-{major}-tools clang-{major} lld-{major}`. \
             Elsewhere, set LLVM_CONFIG to the llvm-config of LLVM {major}.",
            problems.join("; ")
        ))
    }

    pub fn ask(&self, question: &str) -> Result<String, String> {
        let name = &self.0;
        let output = Command::new(name).args(["--link-shared", question]).output();
        let output = output.map_err(|error| format!("{name} cannot be run: {}", error.kind()))?;
        if !output.status.success() {
            return Err(format!("`{name} {question}` failed"));
        }
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn check(&self, major: u32) -> Result<(), String> {
        let (name, version) = (&self.0, self.ask("--version")?);
        match VERSIONS.into_iter().find(|it| version.starts_with(&format!("{it}."))) {
            Some(found) if found == major => {}
            Some(found) => {
                return Err(format!(
                    "{name} is of LLVM {found}, which takes `--features llvm{found}`"
                ));
            }
            None => return Err(format!("{name} is of LLVM {version}, which is not supported")),
        }
        let includes = self.ask("--includedir")?;
        if !Path::new(&includes).join("llvm/IR/Module.h").exists() {
            return Err(format!("{name} has no headers in {includes}"));
        }
        self.ask("--libs").map_err(|_| format!("{name} has no shared library of LLVM"))?;
        Ok(())
    }
}
