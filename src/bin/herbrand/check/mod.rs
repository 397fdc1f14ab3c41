//! `herbrand check`: the assertions of a .hb program, or of C, C++ and LLVM IR.

#[cfg(llvm)]
mod baseline;
#[cfg(llvm)]
mod controls;
mod gate;
#[cfg(llvm)]
mod inputs;
mod language;
#[cfg(llvm)]
mod progress;
#[cfg(llvm)]
mod real_code;
#[cfg(llvm)]
mod report;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;

use self::gate::{Format, Gate};
use self::language::Language;
use crate::Input;

#[derive(Args)]
#[cfg_attr(not(llvm), allow(dead_code))]
pub(crate) struct Arguments {
    /// The C, C++, .ll and .bc files of one program; or a .hb program, or - to read one from
    /// standard input
    #[arg(required_unless_present_any = ["build", "flags"])]
    files: Vec<PathBuf>,
    #[command(flatten)]
    gate: Gate,
    /// Compile as DIR/compile_commands.json says; FILES may then be folders, and default to all
    #[arg(short = 'p', value_name = "DIR")]
    build: Option<PathBuf>,
    /// With -p, leave out the entries whose source, output or directory is PATH or below it
    #[cfg(llvm)]
    #[arg(long, value_name = "PATH", requires = "build")]
    exclude: Vec<PathBuf>,
    /// Drop FLAG from the commands, as one that does not change the meaning of the program
    #[cfg(llvm)]
    #[arg(long, value_name = "FLAG", allow_hyphen_values = true)]
    ignore_flag: Vec<String>,
    /// Assume that no other code names the files' functions and variables [default: if they define
    /// main and use only the C and C++ libraries]
    #[arg(long)]
    whole_program: bool,
    /// Assume that other code may use all that the files export
    #[arg(long, conflicts_with = "whole_program")]
    library: bool,
    /// The compiler, which must be of herbrand's LLVM version [default: found on the PATH]
    #[arg(long, value_name = "PATH")]
    clang: Option<PathBuf>,
    /// Options of the pass, such as 'single-thread'; they override HERBRAND_OPTIONS
    #[arg(long)]
    options: Vec<String>,
    /// Flags for clang
    #[arg(last = true)]
    flags: Vec<OsString>,
}

impl Arguments {
    /// Prints the verdicts, and returns whether all hold, or all that a baseline asks for.
    pub(crate) fn passes(mut self) -> Result<bool, String> {
        // `check -- FILE` is the usual way to name a file that begins with a dash.
        if self.files.is_empty() && self.build.is_none() && self.flags.len() == 1 {
            self.files.extend(self.flags.pop().map(PathBuf::from));
        }
        match &self.files[..] {
            [file] if Language::of(file).is_none() && self.build.is_none() => {
                self.refuse_what_needs_real_code(file)?;
                let input = Input { file: file.clone(), json: self.gate.format() == Format::Json };
                let verdicts = input.parse()?.check();
                input.report(&verdicts)?;
                Ok(verdicts.all_hold())
            }
            #[cfg(llvm)]
            _ => real_code::passes(&self),
            #[cfg(not(llvm))]
            _ => Err("error: this build has no LLVM, and checks only one .hb program".to_owned()),
        }
    }

    fn refuse_what_needs_real_code(&self, file: &Path) -> Result<(), String> {
        let has_values = self.clang.is_some() || !self.options.is_empty() || !self.flags.is_empty();
        if has_values || self.whole_program || self.library || self.gate.needs_real_code() {
            let file = file.display();
            return Err(format!("error: {file} is read as a .hb program, which takes only --json"));
        }
        Ok(())
    }
}
