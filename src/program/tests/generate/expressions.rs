//! Random expressions, which are alike for two twins but for a slip.

use fastrand::Rng;
use smallvec::smallvec;

use super::{Generator, Statement, VARIABLES};
use crate::program::{
    AnnotationKind, Def, Number, Op, Operation, OperatorKind, Predicate, Relation, Value,
};

impl Generator {
    pub(super) fn shape(&mut self) -> u64 {
        if self.shapes.is_empty() || self.rng.u32(..3) > 0 {
            self.shapes.push(self.rng.u64(..));
            return self.shapes[self.shapes.len() - 1];
        }
        self.shapes[self.rng.usize(..self.shapes.len())]
    }

    pub(super) fn slips(&mut self) -> bool {
        self.rng.u32(..self.slips_in) == 0
    }

    /// One of `choices`, which is the same for both twins but for a slip.
    pub(super) fn pick<T: Clone>(&mut self, shape: &mut Rng, choices: &[T]) -> T {
        let index = shape.usize(..choices.len());
        choices[if self.slips() { self.rng.usize(..choices.len()) } else { index }].clone()
    }

    /// `shape` decides all that the twins have in common.
    pub(super) fn expression(&mut self, shape: &mut Rng, width: u32, depth: u32) -> Value {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(shape, width) };
        let (wide, narrow) = (self.widths[0], self.widths[4]);
        let operand = |this: &mut Self, shape: &mut Rng, width| {
            let depth = shape.u32(..=depth);
            this.expression(shape, width, depth)
        };
        let (kind, op, operands) = match shape.u32(..20) {
            0 => return self.leaf(shape, width),
            1 => {
                // Both twins get the same unknown value, unless there is a slip.
                if self.side == 1 && !self.slips() {
                    let mut earlier = self.sample.statements[self.at.block].iter().rev();
                    let is_unknown = |value: Value| {
                        matches!(self.sample.program.values[value].def, Def::Unknown)
                            && self.sample.widths[value] == width
                    };
                    if let Some(&Statement::Assign(value)) =
                        earlier.find(|it| matches!(it, Statement::Assign(it) if is_unknown(*it)))
                    {
                        return value;
                    }
                }
                return self.define(Def::Unknown, self.next_point(), width);
            }
            2 => {
                let source = operand(self, shape, width);
                let copy = self.define(Def::Copy(source), self.next_point(), width);
                let kinds = [None, Some(AnnotationKind::Fixed), Some(AnnotationKind::Varying)];
                return self.annotate(shape, copy, &kinds);
            }
            3 | 4 => {
                let operands = [1, width, width].map(|width| operand(self, shape, width));
                (OperatorKind::Select, Op::Uninterpreted, operands.to_vec())
            }
            5 | 6 => {
                use OperatorKind::*;
                let kind = [Function, Function, Opaque, NonDeterministic][shape.usize(..4)];
                let operands = (0..shape.u32(1..3)).map(|_| operand(self, shape, width));
                (kind, Op::Uninterpreted, operands.collect())
            }
            7..17 if width == 1 => {
                use Relation::*;
                let relation = self.pick(shape, &[Equal, Equal, UnsignedLess, SignedLess]);
                let [swapped, negated] = [(); 2].map(|()| self.pick(shape, &[false, true]));
                let compared = if shape.bool() { wide } else { narrow };
                let operands = [(); 2].map(|()| operand(self, shape, compared));
                let op = Op::Compare(Predicate { relation, swapped, negated });
                (OperatorKind::Function, op, operands.to_vec())
            }
            7..9 => {
                use Operation::*;
                let others: Vec<_> =
                    [wide, narrow, 1].into_iter().filter(|&w| w != width).collect();
                let from = others[shape.usize(..3) / 2];
                let last = if from < width { SignExtend } else { Resize };
                let op = Op::Compute(self.pick(shape, &[Resize, Expose, last]));
                (OperatorKind::Function, op, vec![operand(self, shape, from)])
            }
            9 if width == wide => {
                let [offset, factor] = [(); 2].map(|()| self.pick(shape, &[1, 2, 4, u64::MAX]));
                let index = if shape.bool() { wide } else { narrow };
                let operands = [wide, index].map(|width| operand(self, shape, width));
                (
                    OperatorKind::Function,
                    Op::Address(offset, smallvec![1, factor]),
                    operands.to_vec(),
                )
            }
            10 if width > 1 => {
                // A shift that is undone, if it is exact.
                use Operation::*;
                let right = self.pick(shape, &[ShiftRight, SignedShiftRight]);
                let operands = [operand(self, shape, width), self.atom(Number::new(1, width))];
                let half = self.apply(OperatorKind::Function, Op::Compute(right), width, &operands);
                let half = self.annotate(shape, half, &[None, Some(AnnotationKind::Exact)]);
                let factor = Number::new(self.pick(shape, &[2, 2, 1, 6]), width);
                (OperatorKind::Function, Op::Compute(Multiply), vec![half, self.atom(factor)])
            }
            _ => {
                use Operation::*;
                let linear = [Add, Add, Add, Subtract, Subtract, Multiply, ShiftLeft];
                let others = [And, Or, Or, Xor, ShiftRight, SignedShiftRight];
                let operations: &[_] = if shape.u32(..3) > 0 { &linear } else { &others };
                let operation = self.pick(shape, operations);
                let mut operands = vec![operand(self, shape, width)];
                operands.push(if shape.bool() || matches!(operation, ShiftLeft | Multiply) {
                    self.constant(shape, width)
                } else {
                    operand(self, shape, width)
                });
                if self.slips() || operation.is_commutative() && self.rng.u32(..4) == 0 {
                    operands.swap(0, 1);
                }
                (OperatorKind::Function, Op::Compute(operation), operands)
            }
        };
        let flag = match op {
            Op::Compute(Operation::Or) => Some(AnnotationKind::Disjoint),
            Op::Compute(Operation::ShiftRight | Operation::SignedShiftRight) => {
                Some(AnnotationKind::Exact)
            }
            _ => None,
        };
        let value = self.apply(kind, op, width, &operands);
        self.annotate(shape, value, &[None, None, None, flag, flag, Some(AnnotationKind::Fixed)])
    }

    /// A constant, or a variable on the present side, or now and then one that both sides share.
    fn leaf(&mut self, shape: &mut Rng, width: u32) -> Value {
        let variables: Vec<_> = (0..VARIABLES).filter(|&n| self.widths[n] == width).collect();
        let variable = self.pick(shape, &variables);
        match shape.u32(..6) {
            0 => self.constant(shape, width),
            1 => self.variables[variable],
            _ => self.variables[variable ^ self.side],
        }
    }

    pub(super) fn constant(&mut self, shape: &mut Rng, width: u32) -> Value {
        let bits = self.pick(shape, &[0, 1, 1, 1, 2, 3, 1 << (width - 1), u64::MAX, u64::MAX << 1]);
        self.atom(Number::new(bits, width))
    }
}
