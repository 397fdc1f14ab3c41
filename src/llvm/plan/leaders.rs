//! Replaces a value by an equal constant, or by an equal value that dominates it: its *leader*.
//!
//! Soundness: the leader must have the same bits, and must not be poison where the value is not.
//! That is so in three cases:
//! - The value is a copy of the leader.
//! - The leader is exactly equal to the value without the annotations of its copies.
//! - The leader is never poison. Equal bits say nothing about provenance, so the value must then be
//!   neither a pointer nor an integer that carries an address.

use super::candidates::Candidates;
use super::edits::{Edits, Replacement};
use super::equalities::Equalities;
use super::exposure::may_carry_address;
use super::joins::Joins;
use super::profit::{Extension, Profit};
use crate::analysis::{Proof, Strength};
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::{Kind, Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Def, Program, Value};

/// How many subjects ahead an instruction is prefetched. They lie far apart in memory, and the work
/// on two of them is meant to outlast a cache miss.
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
        if let Some(later) = subjects.get(index + LOOK_AHEAD).and_then(|&it| model.origins[it]) {
            later.prefetch();
        }
        let Some(old) = model.origins[subject] else {
            // There is nothing to replace, but conditions will find the proof in the model.
            if let Some(leader) = candidates.before(subject, edits) {
                equalities.turn_to(subject);
                equalities.prove_same_bits(model, (leader, subject));
            }
            continue;
        };
        let Some(kind) = kind_of_replacement(old).filter(|_| !edits.is_replaced(subject)) else {
            continue;
        };
        equalities.turn_to(subject);
        match find_leader(cx, model, candidates, equalities, edits, subject) {
            // Other kinds of rewrite may rest on the proof, so it is made all the same.
            _ if !cx.options[kind] => {}
            Some((leader, proof)) => {
                let evidence = equalities.evidence(proof);
                let changes = [(subject, &[Extension::of(model, leader)][..])];
                let pays = if evidence.crosses_calls() || model.read_across_calls.contains(subject)
                {
                    profit.pays(model, &changes)
                } else {
                    profit.pays_locally(model, &changes)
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

/// Tries an equal constant first, and then the nearest candidates.
fn find_leader(
    cx: Context,
    model: &mut Model,
    candidates: &mut Candidates,
    equalities: &mut Equalities,
    edits: &Edits,
    subject: Value,
) -> Option<(Value, Proof)> {
    let constant = candidates.constant(equalities.fingerprints, subject);
    let mut attempt = |leader| {
        let (new, old) = (model.ir(leader), model.ir(subject));
        trace!(cx, old, "candidate {}", cx.host.operand_name(new));
        let verdict = may_stand_in(cx, model, equalities, leader, subject);
        let verdict = verdict.inspect_err(|why| trace!(cx, old, "candidate refused: {why}"));
        Some((leader, verdict.ok()?))
    };
    if let Some(found) = constant.and_then(&mut attempt) {
        return Some(found);
    }
    let mut leader = subject;
    for _ in 0..cx.options[Limit::Leaders] {
        leader = candidates.before(leader, edits)?;
        if let Some(found) = attempt(leader) {
            return Some(found);
        }
    }
    candidates.before(leader, edits)?;
    cx.ran_out(Limit::Leaders, model.ir(subject));
    None
}

/// The proof that `leader` refines `subject`, or what stands in its way.
fn may_stand_in(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    leader: Value,
    subject: Value,
) -> Result<Proof, &'static str> {
    let (new, old) = (model.ir(leader), model.ir(subject));
    if new.ty() != old.ty() {
        return Err("it has another type");
    }
    // This is the cheaper refutation, and conditions can use it even if the rest fails.
    let same_bits = equalities.prove_same_bits(model, (leader, subject)).ok_or("no proof")?;
    if model.program.is_copy_of(subject, leader) {
        return Ok(same_bits);
    }
    let stripped = model.program.source(subject);
    if let Some(exact) = equalities.prove(model, Strength::Exact, (leader, stripped)) {
        share(&mut model.program, leader, stripped);
        return Ok(exact);
    }
    if hazard!("leader-provenance", old.ty().may_point() && new.kind() != Kind::Invalid) {
        return Err("its provenance may differ");
    }
    if !guard!("leader-well-defined", cx.host.is_well_defined(new, old)) {
        return Err("it may be poison or undef");
    }
    let budget = cx.allowance(Limit::Proof);
    if hazard!("leader-for-address", may_carry_address(&model.program, subject, budget)) {
        return Err("the value may carry the provenance of a ptrtoint");
    }
    Ok(same_bits)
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
            let call = value.as_call()?;
            let is_returned =
                user.opcode() == Some(Opcode::LLVMRet) && call.next() == user.as_inst();
            if hazard!("musttail-result", is_returned || call.call_facts().is_musttail) {
                return None;
            }
            RewriteKind::Calls
        }
        Some(_) => RewriteKind::Values,
    })
}
