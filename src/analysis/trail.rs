//! Which path gave rise to an equality of a weakest precondition.

use cranelift_entity::{EntityRef, entity_impl};

use crate::program::{Block, Call};

/// The decisions along a path, latest first. Between them the path may go anywhere that does not
/// pass the place of the next decision, and once they end it may have come from anywhere.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trace(u32);
entity_impl!(Trace, "trace");

/// One decision of a path.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// The block was entered from its predecessor with this index.
    Edge(Block, u32),
    /// The callee of this call ran along this trace, from its exit back towards its entry.
    Through(Call, Option<Trace>),
    /// The procedure was entered by this call.
    From(Call),
}

/// The store of all traces, which share their tails.
#[derive(Default)]
pub(crate) struct Trail(Vec<(Step, Option<Trace>)>);

impl Trail {
    /// The trace that takes `step`, if there is one, and goes on as `rest`.
    pub(crate) fn extend(&mut self, step: Option<Step>, rest: Option<Trace>) -> Option<Trace> {
        let Some(step) = step else { return rest };
        self.0.push((step, rest));
        Some(Trace::new(self.0.len() - 1))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets the traces that were made since the trail had this length.
    pub(super) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// The latest decision of a trace, and the earlier ones.
    pub(crate) fn split(&self, trace: Trace) -> (Step, Option<Trace>) {
        self.0[trace.index()]
    }
}
