//! Linear equalities modulo 2^64: the generic post-condition is `A x + B y + .. + C = 0`.
//!
//! No goal is ever false, since zero coefficients satisfy it. Quantifying `x` leaves `A = 0`, and
//! the question alone, whose coefficients are known, can be refuted.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::theory::{Member, Outcome, Theory, Variables};
use super::{Goal, Scope, Solver};
use crate::analysis::trail::Trace;
use crate::analysis::view::{Node, Strength, recency};
use crate::analysis::{Combination, Difference, Fingerprints};
use crate::assumed::Assumed;
use crate::budget::{Budget, Exhausted};
use crate::linear::{Conjunction, MAX_SIDES, Relation, Sum, sign_extend};
use crate::program::{Call, Def, Program, Value};
use crate::stack::with_stack;

pub(crate) struct Linear<'a> {
    fingerprints: &'a Fingerprints,
    sums: FxHashMap<Value, Sum>,
    /// The pairs of variables that goals take for equal. Such a goal says nothing until they are proved.
    pub(crate) assumed: Assumed<(Value, Value)>,
    /// The pairs whose proof has failed, which are not assumed again.
    pub(crate) refused: FxHashSet<(Value, Value)>,
}

impl<'a> Linear<'a> {
    pub(crate) fn new(fingerprints: &'a Fingerprints) -> Self {
        let (sums, assumed, refused) = Default::default();
        Self { fingerprints, sums, assumed, refused }
    }

    /// The expression that defines `value`, as far as it is linear in few variables.
    fn sum(&mut self, program: &Program, value: Value) -> Sum {
        let value = program.source(value);
        if !matches!(program.values[value].def, Def::Apply(..)) {
            return Sum::variable(value);
        }
        if let Some(known) = self.sums.get(&value) {
            return known.clone();
        }
        let exact = program.expansion(value).filter(|it| it.unknown == 0);
        let sum = exact.map(|it| with_stack(|| self.expand(program, &it.sum)));
        let sum = sum.filter(|it| it.terms.len() <= MAX_SIDES).unwrap_or(Sum::variable(value));
        self.sums.insert(value, sum.clone());
        sum
    }

    fn expand(&mut self, program: &Program, outer: &Sum) -> Sum {
        let mut sum = Sum::constant(outer.constant);
        for &(value, factor) in &outer.terms {
            sum.add_scaled(factor, &self.sum(program, value));
        }
        sum
    }

    /// One of `others` that the application `value` is assumed to equal.
    fn partner(&mut self, program: &Program, value: Value, others: &[Value]) -> Option<Value> {
        let Node::Apply(symbol, [_, ..]) = Strength::Bits.node(program, value) else { return None };
        let width = program.operators[symbol.operator].width?;
        let partner = others.iter().copied().find(|&other| {
            let difference = Difference { left: value, right: Some(other), width };
            let is_alike =
                matches!(program.values[other].def, Def::Apply(it, _) if it == symbol.operator)
                    && self.fingerprints.difference(difference) == Some(0);
            (is_alike || self.fingerprints.agree(value, other))
                && !self.refused.contains(&(value, other))
 })?;
        self.assumed.assume((value, partner));
        Some(partner)
    }
}

fn in_order(program: &Program, mut relation: Relation) -> Rc<Relation> {
    relation.sort_by_key(|variable| Reverse(recency(program, variable)));
    Rc::new(relation)
}

impl Theory for Linear<'_> {
    type Equality = Rc<Relation>;
    type Conjunction = Conjunction<Option<Trace>>;

    fn strength(&self) -> Strength {
        Strength::Bits
    }

    fn post(&mut self, program: &Program, sides: &[Option<Value>]) -> Rc<Relation> {
        let mut relation = Relation::zero();
        for (side, value) in sides.iter().enumerate() {
            if let Some(value) = *value {
                relation.add_to_side(side, &self.sum(program, value));
            }
        }
        in_order(program, relation)
    }

    fn is_same_condition(&mut self, program: &Program, a: Value, b: Value) -> bool {
        guard!("linear-same-condition", program.source(a) == program.source(b))
    }

    fn variables(_: &Program, post: &Rc<Relation>) -> Variables {
        post.variables().collect()
    }

    fn shed_variable(post: &mut Rc<Relation>) -> Option<Rc<Relation>> {
        let has_too_many = post.variables().len() > MAX_SIDES;
        has_too_many.then(|| Rc::new(Rc::make_mut(post).quantify_one()))
    }

    fn instantiate(
        &mut self,
        _: &Program,
        post: &Rc<Relation>,
        member: Rc<Relation>,
    ) -> Rc<Relation> {
        if post.variables().len() == 0 { member } else { Rc::new(post.instantiate(&member)) }
    }

    fn in_caller(
        &mut self,
        program: &Program,
        member: Rc<Relation>,
        call: Call,
        kept: &[Option<Value>],
    ) -> Rc<Relation> {
        if member.is_direction() {
            return member;
        }
        let mut relation = member.substitute(|it| self.sum(program, program.argument(call, it)));
        for (side, variable) in kept.iter().enumerate() {
            if let Some(variable) = *variable {
                relation.add_to_side(side, &Sum::variable(variable));
            }
        }
        in_order(program, relation)
    }

    fn quantify(
        &mut self,
        program: &Program,
        variables: &[Value],
    ) -> Option<SmallVec<[Rc<Relation>; 2]>> {
        let (recent, others) = (variables[0], &variables[1..]);
        // The variable is `known` plus any multiple of `step`.
        let (known, step) = if let Some(partner) = self.partner(program, recent, others) {
            let width = program.operator_of(recent).and_then(|it| it.width).expect("a number");
            (Sum::variable(partner), 1u64.unbounded_shl(width))
        } else if let Some(expansion) = program.expansion(recent) {
            (self.expand(program, &expansion.sum), expansion.unknown)
        } else {
            (Sum::default(), 1)
        };
        let mut rest = Relation::zero();
        rest.add_to_side(0, &known);
        for (side, &other) in (1..).zip(others) {
            rest.add_to_side(side, &Sum::variable(other));
        }
        Some(smallvec![Rc::new(Relation::direction(step)), in_order(program, rest)])
    }

    fn members(conjunction: &Self::Conjunction) -> &[Member<Self>] {
        conjunction.members()
    }

    fn add(
        &mut self,
        _: &Program,
        (conjunction, variables): (&mut Self::Conjunction, &[Value]),
        (relation, trace): Member<Self>,
        budget: &mut Budget,
    ) -> Result<Outcome, Exhausted> {
        budget.spend(1 + conjunction.members().len() / 8)?;
        // The question has one side, which is to be the same constant on all paths.
        let (is_question, sides) = (variables.is_empty(), variables.len().max(1));
        let varies = relation.is_direction() || !conjunction.members().is_empty();
        Ok(match conjunction.add(relation, sides, trace) {
            false => Outcome::Implied,
            true if hazard!("difference-is-constant", is_question && varies) => {
                Outcome::False(SmallVec::new())
            }
            true => Outcome::Accepted { is_strongest: conjunction.is_strongest(sides) },
        })
    }
}

impl Solver<Linear<'_>> {
    /// The constant that `difference` is, given what is [assumed](Linear::assumed), and the goal that shows it.
    pub(crate) fn difference(
        &mut self,
        program: &Program,
        &Combination { ref terms, width }: &Combination,
        budget: &mut Budget,
    ) -> Result<Option<(i64, Goal)>, Exhausted> {
        // This factor takes the bits that a narrow number does not have out of the question.
        let scale = 1u64 << (64 - width);
        let terms = terms.iter().map(|&(value, factor)| (value, factor.wrapping_mul(scale)));
        let mut post = Relation::zero();
        post.add_to_side(
            0,
            &self.theory.expand(program, &Sum { constant: 0, terms: terms.collect() }),
        );
        let question = self.ask(program, Scope::Reachability, in_order(program, post), budget)?;
        let data = &self.goals[question];
        let member = data.conjunction.members().first().filter(|_| data.refutation.is_none());
        let constant = member.and_then(|(it, _)| it.as_constant());
        Ok(constant.map(|it| (sign_extend(it >> (64 - width), width), question)))
    }
}
