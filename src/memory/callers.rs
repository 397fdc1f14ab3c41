//! What the callers of a procedure know of the objects that its parameters point to.
//!
//! Each question is put to every call, and where a caller only hands on a parameter of its own, to
//! that one's calls. A question that comes up again is assumed, which is an induction over the
//! depth of the stack.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{Extent, Ir, Location, Memory, Origin, Pointer};
use crate::assumed::Assumed;
use crate::budget::Budget;
use crate::program::{Call, Proc, Program};

/// An object that a procedure and its callers can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root<I: Ir> {
    Parameter(usize),
    Global(Pointer<I>),
}

impl<I: Ir> Root<I> {
    pub(super) fn of(location: &Location<I>) -> Option<Self> {
        match location.origin {
            Origin::Parameter(index) => Some(Self::Parameter(index.into())),
            Origin::Global => Some(Self::Global(location.object)),
            Origin::Local | Origin::Unknown => None,
        }
    }
}

/// What one call says to a question.
pub(crate) enum Reply<Q> {
    Yes,
    No,
    AskMyCallers(Q),
}

/// The answers so far to one kind of question about the calls of a procedure.
pub(crate) struct Answers<Q> {
    yes: Assumed<(Proc, Q)>,
    no: FxHashSet<(Proc, Q)>,
}

impl<Q> Default for Answers<Q> {
    fn default() -> Self {
        Self { yes: Assumed::default(), no: FxHashSet::default() }
    }
}

impl<Q: Copy + Eq + Hash> Answers<Q> {
    /// Whether every call of a procedure says yes.
    pub(crate) fn ask(
        &mut self,
        program: &Program,
        question: (Proc, Q),
        mut budget: Budget,
        reply: impl Fn(Call, Q) -> Reply<Q>,
    ) -> bool {
        self.yes.assume(question);
        let mut answered = 0;
        while let Some(&(proc, about)) = self.yes.open().get(answered) {
            answered += 1;
            let data = &program.procs[proc];
            let holds = !self.no.contains(&(proc, about))
                && guard!("unknown-callers", !data.open)
                && budget.spend(data.callers.len()).is_ok()
                && data.callers.iter().all(|&call| match reply(call, about) {
                    Reply::Yes => true,
                    Reply::No => false,
                    Reply::AskMyCallers(about) => {
                        self.yes.assume((program.caller(call), about));
                        true
                    }
                });
            if !holds {
                self.yes.settle(false);
                self.no.insert(question);
                return false;
            }
        }
        self.yes.settle(true);
        true
    }
}

impl<I: Ir> Memory<'_, I> {
    /// Whether two roots are different objects in every activation of `proc`.
    pub(super) fn are_apart(&self, program: &Program, proc: Proc, roots: [Root<I>; 2]) -> bool {
        self.apart.borrow_mut().ask(program, (proc, roots), self.allowance(), |call, roots| {
            let [(a, root_of_a), (b, root_of_b)] = roots.map(|root| match root {
                Root::Global(global) => (global, Some(root)),
                Root::Parameter(index) => {
                    let passed = self.passed(program, call, index);
                    (passed.object, Root::of(passed))
                }
            });
            let whole = |pointer| Extent { pointer, bytes: None };
            let may_alias = || self.oracle.may_alias(program.caller(call), whole(a), whole(b));
            let is_local = |object| self.oracle.is_function_local(object);
            match (root_of_a, root_of_b) {
                _ if hazard!("same-object-passed", a == b) => Reply::No,
                (Some(Root::Global(_)), Some(Root::Global(_))) => Reply::Yes,
                (Some(x), Some(y)) if !is_local(a) && !is_local(b) => Reply::AskMyCallers([x, y]),
                _ if hazard!("passed-objects-alias", may_alias()) => Reply::No,
                _ => Reply::Yes,
            }
        })
    }
}
