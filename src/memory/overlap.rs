//! Whether an event may write a location.

use rustc_hash::FxHashMap;

use super::callers::Root;
use super::summaries::any;
use super::{
    Event, EventKind, Extent, Invocation, Ir, Location, Memory, Origin, Pointer, Reach, Tag,
};
use crate::program::{Proc, Program};

/// The size of an `int`, at most.
const ERRNO_BYTES: i64 = 4;

/// Answers that are asked for again and again.
#[derive(Default)]
pub(super) struct Cache<I: Ir> {
    tags: FxHashMap<(Tag<I>, Tag<I>), bool>,
    classes: FxHashMap<Pointer<I>, Class>,
    /// Whether a callee writes with a matching tag: through any pointer, and to a global.
    callee_tags: FxHashMap<(Proc, Option<Tag<I>>), [bool; 2]>,
}

/// What can point to an object.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// Belongs to one activation, which lends its address to callees at most.
    Uncaptured,
    /// Belongs to one activation, so it is no global.
    Local,
    Global,
    Unknown,
}

/// Whether two ranges at offsets from one pointer overlap, if both are known.
fn ranges_overlap<I: Ir>(a: &Location<I>, b: &Location<I>) -> Option<bool> {
    let a = guard!("range-of-unknown-size", a.span()?, a.span().unwrap_or(a.offset()..i64::MAX));
    let b = b.span()?;
    Some(a.start < b.end && b.start < a.end)
}

/// The questions about one event, asked in the function where it happens.
struct Query<'a, 'b, I: Ir> {
    memory: &'a Memory<'b, I>,
    cache: &'a mut Cache<I>,
    program: &'a Program,
    event: &'a Event<I>,
    proc: Proc,
}

impl<'b, I: Ir> Memory<'b, I> {
    fn ask<R>(
        &self,
        program: &Program,
        event: &Event<I>,
        question: impl FnOnce(&mut Query<'_, 'b, I>) -> R,
    ) -> R {
        let proc = program.blocks[event.point.block].proc;
        question(&mut Query {
            memory: self,
            cache: &mut self.cache.borrow_mut(),
            program,
            event,
            proc,
        })
    }

    /// Whether the event with this index may write a byte of `location`, whose base is available.
    pub(crate) fn may_write(
        &self,
        program: &Program,
        event: usize,
        location: &Location<I>,
    ) -> bool {
        self.event_may_write(program, &self.events.all[event], location)
    }

    pub(crate) fn event_may_write(
        &self,
        program: &Program,
        event: &Event<I>,
        location: &Location<I>,
    ) -> bool {
        let is_private = || self.private.of(location).is_some();
        self.ask(program, event, |query| match &query.event.kind {
            EventKind::Read(..) | EventKind::UnknownRead => false,
            EventKind::Write(written, _) => query.may_overlap(written, location),
            // The call that threw may have been lent even an uncaptured object.
            EventKind::Clobber(Reach::Everything)
                if hazard!("exception-writes-locals", !is_private()) =>
            {
                true
            }
            EventKind::Clobber(reach) => {
                query.reaches(*reach, location) && query.is_exposed(location, None)
            }
            EventKind::Call(invocation) => invocation.callees.iter().any(|&callee| {
                let mut touched = query.memory.writes.through_arguments(callee, invocation, any);
                query.shared_writes(callee, location) && query.is_exposed(location, Some(callee))
                    || touched.any(|written| {
                        hazard!("write-through-argument", query.may_overlap(&written, location))
                    })
            }),
        })
    }

    /// Whether the oracle by itself must expect two accesses in `proc` to overlap.
    pub(crate) fn look_aliased(&self, proc: Proc, a: &Location<I>, b: &Location<I>) -> bool {
        a.tag.zip(b.tag).is_none_or(|(a, b)| self.oracle.tags_may_alias(proc, a, b))
            && self.oracle.may_alias(proc, a.extent(), b.extent())
    }

    /// Whether a callee may read a byte of `location` with a load, or in any way if `by_any_code`.
    pub(super) fn may_read(
        &self,
        program: &Program,
        (event, invocation): (&Event<I>, &Invocation<I>),
        location: &Location<I>,
        by_any_code: bool,
    ) -> bool {
        let reads = self.reads(program);
        self.ask(program, event, |query| {
            invocation.callees.iter().any(|&callee| {
                let shared = reads.shared(callee);
                // What is read from a constant is known without asking the caller.
                let globals = shared
                    .globals
                    .iter()
                    .map(|id| reads.global(id))
                    .filter(|part| !self.oracle.is_constant(part.object));
                let mut named = reads.through_arguments(callee, invocation, any).chain(globals);
                shared.reach == Reach::Everything
                    || by_any_code && hazard!("unknown-code-reads", shared.reach > Reach::Errno)
                    || hazard!("callee-reads-by-pointer", !shared.tags.is_empty())
                    || named.any(|read| query.may_overlap(&read, location))
            })
        })
    }

    /// Whether the event with this index may write anything that an access with `tag` can see.
    pub(super) fn may_write_tag(
        &self,
        program: &Program,
        event: usize,
        tag: Option<Tag<I>>,
    ) -> bool {
        self.ask(program, &self.events.all[event], |query| match &query.event.kind {
            EventKind::Read(..) | EventKind::UnknownRead => false,
            EventKind::Write(written, _) => query.tags_may_alias(written.tag, tag),
            EventKind::Clobber(reach) => *reach > Reach::Nothing,
            EventKind::Call(invocation) => invocation.callees.iter().any(|&callee| {
                let writes = &query.memory.writes;
                let writes_globals = !writes.shared(callee).globals.is_empty();
                // Without a tag the reader may be unknown code, which can call back for a private global.
                writes.shared(callee).reach > Reach::Nothing
                    || tag.is_none() && hazard!("callee-writes-private-global", writes_globals)
                    || query.callee_tags(callee, tag) != [false; 2]
                    || writes
                        .touches(callee)
                        .iter()
                        .any(|touch| query.tags_may_alias(touch.tag, tag))
            }),
        })
    }
}

impl<I: Ir> Query<'_, '_, I> {
    fn class(&mut self, location: &Location<I>) -> Class {
        let (object, oracle) = (location.object, self.memory.oracle);
        let find = || match oracle.is_function_local(object) {
            true if hazard!("captured-object", oracle.may_be_captured(object)) => Class::Local,
            true => Class::Uncaptured,
            false => Class::Unknown,
        };
        match location.origin {
            Origin::Global => Class::Global,
            Origin::Unknown => Class::Unknown,
            _ => *self.cache.classes.entry(object).or_insert_with(find),
        }
    }

    fn tags_may_alias(&mut self, a: Option<Tag<I>>, b: Option<Tag<I>>) -> bool {
        let (Some(a), Some(b)) = (a, b) else { return true };
        let ask = || self.memory.oracle.tags_may_alias(self.proc, a, b);
        a == b || *self.cache.tags.entry((a, b)).or_insert_with(ask)
    }

    fn may_alias(&self, a: Extent<I>, b: Extent<I>) -> bool {
        self.memory.oracle.may_alias(self.proc, a, b)
    }

    fn may_overlap(&mut self, a: &Location<I>, b: &Location<I>) -> bool {
        if self.program.source(a.base()) == self.program.source(b.base())
            && let Some(overlap) = ranges_overlap(a, b)
        {
            return overlap;
        }
        // Alias analysis would say the same, but more slowly.
        let are_apart = match (a.origin, b.origin) {
            (Origin::Local, other) | (other, Origin::Local) => {
                guard!("local-and-unknown", other != Origin::Unknown)
            }
            origins => origins == (Origin::Global, Origin::Global),
        };
        if are_apart && a.object != b.object {
            return false;
        }
        let private = &self.memory.private;
        if private.of(a).is_some() || private.of(b).is_some() {
            return hazard!("same-private-global", a.object == b.object)
                && self.may_alias(a.extent(), b.extent());
        }
        self.tags_may_alias(a.tag, b.tag)
            && self.addresses_may_alias(a, b)
            && !self.callers_keep_apart([Root::of(a), Root::of(b)])
    }

    /// Asks the oracle, unless the objects settle it. Nothing tells two opaque objects apart. The
    /// address of an uncaptured one cannot come from a load, a caller or an opaque call.
    fn addresses_may_alias(&mut self, a: &Location<I>, b: &Location<I>) -> bool {
        let mut is_uncaptured = |location| self.class(location) == Class::Uncaptured;
        match (a.is_opaque, b.is_opaque) {
            (true, true) if a.object != b.object => true,
            (true, false) if guard!("opaque-and-uncaptured", is_uncaptured(b)) => false,
            (false, true) if guard!("uncaptured-and-opaque", is_uncaptured(a)) => false,
            _ => self.may_alias(a.extent(), b.extent()),
        }
    }

    fn callers_keep_apart(&self, roots: [Option<Root<I>>; 2]) -> bool {
        let [Some(a), Some(b)] = roots else { return false };
        a != b && self.memory.are_apart(self.program, self.proc, [a, b])
    }

    /// Whether the event can get at `location` other than by a pointer that it is seen to use.
    fn is_exposed(&mut self, location: &Location<I>, callee: Option<Proc>) -> bool {
        if self.class(location) != Class::Uncaptured {
            return true;
        }
        // A summary lacks the writes on the way to an exception that the callee itself catches.
        let is_complete = |&callee: &Proc| {
            guard!(
                "confined-callee-catches",
                self.memory.writes.shared(callee).reach < Reach::Everything
            )
        };
        let (call, summarised) = (self.event.instruction, callee.filter(is_complete));
        self.memory.oracle.may_write_lent(self.proc, call, location.extent(), summarised)
    }

    fn reaches(&mut self, reach: Reach, location: &Location<I>) -> bool {
        if let Some(global) = self.memory.private.of(location) {
            return self.memory.private.is_reached(global, reach, self.proc);
        }
        match reach {
            Reach::Nothing | Reach::Inaccessible => false,
            Reach::Errno => self.may_be_errno(location),
            _ => true,
        }
    }

    /// The `errno` of a C library is an `int` of its own, so no larger access is to it. A bound proves
    /// no such thing, since an array of unknown length may be `errno` alone. A program that supplies
    /// `errno` may keep it in any object whose address it gives away.
    fn may_be_errno(&mut self, location: &Location<I>) -> bool {
        let bytes = guard!("errno-within-bound", location.length.exact(), location.length.bound());
        let is_in_library = match self.class(location) {
            Class::Uncaptured => return false,
            Class::Local => false,
            Class::Global => hazard!(
                "errno-in-declared-global",
                self.memory.oracle.is_declaration(location.object)
            ),
            Class::Unknown => hazard!("errno-behind-pointer", true),
        };
        is_in_library && bytes.is_none_or(|bytes| bytes <= ERRNO_BYTES)
            || hazard!("errno-defined-here", self.memory.oracle.supplies_errno())
    }

    /// Whether `callee` may write `location` other than through a parameter.
    fn shared_writes(&mut self, callee: Proc, location: &Location<I>) -> bool {
        let writes = &self.memory.writes;
        if self.reaches(writes.shared(callee).reach, location) {
            return true;
        }
        let class = self.class(location);
        let overlaps = |part: Location<I>| {
            hazard!("varying-part-of-global", !location.is_anchored)
                || ranges_overlap(&part, location) != Some(false)
        };
        if class == Class::Global && writes.parts_of(location.object, callee).any(overlaps) {
            return true;
        }
        self.memory.private.of(location).is_none() && {
            let [through_pointer, to_global] = self.callee_tags(callee, location.tag);
            hazard!("callee-writes-by-pointer", through_pointer)
                || hazard!("callee-writes-global", to_global)
                    && class == Class::Unknown
                    && self.may_be_global_of(callee, location)
        }
    }

    /// Whether `location` may be in one of the globals that `callee` writes by name.
    fn may_be_global_of(&self, callee: Proc, location: &Location<I>) -> bool {
        // Each costs a question to the oracle, and one that may alias is enough to lose.
        const MAX_GLOBALS: u64 = 8;
        let writes = &self.memory.writes;
        let globals = &writes.shared(callee).globals;
        let is_apart = |id| {
            let part = writes.global(id);
            let may_alias = || self.may_alias(part.without_promises().extent(), location.extent());
            // A field cannot lie in a global that ends before the field's offset.
            part.is_anchored && guard!("global-apart-from-pointer", !may_alias())
                || self.callers_keep_apart([Root::of(location), Root::of(&part)])
        };
        globals.len() > MAX_GLOBALS || !globals.iter().all(is_apart)
    }

    fn callee_tags(&mut self, callee: Proc, tag: Option<Tag<I>>) -> [bool; 2] {
        if let Some(&known) = self.cache.callee_tags.get(&(callee, tag)) {
            return known;
        }
        let writes = &self.memory.writes;
        let shared = writes.shared(callee);
        let found = [&shared.tags, &shared.global_tags]
            .map(|ids| writes.tags(ids).any(|it| self.tags_may_alias(it, tag)));
        self.cache.callee_tags.insert((callee, tag), found);
        found
    }
}
