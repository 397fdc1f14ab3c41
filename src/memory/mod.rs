//! Memory as variables of the model.
//!
//! A front end describes what each instruction does to memory as [events]. A *cell* is a number of
//! bytes at a constant offset from a pointer, and each cell that is loaded becomes a variable
//! ([`cells`]): stores assign it, calls pass it in and out, and whatever else may write it assigns
//! `?`. What a call may write or read is in its callee's mod/ref summary ([`summaries`]). Whether
//! two accesses overlap is decided by their offsets ([`overlap`]), by the front end's [`Oracle`],
//! and by what the [`callers`] pass.
//!
//! The assumption is the one that LLVM makes too: a plain load that races with a write yields
//! `undef`, so other threads matter only where this one synchronises.

mod anchors;
mod callers;
mod cells;
mod events;
mod front_end;
mod globals;
mod locations;
mod overlap;
mod paths;
mod relevant;
mod stretches;
mod summaries;
#[cfg(test)]
mod tests;

use std::cell::{OnceCell, RefCell};

pub(crate) use self::anchors::Anchor;
use self::callers::Root;
pub(crate) use self::callers::{Answers, Reply};
pub(crate) use self::cells::{Dispatch, Exhaustion, Findings, History, Settings, Stop};
pub(crate) use self::events::{Event, EventKind, Events, Invocation, Load, Reach, Source};
use self::front_end::{Instruction, Pointer, Tag, Type};
pub(crate) use self::front_end::{Ir, Lowered, Oracle};
pub(crate) use self::globals::{PrivateGlobal, PrivateGlobals};
pub(crate) use self::locations::{Address, Extent, Length, Location, Origin, Place};
use self::overlap::Cache;
use self::relevant::Access;
use self::summaries::Summaries;
use crate::budget::Budget;
use crate::program::Program;

/// Answers which events may change which memory.
pub(crate) struct Memory<'a, I: Ir> {
    oracle: &'a dyn Oracle<I>,
    pub(crate) events: Events<I>,
    pub(crate) private: PrivateGlobals<I>,
    /// The budget of one question.
    steps: u64,
    writes: Summaries<I>,
    /// Few questions are about reads, so these are computed when they are first needed.
    reads: OnceCell<Summaries<I>>,
    cache: RefCell<Cache<I>>,
    apart: RefCell<Answers<[Root<I>; 2]>>,
}

impl<'a, I: Ir> Memory<'a, I> {
    /// Summarises what each procedure may write.
    pub(crate) fn new(
        oracle: &'a dyn Oracle<I>,
        program: &Program,
        events: Events<I>,
        private: PrivateGlobals<I>,
        steps: u64,
    ) -> Self {
        let writes = Summaries::new(oracle, program, &events, &private, Access::Write, |_| true);
        let (reads, cache, apart) = Default::default();
        Self { oracle, events, private, steps, writes, reads, cache, apart }
    }

    /// The same memory, but for what some events are supposed to do.
    pub(crate) fn with_events(&self, program: &Program, events: Events<I>) -> Self {
        Self::new(self.oracle, program, events, self.private.clone(), self.steps)
    }

    fn reads(&self, program: &Program) -> &Summaries<I> {
        self.reads.get_or_init(|| {
            // What may run unknown code may read anything, so its summary would say nothing.
            let is_wanted = |proc| self.writes.shared(proc).reach <= Reach::Escaped;
            Summaries::new(
                self.oracle,
                program,
                &self.events,
                &self.private,
                Access::Read,
                is_wanted,
            )
        })
    }

    pub(crate) fn allowance(&self) -> Budget {
        Budget::without_reserve(self.steps)
    }
}
