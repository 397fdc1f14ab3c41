//! What a run computes with: hashes, and affine forms over a procedure's inputs.

use smallvec::{SmallVec, smallvec};

use super::hash::Hash;

pub(super) trait Affine: Sized {
    fn constant(hash: Hash) -> Self;

    /// A value that is different in each activation of the procedure.
    fn fresh(hash: Hash) -> Self;

    fn add_scaled(&mut self, factor: Hash, other: &Self);

    /// `weight * a + (1 - weight) * b`, which keeps every affine relation that holds on both sides.
    fn blend(weight: Hash, a: &Self, b: &Self) -> Self {
        let mut sum = Self::constant(Hash::ZERO);
        sum.add_scaled(weight, a);
        sum.add_scaled(weight.complement(), b);
        sum
    }
}

impl Affine for Hash {
    fn constant(hash: Hash) -> Self {
        hash
    }

    fn fresh(hash: Hash) -> Self {
        hash
    }

    fn add_scaled(&mut self, factor: Hash, other: &Self) {
        *self = *self + factor * *other;
    }
}

/// `constant + fresh * activation + Σ coefficient * input`.
#[derive(Clone, Default)]
pub(super) struct Form {
    constant: Hash,
    fresh: Hash,
    inputs: SmallVec<[(u32, Hash); 1]>,
}

impl Form {
    /// To add two forms takes quadratic time. Hardly any output depends on so many inputs, and one
    /// that does only loses its candidates.
    const MAX_INPUTS: usize = 256;

    pub(super) fn input(index: u32) -> Self {
        Self { inputs: smallvec![(index, Hash::factor(1, 1))], ..Self::default() }
    }

    /// This form, or a fresh value if it has grown too long.
    pub(super) fn bounded(self, hash: Hash) -> Self {
        if self.inputs.len() > Self::MAX_INPUTS { Self::fresh(hash) } else { self }
    }

    pub(super) fn instantiate<H: Affine>(
        &self,
        activation: Hash,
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
    fn constant(hash: Hash) -> Self {
        Self { constant: hash, ..Self::default() }
    }

    fn fresh(hash: Hash) -> Self {
        Self { fresh: hash, ..Self::default() }
    }

    fn add_scaled(&mut self, factor: Hash, other: &Self) {
        self.constant.add_scaled(factor, &other.constant);
        self.fresh.add_scaled(factor, &other.fresh);
        for (index, coefficient) in &other.inputs {
            match self.inputs.iter_mut().find(|(known, _)| known == index) {
                Some((_, sum)) => sum.add_scaled(factor, coefficient),
                None => self.inputs.push((*index, factor * *coefficient)),
            }
        }
    }
}
