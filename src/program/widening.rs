//! Auxiliary values that hold a signed integer at a greater width.
//!
//! To the linear solver, a sign extension adds an unknown multiple of a power of two, which hides
//! that `p == start + i` for an `int i`. But a sum that has `nsw` is poison if it wraps. Unless it
//! is, it equals the same sum of the extended operands. So the extension can be moved back through
//! such sums and through phis, to where the counter starts.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{AnnotationKind, Def, Number, Op, Operation, Operator, OperatorData, Program, Value};
use crate::stack::with_stack;

pub(crate) struct Widening {
    from: u32,
    to: u32,
    known: FxHashMap<Value, Value>,
    operators: FxHashMap<Operation, Operator>,
}

impl Widening {
    pub(crate) fn new(from: u32, to: u32) -> Self {
        Self { from, to, known: FxHashMap::default(), operators: FxHashMap::default() }
    }

    /// The sign extension of `narrow`, unless that is poison.
    pub(crate) fn of(&mut self, program: &mut Program, narrow: Value) -> Value {
        let narrow = program.source(narrow);
        if let Some(&known) = self.known.get(&narrow) {
            return known;
        }
        if let Some(bits) = program.constant(narrow) {
            let wide = program.add_atom(OperatorData::constant(Number::new(bits, self.to)));
            self.known.insert(narrow, wide);
            return wide;
        }
        // It exists before it is defined, since a phi may come from itself.
        let wide = program.add_value(Def::Unknown, program.point(narrow));
        self.known.insert(narrow, wide);
        let operation = exact_operation(program, narrow);
        let is_phi = matches!(program.values[narrow].def, Def::Phi(_));
        let operands: SmallVec<[_; 4]> = if is_phi || operation.is_some() {
            let operands = SmallVec::<[_; 4]>::from_slice(program.operands(narrow));
            operands.into_iter().map(|it| with_stack(|| self.of(program, it))).collect()
        } else {
            SmallVec::from_slice(&[narrow])
        };
        let operands = program.list(&operands);
        program.values[wide].def = match is_phi {
            true => Def::Phi(operands),
            false => {
                let operation = operation.unwrap_or(Operation::SignExtend);
                Def::Apply(self.operator(program, operation), operands)
            }
        };
        wide
    }

    /// The program's own operator if it has one, so that its extensions are seen to equal ours.
    fn operator(&mut self, program: &mut Program, operation: Operation) -> Operator {
        let operand_widths: SmallVec<_> = match operation {
            Operation::SignExtend => [Some(self.from)].into_iter().collect(),
            _ => [Some(self.to); 2].into(),
        };
        let (op, width) = (Op::Compute(operation), Some(self.to));
        *self.operators.entry(operation).or_insert_with(|| {
            let is_it = |it: &OperatorData| {
                it.op == op && it.width == width && it.operand_widths == operand_widths
            };
            let own = program.operators.iter().find(|(_, it)| is_it(it)).map(|(it, _)| it);
            let new = OperatorData { op, width, operand_widths, ..OperatorData::default() };
            own.unwrap_or_else(|| program.operators.push(new))
        })
    }
}

/// The sum, difference or product that `value` is, if that cannot wrap as a signed number.
fn exact_operation(program: &Program, value: Value) -> Option<Operation> {
    use Operation::{Add, Multiply, Subtract};
    let Op::Compute(operation @ (Add | Subtract | Multiply)) = program.operator_of(value)?.op
    else {
        return None;
    };
    let flags = [AnnotationKind::NoSignedWrap, AnnotationKind::NoWrap];
    let has_flag = flags.into_iter().any(|it| program.values[value].annotation.is(it));
    guard!("widening-needs-nsw", has_flag).then_some(operation)
}
