//! Merges computations that run side by side.
//!
//! Soundness: every pair of operations that the search assumed equal is merged, all or none. The
//! one that stays has the operands of the one that goes, no flag that it lacked, and takes over all
//! of its uses. So it is a result that the other could have had, and no more poisonous.

use std::iter::successors;

use super::candidates::Candidates;
use super::edits::{Edits, Replacement};
use super::profit::{Extension, Profit};
use crate::analysis::{Evidence, Fingerprints, Lockstep};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::Opcode;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Annotation, Def, OperatorKind, ProvedBy, Value};

pub(super) fn merge(
    cx: Context,
    model: &mut Model,
    fingerprints: &Fingerprints,
    candidates: &mut Candidates,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    let mut lockstep = Lockstep::default();
    let mut budget = Budget::new(cx.options[Limit::Proof], model.instruction_count);
    let tries = usize::try_from(cx.options[Limit::Leaders]).unwrap_or(usize::MAX);
    for subject in candidates.subjects.clone() {
        budget.renew();
        if edits.is_replaced(subject) || model.origins[subject].is_none() {
            continue;
        }
        let earlier = successors(Some(subject), |&it| candidates.before(it, edits)).skip(1);
        let found = earlier.take(tries).find_map(|leader| {
            lockstep.find(&model.program, fingerprints, (leader, subject), &mut budget).transpose()
        });
        match found {
            Some(Ok(pairs))
                if !pairs.is_empty()
                    && are_mergeable(model, &pairs)
                    && all_pay(model, profit, &pairs)
                    && edits.admits() =>
            {
                pairs.into_iter().rev().for_each(|pair| merge_pair(model, edits, pair));
            }
            Some(Err(Exhausted)) => cx.ran_out(Limit::Proof, model.ir(subject)),
            _ => {}
        }
    }
}

/// Operations must be instructions that can be edited, or else need no edit.
fn are_mergeable(model: &Model, pairs: &[(Value, Value)]) -> bool {
    let (program, origins) = (&model.program, &model.origins);
    pairs.iter().all(|&(a, b)| {
        !matches!(program.values[a].def, Def::Apply(..))
            || origins[a].is_some() == origins[b].is_some()
    })
}

fn all_pay(model: &Model, profit: &mut Profit, pairs: &[(Value, Value)]) -> bool {
    let extensions: Vec<_> = pairs
        .iter()
        .filter(|&&(kept, dropped)| model.origins[kept].and(model.origins[dropped]).is_some())
        .map(|&(kept, dropped)| (dropped, [Extension::of(model, kept)]))
        .collect();
    profit.pays_locally(
        model,
        &extensions.iter().map(|(dropped, it)| (*dropped, &it[..])).collect::<Vec<_>>(),
    )
}

fn merge_pair(model: &mut Model, edits: &mut Edits, (a, b): (Value, Value)) {
    let program = &mut model.program;
    // One value can be in several pairs, so it may have been merged by now.
    let (kept, dropped) = program.in_order(program.original(a), program.original(b));
    if kept == dropped {
        return;
    }
    let (def, annotations) =
        (program.values[dropped].def, [kept, dropped].map(|it| program.values[it].annotation));
    let dominates = program.is_available(kept, program.point(dropped).expect("a twin has a place"));
    assert!(dominates, "twins are available at one point");
    if hazard!("twin-loses-annotation", annotations[0] != annotations[1])
        && annotations[0] != Annotation::NONE
    {
        // What is left of two different annotations need not be either of them. A call may keep an
        // attribute that its twin has too, but that `noundef` made harmless there.
        let is_call = model.origins[kept].is_some_and(|it| it.opcode() == Some(Opcode::LLVMCall));
        program.values[kept].annotation = match annotations[1] {
            Annotation::NONE if guard!("twin-call-keeps-attributes", !is_call) => Annotation::NONE,
            _ => model.operators.fresh_annotation(),
        };
    }
    program.note_same_bits(kept, dropped, ProvedBy::Congruence);
    program.merge(dropped, kept);

    let (Some(ir), Some(_)) = (model.origins[kept], model.origins[dropped]) else {
        return;
    };
    let is_non_deterministic = match def {
        Def::Apply(operator, _) => {
            program.operators[operator].kind == OperatorKind::NonDeterministic
        }
        Def::Phi(_) => false,
        // A load or a result. Whether to replace it is a matter of profit.
        _ => return,
    };
    let new = if guard!("twin-is-weakened", annotations[0] == annotations[1]) {
        Replacement::Existing(ir)
    } else {
        Replacement::Weakened(ir)
    };
    let evidence = Evidence { by: ProvedBy::Congruence, ..Evidence::default() };
    let rewrite = edits.replace(model, RewriteKind::Twins, dropped, new, evidence);
    rewrite.is_non_deterministic = is_non_deterministic;
}
