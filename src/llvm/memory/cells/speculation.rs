//! Loads that the program did not ask for.
//!
//! A load makes *promises*: that it has the type of its tag, and that it obeys `noalias` and its
//! alias scopes. Searches pass writes on the strength of them,
//! and so do later passes. But LLVM turns `c ? *p : 0` into a load and a `select`. Where `c` is
//! false such a load may break them all, and then yields poison. So what was found may replace the
//! load, but the load says nothing about any other value, unless that would be poison too.

use std::iter::successors;

use super::boundaries::Name;
use super::{Cells, Shape};
use crate::llvm::ir::Val;
use crate::llvm::lower::{Address, EventKind, Location, Model};
use crate::llvm::memory::Anchor;
use crate::program::{Call, Def, Program, Value};

/// The longest chain of such loads, each a copy of the one before.
const MAX_CHAIN: usize = 8;

impl Cells<'_> {
    /// Whether a search may stop at an earlier load of its cell. That load must have kept its
    /// promises, or else have made only those that the search makes too.
    pub(super) fn vouches(
        &self,
        (load, found): (Val, Value),
        read: &Location,
        shape: &Shape,
    ) -> bool {
        let shares_promises = !shape.outlives_noalias
            && guard!("scoped-load-vouches", !self.has_scopes(found))
            && (!self.may_break_tag(read) || read.tag == shape.tag);
        shares_promises || self.must_be_defined(load, found)
    }

    /// False for a `noundef` load, which keeps its promises.
    fn has_scopes(&self, found: Value) -> bool {
        self.load_metadata.scoped.contains(found)
    }

    /// Whether the behaviour is undefined if a load yields poison.
    fn must_be_defined(&self, load: Val, found: Value) -> bool {
        self.load_metadata.noundef.contains(found) || load.has_use_that_rejects_poison()
    }

    /// Whether a call's attributes say that it has no use for what a cell holds, so that LLVM may drop
    /// the caller's store. A load in the callee is allowed all the same, and finds anything.
    pub(super) fn is_withheld(
        &self,
        program: &Program,
        call: Call,
        (anchor, Shape { offset, length, .. }): Name,
        base: Address,
    ) -> bool {
        let instruction = self.memory.event_of(program, call).instruction;
        let bytes = length.bound().map_or(i64::MIN..i64::MAX, |bytes| offset..offset + bytes);
        let is_initialized = match anchor {
            Anchor::Parameter(index) => {
                hazard!("initialized-argument", instruction.initializes_argument(index, bytes))
            }
            Anchor::Constant(_) | Anchor::Result => false,
        };
        is_initialized && self.keeps_attributes(program, call)
            || self.reads_write_only(program, call, anchor, base.at(offset, length, None))
    }

    /// Whether a callee may load a cell although the call only writes it. Such a load yields poison,
    /// and yet the old value survives the call. One input cannot stand for both.
    pub(super) fn reads_write_only(
        &self,
        program: &Program,
        call: Call,
        anchor: Anchor,
        cell: Location,
    ) -> bool {
        let event = self.memory.event_of(program, call);
        let facts = event.instruction.call_facts();
        let by_argument = |index| {
            hazard!("writeonly-argument", event.instruction.only_writes_argument(index))
                || hazard!("unread-argument-memory", !facts.argument_memory.reads())
        };
        let by_name = hazard!("unread-other-memory", !facts.other_memory.reads());
        let is_write_only = match (anchor, &event.kind) {
            (Anchor::Parameter(index), _) => by_argument(index),
            // The callee may return any of its parameters, or a pointer to any other memory.
            (Anchor::Result, EventKind::Call(invocation)) => {
                let mut pointers = invocation.pointers.iter().enumerate();
                hazard!(
                    "result-in-argument",
                    pointers.any(|(index, it)| it.is_some() && by_argument(index))
                ) || hazard!("result-in-other-memory", by_name)
            }
            _ => by_name,
        };
        // Without a load, the old value can only survive the call, which LLVM expects too.
        is_write_only
            && self.keeps_attributes(program, call)
            && self.memory.may_read(program, event, &cell.untagged().without_promises())
    }

    /// False for a call that may read all memory, whatever its attributes say.
    fn keeps_attributes(&self, program: &Program, call: Call) -> bool {
        !matches!(&self.memory.event_of(program, call).kind, EventKind::Call(invocation)
            if guard!("call-may-read-anything", invocation.may_read_anything))
    }

    fn may_break_tag(&self, read: &Location) -> bool {
        read.tag.is_some()
            && !self
                .memory
                .private
                .of(read)
                .is_some_and(|it| guard!("global-has-one-type", it.has_one_type))
    }

    /// What a cell held before, if a callee stores back the `value` that it loaded from there. That
    /// load's annotation would hide it from the caller, whose own load makes the same promises.
    pub(super) fn restored(
        &self,
        program: &Program,
        value: Value,
        shape: &Shape,
        is_cell: impl Fn(&Location) -> bool,
    ) -> Option<Value> {
        if !shape.outlives {
            return None;
        }
        let Def::Copy(content) = program.values[value].def else { return None };
        let events = &self.memory.events;
        let event = events.all.get(events.before(program.point(value)?).end)?;
        let EventKind::Read(read, Some(found)) = &event.kind else { return None };
        let vouches = || self.vouches((event.instruction, value), read, shape);
        (*found == value && is_cell(read) && guard!("restored-load-vouches", vouches()))
            .then_some(content)
    }

    /// Gives `found`, the value of `load`, an annotation of its own if it may rest on a broken promise.
    pub(super) fn mark_if_speculated(
        &self,
        model: &mut Model,
        load: Val,
        read: &Location,
        found: Value,
    ) {
        let Def::Copy(content) = model.program.values[found].def else { return };
        let may_break_others = self.relies_on_noalias && self.memory.private.of(read).is_none();
        let may_break = hazard!("tagged-load-speculated", self.may_break_tag(read))
            || may_break_others
            || hazard!("scoped-load-speculated", self.has_scopes(found));
        if !may_break || self.must_be_defined(load, found) {
            return;
        }
        // The new annotation covers those of the loads before it, so a long chain can be cut short.
        let copied = |&value: &Value| match model.program.values[value].def {
            Def::Copy(source) if model.speculated.contains(value) => Some(source),
            _ => None,
        };
        if let Some(earliest) = successors(Some(content), copied).nth(MAX_CHAIN - 1) {
            model.program.values[found].def = Def::Copy(earliest);
        }
        model.program.values[found].annotation = model.operators.fresh_annotation();
        model.speculated.insert(found);
    }
}
