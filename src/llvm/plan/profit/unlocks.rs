//! Whether a rewrite gives other passes something to work on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::llvm::ir::{BasicBlock, Host, Inst, Kind, Opcode, Val};
use crate::llvm::lower::Model;
use crate::program::{Block, Proc};

/// How many users of a value are looked at. The limit keeps one with thousands from costing that
/// much in each question, and has not been tuned.
const MAX_USERS: usize = 16;

/// The most instructions of a tight loop. To simplify a function again changes all of its code, so
/// that is done only for a loop in which one test is a noticeable part of an iteration.
const MAX_LOOP_SIZE: usize = 256;

/// What it takes to make use of a rewrite.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FollowUp {
    Folding,
    /// LLVM's simplification pipeline, with its analyses of ranges, loops and memory. A large function
    /// gets only a few of its passes.
    Simplification,
}

/// What is likely to simplify more once `new` has taken the place of `old`, if anything is.
pub(in crate::llvm::plan) fn unlocks(host: &Host, old: Val, new: Val) -> Option<FollowUp> {
    let users = || old.users().take(MAX_USERS).filter_map(Val::as_inst);
    let is_useful = if new.is_constant() {
        users().any(|user| can_use_constant(user, old))
    } else if users().any(is_run_time_check) && is_compared(new) {
        return Some(FollowUp::Simplification);
    } else {
        // Alias analysis and SROA learn which object is meant.
        old.kind() == Kind::Parameter
            || new.opcode() == Some(Opcode::LLVMAlloca)
            || users().any(|user| host.simplifies(user, old, new))
    };
    is_useful.then_some(FollowUp::Folding)
}

/// The blocks of the small innermost loops without calls, for each procedure that was asked about.
/// Once such a loop has lost a test, the loop passes may unroll or vectorise it.
#[derive(Default)]
pub(in crate::llvm::plan) struct TightLoops(FxHashMap<Proc, FxHashSet<BasicBlock>>);

impl TightLoops {
    pub(in crate::llvm::plan) fn have_user_of(
        &mut self,
        model: &Model,
        proc: Proc,
        value: Val,
    ) -> bool {
        // The loop passes trade bytes for speed.
        if model.functions[proc].facts.wants_size {
            return false;
        }
        let blocks = self.0.entry(proc).or_insert_with(|| {
            let loops =
                model.program.blocks_of(proc).filter_map(|header| tight_loop(model, header));
            loops.flatten().map(|block| model.ir_block(block)).collect()
        });
        value
            .users()
            .take(MAX_USERS)
            .filter_map(Val::as_inst)
            .any(|user| blocks.contains(&user.block()))
    }
}

fn tight_loop(model: &Model, header: Block) -> Option<FxHashSet<Block>> {
    let program = &model.program;
    program.latches(header).first()?;
    let body =
        program.loop_body(header, &mut Budget::without_reserve(MAX_LOOP_SIZE as u64)).ok()?;
    let is_innermost =
        body.iter().all(|&block| block == header || program.latches(block).is_empty());
    let mut instructions = body.iter().flat_map(|&block| model.instructions(block)).enumerate();
    (is_innermost
        && instructions.all(|(count, (ir, _))| count < MAX_LOOP_SIZE && !ir.is_real_call()))
    .then_some(body)
}

fn can_use_constant(user: Inst, old: Val) -> bool {
    match (user.opcode(), user.as_call()) {
        (Some(Opcode::LLVMRet), _) => false,
        (Some(Opcode::LLVMStore), _) => user.operand(1) == old,
        (_, Some(call)) => {
            let callee = call.call_facts().callee;
            call.called_operand() == old
                || callee.is_some_and(|it| it.is_intrinsic() || !it.is_declaration())
        }
        _ => true,
    }
}

/// LLVM's passes relate two orderings once they are about one value.
fn is_compared(value: Val) -> bool {
    value.users().take(MAX_USERS).any(|user| user.opcode() == Some(Opcode::LLVMICmp))
}

/// Whether `compare` decides a branch to code that never returns.
fn is_run_time_check(compare: Inst) -> bool {
    let branches = compare.users().take(MAX_USERS).filter(|it| it.opcode() == Some(Opcode::LLVMBr));
    compare.opcode() == Some(Opcode::LLVMICmp)
        && branches
            .filter_map(Val::as_inst)
            .flat_map(Inst::successors)
            .any(|block| block.terminator().opcode() == Some(Opcode::LLVMUnreachable))
}
