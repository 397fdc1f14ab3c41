//! Whether an event may write a location.

use rustc_hash::FxHashMap;

use super::Memory;
use super::callers::Root;
use super::confinement::Confinement;
use super::summaries::any;
use crate::llvm::ir::{Extent, Host, Origin, Size, Tag, Val};
use crate::llvm::lower::{Event, EventKind, Location, Reach, library};
use crate::program::{Proc, Program};

/// The size of an `int`, at most.
const ERRNO_BYTES: i64 = 4;

/// Answers that are asked for again and again.
#[derive(Default)]
pub(super) struct Cache {
    tags: FxHashMap<(Tag, Tag), bool>,
    classes: FxHashMap<Val, Class>,
    confinement: Confinement,
    supplies_errno: Option<bool>,
    /// Whether a callee writes with a matching tag: through any pointer, and to a global.
    callee_tags: FxHashMap<(Proc, Option<Tag>), [bool; 2]>,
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

impl Cache {
    fn class(&mut self, location: &Location) -> Class {
        let object = location.object;
        match location.origin {
            Origin::GLOBAL => Class::Global,
            Origin::UNKNOWN => Class::Unknown,
            _ => *self.classes.entry(object).or_insert_with(|| match object.is_function_local() {
                true if hazard!("captured-object", object.may_be_captured()) => Class::Local,
                true => Class::Uncaptured,
                false => Class::Unknown,
            }),
        }
    }

    fn tags_may_alias(
        &mut self,
        host: &Host,
        function: Val,
        a: Option<Tag>,
        b: Option<Tag>,
    ) -> bool {
        let (Some(a), Some(b)) = (a, b) else { return true };
        a == b || *self.tags.entry((a, b)).or_insert_with(|| host.tags_may_alias(function, a, b))
    }
}

/// Whether two ranges at offsets from one pointer overlap, if both are known.
fn ranges_overlap(a: &Location, b: &Location) -> Option<bool> {
    let a = guard!("range-of-unknown-size", a.span()?, a.span().unwrap_or(a.offset()..i64::MAX));
    let b = b.span()?;
    Some(a.start < b.end && b.start < a.end)
}

/// The questions about one event, asked in the function where it happens.
struct Query<'a, 'b> {
    memory: &'a Memory<'b>,
    cache: &'a mut Cache,
    program: &'a Program,
    event: &'a Event,
    proc: Proc,
}

impl<'b> Memory<'b> {
    fn ask<R>(
        &self,
        program: &Program,
        event: &Event,
        question: impl FnOnce(&mut Query<'_, 'b>) -> R,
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
    pub(crate) fn may_write(&self, program: &Program, event: usize, location: &Location) -> bool {
        self.event_may_write(program, &self.events.all[event], location)
    }

    pub(super) fn event_may_write(
        &self,
        program: &Program,
        event: &Event,
        location: &Location,
    ) -> bool {
        let is_private = || self.private.of(location).is_some();
        self.ask(program, event, |query| match &query.event.kind {
            EventKind::Read(..) | EventKind::WildRead => false,
            EventKind::Write(written, _) => query.may_overlap(written, location),
            // The call that threw may have been lent even an uncaptured object.
            EventKind::Wild(Reach::Everything)
                if hazard!("exception-writes-locals", !is_private()) =>
            {
                true
            }
            EventKind::Wild(reach) => {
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

    /// Whether an event may read a byte of `location`.
    pub(crate) fn may_read(&self, program: &Program, event: &Event, location: &Location) -> bool {
        self.ask(program, event, |query| match &event.kind {
            EventKind::Read(read, _) => query.may_overlap(read, location),
            EventKind::Write(..) => false,
            EventKind::Wild(reach) => hazard!("unknown-code-reads", *reach > Reach::Errno),
            EventKind::WildRead => hazard!("wild-read", true),
            EventKind::Call(invocation) => invocation.callees.iter().any(|&callee| {
                let reads = self.reads(program);
                let shared = reads.shared(callee);
                let globals = shared.globals.iter().map(|id| reads.global(id));
                let mut named = reads.through_arguments(callee, invocation, any).chain(globals);
                shared.reach > Reach::Errno
                    || hazard!("callee-reads-by-pointer", !shared.tags.is_empty())
                    || named.any(|read| query.may_overlap(&read, location))
            }),
        })
    }

    /// Whether LLVM by itself must expect two accesses in `proc` to overlap.
    pub(crate) fn look_aliased(&self, proc: Proc, a: &Location, b: &Location) -> bool {
        let (host, function) = (self.cx.host, self.functions[proc]);
        self.cache.borrow_mut().tags_may_alias(host, function, a.tag, b.tag)
            && host.may_alias(function, a.extent, b.extent)
    }

    /// Whether the event with this index may write anything that an access with `tag` can see.
    pub(super) fn may_write_tag(&self, program: &Program, event: usize, tag: Option<Tag>) -> bool {
        self.ask(program, &self.events.all[event], |query| match &query.event.kind {
            EventKind::Read(..) | EventKind::WildRead => false,
            EventKind::Write(written, _) => query.tags_may_alias(written.tag, tag),
            EventKind::Wild(reach) => *reach > Reach::Nothing,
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

impl Query<'_, '_> {
    fn tags_may_alias(&mut self, a: Option<Tag>, b: Option<Tag>) -> bool {
        self.cache.tags_may_alias(self.memory.cx.host, self.memory.functions[self.proc], a, b)
    }

    fn may_alias(&self, a: Extent, b: Extent) -> bool {
        self.memory.cx.host.may_alias(self.memory.functions[self.proc], a, b)
    }

    fn may_overlap(&mut self, a: &Location, b: &Location) -> bool {
        if self.program.source(a.base()) == self.program.source(b.base())
            && let Some(overlap) = ranges_overlap(a, b)
        {
            return overlap;
        }
        // Alias analysis would say the same, but more slowly.
        let are_apart = match (a.origin, b.origin) {
            (Origin::LOCAL, other) | (other, Origin::LOCAL) => {
                guard!("local-and-unknown", other != Origin::UNKNOWN)
            }
            origins => origins == (Origin::GLOBAL, Origin::GLOBAL),
        };
        if are_apart && a.object != b.object {
            return false;
        }
        let private = &self.memory.private;
        if private.of(a).is_some() || private.of(b).is_some() {
            return hazard!("same-private-global", a.object == b.object)
                && self.may_alias(a.extent, b.extent);
        }
        self.tags_may_alias(a.tag, b.tag)
            && self.addresses_may_alias(a, b)
            && !self.callers_keep_apart([Root::of(a), Root::of(b)])
    }

    /// Asks alias analysis, unless the objects settle it. Nothing tells two opaque ones apart, and
    /// an uncaptured one is in no memory, no caller and no opaque result, so none points into it.
    fn addresses_may_alias(&mut self, a: &Location, b: &Location) -> bool {
        let mut is_uncaptured = |it| self.cache.class(it) == Class::Uncaptured;
        match (a.is_opaque, b.is_opaque) {
            (true, true) if a.object != b.object => true,
            (true, false) if guard!("opaque-and-uncaptured", is_uncaptured(b)) => false,
            (false, true) if guard!("uncaptured-and-opaque", is_uncaptured(a)) => false,
            _ => self.may_alias(a.extent, b.extent),
        }
    }

    fn callers_keep_apart(&self, roots: [Option<Root>; 2]) -> bool {
        let [Some(a), Some(b)] = roots else { return false };
        a != b && self.memory.are_apart(self.program, self.proc, [a, b])
    }

    /// Whether the event can get at `location` other than by a pointer that it is seen to use.
    fn is_exposed(&mut self, location: &Location, callee: Option<Proc>) -> bool {
        if self.cache.class(location) != Class::Uncaptured {
            return true;
        }
        let call = self.event.instruction;
        // Operand bundles are left aside, since they capture.
        call.is_call()
            && call.arguments().enumerate().any(|(index, pointer)| {
                pointer.ty().is_pointer()
                    && hazard!("lent-argument", !call.only_reads_argument(index))
                    && self.may_alias(Extent { pointer, size: Size::UNKNOWN }, location.extent)
                    && !callee.is_some_and(|callee| self.confines(callee, index))
            })
    }

    /// Whether the summary of `callee` has every write through one of its parameters. It lacks
    /// those on the way to an exception that the callee catches.
    fn confines(&mut self, callee: Proc, index: usize) -> bool {
        let parameter = self.memory.functions[callee].parameters().nth(index);
        let reach = self.memory.writes.shared(callee).reach;
        guard!("confined-callee-catches", reach < Reach::Everything)
            && parameter.is_some_and(|it| self.cache.confinement.holds(self.memory, it))
    }

    fn reaches(&mut self, reach: Reach, location: &Location) -> bool {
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
    fn may_be_errno(&mut self, location: &Location) -> bool {
        let bytes = guard!("errno-within-bound", location.length.exact(), location.length.bound());
        let is_in_library = match self.cache.class(location) {
            Class::Uncaptured => return false,
            Class::Local => false,
            Class::Global => hazard!("errno-in-declared-global", location.object.is_declaration()),
            Class::Unknown => hazard!("errno-behind-pointer", true),
        };
        is_in_library && bytes.is_none_or(|bytes| bytes <= ERRNO_BYTES)
            || hazard!("errno-defined-here", self.module_supplies_errno())
    }

    fn module_supplies_errno(&mut self) -> bool {
        let host = self.memory.cx.host;
        *self.cache.supplies_errno.get_or_insert_with(|| {
            host.symbols().any(|it| library::supplies_errno(&it.name(), !it.is_declaration()))
        })
    }

    /// Whether `callee` may write `location` other than through a parameter.
    fn shared_writes(&mut self, callee: Proc, location: &Location) -> bool {
        let writes = &self.memory.writes;
        if self.reaches(writes.shared(callee).reach, location) {
            return true;
        }
        let class = self.cache.class(location);
        let overlaps = |part: Location| {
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
    fn may_be_global_of(&self, callee: Proc, location: &Location) -> bool {
        const MAX_GLOBALS: u64 = 8;
        let writes = &self.memory.writes;
        let globals = &writes.shared(callee).globals;
        let is_apart = |id| {
            let part = writes.global(id);
            let may_alias = || self.may_alias(part.without_promises().extent, location.extent);
            // A field cannot lie in a global that ends before the field's offset.
            part.is_anchored && guard!("global-apart-from-pointer", !may_alias())
                || self.callers_keep_apart([Root::of(location), Root::of(&part)])
        };
        globals.len() > MAX_GLOBALS || !globals.iter().all(is_apart)
    }

    fn callee_tags(&mut self, callee: Proc, tag: Option<Tag>) -> [bool; 2] {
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
