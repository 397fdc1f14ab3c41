//! Linear inequalities over the integers proper, in which nothing wraps.

use smallvec::SmallVec;

use crate::analysis::conditions::formulas::{Formula, Formulas};
use crate::program::Signedness;

/// These limits keep every sum within an `i128`. Real checks need three or four terms.
const MAX_TERMS: usize = 6;
const MAX_FACTOR: u128 = 1 << 56;
const MAX_CONSTANT: u128 = 1 << 124;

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

    /// The least or the greatest integer of its type.
    pub(super) fn limit(self, side: Side) -> i128 {
        let least = if self.signedness == Signedness::Signed { -1 << (self.width - 1) } else { 0 };
        match side {
            Side::Lower => least,
            Side::Upper => least + (1 << self.width) - 1,
        }
    }
}

/// The side from which an integer is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Linear {
    terms: SmallVec<[(Integer, i64); 3]>,
    pub(super) constant: i128,
}

/// The claim that a sum is not negative.
pub(super) type Bound = Linear;

impl Linear {
    pub(super) fn constant(constant: i128) -> Self {
        Self { constant, ..Self::default() }
    }

    /// Here and below, `None` means that the result would pass the limits.
    pub(super) fn new(
        formulas: &Formulas,
        terms: &[(Integer, i128)],
        constant: i128,
    ) -> Option<Self> {
        let mut sum = Self::constant(constant);
        for &(integer, factor) in terms {
            match formulas.as_number(integer.formula) {
                Some(number) => sum.add_constant(number.read(integer.signedness), factor)?,
                None => sum.add_term(integer, factor)?,
            }
        }
        Some(sum)
    }

    fn add_constant(&mut self, constant: i128, factor: i128) -> Option<()> {
        self.constant = self.constant.checked_add(constant.checked_mul(factor)?)?;
        (self.constant.unsigned_abs() <= MAX_CONSTANT).then_some(())
    }

    fn add_term(&mut self, integer: Integer, factor: i128) -> Option<()> {
        let index = self.terms.partition_point(|it| it.0 < integer);
        if self.terms.get(index).is_none_or(|it| it.0 != integer) {
            self.terms.insert(index, (integer, 0));
        }
        match factor.checked_add(self.terms[index].1.into())? {
            0 => _ = self.terms.remove(index),
            total if total.unsigned_abs() <= MAX_FACTOR => self.terms[index].1 = total as i64,
            _ => return None,
        }
        (self.terms.len() <= MAX_TERMS).then_some(())
    }

    pub(super) fn plus(mut self, other: &Self, factor: i128) -> Option<Self> {
        self.add_constant(other.constant, factor)?;
        other.terms().try_for_each(|(it, own)| self.add_term(it, own.checked_mul(factor)?))?;
        Some(self)
    }

    pub(super) fn plus_constant(mut self, constant: i128) -> Self {
        self.constant += constant;
        self
    }

    /// `self >= other` from the lower side, and `self <= other` from the upper.
    pub(super) fn bounded_by(&self, side: Side, other: &Self) -> Option<Bound> {
        Self::default().plus(self, side.sign())?.plus(other, -side.sign())
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (Integer, i128)> {
        self.terms.iter().map(|&(integer, factor)| (integer, factor.into()))
    }

    pub(super) fn integers(&self) -> impl Iterator<Item = Integer> {
        self.terms.iter().map(|it| it.0)
    }

    pub(super) fn without_constant(&self) -> &[(Integer, i64)] {
        &self.terms
    }

    fn factor(&self, integer: Integer) -> i128 {
        self.terms().find(|it| it.0 == integer).map_or(0, |it| it.1)
    }

    /// The side from which it bounds `integer`, if it has that term.
    pub(super) fn side_of(&self, integer: Integer) -> Option<Side> {
        Side::BOTH.into_iter().find(|side| side.sign() == self.factor(integer).signum())
    }

    /// The least or the greatest sum that the types of its terms allow.
    fn limit(&self, side: Side) -> i128 {
        let part = |(it, factor): (Integer, i128)| {
            factor * it.limit(if factor > 0 { side } else { side.other() })
        };
        self.constant + self.terms().map(part).sum::<i128>()
    }

    /// The truth of a bound, if the types of its terms decide it.
    pub(super) fn truth(&self) -> Option<bool> {
        (self.limit(Side::Lower) >= 0)
            .then_some(true)
            .or((self.limit(Side::Upper) < 0).then_some(false))
    }

    /// A bound without `integer` that implies this one, given `premise`. Both must bound it from
    /// one side. A sum `s` of integers is not negative if `k * s + k - 1` is not.
    pub(super) fn reduced_by(&self, premise: &Bound, integer: Integer) -> Option<Bound> {
        let [own, other] = [self, premise].map(|it| it.factor(integer).abs());
        Self::constant(other - 1).plus(self, other)?.plus(premise, -own).map(Self::in_lowest_terms)
    }

    /// A bound without `integer` that follows from two that bound it from opposite sides.
    pub(super) fn chained_with(&self, other: &Bound, integer: Integer) -> Option<Bound> {
        let [own, others] = [self, other].map(|it| it.factor(integer).abs());
        Self::default().plus(self, others)?.plus(other, own).map(Self::in_lowest_terms)
    }

    /// An equivalent bound whose factors have no common divisor.
    pub(super) fn in_lowest_terms(mut self) -> Bound {
        let divisor = self.terms.iter().fold(0, |mut a, &(_, mut b)| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.abs()
        });
        if divisor > 1 {
            self.terms.iter_mut().for_each(|it| it.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor.into());
        }
        self
    }
}
