//! Walking the IR through the C API.
//!
//! Only functions that LLVM 14 has are called from here: they are bound when the plugin is loaded,
//! and a missing one would hide the message about a wrong version.

use std::iter::successors;
use std::ptr::NonNull;

use super::ffi::Scratch;
use super::handles::*;
use super::llvm_sys::LLVMTypeKind;
use super::llvm_sys::core::*;
use super::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMValueRef};
use super::{Kind, Opcode, Predicate};
use crate::stack::with_stack;

// SAFETY, for this file: each function of the C API gets the class of value that it is for, as the
// type of a handle or a test just before shows, and what it returns is given the type that it has.

/// Walks one of LLVM's lists. `first` and all that `next` returns must be null or of the class `T`.
pub(super) unsafe fn list<T: Handle>(
    first: LLVMValueRef,
    next: impl Fn(LLVMValueRef) -> LLVMValueRef,
) -> impl Iterator<Item = T> {
    successors(unsafe { T::new(first) }, move |&last| unsafe { T::new(next(last.into().raw())) })
}

impl Val {
    pub(crate) fn kind(self) -> Kind {
        self.class().kind
    }

    pub(crate) fn is_constant(self) -> bool {
        !matches!(self.kind(), Kind::Instruction | Kind::Parameter | Kind::Other)
    }

    /// The opcode of an instruction or a constant expression.
    pub(crate) fn opcode(self) -> Option<Opcode> {
        match self.kind() {
            Kind::Instruction => Some(self.class().opcode),
            Kind::ConstantExpression => Some(unsafe { LLVMGetConstOpcode(self.raw()) }),
            _ => None,
        }
    }

    /// The function of an instruction or a parameter, or the function that this is.
    pub(crate) fn enclosing_function(self) -> Func {
        match (self.as_inst(), self.as_param()) {
            (Some(instruction), _) => instruction.function(),
            (_, Some(parameter)) => parameter.function(),
            _ => self.as_func().expect("a constant is in no function"),
        }
    }

    pub(crate) fn is_call(self) -> bool {
        self.as_call().is_some()
    }

    pub(crate) fn ty(self) -> Type {
        Type(NonNull::new(unsafe { LLVMTypeOf(self.raw()) }).expect("every value has a type"))
    }

    pub(crate) fn name(self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetValueName2(self.raw(), &mut size) }.cast();
        Scratch { data, size }.into()
    }

    /// The value of an integer constant, if it is one and fits.
    pub(crate) fn as_integer(self) -> Option<u64> {
        let is_integer = unsafe { !LLVMIsAConstantInt(self.raw()).is_null() };
        (is_integer && self.ty().integer_width()? <= 64)
            .then(|| unsafe { LLVMConstIntGetZExtValue(self.raw()) })
    }

    pub(crate) fn is_null_pointer(self) -> bool {
        unsafe { !LLVMIsAConstantPointerNull(self.raw()).is_null() }
    }

    /// One user for each use.
    pub(crate) fn users(self) -> impl Iterator<Item = Val> {
        let first = NonNull::new(unsafe { LLVMGetFirstUse(self.raw()) });
        successors(first, |it| NonNull::new(unsafe { LLVMGetNextUse(it.as_ptr()) }))
            .filter_map(|it| unsafe { Val::new(LLVMGetUser(it.as_ptr())) })
    }

    /// The source file and line, if this is an instruction that has them.
    pub(crate) fn source_line(self) -> Option<(String, u32)> {
        let line = unsafe { LLVMGetDebugLocLine(self.as_inst()?.raw()) };
        let mut size = 0;
        let data = unsafe { LLVMGetDebugLocFilename(self.raw(), &mut size) }.cast();
        (line != 0).then(|| (Scratch { data, size: size as usize }.into(), line))
    }
}

impl Inst {
    pub(crate) fn block(self) -> BasicBlock {
        BasicBlock::new(unsafe { LLVMGetInstructionParent(self.raw()) }).expect("a parent")
    }

    pub(crate) fn function(self) -> Func {
        self.block().function()
    }

    /// Where a terminator may go. Any other instruction has no successors.
    pub(crate) fn successors(self) -> impl Iterator<Item = BasicBlock> {
        let is_terminator = self.class().is_terminator;
        let count = if is_terminator { unsafe { LLVMGetNumSuccessors(self.raw()) } } else { 0 };
        (0..count)
            .filter_map(move |it| BasicBlock::new(unsafe { LLVMGetSuccessor(self.raw(), it) }))
    }

    /// Whether it is a call in the machine code too, as far as the IR shows.
    pub(crate) fn is_real_call(self) -> bool {
        let is_intrinsic =
            |it: CallSite| it.called_operand().as_func().is_some_and(Func::is_intrinsic);
        self.as_call().is_some_and(|call| !is_intrinsic(call))
    }

    /// The index of an `extractvalue` or an `insertvalue` that has only one.
    pub(crate) fn field_index(self) -> Option<usize> {
        let has_indices =
            matches!(self.class().opcode, Opcode::LLVMExtractValue | Opcode::LLVMInsertValue);
        (has_indices && unsafe { LLVMGetNumIndices(self.raw()) } == 1)
            .then(|| unsafe { *LLVMGetIndices(self.raw()) } as usize)
    }

    /// It is 0 if the debug information does not tell.
    pub(crate) fn source_column(self) -> u32 {
        unsafe { LLVMGetDebugLocColumn(self.raw()) }
    }

    /// What the name of the source file is relative to.
    pub(crate) fn source_directory(self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetDebugLocDirectory(self.raw(), &mut size) }.cast();
        Scratch { data, size: size as usize }.into()
    }
}

impl CallSite {
    /// The arguments that are not variadic.
    pub(crate) fn fixed_arguments(self) -> impl Iterator<Item = Val> {
        let count = unsafe { LLVMCountParamTypes(LLVMGetCalledFunctionType(self.raw())) };
        self.arguments().take(count as usize)
    }

    pub(crate) fn called_operand(self) -> Val {
        unsafe { Val::new(LLVMGetCalledValue(self.raw())) }.expect("a callee")
    }

    pub(crate) fn has_signature_of(self, function: Func) -> bool {
        unsafe { LLVMGetCalledFunctionType(self.raw()) == LLVMGlobalGetValueType(function.raw()) }
    }
}

impl Phi {
    pub(crate) fn incoming(self) -> impl Iterator<Item = (BasicBlock, Val)> {
        self.operands().zip(0..).map(move |(value, index)| {
            let block = BasicBlock::new(unsafe { LLVMGetIncomingBlock(self.raw(), index) });
            (block.expect("a block"), value)
        })
    }
}

impl ICmp {
    pub(crate) fn predicate(self) -> Predicate {
        unsafe { LLVMGetICmpPredicate(self.raw()) }
    }
}

impl Param {
    pub(crate) fn function(self) -> Func {
        unsafe { Func::new(LLVMGetParamParent(self.raw())) }.expect("a parent")
    }
}

impl Symbol {
    pub(crate) fn is_declaration(self) -> bool {
        unsafe { LLVMIsDeclaration(self.raw()) != 0 }
    }
}

impl Func {
    pub(crate) fn blocks(self) -> impl Iterator<Item = BasicBlock> {
        let first = BasicBlock::new(unsafe { LLVMGetFirstBasicBlock(self.raw()) });
        successors(first, |block| {
            BasicBlock::new(unsafe { LLVMGetNextBasicBlock(block.0.as_ptr()) })
        })
    }

    pub(crate) fn instructions(self) -> impl Iterator<Item = Inst> {
        self.blocks().flat_map(BasicBlock::instructions)
    }

    pub(crate) fn parameters(self) -> impl Iterator<Item = Param> {
        unsafe { list(LLVMGetFirstParam(self.raw()), |last| LLVMGetNextParam(last)) }
    }

    pub(crate) fn return_type(self) -> Type {
        let raw = unsafe { LLVMGetReturnType(LLVMGlobalGetValueType(self.raw())) };
        Type(NonNull::new(raw).expect("a return type"))
    }

    pub(crate) fn is_intrinsic(self) -> bool {
        unsafe { LLVMGetIntrinsicID(self.raw()) != 0 }
    }
}

impl Global {
    pub(crate) fn is_thread_local(self) -> bool {
        unsafe { LLVMIsThreadLocal(self.raw()) != 0 }
    }

    pub(crate) fn is_read_only(self) -> bool {
        unsafe { LLVMIsGlobalConstant(self.raw()) != 0 }
    }
}

impl BasicBlock {
    fn new(raw: LLVMBasicBlockRef) -> Option<Self> {
        NonNull::new(raw).map(Self)
    }

    pub(crate) fn instructions(self) -> impl Iterator<Item = Inst> {
        successors(unsafe { Inst::new(LLVMGetFirstInstruction(self.0.as_ptr())) }, |it| it.next())
    }

    pub(crate) fn terminator(self) -> Inst {
        unsafe { Inst::new(LLVMGetLastInstruction(self.0.as_ptr())) }.expect("a terminator")
    }

    pub(crate) fn function(self) -> Func {
        unsafe { Func::new(LLVMGetBasicBlockParent(self.0.as_ptr())) }.expect("a parent")
    }

    /// The terminators of its predecessors, once for each edge.
    pub(crate) fn branches_to(self) -> impl Iterator<Item = Inst> {
        self.as_value().users().filter_map(Val::as_inst)
    }

    pub(crate) fn as_value(self) -> Val {
        unsafe { Val::new(LLVMBasicBlockAsValue(self.0.as_ptr())) }.expect("a value")
    }
}

impl Type {
    fn kind(self) -> LLVMTypeKind {
        unsafe { LLVMGetTypeKind(self.0.as_ptr()) }
    }

    pub(crate) fn integer_width(self) -> Option<u32> {
        self.is_integer().then(|| unsafe { LLVMGetIntTypeWidth(self.0.as_ptr()) })
    }

    /// The constant `true` or `false` of `i1`.
    pub(crate) fn truth(self, truth: bool) -> Val {
        self.integer(truth.into())
    }

    pub(crate) fn is_void(self) -> bool {
        self.kind() == LLVMTypeKind::LLVMVoidTypeKind
    }

    pub(crate) fn is_pointer(self) -> bool {
        self.kind() == LLVMTypeKind::LLVMPointerTypeKind
    }

    pub(crate) fn is_integer(self) -> bool {
        self.kind() == LLVMTypeKind::LLVMIntegerTypeKind
    }

    pub(crate) fn is_vector(self) -> bool {
        matches!(
            self.kind(),
            LLVMTypeKind::LLVMVectorTypeKind | LLVMTypeKind::LLVMScalableVectorTypeKind
        )
    }

    /// The type of a vector's elements, or this type itself.
    pub(crate) fn scalar(self) -> Type {
        let element =
            self.is_vector().then(|| NonNull::new(unsafe { LLVMGetElementType(self.0.as_ptr()) }));
        element.flatten().map_or(self, Type)
    }

    pub(crate) fn is_float(self) -> bool {
        use LLVMTypeKind::*;
        matches!(
            self.kind(),
            LLVMHalfTypeKind
                | LLVMBFloatTypeKind
                | LLVMFloatTypeKind
                | LLVMDoubleTypeKind
                | LLVMX86_FP80TypeKind
                | LLVMFP128TypeKind
                | LLVMPPC_FP128TypeKind
        )
    }

    /// The number of fields of a struct or an array.
    pub(crate) fn field_count(self) -> Option<usize> {
        match self.kind() {
            LLVMTypeKind::LLVMStructTypeKind => {
                Some(unsafe { LLVMCountStructElementTypes(self.0.as_ptr()) } as usize)
            }
            #[allow(deprecated, reason = "its successor came after LLVM 14")]
            LLVMTypeKind::LLVMArrayTypeKind => {
                Some(unsafe { LLVMGetArrayLength(self.0.as_ptr()) } as usize)
            }
            _ => None,
        }
    }

    /// Whether a value of this type may be, or hold, a pointer.
    pub(crate) fn may_point(self) -> bool {
        !self.scalar().is_integer() && !self.scalar().is_float()
    }

    /// Whether values of this type are mere data, unlike tokens and a target's own types.
    #[inline]
    pub(crate) fn is_data(self) -> bool {
        use LLVMTypeKind::*;
        matches!(self.kind(), LLVMIntegerTypeKind | LLVMPointerTypeKind)
            || self.is_float()
            || self.has_data_parts()
    }

    fn has_data_parts(self) -> bool {
        let raw = self.0.as_ptr();
        let is_data =
            |field| NonNull::new(field).is_some_and(|field| with_stack(|| Type(field).is_data()));
        match self.kind() {
            LLVMTypeKind::LLVMArrayTypeKind
            | LLVMTypeKind::LLVMVectorTypeKind
            | LLVMTypeKind::LLVMScalableVectorTypeKind => {
                is_data(unsafe { LLVMGetElementType(raw) })
            }
            LLVMTypeKind::LLVMStructTypeKind => unsafe {
                (0..LLVMCountStructElementTypes(raw))
                    .all(|index| is_data(LLVMStructGetTypeAtIndex(raw, index)))
            },
            _ => false,
        }
    }

    /// The constant of an integer type of up to 64 bits that has the low ones of `bits`.
    pub(crate) fn integer(self, bits: u64) -> Val {
        let bits = bits & u64::MAX >> (64 - self.integer_width().expect("an integer type"));
        unsafe { Val::new(LLVMConstInt(self.0.as_ptr(), bits, 0)) }.expect("a constant")
    }

    /// The constant whose bits are all zero.
    pub(crate) fn zero(self) -> Val {
        assert!(self.is_data(), "only data has bits");
        unsafe { Val::new(LLVMConstNull(self.0.as_ptr())) }.expect("a constant")
    }
}
