//! One run of the pass on one module: its analyses, its diagnostics and its edits.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::facts::{Extent, Place, RemarkKind, RemarkPart, Tag};
use super::ffi::{Opaque, Scratch, Slice, Text};
use super::handles::*;
use super::module::Module;

/// The module at hand and the compiler around it.
#[repr(C)]
pub(crate) struct Host(Opaque);

/// An optimisation remark. Its text is made of parts, whose keys name them in records.
pub(crate) struct Remark {
    /// An instruction, a parameter or a function.
    pub(crate) at: Val,
    pub(crate) kind: RemarkKind,
    pub(crate) name: &'static str,
    pub(crate) parts: Vec<(&'static str, String)>,
}

impl Host {
    /// How many `getelementptr`s are looked through to find the object behind a pointer. Some limit is
    /// needed, since an unreachable block may hold a cycle of them. This one has not been tuned.
    pub(crate) const MAX_POINTER_DEPTH: u32 = 12;

    /// Runs the pass for the shim, into which no panic may unwind.
    pub(crate) fn enter(&self, pass: impl FnOnce(&Host)) {
        // The analysis catches its own panics. One that gets here may have left half an edit.
        if catch_unwind(AssertUnwindSafe(|| pass(self))).is_err() {
            self.fail("internal error while editing the module; please report it");
        }
    }

    /// The bits of an integer or of a pointer that is a mere address, if there are at most 64.
    pub(crate) fn width(&self, ty: Type) -> Option<u32> {
        Some(self.width_or_zero(ty)).filter(|width| (1..=64).contains(width))
    }

    pub(crate) fn place(&self, pointer: Val) -> Place {
        self.place_within(pointer, Self::MAX_POINTER_DEPTH)
    }

    /// The least and the greatest offset that `pointer` can have in `object`.
    pub(crate) fn offsets(&self, pointer: Val, object: Val) -> Option<[i64; 2]> {
        let mut bounds = [0; 2];
        self.write_offsets(pointer, object, Self::MAX_POINTER_DEPTH, &mut bounds).then_some(bounds)
    }

    /// The half-open range outside which a parameter, a load or a call is undefined behaviour.
    pub(crate) fn range(&self, value: Val) -> Option<[u64; 2]> {
        let mut ends = [0; 2];
        self.write_range(value, &mut ends).then_some(ends)
    }

    /// How often each block runs, in a unit that differs from function to function.
    pub(crate) fn frequencies(&self, function: Func) -> impl Iterator<Item = (BasicBlock, u64)> {
        let mut frequencies = vec![0; function.blocks().count()];
        self.write_frequencies(function, &mut frequencies[..]);
        function.blocks().zip(frequencies)
    }

    /// How often each block ran in the profile. Without one, each counts once.
    pub(crate) fn profile_counts(&self, function: Func) -> impl Iterator<Item = (BasicBlock, u64)> {
        let mut counts = vec![1; function.blocks().count()];
        self.write_profile_counts(function, &mut counts[..]);
        function.blocks().zip(counts)
    }

    pub(crate) fn emit(&self, remark: &Remark) {
        let parts = remark.parts.iter();
        let parts = parts.map(|(key, text)| RemarkPart { key: key.into(), value: text.into() });
        self.remark(remark.at, remark.kind, remark.name, &parts.collect::<Vec<_>>());
    }

    /// Runs `work` as a scope of `-ftime-trace`.
    pub(crate) fn traced<R>(&self, name: &str, work: impl FnOnce() -> R) -> R {
        struct Scope<'a>(&'a Host);
        impl Drop for Scope<'_> {
            fn drop(&mut self) {
                self.0.end_phase();
            }
        }
        self.begin_phase(name);
        let _scope = Scope(self);
        work()
    }

    shim! {
        fn width_or_zero(self: &Host, ty: Type) -> u32;
        fn place_within(self: &Host, pointer: Val, max_depth: u32) -> Place;
        fn write_offsets<'a>(self: &Host, pointer: Val, object: Val, max_depth: u32, bounds: &'a mut [i64; 2]) -> bool;
        fn write_range<'a>(self: &Host, value: Val, ends: &'a mut [u64; 2]) -> bool;
        fn write_frequencies<'a>(self: &Host, function: Func, all: Slice<'a, Cell<u64>>);
        fn write_profile_counts<'a>(self: &Host, function: Func, all: Slice<'a, Cell<u64>>);
        fn remark<'a>(self: &Host, at: Val, kind: RemarkKind, name: Text<'a>, parts: Slice<'a, RemarkPart<'a>>);
        fn begin_phase<'a>(self: &Host, name: Text<'a>);
        fn end_phase(self: &Host);

        pub(crate) fn module(self: &Host) -> &Module;
        /// What a load of type `ty` finds at an offset from `table`, if that points to constant memory.
        pub(crate) fn constant_at(self: &Host, table: Val, offset: i64, ty: Type) -> Option<Val>;
        /// What such a load finds in the initialiser of any global.
        pub(crate) fn initial_at(self: &Host, global: Val, offset: i64, ty: Type) -> Option<Val>;
        /// Whether a call is to a function of the C or C++ library, with its usual meaning.
        pub(crate) fn is_library_call(self: &Host, call: CallSite) -> bool;
        pub(crate) fn may_alias(self: &Host, function: Func, a: Extent, b: Extent) -> bool;
        pub(crate) fn tags_may_alias(self: &Host, function: Func, a: Tag, b: Tag) -> bool;
        /// Whether `value` is neither undef nor poison where `at`, an instruction or a parameter, is.
        pub(crate) fn is_well_defined(self: &Host, value: Val, at: Val) -> bool;
        /// Whether `user` would fold away if it had `new` for `old`.
        pub(crate) fn simplifies(self: &Host, user: Inst, old: Val, new: Val) -> bool;
        /// Whether the last follow-up has worked on `function`.
        pub(crate) fn was_simplified(self: &Host, function: Func) -> bool;

        /// A value as it is written when it is an operand: `%x`, `@g` or `7`.
        pub(crate) fn operand_name(self: &Host, value: Val) -> Scratch as String;
        /// The opcode of an instruction, with its predicate.
        pub(crate) fn operation_name(self: &Host, instruction: Inst) -> Scratch as String;
        /// A value as the source would write it at `at`, if the debug information tells.
        pub(crate) fn source_name(self: &Host, value: Val, at: Val) -> Scratch as Option<String>;
        /// The same for the place that a load reads, rather than the variable that gets the result.
        pub(crate) fn source_place(self: &Host, load: Load, at: Val) -> Scratch as Option<String>;
        pub(crate) fn wants_remarks(self: &Host) -> bool;
        pub(crate) fn warn<'a>(self: &Host, message: Text<'a>);
        /// Makes the compilation fail. Some hosts exit at once.
        pub(crate) fn fail<'a>(self: &Host, message: Text<'a>);

        /// Asks `-debug-counter` whether the next rewrite may be made.
        pub(crate) fn count_rewrite(self: &Host) -> bool;
        /// A thorough follow-up simplifies the function, and any other only folds. This must come
        /// before the edits of the function.
        pub(crate) fn request_follow_up(self: &Host, function: Func, is_thorough: bool);
        /// Sees to it that a call may become direct, be it by a rewrite or by any later pass.
        /// It walks the whole module only if that may have an indirect call that is `alwaysinline`.
        pub(crate) fn prepare_for_direct_calls(self: &Host, may_force_indirect_calls: bool);
        /// Opens a function for editing. Its analyses will be invalidated.
        pub(crate) fn edit(self: &Host, function: Func) -> &Editor;
    }
}

/// A [`Host`] that may change functions. Callers see to it that the result is valid IR.
#[repr(C)]
pub(crate) struct Editor(Opaque);

impl Editor {
    /// Gives a new phi its operands. Blocks that are left out must be unreachable.
    pub(crate) fn fill_phi(&self, phi: Phi, incoming: impl Iterator<Item = (BasicBlock, Val)>) {
        let (blocks, values): (Vec<_>, Vec<_>) = incoming.unzip();
        self.add_incoming(phi, &blocks, &values);
    }

    shim! {
        fn add_incoming<'a>(self: &Editor, phi: Phi, blocks: Slice<'a, BasicBlock>, values: Slice<'a, Val>);

        /// A call that [may not name](CallSite::may_name_callee) `new` goes on calling `old`.
        pub(crate) fn replace_uses(self: &Editor, old: Val, new: Val);
        /// Leaves `kept` no more poisonous than `dropped`, which performs the same operation.
        pub(crate) fn weaken(self: &Editor, kept: Inst, dropped: Inst);
        /// If `flag` tells a branch whether an operation overflows, which it never does, the users of
        /// the result get a plain operation with `nsw` or `nuw`.
        pub(crate) fn keep_lack_of_overflow(self: &Editor, flag: Inst);
        /// Adds a phi with the type and name of `like`, and as yet no operands.
        pub(crate) fn add_phi(self: &Editor, block: BasicBlock, like: Val) -> Phi;
        /// Adds a copy of an instruction just before it, with one operand changed.
        pub(crate) fn copy_with_operand(self: &Editor, original: Inst, index: usize, new: Val) -> Inst;
        /// Copies a load or a call, without the promises that held only at its old place.
        pub(crate) fn copy_before(self: &Editor, original: Inst, before: Inst) -> Inst;
        /// The end of a block that runs only when `branch` goes to `header`. It may be a new one.
        pub(crate) fn preheader(self: &Editor, branch: Inst, header: BasicBlock) -> Inst;
        pub(crate) fn set_callee(self: &Editor, call: CallSite, callee: Func);
        pub(crate) fn add_noalias(self: &Editor, parameter: Param);
        /// Checks at run time that `new` has the bits of `old`, wherever `old` cannot be poison. Returns
        /// false if there is no such place.
        pub(crate) fn add_check<'a>(self: &Editor, old: Val, new: Val, message: Text<'a>) -> bool;

        /// After the run, erases an instruction that has no uses.
        pub(crate) fn erase(self: &Editor, instruction: Inst);
        /// After that, erases the dead instructions among `values`, and whatever dies with them.
        pub(crate) fn erase_dead<'a>(self: &Editor, values: Slice<'a, Val>);
        /// Last of all, turns every direct call of `function` in the module to a private copy of it.
        pub(crate) fn call_private_copy(self: &Editor, function: Func);
    }
}
