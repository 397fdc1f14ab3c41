//! What a sweep has seen of one procedure so far. It spares most accesses their search, and a wrong
//! answer from it can only lose a fact.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::memory::{EventKind, Ir, Load, Location, Memory, Reach, Source};
use crate::program::{Block, Def, Point, Proc, Program, Value};

#[derive(Default)]
pub(super) struct Seen {
    proc: Option<Proc>,
    /// The last access of each cell, and the value that it loaded or stored.
    accessed: FxHashMap<(Value, i64), (Point, Value)>,
    /// Pointers that were passed to a procedure, or returned by one, or zeroed or copied to.
    lent: FxHashSet<Value>,
    has_calls: bool,
    /// The index of an event that may write all escaped memory, on some path to the present event.
    barrier: Option<u32>,
    /// The same for the end of each block so far.
    barriers: SecondaryMap<Block, Option<u32>>,
}

impl Seen {
    /// Blocks must be entered in order.
    pub(super) fn enter<I: Ir>(&mut self, program: &Program, memory: &Memory<I>, block: Block) {
        let data = &program.blocks[block];
        if self.proc != Some(data.proc) {
            let mut barriers = std::mem::take(&mut self.barriers);
            barriers.resize(program.blocks.len());
            *self = Self { proc: Some(data.proc), barriers, ..Self::default() };
            let events: usize =
                program.blocks_of(data.proc).map(|it| memory.events.of(it).len()).sum();
            self.accessed.reserve(events / 2);
            self.lent.reserve(events / 4);
        }
        self.barrier = data.predecessors.iter().filter_map(|&it| self.barriers[it]).max();
        self.barriers[block] = self.barrier;
    }

    pub(super) fn note<I: Ir>(&mut self, program: &Program, memory: &Memory<I>, index: usize) {
        let event = &memory.events.all[index];
        match &event.kind {
            EventKind::Read(it, Some(Load { found: value, .. }))
            | EventKind::Write(it, Source::Stored(value, _)) => {
                self.accessed
                    .insert((program.source(it.base()), it.offset()), (event.point, *value));
            }
            EventKind::Write(it, Source::Zeros | Source::Copied) => {
                _ = self.lent.insert(program.source(it.base()))
            }
            EventKind::Call(it) => {
                let pointers = it.pointers.iter().flatten().map(|it| it.base()).chain(it.result);
                self.lent.extend(pointers.map(|it| program.source(it)));
                self.has_calls = true;
            }
            _ => {}
        }
        if memory.reach(index) >= Reach::Escaped {
            self.barrier = Some(index as u32);
            self.barriers[event.point.block] = self.barrier;
        }
    }

    /// An event that would end the search for a cell behind a parameter before it got to the callers,
    /// provided that nothing in this procedure can know the cell.
    pub(super) fn barrier_before<I: Ir>(
        &self,
        program: &Program,
        location: &Location<I>,
    ) -> Option<usize> {
        let base = program.source(location.base());
        self.barrier.map(|it| it as usize).filter(|_| {
            matches!(program.values[base].def, Def::Input(_))
                && !self.lent.contains(&base)
                && self.last_access(program, location).is_none()
        })
    }

    pub(super) fn last_access<I: Ir>(
        &self,
        program: &Program,
        location: &Location<I>,
    ) -> Option<(Point, Value)> {
        self.accessed.get(&(program.source(location.base()), location.offset())).copied()
    }

    /// Whether anything earlier, here or in a caller, might know what is at `location`.
    pub(super) fn may_explain<I: Ir>(&self, program: &Program, location: &Location<I>) -> bool {
        let base = program.source(location.base());
        let has_callers = self.proc.is_some_and(|proc| !program.procs[proc].callers.is_empty());
        program.is_atom(base)
            || has_callers && matches!(program.values[base].def, Def::Input(_))
            || self.lent.contains(&base)
            || self.last_access(program, location).is_some()
    }

    /// Whether `location` might hold `value` already, for a reason that involves a call. Without
    /// one, LLVM would have removed the store.
    pub(super) fn may_hold<I: Ir>(
        &self,
        program: &Program,
        location: &Location<I>,
        value: Value,
    ) -> bool {
        let (base, value) = (program.source(location.base()), program.source(value));
        let last = self.last_access(program, location).map(|(_, it)| program.source(it));
        let is_set_by_callee = program.is_atom(base) || self.lent.contains(&base);
        self.has_calls
            && (last == Some(value)
                || is_set_by_callee
                    && !matches!(program.values[value].def, Def::Apply(..) if !program.is_atom(value)))
    }
}
