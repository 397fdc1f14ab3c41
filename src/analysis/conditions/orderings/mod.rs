//! Proving a condition that rests on orderings, such as `kept < n` from `kept <= i` and `i < n`.
//!
//! The condition becomes [bounds], which are linear inequalities over the integers that its bits
//! stand for. The [search] then eliminates the most recent term of a bound: by a test or a flag among
//! the [premises], by the [rules] of its operator, or by [induction] at its definition. If the bound is
//! not inductive, some [guesses] are tried as [lemmas].
//!
//! Like all claims, a bound is about the imagined run, in which flags make no poison. A flag may still
//! be used where its value is known not to be poison, since the operation then has not wrapped in
//! either run. That is so if the run has branched on it, or if the claim would be poison with it.
//! A lemma names the values that it takes not to be poison, and serves only where they are not.

mod bounds;
mod comparisons;
mod guesses;
mod induction;
mod lemmas;
mod premises;
mod rules;
mod search;
mod sources;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::bounds::{Bound, Integer, Side};
use self::lemmas::{Depth, Lemmas, Source};
use self::premises::{Place, Tests};
use self::search::Ways;
use super::Decider;
use super::formulas::{Formula, Node, Symbol};
use super::memo::Entry;
use super::search::Outcome;
use crate::analysis::{Evidence, Invariant};
use crate::budget::{Budget, Exhausted};
use crate::program::{Call, Value};

/// Neighbouring checks come to the same places, so it is enough to remember a few thousand.
const MAX_REMEMBERED: usize = 4096;

/// What is kept from one question to the next.
#[derive(Default)]
pub(super) struct Known {
    tests: Tests,
    lemmas: Lemmas,
    /// The greatest constant with which the present question has tried some terms, by a hash of them
    /// and of all that was known there. A collision can only lose a proof.
    tried: FxHashMap<u64, i128>,
    /// Numbers the places that searches have been at, and keeps what is known there. That rests on
    /// the place alone, and on no lemma or question.
    places: FxHashMap<Place, u32>,
    ways: FxHashMap<(u32, Integer, Side), Rc<Ways>>,
    /// How often a search has gone into a callee.
    visits: u32,
}

/// Something that a chain of steps uses only once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Used {
    Premise(Formula, Side),
    Lemma(u32),
    Guess(Formula),
    Case(Formula),
    OtherSignedness(Formula),
}

/// The work on one question.
struct Search<'s, 'a> {
    decider: &'s mut Decider<'a>,
    known: &'s mut Known,
    budget: &'s mut Budget,
    /// A condition, and the truth that it is to have.
    question: (Value, bool),
    place: Place,
    place_number: u32,
    /// What the steps so far at that place have used.
    used: SmallVec<[Used; 6]>,
    /// The calls through which the search has come there, each with a number for that visit.
    calls: Vec<(Call, u32)>,
    /// The outermost assumption that the proof of the innermost has used.
    rests_on: Depth,
    /// The outermost lemma that has kept another from being tried.
    cut_short_by: Depth,
    /// What the proof so far rests on.
    trail: Vec<Entry>,
    invariants: Vec<Invariant>,
}

impl Decider<'_> {
    /// Proves by orderings that `condition` has this truth, or is poison, each time it is defined.
    pub(crate) fn prove_by_orderings(
        &mut self,
        condition: Value,
        truth: bool,
        budget: &mut Budget,
    ) -> Result<Option<Evidence>, Exhausted> {
        let point = self.program.point(condition).expect("an atom needs no deciding");
        let claim = self.formulas.of(condition).negated_if(!truth);
        let mut known = std::mem::take(&mut self.orderings);
        known.tried.clear();
        if known.places.len() + known.ways.len() > MAX_REMEMBERED {
            known.places.clear();
            known.ways.clear();
        }
        let place = Place::new(point, smallvec![condition]);
        let mut search = Search {
            decider: self,
            known: &mut known,
            budget,
            question: (condition, truth),
            place: place.clone(),
            place_number: 0,
            used: SmallVec::new(),
            calls: Vec::new(),
            rests_on: Depth::NONE,
            cut_short_by: Depth::NONE,
            trail: Vec::new(),
            invariants: Vec::new(),
        };
        let outcome = search.at(place, |this| this.is_true(claim));
        let evidence = Evidence { invariants: search.invariants, ..Entry::evidence(&search.trail) };
        known.lemmas.settle((outcome == Ok(true)).then_some(Depth::NONE));
        self.orderings = known;
        Ok(outcome?.then_some(evidence))
    }
}

impl Search<'_, '_> {
    /// Runs `proof`, and unless it succeeds, forgets what it has used.
    fn attempt(&mut self, proof: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (rests_on, trail, invariants) =
            (self.rests_on, self.trail.len(), self.invariants.len());
        let outcome = proof(self);
        if outcome != Ok(true) {
            self.rests_on = rests_on;
            self.trail.truncate(trail);
            self.invariants.truncate(invariants);
        }
        outcome
    }

    /// Whether a condition is true at the present place.
    fn is_true(&mut self, claim: Formula) -> Outcome {
        let claim = self.decider.formulas.unfold(claim);
        let Node::Apply(symbol, [a, b, _]) = self.decider.formulas.node(claim) else {
            return Ok(claim == Formula::TRUE);
        };
        self.budget.spend(1)?;
        match (symbol, claim.is_negated()) {
            (Symbol::And, false) => self.attempt(|this| Ok(this.is_true(a)? && this.is_true(b)?)),
            (Symbol::And, true) => Ok(self.supposing(a, None, |this| this.is_true(!b))?
                || self.supposing(b, None, |this| this.is_true(!a))?),
            _ => {
                for bounds in self.ways_to_be_true(claim) {
                    if self.attempt(|this| {
                        Ok(this.holds(&bounds[0])?
                            && guard!("both-bounds", this.holds(&bounds[1])?))
                    })? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// Keeps a lemma about a loop, an entry or a variable for the evidence, if its terms have values.
    fn note_lemma(&mut self, bound: &Bound, source: Source) {
        let is_invariant = match source {
            Source::Edges(block) => !self.decider.program.latches(block).is_empty(),
            Source::Callers(_) | Source::Changes(_) => true,
            Source::Return(_) => false,
        };
        let terms = bound.terms().map(|(it, factor)| {
            let value = self.leaf(it.formula).or_else(|| self.defined_value(it.formula, |_| true));
            Some((value?, factor))
        });
        if let Some(terms) = is_invariant.then(|| terms.collect()).flatten() {
            self.invariants.push(Invariant { terms, constant: bound.constant });
        }
    }
}
