//! Statistics and timings of one run.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use super::ir::Val;
use super::options::{Limit, Options, RewriteKind, Switch};
use crate::program::ProvedBy;

/// Every phase writes to it, so it is shared.
#[derive(Default)]
pub(super) struct Report {
    rewrites: RefCell<BTreeMap<RewriteKind, u64>>,
    proved_by: RefCell<BTreeMap<ProvedBy, u64>>,
    /// Each budget that ran out, and the instruction, parameter or function that it was for.
    pub(super) exhausted: RefCell<Vec<(Limit, Val)>>,
    /// Replacements that were proved but would not pay.
    pub(super) unprofitable: RefCell<Vec<Val>>,
    counts: RefCell<BTreeMap<&'static str, u64>>,
    phases: RefCell<Vec<(&'static str, Duration)>>,
}

impl Report {
    pub(super) fn rewrote(&self, kind: RewriteKind, by: ProvedBy) {
        *self.rewrites.borrow_mut().entry(kind).or_default() += 1;
        *self.proved_by.borrow_mut().entry(by).or_default() += 1;
    }

    pub(super) fn exhausted(&self, limit: Limit, at: Val) {
        let mut exhausted = self.exhausted.borrow_mut();
        if exhausted.last() != Some(&(limit, at)) {
            exhausted.push((limit, at));
        }
    }

    pub(super) fn held_back(&self, value: Val) {
        self.unprofitable.borrow_mut().push(value);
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
        let (mut text, round) = (String::new(), options.round());
        if options[Switch::Stats] {
            // Silence would look like a plugin that was not loaded.
            if self.rewrites.borrow().is_empty() && round.is_empty() {
                text += "herbrand-eq: rewrites 0\n";
            }
            let mut line = |group: &str, name: &str, count: u64| {
                if count > 0 {
                    text += &format!("herbrand-eq: {group}{name} {count}{round}\n");
                }
            };
            self.rewrites.borrow().iter().for_each(|(kind, &n)| line("rewrite.", kind.name(), n));
            for &limit in Limit::ALL {
                let count = self.exhausted.borrow().iter().filter(|it| it.0 == limit).count();
                line("budget.", limit.name(), count as u64);
            }
            self.counts.borrow().iter().for_each(|(name, &count)| line("", name, count));
            line("", "unprofitable", self.unprofitable.borrow().len() as u64);
            self.proved_by.borrow().iter().for_each(|(by, &n)| line("proved-by.", by.name(), n));
        }
        if options[Switch::Timing] {
            for (name, time) in self.phases.borrow().iter() {
                text += &format!("herbrand-eq: time.{name} {:.6}{round}\n", time.as_secs_f64());
            }
        }
        text
    }
}
