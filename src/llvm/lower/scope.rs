//! Which functions a run looks at. To those, the others are like code in another module.

use rustc_hash::FxHashSet;

use crate::llvm::ir::{Host, Kind, Val};

pub(crate) fn whole_module(host: &Host) -> Vec<Val> {
    host.functions().filter(|function| !function.is_declaration()).collect()
}

/// The functions that the last follow-up has changed, their callers, for which they have new
/// summaries, and all that these call.
pub(crate) fn around_changes(host: &Host) -> Vec<Val> {
    let mut functions = whole_module(host);
    let changed = || functions.iter().copied().filter(|&function| host.was_simplified(function));
    let calls = changed().flat_map(Val::users).filter(|user| user.is_call());
    let mut pending: Vec<_> = changed().chain(calls.map(|call| call.block().function())).collect();
    let mut reached = FxHashSet::default();
    while let Some(function) = pending.pop() {
        if reached.insert(function) {
            let calls =
                function.blocks().flat_map(|it| it.instructions()).filter(|it| it.is_call());
            pending.extend(calls.map(Val::called_operand).filter(|it| it.kind() == Kind::Function));
        }
    }
    functions.retain(|function| reached.contains(function));
    functions
}
