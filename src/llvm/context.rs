//! What every phase of one run has at hand.

use std::fmt;
use std::io::Write;
use std::time::Instant;

use super::ir::{Host, Val};
use super::options::{Limit, Options};
use super::report::Report;
use crate::budget::Budget;

/// Says what has been decided about a parameter, an instruction or a function, if the option
/// `trace` names that function. Without the option, no argument but the first is evaluated.
macro_rules! trace {
    ($cx:expr, $subject:expr, $($message:tt)+) => {
        if $cx.options.traced.is_some() && $cx.is_traced($subject) {
            $cx.print_trace($subject, format_args!($($message)+));
        }
    };
}
pub(super) use trace;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) host: &'a Host,
    pub(super) options: &'a Options,
    pub(super) report: &'a Report,
    /// Whether remarks or an observer will ask why a rewrite was made or missed.
    pub(super) wants_reasons: bool,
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

    /// Reports that a question about `subject` has been dropped.
    pub(super) fn ran_out(self, limit: Limit, subject: impl Into<Val>) {
        let subject = subject.into();
        trace!(self, subject, "ran out of {}", limit.name());
        self.report.exhausted(limit, subject);
    }

    #[cold]
    pub(super) fn is_traced(self, subject: Val) -> bool {
        self.options.traced == Some(subject.enclosing_function().name())
    }

    /// An instruction without a value goes by its opcode and its block.
    pub(super) fn traced_name(self, subject: Val) -> String {
        let Some(subject) = subject.as_inst().filter(|it| it.ty().is_void()) else {
            return self.host.operand_name(subject);
        };
        let block = self.host.operand_name(subject.block().as_value());
        format!("{} in {block}", self.host.operation_name(subject))
    }

    /// Each line is written at once, so that it survives a crash, and in one piece.
    #[cold]
    pub(super) fn print_trace(self, subject: Val, message: fmt::Arguments) {
        let name = self.traced_name(subject);
        let line = format!("herbrand-eq: trace{}: {name}: {message}\n", self.options.round());
        _ = std::io::stderr().write_all(line.as_bytes());
    }
}
