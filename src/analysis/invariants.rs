//! Inputs that do not change over a call act as atoms.
//!
//! If a recursive procedure hands its input `k` down unchanged, then `x := f(x, k)` has only one
//! variable that matters, and the paper's solver can summarise it with a fresh atom for `k`. The
//! summary holds for a generic `k`, and so for any. It is used only where it does not need to be
//! translated: when all that it asks is that some inputs are equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::{Precondition, Scope, Solver};
use super::view::Strength;
use crate::budget::{Budget, Exhausted};
use crate::program::{Def, Proc, Program, Value};

pub(super) type InputPairs = Vec<(Value, Value)>;

/// Pairs of inputs of `callee` whose equality makes two of its outputs equal, if it is recursive
/// and such pairs can be found.
pub(super) fn sufficient_inputs(
    program: &Program,
    strength: Strength,
    callee: Proc,
    outputs: (Value, Value),
    budget: &mut Budget,
) -> Result<Option<InputPairs>, Exhausted> {
    let (mut fixed, reached) = fixed_inputs(program, strength, callee, budget)?;
    if !reached.contains(&callee) {
        return Ok(None);
    }
    // An input that only one side depends on may well be unchanged, but is that side's variable.
    let mut used_by = |output| fixed_in_slice(program, output, &fixed, &reached, budget);
    let (first, second) = (used_by(outputs.0)?, used_by(outputs.1)?);
    fixed.retain(|_, index| first.contains(index) && second.contains(index));
    if fixed.is_empty() {
        return Ok(None);
    }
    // A new solver reads the whole program, though much faster than a step for each value.
    budget.spend(program.values.len() / 16)?;
    let mut solver = Solver::with_atoms(program, strength, fixed);
    let Precondition::Conjunction(members) =
        solver.precondition(program, Scope::Summary, (outputs.0, Some(outputs.1)), budget)?
    else {
        return Ok(None);
    };
    let unsettled = members.iter().map(|(member, _)| member).filter(|it| it.left != it.right);
    let pairs = unsettled.map(|it| {
        it.left
            .root()
            .zip(it.right.root())
            .filter(|_| guard!("same-template", it.left.word == it.right.word))
    });
    Ok(pairs.collect())
}

/// The inputs, of `callee` and of all that it calls, that always hold one of its own inputs as the
/// outermost call passed it, each with the index of that one. Also all that it calls.
fn fixed_inputs(
    program: &Program,
    strength: Strength,
    callee: Proc,
    budget: &mut Budget,
) -> Result<(FxHashMap<Value, usize>, FxHashSet<Proc>), Exhausted> {
    // An optimistic propagation of constants: no entry yet, then an index, then `None`.
    let inputs = program.procs[callee].inputs.iter().enumerate();
    let mut held: FxHashMap<_, _> =
        inputs.map(|(index, input)| (input.value, Some(index))).collect();
    let (mut pending, mut reached) = (vec![callee], FxHashSet::default());
    while let Some(proc) = pending.pop() {
        for call in program.procs[proc].calls.iter().map(|&call| &program.calls[call]) {
            budget.spend(1 + call.arguments.len())?;
            let mut changed = reached.insert(call.callee);
            for (input, &argument) in program.procs[call.callee].inputs.iter().zip(&call.arguments)
            {
                let passed = held.get(&strength.resolve(program, argument)).copied().flatten();
                let before = held.get(&input.value).copied();
                let is_unchanged = before.is_none_or(|before| before == passed);
                let after = passed
                    .filter(|_| guard!("input-unchanged", is_unchanged, before != Some(None)));
                changed |= held.insert(input.value, after) != Some(after);
            }
            pending.extend(changed.then_some(call.callee));
        }
    }
    let fixed = held.into_iter().filter_map(|(input, index)| Some((input, index?)));
    Ok((fixed.collect(), reached))
}

/// The indices of the fixed inputs that `output` is computed from, by code in `reached`.
fn fixed_in_slice(
    program: &Program,
    output: Value,
    fixed: &FxHashMap<Value, usize>,
    reached: &FxHashSet<Proc>,
    budget: &mut Budget,
) -> Result<FxHashSet<usize>, Exhausted> {
    let (mut found, mut seen, mut pending) =
        (FxHashSet::default(), FxHashSet::default(), vec![output]);
    while let Some(value) = pending.pop() {
        budget.spend(1)?;
        match program.values[value].def {
            _ if !seen.insert(value) => {}
            Def::Input(_) if fixed.contains_key(&value) => _ = found.insert(fixed[&value]),
            Def::Input(_) => {
                let callers =
                    &program.procs[program.proc_of(value).expect("it has a place")].callers;
                let inner = callers.iter().filter(|&&call| reached.contains(&program.caller(call)));
                pending.extend(inner.map(|&call| program.argument(call, value)));
            }
            Def::Result(call, index) => pending.push(program.output(call, index)),
            _ => pending.extend(program.operands(value)),
        }
    }
    Ok(found)
}
