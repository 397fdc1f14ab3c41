//! What has been seen of one procedure so far. Most accesses can be told from it to need no search.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::lower::{Event, EventKind, Location, Source};
use crate::program::{Def, Point, Proc, Program, Value};

#[derive(Default)]
pub(super) struct Sightings {
    proc: Option<Proc>,
    /// The last access of each cell, and the value that it loaded or stored.
    accessed: FxHashMap<(Value, i64), (Point, Value)>,
    /// Pointers that were passed to a procedure, or returned by one, or zeroed or copied to.
    lent: FxHashSet<Value>,
    has_calls: bool,
}

impl Sightings {
    pub(super) fn enter(&mut self, proc: Proc) {
        if self.proc != Some(proc) {
            *self = Self { proc: Some(proc), ..Self::default() };
        }
    }

    pub(super) fn note(&mut self, program: &Program, event: &Event) {
        match &event.kind {
            EventKind::Read(it, Some(value)) | EventKind::Write(it, Source::Stored(value)) => {
                self.accessed.insert((program.source(it.base), it.offset), (event.point, *value));
            }
            EventKind::Write(it, Source::Zeros | Source::Copied) => {
                _ = self.lent.insert(program.source(it.base))
            }
            EventKind::Call(it) => {
                let pointers = it.pointers.iter().flatten().map(|it| it.base).chain(it.result);
                self.lent.extend(pointers.map(|it| program.source(it)));
                self.has_calls = true;
            }
            _ => {}
        }
    }

    pub(super) fn last_access(
        &self,
        program: &Program,
        location: &Location,
    ) -> Option<(Point, Value)> {
        self.accessed.get(&(program.source(location.base), location.offset)).copied()
    }

    /// Whether anything earlier, here or in a caller, might know what is at `location`.
    pub(super) fn may_explain(&self, program: &Program, location: &Location) -> bool {
        let base = program.source(location.base);
        let has_callers = self.proc.is_some_and(|proc| !program.procs[proc].callers.is_empty());
        program.is_atom(base)
            || has_callers && matches!(program.values[base].def, Def::Input(_))
            || self.lent.contains(&base)
            || self.last_access(program, location).is_some()
    }

    /// Whether `location` might hold `value` already, for a reason that involves a call. Without
    /// one, LLVM would have removed the store.
    pub(super) fn may_hold(&self, program: &Program, location: &Location, value: Value) -> bool {
        let (base, value) = (program.source(location.base), program.source(value));
        let last = self.last_access(program, location).map(|(_, it)| program.source(it));
        let is_set_by_callee = program.is_atom(base) || self.lent.contains(&base);
        self.has_calls
            && (last == Some(value)
                || is_set_by_callee
                    && !matches!(program.values[value].def, Def::Apply(..) if !program.is_atom(value)))
    }
}
