//! What instructions do to memory.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{Address, Instruction, Ir, Location, Type};
use crate::program::{Block, Call, Point, Proc, Value};

/// One effect of an instruction.
#[derive(Clone)]
pub(crate) struct Event<I: Ir> {
    pub(crate) point: Point,
    pub(crate) instruction: Instruction<I>,
    pub(crate) kind: EventKind<I>,
}

#[derive(Clone)]
pub(crate) enum EventKind<I: Ir> {
    /// A plain load, or without one, a read by a call.
    Read(Location<I>, Option<Load<I>>),
    Write(Location<I>, Source<I>),
    Call(Invocation<I>),
    /// Reads and writes at no particular place.
    Clobber(Reach),
    /// Reads at no particular place.
    UnknownRead,
}

#[derive(Clone, Copy)]
pub(crate) struct Load<I: Ir> {
    /// The value that it finds, before its own annotations.
    pub(crate) found: Value,
    pub(crate) ty: Type<I>,
    /// It is undefined if it yields poison.
    pub(crate) is_noundef: bool,
    /// It is not `noundef`, and has alias scopes, which say that some writes miss it.
    pub(crate) has_scopes: bool,
}

/// What a write leaves behind.
#[derive(Clone, Copy)]
pub(crate) enum Source<I: Ir> {
    /// The value of a plain store.
    Stored(Value, Type<I>),
    Zeros,
    /// What the event before this one read.
    Copied,
    Unknown,
}

/// A call whose callee is certain to be one of some procedures.
#[derive(Clone)]
pub(crate) struct Invocation<I: Ir> {
    /// A direct call is also a call of the program.
    pub(crate) call: Option<Call>,
    pub(crate) callees: SmallVec<[Proc; 2]>,
    /// Where each argument points, if it is a pointer, up to the last that is.
    pub(crate) pointers: Box<[Option<Address<I>>]>,
    /// The pointer that a direct call returns.
    pub(crate) result: Option<Value>,
    /// It is direct, and no attribute keeps the callee from reading any cell.
    pub(crate) may_read_anything: bool,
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

/// The events of a program, ordered by point.
#[derive(Clone, Default)]
pub(crate) struct Events<I: Ir> {
    pub(crate) all: Vec<Event<I>>,
    by_block: SecondaryMap<Block, Range<u32>>,
}

impl<I: Ir> Events<I> {
    pub(crate) fn with_capacity(events: usize, blocks: usize) -> Self {
        Self { all: Vec::with_capacity(events), by_block: SecondaryMap::with_capacity(blocks) }
    }

    /// Adds an event, whose point must not be before that of the last.
    pub(crate) fn push(&mut self, instruction: Instruction<I>, point: Point, kind: EventKind<I>) {
        let range = &mut self.by_block[point.block];
        *range = (self.all.len() - range.len()) as u32..self.all.len() as u32 + 1;
        self.all.push(Event { point, instruction, kind });
    }

    /// The indices of the events in a block.
    pub(crate) fn of(&self, block: Block) -> Range<usize> {
        let Range { start, end } = self.by_block[block];
        start as usize..end as usize
    }

    /// The events of the instruction at `point`.
    pub(crate) fn at(&self, point: Point) -> &[Event<I>] {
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
