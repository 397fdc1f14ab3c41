//! Asks orderings whether run-time checks pass. They cost too much to be tried on every branch.
//!
//! Most questions end within a few steps, and a few would take any number. So each gets a small
//! allowance. Those that run out are asked again with more, as long as the module can afford it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::edits::Replacement;
use crate::analysis::{Decider, Evidence};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::lower::Model;
use crate::llvm::options::Limit;
use crate::program::{Op, Operation, OperatorKind, Value};

/// The allowance of each round is the limit divided by one of these.
const DIVISORS: [u64; 3] = [32, 6, 1];
/// The later rounds together get the limit twice, and once more for each so many instructions.
const INSTRUCTIONS_PER_LIMIT: u64 = 4096;

/// The constant for each condition that `is_open` and that is proved to let a check pass.
pub(super) fn prove(
    cx: Context,
    model: &Model,
    decider: &mut Decider,
    is_open: impl Fn(Value) -> bool,
) -> BTreeMap<Value, (Replacement, Evidence)> {
    let limit = cx.options[Limit::Orderings];
    let size = model.instruction_count as u64 + 2 * INSTRUCTIONS_PER_LIMIT;
    let mut reserve = limit.saturating_mul(size) / INSTRUCTIONS_PER_LIMIT;
    let (mut proved, mut questions) = (BTreeMap::new(), questions(model));
    questions.retain(|&(it, _)| is_open(it) && model.origins[it].is_some_and(|ir| ir.ty().is_integer()));
    for (round, divisor) in DIVISORS.into_iter().enumerate() {
        let allowance = limit / divisor;
        questions.retain(|&(condition, truth)| {
            if round > 0 && reserve < allowance {
                return true;
            }
            // LLVM folds a whole once its parts are constants.
            let parts = model.program.operands(condition).iter();
            let known: Vec<_> = parts.filter(|&it| proved.contains_key(it)).map(|&it| (it, truth)).collect();
            if proved.contains_key(&condition) || !known.is_empty() && decider.follows_from(condition, &known) {
                return false;
            }
            let mut budget = Budget::without_reserve(allowance);
            let outcome = decider.prove_by_orderings(condition, truth, &mut budget);
            if round > 0 {
                reserve -= allowance - budget.left();
            }
            match outcome {
                Ok(Some(evidence)) => {
                    let constant = Replacement::Existing(model.ir(condition).ty().truth(truth));
                    proved.insert(condition, (constant, evidence));
                    false
                }
                Ok(None) => false,
                Err(Exhausted) => true,
            }
        });
    }
    questions.into_iter().for_each(|(it, _)| cx.ran_out(Limit::Orderings, model.ir(it)));
    proved
}

/// The conditions of checks, and the operands of an `and` or an `or` among them, each with the truth
/// that would help it to pass. Parts come before their whole.
fn questions(model: &Model) -> Vec<(Value, bool)> {
    let (mut seen, mut pending) = (FxHashSet::default(), model.checks.clone());
    while let Some((value, truth)) = pending.pop() {
        let is_connective = model.program.operator_of(value).is_some_and(|it| {
            it.kind == OperatorKind::Select || matches!(it.op, Op::Compute(Operation::And | Operation::Or))
        });
        if seen.insert((value, truth)) && is_connective {
            pending.extend(model.program.operands(value).iter().map(|&it| (it, truth)));
        }
    }
    let mut all = Vec::from_iter(seen);
    all.sort_unstable_by_key(|&(value, truth)| (model.program.point(value), value, truth));
    all
}
