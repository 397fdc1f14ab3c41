//! From the verdicts to what is printed, and to whether the run passes.

mod json;
mod sarif;
mod text;

use herbrand::llvm::{Assertion, Findings, Verdict};

use super::baseline::{Baseline, Comparison, Regression};
use super::gate::{Format, Gate};

const NO_ASSERTIONS: &str = "no assertion was found; if the project has a macro of its own, name \
    the function that reports a failure with --fail-function NAME";
/// How many missing files a note lists. A run on a few files misses all the others, and a handful of
/// names is enough to show that.
const MAX_FILES: usize = 5;

/// Reports what `check` finds, and returns whether that passes the gate.
pub(super) fn run(
    gate: &Gate,
    check: impl FnOnce() -> Result<Findings, String>,
) -> Result<bool, String> {
    let format = gate.format();
    let fail = |message: String| {
        let printed = match format {
            Format::Json => json::print(&crate::outcome::failure(&message)),
            Format::Sarif => json::print(&sarif::failure(&message)),
            Format::Text | Format::Diagnostics => Ok(()),
        };
        printed.err().unwrap_or(message)
    };
    // A bad baseline is refused before the long run.
    let baseline = gate.baseline.as_deref().map(|it| Baseline::open(it, gate.update_baseline));
    let baseline = baseline.transpose().map_err(fail)?;
    let findings = check().map_err(fail)?;
    if findings.assertions().is_empty() {
        text::to_standard_error(Level::Warning, NO_ASSERTIONS);
    }
    let standing = baseline.as_ref().map(|it| Standing::of(it, &findings, gate.update_baseline));
    let report = Report { findings: &findings, standing: standing.transpose().map_err(fail)? };
    match format {
        Format::Text => text::print_verdicts(&report)?,
        Format::Json => json::print(&json::verdicts(&report))?,
        Format::Diagnostics => text::print_diagnostics(&report)?,
        Format::Sarif => json::print(&sarif::log(&report))?,
    }
    Ok(report.standing.map_or(findings.all_hold(), |it| it.passes()))
}

struct Report<'a> {
    findings: &'a Findings,
    standing: Option<Standing<'a>>,
}

/// How a run compares with the baseline, as that was before the run.
struct Standing<'a> {
    path: String,
    comparison: Comparison<'a>,
    is_updated: bool,
}

/// Something about an assertion that needs attention.
struct Concern<'a> {
    /// The place of the assertion among the findings.
    index: usize,
    assertion: &'a Assertion,
    kind: Kind,
    message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Unknown,
    Regression,
    UndefinedBehaviour,
}

/// Its names are those of both SARIF and compilers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Note,
    Warning,
    Error,
}

impl Level {
    fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl Report<'_> {
    /// In the order of the source.
    fn concerns(&self) -> Vec<Concern<'_>> {
        let mut concerns = Vec::new();
        for (index, assertion) in self.findings.assertions().iter().enumerate() {
            let mut add = |kind, predicate: String| {
                let message = format!("assert({}){predicate}", assertion.short_text());
                concerns.push(Concern { index, assertion, kind, message });
            };
            if let Verdict::Unknown { obstacle } = &assertion.verdict {
                let why = obstacle.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
                match self.standing.as_ref().map(|it| it.regression(index)) {
                    None => add(Kind::Unknown, format!(" is unknown{why}")),
                    Some(Some(it)) => add(Kind::Regression, format!(" {}{why}", loss(it))),
                    Some(None) => {}
                }
            }
            if let Some(warning) = &assertion.warning {
                add(Kind::UndefinedBehaviour, format!(": {warning}"));
            }
        }
        concerns
    }

    /// What there is to say of the run as a whole.
    fn remarks(&self) -> Vec<(Level, String)> {
        let notes = self.findings.notes().map(|it| (Level::Note, it.to_owned()));
        notes.chain(self.standing.iter().flat_map(Standing::remarks)).collect()
    }
}

impl<'a> Standing<'a> {
    fn of(baseline: &'a Baseline, findings: &Findings, update: bool) -> Result<Self, String> {
        if update {
            baseline.update(findings.assertions())?;
        }
        let comparison = baseline.compare(findings.assertions());
        Ok(Self { path: baseline.path.display().to_string(), comparison, is_updated: update })
    }

    fn passes(&self) -> bool {
        self.is_updated || self.comparison.passes()
    }

    fn regression(&self, index: usize) -> Option<&Regression<'a>> {
        let regressions = &self.comparison.regressions;
        regressions.binary_search_by_key(&index, |it| it.index).ok().map(|it| &regressions[it])
    }

    /// The last one is the outcome.
    fn remarks(&self) -> Vec<(Level, String)> {
        let Comparison { regressions, new_proofs, missing, has_lost_all } = &self.comparison;
        let (path, lost) = (&self.path, regressions.len());
        if *has_lost_all {
            return vec![(
                Level::Error,
                format!("{path} has assertions, but none is found any more"),
            )];
        }
        let mut remarks = Vec::new();
        if !missing.is_empty() {
            let count: usize = missing.values().sum();
            let files = Vec::from_iter(missing.keys().copied().take(MAX_FILES)).join(", ");
            let more = if missing.len() > MAX_FILES { ", ..." } else { "" };
            let message = format!(
                "assertions that held and are deleted, moved or not checked: {count}, \
                 in {files}{more}"
            );
            remarks.push((if self.is_updated { Level::Warning } else { Level::Note }, message));
        }
        if *new_proofs > 0 {
            remarks.push((Level::Note, format!("proofs that are new to {path}: {new_proofs}")));
        }
        if !self.is_updated && (lost > 0 || !remarks.is_empty()) {
            remarks.push((Level::Note, "--update-baseline accepts the changes".to_owned()));
        }
        remarks.push(match (self.is_updated, lost) {
            (true, 0) => (Level::Note, format!("wrote {path}")),
            (true, _) => (Level::Warning, format!("wrote {path}; proofs given up: {lost}")),
            (false, 0) => (Level::Note, format!("no regressions against {path}")),
            (false, _) => (Level::Error, format!("regressions against {path}: {lost}")),
        });
        remarks
    }
}

fn loss(Regression { was, is_guess, .. }: &Regression) -> String {
    if !is_guess {
        return "no longer holds".to_owned();
    }
    let of = if was.function.is_empty() { "" } else { " of " };
    format!("may be the one that held in {}{of}{}, and is unknown", was.function, was.file)
}
