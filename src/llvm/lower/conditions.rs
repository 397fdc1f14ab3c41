//! Lowers what decides a branch, and what else a run is known to have tested.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::flow::Flow;
use super::{Llvm, Model, operators};
use crate::llvm::ir::{Decoded, Host, Inst, Opcode, Type, Val};
use crate::memory::{Event, EventKind, Source};
use crate::program::{Assumption, Branch, Cases, Number, Point, Proc, Value};

impl Model {
    /// Notes a call of `llvm.assume` at `point`.
    pub(super) fn assume(&mut self, condition: Val, point: Point) {
        let value = self.operand(condition, point.just_before());
        self.assume_not_zero(value, condition.ty(), point);
    }

    fn assume_not_zero(&mut self, value: Value, ty: Type, from: Point) {
        let (proc, zero) = (self.program.blocks[from.block].proc, self.zero(ty, from));
        self.program.conditions.assumptions[proc].push(Assumption { from, value, zero });
    }

    /// Notes the pointers that the events from this one on show not to be null.
    pub(super) fn lower_dereferences(&mut self, proc: Proc, first_event: usize) {
        let found = self.non_null_pointers(&self.events.all[first_event..]);
        self.program.conditions.assumptions[proc].reserve_exact(found.len());
        for (value, ty, from) in found {
            self.assume_not_zero(value, ty, from);
        }
    }

    /// Each with its type and with the first point of a path at which null would be undefined.
    fn non_null_pointers(&self, events: &[Event<Llvm>]) -> Vec<(Value, Type, Point)> {
        let program = &self.program;
        let mut found = Vec::with_capacity(events.len() / 2);
        let mut latest = FxHashMap::with_capacity_and_hasher(events.len() / 2, FxBuildHasher);
        let mut note = |value, from: Point, proof: &dyn Fn() -> Option<Val>| {
            let value = program.source(value);
            if !latest.get(&value).is_some_and(|&it| program.dominates(it, from.block))
                && let Some(pointer) = proof()
            {
                latest.insert(value, from.block);
                found.push((value, pointer.ty(), from));
            }
        };
        for &Event { point, instruction, ref kind } in events {
            match kind {
                EventKind::Read(it, Some(_)) | EventKind::Write(it, Source::Stored(..))
                    if !program.is_atom(it.base()) =>
                {
                    let proof = || {
                        guard!("access-rejects-null", instruction.dereferences(it.base_pointer))
                            .then_some(it.base_pointer)
                    };
                    note(it.base(), point, &proof);
                }
                EventKind::Call(invocation) => {
                    let arguments =
                        invocation.call.iter().flat_map(|&it| &program.calls[it].arguments);
                    for (index, (&argument, place)) in
                        arguments.zip(&invocation.pointers).enumerate()
                    {
                        if place.is_some() && !program.is_atom(argument) {
                            let proof = || {
                                guard!(
                                    "argument-rejects-null",
                                    instruction.as_call()?.rejects_null(index)
                                )
                                .then(|| instruction.operand(index))
                            };
                            note(argument, point, &proof);
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// Notes what `range` attributes and metadata say, as of the length of a slice.
    pub(super) fn lower_ranges(&mut self, host: &Host, flow: &Flow, proc: Proc) {
        let may_have = |it: &Decoded| {
            it.has_value
                && matches!(it.opcode, Opcode::LLVMLoad | Opcode::LLVMCall | Opcode::LLVMInvoke)
        };
        let instructions = flow.instructions().filter(|it| may_have(it.0)).map(|it| it.0.ir.val());
        for ir in self.functions[proc].ir.parameters().map(Val::from).chain(instructions) {
            if let Some(ends) = host.range(ir)
                && let Some((value, width)) = self.value_in(proc, ir).zip(ir.ty().integer_width())
            {
                self.program.conditions.ranges[proc]
                    .push((value, ends.map(|it| Number::new(it, width))));
            }
        }
    }

    pub(super) fn lower_branches(&mut self, flow: &Flow) {
        self.program.conditions.branches.resize(self.program.blocks.len());
        for (node, block, &Decoded { ir: terminator, opcode, .. }) in flow.ends() {
            let Some(numbers) = case_numbers(terminator, opcode) else { continue };
            let is_check = flow.targets(node).any(|(_, next)| flow.is_dead_end(next));
            let mut successors = flow.targets(node).map(|(to, _)| to);
            let otherwise = successors.next().expect("it has a default");
            let mut cases: SmallVec<[_; 1]> = successors
                .zip(numbers)
                .filter(|&(to, _)| guard!("case-shares-default", to != otherwise))
                .collect();
            cases.sort_by_key(|&(to, _)| to);
            let cases = match cases[..] {
                [(_, Number::FALSE)] => Cases::False,
                _ => Cases::Of(self.program.conditions.switches.push(cases.into_vec())),
            };
            let tested = self.operand(terminator.operand(0), Point::end(block));
            if matches!(cases, Cases::False) {
                let fails =
                    |next| if is_check { flow.is_dead_end(next) } else { flow.only_reports(next) };
                let failures = flow.targets(node).filter(|&(_, next)| fails(next));
                self.checks.extend(failures.map(|(to, _)| (tested, to != otherwise)));
            }
            self.program.conditions.branches[block] =
                Some(Branch { tested, cases, otherwise, is_check });
        }
    }
}

/// The number that leads to each successor but the first, if operand 0 chooses among them.
fn case_numbers(terminator: Inst, opcode: Opcode) -> Option<SmallVec<[Number; 1]>> {
    match opcode {
        Opcode::LLVMBr if terminator.operands().len() > 1 => Some(smallvec![Number::FALSE]),
        Opcode::LLVMSwitch => (1..terminator.successors().count())
            .map(|it| operators::number(terminator.case_value(it)?))
            .collect(),
        _ => None,
    }
}
