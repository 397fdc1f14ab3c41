//! What the callers of a procedure know of the objects that its parameters point to.
//!
//! Each question is put to every call, and where a caller only hands on a parameter of its own, to
//! that one's calls. A question that comes up again is assumed, which is an induction over the
//! depth of the stack.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Memory;
use crate::llvm::ir::{Extent, Origin, Size, Val};
use crate::llvm::lower::{Event, EventKind, Location, Model};
use crate::llvm::options::Limit;
use crate::program::{Call, Proc, Program};

/// An object that a procedure and its callers can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Parameter(usize),
    Global(Val),
}

impl Root {
    pub(super) fn of(location: &Location) -> Option<Self> {
        let global = (location.origin == Origin::GLOBAL).then_some(Self::Global(location.object));
        location.origin.parameter().map(Self::Parameter).or(global)
    }
}

#[derive(Default)]
pub(super) struct Answers {
    apart: FxHashMap<(Proc, [Root; 2]), bool>,
    exclusive: FxHashMap<(Proc, usize), bool>,
}

/// What one call says to a question.
enum Reply<Q> {
    Yes,
    No,
    AskMyCallers(Q),
}

impl Memory<'_> {
    /// Whether two roots are different objects in every activation of `proc`.
    pub(super) fn are_apart(&self, program: &Program, proc: Proc, roots: [Root; 2]) -> bool {
        let answers = &mut self.callers.borrow_mut().apart;
        self.ask_callers(program, answers, (proc, roots), |call, roots| {
            let [a, b] = roots.map(|root| match root {
                Root::Global(global) => (global, Some(root)),
                Root::Parameter(index) => {
                    let passed = self.passed(program, call, index);
                    (passed.object, Root::of(passed))
                }
            });
            let whole = |pointer| Extent { pointer, size: Size::UNKNOWN };
            let caller = self.functions[program.caller(call)];
            let may_alias = || self.cx.host.may_alias(caller, whole(a.0), whole(b.0));
            match (a.1, b.1) {
                _ if hazard!("same-object-passed", a.0 == b.0) => Reply::No,
                (Some(Root::Global(_)), Some(Root::Global(_))) => Reply::Yes,
                (Some(x), Some(y)) if !a.0.is_function_local() && !b.0.is_function_local() => {
                    Reply::AskMyCallers([x, y])
                }
                _ if hazard!("passed-objects-alias", may_alias()) => Reply::No,
                _ => Reply::Yes,
            }
        })
    }

    /// Whether a parameter of `proc` deserves `noalias`.
    pub(crate) fn is_unaliased(&self, model: &Model, proc: Proc, index: usize) -> bool {
        let (program, function) = (&model.program, &model.functions[proc]);
        let is_apart_from = |(other, parameter): (usize, Val)| {
            let are_only_read = || {
                let own = function.ir.parameters().nth(index).expect("a parameter");
                own.parameter_facts().is_read_only && parameter.parameter_facts().is_read_only
            };
            other == index
                || !parameter.ty().may_point()
                || parameter.ty().is_pointer()
                    && (are_only_read()
                        || self.are_apart(program, proc, [index, other].map(Root::Parameter)))
        };
        self.is_exclusive(program, proc, index)
            || guard!("noalias-only-parameters", function.facts.uses_only_parameters)
                && function.ir.parameters().enumerate().all(is_apart_from)
                && !hazard!("noalias-without-atomics", self.may_use_atomics(program, proc))
    }

    /// `nosync` allows relaxed atomics, through which other threads share an object during a call.
    fn may_use_atomics(&self, program: &Program, proc: Proc) -> bool {
        let mut budget = self.cx.allowance(Limit::Memory);
        let (mut pending, mut seen) = (vec![proc], FxHashSet::default());
        while let Some(proc) = pending.pop() {
            for index in program.blocks_of(proc).flat_map(|block| self.events.of(block)) {
                let Event { instruction, kind, .. } = &self.events.all[index];
                let is_plain = match kind {
                    EventKind::Call(invocation) => {
                        pending.extend(invocation.callees.iter().filter(|&&it| seen.insert(it)));
                        true
                    }
                    EventKind::Read(it, _) | EventKind::Write(it, _)
                        if it.origin == Origin::LOCAL =>
                    {
                        true
                    }
                    _ if instruction.is_call() => {
                        let facts = instruction.call_facts();
                        guard!("atomics-in-declared-callee", facts.is_plain_memory_intrinsic)
                    }
                    EventKind::Wild(_) => false,
                    _ => !instruction.access().is_atomic,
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
    fn is_exclusive(&self, program: &Program, proc: Proc, index: usize) -> bool {
        let answers = &mut self.callers.borrow_mut().exclusive;
        self.ask_callers(program, answers, (proc, index), |call, index| {
            let Location { object, origin, .. } = **self.passed(program, call, index);
            let mut arguments = self.event_of(program, call).instruction.arguments().enumerate();
            let is_own = origin == Origin::LOCAL || origin.parameter().is_some();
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

    fn ask_callers<Q: Copy + Eq + Hash>(
        &self,
        program: &Program,
        answers: &mut FxHashMap<(Proc, Q), bool>,
        question: (Proc, Q),
        reply: impl Fn(Call, Q) -> Reply<Q>,
    ) -> bool {
        let mut budget = self.cx.allowance(Limit::Memory);
        let (mut pending, mut assumed) = (vec![question], FxHashSet::default());
        while let Some(next @ (proc, about)) = pending.pop() {
            let data = &program.procs[proc];
            let holds = answers.get(&next).copied().unwrap_or_else(|| {
                !assumed.insert(next)
                    || guard!("unknown-callers", !data.open)
                        && budget.spend(data.callers.len()).is_ok()
                        && data.callers.iter().all(|&call| match reply(call, about) {
                            Reply::Yes => true,
                            Reply::No => false,
                            Reply::AskMyCallers(about) => {
                                pending.push((program.caller(call), about));
                                true
                            }
                        })
            });
            if !holds {
                answers.insert(question, false);
                return false;
            }
        }
        answers.extend(assumed.into_iter().map(|it| (it, true)));
        true
    }
}
