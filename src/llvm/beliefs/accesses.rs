//! Which instructions cannot read what others have written, and where indirect calls go.

use super::Beliefs;
use crate::llvm::alias::Memory;
use crate::llvm::lower::{Llvm, Model};
use crate::memory::{Event, EventKind};
use crate::program::Program;

/// How many earlier instructions with events each is compared with. All pairs would take quadratic
/// time, and the functions that the tester generates are short.
const WINDOW: usize = 24;

pub(super) fn describe(beliefs: &mut Beliefs, model: &Model, memory: &Memory) {
    let program = &model.program;
    let chunks = memory.events.all.chunk_by(|a, b| a.point == b.point);
    let by_instruction: Vec<_> = chunks
        .map(|events| Effects { events, first: memory.events.before(events[0].point).end })
        .collect();
    for (index, later) in by_instruction.iter().enumerate() {
        let &Event { instruction, point, .. } = later.head();
        let proc = program.blocks[point.block].proc;
        for earlier in by_instruction[..index].iter().rev().take(WINDOW) {
            if program.dominates(earlier.head().point.block, point.block)
                && spares(program, memory, earlier, later)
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
    events: &'a [Event<Llvm>],
    first: usize,
}

impl Effects<'_> {
    fn head(&self) -> &Event<Llvm> {
        &self.events[0]
    }
}

/// Whether `writer` leaves alone all that a load or a call reads.
fn spares(program: &Program, memory: &Memory, writer: &Effects, reader: &Effects) -> bool {
    let events: Vec<_> = (writer.first..writer.first + writer.events.len()).collect();
    match *reader.events {
        [Event { kind: EventKind::Read(cell, Some(_)), .. }] => {
            !events.iter().any(|&event| memory.may_write(program, event, &cell))
        }
        [Event { instruction, point, .. }, ..] => {
            instruction.is_call() && !memory.may_disturb(program, &events, point)
        }
        [] => false,
    }
}
