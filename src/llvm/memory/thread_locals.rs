//! Gives all accesses of a thread-local variable one base.
//!
//! That base is an atom which stands for the instance of the thread that is running just then. No
//! value of the module equals it. It is the base of an access only if no unknown code, which might
//! move a fiber to another thread, runs between taking the address and using it. Such code may
//! also write the variable, so no search for its contents gets past a change of thread.

use super::Memory;
use crate::llvm::ir::{Origin, Val};
use crate::llvm::lower::{EventKind, Location, Model, Reach};
use crate::llvm::options::Limit;
use crate::program::{Point, Program};

impl Memory<'_> {
    pub(super) fn name_thread_locals(&mut self, model: &mut Model) {
        if !self.cx.host.globals().any(Val::is_thread_local) {
            return;
        }

        for index in 0..self.events.all.len() {
            let event = &self.events.all[index];
            if let EventKind::Read(location, _) | EventKind::Write(location, _) = &event.kind
                && location.origin == Origin::GLOBAL
                && location.object.is_thread_local()
                && self.is_of_this_thread(&model.program, location, event.point)
                && let EventKind::Read(location, _) | EventKind::Write(location, _) =
                    &mut self.events.all[index].kind
            {
                *location = location.in_running_thread(model);
            }
        }
    }

    fn is_of_this_thread(&self, program: &Program, location: &Location, used: Point) -> bool {
        let base = location.base_pointer;
        if location.extent.pointer.is_constant() {
            return base == location.object;
        }
        let budget = &mut self.cx.allowance(Limit::Memory);
        base.thread_local_behind() == Some(location.object)
            && program.point(location.base()).is_some_and(|taken| {
                let events = self.between(program, (taken, used), budget);
                events.is_ok_and(|all| {
                    all.iter().all(|&it| {
                        guard!("thread-local-same-thread", self.reach(it) < Reach::Outside)
                    })
                })
            })
    }
}
