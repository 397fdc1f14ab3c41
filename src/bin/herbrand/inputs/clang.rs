//! Compiles a source file to IR that has not been optimised, with the clang that matches our LLVM.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use herbrand::llvm::{LLVM_MAJOR, Unit};

use super::compilation::{Compilation, Recipe, locate};
use super::flag_tables::DROPPED_WITH_NOTE;
use super::flags::Flag;
use super::workspace::Workspace;
use super::{Assertions, preprocessed, rejected};

/// They come last, to override the user's. Debug information gives the names in explanations.
const FLAGS: &[&str] = &[
    "-g",
    "-gcolumn-info",
    "-w",
    "-Wno-unused-command-line-argument",
    "-fno-crash-diagnostics",
    "-Xclang",
    "-disable-llvm-passes",
    "-o",
    "-",
];
/// Sanitizers stay on for the preprocessor's sake, and this list exempts all code from them.
const EXEMPTIONS: &str = "exemptions.txt";
const GCC_DIALECT: &str = "gcc_dialect.h";
const GCC_TYPES: &str = "gcc_types.h";
/// The first is for `check` alone.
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
    workspace: Workspace,
}

pub(super) struct Compiled {
    pub(super) unit: Unit,
    /// The flags that did not reach clang, and that the user should hear of.
    pub(super) dropped: Vec<String>,
}

impl Clang {
    pub(super) fn find(given: Option<&Path>, assertions: Assertions) -> Result<Self, String> {
        let candidates = match given {
            // A compilation may run in another directory.
            Some(path) if path.components().count() > 1 => {
                vec![std::path::absolute(path).unwrap_or_else(|_| path.to_owned())]
            }
            Some(name) => vec![name.to_owned()],
            None => vec![format!("clang-{LLVM_MAJOR}").into(), "clang".into()],
        };
        let files = if assertions == Assertions::On { FILES } else { &FILES[1..] };
        let mut problems = Vec::new();
        for program in candidates {
            match major_version(&program) {
                Ok(LLVM_MAJOR) => return Ok(Self { program, workspace: Workspace::new(files)? }),
                Ok(other) => problems.push(format!("{} is version {other}", program.display())),
                Err(why) => problems.push(format!("{}: {why}", program.display())),
            }
        }
        Err(format!(
            "error: reading C and C++ needs clang {LLVM_MAJOR} ({}).\nOn Debian, install it with \
             `sudo apt-get install clang-{LLVM_MAJOR}`. Elsewhere, name it with --clang.",
            problems.join("; ")
        ))
    }

    pub(super) fn compile(
        &self,
        compilation: &Compilation,
        assertions: Assertions,
    ) -> Result<Compiled, String> {
        let Compilation { name, entry, .. } = compilation;
        self.try_compile(compilation, assertions).map_err(|mut error| {
            let is_cross = compilation.recipe.defaults.iter().any(|it| it == "-nostdlibinc");
            if is_cross && error.contains("file not found") {
                error += "\nnote: name the target's headers with -- --sysroot=DIR or -isystem DIR";
            }
            locate(&error, name, entry.as_deref())
        })
    }

    fn try_compile(
        &self,
        compilation: &Compilation,
        assertions: Assertions,
    ) -> Result<Compiled, String> {
        let recipe = &compilation.recipe;
        let (dropped, mut flags): (Vec<_>, _) =
            recipe.flags.iter().cloned().partition(|it| DROPPED_WITH_NOTE.has(&it.name));
        let mut dropped: Vec<_> = dropped.into_iter().map(|it| it.name).collect();
        let ir = loop {
            let mut command = self.command(compilation, &flags)?;
            match self.workspace.run(command.args(["-c", "-emit-llvm"])) {
                Ok(ir) => break ir,
                Err(message) => dropped.extend(rejected::remove(&mut flags, message)?),
            }
        };
        let mut written = Vec::new();
        if assertions == Assertions::On && !recipe.language.is_preprocessed() {
            let source = self.workspace.run(self.command(compilation, &flags)?.arg("-E"))?;
            written = preprocessed::assertions(&String::from_utf8_lossy(&source));
        }
        let (name, directory) = (compilation.name.clone(), recipe.directory.clone());
        Ok(Compiled { unit: Unit { name, ir, directory, written }, dropped })
    }

    fn command(&self, compilation: &Compilation, flags: &[Flag]) -> Result<Command, String> {
        let Recipe { directory, environment, file, language, defaults, headers, .. } =
            &compilation.recipe;
        let language_name = language.name().ok_or("error: -x names neither C nor C++")?;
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
        command.arg("-isystem").arg(self.workspace.path());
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
        let exemptions = self.workspace.path().join(EXEMPTIONS);
        command.arg(format!("-fsanitize-ignorelist={}", exemptions.display()));
        command.args(FLAGS).args(["-x", language_name]).arg(file);
        Ok(command)
    }
}

fn major_version(program: &Path) -> Result<u32, String> {
    let output = Command::new(program).arg("-dumpversion").stdin(Stdio::null()).output();
    let output = output.map_err(|error| error.kind().to_string().replace("entity ", ""))?;
    let version = String::from_utf8_lossy(&output.stdout);
    let major = version.trim().split('.').next().and_then(|it| it.parse().ok());
    major.ok_or_else(|| "it does not tell its version".to_owned())
}
