//! The events between two points, and what they can do to a call that only reads.

use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::summaries::any;
use super::{EventKind, Ir, Location, Memory, Reach};
use crate::budget::{Budget, Exhausted};
use crate::program::{Loop, Point, Proc, Program};

impl<I: Ir> Memory<'_, I> {
    /// The events on the paths to `to` from `from`, which dominates it, that do not pass `from`.
    pub(crate) fn between(
        &self,
        program: &Program,
        (from, to): (Point, Point),
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        // This is only a first capacity: the most that a hash table of 32 slots takes.
        const TYPICAL: usize = 28;
        let (mut found, mut pending) =
            (Vec::with_capacity(TYPICAL), SmallVec::<[_; 16]>::from_slice(&[to]));
        let mut seen = FxHashSet::with_capacity_and_hasher(TYPICAL, FxBuildHasher);
        while let Some(point) = pending.pop() {
            let events = self.events.before(point);
            budget.spend(1 + events.len())?;
            if point.block == from.block {
                found.extend(events.filter(|&event| self.events.all[event].point > from));
            } else {
                found.extend(events);
                let predecessors = program.blocks[point.block].predecessors.iter();
                pending
                    .extend(predecessors.filter(|&&it| seen.insert(it)).map(|&it| Point::end(it)));
            }
        }
        Ok(found)
    }

    /// The events of a loop.
    pub(crate) fn in_loop(
        &self,
        program: &Program,
        cycle: &Loop,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        self.between(program, (cycle.entry(), Point::start(cycle.header)), budget)
    }

    /// How far the writes of an event reach, other than to places that it names.
    pub(crate) fn reach(&self, event: usize) -> Reach {
        match &self.events.all[event].kind {
            EventKind::Clobber(reach) => *reach,
            EventKind::Call(invocation) => {
                let callees = invocation.callees.iter();
                callees.map(|&it| self.writes.shared(it).reach).max().unwrap_or_default()
            }
            _ => Reach::Nothing,
        }
    }

    /// Whether `proc` writes nothing that its callers can see.
    pub(crate) fn only_reads(&self, proc: Proc) -> bool {
        let shared = self.writes.shared(proc);
        shared.reach == Reach::Nothing
            && shared.tags.is_empty()
            && shared.globals.is_empty()
            && self.writes.touches(proc).is_empty()
    }

    /// Whether any of `events` may change what the call at this point reads.
    pub(crate) fn may_disturb(&self, program: &Program, events: &[usize], call: Point) -> bool {
        // The callee may also ask for the thread, which unknown code can change.
        if events
            .iter()
            .any(|&event| hazard!("reader-changes-thread", self.reach(event) >= Reach::Outside))
        {
            return true;
        }
        let (mut locations, mut tags) = (Vec::<Location<I>>::new(), Vec::new());
        for event in self.events.at(call) {
            match &event.kind {
                EventKind::Read(location, _) => locations.push(*location),
                EventKind::UnknownRead => tags.push(None),
                EventKind::Call(invocation) => {
                    for &callee in &invocation.callees {
                        let reads = self.reads(program);
                        let shared = reads.shared(callee);
                        if hazard!("reader-runs-unknown-code", shared.reach > Reach::Escaped) {
                            return true;
                        }
                        tags.extend((shared.reach == Reach::Escaped).then_some(None));
                        tags.extend(reads.tags(&shared.tags));
                        locations.extend(reads.through_arguments(callee, invocation, any));
                        locations.extend(shared.globals.iter().map(|id| reads.global(id)));
                    }
                }
                EventKind::Write(..) | EventKind::Clobber(_) => return true,
            }
        }
        events.iter().any(|&event| {
            tags.iter()
                .any(|&tag| hazard!("disturbed-tag", self.may_write_tag(program, event, tag)))
                || locations.iter().any(|location| {
                    hazard!("disturbed-location", self.may_write(program, event, location))
                })
        })
    }
}
