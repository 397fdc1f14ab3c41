//! Devirtualisation: names the callee of an indirect call.
//!
//! Soundness: a call whose pointer has been traced to one function calls that function. For a
//! pointer that is loaded anew after each call through it, the search has [assumed](Dispatch) that
//! those calls leave its cell alone:
//!
//! ```llvm
//! %vtable = load ptr, ptr %object
//! %method = load ptr, ptr %vtable
//! call void %method(ptr %object)
//! ```
//!
//! If the cell then holds one constant, and the functions which that constant selects do leave it
//! alone, the assumption follows by induction over a run. The body of an ODR function proves
//! nothing, unless the same rewrite makes each of those calls go to a private copy of it.

use super::candidates::Candidates;
use super::edits::{Action, Edits, Replacement};
use super::equalities::Equalities;
use super::profit::FollowUp;
use crate::analysis::{Evidence, Strength};
use crate::llvm::alias::{ExactOdr, Findings, Memory, dispatched_calls};
use crate::llvm::context::Context;
use crate::llvm::ir::Func;
use crate::llvm::lower::{Llvm, Model};
use crate::llvm::options::{RewriteKind, Switch};
use crate::memory::{Dispatch, Event, EventKind, Location};
use crate::program::Proc;

pub(super) fn name_callees(
    cx: Context,
    model: &mut Model,
    (memory, findings): (&Memory, &Findings),
    candidates: &Candidates,
    equalities: &mut Equalities,
    edits: &mut Edits,
) {
    let odr = ExactOdr::new(cx.host, memory);
    for dispatch @ &Dispatch { ref loads, content, ref cell, .. } in &findings.dispatches {
        let at = model.program.point(content).expect("it has the place of a load");
        let (first, function) = (model.value_of(loads[0], at), loads[0].function());
        equalities.turn_to(first);
        if cx.options[RewriteKind::Loads]
            && edits.may_replace(model, first)
            && let Some(constant) = candidates.constant(equalities.fingerprints, content)
            && let Some(proved) = equalities.prove(model, Strength::Exact, (constant, content))
            && let Some(calls) = dispatched_calls(cx, model, memory, dispatch, model.ir(constant))
            && let Some(copies) = copies_to_spare(cx, model, (memory, &odr), &calls, cell)
            && edits.admits()
        {
            let mut evidence = equalities.evidence(proved);
            evidence.summaries.extend(calls.iter().flat_map(targets));
            for &load in loads {
                let (load, new) =
                    (model.value_of(load, at), Replacement::Existing(model.ir(constant)));
                if edits.may_replace(model, load) {
                    edits.replace(model, RewriteKind::Loads, load, new, evidence.clone()).unlocks =
                        Some(FollowUp::Folding);
                }
            }
            if !copies.is_empty() {
                for call in &calls {
                    if let Some(callee) = sole_callee(model, call) {
                        set_callee(edits, call, callee);
                    }
                }
                let action = Action::CallCopies(copies);
                edits.change(RewriteKind::Copies, function, loads[0], action, Evidence::default());
            }
        }
    }
    for index in &model.indirect_calls {
        let call = &memory.events.all[*index];
        if let Some(callee) = sole_callee(model, call)
            && model.may_edit(call.instruction.function())
            && edits.admits()
        {
            set_callee(edits, call, callee);
        }
    }
}

/// The functions that must be called in private copies for `calls` to leave `cell` alone, if any
/// set of them will do.
fn copies_to_spare(
    cx: Context,
    model: &mut Model,
    (memory, odr): (&Memory, &ExactOdr),
    calls: &[Event<Llvm>],
    cell: &Location<Llvm>,
) -> Option<Vec<Func>> {
    let spare_cell = |memory: &Memory, model: &Model| {
        !calls.iter().any(|call| {
            hazard!("target-writes-cell", memory.event_may_write(&model.program, call, cell))
        })
    };
    let is_exact = |call: &Event<Llvm>| {
        targets(call).iter().all(|&proc| model.functions[proc].facts.has_exact_definition)
    };
    if guard!("dispatch-to-odr", calls.iter().all(is_exact)) && spare_cell(memory, model) {
        return Some(Vec::new());
    }
    let function = &model.functions[model.program.blocks[calls.first()?.point.block].proc];
    // A call that stays indirect would go on to the body that the linker keeps.
    let can_be_turned =
        |call| is_exact(call) || guard!("dispatch-names-copy", sole_callee(model, call).is_some());
    // `verify` makes no copies, so its check of the loads would be about another body.
    let may_copy = cx.options[RewriteKind::Copies]
        && !cx.options[Switch::Verify]
        && !function.facts.wants_size
        && calls.iter().all(can_be_turned);
    (may_copy && spare_cell(odr.memory(model), model)).then(|| odr.to_copy(model, calls.iter()))?
}

fn targets(call: &Event<Llvm>) -> &[Proc] {
    if let EventKind::Call(invocation) = &call.kind { &invocation.callees } else { &[] }
}

/// The one function that an indirect call can reach, if it may be called directly.
fn sole_callee(model: &Model, call: &Event<Llvm>) -> Option<Func> {
    let &[only] = targets(call) else { return None };
    let callee = model.functions[only].ir;
    guard!("named-callee-is-valid", call.instruction.as_call()?.may_name_callee(callee))
        .then_some(callee)
}

fn set_callee(edits: &mut Edits, &Event { instruction, .. }: &Event<Llvm>, callee: Func) {
    let (function, action) = (instruction.function(), Action::SetCallee(callee));
    edits.change(RewriteKind::Calls, function, instruction, action, Evidence::default());
}
