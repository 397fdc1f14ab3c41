//! What a comparison or an overflow flag means as bounds, be it a premise or a claim.

use smallvec::SmallVec;

use super::Search;
use super::bounds::{Bound, Integer, Linear, Side};
use super::premises::contains;
use super::rules::{Need, Rule, Rules};
use crate::analysis::conditions::formulas::{Formula, Node, Symbol};
use crate::program::Signedness::{Signed, Unsigned};
use crate::program::{Number, Operation, Relation, Signedness};

/// The `count` numbers from `first` on, which may wrap round.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    first: Number,
    count: i128,
}

impl Interval {
    /// Its ends as `x` would read them, unless it wraps round in that reading.
    pub(super) fn end(self, x: Integer, side: Side) -> Option<i128> {
        let first = self.first.read(x.signedness);
        let last = first + self.count - 1;
        guard!("interval-wraps", last <= x.limit(Side::Upper)).then_some(if side == Side::Lower {
            first
        } else {
            last
        })
    }
}

impl Search<'_, '_> {
    /// The numbers for which a comparison with a constant is true. LLVM writes `3 <= x && x < 8` as
    /// `x - 3 < 5`, so a constant that is added is taken off again, unless that would lose `keep`.
    pub(super) fn interval(
        &self,
        condition: Formula,
        keep: Option<Formula>,
    ) -> Option<(Formula, Interval)> {
        let formulas = &self.decider.formulas;
        let (relation, a, b) = formulas.as_comparison(condition)?;
        let Number { bits, width } = formulas.as_number(b)?;
        let (mut first, mut count) = match relation.signedness() {
            Some(it) => {
                let least = Integer::new(a, it, width).limit(Side::Lower);
                (least, Number { bits, width }.read(it) - least)
            }
            None => (bits.into(), 1),
        };
        if condition.is_negated() {
            (first, count) = (first + count, (1 << width) - count);
        }
        let (x, step) = self.step(a).filter(|_| keep != Some(a)).unwrap_or((a, 0));
        Some((x, Interval { first: Number::new((first - step) as u64, width), count }))
    }

    /// The parts of `x + 1`, or of the address of the next element.
    pub(super) fn step(&self, formula: Formula) -> Option<(Formula, i128)> {
        self.decider.formulas.as_step(formula).map(|(x, step)| (x, step.into()))
    }

    /// What a true condition says of integers that contain `x`. Where either reading would do, it
    /// takes that of `x`.
    pub(super) fn consequences(&mut self, condition: Formula, x: Integer) -> Option<Rules> {
        let Node::Apply(symbol, [a, b, _]) = self.decider.formulas.node(condition) else {
            return None;
        };
        let a = Integer::new(a, x.signedness, self.decider.formulas.width(a)?);
        let b = a.like(b);
        if let Some((inner, interval)) = self.interval(condition, Some(x.formula))
            && interval.end(a, Side::Lower).is_some()
        {
            let end = |side| self.range(a.like(inner), side, interval.end(a, side)?);
            return Some(Side::BOTH.into_iter().filter_map(end).map(Rule::new).collect());
        }
        let bounds = match symbol {
            Symbol::Compare(Relation::Equal) if condition.is_negated() => {
                return Some(
                    Side::BOTH.into_iter().flat_map(|side| self.apart(a, side, b)).collect(),
                );
            }
            Symbol::Compare(Relation::UnsignedLess)
                if guard!("no-carry", condition.is_negated()) =>
            {
                [self.no_carry(a.read(Unsigned), b.formula), None]
            }
            _ => [None, None],
        };
        let bounds = bounds.into_iter().chain(self.meaning(condition, x.signedness)?.map(Some));
        Some(bounds.flatten().map(Rule::new).collect())
    }

    /// Two bounds that together say the same as a comparison, or as the absence of an overflow.
    pub(super) fn meaning(&self, condition: Formula, preferred: Signedness) -> Option<[Bound; 2]> {
        let Node::Apply(symbol, [a, b, _]) = self.decider.formulas.node(condition) else {
            return None;
        };
        let width = self.decider.formulas.width(a)?;
        let read = |signedness| [a, b].map(|it| Integer::new(it, signedness, width));
        let [lower, upper] = match (symbol, condition.is_negated()) {
            (Symbol::Compare(Relation::Equal), false) => {
                let [a, b] = read(preferred);
                Side::BOTH.map(|side| self.ordering(a, side, b, 0))
            }
            (Symbol::Compare(relation), is_negated) => {
                let [a, b] = read(relation.signedness()?);
                let (side, offset) = if is_negated { (Side::Lower, 0) } else { (Side::Upper, -1) };
                [self.ordering(a, side, b, offset), Some(Bound::ZERO)]
            }
            (Symbol::Overflows(operation, signedness), true) => {
                let [a, b] = read(guard!("overflow-has-signedness", signedness, preferred));
                let exact = self.exactly(operation, a, b)?;
                Side::BOTH.map(|side| exact.bounded_by(side, &Linear::constant(a.limit(side))))
            }
            _ => return None,
        };
        Some([lower?, upper?])
    }

    /// Pairs of bounds, each of which implies a comparison or the absence of an overflow.
    pub(super) fn ways_to_be_true(&mut self, claim: Formula) -> SmallVec<[[Bound; 2]; 2]> {
        let mut ways = SmallVec::from_iter(self.meaning(claim, Unsigned));
        let Some((relation, a, b)) = self.decider.formulas.as_comparison(claim) else {
            return ways;
        };
        let Some(width) = self.decider.formulas.width(a) else { return ways };
        let is_unequal = relation == Relation::Equal && claim.is_negated();
        let interval = self.interval(claim, None).filter(|it| is_unequal || it.0 != a);
        for signedness in [Unsigned, Signed] {
            let a = Integer::new(a, signedness, width);
            if let Some((x, interval)) = interval
                && let [Some(lower), Some(upper)] =
                    Side::BOTH.map(|side| self.range(a.like(x), side, interval.end(a, side)?))
            {
                ways.push([lower, upper]);
            }
        }
        if is_unequal && ways.is_empty() {
            for (signedness, side) in
                [Unsigned, Signed].into_iter().flat_map(|it| Side::BOTH.map(|side| (it, side)))
            {
                let a = Integer::new(a, signedness, width);
                ways.extend(
                    self.ordering(a, side, a.like(b), side.sign()).map(|it| [it, Bound::ZERO]),
                );
            }
        }
        ways
    }

    /// An unsigned sum that is no less than one of its operands has not wrapped.
    fn no_carry(&mut self, sum: Integer, operand: Formula) -> Option<Bound> {
        let (Symbol::Compute(Operation::Add, _), [a, b, _]) = self.operation(sum)? else {
            return None;
        };
        let exact = self.exactly(Operation::Add, sum.like(a), sum.like(b))?;
        guard!("carry-of-operand", a == operand || b == operand).then_some(())?;
        exact.bounded_by(Side::Upper, &Linear::constant(sum.limit(Side::Upper)))
    }

    /// Unequal integers that are in order are at least one apart. If their lowest bits agree, as for
    /// a pointer and the end of its array, they are a power of two apart.
    fn apart(&mut self, a: Integer, side: Side, b: Integer) -> Rules {
        let by = |this: &Self, distance: i128| {
            let in_order =
                guard!("unequal-and-in-order", this.ordering(a, side, b, 0)?, Bound::ZERO);
            Rule::new(this.ordering(a, side, b, side.sign() * distance)?).needing(in_order)
        };
        let mut rules = Rules::from_iter(by(self, 1));
        let step = self.step(a.formula).or(self.step(b.formula));
        if let Some(bits @ 1..) = step.map(|(_, step)| step.trailing_zeros())
            && let Some(mut rule) = by(self, 1 << bits)
        {
            let formulas = &mut self.decider.formulas;
            let agree = formulas.equation(formulas.sum(&[(a.formula, 1), (b.formula, -1)], bits));
            rule.needs.push(Need::Equation(guard!("low-bits-agree", agree, Formula::TRUE)));
            rules.push(rule);
        }
        rules
    }

    /// Opens the terms of `rule` that contain `formula`, until it is a term itself.
    pub(super) fn about(&mut self, mut rule: Rule, formula: Formula) -> Option<Rule> {
        let hides = |this: &Self, it: Integer| {
            it.formula != formula && contains(&this.decider.formulas, it.formula, formula)
        };
        while let Some(outer) = { rule.bound.integers().find(|&it| hides(self, it)) } {
            let side = rule.bound.side_of(outer)?.other();
            let mut definitions = self.definitions(outer, side);
            if definitions.is_empty() {
                let switch = self.by_other_signedness(outer, side)?;
                rule = rule.chained_with(switch, outer)?;
                let outer = outer.read(outer.signedness.other());
                definitions = self.definitions(outer, rule.bound.side_of(outer)?.other());
            }
            let leads_there = |it: &Rule| {
                let mut operands = it.bound.integers().filter(|it| it.formula != outer.formula);
                operands.any(|it| contains(&self.decider.formulas, it.formula, formula))
            };
            let definition = definitions.into_iter().find(leads_there)?;
            let opened = definition.bound.integers().find(|it| it.formula == outer.formula)?;
            rule = rule.chained_with(definition, opened)?;
        }
        Some(rule)
    }
}
