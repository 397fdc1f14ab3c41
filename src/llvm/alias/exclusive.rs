//! Parameters that are the only way to their objects, and so deserve `noalias`.

use rustc_hash::FxHashSet;

use super::Memory;
use crate::llvm::ir::Param;
use crate::llvm::lower::Model;
use crate::memory::{Answers, Event, EventKind, Origin, Place, Reply};
use crate::program::{Proc, Program};

pub(crate) struct Exclusive<'a> {
    memory: &'a Memory<'a>,
    answers: Answers<usize>,
}

impl<'a> Exclusive<'a> {
    pub(crate) fn new(memory: &'a Memory<'a>) -> Self {
        Self { memory, answers: Answers::default() }
    }

    /// Whether a parameter of `proc` deserves `noalias`.
    pub(crate) fn is_unaliased(&mut self, model: &Model, proc: Proc, index: usize) -> bool {
        let (memory, program, function) = (self.memory, &model.program, &model.functions[proc]);
        let is_apart_from = |(other, parameter): (usize, Param)| {
            let are_only_read = || {
                let own = function.ir.parameters().nth(index).expect("a parameter");
                own.parameter_facts().is_read_only && parameter.parameter_facts().is_read_only
            };
            other == index
                || !parameter.ty().may_point()
                || parameter.ty().is_pointer()
                    && (are_only_read()
                        || memory.are_parameters_apart(program, proc, [index, other]))
        };
        self.is_exclusive(program, proc, index)
            || guard!("noalias-only-parameters", function.facts.uses_only_parameters)
                && function.ir.parameters().enumerate().all(is_apart_from)
                && !hazard!("noalias-without-atomics", self.may_use_atomics(program, proc))
    }

    /// `nosync` allows relaxed atomics, through which other threads share an object during a call.
    fn may_use_atomics(&self, program: &Program, proc: Proc) -> bool {
        let mut budget = self.memory.allowance();
        let (mut pending, mut seen) = (vec![proc], FxHashSet::default());
        while let Some(proc) = pending.pop() {
            for index in program.blocks_of(proc).flat_map(|block| self.memory.events.of(block)) {
                let Event { instruction, kind, .. } = &self.memory.events.all[index];
                let is_plain = match kind {
                    EventKind::Call(invocation) => {
                        pending.extend(invocation.callees.iter().filter(|&&it| seen.insert(it)));
                        true
                    }
                    EventKind::Read(it, _) | EventKind::Write(it, _)
                        if it.origin == Origin::Local =>
                    {
                        true
                    }
                    _ if instruction.is_call() => instruction.as_call().is_some_and(|call| {
                        guard!(
                            "atomics-in-declared-callee",
                            call.call_facts().is_plain_memory_intrinsic
                        )
                    }),
                    EventKind::Clobber(_) => false,
                    _ => instruction.as_memory_inst().is_some_and(|it| !it.access().is_atomic),
                };
                if !is_plain || budget.spend(1).is_err() {
                    return true;
                }
            }
        }
        false
    }

    /// Whether a parameter is the only way to its object: that is a caller's own, its address has
    /// been given to nobody who could keep it, and no other argument is derived from it.
    fn is_exclusive(&mut self, program: &Program, proc: Proc, index: usize) -> bool {
        self.answers.ask(program, (proc, index), self.memory.allowance(), |call, index| {
            let Place { object, origin, .. } = ***self.memory.passed(program, call, index);
            let call = self.memory.event_of(program, call).0.instruction.as_call();
            let mut arguments = call.expect("it is a call").arguments().enumerate();
            let is_own = origin == Origin::Local || origin.parameter().is_some();
            if hazard!("exclusive-own-object", !is_own)
                || arguments.any(|(at, it)| {
                    at != index && hazard!("exclusive-other-argument", it.may_derive_from(object))
                })
                || hazard!("exclusive-uncaptured", object.may_be_captured())
            {
                return Reply::No;
            }
            let handed_on = origin.parameter().filter(|_| !object.is_function_local());
            handed_on.map_or(Reply::Yes, Reply::AskMyCallers)
        })
    }
}
