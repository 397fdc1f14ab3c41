//! Computations that run side by side in one procedure, but are not equal as they stand.
//!
//! Two applications of one operator to equal operands may still differ: in their annotations, or
//! because the operator makes a choice. No proof can get past that, but an edit can. If the later
//! application is replaced by the earlier one, which keeps only the annotations that both have, then
//! the program has lost some behaviours and gained none. The search assumes that edit for every
//! pair that it meets, and succeeds if the assumptions justify one another.

use std::iter::successors;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::Fingerprints;
use crate::assumed::Assumed;
use crate::budget::{Budget, Exhausted};
use crate::program::{Def, Program, Value};

type Pair = (Value, Value);

/// Searches for twins, and remembers the pairs that are none.
#[derive(Default)]
pub(crate) struct Lockstep {
    unrelated: FxHashSet<Pair>,
    /// The pairs of the last search. None is kept, since the edit may not be made.
    assumed: Assumed<Pair>,
    /// For each of those, the index of the pair that needs it.
    needed_by: Vec<Option<usize>>,
}

impl Lockstep {
    /// The pairs, earlier value first, that become equal together with `a` and `b` when every pair
    /// of applications among them is merged. Returns `None` if they do not run side by side.
    pub(crate) fn find(
        &mut self,
        program: &Program,
        fingerprints: &Fingerprints,
        (a, b): Pair,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Pair>>, Exhausted> {
        let Self { unrelated, assumed, needed_by } = self;
        assumed.settle(false);
        needed_by.clear();
        let (mut operands, mut user) = (smallvec![(a, b)], None);
        loop {
            budget.spend(1 + operands.len())?;
            for (a, b) in operands {
                let (a, b) = program.in_order(program.original(a), program.original(b));
                if a != b && assumed.assume((a, b)) {
                    needed_by.push(user);
                }
            }
            let index = user.map_or(0, |index| index + 1);
            let Some(&(a, b)) = assumed.open().get(index) else {
                return Ok(Some(assumed.open().to_vec()));
            };
            user = Some(index);
            let is_possible = fingerprints.agree(a, b) && !unrelated.contains(&(a, b));
            match is_possible.then(|| operand_pairs(program, fingerprints, a, b)).flatten() {
                Some(pairs) => operands = pairs,
                None => break,
            }
        }
        let chain = successors(user, |&index| needed_by[index]);
        unrelated.extend(chain.map(|index| assumed.open()[index]));
        Ok(None)
    }
}

/// What must be equal for two values to be twins, if they are defined alike.
fn operand_pairs(
    program: &Program,
    fingerprints: &Fingerprints,
    a: Value,
    b: Value,
) -> Option<SmallVec<[Pair; 4]>> {
    let (left, right) = (program.operands(a), program.operands(b));
    let are_alike = match (program.values[a].def, program.values[b].def) {
        (Def::Apply(f, _), Def::Apply(g, _)) => {
            return (f == g).then(|| fingerprints.pair_up(program, f, left, right));
        }
        (Def::Phi(_), Def::Phi(_)) => program.point(a) == program.point(b),
        (Def::Copy(_), Def::Copy(_)) => {
            program.values[a].annotation == program.values[b].annotation
        }
        _ => false,
    };
    are_alike.then(|| left.iter().copied().zip(right.iter().copied()).collect())
}
