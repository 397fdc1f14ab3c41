//! Second searches, which pass some clobbers on an assumption that their result must then bear out.
//!
//! Both are inductions over a run: if the cell holds what is assumed, then the clobbers that were
//! passed leave it so, and it still holds that at the load.

use super::{Cells, Dispatch, Question, Settings, Shape};
use crate::memory::{Event, EventKind, Instruction, Ir, Location, Lowered, Memory, Source};
use crate::program::{Def, Program, Value};

pub(super) enum Assumption<I: Ir> {
    /// The cell holds this value. Then a store of that value changes nothing, wherever it goes,
    /// provided that it cannot overlap the cell in part.
    Holds(Value),
    /// Indirect calls leave the cell alone. The search notes them, and the loads that it passes.
    Dispatches { calls: Vec<usize>, loads: Vec<Instruction<I>> },
}

impl<I: Ir> Assumption<I> {
    /// Whether the search for `cell` may pass the event with this index.
    pub(super) fn passes(
        &mut self,
        program: &Program,
        memory: &Memory<I>,
        settings: &Settings<I>,
        index: usize,
        (cell, shape): (&Location<I>, &Shape<I>),
    ) -> bool {
        let Event { instruction, ref kind, .. } = memory.events.all[index];
        let is_cell = |other: &Location<I>| {
            program.source(other.base()) == cell.base() && other.offset() == cell.offset()
        };
        match (self, kind) {
            (&mut Self::Holds(held), &EventKind::Write(ref written, Source::Stored(stored, _))) => {
                !is_cell(written)
                    && program.original(stored) == held
                    && guard!(
                        "equal-store-aligned",
                        memory.oracle.is_aligned_to_its_size(instruction)
                    )
            }
            (Self::Dispatches { loads, .. }, EventKind::Read(read, Some(load))) => {
                if is_cell(read) && load.ty == shape.ty && read.tag == shape.tag {
                    loads.push(instruction);
                }
                true
            }
            (Self::Dispatches { calls, .. }, _) if settings.indirect_calls.contains(&index) => {
                calls.push(index);
                true
            }
            _ => false,
        }
    }
}

impl<I: Ir> Cells<'_, I> {
    /// Tries again for a load that was stopped by a store of the value that its cell was last seen
    /// to hold. Returns whether that defines the load.
    pub(super) fn look_past_equal_stores(
        &mut self,
        model: &mut impl Lowered<I>,
        load: Instruction<I>,
        question: Question<I>,
        clobber: usize,
        last_seen: Value,
    ) -> bool {
        let held = model.program().original(last_seen);
        if let EventKind::Write(_, Source::Stored(stored, _)) = self.memory.events.all[clobber].kind
            && model.program().original(stored) == held
            && guard!("equal-store-load-aligned", self.memory.oracle.is_aligned_to_its_size(load))
            && let content = self.assume(model, question, &mut Assumption::Holds(held))
            && guard!("equal-store-confirmed", model.program().original(content) == held)
        {
            model.program_mut().values[question.value].def = Def::Copy(held);
            return true;
        }
        false
    }

    /// Tries again for the load of a function pointer or a vtable that an indirect call stopped.
    pub(super) fn look_past_indirect_calls(
        &mut self,
        model: &mut impl Lowered<I>,
        load: Instruction<I>,
        question: Question<I>,
        clobber: usize,
    ) {
        if !self.settings.indirect_calls.contains(&clobber)
            || !self.settings.selectors.contains(&load)
        {
            return;
        }
        // The other loads of the cell may run where this one does not.
        let cell = question.cell.without_promises();
        let mut assumption = Assumption::Dispatches { calls: Vec::new(), loads: vec![load] };
        let content = self.assume(model, Question { cell, ..question }, &mut assumption);
        let Assumption::Dispatches { calls, loads } = assumption else {
            unreachable!("an assumption keeps its kind")
        };
        let source = model.program().source(content);
        self.loaded.insert(source);
        // This search has answered for all the loads that it passed.
        for load in &loads {
            self.settings.selectors.remove(load);
        }
        if source != content {
            self.findings.dispatches.push(Dispatch { content, cell, calls, loads });
        }
    }

    /// A new value for what the cell would hold at the load.
    fn assume(
        &mut self,
        model: &mut impl Lowered<I>,
        question: Question<I>,
        assumption: &mut Assumption<I>,
    ) -> Value {
        let program = model.program_mut();
        let value = program.add_value(Def::Unknown, program.point(question.value));
        self.define(model, Question { value, ..question }, Some(assumption));
        value
    }
}
