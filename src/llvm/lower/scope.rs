//! Which functions a run looks at. To those, the others are like code in another module.

use rustc_hash::FxHashSet;

use super::Model;
use crate::llvm::ir::{Func, Host, Val};

pub(crate) fn whole_module(host: &Host) -> Vec<Func> {
    host.module().functions().filter(|function| !function.is_declaration()).collect()
}

/// The functions that the last follow-up has changed, their callers, for which they have new
/// summaries, and all that these call.
pub(crate) fn around_changes(host: &Host) -> Vec<Func> {
    let mut functions = whole_module(host);
    let mut pending = changed_and_callers(host, functions.iter().copied());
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

/// Settles the callees that were lowered only for their summaries. A callee stays to be examined if
/// the model has all its callers, since it may then learn from one that has changed.
pub(crate) fn settle_unaffected(host: &Host, model: &mut Model) {
    let Model { program, functions, procs, .. } = model;
    let affected = changed_and_callers(host, functions.values().map(|it| it.ir));
    let mut pending: Vec<_> = affected.iter().filter_map(|it| procs.get(it).copied()).collect();
    functions.values_mut().for_each(|function| function.is_settled = true);
    while let Some(proc) = pending.pop() {
        if std::mem::take(&mut functions[proc].is_settled) {
            let callees = program.procs[proc].calls.iter().map(|&call| program.calls[call].callee);
            pending.extend(callees.filter(|&callee| !program.procs[callee].open));
        }
    }
}

/// Those of `functions` that the last follow-up has changed, and all that call them.
fn changed_and_callers(host: &Host, functions: impl Iterator<Item = Func>) -> Vec<Func> {
    let changed: Vec<_> = functions.filter(|&function| host.was_simplified(function)).collect();
    let calls = changed.iter().flat_map(|function| function.users()).filter_map(Val::as_call);
    changed.iter().copied().chain(calls.map(|call| call.function())).collect()
}
