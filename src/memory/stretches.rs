//! Lets the search for a field of a global skip long stretches of a block.
//!
//! Generated code can have thousands of calls and loads in one block. Without a summary of each
//! stretch, every load would look at every call.

use std::ops::Range;

use roaring::RoaringBitmap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{EventKind, Ir, Location, Memory, Origin, Pointer, Reach};
use crate::program::Proc;

/// The lengths of the stretches. Each begins at a multiple of its length. Ordinary blocks have fewer
/// events than the shortest, and so pay nothing.
const LENGTHS: [usize; 3] = [SHORTEST.pow(3), SHORTEST.pow(2), SHORTEST];
const SHORTEST: usize = 32;

/// What a stretch of events does to globals.
#[derive(Default)]
struct Stretch<I: Ir> {
    reach: Reach,
    /// There is a write through a pointer that might point to any global but a private one.
    writes_anywhere: bool,
    written: FxHashSet<Pointer<I>>,
    written_by_callees: RoaringBitmap,
    read: FxHashSet<(Pointer<I>, i64)>,
}

#[derive(Default)]
pub(super) struct Stretches<I: Ir>(FxHashMap<Range<usize>, Stretch<I>>);

impl<I: Ir> Stretches<I> {
    /// How many of the last of `events`, all in one block of `proc`, are sure not to concern `cell`.
    #[inline]
    pub(super) fn skippable(
        &mut self,
        memory: &Memory<I>,
        proc: Proc,
        events: &Range<usize>,
        cell: &Location<I>,
    ) -> Option<usize> {
        let fits = |&length: &usize| length <= events.len() && events.end.is_multiple_of(length);
        if !fits(&SHORTEST) || cell.origin != Origin::Global || !cell.is_anchored {
            return None;
        }
        LENGTHS.into_iter().filter(fits).find(|length| {
            let stretch = self
                .0
                .entry(events.end - length..events.end)
                .or_insert_with_key(|it| Stretch::new(memory, it.clone()));
            !stretch.concerns(memory, proc, cell)
        })
    }
}

impl<I: Ir> Stretch<I> {
    fn new(memory: &Memory<I>, events: Range<usize>) -> Self {
        let mut stretch = Self::default();
        for event in &memory.events.all[events] {
            match &event.kind {
                EventKind::Read(location, _) => {
                    _ = stretch.read.insert((location.object, location.offset()))
                }
                EventKind::UnknownRead => {}
                EventKind::Write(location, _) => stretch.write(location),
                EventKind::Clobber(reach) => stretch.reach = stretch.reach.max(*reach),
                EventKind::Call(invocation) => {
                    for &callee in &invocation.callees {
                        let shared = memory.writes.shared(callee);
                        stretch.reach = stretch.reach.max(shared.reach);
                        stretch.writes_anywhere |= !shared.tags.is_empty();
                        stretch.written_by_callees |= &shared.globals;
                        memory
                            .writes
                            .through_arguments(callee, invocation, |origin| origin != Origin::Local)
                            .for_each(|it| stretch.write(&it));
                    }
                }
            }
        }
        stretch
    }

    fn write(&mut self, location: &Location<I>) {
        match location.origin {
            Origin::Global => _ = self.written.insert(location.object),
            Origin::Local => {}
            _ => self.writes_anywhere = true,
        }
    }

    fn concerns(&self, memory: &Memory<I>, proc: Proc, cell: &Location<I>) -> bool {
        let is_reached = match memory.private.of(cell) {
            Some(global) => memory.private.is_reached(global, self.reach, proc),
            None => self.reach > Reach::Inaccessible || self.writes_anywhere,
        };
        is_reached
            || self.written.contains(&cell.object)
            || self.read.contains(&(cell.object, cell.offset()))
            || memory.writes.has_part_among(cell.object, &self.written_by_callees)
    }
}
