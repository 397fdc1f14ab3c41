//! Where a pointer points, and which bytes an access may touch.
//!
//! One address can be split into a base and an offset in several ways: `&table[2]` is `table` and
//! 8, but also itself and 0. A base from one split and an offset from another name the wrong bytes,
//! so the two are private, and change only together.

use std::ops::{Deref, Range};

use super::{Ir, Pointer, Tag};
use crate::program::{Program, Value};

/// How many bytes a location has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    /// One access touches all of them.
    Exactly(i64),
    /// Accesses stay within them, as those at a varying index do. That says nothing of how large
    /// an access is, or of how large its object is.
    AtMost(i64),
    /// An access may be anywhere in the object, before the offset too.
    Unknown,
}

impl Length {
    /// All from an offset to the end of its object. No constant offset is this large.
    pub(crate) const REST: Self = Self::AtMost(1 << 46);

    pub(crate) fn exact(self) -> Option<i64> {
        if let Self::Exactly(bytes) = self { Some(bytes) } else { None }
    }

    pub(crate) fn bound(self) -> Option<i64> {
        if let Self::Exactly(bytes) | Self::AtMost(bytes) = self { Some(bytes) } else { None }
    }
}

/// Where an object comes from, as far as its function can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The parameter with this index points to it.
    Parameter(u16),
    Global,
    /// It did not exist before the function was entered.
    Local,
    Unknown,
}

impl Origin {
    pub(crate) fn parameter(self) -> Option<usize> {
        if let Self::Parameter(index) = self { Some(index.into()) } else { None }
    }
}

/// At most `bytes` from `pointer`, or without a bound, anywhere in its object.
#[derive(Clone, Copy)]
pub(crate) struct Extent<I: Ir> {
    pub(crate) pointer: Pointer<I>,
    pub(crate) bytes: Option<i64>,
}

/// How a front end has taken a pointer apart. For `%field`, the base is `%element`:
///
/// ```llvm
/// %element = getelementptr %pair, ptr %object, i64 %index
/// %field = getelementptr i8, ptr %element, i64 8
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Place<I: Ir> {
    /// The pointer that the oracle is asked about.
    pub(crate) pointer: Pointer<I>,
    /// What is left of it without its constant offsets.
    pub(crate) base_pointer: Pointer<I>,
    /// What is left of it without offsets of any kind.
    pub(crate) object: Pointer<I>,
    pub(crate) origin: Origin,
    /// Whether the base is the start of `object`.
    pub(crate) is_anchored: bool,
    /// All that is known of `object` is that it comes from memory, a call or a caller.
    pub(crate) is_opaque: bool,
}

/// Some bytes at a constant offset from a pointer.
#[derive(Clone, Copy)]
pub(crate) struct Location<I: Ir> {
    base: Value,
    offset: i64,
    /// The offset of the place's own pointer from the base.
    pointer_offset: i64,
    place: Place<I>,
    pub(crate) length: Length,
    pub(crate) tag: Option<Tag<I>>,
}

impl<I: Ir> Location<I> {
    pub(crate) fn base(&self) -> Value {
        self.base
    }

    pub(crate) fn offset(&self) -> i64 {
        self.offset
    }

    /// Covers these bytes in terms that the oracle understands.
    pub(crate) fn extent(&self) -> Extent<I> {
        let distance = self.offset - self.pointer_offset;
        let bound = self.length.bound().filter(|_| distance >= 0 && self.length != Length::REST);
        Extent { pointer: self.pointer, bytes: bound.map(|bytes| distance + bytes) }
    }

    /// The same bytes, from the value that the base is a copy of.
    pub(crate) fn through_copies(self, program: &Program) -> Self {
        Self { base: program.source(self.base), ..self }
    }

    /// The same bytes from another value, which must stand for the start of the object, as the
    /// base does.
    pub(crate) fn with_base(self, base: Value) -> Self {
        Self { base, place: Place { is_anchored: true, ..self.place }, ..self }
    }

    pub(crate) fn untagged(self) -> Self {
        Self { tag: None, ..self }
    }

    /// Where its first byte is.
    pub(crate) fn start(self) -> Address<I> {
        Address(Self { length: Length::Unknown, tag: None, ..self })
    }

    /// The start of the same object. Unless this location is anchored, its base is of no use.
    pub(crate) fn object_start(self) -> Address<I> {
        Address::new(self.base, 0, Place { pointer: self.object, ..self.place })
    }

    /// The same bytes, without what `inbounds` on the steps from the base promises. Those steps
    /// may have yielded poison if no access is made through them.
    pub(crate) fn without_promises(self) -> Self {
        let place = Place { pointer: self.base_pointer, ..self.place };
        Self { place, pointer_offset: 0, ..self }
    }

    /// The offsets from the base that its accesses stay within.
    pub(crate) fn span(&self) -> Option<Range<i64>> {
        Some(self.offset..self.offset + self.length.bound()?)
    }

    /// Whether all of `inner` lies within its span, given that they have one base.
    pub(crate) fn surrounds(&self, inner: &Self) -> bool {
        self.span().zip(inner.span()).is_some_and(|(outer, inner)| {
            guard!("covers-start", outer.start <= inner.start) && inner.end <= outer.end
        })
    }

    /// Whether an access to it is certain to touch all of `inner`, given that they have one base.
    pub(crate) fn covers(&self, inner: &Self) -> bool {
        self.length.exact().is_some() && self.surrounds(inner)
    }
}

impl<I: Ir> Deref for Location<I> {
    type Target = Place<I>;

    fn deref(&self) -> &Place<I> {
        &self.place
    }
}

/// Where a pointer points. As a location, it is anywhere in that pointer's object.
#[derive(Clone, Copy)]
pub(crate) struct Address<I: Ir>(Location<I>);

impl<I: Ir> Address<I> {
    /// The pointer of `place` is `offset` bytes after its base pointer, for which `base` stands.
    pub(crate) fn new(base: Value, offset: i64, place: Place<I>) -> Self {
        Self(Location {
            base,
            offset,
            pointer_offset: offset,
            place,
            length: Length::Unknown,
            tag: None,
        })
    }

    /// The bytes at `offset` from here.
    pub(crate) fn at(self, offset: i64, length: Length, tag: Option<Tag<I>>) -> Location<I> {
        Location { offset: self.offset + offset, length, tag, ..self.0 }
    }
}

impl<I: Ir> Deref for Address<I> {
    type Target = Location<I>;

    fn deref(&self) -> &Location<I> {
        &self.0
    }
}
