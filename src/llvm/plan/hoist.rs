//! Moves a load, or a call that only reads, out of a loop whose calls do not write what it reads.
//!
//! Soundness: the operands are available before the loop, and nothing on any path from there may
//! write what is read, or synchronise. The copy cannot trap where the original did not: either the
//! original was certain to come next, or it is a load from an object that is dereferenceable and
//! cannot be freed. Such a copy carries no metadata. A call must be certain to return, since it
//! overtakes whatever came before it.

use rustc_hash::FxHashSet;

use super::edits::{Edits, Replacement};
use super::profit::{Extension, Profit, is_real_call};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::alias::Memory;
use crate::llvm::context::Context;
use crate::llvm::ir::{Inst, Opcode};
use crate::llvm::lower::{Llvm, Model};
use crate::llvm::options::{Limit, RewriteKind};
use crate::memory::{Event, EventKind, Reach, Source};
use crate::program::{Loop, Value};

pub(super) fn out_of_loops(
    cx: Context,
    model: &mut Model,
    memory: &Memory,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    // Outer loops come first, so a value moves as far as it can.
    for header in model.program.blocks.keys() {
        let mut budget = cx.allowance(Limit::Memory);
        let Some(cycle) = Loop::at(&model.program, header, &mut budget) else { continue };
        let before = model.ir_block(cycle.entered_from).terminator();
        let is_branch = matches!(before.opcode(), Some(Opcode::LLVMBr | Opcode::LLVMSwitch));
        if !guard!("hoist-over-branch", is_branch) {
            continue;
        }
        let mut search = Invariants { memory, cycle: &cycle, body: None, budget };
        for event in
            cycle.in_each_iteration.iter().flat_map(|&it| &memory.events.all[memory.events.of(it)])
        {
            let verdict = search.invariant(model, edits, event).and_then(|found| match found {
                Some(value) => Ok(search.pays(model, profit, value)?.then_some(value)),
                None => Ok(None),
            });
            match verdict {
                Ok(Some(value)) if edits.admits() => {
                    let new = Replacement::Hoisted { before, header: model.ir_block(header) };
                    edits.replace(model, RewriteKind::Hoists, value, new, search.evidence());
                }
                Ok(_) => {}
                Err(Exhausted) => {
                    cx.ran_out(Limit::Memory, event.instruction);
                    break;
                }
            }
        }
    }
}

/// Looks for what is invariant in one loop.
struct Invariants<'a> {
    memory: &'a Memory<'a>,
    cycle: &'a Loop,
    /// The events of the loop, once they are needed.
    body: Option<Vec<usize>>,
    budget: Budget,
}

impl Invariants<'_> {
    /// The value of the instruction of `event`, if it may be computed before the loop.
    fn invariant(
        &mut self,
        model: &mut Model,
        edits: &Edits,
        event: &Event<Llvm>,
    ) -> Result<Option<Value>, Exhausted> {
        let Self { memory, cycle, body, budget } = self;
        let instruction = event.instruction;
        let loaded = match &event.kind {
            EventKind::Read(location, Some(_)) => {
                // This rules out most loads without a look at the module.
                if !model.program.is_available(location.base(), cycle.entry()) {
                    return Ok(None);
                }
                Some(location)
            }
            EventKind::Write(_, Source::Stored(..)) | EventKind::Clobber(Reach::Outside) => {
                return Ok(None);
            }
            _ if is_movable_call(instruction) => None,
            _ => return Ok(None),
        };
        let value = model.value_of(instruction, event.point);
        let has_operands = model.has_operands_before(instruction, event.point, cycle.entry());
        if !guard!("hoist-operands", has_operands) || !edits.may_replace(model, value) {
            return Ok(None);
        }
        let program = &model.program;
        let body = match body {
            Some(body) => body,
            None => body.insert(memory.in_loop(program, cycle, budget)?),
        };
        // A loop without calls is LICM's, which has had its reasons.
        if !body.iter().any(|&index| is_real_call(memory.events.all[index].instruction)) {
            return Ok(None);
        }
        let is_disturbed = match loaded {
            Some(location) => body.iter().any(|&it| {
                hazard!("hoisted-load-invariant", memory.may_write(program, it, location))
            }),
            None => {
                hazard!("hoisted-call-invariant", memory.may_disturb(program, body, event.point))
            }
        };
        let comes_next = || {
            guard!("hoist-from-header", event.point.block == cycle.header)
                && guard!("hoist-comes-next", instruction.is_reached_from_block_start())
        };
        let is_safe = || {
            comes_next()
                || loaded.is_some()
                    && guard!(
                        "hoist-speculatable",
                        instruction.as_load().is_some_and(|it| it.can_speculate())
                    )
        };
        Ok((!is_disturbed && is_safe()).then_some(value))
    }

    /// Saving a call is worth a spill. Saving a load is clear only if the loop runs its course.
    fn pays(
        &mut self,
        model: &Model,
        profit: &mut Profit,
        value: Value,
    ) -> Result<bool, Exhausted> {
        if model.ir(value).is_call() || !profit.is_on() {
            return Ok(true);
        }
        let extension = Extension::from_point(self.cycle.entry());
        Ok(!leaves_early(model, self.cycle, &mut self.budget)?
            && profit.pays(model, &[(value, &[extension])]))
    }

    fn evidence(&self) -> Evidence {
        let events = self.body.iter().flatten().map(|&index| &self.memory.events.all[index]);
        let callees = events.filter_map(|event| match &event.kind {
            EventKind::Call(invocation) => Some(invocation.callees.iter().copied()),
            _ => None,
        });
        Evidence { summaries: callees.flatten().collect(), ..Evidence::default() }
    }
}

/// Whether a loop can be left at more than one place, failures and exceptions aside.
fn leaves_early(model: &Model, cycle: &Loop, budget: &mut Budget) -> Result<bool, Exhausted> {
    let body = model.program.loop_body(cycle.header, budget)?;
    let inside: FxHashSet<_> = body.into_iter().map(|block| model.ir_block(block)).collect();
    let branches = inside.iter().map(|block| block.terminator()).filter(|end| !end.is_call());
    let exits = branches.flat_map(|branch| branch.successors()).filter(|next| {
        !inside.contains(next) && next.terminator().opcode() != Some(Opcode::LLVMUnreachable)
    });
    Ok(exits.count() > 1)
}

fn is_movable_call(instruction: Inst) -> bool {
    instruction.opcode() == Some(Opcode::LLVMCall)
        && instruction.ty().is_data()
        && is_real_call(instruction)
        && instruction.as_call().is_some_and(|call| {
            let facts = call.call_facts();
            facts.callee.is_some()
                && facts.is_repeatable()
                && guard!("hoisted-call-returns", facts.is_sure_to_return)
        })
}
