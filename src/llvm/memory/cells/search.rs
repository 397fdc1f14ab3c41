//! The search for what a cell holds at one point.
//!
//! A private global is a variable of the paper, and is followed exactly. The search for any other
//! cell gives up as soon as the best that it could find is a phi of something unknown.

use std::ops::Range;

use cranelift_entity::EntityRef;

use super::boundaries::InputRequest;
use super::{Cells, Shape};
use crate::budget::Exhausted;
use crate::llvm::ir::Val;
use crate::llvm::lower::{Event, EventKind, Location, Model, Source};
use crate::llvm::memory::Anchor;
use crate::llvm::options::{Limit, Switch};
use crate::program::{Call, CallData, Def, Definitions, Point, Proc, Program, Value, Variable};

enum Stop {
    Clobbered,
    Exhausted,
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The value is used, so even an unknown one may be equal to another use.
    Use,
    /// It would be handed across a call, which is futile if nothing else can know it.
    Offer,
}

/// The constants of one search.
struct Search {
    purpose: Purpose,
    shape_number: u32,
    location: Location,
    shape: Shape,
    proc: Proc,
    origin: Point,
    /// Where the base is defined.
    birth: Option<Point>,
    is_exact: bool,
    zero: Value,
    parameters: usize,
}

impl Cells<'_> {
    /// Makes `value` a copy of what a cell holds just before it. If that fails it stays unknown,
    /// and an exhausted budget is reported at `subject`.
    pub(super) fn define(
        &mut self,
        (model, definitions): (&mut Model, &mut Definitions),
        (subject, value): (Val, Value),
        (location, mut shape): (Location, Shape),
        purpose: Purpose,
    ) {
        (self.clobber, self.has_left) = (None, false);
        self.crossed.clear();
        let mut location = location.through_copies(&model.program);
        shape.offset = location.offset();
        let private = self.memory.private.of(&location).filter(|_| location.is_anchored);
        let is_exact = private.is_some();
        if self.cx.options[Switch::Paper] && !is_exact {
            return;
        }
        if private.is_some_and(|it| it.has_one_type) {
            // No alias analysis is needed for it, so all its accesses can be one variable.
            shape = Shape { offset: shape.offset, ..Shape::new(shape.length, shape.ty, None) };
        }
        if hazard!("store-ignores-tags", shape.is_for_store) {
            location = location.untagged();
        }
        let origin = model.program.point(value).expect("a load has a place");
        let shape_count = self.shapes.len() as u32;
        let shape_number = *self.shapes.entry(shape).or_insert(shape_count);
        let proc = model.program.blocks[origin.block].proc;
        let function = &model.functions[proc];
        let search = Search {
            purpose,
            shape_number,
            parameters: function.parameter_count,
            birth: model.program.point(location.base()),
            zero: model.zero(shape.ty, origin),
            location,
            shape,
            proc,
            origin,
            is_exact,
        };
        self.budgets[usize::from(is_exact)].renew();
        let program = &mut model.program;
        match self.content(program, definitions, &search) {
            Ok(content) => program.values[value].def = Def::Copy(program.original(content)),
            Err(Stop::Clobbered) => self.note_clobber(value),
            Err(Stop::Exhausted) => self.cx.report.exhausted(Limit::Memory, subject),
        }
    }

    fn content(
        &mut self,
        program: &mut Program,
        definitions: &mut Definitions,
        search: &Search,
    ) -> Result<Value, Stop> {
        if let Some(in_own_block) = self.last_write(program, search, search.origin)? {
            return Ok(in_own_block);
        }
        let variable = self.variable(search);
        definitions.value_at_start(program, variable, search.origin.block, |program, at| {
            self.last_write(program, search, at)
        })
    }

    fn variable(&mut self, search: &Search) -> Variable {
        let next = Variable::new(self.variable_count);
        self.variable_count += 1;
        let Search { location, shape_number, is_exact, proc, .. } = *search;
        let pointer = if is_exact {
            location.object
        } else {
            guard!("variable-per-pointer", location.extent.pointer, location.object)
        };
        // What is found on an assumption is of no use to other searches.
        match self.assumption {
            Some(_) => next,
            None => *self.variables[proc]
                .entry((location.base(), shape_number, pointer))
                .or_insert(next),
        }
    }

    fn step(&mut self, search: &Search) -> Result<(), Stop> {
        self.budgets[usize::from(search.is_exact)].spend(1).map_err(|Exhausted| Stop::Exhausted)
    }

    /// What the cell holds at `at`, if the block decides that. Many blocks have no events.
    #[inline(always)]
    fn last_write(
        &mut self,
        program: &mut Program,
        search: &Search,
        at: Point,
    ) -> Result<Option<Value>, Stop> {
        // Before its base is defined, the cell is not there.
        let birth = search.birth.filter(|birth| birth.block == at.block);
        self.step(search)?;
        let events = self.memory.events.before(at);
        if !events.is_empty()
            && let Some(content) = self.last_write_among(program, search, events, birth)?
        {
            return Ok(Some(content));
        }
        let proc = search.proc;
        if at.block == program.procs[proc].entry && birth.is_none_or(|birth| birth.position == 0) {
            self.has_left = true;
            return Ok(Some(self.at_entry(program, search, proc)));
        }
        Ok(birth.map(|birth| self.at_birth(program, search, birth)))
    }

    /// What the cell holds after some events of one block, if those after `birth` decide that.
    fn last_write_among(
        &mut self,
        program: &mut Program,
        search: &Search,
        mut events: Range<usize>,
        birth: Option<Point>,
    ) -> Result<Option<Value>, Stop> {
        let (memory, cell) = (self.memory, &search.location);
        while !events.is_empty() {
            self.step(search)?;
            if let Some(count) = self.stretches.skippable(memory, search.proc, &events, cell) {
                events.end -= count;
                continue;
            }
            events.end -= 1;
            let (index, event) = (events.end, &memory.events.all[events.end]);
            if birth.is_some_and(|birth| event.point <= birth) {
                break;
            }
            self.has_left |= matches!(event.kind, EventKind::Call(_) | EventKind::Wild(_));
            if let Some(assumption) = &mut self.assumption
                && assumption.passes(program, (index, event), (cell, &search.shape))
            {
                continue;
            }
            let has_base = |other: &Location| program.source(other.base()) == cell.base();
            let is_cell = |other: &Location| {
                guard!("cell-offset", other.offset() == cell.offset()) && has_base(other)
            };
            let (instruction, shape) = (event.instruction, &search.shape);
            let vouches = |found, read| self.vouches((instruction, found), read, shape);
            let keeps_tag = |it: &Location| [None, shape.tag].contains(&it.tag);
            match &event.kind {
                EventKind::Read(read, Some(found))
                    if index < self.defined
                        && is_cell(read)
                        && instruction.ty() == shape.ty
                        && (!shape.is_for_store
                            || guard!("store-tag-of-load", read.tag == shape.tag))
                        && guard!("earlier-load-vouches", vouches(*found, read)) =>
                {
                    return Ok(Some(*found));
                }
                EventKind::Read(..) | EventKind::WildRead => {}
                EventKind::Write(written, Source::Stored(value))
                    if is_cell(written)
                        && guard!("stored-type", instruction.operand(0).ty() == shape.ty)
                        && (!shape.is_for_store
                            || guard!("store-tag-of-store", keeps_tag(written))) =>
                {
                    let restored = self.restored(program, *value, shape, is_cell);
                    return Ok(Some(restored.unwrap_or(*value)));
                }
                EventKind::Write(written, Source::Zeros)
                    if guard!("zeros-base", has_base(written))
                        && guard!("zeros-cover", written.covers(cell))
                        && guard!("store-after-zeros", !shape.is_for_store) =>
                {
                    return Ok(Some(search.zero));
                }
                EventKind::Write(written, Source::Copied)
                    if guard!("copy-base", has_base(written))
                        && guard!("copy-covers", written.covers(cell))
                        && !shape.is_for_store =>
                {
                    return Ok(Some(self.copied(program, search, index, written)));
                }
                _ if memory.may_write(program, index, cell) => {
                    return self.clobbered(program, search, index).map(Some);
                }
                EventKind::Call(invocation) => self.crossed.extend(&invocation.callees),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The value that the copy with this event brings into the cell.
    fn copied(
        &mut self,
        program: &mut Program,
        search: &Search,
        index: usize,
        written: &Location,
    ) -> Value {
        let (next, read) = (program.values.next_key(), &self.memory.events.all[index - 1]);
        let value = self.fresh(program, search, read.point, Def::Unknown);
        if let EventKind::Read(source, _) = read.kind
            && value == next
        {
            // A copy may change the type, so the load's tag says nothing of the source.
            let start = guard!("copy-offset", written.offset(), 0);
            let shape = Shape {
                offset: search.location.offset() - start,
                tag: guard!("copy-drops-tag", None, search.shape.tag),
                is_relayed: true,
                ..search.shape
            };
            self.boundaries.searches.push_back((value, source.start(), shape));
        }
        value
    }

    /// The value of the cell where its base is defined. A callee that returns the base may know it.
    fn at_birth(&mut self, program: &mut Program, search: &Search, birth: Point) -> Value {
        if let [Event { kind: EventKind::Call(invocation), .. }, later @ ..] = self.memory.events.at(birth)
            // The result may point into an argument that is dead once the call has returned.
            && guard!("result-survives-call", later.iter().all(|it| matches!(it.kind, EventKind::WildRead)))
            && invocation.result.is_some_and(|result| {
                guard!("result-is-base", program.source(result) == search.location.base())
            })
            && let Some(call) = invocation.call
            && let Some(result) =
                self.result(program, search, call, (Anchor::Result, search.location.offset()))
        {
            return result;
        }
        self.fresh(program, search, birth, Def::Unknown)
    }

    /// What `call` leaves in the cell, which its callee knows by an anchor and an offset.
    fn result(
        &mut self,
        program: &mut Program,
        search: &Search,
        call: Call,
        (anchor, offset): (Anchor, i64),
    ) -> Option<Value> {
        if hazard!(
            "survives-write-only",
            self.reads_write_only(program, call, anchor, search.location)
        ) {
            return None;
        }
        let CallData { callee, at, .. } = program.calls[call];
        let shape = Shape {
            offset,
            outlives: true,
            outlives_noalias: search.shape.outlives_noalias
                || hazard!("noalias-in-callee", self.has_noalias_parameter.contains(callee)),
            is_relayed: anchor == Anchor::Result,
            ..search.shape
        };
        let output = self.boundaries.ask(program, call, (anchor, shape))?;
        Some(self.fresh(program, search, at, Def::Result(call, output)))
    }

    fn fresh(&mut self, program: &mut Program, search: &Search, at: Point, def: Def) -> Value {
        let key = (search.location.base(), search.shape_number, at);
        *self.fresh[search.proc].entry(key).or_insert_with(|| program.add_value(def, Some(at)))
    }

    /// The value of the cell after an event that may write it.
    fn clobbered(
        &mut self,
        program: &mut Program,
        search: &Search,
        index: usize,
    ) -> Result<Value, Stop> {
        let event = &self.memory.events.all[index];
        self.clobber = Some(index);
        if let EventKind::Call(invocation) = &event.kind
            && let Some(call) = invocation.call
            && let Some((_, anchor, offset)) =
                self.memory.written_by_name(program, event, &search.location)
            && let Some(result) = self.result(program, search, call, (anchor, offset))
        {
            return Ok(result);
        }
        let is_on_every_path = event.point < search.origin
            && program.dominates(event.point.block, search.origin.block);
        let goes_on = match search.purpose {
            Purpose::Use => search.is_exact || is_on_every_path,
            Purpose::Offer => self.may_be_copied(search.is_exact),
        };
        if !goes_on {
            return Err(Stop::Clobbered);
        }
        let content = self.fresh(program, search, event.point, Def::Unknown);
        self.note_clobber(content);
        Ok(content)
    }

    /// Keeps for the history that `content` is unknown because of the latest clobber.
    fn note_clobber(&mut self, content: Value) {
        if let (Some(overwritten), Some(index)) = (&mut self.overwritten, self.clobber) {
            overwritten.insert(content, self.memory.events.all[index].instruction);
        }
    }

    /// Whether a callee that the search has passed may have read an unknown value of the cell, and
    /// so made it equal to something else.
    pub(super) fn may_be_copied(&self, is_exact: bool) -> bool {
        is_exact && !self.crossed.is_empty()
    }

    /// The value of the cell on entry. It is unknown for now, but the callers may be asked.
    fn at_entry(&mut self, program: &mut Program, search: &Search, proc: Proc) -> Value {
        let (next, base) = (program.values.next_key(), search.location.base());
        let value =
            self.fresh(program, search, Point::start(program.procs[proc].entry), Def::Unknown);
        let anchor = match program.values[base].def {
            Def::Input(index) if (index as usize) < search.parameters => {
                Some(Anchor::Parameter(index as usize))
            }
            _ => program.is_atom(base).then_some(Anchor::Constant(base)),
        };
        // `noalias` speaks only of memory that is accessed during the call. A path that has come
        // this far without touching the cell may have been told wrongly that a write misses it.
        let has_noalias = self.has_noalias_parameter.contains(proc);
        let is_trusted = guard!("noalias-on-entry", !(search.shape.outlives && has_noalias));
        if let Some(anchor) = anchor
            .filter(|_| value == next && is_trusted && !program.procs[proc].callers.is_empty())
        {
            let Search { shape, is_exact, .. } = *search;
            self.boundaries
                .offer(value, InputRequest { anchor, shape, is_exact, is_tested: false });
        }
        value
    }
}
