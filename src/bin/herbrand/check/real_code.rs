//! From the command line to the units of a program, and on to their verdicts.

use herbrand::llvm::{Check, Findings, Scope};

use super::controls::replace_controls;
use super::progress::{self, Progress};
use super::{Arguments, inputs, report};

pub(super) fn passes(arguments: &Arguments) -> Result<bool, String> {
    let check = || progress::with(|progress| check(arguments, progress));
    report::run(&arguments.gate, || check().map_err(|it| replace_controls(&it)))
}

fn check(arguments: &Arguments, progress: &Progress) -> Result<Findings, String> {
    let (build, notes) = inputs::read(arguments, progress)?;
    let scope = match arguments {
        Arguments { whole_program: true, .. } => Some(Scope::Program),
        Arguments { library: true, .. } => Some(Scope::Library),
        _ => None,
    };
    let options = &arguments.options.join(",");
    let mut findings =
        Check { scope, options, progress: &|it| progress.show(it) }.run_build(build)?;
    notes.iter().rev().for_each(|it| findings.note(it));
    Ok(findings)
}
