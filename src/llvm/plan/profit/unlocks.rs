//! Whether a rewrite gives other passes something to work on.

use crate::llvm::ir::{Host, Kind, Opcode, Val};

/// How many users of a value are looked at.
const MAX_USERS: usize = 16;

/// What it takes to make use of a rewrite.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FollowUp {
    Folding,
    /// LLVM's simplification pipeline, with its analyses of ranges, loops and memory.
    Simplification,
}

/// What is likely to simplify more once `new` has taken the place of `old`, if anything is.
pub(in crate::llvm::plan) fn unlocks(host: &Host, old: Val, new: Val) -> Option<FollowUp> {
    let users = || old.users().take(MAX_USERS);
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
    // The loop passes trade bytes for speed.
    let frees_a_loop = |user: Val| {
        host.is_in_tight_loop(user) && !user.block().function().function_facts().wants_size
    };
    is_useful.then(|| match users().any(frees_a_loop) {
        true => FollowUp::Simplification,
        false => FollowUp::Folding,
    })
}

fn can_use_constant(user: Val, old: Val) -> bool {
    match user.opcode() {
        Some(Opcode::LLVMRet) => false,
        Some(Opcode::LLVMStore) => user.operand(1) == old,
        _ if user.is_call() => {
            let callee = user.call_facts().callee;
            user.called_operand() == old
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
fn is_run_time_check(compare: Val) -> bool {
    let branches = compare.users().take(MAX_USERS).filter(|it| it.opcode() == Some(Opcode::LLVMBr));
    compare.opcode() == Some(Opcode::LLVMICmp)
        && branches
            .flat_map(Val::successors)
            .any(|block| block.terminator().opcode() == Some(Opcode::LLVMUnreachable))
}
