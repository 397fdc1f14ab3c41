//! Walking the IR through the C API.
//!
//! Only functions that LLVM 14 has are called from here: they are bound when the plugin is loaded,
//! and a missing one would hide the message about a wrong version.

use std::iter::successors;
use std::ptr::NonNull;

use super::ffi::Text;
use super::llvm_sys::core::*;
use super::llvm_sys::prelude::LLVMValueRef;
use super::llvm_sys::{LLVMBasicBlock, LLVMType, LLVMTypeKind, LLVMValue, LLVMValueKind};
use super::{Opcode, Predicate};
use crate::stack::with_stack;

/// An `llvm::Value`. It may be hashed, but nothing may depend on the order that results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Val(NonNull<LLVMValue>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct BasicBlock(NonNull<LLVMBasicBlock>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Type(NonNull<LLVMType>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Instruction,
    Parameter,
    Function,
    GlobalVariable,
    ConstantExpression,
    /// A null pointer, `undef` or `poison`.
    Invalid,
    OtherConstant,
    /// A label, metadata or inline assembly.
    Other,
}

// SAFETY, for this file: see the module above.
impl Val {
    pub(super) fn new(raw: LLVMValueRef) -> Option<Self> {
        NonNull::new(raw).map(Self)
    }

    pub(super) fn raw(self) -> LLVMValueRef {
        self.0.as_ptr()
    }

    pub(crate) fn kind(self) -> Kind {
        use LLVMValueKind::*;
        match unsafe { LLVMGetValueKind(self.raw()) } {
            LLVMInstructionValueKind => Kind::Instruction,
            LLVMArgumentValueKind => Kind::Parameter,
            LLVMFunctionValueKind => Kind::Function,
            LLVMGlobalVariableValueKind => Kind::GlobalVariable,
            LLVMConstantExprValueKind => Kind::ConstantExpression,
            LLVMConstantPointerNullValueKind | LLVMUndefValueValueKind | LLVMPoisonValueKind => {
                Kind::Invalid
            }
            _ if self.is_constant() => Kind::OtherConstant,
            _ => Kind::Other,
        }
    }

    pub(crate) fn is_constant(self) -> bool {
        unsafe { LLVMIsConstant(self.raw()) != 0 }
    }

    /// The opcode of an instruction or a constant expression.
    pub(crate) fn opcode(self) -> Option<Opcode> {
        if unsafe { !LLVMIsAInstruction(self.raw()).is_null() } {
            return Some(unsafe { LLVMGetInstructionOpcode(self.raw()) });
        }
        let is_expression = unsafe { !LLVMIsAConstantExpr(self.raw()).is_null() };
        is_expression.then(|| unsafe { LLVMGetConstOpcode(self.raw()) })
    }

    pub(crate) fn is_call(self) -> bool {
        matches!(self.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke | Opcode::LLVMCallBr))
    }

    pub(crate) fn ty(self) -> Type {
        Type(NonNull::new(unsafe { LLVMTypeOf(self.raw()) }).expect("every value has a type"))
    }

    pub(crate) fn name(self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetValueName2(self.raw(), &mut size) };
        let bytes =
            if size == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data.cast(), size) } };
        String::from_utf8_lossy(bytes).into_owned()
    }

    /// The value of an integer constant, if it is one and fits.
    pub(crate) fn as_integer(self) -> Option<u64> {
        let is_integer = unsafe { !LLVMIsAConstantInt(self.raw()).is_null() };
        (is_integer
            && self.ty().kind() == LLVMTypeKind::LLVMIntegerTypeKind
            && self.ty().width() <= 64)
            .then(|| unsafe { LLVMConstIntGetZExtValue(self.raw()) })
    }

    pub(crate) fn is_null_pointer(self) -> bool {
        unsafe { !LLVMIsAConstantPointerNull(self.raw()).is_null() }
    }

    /// One user for each use.
    pub(crate) fn users(self) -> impl Iterator<Item = Val> {
        let first = NonNull::new(unsafe { LLVMGetFirstUse(self.raw()) });
        successors(first, |it| NonNull::new(unsafe { LLVMGetNextUse(it.as_ptr()) }))
            .filter_map(|it| Self::new(unsafe { LLVMGetUser(it.as_ptr()) }))
    }

    /// Of a call.
    pub(crate) fn arguments(self) -> impl ExactSizeIterator<Item = Val> + DoubleEndedIterator {
        (0..unsafe { LLVMGetNumArgOperands(self.raw()) } as usize)
            .map(move |index| self.operand(index))
    }

    /// The arguments of a call that are not variadic.
    pub(crate) fn fixed_arguments(self) -> impl Iterator<Item = Val> {
        let count = unsafe { LLVMCountParamTypes(LLVMGetCalledFunctionType(self.raw())) };
        self.arguments().take(count as usize)
    }

    /// Of a call.
    pub(crate) fn called_operand(self) -> Val {
        Self::new(unsafe { LLVMGetCalledValue(self.raw()) }).expect("a callee")
    }

    /// Whether a call has the type of `function`.
    pub(crate) fn has_signature_of(self, function: Val) -> bool {
        unsafe { LLVMGetCalledFunctionType(self.raw()) == LLVMGlobalGetValueType(function.raw()) }
    }

    /// Of a phi.
    pub(crate) fn incoming(self) -> impl Iterator<Item = (BasicBlock, Val)> {
        (0..unsafe { LLVMCountIncoming(self.raw()) }).map(move |index| {
            let block = BasicBlock::new(unsafe { LLVMGetIncomingBlock(self.raw(), index) });
            (block.expect("a block"), self.operand(index as usize))
        })
    }

    /// The index of an `extractvalue` or an `insertvalue`, unless it has several.
    pub(crate) fn field_index(self) -> Option<usize> {
        unsafe {
            (LLVMGetNumIndices(self.raw()) == 1).then(|| *LLVMGetIndices(self.raw()) as usize)
        }
    }

    /// Of an `icmp`.
    pub(crate) fn predicate(self) -> Predicate {
        unsafe { LLVMGetICmpPredicate(self.raw()) }
    }

    /// Of a terminator.
    pub(crate) fn successors(self) -> impl Iterator<Item = BasicBlock> {
        (0..unsafe { LLVMGetNumSuccessors(self.raw()) }).filter_map(move |index| {
            BasicBlock::new(unsafe { LLVMGetSuccessor(self.raw(), index) })
        })
    }

    /// Of an instruction.
    pub(crate) fn block(self) -> BasicBlock {
        assert!(
            unsafe { !LLVMIsAInstruction(self.raw()).is_null() },
            "only an instruction has a block"
        );
        BasicBlock::new(unsafe { LLVMGetInstructionParent(self.raw()) }).expect("a parent")
    }

    /// Of a parameter.
    pub(crate) fn parent_function(self) -> Val {
        Self::new(unsafe { LLVMGetParamParent(self.raw()) }).expect("a parent")
    }

    /// The source file and line of an instruction, if it has them.
    pub(crate) fn source_line(self) -> Option<(String, u32)> {
        let line =
            (self.kind() == Kind::Instruction).then(|| unsafe { LLVMGetDebugLocLine(self.raw()) });
        let line = line.filter(|&line| line != 0)?;
        let mut size = 0;
        let data = unsafe { LLVMGetDebugLocFilename(self.raw(), &mut size) };
        Some((unsafe { Text::from_raw(data, size as usize) }.to_owned(), line))
    }

    /// Of a function.
    pub(crate) fn blocks(self) -> impl Iterator<Item = BasicBlock> {
        let first = BasicBlock::new(unsafe { LLVMGetFirstBasicBlock(self.raw()) });
        successors(first, |block| {
            BasicBlock::new(unsafe { LLVMGetNextBasicBlock(block.0.as_ptr()) })
        })
    }

    /// Of a function.
    pub(crate) fn parameters(self) -> impl Iterator<Item = Val> {
        let first = Self::new(unsafe { LLVMGetFirstParam(self.raw()) });
        successors(first, |parameter| Self::new(unsafe { LLVMGetNextParam(parameter.raw()) }))
    }

    /// Of a function.
    pub(crate) fn return_type(self) -> Type {
        let raw = unsafe { LLVMGetReturnType(LLVMGlobalGetValueType(self.raw())) };
        Type(NonNull::new(raw).expect("a return type"))
    }

    /// Of a function.
    pub(crate) fn is_intrinsic(self) -> bool {
        unsafe { LLVMGetIntrinsicID(self.raw()) != 0 }
    }

    /// Of a function or a global variable.
    pub(crate) fn is_declaration(self) -> bool {
        unsafe { LLVMIsDeclaration(self.raw()) != 0 }
    }

    /// Of a global variable.
    pub(crate) fn is_thread_local(self) -> bool {
        unsafe { LLVMIsThreadLocal(self.raw()) != 0 }
    }

    /// Of a global variable.
    pub(crate) fn initializer(self) -> Option<Val> {
        Self::new(unsafe { LLVMGetInitializer(self.raw()) })
    }
}

impl BasicBlock {
    fn new(raw: *mut LLVMBasicBlock) -> Option<Self> {
        NonNull::new(raw).map(Self)
    }

    pub(crate) fn instructions(self) -> impl Iterator<Item = Val> {
        successors(Val::new(unsafe { LLVMGetFirstInstruction(self.0.as_ptr()) }), |it| it.next())
    }

    pub(crate) fn terminator(self) -> Val {
        Val::new(unsafe { LLVMGetLastInstruction(self.0.as_ptr()) }).expect("a terminator")
    }

    pub(crate) fn function(self) -> Val {
        Val::new(unsafe { LLVMGetBasicBlockParent(self.0.as_ptr()) }).expect("a parent")
    }

    /// The terminators of its predecessors, once for each edge.
    pub(crate) fn branches_to(self) -> impl Iterator<Item = Val> {
        self.as_value().users().filter(|it| it.kind() == Kind::Instruction)
    }

    pub(crate) fn as_value(self) -> Val {
        Val::new(unsafe { LLVMBasicBlockAsValue(self.0.as_ptr()) }).expect("a value")
    }
}

impl Type {
    fn kind(self) -> LLVMTypeKind {
        unsafe { LLVMGetTypeKind(self.0.as_ptr()) }
    }

    fn width(self) -> u32 {
        unsafe { LLVMGetIntTypeWidth(self.0.as_ptr()) }
    }

    pub(crate) fn integer_width(self) -> Option<u32> {
        self.is_integer().then(|| self.width())
    }

    /// Of `i1`.
    pub(crate) fn truth(self, truth: bool) -> Val {
        Val::new(unsafe { LLVMConstInt(self.0.as_ptr(), truth.into(), 0) }).expect("a constant")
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
        let bits = bits & u64::MAX >> (64 - self.width());
        Val::new(unsafe { LLVMConstInt(self.0.as_ptr(), bits, 0) }).expect("a constant")
    }

    /// The constant whose bits are all zero.
    pub(crate) fn zero(self) -> Val {
        Val::new(unsafe { LLVMConstNull(self.0.as_ptr()) }).expect("a constant")
    }
}
