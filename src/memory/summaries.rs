//! Mod/ref summaries: which memory each procedure may read, or may write on its way to a normal return.
//!
//! Writes on paths that never return are left out: a caller that goes on afterwards has caught an
//! exception or returned from `setjmp`, and forgets everything there.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use roaring::RoaringBitmap;
use rustc_hash::FxHashMap;

use super::relevant::{Access, Relevant};
use super::{
    Event, EventKind, Events, Invocation, Ir, Length, Location, Oracle, Origin, Pointer,
    PrivateGlobals, Reach, Tag,
};
use crate::program::{Proc, Program};

/// Beyond this many accesses through its parameters, a summary keeps only their tags. Each question
/// about a call goes through the list, and few structs have more fields.
const MAX_TOUCHES: usize = 64;
/// These keep the sums of offsets and lengths, over any chain of calls, below [`Length::REST`].
const MAX_OFFSET: i64 = 1 << 24;
const MAX_LENGTH: i64 = 1 << 40;

/// An access through a parameter, which LLVM would call `argmem`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Touch<I: Ir> {
    pub(super) offset: i64,
    pub(super) parameter: usize,
    pub(super) length: Length,
    pub(super) tag: Option<Tag<I>>,
}

/// The accesses that mean the same to every caller. Procedures that call each other share them.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) reach: Reach,
    /// The tags of accesses through pointers of unknown origin.
    pub(super) tags: RoaringBitmap,
    pub(super) globals: RoaringBitmap,
    /// The tags of those among `globals` that a pointer can reach.
    pub(super) global_tags: RoaringBitmap,
}

impl Shared {
    /// Once any escaped memory may change, the tags of writes say nothing more. Those of reads still
    /// tell the loads of the program from what unknown code reads.
    fn needs_tags(&self, access: Access) -> bool {
        self.reach < Reach::Escaped || hazard!("loads-beside-unknown-code", access == Access::Read)
    }
}

/// Some bytes of a global, and the tag that they are accessed with.
type Part<I> = (Pointer<I>, i64, Length, Option<Tag<I>>);

#[derive(Default)]
pub(super) struct Summaries<I: Ir> {
    shared: Vec<Shared>,
    component: SecondaryMap<Proc, usize>,
    touches: SecondaryMap<Proc, Vec<Touch<I>>>,
    /// The procedures whose touches are still to be found, or found again.
    queued: EntitySet<Proc>,
    /// Numbers the visits of the fixpoint iteration, so that a visit can skip the calls whose callees
    /// have gained no touch since the one before.
    clock: usize,
    /// The last visit of each procedure, and the last that found a new touch. Zero stands for none.
    visited: SecondaryMap<Proc, usize>,
    grown: SecondaryMap<Proc, usize>,
    /// What [`Oracle::offsets`] has said within the present component.
    offsets: FxHashMap<[Pointer<I>; 2], Option<[i64; 2]>>,
    /// The tags and the parts of globals, by the numbers that the bitmaps have for them.
    tags: Vec<Option<Tag<I>>>,
    tag_ids: FxHashMap<Option<Tag<I>>, u32>,
    globals: Vec<Location<I>>,
    global_ids: FxHashMap<Part<I>, u32>,
    by_global: FxHashMap<Pointer<I>, RoaringBitmap>,
}

impl<I: Ir> Summaries<I> {
    /// A procedure that is not wanted is taken to reach everything.
    pub(super) fn new(
        oracle: &dyn Oracle<I>,
        program: &Program,
        events: &Events<I>,
        private: &PrivateGlobals<I>,
        access: Access,
        is_wanted: impl Fn(Proc) -> bool,
    ) -> Self {
        let relevant = Relevant::new(program, events, access, &is_wanted);
        let mut summaries = Self::default();
        let mut found = Vec::new();
        for (index, members) in relevant.components().into_iter().enumerate() {
            members.iter().for_each(|&proc| summaries.component[proc] = index + 1);
            let events = || members.iter().flat_map(|&proc| relevant.of(proc));
            let mut shared = summaries.inherit(events(), access);
            if hazard!("unsummarised-reads", !is_wanted(members[0])) {
                shared.reach = Reach::Everything;
            }
            summaries.find_touches(oracle, &members, &relevant, &mut found);
            summaries.add_own(oracle, &mut shared, events(), private, access, &mut found);
            summaries.shared.push(shared);
            summaries.offsets = FxHashMap::default();
        }
        summaries
    }

    pub(super) fn shared(&self, proc: Proc) -> &Shared {
        &self.shared[self.component[proc] - 1]
    }

    pub(super) fn touches(&self, proc: Proc) -> &[Touch<I>] {
        &self.touches[proc]
    }

    pub(super) fn tags<'a>(
        &'a self,
        ids: &'a RoaringBitmap,
    ) -> impl Iterator<Item = Option<Tag<I>>> {
        ids.iter().map(|id| self.tags[id as usize])
    }

    pub(super) fn global(&self, id: u32) -> Location<I> {
        let part = self.globals[id as usize];
        if part.is_anchored { part } else { *part.object_start() }
    }

    /// The parts of one global that `proc` accesses by name, with their offsets in it.
    pub(super) fn parts_of(
        &self,
        global: Pointer<I>,
        proc: Proc,
    ) -> impl Iterator<Item = Location<I>> {
        let accessed = &self.shared(proc).globals;
        let common = self.by_global.get(&global).into_iter().flat_map(move |parts| {
            // Either set can be huge, but seldom both, and `&` takes the time of the larger.
            let (few, many) =
                if parts.len() < accessed.len() { (parts, accessed) } else { (accessed, parts) };
            few.iter().filter(move |&id| many.contains(id))
        });
        common.map(|id| self.globals[id as usize])
    }

    /// Whether any of `ids` is a part of `global`.
    pub(super) fn has_part_among(&self, global: Pointer<I>, ids: &RoaringBitmap) -> bool {
        self.by_global.get(&global).is_some_and(|parts| !parts.is_disjoint(ids))
    }

    /// What `callee` accesses through its parameters, in terms of its caller.
    pub(super) fn through_arguments(
        &self,
        callee: Proc,
        invocation: &Invocation<I>,
        wanted: impl Fn(Origin) -> bool,
    ) -> impl Iterator<Item = Location<I>> {
        self.touches[callee].iter().filter_map(move |touch| {
            let pointer = invocation.pointers[touch.parameter].as_ref();
            let pointer = pointer.expect("the parameter is a pointer");
            wanted(pointer.origin).then(|| pointer.at(touch.offset, touch.length, touch.tag))
        })
    }

    /// The accesses of an event to the origins that are `wanted`, as far as the touches of its callees
    /// are known.
    fn locations(
        &self,
        event: &Event<I>,
        wanted: impl Fn(Origin) -> bool,
        found: &mut Vec<Location<I>>,
    ) {
        match &event.kind {
            EventKind::Read(location, _) | EventKind::Write(location, _) => {
                if wanted(location.origin) {
                    found.push(*location);
                }
            }
            EventKind::Call(invocation) => {
                if invocation.pointers.iter().flatten().any(|it| wanted(it.origin)) {
                    for &callee in &invocation.callees {
                        found.extend(self.through_arguments(callee, invocation, &wanted));
                    }
                }
            }
            EventKind::Clobber(_) | EventKind::UnknownRead => {}
        }
    }

    /// The least fixpoint over one component. [`add_touch`] keeps its chains short.
    fn find_touches(
        &mut self,
        oracle: &dyn Oracle<I>,
        members: &[Proc],
        relevant: &Relevant<I>,
        found: &mut Vec<Location<I>>,
    ) {
        let mut pending: VecDeque<_> = members.iter().copied().collect();
        self.queued.extend(members.iter().copied());
        while let Some(proc) = pending.pop_front() {
            self.queued.remove(proc);
            self.clock += 1;
            let last = std::mem::replace(&mut self.visited[proc], self.clock);
            // Whatever has been offered to `add_touch` once adds nothing a second time.
            let has_grown = |&callee: &Proc| {
                let grown = self.grown[callee];
                guard!("touches-of-same-visit", grown >= last, grown > last)
            };
            let may_add = |event: &&Event<I>| match &event.kind {
                _ if last == 0 => true,
                EventKind::Call(Invocation { callees, .. }) => {
                    guard!("touches-of-every-callee", &callees[..], &callees[..1])
                        .iter()
                        .any(has_grown)
                }
                _ => false,
            };
            // All are found before any is added. Else each recursive call could double the list,
            // and leave no room for the procedure's own accesses.
            for event in relevant.of(proc).filter(may_add) {
                self.locations(event, |origin| origin.parameter().is_some(), found);
            }
            let mut changed = false;
            for location in found.drain(..) {
                let parameter = location.origin.parameter().expect("no other was wanted");
                let (offset, length) = self.extent_in_object(oracle, &location);
                let touch = Touch { offset, parameter, length, tag: location.tag };
                changed |= add_touch(&mut self.touches[proc], touch);
            }
            if hazard!("touches-fixpoint", changed) {
                self.grown[proc] = self.clock;
                let callers = relevant.callers[proc.index()].iter().map(|&it| Proc::new(it));
                pending.extend(callers.filter(|&it| {
                    self.component[it] == self.component[proc] && self.queued.insert(it)
                }));
            }
        }
    }

    /// The reach of some events, and all that their callees share.
    fn inherit<'a>(&self, events: impl Iterator<Item = &'a Event<I>>, access: Access) -> Shared {
        let (mut shared, mut below) = (Shared::default(), Vec::new());
        for event in events {
            match &event.kind {
                EventKind::Clobber(reach) => shared.reach = shared.reach.max(*reach),
                EventKind::UnknownRead => shared.reach = shared.reach.max(Reach::Escaped),
                EventKind::Call(invocation) => {
                    below.extend(invocation.callees.iter().map(|&it| self.component[it] - 1))
                }
                EventKind::Read(..) | EventKind::Write(..) => {}
            }
        }
        below.sort_unstable();
        below.dedup();
        // The component's own entry does not exist yet, and has nothing to add.
        let below = below.iter().filter_map(|&component| self.shared.get(component));
        shared.reach = below.clone().fold(shared.reach, |reach, callee| {
            guard!("inherited-reach", reach.max(callee.reach), reach)
        });
        for callee in below {
            shared.globals |= &callee.globals;
            if shared.needs_tags(access) {
                shared.tags |= &callee.tags;
                shared.global_tags |= &callee.global_tags;
            }
        }
        shared
    }

    fn add_own<'a>(
        &mut self,
        oracle: &dyn Oracle<I>,
        shared: &mut Shared,
        events: impl Iterator<Item = &'a Event<I>>,
        private: &PrivateGlobals<I>,
        access: Access,
        found: &mut Vec<Location<I>>,
    ) {
        let needs_tags = shared.needs_tags(access);
        let is_shared =
            |origin| origin == Origin::Global || origin == Origin::Unknown && needs_tags;
        for event in events {
            self.locations(event, is_shared, found);
            for location in found.drain(..) {
                if location.origin == Origin::Unknown {
                    shared.tags.insert(self.tag_id(location.tag));
                    continue;
                }
                shared.globals.insert(self.global_id(oracle, location));
                if needs_tags && private.of(&location).is_none() {
                    shared.global_tags.insert(self.tag_id(location.tag));
                }
            }
        }
    }

    /// The bytes of its object that an access stays within, as far as the ranges of its indices show.
    fn extent_in_object(
        &mut self,
        oracle: &dyn Oracle<I>,
        location: &Location<I>,
    ) -> (i64, Length) {
        let (base, object) = (location.base_pointer, location.object);
        let mut offsets =
            || *self.offsets.entry([base, object]).or_insert_with(|| oracle.offsets(base, object));
        let mut bounded = || {
            let bytes = location.length.bound()?;
            let is_fixed = guard!("varying-offset", location.is_anchored);
            let [least, greatest] = if is_fixed { [0, 0] } else { offsets()? };
            let length = match guard!("varying-extent", greatest.saturating_sub(least), 0) {
                0 => location.length,
                spread if spread < MAX_LENGTH - bytes => Length::AtMost(spread + bytes),
                _ => Length::REST,
            };
            Some((location.offset() + least, length))
                .filter(|(offset, _)| offset.abs() < MAX_OFFSET)
        };
        bounded().unwrap_or((0, Length::Unknown))
    }

    fn tag_id(&mut self, tag: Option<Tag<I>>) -> u32 {
        *self.tag_ids.entry(tag).or_insert_with(|| {
            self.tags.push(tag);
            self.tags.len() as u32 - 1
        })
    }

    fn global_id(&mut self, oracle: &dyn Oracle<I>, location: Location<I>) -> u32 {
        let (offset, length) = self.extent_in_object(oracle, &location);
        *self.global_ids.entry((location.object, offset, length, location.tag)).or_insert_with(
            || {
                self.globals.push(location.object_start().at(offset, length, location.tag));
                self.by_global
                    .entry(location.object)
                    .or_default()
                    .insert(self.globals.len() as u32 - 1);
                self.globals.len() as u32 - 1
            },
        )
    }
}

/// Wants accesses of every origin.
pub(super) fn any(_: Origin) -> bool {
    true
}

/// Returns whether `touch` adds anything. A long list gives up offsets, and a longer one tags, so
/// that a recursion which advances a pointer comes to an end.
fn add_touch<I: Ir>(touches: &mut Vec<Touch<I>>, mut touch: Touch<I>) -> bool {
    let covers = |wide: &Touch<I>| {
        wide.parameter == touch.parameter
            && wide.length == Length::Unknown
            && (wide.tag.is_none() || wide.tag == touch.tag)
    };
    if touches.contains(&touch) || touches.len() >= MAX_TOUCHES && touches.iter().any(covers) {
        return false;
    }
    if touches.len() >= MAX_TOUCHES {
        (touch.offset, touch.length) = (0, Length::Unknown);
        touch.tag = touch.tag.filter(|_| touches.len() < 2 * MAX_TOUCHES);
    }
    touches.push(touch);
    true
}
