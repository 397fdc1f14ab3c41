// What attributes, flags and metadata say of functions, calls and values.

#include "kinds.h"
#include "shim.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"

using namespace llvm;
using namespace herbrand;

// Rust gets these bits as LLVM has them.
static_assert(ModRefReads == int(ModRefInfo::Ref) && ModRefWrites == int(ModRefInfo::Mod));
static_assert(AnnotationSetDisjoint == PossiblyDisjointInst::IsDisjoint);
static_assert(AnnotationSetExact == PossiblyExactOperator::IsExact);

namespace {

// Whether a pointer that is passed under this attribute may come back with fewer rights.
bool narrowsProvenance(Attribute A) {
#if LLVM_VERSION_MAJOR >= 20
  auto IsPartial = [](CaptureComponents C) {
    return capturesAnything(C) && !capturesFullProvenance(C);
  };
  return A.hasAttribute(Attribute::Captures) &&
         (IsPartial(A.getCaptureInfo().getRetComponents()) ||
          IsPartial(A.getCaptureInfo().getOtherComponents()));
#else
  return false;
#endif
}

bool mayNarrowProvenance(AttributeSet Set) {
#if LLVM_VERSION_MAJOR >= 20
  return Set.hasAttribute(Attribute::Captures);
#else
  return false;
#endif
}

#if LLVM_VERSION_MAJOR >= 20
CaptureInfo capturesOf(AttributeSet Set) {
#if LLVM_VERSION_MAJOR == 20
  // This version has both `captures` and the older `nocapture`, and relates neither to the other.
  if (Set.hasAttribute(Attribute::NoCapture))
    return CaptureComponents::None;
#endif
  return Set.getCaptureInfo();
}
#endif

// Whether these attributes deny every copy of a pointer its provenance, but perhaps the result.
bool capturesNoCopy(AttributeSet Set) {
#if LLVM_VERSION_MAJOR >= 20
  return capturesNothing(capturesOf(Set).getOtherComponents());
#else
  return Set.hasAttribute(Attribute::NoCapture);
#endif
}

// Whether a call denies copies of a pointer a provenance that the callee's parameter leaves them.
bool capturesLessThanCallee(AttributeSet Call, AttributeSet Callee) {
#if LLVM_VERSION_MAJOR >= 20
  CaptureInfo Allowed = capturesOf(Call), Declared = capturesOf(Callee);
  return capturesNoCopy(Call) && (Allowed & Declared) != Declared;
#else
  return capturesNoCopy(Call) && !capturesNoCopy(Callee);
#endif
}

// Whether a function leaves a copy of a parameter behind although it captures none. The copy is
// then of no use after the call, so it must not stand in for the caller's pointer.
bool leavesUselessCopy(Argument *A, AttributeSet Set) {
#if LLVM_VERSION_MAJOR >= 20
  return capturesNoCopy(Set) &&
         mayBeCaptured(A, capturesNothing(capturesOf(Set).getRetComponents()));
#else
  return capturesNoCopy(Set) && mayBeCaptured(A, /*ReturnCaptures=*/true);
#endif
}

bool makesPoison(Attribute A) {
  return !A.isStringAttribute() && kinds::isIn(A.getKindAsEnum(), kinds::PoisonAttributes);
}

// The attributes among `Sets` that can change a value, as one uniqued handle. Next to `noundef`,
// those that would make poison make undefined behaviour instead, and so change nothing.
const void *annotatingAttributes(LLVMContext &Context, bool NoUndef, ArrayRef<AttributeSet> Sets) {
  SmallVector<AttributeSet, 2> Found;
  for (AttributeSet Set : Sets) {
    if (!Set.hasAttributes() || (NoUndef && !mayNarrowProvenance(Set)))
      continue;
    SmallVector<Attribute, 2> Annotating;
    for (Attribute A : Set)
      if ((!NoUndef && makesPoison(A)) || HAZARD("narrowed-provenance", narrowsProvenance(A)))
        Annotating.push_back(A);
    if (!Annotating.empty())
      Found.push_back(AttributeSet::get(Context, Annotating));
  }
  return Found.empty() ? nullptr : AttributeList::get(Context, {}, {}, Found).getRawPointer();
}

bool hasAny(AttributeSet Set, ArrayRef<Attribute::AttrKind> Kinds) {
  return Set.hasAttributes() && any_of(Kinds, [&](auto Kind) { return Set.hasAttribute(Kind); });
}

// Whether these attributes limit what may be done through a pointer.
bool restrictsAccess(AttributeSet Set) { return hasAny(Set, kinds::AccessAttributes); }

bool passAlike(AttributeSet A, AttributeSet B) {
  return all_of(kinds::AbiAttributes,
                [&](auto Kind) { return A.getAttribute(Kind) == B.getAttribute(Kind); });
}

// Whether the loader may put another body in the place of this one.
bool isPatchable(const Function &F) {
  return F.hasFnAttribute(Attribute::HybridPatchable) || F.hasFnAttribute("loader-replaceable");
}

bool isDeadOnReturn(AttributeSet Set) {
#if LLVM_VERSION_MAJOR >= 21
  return Set.hasAttribute(Attribute::DeadOnReturn);
#else
  return false;
#endif
}

bool singlesOutArgumentMemory(MemoryEffects Effects) {
  return Effects.getModRef(IRMemLocation::ArgMem) != Effects.getModRef(IRMemLocation::Other);
}

} // namespace

extern "C" {

FunctionFacts herbrand_function_facts(Function *F) {
  bool Hidden = F->hasFnAttribute(Attribute::Naked) || F->isPresplitCoroutine() || F->hasGC() ||
                F->hasPrologueData();
  bool Ieee = !F->hasFnAttribute(Attribute::StrictFP) &&
              F->getDenormalMode(APFloat::IEEEsingle()) == DenormalMode::getIEEE() &&
              F->getDenormalMode(APFloat::IEEEdouble()) == DenormalMode::getIEEE();
  // LLVM takes an allocator to do what its kind says, whatever its body does.
  bool IsAllocator = HAZARD("defined-allocator", F->hasFnAttribute(Attribute::AllocKind));
  bool BodyCounts = !IsAllocator && GUARD("patchable-function", !isPatchable(*F));
  bool HasOdrLinkage =
      F->hasLinkOnceODRLinkage() || F->hasWeakODRLinkage() || F->hasAvailableExternallyLinkage();
  return {
      .HasExactDefinition = BodyCounts && F->hasExactDefinition(),
      .IsOdr = BodyCounts && HasOdrLinkage && !F->isInterposable(),
      .ReturnsNoalias = F->returnDoesNotAlias(),
      .IsLocal = F->hasLocalLinkage(),
      .IsOptnone = F->hasOptNone(),
      .IsNoinline = F->hasFnAttribute(Attribute::NoInline),
      .WantsSize = F->hasOptSize(),
      .HasHiddenControlFlow = Hidden,
      .HasIeeeFloats = Ieee,
      .IsSanitized = hasAny(F->getAttributes().getFnAttrs(), kinds::SanitizerAttributes),
  };
}

bool herbrand_returns_twice(Function *F) { return F->hasFnAttribute(Attribute::ReturnsTwice); }

ParameterFacts herbrand_parameter_facts(Argument *A) {
  Function *F = A->getParent();
  AttributeSet Set = F->getAttributes().getParamAttrs(A->getArgNo());
  return {
      .Index = A->getArgNo(),
      .IsCopy = A->hasPassPointeeByValueCopyAttr(),
      .IsSwifterror = Set.hasAttribute(Attribute::SwiftError),
      .IsNoalias = Set.hasAttribute(Attribute::NoAlias),
      .IsDeadOnReturn = isDeadOnReturn(Set),
      .RestrictsAccess = restrictsAccess(Set) || singlesOutArgumentMemory(F->getMemoryEffects()),
  };
}

bool herbrand_restricts_argument(CallBase *Call, size_t Index) {
  return restrictsAccess(Call->getAttributes().getParamAttrs(Index)) ||
         singlesOutArgumentMemory(Call->getAttributes().getMemoryEffects());
}

bool herbrand_kills_argument(CallBase *Call, size_t Index) {
  Function *Callee = Call->getCalledFunction();
  return isDeadOnReturn(Call->getAttributes().getParamAttrs(Index)) ||
         (Callee && isDeadOnReturn(Callee->getAttributes().getParamAttrs(Index)));
}

bool herbrand_initializes_between(CallBase *Call, size_t Index, int64_t Begin, int64_t End) {
  auto Overlaps = [&](const ConstantRange &Range) {
    return Range.getLower().slt(End) && Range.getUpper().sgt(Begin);
  };
  auto Promises = [&](AttributeList List) {
    Attribute A = List.getParamAttr(Index, Attribute::Initializes);
    return A.isValid() && any_of(A.getInitializes(), Overlaps);
  };
  Function *Callee = Call->getCalledFunction();
  return Promises(Call->getAttributes()) || (Callee && Promises(Callee->getAttributes()));
}

// A function that may ask for its thread is left out, since LLVM would go on to merge calls of the
// copy.
bool herbrand_can_be_copied(Function *F) {
  auto IsUnique = [](const Instruction &I) {
    auto *Call = dyn_cast<CallBase>(&I);
    return Call && (Call->cannotDuplicate() || Call->isInlineAsm() ||
                    Call->getIntrinsicID() == Intrinsic::localescape ||
                    (Call->doesNotAccessMemory() && !Call->hasFnAttr(Attribute::Speculatable) &&
                     !isa<IntrinsicInst>(Call)) ||
                    is_contained({Intrinsic::threadlocal_address, Intrinsic::thread_pointer},
                                 Call->getIntrinsicID()));
  };
  return !F->hasSection() && !F->hasPrefixData() && !F->hasOptNone() &&
         none_of(*F, [](BasicBlock &Block) { return Block.hasAddressTaken(); }) &&
         none_of(instructions(F), IsUnique);
}

bool herbrand_argument_is_noundef(CallBase *Call, size_t Index) {
  return Index < Call->arg_size() && Call->paramHasAttr(Index, Attribute::NoUndef);
}

bool herbrand_has_bundles(CallBase *Call) {
  return Call->hasOperandBundles() && !isa<AssumeInst>(Call);
}

CallFacts herbrand_call_facts(CallBase *Call) {
  MemoryEffects Effects = Call->getMemoryEffects(), Rest = Effects;
  auto Take = [&](IRMemLocation Where) {
    Rest = Rest.getWithoutLoc(Where);
    return uint8_t(Effects.getModRef(Where));
  };
  uint8_t Arguments = Take(IRMemLocation::ArgMem), Other = Take(IRMemLocation::Other);
#if LLVM_VERSION_MAJOR >= 21
  uint8_t Errno = Take(IRMemLocation::ErrnoMem);
#else
  uint8_t Errno = Other;
#endif
  Function *Callee = Call->getCalledFunction();
  if (Callee && !Callee->isDeclaration() && Call->getAttributes().hasFnAttr(Attribute::AllocKind))
    Callee = nullptr;
  // What `CallBase::hasFnAttr` does, without finding both sets anew for each kind.
  auto *Named = dyn_cast<Function>(Call->getCalledOperand());
  AttributeSet Own = Call->getAttributes().getFnAttrs(),
               Declared = Named ? Named->getAttributes().getFnAttrs() : AttributeSet();
  auto Has = [&](Attribute::AttrKind Kind) {
    return Own.hasAttribute(Kind) || Declared.hasAttribute(Kind);
  };
  auto *Memory = dyn_cast<MemIntrinsic>(Call);
  auto *Asm = dyn_cast<InlineAsm>(Call->getCalledOperand());
  auto AnyArgumentHas = [&](Function *Called, auto... Kinds) {
    auto IsIn = [&](AttributeList List) { return (List.hasAttrSomewhere(Kinds) || ...); };
    return IsIn(Call->getAttributes()) || (Called && IsIn(Called->getAttributes()));
  };
  return {
      .Callee = Callee,
      .ArgumentMemory = Arguments,
      .Errno = Errno,
      .InaccessibleMemory = uint8_t(Rest.getModRef()),
      .OtherMemory = Other,
      .IsNosync = Has(Attribute::NoSync),
      .IsNocallback = Callee && Callee->isDeclaration() && Has(Attribute::NoCallback),
      .IsSpeculatable = Has(Attribute::Speculatable),
      .IsConvergent = Has(Attribute::Convergent),
      .ReturnsNoalias = Call->returnDoesNotAlias(),
      .HasBundles = herbrand_has_bundles(Call),
      .IsStrictfp = Has(Attribute::StrictFP),
      .IsMusttail = Call->isMustTailCall(),
      .IsPlainMemoryIntrinsic = Memory && GUARD("volatile-memory-intrinsic", !Memory->isVolatile()),
      .HasAsmSideEffects = Asm && Asm->hasSideEffects(),
      .CopiesArguments =
          AnyArgumentHas(Callee, Attribute::ByVal, Attribute::InAlloca, Attribute::Preallocated),
      .IsSureToReturn = Has(Attribute::WillReturn) && Has(Attribute::NoUnwind),
      .IsMarker = isa<AssumeInst, NoAliasScopeDeclInst, PseudoProbeInst>(Call),
      .IsForcedIndirect = Call->isIndirectCall() && Has(Attribute::AlwaysInline),
      .ReturnsTwice =
          Has(Attribute::ReturnsTwice) || Call->getIntrinsicID() == Intrinsic::eh_sjlj_setjmp,
      .HasWriteFirstArguments =
          HAZARD("has-writeonly-argument", AnyArgumentHas(Named, Attribute::WriteOnly)) ||
          HAZARD("has-initializes-argument", AnyArgumentHas(Named, Attribute::Initializes)) ||
          AnyArgumentHas(Named, Attribute::ReadNone),
  };
}

// A mismatch that the machine forgives through a pointer makes LLVM take a direct call for
// unreachable, or pass its values another way.
bool herbrand_may_name_callee(CallBase *Call, Function *Callee) {
  AttributeList Own = Call->getAttributes(), Declared = Callee->getAttributes();
  auto Agrees = [&](unsigned I) {
    return passAlike(Own.getParamAttrs(I), Declared.getParamAttrs(I));
  };
  return GUARD("callee-type", Call->getFunctionType() == Callee->getFunctionType()) &&
         GUARD("callee-convention", Call->getCallingConv() == Callee->getCallingConv()) &&
         GUARD("callee-result-abi", passAlike(Own.getRetAttrs(), Declared.getRetAttrs())) &&
         GUARD("callee-parameter-abi", all_of(seq<unsigned>(Callee->arg_size()), Agrees)) &&
         GUARD("callee-convergent", Call->isConvergent() || !Callee->isConvergent()) &&
         GUARD("callee-is-allowed", !Callee->hasFnAttribute("dontcall-error") &&
                                        !Callee->hasFnAttribute("dontcall-warn")) &&
         GUARD("callee-signed", !Call->getOperandBundle(LLVMContext::OB_ptrauth));
}

bool herbrand_is_library_call(Host *H, CallBase *Call) {
  LibFunc Which;
  auto &TLI = H->FAM.getResult<TargetLibraryAnalysis>(*Call->getFunction());
  return TLI.getLibFunc(*Call, Which) && TLI.has(Which);
}

bool herbrand_may_call_null(CallBase *Call) {
  return NullPointerIsDefined(Call->getFunction(),
                              Call->getCalledOperand()->getType()->getPointerAddressSpace());
}

bool herbrand_only_reads_argument(CallBase *Call, size_t Index) {
  return Index < Call->arg_size() && Call->onlyReadsMemory(Index);
}

bool herbrand_only_writes_argument(CallBase *Call, size_t Index) {
  return Index < Call->arg_size() && Call->onlyWritesMemory(Index);
}

bool herbrand_has_call_attributes_of(CallBase *A, CallBase *B) {
  return A->getAttributes() == B->getAttributes() && A->getCallingConv() == B->getCallingConv();
}

AnnotationSet herbrand_annotations(Value *V) {
  AnnotationSet Found{};
  if (auto *A = dyn_cast<Argument>(V)) {
    AttributeSet Set = A->getParent()->getAttributes().getParamAttrs(A->getArgNo());
    Found.Attributes =
        annotatingAttributes(V->getContext(), Set.hasAttribute(Attribute::NoUndef), Set);
    if (HAZARD("uncaptured-parameter-escapes", leavesUselessCopy(A, Set)))
      Found.Incomparable = A;
    return Found;
  }
  auto *I = dyn_cast<Instruction>(V);
  if (!I)
    return Found;
  Found.Flags = I->getRawSubclassOptionalData();
  // `inbounds` means less where null is an address like any other. That gets a bit above LLVM's.
  if (Found.Flags && isa<GetElementPtrInst>(I) &&
      HAZARD("inbounds-with-valid-null", I->getFunction()->nullPointerIsDefined()))
    Found.Flags |= 1 << 8;
#if LLVM_VERSION_MAJOR >= 22
  if (isa<StoreInst>(I)) {
    Found.Metadata[0] = I->getMetadata(LLVMContext::MD_captures);
    return Found;
  }
#endif
  if (auto *Call = dyn_cast<CallBase>(I)) {
    Function *Callee = Call->getCalledFunction();
    AttributeSet Declared = Callee ? Callee->getAttributes().getRetAttrs() : AttributeSet();
    Found.Attributes = annotatingAttributes(V->getContext(), Call->hasRetAttr(Attribute::NoUndef),
                                            {Call->getAttributes().getRetAttrs(), Declared});
    // `llvm.objectsize` takes the object to end where the arguments of this very call say.
    if (I->getType()->isPointerTy() &&
        HAZARD("allocated-size", Call->hasFnAttr(Attribute::AllocSize)))
      Found.Incomparable = I;
  }
  if (I->hasMetadataOtherThanDebugLoc() && !I->hasMetadata(LLVMContext::MD_noundef)) {
    SmallVector<std::pair<unsigned, MDNode *>, 4> Attached;
    I->getAllMetadataOtherThanDebugLoc(Attached);
    auto &Kinds = kinds::PoisonMetadata;
    static_assert(std::size(kinds::PoisonMetadata) == std::extent_v<decltype(Found.Metadata)>);
    for (auto [Kind, Node] : Attached)
      if (const unsigned *Slot = find(Kinds, Kind); Slot != std::end(Kinds))
        Found.Metadata[Slot - Kinds] = Node;
      else if (HAZARD("named-metadata", Kind >= kinds::FixedMetadataCount))
        Found.Incomparable = I;
  }
  return Found;
}

AnnotationSet herbrand_argument_annotations(CallBase *Call, size_t Index) {
  AnnotationSet Found{};
  AttributeSet Set = Call->getAttributes().getParamAttrs(Index);
  if (!Set.hasAttributes())
    return Found;
  Found.Attributes =
      annotatingAttributes(Call->getContext(), herbrand_argument_is_noundef(Call, Index), Set);
  Function *Callee = Call->getCalledFunction();
  if (!Callee || Callee->isDeclaration())
    return Found;
  // What the callee denies itself is an annotation of its parameter.
  AttributeSet Declared = Callee->getAttributes().getParamAttrs(Index);
  if (HAZARD("uncaptured-argument-escapes", capturesLessThanCallee(Set, Declared)))
    Found.Incomparable = Call;
  return Found;
}

bool herbrand_rejects_null(CallBase *Call, size_t Index) {
  return Index < Call->arg_size() && Call->paramHasAttr(Index, Attribute::NonNull) &&
         Call->paramHasAttr(Index, Attribute::NoUndef);
}
}
