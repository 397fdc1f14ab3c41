//! Computations. Each helper returns `None` for poison.

use super::value::{Provenance, Run, Scalar, Value, require};
use super::{Machine, Side};
use crate::program::{Flags, IntPredicate, Opcode, Operation, Operator, Step, Type};

impl Machine<'_> {
    pub(super) fn compute(&mut self, it: &Operation, ty: Type, registers: &[Value]) -> Run<Value> {
        let mut operand = |index: usize| self.operand(&it.operands[index].1, registers);
        let (first, from) = (operand(0)?, it.operands[0].0);
        let result = match it.operator {
            Operator::Freeze => return Ok(self.freeze(first, ty)),
            Operator::Extract(index) => return Ok(first.fields(index + 1).swap_remove(index)),
            Operator::Insert(index) => {
                let Type::Struct(count) = ty else { unreachable!("the module is valid") };
                let mut fields = first.fields(count);
                fields[index] = operand(1)?;
                return Ok(Value::Struct(fields.into()));
            }
            Operator::Select => {
                let [yes, no] = [operand(1)?, operand(2)?];
                let choose = |it: Scalar| if it.bits == 1 { yes } else { no };
                return Ok(self.settle(&first, from).map_or(Value::Poison, choose));
            }
            Operator::Binary(opcode) => {
                let [a, b] = [first, operand(1)?].map(|it| self.settle(&it, ty));
                check_division(opcode, ty, a, b)?;
                a.zip(b).and_then(|(a, b)| {
                    let bits = binary(opcode, it.flags, ty, a.bits, b.bits)?;
                    Some(Scalar { bits, provenance: inherited(opcode, a.provenance, b.provenance) })
                })
            }
            Operator::Compare(predicate) => {
                let [a, b] = [first, operand(1)?].map(|it| self.settle(&it, from));
                let holds =
                    |(a, b): (Scalar, Scalar)| compare(predicate, it.flags, from, a.bits, b.bits);
                let holds = a.zip(b).and_then(holds);
                return Ok(holds.map_or(Value::Poison, |it| Value::integer(it.into())));
            }
            Operator::Cast(opcode) => {
                self.settle(&first, from).and_then(|a| self.cast(opcode, it.flags, a, from, ty))
            }
            Operator::Offset(ref steps) => {
                let mut pointer = self.settle(&first, from);
                for (&step, (ty, index)) in steps.iter().zip(&it.operands[1..]) {
                    let index = self.operand(index, registers)?;
                    let index = self.settle(&index, *ty).map(|it| ty.signed(it.bits));
                    pointer =
                        pointer.zip(index).and_then(|(p, i)| self.advance(p, step, i, it.flags));
                }
                pointer
            }
        };
        Ok(result.map_or(Value::Poison, Value::Scalar))
    }

    fn cast(
        &mut self,
        op: Opcode,
        flags: Flags,
        a: Scalar,
        from: Type,
        to: Type,
    ) -> Option<Scalar> {
        let wide = if op == Opcode::SExt { from.signed(a.bits) as u64 } else { a.bits };
        let bits = wide & to.mask();
        if op == Opcode::PtrToInt {
            self.memory.expose(a.provenance);
        }
        let provenance = match from.bits() == to.bits() {
            true => Provenance { is_cast: true, ..a.provenance },
            false => Provenance::NONE,
        };
        let is_poison = flags.nneg && from.signed(a.bits) < 0
            || flags.nuw && bits != a.bits
            || flags.nsw && to.signed(bits) != from.signed(a.bits);
        (!is_poison).then_some(Scalar { bits, provenance })
    }

    /// Applies one index of a `getelementptr`.
    fn advance(&self, base: Scalar, step: Step, index: i64, flags: Flags) -> Option<Scalar> {
        let (index, scale) = match step {
            Step::Field { offset } => (1, offset),
            Step::Element { size } => (index, size),
        };
        let result = base.plus((index as u64).wrapping_mul(scale));
        let signed =
            index.checked_mul(scale as i64).and_then(|it| base.bits.checked_add_signed(it));
        let unsigned = (index as u64).checked_mul(scale).and_then(|it| base.bits.checked_add(it));
        let is_in_bounds = || {
            let surrounds = |id| [base, result].iter().all(|it| self.memory[id].surrounds(it.bits));
            result.bits == base.bits
                || self.side == Side::Optimised && base.provenance.is_cast
                || base.provenance.object.is_some_and(surrounds)
        };
        let is_poison = flags.nsw && signed.is_none()
            || flags.nuw && unsigned.is_none()
            || flags.inbounds && !is_in_bounds();
        (!is_poison).then_some(result)
    }
}

fn check_division(opcode: Opcode, ty: Type, a: Option<Scalar>, b: Option<Scalar>) -> Run<()> {
    let is_signed = matches!(opcode, Opcode::SDiv | Opcode::SRem);
    if !is_signed && !matches!(opcode, Opcode::UDiv | Opcode::URem) {
        return Ok(());
    }
    let divisor = b.map_or(0, |it| it.bits);
    let may_be_least = a.is_none_or(|it| it.bits == 1 << (ty.bits() - 1));
    require(divisor != 0, "a division by zero or poison")?;
    require(!(is_signed && may_be_least && divisor == ty.mask()), "a division that overflows")
}

pub fn binary(opcode: Opcode, flags: Flags, ty: Type, a: u64, b: u64) -> Option<u64> {
    let is_shift = matches!(opcode, Opcode::Shl | Opcode::LShr | Opcode::AShr);
    if is_shift && b >= ty.bits().into() || flags.disjoint && a & b != 0 {
        return None;
    }
    // The result without wrapping, and what a division or a shift loses.
    let exactly = |a: i128, b: i128| match opcode {
        Opcode::Add => (a + b, 0),
        Opcode::Sub => (a - b, 0),
        Opcode::Mul => (a.wrapping_mul(b), 0),
        Opcode::Shl => (a << b, 0),
        Opcode::UDiv | Opcode::SDiv => (a / b, a % b),
        Opcode::URem | Opcode::SRem => (a % b, 0),
        Opcode::LShr | Opcode::AShr => (a >> b, a % (1 << b)),
        Opcode::And => (a & b, 0),
        Opcode::Or => (a | b, 0),
        Opcode::Xor => (a ^ b, 0),
        _ => unreachable!("{opcode:?} is not read as a binary operator"),
    };
    let unsigned = exactly(a.into(), b.into());
    let signed = exactly(ty.signed(a).into(), ty.signed(b).into());
    let is_signed = matches!(opcode, Opcode::SDiv | Opcode::SRem | Opcode::AShr);
    let (result, lost) = if is_signed { signed } else { unsigned };
    let bits = result as u64 & ty.mask();
    let is_poison = flags.nuw && unsigned.0 != bits.into()
        || flags.nsw && signed.0 != ty.signed(bits).into()
        || flags.exact && lost != 0;
    (!is_poison).then_some(bits)
}

/// An address plus or minus a plain number still comes from its pointer.
fn inherited(opcode: Opcode, a: Provenance, b: Provenance) -> Provenance {
    match (opcode, a.object, b.object) {
        (Opcode::Add | Opcode::Sub, _, None) => a,
        (Opcode::Add, None, _) => b,
        _ => Provenance::NONE,
    }
}

fn compare(predicate: IntPredicate, flags: Flags, ty: Type, a: u64, b: u64) -> Option<bool> {
    let (x, y) = (ty.signed(a), ty.signed(b));
    let holds = match predicate {
        IntPredicate::EQ => a == b,
        IntPredicate::NE => a != b,
        IntPredicate::UGT => a > b,
        IntPredicate::UGE => a >= b,
        IntPredicate::ULT => a < b,
        IntPredicate::ULE => a <= b,
        IntPredicate::SGT => x > y,
        IntPredicate::SGE => x >= y,
        IntPredicate::SLT => x < y,
        IntPredicate::SLE => x <= y,
    };
    (!flags.samesign || (x < 0) == (y < 0)).then_some(holds)
}

type Intrinsic = fn(Type, &[u64]) -> Option<Value>;

/// An intrinsic on integers, by its name without `llvm.` and the types.
pub fn intrinsic(name: &str) -> Option<Intrinsic> {
    Some(match name {
        "ctpop" => |_, it| Some(Value::integer(it[0].count_ones().into())),
        "umin" => |_, it| it.iter().copied().min().map(Value::integer),
        "umax" => |_, it| it.iter().copied().max().map(Value::integer),
        "smin" => |ty, it| it.iter().copied().min_by_key(|&it| ty.signed(it)).map(Value::integer),
        "smax" => |ty, it| it.iter().copied().max_by_key(|&it| ty.signed(it)).map(Value::integer),
        "abs" => |ty, it| {
            let magnitude = ty.signed(it[0]).unsigned_abs();
            (it[1] == 0 || ty.signed(magnitude) >= 0).then_some(Value::integer(magnitude))
        },
        "usub.sat" => |_, it| Some(Value::integer(it[0].saturating_sub(it[1]))),
        "uadd.with.overflow" => |ty, it| with_overflow(Opcode::Add, false, ty, it),
        "sadd.with.overflow" => |ty, it| with_overflow(Opcode::Add, true, ty, it),
        "usub.with.overflow" => |ty, it| with_overflow(Opcode::Sub, false, ty, it),
        "ssub.with.overflow" => |ty, it| with_overflow(Opcode::Sub, true, ty, it),
        "umul.with.overflow" => |ty, it| with_overflow(Opcode::Mul, false, ty, it),
        "smul.with.overflow" => |ty, it| with_overflow(Opcode::Mul, true, ty, it),
        _ => return None,
    })
}

/// An operation overflows just if a flag would make it poison.
fn with_overflow(opcode: Opcode, is_signed: bool, ty: Type, operands: &[u64]) -> Option<Value> {
    let compute = |flags| binary(opcode, flags, ty, operands[0], operands[1]);
    let overflows =
        compute(Flags { nsw: is_signed, nuw: !is_signed, ..Flags::default() }).is_none();
    Some(Value::Struct([compute(Flags::default())?, overflows.into()].map(Value::integer).into()))
}
