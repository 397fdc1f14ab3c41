//! Which functions a run looks at. To those, the others are like code in another module.

use rustc_hash::FxHashSet;

use crate::llvm::ir::{Func, Host, Val};

pub(crate) fn whole_module(host: &Host) -> Vec<Func> {
    host.module().functions().filter(|function| !function.is_declaration()).collect()
}

/// The functions that the last follow-up has changed, their callers, for which they have new
/// summaries, and all that these call.
pub(crate) fn around_changes(host: &Host) -> Vec<Func> {
    let mut functions = whole_module(host);
    let changed = || functions.iter().copied().filter(|&function| host.was_simplified(function));
    let calls = changed().flat_map(|function| function.users()).filter_map(Val::as_call);
    let mut pending: Vec<_> = changed().chain(calls.map(|call| call.function())).collect();
    let mut reached = FxHashSet::default();
    while let Some(function) = pending.pop() {
        if reached.insert(function) {
            let calls = function.instructions().filter_map(|it| it.as_call());
            pending.extend(calls.filter_map(|call| call.called_operand().as_func()));
        }
    }
    functions.retain(|function| reached.contains(function));
    functions
}
