//! Loads, stores and atomic updates.

use super::aliasing::Mode;
use super::memory::{from_bytes, to_bytes};
use super::operations::binary;
use super::value::{Run, Scalar, Value, require};
use super::{Machine, Side};
use crate::program::{Access, Flags, Opcode, Operand, Type};

impl Machine<'_> {
    pub(super) fn load(&mut self, access: &Access, ty: Type, registers: &[Value]) -> Run<Value> {
        let pointer = self.address(access, registers)?;
        self.synchronise(access)?;
        let value = self.read(pointer, access, ty)?;
        let touch = self.memory.locate(pointer, ty.bytes(), Mode::Read)?;
        let breaks_scope =
            access.has_scope && self.scoped_stores.iter().any(|it| it.conflicts_with(&touch));
        Ok(if breaks_scope { Value::Poison } else { value })
    }

    pub(super) fn store(
        &mut self,
        access: &Access,
        ty: Type,
        value: &Operand,
        registers: &[Value],
    ) -> Run<()> {
        let (pointer, mut value) =
            (self.address(access, registers)?, self.operand(value, registers)?);
        if let (Value::Scalar(copy), Some(kept)) = (&mut value, access.captures) {
            self.memory.scopes.narrow(copy, kept);
        }
        if access.has_scope {
            self.scoped_stores.push(self.memory.locate(pointer, ty.bytes(), Mode::Write)?);
        }
        self.write(pointer, access, ty, &value)?;
        self.synchronise(access)
    }

    pub(super) fn update(
        &mut self,
        access: &Access,
        (opcode, ty): (Option<Opcode>, Type),
        value: &Operand,
        registers: &[Value],
    ) -> Run<Value> {
        let (pointer, mut new) =
            (self.address(access, registers)?, self.operand(value, registers)?);
        self.synchronise(access)?;
        let old = self.read(pointer, access, ty)?;
        if let Some(opcode) = opcode {
            let operands = self.settle(&old, ty).zip(self.settle(&new, ty));
            let bits =
                operands.and_then(|(a, b)| binary(opcode, Flags::default(), ty, a.bits, b.bits));
            new = bits.map_or(Value::Poison, Value::integer);
        }
        self.write(pointer, access, ty, &new).map(|()| old)
    }

    pub(super) fn compare_exchange(
        &mut self,
        access: &Access,
        ty: Type,
        [expected, new]: [&Operand; 2],
        registers: &[Value],
    ) -> Run<Value> {
        let pointer = self.address(access, registers)?;
        self.synchronise(access)?;
        let (old, reason) = (self.read(pointer, access, ty)?, "a `cmpxchg` of poison or undef");
        let is_expected =
            old.defined(reason)?.bits == self.operand(expected, registers)?.defined(reason)?.bits;
        if is_expected {
            let new = self.operand(new, registers)?;
            self.write(pointer, access, ty, &new)?;
        }
        Ok(Value::Struct([old, Value::integer(is_expected.into())].into()))
    }

    fn address(&mut self, access: &Access, registers: &[Value]) -> Run<Scalar> {
        let pointer = self.operand(&access.pointer, registers)?;
        let address = pointer.defined("an access through poison or undef")?;
        require(address.bits.is_multiple_of(access.align), "a misaligned access")?;
        if access.is_volatile {
            self.show("a volatile access", Value::integer(address.bits))?;
        }
        Ok(address)
    }

    fn synchronise(&mut self, access: &Access) -> Run<()> {
        if access.synchronises { self.admit_other_threads() } else { Ok(()) }
    }

    fn read(&mut self, pointer: Scalar, access: &Access, ty: Type) -> Run<Value> {
        let mode = if access.is_new { Mode::Speculate } else { Mode::Read };
        let bytes = self.memory.read(pointer, ty.bytes(), access.tag, mode)?;
        let filling = (self.side == Side::Optimised).then(|| self.noise.u8(..));
        Ok(from_bytes(&bytes, ty, filling))
    }

    fn write(&mut self, pointer: Scalar, access: &Access, ty: Type, value: &Value) -> Run<()> {
        self.memory.write(pointer, &to_bytes(value, ty).collect::<Vec<_>>(), access.tag)
    }
}
