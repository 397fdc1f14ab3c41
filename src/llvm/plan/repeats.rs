//! Reuses the result of an earlier call that only reads memory.
//!
//! Soundness: the calls have the same callee, attributes and arguments, and nothing between them
//! writes what the callee reads or synchronises. So the second could have run exactly as the first
//! did. It hands over all of its uses, and is erased only if LLVM finds it free of side effects.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Planner, Replacement};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::lower::instruction_at;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Point, Value};

impl Planner<'_> {
    pub(super) fn reuse_repeated_calls(&mut self) {
        let mut earlier = FxHashMap::<_, Vec<Value>>::default();
        for result in std::mem::take(&mut self.model.repeatable_calls) {
            if self.replaced.contains(result) || !self.is_editable(result) {
                continue;
            }
            let (call, point) = (self.model.ir(result), self.point_of_call(result));
            let arguments = call.arguments().map(|argument| {
                let value = self.model.operand(argument, point);
                self.model.program.original(value)
            });
            let same = earlier
                .entry((call.called_operand(), arguments.collect::<SmallVec<[_; 4]>>()))
                .or_default();
            while same.pop_if(|other| !self.model.program.is_available(*other, point)).is_some() {}
            match same.last().map(|&leader| (leader, self.is_repetition(leader, result))) {
                // Saving a call is worth a spill, so profit is not asked.
                Some((leader, Ok(true))) if self.is_permitted() => {
                    let summaries =
                        self.model.exact_proc(call.called_operand()).into_iter().collect();
                    let evidence = Evidence { summaries, ..Evidence::default() };
                    self.record(
                        RewriteKind::Calls,
                        result,
                        Replacement::Existing(self.model.ir(leader)),
                        evidence,
                    );
                    continue;
                }
                Some((_, Err(Exhausted))) => self.report.exhausted(Limit::Memory, call),
                _ => {}
            }
            same.push(result);
        }
    }

    fn point_of_call(&self, result: Value) -> Point {
        instruction_at(self.model.program.point(result).expect("a result has a place"))
    }

    fn is_repetition(&self, first: Value, second: Value) -> Result<bool, Exhausted> {
        let (a, b) = (self.model.ir(first), self.model.ir(second));
        if !a.has_call_attributes_of(b) || a.annotations() != b.annotations() {
            return Ok(false);
        }
        if !b.call_facts().accesses_memory() {
            return Ok(true);
        }
        let (program, (from, to)) =
            (&self.model.program, (self.point_of_call(first), self.point_of_call(second)));
        let between = self.memory.between(
            program,
            (from, to),
            &mut Budget::without_reserve(self.options[Limit::Memory]),
        )?;
        Ok(!self.memory.may_disturb(program, &between, to))
    }
}
