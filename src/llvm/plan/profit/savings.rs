//! What a rewrite saves: the machine instructions that go, weighted by how often they run.

use std::cell::OnceCell;
use std::iter::successors;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::ir::{BasicBlock, Func, Host, Inst, Kind, Opcode, Val};

/// How many instructions are looked at around one that is replaced. That keeps each verdict to
/// constant time, and a saving of so many outweighs a spill anyway.
const HORIZON: usize = 16;

/// The least that a call costs: an argument, the jump, and the return.
const INSTRUCTIONS_PER_CALL: f64 = 3.0;

/// What an instruction in each block counts for: how often it runs.
pub(super) struct Weights<'a> {
    host: &'a Host,
    function: Func,
    /// These are dear, and quadratic in deeply nested loops, so they wait until a verdict needs them.
    frequencies: OnceCell<FxHashMap<BasicBlock, u64>>,
}

impl<'a> Weights<'a> {
    pub(super) fn new(host: &'a Host, function: Func) -> Self {
        Self { host, function, frequencies: OnceCell::new() }
    }

    pub(super) fn of(&self, block: BasicBlock) -> f64 {
        self.frequencies.get_or_init(|| self.host.frequencies(self.function).collect())[&block]
            as f64
    }
}

/// The instructions that cost something, and can go once some values have no use.
pub(super) struct Savings(Vec<Inst>);

impl Savings {
    pub(super) fn by_removing(values: impl Iterator<Item = Val>) -> Self {
        Self(dead_without(values).into_iter().filter(|&it| cost(it) > 0.0).collect())
    }

    pub(super) fn weight(&self, weights: &Weights) -> f64 {
        self.0.iter().map(|&it| cost(it) * weights.of(it.block())).sum()
    }

    /// Whether they come to no more than one instruction in `block`.
    pub(super) fn is_one_instruction_in(&self, block: BasicBlock) -> bool {
        self.0.iter().all(|it| it.block() == block)
            && self.0.iter().copied().map(cost).sum::<f64>() <= 1.0
    }
}

/// `values`, and the operands that only they need.
fn dead_without(values: impl Iterator<Item = Val>) -> Vec<Inst> {
    let mut dead: Vec<_> = values.filter_map(removable).collect();
    let mut is_dead: FxHashSet<_> = dead.iter().map(|it| it.val()).collect();
    for next in 0..HORIZON {
        let Some(&value) = dead.get(next) else { break };
        for operand in value.operands().take(HORIZON).filter_map(removable) {
            if operand.users().all(|user| is_dead.contains(&user)) && is_dead.insert(operand.val())
            {
                dead.push(operand);
            }
        }
    }
    dead
}

fn removable(value: Val) -> Option<Inst> {
    match value.opcode()? {
        Opcode::LLVMCall if !value.as_call()?.call_facts().is_repeatable() => None,
        Opcode::LLVMInvoke | Opcode::LLVMCallBr | Opcode::LLVMAlloca => None,
        _ => value.as_inst(),
    }
}

/// A phi mostly shares a register with its operands.
fn cost(instruction: Inst) -> f64 {
    if is_real_call(instruction) {
        INSTRUCTIONS_PER_CALL
    } else if is_phi(instruction.val()) || is_cheap(instruction.val()) {
        0.0
    } else {
        1.0
    }
}

/// Whether an instruction is a call in the machine code too, as far as the IR shows.
pub(in crate::llvm::plan) fn is_real_call(instruction: Inst) -> bool {
    instruction
        .as_call()
        .is_some_and(|call| !call.called_operand().as_func().is_some_and(Func::is_intrinsic))
}

/// Whether an operation mostly costs nothing where it is used, as part of an address or a branch.
fn is_cheap(value: Val) -> bool {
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

/// Redundancy that any pass can see, but that others have put there or need. A phi carries a value
/// out of a loop. An operation that is repeated next to its uses becomes part of them. The
/// counters of a loop are arranged by the unroller and by LSR.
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
