//! Computations that run side by side in one procedure, but are not equal as they stand.
//!
//! Two applications of one operator to equal operands may still differ: in their caveats, or
//! because the operator makes a choice. No proof can get past that, but an edit can. If the later
//! application is replaced by the earlier one, which keeps only the caveats that both have, then
//! the program has lost some behaviours and gained none. The search assumes that edit for every
//! pair that it meets, and succeeds if the assumptions justify one another.

use rustc_hash::FxHashSet;

use super::Fingerprints;
use crate::program::{Def, Program, Value};
use crate::support::{Budget, Exhausted};

/// The pairs, earlier value first, that become equal together with `a` and `b` when every pair of
/// applications among them is merged. Returns `None` if they do not run side by side.
pub(crate) fn find(
    program: &Program,
    hints: &Fingerprints,
    (a, b): (Value, Value),
    budget: &mut Budget,
) -> Result<Option<Vec<(Value, Value)>>, Exhausted> {
    let (mut pairs, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(a, b)]);
    while let Some((a, b)) = pending.pop() {
        budget.spend(1)?;
        let (a, b) = program.in_order(program.original(a), program.original(b));
        if a == b || !seen.insert((a, b)) {
            continue;
        }
        let (left, right) = (program.operands(a), program.operands(b));
        match (program.values[a].def, program.values[b].def) {
            _ if !hints.agree(a, b) => return Ok(None),
            (Def::Apply(f, _), Def::Apply(g, _)) if f == g => {
                pending.extend(hints.pair_up(program, f, left, right));
            }
            (Def::Phi(_), Def::Phi(_)) if program.point(a) == program.point(b) => {
                pending.extend(left.iter().copied().zip(right.iter().copied()));
            }
            (Def::Copy(x), Def::Copy(y))
                if program.values[a].caveat == program.values[b].caveat =>
            {
                pending.push((x, y));
            }
            _ => return Ok(None),
        }
        pairs.push((a, b));
    }
    Ok(Some(pairs))
}
