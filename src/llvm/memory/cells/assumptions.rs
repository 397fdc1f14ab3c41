//! Searches that pass some writes on an assumption, which their result must then bear out.

use rustc_hash::FxHashSet;

use super::{Cells, Purpose, Shape};
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::{Event, EventKind, Location, Model, Source};
use crate::llvm::memory::{Dispatch, Memory};
use crate::program::{Def, Definitions, Program, Value};

pub(super) enum Assumption {
    /// The cell holds this value. Then a store of that value changes nothing, wherever it goes,
    /// provided that it cannot overlap the cell in part.
    Holds(Value),
    /// Indirect calls leave the cell alone. The search notes them, and the loads that it passes.
    Dispatches { calls: Vec<usize>, loads: Vec<Val> },
}

impl Assumption {
    /// Whether the search may pass the event with this index.
    pub(super) fn passes(
        &mut self,
        program: &Program,
        (index, event): (usize, &Event),
        (cell, shape): (&Location, &Shape),
    ) -> bool {
        let is_cell = |it: &Location| {
            program.source(it.base()) == cell.base() && it.offset() == cell.offset()
        };
        match (self, &event.kind) {
            (&mut Self::Holds(held), &EventKind::Write(ref written, Source::Stored(stored))) => {
                !is_cell(written)
                    && program.original(stored) == held
                    && guard!("equal-store-aligned", event.instruction.is_aligned_to_its_size())
            }
            (Self::Dispatches { loads, .. }, EventKind::Read(read, Some(_))) => {
                if is_cell(read) && event.instruction.ty() == shape.ty && read.tag == shape.tag {
                    loads.push(event.instruction);
                }
                true
            }
            (Self::Dispatches { calls, .. }, _) if event.is_unresolved_call() => {
                calls.push(index);
                true
            }
            _ => false,
        }
    }
}

impl Cells<'_> {
    /// Tries again for a load that was stopped by a store of the value that its cell was last seen
    /// to hold.
    pub(super) fn look_past_equal_stores(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        (load, found): (Val, Value),
        cell: (Location, Shape),
        last_seen: Value,
    ) {
        let held = model.program.original(last_seen);
        let clobber = self.clobber.map(|index| &self.memory.events.all[index].kind);
        if let Some(&EventKind::Write(_, Source::Stored(stored))) = clobber
            && model.program.original(stored) == held
            && guard!("equal-store-load-aligned", load.is_aligned_to_its_size())
        {
            let (content, _) =
                self.assume((model, definitions), (load, found), cell, Assumption::Holds(held));
            if guard!("equal-store-confirmed", model.program.original(content) == held) {
                model.program.values[found].def = Def::Copy(held);
                self.clobber = None;
            }
        }
    }

    /// Tries again for the load of a function pointer or a vtable that an indirect call stopped.
    pub(super) fn look_past_indirect_calls(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        (load, found): (Val, Value),
        (location, shape): (Location, Shape),
    ) -> Option<Dispatch> {
        let clobber = &self.memory.events.all[self.clobber?];
        if !clobber.is_unresolved_call() || !self.selectors.contains(&load) {
            return None;
        }
        // The other loads of the cell may run where this one does not.
        let cell = location.without_promises();
        let assumption = Assumption::Dispatches { calls: Vec::new(), loads: vec![load] };
        let (content, Assumption::Dispatches { calls, loads }) =
            self.assume((model, definitions), (load, found), (cell, shape), assumption)
        else {
            unreachable!("an assumption keeps its kind")
        };
        self.loaded.insert(model.program.source(content));
        // This search has answered for all the loads that it passed.
        loads.iter().for_each(|it| _ = self.selectors.remove(it));
        let point = model.program.point(found)?;
        let loads = loads.into_iter().map(|it| model.value_of(it, point)).collect();
        (model.program.source(content) != content).then_some(Dispatch {
            content,
            cell,
            calls,
            loads,
        })
    }

    /// A new value for what the cell would hold at the load.
    fn assume(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        (load, found): (Val, Value),
        cell: (Location, Shape),
        assumption: Assumption,
    ) -> (Value, Assumption) {
        let content = model.program.add_value(Def::Unknown, model.program.point(found));
        let clobber = self.clobber;
        self.assumption = Some(assumption);
        self.define((model, definitions), (load, content), cell, Purpose::Use);
        self.clobber = clobber;
        (content, self.assumption.take().expect("just set"))
    }
}

/// The loads that select the target of an unresolved call: of the pointer, or of its table.
pub(super) fn selectors(memory: &Memory) -> FxHashSet<Val> {
    let calls = memory.events.indirect().filter(|event| event.is_unresolved_call());
    let mut pending: Vec<_> = calls.map(|it| (it.instruction.called_operand(), true)).collect();
    let mut found = FxHashSet::default();
    while let Some((pointer, may_have_table)) = pending.pop() {
        match pointer.opcode().filter(|_| found.insert(pointer)) {
            Some(Opcode::LLVMPHI) => {
                pending.extend(pointer.operands().map(|it| (it, may_have_table)))
            }
            Some(Opcode::LLVMLoad) if may_have_table => {
                pending.push((memory.cx.host.place(pointer.operand(0)).base, false));
            }
            _ => {}
        }
    }
    found
}
