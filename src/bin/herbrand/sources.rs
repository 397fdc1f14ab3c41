//! The part of a command line that names the code to work on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::language::Language;

#[derive(Args)]
#[cfg_attr(not(llvm), allow(dead_code))]
pub(crate) struct Sources {
    /// The C, C++, .ll and .bc files of one program; or a .hb program, or - to read one from
    /// standard input
    #[arg(required_unless_present_any = ["build", "flags"])]
    pub(crate) files: Vec<PathBuf>,
    /// Compile as DIR/compile_commands.json says; FILES may then be folders, and default to all
    #[arg(short = 'p', value_name = "DIR")]
    pub(crate) build: Option<PathBuf>,
    /// With -p, leave out the entries whose source, output or directory is PATH or below it
    #[cfg(llvm)]
    #[arg(long, value_name = "PATH", requires = "build")]
    pub(crate) exclude: Vec<PathBuf>,
    /// Drop FLAG from the commands, as one that does not change the meaning of the program
    #[cfg(llvm)]
    #[arg(long, value_name = "FLAG", allow_hyphen_values = true)]
    pub(crate) ignore_flag: Vec<String>,
    /// The compiler, which must be of herbrand's LLVM version [default: found on the PATH]
    #[arg(long, value_name = "PATH")]
    pub(crate) clang: Option<PathBuf>,
    /// Options of the pass, such as 'single-thread'; they override HERBRAND_OPTIONS
    #[arg(long)]
    pub(crate) options: Vec<String>,
    /// Flags for clang
    #[arg(last = true)]
    pub(crate) flags: Vec<OsString>,
}

impl Sources {
    /// `-- FILE` is the usual way to name a file that begins with a dash.
    pub(crate) fn take_lone_flag_for_file(&mut self) {
        if self.files.is_empty() && self.build.is_none() && self.flags.len() == 1 {
            self.files.extend(self.flags.pop().map(PathBuf::from));
        }
    }

    /// The one file, if it is to be read as a .hb program.
    pub(crate) fn hb_program(&self) -> Option<&Path> {
        match &self.files[..] {
            [file] if Language::of(file).is_none() && self.build.is_none() => Some(file),
            _ => None,
        }
    }

    /// Whether a flag is given that has no meaning for a .hb program.
    pub(crate) fn needs_real_code(&self) -> bool {
        self.clang.is_some() || !self.options.is_empty() || !self.flags.is_empty()
    }
}

/// What a proof may assume of the code beyond the files.
#[derive(Args)]
pub(crate) struct Surroundings {
    /// Assume that no other code names the files' functions and variables [default: if they define
    /// main and use only the C and C++ libraries]
    #[arg(long)]
    whole_program: bool,
    /// Assume that other code may use all that the files export
    #[arg(long, conflicts_with = "whole_program")]
    library: bool,
}

impl Surroundings {
    pub(crate) fn are_given(&self) -> bool {
        self.whole_program || self.library
    }

    #[cfg(llvm)]
    pub(crate) fn scope(&self) -> Option<herbrand::llvm::Scope> {
        use herbrand::llvm::Scope;
        self.are_given().then_some(if self.library { Scope::Library } else { Scope::Program })
    }
}
