//! Which instructions cannot read what others have written, and where indirect calls go.

use super::Beliefs;
use crate::llvm::lower::{Event, EventKind, Model, Source, just_before};
use crate::llvm::memory::Memory;

/// How many earlier instructions with events each is compared with.
const WINDOW: usize = 24;

pub(super) fn describe(beliefs: &mut Beliefs, model: &mut Model, memory: &Memory) {
    let chunks = memory.events.all.chunk_by(|a, b| a.point == b.point);
    let by_instruction: Vec<_> = chunks
        .map(|events| Effects { events, first: memory.events.before(events[0].point).end })
        .collect();
    for (index, later) in by_instruction.iter().enumerate() {
        let &Event { instruction, point, .. } = later.head();
        let proc = model.program.blocks[point.block].proc;
        for earlier in by_instruction[..index].iter().rev().take(WINDOW) {
            if model.program.dominates(earlier.head().point.block, point.block)
                && (spares(model, memory, earlier, later) || ignores(model, memory, later, earlier))
            {
                let [writer, reader] =
                    [earlier.head().instruction, instruction].map(|it| beliefs.name(it));
                beliefs.add(model, proc, format!("independent {writer} {reader}"));
            }
        }
        if let EventKind::Call(invocation) = &later.head().kind
            && invocation.call.is_none()
        {
            let callees = invocation.callees.iter().map(|&it| model.functions[it].ir);
            let callees: String = callees.map(|it| format!(" {}", beliefs.name(it))).collect();
            beliefs.add(model, proc, format!("targets {}{callees}", beliefs.name(instruction)));
        }
    }
}

/// The events of one instruction, and the index of the first.
struct Effects<'a> {
    events: &'a [Event],
    first: usize,
}

impl Effects<'_> {
    fn head(&self) -> &Event {
        &self.events[0]
    }
}

/// Whether `writer` leaves alone all that a load or a call reads.
fn spares(model: &mut Model, memory: &Memory, writer: &Effects, reader: &Effects) -> bool {
    let mut indices = writer.first..writer.first + writer.events.len();
    let before = just_before(writer.head().point);
    match *reader.events {
        [Event { kind: EventKind::Read(cell, Some(_)), .. }] => {
            let program = &model.program;
            program.is_available(program.source(cell.base()), before)
                && !indices.any(|event| memory.may_write(program, event, &cell))
        }
        [Event { instruction, point, .. }, ..] if instruction.is_call() => {
            !instruction.call_facts().copies_arguments
                && model.has_operands_before(instruction, point, before)
                && !memory.may_disturb(&model.program, &indices.collect::<Vec<_>>(), point)
        }
        _ => false,
    }
}

/// Whether `reader` reads nothing of the cell of a store.
fn ignores(model: &Model, memory: &Memory, reader: &Effects, store: &Effects) -> bool {
    let [Event { kind: EventKind::Write(cell, Source::Stored(_)), .. }] = store.events else {
        return false;
    };
    !reader.events.iter().any(|event| memory.may_read(&model.program, event, &cell.untagged()))
}
