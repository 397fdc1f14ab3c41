//! The functions of the C++ shim, which documents them.

use std::ffi::{c_char, c_void};
use std::marker::PhantomData;

use super::facts::{
    Access, AnnotationSet, CallFacts, Decoded, Extent, FunctionFacts, ParameterFacts, Place, Tag,
    Variant,
};
use super::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use super::{BasicBlock, RemarkKind, Type, Val};

/// The shim's `Host`.
pub(crate) type RawHost = *mut c_void;

/// Borrowed bytes, usually UTF-8.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Text<'a> {
    pub(super) data: *const u8,
    pub(super) size: usize,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Text<'a> {
    pub(crate) fn new(bytes: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        let bytes = bytes.as_ref();
        Self { data: bytes.as_ptr(), size: bytes.len(), borrow: PhantomData }
    }

    /// # Safety
    ///
    /// Unless `size` is zero, `data` must point to so many bytes for as long as the text is used.
    pub(super) unsafe fn from_raw(data: *const c_char, size: usize) -> Self {
        Self { data: data.cast(), size, borrow: PhantomData }
    }

    pub(crate) fn bytes(self) -> &'a [u8] {
        // SAFETY: a text is made from a slice or a StringRef. An empty StringRef may be null.
        if self.size == 0 {
            &[]
        } else {
            unsafe { std::slice::from_raw_parts(self.data, self.size) }
        }
    }

    pub(crate) fn to_owned(self) -> String {
        String::from_utf8_lossy(self.bytes()).into_owned()
    }
}

#[repr(C)]
pub(super) struct RemarkPart<'a> {
    pub(super) key: Text<'a>,
    pub(super) value: Text<'a>,
}

unsafe extern "C" {
    // plugin.cpp
    pub(crate) fn herbrand_register(pass_builder: *mut c_void);
    pub(crate) safe fn herbrand_host_version() -> u32;
    pub(crate) safe fn herbrand_host_library() -> Text<'static>;
    pub(crate) safe fn herbrand_loaded();

    // driver.cpp
    pub(super) safe fn herbrand_new_context() -> LLVMContextRef;
    pub(super) fn herbrand_take_errors(context: LLVMContextRef) -> Text<'static>;
    pub(super) fn herbrand_parse(
        context: LLVMContextRef,
        name: Text,
        contents: Text,
    ) -> LLVMModuleRef;
    pub(super) fn herbrand_run_passes(
        module: LLVMModuleRef,
        pipeline: Text,
        wanted: Text,
    ) -> Text<'static>;
    pub(super) fn herbrand_demangle(context: LLVMContextRef, symbol: Text) -> Text<'static>;
    pub(super) fn herbrand_function_name(context: LLVMContextRef, function: Val) -> Text<'static>;
    pub(super) fn herbrand_write(module: LLVMModuleRef, as_bitcode: bool) -> Text<'static>;

    // check_markers.cpp
    pub(super) fn herbrand_constant_string(pointer: Val) -> Text<'static>;
    pub(super) fn herbrand_add_marker(before: Val, name: Text, is_failure: bool);
    pub(super) fn herbrand_allow_going_on(branch: Val, failure: BasicBlock);
    pub(super) fn herbrand_stop_at(module: LLVMModuleRef, failures: *const Val, count: usize);

    // check_program.cpp
    pub(super) fn herbrand_make_replaceable(symbol: Val);

    // check_symbols.cpp
    pub(super) fn herbrand_link(
        whole: LLVMModuleRef,
        parts: *const LLVMModuleRef,
        count: usize,
        may_have_archives: bool,
    ) -> usize;
    pub(super) fn herbrand_inline_assembly(call: Val) -> Text<'static>;
    pub(super) fn herbrand_has_section(symbol: Val) -> bool;
    pub(super) fn herbrand_keep(module: LLVMModuleRef, symbols: *const Val, count: usize);
    pub(super) fn herbrand_own_copy(function: Val);
    pub(super) fn herbrand_let_return(marker: Val);
    pub(super) fn herbrand_separate_inline_definitions(module: LLVMModuleRef);
    pub(super) fn herbrand_internalise(module: LLVMModuleRef, kept: *const Val, count: usize);
    pub(super) safe fn herbrand_library_defines(library: Text, symbol: Text) -> bool;

    // check_undefined.cpp
    pub(super) fn herbrand_undefined_behaviour(instruction: Val) -> Text<'static>;

    // arithmetic.cpp
    pub(super) fn herbrand_width(host: RawHost, ty: Type) -> u32;
    pub(super) fn herbrand_strides(address: Val, strides: *mut u64, offset: &mut u64) -> bool;

    // attributes.cpp
    pub(super) fn herbrand_function_facts(function: Val) -> FunctionFacts;
    pub(super) fn herbrand_returns_twice(function: Val) -> bool;
    pub(super) fn herbrand_parameter_facts(parameter: Val) -> ParameterFacts;
    pub(super) fn herbrand_has_bundles(call: Val) -> bool;
    pub(super) fn herbrand_call_facts(call: Val) -> CallFacts;
    pub(super) fn herbrand_is_library_call(host: RawHost, call: Val) -> bool;
    pub(super) fn herbrand_may_call_null(call: Val) -> bool;
    pub(super) fn herbrand_only_reads_argument(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_only_writes_argument(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_restricts_argument(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_argument_is_noundef(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_same_call_attributes(a: Val, b: Val) -> bool;
    pub(super) fn herbrand_annotations(value: Val) -> AnnotationSet;
    pub(super) fn herbrand_argument_annotations(call: Val, index: u32) -> AnnotationSet;
    pub(super) fn herbrand_rejects_null(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_kills_argument(call: Val, index: u32) -> bool;
    pub(super) fn herbrand_initializes_argument(
        call: Val,
        index: u32,
        begin: i64,
        end: i64,
    ) -> bool;
    pub(super) fn herbrand_can_be_copied(function: Val) -> bool;
    pub(super) fn herbrand_may_name_callee(call: Val, callee: Val) -> bool;

    // decode.cpp
    pub(super) fn herbrand_decode(block: BasicBlock, found: *mut Decoded, capacity: usize)
    -> usize;
    pub(super) fn herbrand_decode_metadata(all: *mut Decoded, count: usize);
    pub(super) fn herbrand_prefetch(value: Val);
    pub(super) fn herbrand_operand(user: Val, index: u32) -> Option<Val>;
    pub(super) fn herbrand_operand_count(user: Val) -> u32;
    pub(super) fn herbrand_next_instruction(instruction: Val) -> Option<Val>;

    // facts.cpp
    pub(super) fn herbrand_variant(instruction: Val) -> Variant;
    pub(super) fn herbrand_is_mirrored(compare: Val) -> bool;
    pub(super) fn herbrand_is_commutative(instruction: Val) -> bool;
    pub(super) fn herbrand_has_fast_math_flags(instruction: Val) -> bool;
    pub(super) fn herbrand_is_fixed_constant(constant: Val) -> bool;
    pub(super) fn herbrand_aggregate_element(constant: Val, index: u32) -> Option<Val>;
    pub(super) fn herbrand_result_when_equal(compare: Val) -> Val;
    pub(super) fn herbrand_case_value(switch: Val, successor: u32) -> Val;
    pub(super) fn herbrand_assumed(instruction: Val) -> Option<Val>;
    pub(super) fn herbrand_dereferences(access: Val, base: Val) -> bool;
    pub(super) fn herbrand_access(instruction: Val) -> Access;
    pub(super) fn herbrand_tag(access: Val) -> Option<Tag>;
    pub(super) fn herbrand_is_noundef(load: Val) -> bool;
    pub(super) fn herbrand_has_use_that_rejects_poison(instruction: Val) -> bool;

    // pointers.cpp
    pub(super) fn herbrand_place(host: RawHost, pointer: Val, max_depth: u32) -> Place;
    pub(super) fn herbrand_is_internal_global(global: Val) -> bool;
    pub(super) fn herbrand_is_function_local(object: Val) -> bool;
    pub(super) fn herbrand_may_be_captured(object: Val) -> bool;
    pub(super) fn herbrand_table_entries(
        host: RawHost,
        load: Val,
        entries: *mut Val,
        capacity: usize,
    ) -> usize;

    pub(super) fn herbrand_thread_local_behind(value: Val) -> Option<Val>;
    pub(super) fn herbrand_offsets(
        host: RawHost,
        pointer: Val,
        object: Val,
        max_depth: u32,
        bounds: *mut [i64; 2],
    ) -> bool;
    pub(super) fn herbrand_may_derive_from(value: Val, object: Val) -> bool;
    pub(super) fn herbrand_constant_at(
        host: RawHost,
        table: Val,
        offset: i64,
        ty: Type,
    ) -> Option<Val>;
    pub(super) fn herbrand_is_aligned_to_its_size(access: Val) -> bool;

    // host.cpp
    pub(super) fn herbrand_profile_counts(host: RawHost, function: Val, counts: *mut u64);
    pub(super) fn herbrand_may_alias(host: RawHost, function: Val, a: Extent, b: Extent) -> bool;
    pub(super) fn herbrand_tags_may_alias(host: RawHost, function: Val, a: Tag, b: Tag) -> bool;
    pub(super) fn herbrand_is_well_defined(host: RawHost, value: Val, at: Val) -> bool;
    pub(super) fn herbrand_can_speculate(load: Val) -> bool;
    pub(super) fn herbrand_simplifies(host: RawHost, user: Val, old: Val, new: Val) -> bool;
    pub(super) fn herbrand_is_in_tight_loop(host: RawHost, instruction: Val) -> bool;
    pub(super) fn herbrand_was_simplified(host: RawHost, function: Val) -> bool;
    pub(super) fn herbrand_request_follow_up(host: RawHost, function: Val, is_thorough: bool);
    pub(super) fn herbrand_frequencies(host: RawHost, function: Val, frequencies: *mut u64);
    pub(super) fn herbrand_is_reached_from_block_start(instruction: Val) -> bool;
    pub(super) fn herbrand_operand_name(host: RawHost, value: Val) -> Text<'static>;
    pub(super) fn herbrand_operation_name(host: RawHost, instruction: Val) -> Text<'static>;
    pub(super) fn herbrand_wants_remarks(host: RawHost) -> bool;
    pub(super) fn herbrand_remark(
        host: RawHost,
        at: Val,
        kind: RemarkKind,
        name: Text,
        parts: *const RemarkPart,
        count: usize,
    );
    pub(super) fn herbrand_diagnose(host: RawHost, is_error: bool, body: Text);
    pub(super) safe fn herbrand_count_rewrite() -> bool;
    pub(super) safe fn herbrand_begin_phase(name: Text);
    pub(super) safe fn herbrand_end_phase();

    // names.cpp
    pub(super) fn herbrand_source_name(host: RawHost, value: Val, at: Val) -> Text<'static>;
    pub(super) fn herbrand_source_place(host: RawHost, load: Val, at: Val) -> Text<'static>;
    pub(super) fn herbrand_has_source_lines(function: Val) -> bool;

    // inlining.cpp
    pub(super) fn herbrand_prepare_for_direct_calls(host: RawHost);

    // edit.cpp
    pub(super) fn herbrand_mark_edited(host: RawHost, function: Val);
    pub(super) fn herbrand_replace_uses(old: Val, new: Val);
    pub(super) fn herbrand_weaken(kept: Val, dropped: Val);
    pub(super) fn herbrand_add_phi(block: BasicBlock, like: Val) -> Val;
    pub(super) fn herbrand_fill_phi(
        phi: Val,
        blocks: *const BasicBlock,
        values: *const Val,
        count: usize,
    );
    pub(super) fn herbrand_copy_with_operand(instruction: Val, index: u32, new: Val) -> Val;
    pub(super) fn herbrand_copy_before(original: Val, at: Val) -> Val;
    pub(super) fn herbrand_preheader(host: RawHost, branch: Val, header: BasicBlock) -> Val;
    pub(super) fn herbrand_set_callee(call: Val, callee: Val);
    pub(super) fn herbrand_add_noalias(parameter: Val);
    pub(super) fn herbrand_call_private_copy(host: RawHost, function: Val);
    pub(super) fn herbrand_erase(instruction: Val);
    pub(super) fn herbrand_erase_dead(
        host: RawHost,
        function: Val,
        values: *const Val,
        count: usize,
    );

    // verify.cpp
    pub(super) fn herbrand_add_check(
        host: RawHost,
        function: Val,
        old: Val,
        new: Val,
        message: Text,
    ) -> bool;
}
