//! What has been seen of one procedure so far. Most accesses can be told from it to need no search.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::lower::{EventKind, Location, Reach, Source};
use crate::llvm::memory::Memory;
use crate::program::{Block, Def, Point, Proc, Program, Value};

#[derive(Default)]
pub(super) struct Sightings {
    proc: Option<Proc>,
    /// The last access of each cell, and the value that it loaded or stored.
    accessed: FxHashMap<(Value, i64), (Point, Value)>,
    /// Pointers that were passed to a procedure, or returned by one, or zeroed or copied to.
    lent: FxHashSet<Value>,
    has_calls: bool,
    /// An event on some path to the present one that may write all memory that has escaped.
    barrier: Option<u32>,
    /// The same for the end of each block so far.
    barriers: SecondaryMap<Block, Option<u32>>,
}

impl Sightings {
    /// Blocks must be entered in order.
    pub(super) fn enter(&mut self, program: &Program, memory: &Memory, block: Block) {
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

    pub(super) fn note(&mut self, program: &Program, memory: &Memory, index: usize) {
        let event = &memory.events.all[index];
        match &event.kind {
            EventKind::Read(it, Some(value)) | EventKind::Write(it, Source::Stored(value)) => {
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

    /// An event that hides from the callers what is at `location`, if nothing here knows either.
    pub(super) fn barrier_before(&self, program: &Program, location: &Location) -> Option<usize> {
        let base = program.source(location.base());
        self.barrier.map(|it| it as usize).filter(|_| {
            matches!(program.values[base].def, Def::Input(_))
                && !self.lent.contains(&base)
                && self.last_access(program, location).is_none()
        })
    }

    pub(super) fn last_access(
        &self,
        program: &Program,
        location: &Location,
    ) -> Option<(Point, Value)> {
        self.accessed.get(&(program.source(location.base()), location.offset())).copied()
    }

    /// Whether anything earlier, here or in a caller, might know what is at `location`.
    pub(super) fn may_explain(&self, program: &Program, location: &Location) -> bool {
        let base = program.source(location.base());
        let has_callers = self.proc.is_some_and(|proc| !program.procs[proc].callers.is_empty());
        program.is_atom(base)
            || has_callers && matches!(program.values[base].def, Def::Input(_))
            || self.lent.contains(&base)
            || self.last_access(program, location).is_some()
    }

    /// Whether `location` might hold `value` already, for a reason that involves a call. Without
    /// one, LLVM would have removed the store.
    pub(super) fn may_hold(&self, program: &Program, location: &Location, value: Value) -> bool {
        let (base, value) = (program.source(location.base()), program.source(value));
        let last = self.last_access(program, location).map(|(_, it)| program.source(it));
        let is_set_by_callee = program.is_atom(base) || self.lent.contains(&base);
        self.has_calls
            && (last == Some(value)
                || is_set_by_callee
                    && !matches!(program.values[value].def, Def::Apply(..) if !program.is_atom(value)))
    }
}
