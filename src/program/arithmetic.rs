//! What operators mean as arithmetic, for the front ends that say.
//!
//! A *number* is a value of up to 64 bits. All widths are reasoned about modulo 2^64: a narrow
//! value is represented by any number that has its bits at the low end. Sums and products never
//! let the high bits reach the low ones, so truncation changes nothing, and widening adds an
//! unknown multiple of a power of two.

use smallvec::{SmallVec, smallvec};

use super::{AnnotationKind, Def, Program, Value};
use crate::linear::Sum;

/// The arithmetic of one operator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arithmetic {
    pub(crate) rule: Rule,
    /// `None` if the result is no number.
    pub(crate) width: Option<u32>,
    /// `None` for an operand that is no number, or whose type the operator leaves open.
    pub(crate) operand_widths: SmallVec<[Option<u32>; 2]>,
}

/// How a result follows from the operands. All are numbers, unless it is [`Self::Uninterpreted`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rule {
    #[default]
    Uninterpreted,
    /// Sign-extended.
    Constant(u64),
    /// A constant plus a multiple of each operand. Narrow operands are sign-extended.
    Sum(u64, SmallVec<[u64; 2]>),
    Truncate,
    ZeroExtend,
    Multiply,
    ShiftLeft,
    /// Arithmetic or logical. With a flag, it is poison unless it shifts out only zeros.
    ShiftRight,
    And,
    /// With a flag, it is poison if its operands share a bit.
    Or,
    Xor,
    /// An equality tells equal operands from all others; an ordering does not.
    Compare {
        is_equality: bool,
        if_equal: bool,
    },
}

/// A value is `sum` plus some multiple of `unknown`, unless it is poison.
pub(crate) struct Expansion {
    pub(crate) sum: Sum,
    pub(crate) unknown: u64,
}

impl Program {
    /// Adds a new atom for a sign-extended constant.
    pub(crate) fn add_constant(&mut self, number: u64) -> Value {
        let operator = self.operators.next_key();
        self.arithmetic[operator].rule = Rule::Constant(number);
        self.arithmetic[operator].width = Some(64);
        self.add_atom()
    }

    /// The arithmetic of the operator that defines `value`, if one does.
    pub(crate) fn arithmetic_of(&self, value: Value) -> Option<&Arithmetic> {
        let Def::Apply(operator, _) = self.values[value].def else { return None };
        Some(&self.arithmetic[operator])
    }

    /// The number that `value` is a copy of.
    pub(crate) fn constant(&self, value: Value) -> Option<u64> {
        match self.arithmetic_of(self.source(value))?.rule {
            Rule::Constant(number) => Some(number),
            _ => None,
        }
    }

    /// By how much `shift` moves its operand, if that is a constant within its width.
    pub(crate) fn shift_amount(&self, shift: Value) -> Option<u32> {
        let amount = u32::try_from(self.constant(self.operands(shift)[1])?).ok()?;
        (amount < self.arithmetic_of(shift)?.width?).then_some(amount)
    }

    /// The definition of `value` as a sum of earlier values, if it is linear in them. Each is
    /// reached from `value` through operands and `fields`, which fingerprints rely on. If one
    /// of them is poison, so is `value`.
    pub(crate) fn expansion(&self, value: Value) -> Option<Expansion> {
        if self.shortcuts.contains(value) {
            return self.without_shortcut(value).map(|sum| Expansion { sum, unknown: 0 });
        }
        self.by_rule(value)
    }

    pub(super) fn by_rule(&self, value: Value) -> Option<Expansion> {
        let arithmetic = self.arithmetic_of(value)?;
        let (width, operands) = (arithmetic.width?, self.operands(value));
        let with_constant = || {
            let [a, b] = [operands[0], operands[1]];
            self.constant(b).map(|it| (a, it)).or_else(|| Some((b, self.constant(a)?)))
        };
        let (mut constant, mut unknown) = (0, 0);
        let mut terms = match arithmetic.rule {
            Rule::Uninterpreted | Rule::Compare { .. } => return None,
            Rule::Constant(number) => {
                constant = number;
                SmallVec::new()
            }
            Rule::Sum(offset, ref factors) => {
                constant = offset;
                let mut terms = SmallVec::new();
                for (index, &factor) in factors.iter().enumerate() {
                    terms.push((operands[index], factor));
                    let from = arithmetic.operand_widths[index]?;
                    if hazard!("narrow-index", from < width)
                        && self.constant(operands[index]).is_none()
                    {
                        unknown |= factor << from;
                    }
                }
                terms
            }
            Rule::Truncate => {
                smallvec![(self.fields.get(&value).copied().unwrap_or(operands[0]), 1)]
            }
            Rule::ZeroExtend => {
                let high = 1u64 << arithmetic.operand_widths[0]?;
                match self.constant(operands[0]) {
                    Some(number) => constant = if (number as i64) < 0 { high } else { 0 },
                    None => unknown = guard!("zext-high-bits", high, 0),
                }
                smallvec![(operands[0], 1)]
            }
            Rule::Multiply => smallvec![with_constant()?],
            Rule::ShiftLeft => smallvec![(operands[0], 1 << self.shift_amount(value)?)],
            Rule::ShiftRight => {
                let field = *self.fields.get(&value)?;
                let kept = width - self.shift_amount(value)?;
                unknown = guard!("shifted-in-bits", 1u64.unbounded_shl(kept), 0);
                smallvec![(field, 1)]
            }
            // The lowest run of bits in the mask is kept or cleared.
            Rule::And => {
                let (operand, mask) = with_constant()?;
                let run = mask.trailing_zeros().max(mask.trailing_ones());
                unknown = guard!("masked-bits", 1u64.unbounded_shl(run), 0);
                smallvec![(operand, mask & 1)]
            }
            Rule::Or if guard!("or-is-disjoint", self.has_flag(value)) => {
                smallvec![(operands[0], 1), (operands[1], 1)]
            }
            Rule::Or => return None,
            Rule::Xor => {
                let (operand, mask) = with_constant()?;
                let flips_sign = mask == u64::MAX << (width - 1);
                let factor = if flips_sign {
                    1
                } else {
                    (guard!("xor-is-not", mask == u64::MAX)).then_some(mask)?
                };
                constant = mask;
                smallvec![(operand, factor)]
            }
        };
        for term in terms.iter_mut().filter(|(_, factor)| factor % 2 == 0) {
            *term = self.undo_exact_shift(*term, width).unwrap_or(*term);
        }
        let unknown = if unknown.trailing_zeros() < width { unknown } else { 0 };
        Some(Expansion { sum: Sum { constant, terms }, unknown })
    }

    /// `8 * (d >> 3)` is `d` if the shift is exact.
    fn undo_exact_shift(&self, (value, factor): (Value, u64), width: u32) -> Option<(Value, u64)> {
        let shift = self.source(value);
        let arithmetic = self.arithmetic_of(shift)?;
        let is_exact =
            arithmetic.rule == Rule::ShiftRight && guard!("shift-is-exact", self.has_flag(shift));
        let amount = is_exact.then(|| self.shift_amount(shift))??;
        (guard!("exact-shift-width", arithmetic.width? >= width)
            && guard!("exact-shift-factor", factor.trailing_zeros() >= amount))
        .then(|| (self.operands(shift)[0], (factor as i64 >> amount) as u64))
    }

    /// It is read anew each time, since merging twins can take it away.
    fn has_flag(&self, value: Value) -> bool {
        self.values[value].annotation.is(AnnotationKind::Flag)
    }
}
