//! Plain execution of a [`Sample`], with LLVM's rules for poison. Its arithmetic is its own, and
//! shares nothing with the code under test.

use std::hash::{BuildHasher, Hash};

use cranelift_entity::SecondaryMap;
use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::generate::{Sample, Statement};
use crate::program::{
    Annotation, AnnotationKind, Block, Cases, Def, Op, Operation, OperatorKind, Proc, Relation,
    Signedness, Value,
};

/// The bits of each value in one activation, zero-extended, or `None` for poison. An entry means
/// something only while its value is available.
pub(crate) type Frame = SecondaryMap<Value, Option<u64>>;

const RUNS: u64 = 60;
const BLOCKS_PER_RUN: u32 = 40;

impl Sample {
    /// Makes some runs, and calls `observe` each time that a value has been defined. The phis of a
    /// block, the inputs of a procedure and the results of a call are observed in their order.
    pub(crate) fn run(&self, mut observe: impl FnMut(Value, &Frame)) {
        for seed in 0..RUNS {
            let (rng, fuel) = (Rng::with_seed(seed), BLOCKS_PER_RUN);
            let mut machine = Machine { sample: self, rng, fuel, observe: &mut observe };
            let (main, data) = self.program.procs.iter().next().expect("there is one");
            let inputs = data.inputs.iter().map(|input| machine.anything(input.value)).collect();
            machine.call(main, inputs);
        }
    }

    /// Like [`Self::run`], but makes one run for each pair of values of the first two inputs.
    pub(crate) fn run_exhaustively(&self, mut observe: impl FnMut(Value, &Frame)) {
        let (main, data) = self.program.procs.iter().next().expect("there is one");
        let count = 1 << self.widths[data.inputs[0].value];
        for both in 0..count * count {
            let (rng, fuel) = (Rng::with_seed(0), BLOCKS_PER_RUN);
            let inputs = [both / count, both % count].into_iter().chain(std::iter::repeat(0));
            let inputs = inputs.take(data.inputs.len()).map(Some).collect();
            Machine { sample: self, rng, fuel, observe: &mut observe }.call(main, inputs);
        }
    }

    /// The values of its width that are available when `value` is observed, constants included.
    pub(crate) fn earlier(&self, value: Value) -> impl DoubleEndedIterator<Item = Value> {
        let (program, at) = (&self.program, self.program.point(value));
        program.values.keys().filter(move |&other| {
            other < value
                && self.widths[other] == self.widths[value]
                && at.is_some_and(|at| program.is_available(other, at))
        })
    }
}

struct Machine<'a> {
    sample: &'a Sample,
    rng: Rng,
    fuel: u32,
    observe: &'a mut dyn FnMut(Value, &Frame),
}

impl Machine<'_> {
    /// The outputs, unless the run ends: at a trap, at undefined behaviour, or out of fuel.
    fn call(&mut self, proc: Proc, arguments: Vec<Option<u64>>) -> Option<Vec<Option<u64>>> {
        let Sample { program, statements, phis, .. } = self.sample;
        let (data, mut frame) = (&program.procs[proc], Frame::new());
        for atom in program.placeless() {
            frame[atom] = self.evaluate(atom, &frame);
        }
        self.assign(&mut frame, data.inputs.iter().map(|input| input.value).zip(arguments));
        let (mut block, mut results) = (data.entry, Vec::new());
        loop {
            self.fuel = self.fuel.checked_sub(1)?;
            for &statement in &statements[block] {
                match statement {
                    Statement::Assign(value) => {
                        let bits = match program.values[value].def {
                            Def::Result(_, index) => results[index as usize],
                            _ => self.evaluate(value, &frame),
                        };
                        self.assign(&mut frame, [(value, bits)]);
                    }
                    Statement::Call(call) => {
                        let call = &program.calls[call];
                        let arguments = call.arguments.iter().map(|&it| frame[it]).collect();
                        results = self.call(call.callee, arguments)?;
                    }
                    Statement::Assume(value) if frame[value]? == 0 => return None,
                    Statement::Assume(_) => {}
                }
            }
            if Some(block) == data.exit {
                return Some(data.outputs.iter().map(|&output| frame[output]).collect());
            }
            let next = self.successor(block, &frame)?;
            let edge = program.blocks[next].predecessors.iter().position(|&from| from == block)?;
            let entering = phis[next].iter().map(|&phi| (phi, frame[program.operands(phi)[edge]]));
            let entering: Vec<_> = entering.collect();
            self.assign(&mut frame, entering);
            block = next;
        }
    }

    fn assign(&mut self, frame: &mut Frame, all: impl IntoIterator<Item = (Value, Option<u64>)>) {
        for (value, bits) in all {
            frame[value] = bits;
            (self.observe)(value, frame);
        }
    }

    fn successor(&mut self, block: Block, frame: &Frame) -> Option<Block> {
        let (conditions, all) = (&self.sample.program.conditions, &self.sample.successors[block]);
        let Some(branch) = conditions.branches[block] else { return self.rng.choice(all).copied() };
        let tested = frame[branch.tested]?;
        let case = match branch.cases {
            Cases::False => all.iter().copied().find(|&to| tested == 0 && to != branch.otherwise),
            Cases::Of(switch) => {
                let mut cases = conditions.switches[switch].iter();
                cases.find(|(_, number)| { number.bits } == tested).map(|&(to, _)| to)
            }
        };
        Some(case.unwrap_or(branch.otherwise))
    }

    /// Small numbers are likely, so that tests for equality are passed now and then.
    fn anything(&mut self, value: Value) -> Option<u64> {
        let bits = if self.rng.bool() { self.rng.u64(..) } else { self.rng.u64(..4) };
        (self.rng.u32(..30) > 0).then(|| truncate(bits, self.sample.widths[value]))
    }

    fn evaluate(&mut self, value: Value, frame: &Frame) -> Option<u64> {
        let Sample { program, widths, .. } = self.sample;
        let (data, operands) = (&program.values[value], program.operands(value));
        let bits: Vec<_> = operands.iter().map(|&operand| frame[operand]).collect();
        let result = match data.def {
            Def::Copy(_) => bits[0]?,
            Def::Apply(operator, _) => match program.operators[operator].kind {
                OperatorKind::NonDeterministic => self.anything(value)?,
                OperatorKind::Select => bits[if bits[0]? == 1 { 1 } else { 2 }]?,
                OperatorKind::Opaque => hash((operator, &bits)),
                OperatorKind::Function => {
                    let typed = |&operand: &Value| Some((frame[operand]?, widths[operand]));
                    let operands: Vec<_> = operands.iter().map(typed).collect::<Option<_>>()?;
                    match &program.operators[operator].op {
                        Op::Uninterpreted => hash((operator, &bits)),
                        op => compute(op, &operands)?,
                    }
                }
            },
            _ => self.anything(value)?,
        };
        let wraps = |signedness| {
            let typed: Option<Vec<_>> =
                operands.iter().map(|&it| Some((frame[it]?, widths[it]))).collect();
            Some(wraps(&program.operator_of(value)?.op, &typed?, widths[value], signedness))
        };
        let is_division = matches!(program.operator_of(value), Some(it) if matches!(it.op, Op::Compute(Operation::Divide(_))));
        let is_poison = match data.annotation {
            Annotation::NONE => false,
            flag if flag.is(AnnotationKind::Disjoint) => bits[0]? & bits[1]? != 0,
            flag if flag.is(AnnotationKind::NoUnsignedWrap) => wraps(Signedness::Unsigned)?,
            flag if flag.is(AnnotationKind::NoSignedWrap) => wraps(Signedness::Signed)?,
            flag if flag.is(AnnotationKind::NoWrap) => {
                wraps(Signedness::Unsigned)? || wraps(Signedness::Signed)?
            }
            flag if flag.is(AnnotationKind::Exact) && is_division => {
                truncate(result.wrapping_mul(bits[1]?), widths[value]) != bits[0]?
            }
            flag if flag.is(AnnotationKind::Exact) => bits[0]? % (1 << bits[1]?) != 0,
            other if other.is(AnnotationKind::Varying) => self.rng.u32(..4) == 0,
            // Like `nsw` or `range`, this does not depend on the order of commutative operands.
            _ => hash(result) % 6 == 0,
        };
        (!is_poison).then(|| truncate(result, widths[value]))
    }
}

fn read((bits, width): (u64, u32), signedness: Signedness) -> i128 {
    let sign = if signedness == Signedness::Signed { bits >> (width - 1) } else { 0 };
    i128::from(bits) - (i128::from(sign) << width)
}

/// Whether `op` breaks its flag against wrapping, as LLVM's reference describes each.
fn wraps(op: &Op, operands: &[(u64, u32)], width: u32, signedness: Signedness) -> bool {
    let operand = |index: usize| read(operands[index], signedness);
    let is_outside =
        |it: i128, signedness| read((truncate(it as u64, width), width), signedness) != it;
    let exact = match *op {
        Op::Compute(Operation::Add) => operand(0) + operand(1),
        Op::Compute(Operation::Subtract) => operand(0) - operand(1),
        Op::Compute(Operation::Multiply) => operand(0) * operand(1),
        Op::Compute(Operation::ShiftLeft) => operand(0) << operands[1].0,
        Op::Compute(Operation::Resize) if operands[0].1 < width => return operand(0) < 0,
        Op::Compute(Operation::Resize) => operand(0),
        Op::Address(offset, ref factors) => {
            let index = (truncate(read(operands[1], Signedness::Signed) as u64, width), width);
            let distance = read(index, signedness) * i128::from(factors[1]) + i128::from(offset);
            let address = i128::from(operands[0].0) + distance;
            return is_outside(distance, signedness) || is_outside(address, Signedness::Unsigned);
        }
        _ => unreachable!("it has no such flag"),
    };
    is_outside(exact, signedness)
}

/// What `op` yields for these bits and widths, before it is truncated. `None` is poison.
pub(super) fn compute(op: &Op, operands: &[(u64, u32)]) -> Option<u64> {
    let unsigned = |index: usize| i128::from(operands[index].0);
    let signed = |index: usize| read(operands[index], Signedness::Signed);
    let both = |signedness| (read(operands[0], signedness), read(operands[1], signedness));
    // The division of the least number by -1 is as undefined as one by zero.
    let divisible = |(a, b): (i128, i128)| {
        (b != 0 && (a, b) != (-1 << (operands[0].1 - 1), -1)).then_some((a, b))
    };
    let power = || (operands[1].0 < u64::from(operands[0].1)).then(|| 1i128 << operands[1].0);
    let result = match *op {
        Op::Uninterpreted => unreachable!("it has no meaning"),
        Op::Constant(bits) => bits.into(),
        Op::Address(offset, ref factors) => {
            let terms = factors.iter().enumerate().map(|(n, &by)| signed(n) * i128::from(by));
            terms.fold(offset.into(), i128::wrapping_add)
        }
        Op::Compare(predicate) => {
            let (a, b) = if predicate.swapped { (1, 0) } else { (0, 1) };
            let holds = match predicate.relation {
                Relation::Equal => unsigned(a) == unsigned(b),
                Relation::UnsignedLess => unsigned(a) < unsigned(b),
                Relation::SignedLess => signed(a) < signed(b),
            };
            (holds != predicate.negated).into()
        }
        // The flag is the bit above the result.
        Op::WithOverflow(operation, signedness) => {
            let (plain, width) = (Op::Compute(operation), operands[0].1);
            let flag = i128::from(wraps(&plain, operands, width, signedness)) << width;
            flag + i128::from(truncate(compute(&plain, operands)?, width))
        }
        Op::Field(0) => unsigned(0),
        Op::Field(_) => unsigned(0) >> (operands[0].1 - 1),
        Op::Compute(operation) => match operation {
            Operation::Add => unsigned(0) + unsigned(1),
            Operation::Subtract => unsigned(0) - unsigned(1),
            Operation::Multiply => signed(0) * signed(1),
            Operation::And => unsigned(0) & unsigned(1),
            Operation::Or => unsigned(0) | unsigned(1),
            Operation::Xor => unsigned(0) ^ unsigned(1),
            Operation::ShiftLeft => unsigned(0) * power()?,
            Operation::ShiftRight => unsigned(0) / power()?,
            Operation::SignedShiftRight => signed(0).div_euclid(power()?),
            Operation::Resize | Operation::Expose => unsigned(0),
            Operation::SignExtend => signed(0),
            Operation::Divide(it) => divisible(both(it)).map(|(a, b)| a / b)?,
            Operation::Remainder(it) => divisible(both(it)).map(|(a, b)| a % b)?,
            Operation::Minimum(it) => both(it).0.min(both(it).1),
            Operation::Maximum(it) => both(it).0.max(both(it).1),
            Operation::SubtractOrZero => (unsigned(0) - unsigned(1)).max(0),
            Operation::Absolute => signed(0).abs(),
        },
    };
    Some(result as u64)
}

pub(super) fn truncate(bits: u64, width: u32) -> u64 {
    (u128::from(bits) % (1 << width)) as u64
}

fn hash(key: impl Hash) -> u64 {
    Rng::with_seed(FxBuildHasher.hash_one(key)).u64(..)
}
