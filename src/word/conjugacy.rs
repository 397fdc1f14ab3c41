//! Equalities `A u A⁻¹ = B u' B⁻¹` in the free group, for unknown words `A` and `B` (section 5).

use std::mem;

use num_traits::Zero;

use super::group::Element;
use super::{Word, Words};

/// The solved equality `A a = B b`, in which `a` or `b` is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Solved {
    pub(super) a: Word,
    pub(super) b: Word,
}

/// What an equality of balance zero says about `A` and `B`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Trivial,
    Solved(Solved),
    Contradiction,
}

/// `A left A⁻¹ = B right B⁻¹`, where the two elements are non-negative and of equal balance.
pub(super) struct Conjugacy {
    pub(super) left: Element,
    pub(super) right: Element,
}

impl Conjugacy {
    /// Solves an equality of balance zero (Lemmas `l:base` and `l:baseptime`).
    ///
    /// Unless it is empty, each element starts with a letter and ends with an inverse, so nothing
    /// cancels against `A` or `B`. The longer one must then be the shorter one between `r` and
    /// `r⁻¹`. The lengths tell which prefix `r` is, with no need to split both into `x y z⁻¹`.
    pub(super) fn solve(&self, words: &mut Words) -> Outcome {
        debug_assert!(self.left.balance().is_zero() && self.right.balance().is_zero());
        let (left, right) = (self.left.word(), self.right.word());
        match (left.is_empty(), right.is_empty()) {
            (true, true) => return Outcome::Trivial,
            (false, false) => {}
            _ => return Outcome::Contradiction,
        }
        let (mut long, mut short) = (&self.left, &self.right);
        let swapped = words.compare_lengths(left, right).is_lt();
        if swapped {
            mem::swap(&mut long, &mut short);
        }
        let excess = words.length(long.word()) - words.length(short.word());
        let r = words.prefix(long.word(), &(excess >> 1));
        if !words.grammar.is_positive(r) {
            return Outcome::Contradiction;
        }
        let r_inverse = Element::positive(words, r).inverse().word();
        if words.concat_all([r, short.word(), r_inverse]) != long.word() {
            return Outcome::Contradiction;
        }
        let (a, b) = if swapped { (Word::EMPTY, r) } else { (r, Word::EMPTY) };
        Outcome::Solved(Solved { a, b })
    }

    /// Euclid's algorithm on the balances (Theorem `t:base` and Lemma `l:basetwoptime`).
    ///
    /// The two equalities together are equivalent to the two returned. The second of those has
    /// balance zero, and the first the greatest common divisor.
    pub(super) fn reduce(mut self, words: &mut Words, mut other: Self) -> (Self, Self) {
        while !other.left.balance().is_zero() {
            let quotient = self.left.balance().magnitude() / other.left.balance().magnitude();
            // The remainders are non-negative by Lemma `l:nonnegative`.
            let mut remainder = |u: &Element, v: &Element| {
                let divisor = v.power(words, &quotient).inverse();
                u.times(words, &divisor)
            };
            let next = Self {
                left: remainder(&self.left, &other.left),
                right: remainder(&self.right, &other.right),
            };
            self = mem::replace(&mut other, next);
        }
        (self, other)
    }
}
