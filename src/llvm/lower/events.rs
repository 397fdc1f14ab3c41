//! What instructions do to memory.

use std::ops::Range;

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::body::Body;
use super::{Address, Location, Model, just_before};
use crate::llvm::ir::{Decoded, Extent, Host, Kind, Opcode, Tag, Val};
use crate::program::{Block, Call, Def, Point, Proc, Value};

impl Model {
    /// Describes an instruction that calls one of `callees`.
    pub(crate) fn invocation(
        &mut self,
        host: &Host,
        (instruction, point): (Val, Point),
        callees: SmallVec<[Proc; 2]>,
    ) -> Invocation {
        let last = instruction.arguments().rposition(|it| it.ty().is_pointer());
        let count = last.map_or(0, |last| last + 1);
        let mut pointers = Vec::with_capacity(count);
        pointers.extend(
            instruction.arguments().take(count).map(|pointer| {
                pointer.ty().is_pointer().then(|| self.address(host, pointer, point))
            }),
        );
        let pointers = pointers.into();
        Invocation { call: None, callees, pointers, result: None, may_read_anything: false }
    }
}

/// One effect of an instruction.
#[derive(Clone)]
pub(crate) struct Event {
    pub(crate) point: Point,
    pub(crate) instruction: Val,
    pub(crate) kind: EventKind,
}

impl Event {
    /// Whether it is an indirect call that may go anywhere.
    pub(crate) fn is_unresolved_call(&self) -> bool {
        matches!(self.kind, EventKind::Wild(Reach::Outside))
            && !self.instruction.called_operand().is_constant()
            && self.instruction.called_operand().kind() != Kind::Other
            && !self.instruction.has_bundles()
    }
}

#[derive(Clone)]
pub(crate) enum EventKind {
    /// A plain load has the value that it finds.
    Read(Location, Option<Value>),
    Write(Location, Source),
    Call(Invocation),
    /// Reads and writes at no particular place.
    Wild(Reach),
    WildRead,
}

/// A call whose callee is certain to be one of some procedures.
#[derive(Clone)]
pub(crate) struct Invocation {
    /// A direct call is also a call of the program.
    pub(crate) call: Option<Call>,
    pub(crate) callees: SmallVec<[Proc; 2]>,
    /// Where each argument points, if it is a pointer, up to the last that is.
    pub(crate) pointers: Box<[Option<Address>]>,
    /// The pointer that a direct call returns.
    pub(crate) result: Option<Value>,
    /// It is direct, and no attribute keeps the callee from reading any cell.
    pub(crate) may_read_anything: bool,
}

/// The events of a module, ordered by point.
#[derive(Clone, Default)]
pub(crate) struct Events {
    pub(crate) all: Vec<Event>,
    by_block: SecondaryMap<Block, Range<u32>>,
    /// The indices of the calls that name no function and may write any memory.
    pub(crate) indirect_calls: Vec<usize>,
}

impl Events {
    pub(super) fn with_capacity(events: usize, blocks: usize) -> Self {
        Self {
            all: Vec::with_capacity(events),
            by_block: SecondaryMap::with_capacity(blocks),
            indirect_calls: Vec::new(),
        }
    }

    /// The calls that name no function, such as indirect ones, be they resolved since or not.
    pub(crate) fn indirect(&self) -> impl Iterator<Item = &Event> {
        self.indirect_calls.iter().map(|&index| &self.all[index])
    }

    /// The indices of the events in a block.
    pub(crate) fn of(&self, block: Block) -> Range<usize> {
        let Range { start, end } = self.by_block[block];
        start as usize..end as usize
    }

    /// The events of the instruction at `point`.
    pub(crate) fn at(&self, point: Point) -> &[Event] {
        let rest = &self.all[self.before(point).end..];
        &rest[..rest.iter().take_while(|event| event.point == point).count()]
    }

    /// The indices of the events that come before `point` in its block.
    pub(crate) fn before(&self, point: Point) -> Range<usize> {
        let all = self.of(point.block);
        if point == Point::end(point.block) {
            return all;
        }
        all.start..all.start + self.all[all].partition_point(|event| event.point < point)
    }
}

/// Plain loads by the values that they find, as [`Decoded`] describes them.
#[derive(Default)]
pub(crate) struct LoadMetadata {
    pub(crate) noundef: EntitySet<Value>,
    /// None of them is `noundef`.
    pub(crate) scoped: EntitySet<Value>,
}

impl LoadMetadata {
    fn note(&mut self, load: &Decoded, found: Value) {
        self.noundef.extend(load.is_noundef.then_some(found));
        self.scoped.extend(load.has_scopes.then_some(found));
    }
}

/// What a write leaves behind.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// The value of the first operand of a plain store.
    Stored(Value),
    Zeros,
    /// What the event before this one read.
    Copied,
    Unknown,
}

/// How much memory may change. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    #[default]
    Nothing,
    /// The state of a library, which only its functions can see.
    Inaccessible,
    Errno,
    /// Whatever the arguments point to, or has had its address given away.
    Escaped,
    /// Whatever other threads may write.
    Threads,
    /// Whatever unknown code may write, or have this module write by calling back.
    Outside,
    /// Anything. An exception has cut short code that may be this module's own.
    Everything,
}

impl Body<'_> {
    pub(super) fn event(&mut self, instruction: Val, point: Point, kind: EventKind) {
        let Events { all, by_block, .. } = &mut self.model.events;
        let range = &mut by_block[point.block];
        *range = (all.len() - range.len()) as u32..all.len() as u32 + 1;
        all.push(Event { point, instruction, kind });
    }

    pub(super) fn read(
        &mut self,
        instruction: Val,
        point: Point,
        extent: Extent,
        tag: Option<Tag>,
        found: Option<Value>,
    ) {
        let location = self.model.locate(self.host, extent, tag, point);
        self.event(instruction, point, EventKind::Read(location, found));
    }

    pub(super) fn write(
        &mut self,
        instruction: Val,
        point: Point,
        extent: Extent,
        tag: Option<Tag>,
        source: Source,
    ) {
        let location = self.model.locate(self.host, extent, tag, point);
        self.event(instruction, point, EventKind::Write(location, source));
    }

    /// Lowers an instruction that is no operator, phi or call. Returns the value of a plain load.
    pub(super) fn memory_instruction(&mut self, decoded: &Decoded, point: Point) -> Option<Value> {
        let Decoded { ir: instruction, opcode, .. } = *decoded;
        use Opcode::*;
        let reach = match opcode {
            LLVMLoad | LLVMStore | LLVMAtomicRMW | LLVMAtomicCmpXchg => {
                return self.access(decoded, point);
            }
            LLVMAlloca | LLVMUnreachable | LLVMIndirectBr | LLVMResume | LLVMExtractValue
            | LLVMInsertValue | LLVMIntToPtr => return None,
            LLVMFence => guard!("fence", Reach::Threads, Reach::Nothing),
            // Landing pads, `va_arg`, and anything new.
            _ => guard!("unknown-instruction", Reach::Everything, Reach::Nothing),
        };
        self.event(instruction, point, EventKind::Wild(reach));
        None
    }

    fn access(&mut self, decoded: &Decoded, point: Point) -> Option<Value> {
        let Decoded { ir: instruction, opcode, tag, .. } = *decoded;
        let access = instruction.access();
        let is_plain = guard!("volatile-is-not-plain", !access.is_volatile)
            && guard!("atomic-is-not-plain", !access.is_atomic)
            && access.extent.size.bytes().is_some();
        // Old code synchronises through volatile accesses, and `nosync` rules them out as well.
        if hazard!("atomic-synchronises", access.synchronises)
            || hazard!("volatile-synchronises", access.is_volatile)
        {
            self.event(instruction, point, EventKind::Wild(Reach::Threads));
        }
        match opcode {
            Opcode::LLVMLoad if is_plain && instruction.ty().is_data() => {
                let found = self.add(Def::Unknown, point);
                self.read(instruction, point, access.extent, tag, Some(found));
                self.model.load_metadata.note(decoded, found);
                return Some(self.guarded(
                    found,
                    guard!("load-annotations", decoded.annotations(), Default::default()),
                    point,
                ));
            }
            Opcode::LLVMLoad => self.event(instruction, point, EventKind::WildRead),
            Opcode::LLVMStore if is_plain => {
                let (operand, before) = (instruction.operand(0), just_before(point));
                let mut stored = self.model.operand(operand, before);
                if operand.ty().is_pointer() {
                    stored = self.guarded(
                        stored,
                        guard!("store-annotations", decoded.annotations(), Default::default()),
                        before,
                    );
                }
                self.write(instruction, point, access.extent, tag, Source::Stored(stored));
            }
            _ => {
                self.event(instruction, point, EventKind::WildRead);
                self.write(instruction, point, access.extent, tag, Source::Unknown);
            }
        }
        None
    }
}
