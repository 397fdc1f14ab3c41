//! Reuses the result of an earlier call that only reads memory.
//!
//! Soundness: the calls have the same callee, attributes and arguments, and nothing between them
//! writes what the callee reads or synchronises. So the second could have run exactly as the first
//! did. It hands over all of its uses, and is erased only if LLVM finds it free of side effects.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Planner, Replacement};
use crate::analysis::Grounds;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Point, Value};
use crate::support::{Budget, Exhausted};

impl Planner<'_> {
    pub(super) fn reuse_repeated_calls(&mut self) {
        let mut earlier = FxHashMap::<_, Vec<(Value, Point)>>::default();
        let mut first_event = 0;
        for events in self.memory.events.all.chunk_by(|a, b| a.point == b.point) {
            let (call, point, indices) =
                (events[0].instruction, events[0].point, first_event..first_event + events.len());
            first_event = indices.end;
            let Some((result, key)) = self.repeatable(call, point) else { continue };
            let same = earlier.entry(key).or_default();
            while same
                .pop_if(|(other, _)| !self.model.program.is_available(*other, point))
                .is_some()
            {}
            if let Some(&(leader, from)) =
                same.last().filter(|(leader, _)| is_alike(call, self.ir(*leader)))
            {
                let budget = &mut Budget::without_reserve(self.options[Limit::Memory]);
                // A call that accesses no memory cannot be disturbed.
                let between = match call.call_facts().accesses_memory() {
                    true => self.memory.between(&self.model.program, (from, point), budget),
                    false => Ok(Vec::new()),
                };
                match between {
                    Ok(between)
                        if between.is_empty()
                            || !self.memory.may_disturb(&self.model.program, &between, indices) =>
                    {
                        if self.reuse(leader, result) {
                            continue;
                        }
                    }
                    Ok(_) => {}
                    Err(Exhausted) => self.report.exhausted(Limit::Memory, call),
                }
            }
            same.push((result, point));
        }
    }

    /// The result of a call that may be repeated, and what another call must share with it.
    fn repeatable(
        &mut self,
        call: Val,
        point: Point,
    ) -> Option<(Value, (Val, SmallVec<[Value; 4]>))> {
        let facts = (call.opcode() == Some(Opcode::LLVMCall)).then(|| call.call_facts())?;
        let callee =
            facts.callee.filter(|callee| facts.is_repeatable() && !callee.is_intrinsic())?;
        let function = &self.model.functions[self.model.program.blocks[point.block].proc];
        let result = *function.values.get(&call)?;
        let is_eligible = self.model.origins[result].is_some()
            && self.is_editable(result)
            && !self.replaced.contains(result);
        if !is_eligible {
            return None;
        }
        let arguments = call.arguments().map(|argument| {
            let value = self.model.operand(argument, point);
            self.model.program.original(value)
        });
        Some((result, (callee, arguments.collect())))
    }

    fn reuse(&mut self, leader: Value, result: Value) -> bool {
        if !self.is_permitted() {
            return false;
        }
        // Saving a call is worth a spill, so profit is not asked.
        let callee = self.model.exact_proc(self.ir(result).called_operand());
        let grounds = Grounds { summaries: callee.into_iter().collect(), ..Grounds::default() };
        self.record(RewriteKind::Calls, result, Replacement::Existing(self.ir(leader)), grounds);
        true
    }
}

fn is_alike(a: Val, b: Val) -> bool {
    a.has_call_attributes_of(b) && a.hazards() == b.hazards()
}
