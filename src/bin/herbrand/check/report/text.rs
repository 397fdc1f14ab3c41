//! The formats for people and their editors.

use std::io::{self, Write};

use super::{Concern, Kind, Level, Report};
use crate::controls::escape_controls;
use crate::print;

/// The comparison with a baseline comes last, where the reader of a log looks.
pub(super) fn print_verdicts(report: &Report) -> Result<(), String> {
    let mut lines = Vec::from_iter(report.findings.to_string().lines().map(str::to_owned));
    for Concern { assertion, kind, message, .. } in report.concerns() {
        if kind == Kind::Regression {
            lines.push(format!("{}:{}: {message}", assertion.file, assertion.line));
        }
    }
    let remarks = report.standing.iter().flat_map(|it| it.remarks());
    lines.extend(remarks.map(|(level, message)| format!("{}: {message}", level.name())));
    print_lines(lines)
}

/// Standard output has only lines with a place.
pub(super) fn print_diagnostics(report: &Report) -> Result<(), String> {
    print_lines(report.concerns().into_iter().map(|Concern { assertion, message, .. }| {
        // An editor knows no line or column 0.
        let (line, column) = (assertion.line.max(1), assertion.column.max(1));
        format!("{}:{line}:{column}: warning: {message}", assertion.file)
    }))?;
    report.remarks().iter().for_each(|(level, message)| to_standard_error(*level, message));
    Ok(())
}

pub(super) fn to_standard_error(level: Level, message: &str) {
    // A closed standard error is no reason to withhold the verdicts.
    _ = writeln!(io::stderr(), "{}: {}", level.name(), escape_controls(message));
}

fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<(), String> {
    print(|out| lines.into_iter().try_for_each(|line| writeln!(out, "{}", escape_controls(&line))))
}
