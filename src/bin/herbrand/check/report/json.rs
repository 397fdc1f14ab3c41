//! The format for scripts. Keys may be added, but never changed.

use std::collections::BTreeMap;

use herbrand::llvm::{Assertion, Findings};
use serde::Serialize;

use super::Report;

#[derive(Serialize)]
struct Verdicts<'a> {
    #[serde(flatten)]
    findings: &'a Findings,
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<Standing<'a>>,
}

#[derive(Serialize)]
struct Standing<'a> {
    passes: bool,
    updated: bool,
    regressions: Vec<Regression<'a>>,
    new_proofs: usize,
    missing: &'a BTreeMap<&'a str, usize>,
}

#[derive(Serialize)]
struct Regression<'a> {
    #[serde(flatten)]
    assertion: &'a Assertion,
    certain: bool,
}

pub(super) fn verdicts<'a>(Report { findings, standing }: &'a Report) -> impl Serialize + 'a {
    let baseline = standing.as_ref().map(|standing| {
        let comparison = &standing.comparison;
        let regressions = comparison.regressions.iter().map(|it| Regression {
            assertion: &findings.assertions()[it.index],
            certain: !it.is_guess,
        });
        Standing {
            passes: standing.passes(),
            updated: standing.is_updated,
            regressions: regressions.collect(),
            new_proofs: comparison.new_proofs,
            missing: &comparison.missing,
        }
    });
    Verdicts { findings, baseline }
}

/// Also escapes the control characters that JSON allows in a string, since terminals obey them.
pub(super) fn print(value: &impl Serialize) -> Result<(), String> {
    crate::print(|out| {
        let text = serde_json::to_string_pretty(value)?;
        let mut start = 0;
        for (index, control) in text.char_indices().filter(|it| it.1.is_control() && it.1 != '\n') {
            write!(out, "{}\\u{:04x}", &text[start..index], u32::from(control))?;
            start = index + control.len_utf8();
        }
        writeln!(out, "{}", &text[start..])
    })
}
