//! Whether a rewrite gives other passes something to work on.

use crate::llvm::ir::{Host, Kind, Opcode, Val};

/// How many users of a value are looked at.
const MAX_USERS: usize = 16;

/// Whether more is likely to be simplified once `new` has taken the place of `old`.
pub(in crate::llvm::plan) fn unlocks(host: &Host, old: Val, new: Val) -> bool {
    let mut users = old.users().take(MAX_USERS);
    if new.is_constant() {
        return users.any(|user| can_use_constant(user, old));
    }
    // Alias analysis and SROA learn which object is meant.
    old.kind() == Kind::Parameter
        || new.opcode() == Some(Opcode::LLVMAlloca)
        || users.any(|user| {
            host.simplifies(user, old, new) || is_run_time_check(user) && is_compared(new)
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
