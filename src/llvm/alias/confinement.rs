//! Parameters whose every use the summaries have seen.
//!
//! A callee that is lent an uncaptured object might reach it through any of its pointers, for all
//! that its attributes say. If the parameter is *confined*, it is never stored, mixed with another
//! pointer or shown to unknown code. Then the accesses that the summary lists for it are all.

use rustc_hash::FxHashSet;

use crate::llvm::context::Context;
use crate::llvm::ir::{Func, Opcode, Param, Val};
use crate::llvm::options::Limit;

/// `exact` has the functions whose bodies are certain to run.
pub(super) fn is_confined(cx: Context, exact: &FxHashSet<Func>, parameter: Param) -> bool {
    use Opcode::*;
    let mut budget = cx.allowance(Limit::Memory);
    // Each pointer with the parameter that it is derived from, here or in a callee.
    let (mut pending, mut seen) = (vec![(parameter.val(), parameter)], FxHashSet::default());
    while let Some((pointer, root)) = pending.pop() {
        if !seen.insert(pointer) {
            continue;
        }
        // No summary lists the accesses to an argument that was made in place.
        if pointer == root && hazard!("confined-in-place-argument", root.parameter_facts().is_copy)
        {
            return false;
        }
        let is_followed = |user: Val| match user.opcode() {
            _ if budget.spend(1).is_err() => false,
            Some(LLVMLoad | LLVMICmp) => true,
            Some(LLVMStore) => guard!("confined-not-stored", user.operand(0) != pointer),
            Some(LLVMGetElementPtr | LLVMPHI | LLVMSelect) => {
                pending.push((user, root));
                user.ty().is_pointer()
                    && guard!("confined-not-mixed", cx.host.place(user).object == root)
            }
            Some(LLVMCall | LLVMInvoke) => user.as_call().is_some_and(|user| {
                let facts = user.call_facts();
                let callee = facts.callee.filter(|it| exact.contains(it) && !facts.has_bundles);
                let mut passed = user.arguments().enumerate().filter(|&(_, it)| it == pointer);
                facts.is_plain_memory_intrinsic
                    || callee.is_some_and(|callee| {
                        passed.all(|(index, _)| {
                            let formal = callee.parameters().nth(index);
                            formal.inspect(|&it| pending.push((it.val(), it))).is_some()
                        })
                    })
            }),
            _ => false,
        };
        if !pointer.users().all(is_followed) {
            return false;
        }
    }
    true
}
