//! Modules that this program owns, where it links LLVM itself and there is no host.
//!
//! A [`Val`] of such a module may be used until the module is linked, optimised or dropped.

use std::ffi::CString;
use std::iter::successors;
use std::mem::ManuallyDrop;

use super::Val;
use super::ffi::*;
use super::llvm_sys::core::*;
use super::llvm_sys::linker::LLVMLinkModules2;
use super::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use super::llvm_sys::{LLVMLinkage, LLVMUnnamedAddr};

/// An `LLVMContext`, which keeps the errors of its modules.
pub(crate) struct Session(LLVMContextRef);

pub(crate) struct Module<'a> {
    session: &'a Session,
    raw: LLVMModuleRef,
}

/// Who else may define a function or a variable that a module defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    /// The definition is a copy, for inlining, of one in another module.
    Borrowed,
    /// Each module that uses it has an equivalent definition, as of an inline function in C++.
    Shared,
    Other,
}

// SAFETY, for this file: see above, and the module above.
impl Session {
    pub(crate) fn new() -> Self {
        Self(herbrand_new_context())
    }

    /// Reads and verifies textual IR or bitcode.
    pub(crate) fn parse(&self, name: &str, contents: &[u8]) -> Result<Module<'_>, String> {
        let raw = unsafe { herbrand_parse(self.0, Text::new(name), Text::new(contents)) };
        let module = (!raw.is_null()).then(|| Module { session: self, raw });
        self.unless_failed(module).map(|it| it.expect("there was no error"))
    }

    fn unless_failed<T>(&self, result: T) -> Result<T, String> {
        let errors = unsafe { herbrand_take_errors(self.0) }.to_owned();
        if errors.is_empty() { Ok(result) } else { Err(errors.trim_end().to_owned()) }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        unsafe { LLVMContextDispose(self.0) }
    }
}

impl Module<'_> {
    pub(crate) fn link(&mut self, other: Self) -> Result<(), String> {
        unsafe { LLVMLinkModules2(self.raw, ManuallyDrop::new(other).raw) };
        self.session.unless_failed(())
    }

    /// Runs a pipeline, and returns this pass's analysis remarks of one name, one a line.
    pub(crate) fn run(&mut self, pipeline: &str, remark: Option<&str>) -> Result<String, String> {
        let [pipeline, wanted] = [pipeline, remark.unwrap_or_default()].map(Text::new);
        let remarks = unsafe { herbrand_run_passes(self.raw, pipeline, wanted) }.to_owned();
        self.session.unless_failed(remarks)
    }

    pub(crate) fn write(&self, as_bitcode: bool) -> Vec<u8> {
        unsafe { herbrand_write(self.raw, as_bitcode) }.bytes().to_vec()
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = Val> {
        let first = Val::new(unsafe { LLVMGetFirstFunction(self.raw) });
        successors(first, |function| Val::new(unsafe { LLVMGetNextFunction(function.raw()) }))
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = Val> {
        let first = Val::new(unsafe { LLVMGetFirstGlobal(self.raw) });
        successors(first, |global| Val::new(unsafe { LLVMGetNextGlobal(global.raw()) }))
    }

    pub(crate) fn function(&self, name: &str) -> Option<Val> {
        let name = CString::new(name).ok()?;
        Val::new(unsafe { LLVMGetNamedFunction(self.raw, name.as_ptr()) })
    }

    /// A symbol as C++ writes it. Any other stays as it is.
    pub(crate) fn demangle(&self, symbol: &str) -> String {
        unsafe { herbrand_demangle(self.session.0, Text::new(symbol)) }.to_owned()
    }

    /// Whether it has assembly outside of functions.
    pub(crate) fn has_assembly(&self) -> bool {
        let mut size = 0;
        unsafe { LLVMGetModuleInlineAsm(self.raw, &mut size) };
        size > 0
    }

    /// Adds a call of the marker function `name`. See `herbrand_add_marker`.
    pub(crate) fn add_marker(&self, before: Val, name: &str, is_sure_to_return: bool) -> Val {
        unsafe { herbrand_add_marker(before, Text::new(name), is_sure_to_return) }
    }

    /// Makes the branches to a marker that begins its block go on as if they had gone the other way.
    pub(crate) fn go_on_after(&self, marker: Val) {
        unsafe { herbrand_go_on_after(marker) }
    }

    /// Erases an instruction that has no uses and is no terminator.
    pub(crate) fn erase(&self, instruction: Val) {
        unsafe { LLVMInstructionEraseFromParent(instruction.raw()) }
    }

    pub(crate) fn make_noreturn(&self, function: Val) {
        unsafe { herbrand_never_returns(function) }
    }

    /// Drops `optnone`, and the attributes on the strength of which a call might be removed.
    pub(crate) fn drop_promises(&self, function: Val) {
        unsafe { herbrand_drop_promises(function) }
    }

    /// Gives a function internal linkage.
    pub(crate) fn own_copy(&self, function: Val) {
        unsafe { herbrand_own_copy(function) }
    }

    /// Gives all definitions internal linkage but those in `kept`.
    pub(crate) fn internalise(&self, kept: &[Val]) {
        unsafe { herbrand_internalise(self.raw, kept.as_ptr(), kept.len()) }
    }
}

impl Clone for Module<'_> {
    fn clone(&self) -> Self {
        Self { session: self.session, raw: unsafe { LLVMCloneModule(self.raw) } }
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        unsafe { LLVMDisposeModule(self.raw) }
    }
}

impl Val {
    /// Of a function or a global variable.
    pub(crate) fn linkage(self) -> Linkage {
        match unsafe { LLVMGetLinkage(self.raw()) } {
            LLVMLinkage::LLVMAvailableExternallyLinkage => Linkage::Borrowed,
            LLVMLinkage::LLVMLinkOnceODRLinkage => Linkage::Shared,
            _ => Linkage::Other,
        }
    }

    /// Of a function or a global variable.
    pub(crate) fn has_significant_address(self) -> bool {
        unsafe { LLVMGetUnnamedAddress(self.raw()) == LLVMUnnamedAddr::LLVMNoUnnamedAddr }
    }

    /// Of a global variable.
    pub(crate) fn is_read_only(self) -> bool {
        unsafe { LLVMIsGlobalConstant(self.raw()) != 0 }
    }

    /// The C string that this value points to, if it is constant and not empty.
    pub(crate) fn constant_string(self) -> Option<String> {
        Some(unsafe { herbrand_constant_string(self) }.to_owned()).filter(|it| !it.is_empty())
    }

    /// Of an instruction. It is 0 if the debug information does not tell.
    pub(crate) fn source_column(self) -> u32 {
        unsafe { LLVMGetDebugLocColumn(self.raw()) }
    }
}

/// Whether a shared library of this machine exports a symbol.
pub(crate) fn library_defines(library: &str, symbol: &str) -> bool {
    herbrand_library_defines(Text::new(library), Text::new(symbol))
}
