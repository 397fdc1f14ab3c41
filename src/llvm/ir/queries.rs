//! Asks the shim about a value.

use std::ops::Range;

use smallvec::SmallVec;

use super::facts::{
    Access, AnnotationSet, CallFacts, Decoded, FunctionFacts, ParameterFacts, Tag, Variant,
};
use super::ffi::*;
use super::{BasicBlock, Val};

// SAFETY, for this file: see the module above.
impl BasicBlock {
    /// Appends the instructions of this block to `found`, as yet without their metadata.
    fn decode(self, found: &mut Vec<Decoded>) {
        loop {
            let room = found.spare_capacity_mut();
            let count = unsafe { herbrand_decode(self, room.as_mut_ptr().cast(), room.len()) };
            if count <= room.len() {
                return unsafe { found.set_len(found.len() + count) };
            }
            found.reserve(count);
        }
    }
}

impl Val {
    /// Fills `found` with the instructions of a function, and gives each block with its range there.
    pub(crate) fn decode(
        self,
        found: &mut Vec<Decoded>,
        mut visit: impl FnMut(BasicBlock, Range<usize>),
    ) {
        found.clear();
        for block in self.blocks() {
            let start = found.len();
            block.decode(found);
            visit(block, start..found.len());
        }
        unsafe { herbrand_decode_metadata(found.as_mut_ptr(), found.len()) }
    }

    pub(crate) fn function_facts(self) -> FunctionFacts {
        unsafe { herbrand_function_facts(self) }
    }

    /// Of a function.
    pub(crate) fn has_source_lines(self) -> bool {
        unsafe { herbrand_has_source_lines(self) }
    }

    /// Of a function.
    pub(crate) fn returns_twice(self) -> bool {
        unsafe { herbrand_returns_twice(self) }
    }

    /// Of an instruction or a constant expression.
    pub(crate) fn operand(self, index: usize) -> Val {
        debug_assert!(index < self.operands().len());
        unsafe { herbrand_operand(self, index as u32) }.expect("an operand")
    }

    /// Of an instruction or a constant expression.
    pub(crate) fn operands(self) -> impl ExactSizeIterator<Item = Val> {
        debug_assert!(self.opcode().is_some());
        (0..unsafe { herbrand_operand_count(self) } as usize).map(move |index| self.operand(index))
    }

    /// Starts to bring a value and its operands into the cache.
    pub(crate) fn prefetch(self) {
        unsafe { herbrand_prefetch(self) }
    }

    /// Of an instruction.
    pub(crate) fn next(self) -> Option<Val> {
        unsafe { herbrand_next_instruction(self) }
    }

    pub(crate) fn parameter_facts(self) -> ParameterFacts {
        unsafe { herbrand_parameter_facts(self) }
    }

    pub(crate) fn call_facts(self) -> CallFacts {
        unsafe { herbrand_call_facts(self) }
    }

    /// One of the [`CallFacts`], for less than they all cost.
    pub(crate) fn has_bundles(self) -> bool {
        unsafe { herbrand_has_bundles(self) }
    }

    /// Whether there can be code at address zero where a call is made.
    pub(crate) fn may_call_null(self) -> bool {
        unsafe { herbrand_may_call_null(self) }
    }

    /// Whether an indirect call would be valid as a direct call of `callee`.
    pub(crate) fn may_name_callee(self, callee: Val) -> bool {
        unsafe { herbrand_may_name_callee(self, callee) }
    }

    /// Whether a call promises not to write through one of its arguments.
    pub(crate) fn only_reads_argument(self, index: usize) -> bool {
        unsafe { herbrand_only_reads_argument(self, index as u32) }
    }

    /// Whether a call promises not to read through one of its arguments.
    pub(crate) fn only_writes_argument(self, index: usize) -> bool {
        unsafe { herbrand_only_writes_argument(self, index as u32) }
    }

    /// Whether a call's own attributes limit what may be done through one of its arguments.
    pub(crate) fn restricts_argument(self, index: usize) -> bool {
        unsafe { herbrand_restricts_argument(self, index as u32) }
    }

    /// Whether a call is undefined if one of its arguments is poison.
    pub(crate) fn argument_is_noundef(self, index: usize) -> bool {
        unsafe { herbrand_argument_is_noundef(self, index as u32) }
    }

    pub(crate) fn has_call_attributes_of(self, other: Val) -> bool {
        unsafe { herbrand_same_call_attributes(self, other) }
    }

    /// Of an instruction or a parameter. Those of a store concern the value that it stores.
    pub(crate) fn annotations(self) -> AnnotationSet {
        unsafe { herbrand_annotations(self) }
    }

    /// Those that a call attaches to one of its arguments.
    pub(crate) fn argument_annotations(self, index: usize) -> AnnotationSet {
        unsafe { herbrand_argument_annotations(self, index as u32) }
    }

    /// Of an instruction.
    pub(crate) fn variant(self) -> Variant {
        unsafe { herbrand_variant(self) }
    }

    /// Whether a comparison shares its variant with the one that has the operands exchanged.
    pub(crate) fn is_mirrored(self) -> bool {
        unsafe { herbrand_is_mirrored(self) }
    }

    /// Of an instruction.
    pub(crate) fn is_commutative(self) -> bool {
        unsafe { herbrand_is_commutative(self) }
    }

    /// Of an instruction.
    pub(crate) fn has_fast_math_flags(self) -> bool {
        unsafe { herbrand_has_fast_math_flags(self) }
    }

    /// Whether this is a constant with one value, at each use and on each thread.
    pub(crate) fn is_fixed_constant(self) -> bool {
        self.is_constant() && unsafe { herbrand_is_fixed_constant(self) }
    }

    /// A field of this value, if it is a constant.
    pub(crate) fn constant_field(self, index: usize) -> Option<Val> {
        self.is_constant().then(|| unsafe { herbrand_aggregate_element(self, index as u32) })?
    }

    /// Of an `icmp`.
    pub(crate) fn result_when_equal(self) -> Val {
        unsafe { herbrand_result_when_equal(self) }
    }

    /// The constant that leads a `switch` to one of its successors, other than the first.
    pub(crate) fn case_value(self, successor: usize) -> Val {
        unsafe { herbrand_case_value(self, successor as u32) }
    }

    /// The condition of an instruction that calls `llvm.assume`.
    pub(crate) fn assumed(self) -> Option<Val> {
        unsafe { herbrand_assumed(self) }
    }

    /// A `getelementptr` as a constant plus a multiple of each operand.
    pub(crate) fn address_arithmetic(self) -> Option<(u64, SmallVec<[u64; 2]>)> {
        let (mut offset, mut factors) = (0, SmallVec::from_elem(0, self.operands().len()));
        factors[0] = 1;
        unsafe { herbrand_strides(self, factors[1..].as_mut_ptr(), &mut offset) }
            .then_some((offset, factors))
    }

    /// Whether a plain load or store is undefined if `base` is null.
    pub(crate) fn dereferences(self, base: Val) -> bool {
        unsafe { herbrand_dereferences(self, base) }
    }

    /// Whether a call is undefined if one of its arguments is null.
    pub(crate) fn rejects_null(self, index: usize) -> bool {
        unsafe { herbrand_rejects_null(self, index as u32) }
    }

    /// Of a load, a store or an atomic update.
    pub(crate) fn access(self) -> Access {
        unsafe { herbrand_access(self) }
    }

    /// Whether no other module can name a global variable, and it starts with its initialiser.
    pub(crate) fn is_internal_global(self) -> bool {
        unsafe { herbrand_is_internal_global(self) }
    }

    /// Whether this is an `alloca`, a fresh allocation, or a `noalias` or `byval` parameter.
    pub(crate) fn is_function_local(self) -> bool {
        unsafe { herbrand_is_function_local(self) }
    }

    /// Of a function-local object.
    pub(crate) fn may_be_captured(self) -> bool {
        unsafe { herbrand_may_be_captured(self) }
    }

    /// Of a load, a store or an atomic update.
    pub(crate) fn tag(self) -> Option<Tag> {
        unsafe { herbrand_tag(self) }
    }

    /// Whether the behaviour is undefined if this load yields poison.
    pub(crate) fn must_be_defined(self) -> bool {
        (unsafe { herbrand_is_noundef(self) }) || self.has_use_that_rejects_poison()
    }

    /// Whether an instruction is certain to go on to a use that is undefined for poison.
    pub(crate) fn has_use_that_rejects_poison(self) -> bool {
        unsafe { herbrand_has_use_that_rejects_poison(self) }
    }

    /// Whether an instruction is certain to be executed once its block is entered.
    pub(crate) fn is_reached_from_block_start(self) -> bool {
        unsafe { herbrand_is_reached_from_block_start(self) }
    }

    /// Whether a load could not trap anywhere in its function.
    pub(crate) fn can_speculate(self) -> bool {
        unsafe { herbrand_can_speculate(self) }
    }

    /// Whether what an argument of a call points to is poison afterwards.
    pub(crate) fn kills_argument(self, index: usize) -> bool {
        unsafe { herbrand_kills_argument(self, index as u32) }
    }

    /// Whether a call promises to write any of these bytes behind an argument before it reads them.
    pub(crate) fn initializes_argument(self, index: usize, bytes: Range<i64>) -> bool {
        unsafe { herbrand_initializes_argument(self, index as u32, bytes.start, bytes.end) }
    }

    /// Of a function.
    pub(crate) fn can_be_copied(self) -> bool {
        unsafe { herbrand_can_be_copied(self) }
    }

    /// The thread-local variable whose address this value takes.
    pub(crate) fn thread_local_behind(self) -> Option<Val> {
        unsafe { herbrand_thread_local_behind(self) }
    }

    /// Whether this value may be computed from `object`, which is not captured.
    pub(crate) fn may_derive_from(self, object: Val) -> bool {
        unsafe { herbrand_may_derive_from(self, object) }
    }

    /// Of a load or a store.
    pub(crate) fn is_aligned_to_its_size(self) -> bool {
        unsafe { herbrand_is_aligned_to_its_size(self) }
    }
}
