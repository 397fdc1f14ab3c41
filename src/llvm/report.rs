//! Statistics and timings of one run.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use super::ir::Val;
use super::options::{Limit, Options, RewriteKind, Switch};

/// Why a rewrite would not pay.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Loss {
    /// There is no register for a value that it keeps.
    NoRegister,
    /// It keeps a value across a call that runs much more often than what it replaces.
    TooRare,
}

/// Every phase writes to it, so it is shared.
#[derive(Default)]
pub(super) struct Report {
    rewrites: RefCell<BTreeMap<RewriteKind, usize>>,
    /// Each budget that ran out, and the instruction, parameter or function that it was for.
    pub(super) exhausted: RefCell<Vec<(Limit, Val)>>,
    /// Replacements that were proved but would not pay.
    pub(super) unprofitable: RefCell<Vec<(Val, Loss)>>,
    counts: RefCell<BTreeMap<&'static str, u64>>,
    phases: RefCell<Vec<(&'static str, Duration)>>,
}

impl Report {
    pub(super) fn rewrote(&self, kind: RewriteKind) {
        *self.rewrites.borrow_mut().entry(kind).or_default() += 1;
    }

    pub(super) fn exhausted(&self, limit: Limit, at: Val) {
        let mut exhausted = self.exhausted.borrow_mut();
        if exhausted.last() != Some(&(limit, at)) {
            exhausted.push((limit, at));
        }
    }

    pub(super) fn held_back(&self, value: Val, loss: Loss) {
        self.unprofitable.borrow_mut().push((value, loss));
    }

    /// Counts one more of something that `stats` prints under this name.
    pub(super) fn count(&self, name: &'static str) {
        self.add(name, 1);
    }

    pub(super) fn add(&self, name: &'static str, count: u64) {
        *self.counts.borrow_mut().entry(name).or_default() += count;
    }

    pub(super) fn timed(&self, phase: &'static str, time: Duration) {
        self.phases.borrow_mut().push((phase, time));
    }

    /// The lines that the options `stats` and `timing` ask for.
    pub(super) fn summary(&self, options: &Options) -> String {
        let mut lines = Vec::new();
        let round = match (options[Switch::Revisit], options[Switch::Early]) {
            (true, _) => " (revisit)",
            (false, true) => " (early)",
            (false, false) => "",
        };
        if options[Switch::Stats] {
            let rewrites = self.rewrites.borrow();
            // Silence would look like a plugin that was not loaded.
            lines
                .extend((rewrites.is_empty() && round.is_empty()).then(|| "rewrites 0".to_owned()));
            let rewrites =
                rewrites.iter().map(|(kind, &count)| (format!("rewrite.{}", kind.name()), count));
            let budgets = Limit::ALL.iter().map(|&limit| {
                (
                    format!("budget.{}", limit.name()),
                    self.exhausted.borrow().iter().filter(|(it, _)| *it == limit).count(),
                )
            });
            let others = self.counts.borrow();
            let counts = rewrites
                .chain(budgets)
                .chain(others.iter().map(|(&name, &count)| (name.to_owned(), count as usize)))
                .chain([("unprofitable".to_owned(), self.unprofitable.borrow().len())]);
            lines.extend(
                counts
                    .filter(|&(_, count)| count > 0)
                    .map(|(name, count)| format!("{name} {count}")),
            );
        }
        if options[Switch::Timing] {
            lines.extend(
                self.phases
                    .borrow()
                    .iter()
                    .map(|(name, time)| format!("time.{name} {:.6}", time.as_secs_f64())),
            );
        }
        lines.iter().map(|line| format!("herbrand-eq: {line}{round}\n")).collect()
    }
}
