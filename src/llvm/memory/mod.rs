//! Memory as variables.
//!
//! A *cell* is a number of bytes at a constant offset from a pointer. Each cell that is loaded
//! becomes a variable of the model ([`cells`]): stores assign it, calls pass it in and out, and
//! whatever else may write it assigns `?`. What a call may write is summarised for each procedure
//! ([`summaries`]). Whether two accesses overlap is asked of LLVM's alias analysis ([`overlap`]),
//! and then of the [`callers`].
//!
//! The assumption is the one that LLVM makes too: a plain load that races with a write yields
//! `undef`, so other threads matter only where this one synchronises.

mod anchors;
mod callers;
mod cells;
mod confinement;
mod findings;
mod globals;
mod odr;
mod overlap;
mod paths;
mod relevant;
mod stretches;
mod summaries;
mod targets;
mod thread_locals;

use std::cell::{OnceCell, RefCell};

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use self::anchors::Anchor;
use self::callers::Answers;
pub(super) use self::cells::History;
pub(super) use self::findings::{Dispatch, Findings, Stop};
use self::globals::PrivateGlobals;
use self::overlap::Cache;
use self::relevant::Access;
use self::summaries::Summaries;
use super::context::Context;
use super::ir::Val;
use super::lower::{EventKind, Events, Location, Model, Reach};
use super::options::Switch;
use crate::program::{Proc, Program};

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
            writes: Summaries::new(
                cx.host,
                &model.program,
                &events,
                &private,
                Access::Write,
                |_| true,
            ),
            reads: OnceCell::new(),
            events,
            private,
            cache: RefCell::default(),
            callers: RefCell::default(),
        }
    }

    fn reads(&self, program: &Program) -> &Summaries {
        self.reads.get_or_init(|| {
            // What may run unknown code may read anything.
            let is_wanted = |proc| self.writes.shared(proc).reach <= Reach::Escaped;
            Summaries::new(
                self.cx.host,
                program,
                &self.events,
                &self.private,
                Access::Read,
                is_wanted,
            )
        })
    }

    /// The cell of a load's event.
    pub(super) fn loaded_by(&self, load: usize) -> &Location {
        match &self.events.all[load].kind {
            EventKind::Read(location, _) => location,
            _ => unreachable!("the event of a load"),
        }
    }

    /// Defines each load as a copy of what its cell holds.
    pub(super) fn define_loads(&self, model: &mut Model) -> (Findings, History) {
        cells::define_loads(self, model)
    }
}
