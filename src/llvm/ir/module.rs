//! Modules. The pass only borrows its host's. The command, which links LLVM itself, owns some, and
//! only those can be edited from here.

use std::ffi::{CStr, CString};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr;

use super::Host;
use super::ffi::{Opaque, Scratch, Slice, Text};
use super::handles::*;
use super::llvm_sys::core::*;
use super::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use super::llvm_sys::{LLVMLinkage, LLVMUnnamedAddr};
use super::value::list;

/// An `llvm::Module`.
#[repr(C)]
pub(crate) struct Module(Opaque);

/// An `LLVMContext`, which keeps the errors of its modules.
pub(crate) struct Session(LLVMContextRef);

pub(crate) struct OwnedModule<'a> {
    session: &'a Session,
    raw: LLVMModuleRef,
}

/// What `herbrand-eq` is to do with a module of our own.
type Pass<'a> = &'a mut dyn FnMut(&Host);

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

unsafe extern "C" {
    safe fn herbrand_new_context() -> LLVMContextRef;
    fn herbrand_take_errors(context: LLVMContextRef) -> Scratch;
    fn herbrand_parse(context: LLVMContextRef, name: Text, contents: Text) -> LLVMModuleRef;
    fn herbrand_link(whole: LLVMModuleRef, parts: Slice<LLVMModuleRef>, archives: bool) -> usize;
    #[allow(improper_ctypes, reason = "the shim only hands the pointer back")]
    fn herbrand_run_passes(module: LLVMModuleRef, first: Option<&mut Pass>, pipeline: Text);
    safe fn herbrand_library_defines(library: Text, symbol: Text) -> bool;
}

/// The shim calls this with the `Pass` that it was given.
#[unsafe(no_mangle)]
extern "C" fn herbrand_call_pass(pass: &mut Pass, host: &Host) {
    host.enter(pass);
}

// SAFETY, for this file: a session and an owned module each own what they point to, a `&Module` points
// to a module, and the rest is as in value.rs.
impl Session {
    pub(crate) fn new() -> Self {
        Self(herbrand_new_context())
    }

    /// Reads and verifies textual IR or bitcode.
    pub(crate) fn parse(&self, name: &str, contents: &[u8]) -> Result<OwnedModule<'_>, String> {
        let raw = unsafe { herbrand_parse(self.0, name.into(), contents.into()) };
        let module = (!raw.is_null()).then(|| OwnedModule { session: self, raw });
        self.take_errors().map(|()| module.expect("there was no error"))
    }

    fn take_errors(&self) -> Result<(), String> {
        let errors = String::from(unsafe { herbrand_take_errors(self.0) });
        if errors.is_empty() { Ok(()) } else { Err(errors.trim_end().to_owned()) }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        unsafe { LLVMContextDispose(self.0) }
    }
}

impl OwnedModule<'_> {
    /// Links other modules into this one. An error comes with the index of the one that caused it.
    /// If there may be archives, a strong definition need not win over a weak one.
    pub(crate) fn link(
        &mut self,
        others: Vec<Self>,
        may_have_archives: bool,
    ) -> Result<(), (usize, String)> {
        let others: Vec<_> = others.into_iter().map(|it| ManuallyDrop::new(it).raw).collect();
        let linked = unsafe { herbrand_link(self.raw, Slice::new(&others), may_have_archives) };
        self.session.take_errors().map_err(|error| (linked, error))
    }

    /// Runs a pipeline of LLVM's passes and of check's steps, after our own pass if one is given.
    pub(crate) fn run(&mut self, mut first: Option<Pass>, pipeline: &str) -> Result<(), String> {
        unsafe { herbrand_run_passes(self.raw, first.as_mut(), pipeline.into()) };
        self.session.take_errors()
    }
}

impl Deref for OwnedModule<'_> {
    type Target = Module;

    fn deref(&self) -> &Module {
        unsafe { &*self.raw.cast() }
    }
}

impl DerefMut for OwnedModule<'_> {
    fn deref_mut(&mut self) -> &mut Module {
        unsafe { &mut *self.raw.cast() }
    }
}

impl Clone for OwnedModule<'_> {
    fn clone(&self) -> Self {
        Self { session: self.session, raw: unsafe { LLVMCloneModule(self.raw) } }
    }
}

impl Drop for OwnedModule<'_> {
    fn drop(&mut self) {
        unsafe { LLVMDisposeModule(self.raw) }
    }
}

impl Module {
    fn raw(&self) -> LLVMModuleRef {
        ptr::from_ref(self).cast_mut().cast()
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = Func> + use<> {
        unsafe { list(LLVMGetFirstFunction(self.raw()), |last| LLVMGetNextFunction(last)) }
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = Global> + use<> {
        unsafe { list(LLVMGetFirstGlobal(self.raw()), |last| LLVMGetNextGlobal(last)) }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        let raw = self.raw();
        let aliases =
            unsafe { list(LLVMGetFirstGlobalAlias(raw), |it| LLVMGetNextGlobalAlias(it)) };
        let ifuncs = unsafe { list(LLVMGetFirstGlobalIFunc(raw), |it| LLVMGetNextGlobalIFunc(it)) };
        let objects = self.functions().map(Symbol::from).chain(self.globals().map(Symbol::from));
        objects.chain(aliases).chain(ifuncs)
    }

    pub(crate) fn function(&self, name: &str) -> Option<Func> {
        let name = CString::new(name).ok()?;
        unsafe { Func::new(LLVMGetNamedFunction(self.raw(), name.as_ptr())) }
    }

    pub(crate) fn target_triple(&self) -> String {
        unsafe { CStr::from_ptr(LLVMGetTarget(self.raw())) }.to_string_lossy().into_owned()
    }

    /// Its assembly outside of functions.
    pub(crate) fn assembly(&self) -> String {
        let mut size = 0;
        let data = unsafe { LLVMGetModuleInlineAsm(self.raw(), &mut size) }.cast();
        Scratch { data, size }.into()
    }

    /// Whether it has assembly that takes effect without being run, as an entry in `.init_array` does.
    pub(crate) fn has_free_assembly(&self) -> bool {
        !self.assembly().is_empty()
            || hazard!("assembly-leaves-function", self.functions().any(Func::switches_sections))
    }

    /// Erases an instruction that has no uses and is no terminator.
    pub(crate) fn erase(&mut self, instruction: Inst) {
        assert!(instruction.users().next().is_none() && !instruction.class().is_terminator);
        unsafe { LLVMInstructionEraseFromParent(instruction.raw()) }
    }

    shim! {
        pub(crate) fn write(self: &Module, as_bitcode: bool) -> Scratch as Vec<u8>;
        /// A symbol as C++ writes it. Any other stays as it is.
        pub(crate) fn demangle<'a>(self: &Module, symbol: Text<'a>) -> Scratch as String;
        /// As in `ns::f`, without the parameters and the result.
        pub(crate) fn function_name(self: &Module, function: Func) -> Scratch as String;

        /// Adds a call of the marker function `name`, which no pass may remove.
        pub(crate) fn add_marker<'a>(self: &mut Module, before: Inst, name: Text<'a>, is_failure: bool);
        /// Tells LLVM that the calls of a marker function return.
        pub(crate) fn let_return(self: &mut Module, marker: Func);
        /// Where a two-way branch would go to `failure`, a run may now also go the other way.
        pub(crate) fn allow_going_on(self: &mut Module, branch: Inst, failure: BasicBlock);
        /// Makes these markers end the run, and undoes [`Self::allow_going_on`].
        pub(crate) fn stop_at<'a>(self: &mut Module, failures: Slice<'a, Func>);
        /// Keeps these symbols, and lets unknown code use them.
        pub(crate) fn keep<'a>(self: &mut Module, symbols: Slice<'a, Symbol>);
        /// Lets the linker put anything in the place of a symbol.
        pub(crate) fn make_replaceable(self: &mut Module, symbol: Symbol);
        /// Lets each call of an `inline` function of C use either that body or the external definition.
        pub(crate) fn separate_inline_definitions(self: &mut Module);
        /// Gives a function internal linkage.
        pub(crate) fn own_copy(self: &mut Module, function: Func);
        /// Gives all definitions internal linkage but those in `kept`.
        pub(crate) fn internalise<'a>(self: &mut Module, kept: Slice<'a, Symbol>);
    }
}

impl Symbol {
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

    pub(crate) fn has_significant_address(self) -> bool {
        unsafe { LLVMGetUnnamedAddress(self.raw()) == LLVMUnnamedAddr::LLVMNoUnnamedAddr }
    }

    shim! {
        /// Whether the source has put it in a section.
        pub(crate) fn has_section(self: Symbol) -> bool;
    }
}

/// Whether a shared library of this machine exports a symbol.
pub(crate) fn library_defines(library: &str, symbol: &str) -> bool {
    herbrand_library_defines(library.into(), symbol.into())
}
