//! What the [search](super::search) keeps from one step, and one question, to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formulas::Formula;
use crate::analysis::Evidence;
use crate::assumed::Assumed;
use crate::program::{Block, Point, Proc, Value};

/// A claim about the outputs of a procedure.
pub(super) type Post = (Proc, Formula);

#[derive(Clone, Copy)]
pub(super) enum Summary {
    /// The summary is being worked out. A recursive call assumes that it requires nothing, which
    /// then has to come true.
    Open { is_assumed: bool },
    /// The outputs satisfy the claim if the inputs satisfy this one.
    Requires(Formula),
    /// The search for this summary, or for that of the opposite claim, has failed blindly.
    Blind,
}

/// Something that a proof has done, which is undone if the proof fails.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Summarised(Post),
    UsedTest(Value),
    UsedSummary(Proc),
    UsedCallers(Proc),
}

impl Entry {
    pub(super) fn evidence(trail: &[Self]) -> Evidence {
        let mut evidence = Evidence::default();
        for &entry in trail {
            match entry {
                Self::UsedTest(test) => _ = evidence.conditions.insert(test),
                Self::UsedSummary(proc) => _ = evidence.summaries.insert(proc),
                Self::UsedCallers(proc) => _ = evidence.callers_of.insert(proc),
                Self::Summarised(_) => {}
            }
        }
        evidence
    }
}

#[derive(Default)]
pub(super) struct Memo {
    /// Claims that hold wherever their leaves are available. A claim that was made for a summary
    /// rests on what that summary requires, so it carries the summary's number and serves no other.
    pub(super) assumed: Assumed<(Formula, Option<u32>)>,
    /// For each node, the [`failure_bit`]s of the claims that are not worth another try.
    failed: Vec<u8>,
    /// The edges that could not be shown never to be taken, and whether that was tried in a summary.
    pub(super) possible_edges: FxHashSet<(Block, Block, bool)>,
    pub(super) summaries: FxHashMap<Post, Summary>,
    /// How many summaries have been begun.
    pub(super) frames: u32,
    /// What the present question has done. This and `path` are here to reuse their allocations.
    pub(super) trail: Vec<Entry>,
    /// For each point that the unfinished claims were born at, the size of the first of them. A
    /// detour makes unrelated claims, so the key also has the number of detours under way.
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
        while self.trail.len() > length {
            if let Some(Entry::Summarised(post)) = self.trail.pop() {
                self.summaries.remove(&post);
            }
        }
    }
}

fn failure_bit(claim: Formula, is_in_summary: bool) -> u8 {
    1 << (u8::from(claim.is_negated()) + 2 * u8::from(is_in_summary))
}
