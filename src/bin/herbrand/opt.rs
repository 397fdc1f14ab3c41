//! `herbrand opt`: the pass on one file of LLVM IR, with no host around it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};

use crate::replace::replace;
use crate::{BAD_INPUT, print, read};

#[derive(Args)]
pub(crate) struct Opt {
    /// LLVM IR as text or bitcode, or - for standard input
    input: PathBuf,
    /// Where to write the result, or - for standard output
    #[arg(short, long, default_value = "-")]
    output: PathBuf,
    /// The format of the result [default: bc if the output ends in .bc, else ll]
    #[arg(long, value_name = "FORMAT")]
    emit: Option<Format>,
    /// Write text, as with --emit ll
    #[arg(short = 'S', conflicts_with = "emit")]
    text: bool,
    /// Options of the pass, such as 'no-loads,stats'; they override HERBRAND_OPTIONS
    #[arg(long)]
    options: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Text
    Ll,
    /// Bitcode
    Bc,
}

impl Opt {
    pub(crate) fn run(&self) -> Result<ExitCode, String> {
        let is_stdout = self.output == Path::new("-");
        let as_bitcode = match self.emit {
            Some(format) => format == Format::Bc,
            None => !self.text && self.output.extension().is_some_and(|it| it == "bc"),
        };
        if as_bitcode && is_stdout && io::stdout().is_terminal() {
            return Err("error: bitcode would garble the terminal; name a file with -o".into());
        }

        let (name, contents) = read(&self.input, u64::MAX)?;
        let options = self.options.join(",");
        let Some(result) = herbrand::llvm::optimise(&name, &contents, &options, as_bitcode) else {
            return Ok(ExitCode::from(BAD_INPUT));
        };

        if is_stdout {
            print(|out| out.write_all(&result))?;
        } else {
            replace(&self.output, &result).map_err(|error| {
                format!("error: cannot write {}: {error}", self.output.display())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
