//! Equalities between numbers, read as linear equations modulo a power of two.
//!
//! Unlike [`Program::expansion`](crate::program::Program::expansion), this reads no flag such as
//! `disjoint`, since the imagined run has no poison to excuse a wrong sum.

use smallvec::SmallVec;

use super::formulas::{Formula, Formulas, Node, Symbol};
use crate::linear::sign_extend;
use crate::program::{Number, Op, Operation, Relation};

/// The term whose factor is the constant of a sum.
const ONE: Formula = Formula::TRUE;

/// A sum of formulas, each truncated to `width` bits and multiplied by a factor other than zero.
#[derive(Clone)]
pub(super) struct Sum {
    width: u32,
    pub(super) terms: SmallVec<[(Formula, i64); 6]>,
}

impl Sum {
    fn factor(&self, term: Formula) -> i64 {
        self.terms.iter().find(|it| it.0 == term).map_or(0, |it| it.1)
    }

    fn add(&mut self, term: Formula, factor: i64) {
        let factor = sign_extend(self.factor(term).wrapping_add(factor) as u64, self.width);
        self.terms.retain(|it| it.0 != term);
        if factor != 0 {
            self.terms.push((term, factor));
        }
    }

    /// The ways to cancel one of its terms by subtracting a multiple of `zero`.
    pub(super) fn eliminations(&self, zero: &Self) -> impl Iterator<Item = Self> {
        let quotient = |&(term, factor): &(Formula, i64)| self.factor(term).checked_div(factor);
        let mut multiples: SmallVec<[_; 4]> = zero.terms.iter().filter_map(quotient).collect();
        multiples.retain(|&mut it| it != 0);
        multiples.dedup();
        multiples.into_iter().map(|multiple| {
            let mut rest = self.clone();
            for &(term, factor) in &zero.terms {
                rest.add(term, factor.wrapping_mul(multiple).wrapping_neg());
            }
            rest
        })
    }
}

impl Formulas<'_> {
    /// The factors of the operands of `formula` and of [`ONE`], if it is linear in its operands.
    fn factors(&self, formula: Formula) -> Option<[(Formula, i64); 4]> {
        use Operation::*;
        let Node::Apply(symbol, [a, b, c]) = self.node(formula) else { return None };
        let number = |it| self.as_number(it).map(|it| sign_extend(it.bits, it.width));
        let (x, y, z, offset) = match symbol {
            Symbol::Compute(Add, _) => (1, 1, 0, 0),
            Symbol::Compute(Subtract, _) => (1, -1, 0, 0),
            Symbol::Compute(Multiply, _) if number(a).is_some() => (0, number(a)?, 0, 0),
            Symbol::Compute(Multiply, _) => (number(b)?, 0, 0, 0),
            Symbol::Compute(ShiftLeft, width) => {
                (1 << number(b).filter(|it| (0..width.into()).contains(it))?, 0, 0, 0)
            }
            Symbol::Compute(Xor, _) if number(a) == Some(-1) => (1, -1, 0, 0),
            Symbol::Compute(Xor, _) if number(b) == Some(-1) => (-1, 1, 0, 0),
            Symbol::Compute(Resize | Expose | SignExtend, _) => (1, 0, 0, 0),
            Symbol::Uninterpreted(operator) => {
                let data = &self.program.operators[operator];
                let (Op::Address(offset, factors), Some(_)) = (&data.op, data.width) else {
                    return None;
                };
                let factor = |index| factors.get(index).map_or(0, |&it| it as i64);
                (factor(0), factor(1), factor(2), *offset as i64)
            }
            _ => return None,
        };
        (!formula.is_negated()).then_some([(a, x), (b, y), (c, z), (ONE, offset)])
    }

    pub(super) fn is_linear(&self, formula: Formula) -> bool {
        self.reads_sums && self.factors(formula).is_some()
    }

    /// Reads a sum of formulas that have at least `width` bits.
    pub(super) fn sum(&self, parts: &[(Formula, i64)], width: u32) -> Sum {
        let mut sum = Sum { width, terms: SmallVec::new() };
        let mut pending = SmallVec::<[_; 8]>::from_slice(parts);
        // A carry never reaches lower bits, so `trunc (a + b)` is a sum. `zext (a + b)` is not.
        let keeps_bits =
            |&(operand, factor): &(Formula, i64)| factor == 0 || self.width(operand) >= Some(width);
        while let Some((part, scale)) = pending.pop() {
            if let Some(number) = self.as_number(part) {
                sum.add(ONE, scale.wrapping_mul(number.bits as i64));
            } else if let Some(operands) = self.factors(part)
                && guard!("sum-of-narrow-operand", operands[..3].iter().all(keeps_bits))
            {
                let used = operands.into_iter().filter(|&(_, factor)| factor != 0);
                pending.extend(used.map(|(it, factor)| (it, scale.wrapping_mul(factor))));
            } else {
                sum.add(part, scale);
            }
        }
        sum
    }

    /// The variable and the constant of a formula like `i + 1`.
    pub(super) fn as_step(&self, formula: Formula) -> Option<(Formula, i64)> {
        let width = self.width(formula).filter(|_| self.is_linear(formula))?;
        let sum = self.sum(&[(formula, 1)], width);
        let ([(ONE, step), (variable, 1)] | [(variable, 1), (ONE, step)]) = sum.terms[..] else {
            return None;
        };
        (self.width(variable) == Some(width)).then_some((variable, step))
    }

    /// The formula for `sum == 0`. It is the same for all ways to write the sum, and for `-sum`.
    pub(super) fn equation(&mut self, Sum { width, mut terms }: Sum) -> Formula {
        terms.sort_unstable_by_key(|&(term, _)| term);
        let constant =
            if terms.first().is_some_and(|it| it.0 == ONE) { terms.remove(0).1 } else { 0 };
        // No multiple of 8 is 4, however it wraps.
        if terms.iter().all(|it| it.1.trailing_zeros() > constant.trailing_zeros()) {
            return Formula::of_truth(terms.is_empty() && constant == 0);
        }
        let sign = terms[0].1.signum();
        let number = |this: &mut Self, bits: i64| this.number(Number::new(bits as u64, width));
        let zero = number(self, 0);
        let mut sides = [zero, number(self, constant.wrapping_mul(-sign))];
        for (mut term, factor) in terms {
            if self.width(term) != Some(width) {
                term = self.compute(Operation::Resize, width, term, Formula::FALSE);
            }
            if factor.wrapping_abs() != 1 {
                let factor = number(self, factor.wrapping_abs());
                term = self.compute(Operation::Multiply, width, term, factor);
            }
            let side = &mut sides[usize::from(factor.signum() != sign)];
            *side =
                if *side == zero { term } else { self.compute(Operation::Add, width, *side, term) };
        }
        self.compare(Relation::Equal, sides[0], sides[1])
    }

    /// One side of an equality, or of its opposite, less the other, in the lowest `width` bits.
    pub(super) fn difference(&self, equality: Formula, width: u32) -> Option<Sum> {
        let (Relation::Equal, a, b) = self.as_comparison(equality)? else { return None };
        let has_bits = guard!("equation-width", self.width(a) >= Some(width));
        has_bits.then(|| self.sum(&[(a, 1), (b, -1)], width))
    }
}
