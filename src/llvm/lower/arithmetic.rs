//! Says what the operators and constants of a model mean as arithmetic.
//!
//! Integers of up to 64 bits are numbers, and so are the pointers that are mere addresses. Only
//! their bits are described, which wrap whatever the flags promise.

use smallvec::{SmallVec, smallvec};

use super::Model;
use crate::analysis::name_fields;
use crate::linear::sign_extend;
use crate::llvm::ir::{Host, Opcode, Predicate, Val};
use crate::program::{Arithmetic, Def, Rule};

impl Model {
    /// Call this once all constants have been met.
    pub(crate) fn prepare_arithmetic(&mut self, host: &Host) {
        self.describe_arithmetic(host);
        name_fields(&mut self.program);
        self.program.find_shortcuts();
    }

    fn describe_arithmetic(&mut self, host: &Host) {
        let program = &mut self.program;
        for (operator, example) in self.operators.examples.iter() {
            if let Some(instruction) = *example {
                program.arithmetic[operator] = of_instruction(host, instruction);
            }
        }
        // Each atom has an operator of its own, so the order makes no difference.
        for (&constant, &atom) in &self.atoms {
            let Def::Apply(operator, _) = program.values[atom].def else { continue };
            let width = host.width(constant.ty());
            let bits = constant.as_integer().or(constant.is_null_pointer().then_some(0));
            let rule = bits.zip(width).map_or(Rule::Uninterpreted, |(bits, width)| {
                Rule::Constant(sign_extend(bits, width) as u64)
            });
            program.arithmetic[operator] = Arithmetic { rule, width, ..Arithmetic::default() };
        }
    }
}

/// What holds of every instruction that shares its operator with this one.
fn of_instruction(host: &Host, instruction: Val) -> Arithmetic {
    use Opcode::*;
    let opcode = instruction.opcode().expect("an instruction");
    let width = host.width(instruction.ty());
    let width_of = |operand: Val| host.width(operand.ty());
    let operand_widths: SmallVec<_> = match opcode {
        // Its operator does not have the type of the field, or of the aggregate.
        LLVMExtractValue => return Arithmetic::default(),
        LLVMExtractElement | LLVMInsertElement | LLVMInsertValue => SmallVec::new(),
        LLVMCall => instruction.fixed_arguments().map(width_of).collect(),
        _ => instruction.operands().map(width_of).collect(),
    };
    let are_numbers = width.is_some() && operand_widths.iter().all(Option::is_some);
    let cast = |widening| if operand_widths[0] < width { widening } else { Rule::Truncate };
    let rule = match opcode {
        _ if !are_numbers => Rule::Uninterpreted,
        LLVMAdd => Rule::Sum(0, smallvec![1, 1]),
        LLVMSub => Rule::Sum(0, smallvec![1, u64::MAX]),
        LLVMMul => Rule::Multiply,
        LLVMShl => Rule::ShiftLeft,
        LLVMLShr | LLVMAShr => Rule::ShiftRight,
        LLVMAnd => Rule::And,
        LLVMOr => Rule::Or,
        LLVMXor => Rule::Xor,
        LLVMSExt => Rule::Sum(0, smallvec![1]),
        LLVMTrunc | LLVMZExt | LLVMPtrToInt => cast(Rule::ZeroExtend),
        #[cfg(not(feature = "llvm19"))]
        LLVMPtrToAddr => cast(Rule::ZeroExtend),
        LLVMGetElementPtr => instruction
            .address_arithmetic()
            .map_or(Rule::Uninterpreted, |(offset, factors)| Rule::Sum(offset, factors)),
        LLVMICmp => Rule::Compare {
            is_equality: matches!(
                instruction.predicate(),
                Predicate::LLVMIntEQ | Predicate::LLVMIntNE
            ),
            if_equal: instruction.result_when_equal().as_integer() == Some(1),
        },
        _ => Rule::Uninterpreted,
    };
    Arithmetic { rule, width, operand_widths }
}
