//! Makes a variable of each cell that is loaded.
//!
//! A [search] goes back from the load to the accesses that decide what the cell holds. At a call
//! that writes this very cell, it gives the callee a new output; at the entry, it may give the
//! procedure a new input ([`boundaries`]). Those are filled in by searches of their own, once all
//! loads are done ([`requests`]).

mod assumptions;
mod boundaries;
mod families;
mod findings;
mod requests;
mod search;
mod seen;
mod speculation;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use self::boundaries::Boundaries;
pub(crate) use self::findings::{Dispatch, Exhaustion, Findings, History, Stop};
use self::search::{Encounters, Purpose, Question};
use self::seen::Seen;
use super::stretches::Stretches;
use super::{
    Event, EventKind, Instruction, Ir, Length, Load, Location, Lowered, Memory, Pointer, Reach,
    Source, Tag, Type,
};
use crate::budget::Budget;
use crate::program::{Def, Definitions, Point, Proc, Value, Variable};

/// Which searches are made.
#[derive(Default)]
pub(crate) struct Settings<I: Ir> {
    /// The size of the program, which the reserve of the budget is proportional to.
    pub(crate) instruction_count: usize,
    /// How many callers up a cell is followed, unless it is part of a private global.
    pub(crate) caller_depth: u64,
    /// Only private globals are variables, as in the paper.
    pub(crate) is_only_private: bool,
    pub(crate) finds_silent_stores: bool,
    /// Private globals get their initial values and their [`families`].
    pub(crate) finds_invariants: bool,
    pub(crate) keeps_history: bool,
    /// The calls through pointers whose targets are unknown, by the indices of their events.
    pub(crate) indirect_calls: FxHashSet<usize>,
    /// The loads of those pointers, and of the tables that they are loaded from.
    pub(crate) selectors: FxHashSet<Instruction<I>>,
}

/// All that tells one cell from another with the same base.
///
/// A search passes writes on the strength of what its load promises. So two searches may share
/// their results only if they have the same promises, and the flags say which those are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape<I: Ir> {
    offset: i64,
    length: Length,
    ty: Type<I>,
    /// The tag of the load that the search is for, which may be in another procedure.
    tag: Option<Tag<I>>,
    /// The search is for an output, so that load runs in a caller after this procedure has returned.
    is_loaded_after_return: bool,
    /// That load runs after a procedure with a `noalias` parameter has returned. The attribute binds
    /// only the accesses during a call, so it says nothing of the second line:
    ///
    /// ```llvm
    /// call void @callee(ptr noalias %p, ptr %p)
    /// %v = load i32, ptr %p
    /// ```
    is_loaded_after_noalias: bool,
    /// The search is for a store, which may change the type of the cell. So no write is passed for
    /// its tag, and the store is silent only if the cell has that tag already.
    is_for_store: bool,
    /// The search is for an output of another cell: one that `memcpy` fills from this one, or one
    /// behind a returned pointer.
    serves_other_cell: bool,
}

impl<I: Ir> Shape<I> {
    fn new(location: &Location<I>, ty: Type<I>) -> Self {
        Self {
            offset: location.offset(),
            length: location.length,
            ty,
            tag: location.tag,
            is_loaded_after_return: false,
            is_loaded_after_noalias: false,
            is_for_store: false,
            serves_other_cell: false,
        }
    }
}

/// The base of a cell, the number of its shape, and the pointer that the oracle is asked about. What
/// that concludes from one pointer, as from `inbounds`, need not hold where only an equal one is used.
type VariableKey<I> = (Value, u32, Pointer<I>);

struct Cells<'a, I: Ir> {
    memory: &'a Memory<'a, I>,
    settings: Settings<I>,
    /// For cells in general and for private globals, so that the former cannot starve the latter.
    budgets: [Budget; 2],
    stretches: Stretches<I>,
    has_noalias_parameter: EntitySet<Proc>,
    definitions: Definitions,
    variables: SecondaryMap<Proc, FxHashMap<VariableKey<I>, Variable>>,
    variable_count: usize,
    /// Numbers the shapes, which are few, to keep the keys of the other tables small.
    shapes: FxHashMap<Shape<I>, u32>,
    /// The value that a cell gets where it is clobbered, passed in or passed out, by base and shape.
    fresh: SecondaryMap<Proc, FxHashMap<(Value, u32, Point), Value>>,
    /// The values that some load finds.
    loaded: EntitySet<Value>,
    /// The loads among the events before this one have been defined.
    defined: usize,
    boundaries: Boundaries<I>,
    /// The unknown contents of private globals that have no family yet.
    found: Vec<families::Found<I>>,
    findings: Findings<I>,
}

impl<I: Ir> Memory<'_, I> {
    /// Defines each load as a copy of what its cell holds.
    pub(crate) fn define_loads(
        &self,
        model: &mut impl Lowered<I>,
        settings: Settings<I>,
    ) -> Findings<I> {
        let mut has_noalias_parameter = EntitySet::new();
        has_noalias_parameter
            .extend(model.program().procs.keys().filter(|&proc| model.has_noalias_parameter(proc)));
        let mut cells = Cells {
            memory: self,
            budgets: [(); 2].map(|()| Budget::new(self.steps, settings.instruction_count)),
            settings,
            stretches: Stretches::default(),
            has_noalias_parameter,
            definitions: Definitions::default(),
            variables: SecondaryMap::new(),
            variable_count: 0,
            shapes: FxHashMap::default(),
            fresh: SecondaryMap::new(),
            loaded: EntitySet::new(),
            defined: 0,
            boundaries: Boundaries::default(),
            found: Vec::new(),
            findings: Findings::default(),
        };
        let mut seen = Seen::default();
        for block in model.program().blocks.keys() {
            seen.enter(model.program(), self, block);
            for index in self.events.of(block) {
                cells.defined = index;
                cells.visit(model, &seen, index);
                seen.note(model.program(), self, index);
            }
        }
        cells.defined = usize::MAX;
        cells.start_summaries(model);
        cells.answer_requests(model);
        cells.describe_families(model);
        cells.findings
    }
}

impl<I: Ir> Cells<'_, I> {
    /// Makes the search that an event calls for, if any can succeed.
    fn visit(&mut self, model: &mut impl Lowered<I>, seen: &Seen, index: usize) {
        let (event, program) = (&self.memory.events.all[index], model.program());
        match event.kind {
            EventKind::Read(ref cell, Some(load)) => {
                if seen.may_explain(program, cell) {
                    let proc = program.blocks[event.point.block].proc;
                    let barrier = seen.barrier_before(program, cell).filter(|_| {
                        !self.has_noalias_parameter.contains(proc)
                            && !self.settings.selectors.contains(&event.instruction)
                    });
                    let met = match barrier {
                        Some(_) => Encounters { clobber: barrier, ..Encounters::default() },
                        None => self.define_load(
                            model,
                            index,
                            cell,
                            load,
                            seen.last_access(program, cell),
                        ),
                    };
                    if self.settings.keeps_history {
                        self.findings.history.note(self.memory, event.instruction, &met);
                    }
                }
                self.loaded.insert(model.program().source(load.found));
            }
            EventKind::Write(ref cell, Source::Stored(stored, ty))
                if self.settings.finds_silent_stores && seen.may_hold(program, cell, stored) =>
            {
                let held =
                    model.program_mut().add_value(Def::Unknown, Some(event.point.just_before()));
                let shape = Shape { is_for_store: true, ..Shape::new(cell, ty) };
                self.define(model, Question::of(event.instruction, held, *cell, shape), None);
                if model.program().source(held) != held {
                    self.findings.silent_stores.push((event.instruction, [held, stored]));
                }
            }
            _ => {}
        }
    }

    /// `earlier` is the last access of the cell that has been seen, and the value that it had.
    fn define_load(
        &mut self,
        model: &mut impl Lowered<I>,
        index: usize,
        cell: &Location<I>,
        load: Load<I>,
        earlier: Option<(Point, Value)>,
    ) -> Encounters {
        let Event { instruction, point, .. } = self.memory.events.all[index];
        let question = Question::of(instruction, load.found, *cell, Shape::new(cell, load.ty));
        let mut met = self.define(model, question, None);
        if met.has_met_call {
            self.findings.read_across_calls.push(index);
        }
        if let Some(clobber) = met.clobber {
            self.look_past_indirect_calls(model, instruction, question, clobber);
            if let Some((earlier, last_seen)) = earlier {
                if self.look_past_equal_stores(model, instruction, question, clobber, last_seen) {
                    met.clobber = None;
                } else if model.program().dominates(earlier.block, point.block) {
                    let selects_callee = self.settings.selectors.contains(&instruction);
                    self.findings.stops.push(Stop {
                        load: index,
                        earlier,
                        by: clobber,
                        selects_callee,
                    });
                    if self.settings.keeps_history && self.memory.reach(clobber) == Reach::Outside {
                        let call = self.memory.events.all[clobber].instruction;
                        self.findings.history.blocked.push((instruction, call));
                    }
                }
            }
        }
        self.mark_if_speculated(model, instruction, cell, load);
        met
    }
}
