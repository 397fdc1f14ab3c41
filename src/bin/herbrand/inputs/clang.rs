//! Runs the clang that matches our LLVM. For a proof, it gives IR that has not been optimised.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard};

use herbrand::llvm::Unit;

use super::compilation::{Compilation, Recipe, locate};
use super::flag_tables::DROPPED_WITH_NOTE;
use super::flags::Flag;
use super::workspace::{Finished, Workspace};
use super::{Goal, Language, preprocessed, rejected};
use crate::tools::Tool;

/// They come last, to override the user's.
const QUIET: &[&str] = &["-w", "-Wno-unused-command-line-argument", "-fno-crash-diagnostics"];
/// Debug information gives the names in explanations.
const FOR_PROOF: &[&str] = &["-g", "-gcolumn-info", "-Xclang", "-disable-llvm-passes", "-o", "-"];
/// Sanitizers stay on for the preprocessor's sake, and this list exempts all code from them.
const EXEMPTIONS: &str = "exemptions.txt";
const GCC_DIALECT: &str = "gcc_dialect.h";
const GCC_TYPES: &str = "gcc_types.h";
const FILES: &[(&str, &str)] = &[
    ("assert.h", include_str!("assert.h")),
    ("gcc/stdatomic.h", include_str!("gcc/stdatomic.h")),
    ("gcc/stdint.h", include_str!("gcc/stdint.h")),
    (GCC_TYPES, include_str!("gcc_types.h")),
    (GCC_DIALECT, include_str!("gcc_dialect.h")),
    (EXEMPTIONS, "src:*\nfun:*\nglobal:*\ntype:*\n"),
];
/// How the variables begin that make clang write files or edit its flags.
const VARIABLES: [&str; 5] =
    ["CC_PRINT_", "CC_LOG_", "CCC_", "DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"];

pub(super) struct Clang {
    program: PathBuf,
    goal: Goal,
    pub(super) workspace: Workspace,
    /// The flags that did not reach clang, and that the user should hear of.
    dropped: Mutex<BTreeSet<String>>,
}

impl Clang {
    pub(super) fn find(given: Option<&Path>, goal: Goal) -> Result<Self, String> {
        let task = if goal == Goal::Code { "building" } else { "reading C and C++" };
        let program = match given {
            // A compilation may run in another directory.
            Some(path) if path.components().count() > 1 => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
                Tool::Clang.first_of([path], task)?
            }
            Some(name) => Tool::Clang.first_of([name.to_owned()], task)?,
            None => Tool::Clang.find(task).map_err(|error| error + " Or name it with --clang.")?,
        };
        Ok(Self { program, goal, workspace: Workspace::new(FILES)?, dropped: Mutex::default() })
    }

    pub(super) fn compile(&self, compilation: &Compilation) -> Result<Unit, String> {
        let Compilation { name, recipe, .. } = compilation;
        let exemptions = self.workspace.path().join(EXEMPTIONS);
        let exempt = format!("-fsanitize-ignorelist={}", exemptions.display());
        let run = |stage: &[&str]| {
            let add = |it: &mut Command| _ = it.arg(&exempt).args(FOR_PROOF).args(stage);
            self.run_on_source(compilation, add).map(|it| it.output)
        };
        let ir = run(&["-c", "-emit-llvm"])?;
        let mut written = Vec::new();
        if self.goal == Goal::Assertions && !recipe.language.is_preprocessed() {
            written = preprocessed::assertions(&String::from_utf8_lossy(&run(&["-E"])?));
        }
        Ok(Unit { name: name.clone(), ir, directory: recipe.directory.clone(), written })
    }

    /// Runs clang on the file of a compilation, with its flags and with what `add` adds.
    pub(super) fn run_on_source(
        &self,
        compilation: &Compilation,
        add: impl Fn(&mut Command),
    ) -> Result<Finished, String> {
        let Compilation { name, entry, recipe } = compilation;
        let language = match recipe.language {
            Language::Ir => Ok("ir"),
            other => other.name().ok_or("error: -x names neither C nor C++".to_owned()),
        };
        let finished = language.and_then(|language| {
            self.run(compilation, |it| add(it.args(["-x", language]).arg(&recipe.file)))
        });
        finished.map_err(|mut error| {
            let is_cross = recipe.defaults.iter().any(|it| it == "-nostdlibinc");
            if is_cross && error.contains("file not found") {
                error += "\nnote: name the target's headers with -- --sysroot=DIR or -isystem DIR";
            }
            locate(&error, name, entry.as_deref())
        })
    }

    /// Runs clang with the flags of a compilation that it accepts, and with what `add` adds.
    pub(super) fn run(
        &self,
        compilation: &Compilation,
        add: impl Fn(&mut Command),
    ) -> Result<Finished, String> {
        let all = compilation.recipe.flags.iter().cloned();
        let (dropped, mut flags): (Vec<_>, _) = all.partition(|it| DROPPED_WITH_NOTE.has(&it.name));
        self.dropped().extend(dropped.into_iter().map(|it| it.name));
        loop {
            let mut command = self.command(compilation, &flags)?;
            add(&mut command);
            match self.workspace.run("clang", &mut command) {
                Ok(finished) => return Ok(finished),
                Err(message) => self.dropped().extend(rejected::remove(&mut flags, message)?),
            }
        }
    }

    pub(super) fn note_on_dropped_flags(&self) -> Option<String> {
        let flags = Vec::from_iter(self.dropped().iter().cloned()).join(" ");
        (!flags.is_empty()).then(|| {
            format!("these flags are taken not to change the meaning, and are dropped: {flags}")
        })
    }

    fn dropped(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.dropped.lock().expect("no holder panics")
    }

    fn command(&self, compilation: &Compilation, flags: &[Flag]) -> Result<Command, String> {
        let Recipe { directory, environment, language, defaults, headers, .. } =
            &compilation.recipe;
        let directory = Path::new(".").join(directory);
        if !directory.is_dir() {
            return Err(format!("error: there is no directory {}", directory.display()));
        }
        let mut command = Command::new(&self.program);
        for (name, _) in env::vars_os() {
            if VARIABLES.iter().any(|it| name.to_string_lossy().starts_with(it)) {
                command.env_remove(name);
            }
        }
        command.current_dir(directory).envs(environment.iter().cloned());
        if self.goal == Goal::Assertions {
            // It has our <assert.h>.
            command.arg("-isystem").arg(self.workspace.path());
        }
        if compilation.recipe.is_gcc {
            command.arg("-imacros").arg(self.workspace.path().join(GCC_TYPES));
            if !flags.iter().any(|it| it.name == "-nostdinc") {
                command.arg("-isystem").arg(self.workspace.path().join("gcc"));
            }
        }
        command.args(defaults).args(flags.iter().flat_map(Flag::words));
        for header in headers {
            // The driver would take a precompiled header that lies beside it.
            command.args(["-Xpreprocessor", "-include", "-Xpreprocessor"]).arg(header);
        }
        if language.is_preprocessed() {
            command
                .args(["-Xclang", "-include", "-Xclang"])
                .arg(self.workspace.path().join(GCC_DIALECT));
        }
        if compilation.entry.is_some() {
            // Some of clang's warnings are errors by default, but the build's compiler let them pass.
            // The exception marks a call that clang would replace by a trap.
            command.args(["-Wno-everything", "-Werror=non-pod-varargs"]);
        }
        command.args(QUIET);
        Ok(command)
    }
}
