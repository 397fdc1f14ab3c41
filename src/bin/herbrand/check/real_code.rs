//! From the command line to the units of a program, and on to their verdicts.

use herbrand::llvm::{Check, Findings, Scope};

use super::progress::{self, Progress, printable};
use super::{Arguments, inputs};
use crate::{print, print_json};

pub(super) fn all_hold(arguments: &Arguments) -> Result<bool, String> {
    match progress::with(|progress| check(arguments, progress).map_err(|it| printable(&it))) {
        Ok(findings) if arguments.json => print_json(&findings).map(|()| findings.all_hold()),
        Ok(findings) => print(|out| write!(out, "{findings}")).map(|()| findings.all_hold()),
        Err(message) if arguments.json => {
            print_json(&serde_json::json!({ "error": { "message": message } }))?;
            Err(message)
        }
        Err(message) => Err(message),
    }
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
