//! Statistics and timings of one run.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::ir::{Host, Val};
use super::options::{Limit, Options, RewriteKind, Switch};

/// Why a rewrite would not pay.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    /// There is no register for a value that it keeps.
    NoRegister,
    /// It keeps a value across a call that runs much more often than what it replaces.
    TooRare,
    /// It saves too little in a function that is short of registers.
    TooLittle,
}

#[derive(Default)]
pub(super) struct Report {
    rewrites: BTreeMap<RewriteKind, usize>,
    /// Each budget that ran out, and the instruction, parameter or function that it was for.
    pub(super) exhausted: Vec<(Limit, Val)>,
    /// Replacements that were proved but would not pay.
    pub(super) unprofitable: Vec<(Val, Loss)>,
    pub(super) phases: Vec<(&'static str, Duration)>,
}

impl Report {
    pub(super) fn rewrote(&mut self, kind: RewriteKind) {
        *self.rewrites.entry(kind).or_default() += 1;
    }

    pub(super) fn exhausted(&mut self, limit: Limit, at: Val) {
        if self.exhausted.last() != Some(&(limit, at)) {
            self.exhausted.push((limit, at));
        }
    }

    /// Runs and times one phase.
    pub(super) fn phase<R>(
        &mut self,
        host: &Host,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let (result, time) = timed(host, name, || work(self));
        self.phases.push((name, time));
        result
    }

    /// The lines that the options `stats` and `timing` ask for.
    pub(super) fn summary(&self, options: &Options) -> String {
        let mut lines = Vec::new();
        if options[Switch::Stats] {
            let rewrites = self
                .rewrites
                .iter()
                .map(|(kind, &count)| (format!("rewrite.{}", kind.name()), count));
            let budgets = Limit::ALL.iter().map(|&limit| {
                (
                    format!("budget.{}", limit.name()),
                    self.exhausted.iter().filter(|(it, _)| *it == limit).count(),
                )
            });
            let counts = rewrites
                .chain(budgets)
                .chain([("unprofitable".to_owned(), self.unprofitable.len())]);
            lines.extend(
                counts
                    .filter(|&(_, count)| count > 0)
                    .map(|(name, count)| format!("{name} {count}")),
            );
        }
        if options[Switch::Timing] {
            lines.extend(
                self.phases
                    .iter()
                    .map(|(name, time)| format!("time.{name} {:.6}", time.as_secs_f64())),
            );
        }
        lines.iter().map(|line| format!("herbrand-eq: {line}\n")).collect()
    }
}

/// Runs one phase, for the option `timing` and for `-ftime-trace`.
pub(super) fn timed<R>(host: &Host, name: &str, work: impl FnOnce() -> R) -> (R, Duration) {
    let start = Instant::now();
    (host.traced(&format!("herbrand-eq {name}"), work), start.elapsed())
}
