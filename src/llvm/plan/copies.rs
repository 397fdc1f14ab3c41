//! Calls a private copy of an ODR function, where its summary would be worth the bytes.
//!
//! The linker may keep another copy of a template or an inline function, which another compiler
//! has optimised in another way, so this module's body proves nothing about a call of it. A private
//! copy is certain to be the one that runs, and the next round summarises it like any other.
//!
//! Soundness: the ODR allows any copy to be called, which is also what inlining rests on. The
//! bodies are only *supposed* to be exact here, to choose the copies. This phase draws no equality from that.

use rustc_hash::FxHashSet;

use super::edits::{Action, Edits};
use crate::analysis::Evidence;
use crate::llvm::alias::{ExactOdr, Findings, Memory};
use crate::llvm::context::Context;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::memory::{EventKind, Stop};
use crate::program::Loop;

pub(super) fn make(
    cx: Context,
    model: &mut Model,
    (memory, findings): (&Memory, &Findings),
    edits: &mut Edits,
) {
    if !model.functions.values().any(|function| function.facts.is_odr) {
        return;
    }
    let obstacles = Obstacles { memory, odr: ExactOdr::new(cx.host, memory) };
    let mut wanted = Vec::new();
    for header in model.program.blocks.keys() {
        let budget = &mut cx.allowance(Limit::Memory);
        if let Some(cycle) = Loop::at(&model.program, header)
            && let Ok(events) = memory.in_loop(&model.program, &cycle, budget)
        {
            wanted.extend(obstacles.for_loop(model, &cycle, events));
        }
    }
    wanted.extend(findings.stops.iter().filter_map(|stop| obstacles.for_reload(cx, model, stop)));

    let mut served = FxHashSet::default();
    for (event, path) in wanted {
        let at = memory.events.all[event].instruction;
        let proc = model.program.blocks[memory.events.all[event].point.block].proc;
        if model.is_editable(proc)
            && !model.functions[proc].facts.wants_size
            && let events = &obstacles.odr.memory(model).events.all
            && let Some(callees) =
                obstacles.odr.to_copy(model, path.iter().map(|&index| &events[index]))
            && served.insert((proc, callees.clone()))
            && edits.admits()
        {
            let (function, action) = (model.functions[proc].ir, Action::CallCopies(callees));
            edits.change(RewriteKind::Copies, function, at, action, Evidence::default());
        }
    }
}

/// Finds the places where only calls of ODR functions stand in the way of a rewrite.
struct Obstacles<'a> {
    memory: &'a Memory<'a>,
    odr: ExactOdr<'a>,
}

impl Obstacles<'_> {
    fn has_odr_call(&self, model: &Model, events: &[usize]) -> bool {
        events.iter().any(|&it| model.odr_callee(&self.memory.events.all[it]).is_some())
    }

    /// A call that could leave its loop, with the events of its loop.
    fn for_loop(
        &self,
        model: &mut Model,
        cycle: &Loop,
        events: Vec<usize>,
    ) -> Option<(usize, Vec<usize>)> {
        let found = events.iter().copied().find(|&index| {
            let event = &self.memory.events.all[index];
            model.odr_callee(event).is_some_and(|callee| {
                model.has_operands_before(event.instruction, event.point, cycle.entry()) && {
                    let supposed = self.odr.memory(model);
                    supposed.only_reads(callee)
                        && !supposed.may_disturb(&model.program, &events, event.point)
                }
            })
        });
        Some((found?, events))
    }

    /// A load that would be known, with the events since its cell was last accessed.
    fn for_reload(
        &self,
        cx: Context,
        model: &mut Model,
        stop: &Stop,
    ) -> Option<(usize, Vec<usize>)> {
        let load = &self.memory.events.all[stop.load];
        if !stop.selects_callee && !decides_a_branch(load.instruction.val(), 0) {
            return None;
        }
        let (path, budget) = ((stop.earlier, load.point), &mut cx.allowance(Limit::Memory));
        let events = self.memory.between(&model.program, path, budget).ok()?;
        (self.has_odr_call(model, &events) && self.would_keep(model, stop.load, &events))
            .then_some((stop.load, events))
    }

    /// Whether it is only ODR callees that keep the cell of a load from being known over `events`.
    fn would_keep(&self, model: &mut Model, load: usize, events: &[usize]) -> bool {
        let EventKind::Read(cell, _) = &self.memory.events.all[load].kind else { return false };
        let supposed = self.odr.memory(model);
        let is_written =
            |memory: &Memory| events.iter().any(|&it| memory.may_write(&model.program, it, cell));
        is_written(self.memory) && !is_written(supposed)
    }
}

/// Whether a few operations lead from `value` to a comparison. A load that is merely saved would
/// not be worth a copy.
fn decides_a_branch(value: Val, depth: usize) -> bool {
    use Opcode::*;
    // The size of a vector takes three operations on a pointer, and a phi may join it with another.
    const MAX_DEPTH: usize = 4;
    // With the depth, this bounds the walk to a few hundred users.
    const MAX_USERS: usize = 4;
    value.users().take(MAX_USERS).any(|user| match user.opcode() {
        Some(LLVMICmp | LLVMSwitch) => true,
        Some(
            LLVMPtrToInt | LLVMSub | LLVMAdd | LLVMAShr | LLVMLShr | LLVMSDiv | LLVMZExt | LLVMSExt
            | LLVMTrunc | LLVMPHI,
        ) => depth < MAX_DEPTH && decides_a_branch(user, depth + 1),
        _ => false,
    })
}
