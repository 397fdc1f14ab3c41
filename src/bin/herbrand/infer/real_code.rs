//! From the command line to the units of a program, and on to what holds in them.

use std::fmt::Display;

use herbrand::llvm::{Build, Check, Infer};
use serde::Serialize;

use super::Arguments;
use crate::controls::replace_controls;
use crate::inputs::{self, Goal};
use crate::{outcome, progress};

pub(super) fn invariants(arguments: &Arguments) -> Result<(), String> {
    report(arguments, |infer, build, notes| infer.invariants(build, notes))
}

pub(super) fn summaries(arguments: &Arguments) -> Result<(), String> {
    report(arguments, |infer, build, notes| infer.summaries(build, notes))
}

fn report<R: Display + Serialize>(
    arguments: &Arguments,
    find: impl FnOnce(Infer, Build, Vec<String>) -> Result<R, String>,
) -> Result<(), String> {
    let Arguments { json, functions, surroundings, sources } = arguments;
    let found = progress::with(|progress| {
        let (build, notes) = inputs::read(sources, Goal::Equalities, progress)?;
        let (scope, options) = (surroundings.scope(), &sources.options.join(","));
        let check = Check { scope, options, progress: &|it| progress.show(it) };
        find(Infer { check, functions }, build, notes)
    });
    outcome::print(found, *json, |out, report| {
        out.write_all(replace_controls(&report.to_string()).as_bytes())
    })
}
