//! Proving that a truth value is always true, or always false, from the tests that lead to it.
//!
//! A *claim* is a [formula](formulas) that is to equal true. It is simplified by the
//! [equalities](facts) that hold where it is made, and what is left of it goes back to its weakest
//! precondition, through phis, summaries and callers ([`search`]). If it fails, it may be split
//! into cases, read as a linear equation or derived from lemmas ([`retries`]). What is left of
//! a run-time check is tried as an inequality ([`orderings`]).
//!
//! All of this is about bits. Imagine a run in which annotations make no poison, in which each `undef`
//! is settled once, and in which `freeze` and opaque calls have their real results.
//! Every value of the real run is poison, or can be its imagined value. A
//! branch on poison or undef is undefined, so both runs take the same path, and a test that the real
//! run passes is true in the imagined one. A claim that is proved there is thus true or poison.
//! Equal addresses are exchanged only within formulas, so provenance does not come into it.

mod facts;
mod formulas;
mod memo;
mod normal_form;
mod orderings;
mod pure;
mod retries;
mod search;
mod sums;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use self::facts::Facts;
use self::formulas::{Formula, Formulas, Node, Origin, Symbol};
use self::memo::Memo;
use self::search::Question;
use super::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::program::{Point, Proc, Program, Value};

/// Claims with more nodes are given up, and such conditions are ignored. Each step copies the claim,
/// so this bounds its cost. It has room for a dozen simple comparisons.
const MAX_SIZE: u32 = 48;

/// How many of the tests on the way to a point are tried as reasons why no run gets there, or as
/// premises of a claim. Each costs a search, and an assertion seldom has more alternatives.
const MAX_GUARDS: usize = 3;

/// How hard a claim is tried.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Effort {
    Quick,
    /// A claim that fails is tried again, with the tests on the way to it as premises.
    Thorough,
}

/// Values that have the same normal form at a point have the same bits there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NormalForm(Formula);

/// Answers questions about conditions, and remembers what it has learnt on the way.
pub(crate) struct Decider<'a> {
    program: &'a Program,
    formulas: Formulas<'a>,
    facts: Facts<'a>,
    memo: Memo,
    orderings: orderings::Known,
}

impl<'a> Decider<'a> {
    /// Unless it `reads_sums`, it knows no more of arithmetic than how to fold constants.
    pub(crate) fn new(program: &'a Program, reads_sums: bool) -> Self {
        let mut formulas = Formulas::new(program, reads_sums);
        let facts = Facts::new(program, &mut formulas);
        Self { program, formulas, facts, memo: Memo::default(), orderings: Default::default() }
    }

    /// The truth value that `condition` has each time that it is defined, if there is one.
    pub(crate) fn decide(
        &mut self,
        condition: Value,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<Option<(bool, Evidence)>, Exhausted> {
        let point = self.program.point(condition).expect("an atom needs no deciding");
        // Either answer would do where no run goes, and neither is of use.
        if self.facts.is_contradictory(point.into()) {
            return Ok(None);
        }
        let formula = self.formulas.of(condition);
        // Most conditions are about something that has just been read, and end here.
        let mut tests = SmallVec::<[Value; 8]>::new();
        let used = &mut |test| tests.push(test);
        let left = self.facts.simplify(&mut self.formulas, formula, point.into(), used);
        let is_compound = matches!(self.formulas.node(left), Node::Apply(Symbol::And, _))
            || self.formulas.has_hidden_parts(left);
        if !is_compound && self.formulas.birth(left).is_some_and(|it| it.by == Origin::Unknown) {
            return Ok(None);
        }
        // An equality comes before its opposite, which has fewer retries and may fail blindly.
        for truth in [!left.is_negated(), left.is_negated()] {
            let claim = left.negated_if(!truth);
            if let Some(mut evidence) = Question::new(self, budget).prove(claim, point, effort)? {
                evidence.conditions.extend(tests);
                return Ok(Some((truth, evidence)));
            }
        }
        Ok(None)
    }

    /// Whether `value` is a constant once some truth values are put in.
    pub(crate) fn follows_from(&mut self, value: Value, known: &[(Value, bool)]) -> bool {
        let mut formula = self.formulas.of(value);
        for &(part, truth) in known {
            let condition = self.formulas.of(part).negated_if(!truth);
            formula = self.formulas.supposing(formula, condition);
        }
        self.formulas.as_number(formula).is_some()
    }

    /// Whether tests can give two variables of `proc` one normal form.
    pub(crate) fn equates_variables(&self, proc: Proc) -> bool {
        self.facts.equates_variables[proc]
    }

    /// The normal form of `value` at `point`. The tests that it rests on go into `evidence`.
    pub(crate) fn normal_form(
        &mut self,
        value: Value,
        point: Point,
        evidence: &mut Evidence,
    ) -> NormalForm {
        let formula = self.formulas.of(value);
        let used = &mut |test| _ = evidence.conditions.insert(test);
        NormalForm(self.facts.simplify(&mut self.formulas, formula, point.into(), used))
    }

    /// Whether it takes no test to see that two values have the same bits.
    pub(crate) fn are_congruent(&mut self, a: Value, b: Value) -> bool {
        self.formulas.of(a) == self.formulas.of(b)
    }

    /// Whether `value` is a variable of the formulas, and not a term over others.
    pub(crate) fn is_variable(&mut self, value: Value) -> bool {
        let formula = self.formulas.of(value);
        self.formulas.node(formula) == Node::Leaf(self.program.source(value))
    }
}
