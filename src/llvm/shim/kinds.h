// What each kind of attribute and of fixed metadata means to the pass.
//
// A kind may be in several lists. One that is in none may restrict anything, so the pass leaves a
// module that uses it alone. llvm-tests/kinds/classified.cpp fails while there is such a kind.

#pragma once

#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Attributes.h"
#include "llvm/IR/LLVMContext.h"

#if LLVM_VERSION_MAJOR >= 20
#define SINCE_20(...) __VA_ARGS__,
#else
#define SINCE_20(...)
#endif

#if LLVM_VERSION_MAJOR >= 21
#define BEFORE_21(...)
#define SINCE_21(...) __VA_ARGS__,
#else
#define BEFORE_21(...) __VA_ARGS__,
#define SINCE_21(...)
#endif

#if LLVM_VERSION_MAJOR >= 22
#define SINCE_22(...) __VA_ARGS__,
#else
#define SINCE_22(...)
#endif

namespace herbrand::kinds {

using A = llvm::Attribute;
using M = llvm::LLVMContext;

// clang-format off

// A value that breaks one of these is poison.
inline constexpr A::AttrKind PoisonAttributes[] = {
    A::Alignment, A::NoFPClass, A::NonNull, A::Range};

// These limit what may be done through one pointer, and not through an equal one.
inline constexpr A::AttrKind AccessAttributes[] = {
    BEFORE_21(A::NoCapture) SINCE_20(A::Captures) SINCE_21(A::DeadOnReturn)
    A::ByRef, A::DeadOnUnwind, A::Initializes, A::NoAlias, A::NoFree, A::ReadNone, A::ReadOnly,
    A::StructRet, A::WriteOnly};

// These say how a value is passed, so a call and its callee must agree on them.
inline constexpr A::AttrKind AbiAttributes[] = {
    SINCE_20(A::NoExt)
    A::ByRef, A::ByVal, A::InAlloca, A::InReg, A::Nest, A::Preallocated, A::SExt,
    A::StackAlignment, A::StructRet, A::SwiftAsync, A::SwiftError, A::SwiftSelf, A::ZExt};

// The accesses of such a function will be checked, or its values will have shadows.
inline constexpr A::AttrKind SanitizerAttributes[] = {
    SINCE_20(A::SanitizeType)
    A::SanitizeAddress, A::SanitizeHWAddress, A::SanitizeMemTag, A::SanitizeMemory,
    A::SanitizeNumericalStability, A::SanitizeThread};

// Each of these restricts the pass in a way of its own, and is asked for by name.
inline constexpr A::AttrKind SpecialAttributes[] = {
    A::AllocKind, A::AllocSize, A::AlwaysInline, A::Builtin, A::Convergent, A::HybridPatchable,
    A::Memory, A::Naked, A::NoBuiltin, A::NoDuplicate, A::NoInline, A::NullPointerIsValid,
    A::OptimizeNone, A::PresplitCoroutine, A::Returned, A::ReturnsTwice, A::StrictFP};

// To break one of these is undefined behaviour, which no refinement can bring about.
inline constexpr A::AttrKind PromiseAttributes[] = {
    SINCE_20(A::NoDivergenceSource) SINCE_22(A::NoCreateUndefOrPoison)
    A::Dereferenceable, A::DereferenceableOrNull, A::MustProgress, A::NoCallback, A::NoRecurse,
    A::NoReturn, A::NoSync, A::NoUndef, A::NoUnwind, A::Speculatable, A::VScaleRange,
    A::WillReturn, A::Writable};

// These guide other passes and the back end, or go with what the pass does not look into.
inline constexpr A::AttrKind NeutralAttributes[] = {
    SINCE_20(A::CoroElideSafe, A::SanitizeRealtime, A::SanitizeRealtimeBlocking)
    SINCE_22(A::SanitizeAllocToken)
    A::AllocAlign, A::AllocatedPointer, A::Cold, A::CoroDestroyOnlyWhenComplete,
    A::DisableSanitizerInstrumentation, A::ElementType, A::FnRetThunkExtern, A::Hot, A::ImmArg,
    A::InlineHint, A::JumpTable, A::MinSize, A::NoCfCheck, A::NoImplicitFloat, A::NoMerge,
    A::NoProfile, A::NoRedZone, A::NoSanitizeBounds, A::NoSanitizeCoverage, A::NonLazyBind,
    A::OptForFuzzing, A::OptimizeForDebugging, A::OptimizeForSize, A::SafeStack,
    A::ShadowCallStack, A::SkipProfile, A::SpeculativeLoadHardening, A::StackProtect,
    A::StackProtectReq, A::StackProtectStrong, A::UWTable};

// A value that breaks one of these is poison.
inline constexpr unsigned PoisonMetadata[] = {M::MD_align, M::MD_nonnull, M::MD_range};

// These say that some writes miss a load.
inline constexpr unsigned ScopeMetadata[] = {
    SINCE_20(M::MD_noalias_addrspace)
    M::MD_alias_scope, M::MD_invariant_group, M::MD_noalias};

// On a call, these describe the targets that it has while it is indirect.
inline constexpr unsigned TargetMetadata[] = {
    SINCE_22(M::MD_callee_type)
    M::MD_callees, M::MD_prof};

// Each of these restricts the pass in a way of its own, and is asked for by name.
inline constexpr unsigned SpecialMetadata[] = {
    SINCE_22(M::MD_captures)
    M::MD_fpmath, M::MD_tbaa};

// To break one of these is undefined behaviour, so they stay only while an instruction does.
inline constexpr unsigned PromiseMetadata[] = {
    SINCE_22(M::MD_nofree)
    M::MD_absolute_symbol, M::MD_access_group, M::MD_callback, M::MD_dereferenceable,
    M::MD_dereferenceable_or_null, M::MD_invariant_load, M::MD_mem_parallel_loop_access,
    M::MD_mmra, M::MD_noundef, M::MD_tbaa_struct, M::MD_type, M::MD_vcall_visibility};

// These guide other passes, the back end, the linker or a debugger.
inline constexpr unsigned NeutralMetadata[] = {
    SINCE_22(M::MD_alloc_token, M::MD_implicit_ref)
    M::MD_DIAssignID, M::MD_annotation, M::MD_associated, M::MD_callsite, M::MD_coro_outside_frame,
    M::MD_dbg, M::MD_exclude, M::MD_func_sanitize, M::MD_irr_loop, M::MD_kcfi_type, M::MD_loop,
    M::MD_make_implicit, M::MD_memprof, M::MD_nontemporal, M::MD_nosanitize, M::MD_pcsections,
    M::MD_preserve_access_index, M::MD_section_prefix, M::MD_unpredictable};

// clang-format on

template <typename Kind, size_t Count> constexpr bool isIn(Kind Wanted, const Kind (&List)[Count]) {
  for (Kind Listed : List)
    if (Listed == Wanted)
      return true;
  return false;
}

constexpr bool isClassifiedAttribute(A::AttrKind Kind) {
  return isIn(Kind, PoisonAttributes) || isIn(Kind, AccessAttributes) ||
         isIn(Kind, AbiAttributes) || isIn(Kind, SanitizerAttributes) ||
         isIn(Kind, SpecialAttributes) || isIn(Kind, PromiseAttributes) ||
         isIn(Kind, NeutralAttributes);
}

constexpr bool isClassifiedMetadata(unsigned Kind) {
  return isIn(Kind, PoisonMetadata) || isIn(Kind, ScopeMetadata) || isIn(Kind, TargetMetadata) ||
         isIn(Kind, SpecialMetadata) || isIn(Kind, PromiseMetadata) || isIn(Kind, NeutralMetadata);
}

// Kinds from this number on are registered by name, by a front end, a target or a pass.
inline constexpr unsigned FixedMetadataCount = 0
#define LLVM_FIXED_MD_KIND(Kind, Name, Number) +1
#include "llvm/IR/FixedMetadataKinds.def"
#undef LLVM_FIXED_MD_KIND
    ;

} // namespace herbrand::kinds

#undef BEFORE_21
#undef SINCE_20
#undef SINCE_21
#undef SINCE_22
