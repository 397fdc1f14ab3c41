//! What a value's definition means at each of the two strengths of equality.

use cranelift_entity::packed_option::ReservedValue;

use crate::program::{
    Annotation, AnnotationKind, Call, Def, Operator, OperatorKind, Program, Value,
};
use crate::term::Symbol;

/// How equal two values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    /// They have the same bits unless one is poison. That decides a comparison.
    Bits,
    /// They also have the same annotations and provenance, so either may stand in for the other.
    Exact,
}

/// The meaning of a definition.
#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    /// An atom if there are no operands.
    Apply(Symbol, &'a [Value]),
    /// A non-deterministic choice of the second or third operand, made by the first.
    Select(Symbol, &'a [Value]),
    Phi(&'a [Value]),
    Input(usize),
    Result(Call, u32),
    Unknown,
}

impl Strength {
    /// Looks through the copies that make no difference.
    pub(crate) fn resolve(self, program: &Program, value: Value) -> Value {
        match self {
            Self::Bits => program.source(value),
            Self::Exact => program.original(value),
        }
    }

    /// The meaning of a resolved value.
    pub(super) fn node(self, program: &Program, value: Value) -> Node<'_> {
        let data = &program.values[value];
        let annotation = if hazard!("exact-annotations", self == Self::Exact) {
            data.annotation
        } else {
            Annotation::NONE
        };
        match data.def {
            Def::Apply(operator, _) => {
                let (symbol, operands) = (Symbol { operator, annotation }, program.operands(value));
                match program.operators[operator].kind {
                    OperatorKind::NonDeterministic => {
                        guard!("fresh-choice", Node::Unknown, Node::Apply(symbol, operands))
                    }
                    // A select is poison when its condition is, which a branch would not show.
                    OperatorKind::Select if guard!("exact-select", self == Self::Bits) => {
                        Node::Select(symbol, operands)
                    }
                    // If only one of two equal operands is poison, the results may differ, though
                    // neither is poison.
                    OperatorKind::Opaque if hazard!("opaque-operator", self == Self::Bits) => {
                        Node::Unknown
                    }
                    OperatorKind::Select | OperatorKind::Opaque | OperatorKind::Function => {
                        Node::Apply(symbol, operands)
                    }
                }
            }
            // The operand does not decide whether such a copy is poison, so it is no function.
            Def::Copy(_)
                if hazard!("varying-annotation", annotation.is(AnnotationKind::Varying)) =>
            {
                Node::Unknown
            }
            // Any other copy that can make poison is an operator of its own.
            Def::Copy(_) => {
                let symbol = Symbol { operator: Operator::reserved_value(), annotation };
                Node::Apply(symbol, program.operands(value))
            }
            Def::Phi(_) => Node::Phi(program.operands(value)),
            Def::Input(index) => Node::Input(index as usize),
            Def::Result(call, index) => Node::Result(call, index),
            Def::Unknown => Node::Unknown,
        }
    }

    /// The calls that decide what some inputs of one procedure hold. There are none to ask if it has
    /// unknown callers, or if a sealed input is to be exactly equal to something.
    pub(super) fn callers(self, program: &Program, inputs: impl AsRef<[Value]>) -> Option<&[Call]> {
        let inputs = inputs.as_ref();
        let proc = &program.procs[inputs.iter().find_map(|&input| program.proc_of(input))?];
        let is_sealed = |&input: &Value| match program.values[input].def {
            Def::Input(index) => {
                self == Self::Exact && hazard!("sealed-input", proc.inputs[index as usize].sealed)
            }
            _ => false,
        };
        (!proc.open && !inputs.iter().any(is_sealed)).then_some(&proc.callers)
    }
}

/// Orders values that are available at one point by when they got their present value. A proof
/// goes backwards, so it takes apart the most recent one.
pub(super) fn recency(program: &Program, value: Value) -> impl Ord + use<> {
    let is_unknown = matches!(program.values[value].def, Def::Unknown);
    // The projection of an atom is an unknown without a place. It equals nothing else, and no
    // earlier definition can change that, so it goes first and ends the proof.
    let is_part_of_atom = is_unknown && program.point(value).is_none();
    (is_part_of_atom, program.point(value), is_unknown, value)
}
