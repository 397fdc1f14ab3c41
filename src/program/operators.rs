//! The one description of an operator. The prover of conditions evaluates it, and the linear solver
//! reads it as a [sum](super::expansion).
//!
//! A *number* is an integer of up to 64 bits, or a pointer that is no more than such an address.

use smallvec::SmallVec;

use super::{Def, Program, Value};
use crate::linear::sign_extend;

/// What the provers may assume of an operator. The default is the paper's uninterpreted function.
#[derive(Clone, Debug, Default)]
pub(crate) struct OperatorData {
    pub(crate) kind: OperatorKind,
    /// Whether its first two operands may change places.
    pub(crate) commutative: bool,
    pub(crate) op: Op,
    /// The bits of the result, if that is a number. A null pointer has none, and is zero at any width.
    pub(crate) width: Option<u32>,
    /// `None` for an operand that is no number, or whose type the operator leaves open.
    pub(crate) operand_widths: SmallVec<[Option<u32>; 2]>,
}

impl OperatorData {
    /// The atom for the low `width` of `bits`.
    pub(crate) fn constant(Number { bits, width }: Number) -> Self {
        let op = Op::Constant(sign_extend(bits, width) as u64);
        Self { op, width: Some(width), ..Self::default() }
    }

    /// Whether the result and all operands are numbers.
    pub(crate) fn is_numeric(&self) -> bool {
        self.width.is_some() && self.operand_widths.iter().all(Option::is_some)
    }
}

/// How far the operands decide the result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum OperatorKind {
    /// Equal operands give equal results.
    #[default]
    Function,
    /// A function that may make any value of a poison operand, instead of poison.
    Opaque,
    /// A function that yields its second or third operand, depending on the first.
    Select,
    /// Each execution picks one of the results that its operands allow.
    NonDeterministic,
}

/// What an operator computes, flags aside. It says nothing of vectors or of wider integers, so a
/// reader must look at the widths too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Op {
    #[default]
    Uninterpreted,
    /// The bits are sign-extended.
    Constant(u64),
    Compute(Operation),
    /// `getelementptr`: an offset plus a multiple of each operand. Narrow ones are sign-extended.
    Address(u64, SmallVec<[u64; 2]>),
    Compare(Predicate),
    /// A pair of a sum, a difference or a product, and of whether it has wrapped.
    WithOverflow(Operation, Signedness),
    /// `extractvalue`
    Field(usize),
}

/// How bits are read as an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Signedness {
    Unsigned,
    Signed,
}

impl Signedness {
    pub(crate) fn other(self) -> Self {
        if self == Self::Signed { Self::Unsigned } else { Self::Signed }
    }

    pub(crate) fn less(self) -> Relation {
        if self == Self::Signed { Relation::SignedLess } else { Relation::UnsignedLess }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
    /// Truncates, or extends with zeros.
    Resize,
    /// `ptrtoint`, which resizes an address and also captures it.
    Expose,
    SignExtend,
    Divide(Signedness),
    Remainder(Signedness),
    Minimum(Signedness),
    Maximum(Signedness),
    /// `usub.sat`
    SubtractOrZero,
    Absolute,
}

impl Operation {
    /// The result at `width`, unless a shift goes too far or a division is undefined. An operation
    /// with one operand ignores `b`.
    pub(crate) fn apply(self, a: Number, b: Number, width: u32) -> Option<Number> {
        let distance = (b.bits < u64::from(width)).then_some(b.bits);
        let quotient = |signedness| {
            let exact = a.read(signedness).checked_div(b.read(signedness))?;
            (Number::new(exact as u64, a.width).read(signedness) == exact).then_some(exact as u64)
        };
        let bits = match self {
            Self::Add => a.bits.wrapping_add(b.bits),
            Self::Subtract => a.bits.wrapping_sub(b.bits),
            Self::Multiply => a.bits.wrapping_mul(b.bits),
            Self::And => a.bits & b.bits,
            Self::Or => a.bits | b.bits,
            Self::Xor => a.bits ^ b.bits,
            Self::ShiftLeft => a.bits << distance?,
            Self::ShiftRight => a.bits >> distance?,
            Self::SignedShiftRight => (a.signed() >> distance?) as u64,
            Self::Resize | Self::Expose => a.bits,
            Self::SignExtend => a.signed() as u64,
            Self::Divide(it) => quotient(it)?,
            Self::Remainder(it) => a.bits.wrapping_sub(quotient(it)?.wrapping_mul(b.bits)),
            Self::Minimum(it) => a.read(it).min(b.read(it)) as u64,
            Self::Maximum(it) => a.read(it).max(b.read(it)) as u64,
            Self::SubtractOrZero => a.bits.saturating_sub(b.bits),
            Self::Absolute => a.signed().unsigned_abs(),
        };
        Some(Number::new(bits, width))
    }

    /// How it reads its first operand, if that matters to a shift or a division.
    pub(crate) fn signedness(self) -> Option<Signedness> {
        match self {
            Self::ShiftRight => Some(Signedness::Unsigned),
            Self::SignedShiftRight => Some(Signedness::Signed),
            Self::Divide(it) | Self::Remainder(it) => Some(it),
            _ => None,
        }
    }

    pub(crate) fn is_commutative(self) -> bool {
        use Operation::*;
        matches!(self, Add | Multiply | And | Or | Xor | Minimum(_) | Maximum(_))
    }
}

/// One of the ten predicates of `icmp`: `uge` is `UnsignedLess` negated, and `ugt` is it swapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Predicate {
    pub(crate) relation: Relation,
    pub(crate) swapped: bool,
    pub(crate) negated: bool,
}

impl Predicate {
    /// The result for operands that differ by so much. Unless that is zero it decides no ordering,
    /// since the sum may wrap.
    pub(crate) fn for_difference(self, difference: i64) -> Option<bool> {
        let is_equality = self.relation == Relation::Equal;
        (difference == 0 || guard!("difference-decides-equality", is_equality))
            .then_some((is_equality == (difference == 0)) != self.negated)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    UnsignedLess,
    SignedLess,
}

impl Relation {
    /// How an ordering reads its operands.
    pub(crate) fn signedness(self) -> Option<Signedness> {
        match self {
            Self::Equal => None,
            Self::UnsignedLess => Some(Signedness::Unsigned),
            Self::SignedLess => Some(Signedness::Signed),
        }
    }

    pub(crate) fn holds(self, a: Number, b: Number) -> bool {
        match self {
            Self::Equal => a == b,
            Self::UnsignedLess => a.bits < b.bits,
            Self::SignedLess => a.signed() < b.signed(),
        }
    }
}

/// An integer of 1 to 64 bits. A truth value has one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// It is packed because every node of a formula has room for one.
#[repr(Rust, packed(4))]
pub(crate) struct Number {
    pub(crate) bits: u64,
    pub(crate) width: u32,
}

impl Number {
    pub(crate) const FALSE: Self = Self { bits: 0, width: 1 };

    /// The low `width` of `bits`.
    pub(crate) fn new(bits: u64, width: u32) -> Self {
        Self { bits: bits & u64::MAX >> (64 - width), width }
    }

    pub(crate) fn read(self, signedness: Signedness) -> i128 {
        match signedness {
            Signedness::Unsigned => self.bits.into(),
            Signedness::Signed => self.signed().into(),
        }
    }

    fn signed(self) -> i64 {
        sign_extend(self.bits, self.width)
    }
}

impl Program {
    /// The operator that defines `value`, if one does.
    pub(crate) fn operator_of(&self, value: Value) -> Option<&OperatorData> {
        let Def::Apply(operator, _) = self.values[value].def else { return None };
        Some(&self.operators[operator])
    }

    /// The sign-extended bits of the constant that `value` is a copy of.
    pub(crate) fn constant(&self, value: Value) -> Option<u64> {
        match self.operator_of(self.source(value))?.op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }
}
