//! Memory as variables.
//!
//! A *cell* is a number of bytes at a constant offset from a pointer. Each cell that is loaded
//! becomes a variable of the model ([`cells`]): stores assign it, calls pass it in and out, and
//! whatever else may write it assigns `?`. What a call may write is summarised for each procedure
//! ([`summaries`]). Whether two accesses overlap is left to LLVM's alias analysis ([`overlap`]).
//!
//! The assumption is the one that LLVM makes too: a plain load that races with a write yields
//! `undef`, so other threads matter only where this one synchronises.

mod agreement;
mod callers;
mod cells;
mod confinement;
mod findings;
mod globals;
mod overlap;
mod overwrites;
mod stretches;
mod summaries;
mod targets;
mod thread_locals;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use self::callers::Answers;
pub(super) use self::cells::History;
pub(super) use self::findings::{Dispatch, Findings};
use self::globals::PrivateGlobals;
use self::overlap::Cache;
pub(super) use self::overwrites::Overwrites;
use self::summaries::{Access, Summaries, Touch};
use super::context::Context;
use super::ir::{Extent, Size, Val};
use super::lower::{Event, EventKind, Events, Location, Model, Reach};
use super::options::Switch;
use crate::budget::{Budget, Exhausted};
use crate::program::{Call, Point, Proc, Program, Value};

const MAX_NAMING_WRITE: i64 = 4096;

/// Answers which events may change which memory.
pub(super) struct Memory<'a> {
    cx: Context<'a>,
    pub(super) events: Events,
    functions: PrimaryMap<Proc, Val>,
    /// The functions whose bodies are certain to run.
    exact: FxHashSet<Val>,
    pub(super) private: PrivateGlobals,
    writes: Summaries,
    /// Computed when they are first needed.
    reads: OnceCell<Summaries>,
    cache: RefCell<Cache>,
    callers: RefCell<Answers>,
}

/// What a cell's address is relative to, in a way that a caller and a callee can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    Parameter(usize),
    Constant(Value),
    /// The pointer that is returned.
    Result,
}

impl<'a> Memory<'a> {
    /// Takes over the events of the model and summarises them.
    pub(super) fn new(cx: Context<'a>, model: &mut Model) -> Self {
        let Context { host, options, .. } = cx;
        let private = PrivateGlobals::find(host, model, options);
        if !options[Switch::Paper] {
            targets::resolve(cx, model, &private);
        }
        let mut events = std::mem::take(&mut model.events);
        if options[Switch::SingleThread] {
            for event in &mut events.all {
                if let EventKind::Wild(reach @ Reach::Threads) = &mut event.kind {
                    *reach = Reach::Nothing;
                }
            }
        }
        let mut memory = Self::summarise(cx, model, events, private);
        if !options[Switch::Paper] {
            memory.name_thread_locals(model);
        }
        memory
    }

    fn summarise(cx: Context<'a>, model: &Model, events: Events, private: PrivateGlobals) -> Self {
        let exact = model.functions.values().filter(|it| it.facts.has_exact_definition);
        Self {
            cx,
            functions: model.functions.values().map(|function| function.ir).collect(),
            exact: exact.map(|function| function.ir).collect(),
            writes: Summaries::new(cx.host, &model.program, &events, &private, Access::Write),
            reads: OnceCell::new(),
            events,
            private,
            cache: RefCell::default(),
            callers: RefCell::default(),
        }
    }

    /// The same events, as if this module's copy of each ODR function were the one that runs. What
    /// it answers proves nothing.
    pub(super) fn supposing_exact_odr(&self, model: &mut Model) -> Self {
        let mut events = self.events.clone();
        for event in &mut events.all {
            if let Some(callee) = model.odr_callee(event) {
                let call = (event.instruction, event.point);
                event.kind =
                    EventKind::Call(model.invocation(self.cx.host, call, smallvec![callee]));
            }
        }
        Self::summarise(self.cx, model, events, self.private.clone())
    }

    fn reads(&self, program: &Program) -> &Summaries {
        self.reads.get_or_init(|| {
            Summaries::new(self.cx.host, program, &self.events, &self.private, Access::Read)
        })
    }

    /// Whether `proc` writes nothing that its callers can see.
    pub(super) fn only_reads(&self, proc: Proc) -> bool {
        let shared = self.writes.shared(proc);
        shared.reach == Reach::Nothing
            && shared.tags.is_empty()
            && shared.globals.is_empty()
            && self.writes.touches(proc).is_empty()
    }

    /// The cell of a load's event.
    pub(super) fn loaded_by(&self, load: usize) -> &Location {
        match &self.events.all[load].kind {
            EventKind::Read(location, _) => location,
            _ => unreachable!("the event of a load"),
        }
    }

    /// Where `pointer`, which is what `anchor` stands for at a point, points.
    fn locate(&self, model: &mut Model, anchor: Anchor, pointer: Val, at: Point) -> Location {
        let found = model.locate(self.cx.host, Extent { pointer, size: Size::UNKNOWN }, None, at);
        match anchor {
            // The module has no value for the base of a thread-local variable.
            Anchor::Constant(atom) => Location { base: atom, ..found },
            _ => Location { base: model.program.source(found.base), ..found },
        }
    }

    fn event_of(&self, program: &Program, call: Call) -> &Event {
        &self.events.at(program.calls[call].at)[0]
    }

    /// Where a pointer argument of `call` points.
    fn passed(&self, program: &Program, call: Call, index: usize) -> &Location {
        match &self.event_of(program, call).kind {
            EventKind::Call(invocation) => invocation.pointers[index].as_ref().expect("a pointer"),
            _ => unreachable!("the event of a call"),
        }
    }

    /// The callee of a direct call, and what it calls `cell`, if it is seen to write it.
    fn written_by_name(
        &self,
        program: &Program,
        event: &Event,
        cell: &Location,
    ) -> Option<(Proc, Anchor, i64)> {
        let EventKind::Call(invocation) = &event.kind else { return None };
        let callee = program.calls[invocation.call?].callee;
        if program.is_atom(cell.base)
            && self.writes.parts_of(cell.object, callee).any(|part| part.covers(cell))
        {
            return Some((callee, Anchor::Constant(cell.base), cell.offset));
        }
        // A wider access is a varying index, and a recursion could ask for each of its offsets.
        let is_narrow =
            |touch: &&Touch| touch.size.bytes().is_some_and(|it| it <= MAX_NAMING_WRITE);
        self.writes.touches(callee).iter().filter(is_narrow).find_map(|touch| {
            let pointer = invocation.pointers[touch.parameter]?;
            let is_written = program.source(pointer.base) == cell.base
                && pointer.at(touch.offset, touch.size, None).covers(cell);
            is_written.then_some((
                callee,
                Anchor::Parameter(touch.parameter),
                cell.offset - pointer.offset,
            ))
        })
    }

    /// The procedures that `events` call, and those that they call in turn on paths that return.
    pub(super) fn callees_below(
        &self,
        program: &Program,
        events: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<Proc>, Exhausted> {
        let (mut found, mut pending) = (BTreeSet::new(), events.to_vec());
        while let Some(index) = pending.pop() {
            let EventKind::Call(invocation) = &self.events.all[index].kind else { continue };
            for &callee in invocation.callees.iter().filter(|&&it| found.insert(it)) {
                let exit = program.procs[callee].exit;
                let path =
                    exit.map(|it| (Point::start(program.procs[callee].entry), Point::end(it)));
                pending.extend(
                    path.map(|it| self.between(program, it, budget))
                        .transpose()?
                        .into_iter()
                        .flatten(),
                );
            }
        }
        Ok(found.into_iter().collect())
    }

    /// Defines each load as a copy of what its cell holds.
    pub(super) fn define_loads(&self, model: &mut Model) -> (Findings, History) {
        cells::define_loads(self, model)
    }

    /// The events on the paths to `to` from `from`, which dominates it, that do not pass `from`.
    pub(super) fn between(
        &self,
        program: &Program,
        (from, to): (Point, Point),
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![to]);
        while let Some(point) = pending.pop() {
            let events = self.events.before(point);
            budget.spend(1 + events.len())?;
            if point.block == from.block {
                found.extend(events.filter(|&event| self.events.all[event].point > from));
            } else {
                found.extend(events);
                let predecessors = program.blocks[point.block].predecessors.iter();
                pending
                    .extend(predecessors.filter(|&&it| seen.insert(it)).map(|&it| Point::end(it)));
            }
        }
        Ok(found)
    }

    /// How far the writes of an event reach, other than to places that it names.
    fn reach(&self, event: usize) -> Reach {
        match &self.events.all[event].kind {
            EventKind::Wild(reach) => *reach,
            EventKind::Call(invocation) => {
                let callees = invocation.callees.iter();
                callees.map(|&it| self.writes.shared(it).reach).max().unwrap_or_default()
            }
            _ => Reach::Nothing,
        }
    }

    /// Whether any of `events` may change what the call at this point reads.
    pub(super) fn may_disturb(&self, program: &Program, events: &[usize], call: Point) -> bool {
        // The callee may also ask for the thread, which unknown code can change.
        if events.iter().any(|&event| self.reach(event) >= Reach::Outside) {
            return true;
        }
        let (mut locations, mut tags) = (Vec::<Location>::new(), Vec::new());
        for event in self.events.at(call) {
            match &event.kind {
                EventKind::Read(location, _) => locations.push(*location),
                EventKind::WildRead => tags.push(None),
                EventKind::Call(invocation) => {
                    for &callee in &invocation.callees {
                        let reads = self.reads(program);
                        let shared = reads.shared(callee);
                        if shared.reach > Reach::Escaped {
                            return true;
                        }
                        tags.extend((shared.reach == Reach::Escaped).then_some(None));
                        tags.extend(reads.tags(&shared.tags));
                        locations.extend(reads.through_arguments(callee, invocation));
                        locations.extend(shared.globals.iter().map(|id| reads.global(id)));
                    }
                }
                EventKind::Write(..) | EventKind::Wild(_) => return true,
            }
        }
        events.iter().any(|&event| {
            tags.iter().any(|&tag| self.may_write_tag(program, event, tag))
                || locations.iter().any(|location| self.may_write(program, event, location))
        })
    }
}
