//! Asks orderings whether run-time checks pass. They cost too much to be tried on every branch.
//!
//! Most questions end within a few steps, and a few would take any number. So each gets a small
//! allowance. Those that run out are asked again with more while a reserve lasts, the ones in the
//! deepest loops first, since they are likely to run most often.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::edits::Replacement;
use crate::analysis::{Decider, Evidence};
use crate::budget::Budget;
use crate::llvm::context::Context;
use crate::llvm::lower::Model;
use crate::llvm::options::Limit;
use crate::program::{Op, Operation, OperatorKind, Value};

/// The first allowance is this fraction of the limit, and the later ones are these.
const FIRST_SHARE: u64 = 16;
const LATER_SHARES: [u64; 2] = [4, 1];
/// The reserve holds the limit this many times, and once more for every this many instructions.
const BASE_RESERVE: u64 = 8;
const INSTRUCTIONS_PER_LIMIT: u64 = 32768;
/// Only a hardened build has many overflow checks, and it has the most to gain. So they count too.
const OVERFLOWS_PER_LIMIT: u64 = 16;

/// A condition, and the truth with which it lets a check pass.
type Question = (Value, bool);

/// The constant for each such condition that `is_open` and that is proved.
pub(super) fn prove(
    cx: Context,
    model: &Model,
    decider: &mut Decider,
    is_open: impl Fn(Value) -> bool,
) -> BTreeMap<Value, (Replacement, Evidence)> {
    let limit = cx.options[Limit::Orderings];
    let (mut prover, mut questions) =
        (Prover { model, decider, proved: BTreeMap::new() }, questions(model));
    questions
        .retain(|&(it, _)| is_open(it) && model.origins[it].is_some_and(|ir| ir.ty().is_integer()));
    questions.retain(|&it| !prover.settles(it, &mut Budget::without_reserve(limit / FIRST_SHARE)));
    if questions.is_empty() {
        return prover.proved;
    }

    let depths = model.program.loop_depths();
    questions.sort_by_key(|&(it, _)| Reverse(model.program.point(it).map(|at| depths[at.block])));
    let mut reserve = limit.saturating_mul(limits_in_reserve(model));
    for share in LATER_SHARES {
        questions.retain(|&question| {
            if reserve < limit / share {
                return true;
            }
            let mut budget = Budget::without_reserve(limit / share);
            let is_settled = prover.settles(question, &mut budget);
            reserve -= limit / share - budget.left();
            !is_settled
        });
    }
    questions.into_iter().for_each(|(it, _)| cx.ran_out(Limit::Orderings, model.ir(it)));
    prover.proved
}

fn limits_in_reserve(model: &Model) -> u64 {
    let is_overflow = |&&(it, _): &&Question| {
        model.program.operator_of(it).is_some_and(|it| it.op == Op::Field(1))
    };
    let overflows = model.checks.iter().filter(is_overflow).count() as u64;
    BASE_RESERVE
        + model.instruction_count as u64 / INSTRUCTIONS_PER_LIMIT
        + overflows / OVERFLOWS_PER_LIMIT
}

struct Prover<'a, 'd> {
    model: &'a Model,
    decider: &'a mut Decider<'d>,
    proved: BTreeMap<Value, (Replacement, Evidence)>,
}

impl Prover<'_, '_> {
    /// Returns false if the budget runs out.
    fn settles(&mut self, (condition, truth): Question, budget: &mut Budget) -> bool {
        let Self { model, decider, proved } = self;
        // LLVM folds a whole once its parts are constants.
        let parts = model.program.operands(condition).iter().filter(|&it| proved.contains_key(it));
        let known: Vec<_> = parts.map(|&it| (it, truth)).collect();
        if proved.contains_key(&condition)
            || !known.is_empty() && decider.follows_from(condition, &known)
        {
            return true;
        }
        let Ok(proof) = decider.prove_by_orderings(condition, truth, budget) else { return false };
        let constant = || Replacement::Existing(model.ir(condition).ty().truth(truth));
        proved.extend(proof.map(|evidence| (condition, (constant(), evidence))));
        true
    }
}

/// The conditions of checks, and the operands of an `and`, an `or` or a `select` among them. Parts come before
/// their whole.
fn questions(model: &Model) -> Vec<Question> {
    let (mut seen, mut pending) = (FxHashSet::default(), model.checks.clone());
    while let Some((value, truth)) = pending.pop() {
        let is_connective = model.program.operator_of(value).is_some_and(|it| {
            it.kind == OperatorKind::Select
                || matches!(it.op, Op::Compute(Operation::And | Operation::Or))
        });
        if seen.insert((value, truth)) && is_connective {
            pending.extend(model.program.operands(value).iter().map(|&it| (it, truth)));
        }
    }
    let mut all = Vec::from_iter(seen);
    all.sort_unstable_by_key(|&(value, truth)| (model.program.point(value), value, truth));
    all
}
