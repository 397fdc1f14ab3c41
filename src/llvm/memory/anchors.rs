//! How a caller and its callee name the same cell.

use super::Memory;
use super::summaries::Touch;
use crate::llvm::ir::{Kind, Val};
use crate::llvm::lower::{Address, Event, EventKind, Location, Model};
use crate::program::{Call, Point, Proc, Program, Value};

/// A wider write is taken for a varying index. A recursion could ask for each of its offsets.
const MAX_NAMING_WRITE: i64 = 4096;

/// What a cell's address is relative to, in a way that a caller and a callee can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Anchor {
    Parameter(usize),
    Constant(Value),
    /// The pointer that is returned.
    Result,
}

impl Memory<'_> {
    /// Where an anchor points, for which the module has `pointer` at this point. That may be a
    /// constant with an offset of its own, so the base of the result need not be the anchor.
    pub(super) fn address_of_anchor(&self, model: &mut Model, pointer: Val, at: Point) -> Address {
        let address = model.address(self.cx.host, pointer, at);
        match pointer.kind() == Kind::GlobalVariable && pointer.is_thread_local() {
            true => address.in_running_thread(model),
            false => address,
        }
    }

    pub(super) fn event_of(&self, program: &Program, call: Call) -> &Event {
        &self.events.at(program.calls[call].at)[0]
    }

    /// Where a pointer argument of `call` points.
    pub(super) fn passed(&self, program: &Program, call: Call, index: usize) -> &Address {
        match &self.event_of(program, call).kind {
            EventKind::Call(invocation) => invocation.pointers[index].as_ref().expect("a pointer"),
            _ => unreachable!("the event of a call"),
        }
    }

    /// The callee of a direct call, and what it calls `cell`, if it is seen to write it.
    pub(super) fn written_by_name(
        &self,
        program: &Program,
        event: &Event,
        cell: &Location,
    ) -> Option<(Proc, Anchor, i64)> {
        let EventKind::Call(invocation) = &event.kind else { return None };
        let callee = program.calls[invocation.call?].callee;
        if program.is_atom(cell.base())
            && self.writes.parts_of(cell.object, callee).any(|part| part.surrounds(cell))
        {
            return Some((callee, Anchor::Constant(cell.base()), cell.offset()));
        }
        let points_at_cell = |pointer: &Address| program.source(pointer.base()) == cell.base();
        if !invocation.pointers.iter().flatten().any(points_at_cell) {
            return None;
        }
        let is_narrow =
            |touch: &&Touch| touch.length.bound().is_some_and(|it| it <= MAX_NAMING_WRITE);
        self.writes.touches(callee).iter().filter(is_narrow).find_map(|touch| {
            let pointer = invocation.pointers[touch.parameter].as_ref()?;
            let is_written = points_at_cell(pointer)
                && pointer.at(touch.offset, touch.length, None).surrounds(cell);
            is_written.then_some((
                callee,
                Anchor::Parameter(touch.parameter),
                cell.offset() - pointer.offset(),
            ))
        })
    }
}
