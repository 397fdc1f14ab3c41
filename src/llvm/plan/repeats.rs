//! Reuses the result of an earlier call that only reads memory.
//!
//! Soundness: the calls have the same callee, attributes and arguments, and nothing between them
//! writes what the callee reads or synchronises. So the second could have run exactly as the first
//! did. It hands over all of its uses, and is erased only if LLVM finds it free of side effects.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::edits::{Edits, Replacement};
use crate::analysis::Evidence;
use crate::budget::Exhausted;
use crate::llvm::alias::Memory;
use crate::llvm::context::Context;
use crate::llvm::ir::CallSite;
use crate::llvm::lower::{Model, instruction_at};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Point, Value};

/// Saving a call is worth a spill, so profit is not asked.
pub(super) fn reuse(cx: Context, model: &mut Model, memory: &Memory, edits: &mut Edits) {
    let mut earlier = FxHashMap::<_, Vec<Value>>::default();
    for result in std::mem::take(&mut model.repeatable_calls) {
        if !edits.may_replace(model, result) {
            continue;
        }
        let (call, point) = (call_of(model, result), point_of_call(model, result));
        let arguments = call.arguments().map(|argument| {
            let value = model.operand(argument, point);
            model.program.original(value)
        });
        let same = earlier
            .entry((call.called_operand(), arguments.collect::<SmallVec<[_; 4]>>()))
            .or_default();
        while same
            .pop_if(|other| {
                hazard!("first-call-dominates", !model.program.is_available(*other, point))
            })
            .is_some()
        {}
        match same.last().map(|&first| (first, is_repetition(cx, model, memory, first, result))) {
            Some((first, Ok(true))) if edits.admits() => {
                let summaries = call
                    .called_operand()
                    .as_func()
                    .and_then(|it| model.exact_proc(it))
                    .into_iter()
                    .collect();
                let evidence = Evidence { summaries, ..Evidence::default() };
                let new = Replacement::Existing(model.ir(first));
                edits.replace(model, RewriteKind::Calls, result, new, evidence);
                continue;
            }
            Some((_, Err(Exhausted))) => cx.ran_out(Limit::Memory, call),
            _ => {}
        }
        same.push(result);
    }
}

fn call_of(model: &Model, result: Value) -> CallSite {
    model.ir(result).as_call().expect("it is the result of a call")
}

fn point_of_call(model: &Model, result: Value) -> Point {
    instruction_at(model.program.point(result).expect("a result has a place"))
}

fn is_repetition(
    cx: Context,
    model: &Model,
    memory: &Memory,
    first: Value,
    second: Value,
) -> Result<bool, Exhausted> {
    let (a, b) = (call_of(model, first), call_of(model, second));
    let are_alike = a.has_call_attributes_of(b) && a.annotations() == b.annotations();
    if !guard!("same-call-attributes", are_alike) {
        return Ok(false);
    }
    if !b.call_facts().accesses_memory() {
        return Ok(true);
    }
    let (from, to) = (point_of_call(model, first), point_of_call(model, second));
    let between = memory.between(&model.program, (from, to), &mut cx.allowance(Limit::Memory))?;
    Ok(!memory.may_disturb(&model.program, &between, to))
}
