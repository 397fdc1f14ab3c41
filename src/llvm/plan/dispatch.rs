//! Names the callee of an indirect call.
//!
//! Soundness: a call whose pointer has been traced to one function calls that function. For a
//! pointer that is loaded anew after each call through it, the search has [assumed](Dispatch) that
//! those calls leave its cell alone. If the cell then holds one constant, and the functions which
//! that constant selects do leave it alone, the assumption follows by induction over a run.

use super::candidates::Candidates;
use super::edits::{Action, Edits, Replacement};
use super::equalities::Equalities;
use super::profit::FollowUp;
use crate::analysis::{Evidence, Strength};
use crate::llvm::lower::{EventKind, Model};
use crate::llvm::memory::{Dispatch, Findings, Memory};
use crate::llvm::options::RewriteKind;

pub(super) fn name_callees(
    model: &mut Model,
    (memory, findings): (&Memory, &Findings),
    candidates: &Candidates,
    equalities: &mut Equalities,
    edits: &mut Edits,
) {
    for dispatch @ &Dispatch { ref loads, content, .. } in &findings.dispatches {
        equalities.turn_to(loads[0]);
        if let Some(constant) = candidates.constant(equalities.fingerprints, content)
            && let Some(proved) = equalities.prove(model, Strength::Exact, (constant, content))
            && let Some(callees) = memory.confirm(model, dispatch, model.ir(constant))
        {
            let mut evidence = equalities.evidence(proved);
            evidence.summaries.extend(callees);
            for &load in loads {
                if edits.may_replace(model, load) && edits.admits() {
                    let new = Replacement::Existing(model.ir(constant));
                    edits.replace(model, RewriteKind::Loads, load, new, evidence.clone()).unlocks =
                        Some(FollowUp::Folding);
                }
            }
        }
    }
    for event in memory.events.indirect() {
        if let EventKind::Call(invocation) = &event.kind
            && let (None, &[only]) = (invocation.call, &invocation.callees[..])
            && !event.instruction.called_operand().is_constant()
            && let callee = model.functions[only].ir
            && guard!("named-callee-is-valid", event.instruction.may_name_callee(callee))
            && let function = event.instruction.block().function()
            && model.may_edit(function)
            && edits.admits()
        {
            let action = Action::SetCallee(callee);
            edits.change(
                RewriteKind::Calls,
                function,
                event.instruction,
                action,
                Evidence::default(),
            );
        }
    }
}
