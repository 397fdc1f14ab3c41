//! Makes a variable of each cell that is loaded.
//!
//! A search goes back from the load to the accesses that decide what the cell holds. At a call
//! that writes this very cell, it asks the callee for a new output; at the entry, it asks the
//! callers for a new input. Those are answered by searches of their own, later on.
//!
//! A private global is a variable of the paper, and is followed exactly. The search for any other
//! cell gives up as soon as the best that it could find is a phi of something unknown.

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::Memory;
use crate::llvm::ir::{Extent, Size, Tag, Type, Val};
use crate::llvm::lower::{EventKind, Invocation, Location, Model, Reach, Source, just_before};
use crate::llvm::options::{Limit, Options, Switch};
use crate::llvm::report::Report;
use crate::program::{Def, Definitions, Point, Proc, Program, Value, Variable};
use crate::support::{Budget, Exhausted};

/// What the searches saw, for remarks. It is empty unless remarks are wanted.
#[derive(Default)]
pub(crate) struct History {
    /// For each load, the callees that were found not to write its cell.
    pub(crate) crossed: FxHashMap<Val, BTreeSet<Proc>>,
    /// Loads of a cell that was accessed before, each with a call in between that runs unknown code.
    pub(crate) blocked: Vec<(Val, Val)>,
}

/// What a cell's address is relative to, in a way that a caller and a callee can both name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    Parameter(usize),
    Constant(Value),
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
}

/// Asks for `placeholder` to be defined as what a cell holds just before it.
struct Request {
    placeholder: Value,
    anchor: Anchor,
    shape: Shape,
    /// The event of the call whose argument it is, or `None` if it is an output.
    call: Option<usize>,
    /// How many procedures the question has been handed up from.
    depth: u64,
}

enum Stop {
    Clobbered,
    Exhausted,
}

struct Cells<'a, 'b> {
    memory: &'a Memory<'b>,
    options: &'a Options,
    budget: Budget,
    variables: FxHashMap<(Value, Shape), Variable>,
    /// The value that each variable gets where it is clobbered, passed in or passed out.
    fresh: FxHashMap<(Variable, Point), Value>,
    outputs: FxHashMap<(Proc, Anchor, Shape), u32>,
    requests: VecDeque<Request>,
    /// The loads among the events before this one have been defined.
    defined: usize,
    /// The callees that the last search went past, and the event that it ended at.
    crossed: Vec<Proc>,
    clobber: Option<usize>,
    too_deep: bool,
}

/// The constants of one search.
struct Search {
    variable: Variable,
    location: Location,
    shape: Shape,
    origin: Point,
    depth: u64,
    is_exact: bool,
    zero: Value,
    parameters: usize,
    has_noalias_parameter: bool,
}

pub(super) fn define_loads(
    memory: &Memory,
    model: &mut Model,
    options: &Options,
    report: &mut Report,
) -> History {
    let mut cells = Cells {
        memory,
        options,
        budget: Budget::new(options[Limit::Memory], model.instruction_count),
        variables: FxHashMap::default(),
        fresh: FxHashMap::default(),
        outputs: FxHashMap::default(),
        requests: VecDeque::new(),
        defined: 0,
        crossed: Vec::new(),
        clobber: None,
        too_deep: false,
    };
    let mut definitions = Definitions::default();
    let (mut history, mut accessed) = (History::default(), FxHashMap::default());
    let wants_history = memory.host.wants_remarks();
    for (index, event) in memory.events.all.iter().enumerate() {
        cells.defined = index;
        let (EventKind::Read(location, _) | EventKind::Write(location, _)) = event.kind else {
            continue;
        };
        let earlier = wants_history
            .then(|| accessed.insert((location.base, location.offset), event.point))
            .flatten();
        let EventKind::Read(_, Some(found)) = event.kind else { continue };
        let load = event.instruction;
        let shape = Shape {
            offset: 0,
            size: location.size,
            ty: load.ty(),
            tag: location.tag,
            outlives: false,
        };
        if let Err(limit) = cells.define(model, &mut definitions, found, (location, shape), 0) {
            report.exhausted(limit, load);
        }
        if wants_history {
            history.crossed.insert(load, cells.crossed.iter().copied().collect());
            let is_reload =
                earlier.is_some_and(|it| model.program.dominates(it.block, event.point.block));
            let blocker = cells.clobber.filter(|&it| is_reload && cells.runs_unknown_code(it));
            history.blocked.extend(blocker.map(|it| (load, memory.events.all[it].instruction)));
        }
    }
    cells.defined = usize::MAX;
    while let Some(request) = cells.requests.pop_front() {
        if let Err(limit) = cells.answer(model, &mut definitions, &request) {
            let proc =
                model.program.proc_of(request.placeholder).expect("a placeholder has a place");
            report.exhausted(limit, model.functions[proc].ir);
        }
    }
    history
}

impl Cells<'_, '_> {
    fn runs_unknown_code(&self, event: usize) -> bool {
        match &self.memory.events.all[event].kind {
            EventKind::Wild(reach) => *reach == Reach::Outside,
            EventKind::Call(it) => {
                it.callees.iter().any(|&it| self.memory.writes.shared(it).reach == Reach::Outside)
            }
            _ => false,
        }
    }

    fn answer(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        request: &Request,
    ) -> Result<(), Limit> {
        let point = model.program.point(request.placeholder).expect("a placeholder has a place");
        let locate = |pointer, model: &mut Model| {
            Some(model.locate(
                self.memory.host,
                Extent { pointer, size: Size::UNKNOWN },
                None,
                point,
            ))
        };
        let base =
            match (request.anchor, request.call.map(|event| &self.memory.events.all[event].kind)) {
                (Anchor::Constant(atom), _) => {
                    locate(model.origins[atom].expect("an atom is a constant"), model)
                }
                (Anchor::Parameter(index), Some(EventKind::Call(invocation))) => {
                    invocation.pointers[index]
                }
                (Anchor::Parameter(index), _) => {
                    let function = model.functions[model.program.blocks[point.block].proc].ir;
                    locate(function.parameters().nth(index).expect("a parameter"), model)
                }
            };
        let Shape { offset, size, tag, .. } = request.shape;
        base.map_or(Ok(()), |base| {
            self.define(
                model,
                definitions,
                request.placeholder,
                (base.at(offset, size, tag), request.shape),
                request.depth,
            )
        })
    }

    /// Makes `value` a copy of what a cell holds just before it. If that fails it stays unknown.
    fn define(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        value: Value,
        (mut location, mut shape): (Location, Shape),
        depth: u64,
    ) -> Result<(), Limit> {
        (self.clobber, self.too_deep) = (None, false);
        self.crossed.clear();
        location.base = model.program.source(location.base);
        shape.offset = location.offset;
        let is_exact = location.is_anchored && self.memory.private.get(location.object).is_some();
        if is_exact {
            // No alias analysis is needed for it, so all its accesses can be one variable.
            (shape.tag, shape.outlives) = (None, false);
        } else if self.options[Switch::Paper] {
            return Ok(());
        }
        let origin = model.program.point(value).expect("a load has a place");
        let next = Variable::new(self.variables.len());
        let function = &model.functions[model.program.blocks[origin.block].proc];
        let search = Search {
            variable: *self.variables.entry((location.base, shape)).or_insert(next),
            parameters: function.parameter_count,
            has_noalias_parameter: function.has_noalias_parameter,
            zero: model.zero(shape.ty, origin),
            location,
            shape,
            origin,
            depth,
            is_exact,
        };
        self.budget.renew();
        let program = &mut model.program;
        match definitions.value_before(program, search.variable, origin, |program, at| {
            self.last_write(program, &search, at)
        }) {
            Ok(content) => program.values[value].def = Def::Copy(program.original(content)),
            Err(Stop::Clobbered) => {}
            Err(Stop::Exhausted) => return Err(Limit::Memory),
        }
        if self.too_deep { Err(Limit::Callers) } else { Ok(()) }
    }

    fn spend(&mut self, search: &Search, steps: usize) -> Result<(), Stop> {
        // The reserve is for the paper's variables, which must be followed however far it takes.
        let spent = if search.is_exact {
            self.budget.spend(steps)
        } else {
            self.budget.spend_allowance(steps)
        };
        spent.map_err(|Exhausted| Stop::Exhausted)
    }

    fn last_write(
        &mut self,
        program: &mut Program,
        search: &Search,
        at: Point,
    ) -> Result<Option<Value>, Stop> {
        let (memory, cell) = (self.memory, &search.location);
        // Before its base is defined, the cell is not there.
        let birth = program.point(cell.base).filter(|birth| birth.block == at.block);
        self.spend(search, 1)?;
        for index in memory.events.before(at).rev() {
            let event = &memory.events.all[index];
            if birth.is_some_and(|birth| event.point <= birth) {
                break;
            }
            self.spend(search, 1)?;
            let has_base = |other: &Location| program.source(other.base) == cell.base;
            let is_cell = |other: &Location, value: Val| {
                other.offset == cell.offset && has_base(other) && value.ty() == search.shape.ty
            };
            match &event.kind {
                EventKind::Read(read, Some(found))
                    if index < self.defined && is_cell(read, event.instruction) =>
                {
                    return Ok(Some(*found));
                }
                EventKind::Read(..) | EventKind::WildRead => {}
                EventKind::Write(written, Source::Stored(value))
                    if is_cell(written, event.instruction.operand(0)) =>
                {
                    return Ok(Some(*value));
                }
                EventKind::Write(written, Source::Zeros)
                    if has_base(written) && covers(written, cell) =>
                {
                    return Ok(Some(search.zero));
                }
                _ if memory.may_write(program, index, cell) => {
                    return self.clobbered(program, search, index).map(Some);
                }
                EventKind::Call(invocation) => self.crossed.extend(&invocation.callees),
                _ => {}
            }
        }
        let proc = program.blocks[at.block].proc;
        if at.block == program.procs[proc].entry && birth.is_none_or(|birth| birth.position == 0) {
            return self.at_entry(program, search, proc).map(Some);
        }
        Ok(birth.map(|birth| self.fresh(program, search, birth, Def::Unknown)))
    }

    fn fresh(&mut self, program: &mut Program, search: &Search, at: Point, def: Def) -> Value {
        *self.fresh.entry((search.variable, at)).or_insert_with(|| program.add_value(def, Some(at)))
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
            && let callee = program.calls[call].callee
            && let Some(exit) = program.procs[callee].exit
            && let Some((anchor, offset)) =
                self.written_by_name(program, search, callee, invocation)
        {
            let shape = Shape { offset, outlives: true, ..search.shape };
            let output = *self.outputs.entry((callee, anchor, shape)).or_insert_with(|| {
                let placeholder =
                    program.add_value(Def::Unknown, Some(Point { block: exit, position: 1 }));
                self.requests.push_back(Request {
                    placeholder,
                    anchor,
                    shape,
                    call: None,
                    depth: search.depth,
                });
                program.add_output(callee, placeholder)
            });
            return Ok(self.fresh(program, search, event.point, Def::Result(call, output)));
        }
        let is_on_every_path = event.point < search.origin
            && program.dominates(event.point.block, search.origin.block);
        if search.is_exact || is_on_every_path {
            return Ok(self.fresh(program, search, event.point, Def::Unknown));
        }
        Err(Stop::Clobbered)
    }

    /// What `callee` calls the cell, if it is seen to write it.
    fn written_by_name(
        &self,
        program: &Program,
        search: &Search,
        callee: Proc,
        invocation: &Invocation,
    ) -> Option<(Anchor, i64)> {
        let (writes, cell) = (&self.memory.writes, &search.location);
        if program.is_atom(cell.base)
            && writes.parts_of(cell.object, callee).any(|part| covers(&part, cell))
        {
            return Some((Anchor::Constant(cell.base), cell.offset));
        }
        writes.touches(callee).iter().find_map(|touch| {
            let pointer = invocation.pointers[touch.parameter]?;
            let is_written = program.source(pointer.base) == cell.base
                && covers(&pointer.at(touch.offset, touch.size, None), cell);
            is_written.then_some((Anchor::Parameter(touch.parameter), cell.offset - pointer.offset))
        })
    }

    /// The value of the cell on entry: an input if the callers can say anything about it.
    fn at_entry(
        &mut self,
        program: &mut Program,
        search: &Search,
        proc: Proc,
    ) -> Result<Value, Stop> {
        let entry = Point::start(program.procs[proc].entry);
        let is_new = !self.fresh.contains_key(&(search.variable, entry));
        let base = search.location.base;
        let anchor = match program.values[base].def {
            Def::Input(index) if (index as usize) < search.parameters => {
                Some(Anchor::Parameter(index as usize))
            }
            _ => program.is_atom(base).then_some(Anchor::Constant(base)),
        };
        // `noalias` speaks only of memory that is accessed during the call. A path that has come
        // this far without touching the cell may have been told wrongly that a write misses it.
        let is_trusted = !(search.shape.outlives && search.has_noalias_parameter);
        let callers = program.procs[proc].callers.len();
        let Some(anchor) = anchor.filter(|_| is_new && is_trusted && callers > 0) else {
            return Ok(self.fresh(program, search, entry, Def::Unknown));
        };
        self.too_deep = !search.is_exact && search.depth >= self.options[Limit::Callers];
        if self.too_deep {
            return Ok(self.fresh(program, search, entry, Def::Unknown));
        }
        self.spend(search, callers)?;
        let input = self.fresh(program, search, entry, Def::Unknown);
        program.make_input(proc, input, false);
        for index in 0..callers {
            let call = program.procs[proc].callers[index];
            let at = program.calls[call].at;
            let placeholder = program.add_value(Def::Unknown, Some(just_before(at)));
            program.calls[call].arguments.push(placeholder);
            let call = Some(self.memory.events.before(at).end);
            self.requests.push_back(Request {
                placeholder,
                anchor,
                shape: search.shape,
                call,
                depth: search.depth + 1,
            });
        }
        Ok(input)
    }
}

/// Whether `outer` includes all of `inner`, given that they have one base.
fn covers(outer: &Location, inner: &Location) -> bool {
    let end = |location: &Location| Some(location.offset + location.size.bytes()?);
    outer.offset <= inner.offset
        && end(outer).zip(end(inner)).is_some_and(|(outer, inner)| inner <= outer)
}
