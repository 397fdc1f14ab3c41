//! Reads an [operator](super::operators) as a sum, for the linear solver and for fingerprints.
//!
//! All widths are reasoned about modulo 2^64: a narrow value is represented by any number that has
//! its bits at the low end. Sums and products never let the high bits reach the low ones, so
//! truncation changes nothing, and widening adds an unknown multiple of a power of two.

use smallvec::{SmallVec, smallvec};

use super::{AnnotationKind, Op, Operation, OperatorData, Program, Value};
use crate::linear::Sum;

/// A value is `sum` plus some multiple of `unknown`, unless it is poison.
pub(crate) struct Expansion {
    pub(crate) sum: Sum,
    pub(crate) unknown: u64,
}

impl Expansion {
    fn new(constant: u64, terms: SmallVec<[(Value, u64); 2]>, unknown: u64) -> Self {
        Self { sum: Sum { constant, terms }, unknown }
    }
}

impl Program {
    /// The definition of `value` as a sum of earlier values, if it is linear in them. Each is
    /// reached from `value` through operands, which fingerprints rely on. If one of them is poison,
    /// so is `value`.
    pub(crate) fn expansion(&self, value: Value) -> Option<Expansion> {
        let operator = self.operator_of(value)?;
        let mut expansion = match operator.op {
            Op::Uninterpreted | Op::Compare(_) | Op::WithOverflow(..) | Op::Field(_) => {
                return None;
            }
            Op::Constant(bits) => return Some(Expansion::new(bits, SmallVec::new(), 0)),
            _ if !operator.is_numeric() => return None,
            Op::Address(offset, ref factors) => self.scaled(value, operator, offset, factors)?,
            Op::Compute(operation) => self.computed(value, operator, operation)?,
        };
        let width = operator.width?;
        for term in expansion.sum.terms.iter_mut().filter(|(_, factor)| factor % 2 == 0) {
            *term = self.undo_exact_shift(*term, width).unwrap_or(*term);
        }
        if expansion.unknown.trailing_zeros() >= width {
            expansion.unknown = 0;
        }
        Some(expansion)
    }

    /// `offset` plus a multiple of each operand. The sign of a narrow operand is not known.
    fn scaled(
        &self,
        value: Value,
        operator: &OperatorData,
        offset: u64,
        factors: &[u64],
    ) -> Option<Expansion> {
        let mut expansion = Expansion::new(offset, SmallVec::new(), 0);
        for (index, (&operand, &factor)) in self.operands(value).iter().zip(factors).enumerate() {
            expansion.sum.terms.push((operand, factor));
            let from = operator.operand_widths[index]?;
            if hazard!("narrow-index", from < operator.width?) && self.constant(operand).is_none() {
                expansion.unknown |= factor << from;
            }
        }
        Some(expansion)
    }

    fn computed(
        &self,
        value: Value,
        operator: &OperatorData,
        operation: Operation,
    ) -> Option<Expansion> {
        use Operation::*;
        let (width, operands) = (operator.width?, self.operands(value));
        let with_constant = || {
            let [a, b] = [operands[0], operands[1]];
            self.constant(b).map(|bits| (a, bits)).or_else(|| Some((b, self.constant(a)?)))
        };
        let sum = |factor| Expansion::new(0, smallvec![(operands[0], 1), (operands[1], factor)], 0);
        let multiple = |constant, term, unknown| Expansion::new(constant, smallvec![term], unknown);
        Some(match operation {
            Add => sum(1),
            Subtract => sum(u64::MAX),
            Or if guard!("or-is-disjoint", self.has_flag(value, AnnotationKind::Disjoint)) => {
                sum(1)
            }
            Or | ShiftRight | SignedShiftRight | Divide(_) | Remainder(_) => return None,
            Minimum(_) | Maximum(_) | SubtractOrZero | Absolute => return None,
            Multiply => multiple(0, with_constant()?, 0),
            ShiftLeft => multiple(0, (operands[0], 1 << self.shift_amount(value)?), 0),
            SignExtend => self.scaled(value, operator, 0, &[1])?,
            Resize | Expose if operator.operand_widths[0]? >= width => {
                multiple(0, (operands[0], 1), 0)
            }
            Resize | Expose => {
                let (term, high) = ((operands[0], 1), 1 << operator.operand_widths[0]?);
                match self.constant(operands[0]) {
                    Some(bits) => multiple(if (bits as i64) < 0 { high } else { 0 }, term, 0),
                    None => multiple(0, term, guard!("zext-high-bits", high, 0)),
                }
            }
            // The lowest run of bits in the mask is kept or cleared, and the rest is unknown.
            And => {
                let (operand, mask) = with_constant()?;
                let run = mask.trailing_zeros().max(mask.trailing_ones());
                multiple(0, (operand, mask & 1), guard!("masked-bits", 1u64.unbounded_shl(run), 0))
            }
            // To flip the sign bit is to add it, and to flip all bits is to subtract from -1.
            Xor => match with_constant()? {
                (operand, mask) if mask == u64::MAX << (width - 1) => {
                    multiple(mask, (operand, 1), 0)
                }
                (operand, mask) if guard!("xor-is-not", mask == u64::MAX) => {
                    multiple(mask, (operand, mask), 0)
                }
                _ => return None,
            },
        })
    }

    /// `8 * (d >> 3)` is `d` if the shift is exact.
    fn undo_exact_shift(&self, (value, factor): (Value, u64), width: u32) -> Option<(Value, u64)> {
        let shift = self.source(value);
        let operator = self.operator_of(shift)?;
        let is_shift =
            matches!(operator.op, Op::Compute(Operation::ShiftRight | Operation::SignedShiftRight));
        if !(is_shift && guard!("shift-is-exact", self.has_flag(shift, AnnotationKind::Exact))) {
            return None;
        }
        let amount = self.shift_amount(shift)?;
        (guard!("exact-shift-width", operator.width? >= width)
            && guard!("exact-shift-factor", factor.trailing_zeros() >= amount))
        .then(|| (self.operands(shift)[0], (factor as i64 >> amount) as u64))
    }

    /// By how much `shift` moves its operand, if that is a constant within its width.
    fn shift_amount(&self, shift: Value) -> Option<u32> {
        let amount = u32::try_from(self.constant(self.operands(shift)[1])?).ok()?;
        (amount < self.operator_of(shift)?.width?).then_some(amount)
    }

    /// It is read anew each time, since merging twins can take it away.
    fn has_flag(&self, value: Value, flag: AnnotationKind) -> bool {
        self.values[value].annotation.is(flag)
    }
}
