//! Asks the shim about a value.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::Range;

use smallvec::SmallVec;

use super::facts::{
    Access, AnnotationSet, CallFacts, Decoded, FunctionFacts, ParameterFacts, Tag, Variant,
};
use super::ffi::{Scratch, Slice};
use super::handles::*;

/// An `llvm::Use`, as decode.cpp asserts.
#[repr(C)]
struct Use {
    value: Val,
    links: [usize; 3],
}

/// Some operands of one value, in the array where LLVM keeps them.
#[repr(C)]
struct Uses {
    first: *const Use,
    count: usize,
}

impl Uses {
    fn get(&self, index: usize) -> Val {
        assert!(index < self.count, "there is no such operand");
        // SAFETY: the index is in range. This makes no reference, as an edit may change an operand.
        unsafe { (*self.first.add(index)).value }
    }

    fn values(self) -> impl ExactSizeIterator<Item = Val> + DoubleEndedIterator {
        (0..self.count).map(move |index| self.get(index))
    }
}

impl Val {
    /// Panics if there is no such operand.
    pub(crate) fn operand(self, index: usize) -> Val {
        self.operand_uses().get(index)
    }

    /// Only instructions and constant expressions have any.
    pub(crate) fn operands(self) -> impl ExactSizeIterator<Item = Val> {
        self.operand_uses().values()
    }

    shim! {
        fn operand_uses(self: Val) -> Uses;
        /// Starts to bring a value and its operands into the cache.
        pub(crate) fn prefetch(self: Val);
        /// Only instructions and parameters have any. Those of a store concern what it stores.
        pub(crate) fn annotations(self: Val) -> AnnotationSet;
        /// Whether this is a constant with one value, at each use and on each thread.
        pub(crate) fn is_fixed_constant(self: Val) -> bool;
        /// A field of this value, if it is a constant.
        pub(crate) fn constant_field(self: Val, index: usize) -> Option<Val>;
        /// The C string that this value points to, if it is constant and not empty.
        pub(crate) fn constant_string(self: Val) -> Scratch as Option<String>;
        /// The condition, if this is a call of `llvm.assume`.
        pub(crate) fn assumed(self: Val) -> Option<Val>;
        /// The variable, if this is a call of `llvm.threadlocal.address`.
        pub(crate) fn thread_local_behind(self: Val) -> Option<Val>;
        /// Whether this is an `alloca`, a fresh allocation, or a `noalias` or `byval` parameter.
        pub(crate) fn is_function_local(self: Val) -> bool;
        /// Whether the address of a function-local object may get into memory or into an integer.
        pub(crate) fn may_be_captured(self: Val) -> bool;
        /// Whether this value may be computed from `object`, which is not captured.
        pub(crate) fn may_derive_from(self: Val, object: Val) -> bool;
    }
}

impl Inst {
    /// A `getelementptr` as a constant plus a multiple of each operand.
    pub(crate) fn address_arithmetic(self) -> Option<(u64, SmallVec<[u64; 2]>)> {
        let (mut offset, mut factors) = (0, SmallVec::from_elem(0, self.operands().len()));
        self.write_factors(&mut factors[..], &mut offset).then_some((offset, factors))
    }

    shim! {
        fn write_factors<'a>(self: Inst, factors: Slice<'a, Cell<u64>>, offset: &'a mut u64) -> bool;
        pub(crate) fn next(self: Inst) -> Option<Inst>;
        pub(crate) fn variant(self: Inst) -> Variant;
        /// Whether this is a comparison whose operands must change places to suit its variant, which
        /// is the same for `<` and `>`.
        pub(crate) fn is_mirrored(self: Inst) -> bool;
        pub(crate) fn is_commutative(self: Inst) -> bool;
        pub(crate) fn has_fast_math_flags(self: Inst) -> bool;
        /// The constant that leads a `switch` to one of its successors. The first has none.
        pub(crate) fn case_value(self: Inst, successor: usize) -> Option<Val>;
        /// Whether this is a load or a store that, if it is plain, is undefined for a null `base`.
        pub(crate) fn dereferences(self: Inst, base: Val) -> bool;
        /// Whether this is a load or a store that is aligned to its size. Two such accesses of one
        /// size overlap wholly or not at all.
        pub(crate) fn is_aligned_to_its_size(self: Inst) -> bool;
        /// Whether it is certain to go on to a use that is undefined for poison.
        pub(crate) fn has_use_that_rejects_poison(self: Inst) -> bool;
        /// Whether it is certain to be executed once its block is entered, as far as a short scan tells.
        pub(crate) fn is_reached_from_block_start(self: Inst) -> bool;
        /// What it does that is undefined whenever it runs, as in "uses a null pointer".
        pub(crate) fn undefined_behaviour(self: Inst) -> Scratch as Option<String>;
    }
}

impl CallSite {
    pub(crate) fn arguments(self) -> impl ExactSizeIterator<Item = Val> + DoubleEndedIterator {
        self.argument_uses().values()
    }

    /// Whether it promises to write any of these bytes behind an argument before it reads them.
    pub(crate) fn initializes_argument(self, index: usize, bytes: Range<i64>) -> bool {
        self.initializes_between(index, bytes.start, bytes.end)
    }

    shim! {
        fn argument_uses(self: CallSite) -> Uses;
        fn initializes_between(self: CallSite, index: usize, begin: i64, end: i64) -> bool;
        pub(crate) fn call_facts(self: CallSite) -> CallFacts;
        /// One of the [`CallFacts`], for less than they all cost.
        pub(crate) fn has_bundles(self: CallSite) -> bool;
        pub(crate) fn has_call_attributes_of(self: CallSite, other: CallSite) -> bool;
        /// Whether there can be code at address zero where it is made.
        pub(crate) fn may_call_null(self: CallSite) -> bool;
        /// Whether an indirect call would be valid as a direct call of `callee`.
        pub(crate) fn may_name_callee(self: CallSite, callee: Func) -> bool;
        /// The text of the inline assembly that it runs, if there is any.
        pub(crate) fn inline_assembly(self: CallSite) -> Scratch as Option<String>;
        /// The annotations that it attaches to an argument.
        pub(crate) fn argument_annotations(self: CallSite, index: usize) -> AnnotationSet;
        /// Whether it promises not to write through an argument.
        pub(crate) fn only_reads_argument(self: CallSite, index: usize) -> bool;
        /// Whether it promises not to read through an argument.
        pub(crate) fn only_writes_argument(self: CallSite, index: usize) -> bool;
        /// Whether its own attributes limit what may be done through an argument.
        pub(crate) fn restricts_argument(self: CallSite, index: usize) -> bool;
        /// Whether it is undefined if an argument is poison.
        pub(crate) fn argument_is_noundef(self: CallSite, index: usize) -> bool;
        /// Whether it is undefined if an argument is null.
        pub(crate) fn rejects_null(self: CallSite, index: usize) -> bool;
        /// Whether what an argument points to is poison once the call has returned.
        pub(crate) fn kills_argument(self: CallSite, index: usize) -> bool;
    }
}

impl MemoryInst {
    shim! {
        pub(crate) fn access(self: MemoryInst) -> Access;
        pub(crate) fn tag(self: MemoryInst) -> Option<Tag>;
    }
}

impl Load {
    /// Whether the behaviour is undefined if it yields poison.
    pub(crate) fn must_be_defined(self) -> bool {
        self.is_noundef() || self.has_use_that_rejects_poison()
    }

    shim! {
        fn is_noundef(self: Load) -> bool;
    }
}

impl ICmp {
    shim! {
        /// What it yields for equal operands.
        pub(crate) fn result_when_equal(self: ICmp) -> Val;
    }
}

impl Param {
    shim! {
        pub(crate) fn parameter_facts(self: Param) -> ParameterFacts;
    }
}

impl Global {
    shim! {
        /// Whether no other module can name it, and it starts with its initialiser.
        pub(crate) fn is_internal_global(self: Global) -> bool;
    }
}

impl Func {
    /// Fills `found` with the instructions, and gives each block with its range there.
    pub(crate) fn decode(
        self,
        found: &mut Vec<Decoded>,
        mut visit: impl FnMut(BasicBlock, Range<usize>),
    ) {
        found.clear();
        for block in self.blocks() {
            let start = found.len();
            let mut count = block.decode_block(found.spare_capacity_mut());
            if start + count > found.capacity() {
                found.reserve(count);
                count = block.decode_block(found.spare_capacity_mut());
            }
            // SAFETY: there was room for so many, so the shim has written them.
            unsafe { found.set_len(start + count) };
            visit(block, start..found.len());
        }
        self.decode_metadata(&mut found[..]);
    }

    pub(crate) fn inline_assembly(self) -> impl Iterator<Item = String> {
        self.instructions().filter_map(|it| it.as_call()?.inline_assembly())
    }

    /// Whether its inline assembly may write to another section, and so do all that top-level assembly can.
    pub(crate) fn switches_sections(self) -> bool {
        self.inline_assembly().any(|it| it.to_ascii_lowercase().contains("section"))
    }

    shim! {
        fn decode_metadata<'a>(self: Func, all: Slice<'a, Cell<Decoded>>);
        pub(crate) fn function_facts(self: Func) -> FunctionFacts;
        pub(crate) fn has_source_lines(self: Func) -> bool;
        pub(crate) fn returns_twice(self: Func) -> bool;
        /// Whether a second copy of it would define nothing twice, and mean the same.
        pub(crate) fn can_be_copied(self: Func) -> bool;
    }
}

impl BasicBlock {
    shim! {
        /// Writes as many instructions as there is room for, and returns how many the block has.
        fn decode_block<'a>(self: BasicBlock, room: Slice<'a, Cell<MaybeUninit<Decoded>>>) -> usize;
    }
}
