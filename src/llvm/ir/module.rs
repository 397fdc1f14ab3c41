//! Modules that this program owns, where it links LLVM itself and there is no host.
//!
//! A [`Val`] of such a module may be used until the module is linked, optimised or dropped.

use std::ffi::CString;
use std::mem::ManuallyDrop;

use super::ffi::*;
use super::llvm_sys::core::*;
use super::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use super::llvm_sys::{LLVMLinkage, LLVMUnnamedAddr};
use super::{BasicBlock, Val, contents};

/// An `LLVMContext`, which keeps the errors of its modules.
pub(crate) struct Session(LLVMContextRef);

pub(crate) struct Module<'a> {
    session: &'a Session,
    raw: LLVMModuleRef,
}

/// Who else may define a symbol of a module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    /// The definition is a copy, for inlining, of one in another module.
    Borrowed,
    /// Each module that uses it has an equivalent definition, as of an inline function in C++.
    Shared,
    /// The same, but other modules may rely on this one, as on an explicit instance of a template.
    Instance,
    /// Another module's definition would take its place, or there need be none at all.
    Weak,
    /// No other module can name it.
    Local,
    /// It is one of LLVM's lists, such as that of the constructors, to which each module adds.
    Appended,
    /// One module defines it.
    Strong,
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
    /// Links other modules into this one. An error comes with the index of the one that caused it.
    /// If there may be archives, a strong definition need not win over a weak one.
    pub(crate) fn link(
        &mut self,
        others: Vec<Self>,
        may_have_archives: bool,
    ) -> Result<(), (usize, String)> {
        let others: Vec<_> = others.into_iter().map(|it| ManuallyDrop::new(it).raw).collect();
        let linked =
            unsafe { herbrand_link(self.raw, others.as_ptr(), others.len(), may_have_archives) };
        self.session.unless_failed(()).map_err(|error| (linked, error))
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
        contents::functions(self.raw)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Val> {
        contents::symbols(self.raw)
    }

    pub(crate) fn target_triple(&self) -> String {
        contents::target_triple(self.raw)
    }

    pub(crate) fn function(&self, name: &str) -> Option<Val> {
        let name = CString::new(name).ok()?;
        Val::new(unsafe { LLVMGetNamedFunction(self.raw, name.as_ptr()) })
    }

    /// A symbol as C++ writes it. Any other stays as it is.
    pub(crate) fn demangle(&self, symbol: &str) -> String {
        unsafe { herbrand_demangle(self.session.0, Text::new(symbol)) }.to_owned()
    }

    /// As in `ns::f`, without the parameters and the result.
    pub(crate) fn function_name(&self, function: Val) -> String {
        unsafe { herbrand_function_name(self.session.0, function) }.to_owned()
    }

    /// Its assembly outside of functions.
    pub(crate) fn assembly(&self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetModuleInlineAsm(self.raw, &mut size) };
        unsafe { Text::from_raw(data, size) }.to_owned()
    }

    /// Adds a call of the marker function `name`. See `herbrand_add_marker`.
    pub(crate) fn add_marker(&self, before: Val, name: &str, is_failure: bool) {
        unsafe { herbrand_add_marker(before, Text::new(name), is_failure) }
    }

    /// Tells LLVM that the calls of a marker function return.
    pub(crate) fn let_return(&self, marker: Val) {
        unsafe { herbrand_let_return(marker) }
    }

    /// Where a two-way branch would go to `failure`, a run may now also go the other way.
    pub(crate) fn allow_going_on(&self, branch: Val, failure: BasicBlock) {
        unsafe { herbrand_allow_going_on(branch, failure) }
    }

    /// Makes these markers end the run, and undoes [`Self::allow_going_on`].
    pub(crate) fn stop_at(&self, failures: &[Val]) {
        unsafe { herbrand_stop_at(self.raw, failures.as_ptr(), failures.len()) }
    }

    /// Erases an instruction that has no uses and is no terminator.
    pub(crate) fn erase(&self, instruction: Val) {
        unsafe { LLVMInstructionEraseFromParent(instruction.raw()) }
    }

    /// Keeps these symbols, and lets unknown code use them.
    pub(crate) fn keep(&self, symbols: &[Val]) {
        unsafe { herbrand_keep(self.raw, symbols.as_ptr(), symbols.len()) }
    }

    /// Lets the linker put anything in the place of a symbol.
    pub(crate) fn make_replaceable(&self, symbol: Val) {
        unsafe { herbrand_make_replaceable(symbol) }
    }

    /// Lets each call of an `inline` function of C use either that body or the external definition.
    pub(crate) fn separate_inline_definitions(&self) {
        unsafe { herbrand_separate_inline_definitions(self.raw) }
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
    /// Of a symbol.
    pub(crate) fn linkage(self) -> Linkage {
        use LLVMLinkage::*;
        match unsafe { LLVMGetLinkage(self.raw()) } {
            LLVMAvailableExternallyLinkage => Linkage::Borrowed,
            LLVMLinkOnceODRLinkage => Linkage::Shared,
            LLVMWeakODRLinkage => Linkage::Instance,
            LLVMInternalLinkage | LLVMPrivateLinkage => Linkage::Local,
            LLVMAppendingLinkage => Linkage::Appended,
            LLVMExternalLinkage => Linkage::Strong,
            _ => Linkage::Weak,
        }
    }

    /// Of a symbol: whether the source has put it in a section.
    pub(crate) fn has_section(self) -> bool {
        unsafe { herbrand_has_section(self) }
    }

    /// Of a call. It is empty unless that runs inline assembly.
    pub(crate) fn inline_assembly(self) -> String {
        unsafe { herbrand_inline_assembly(self) }.to_owned()
    }

    /// Of an instruction: what it does that is undefined whenever it runs, as in "uses a null pointer".
    pub(crate) fn undefined_behaviour(self) -> Option<String> {
        Some(unsafe { herbrand_undefined_behaviour(self) }.to_owned()).filter(|it| !it.is_empty())
    }

    /// Of an instruction with a source line: what the name of its file is relative to.
    pub(crate) fn source_directory(self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetDebugLocDirectory(self.raw(), &mut size) };
        unsafe { Text::from_raw(data, size as usize) }.to_owned()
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
