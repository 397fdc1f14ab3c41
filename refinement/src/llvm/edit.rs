//! The edits that the generator and the shrinker need, and that inkwell lacks.
//!
//! Safety, throughout: inkwell's types vouch for the kind of each value and for its context.

use inkwell::IntPredicate;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::types::{BasicType, IntType};
use inkwell::values::{
    AnyValue, AsValueRef, BasicValueEnum, FunctionValue, GlobalValue, InstructionOpcode,
    InstructionValue, IntValue, PointerValue,
};
use llvm_sys::LLVMGEPNoWrapFlags;
use llvm_sys::core::*;
use llvm_sys::prelude::{LLVMAttributeRef, LLVMContextRef, LLVMValueRef};

pub use llvm_sys::{
    LLVMGEPFlagInBounds as INBOUNDS, LLVMGEPFlagNUSW as NUSW, LLVMGEPFlagNUW as NUW,
};

unsafe extern "C" {
    fn refinement_initializes(context: LLVMContextRef, size: u64) -> LLVMAttributeRef;
    fn refinement_strip(instruction: LLVMValueRef);
    fn refinement_simplify_branch(terminator: LLVMValueRef) -> bool;
}

pub fn gep<'c>(
    builder: &Builder<'c>,
    ty: impl BasicType<'c>,
    base: PointerValue<'c>,
    indices: &[IntValue<'c>],
    flags: LLVMGEPNoWrapFlags,
) -> PointerValue<'c> {
    let mut indices: Vec<_> = indices.iter().map(AsValueRef::as_value_ref).collect();
    let (builder, ty, base) = (builder.as_mut_ptr(), ty.as_type_ref(), base.as_value_ref());
    let (start, count, name) = (indices.as_mut_ptr(), indices.len() as u32, c"".as_ptr());
    // SAFETY: the generator passes only indices that fit the type.
    unsafe {
        PointerValue::new(LLVMBuildGEPWithNoWrapFlags(builder, ty, base, start, count, name, flags))
    }
}

pub fn freeze<'c>(builder: &Builder<'c>, value: BasicValueEnum<'c>) -> BasicValueEnum<'c> {
    unsafe {
        BasicValueEnum::new(LLVMBuildFreeze(
            builder.as_mut_ptr(),
            value.as_value_ref(),
            c"".as_ptr(),
        ))
    }
}

pub fn is_constant(value: BasicValueEnum) -> bool {
    unsafe { LLVMIsConstant(value.as_value_ref()) != 0 }
}

pub fn range(ty: IntType, [low, high]: [u64; 2]) -> Attribute {
    let (context, kind) = (ty.get_context().raw(), Attribute::get_named_enum_kind_id("range"));
    let bits = ty.get_bit_width();
    assert!(bits <= 64, "each bound is one word");
    unsafe { Attribute::new(LLVMCreateConstantRangeAttribute(context, kind, bits, &low, &high)) }
}

/// For the first `size` bytes.
pub fn initializes(context: &Context, size: u64) -> Attribute {
    unsafe { Attribute::new(refinement_initializes(context.raw(), size)) }
}

/// Inkwell refuses this for `initializes`.
pub fn has_attribute(function: FunctionValue, place: AttributeLoc, name: &str) -> bool {
    let kind = Attribute::get_named_enum_kind_id(name);
    function.attributes(place).into_iter().any(|it| !it.is_string() && kind_of(it) == kind)
}

/// Deletes the functions and variables that nothing uses and that `may_go` picks.
pub fn delete_unused(module: &Module, mut may_go: impl FnMut(GlobalValue) -> bool) {
    let is_unused = |it: GlobalValue| unsafe { LLVMGetFirstUse(it.as_value_ref()).is_null() };
    for function in module.get_functions().collect::<Vec<_>>() {
        if is_unused(function.as_global_value()) && may_go(function.as_global_value()) {
            unsafe { function.delete() }
        }
    }
    for global in module.get_globals().collect::<Vec<_>>() {
        if is_unused(global) && may_go(global) {
            unsafe { global.delete() }
        }
    }
}

/// Replaces the uses of an instruction by its operand of this index, or else by zero, and erases
/// it. Does nothing if the types differ.
pub fn bypass(instruction: InstructionValue, operand: Option<u32>) -> bool {
    let old = instruction.as_value_ref();
    unsafe {
        let ty = LLVMTypeOf(old);
        let is_void = LLVMGetTypeKind(ty) == llvm_sys::LLVMTypeKind::LLVMVoidTypeKind;
        let new = match operand {
            None if is_void => None,
            None => Some(LLVMConstNull(ty)),
            Some(index) if index < instruction.get_num_operands() => {
                Some(LLVMGetOperand(old, index))
            }
            Some(_) => return false,
        };
        if let Some(new) = new {
            if LLVMTypeOf(new) != ty || new == old {
                return false;
            }
            LLVMReplaceAllUsesWith(old, new);
        }
    }
    instruction.erase_from_basic_block();
    true
}

/// Makes a call of an `invoke`, folds a constant branch, or merges a block into its predecessor.
pub fn simplify_branch(it: InstructionValue) -> bool {
    it.is_terminator() && unsafe { refinement_simplify_branch(it.as_value_ref()) }
}

/// Removes the flags and the metadata of an instruction, and the attributes of a call.
pub fn strip(instruction: InstructionValue) -> bool {
    let before = instruction.print_to_string();

    unsafe { refinement_strip(instruction.as_value_ref()) };
    instruction.print_to_string() != before
}

/// Inkwell refuses these on `trunc` and `shl`.
pub fn set_wrap_flags(instruction: InstructionValue, nuw: bool, nsw: bool) {
    use InstructionOpcode::*;
    assert!(matches!(instruction.get_opcode(), Add | Sub | Mul | Shl | Trunc));
    unsafe {
        LLVMSetNUW(instruction.as_value_ref(), nuw.into());
        LLVMSetNSW(instruction.as_value_ref(), nsw.into());
    }
}

/// Of two integers or two pointers, which must have one type.
pub fn compare<'c>(
    builder: &Builder<'c>,
    predicate: IntPredicate,
    a: BasicValueEnum<'c>,
    b: BasicValueEnum<'c>,
) -> IntValue<'c> {
    assert_eq!(a.get_type(), b.get_type());
    let (a, b) = (a.as_value_ref(), b.as_value_ref());
    unsafe {
        IntValue::new(LLVMBuildICmp(builder.as_mut_ptr(), predicate.into(), a, b, c"".as_ptr()))
    }
}

/// Inkwell refuses this for `range`.
pub fn kind_of(attribute: Attribute) -> u32 {
    assert!(!attribute.is_string());
    unsafe { LLVMGetEnumAttributeKind(attribute.as_mut_ptr()) }
}
