//! The bounds that have been proved by induction, and those whose proofs are under way.
//!
//! A lemma is assumed while it is proved, so a lemma that is proved meanwhile may rest on it, and
//! falls with it. One that rests on nothing open is kept for all later questions.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::bounds::Bound;
use super::premises::{Defined, Given};
use crate::analysis::conditions::formulas::Formula;
use crate::program::{Block, Call, Family, Proc};

/// How many lemmas may be under way at one definition. `0 <= low < high <= n` takes three.
const MAX_OPEN: usize = 3;
/// How many lemmas about one term are tried, the latest first.
const MAX_TRIED: usize = 6;

/// A bound that holds wherever its terms are available, unless one of some values is poison.
#[derive(Clone, Hash)]
pub(super) struct Lemma {
    pub(super) bound: Bound,
    pub(super) defined: Defined,
    /// If it holds only under some conditions, it serves no other bound.
    pub(super) given: Given,
    /// The [visit](super::Search::calls) to a callee that it is about, or zero if it is about all.
    pub(super) visit: u32,
}

/// What a lemma is proved of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Edges(Block),
    Return(Call),
    Callers(Proc),
    Changes(Family),
}

/// The outermost assumption that something rests on. The question is at depth zero, and each open
/// lemma is one deeper than the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Depth(usize);

impl Depth {
    pub(super) const QUESTION: Self = Self(0);
    /// It rests on no assumption.
    pub(super) const NONE: Self = Self(usize::MAX);
}

pub(super) struct Entry {
    pub(super) lemma: Lemma,
    pub(super) source: Source,
    pub(super) rests_on: Depth,
    hash: u64,
}

#[derive(Default)]
pub(super) struct Lemmas {
    /// Those that have been taken back stay until all later ones have too.
    entries: Vec<Entry>,
    /// The indices of the valid lemmas in which a formula is among the most recent terms.
    by_term: FxHashMap<Formula, SmallVec<[u32; 2]>>,
    /// The indices of those that are under way, and of all that rest on an assumption.
    open: Vec<u32>,
    provisional: Vec<u32>,
    /// Hashes of those that are not worth another try. A collision can only lose a proof.
    failed: FxHashSet<u64>,
}

impl Lemmas {
    pub(super) fn get(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    pub(super) fn about(&self, term: Formula) -> SmallVec<[u32; MAX_TRIED]> {
        self.by_term.get(&term).into_iter().flatten().rev().take(MAX_TRIED).copied().collect()
    }

    /// Mostly changes when another set of lemmas is valid. Only failures are remembered under it.
    pub(super) fn version(&self) -> impl Hash {
        (self.entries.len(), self.open.last().map(|&it| self.get(it).hash))
    }

    pub(super) fn has_failed(&self, lemma: &Lemma) -> bool {
        self.failed.contains(&FxBuildHasher.hash_one(lemma))
    }

    pub(super) fn note_failure(&mut self, lemma: &Lemma) {
        self.failed.insert(FxBuildHasher.hash_one(lemma));
    }

    pub(super) fn open_at(&self, source: Source, visit: u32) -> impl Iterator<Item = &Entry> {
        let open = self.open.iter().map(|&it| self.get(it));
        open.filter(move |it| (it.source, it.lemma.visit) == (source, visit))
    }

    /// The open lemma because of which this one is not tried. A bound that shifts on its way round
    /// a cycle would never come up again.
    pub(super) fn rival(&self, lemma: &Lemma, source: Source) -> Option<Depth> {
        let open = || self.open_at(source, lemma.visit);
        let shifted =
            open().find(|it| it.lemma.bound.without_constant() == lemma.bound.without_constant());
        let is_crowded = || open().count() >= MAX_OPEN;
        shifted.or(open().next().filter(|_| is_crowded())).map(|it| it.rests_on)
    }

    /// Opens a lemma, which is found under `terms`. Returns its index.
    pub(super) fn assume(&mut self, lemma: Lemma, source: Source, terms: &[Formula]) -> u32 {
        let index = self.entries.len() as u32;
        terms.iter().for_each(|&it| self.by_term.entry(it).or_default().push(index));
        self.open.push(index);
        self.provisional.push(index);
        let hash = FxBuildHasher.hash_one(&lemma);
        self.entries.push(Entry { lemma, hash, source, rests_on: Depth(self.open.len()) });
        index
    }

    /// Ends the innermost assumption, with what its proof rests on if it has one. Returns what it
    /// rests on now that it is no assumption itself.
    pub(super) fn settle(&mut self, proof: Option<Depth>) -> Depth {
        let (own, first) = (Depth(self.open.len()), self.open.pop().unwrap_or(0));
        let outer =
            |depth| if guard!("lemma-rests-on-outer", depth >= own) { Depth::NONE } else { depth };
        let start = self.provisional.partition_point(|&it| it < first);
        for index in self.provisional.split_off(start).into_iter().rev() {
            let entry = &mut self.entries[index as usize];
            match guard!("lemma-is-taken-back", proof, proof.or(Some(Depth::NONE))) {
                Some(depth) => {
                    entry.rests_on = outer(entry.rests_on.min(depth));
                    if entry.rests_on != Depth::NONE {
                        self.provisional.insert(start, index);
                    }
                }
                None => self.take_back(index),
            }
        }
        proof.map_or(Depth::NONE, outer)
    }

    fn take_back(&mut self, index: u32) {
        for term in self.entries[index as usize].lemma.bound.integers() {
            if let Some(all) = self.by_term.get_mut(&term.formula)
                && let Ok(position) = all.binary_search(&index)
            {
                all.remove(position);
            }
        }
        if self.entries.len() == index as usize + 1 {
            self.entries.pop();
        }
    }
}
