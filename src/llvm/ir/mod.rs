//! Safe handles on LLVM's IR and on the pass manager. All `unsafe` code is here and in the entry
//! points of [`super::plugin`].
//!
//! The handles are plain pointers. They are sound because they come from the module of a [`Host`],
//! live no longer than one run of the pass, and nothing is erased until the last edit of a function.
//! Methods that suit only one kind of value say so; callers have checked the kind or the opcode.
#![allow(unsafe_code)]

mod contents;
mod facts;
pub(super) mod ffi;
mod host;
mod module;
mod queries;
mod value;

#[cfg(feature = "llvm19")]
use llvm_sys_19 as llvm_sys;
#[cfg(not(feature = "llvm19"))]
use llvm_sys_22 as llvm_sys;

pub(super) use self::facts::{
    AnnotationSet, CallFacts, Decoded, Extent, FunctionFacts, ModRef, Origin, Size, Tag, Variant,
};
pub(super) use self::host::{Editor, Host, Remark, RemarkKind};
pub(super) use self::llvm_sys::{LLVMIntPredicate as Predicate, LLVMOpcode as Opcode};
pub(super) use self::module::{Linkage, Module, Session, library_defines};
pub(super) use self::value::{BasicBlock, Kind, Type, Val};
