//! Replaces a value by an equal constant, or by an equal value that dominates it: its *leader*.
//!
//! Soundness: the leader must have the same bits, and must not be poison where the value is not.
//! That is so if the value is a copy of it; if it is exactly equal to the value stripped of its own
//! annotations; or if it is known never to be poison, and is no pointer or address, whose provenance only exact
//! equality vouches for.

use super::candidates::Candidates;
use super::edits::{Edits, Replacement};
use super::equalities::{Equalities, Proved};
use super::exposure::may_carry_address;
use super::joins::Joins;
use super::profit::{Extension, Profit};
use crate::analysis::Strength;
use crate::llvm::context::Context;
use crate::llvm::ir::{Kind, Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Def, Program, Value};

/// How many subjects ahead an instruction is prefetched.
const LOOK_AHEAD: usize = 2;

pub(super) fn replace(
    cx: Context,
    model: &mut Model,
    candidates: &mut Candidates,
    equalities: &mut Equalities,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    let mut joins = None;
    let subjects = std::mem::take(&mut candidates.subjects);
    for (index, &subject) in subjects.iter().enumerate() {
        if let Some(&later) = subjects.get(index + LOOK_AHEAD) {
            model.ir(later).prefetch();
        }
        let kind = kind_of_replacement(model.ir(subject));
        let Some(kind) = kind.filter(|&kind| cx.options[kind] && !edits.is_replaced(subject))
        else {
            continue;
        };
        equalities.turn_to(subject);
        match find_leader(cx, model, candidates, equalities, edits, subject) {
            Some((leader, proved)) => {
                let evidence = equalities.evidence(proved);
                let changes = [(subject, &[Extension::of(model, leader)][..])];
                let pays =
                    match evidence.crosses_calls() || model.read_across_calls.contains(subject) {
                        true => profit.pays(model, &changes),
                        false => profit.pays_locally(model, &changes),
                    };
                if pays && edits.admits() {
                    let new = Replacement::Existing(model.ir(leader));
                    edits.replace(model, kind, subject, new, evidence);
                }
            }
            None if kind == RewriteKind::Loads => {
                let joins = joins.get_or_insert_with(|| Joins::new(model));
                if joins.replace(cx, model, profit, edits, subject) {
                    // Later loads can still name this one as their leader, to mean its phi.
                    candidates.keep(subject);
                }
            }
            None => {}
        }
    }
}

fn find_leader(
    cx: Context,
    model: &mut Model,
    candidates: &mut Candidates,
    equalities: &mut Equalities,
    edits: &Edits,
    subject: Value,
) -> Option<(Value, Proved)> {
    if let Some(constant) = candidates.constant(equalities.fingerprints, subject)
        && let Some(proved) = may_stand_in(cx, model, equalities, constant, subject)
    {
        return Some((constant, proved));
    }
    let mut leader = subject;
    for _ in 0..cx.options[Limit::Leaders] {
        leader = candidates.before(leader, edits)?;
        if let Some(proved) = may_stand_in(cx, model, equalities, leader, subject) {
            return Some((leader, proved));
        }
    }
    candidates.before(leader, edits)?;
    cx.report.exhausted(Limit::Leaders, model.ir(subject));
    None
}

fn may_stand_in(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    leader: Value,
    subject: Value,
) -> Option<Proved> {
    let (new, old) = (model.ir(leader), model.ir(subject));
    if new.ty() != old.ty() {
        return None;
    }
    // This is the cheaper refutation, and conditions can use it even if the rest fails.
    let same_bits = equalities.prove_same_bits(model, (leader, subject))?;
    model.program.note_same_bits(leader, subject);
    let stripped = model.program.source(subject);
    if model.program.is_copy_of(subject, leader) {
        return Some(same_bits);
    }
    if let Some(exact) = equalities.prove(model, Strength::Exact, (leader, stripped)) {
        share(&mut model.program, leader, stripped);
        return Some(exact);
    }
    let has_provenance = old.ty().may_point() && new.kind() != Kind::Invalid;
    let carries_address = || may_carry_address(&model.program, subject, cx.allowance(Limit::Proof));
    (guard!("leader-provenance", !has_provenance)
        && guard!("leader-well-defined", cx.host.is_well_defined(new, old))
        && guard!("leader-for-address", !carries_address()))
    .then_some(same_bits)
}

/// Lets later proofs use an exact equality. An application keeps its definition, since its
/// operands may be what makes a later right-hand side depend on one variable only.
fn share(program: &mut Program, a: Value, b: Value) {
    let (earlier, later) = program.in_order(program.original(a), program.original(b));
    if !matches!(program.values[later].def, Def::Apply(..) | Def::Copy(_)) {
        program.merge(later, earlier);
    }
}

/// What kind of rewrite replacing this value would be, if it may be replaced and that is of use.
pub(super) fn kind_of_replacement(value: Val) -> Option<RewriteKind> {
    let user = value.users().next()?;
    Some(match value.opcode() {
        None => RewriteKind::Arguments,
        Some(Opcode::LLVMLoad) => RewriteKind::Loads,
        Some(Opcode::LLVMCall | Opcode::LLVMInvoke) => {
            // A `musttail` call must be returned as it is, and any other tail call is better so.
            let is_returned = user.opcode() == Some(Opcode::LLVMRet) && value.next() == Some(user);
            (guard!("musttail-result", !is_returned && !value.call_facts().is_musttail))
                .then_some(RewriteKind::Calls)?
        }
        Some(_) => RewriteKind::Values,
    })
}
