//! Lowers what decides a branch, and says what the operators and constants of a test mean.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Event, EventKind, Model, Source, just_before};
use crate::llvm::ir::{BasicBlock, Opcode, Predicate, Type, Val};
use crate::program::{
    Annotation, Assumption, Block, Branch, Meaning, Number, Operation, Point, Proc, Relation, Value,
};

impl Model {
    /// Notes a call of `llvm.assume` at `point`.
    pub(super) fn assume(&mut self, condition: Val, point: Point) {
        let value = self.operand(condition, just_before(point));
        self.assume_not_zero(value, condition.ty(), point);
    }

    fn assume_not_zero(&mut self, value: Value, ty: Type, from: Point) {
        let (proc, zero) = (self.program.blocks[from.block].proc, self.zero(ty, from));
        self.program.conditions.assumptions[proc].push(Assumption { from, value, zero });
    }

    /// Adds the branches of all procedures, and the pointers that their events show not to be null.
    pub(crate) fn lower_branches(&mut self) {
        let mut blocks = FxHashMap::default();
        for proc in self.functions.keys() {
            self.lower_branches_of(proc, &mut blocks);
        }
        for (value, ty, from) in self.non_null_pointers() {
            self.assume_not_zero(value, ty, from);
        }
    }

    /// Each with its type and with the first point of a path at which null would be undefined.
    fn non_null_pointers(&self) -> Vec<(Value, Type, Point)> {
        let program = &self.program;
        let (mut found, mut latest) = (Vec::new(), SecondaryMap::<_, PackedOption<Block>>::new());
        latest.resize(program.values.len());
        let mut note = |value, from: Point, proof: &dyn Fn() -> Option<Val>| {
            let latest = &mut latest[program.source(value)];
            if !latest.expand().is_some_and(|it| program.dominates(it, from.block))
                && let Some(pointer) = proof()
            {
                *latest = from.block.into();
                found.push((value, pointer.ty(), from));
            }
        };
        for &Event { point, instruction, ref kind } in &self.events.all {
            match kind {
                EventKind::Read(it, Some(_)) | EventKind::Write(it, Source::Stored(_))
                    if !program.is_atom(it.base) =>
                {
                    let proof =
                        || instruction.dereferences(it.base_pointer).then_some(it.base_pointer);
                    note(it.base, point, &proof);
                }
                EventKind::Call(invocation) => {
                    let arguments =
                        invocation.call.iter().flat_map(|&it| &program.calls[it].arguments);
                    for (index, &argument) in arguments.enumerate() {
                        if program.values[argument].annotation != Annotation::NONE {
                            let proof = || {
                                instruction.rejects_null(index).then(|| instruction.operand(index))
                            };
                            note(argument, point, &proof);
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }

    fn lower_branches_of(&mut self, proc: Proc, blocks: &mut FxHashMap<BasicBlock, Block>) {
        let own = self.program.blocks_of(proc).filter(|&it| !self.blocks[it].is_return_edge);
        let own: Vec<_> = own.filter_map(|it| Some((self.blocks[it].ir?, it))).collect();
        blocks.extend(own.iter().copied());
        for &(ir, block) in &own {
            let terminator = ir.terminator();
            let mut successors = terminator.successors().map(|it| blocks[&it]);
            let Some(mut numbers) = case_numbers(terminator) else { continue };
            let otherwise = successors.next().expect("it has a default");
            let mut cases: SmallVec<_> =
                successors.zip(numbers.drain(..)).filter(|&(to, _)| to != otherwise).collect();
            cases.sort_by_key(|&(to, _)| to);
            let tested = self.operand(terminator.operand(0), Point::end(block));
            let is_check = terminator
                .successors()
                .any(|it| it.terminator().opcode() == Some(Opcode::LLVMUnreachable));
            self.program.conditions.branches[block] =
                Some(Branch { tested, cases, otherwise, is_check });
        }
        own.iter().for_each(|(ir, _)| _ = blocks.remove(ir));
    }

    /// Gives meanings to the operators and the atoms that there are by now.
    pub(crate) fn interpret(&mut self) {
        let conditions = &mut self.program.conditions;
        conditions.numbers =
            self.atoms.iter().filter_map(|(&ir, &atom)| Some((atom, number(ir)?))).collect();
        for (operator, example) in self.operators.examples.iter() {
            conditions.meanings[operator] = example.and_then(meaning);
        }
    }
}

/// The number that leads to each successor but the first, if operand 0 chooses among them.
fn case_numbers(terminator: Val) -> Option<SmallVec<[Number; 1]>> {
    match terminator.opcode()? {
        Opcode::LLVMBr if terminator.operands().len() > 1 => Some(smallvec![Number::FALSE]),
        Opcode::LLVMSwitch => (1..terminator.successors().count())
            .map(|it| number(terminator.case_value(it)))
            .collect(),
        _ => None,
    }
}

fn number(constant: Val) -> Option<Number> {
    Some(Number::new(constant.as_integer()?, constant.ty().integer_width()?))
}

/// Of the operator that `instruction` applies.
fn meaning(instruction: Val) -> Option<Meaning> {
    let width = instruction.ty().integer_width().filter(|&width| width <= u64::BITS)?;
    let operation = match instruction.opcode()? {
        Opcode::LLVMICmp => return Some(comparison(instruction)),
        Opcode::LLVMAdd => Operation::Add,
        Opcode::LLVMSub => Operation::Subtract,
        Opcode::LLVMMul => Operation::Multiply,
        Opcode::LLVMAnd => Operation::And,
        Opcode::LLVMOr => Operation::Or,
        Opcode::LLVMXor => Operation::Xor,
        Opcode::LLVMShl => Operation::ShiftLeft,
        Opcode::LLVMLShr => Operation::ShiftRight,
        Opcode::LLVMAShr => Operation::SignedShiftRight,
        Opcode::LLVMTrunc | Opcode::LLVMZExt => Operation::Resize,
        Opcode::LLVMSExt => Operation::SignExtend,
        _ => return None,
    };
    Some(Meaning::Compute { operation, width })
}

fn comparison(compare: Val) -> Meaning {
    use Predicate::*;
    let (relation, swapped, negated) = match compare.predicate() {
        LLVMIntEQ => (Relation::Equal, false, false),
        LLVMIntNE => (Relation::Equal, false, true),
        LLVMIntULT => (Relation::UnsignedLess, false, false),
        LLVMIntUGE => (Relation::UnsignedLess, false, true),
        LLVMIntUGT => (Relation::UnsignedLess, true, false),
        LLVMIntULE => (Relation::UnsignedLess, true, true),
        LLVMIntSLT => (Relation::SignedLess, false, false),
        LLVMIntSGE => (Relation::SignedLess, false, true),
        LLVMIntSGT => (Relation::SignedLess, true, false),
        LLVMIntSLE => (Relation::SignedLess, true, true),
    };
    // The model has the operands of a mirrored comparison the other way round.
    Meaning::Compare { relation, swapped: swapped != compare.is_mirrored(), negated }
}
