//! What a module has, whether it is a host's or our own.

use std::ffi::CStr;
use std::iter::successors;

use super::Val;
use super::llvm_sys::core::*;
use super::llvm_sys::prelude::{LLVMModuleRef, LLVMValueRef};

// SAFETY, for this file: see the module above.
fn list(
    module: LLVMModuleRef,
    first: unsafe extern "C" fn(LLVMModuleRef) -> LLVMValueRef,
    next: unsafe extern "C" fn(LLVMValueRef) -> LLVMValueRef,
) -> impl Iterator<Item = Val> {
    successors(Val::new(unsafe { first(module) }), move |it| Val::new(unsafe { next(it.raw()) }))
}

pub(super) fn functions(module: LLVMModuleRef) -> impl Iterator<Item = Val> {
    list(module, LLVMGetFirstFunction, LLVMGetNextFunction)
}

pub(super) fn globals(module: LLVMModuleRef) -> impl Iterator<Item = Val> {
    list(module, LLVMGetFirstGlobal, LLVMGetNextGlobal)
}

/// All that the module names: its functions, variables, aliases and ifuncs.
pub(super) fn symbols(module: LLVMModuleRef) -> impl Iterator<Item = Val> {
    let aliases = list(module, LLVMGetFirstGlobalAlias, LLVMGetNextGlobalAlias);
    let ifuncs = list(module, LLVMGetFirstGlobalIFunc, LLVMGetNextGlobalIFunc);
    functions(module).chain(globals(module)).chain(aliases).chain(ifuncs)
}

pub(super) fn target_triple(module: LLVMModuleRef) -> String {
    unsafe { CStr::from_ptr(LLVMGetTarget(module)) }.to_string_lossy().into_owned()
}
