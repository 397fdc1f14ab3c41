//! Redundancy that any pass can see, but that other passes have put there or need.

use std::iter::successors;

use crate::llvm::ir::{Inst, Kind, Opcode, Val};

/// How many operands or phis are looked at, which keeps each verdict to constant time.
const HORIZON: usize = 16;

/// A phi carries a value out of a loop. An operation that is repeated next to its uses becomes part
/// of them. The counters of a loop are arranged by the unroller and by LSR.
pub(super) fn is_left_on_purpose(value: Val, leader: Option<Val>) -> bool {
    let is_needed_beside = |leader: Val| {
        let repeats = || {
            leader.opcode() == value.opcode()
                && leader.opcode() != Some(Opcode::LLVMLoad)
                && leader.as_inst().map(Inst::block) != value.as_inst().map(Inst::block)
                && leader.operands().eq(value.operands())
        };
        leader.kind() == Kind::Instruction && (repeats() || is_counter(value) && is_counter(leader))
    };
    is_phi(value) && only_one(value.operands().map(inside_loops)).is_some()
        || leader.is_some_and(is_needed_beside)
}

/// Whether `value` is a phi that goes up or down by a constant, or the step of one.
fn is_counter(value: Val) -> bool {
    let steps = |step: Val, phi: Val| {
        step.opcode() == Some(Opcode::LLVMAdd)
            && step.operand(0) == phi
            && step.operand(1).is_constant()
            && is_phi(phi)
            && phi.operands().take(HORIZON).any(|it| it == step)
    };
    is_phi(value) && value.operands().take(HORIZON).any(|step| steps(step, value))
        || value.opcode() == Some(Opcode::LLVMAdd) && steps(value, value.operand(0))
}

/// Looks through the phis that close loops.
fn inside_loops(value: Val) -> Val {
    let closed = |&phi: &Val| is_phi(phi).then(|| only_one(phi.operands()))?;
    successors(Some(value), closed).take(HORIZON).last().unwrap_or(value)
}

/// The first of `values`, if all are the same.
fn only_one(mut values: impl Iterator<Item = Val>) -> Option<Val> {
    values.next().filter(|&first| values.all(|other| other == first))
}

fn is_phi(value: Val) -> bool {
    value.opcode() == Some(Opcode::LLVMPHI)
}
