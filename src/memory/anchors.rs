//! How a caller and its callee name the same cell.

use super::summaries::Touch;
use super::{Address, Event, EventKind, Invocation, Ir, Location, Memory};
use crate::program::{Call, Program, Value};

/// A write of more than a page is taken for one at a varying index, which names no cell. A recursion
/// could otherwise ask for each of its offsets.
const MAX_NAMING_WRITE: i64 = 4096;

/// What a cell's address is relative to, in a way that a caller and a callee can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    Parameter(usize),
    /// An atom. It may have an offset of its own, and is then not the base of its address.
    Constant(Value),
    /// The pointer that is returned.
    Result,
}

impl<I: Ir> Memory<'_, I> {
    pub(crate) fn event_of(&self, program: &Program, call: Call) -> (&Event<I>, &Invocation<I>) {
        match &self.events.at(program.calls[call].at)[0] {
            event @ Event { kind: EventKind::Call(invocation), .. } => (event, invocation),
            _ => unreachable!("the event of a call"),
        }
    }

    /// Where a pointer argument of `call` points.
    pub(crate) fn passed(&self, program: &Program, call: Call, index: usize) -> &Address<I> {
        self.event_of(program, call).1.pointers[index].as_ref().expect("a pointer")
    }

    /// The anchor and the offset by which a direct callee knows `cell`, if its summary has a write
    /// of it. Only then is it worth asking what the callee leaves there.
    pub(super) fn written_by_name(
        &self,
        program: &Program,
        invocation: &Invocation<I>,
        cell: &Location<I>,
    ) -> Option<(Anchor, i64)> {
        let callee = program.calls[invocation.call?].callee;
        if program.is_atom(cell.base())
            && self.writes.parts_of(cell.object, callee).any(|part| part.surrounds(cell))
        {
            return Some((Anchor::Constant(cell.base()), cell.offset()));
        }
        let points_at_cell = |pointer: &Address<I>| program.source(pointer.base()) == cell.base();
        if !invocation.pointers.iter().flatten().any(points_at_cell) {
            return None;
        }
        let is_narrow =
            |touch: &&Touch<I>| touch.length.bound().is_some_and(|bytes| bytes <= MAX_NAMING_WRITE);
        self.writes.touches(callee).iter().filter(is_narrow).find_map(|touch| {
            let pointer = invocation.pointers[touch.parameter].as_ref()?;
            let is_written = points_at_cell(pointer)
                && pointer.at(touch.offset, touch.length, None).surrounds(cell);
            is_written
                .then_some((Anchor::Parameter(touch.parameter), cell.offset() - pointer.offset()))
        })
    }
}
