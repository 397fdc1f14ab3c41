//! From the command line to the units of a program, and on to their verdicts.

use herbrand::llvm::{Check, Findings};

use super::{Arguments, report};
use crate::controls::replace_controls;
use crate::inputs::{self, Goal};
use crate::progress::{self, Progress};

pub(super) fn passes(arguments: &Arguments) -> Result<bool, String> {
    let check = || progress::with(|progress| check(arguments, progress));
    report::run(&arguments.gate, || check().map_err(|it| replace_controls(&it)))
}

fn check(arguments: &Arguments, progress: &Progress) -> Result<Findings, String> {
    let Arguments { gate, surroundings, sources } = arguments;
    let (mut build, notes) = inputs::read(sources, Goal::Assertions, progress)?;
    build.fail_functions.clone_from(&gate.fail_functions);
    let (scope, options) = (surroundings.scope(), &sources.options.join(","));
    let mut findings =
        Check { scope, options, progress: &|it| progress.show(it) }.run_build(build)?;
    notes.iter().rev().for_each(|it| findings.note(it));
    Ok(findings)
}
