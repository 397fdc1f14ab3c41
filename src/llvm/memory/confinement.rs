//! Parameters whose every use the summaries have seen.
//!
//! A callee that is lent an uncaptured object might reach it through any of its pointers, for all
//! that its attributes say. If the parameter is *confined*, it is never stored, mixed with another
//! pointer or shown to unknown code. Then the accesses that the summary lists for it are all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Memory;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::options::Limit;

#[derive(Default)]
pub(super) struct Confinement(FxHashMap<Val, bool>);

impl Confinement {
    pub(super) fn holds(&mut self, memory: &Memory, parameter: Val) -> bool {
        *self.0.entry(parameter).or_insert_with(|| is_confined(memory, parameter))
    }
}

fn is_confined(memory: &Memory, parameter: Val) -> bool {
    use Opcode::*;
    let mut budget = memory.cx.allowance(Limit::Memory);
    // Each pointer with the parameter that it is derived from, here or in a callee.
    let (mut pending, mut seen) = (vec![(parameter, parameter)], FxHashSet::default());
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
                    && guard!("confined-not-mixed", memory.cx.host.place(user).object == root)
            }
            Some(LLVMCall | LLVMInvoke) => {
                let facts = user.call_facts();
                let callee =
                    facts.callee.filter(|it| memory.exact.contains(it) && !facts.has_bundles);
                let mut passed = user.arguments().enumerate().filter(|&(_, it)| it == pointer);
                facts.is_plain_memory_intrinsic
                    || callee.is_some_and(|callee| {
                        passed.all(|(index, _)| {
                            let formal = callee.parameters().nth(index);
                            formal.inspect(|&it| pending.push((it, it))).is_some()
                        })
                    })
            }
            _ => false,
        };
        if !pointer.users().all(is_followed) {
            return false;
        }
    }
    true
}
