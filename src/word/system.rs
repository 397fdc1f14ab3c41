//! Conjunctions of equalities `A s x = B t y` between words (Theorem `t:ir-tsubptime`).
//!
//! Dividing one such equality by another removes `x` and `y`: given the first, each further one is
//! equivalent to a [`Conjugacy`]. Any number of those amount to nothing, to one of them, or to a
//! solved equality, so a system grows stronger at most twice before it is contradictory.

use super::conjugacy::{Conjugacy, Outcome, Solved};
use super::group::Element;
use super::{Word, Words};

/// What one more equality does to a [`MonoidSystem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Every solution of the earlier equalities satisfies the new one.
    Implied,
    /// The new equality is now part of the system. This happens at most twice.
    ///
    /// A lone conjugacy is not solved, so it may have no solution, or only one, without the system
    /// knowing. So this promises neither that a solution is left nor that one is lost.
    Strengthened,
    /// The equalities have no common solution. The system is left as it was.
    Contradiction,
}

/// A conjunction of equalities `A s_i x = B t_i y` in the free monoid, where `A`, `B`, `x` and `y`
/// are unknown words.
#[derive(Clone, Debug)]
pub(crate) struct MonoidSystem {
    /// The first equality.
    s: Word,
    t: Word,
    /// What the others add to it.
    state: State,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Trivial,
    /// Of positive balance.
    Conjugacy(Quotient),
    Solved(Solved),
}

/// The element `p q⁻¹` of the free group, where `p` and `q` have no common suffix.
///
/// That spelling is unique, so fractions are compared without entering the group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Fraction {
    p: Word,
    q: Word,
}

impl Fraction {
    fn new(words: &mut Words, p: Word, q: Word) -> Self {
        let (p, q) = words.cancel_suffix(p, q);
        Self { p, q }
    }

    /// `r p q⁻¹ r⁻¹`.
    fn conjugate(self, words: &mut Words, r: Word) -> Self {
        let (p, q) = (words.concat(r, self.p), words.concat(r, self.q));
        Self::new(words, p, q)
    }

    fn element(self, words: &mut Words) -> Element {
        let denominator = Element::positive(words, self.q).inverse();
        Element::positive(words, self.p).times(words, &denominator)
    }
}

/// The quotient of two equalities: `A left A⁻¹ = B right B⁻¹`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Quotient {
    left: Fraction,
    right: Fraction,
}

impl Quotient {
    fn follows_from(self, words: &mut Words, solved: Solved) -> bool {
        // `A a = B b` with one of the two empty means `A = C b` and `B = C a` for some `C`.
        self.left.conjugate(words, solved.b) == self.right.conjugate(words, solved.a)
    }

    fn conjugacy(self, words: &mut Words) -> Conjugacy {
        Conjugacy { left: self.left.element(words), right: self.right.element(words) }
    }
}

impl MonoidSystem {
    /// The system of the one equality `A s x = B t y`.
    pub(crate) fn new(s: Word, t: Word) -> Self {
        Self { s, t, state: State::Trivial }
    }

    /// Conjoins `A s x = B t y`.
    pub(crate) fn add(&mut self, words: &mut Words, s: Word, t: Word) -> Verdict {
        if (s, t) == (self.s, self.t) {
            return Verdict::Implied;
        }
        let Some(new) = self.quotient(words, s, t) else {
            return Verdict::Contradiction;
        };
        let (old, outcome) = match self.state {
            State::Solved(solved) if new.follows_from(words, solved) => return Verdict::Implied,
            State::Solved(_) => return Verdict::Contradiction,
            State::Trivial if words.compare_lengths(s, self.s).is_ne() => {
                self.state = State::Conjugacy(new);
                return Verdict::Strengthened;
            }
            State::Trivial => (None, new.conjugacy(words).solve(words)),
            State::Conjugacy(old) if old == new => return Verdict::Implied,
            State::Conjugacy(old) => {
                let (first, second) = (old.conjugacy(words), new.conjugacy(words));
                let (_, balanced) = first.reduce(words, second);
                (Some(old), balanced.solve(words))
            }
        };
        match outcome {
            // Both conjugacies are powers of one, and roots are unique in a free group.
            Outcome::Trivial => Verdict::Implied,
            Outcome::Solved(solved)
                if self.admits(words, solved)
                    && old.is_none_or(|old| {
                        old.follows_from(words, solved) && new.follows_from(words, solved)
                    }) =>
            {
                self.state = State::Solved(solved);
                Verdict::Strengthened
            }
            Outcome::Solved(_) | Outcome::Contradiction => Verdict::Contradiction,
        }
    }

    /// Divides the longer of `A s x = B t y` and the first equality by the shorter, which makes
    /// the quotient non-negative. Returns `None` if the balances of its two sides differ.
    fn quotient(&self, words: &mut Words, s: Word, t: Word) -> Option<Quotient> {
        let length = |word| words.grammar.length(word);
        if length(s) + length(self.t) != length(t) + length(self.s) {
            return None;
        }
        let (long, short) = if length(s) >= length(self.s) {
            ((s, t), (self.s, self.t))
        } else {
            ((self.s, self.t), (s, t))
        };
        Some(Quotient {
            left: Fraction::new(words, long.0, short.0),
            right: Fraction::new(words, long.1, short.1),
        })
    }

    /// Whether some `x` and `y` satisfy the first equality when `solved` holds.
    fn admits(&self, words: &mut Words, solved: Solved) -> bool {
        let left = words.concat(solved.b, self.s);
        let right = words.concat(solved.a, self.t);
        let (left, right) = words.cancel_prefix(left, right);
        left.is_empty() || right.is_empty()
    }
}
