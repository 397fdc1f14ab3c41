//! Candidates for equalities, from one run over hashed terms (section 8).
//!
//! Every valid equality holds in any one run, so values whose hashes differ are unequal, and those
//! that agree are worth a proof. A hash never proves anything.
//!
//! Operators hash affinely modulo a prime. That has two uses. Where paths join, the run goes on
//! with a random affine combination of them, which keeps each equality that holds on all and breaks
//! almost any other; so one sweep tries every edge, and reaches every point. And a callee's effect
//! is a small affine form, so a call that stands for 2^200 steps costs no more than any other.
//!
//! A second part of each [hash](hash) follows linear operators as they really compute, and so
//! proposes the values whose difference is constant.

mod affine;
mod hash;
mod run;
mod schedule;

use cranelift_entity::EntityRef;
use cranelift_entity::packed_option::ReservedValue;
use smallvec::SmallVec;

use self::hash::Hash;
use super::Difference;
use crate::linear::sign_extend;
use crate::program::{Operator, Program, Value};

/// One hash for each value that existed when they were taken.
#[derive(Default)]
pub(crate) struct Fingerprints(Vec<Hash>);

impl Fingerprints {
    pub(crate) fn new(program: &Program) -> Self {
        Self(run::hashes(program))
    }

    pub(crate) fn get(&self, value: Value) -> Option<u64> {
        self.0.get(value.index()).map(|hash| hash.term)
    }

    /// The constant that `difference` was in all runs, if it was one.
    pub(crate) fn difference(&self, Difference { left, right, width }: Difference) -> Option<i64> {
        let number = |value: Value| self.0.get(value.index()).map(|hash| hash.number);
        let (left, right) = (number(left)?, right.map_or(Some([0, 0]), number)?);
        let part = |part: usize| sign_extend(left[part].wrapping_sub(right[part]), width);
        (part(1) == 0).then(|| part(0))
    }

    /// The part of a number's hash that is zero for a constant. It is linear in that number.
    pub(super) fn varying_part(&self, value: Value) -> Option<u64> {
        self.0.get(value.index()).map(|hash| hash.number[1])
    }

    /// Whether no run told the two apart.
    pub(crate) fn agree(&self, a: Value, b: Value) -> bool {
        a == b || self.get(a).is_some_and(|hash| self.get(b) == Some(hash))
    }

    /// Pairs the operands of two applications of `operator`, crosswise if it is commutative and
    /// that looks more promising.
    pub(super) fn pair_up(
        &self,
        program: &Program,
        operator: Operator,
        left: &[Value],
        right: &[Value],
    ) -> SmallVec<[(Value, Value); 4]> {
        let mut pairs: SmallVec<[_; 4]> = left.iter().copied().zip(right.iter().copied()).collect();
        if !operator.is_reserved_value() && program.operators[operator].commutative {
            let score = |i: usize, j: usize| u8::from(self.agree(left[i], right[j]));
            if score(0, 1) + score(1, 0) > score(0, 0) + score(1, 1) {
                (pairs[0].1, pairs[1].1) = (right[1], right[0]);
            }
        }
        pairs
    }
}
