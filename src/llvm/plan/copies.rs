//! Calls a private copy of an ODR function, where its summary would be worth the bytes.
//!
//! The linker may keep another copy of a template or an inline function, which another compiler
//! has optimised in another way, so this module's body proves nothing about a call of it. A private
//! copy is certain to be the one that runs, and the next round summarises it like any other.
//!
//! Soundness: the ODR allows any copy to be called, which is also what inlining rests on. The
//! bodies are only *supposed* to be exact here, to choose the copies. No equality follows from that.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::edits::{Action, Edits};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::{EventKind, Model};
use crate::llvm::memory::{Findings, Memory, Stop};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Loop, Proc};

/// The most instructions that one proof may have copied: a few times what the inliner would.
const MAX_SIZE: usize = 256;

pub(super) fn make(
    cx: Context,
    model: &mut Model,
    (memory, findings): (&Memory, &Findings),
    edits: &mut Edits,
) {
    if !model.functions.values().any(|function| function.facts.is_odr) {
        return;
    }
    let search = Search { memory, supposed: OnceCell::new() };
    let mut wanted = Vec::new();
    for header in model.program.blocks.keys() {
        let budget = &mut cx.allowance(Limit::Memory);
        if let Some(cycle) = Loop::at(&model.program, header, budget)
            && let Ok(events) = memory.in_loop(&model.program, &cycle, budget)
        {
            wanted.extend(search.for_loop(model, &cycle, events));
        }
    }
    wanted.extend(findings.stops.iter().filter_map(|stop| search.for_reload(cx, model, stop)));

    let mut served = FxHashSet::default();
    for (event, path) in wanted {
        let at = memory.events.all[event].instruction;
        let proc = model.program.blocks[memory.events.all[event].point.block].proc;
        let function = &model.functions[proc];
        if model.is_editable(proc)
            && !function.facts.wants_size
            && let Ok(Some(callees)) =
                search.to_copy(model, &path, &mut cx.allowance(Limit::Memory))
            && served.insert((proc, callees.clone()))
            && edits.admits()
        {
            let action =
                Action::CallCopies(callees.iter().map(|&it| model.functions[it].ir).collect());
            edits.change(RewriteKind::Copies, function.ir, at, action, Evidence::default());
        }
    }
}

struct Search<'a> {
    memory: &'a Memory<'a>,
    /// What memory would be like if every ODR function were exact.
    supposed: OnceCell<Memory<'a>>,
}

impl<'a> Search<'a> {
    fn supposed(&self, model: &mut Model) -> &Memory<'a> {
        self.supposed.get_or_init(|| self.memory.supposing_exact_odr(model))
    }

    fn has_odr_call(&self, model: &Model, events: &[usize]) -> bool {
        events.iter().any(|&it| model.odr_callee(&self.memory.events.all[it]).is_some())
    }

    /// An event that would be invariant, with the events of its loop.
    fn for_loop(
        &self,
        model: &mut Model,
        cycle: &Loop,
        events: Vec<usize>,
    ) -> Option<(usize, Vec<usize>)> {
        if !self.has_odr_call(model, &events) {
            return None;
        }
        let found = events.iter().copied().find(|&index| {
            let event = &self.memory.events.all[index];
            let is_invariant = |model: &mut Model| {
                model.has_operands_before(event.instruction, event.point, cycle.entry())
            };
            match event.kind {
                EventKind::Read(_, Some(_)) => {
                    decides_a_branch(event.instruction, 0)
                        && is_invariant(model)
                        && self.would_keep(model, index, &events)
                }
                _ => model.odr_callee(event).is_some_and(|callee| {
                    is_invariant(model) && {
                        let supposed = self.supposed(model);
                        supposed.only_reads(callee)
                            && !supposed.may_disturb(&model.program, &events, event.point)
                    }
                }),
            }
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
        if !decides_a_branch(load.instruction, 0) {
            return None;
        }
        let (path, budget) = ((stop.earlier, load.point), &mut cx.allowance(Limit::Memory));
        let events = self.memory.between(&model.program, path, budget).ok()?;
        (self.has_odr_call(model, &events) && self.would_keep(model, stop.load, &events))
            .then_some((stop.load, events))
    }

    /// Whether it is only ODR callees that keep the cell of a load from being known over `events`.
    fn would_keep(&self, model: &mut Model, load: usize, events: &[usize]) -> bool {
        let (supposed, cell) = (self.supposed(model), self.memory.loaded_by(load));
        let is_written =
            |memory: &Memory| events.iter().any(|&it| memory.may_write(&model.program, it, cell));
        is_written(self.memory) && !is_written(supposed)
    }

    /// The ODR functions that `events` call on paths that return, unless they are too large.
    fn to_copy(
        &self,
        model: &Model,
        events: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Proc>>, Exhausted> {
        let supposed = self.supposed.get().expect("it has been asked");
        let mut procs = supposed.callees_below(&model.program, events, budget)?;
        procs.retain(|&proc| model.functions[proc].facts.is_odr);
        let size: usize = procs.iter().map(|&proc| model.functions[proc].size).sum();
        let can_copy = || {
            procs.iter().all(|&proc| {
                guard!("function-can-be-copied", model.functions[proc].ir.can_be_copied())
            })
        };
        Ok((size <= MAX_SIZE && can_copy()).then_some(procs))
    }
}

/// Whether a few operations lead from `value` to a comparison. A load that is merely saved would
/// not be worth a copy.
fn decides_a_branch(value: Val, depth: usize) -> bool {
    use Opcode::*;
    const MAX_DEPTH: usize = 4;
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
