//! Moves a call that only reads out of a loop in which nothing writes what it reads.
//!
//! Soundness: the operands are available before the loop, and nothing in the loop may write what is
//! read, or synchronise. The copy cannot trap where the original did not, since the original was
//! certain to come next. The call must be certain to return, since it overtakes whatever came
//! before it. The copy carries no metadata.
//!
//! A load stays where it is. Its value would need a register across the loop's calls, and one
//! spill would cancel the gain.

use super::edits::{Edits, Replacement};
use crate::analysis::Evidence;
use crate::budget::Exhausted;
use crate::llvm::alias::Memory;
use crate::llvm::context::Context;
use crate::llvm::ir::{Inst, Opcode};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::memory::{EventKind, Reach, Source};
use crate::program::Loop;

pub(super) fn out_of_loops(cx: Context, model: &mut Model, memory: &Memory, edits: &mut Edits) {
    for header in model.program.blocks.keys() {
        let Some(cycle) = Loop::at(&model.program, header) else { continue };
        let before = model.ir_block(cycle.entered_from).terminator();
        let is_branch = matches!(before.opcode(), Some(Opcode::LLVMBr | Opcode::LLVMSwitch));
        if guard!("hoist-over-branch", is_branch) {
            out_of_header(cx, model, memory, edits, (&cycle, before));
        }
    }
}

/// The branch `before` enters the loop.
fn out_of_header(
    cx: Context,
    model: &mut Model,
    memory: &Memory,
    edits: &mut Edits,
    (cycle, before): (&Loop, Inst),
) {
    let mut body = None;
    for event in &memory.events.all[memory.events.of(cycle.header)] {
        // The kind of most events rules them out without a look at the module.
        let is_ruled_out = matches!(
            event.kind,
            EventKind::Read(_, Some(_))
                | EventKind::Write(_, Source::Stored(..))
                | EventKind::Clobber(Reach::Outside)
        );
        let call = event.instruction;
        if is_ruled_out || !is_movable_call(call) {
            continue;
        }
        let value = model.value_of(call, event.point);
        if !guard!("hoist-operands", model.has_operands_before(call, event.point, cycle.entry()))
            || !edits.may_replace(model, value)
        {
            continue;
        }
        let program = &model.program;
        let find_body = || memory.in_loop(program, cycle, &mut cx.allowance(Limit::Memory));
        let events = match body.get_or_insert_with(find_body) {
            Ok(events) => events,
            Err(Exhausted) => return cx.ran_out(Limit::Memory, call),
        };
        if !hazard!("hoisted-call-invariant", memory.may_disturb(program, events, event.point))
            && guard!("hoist-comes-next", call.is_reached_from_block_start())
            && edits.admits()
        {
            let new = Replacement::Hoisted { before, header: model.ir_block(cycle.header) };
            edits.replace(model, RewriteKind::Hoists, value, new, evidence(memory, events));
        }
    }
}

/// The proof rests on the summaries of all that the loop calls.
fn evidence(memory: &Memory, events: &[usize]) -> Evidence {
    let callees = events.iter().filter_map(|&index| match &memory.events.all[index].kind {
        EventKind::Call(invocation) => Some(invocation.callees.iter().copied()),
        _ => None,
    });
    Evidence { summaries: callees.flatten().collect(), ..Evidence::default() }
}

fn is_movable_call(instruction: Inst) -> bool {
    instruction.opcode() == Some(Opcode::LLVMCall)
        && instruction.ty().is_data()
        && instruction.is_real_call()
        && instruction.as_call().is_some_and(|call| {
            let facts = call.call_facts();
            facts.callee.is_some()
                && facts.is_repeatable()
                && guard!("hoisted-call-returns", facts.is_sure_to_return)
        })
}
