//! Expressions of C that compute what instructions do, with no more casts than that takes.
//!
//! An instruction has a width, and may have a sign. An operator of C takes both from its operands.
//! So an expression keeps its type in C, and stands for the low bits of its value. That type may be
//! narrower than the instruction, since C extends operands by itself. Signed arithmetic is taken to
//! wrap.

use crate::llvm::ir::Sign;
use crate::program::{Number, Operation, Predicate, Relation, Signedness};

/// The bits of an `int`, to which C promotes all narrower types.
const INT: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    /// Few readers know the order of the other operators, so those always get parentheses.
    Other,
    Sum,
    Product,
    Unary,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    /// A truth value has one bit and no sign. The sign is `None` where nothing tells it.
    Integer(u32, Option<Signedness>),
    /// With the size of what it points to, or 0.
    Pointer(u64),
}

impl Type {
    pub(super) const TRUTH: Self = Self::Integer(1, Some(Signedness::Unsigned));

    pub(super) fn integer(width: u32, sign: Sign) -> Self {
        match sign {
            Sign::Boolean => Self::TRUTH,
            _ if width == 1 => Self::TRUTH,
            Sign::Signed => Self::Integer(width, Some(Signedness::Signed)),
            Sign::Unsigned => Self::Integer(width, Some(Signedness::Unsigned)),
            Sign::Unknown => Self::Integer(width, None),
        }
    }

    /// The bits and the sign with which it enters arithmetic.
    fn promoted(self) -> (u32, Option<Signedness>) {
        match self {
            Self::Integer(..INT, _) => (INT, Some(Signedness::Signed)),
            Self::Integer(bits, sign) => (bits, sign),
            Self::Pointer(_) => (64, Some(Signedness::Unsigned)),
        }
    }
}

#[derive(Clone)]
pub(super) struct Code {
    pub(super) text: String,
    pub(super) precedence: Precedence,
    pub(super) ty: Type,
}

#[derive(Clone)]
pub(super) enum Expression {
    /// How it is written depends on the sign of what it is used with.
    Constant(Number),
    Code(Code),
}

impl Code {
    pub(super) fn operand(&self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text.clone() }
    }

    pub(super) fn prefixed(&self, prefix: &str, ty: Type) -> Self {
        let needed = if prefix == "-" { Precedence::Postfix } else { Precedence::Unary };
        Self { text: prefix.to_owned() + &self.operand(needed), precedence: Precedence::Unary, ty }
    }

    pub(super) fn infix(&self, operator: &str, right: &Self, ty: Type) -> Self {
        use Precedence::*;
        let (precedence, needed) = match operator {
            "*" | "/" | "%" => (Product, [Product, Unary]),
            "+" | "-" => (Sum, [Sum, Product]),
            "==" | "!=" | "<" | ">" | "<=" | ">=" => (Other, [Sum, Sum]),
            _ => (Other, [Unary, Unary]),
        };
        let text = format!("{} {operator} {}", self.operand(needed[0]), right.operand(needed[1]));
        Self { text, precedence, ty }
    }

    pub(super) fn cast(&self, width: u32, sign: Signedness) -> Option<Self> {
        let names = match width {
            8 => ["(unsigned char)", "(signed char)"],
            16 => ["(unsigned short)", "(short)"],
            32 => ["(unsigned)", "(int)"],
            64 => ["(unsigned long long)", "(long long)"],
            _ => return None,
        };
        Some(self.prefixed(names[sign as usize], Type::Integer(width, Some(sign))))
    }

    /// With a cast, if C would not extend it to `width` by itself. A literal needs none.
    pub(super) fn widened(self, width: Option<u32>) -> Self {
        let ((bits, _), is_literal) = (self.ty.promoted(), self.text.parse::<i64>().is_ok());
        let wide = width.filter(|&it| bits < it && !is_literal);
        wide.and_then(|it| self.cast(it, Signedness::Signed)).unwrap_or(self)
    }

    /// The same bits, as the number that they are at `width` with this sign.
    fn read(self, width: u32, sign: Signedness) -> Option<Self> {
        let is_read_so = match self.ty {
            Type::Integer(bits, own) if bits == width => own == Some(sign),
            Type::Integer(_, own) => own == Some(Signedness::Unsigned) || own == Some(sign),
            Type::Pointer(_) => sign == Signedness::Unsigned,
        };
        if is_read_so { Some(self) } else { self.cast(width, sign) }
    }
}

impl Expression {
    /// One that needs no parentheses.
    pub(super) fn atom(text: String, ty: Type) -> Self {
        Self::Code(Code { text, precedence: Precedence::Postfix, ty })
    }

    pub(super) fn sign(&self) -> Option<Signedness> {
        match self {
            Self::Code(Code { ty: Type::Integer(_, sign), .. }) => *sign,
            _ => None,
        }
    }

    /// A constant is written with the sign `hint`.
    pub(super) fn code(self, hint: Option<Signedness>) -> Code {
        match self {
            Self::Code(code) => code,
            Self::Constant(number) => literal(number, hint.unwrap_or(Signedness::Signed)),
        }
    }

    pub(super) fn read(self, width: u32, sign: Signedness) -> Option<Code> {
        match self {
            Self::Code(code) => code.read(width, sign),
            Self::Constant(number) => Some(literal(number, sign)),
        }
    }

    /// As one side of an equality whose first variable has this width and sign.
    pub(super) fn side(self, width: u32, sign: Option<Signedness>) -> Option<String> {
        let code = match sign {
            // C would extend the two sides in different ways.
            Some(sign) if width < INT => self.read(width, sign)?,
            _ => self.code(sign),
        };
        Some(code.operand(Precedence::Sum))
    }

    pub(super) fn extended(self, from: u32, sign: Signedness) -> Option<Self> {
        self.read(from, sign).map(Self::Code)
    }

    pub(super) fn truncated(self, to: u32, hint: Option<Signedness>) -> Option<Self> {
        let code = self.code(hint);
        Some(Self::Code(match code.ty {
            Type::Integer(bits, _) if bits <= to => code,
            _ if to == 1 => {
                code.infix("&", &literal(Number::new(1, INT), Signedness::Signed), Type::TRUTH)
            }
            Type::Integer(_, own) => code.cast(to, hint.or(own).unwrap_or(Signedness::Unsigned))?,
            Type::Pointer(_) => {
                code.cast(64, Signedness::Unsigned)?.cast(to, Signedness::Unsigned)?
            }
        }))
    }

    /// `self` plus a constant, at `width`.
    pub(super) fn plus(self, addend: u64, width: u32, hint: Option<Signedness>) -> Option<Self> {
        let number = Number::new(addend, width);
        let negated = Number::new(addend.wrapping_neg(), width);
        match number.read(Signedness::Signed) {
            0 => Some(self),
            // A large unsigned constant is more likely to be a hash than a negative number.
            -0xffff..0 if negated != number => {
                self.compute(Operation::Subtract, Self::Constant(negated), width, hint)
            }
            _ => self.compute(Operation::Add, Self::Constant(number), width, hint),
        }
    }

    /// `None` for an operation that C has no operator for.
    pub(super) fn compute(
        self,
        operation: Operation,
        right: Self,
        width: u32,
        hint: Option<Signedness>,
    ) -> Option<Self> {
        use Operation::*;
        let operator = match operation {
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            And => "&",
            Or => "|",
            Xor => "^",
            ShiftLeft => "<<",
            ShiftRight | SignedShiftRight => ">>",
            Divide(_) => "/",
            Remainder(_) => "%",
            _ => return None,
        };
        let sign = operation.signedness();
        let is_shift = matches!(operation, ShiftLeft | ShiftRight | SignedShiftRight);
        let is =
            |it: &Self, bits| matches!(it, Self::Constant(it) if *it == Number::new(bits, width));
        if let (Xor, Self::Code(code)) = (operation, &self)
            && width == 1
            && is(&right, 1)
        {
            return Some(Self::Code(code.prefixed("!", Type::TRUTH)));
        }
        let (is_negation, is_complement) =
            (operation == Subtract && is(&self, 0), operation == Xor && is(&right, u64::MAX));
        let (left, right, ty) = operands([self, right], width, (sign, hint), is_shift)?;
        let code = match () {
            () if is_negation && right.ty == ty => right.prefixed("-", ty),
            () if is_complement && left.ty == ty => left.prefixed("~", ty),
            () => left.infix(operator, &right, ty),
        };
        Self::Code(code).truncated(width, hint)
    }

    pub(super) fn compare(self, predicate: Predicate, right: Self, width: u32) -> Option<Self> {
        let Predicate { relation, swapped, negated } = predicate;
        let operator = match (relation, swapped, negated) {
            (Relation::Equal, _, false) => "==",
            (Relation::Equal, _, true) => "!=",
            (_, false, false) => "<",
            (_, true, false) => ">",
            (_, false, true) => ">=",
            (_, true, true) => "<=",
        };
        let narrow = self.sign().or(right.sign()).unwrap_or(Signedness::Unsigned);
        let sign = relation.signedness().or((width < INT).then_some(narrow));
        let (left, right, _) = operands([self, right], width, (sign, None), false)?;
        Some(Self::Code(left.infix(operator, &right, Type::TRUTH)))
    }

    pub(super) fn select(
        self,
        arms: [Self; 2],
        width: u32,
        hint: Option<Signedness>,
    ) -> Option<Self> {
        let pointers =
            arms.iter().any(|it| matches!(it, Self::Code(Code { ty: Type::Pointer(_), .. })));
        let (yes, no, ty) = operands(arms, width, (None, hint), false)?;
        let [test, yes, no] = [self.code(None), yes, no].map(|it| it.operand(Precedence::Sum));
        let ty = if pointers { Type::Pointer(0) } else { ty };
        let code =
            Code { text: format!("{test} ? {yes} : {no}"), precedence: Precedence::Other, ty };
        if pointers { Some(Self::Code(code)) } else { Self::Code(code).truncated(width, hint) }
    }
}

/// Two operands that C combines at `width` or more, and the type that it does so in. `sign` is the
/// one that the operation needs. The right operand of a shift has no say in that type.
fn operands(
    [left, right]: [Expression; 2],
    width: u32,
    (sign, hint): (Option<Signedness>, Option<Signedness>),
    is_shift: bool,
) -> Option<(Code, Code, Type)> {
    let promoted = |it: &Expression| match it {
        Expression::Code(code) => Some(code.ty.promoted()),
        Expression::Constant(_) => None,
    };
    let chosen = sign.or(promoted(&left).or(promoted(&right)).and_then(|it| it.1)).or(hint);
    let is_left_constant = promoted(&left).is_none();
    let read = |it: Expression| match sign {
        Some(sign) => it.read(width, sign),
        None => Some(it.code(chosen)),
    };
    let mut left = read(left)?;
    let mut right = if is_shift { right.code(None) } else { read(right)? };
    let common = |left: &Code, right: &Code| match (left.ty.promoted(), right.ty.promoted()) {
        (own, other) if is_shift || own.0 > other.0 => own,
        (own, other) if own.0 < other.0 => other,
        ((bits, a), (_, b)) if a == b => (bits, a),
        ((bits, a), (_, b)) => {
            (bits, [a, b].contains(&Some(Signedness::Unsigned)).then_some(Signedness::Unsigned))
        }
    };
    if common(&left, &right).0 < width {
        let widened = if is_left_constant && !is_shift { &mut right } else { &mut left };
        *widened = widened.cast(width, sign.or(hint).or(chosen).unwrap_or(Signedness::Signed))?;
    }
    let (bits, sign) = common(&left, &right);
    Some((left, right, Type::Integer(bits, sign)))
}

/// A literal whose type is no wider than `int` or than the number.
fn literal(number: Number, sign: Signedness) -> Code {
    let sign = if number.width == 1 { Signedness::Unsigned } else { sign };
    let value = number.read(sign);
    let (wide, precedence) = (number.width.max(INT), Precedence::Postfix);
    let (text, ty) = if value.unsigned_abs() < 1 << (INT - 1) {
        let narrow = if value < 0 { Signedness::Signed } else { Signedness::Unsigned };
        (value.to_string(), Type::Integer(number.width.min(INT - 1), Some(narrow)))
    } else if value > 0 {
        let suffix = if wide > INT { ["ull", "ll"] } else { ["u", ""] };
        (format!("{value:#x}{}", suffix[sign as usize]), Type::Integer(wide, Some(sign)))
    } else {
        // C has no negative literals, and the least number is the negation of none.
        let positive = literal(number, Signedness::Unsigned);
        return positive.cast(wide, sign).unwrap_or(positive);
    };
    Code { text, precedence: if value < 0 { Precedence::Unary } else { precedence }, ty }
}
