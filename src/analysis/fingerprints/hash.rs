//! The ring of hashes, which has one part for each kind of equality.
//!
//! The part for terms is a residue modulo the prime 2^61 - 1. The part for numbers must wrap as they
//! do, but modulo 2^64 one of the weights `w` and `1 - w` is even, and a long chain of joins would
//! lose all its bits. So it is `a + b ω` modulo 2^64 with `ω² + ω + 1 = 0`, where both weights have
//! an inverse if `b` is odd. The constants are those with `b = 0`, so one run also proposes them.

use std::ops::{Add, Mul};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Hash {
    pub(super) term: u64,
    /// `a` and `b`.
    pub(super) number: [u64; 2],
}

impl Hash {
    pub(super) const ZERO: Self = Self { term: 0, number: [0, 0] };

    /// A fixed pseudo-random hash for each pair of arguments.
    pub(super) fn noise(stream: u64, index: u64) -> Self {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            (product >> 64) as u64 ^ product as u64
        };
        let mixed = fold(stream ^ 0x243f_6a88_85a3_08d3, index ^ 0x1319_8a2e_0370_7344);
        let bits = fold(mixed, 0x9e37_79b9_7f4a_7c15);
        Self { term: reduce(bits >> 3), number: [bits, bits.rotate_left(32) | 1] }
    }

    /// The factor that multiplies each part by its own number.
    pub(super) fn factor(term: u64, number: u64) -> Self {
        Self { term, number: [number, 0] }
    }

    /// One minus this.
    pub(super) fn complement(self) -> Self {
        let [a, b] = self.number;
        Self {
            term: reduce(PRIME + 1 - self.term),
            number: [1u64.wrapping_sub(a), b.wrapping_neg()],
        }
    }
}

impl Add for Hash {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let number = [0, 1].map(|part| self.number[part].wrapping_add(other.number[part]));
        Self { term: reduce(self.term + other.term), number }
    }
}

impl Mul for Hash {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.term) * u128::from(other.term);
        let ([a, b], [c, d]) = (self.number, other.number);
        let number = [
            a.wrapping_mul(c).wrapping_sub(b.wrapping_mul(d)),
            a.wrapping_mul(d).wrapping_add(b.wrapping_mul(c.wrapping_sub(d))),
        ];
        Self { term: reduce((product >> 61) as u64 + (product as u64 & PRIME)), number }
    }
}

fn reduce(below_twice_prime: u64) -> u64 {
    below_twice_prime.checked_sub(PRIME).unwrap_or(below_twice_prime)
}
