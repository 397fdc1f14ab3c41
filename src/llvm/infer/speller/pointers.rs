//! Writes arithmetic on addresses in elements and members, where the IR has bytes.

use super::{Speller, constant, multiple};
use crate::llvm::assertions::hides_address;
use crate::llvm::infer::expression::{Code, Expression, Precedence, Type};
use crate::llvm::infer::probe::Reading;
use crate::llvm::infer::tree::Tree;
use crate::llvm::ir::Pointer;
use crate::program::{Op, Operation, Operator, Signedness};

impl Speller<'_> {
    /// So many bytes behind `base`: an element, or else a member.
    pub(super) fn offset(
        &self,
        base: &Tree,
        readings: &[Reading],
        offset: i64,
    ) -> Option<Expression> {
        if let &Tree::Leaf(index) = base
            && let Reading { place, origin: (probe, argument), .. } = readings[index]
            && offset.checked_rem(place.stride as i64).is_some_and(|it| it != 0)
            && let Some(member) = self.host.member(probe, argument, offset)
        {
            return Some(pointer(member));
        }
        address(self.tree(base, readings, None)?.code(None), Vec::new(), offset, 64)
    }

    /// Clang writes `p - q` as a difference of addresses, divided by the size of an element.
    pub(super) fn pointer_difference(
        &self,
        tree: &Tree,
        readings: &[Reading],
    ) -> Option<Expression> {
        let op = |it: &Tree| match it {
            Tree::Apply(operator, _) => Some(&self.operators[*operator].op),
            Tree::Leaf(_) => None,
        };
        let (bytes, stride) = match (op(tree)?, tree.operands()) {
            (Op::Compute(Operation::Divide(Signedness::Signed)), [bytes, size]) => {
                let &Op::Constant(stride) = op(size)? else { return None };
                (bytes, stride)
            }
            _ => (tree, 1),
        };
        let (Op::Compute(Operation::Subtract), Tree::Apply(operator, addresses)) =
            (op(bytes)?, bytes)
        else {
            return None;
        };
        let pointer = |it: &Tree| {
            let &Tree::Apply(cast, ref operands) = it else { return None };
            let code = self
                .is_exposure(cast)
                .then(|| self.tree(&operands[0], readings, None))??
                .code(None);
            (code.ty == Type::Pointer(stride)).then_some(code)
        };
        let ty = Type::Integer(self.operators[*operator].width?, Some(Signedness::Signed));
        Some(Expression::Code(pointer(&addresses[0])?.infix("-", &pointer(&addresses[1])?, ty)))
    }

    /// Whether an operator makes an integer of all the bits of a pointer.
    pub(super) fn is_exposure(&self, operator: Operator) -> bool {
        let data = &self.operators[operator];
        let callee = self.examples[operator].and_then(|it| it.as_call()?.call_facts().callee);
        (data.op == Op::Compute(Operation::Expose) || callee.is_some_and(hides_address))
            && data.operand_widths[..] == [data.width]
    }
}

pub(super) fn pointer(Pointer { text, stride }: Pointer) -> Expression {
    let precedence = if text.starts_with('&') { Precedence::Unary } else { Precedence::Postfix };
    Expression::Code(Code { text, precedence, ty: Type::Pointer(stride) })
}

/// `base` plus multiples of indices, plus `offset`. Both are in bytes.
pub(super) fn address(
    mut base: Code,
    indices: Vec<(Expression, i64)>,
    offset: i64,
    width: u32,
) -> Option<Expression> {
    let mut steps = indices.iter().map(|it| it.1).chain([offset]);
    let stride = match base.ty {
        Type::Pointer(stride @ 1..) if steps.all(|it| it % stride as i64 == 0) => stride,
        _ if indices.is_empty() && offset == 0 => return Some(Expression::Code(base)),
        _ => {
            base = base.prefixed("(char *)", Type::Pointer(1));
            1
        }
    };
    let one = (constant(1, width), offset);
    for (index, bytes) in indices.into_iter().chain([one]).filter(|it| it.1 != 0) {
        let count = bytes.unsigned_abs() / stride;
        let step = match index {
            Expression::Constant(_) => constant(count, width),
            index => multiple(index, count, width, None)?,
        };
        base = base.infix(if bytes < 0 { "-" } else { "+" }, &step.code(None), base.ty);
    }
    Some(Expression::Code(base))
}
