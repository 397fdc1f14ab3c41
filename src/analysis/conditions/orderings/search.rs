//! Proves a bound at one place, by eliminating its terms from the most recent to the oldest.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::bounds::{Bound, HUGE, Integer, Side};
use super::lemmas::{Depth, Entry};
use super::premises::Premise;
use super::rules::{Need, Rule};
use super::{Search, Used};
use crate::analysis::conditions::Effort;
use crate::analysis::conditions::formulas::{Formula, Symbol};
use crate::analysis::conditions::memo;
use crate::analysis::conditions::search::{Outcome, Question};
use crate::program::{OperatorKind, Value};
use crate::stack::with_stack;

/// How many premises and lemmas one chain of steps may use at one place.
const MAX_USED: usize = 6;

/// The bounds of an integer from one side at a place, lemmas aside.
pub(super) struct Ways {
    tests: Vec<(Premise, Rule)>,
    definitions: Vec<Rule>,
    /// Whether a test or its operator says more about the other reading of its bits.
    is_read_otherwise: bool,
}

impl Search<'_, '_> {
    pub(super) fn holds(&mut self, goal: &Bound) -> Outcome {
        if let Some(truth) = goal.truth() {
            return Ok(truth);
        }
        self.budget.spend(1)?;
        // A goal that is no weaker than one that has failed here, or that is under way, is given up.
        let context = (self.place_number, self.visit(), self.known.lemmas.version());
        let key = FxBuildHasher.hash_one((goal.without_constant(), context));
        let tried = self.known.tried.entry(key).or_insert(i128::MIN);
        if goal.constant <= *tried {
            return Ok(false);
        }
        let earlier = std::mem::replace(tried, goal.constant);
        let age = |it: &Integer| (self.birth(it.formula), self.decider.formulas.size(it.formula));
        let x = goal.integers().max_by_key(age).expect("a constant has a truth");
        let holds = with_stack(|| self.holds_without(goal, x))?;
        if holds {
            self.known.tried.insert(key, earlier);
        }
        Ok(holds)
    }

    /// Tries each way to bound `x`.
    fn holds_without(&mut self, goal: &Bound, x: Integer) -> Outcome {
        let side = goal.side_of(x).expect("it is a term");
        if self.birth(x.formula).is_none() && !self.calls.is_empty() {
            return self.holds_before_call(goal);
        }
        let is_read_twice = goal.integers().any(|it| it != x && it.formula == x.formula);
        let mut is_read_otherwise = is_read_twice;
        for (index, lemma) in self.lemmas_about(x, side, &mut is_read_otherwise) {
            if self.using(Used::Lemma(index), |this| this.follows(goal, x, &lemma))? {
                let &Entry { rests_on, source, .. } = self.known.lemmas.get(index);
                self.rests_on = self.rests_on.min(rests_on);
                if rests_on == Depth::NONE {
                    self.note_lemma(&lemma.bound, source);
                }
                return Ok(true);
            }
        }
        let ways = self.ways(x, side);
        if self.follows_from_tests(goal, x, &ways)? {
            return Ok(true);
        }
        if let Some((condition, arms)) = self.cases(x) {
            return self.attempt(|this| {
                Ok(this.holds_if(goal, x, condition, arms[0])?
                    && guard!("bound-on-both-arms", this.holds_if(goal, x, !condition, arms[1])?))
            });
        }
        for rule in &ways.definitions {
            if self.follows(goal, x, rule)? {
                return Ok(true);
            }
        }
        if (is_read_otherwise || ways.is_read_otherwise)
            && let Some(rule) = self.by_other_signedness(x, side)
            && self.using(Used::OtherSignedness(x.formula), |this| this.follows(goal, x, &rule))?
        {
            return Ok(true);
        }
        if !is_read_twice && self.goes_back(goal, x)? {
            return Ok(true);
        }
        // The tests of a leaf that is defined together with `x` were not known there either.
        let birth = self.birth(x.formula).filter(|_| self.leaf(x.formula).is_some());
        for sibling in goal.integers().filter(|it| birth.is_some() && it.formula != x.formula) {
            let side = goal.side_of(sibling).expect("it is a term");
            if self.birth(sibling.formula) == birth
                && let ways = self.ways(sibling, side)
                && self.follows_from_tests(goal, sibling, &ways)?
            {
                return Ok(true);
            }
        }
        let limit = self.range(x, side, x.limit(side)).expect("it has one term");
        self.follows(goal, x, &Rule::new(limit))
    }

    /// Works them out only once for each place, since most goals there share their terms.
    fn ways(&mut self, x: Integer, side: Side) -> Rc<Ways> {
        let key = (self.place_number, x, side);
        if let Some(known) = self.known.ways.get(&key) {
            return known.clone();
        }
        let (mut tests, mut is_read_otherwise) = (Vec::new(), self.is_defined_otherwise(x));
        for premise in self.premises(x.formula) {
            for rule in self.consequences(premise.condition, x).unwrap_or_default() {
                let Some(rule) =
                    self.about(rule, x.formula).filter(|it| it.bound.truth() != Some(true))
                else {
                    continue;
                };
                is_read_otherwise |= rule.bound.side_of(x.read(x.signedness.other())).is_some();
                tests.extend((rule.bound.side_of(x) == Some(side)).then_some((premise, rule)));
            }
        }
        let definitions = self.definitions(x, side);
        self.known
            .ways
            .entry(key)
            .or_insert(Rc::new(Ways { tests, definitions, is_read_otherwise }))
            .clone()
    }

    fn follows_from_tests(&mut self, goal: &Bound, x: Integer, ways: &Ways) -> Outcome {
        let side = goal.side_of(x).expect("it is a term");
        for (Premise { condition, test }, rule) in &ways.tests {
            if self.using(Used::Premise(*condition, side), |this| this.follows(goal, x, rule))? {
                self.trail.extend(test.map(|it| memo::Entry::UsedTest(it.by)));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the operator of `x` says more about the other reading of its bits.
    fn is_defined_otherwise(&mut self, x: Integer) -> bool {
        let Some((Symbol::Compute(operation, _), _)) = self.operation(x) else {
            return false;
        };
        let other = x.read(x.signedness.other());
        match Self::signedness_of(operation) {
            Some(signedness) => signedness == other.signedness,
            None => self.cannot_wrap(other) && !self.cannot_wrap(x),
        }
    }

    /// Runs a proof in which nothing is used twice, so that it cannot go round in circles.
    pub(super) fn using(
        &mut self,
        used: Used,
        proof: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if self.used.len() >= MAX_USED || self.used.contains(&used) {
            return Ok(false);
        }
        self.used.push(used);
        let outcome = proof(self);
        self.used.pop();
        outcome
    }

    /// Whether `goal` follows from a rule that bounds `x` from the same side.
    pub(super) fn follows(&mut self, goal: &Bound, x: Integer, rule: &Rule) -> Outcome {
        // The ends of types lead to claims that some integer is huge, which are hardly ever true.
        let is_plausible =
            |rest: &Bound| rest.constant >= goal.constant.min(-HUGE) || rest.truth() == Some(true);
        let Some(rest) = goal.reduced_by(&rule.bound, x).filter(is_plausible) else {
            return Ok(false);
        };
        self.attempt(|this| {
            let mut holds = this.holds(&rest)?;
            for need in &rule.needs {
                holds = holds && this.is_met(need)?;
            }
            Ok(holds)
        })
    }

    fn is_met(&mut self, need: &Need) -> Outcome {
        let equation = match need {
            Need::Bound(bound) => return self.holds(bound),
            &Need::Equation(equation) => equation,
        };
        let proof = Question::new(self.decider, self.budget).prove(
            equation,
            self.place.point,
            Effort::Quick,
        )?;
        Ok(proof.is_some())
    }

    /// Whether `goal` holds if `condition` does, which makes `x` equal to `arm`.
    fn holds_if(&mut self, goal: &Bound, x: Integer, condition: Formula, arm: Formula) -> Outcome {
        let is_supposed = |it| self.place.supposed.iter().any(|premise| premise.condition == it);
        if condition == Formula::FALSE || is_supposed(!condition) {
            return Ok(true);
        }
        let terms: SmallVec<[_; 4]> = goal
            .terms()
            .map(|(it, factor)| (if it == x { x.like(arm) } else { it }, factor))
            .collect();
        let Some(goal) = self.sum(&terms, goal.constant) else { return Ok(false) };
        if goal.truth() == Some(false) {
            return self.using(Used::Case(condition), |this| this.is_true(!condition));
        }
        let chosen = self.chosen_value(x, condition);
        self.supposing(condition, chosen, |this| this.holds(&goal.in_lowest_terms()))
    }

    /// The arm that a select takes if `condition` holds. It is poison only if the select is.
    fn chosen_value(&mut self, x: Integer, condition: Formula) -> Option<Value> {
        let program = self.decider.program;
        let is_select =
            |it| program.operator_of(it).is_some_and(|it| it.kind == OperatorKind::Select);
        let operands = program.operands(self.defined_value(x.formula, is_select)?);
        let own = self.decider.formulas.of(operands[0]);
        let is_first = guard!("defined-arm", own == condition, own != condition);
        (own.positive() == condition.positive()).then_some(operands[if is_first { 1 } else { 2 }])
    }

    /// Runs a proof for the case that `condition` is true, which keeps a value from being poison.
    pub(super) fn supposing(
        &mut self,
        condition: Formula,
        defined: Option<Value>,
        proof: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let mut place = self.place.clone();
        place.suppose(&mut self.decider.formulas, condition, None);
        place.defined.extend(defined);
        self.at(place, proof)
    }
}
