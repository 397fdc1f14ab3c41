//! Memory-free functions whose result depends on the thread.
//!
//! `pthread_self` and `__errno_location` are declared `memory(none)`, and yet a fiber can move to
//! another thread in any unknown call. LLVM merges two calls of them within one function, so a
//! program that moves fibers must keep them in a wrapper that is never inlined. In such a
//! wrapper, and in all that it calls, their results are unknown.

use cranelift_entity::EntitySet;

use super::Model;
use crate::memory::{EventKind, Reach};
use crate::program::{Def, Value};

/// Makes those of `results` unknown that a wrapper hides from its callers.
pub(super) fn respect_wrappers(model: &mut Model, results: &[Value]) {
    let may_switch = |kind: &EventKind<_>| matches!(kind, EventKind::Clobber(Reach::Outside));
    if results.is_empty() || !model.events.all.iter().any(|event| may_switch(&event.kind)) {
        return;
    }
    let program = &mut model.program;
    let wrappers = model
        .functions
        .iter()
        .filter(|(_, function)| function.facts.is_noinline && function.ir.users().next().is_some());
    let mut hidden = EntitySet::new();
    hidden.extend(program.reachable_from(wrappers.map(|(proc, _)| proc)));
    for &result in results {
        if program.proc_of(result).is_some_and(|proc| hidden.contains(proc)) {
            program.values[result].def = Def::Unknown;
        }
    }
}
