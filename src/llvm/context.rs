//! What every phase of one run has at hand.

use std::time::Instant;

use super::ir::Host;
use super::options::{Limit, Options};
use super::report::Report;
use crate::budget::Budget;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) host: &'a Host,
    pub(super) options: &'a Options,
    pub(super) report: &'a Report,
}

impl Context<'_> {
    /// Runs and times one phase, for the option `timing` and for `-ftime-trace`.
    pub(super) fn phase<R>(self, name: &'static str, work: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = self.host.traced(&format!("herbrand-eq {name}"), work);
        self.report.timed(name, start.elapsed());
        result
    }

    /// The budget of one question that may not draw on a reserve.
    pub(super) fn allowance(self, limit: Limit) -> Budget {
        Budget::without_reserve(self.options[limit])
    }
}
