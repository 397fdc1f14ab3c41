//! The search for what a cell holds at one point.
//!
//! A private global is a variable of the paper, and is followed exactly. The search for any other
//! cell gives up as soon as the best that it could find is a phi of something unknown.

use std::ops::Range;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::assumptions::Assumption;
use super::boundaries::InputRequest;
use super::families::Found;
use super::{Cells, Exhaustion, Shape};
use crate::budget::Exhausted;
use crate::memory::{Anchor, Event, EventKind, Instruction, Ir, Location, Lowered, Source};
use crate::program::{Call, CallData, Def, Point, Proc, Program, Value, Variable};

/// Asks what `cell` holds just before `value`, which is to become a copy of that.
#[derive(Clone, Copy)]
pub(super) struct Question<I: Ir> {
    pub(super) value: Value,
    pub(super) cell: Location<I>,
    pub(super) shape: Shape<I>,
    pub(super) purpose: Purpose,
    /// What to report if the budget runs out.
    pub(super) exhaustion: Exhaustion<I>,
}

impl<I: Ir> Question<I> {
    pub(super) fn of(
        access: Instruction<I>,
        value: Value,
        cell: Location<I>,
        shape: Shape<I>,
    ) -> Self {
        Self { value, cell, shape, purpose: Purpose::Use, exhaustion: Exhaustion::StepsAt(access) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The value is used, so even an unknown one may be equal to another use.
    Use,
    /// It would be handed across a call, which is futile if nothing else can know it.
    Offer,
}

/// What a search has met on its way.
#[derive(Default)]
pub(super) struct Encounters {
    /// The callees that leave the cell alone. Unless the history is kept, the first will do.
    pub(super) crossed: SmallVec<[Proc; 2]>,
    /// The last event that may write the cell.
    pub(super) clobber: Option<usize>,
    /// The entry of the procedure counts as a call.
    pub(super) has_met_call: bool,
}

enum Failure {
    Clobbered,
    Exhausted,
}

/// The work on one question.
struct CellSearch<'s, 'a, I: Ir> {
    cells: &'s mut Cells<'a, I>,
    cell: Location<I>,
    shape: Shape<I>,
    shape_number: u32,
    purpose: Purpose,
    assumption: Option<&'s mut Assumption<I>>,
    proc: Proc,
    parameter_count: usize,
    asked_at: Point,
    /// Before the base is defined, the cell is not there. An atom has no such point.
    base_defined_at: Option<Point>,
    is_private: bool,
    zero: Value,
    /// What the cell holds on entry, if that is the start of the run.
    initial: Option<Value>,
    met: Encounters,
}

impl<I: Ir> Cells<'_, I> {
    /// Answers a question. If that fails, its value stays unknown.
    pub(super) fn define(
        &mut self,
        model: &mut impl Lowered<I>,
        Question { value, cell, mut shape, purpose, exhaustion }: Question<I>,
        assumption: Option<&mut Assumption<I>>,
    ) -> Encounters {
        let program = model.program();
        let mut cell = cell.through_copies(program);
        shape.offset = cell.offset();
        let private = self.memory.private.of(&cell).filter(|_| cell.is_anchored);
        if self.settings.is_only_private && private.is_none() {
            return Encounters::default();
        }
        if private.is_some_and(|global| global.has_one_type) {
            // No alias analysis is needed for it, so all its accesses can be one variable.
            shape = Shape::new(&cell.untagged(), shape.ty);
        }
        if hazard!("store-ignores-tags", shape.is_for_store) {
            cell = cell.untagged();
        }
        let asked_at = program.point(value).expect("a load has a place");
        let (proc, shape_count) = (program.blocks[asked_at.block].proc, self.shapes.len() as u32);
        self.budgets[usize::from(private.is_some())].renew();
        let base_defined_at = program.point(cell.base());
        let is_start = self.settings.finds_invariants
            && !shape.is_for_store
            && self.memory.private.is_initial_in(program, &cell, proc);
        let initial =
            is_start.then(|| model.initial_at(cell.base(), cell.offset(), shape.ty, asked_at));
        let mut search = CellSearch {
            initial: initial.flatten(),
            shape_number: *self.shapes.entry(shape).or_insert(shape_count),
            base_defined_at,
            parameter_count: model.parameter_count(proc),
            zero: model.zero(shape.ty, asked_at),
            is_private: private.is_some(),
            met: Encounters::default(),
            cells: self,
            cell,
            shape,
            purpose,
            assumption,
            proc,
            asked_at,
        };
        let program = model.program_mut();
        match search.content(program) {
            Ok(content) => program.values[value].def = Def::Copy(program.original(content)),
            Err(Failure::Clobbered) => search.note_clobber(value),
            Err(Failure::Exhausted) => search.cells.findings.exhausted.push(exhaustion),
        }
        search.met
    }
}

impl<I: Ir> CellSearch<'_, '_, I> {
    fn content(&mut self, program: &mut Program) -> Result<Value, Failure> {
        if let Some(in_own_block) = self.last_write(program, self.asked_at)? {
            return Ok(in_own_block);
        }
        let (variable, block) = (self.variable(), self.asked_at.block);
        let mut definitions = std::mem::take(&mut self.cells.definitions);
        let found = definitions
            .value_at_start(program, variable, block, |program, at| self.last_write(program, at));
        self.cells.definitions = definitions;
        found
    }

    fn variable(&mut self) -> Variable {
        let next = Variable::new(self.cells.variable_count);
        self.cells.variable_count += 1;
        // What is found on an assumption is of no use to other searches.
        if self.assumption.is_some() {
            return next;
        }
        let pointer = match self.is_private {
            true => self.cell.object,
            false => guard!("variable-per-pointer", self.cell.pointer, self.cell.object),
        };
        let key = (self.cell.base(), self.shape_number, pointer);
        *self.cells.variables[self.proc].entry(key).or_insert(next)
    }

    fn step(&mut self) -> Result<(), Failure> {
        let budget = &mut self.cells.budgets[usize::from(self.is_private)];
        budget.spend(1).map_err(|Exhausted| Failure::Exhausted)
    }

    /// What the cell holds at `at`, if the block decides that. Many blocks have no events.
    #[inline(always)]
    fn last_write(&mut self, program: &mut Program, at: Point) -> Result<Option<Value>, Failure> {
        let base = self.base_defined_at.filter(|base| base.block == at.block);
        self.step()?;
        let events = self.cells.memory.events.before(at);
        if !events.is_empty()
            && let Some(content) = self.last_write_among(program, events, base)?
        {
            return Ok(Some(content));
        }
        if at.block == program.procs[self.proc].entry && base.is_none_or(|base| base.position == 0)
        {
            self.met.has_met_call = true;
            return Ok(Some(self.initial.unwrap_or_else(|| self.at_entry(program))));
        }
        Ok(base.map(|base| self.at_definition_of_base(program, base)))
    }

    /// What the cell holds after some events of one block, if those after `start` decide that.
    fn last_write_among(
        &mut self,
        program: &mut Program,
        mut events: Range<usize>,
        start: Option<Point>,
    ) -> Result<Option<Value>, Failure> {
        let memory = self.cells.memory;
        while !events.is_empty() {
            self.step()?;
            let Self { cells, cell, shape, met, .. } = self;
            if let Some(count) = cells.stretches.skippable(memory, self.proc, &events, cell) {
                events.end -= count;
                continue;
            }
            events.end -= 1;
            let (index, event) = (events.end, &memory.events.all[events.end]);
            if start.is_some_and(|start| event.point <= start) {
                break;
            }
            met.has_met_call |= matches!(event.kind, EventKind::Call(_) | EventKind::Clobber(_));
            if let Some(assumption) = &mut self.assumption
                && assumption.passes(program, memory, &cells.settings, index, (cell, shape))
            {
                continue;
            }
            let has_base = |other: &Location<I>| program.source(other.base()) == cell.base();
            let is_cell = |other: &Location<I>| {
                guard!("cell-offset", other.offset() == cell.offset()) && has_base(other)
            };
            match event.kind {
                EventKind::Read(ref read, Some(load))
                    if index < cells.defined
                        && is_cell(read)
                        && load.ty == shape.ty
                        && (!shape.is_for_store
                            || guard!("store-tag-of-load", read.tag == shape.tag))
                        && guard!(
                            "earlier-load-vouches",
                            cells.may_forward(event.instruction, read, load, shape)
                        ) =>
                {
                    return Ok(Some(load.found));
                }
                EventKind::Read(..) | EventKind::UnknownRead => {}
                EventKind::Write(ref written, Source::Stored(value, ty))
                    if is_cell(written)
                        && guard!("stored-type", ty == shape.ty)
                        && (!shape.is_for_store
                            || guard!(
                                "store-tag-of-store",
                                [None, shape.tag].contains(&written.tag)
                            )) =>
                {
                    return Ok(Some(
                        cells.restored(program, value, shape, is_cell).unwrap_or(value),
                    ));
                }
                EventKind::Write(ref written, Source::Zeros)
                    if guard!("zeros-base", has_base(written))
                        && guard!("zeros-cover", written.covers(cell))
                        && guard!("store-after-zeros", !shape.is_for_store) =>
                {
                    return Ok(Some(self.zero));
                }
                // A copy into a constant never runs, but it could be large and shift the cell for ever.
                EventKind::Write(ref written, Source::Copied)
                    if guard!("copy-base", has_base(written))
                        && guard!("copy-covers", written.covers(cell))
                        && !shape.is_for_store
                        && !memory.oracle.is_constant(cell.object) =>
                {
                    return Ok(Some(self.copied(program, index, written)));
                }
                _ if memory.may_write(program, index, cell) => {
                    return self.clobbered(program, index).map(Some);
                }
                EventKind::Call(ref invocation)
                    if met.crossed.is_empty() || cells.settings.keeps_history =>
                {
                    met.crossed.extend_from_slice(&invocation.callees);
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The value that the `memcpy` with this event brings into the cell. A later search defines it.
    fn copied(&mut self, program: &mut Program, index: usize, written: &Location<I>) -> Value {
        let (next, read) = (program.values.next_key(), &self.cells.memory.events.all[index - 1]);
        let value = self.fresh(program, read.point, Def::Unknown);
        if let EventKind::Read(source, _) = read.kind
            && value == next
        {
            let shape = Shape {
                offset: self.cell.offset() - guard!("copy-offset", written.offset(), 0),
                // A copy may change the type, so the load's tag says nothing of the source.
                tag: guard!("copy-drops-tag", None, self.shape.tag),
                serves_other_cell: true,
                ..self.shape
            };
            self.cells.boundaries.copies.push_back((value, source.start(), shape));
        }
        value
    }

    /// The value of the cell where its base is defined. A callee that returns the base may know it.
    fn at_definition_of_base(&mut self, program: &mut Program, at: Point) -> Value {
        let only_reads = |event: &Event<I>| matches!(event.kind, EventKind::UnknownRead);
        if let [Event { kind: EventKind::Call(invocation), .. }, later @ ..] = self.cells.memory.events.at(at)
            // The result may point into an argument that is dead once the call has returned.
            && guard!("result-survives-call", later.iter().all(only_reads))
            && let Some((call, result)) = invocation.call.zip(invocation.result)
            && guard!("result-is-base", program.source(result) == self.cell.base())
            && let Some(content) = self.output(program, call, Anchor::Result, self.cell.offset())
        {
            return content;
        }
        self.fresh(program, at, Def::Unknown)
    }

    /// What `call` leaves in the cell, which its callee knows by an anchor and an offset.
    fn output(
        &mut self,
        program: &mut Program,
        call: Call,
        anchor: Anchor,
        offset: i64,
    ) -> Option<Value> {
        if hazard!(
            "survives-write-only",
            self.cells.reads_write_only(program, call, (anchor, self.shape), self.cell)
        ) {
            return None;
        }
        let CallData { callee, at, .. } = program.calls[call];
        let shape = Shape {
            offset,
            is_loaded_after_return: true,
            is_loaded_after_noalias: self.shape.is_loaded_after_noalias
                || hazard!("noalias-in-callee", self.cells.has_noalias_parameter.contains(callee)),
            serves_other_cell: anchor == Anchor::Result,
            ..self.shape
        };
        let output = self.cells.boundaries.ask(program, call, (anchor, shape))?;
        Some(self.fresh(program, at, Def::Result(call, output)))
    }

    /// The value that the cell gets at `at`. It has this definition unless it exists already.
    fn fresh(&mut self, program: &mut Program, at: Point, def: Def) -> Value {
        let key = (self.cell.base(), self.shape_number, at);
        *self.cells.fresh[self.proc].entry(key).or_insert_with(|| program.add_value(def, Some(at)))
    }

    /// An unknown value of the cell at a point where other code may have run.
    fn left_by_others(&mut self, program: &mut Program, at: Point) -> Value {
        let (next, value) = (program.values.next_key(), self.fresh(program, at, Def::Unknown));
        let Self { cell, shape, is_private, .. } = *self;
        if value == next
            && is_private
            && self.cells.settings.finds_invariants
            && !shape.is_for_store
        {
            self.cells.found.push(Found { value, cell, shape });
        }
        value
    }

    /// The value of the cell after an event that may write it.
    fn clobbered(&mut self, program: &mut Program, index: usize) -> Result<Value, Failure> {
        let memory = self.cells.memory;
        let event = &memory.events.all[index];
        self.met.clobber = Some(index);
        if let EventKind::Call(invocation) = &event.kind
            && let Some(call) = invocation.call
            && let Some((anchor, offset)) = memory.written_by_name(program, invocation, &self.cell)
            && let Some(content) = self.output(program, call, anchor, offset)
        {
            return Ok(content);
        }
        let is_on_every_path = event.point < self.asked_at
            && program.dominates(event.point.block, self.asked_at.block);
        let is_worth_a_value = match self.purpose {
            Purpose::Use => self.is_private || is_on_every_path,
            // A callee that was passed may have read the unknown value, and copied it elsewhere.
            Purpose::Offer => self.is_private && !self.met.crossed.is_empty(),
        };
        if !is_worth_a_value {
            return Err(Failure::Clobbered);
        }
        // A store may come between two others that keep an invariant only together.
        let content = match hazard!("found-after-store", matches!(event.kind, EventKind::Write(..)))
        {
            true => self.fresh(program, event.point, Def::Unknown),
            false => self.left_by_others(program, event.point),
        };
        self.note_clobber(content);
        Ok(content)
    }

    /// Keeps for the history that `content` is unknown because of the latest clobber.
    fn note_clobber(&mut self, content: Value) {
        if let Some(index) = self.met.clobber.filter(|_| self.cells.settings.keeps_history) {
            let write = self.cells.memory.events.all[index].instruction;
            self.cells.findings.history.overwritten.insert(content, write);
        }
    }

    /// The value of the cell on entry. It is unknown for now, but the callers may be asked.
    fn at_entry(&mut self, program: &mut Program) -> Value {
        let Self { proc, shape, is_private, .. } = *self;
        let (next, base) = (program.values.next_key(), self.cell.base());
        let value = self.left_by_others(program, Point::start(program.procs[proc].entry));
        let anchor = match program.values[base].def {
            Def::Input(index) if (index as usize) < self.parameter_count => {
                Anchor::Parameter(index as usize)
            }
            _ if program.is_atom(base) => Anchor::Constant(base),
            _ => return value,
        };
        // `noalias` speaks only of memory that is accessed during the call. A path that has come
        // this far without touching the cell may have been told wrongly that a write misses it.
        let has_noalias = self.cells.has_noalias_parameter.contains(proc);
        if value == next
            && guard!("noalias-on-entry", !(shape.is_loaded_after_return && has_noalias))
            && !program.procs[proc].callers.is_empty()
        {
            let request = InputRequest { anchor, shape, is_private, is_tested: false };
            self.cells.boundaries.offer(value, request);
        }
        value
    }
}
