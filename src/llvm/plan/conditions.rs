//! Uses what tests have established: folds the comparisons that they decide, and lets comparisons
//! of values that they have made equal name the same one.
//!
//! Soundness: a decided comparison has that truth value or is poison. An operand gives way only to
//! an integer that has the same bits there and is neither poison nor undef. No pointer replaces
//! another, since equal addresses need not have equal provenance.

use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::edits::{Edits, Replacement};
use super::equalities::Equalities;
use crate::analysis::{Decider, Evidence, NormalForm};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Def, Point, Value};

pub(super) fn apply(
    cx: Context,
    model: &mut Model,
    candidates: &mut Candidates,
    equalities: &mut Equalities,
    edits: &mut Edits,
) {
    relate_siblings(model, candidates, equalities);
    model.interpret();
    let mut planner = Planner {
        cx,
        model,
        decider: Decider::new(&model.program, &candidates.same_bits),
        budget: Budget::new(cx.options[Limit::Conditions], model.instruction_count),
        compared: FxHashMap::default(),
    };
    let open = model.compares.iter().filter(|(compare, _)| edits.may_replace(model, *compare));
    let planned: Vec<_> = open
        .filter_map(|&(compare, operands)| Some((compare, planner.plan(compare, operands)?)))
        .collect();
    for (compare, (new, evidence)) in planned {
        if edits.admits() {
            edits.replace(model, RewriteKind::Conditions, compare, new, evidence);
        }
    }
}

/// Finds the equal ones among the phis of a block, the inputs of a procedure or the results of a
/// call. Those that stand for cells have had no leader, but a test may be about one of them.
fn relate_siblings(model: &mut Model, candidates: &mut Candidates, equalities: &mut Equalities) {
    let mut firsts = FxHashMap::default();
    for value in model.program.values.keys() {
        let program = &model.program;
        if let Def::Phi(_) | Def::Input(_) | Def::Result(..) = program.values[value].def
            && let Some(fingerprint) = equalities.fingerprints.get(value)
            && let first = *firsts.entry((program.point(value), fingerprint)).or_insert(value)
            && first != value
            && model.origins[value].is_none()
        {
            equalities.turn_to(value);
            if equalities.prove_same_bits(model, (first, value)).is_some() {
                candidates.note_same_bits(&model.program, first, value);
            }
        }
    }
}

struct Planner<'a> {
    cx: Context<'a>,
    model: &'a Model,
    decider: Decider<'a>,
    budget: Budget,
    /// An operand of an earlier comparison, by its normal form there.
    compared: FxHashMap<NormalForm, Value>,
}

impl Planner<'_> {
    fn plan(&mut self, compare: Value, operands: [Value; 2]) -> Option<(Replacement, Evidence)> {
        let ir = self.model.ir(compare);
        // An assumption is there to tell later passes what they cannot see.
        if !ir.ty().is_integer() || ir.users().all(|user| user.assumed().is_some()) {
            return None;
        }
        self.budget.renew();
        match self.decider.decide(compare, &mut self.budget) {
            Ok(Some((truth, evidence))) => {
                return Some((Replacement::Existing(ir.ty().truth(truth)), evidence));
            }
            Ok(None) => {}
            Err(Exhausted) => self.cx.report.exhausted(Limit::Conditions, ir),
        }
        let point = self.model.program.point(compare)?;
        let proc = self.model.program.blocks[point.block].proc;
        if !self.decider.equates_variables(proc) || !ir.operand(0).ty().is_integer() {
            return None;
        }
        let [first, second] = operands.map(|operand| self.unify(ir, point, operand));
        first.or(second)
    }

    /// LLVM relates two comparisons, such as a loop's test and a bounds check, only if they have an
    /// operand in common. So this looks for an equal one that has been compared before.
    fn unify(
        &mut self,
        compare: Val,
        at: Point,
        operand: Value,
    ) -> Option<(Replacement, Evidence)> {
        let Self { model, decider, .. } = self;
        let old = model.origins[operand].filter(|it| !it.is_constant())?;
        let mut evidence = Evidence::default();
        let form = decider.normal_form(operand, at, &mut evidence);
        let leader = self.compared.entry(form).or_insert(operand);
        if !model.program.is_available(*leader, at) {
            *leader = operand;
        }
        let (leader, new) = (*leader, model.ir(*leader));
        if decider.are_congruent(leader, operand)
            || decider.normal_form(leader, at, &mut evidence) != form
        {
            return None;
        }
        // A variable that has passed a test for equality has no undef bits.
        let is_tested_load = new.opcode() == Some(Opcode::LLVMLoad)
            && decider.is_variable(leader)
            && new.must_be_defined();
        let index = compare.operands().position(|it| it == old)?;
        (is_tested_load || self.cx.host.is_well_defined(new, compare))
            .then_some((Replacement::Operand { index, new }, evidence))
    }
}
