//! The `herbrand` command.

mod check;
#[cfg(llvm)]
mod compare;
#[cfg(llvm)]
mod controls;
#[cfg(llvm)]
mod flags;
mod hb;
mod infer;
#[cfg(llvm)]
mod inputs;
mod language;
#[cfg(llvm)]
mod opt;
#[cfg(llvm)]
mod outcome;
#[cfg(llvm)]
mod parallel;
#[cfg(llvm)]
mod progress;
#[cfg(llvm)]
mod replace;
mod sources;
#[cfg(llvm)]
mod tools;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use serde::Serialize;

const ASSERTION_FAILS: u8 = 1;
/// Also what clap exits with on a bad command line.
const BAD_INPUT: u8 = 2;

/// Proves Herbrand equalities across loops, calls and recursion.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Prove the assertions of C, C++, LLVM IR or a .hb program; exit with 0 if all hold, 1 if
    /// not, 2 on bad input
    Check(check::Arguments),
    /// List C, C++, LLVM IR or a .hb program with the equalities that hold in it
    Infer {
        /// Draw the control-flow graphs of a .hb program and their equalities for Graphviz
        #[arg(long, conflicts_with = "json")]
        dot: bool,
        #[command(flatten)]
        arguments: infer::Arguments,
    },
    /// Say what each function does to its inputs, with its weakest preconditions
    Summaries(infer::Arguments),
    /// Build C, C++ or LLVM IR with and without the pass, and say what it buys
    #[cfg(llvm)]
    Compare(compare::Arguments),
    /// Run the pass herbrand-eq on a file of LLVM IR
    #[cfg(llvm)]
    Opt(opt::Opt),
    /// Print the flags that make a build load the plugin
    #[cfg(llvm)]
    Flags {
        /// What the flags are for
        purpose: flags::Purpose,
    },
}

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|message| {
        // If standard error is closed too, the exit code is all that is left to say.
        _ = writeln!(io::stderr(), "{message}");
        ExitCode::from(BAD_INPUT)
    })
}

fn run(command: Command) -> Result<ExitCode, String> {
    match command {
        Command::Check(arguments) => {
            if !arguments.passes()? {
                return Ok(ExitCode::from(ASSERTION_FAILS));
            }
        }
        Command::Infer { arguments, dot } => arguments.infer(dot)?,
        Command::Summaries(arguments) => arguments.summarise()?,
        #[cfg(llvm)]
        Command::Compare(arguments) => arguments.run()?,
        #[cfg(llvm)]
        Command::Opt(opt) => return opt.run(),
        #[cfg(llvm)]
        Command::Flags { purpose } => {
            let flags = flags::flags(purpose)?;
            print(|out| writeln!(out, "{flags}"))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// The name and up to `limit` bytes of a file, or of standard input for `-`.
fn read(file: &Path, limit: u64) -> Result<(String, Vec<u8>), String> {
    let mut bytes = Vec::new();
    let (name, outcome) = if file == Path::new("-") {
        (Path::new("<stdin>"), io::stdin().take(limit).read_to_end(&mut bytes))
    } else {
        (file, File::open(file).and_then(|it| it.take(limit).read_to_end(&mut bytes)))
    };
    outcome.map_err(|error| unreadable(name, error))?;
    Ok((name.display().to_string(), bytes))
}

fn unreadable(file: &Path, why: impl Display) -> String {
    format!("error: cannot read {}: {why}", file.display())
}

fn print_json(value: &impl Serialize) -> Result<(), String> {
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

/// A reader that stops early, such as `head`, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
