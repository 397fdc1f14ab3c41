//! The trail of assumptions behind a proof by induction.
//!
//! A prover assumes each claim before it proves it, so that a claim which comes up again, round a
//! loop or a recursion, needs no second proof. That is sound only if the assumptions stand or fall
//! together: a failed proof must take back all that it has assumed, even the claims that it seemed
//! to prove on the way, since those may rest on the one that failed.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Claims that earlier questions have proved, or that the present one assumes.
pub(crate) struct Assumed<Claim> {
    accepted: FxHashSet<Claim>,
    /// The claims that may yet be taken back, in the order in which they were assumed.
    trail: Vec<Claim>,
}

/// A position in the trail. It is valid until the next [`Assumed::settle`].
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);

impl<Claim> Default for Assumed<Claim> {
    fn default() -> Self {
        Self { accepted: FxHashSet::default(), trail: Vec::new() }
    }
}

impl<Claim: Copy + Eq + Hash> Assumed<Claim> {
    pub(crate) fn contains(&self, claim: Claim) -> bool {
        self.accepted.contains(&claim)
    }

    /// Returns whether the claim is new, in which case the caller owes a proof of it.
    pub(crate) fn assume(&mut self, claim: Claim) -> bool {
        let is_new = self.accepted.insert(claim);
        if is_new {
            self.trail.push(claim);
        }
        is_new
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.len())
    }

    /// Takes back all that has been assumed since `start`.
    pub(crate) fn roll_back(&mut self, start: Checkpoint) {
        for claim in self.trail.drain(start.0..) {
            self.accepted.remove(&claim);
        }
    }

    /// The claims that may yet be taken back, in order. They can serve as a worklist.
    pub(crate) fn open(&self) -> &[Claim] {
        &self.trail
    }

    /// Ends a question. If all its assumptions are proved they are kept, and otherwise taken back.
    pub(crate) fn settle(&mut self, are_proved: bool) {
        if are_proved { self.trail.clear() } else { self.roll_back(Checkpoint(0)) }
    }
}
