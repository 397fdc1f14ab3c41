//! Computations of one value from others. To add one, write its function and give it a row.

use inkwell::IntPredicate;
use inkwell::types::IntType;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionOpcode as Opcode, IntValue};

use super::body::{Body, Build, Built};
use super::{Effect, Kind, Val};
use crate::llvm::edit;
use Effect::{Computes, Reads};
use Kind::*;

pub struct Expression {
    pub weight: u32,
    pub effect: Effect,
    pub operands: &'static [Kind],
    /// Set if this is a usual way to come by a value of that kind.
    pub result: Option<Kind>,
    pub build: Build,
}

const fn row(
    weight: u32,
    effect: Effect,
    operands: &'static [Kind],
    result: Option<Kind>,
    build: Build,
) -> Expression {
    Expression { weight, effect, operands, result, build }
}

/// No style leaves out the first two.
pub const EXPRESSIONS: &[Expression] = &[
    row(8, Computes, &[Number, Number], None, binary),
    row(3, Computes, &[Number], None, unary_intrinsic),
    row(1, Computes, &[Number, Number], None, divide),
    row(3, Computes, &[Number, Number], None, linear),
    row(1, Computes, &[Number, Number], None, pack_and_unpack),
    row(1, Computes, &[Number, Number], None, set_upper_half),
    row(1, Computes, &[Number], None, upper_half),
    row(1, Computes, &[Number, Number], None, shortcut),
    row(1, Computes, &[Number], None, narrow_and_widen),
    row(1, Computes, &[Number], None, shift_down_and_up),
    row(1, Computes, &[Record], None, is_null),
    row(1, Computes, &[Number, Number], None, binary_intrinsic),
    row(1, Computes, &[Number], None, freeze),
    row(2, Computes, &[Number, Number], Some(Bool), compare),
    row(1, Computes, &[Record, Record], None, compare),
    row(1, Computes, &[Bool, Bool], None, logic),
    row(2, Computes, &[Bool, Number, Number], None, select),
    row(1, Computes, &[Bool, Record, Record], None, select),
    row(1, Computes, &[Number, Number], Some(Pair), make_pair),
    row(1, Computes, &[Pair], None, take_from_pair),
    row(2, Computes, &[Record], Some(Cell), field),
    row(1, Computes, &[Record, Number], Some(Cell), element),
    row(1, Computes, &[Cell, Number], Some(Cell), index_cell),
    row(1, Computes, &[], Some(Cell), |it, _, _| it.call_plain("__errno_location", &[], Cell)),
    row(1, Computes, &[Record], Some(Skewed), skew),
    row(1, Computes, &[Skewed], None, unskew),
    row(2, Computes, &[Record], Some(Address), to_address),
    row(2, Computes, &[Address], None, from_address),
    row(1, Computes, &[Cell, Cell], None, distance),
    row(1, Computes, &[Number], None, |it, _, x| it.call_declared("mix", x, Number)),
    row(1, Reads, &[Cell], None, |it, _, x| it.call_declared("peek", x, Number)),
    row(1, Reads, &[Number], None, |it, _, x| it.call_declared("survey", x, Number)),
];

/// Takes one digit off the variant.
fn choose<T: Copy>(variant: &mut usize, items: &[T]) -> T {
    let item = items[*variant % items.len()];
    *variant /= items.len();
    item
}

impl<'c> Body<'_, 'c> {
    pub fn binary(
        &mut self,
        opcode: Opcode,
        a: BasicValueEnum<'c>,
        b: BasicValueEnum<'c>,
    ) -> Built<BasicValueEnum<'c>> {
        Ok(self.finish(self.builder.build_binop(opcode, a, b, "")?))
    }

    fn with_constant(
        &mut self,
        opcode: Opcode,
        a: BasicValueEnum<'c>,
        b: u64,
    ) -> Built<BasicValueEnum<'c>> {
        let ty = a.get_type().into_int_type();
        self.binary(
            opcode,
            a,
            ty.const_int(b & u64::MAX >> (64 - ty.get_bit_width()), false).into(),
        )
    }

    fn cast(
        &mut self,
        opcode: Opcode,
        a: BasicValueEnum<'c>,
        to: IntType<'c>,
    ) -> Built<BasicValueEnum<'c>> {
        Ok(self.finish(self.builder.build_cast(opcode, a, to, "")?))
    }

    pub fn word(&self, value: i64) -> IntValue<'c> {
        self.unit.context.i64_type().const_int(value as u64, true)
    }

    pub fn offset(&mut self, base: Val<'c>, bytes: i64) -> BasicValueEnum<'c> {
        let (byte, flags) = (self.unit.context.i8_type(), self.unit.gep_flags(&mut self.rng));
        let base = base.ir.into_pointer_value();
        self.finish(edit::gep(&self.builder, byte, base, &[self.word(bytes)], flags))
    }

    /// A field of a record, or an element of the array in it.
    pub fn member(
        &mut self,
        record: Val<'c>,
        field: u64,
        element: Option<IntValue<'c>>,
    ) -> BasicValueEnum<'c> {
        let mut indices = vec![self.word(0), self.unit.context.i32_type().const_int(field, false)];
        indices.extend(element);
        let (base, flags) = (record.ir.into_pointer_value(), self.unit.gep_flags(&mut self.rng));
        self.finish(edit::gep(&self.builder, self.unit.record, base, &indices, flags))
    }

    /// The number's remainder, as an index.
    pub fn index_below(&mut self, limit: u64, number: Val<'c>) -> Built<IntValue<'c>> {
        let (opcode, by) = if limit == 2 { (Opcode::And, 1) } else { (Opcode::URem, limit) };
        let small = self.with_constant(opcode, number.ir, by)?;
        Ok(self.cast(Opcode::ZExt, small, self.unit.context.i64_type())?.into_int_value())
    }

    pub fn compare(&mut self, predicate: IntPredicate, a: Val<'c>, b: Val<'c>) -> Built<Val<'c>> {
        Ok(Bool.of(self.finish(edit::compare(&self.builder, predicate, a.ir, b.ir))))
    }
}

pub fn binary<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use Opcode::*;
    let opcode =
        choose(&mut variant, &[Add, Add, Add, Sub, Sub, Mul, And, Or, Xor, Shl, LShr, AShr]);
    Ok(Number.of(match opcode {
        Shl | LShr | AShr if choose(&mut variant, &[true, true, false]) => {
            it.with_constant(opcode, x[0].ir, choose(&mut variant, &[1, 2, 7]))?
        }
        _ => it.binary(opcode, x[0].ir, x[1].ir)?,
    }))
}

fn divide<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let opcode = choose(&mut variant, &[Opcode::UDiv, Opcode::SDiv, Opcode::URem, Opcode::SRem]);
    let divisor = it.with_constant(Opcode::Or, x[1].ir, 2)?;
    Ok(Number.of(it.binary(opcode, x[0].ir, divisor)?))
}

/// A linear function, spelt differently each time. Even factors lose the top bits.
fn linear<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use Opcode::*;
    let (a, b, shift) = (x[0].ir, x[1].ir, choose(&mut variant, &[1, 1, 2, 7]));
    let (outer, inner, by) = match (choose(&mut variant, &[0, 1, 2, 3]), it.rng.u32(..3)) {
        (0, 0) => return Ok(Number.of(it.with_constant(Shl, a, shift)?)),
        (0, 1) => return Ok(Number.of(it.with_constant(Mul, a, 1 << shift)?)),
        (0, _) => (Add, it.with_constant(Mul, a, (1 << shift) - 1)?, a),
        (1, 0) => (Sub, it.binary(Add, a, b)?, b),
        (1, 1) => (Add, it.binary(Sub, a, b)?, b),
        (1, _) => {
            let (opcode, scaled) = (it.one_of(&[LShr, AShr]), it.with_constant(Shl, a, shift)?);
            return Ok(Number.of(it.with_constant(opcode, scaled, shift)?));
        }
        (2, 0) => (Add, it.with_constant(Add, a, shift)?, b),
        (2, _) => (Add, it.with_constant(Add, b, shift)?, a),
        (_, 0) => return Ok(Number.of(it.with_constant(Sub, a, shift)?)),
        (_, _) => return Ok(Number.of(it.with_constant(Add, a, shift)?)),
    };
    Ok(Number.of(it.binary(outer, inner, by)?))
}

/// Puts two numbers in one of twice the width, not always cleanly, and takes one out.
fn pack_and_unpack<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use Opcode::*;
    let bits = it.unit.number.get_bit_width();
    let (wide, bits) = (it.unit.integer_type(2 * bits), u64::from(bits));
    let low = it.cast(choose(&mut variant, &[ZExt, ZExt, SExt]), x[0].ir, wide)?;
    let high = it.cast(ZExt, x[1].ir, wide)?;
    let high = it.with_constant(Shl, high, choose(&mut variant, &[bits, bits, bits - 1]))?;
    let mut both = it.binary(choose(&mut variant, &[Or, Or, Add]), high, low)?;
    if choose(&mut variant, &[true, false]) {
        both = it.with_constant(LShr, both, bits)?;
    }
    Ok(Number.of(it.cast(Trunc, both, it.unit.number)?))
}

/// With [`upper_half`], this lets a packed field travel through calls and memory.
pub fn set_upper_half<'c>(
    it: &mut Body<'_, 'c>,
    mut variant: usize,
    x: &[Val<'c>],
) -> Built<Val<'c>> {
    use Opcode::*;
    let half = u64::from(it.unit.number.get_bit_width() / 2);
    let kept = choose(&mut variant, &[half, half, half + 1]);
    let low = it.with_constant(And, x[0].ir, (1 << kept) - 1)?;
    let high = it.with_constant(Shl, x[1].ir, half)?;
    Ok(Number.of(it.binary(Or, high, low)?))
}

pub fn upper_half<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use Opcode::*;
    let half = u64::from(it.unit.number.get_bit_width() / 2);
    let mut field = it.with_constant(choose(&mut variant, &[LShr, AShr]), x[0].ir, half)?;
    if choose(&mut variant, &[true, true, false]) {
        field = it.with_constant(Shl, field, half)?;
    }
    Ok(Number.of(field))
}

/// `a + 2 * b`, or a select whose other side is right for one `b`, which it may not test for.
fn shortcut<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use IntPredicate::*;
    let scaled = it.with_constant(Opcode::Shl, x[1].ir, 1)?;
    let general = Number.of(it.binary(Opcode::Add, x[0].ir, scaled)?);
    if it.chance(40) {
        return Ok(general);
    }
    let (predicate, tested) = (it.one_of(&[EQ, EQ, EQ, NE, ULE]), it.one_of(&[1, 1, 1, 0]));
    let ty = if it.chance(30) { it.unit.integer_type(1) } else { it.unit.number };
    let side = if ty == it.unit.number { x[1].ir } else { it.cast(Opcode::Trunc, x[1].ir, ty)? };
    let test = it.compare(predicate, Number.of(side), Number.of(ty.const_int(tested, false)))?;
    let special = Number.of(it.with_constant(Opcode::Add, x[0].ir, 2)?);
    select(it, 0, &[test, special, general])
}

fn shift_down_and_up<'c>(
    it: &mut Body<'_, 'c>,
    mut variant: usize,
    x: &[Val<'c>],
) -> Built<Val<'c>> {
    let [down, up] = [(); 2].map(|()| choose(&mut variant, &[1, 2]));
    let low =
        it.with_constant(choose(&mut variant, &[Opcode::LShr, Opcode::AShr]), x[0].ir, down)?;
    Ok(Number.of(it.with_constant(Opcode::Shl, low, up)?))
}

fn is_null<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    it.compare(IntPredicate::EQ, x[0], Record.of(it.ty(Record).const_zero()))
}

fn narrow_and_widen<'c>(
    it: &mut Body<'_, 'c>,
    mut variant: usize,
    x: &[Val<'c>],
) -> Built<Val<'c>> {
    let narrow =
        it.cast(Opcode::Trunc, x[0].ir, it.unit.integer_type(choose(&mut variant, &[1, 4, 7])))?;
    Ok(Number.of(it.cast(
        choose(&mut variant, &[Opcode::ZExt, Opcode::SExt]),
        narrow,
        it.unit.number,
    )?))
}

fn unary_intrinsic<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    if choose(&mut variant, &[true, false]) {
        return it.call_declared("llvm.ctpop.iN", x, Number);
    }
    let least_is_poison = it.unit.constant(Bool, &mut it.rng);
    it.call_declared("llvm.abs.iN", &[x[0], least_is_poison], Number)
}

fn binary_intrinsic<'c>(
    it: &mut Body<'_, 'c>,
    mut variant: usize,
    x: &[Val<'c>],
) -> Built<Val<'c>> {
    it.call_declared(choose(&mut variant, &["llvm.umin.iN", "llvm.smax.iN"]), x, Number)
}

/// Mostly of two bits, for which the checker can try every result.
fn freeze<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    if choose(&mut variant, &[true, false, false]) {
        return Ok(Number.of(it.finish(edit::freeze(&it.builder, x[0].ir))));
    }
    let narrow = it.cast(Opcode::Trunc, x[0].ir, it.unit.integer_type(2))?;
    if let Some(narrow) = narrow.as_instruction_value() {
        edit::set_wrap_flags(narrow, true, false);
    }
    let frozen = it.finish(edit::freeze(&it.builder, narrow));
    Ok(Number.of(it.cast(Opcode::ZExt, frozen, it.unit.number)?))
}

pub fn compare<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    use IntPredicate::*;
    let predicate =
        choose(&mut variant, &[EQ, EQ, EQ, EQ, NE, NE, ULT, ULE, UGT, UGE, SLT, SLE, SGT, SGE]);
    // `<` and `>` are mirror images, and a repeated comparison sometimes uses the other.
    let predicate = if predicate == ULT && it.chance(20) { UGT } else { predicate };
    it.compare(predicate, x[0], x[1])
}

fn logic<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let opcode = choose(&mut variant, &[Opcode::And, Opcode::Or, Opcode::Xor]);
    Ok(Bool.of(it.binary(opcode, x[0].ir, x[1].ir)?))
}

pub fn select<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let chosen = it.builder.build_select(x[0].ir.into_int_value(), x[1].ir, x[2].ir, "")?;
    Ok(x[1].kind.of(it.finish(chosen)))
}

fn make_pair<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let ty = it.ty(Pair).into_struct_type();
    let mut pair = choose(&mut variant, &[ty.get_poison(), ty.get_undef()]);
    for (field, index) in x.iter().zip(0..choose(&mut variant, &[2, 2, 2, 1])) {
        let inserted = it.builder.build_insert_value(pair, field.ir, index, "")?;
        pair = it.finish(inserted.into_struct_value()).into_struct_value();
    }
    Ok(Pair.of(pair))
}

pub fn take_from_pair<'c>(it: &mut Body<'_, 'c>, variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let field =
        it.builder.build_extract_value(x[0].ir.into_struct_value(), variant as u32 % 2, "")?;
    Ok(Number.of(it.finish(field)))
}

/// One of the five numbers of a record, by its type or by its offset.
pub fn field<'c>(it: &mut Body<'_, 'c>, variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let index = variant as u64 % 5;
    Ok(Cell.of(match index {
        _ if it.rng.bool() => it.offset(x[0], (index * it.unit.number_size()) as i64),
        _ if it.chance(20) => {
            let (start, flags) = (x[0].ir.into_pointer_value(), it.unit.gep_flags(&mut it.rng));
            it.finish(edit::gep(
                &it.builder,
                it.unit.number,
                start,
                &[it.word(index as i64)],
                flags,
            ))
        }
        0 | 1 => it.member(x[0], index, None),
        2 | 3 => it.member(x[0], 2, Some(it.word(index as i64 - 2))),
        _ => it.member(x[0], 3, None),
    }))
}

/// An element of a record's array. An index of 2 runs into the next field.
pub fn element<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let index = it.index_below(choose(&mut variant, &[2, 3]), x[1])?;
    Ok(Cell.of(it.member(x[0], 2, Some(index))))
}

/// A cell as an element of an array of unknown length. The index has a wide range for all that an
/// analysis can tell, and mostly is the one that is sure to be valid.
pub fn index_cell<'c>(it: &mut Body<'_, 'c>, mut variant: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let zero = it.binary(Opcode::Sub, x[1].ir, x[1].ir)?;
    let index = it.with_constant(Opcode::Add, zero, choose(&mut variant, &[0, 0, 0, 0, 1, !0]))?;
    let widen = choose(&mut variant, &[Opcode::ZExt, Opcode::ZExt, Opcode::SExt]);
    let index = it.cast(widen, index, it.unit.context.i64_type())?.into_int_value();
    let (start, flags) = (x[0].ir.into_pointer_value(), it.unit.gep_flags(&mut it.rng));
    Ok(Cell.of(it.finish(edit::gep(&it.builder, it.unit.number, start, &[index], flags))))
}

fn skew<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let (byte, skew) = (it.unit.context.i8_type(), it.word(it.unit.style.skew));
    Ok(Skewed.of(it.finish(edit::gep(&it.builder, byte, x[0].ir.into_pointer_value(), &[skew], 0))))
}

fn unskew<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    Ok(Record.of(it.offset(x[0], -it.unit.style.skew)))
}

pub fn to_address<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    Ok(Address.of(it.cast(Opcode::PtrToInt, x[0].ir, it.unit.context.i64_type())?))
}

pub fn from_address<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    Ok(Record.of(it.finish(it.builder.build_cast(Opcode::IntToPtr, x[0].ir, it.ty(Record), "")?)))
}

fn distance<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
    let (a, b) = (to_address(it, 0, &x[..1])?, to_address(it, 0, &x[1..])?);
    let difference = it.binary(Opcode::Sub, a.ir, b.ir)?;
    Ok(Number.of(it.cast(Opcode::Trunc, difference, it.unit.number)?))
}
