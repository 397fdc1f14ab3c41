//! Proving that values of a [`Program`](crate::program::Program) are equal.
//!
//! [`Fingerprints`] propose equalities from a run. A [`Prover`] decides them: by the paper's
//! weakest preconditions ([`Solver`]) where each side has one variable, and by splitting off
//! operators ([`congruence`]) where there are several. [`lockstep`] finds the equalities that hold
//! only once the program has been edited, and a [`Decider`] those that rest on branch conditions.
//! [`Differences`] puts the same solver to linear equalities. They share their results through the
//! program's table of what is known. [`Inference`] needs no candidates, and finds all equalities
//! between given variables.

mod conditions;
mod congruence;
mod differences;
mod fingerprints;
mod forms;
mod inference;
mod lockstep;
mod projection;
mod solver;
#[cfg(test)]
mod tests;
mod trail;
mod view;

use std::collections::BTreeSet;

use smallvec::SmallVec;

pub(crate) use self::conditions::{Decider, Effort, NormalForm};
pub(crate) use self::congruence::{Proof, Prover};
pub(crate) use self::differences::Differences;
pub(crate) use self::fingerprints::Fingerprints;
pub(crate) use self::forms::Small;
pub(crate) use self::inference::{
    Equals, Inference, LinearTerm, MAX_DEPTH, Observed, Operand, Relations, Settings, Transition,
};
pub(crate) use self::lockstep::Lockstep;
pub(crate) use self::projection::{Part, Projections};
pub(crate) use self::solver::{Scope, Solver};
pub(crate) use self::trail::{Step, Trace, Trail};
pub(crate) use self::view::Strength;

use crate::program::{Proc, ProvedBy, Value};

/// Which programs a prover is complete for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Those whose right-hand sides depend on one variable. An equality may have any number.
    Paper,
    /// Those, and as far as it can, programs with any right-hand sides.
    Extended,
}

/// `left - right` modulo `2^width`, or `left` alone.
#[derive(Clone, Copy)]
pub(crate) struct Difference {
    pub(crate) left: Value,
    pub(crate) right: Option<Value>,
    pub(crate) width: u32,
}

/// A sum of multiples of values, modulo `2^width`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Combination {
    terms: SmallVec<[(Value, u64); 2]>,
    width: u32,
}

impl From<Difference> for Combination {
    fn from(Difference { left, right, width }: Difference) -> Self {
        Self {
            terms: [(left, 1)].into_iter().chain(right.map(|it| (it, u64::MAX))).collect(),
            width,
        }
    }
}

/// What a proof rests on. Remarks and statistics report it, and a proof that
/// [crosses calls](Self::crosses_calls) may buy a longer live range.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub(crate) by: ProvedBy,
    /// The procedures whose summaries were used.
    pub(crate) summaries: BTreeSet<Proc>,
    /// The procedures whose callers were consulted.
    pub(crate) callers_of: BTreeSet<Proc>,
    /// The values whose tests were used, wherever they are.
    pub(crate) conditions: BTreeSet<Value>,
    /// The constant that arithmetic gave for a value, or for the first operand of a comparison
    /// less the second.
    pub(crate) difference: Option<i64>,
    /// The orderings that were proved by induction, the innermost first.
    pub(crate) invariants: Vec<Invariant>,
}

/// A constant plus multiples of some values is never negative.
#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    pub(crate) terms: Vec<(Value, i128)>,
    pub(crate) constant: i128,
}

impl Evidence {
    pub(crate) fn crosses_calls(&self) -> bool {
        !self.summaries.is_empty() || !self.callers_of.is_empty()
    }
}
