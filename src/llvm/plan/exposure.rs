//! Integers that may carry an address.
//!
//! `ptrtoint` captures its operand, and that is all which tells alias analysis that a later
//! `inttoptr` may point to the same object. If a value that is computed from it gives way to one
//! that has the same bits but stems from another pointer, the capture is erased as dead code.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::llvm::lower::Model;
use crate::program::{Def, Op, Operation, Value};

/// Whether the bits of `value` may come from a `ptrtoint`, here or in another function.
pub(super) fn may_carry_address(model: &Model, value: Value, mut budget: Budget) -> bool {
    let program = &model.program;
    let (mut pending, mut seen) = (vec![value], FxHashSet::default());
    while let Some(value) = pending.pop() {
        if budget.spend(1).is_err() {
            return true;
        }
        match program.values[value].def {
            _ if !seen.insert(value) => {}
            Def::Apply(operator, _) => match program.operators[operator].op {
                Op::Compute(Operation::Expose) => return true,
                Op::Compare(_) => {}
                _ => pending.extend(program.operands(value)),
            },
            Def::Copy(_) | Def::Phi(_) => pending.extend(program.operands(value)),
            Def::Result(call, index) => pending.push(program.output(call, index)),
            Def::Input(_) => {
                let callers = &program.procs[program.proc_of(value).expect("a place")].callers;
                if budget.spend(callers.len()).is_err() {
                    return true;
                }
                pending.extend(callers.iter().map(|&call| program.argument(call, value)));
            }
            Def::Unknown => {}
        }
    }
    false
}
