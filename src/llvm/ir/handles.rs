//! The handles, and the casts between them.
//!
//! ```text
//! Val ─┬─ Inst ───┬─ CallSite
//!      │          ├─ MemoryInst ── Load
//!      │          ├─ Phi
//!      │          └─ ICmp
//!      ├─ Symbol ─┬─ Func
//!      │          └─ Global
//!      └─ Param
//! ```
//!
//! A handle dereferences to the one on its left, so it has the methods of that too, and any two can be
//! compared. The way to the right is a checked cast such as [`Val::as_call`]. Handles may be hashed,
//! but nothing may depend on the order that results.

use std::ops::Deref;
use std::ptr::NonNull;

use super::Opcode::*;
use super::facts::{Class, Kind};
use super::llvm_sys::prelude::LLVMValueRef;
use super::llvm_sys::{LLVMBasicBlock, LLVMType, LLVMValue};

/// Any `llvm::Value`.
#[derive(Clone, Copy, Debug, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Val(NonNull<LLVMValue>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct BasicBlock(pub(super) NonNull<LLVMBasicBlock>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Type(pub(super) NonNull<LLVMType>);

/// Each row has a handle, the handles that it converts into, and how to cast a value to it.
macro_rules! handles {
    ($(
        $(#[$doc:meta])*
        $name:ident: $parent:ident $(, $ancestor:ident)* $(; $cast:ident if $class:pat)?
    )*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Eq, Hash)]
        #[repr(transparent)]
        pub(crate) struct $name($parent);

        impl Handle for $name {
            unsafe fn assume(value: Val) -> Self {
                Self(unsafe { $parent::assume(value) })
            }
        }

        impl Deref for $name {
            type Target = $parent;

            fn deref(&self) -> &$parent {
                &self.0
            }
        }

        impl<T: Copy + Into<Val>> PartialEq<T> for $name {
            fn eq(&self, other: &T) -> bool {
                self.val() == *other
            }
        }

        handles!(@upcasts $name: $parent $(, $ancestor)*);

        $(impl Val {
            pub(crate) fn $cast(self) -> Option<$name> {
                matches!(self.class(), $class).then(|| unsafe { $name::assume(self) })
            }
        })?
    )*};
    (@upcasts $name:ident: $($ancestor:ident),*) => {$(
        impl From<$name> for $ancestor {
            fn from(handle: $name) -> Self {
                handle.0.into()
            }
        }
    )*};
}

handles! {
    /// An instruction in a function.
    Inst: Val; as_inst if Class { kind: Kind::Instruction, .. }
    /// A `call`, an `invoke` or a `callbr`.
    CallSite: Inst, Val; as_call if Class { opcode: LLVMCall | LLVMInvoke | LLVMCallBr, .. }
    /// A load, a store or an atomic update.
    MemoryInst: Inst, Val;
        as_memory_inst if Class { opcode: LLVMLoad | LLVMStore | LLVMAtomicRMW | LLVMAtomicCmpXchg, .. }
    /// A `load`, which may be volatile or atomic.
    Load: MemoryInst, Inst, Val; as_load if Class { opcode: LLVMLoad, .. }
    /// A `phi`.
    Phi: Inst, Val; as_phi if Class { opcode: LLVMPHI, .. }
    /// A comparison of integers or pointers.
    ICmp: Inst, Val; as_icmp if Class { opcode: LLVMICmp, .. }
    /// What a module names: a function, a global variable, an alias or an ifunc.
    Symbol: Val
    /// A function, which may be only declared.
    Func: Symbol, Val; as_func if Class { kind: Kind::Function, .. }
    /// A global variable.
    Global: Symbol, Val; as_global if Class { kind: Kind::GlobalVariable, .. }
    /// A parameter of a function.
    Param: Val; as_param if Class { kind: Kind::Parameter, .. }
}

/// Makes handles of what the C API returns. Both methods require a value of the handle's class.
pub(super) trait Handle: Copy + Into<Val> {
    unsafe fn assume(value: Val) -> Self;

    unsafe fn new(raw: LLVMValueRef) -> Option<Self> {
        NonNull::new(raw).map(|raw| unsafe { Self::assume(Val(raw)) })
    }
}

impl Handle for Val {
    unsafe fn assume(value: Val) -> Self {
        value
    }
}

impl<T: Copy + Into<Val>> PartialEq<T> for Val {
    fn eq(&self, other: &T) -> bool {
        self.0 == (*other).into().0
    }
}

impl Val {
    /// Any handle as a plain value.
    pub(crate) fn val(self) -> Val {
        self
    }

    pub(super) fn raw(self) -> LLVMValueRef {
        self.0.as_ptr()
    }

    /// Does what LLVM's `isa` does, and for as little: it reads one byte of the value.
    pub(super) fn class(self) -> &'static Class {
        unsafe extern "C" {
            safe static herbrand_classes: [Class; 256];
        }
        // SAFETY: decode.cpp asserts that a value begins with the number of its class.
        &herbrand_classes[usize::from(unsafe { self.0.cast::<u8>().read() })]
    }
}
