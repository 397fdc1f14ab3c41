//! Uses what tests have established: folds the comparisons that they decide, and lets comparisons
//! of values that they have made equal name the same one.
//!
//! Soundness: a decided comparison has that truth value or is poison. An operand gives way only to
//! an integer that has the same bits there and is neither poison nor undef. No pointer replaces
//! another, since equal addresses need not have equal provenance.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::checks;
use super::edits::{Edits, Replacement};
use crate::analysis::{Decider, Effort, Evidence, NormalForm};
use crate::budget::Budget;
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::Val;
use crate::llvm::lower::{Compare, Model};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Branch, Cases, Point, Proc, Value};

pub(super) fn apply(cx: Context, model: &mut Model, edits: &mut Edits) {
    let branches = model.program.conditions.branches.values().flatten();
    let mut checks = EntitySet::new();
    checks.extend(branches.filter(|it| it.is_check).map(|it| it.tested));
    let mut planner = Planner {
        cx,
        model,
        decider: Decider::new(&model.program, cx.options.wants_arithmetic()),
        budget: Budget::new(cx.options[Limit::Conditions], model.instruction_count),
        checks,
        decided: FxHashMap::default(),
        compared: FxHashMap::default(),
        compared_in: None,
    };
    let (mut planned, mut settled) = (Vec::new(), EntitySet::new());
    for (subject, operands) in subjects(model).filter(|&(it, _)| edits.may_replace(model, it)) {
        if planner.is_left_to_llvm(subject) {
            settled.insert(subject);
        } else if let Some(plan) = planner.decide(subject) {
            settled.insert(subject);
            planned.push((subject, plan));
        } else if let Some(plan) = operands.and_then(|it| planner.unify_any(subject, it)) {
            planned.push((subject, plan));
        }
    }
    if cx.options.uses_orderings() {
        let is_open = |it| edits.may_replace(model, it) && !settled.contains(it);
        let passed = checks::prove(cx, model, &mut planner.decider, is_open);
        planned.retain(|(subject, _)| !passed.contains_key(subject));
        planned.extend(passed);
    }
    for (subject, (new, evidence)) in planned {
        if edits.admits() {
            edits.replace(model, RewriteKind::Conditions, subject, new, evidence);
        }
    }
}

/// Each comparison, with its operands if they are integers, and then the other truth values that
/// decide a branch.
fn subjects(model: &Model) -> impl Iterator<Item = (Value, Option<[Value; 2]>)> {
    let mut seen = EntitySet::new();
    seen.extend(model.compares.iter().map(|compare| compare.result));
    let is_truth = |branch: &&Branch| {
        let has_one_bit = |ir: Val| ir.ty().integer_width() == Some(1);
        model.origins[branch.tested]
            .is_some_and(|ir| matches!(branch.cases, Cases::False) || has_one_bit(ir))
    };
    let branches = model.program.conditions.branches.values().flatten();
    let others = branches.filter(move |it| seen.insert(it.tested)).filter(is_truth);
    let compares = model.compares.iter().map(|&Compare { result, operands, is_of_integers }| {
        (result, guard!("unify-only-integers", is_of_integers).then_some(operands))
    });
    compares.chain(others.map(|it| (it.tested, None)))
}

struct Planner<'a> {
    cx: Context<'a>,
    model: &'a Model,
    decider: Decider<'a>,
    budget: Budget,
    /// The conditions of run-time checks, which are the likeliest to be decided.
    checks: EntitySet<Value>,
    decided: FxHashMap<Value, bool>,
    /// The operands of earlier comparisons, by the normal forms that they had there.
    compared: FxHashMap<NormalForm, Value>,
    /// The procedure that `compared` is about.
    compared_in: Option<Proc>,
}

impl Planner<'_> {
    /// Whether LLVM will fold `subject` once its decided operands are constants.
    fn is_left_to_llvm(&mut self, subject: Value) -> bool {
        let operands = self.model.program.operands(subject).iter();
        let known: SmallVec<[_; 2]> =
            operands.filter_map(|&it| Some((it, *self.decided.get(&it)?))).collect();
        !known.is_empty() && self.decider.follows_from(subject, &known)
    }

    fn decide(&mut self, subject: Value) -> Option<(Replacement, Evidence)> {
        let effort = if self.checks.contains(subject) { Effort::Thorough } else { Effort::Quick };
        self.budget.renew();
        let outcome = self.decider.decide(subject, effort, &mut self.budget);
        let ir = self.model.ir(subject);
        let Ok(Some((truth, evidence))) = outcome else {
            if outcome.is_err() {
                self.cx.ran_out(Limit::Conditions, ir);
            }
            trace!(self.cx, ir, "kept: the tests on the way do not decide it");
            return None;
        };
        // An assumption is there to tell later passes what they cannot see.
        let is_assumption = ir.users().all(|user| user.assumed().is_some());
        if !ir.ty().is_integer() || hazard!("assumption-stays", is_assumption) {
            return None;
        }
        self.decided.insert(subject, truth);
        Some((Replacement::Existing(ir.ty().truth(truth)), evidence))
    }

    fn unify_any(
        &mut self,
        compare: Value,
        operands: [Value; 2],
    ) -> Option<(Replacement, Evidence)> {
        let (point, ir) = (self.model.program.point(compare)?, self.model.ir(compare));
        let proc = self.model.program.blocks[point.block].proc;
        if !self.decider.equates_variables(proc) {
            return None;
        }
        if self.compared_in.replace(proc) != Some(proc) {
            self.compared = FxHashMap::default();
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
        let Self { model, decider, decided, .. } = self;
        let is_constant = model.program.is_atom(operand) || decided.contains_key(&operand);
        let old = model.origins[operand].filter(|_| !is_constant)?;
        let mut evidence = Evidence::default();
        let form = decider.normal_form(operand, at, &mut evidence);
        let leader = self.compared.entry(form).or_insert(operand);
        if !model.program.is_available(*leader, at) {
            *leader = operand;
        }
        let leader = *leader;
        if decider.are_congruent(leader, operand)
            || hazard!("unify-same-form", decider.normal_form(leader, at, &mut evidence) != form)
        {
            return None;
        }
        let new = model.ir(leader);
        // A variable that has passed a test for equality has no undef bits.
        let is_tested_load = new.as_load().is_some_and(|load| {
            decider.is_variable(leader) && guard!("unify-defined-load", load.must_be_defined())
        });
        let index = compare.operands().position(|it| it == old)?;
        (is_tested_load || guard!("unify-well-defined", self.cx.host.is_well_defined(new, compare)))
            .then_some((Replacement::Operand { index, new }, evidence))
    }
}
