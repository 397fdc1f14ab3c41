//! One run of the pass on one module: its analyses, its diagnostics and its edits.

use super::facts::Place;
use super::ffi::*;
use super::llvm_sys::prelude::LLVMModuleRef;
use super::{BasicBlock, Extent, Tag, Type, Val, contents};

/// The module at hand and the compiler around it.
pub(crate) struct Host {
    raw: RawHost,
    module: LLVMModuleRef,
}

/// An optimisation remark. Its text is made of parts, whose keys name them in records.
pub(crate) struct Remark {
    /// An instruction, a parameter or a function.
    pub(crate) at: Val,
    pub(crate) kind: RemarkKind,
    pub(crate) name: &'static str,
    pub(crate) parts: Vec<(&'static str, String)>,
}

/// Which of `-Rpass`, `-Rpass-missed` and `-Rpass-analysis` shows a remark.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum RemarkKind {
    Passed,
    Missed,
    Analysis,
}

// SAFETY, for this file: see the module above.
impl Host {
    /// How many `getelementptr`s are looked through to find the object behind a pointer.
    pub(crate) const MAX_POINTER_DEPTH: u32 = 12;

    /// # Safety
    ///
    /// The arguments must be those of a call of `herbrand_run`, and the host must not outlive it.
    pub(crate) unsafe fn new(raw: RawHost, module: *mut std::ffi::c_void) -> Self {
        Self { raw, module: module.cast() }
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = Val> {
        contents::functions(self.module)
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = Val> {
        contents::globals(self.module)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Val> {
        contents::symbols(self.module)
    }

    pub(crate) fn target_triple(&self) -> String {
        contents::target_triple(self.module)
    }

    /// The bits of an integer or of a pointer that is a mere address, if there are at most 64.
    pub(crate) fn width(&self, ty: Type) -> Option<u32> {
        Some(unsafe { herbrand_width(self.raw, ty) }).filter(|width| (1..=64).contains(width))
    }

    pub(crate) fn place(&self, pointer: Val) -> Place {
        unsafe { herbrand_place(self.raw, pointer, Self::MAX_POINTER_DEPTH) }
    }

    /// The least and the greatest offset that `pointer` can have in `object`.
    pub(crate) fn offsets(&self, pointer: Val, object: Val) -> Option<[i64; 2]> {
        let mut bounds = [0; 2];
        unsafe { herbrand_offsets(self.raw, pointer, object, Self::MAX_POINTER_DEPTH, &mut bounds) }
            .then_some(bounds)
    }

    /// What `load` would find at an offset from the constant `table`.
    pub(crate) fn table_slot(&self, load: Val, table: Val, offset: i64) -> Option<Val> {
        self.constant_at(table, offset, load.ty())
    }

    /// What a load of type `ty` finds at an offset from `table`, if that points to constant memory.
    pub(crate) fn constant_at(&self, table: Val, offset: i64, ty: Type) -> Option<Val> {
        unsafe { herbrand_constant_at(self.raw, table, offset, ty) }
    }

    /// How often each block ran in the profile. Without one, each counts once.
    pub(crate) fn profile_counts(&self, function: Val) -> impl Iterator<Item = (BasicBlock, u64)> {
        let mut counts = vec![1; function.blocks().count()];
        unsafe { herbrand_profile_counts(self.raw, function, counts.as_mut_ptr()) };
        function.blocks().zip(counts)
    }

    /// Whether a call is to a function of the C or C++ library, with its usual meaning.
    pub(crate) fn is_library_call(&self, call: Val) -> bool {
        unsafe { herbrand_is_library_call(self.raw, call) }
    }

    /// Every value that a load from a constant table of at most `capacity` entries can yield.
    pub(crate) fn table_entries(&self, load: Val, capacity: usize) -> Option<Vec<Val>> {
        let mut entries = Vec::with_capacity(capacity);
        unsafe {
            let count = herbrand_table_entries(self.raw, load, entries.as_mut_ptr(), capacity);
            entries.set_len(count);
        }
        (!entries.is_empty()).then_some(entries)
    }

    pub(crate) fn may_alias(&self, function: Val, a: Extent, b: Extent) -> bool {
        unsafe { herbrand_may_alias(self.raw, function, a, b) }
    }

    pub(crate) fn tags_may_alias(&self, function: Val, a: Tag, b: Tag) -> bool {
        unsafe { herbrand_tags_may_alias(self.raw, function, a, b) }
    }

    /// Whether `value` is neither undef nor poison where `at`, an instruction or parameter, is.
    pub(crate) fn is_well_defined(&self, value: Val, at: Val) -> bool {
        unsafe { herbrand_is_well_defined(self.raw, value, at) }
    }

    /// Whether `user` would fold away if it had `new` for `old`.
    pub(crate) fn simplifies(&self, user: Val, old: Val, new: Val) -> bool {
        unsafe { herbrand_simplifies(self.raw, user, old, new) }
    }

    /// Whether an instruction is in a small innermost loop without calls, as loop passes like them.
    pub(crate) fn is_in_tight_loop(&self, instruction: Val) -> bool {
        unsafe { herbrand_is_in_tight_loop(self.raw, instruction) }
    }

    /// Whether the last follow-up has worked on `function`.
    pub(crate) fn was_simplified(&self, function: Val) -> bool {
        unsafe { herbrand_was_simplified(self.raw, function) }
    }

    /// A thorough follow-up runs LLVM's simplification pipeline, and any other only folds.
    pub(crate) fn request_follow_up(&self, function: Val, is_thorough: bool) {
        unsafe { herbrand_request_follow_up(self.raw, function, is_thorough) }
    }

    /// How often each block runs, in a unit that differs from function to function.
    pub(crate) fn frequencies(&self, function: Val) -> impl Iterator<Item = (BasicBlock, u64)> {
        let mut frequencies = vec![0; function.blocks().count()];
        unsafe { herbrand_frequencies(self.raw, function, frequencies.as_mut_ptr()) };
        function.blocks().zip(frequencies)
    }

    /// A value as it is written when it is an operand: `%x`, `@g` or `7`.
    pub(crate) fn operand_name(&self, value: Val) -> String {
        unsafe { herbrand_operand_name(self.raw, value) }.to_owned()
    }

    /// A value as the source would write it at `at`, if the debug information tells.
    pub(crate) fn source_name(&self, value: Val, at: Val) -> Option<String> {
        let name = unsafe { herbrand_source_name(self.raw, value, at) }.to_owned();
        (!name.is_empty()).then_some(name)
    }

    /// The place that a load reads, as the source spells it at the instruction `at`.
    pub(crate) fn source_place(&self, load: Val, at: Val) -> Option<String> {
        let name = unsafe { herbrand_source_place(self.raw, load, at) }.to_owned();
        (!name.is_empty()).then_some(name)
    }

    pub(crate) fn operation_name(&self, instruction: Val) -> String {
        unsafe { herbrand_operation_name(self.raw, instruction) }.to_owned()
    }

    pub(crate) fn wants_remarks(&self) -> bool {
        unsafe { herbrand_wants_remarks(self.raw) }
    }

    pub(crate) fn emit(&self, remark: &Remark) {
        let parts = remark.parts.iter();
        let parts: Vec<_> = parts
            .map(|(key, text)| RemarkPart { key: Text::new(key), value: Text::new(text) })
            .collect();
        let name = Text::new(remark.name);
        unsafe {
            herbrand_remark(self.raw, remark.at, remark.kind, name, parts.as_ptr(), parts.len())
        }
    }

    pub(crate) fn warn(&self, message: &str) {
        unsafe { herbrand_diagnose(self.raw, false, Text::new(message)) }
    }

    /// Makes the compilation fail. Some hosts exit at once.
    pub(crate) fn fail(&self, message: &str) {
        unsafe { herbrand_diagnose(self.raw, true, Text::new(message)) }
    }

    /// Asks `-debug-counter` whether the next rewrite may be made.
    pub(crate) fn count_rewrite(&self) -> bool {
        herbrand_count_rewrite()
    }

    /// Runs `work` as a scope of `-ftime-trace`.
    pub(crate) fn traced<R>(&self, name: &str, work: impl FnOnce() -> R) -> R {
        struct Scope;
        impl Drop for Scope {
            fn drop(&mut self) {
                herbrand_end_phase();
            }
        }
        herbrand_begin_phase(Text::new(name));
        let _scope = Scope;
        work()
    }

    /// Sees to it that a call may become direct, be it by a rewrite or by any later pass.
    pub(crate) fn prepare_for_direct_calls(&self) {
        unsafe { herbrand_prepare_for_direct_calls(self.raw) }
    }

    /// Opens a function for editing. Its analyses will be invalidated.
    pub(crate) fn edit(&self, function: Val) -> Editor<'_> {
        unsafe { herbrand_mark_edited(self.raw, function) };
        Editor { host: self, function }
    }
}

/// Changes one function. Callers see to it that the result is valid IR.
pub(crate) struct Editor<'a> {
    host: &'a Host,
    function: Val,
}

impl Editor<'_> {
    /// A call that [may not name](Val::may_name_callee) `new` goes on calling `old`.
    pub(crate) fn replace_uses(&self, old: Val, new: Val) {
        assert!(old != new && old.ty() == new.ty());
        unsafe { herbrand_replace_uses(old, new) }
    }

    /// Adds a copy of `instruction` just before it, with one operand changed.
    pub(crate) fn copy_with_operand(&self, instruction: Val, index: usize, new: Val) -> Val {
        assert!(instruction.operand(index).ty() == new.ty());
        unsafe { herbrand_copy_with_operand(instruction, index as u32, new) }
    }

    /// Leaves `kept` no more poisonous than `dropped`, which performs the same operation.
    pub(crate) fn weaken(&self, kept: Val, dropped: Val) {
        unsafe { herbrand_weaken(kept, dropped) }
    }

    /// Adds a phi with the type and name of `like`, and as yet no operands.
    pub(crate) fn add_phi(&self, block: BasicBlock, like: Val) -> Val {
        unsafe { herbrand_add_phi(block, like) }
    }

    /// Gives a new phi its operands. Blocks that are left out must be unreachable.
    pub(crate) fn fill_phi(&self, phi: Val, incoming: impl Iterator<Item = (BasicBlock, Val)>) {
        let (blocks, values): (Vec<_>, Vec<_>) = incoming.unzip();
        unsafe { herbrand_fill_phi(phi, blocks.as_ptr(), values.as_ptr(), blocks.len()) }
    }

    /// Copies a load or a call.
    pub(crate) fn copy_before(&self, original: Val, before: Val) -> Val {
        unsafe { herbrand_copy_before(original, before) }
    }

    /// The end of a block that runs only when `branch` goes to `header`. It may be a new one.
    pub(crate) fn preheader(&self, branch: Val, header: BasicBlock) -> Val {
        unsafe { herbrand_preheader(self.host.raw, branch, header) }
    }

    pub(crate) fn set_callee(&self, call: Val, callee: Val) {
        unsafe { herbrand_set_callee(call, callee) }
    }

    pub(crate) fn add_noalias(&self, parameter: Val) {
        unsafe { herbrand_add_noalias(parameter) }
    }

    /// Turns all direct calls of `function` in the module to a private copy of it.
    pub(crate) fn call_private_copy(&self, function: Val) {
        unsafe { herbrand_call_private_copy(self.host.raw, function) }
    }

    /// Erases an instruction that has no uses.
    pub(crate) fn erase(&self, instruction: Val) {
        unsafe { herbrand_erase(instruction) }
    }

    /// Checks at run time that `new` has the bits of `old`, wherever `old` cannot be poison. Returns
    /// false if there is no such place.
    pub(crate) fn add_check(&self, old: Val, new: Val, message: &str) -> bool {
        unsafe { herbrand_add_check(self.host.raw, self.function, old, new, Text::new(message)) }
    }

    /// Erases the dead instructions among `values`, and whatever dies with them. No handle into
    /// the function may be used afterwards.
    pub(crate) fn erase_dead(self, values: &[Val]) {
        unsafe { herbrand_erase_dead(self.host.raw, self.function, values.as_ptr(), values.len()) }
    }
}
