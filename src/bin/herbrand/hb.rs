//! Reads a .hb program, and prints what is found about it.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use herbrand::Program;
use serde::Serialize;

use crate::{print, print_json, read};

/// The error for any other input, in a build that has no LLVM.
#[cfg(not(llvm))]
pub(crate) const IS_ALL: &str = "error: this build has no LLVM, and reads only one .hb program";

pub(crate) struct Input<'a> {
    /// It is `-` for standard input.
    pub(crate) file: &'a Path,
    pub(crate) json: bool,
}

impl Input<'_> {
    pub(crate) fn parse(&self) -> Result<Program, String> {
        // One more byte is all it takes to tell that a source is too large.
        let (name, source) = read(self.file, Program::MAX_BYTES as u64 + 1)?;
        if self.file != Path::new("-") && self.file.extension().is_none_or(|it| it != "hb") {
            _ = writeln!(
                io::stderr(),
                "note: {name} is read as a .hb program, since it has no extension of C, C++ or \
                 LLVM IR, such as .c, .cpp, .ll or .bc"
            );
        }
        self.accept(Program::parse(&name, source))
    }

    /// The error for a flag that only C, C++ and LLVM IR take. The command has the flags `allowed`.
    pub(crate) fn refusal(&self, allowed: &str) -> String {
        let file = self.file.display();
        format!("error: {file} is read as a .hb program, which takes only {allowed}")
    }

    pub(crate) fn accept<T>(&self, outcome: Result<T, herbrand::Error>) -> Result<T, String> {
        outcome.or_else(|error| {
            if self.json {
                print_json(&serde_json::json!({ "error": error }))?;
            }
            Err(error.to_string())
        })
    }

    pub(crate) fn report(&self, report: &(impl Display + Serialize)) -> Result<(), String> {
        if self.json { print_json(report) } else { print(|out| write!(out, "{report}")) }
    }
}
