//! The files of a build, for a command that compiles and links them as the build does.

use std::path::Path;
use std::process::Command;

use tempfile::TempPath;

use super::clang::Clang;
use super::compilation::Compilation;
use super::linker::Linking;
use super::plan::Plan;
use super::workspace::Finished;
use super::{Goal, Sources};
use crate::tools;

pub(crate) struct Project {
    /// There is at least one.
    pub(crate) files: Vec<Compilation>,
    clang: Clang,
    linking: Linking,
    notes: Vec<String>,
}

impl Project {
    pub(crate) fn read(sources: &Sources) -> Result<Self, String> {
        let Plan { compilations: files, linking, notes, .. } = Plan::new(sources, Goal::Code)?;
        if files.is_empty() {
            return Err("error: there is no file to build".to_owned());
        }
        let clang = Clang::find(sources.clang.as_deref(), Goal::Code)?;
        Ok(Self { files, clang, linking, notes: Vec::from_iter(notes) })
    }

    /// Where the build has not been taken at its word so far.
    pub(crate) fn notes(&self) -> Vec<String> {
        self.notes.iter().cloned().chain(self.clang.note_on_dropped_flags()).collect()
    }

    /// Why the program may have more code than these files.
    pub(crate) fn other_code(&self) -> Option<&str> {
        self.linking.other_code.as_deref()
    }

    pub(crate) fn temporary_file(&self) -> Result<TempPath, String> {
        self.clang.workspace.new_file()
    }

    /// Runs clang on a file, with its flags and with what `add` adds.
    pub(crate) fn compile(
        &self,
        file: &Compilation,
        add: impl Fn(&mut Command),
    ) -> Result<Finished, String> {
        self.clang.run_on_source(file, add)
    }

    /// Runs no pass on `bitcode`, and gives its object file for the flags of `file`.
    pub(crate) fn generate_code(
        &self,
        file: &Compilation,
        bitcode: &Path,
    ) -> Result<Finished, String> {
        let flags = ["-c", "-Xclang", "-disable-llvm-passes", "-o", "-", "-x", "ir"];
        // Sanitizers have done their work, and the driver would refuse CFI without `-flto`.
        self.clang.run(file, |it| _ = it.arg("-fno-sanitize=all").args(flags).arg(bitcode))
    }

    /// The command of a full LTO link, with the flags of the first file and with what `add` adds.
    /// We run it ourselves, as a signal that ends clang would leave its linker running.
    pub(crate) fn linker(&self, add: impl Fn(&mut Command)) -> Result<Command, String> {
        let first = &self.files[0];
        let is_cxx = self.files.iter().any(|it| it.recipe.language.is_cxx());
        let lld = tools::linker_flags("--lto")?;
        let planned = self.clang.run(first, |command| {
            command.args(["-###", "-flto"]).args(&lld);
            command.args(is_cxx.then_some("--driver-mode=g++"));
            command.args(self.linking.symbols.iter().flat_map(|it| ["-u", it]));
            add(command);
        });
        // Around an error, `-###` still prints the version and the command.
        let first_error =
            |log: &str| log.lines().find(|it| it.contains("error: ")).unwrap_or(log).to_owned();
        let Finished { log, .. } = planned.map_err(|it| first_error(&it))?;
        let words = log.lines().last().filter(|it| it.starts_with(" \"")).and_then(shlex::split);
        let (program, arguments) =
            words.as_deref().and_then(<[_]>::split_first).ok_or("error: clang names no linker")?;
        let mut command = Command::new(program);
        command.args(arguments).current_dir(Path::new(".").join(&first.recipe.directory));
        Ok(command)
    }

    pub(crate) fn link(&self, linker: &mut Command) -> Result<Finished, String> {
        self.clang.workspace.run("lld", linker)
    }
}
