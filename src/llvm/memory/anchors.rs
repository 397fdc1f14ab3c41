//! How a caller and its callee name the same cell.

use super::Memory;
use super::summaries::Touch;
use crate::llvm::ir::{Extent, Size, Val};
use crate::llvm::lower::{Event, EventKind, Location, Model};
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
    /// The start of `anchor`, for which the module has `pointer` at this point.
    pub(super) fn locate(
        &self,
        model: &mut Model,
        anchor: Anchor,
        pointer: Val,
        at: Point,
    ) -> Location {
        let found = model.locate(self.cx.host, Extent { pointer, size: Size::UNKNOWN }, None, at);
        match anchor {
            // The module has no value for the base of a thread-local variable.
            Anchor::Constant(atom) => Location { base: atom, ..found },
            _ => Location { base: model.program.source(found.base), ..found },
        }
    }

    pub(super) fn event_of(&self, program: &Program, call: Call) -> &Event {
        &self.events.at(program.calls[call].at)[0]
    }

    /// Where a pointer argument of `call` points.
    pub(super) fn passed(&self, program: &Program, call: Call, index: usize) -> &Location {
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
        if program.is_atom(cell.base)
            && self.writes.parts_of(cell.object, callee).any(|part| part.covers(cell))
        {
            return Some((callee, Anchor::Constant(cell.base), cell.offset));
        }
        let points_at_cell = |pointer: &Location| program.source(pointer.base) == cell.base;
        if !invocation.pointers.iter().flatten().any(points_at_cell) {
            return None;
        }
        let is_narrow =
            |touch: &&Touch| touch.size.bytes().is_some_and(|it| it <= MAX_NAMING_WRITE);
        self.writes.touches(callee).iter().filter(is_narrow).find_map(|touch| {
            let pointer = invocation.pointers[touch.parameter].as_ref()?;
            let is_written =
                points_at_cell(pointer) && pointer.at(touch.offset, touch.size, None).covers(cell);
            is_written.then_some((
                callee,
                Anchor::Parameter(touch.parameter),
                cell.offset - pointer.offset,
            ))
        })
    }
}
