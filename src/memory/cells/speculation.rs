//! Loads that the program did not ask for.
//!
//! A load makes *promises*: that it has the type of its tag, and that it obeys `noalias` and its
//! alias scopes. Searches pass writes on the strength of them, and so do later passes. But LLVM
//! speculates the load of `c ? *p : 0`:
//!
//! ```llvm
//! store float 1.0, ptr %q, !tbaa !float
//! %v = load i32, ptr %p, !tbaa !int
//! %r = select i1 %c, i32 %v, i32 0
//! ```
//!
//! Where `%c` is false, `%p` may be `%q`, and `%v` is then poison. So what was found may replace
//! the load, but the load says nothing about any other value, unless that would be poison too.

use std::iter::successors;

use super::boundaries::Name;
use super::{Cells, Shape};
use crate::memory::{Address, Anchor, EventKind, Instruction, Ir, Load, Location, Lowered};
use crate::program::{Call, Def, Program, Value};

/// The longest chain of such loads, each a copy of the one before. Every look through copies walks
/// the chain, so an unbounded one would take quadratic time.
const MAX_CHAIN: usize = 8;

impl<I: Ir> Cells<'_, I> {
    /// Whether a search may stop at an earlier load of its cell. That load must have kept its
    /// promises, or else have made only those that the search makes too.
    pub(super) fn may_forward(
        &self,
        instruction: Instruction<I>,
        read: &Location<I>,
        load: Load<I>,
        shape: &Shape<I>,
    ) -> bool {
        let shares_promises = !shape.is_loaded_after_noalias
            && guard!("scoped-load-vouches", !load.has_scopes)
            && (!self.may_break_tag(read) || read.tag == shape.tag);
        shares_promises || self.must_be_defined(instruction, load)
    }

    /// Whether the behaviour is undefined if a load yields poison.
    fn must_be_defined(&self, instruction: Instruction<I>, load: Load<I>) -> bool {
        load.is_noundef || self.memory.oracle.has_use_that_rejects_poison(instruction)
    }

    /// Whether a call's attributes say that it has no use for what a cell holds, so that the caller's
    /// store may be dropped as dead. A load in the callee is allowed all the same, and finds anything.
    pub(super) fn may_drop_store_before(
        &self,
        program: &Program,
        call: Call,
        name @ (anchor, Shape { offset, length, .. }): Name<I>,
        base: Address<I>,
    ) -> bool {
        let instruction = self.memory.event_of(program, call).0.instruction;
        let bytes = length.bound().map_or(i64::MIN..i64::MAX, |bytes| offset..offset + bytes);
        let is_initialized = match anchor {
            Anchor::Parameter(index) => {
                self.has_attributes(program, call)
                    && hazard!(
                        "initialized-argument",
                        self.memory.oracle.initializes(instruction, index, bytes)
                    )
            }
            Anchor::Constant(_) | Anchor::Result => false,
        };
        is_initialized || self.reads_write_only(program, call, name, base.at(offset, length, None))
    }

    /// Whether a callee may load a cell although the call only writes it. Such a load yields poison,
    /// and yet the old value survives the call. One input cannot stand for both.
    pub(super) fn reads_write_only(
        &self,
        program: &Program,
        call: Call,
        (anchor, shape): Name<I>,
        cell: Location<I>,
    ) -> bool {
        if !self.has_attributes(program, call) {
            return false;
        }
        let site @ (event, invocation) = self.memory.event_of(program, call);
        let only_writes = |argument| self.memory.oracle.only_writes(event.instruction, argument);
        let is_write_only = match anchor {
            Anchor::Parameter(index) => only_writes(Some(index)),
            Anchor::Constant(_) => only_writes(None),
            // The callee may return any of its parameters, or a pointer to any other memory.
            Anchor::Result => {
                let mut pointers = invocation.pointers.iter().enumerate();
                hazard!(
                    "result-in-argument",
                    pointers.any(|(index, pointer)| pointer.is_some() && only_writes(Some(index)))
                ) || hazard!("result-in-other-memory", only_writes(None))
            }
        };
        // Without a load, the old value can only survive the call, which LLVM expects too. But a silent
        // store in the callee would be dropped, and unknown code may read that. A private global has one
        // variable for its loads and its stores.
        let may_drop_store = shape.is_for_store || self.memory.private.of(&cell).is_some();
        is_write_only
            && self.memory.may_read(
                program,
                site,
                &cell.untagged().without_promises(),
                may_drop_store,
            )
    }

    /// Whether a call has any attribute that limits what it reads. This spares most the questions.
    fn has_attributes(&self, program: &Program, call: Call) -> bool {
        !guard!("call-may-read-anything", self.memory.event_of(program, call).1.may_read_anything)
    }

    fn may_break_tag(&self, read: &Location<I>) -> bool {
        let private = || self.memory.private.of(read);
        read.tag.is_some()
            && !private().is_some_and(|global| guard!("global-has-one-type", global.has_one_type))
    }

    /// What a cell held before, if a callee stores back the `value` that it loaded from there. That
    /// load's annotation would hide it from the caller, whose own load makes the same promises.
    pub(super) fn restored(
        &self,
        program: &Program,
        value: Value,
        shape: &Shape<I>,
        is_cell: impl Fn(&Location<I>) -> bool,
    ) -> Option<Value> {
        if !shape.is_loaded_after_return {
            return None;
        }
        let Def::Copy(content) = program.values[value].def else { return None };
        let events = &self.memory.events;
        let event = events.all.get(events.before(program.point(value)?).end)?;
        let EventKind::Read(ref read, Some(load)) = event.kind else { return None };
        (load.found == value
            && is_cell(read)
            && guard!(
                "restored-load-vouches",
                self.may_forward(event.instruction, read, load, shape)
            ))
        .then_some(content)
    }

    /// Gives the value of a load an annotation of its own if it may rest on a broken promise.
    pub(super) fn mark_if_speculated(
        &mut self,
        model: &mut impl Lowered<I>,
        instruction: Instruction<I>,
        read: &Location<I>,
        load: Load<I>,
    ) {
        let program = model.program();
        let Def::Copy(content) = program.values[load.found].def else { return };
        // The search may have gone on into any other procedure, and passed a write there.
        let relies_on_noalias =
            hazard!("relies-on-noalias", !self.has_noalias_parameter.is_empty());
        let may_break = hazard!("tagged-load-speculated", self.may_break_tag(read))
            || relies_on_noalias && self.memory.private.of(read).is_none()
            || hazard!("scoped-load-speculated", load.has_scopes);
        if !may_break || self.must_be_defined(instruction, load) {
            return;
        }
        // The new annotation covers those of the loads before it, so a long chain can be cut short.
        let copied = |&value: &Value| match program.values[value].def {
            Def::Copy(source) if self.findings.speculated.contains(value) => Some(source),
            _ => None,
        };
        let source = successors(Some(content), copied).nth(MAX_CHAIN - 1).unwrap_or(content);
        let annotation = model.fresh_annotation();
        let data = &mut model.program_mut().values[load.found];
        (data.def, data.annotation) = (Def::Copy(source), annotation);
        self.findings.speculated.insert(load.found);
    }
}
