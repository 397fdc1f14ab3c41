//! The bounds that an operator gives its result.
//!
//! Here and in [comparisons](super::comparisons) bits become integers, so each rule says why nothing wraps.
//! In the imagined run, a shift that goes too far and a division by zero yield zero, and a remainder
//! by zero is its dividend. In the real run these are poison or undefined.

use smallvec::{SmallVec, smallvec};

use super::Search;
use super::bounds::{Bound, Integer, Linear, Side};
use crate::analysis::conditions::formulas::{Formula, Node, Symbol};
use crate::program::Signedness::{Signed, Unsigned};
use crate::program::{AnnotationKind, Number, Op, Operation, Relation, Signedness, Value};

/// A bound that holds if all that it needs does.
#[derive(Clone)]
pub(super) struct Rule {
    pub(super) bound: Bound,
    pub(super) needs: Vec<Need>,
}

#[derive(Clone)]
pub(super) enum Need {
    Bound(Bound),
    /// A claim for the other prover of conditions.
    Equation(Formula),
}

pub(super) type Rules = Vec<Rule>;

impl Rule {
    pub(super) fn new(bound: Bound) -> Self {
        Self { bound, needs: Vec::new() }
    }

    pub(super) fn needing(mut self, need: Bound) -> Option<Self> {
        match need.truth() {
            Some(truth) => return truth.then_some(self),
            None => self.needs.push(Need::Bound(need.in_lowest_terms())),
        }
        Some(self)
    }

    pub(super) fn chained_with(mut self, other: Self, integer: Integer) -> Option<Self> {
        self.needs.extend(other.needs);
        Some(Self { bound: self.bound.chained_with(&other.bound, integer)?, ..self })
    }

    /// `x` equals `sum` modulo its type. So it is no less than a sum that is not too great for the
    /// type, and no greater than one that is not too small.
    fn congruent(x: &Linear, ty: Integer, side: Side, sum: &Linear) -> Option<Self> {
        let limit = Linear::constant(ty.limit(side.other()));
        let fits = guard!("sum-fits-type", sum.bounded_by(side.other(), &limit)?, Bound::ZERO);
        Self::new(x.bounded_by(side, sum)?).needing(fits)
    }
}

impl Search<'_, '_> {
    pub(super) fn sum(&self, terms: &[(Integer, i128)], constant: i128) -> Option<Linear> {
        Linear::new(&self.decider.formulas, terms, constant)
    }

    /// `a >= b + offset` from the lower side, and `a <= b + offset` from the upper.
    pub(super) fn ordering(
        &self,
        a: Integer,
        side: Side,
        b: Integer,
        offset: i128,
    ) -> Option<Bound> {
        self.sum(&[(a, side.sign()), (b, -side.sign())], -side.sign() * offset)
    }

    pub(super) fn range(&self, x: Integer, side: Side, end: i128) -> Option<Bound> {
        self.sum(&[(x, side.sign())], -side.sign() * end)
    }

    /// The two readings of some bits differ by a multiple of the size of their type.
    /// They are the same for the operand of a `zext nneg`.
    pub(super) fn by_other_signedness(&mut self, x: Integer, side: Side) -> Option<Rule> {
        let [own, other] = [x, x.read(x.signedness.other())].map(|it| self.sum(&[(it, 1)], 0));
        let mut rule = Rule::congruent(&own?, x, side, &other?)?;
        if !rule.needs.is_empty() && self.is_extended_as_positive(x) {
            rule.needs.clear();
        }
        Some(rule)
    }

    /// The operator of `x` and its operands. Truth values have no arithmetic here.
    pub(super) fn operation(&mut self, x: Integer) -> Option<(Symbol, [Formula; 3])> {
        let term = self.decider.formulas.unfold(x.formula);
        match self.decider.formulas.node(term) {
            Node::Apply(symbol, operands) if x.width > 1 => Some((symbol, operands)),
            _ => None,
        }
    }

    /// Whether a value with the bits of `x` has one of these flags, and is not poison.
    fn has_flag(&mut self, x: Integer, flags: &[AnnotationKind]) -> bool {
        let program = self.decider.program;
        let has_one = |it: Value| flags.iter().any(|&flag| program.values[it].annotation.is(flag));
        let Some((symbol, _)) = self.operation(x) else { return false };
        // A flag means something else on another operator that happens to give the same formula.
        let is_same = |it: Value| match (symbol, program.operator_of(it)) {
            (Symbol::Compute(own, _), Some(data)) => data.op == Op::Compute(own),
            (_, data) => data.is_some_and(|data| matches!(data.op, Op::Address(..))),
        };
        guard!(
            "flag-is-set",
            self.defined_value(x.formula, |it| has_one(it) && is_same(it)).is_some()
        )
    }

    pub(super) fn cannot_wrap(&mut self, x: Integer) -> bool {
        use AnnotationKind::*;
        let own = if x.signedness == Signed { NoSignedWrap } else { NoUnsignedWrap };
        let flags = guard!(
            "flag-has-signedness",
            [own, own, NoWrap],
            [NoSignedWrap, NoUnsignedWrap, NoWrap]
        );
        self.has_flag(x, &flags)
    }

    /// The exact result of an operation that is linear in the integers `a` and `b`.
    pub(super) fn exactly(&self, operation: Operation, a: Integer, b: Integer) -> Option<Linear> {
        let number =
            |it: Integer| Some(self.decider.formulas.as_number(it.formula)?.read(it.signedness));
        match operation {
            Operation::Add => self.sum(&[(a, 1), (b, 1)], 0),
            Operation::Subtract => self.sum(&[(a, 1), (b, -1)], 0),
            Operation::Multiply => match number(a) {
                Some(factor) => self.sum(&[(b, factor)], 0),
                None => self.sum(&[(a, number(b)?)], 0),
            },
            Operation::ShiftLeft => self.sum(&[(a, self.power_of_two(b)?)], 0),
            _ => None,
        }
    }

    fn power_of_two(&self, shift: Integer) -> Option<i128> {
        let bits = self.decider.formulas.as_number(shift.formula)?.bits;
        (bits < shift.width.into()).then(|| 1 << bits)
    }

    /// A sum that `x` equals modulo its type, and whether a flag says that it equals it exactly.
    pub(super) fn as_sum(&mut self, x: Integer) -> Option<(Linear, bool)> {
        use Operation::*;
        let (symbol, operands) = self.operation(x)?;
        let Symbol::Compute(operation, _) = symbol else { return self.as_address(x) };
        let formulas = &self.decider.formulas;
        let (a, b) = (x.like(operands[0]), x.like(operands[1]));
        let is_minus_one =
            |it: Integer| formulas.as_number(it.formula).is_some_and(|it| it.read(Signed) == -1);
        match operation {
            Add | Subtract | Multiply | ShiftLeft => {
                let is_exact = self.cannot_wrap(x);
                // Without a flag, `x + 255` is more likely to mean `x - 1`.
                let [a, b] = [a, b].map(|it| match self.decider.formulas.as_number(it.formula) {
                    Some(_) if guard!("flagged-constant", !is_exact) && operation != Subtract => {
                        it.read(Signed)
                    }
                    _ => it,
                });
                Some((self.exactly(operation, a, b)?, is_exact))
            }
            Xor if is_minus_one(a) || is_minus_one(b) => {
                let other = if is_minus_one(a) { b } else { a };
                Some((self.sum(&[(other, -1)], x.limit(Side::Lower) + x.limit(Side::Upper))?, true))
            }
            // Rounding down to a multiple of a power of two is a shift there and back.
            And if x.signedness == Unsigned => {
                let (other, mask) = [(a, b), (b, a)]
                    .into_iter()
                    .find_map(|(it, mask)| Some((it, formulas.as_number(mask.formula)?)))?;
                let low = mask.bits.trailing_zeros();
                guard!("mask-keeps-high-bits", mask.read(Signed) == -1 << low).then_some(())?;
                let formulas = &mut self.decider.formulas;
                let distance = formulas.number(Number::new(low.into(), mask.width));
                let quotient = formulas.compute(ShiftRight, mask.width, other.formula, distance);
                Some((self.sum(&[(x.like(quotient), 1 << low)], 0)?, true))
            }
            Or => self
                .has_flag(x, &[AnnotationKind::Disjoint])
                .then_some(())
                .and_then(|()| Some((self.exactly(Add, a, b)?, true))),
            Resize | Expose | SignExtend => {
                let from = formulas.width(a.formula)?;
                let is_narrowed = from > x.width.into();
                let signedness = match operation {
                    _ if from >= x.width.into() => x.signedness,
                    SignExtend => Signed,
                    _ => Unsigned,
                };
                let sum = self.sum(&[(Integer::new(a.formula, signedness, from), 1)], 0)?;
                Some((sum, is_narrowed && self.cannot_wrap(x)))
            }
            _ => None,
        }
    }

    /// The operands of a sum may wrap where the whole does not, as in `n + ~i` or `p + (end - p)`. It is
    /// read through to its leaves if that takes a term or a negation away.
    fn simpler_sum(&self, x: Integer, (sum, is_exact): (Linear, bool)) -> (Linear, bool) {
        let formulas = &self.decider.formulas;
        let inner =
            || sum.integers().filter(|it| it.width == x.width && formulas.is_linear(it.formula));
        if is_exact || inner().next().is_none() {
            return (sum, is_exact);
        }
        let has_negation = inner().any(|it| {
            matches!(formulas.node(it.formula), Node::Apply(Symbol::Compute(Operation::Xor, _), _))
        });
        let mut terms = formulas.sum(&[(x.formula, 1)], x.width.into()).terms;
        let constant =
            terms.iter().position(|it| it.0 == Formula::TRUE).map_or(0, |it| terms.remove(it).1);
        let has_type =
            |it: &(Formula, i64)| it.0 != x.formula && formulas.width(it.0) == Some(x.width.into());
        let is_simpler =
            terms.iter().all(has_type) && (has_negation || terms.len() < sum.integers().count());
        let terms: SmallVec<[_; 4]> =
            terms.into_iter().map(|(it, factor)| (x.like(it), factor.into())).collect();
        (self.sum(&terms, constant.into()).filter(|_| is_simpler).unwrap_or(sum), false)
    }

    /// `nuw` reads the indices as unsigned numbers, and `nusw` as signed ones.
    fn as_address(&mut self, x: Integer) -> Option<(Linear, bool)> {
        let (Symbol::Uninterpreted(operator), operands) = self.operation(x)? else { return None };
        let data = &self.decider.program.operators[operator];
        let Op::Address(offset, ref factors) = data.op else { return None };
        if x.signedness == Signed
            || !data.is_numeric()
            || data.operand_widths.iter().any(|&it| it > data.width)
        {
            return None;
        }
        // A narrow index is sign-extended, whatever the flags.
        let is_wide = |(&width, &factor): (&Option<u32>, &u64)| factor == 0 || width == data.width;
        let are_wide = data.operand_widths.iter().zip(factors).all(is_wide);
        let is_unsigned = guard!("address-index-is-wide", are_wide) && self.cannot_wrap(x);
        let mut terms: SmallVec<[_; 3]> = smallvec![(x.like(operands[0]), 1)];
        for index in 1..factors.len() {
            let signedness = if is_unsigned { Unsigned } else { Signed };
            let integer = Integer::new(operands[index], signedness, data.operand_widths[index]?);
            terms.push((integer, factors[index].into()));
        }
        // A size that is negative in the type of an address would wrap by itself.
        let are_small = factors.iter().chain([&offset]).all(|&it| it >> (x.width - 1) == 0);
        let is_exact = are_small && (is_unsigned || self.cannot_wrap(x.read(Signed)));
        Some((self.sum(&terms, offset.into())?, is_exact))
    }

    /// The bounds that `x` has from its operands.
    pub(super) fn definitions(&mut self, x: Integer, side: Side) -> Rules {
        let mut rules = Rules::new();
        if (side, x.signedness) == (Side::Lower, Unsigned) && self.is_distance_of_unequal(x) {
            rules.extend(self.range(x, side, 1).map(Rule::new));
        }
        let Some((sum, is_exact)) = self.as_sum(x).map(|it| self.simpler_sum(x, it)) else {
            rules.extend(self.nonlinear_definitions(x, side).unwrap_or_default());
            return rules;
        };
        let own = self.sum(&[(x, 1)], 0).expect("it has one term");
        let rule = match is_exact {
            true => own.bounded_by(side, &sum).map(Rule::new),
            false => Rule::congruent(&own, x, side, &sum),
        };
        rules.extend(rule);
        rules
    }

    /// Whether `x` is the difference of two numbers that are unequal, or an exact part of that. So the
    /// size of a `std::vector` is not zero if its ends differ.
    fn is_distance_of_unequal(&mut self, x: Integer) -> bool {
        use Operation::*;
        let distance = match self.operation(x) {
            Some((Symbol::Compute(ShiftRight | SignedShiftRight | Divide(_), _), [a, ..])) => {
                x.like(a)
            }
            _ => x,
        };
        let Some((Symbol::Compute(Subtract, _), [a, b, _])) = self.operation(distance) else {
            return false;
        };
        let [a, b] = [a, b].map(|it| match self.operation(x.like(it)) {
            Some((Symbol::Compute(Expose, _), [address, ..]))
                if guard!(
                    "distance-has-all-bits",
                    self.decider.formulas.width(address) == Some(x.width.into())
                ) =>
            {
                address
            }
            _ => it,
        });
        let unequal = !self.decider.formulas.compare(Relation::Equal, a, b);
        self.premises(a).iter().any(|it| it.condition == unequal)
            && (distance == x
                || guard!("distance-is-exact", self.has_flag(x, &[AnnotationKind::Exact])))
    }

    /// The reading in which a nonlinear operation has rules.
    pub(super) fn signedness_of(operation: Operation) -> Option<Signedness> {
        use Operation::*;
        match operation {
            And | Or | Xor | ShiftRight => Some(Unsigned),
            SignedShiftRight => Some(Signed),
            Divide(signedness) | Remainder(signedness) => Some(signedness),
            _ => None,
        }
    }

    fn nonlinear_definitions(&mut self, x: Integer, side: Side) -> Option<Rules> {
        use Operation::*;
        use Side::*;
        let (Symbol::Compute(operation, _), [a, b, _]) = self.operation(x)? else { return None };
        guard!("operation-has-signedness", Self::signedness_of(operation)? == x.signedness)
            .then_some(())?;
        let (a, b) = (x.like(a), x.like(b));
        let divisor = match operation {
            ShiftRight | SignedShiftRight => self.power_of_two(b),
            Divide(it) => self.decider.formulas.as_number(b.formula).map(|number| number.read(it)),
            _ => None,
        };
        if let Some(divisor) = divisor.filter(|&it| guard!("divisor-is-positive", it > 0, it != 0))
        {
            return self.quotient(x, side, (a, divisor), operation == Divide(Signed));
        }
        let program = self.decider.program;
        let is_division =
            |it| program.operator_of(it).is_some_and(|it| it.op == Op::Compute(operation));
        // A run that has got past the division had no zero there.
        let has_divided = operation == Remainder(Unsigned)
            && self.defined_value(x.formula, is_division).is_some();

        let by = |other, offset| self.ordering(x, side, other, offset).map(Rule::new);
        let at_least = |it, least| self.range(it, Lower, least);
        let if_divisor = |rule: Option<Rule>| match has_divided {
            true => rule,
            false => {
                rule?.needing(at_least(b, guard!("remainder-by-positive", 1, b.limit(Lower)))?)
            }
        };
        let if_dividend = |rule: Option<Rule>| {
            rule?.needing(at_least(a, guard!("remainder-has-sign", 0, a.limit(Lower)))?)
        };
        let by_sum = |constant| {
            let sum = self.sum(&[(a, 1), (b, 1)], constant)?;
            self.sum(&[(x, 1)], 0)?.bounded_by(side, &sum).map(Rule::new)
        };
        let rules = match (operation, side) {
            (And, Upper) | (Or, Lower) => [by(b, 0), by(a, 0)],
            // `a & b` and `a | b` add up to `a + b`.
            (And, Lower) => [by_sum(-x.limit(Upper)), None],
            (Or | Xor, Upper) => [by_sum(0), None],
            (ShiftRight | Divide(Unsigned), Upper) => [by(a, 0), None],
            (Remainder(_), Upper) => [if_divisor(by(b, -1)), if_dividend(by(a, 0))],
            (Remainder(Signed), Lower) => {
                let above_negated = self.sum(&[(x, 1), (b, 1)], -1).map(Rule::new);
                [if_divisor(above_negated), if_dividend(at_least(x, 0).map(Rule::new))]
            }
            _ => return None,
        };
        Some(rules.into_iter().flatten().collect())
    }

    /// `x * divisor` is less than `divisor` away from `a`. It is below, unless a negative quotient is
    /// rounded towards zero.
    fn quotient(
        &mut self,
        x: Integer,
        side: Side,
        (a, divisor): (Integer, i128),
        rounds_to_zero: bool,
    ) -> Option<Rules> {
        let is_exact = self.has_flag(x, &[AnnotationKind::Exact]);
        let within = |slack| {
            self.sum(&[(x, side.sign() * divisor), (a, -side.sign())], slack).map(Rule::new)
        };
        Some(match side {
            _ if is_exact => vec![within(0)?],
            Side::Lower => vec![within(guard!("quotient-is-rounded", divisor - 1, 0))?],
            Side::Upper if hazard!("quotient-rounds-to-zero", rounds_to_zero) => {
                let if_positive = within(0)?.needing(self.range(a, Side::Lower, 0)?);
                [within(divisor - 1), if_positive].into_iter().flatten().collect()
            }
            Side::Upper => vec![within(0)?],
        })
    }

    /// A condition, and what `x` is if that is true and if it is false.
    pub(super) fn cases(&mut self, x: Integer) -> Option<(Formula, [Formula; 2])> {
        use Operation::*;
        let (symbol, [a, b, c]) = self.operation(x)?;
        let (formulas, width) = (&mut self.decider.formulas, x.width.into());
        let Symbol::Compute(operation, _) = symbol else {
            return (symbol == Symbol::Select).then_some((a, [b, c]));
        };
        let zero = formulas.number(Number::new(0, width));
        let (less, sides, arms) = match operation {
            Minimum(it) => (it, [a, b], [a, b]),
            Maximum(it) => (it, [a, b], [b, a]),
            SubtractOrZero => (Unsigned, [a, b], [zero, formulas.compute(Subtract, width, a, b)]),
            Absolute => (Signed, [a, zero], [formulas.compute(Subtract, width, zero, a), a]),
            _ => return None,
        };
        Some((formulas.compare(less.less(), sides[0], sides[1]), arms))
    }
}
