//! Proves that two numbers differ by a constant.
//!
//! The [linear solver](Linear) takes an application that is not linear for a variable. Where two
//! such variables look equal it assumes that they are, and each assumption is then proved: by
//! Herbrand reasoning, or operand by operand with the linear solver again. So each kind of equality
//! feeds the other.
//!
//! Two values are proved equal *unless one is poison*: Herbrand reasoning takes `or disjoint` for an
//! `or`, and arithmetic takes it for a sum. Such equalities are not transitive through a value that
//! is poison. So every variable of a goal must be one whose poison would reach the question, which
//! [subsumption](crate::linear) and each [expansion](Program::expansion) see to.
//!
//! An assumption may come up in its own proof. It then concerns the operands of an application,
//! which got their values before it did, so this is a proof by induction over the run.

use super::solver::{Goal, Linear, Solver};
use super::{Combination, Difference, Evidence, Fingerprints, Prover};
use crate::budget::{Budget, Exhausted};
use crate::program::{Def, Program, Value};

/// Finds constant differences, and remembers what it has learnt on the way.
pub(crate) struct Differences<'a> {
    solver: Solver<Linear<'a>>,
    fingerprints: &'a Fingerprints,
    /// What the last proof rests on.
    solved: Vec<Goal>,
    evidence: Evidence,
}

/// How one attempt at a proof ended.
enum Attempt {
    Proved(i64),
    Failed,
    /// It assumed that these two are equal, which could not be proved.
    Misled(Value, Value),
}

impl<'a> Differences<'a> {
    pub(crate) fn new(fingerprints: &'a Fingerprints) -> Self {
        let solver = Solver::with_theory(Linear::new(fingerprints));
        Self { solver, fingerprints, solved: Vec::new(), evidence: Evidence::default() }
    }

    /// The constant that `difference` is wherever its values are available and not poison.
    /// `herbrand` must be a prover of [`Strength::Bits`](super::Strength::Bits).
    pub(crate) fn find(
        &mut self,
        program: &mut Program,
        herbrand: &mut Prover,
        difference: impl Into<Combination>,
        budget: &mut Budget,
    ) -> Result<Option<i64>, Exhausted> {
        let difference = &difference.into();
        loop {
            let start = self.solver.checkpoint();
            let attempt = self.attempt(program, herbrand, difference, budget);
            let is_proved = matches!(attempt, Ok(Attempt::Proved(_)));
            let has_assumed = !self.solver.theory.assumed.open().is_empty();
            self.solver.theory.assumed.settle(is_proved);
            // The goals of a failed attempt are true only if its assumptions are.
            if hazard!("linear-rollback", !is_proved && has_assumed) {
                self.solver.restore(start);
            }
            match attempt? {
                Attempt::Proved(constant) => return Ok(Some(constant)),
                Attempt::Failed => return Ok(None),
                Attempt::Misled(a, b) => _ = self.solver.theory.refused.insert((a, b)),
            }
        }
    }

    /// The evidence of the last successful proof.
    pub(crate) fn evidence(&self) -> Evidence {
        let mut evidence = self.evidence.clone();
        self.solver.add_evidence(&self.solved, &mut evidence);
        evidence
    }

    fn attempt(
        &mut self,
        program: &mut Program,
        herbrand: &mut Prover,
        difference: &Combination,
        budget: &mut Budget,
    ) -> Result<Attempt, Exhausted> {
        self.solved.clear();
        self.evidence = Evidence::default();
        let Some(constant) = self.solve(program, difference, budget)? else {
            return Ok(Attempt::Failed);
        };
        // The proof of an assumption may make further ones.
        let mut next = 0;
        while let Some(&(a, b)) = self.solver.theory.assumed.open().get(next) {
            next += 1;
            if !self.have_same_term(program, herbrand, (a, b), budget)?
                && !self.have_equal_operands(program, herbrand, (a, b), budget)?
            {
                return Ok(Attempt::Misled(a, b));
            }
        }
        Ok(Attempt::Proved(constant))
    }

    fn solve(
        &mut self,
        program: &Program,
        difference: &Combination,
        budget: &mut Budget,
    ) -> Result<Option<i64>, Exhausted> {
        let found = self.solver.difference(program, difference, budget)?;
        self.solved.extend(found.map(|(_, goal)| goal));
        Ok(found.map(|(constant, _)| constant))
    }

    fn have_same_term(
        &mut self,
        program: &mut Program,
        herbrand: &mut Prover,
        (a, b): (Value, Value),
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        if program.source(a) == program.source(b) {
            return Ok(true);
        }
        if self.fingerprints.agree(a, b)
            && let Some(proof) = herbrand.prove(program, self.fingerprints, (a, b), budget)?
        {
            let Evidence { summaries, callers_of, .. } = herbrand.evidence(proof);
            self.evidence.summaries.extend(summaries);
            self.evidence.callers_of.extend(callers_of);
            return Ok(true);
        }
        Ok(false)
    }

    /// Whether `a`, which applies a function, and `b` apply the same one to equal operands.
    fn have_equal_operands(
        &mut self,
        program: &mut Program,
        herbrand: &mut Prover,
        (a, b): (Value, Value),
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let operator = match (program.values[a].def, program.values[b].def) {
            (Def::Apply(f, _), Def::Apply(g, _)) if f == g => f,
            _ => return Ok(false),
        };
        let widths = program.operators[operator].operand_widths.clone();
        let (lefts, mut rights) = (program.operands(a).to_vec(), program.operands(b).to_vec());
        let looks_equal = |index: usize, right: Value| {
            let width = widths.get(index).copied().flatten().unwrap_or(64);
            let difference = Difference { left: lefts[index], right: Some(right), width };
            self.fingerprints.difference(difference) == Some(0)
        };
        if program.operators[operator].commutative && !looks_equal(0, rights[0]) {
            rights.swap(0, 1);
        }
        for (index, (left, right)) in lefts.into_iter().zip(rights).enumerate() {
            if self.have_same_term(program, herbrand, (left, right), budget)? {
                continue;
            }
            let Some(&Some(width)) = widths.get(index) else { return Ok(false) };
            let difference = Difference { left, right: Some(right), width };
            let difference = &difference.into();
            if hazard!("partner-operands", self.solve(program, difference, budget)? != Some(0)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
