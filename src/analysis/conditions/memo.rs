//! What the [search](super::search) keeps from one step, and one question, to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formulas::Formula;
use crate::program::{Block, Point, Proc, Value};

/// A claim about the outputs of a procedure.
pub(super) type Post = (Proc, Formula);

#[derive(Clone, Copy)]
pub(super) enum Summary {
    /// It is being worked out. Once a recursive call has relied on it, it must require nothing.
    Open { is_assumed: bool },
    /// A claim about the inputs.
    Requires(Formula),
    /// The search for it, or for that of the opposite claim, has failed blindly.
    Blind,
}

/// Something that a proof has done, which is undone if the proof fails.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Accepted(Formula, Option<u32>),
    Summarised(Post),
    UsedTest(Value),
    UsedSummary(Proc),
    UsedCallers(Proc),
}

#[derive(Default)]
pub(super) struct Memo {
    /// Claims that hold wherever their leaves are available: proved by earlier questions, or assumed
    /// by this one. Within a summary, each has the number of its frame, and rests on its demands.
    pub(super) accepted: FxHashSet<(Formula, Option<u32>)>,
    /// For each node, the [`failure_bit`]s of the claims that are not worth another try.
    failed: Vec<u8>,
    /// The edges that may be taken, each with whether that is so within a summary.
    pub(super) possible_edges: FxHashSet<(Block, Block, bool)>,
    pub(super) summaries: FxHashMap<Post, Summary>,
    pub(super) frames: u32,
    /// What the present question has done. Like `path`, it is here for the sake of its allocation.
    pub(super) trail: Vec<Entry>,
    /// The points that the present claims have gone back through, by the number of detours that
    /// were under way, and the first size at each.
    pub(super) path: FxHashMap<(Point, u32), u32>,
}

impl Memo {
    pub(super) fn has_failed(&self, claim: Formula, is_in_summary: bool) -> bool {
        self.failed.get(claim.index()).is_some_and(|it| it & failure_bit(claim, is_in_summary) != 0)
    }

    pub(super) fn note_failure(&mut self, claim: Formula, is_in_summary: bool) {
        if self.failed.len() <= claim.index() {
            self.failed.resize((claim.index() + 1).next_power_of_two(), 0);
        }
        self.failed[claim.index()] |= failure_bit(claim, is_in_summary);
    }

    /// Takes back what has been done since the trail had this length.
    pub(super) fn undo(&mut self, length: usize) {
        for entry in self.trail.drain(length..) {
            match entry {
                Entry::Accepted(claim, frame) => _ = self.accepted.remove(&(claim, frame)),
                Entry::Summarised(post) => _ = self.summaries.remove(&post),
                _ => {}
            }
        }
    }
}

fn failure_bit(claim: Formula, is_in_summary: bool) -> u8 {
    1 << (u8::from(claim.is_negated()) + 2 * u8::from(is_in_summary))
}
