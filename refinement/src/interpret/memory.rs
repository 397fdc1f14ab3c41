//! Objects, their lifetimes, and their bytes.

use std::ops::{Index, Range};

use super::Side;
use super::aliasing::{Ages, Mode, Scopes, Touch};
use super::audit::Refutation;
use super::value::{Provenance, Run, Scalar, Stop, Value, require};
use crate::program::{Tag, Type};

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct ObjectId(pub u16);

pub struct Object {
    pub address: u64,
    pub storage: Storage,
    pub life: Life,
    is_exposed: bool,
    /// The time of its allocation.
    born: u32,
    cells: Vec<Cell>,
}

/// A byte, with the tag and the time of the store that wrote it.
#[derive(Clone, Copy)]
struct Cell {
    byte: Byte,
    tag: Option<Tag>,
    written: u32,
}

impl Object {
    pub fn size(&self) -> u64 {
        self.cells.len() as u64
    }

    /// The end counts as inside, as it does for `inbounds`.
    pub fn surrounds(&self, address: u64) -> bool {
        (self.address..=self.address + self.size()).contains(&address)
    }

    fn span(&self, address: u64, size: u64) -> Option<Range<usize>> {
        let start = address.checked_sub(self.address)?;
        let end = start.checked_add(size).filter(|&end| end <= self.size())?;
        Some(start as usize..end as usize)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Global,
    Constant,
    Code,
    Stack,
    Heap,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Life {
    Alive,
    /// An `alloca` outside its lifetime markers. Loads yield poison, since LLVM speculates them.
    Dormant,
    Freed,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Byte {
    Poison,
    Undef,
    Data(u8, Provenance),
}

pub fn to_bytes(value: &Value, ty: Type) -> impl Iterator<Item = Byte> {
    (0..ty.bytes()).map(move |index| match value {
        Value::Scalar(it) => Byte::Data((it.bits >> (8 * index)) as u8, it.provenance),
        Value::Undef => Byte::Undef,
        _ => Byte::Poison,
    })
}

/// `filling` is taken for `undef` bytes among defined ones. Without it, they spread to the whole.
pub fn from_bytes(bytes: &[Byte], ty: Type, filling: Option<u8>) -> Value {
    if bytes.contains(&Byte::Poison) {
        return Value::Poison;
    }
    let undefined = bytes.iter().filter(|&&it| it == Byte::Undef).count();
    if undefined == bytes.len() || undefined > 0 && filling.is_none() {
        return Value::Undef;
    }
    let parts = bytes.iter().map(|byte| match *byte {
        Byte::Data(bits, provenance) => (u64::from(bits), provenance),
        _ => (filling.unwrap_or(0).into(), Provenance::NONE),
    });
    let join = |(high, a): (u64, Provenance), (low, b)| {
        (high << 8 | low, if a == b { a } else { Provenance::NONE })
    };
    let (bits, provenance) = parts.rev().reduce(join).expect("a type has bytes");
    let keeps_provenance = ty == Type::Pointer || ty.bits() == 64 && provenance.is_cast;
    let provenance = if keeps_provenance { provenance } else { Provenance::NONE };
    Value::Scalar(Scalar { bits: bits & ty.mask(), provenance })
}

pub struct Memory<'a> {
    side: Side,
    objects: Vec<Object>,
    pub scopes: Scopes,
    /// It advances with each instruction and each call.
    pub clock: u32,
    /// Times whose writes to older objects are believed not to be read now, and a belief of that
    /// kind which a read has refuted.
    pub unread: Vec<(Range<u32>, Refutation<'a>)>,
    pub refuted: Option<Refutation<'a>>,
}

impl Index<ObjectId> for Memory<'_> {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[usize::from(id.0)]
    }
}

impl Memory<'_> {
    pub fn new(side: Side) -> Self {
        Self {
            side,
            objects: Vec::new(),
            scopes: Scopes::default(),
            clock: 0,
            unread: Vec::new(),
            refuted: None,
        }
    }

    pub fn allocate(&mut self, storage: Storage, address: u64, size: u64, fill: Byte) -> ObjectId {
        let born = self.clock;
        let cells = vec![Cell { byte: fill, tag: None, written: born }; size as usize];
        self.objects.push(Object {
            address,
            storage,
            life: Life::Alive,
            is_exposed: false,
            born,
            cells,
        });
        ObjectId((self.objects.len() - 1).try_into().expect("fuel runs out first"))
    }

    pub fn pointer_to(&self, id: ObjectId) -> Scalar {
        let provenance = Provenance { object: Some(id), scope: None, is_cast: false };
        Scalar { bits: self[id].address, provenance }
    }

    pub fn get_mut(&mut self, id: ObjectId) -> &mut Object {
        &mut self.objects[usize::from(id.0)]
    }

    pub fn expose(&mut self, pointer: Provenance) {
        self.scopes.expose(pointer);
        if let Some(id) = pointer.object {
            self.get_mut(id).is_exposed = true;
        }
    }

    /// The object that an access through `pointer` may touch.
    ///
    /// In the original, a cast pointer reaches the object that its integer was computed from, or an
    /// exposed heir to that object's address. After the pass it reaches any object, since equal
    /// integers are interchangeable and an unused `ptrtoint` may be deleted.
    pub fn target(&self, pointer: Scalar) -> Option<ObjectId> {
        let occupant = || {
            let holds = |it: &Object| it.life != Life::Freed && it.span(pointer.bits, 1).is_some();
            self.objects.iter().rposition(holds).map(|index| ObjectId(index as u16))
        };
        let Provenance { object, is_cast, .. } = pointer.provenance;
        match object.map(|id| (self[id].storage, self[id].life)) {
            _ if !is_cast => object,
            _ if self.side == Side::Optimised => occupant(),
            Some((Storage::Heap, Life::Freed)) => occupant().filter(|&id| self[id].is_exposed),
            _ => object,
        }
    }

    pub fn locate(&self, pointer: Scalar, size: u64, mode: Mode) -> Run<Touch> {
        let object = self.target(pointer).ok_or(Stop::Undefined("an access to no object"))?;
        require(self[object].life != Life::Freed, "an access to a freed object")?;
        let bytes = self[object].span(pointer.bits, size);
        Ok(Touch { object, bytes: bytes.ok_or(Stop::Undefined("an access out of bounds"))?, mode })
    }

    /// A read that breaks `noalias`, `writeonly`, `initializes` or its tag yields poison.
    pub fn read(&mut self, at: Scalar, size: u64, tag: Option<Tag>, mode: Mode) -> Run<Vec<Byte>> {
        let touch = self.locate(at, size, mode)?;
        let is_allowed = self.scopes.touch(&touch, at.provenance, self.side)?
            && self[touch.object].life == Life::Alive;
        let Object { born, storage, ref cells, .. } = self.objects[usize::from(touch.object.0)];
        let is_mutable = storage != Storage::Constant;
        if is_mutable {
            self.scopes.permit(at.provenance, mode, born)?;
        }
        let read = |(index, offset): (usize, u64)| {
            let (cell, byte) = (cells[index], Touch { bytes: index..index + 1, ..touch });
            let ages = Ages { born, written: cell.written };
            let is_withheld =
                is_mutable && self.scopes.withholds(at.plus(offset), &byte, ages, self.side);
            if !is_allowed || is_withheld || !agree(tag, cell.tag) {
                return Byte::Poison;
            }
            let mut unread = self.unread.iter().filter(|(time, _)| born < time.start);
            if let Some((_, belief)) = unread.find(|(time, _)| time.contains(&cell.written)) {
                self.refuted = Some(belief.clone());
            }
            cell.byte
        };
        Ok(touch.bytes.clone().zip(0..).map(read).collect())
    }

    /// The time at which the byte at `at` got its value.
    pub fn last_written(&self, at: Scalar) -> Run<u32> {
        let touch = self.locate(at, 1, Mode::Speculate)?;
        Ok(self[touch.object].cells[touch.bytes.start].written)
    }

    pub fn write(&mut self, at: Scalar, bytes: &[Byte], tag: Option<Tag>) -> Run<()> {
        let touch = self.locate(at, bytes.len() as u64, Mode::Write)?;
        require(self[touch.object].life == Life::Alive, "a write to a dead `alloca`")?;
        require(self[touch.object].storage != Storage::Constant, "a write to a constant")?;
        self.scopes.touch(&touch, at.provenance, self.side)?;
        self.scopes.permit(at.provenance, Mode::Write, self[touch.object].born)?;
        let (is_strict, written) = (self.side == Side::Original, self.clock);
        for (cell, &byte) in self.get_mut(touch.object).cells[touch.bytes].iter_mut().zip(bytes) {
            require(!is_strict || agree(tag, cell.tag), "a write that breaks its tag")?;
            // LLVM drops a store that changes no bits, so such a store wipes no tag.
            let tag = tag.or(cell.tag.filter(|_| is_strict && cell.byte == byte));
            *cell = Cell { byte, tag, written };
        }
        Ok(())
    }

    /// Starts or ends a life, which counts as writing `undef` all over the object.
    pub fn set_life(&mut self, start: Scalar, storage: Storage, life: Life) -> Run<ObjectId> {
        let is_start =
            |&id: &ObjectId| self[id].address == start.bits && self[id].storage == storage;
        let id = self.target(start).filter(is_start);
        let id = id.ok_or(Stop::Undefined("a release of what was not allocated"))?;
        require(self[id].life != Life::Freed, "a second release")?;
        self.get_mut(id).life = Life::Alive;
        self.write(start, &vec![Byte::Undef; self[id].cells.len()], None)?;
        self.get_mut(id).life = life;
        Ok(id)
    }
}

fn agree(a: Option<Tag>, b: Option<Tag>) -> bool {
    a.zip(b).is_none_or(|(a, b)| a.may_alias(b))
}
