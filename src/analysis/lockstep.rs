//! Computations that run side by side in one procedure, but are not equal as they stand.
//!
//! Two applications of one operator to equal operands may still differ: in their annotations, or
//! because the operator makes a choice. No proof can get past that, but an edit can. If the later
//! application is replaced by the earlier one, which keeps only the annotations that both have, then
//! the program has lost some behaviours and gained none. The search assumes that edit for every
//! pair that it meets, and succeeds if the assumptions justify one another.

use std::collections::VecDeque;
use std::iter::successors;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Fingerprints;
use crate::budget::{Budget, Exhausted};
use crate::program::{Def, Program, Value};

type Pair = (Value, Value);

/// Searches for twins, and remembers the pairs that are none.
#[derive(Default)]
pub(crate) struct Lockstep {
    unrelated: FxHashSet<Pair>,
    /// The pairs of the last search, each with the index of the one that needs it. Like the next
    /// two, they are kept for the sake of their allocation.
    pairs: Vec<(Pair, Option<usize>)>,
    seen: FxHashSet<Pair>,
    pending: VecDeque<(Pair, Option<usize>)>,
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
        let Self { unrelated, pairs, seen, pending } = self;
        // Clearing the set would take as long as the largest search so far.
        pairs.drain(..).for_each(|(pair, _)| _ = seen.remove(&pair));
        pending.clear();
        pending.push_back(((a, b), None));
        while let Some(((a, b), needed_by)) = pending.pop_front() {
            budget.spend(1)?;
            let (a, b) = program.in_order(program.original(a), program.original(b));
            if a == b || !seen.insert((a, b)) {
                continue;
            }
            let index = pairs.len();
            pairs.push(((a, b), needed_by));
            let is_possible = fingerprints.agree(a, b) && !unrelated.contains(&(a, b));
            let Some(operands) =
                is_possible.then(|| operand_pairs(program, fingerprints, a, b)).flatten()
            else {
                let chain = successors(Some(index), |&index| pairs[index].1);
                unrelated.extend(chain.map(|index| pairs[index].0));
                return Ok(None);
            };
            budget.spend(operands.len())?;
            pending.extend(operands.into_iter().map(|pair| (pair, Some(index))));
        }
        Ok(Some(pairs.iter().map(|&(pair, _)| pair).collect()))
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
