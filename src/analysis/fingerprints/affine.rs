//! Arithmetic modulo the prime 2^61 - 1, on numbers and on affine forms over a procedure's inputs.

use smallvec::{SmallVec, smallvec};

const PRIME: u64 = (1 << 61) - 1;

/// A fixed pseudo-random residue for each pair of arguments.
pub(super) fn noise(stream: u64, index: u64) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        (product >> 64) as u64 ^ product as u64
    };
    let mixed = fold(stream ^ 0x243f_6a88_85a3_08d3, index ^ 0x1319_8a2e_0370_7344);
    reduce(fold(mixed, 0x9e37_79b9_7f4a_7c15) >> 3)
}

fn reduce(below_twice_prime: u64) -> u64 {
    below_twice_prime.checked_sub(PRIME).unwrap_or(below_twice_prime)
}

fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    reduce((product >> 61) as u64 + (product as u64 & PRIME))
}

/// What a run computes with.
pub(super) trait Affine: Sized {
    fn constant(residue: u64) -> Self;

    /// A value that is different in each activation of the procedure.
    fn fresh(residue: u64) -> Self;

    fn add_scaled(&mut self, factor: u64, other: &Self);

    /// `weight * a + (1 - weight) * b`, which keeps every affine relation that holds on both sides.
    fn blend(weight: u64, a: &Self, b: &Self) -> Self {
        let mut sum = Self::constant(0);
        sum.add_scaled(weight, a);
        sum.add_scaled(reduce(PRIME + 1 - weight), b);
        sum
    }
}

impl Affine for u64 {
    fn constant(residue: u64) -> Self {
        residue
    }

    fn fresh(residue: u64) -> Self {
        residue
    }

    fn add_scaled(&mut self, factor: u64, other: &Self) {
        *self = reduce(*self + multiply(factor, *other));
    }
}

/// `constant + fresh * activation + Σ coefficient * input`.
#[derive(Clone, Default)]
pub(super) struct Form {
    constant: u64,
    fresh: u64,
    inputs: SmallVec<[(u32, u64); 1]>,
}

impl Form {
    /// Forms over more inputs than this are not worth their quadratic cost.
    const MAX_INPUTS: usize = 256;

    pub(super) fn input(index: u32) -> Self {
        Self { inputs: smallvec![(index, 1)], ..Self::default() }
    }

    /// This form, or a fresh value if it has grown too long.
    pub(super) fn bounded(self, residue: u64) -> Self {
        if self.inputs.len() > Self::MAX_INPUTS { Self::fresh(residue) } else { self }
    }

    pub(super) fn instantiate<H: Affine>(
        &self,
        activation: u64,
        mut input: impl FnMut(usize) -> H,
    ) -> H {
        let mut sum = H::constant(self.constant);
        sum.add_scaled(self.fresh, &H::fresh(activation));
        for &(index, coefficient) in &self.inputs {
            sum.add_scaled(coefficient, &input(index as usize));
        }
        sum
    }
}

impl Affine for Form {
    fn constant(residue: u64) -> Self {
        Self { constant: residue, ..Self::default() }
    }

    fn fresh(residue: u64) -> Self {
        Self { fresh: residue, ..Self::default() }
    }

    fn add_scaled(&mut self, factor: u64, other: &Self) {
        self.constant.add_scaled(factor, &other.constant);
        self.fresh.add_scaled(factor, &other.fresh);
        for (index, coefficient) in &other.inputs {
            match self.inputs.iter_mut().find(|(known, _)| known == index) {
                Some((_, sum)) => sum.add_scaled(factor, coefficient),
                None => self.inputs.push((*index, multiply(factor, *coefficient))),
            }
        }
    }
}
