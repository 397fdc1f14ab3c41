//! Makes a variable of each cell that is loaded.
//!
//! A [search] goes back from the load to the accesses that decide what the cell holds. At a call
//! that writes this very cell, it gives the callee a new output; at the entry, it may give the
//! procedure a new input. Those are filled in by searches of their own, once all loads are done
//! ([`boundaries`]).

mod boundaries;
mod search;
mod speculation;

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use self::boundaries::{Anchor, InputRequest, OutputRequest};
use super::Memory;
use super::stretches::Stretches;
use crate::budget::Budget;
use crate::llvm::context::Context;
use crate::llvm::ir::{Size, Tag, Type, Val};
use crate::llvm::lower::{Event, EventKind, Location, Model, Reach, Source};
use crate::llvm::options::Limit;
use crate::program::{Call, Def, Definitions, Point, Proc, Program, Value, Variable};

/// What the searches saw, for remarks. It is empty unless remarks are wanted.
#[derive(Default)]
pub(crate) struct History {
    /// For each load, the callees that were found not to write its cell.
    pub(crate) crossed: FxHashMap<Val, BTreeSet<Proc>>,
    /// Loads of a cell that was accessed before, each with a call in between that runs unknown code.
    pub(crate) blocked: Vec<(Val, Val)>,
    /// For any load, the instruction that may write its cell at which the search stopped.
    pub(crate) clobbers: FxHashMap<Val, Val>,
}

/// A cell apart from its base.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    offset: i64,
    size: Size,
    ty: Type,
    /// That of the load which started it all. Writes are skipped on the strength of it.
    tag: Option<Tag>,
    /// That load may run after this procedure has returned.
    outlives: bool,
    /// It may also run after a procedure with a `noalias` parameter has returned.
    outlives_noalias: bool,
}

struct Cells<'a> {
    memory: &'a Memory<'a>,
    cx: Context<'a>,
    /// For cells in general and for private globals, so that the former cannot starve the latter.
    budgets: [Budget; 2],
    stretches: Stretches,
    has_noalias_parameter: EntitySet<Proc>,
    /// Whether any search can pass a write on the strength of `noalias`.
    relies_on_noalias: bool,
    /// By base and shape, and by the pointer that alias analysis is asked about. What it concludes
    /// from one, as from `inbounds` or `dereferenceable`, need not hold where only its equal is used.
    variables: FxHashMap<(Value, u32, Val), Variable>,
    /// Numbers the shapes, which are few, to keep that table small.
    shapes: FxHashMap<Shape, u32>,
    /// The value that a cell gets where it is clobbered, passed in or passed out, by base and shape.
    fresh: FxHashMap<(Value, u32, Point), Value>,
    /// The values that a load finds.
    loaded: EntitySet<Value>,
    /// The loads among the events before this one have been defined.
    defined: usize,

    outputs: FxHashMap<(Proc, Anchor, Shape), u32>,
    /// The calls that have been asked for a cell.
    consulted: EntitySet<Call>,
    newly_consulted: Vec<Call>,
    /// The arguments of other calls, which are unknown so far.
    waiting: FxHashMap<Call, Vec<(Value, InputRequest)>>,
    output_requests: VecDeque<OutputRequest>,
    /// Values still to be defined as what a cell holds, such as the source of a copy.
    searches: VecDeque<(Value, Location, Shape)>,
    /// The values of cells on entry that have not been offered to the callers yet.
    input_requests: FxHashMap<Value, InputRequest>,
    /// Their keys, in the order in which they arose.
    new_inputs: Vec<Value>,

    /// The callees that the last search went past, and the last event that it stopped at.
    crossed: Vec<Proc>,
    clobber: Option<usize>,
}

pub(super) fn define_loads(memory: &Memory, model: &mut Model) -> History {
    let cx = memory.cx;
    let mut cells = Cells {
        memory,
        cx,
        budgets: [(); 2].map(|()| Budget::new(cx.options[Limit::Memory], model.instruction_count)),
        stretches: Stretches::default(),
        relies_on_noalias: !model.has_noalias_parameter.is_empty(),
        has_noalias_parameter: std::mem::take(&mut model.has_noalias_parameter),
        variables: FxHashMap::default(),
        shapes: FxHashMap::default(),
        fresh: FxHashMap::default(),
        loaded: EntitySet::new(),
        defined: 0,
        outputs: FxHashMap::default(),
        consulted: EntitySet::new(),
        newly_consulted: Vec::new(),
        waiting: FxHashMap::default(),
        output_requests: VecDeque::new(),
        searches: VecDeque::new(),
        input_requests: FxHashMap::default(),
        new_inputs: Vec::new(),
        crossed: Vec::new(),
        clobber: None,
    };
    let (definitions, mut history) = (&mut Definitions::default(), History::default());
    let wants_history = cx.host.wants_remarks();
    let mut sightings = Sightings::default();
    for (index, event) in memory.events.all.iter().enumerate() {
        sightings.enter(model.program.blocks[event.point.block].proc);
        if let EventKind::Read(location, Some(found)) = event.kind {
            if sightings.may_explain(&model.program, &location) {
                cells.defined = index;
                let (size, tag) = (location.size, location.tag);
                let shape = Shape {
                    offset: 0,
                    size,
                    ty: event.instruction.ty(),
                    tag,
                    outlives: false,
                    outlives_noalias: false,
                };
                cells.define(model, definitions, found, (location, shape), event.instruction);
                cells.mark_if_speculated(model, event.instruction, &location, found);
                if wants_history {
                    cells.record(
                        &model.program,
                        event,
                        sightings.last_access(&model.program, &location),
                        &mut history,
                    );
                }
            }
            cells.loaded.insert(model.program.source(found));
        }
        sightings.note(&model.program, event);
    }
    cells.defined = usize::MAX;
    cells.answer_requests(model, definitions);
    history
}

impl Cells<'_> {
    fn record(
        &self,
        program: &Program,
        load: &Event,
        earlier: Option<Point>,
        history: &mut History,
    ) {
        history.crossed.insert(load.instruction, self.crossed.iter().copied().collect());
        let clobber = self.clobber.map(|it| self.memory.events.all[it].instruction);
        history.clobbers.extend(clobber.map(|it| (load.instruction, it)));
        let is_reload = earlier.is_some_and(|it| program.dominates(it.block, load.point.block));
        let blocker = self
            .clobber
            .filter(|&it| is_reload && self.memory.reach(it) == Reach::Outside)
            .map(|it| &self.memory.events.all[it]);
        history.blocked.extend(blocker.map(|it| (load.instruction, it.instruction)));
    }
}

/// What has been seen of one procedure so far. Most loads can be told from it to need no search.
#[derive(Default)]
struct Sightings {
    proc: Option<Proc>,
    accessed: FxHashMap<(Value, i64), Point>,
    /// Pointers that were passed to a procedure, or returned by one, or zeroed or copied to.
    lent: FxHashSet<Value>,
}

impl Sightings {
    fn enter(&mut self, proc: Proc) {
        if self.proc != Some(proc) {
            *self = Self { proc: Some(proc), ..Self::default() };
        }
    }

    fn note(&mut self, program: &Program, event: &Event) {
        match &event.kind {
            EventKind::Read(it, Some(_)) | EventKind::Write(it, Source::Stored(_)) => {
                self.accessed.insert((program.source(it.base), it.offset), event.point);
            }
            EventKind::Write(it, Source::Zeros | Source::Copied) => {
                _ = self.lent.insert(program.source(it.base))
            }
            EventKind::Call(it) => {
                let pointers = it.pointers.iter().flatten().map(|it| it.base).chain(it.result);
                self.lent.extend(pointers.map(|it| program.source(it)));
            }
            _ => {}
        }
    }

    fn last_access(&self, program: &Program, location: &Location) -> Option<Point> {
        self.accessed.get(&(program.source(location.base), location.offset)).copied()
    }

    /// Whether anything earlier, here or in a caller, might know what is at `location`.
    fn may_explain(&self, program: &Program, location: &Location) -> bool {
        let base = program.source(location.base);
        let has_callers = self.proc.is_some_and(|proc| !program.procs[proc].callers.is_empty());
        program.is_atom(base)
            || has_callers && matches!(program.values[base].def, Def::Input(_))
            || self.lent.contains(&base)
            || self.last_access(program, location).is_some()
    }
}
