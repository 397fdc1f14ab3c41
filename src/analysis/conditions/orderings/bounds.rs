//! Linear inequalities over the integers proper, in which nothing wraps.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::analysis::conditions::formulas::{Formula, Formulas, Node, Symbol};
use crate::program::{Operation, Signedness};

/// These limits keep every sum within an `i128`. Real checks need three or four terms.
const MAX_TERMS: usize = 6;
const MAX_FACTOR: u64 = 1 << 56;
const MAX_CONSTANT: u128 = 1 << 124;
/// A constant beyond this comes from the end of a type, as a rule. It leaves room for 16-bit indices
/// of large elements.
pub(super) const HUGE: i128 = 1 << 24;

/// The integer that the bits of a formula stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Integer {
    pub(super) formula: Formula,
    pub(super) signedness: Signedness,
    pub(super) width: u8,
}

impl Integer {
    pub(super) fn new(formula: Formula, signedness: Signedness, width: u32) -> Self {
        Self { formula, signedness, width: width as u8 }
    }

    /// Another formula of the same type, read in the same way.
    pub(super) fn like(self, formula: Formula) -> Self {
        Self { formula, ..self }
    }

    pub(super) fn read(self, signedness: Signedness) -> Self {
        Self { signedness, ..self }
    }

    /// The same integer, without the conversions that keep it whatever it is.
    pub(super) fn unextended(self, formulas: &Formulas) -> Self {
        use Operation::*;
        let Node::Apply(Symbol::Compute(operation @ (Resize | Expose | SignExtend), _), [a, ..]) =
            formulas.node(self.formula)
        else {
            return self;
        };
        let Some(width) = formulas.width(a).filter(|_| !self.formula.is_negated()) else {
            return self;
        };
        let signedness = match (width.cmp(&self.width.into()), operation) {
            (Ordering::Equal, _) => self.signedness,
            (Ordering::Less, SignExtend)
                if guard!("sign-extension", self.signedness == Signedness::Signed) =>
            {
                Signedness::Signed
            }
            (Ordering::Less, Resize | Expose) => {
                guard!("zero-extension", Signedness::Unsigned, self.signedness)
            }
            _ => return self,
        };
        Self::new(a, signedness, width).unextended(formulas)
    }

    /// The least or the greatest integer of its type.
    pub(super) fn limit(self, side: Side) -> i128 {
        let all = u64::MAX >> (64 - self.width);
        match (self.signedness, side) {
            (Signedness::Unsigned, Side::Lower) => 0,
            (Signedness::Unsigned, Side::Upper) => all.into(),
            (Signedness::Signed, Side::Lower) => (!(all >> 1) as i64).into(),
            (Signedness::Signed, Side::Upper) => (all >> 1).into(),
        }
    }
}

/// The side from which an integer is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The sign of an integer's factor in a [`Bound`] from this side.
    pub(super) fn sign(self) -> i128 {
        if self == Self::Lower { 1 } else { -1 }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }
}

/// A constant plus multiples of some integers, none of them a number. Each has one term, in order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    /// Sums are made and dropped all the time, so they own no memory.
    terms: [(Integer, i64); MAX_TERMS],
    count: usize,
    pub(super) constant: i128,
}

/// The claim that a sum is not negative.
pub(super) type Bound = Linear;

impl PartialEq for Linear {
    fn eq(&self, other: &Self) -> bool {
        (self.without_constant(), self.constant) == (other.without_constant(), other.constant)
    }
}

impl Hash for Linear {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.without_constant(), self.constant).hash(state);
    }
}

impl Linear {
    /// As a bound, it is true.
    pub(super) const ZERO: Self = Self::constant(0);

    pub(super) const fn constant(constant: i128) -> Self {
        let unused =
            Integer { formula: Formula::FALSE, signedness: Signedness::Unsigned, width: 1 };
        Self { terms: [(unused, 0); MAX_TERMS], count: 0, constant }
    }

    /// Here and below, `None` means that the result would pass the limits.
    pub(super) fn new(
        formulas: &Formulas,
        terms: &[(Integer, i128)],
        constant: i128,
    ) -> Option<Self> {
        let mut sum = Self::constant(constant);
        for &(integer, factor) in terms {
            let (integer, factor) = (integer.unextended(formulas), i64::try_from(factor).ok()?);
            match formulas.as_number(integer.formula) {
                Some(number) => sum.add_constant(number.read(integer.signedness), factor)?,
                None => sum.add_term(integer, factor)?,
            }
        }
        Some(sum)
    }

    fn add_constant(&mut self, constant: i128, factor: i64) -> Option<()> {
        self.constant = self.constant.checked_add(constant.checked_mul(factor.into())?)?;
        (self.constant.unsigned_abs() <= MAX_CONSTANT).then_some(())
    }

    fn add_term(&mut self, integer: Integer, factor: i64) -> Option<()> {
        let index = self.without_constant().iter().take_while(|it| it.0 < integer).count();
        if index == self.count || self.terms[index].0 != integer {
            (self.count < MAX_TERMS).then_some(())?;
            (index..self.count).rev().for_each(|it| self.terms[it + 1] = self.terms[it]);
            (self.terms[index], self.count) = ((integer, 0), self.count + 1);
        }
        let total = factor.checked_add(self.terms[index].1)?;
        self.terms[index].1 = total;
        if total == 0 {
            self.count -= 1;
            (index..self.count).for_each(|it| self.terms[it] = self.terms[it + 1]);
        }
        (total.unsigned_abs() <= MAX_FACTOR).then_some(())
    }

    /// Zero would leave terms without a factor.
    fn times(mut self, factor: i64) -> Option<Self> {
        (factor > 0).then_some(())?;
        if factor != 1 {
            let constant = std::mem::take(&mut self.constant);
            self.add_constant(constant, factor)?;
            for (_, own) in &mut self.terms[..self.count] {
                *own = own.checked_mul(factor).filter(|it| it.unsigned_abs() <= MAX_FACTOR)?;
            }
        }
        Some(self)
    }

    pub(super) fn plus(mut self, other: &Self, factor: i128) -> Option<Self> {
        let factor = i64::try_from(factor).ok()?;
        self.add_constant(other.constant, factor)?;
        for &(integer, own) in other.without_constant() {
            self.add_term(integer, own.checked_mul(factor)?)?;
        }
        Some(self)
    }

    pub(super) fn plus_constant(self, constant: i128) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// `self >= other` from the lower side, and `self <= other` from the upper.
    pub(super) fn bounded_by(&self, side: Side, other: &Self) -> Option<Bound> {
        match side {
            Side::Lower => self.plus(other, -1),
            Side::Upper => other.plus(self, -1),
        }
    }

    pub(super) fn without_constant(&self) -> &[(Integer, i64)] {
        &self.terms[..self.count]
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (Integer, i128)> {
        self.without_constant().iter().map(|&(integer, factor)| (integer, factor.into()))
    }

    pub(super) fn integers(&self) -> impl Iterator<Item = Integer> {
        self.without_constant().iter().map(|it| it.0)
    }

    fn factor(&self, integer: Integer) -> i64 {
        self.without_constant().iter().find(|it| it.0 == integer).map_or(0, |it| it.1)
    }

    /// The side from which it bounds `integer`, if it has that term.
    pub(super) fn side_of(&self, integer: Integer) -> Option<Side> {
        match self.factor(integer) {
            0 => None,
            factor => Some(if factor > 0 { Side::Lower } else { Side::Upper }),
        }
    }

    /// The truth of a bound, if the types of its terms decide it.
    pub(super) fn truth(&self) -> Option<bool> {
        let (mut least, mut greatest) = (self.constant, self.constant);
        for (integer, factor) in self.terms() {
            let ends = Side::BOTH.map(|side| factor * integer.limit(side));
            least += ends[usize::from(factor < 0)];
            greatest += ends[usize::from(factor > 0)];
        }
        (least >= 0 || greatest < 0).then_some(least >= 0)
    }

    /// A bound without `integer` that implies this one, given `premise`. Both must bound it from
    /// one side. A sum `s` of integers is not negative if `k * s + k - 1` is not.
    pub(super) fn reduced_by(&self, premise: &Bound, integer: Integer) -> Option<Bound> {
        let [own, other] = [self, premise].map(|it| it.factor(integer).abs());
        let scaled = self.times(other)?.plus_constant(i128::from(other) - 1);
        scaled.plus(premise, (-own).into()).map(Self::in_lowest_terms)
    }

    /// A bound without `integer` that follows from two that bound it from opposite sides.
    pub(super) fn chained_with(&self, other: &Bound, integer: Integer) -> Option<Bound> {
        let [own, others] = [self, other].map(|it| it.factor(integer).abs());
        self.times(others)?.plus(other, own.into()).map(Self::in_lowest_terms)
    }

    /// An equivalent bound whose factors have no common divisor.
    pub(super) fn in_lowest_terms(mut self) -> Bound {
        let mut divisor = 0;
        for &(_, mut factor) in self.without_constant() {
            while factor != 0 && divisor != 1 {
                (divisor, factor) = (factor.abs(), divisor % factor);
            }
        }
        if divisor > 1 {
            self.terms.iter_mut().for_each(|it| it.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor.into());
        }
        self
    }
}
