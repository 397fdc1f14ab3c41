//! Blocks that step, clamp and compare four numbers, with all operators and flags that have a rule.

use smallvec::smallvec;

use super::Generator;
use crate::program::AnnotationKind::{self, *};
use crate::program::Signedness::{Signed, Unsigned};
use crate::program::{
    Annotation, Branch, Cases, Number, Op, Operation, OperatorKind, Proc, Relation, Value,
};

const WRAP_FLAGS: &[AnnotationKind] = &[NoUnsignedWrap, NoSignedWrap, NoWrap];

impl Generator {
    pub(super) fn ordered_block(&mut self, proc: Proc) {
        let (block, data) = (self.at.block, &self.sample.program.procs[proc]);
        if block == data.entry && data.open {
            self.variables.swap(0, 2);
            self.variables.swap(1, 3);
            for variable in [0, 1, 4, 5, 6, 7] {
                let bits = if self.rng.u32(..4) > 0 { 0 } else { self.rng.u64(..) };
                self.variables[variable] = self.atom(Number::new(bits, self.widths[variable]));
            }
        }
        for _ in 0..self.rng.usize(..4) {
            self.ordered_statement(proc);
        }
        for _ in 0..4 {
            self.question();
        }
        let successors = self.sample.successors[block].clone();
        if successors.len() == 2 {
            if successors.iter().any(|&to| to <= block) && self.rng.bool() {
                self.variables[0] = self.moved(self.variables[0]);
            }
            let tested = if self.rng.u32(..8) == 0 { self.question() } else { self.test() };
            let branch =
                Branch { tested, cases: Cases::False, otherwise: successors[0], is_check: false };
            self.sample.program.conditions.branches[block] = Some(branch);
        }
    }

    /// The last two numbers seldom change, so that they can serve as bounds.
    fn ordered_statement(&mut self, proc: Proc) {
        let target = self.rng.usize(..4).min(self.rng.usize(..4));
        self.variables[target] = match self.rng.u32(..10) {
            0 => return self.call(proc),
            1 | 2 => {
                let test = self.test();
                return self.assume(proc, test);
            }
            3..6 => self.moved(self.variables[target]),
            _ => self.computed(),
        };
    }

    /// A variable, or a constant that is often at an end of a range.
    fn number(&mut self) -> Value {
        let width = self.widths[0];
        let bits = match self.rng.u32(..10) {
            0 => self.rng.u64(..),
            1 => self.rng.u64(..4),
            2 => (self.rng.u64(..2) << (width - 1)).wrapping_sub(self.rng.u64(..2)),
            _ => return self.variable(),
        };
        self.atom(Number::new(bits, width))
    }

    fn variable(&mut self) -> Value {
        self.variables[self.rng.usize(..4)]
    }

    fn moved(&mut self, value: Value) -> Value {
        let width = self.widths[0];
        let step =
            self.atom(Number::new([1, 1, 1, 2, u64::MAX, 3][self.rng.clone().usize(..6)], width));
        self.flagged(Op::Compute(Operation::Add), width, &[value, step], WRAP_FLAGS)
    }

    fn flagged(
        &mut self,
        op: Op,
        width: u32,
        operands: &[Value],
        flags: &[AnnotationKind],
    ) -> Value {
        let value = self.apply(OperatorKind::Function, op, width, operands);
        if let Some(&flag) = self.rng.choice(flags).filter(|_| self.rng.bool()) {
            self.sample.program.values[value].annotation = Annotation::new(1, flag);
        }
        value
    }

    fn computed(&mut self) -> Value {
        use Operation::*;
        let (wide, narrow) = (self.widths[0], self.widths[4]);
        let (a, b, sign) =
            (self.variable(), self.number(), [Signed, Unsigned][self.rng.usize(..2)]);
        let small = self.rng.u64(..4);
        let small = self.atom(Number::new(small, wide));
        let divisor = if self.rng.bool() { small } else { b };
        let (operation, operands, flags): (_, _, &[_]) = match self.rng.u32(..18) {
            0 => (Add, [a, b], WRAP_FLAGS),
            1 => (Subtract, if self.rng.bool() { [a, b] } else { [b, a] }, WRAP_FLAGS),
            2 => ([Multiply, ShiftLeft][self.rng.usize(..2)], [a, divisor], WRAP_FLAGS),
            3 => ([And, Xor][self.rng.usize(..2)], [a, b], &[]),
            4 => (Or, [a, b], &[Disjoint]),
            5 | 6 => ([ShiftRight, SignedShiftRight][self.rng.usize(..2)], [a, divisor], &[Exact]),
            7 => (Divide(sign), [a, divisor], &[Exact]),
            8 => (Remainder(sign), [a, divisor], &[]),
            9 => (Minimum(sign), [a, b], &[]),
            10 => (Maximum(sign), [a, b], &[]),
            11 => ([SubtractOrZero, Absolute][self.rng.usize(..2)], [a, b], &[]),
            12 => {
                let low = self.flagged(Op::Compute(Resize), narrow, &[a], WRAP_FLAGS);
                return match sign {
                    Signed => self.flagged(Op::Compute(SignExtend), wide, &[low], &[]),
                    Unsigned => self.flagged(Op::Compute(Resize), wide, &[low], &[NoSignedWrap]),
                };
            }
            13 => {
                let index = if self.rng.bool() {
                    b
                } else {
                    self.flagged(Op::Compute(Resize), narrow, &[b], &[])
                };
                let op = Op::Address(self.rng.u64(..2), smallvec![1, self.rng.u64(1..3)]);
                return self.flagged(op, wide, &[a, index], WRAP_FLAGS);
            }
            14 => return self.with_overflow()[0],
            _ => {
                let operands = [self.test(), self.moved(a), b];
                return self.apply(OperatorKind::Select, Op::Uninterpreted, wide, &operands);
            }
        };
        self.flagged(Op::Compute(operation), wide, &operands, flags)
    }

    /// The result of an operation, and whether it has wrapped.
    fn with_overflow(&mut self) -> [Value; 2] {
        let operation =
            [Operation::Add, Operation::Subtract, Operation::Multiply][self.rng.usize(..3)];
        let op = Op::WithOverflow(operation, [Signed, Unsigned][self.rng.usize(..2)]);
        let (width, operands) = (self.widths[0], [self.variable(), self.number()]);
        let pair = self.flagged(op, width + 1, &operands, &[]);
        [(0, width), (1, 1)]
            .map(|(index, width)| self.flagged(Op::Field(index), width, &[pair], &[]))
    }

    fn comparison(&mut self, mut sides: [Value; 2]) -> Value {
        use Relation::*;
        self.rng.shuffle(&mut sides);
        let (relation, negated) =
            ([Equal, UnsignedLess, SignedLess][self.rng.usize(..3)], self.rng.bool());
        self.compare(relation, negated, sides)
    }

    fn test(&mut self) -> Value {
        let sides = match self.rng.u32(..8) {
            0 => return self.with_overflow()[1],
            1..4 => [self.variables[0], self.variables[2]],
            _ => [self.variable(), self.number()],
        };
        self.comparison(sides)
    }

    /// A truth value that is there to be asked about.
    fn question(&mut self) -> Value {
        let first = self.variable();
        let sides = match self.rng.u32(..8) {
            0 => {
                let operation = [Operation::And, Operation::Or][self.rng.usize(..2)];
                let parts = [self.test(), self.test()];
                return self.flagged(Op::Compute(operation), 1, &parts, &[]);
            }
            1 => [self.moved(first), self.number()],
            2..4 => [self.computed(), self.number()],
            _ => return self.test(),
        };
        self.comparison(sides)
    }
}
