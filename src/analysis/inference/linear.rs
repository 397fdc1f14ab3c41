//! Linear equalities between up to three variables of a point: `x = ±z + k y + c`.
//!
//! The [`Fingerprints`] of numbers have a part that is zero for constants, and so propose `k`. The
//! linear solver proves the rest constant, and finds `c`.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::analysis::{Class, Combination, Differences, Fingerprints, Prover, Strength};
use crate::budget::Budget;
use crate::linear::sign_extend;
use crate::program::{Program, Value};

/// Some factor fits almost any two fingerprints, but one up to this size seldom does so by chance.
const MAX_FACTOR: u64 = 1 << 12;

/// A variable that is a number.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub(crate) value: Value,
    pub(crate) width: u32,
    /// A pointer can only be another pointer plus an integer.
    pub(crate) is_pointer: bool,
}

/// A constant plus multiples of some operands, by their indices.
pub(crate) struct LinearTerm {
    pub(crate) terms: SmallVec<[(usize, i64); 2]>,
    pub(crate) constant: i64,
}

pub(crate) struct Relations<'a> {
    fingerprints: &'a Fingerprints,
    differences: Differences<'a>,
    prover: Prover,
    budget: Budget,
    pub(crate) has_run_out: bool,
    known: FxHashMap<Combination, Option<i64>>,
}

impl<'a> Relations<'a> {
    pub(crate) fn new(program: &Program, fingerprints: &'a Fingerprints, budget: Budget) -> Self {
        Self {
            fingerprints,
            differences: Differences::new(fingerprints),
            prover: Prover::new(program, Strength::Bits, Class::Extended),
            budget,
            has_run_out: false,
            known: FxHashMap::default(),
        }
    }

    /// What `x` is in terms of `others`, with as few of them as can be.
    pub(crate) fn explain(
        &mut self,
        program: &mut Program,
        x: Operand,
        others: &[Operand],
    ) -> Option<LinearTerm> {
        let varying = |it: &Operand| self.fingerprints.varying_part(it.value);
        let alike = |is_pointer| {
            let is_alike = move |&index: &usize| {
                (others[index].width, others[index].is_pointer) == (x.width, is_pointer)
            };
            (0..others.len()).filter(is_alike).filter_map(|it| Some((it, varying(&others[it])?)))
        };
        let signs: &[i64] = if x.is_pointer { &[1] } else { &[1, -1] };
        let bases =
            alike(x.is_pointer).flat_map(|z| signs.iter().map(move |&sign| Some((z, sign))));
        let factors: Vec<_> =
            alike(false).filter_map(|(y, it)| Some((y, Divisor::new(it, x.width)?))).collect();

        let (whole, mut candidates) = (varying(&x)?, Vec::<SmallVec<[(usize, i64); 2]>>::new());
        for base in (!x.is_pointer).then_some(None).into_iter().chain(bases) {
            let rest = base
                .map_or(whole, |((_, z), sign)| whole.wrapping_sub(z.wrapping_mul(sign as u64)));
            let base = base.map(|((z, _), sign)| (z, sign));
            if sign_extend(rest, x.width) == 0 {
                candidates.push(base.into_iter().collect());
                continue;
            }
            let multiples = factors.iter().filter_map(|(y, it)| Some((*y, it.quotient(rest)?)));
            let multiples = multiples.filter(|&(y, _)| base.is_none_or(|(z, _)| z != y));
            candidates.extend(multiples.map(|it| base.into_iter().chain([it]).collect()));
        }
        // A sum reads best if it starts with a variable that is added.
        candidates.sort_by_key(|terms| (terms.len(), terms.first().is_some_and(|it| it.1 < 0)));
        candidates.into_iter().find_map(|terms| {
            let mut difference = Combination { terms: smallvec![(x.value, 1)], width: x.width };
            difference.terms.extend(terms.iter().map(|&(it, k)| (others[it].value, -k as u64)));
            Some(LinearTerm { constant: self.prove(program, difference)?, terms })
        })
    }

    fn prove(&mut self, program: &mut Program, difference: Combination) -> Option<i64> {
        *self.known.entry(difference).or_insert_with_key(|difference| {
            self.budget.renew();
            let found = self.differences.find(
                program,
                &mut self.prover,
                difference.clone(),
                &mut self.budget,
            );
            self.has_run_out |= found.is_err();
            found.ok()?
        })
    }
}

/// A number to divide by, modulo a power of two.
struct Divisor {
    shift: u32,
    /// That of its odd part.
    inverse: u64,
    width: u32,
}

impl Divisor {
    fn new(number: u64, width: u32) -> Option<Self> {
        let shift = Some(number.trailing_zeros()).filter(|&it| it < width)?;
        // An odd number is its own inverse in three bits, and each of Newton's steps doubles those.
        let odd = number >> shift;
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        Some(Self { shift, inverse: (0..5).fold(odd, step), width })
    }

    /// The small factor that makes `product` of it, if there is one.
    fn quotient(&self, product: u64) -> Option<i64> {
        let bits = (product >> self.shift).wrapping_mul(self.inverse);
        let factor = sign_extend(bits, self.width - self.shift);
        (product.trailing_zeros() >= self.shift && factor.unsigned_abs() <= MAX_FACTOR)
            .then_some(factor)
    }
}
