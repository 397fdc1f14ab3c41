//! Which instructions are operators, what each computes, and when two of them are the same one.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::llvm::ir::{
    AnnotationSet, CallFacts, CallSite, Decoded, Func, Host, ICmp, Inst, Opcode,
    Predicate as IntPredicate, Type, Val, Variant,
};
use crate::program::{
    Annotation, AnnotationKind, Number, Op, Operation, Operator, OperatorData, OperatorKind,
    Predicate, Program, Relation, Signedness,
};

/// Intrinsics that are functions of their operands, wherever they run.
const EXACT_INTRINSICS: &[&str] = &[
    "abs",
    "bitreverse",
    "bswap",
    "copysign",
    "ctlz",
    "ctpop",
    "cttz",
    "fabs",
    "fshl",
    "fshr",
    "ptrmask",
    "sadd",
    "scmp",
    "smax",
    "smin",
    "smul.with",
    "sshl",
    "ssub",
    "uadd",
    "ucmp",
    "umax",
    "umin",
    "umul.with",
    "ushl",
    "usub",
    "vector.reduce.add",
    "vector.reduce.and",
    "vector.reduce.mul",
    "vector.reduce.or",
    "vector.reduce.smax",
    "vector.reduce.smin",
    "vector.reduce.umax",
    "vector.reduce.umin",
    "vector.reduce.xor",
];

/// Intrinsics that may choose a NaN or a rounding anew each time.
const NON_DETERMINISTIC_INTRINSICS: &[&str] = &[
    "ceil",
    "cos",
    "exp",
    "exp2",
    "floor",
    "fma",
    "fmuladd",
    "fptosi",
    "fptoui",
    "log",
    "log10",
    "log2",
    "maximum",
    "maxnum",
    "minimum",
    "minnum",
    "nearbyint",
    "pow",
    "powi",
    "rint",
    "round",
    "roundeven",
    "sin",
    "sqrt",
    "trunc",
];

/// Instructions with one key have one [description](describe).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    opcode: u32,
    ty: Option<Type>,
    /// That of the last operand, where the type of the result leaves it open.
    operand_ty: Option<Type>,
    /// Numbers the types and the selected fields of a `getelementptr` with several indices.
    path: u32,
    variant: Variant,
    arity: u32,
    kind: OperatorKind,
}

type Path = (SmallVec<[Type; 4]>, Option<(u64, SmallVec<[u64; 2]>)>);

/// Interns operators and annotations.
#[derive(Default)]
pub(crate) struct Operators {
    by_key: FxHashMap<Key, Operator>,
    paths: FxHashMap<Path, u32>,
    annotations: FxHashMap<(AnnotationSet, AnnotationKind), Annotation>,
    annotation_count: u32,
    intrinsics: FxHashMap<Func, Option<OperatorKind>>,
    /// An instruction that applies each operator, to name it by.
    pub(crate) examples: SecondaryMap<Operator, Option<Inst>>,
}

impl Operators {
    /// The annotation of an operation with `opcode`, or else of a copy.
    pub(super) fn annotation(&mut self, set: AnnotationSet, opcode: Option<Opcode>) -> Annotation {
        if set.is_empty() {
            return Annotation::NONE;
        }
        let has_flag = |opcode| guard!("annotation-is-flag", set.is_disjoint_or_exact(opcode));
        let kind = match opcode {
            Some(or @ Opcode::LLVMOr) if has_flag(or) => AnnotationKind::Disjoint,
            Some(shift) if has_flag(shift) => AnnotationKind::Exact,
            _ if hazard!("incomparable-annotation-varies", set.is_incomparable()) => {
                AnnotationKind::Varying
            }
            _ => match opcode.map(|it| set.wrap_flags(it)) {
                Some([true, true]) => AnnotationKind::NoWrap,
                Some([true, false]) => AnnotationKind::NoUnsignedWrap,
                Some([false, true]) => AnnotationKind::NoSignedWrap,
                Some([false, false]) | None => AnnotationKind::Fixed,
            },
        };
        *self.annotations.entry((set, kind)).or_insert_with(|| {
            self.annotation_count += 1;
            Annotation::new(self.annotation_count, kind)
        })
    }

    /// An annotation that no other value has, and of which nothing is known.
    pub(crate) fn fresh_annotation(&mut self) -> Annotation {
        self.annotation_count += 1;
        Annotation::new(self.annotation_count, AnnotationKind::Varying)
    }

    pub(super) fn intern(
        &mut self,
        host: &Host,
        program: &mut Program,
        &Decoded { ir: instruction, opcode, .. }: &Decoded,
        arity: usize,
        kind: OperatorKind,
    ) -> Operator {
        let variant = match opcode {
            Opcode::LLVMExtractValue | Opcode::LLVMInsertValue => {
                Variant::field(instruction.field_index().expect("checked by `kind_of`"))
            }
            _ => guard!("operator-variant", instruction.variant(), Variant::default()),
        };
        // The type of a field follows from the operand, which lets `field` make the same key.
        let ty = (opcode != Opcode::LLVMExtractValue).then(|| instruction.ty());
        let operand_ty =
            has_other_operand_type(opcode).then(|| instruction.operand(arity - 1).ty());
        let is_path = opcode == Opcode::LLVMGetElementPtr && arity > 2;
        let path = if is_path { self.path(instruction) } else { 0 };
        let key =
            Key { opcode: opcode as u32, ty, operand_ty, path, variant, arity: arity as u32, kind };
        self.by_key.get(&key).copied().unwrap_or_else(|| {
            let commutative =
                guard!("commutative-operator", instruction.is_commutative(), arity == 2);
            let operator = program.operators.push(OperatorData {
                kind,
                commutative,
                ..describe(host, instruction, opcode)
            });
            self.by_key.insert(key, operator);
            self.examples[operator] = Some(instruction);
            operator
        })
    }

    fn path(&mut self, address: Inst) -> u32 {
        let types = address.operands().map(Val::ty).collect();
        let next = self.paths.len() as u32;
        *self.paths.entry((types, address.address_arithmetic())).or_insert(next)
    }

    /// The operator of `extractvalue` with this index.
    pub(super) fn field(&mut self, program: &mut Program, index: usize) -> Operator {
        let opcode = Opcode::LLVMExtractValue as u32;
        let key = Key {
            opcode,
            ty: None,
            operand_ty: None,
            path: 0,
            variant: Variant::field(index),
            arity: 1,
            kind: OperatorKind::Function,
        };
        *self.by_key.entry(key).or_insert_with(|| program.operators.push(describe_field(index)))
    }

    /// The kind of operator that a call applies, if it is no more than that.
    pub(super) fn kind_of_call(
        &mut self,
        call: CallSite,
        facts: &CallFacts,
    ) -> Option<OperatorKind> {
        let callee = facts.callee.filter(|_| facts.is_repeatable() && !facts.accesses_memory())?;
        let kind = if callee.is_intrinsic() {
            // LLVM overlooks these when it is asked whether the result can be poison.
            let is_plain = |index| call.argument_annotations(index).is_empty();
            let are_plain = (0..call.arguments().len()).all(is_plain);
            if hazard!("intrinsic-argument-annotations", !are_plain) {
                return None;
            }
            // Others, like `frameaddress` and `is.constant`, depend on where they run.
            let listed = || kind_of_intrinsic(&callee.name());
            let kind = *self.intrinsics.entry(callee).or_insert_with(listed);
            guard!("known-intrinsic", kind, Some(OperatorKind::Function))?
        } else if hazard!("call-without-arguments", call.arguments().len() == 0) {
            // All that it can depend on is the thread.
            return None;
        } else {
            let may_hold_floats =
                |it: Val| !it.ty().scalar().is_integer() && !it.ty().scalar().is_pointer();
            let computes_with_floats = hazard!(
                "call-on-floats",
                call.arguments().chain([call.val()]).any(may_hold_floats)
            );
            let rejects_poison =
                (0..call.arguments().len()).all(|index| call.argument_is_noundef(index));
            match (computes_with_floats, rejects_poison) {
                (true, _) => OperatorKind::NonDeterministic,
                (false, true) => OperatorKind::Function,
                (false, false) => OperatorKind::Opaque,
            }
        };
        Some(if call.has_fast_math_flags() { OperatorKind::NonDeterministic } else { kind })
    }
}

/// The operator of a constant.
pub(super) fn describe_constant(constant: Val) -> OperatorData {
    match number(constant) {
        Some(number) => OperatorData::constant(number),
        None if constant.is_null_pointer() => {
            OperatorData { op: Op::Constant(0), ..OperatorData::default() }
        }
        None => OperatorData::default(),
    }
}

pub(super) fn number(constant: Val) -> Option<Number> {
    Some(Number::new(constant.as_integer()?, constant.ty().integer_width()?))
}

fn describe_field(index: usize) -> OperatorData {
    OperatorData { op: Op::Field(index), ..OperatorData::default() }
}

/// What every instruction computes that shares its operator with this one.
fn describe(host: &Host, instruction: Inst, opcode: Opcode) -> OperatorData {
    use Opcode::*;
    let width_of = |value: Val| host.width(value.ty());
    let operand_widths = match opcode {
        // Its operator does not have the type of the field, or of the aggregate.
        LLVMExtractValue => {
            return describe_field(instruction.field_index().expect("checked by `kind_of`"));
        }
        LLVMExtractElement | LLVMInsertElement | LLVMInsertValue => SmallVec::new(),
        _ => match instruction.as_call() {
            Some(call) => call.fixed_arguments().map(width_of).collect(),
            None => instruction.operands().map(width_of).collect(),
        },
    };
    let op = match opcode {
        LLVMAdd => Op::Compute(Operation::Add),
        LLVMSub => Op::Compute(Operation::Subtract),
        LLVMMul => Op::Compute(Operation::Multiply),
        LLVMAnd => Op::Compute(Operation::And),
        LLVMOr => Op::Compute(Operation::Or),
        LLVMXor => Op::Compute(Operation::Xor),
        LLVMShl => Op::Compute(Operation::ShiftLeft),
        LLVMLShr => Op::Compute(Operation::ShiftRight),
        LLVMAShr => Op::Compute(Operation::SignedShiftRight),
        LLVMUDiv => Op::Compute(Operation::Divide(Signedness::Unsigned)),
        LLVMSDiv => Op::Compute(Operation::Divide(Signedness::Signed)),
        LLVMURem => Op::Compute(Operation::Remainder(Signedness::Unsigned)),
        LLVMSRem => Op::Compute(Operation::Remainder(Signedness::Signed)),
        LLVMCall => describe_intrinsic(instruction).unwrap_or_default(),
        LLVMTrunc | LLVMZExt => Op::Compute(Operation::Resize),
        LLVMSExt => Op::Compute(Operation::SignExtend),
        LLVMPtrToInt => Op::Compute(Operation::Expose),
        #[cfg(llvm_since = "22")]
        LLVMPtrToAddr => Op::Compute(Operation::Resize),
        LLVMGetElementPtr => instruction
            .address_arithmetic()
            .map_or(Op::Uninterpreted, |(offset, factors)| Op::Address(offset, factors)),
        _ => instruction.as_icmp().map_or(Op::Uninterpreted, |it| Op::Compare(predicate(it))),
    };
    OperatorData {
        op,
        width: width_of(instruction.val()),
        operand_widths,
        ..OperatorData::default()
    }
}

fn describe_intrinsic(call: Inst) -> Option<Op> {
    use Operation::*;
    use Signedness::*;
    let name = call.as_call()?.call_facts().callee?.name();
    let (stem, _type) = name.strip_prefix("llvm.")?.rsplit_once('.')?;
    Some(match stem {
        "umin" => Op::Compute(Minimum(Unsigned)),
        "smin" => Op::Compute(Minimum(Signed)),
        "umax" => Op::Compute(Maximum(Unsigned)),
        "smax" => Op::Compute(Maximum(Signed)),
        "usub.sat" => Op::Compute(SubtractOrZero),
        "abs" => Op::Compute(Absolute),
        "uadd.with.overflow" => Op::WithOverflow(Add, Unsigned),
        "sadd.with.overflow" => Op::WithOverflow(Add, Signed),
        "usub.with.overflow" => Op::WithOverflow(Subtract, Unsigned),
        "ssub.with.overflow" => Op::WithOverflow(Subtract, Signed),
        "umul.with.overflow" => Op::WithOverflow(Multiply, Unsigned),
        "smul.with.overflow" => Op::WithOverflow(Multiply, Signed),
        _ => return None,
    })
}

fn predicate(compare: ICmp) -> Predicate {
    use IntPredicate::*;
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
    Predicate { relation, swapped: swapped != compare.is_mirrored(), negated }
}

/// Whether an instruction may take a number whose type is neither its own nor its callee's choice.
fn has_other_operand_type(opcode: Opcode) -> bool {
    use Opcode::*;
    let is_binary = matches!(
        opcode,
        LLVMAdd | LLVMSub | LLVMMul | LLVMShl | LLVMLShr | LLVMAShr | LLVMAnd | LLVMOr | LLVMXor
    );
    !is_binary && !matches!(opcode, LLVMCall | LLVMSelect | LLVMExtractValue)
}

fn kind_of_intrinsic(name: &str) -> Option<OperatorKind> {
    let name = name.strip_prefix("llvm.")?;
    let is_in = |list: &[&str]| {
        list.iter().any(|it| name.strip_prefix(it).is_some_and(|rest| rest.starts_with('.')))
    };
    let exact = is_in(EXACT_INTRINSICS).then_some(OperatorKind::Function);
    exact.or(is_in(NON_DETERMINISTIC_INTRINSICS).then_some(OperatorKind::NonDeterministic))
}

/// The kind of operator that an instruction other than a call applies, if it does.
pub(super) fn kind_of(
    instruction: Inst,
    opcode: Opcode,
    has_ieee_floats: bool,
) -> Option<OperatorKind> {
    use Opcode::*;
    Some(match opcode {
        LLVMAdd | LLVMSub | LLVMMul | LLVMUDiv | LLVMSDiv | LLVMURem | LLVMSRem | LLVMShl
        | LLVMLShr | LLVMAShr | LLVMAnd | LLVMOr | LLVMXor | LLVMGetElementPtr | LLVMTrunc
        | LLVMZExt | LLVMSExt | LLVMPtrToInt | LLVMBitCast | LLVMAddrSpaceCast | LLVMICmp
        | LLVMExtractElement | LLVMInsertElement | LLVMShuffleVector => OperatorKind::Function,
        // Its provenance is that of whatever lives at the address just then.
        LLVMIntToPtr => return None,
        #[cfg(llvm_since = "22")]
        LLVMPtrToAddr => OperatorKind::Function,
        LLVMExtractValue | LLVMInsertValue => {
            instruction.field_index().map(|_| OperatorKind::Function)?
        }
        // `freeze` picks a value for poison, and arithmetic picks the sign and payload of a NaN.
        LLVMFreeze | LLVMFAdd | LLVMFSub | LLVMFMul | LLVMFDiv | LLVMFRem | LLVMFPTrunc
        | LLVMFPExt => OperatorKind::NonDeterministic,
        LLVMSelect | LLVMFNeg | LLVMFCmp | LLVMFPToUI | LLVMFPToSI | LLVMUIToFP | LLVMSIToFP
            if hazard!("fast-math-operation", instruction.has_fast_math_flags()) =>
        {
            OperatorKind::NonDeterministic
        }
        LLVMSelect if instruction.operand(0).ty().is_vector() => OperatorKind::Function,
        LLVMSelect => OperatorKind::Select,
        LLVMFNeg => OperatorKind::Function,
        // Other modes may or may not flush a denormal.
        LLVMFCmp | LLVMFPToUI | LLVMFPToSI | LLVMUIToFP | LLVMSIToFP => {
            if guard!("denormal-mode", has_ieee_floats) {
                OperatorKind::Function
            } else {
                OperatorKind::NonDeterministic
            }
        }
        _ => return None,
    })
}
