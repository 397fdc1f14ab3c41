//! What a rewrite saves: the machine instructions that go, weighted by how often they run.

use std::iter::successors;

use smallvec::SmallVec;

use super::frequencies::Frequencies;
use crate::llvm::ir::{Kind, Opcode, Val};

/// How many instructions are looked at around one that is replaced.
const HORIZON: usize = 16;

/// What a call is taken to cost, with its arguments and its body.
const INSTRUCTIONS_PER_CALL: f64 = 16.0;

/// What folding one user is taken to save, since more folds tend to follow, and branches to go.
const INSTRUCTIONS_PER_FOLD: f64 = 16.0;

/// What is saved once nothing uses `value`: itself, and the operands that only it needs.
pub(super) fn saved_by_removing(frequencies: &Frequencies, value: Val) -> f64 {
    let mut dead = SmallVec::<[Val; HORIZON]>::new();
    let mut pending = vec![value];
    while let Some(next) = pending.pop().filter(|_| dead.len() < HORIZON) {
        let is_unused = || next == value || next.users().all(|user| dead.contains(&user));
        if is_removable(next) && is_unused() && !dead.contains(&next) {
            dead.push(next);
            pending.extend(next.operands().take(HORIZON));
        }
    }
    dead.iter().map(|&it| cost(it) * frequencies.of(it.block())).sum()
}

fn is_removable(value: Val) -> bool {
    match value.opcode() {
        Some(Opcode::LLVMCall) => value.call_facts().is_repeatable(),
        Some(Opcode::LLVMInvoke | Opcode::LLVMCallBr | Opcode::LLVMAlloca) | None => false,
        Some(_) => value.kind() == Kind::Instruction,
    }
}

/// A phi mostly shares a register with its operands.
fn cost(instruction: Val) -> f64 {
    if is_real_call(instruction) {
        INSTRUCTIONS_PER_CALL
    } else if is_phi(instruction) || is_cheap(instruction) {
        0.0
    } else {
        1.0
    }
}

/// Whether an instruction is a call in the machine code too, as far as the IR shows.
pub(in crate::llvm::plan) fn is_real_call(instruction: Val) -> bool {
    matches!(instruction.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke))
        && !instruction.call_facts().callee.is_some_and(Val::is_intrinsic)
}

/// Whether an operation mostly costs nothing where it is used, as part of an address or a branch.
pub(in crate::llvm::plan) fn is_cheap(value: Val) -> bool {
    use Opcode::*;
    matches!(
        value.opcode(),
        Some(
            LLVMICmp
                | LLVMGetElementPtr
                | LLVMTrunc
                | LLVMZExt
                | LLVMSExt
                | LLVMPtrToInt
                | LLVMIntToPtr
                | LLVMBitCast
                | LLVMExtractValue
        )
    )
}

/// What is saved in the operations and branches that are decided once `value` is a constant.
pub(super) fn saved_by_folding(frequencies: &Frequencies, value: Val) -> f64 {
    use Opcode::*;
    let is_decided = |user: &Val| match user.opcode() {
        Some(LLVMBr | LLVMSwitch | LLVMSelect) => user.operand(0) == value,
        Some(LLVMPHI | LLVMLoad | LLVMStore | LLVMCall | LLVMInvoke | LLVMRet) => false,
        _ => user.operands().all(|it| it == value || it.is_constant()),
    };
    let decided = value.users().take(HORIZON).filter(is_decided);
    decided.map(|it| INSTRUCTIONS_PER_FOLD * frequencies.of(it.block())).sum()
}

/// Redundancy that any pass can see, but that others put there: a phi that only carries a value out
/// of a loop, or a cheap operation that is repeated next to its uses.
pub(super) fn is_left_on_purpose(value: Val, leader: Option<Val>) -> bool {
    let repeats = |leader: Val| {
        leader.kind() == Kind::Instruction
            && leader.block() != value.block()
            && leader.operands().eq(value.operands())
    };
    is_phi(value) && only_one(value.operands().map(inside_loops)).is_some()
        || is_cheap(value) && leader.is_some_and(repeats)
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
