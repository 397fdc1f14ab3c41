//! Where a pointer points, and which bytes an access may touch.
//!
//! One address can be split into a base and an offset in several ways: `&table[2]` is `table` and
//! 8, but also itself and 0. A base from one split and an offset from another name the wrong bytes,
//! so the two are private, and change only together.

use std::ops::{Deref, Range};

use super::{Model, just_before};
use crate::llvm::ir::{Extent, Host, Origin, Size, Tag, Val};
use crate::program::{Point, Program, Value};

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

/// Some bytes at a constant offset from a pointer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    base: Value,
    offset: i64,
    pub(crate) length: Length,
    pub(crate) tag: Option<Tag>,
    /// The pointer that the base is derived from, by offsets of any kind.
    pub(crate) object: Val,
    pub(crate) origin: Origin,
    /// The pointer of the module that the base stands for.
    pub(crate) base_pointer: Val,
    /// Whether the base is the start of `object`.
    pub(crate) is_anchored: bool,
    /// All that is known of `object` is that it comes from memory, a call or a caller.
    pub(crate) is_opaque: bool,
    /// Covers these bytes in terms that LLVM's alias analysis understands.
    pub(crate) extent: Extent,
}

impl Location {
    pub(crate) fn base(&self) -> Value {
        self.base
    }

    pub(crate) fn offset(&self) -> i64 {
        self.offset
    }

    /// The same bytes, from the value that the base is a copy of.
    pub(crate) fn through_copies(self, program: &Program) -> Self {
        Self { base: program.source(self.base), ..self }
    }

    pub(crate) fn untagged(self) -> Self {
        Self { tag: None, ..self }
    }

    /// The same bytes in the running thread's instance of a variable, whose start the base must be.
    /// No value of the module stands for that start, so it is an atom of its own.
    pub(crate) fn in_running_thread(self, model: &mut Model) -> Self {
        let base = *model.thread_locals.entry(self.object).or_insert_with(|| {
            let atom = model.program.add_atom(Default::default());
            model.origins[atom] = Some(self.object);
            atom
        });
        Self { base, is_anchored: true, ..self }
    }

    /// The start of an instruction's own access.
    pub(crate) fn start(self) -> Address {
        let extent = Extent { size: Size::UNKNOWN, ..self.extent };
        Address(Self { length: Length::Unknown, tag: None, extent, ..self })
    }

    /// The start of the same object. Unless this location is anchored, its base is of no use.
    pub(crate) fn object_start(self) -> Address {
        self.start_at(self.object)
    }

    /// The same place, without what the steps from the base promise. They may have yielded poison
    /// if no access is made through them.
    pub(crate) fn without_promises(self) -> Self {
        self.start_at(self.base_pointer).at(self.offset, self.length, self.tag)
    }

    fn start_at(self, pointer: Val) -> Address {
        let extent = Extent { pointer, size: Size::UNKNOWN };
        Address(Self { offset: 0, length: Length::Unknown, tag: None, extent, ..self })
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

/// Where a pointer of the module points. As a location, it is anywhere in that pointer's object.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Address(Location);

impl Address {
    /// The bytes at `offset` from here.
    pub(crate) fn at(self, offset: i64, length: Length, tag: Option<Tag>) -> Location {
        let bytes = length.bound().filter(|_| offset >= 0 && length != Length::REST);
        let size = bytes.map_or(Size::UNKNOWN, |bytes| Size::new((offset + bytes) as u64));
        let extent = Extent { size, ..self.extent };
        Location { offset: self.offset + offset, length, tag, extent, ..self.0 }
    }

    pub(crate) fn in_running_thread(self, model: &mut Model) -> Self {
        Self(self.0.in_running_thread(model))
    }
}

impl Deref for Address {
    type Target = Location;

    fn deref(&self) -> &Location {
        &self.0
    }
}

impl Model {
    /// Where a pointer that is used at `point` points.
    pub(crate) fn address(&mut self, host: &Host, pointer: Val, point: Point) -> Address {
        let place = host.place(pointer);
        Address(Location {
            base: self.operand(place.base, just_before(point)),
            offset: place.offset,
            length: Length::Unknown,
            tag: None,
            object: place.object,
            origin: place.origin,
            base_pointer: place.base,
            is_anchored: place.base == place.object,
            is_opaque: place.is_opaque,
            extent: Extent { pointer, size: Size::UNKNOWN },
        })
    }

    /// The location of an access at `point`, which touches all of its extent if that has a size.
    pub(super) fn locate(
        &mut self,
        host: &Host,
        access: Extent,
        tag: Option<Tag>,
        point: Point,
    ) -> Location {
        let length = access.size.bytes().map_or(Length::Unknown, Length::Exactly);
        self.address(host, access.pointer, point).at(0, length, tag)
    }
}
