//! Gives all accesses of a thread-local variable one base.
//!
//! That base is an atom which stands for the instance of the thread that is running just then. No
//! value of the module equals it. It is the base of an access only if no unknown code, which might
//! move a fiber to another thread, runs between taking the address and using it. Such code may
//! also write the variable, so no search for its contents gets past a change of thread.

use super::Memory;
use crate::llvm::ir::{Global, Host};
use crate::llvm::lower::{Llvm, Model};
use crate::memory::{EventKind, Location, Origin, Reach};
use crate::program::{OperatorData, Point, Program};

pub(super) fn give_one_base(host: &Host, model: &mut Model, memory: &mut Memory) {
    if !host.module().globals().any(Global::is_thread_local) {
        return;
    }
    for index in 0..memory.events.all.len() {
        let event = &memory.events.all[index];
        if let EventKind::Read(location, _) | EventKind::Write(location, _) = &event.kind
            && location.origin == Origin::Global
            && location.object.as_global().is_some_and(Global::is_thread_local)
            && is_of_this_thread(&model.program, memory, location, event.point)
            && let EventKind::Read(location, _) | EventKind::Write(location, _) =
                &mut memory.events.all[index].kind
        {
            *location = in_running_thread(model, *location);
        }
    }
}

/// The same bytes in the running thread's instance of a variable, whose start the base must be.
pub(super) fn in_running_thread(model: &mut Model, location: Location<Llvm>) -> Location<Llvm> {
    location.with_base(*model.thread_locals.entry(location.object).or_insert_with(|| {
        let atom = model.program.add_atom(OperatorData::default());
        model.origins[atom] = Some(location.object);
        atom
    }))
}

fn is_of_this_thread(
    program: &Program,
    memory: &Memory,
    location: &Location<Llvm>,
    used: Point,
) -> bool {
    let base = location.base_pointer;
    if location.pointer.is_constant() {
        return base == location.object;
    }
    let stays =
        |&event: &usize| guard!("thread-local-same-thread", memory.reach(event) < Reach::Outside);
    base.thread_local_behind() == Some(location.object)
        && program.point(location.base()).is_some_and(|taken| {
            let events = memory.between(program, (taken, used), &mut memory.allowance());
            events.is_ok_and(|events| events.iter().all(stays))
        })
}
