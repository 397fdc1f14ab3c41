//! Proving that values of a [`Program`] are equal.
//!
//! [`Fingerprints`] propose equalities from a run. A [`Prover`] decides them: by the paper's
//! weakest preconditions ([`Solver`]) where each side has one variable, and by splitting off
//! operators ([`congruence`]) where there are several. [`lockstep`] finds the equalities that hold
//! only once the program has been edited, and a [`Decider`] those that rest on branch conditions.
//! [`Differences`] puts the same solver to linear equalities.

mod conditions;
mod congruence;
mod differences;
mod fingerprints;
mod forms;
mod ground;
mod infer;

mod lockstep;
mod projection;
mod small_values;
mod solver;
#[cfg(test)]
mod tests;
mod trail;
mod view;

use std::collections::BTreeSet;

use smallvec::SmallVec;

pub(crate) use self::conditions::{Decider, Effort, NormalForm};
use self::congruence::Congruence;
pub(crate) use self::differences::{Difference, Differences};
pub(crate) use self::fingerprints::Fingerprints;
pub(crate) use self::forms::Small;
pub(crate) use self::infer::{Equals, Inference, MAX_DEPTH, Observed, Runs};
pub(crate) use self::lockstep::Lockstep;
pub(crate) use self::solver::{Precondition, Scope, Solver};
pub(crate) use self::trail::{Step, Trace, Trail};
pub(crate) use self::view::Strength;
use crate::budget::{Budget, Exhausted};
use crate::program::{Proc, Program, ProvedBy, Value};

/// Which programs a prover is complete for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Those whose right-hand sides depend on one variable. An equality may have any number.
    Paper,
    /// Those, and as far as it can, programs with any right-hand sides.
    Extended,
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
}

impl Evidence {
    fn include(&mut self, other: Self) {
        self.summaries.extend(other.summaries);
        self.callers_of.extend(other.callers_of);
    }

    pub(crate) fn crosses_calls(&self) -> bool {
        !self.summaries.is_empty() || !self.callers_of.is_empty()
    }
}

/// What a [`Prover`] needs to give the evidence for one of its answers.
#[derive(Default)]
pub(crate) struct Proof {
    evidence: Evidence,
    /// The questions that the solver has answered for it.
    goals: SmallVec<[solver::Goal; 4]>,
}

impl Proof {
    pub(crate) fn by(&self) -> ProvedBy {
        self.evidence.by
    }
}

/// Decides equalities of one strength, and remembers what it has learnt on the way.
pub(crate) struct Prover {
    pub(crate) solver: Solver,
    congruence: Congruence,
}

impl Prover {
    /// The program must be complete, down to the terms that will be asked about.
    pub(crate) fn new(program: &Program, strength: Strength, class: Class) -> Self {
        Self {
            solver: Solver::new(program, strength),
            congruence: Congruence::new(strength, class),
        }
    }

    /// A prover for the paper's class and its uninterpreted operators, to be used without a budget.
    pub(crate) fn exhaustive(program: &Program) -> Self {
        Self {
            solver: Solver::exhaustive(program, Small::InTemplates),
            congruence: Congruence::new(Strength::Exact, Class::Paper),
        }
    }

    /// Leaves all to congruence, to show what the paper's solver adds.
    pub(crate) fn without_solver(mut self) -> Self {
        self.congruence.asks_solver = false;
        self
    }

    /// Whether `a` and `b` are equal at a point where both are available, and so at every such
    /// point. If so, that goes into the program's table of what is known. The program also gains
    /// auxiliary values. `fingerprints` only guide the search.
    pub(crate) fn prove(
        &mut self,
        program: &mut Program,
        fingerprints: &Fingerprints,
        (a, b): (Value, Value),
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let holds =
            self.congruence.prove(program, &mut self.solver, fingerprints, (a, b), budget)?;
        if holds {
            let by = &mut self.congruence.proof.evidence.by;
            *by = program.note_same_bits(a, b, *by);
        }
        Ok(holds)
    }

    /// After a failed proof in the paper's class: two values such that the equality fails on every
    /// path on which they differ.
    pub(crate) fn obstacle(&self) -> Option<(Value, Value)> {
        self.congruence.latest
    }

    /// The last proof, if the last question had one.
    pub(crate) fn take_proof(&mut self) -> Proof {
        std::mem::take(&mut self.congruence.proof)
    }

    /// This walks the solver's goals, which can cost more than a proof from known ones.
    pub(crate) fn evidence(&self, Proof { mut evidence, goals }: Proof) -> Evidence {
        self.solver.add_evidence(&goals, &mut evidence);
        evidence
    }
}
