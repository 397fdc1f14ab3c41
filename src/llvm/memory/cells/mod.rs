//! Makes a variable of each cell that is loaded.
//!
//! A [search] goes back from the load to the accesses that decide what the cell holds. At a call
//! that writes this very cell, it gives the callee a new output; at the entry, it may give the
//! procedure a new input ([`boundaries`]). Those are filled in by searches of their own, once all
//! loads are done ([`requests`]).

mod assumptions;
mod boundaries;
mod requests;
mod search;
mod sightings;
mod speculation;

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use self::assumptions::Assumption;
use self::boundaries::Boundaries;
use self::search::Purpose;
use self::sightings::Sightings;
use super::findings::Stop;
use super::stretches::Stretches;
use super::{Findings, Memory};
use crate::budget::Budget;
use crate::llvm::context::Context;
use crate::llvm::ir::{Tag, Type, Val};
use crate::llvm::lower::{
    Event, EventKind, Length, LoadMetadata, Location, Model, Reach, Source, just_before,
};
use crate::llvm::options::{Limit, RewriteKind, Switch};
use crate::program::{Def, Definitions, Point, Proc, Value, Variable};

/// How many events ahead an instruction is prefetched.
const LOOK_AHEAD: usize = 8;

/// What the searches saw, for remarks. It is empty unless remarks are wanted.
#[derive(Default)]
pub(crate) struct History {
    /// For each load, the callees that were found not to write its cell.
    pub(crate) crossed: FxHashMap<Val, BTreeSet<Proc>>,
    /// Loads of a cell that was accessed before, each with a call in between that runs unknown code.
    pub(crate) blocked: Vec<(Val, Val)>,
    /// For any load, the instruction that may write its cell at which the search stopped.
    pub(crate) clobbers: FxHashMap<Val, Val>,
    /// The unknown contents of cells, each with the instruction that may have written it.
    pub(crate) overwritten: FxHashMap<Value, Val>,
}

/// A cell apart from its base.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    offset: i64,
    length: Length,
    ty: Type,
    /// That of the load which started it all. Writes are skipped on the strength of it.
    tag: Option<Tag>,
    /// That load may run after this procedure has returned.
    outlives: bool,
    /// It may also run after a procedure with a `noalias` parameter has returned.
    outlives_noalias: bool,
    /// It was started by a store, which may change the type of the cell. So no write is skipped
    /// for its tag, and the store changes nothing only if the cell has that tag already.
    is_for_store: bool,
    /// It serves an output for another cell, which is a copy of it or lies behind a result.
    is_relayed: bool,
}

impl Shape {
    fn new(length: Length, ty: Type, tag: Option<Tag>) -> Self {
        Self {
            offset: 0,
            length,
            ty,
            tag,
            outlives: false,
            outlives_noalias: false,
            is_for_store: false,
            is_relayed: false,
        }
    }
}

struct Cells<'a> {
    memory: &'a Memory<'a>,
    cx: Context<'a>,
    /// For cells in general and for private globals, so that the former cannot starve the latter.
    budgets: [Budget; 2],
    stretches: Stretches,
    has_noalias_parameter: EntitySet<Proc>,
    load_metadata: LoadMetadata,
    /// Whether any search can pass a write on the strength of `noalias`.
    relies_on_noalias: bool,
    /// By base and shape, and by the pointer that alias analysis is asked about. What it concludes
    /// from one, as from `inbounds` or `dereferenceable`, need not hold where only its equal is used.
    variables: SecondaryMap<Proc, FxHashMap<(Value, u32, Val), Variable>>,
    variable_count: usize,
    /// Numbers the shapes, which are few, to keep that table small.
    shapes: FxHashMap<Shape, u32>,
    /// The value that a cell gets where it is clobbered, passed in or passed out, by base and shape.
    fresh: SecondaryMap<Proc, FxHashMap<(Value, u32, Point), Value>>,
    /// The values that a load finds.
    loaded: EntitySet<Value>,
    /// The loads among the events before this one have been defined.
    defined: usize,

    boundaries: Boundaries,
    /// The values on entry that some caller knows nothing of.
    refused: EntitySet<Value>,

    /// What the present search assumes.
    assumption: Option<Assumption>,
    /// The loads that select the target of an unresolved call.
    selectors: FxHashSet<Val>,
    findings: Findings,

    /// The callees that the last search went past, and the last event that it stopped at.
    crossed: Vec<Proc>,
    clobber: Option<usize>,
    /// Whether it met any call, or the entry.
    has_left: bool,
    /// As in [`History`], if that is wanted.
    overwritten: Option<FxHashMap<Value, Val>>,
}

pub(super) fn define_loads(memory: &Memory, model: &mut Model) -> (Findings, History) {
    let cx = memory.cx;
    let mut cells = Cells {
        memory,
        cx,
        budgets: [(); 2].map(|()| Budget::new(cx.options[Limit::Memory], model.instruction_count)),
        stretches: Stretches::default(),
        relies_on_noalias: hazard!("relies-on-noalias", !model.has_noalias_parameter.is_empty()),
        has_noalias_parameter: std::mem::take(&mut model.has_noalias_parameter),
        load_metadata: std::mem::take(&mut model.load_metadata),
        variables: SecondaryMap::new(),
        variable_count: 0,
        shapes: FxHashMap::default(),
        fresh: SecondaryMap::new(),
        loaded: EntitySet::new(),
        defined: 0,
        boundaries: Boundaries::default(),
        refused: EntitySet::new(),
        assumption: None,
        selectors: assumptions::selectors(memory),
        findings: Findings::default(),
        crossed: Vec::new(),
        clobber: None,
        has_left: false,
        overwritten: cx.host.wants_remarks().then(FxHashMap::default),
    };
    let (definitions, mut history) = (&mut Definitions::default(), History::default());
    let wants_history = cx.host.wants_remarks();
    let mut sightings = Sightings::default();
    for block in model.program.blocks.keys() {
        sightings.enter(&model.program, memory, block);
        for index in memory.events.of(block) {
            if let Some(Event { instruction, .. }) = memory.events.all.get(index + LOOK_AHEAD) {
                instruction.prefetch();
            }
            if cells.visit((model, definitions), &sightings, index) && wants_history {
                let load = memory.events.all[index].instruction;
                history.crossed.insert(load, cells.crossed.iter().copied().collect());
                let clobber = cells.clobber.map(|it| memory.events.all[it].instruction);
                history.clobbers.extend(clobber.map(|it| (load, it)));
            }
            sightings.note(&model.program, memory, index);
        }
    }
    cells.defined = usize::MAX;
    cells.answer_requests((model, definitions));
    let stops = cells.findings.stops.iter().filter(|_| wants_history);
    let blocked = stops.filter(|stop| memory.reach(stop.by) == Reach::Outside);
    let instruction = |index: usize| memory.events.all[index].instruction;
    history.blocked.extend(blocked.map(|stop| (instruction(stop.load), instruction(stop.by))));
    history.overwritten = cells.overwritten.unwrap_or_default();
    (cells.findings, history)
}

impl Cells<'_> {
    /// Makes the search that an event calls for. Returns whether it is a load that was looked into.
    fn visit(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        sightings: &Sightings,
        index: usize,
    ) -> bool {
        let (event, program, options) =
            (&self.memory.events.all[index], &model.program, self.cx.options);
        self.defined = index;
        match event.kind {
            EventKind::Read(location, Some(found)) => {
                let may_be_known = sightings.may_explain(program, &location);
                let proc = program.blocks[event.point.block].proc;
                let barrier = sightings.barrier_before(program, &location).filter(|_| {
                    !self.has_noalias_parameter.contains(proc)
                        && !self.selectors.contains(&event.instruction)
                });
                if barrier.is_some() {
                    self.clobber = barrier;
                    self.crossed.clear();
                } else if may_be_known {
                    let earlier = sightings.last_access(program, &location);
                    self.define_load((model, definitions), index, (location, found), earlier);
                }
                self.loaded.insert(model.program.source(found));
                may_be_known
            }
            EventKind::Write(location, Source::Stored(stored)) => {
                let is_wanted = options[RewriteKind::Stores] && !options[Switch::Paper];
                if is_wanted && sightings.may_hold(program, &location, stored) {
                    self.look_before_store((model, definitions), event, location, stored);
                }
                false
            }
            _ => false,
        }
    }

    /// `earlier` is the last access of the cell that has been seen, and the value that it had.
    fn define_load(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        index: usize,
        (location, found): (Location, Value),
        earlier: Option<(Point, Value)>,
    ) {
        let Event { instruction: load, point, .. } = self.memory.events.all[index];
        let cell = (location, Shape::new(location.length, load.ty(), location.tag));
        self.define((model, definitions), (load, found), cell, Purpose::Use);
        if self.has_left {
            let is_unannotated = model.origins[found].is_some();
            let value = if is_unannotated { found } else { model.value_of(load, point) };
            model.read_across_calls.insert(value);
        }
        if let Some((_, last_seen)) = earlier {
            self.look_past_equal_stores((model, definitions), (load, found), cell, last_seen);
        }
        let dispatch = self.look_past_indirect_calls((model, definitions), (load, found), cell);
        self.findings.dispatches.extend(dispatch);
        self.mark_if_speculated(model, load, &location, found);
        if let Some((by, (earlier, _))) = self.clobber.zip(earlier)
            && model.program.dominates(earlier.block, point.block)
        {
            self.findings.stops.push(Stop { load: index, earlier, by });
        }
    }

    /// Defines a value as what the cell of a store holds before it.
    fn look_before_store(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        event: &Event,
        location: Location,
        stored: Value,
    ) {
        let store = event.instruction;
        let held = model.program.add_value(Def::Unknown, Some(just_before(event.point)));
        let shape = Shape::new(location.length, store.operand(0).ty(), location.tag);
        let cell = (location, Shape { is_for_store: true, ..shape });
        self.define((model, definitions), (store, held), cell, Purpose::Use);
        if model.program.source(held) != held {
            self.findings.restores.push((store, [held, stored]));
        }
    }
}
