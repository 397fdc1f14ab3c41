//! Memory as variables.
//!
//! A *cell* is a number of bytes at a constant offset from a pointer. Each cell that is loaded
//! becomes a variable of the model ([`cells`]): stores assign it, calls pass it in and out, and
//! whatever else may write it assigns `?`. What a call may write is summarised for each procedure
//! ([`summaries`]). Whether two accesses overlap is left to LLVM's alias analysis ([`overlap`]).
//!
//! The assumption is the one that LLVM makes too: a plain load that races with a write yields
//! `undef`, so other threads matter only where this one synchronises.

mod cells;
mod globals;
mod overlap;
mod stretches;
mod summaries;
mod targets;

use std::cell::{OnceCell, RefCell};

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

pub(super) use self::cells::History;
use self::globals::PrivateGlobals;
use self::overlap::Cache;
use self::summaries::{Access, Summaries};
use super::context::Context;
use super::ir::Val;
use super::lower::{EventKind, Events, Location, Model, Reach};
use super::options::Switch;
use crate::budget::{Budget, Exhausted};
use crate::program::{Point, Proc, Program};

/// Answers which events may change which memory.
pub(super) struct Memory<'a> {
    cx: Context<'a>,
    pub(super) events: Events,
    functions: PrimaryMap<Proc, Val>,
    private: PrivateGlobals,
    writes: Summaries,
    /// Computed when a repeated call first asks.
    reads: OnceCell<Summaries>,
    cache: RefCell<Cache>,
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
        Self {
            cx,
            functions: model.functions.values().map(|function| function.ir).collect(),
            writes: Summaries::new(&model.program, &events, &private, Access::Write),
            reads: OnceCell::new(),
            events,
            private,
            cache: RefCell::default(),
        }
    }

    /// Defines each load as a copy of what its cell holds.
    pub(super) fn define_loads(&self, model: &mut Model) -> History {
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
        let reads = self
            .reads
            .get_or_init(|| Summaries::new(program, &self.events, &self.private, Access::Read));
        let (mut locations, mut tags) = (Vec::<Location>::new(), Vec::new());
        let own = self.events.all[self.events.before(call).end..]
            .iter()
            .take_while(|it| it.point == call);
        for event in own {
            match &event.kind {
                EventKind::Read(location, _) => locations.push(*location),
                EventKind::WildRead => tags.push(None),
                EventKind::Call(invocation) => {
                    for &callee in &invocation.callees {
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
            // The callee may also ask for the thread, which unknown code can change.
            self.reach(event) >= Reach::Outside
                || tags.iter().any(|&tag| self.may_write_tag(program, event, tag))
                || locations.iter().any(|location| self.may_write(program, event, location))
        })
    }
}
