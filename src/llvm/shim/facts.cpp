// Facts that can be read off the IR.

#include "shim.h"

#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"

#include <numeric>

using namespace llvm;
using namespace herbrand;

namespace {

constexpr uint64_t UnknownSize = ~uint64_t(0);

// The attributes among `Sets` that make a value poison, as one uniqued handle. Next to `noundef`
// they make undefined behaviour instead, and so change no value.
const void *poisonAttributes(LLVMContext &Context, bool NoUndef, ArrayRef<AttributeSet> Sets) {
  if (NoUndef)
    return nullptr;
  SmallVector<AttributeSet, 2> Found;
  for (AttributeSet Set : Sets) {
    SmallVector<Attribute, 2> Poisoning;
    for (auto Kind : {Attribute::NonNull, Attribute::Alignment, Attribute::Range, Attribute::NoFPClass})
      if (Set.hasAttribute(Kind))
        Poisoning.push_back(Set.getAttribute(Kind));
    if (!Poisoning.empty())
      Found.push_back(AttributeSet::get(Context, Poisoning));
  }
  return Found.empty() ? nullptr : AttributeList::get(Context, {}, {}, Found).getRawPointer();
}

bool returnsTwice(const Instruction &I) {
  auto *Call = dyn_cast<CallBase>(&I);
  return Call && (Call->hasFnAttr(Attribute::ReturnsTwice) ||
                  Call->getIntrinsicID() == Intrinsic::eh_sjlj_setjmp);
}

bool containsUndef(const Constant *C, SmallPtrSetImpl<const Constant *> &Seen) {
  SmallVector<const Constant *> Pending{C};
  while (!Pending.empty()) {
    C = Pending.pop_back_val();
    if (isa<UndefValue>(C) && !isa<PoisonValue>(C))
      return true;
    if ((isa<ConstantAggregate>(C) || isa<ConstantExpr>(C)) && Seen.insert(C).second)
      for (const Use &Operand : C->operands())
        Pending.push_back(cast<Constant>(Operand));
  }
  return false;
}

} // namespace

extern "C" {

struct FunctionFacts {
  bool HasExactDefinition, IsLocal, IsOptNone, HasHiddenControlFlow, HasIeeeFloats,
      SinglesOutArgumentMemory;
};

FunctionFacts herbrand_function_facts(Function *F) {
  MemoryEffects Effects = F->getMemoryEffects();
  return {F->hasExactDefinition(),
          F->hasLocalLinkage(),
          F->hasOptNone(),
          F->hasFnAttribute(Attribute::Naked) || F->isPresplitCoroutine() || F->hasGC() ||
              F->hasPrologueData() || any_of(instructions(F), returnsTwice),
          !F->hasFnAttribute(Attribute::StrictFP) &&
              F->getDenormalMode(APFloat::IEEEsingle()) == DenormalMode::getIEEE() &&
              F->getDenormalMode(APFloat::IEEEdouble()) == DenormalMode::getIEEE(),
          Effects.getModRef(IRMemLocation::ArgMem) != Effects.getModRef(IRMemLocation::Other)};
}

struct ParameterFacts {
  uint32_t Index;
  bool IsCopy, IsSwiftError, IsNoAlias, RestrictsAccess;
};

ParameterFacts herbrand_parameter_facts(Argument *A) {
#if LLVM_VERSION_MAJOR >= 22
  bool Restricted = A->hasAttribute(Attribute::Captures) || A->hasAttribute(Attribute::DeadOnReturn);
#else
  bool Restricted = A->hasNoCaptureAttr();
#endif
  for (auto Kind : {Attribute::NoAlias, Attribute::ReadNone, Attribute::ReadOnly, Attribute::WriteOnly,
                    Attribute::NoFree, Attribute::Initializes, Attribute::DeadOnUnwind,
                    Attribute::StructRet, Attribute::ByRef})
    Restricted |= A->hasAttribute(Kind);
  return {A->getArgNo(), A->hasPassPointeeByValueCopyAttr(), A->hasSwiftErrorAttr(),
          A->hasNoAliasAttr(), Restricted};
}

struct CallFacts {
  Function *Callee;
  // Each is a ModRefInfo.
  uint8_t Arguments, Errno, Inaccessible, Other;
  bool IsNoSync, IsNoCallback, IsConvergent, ReturnsNoAlias, HasBundles, IsStrictFP, IsMustTail,
      IsPlainMemoryIntrinsic, HasAsmSideEffects;
};

CallFacts herbrand_call_facts(CallBase *Call) {
  MemoryEffects Effects = Call->getMemoryEffects(), Rest = Effects;
  auto Take = [&](IRMemLocation Where) {
    Rest = Rest.getWithoutLoc(Where);
    return uint8_t(Effects.getModRef(Where));
  };
  uint8_t Arguments = Take(IRMemLocation::ArgMem), Other = Take(IRMemLocation::Other);
#if LLVM_VERSION_MAJOR >= 22
  uint8_t Errno = Take(IRMemLocation::ErrnoMem);
#else
  uint8_t Errno = Other;
#endif
  Function *Callee = Call->getCalledFunction();
  auto *Memory = dyn_cast<MemIntrinsic>(Call);
  auto *Asm = dyn_cast<InlineAsm>(Call->getCalledOperand());
  return {Callee,
          Arguments,
          Errno,
          uint8_t(Rest.getModRef()),
          Other,
          Call->hasFnAttr(Attribute::NoSync),
          Callee && Callee->isDeclaration() && Call->hasFnAttr(Attribute::NoCallback),
          Call->isConvergent(),
          Call->returnDoesNotAlias(),
          Call->hasOperandBundles() && !isa<AssumeInst>(Call),
          Call->isStrictFP(),
          Call->isMustTailCall(),
          Memory && !Memory->isVolatile(),
          Asm && Asm->hasSideEffects()};
}

bool herbrand_is_library_call(Host *H, CallBase *Call) {
  LibFunc Which;
  auto &TLI = H->FAM.getResult<TargetLibraryAnalysis>(*Call->getFunction());
  return TLI.getLibFunc(*Call, Which) && TLI.has(Which);
}

bool herbrand_only_reads_argument(CallBase *Call, unsigned Index) {
  return Call->onlyReadsMemory(Index);
}

bool herbrand_same_call_attributes(CallBase *A, CallBase *B) {
  return A->getAttributes() == B->getAttributes() && A->getCallingConv() == B->getCallingConv();
}

// Everything that can make a value poison when its operands are not. All zero if nothing can.
struct Hazards {
  uintptr_t Flags;
  const void *Attributes;
  MDNode *Metadata[4];
};

Hazards herbrand_hazards(Value *V) {
  Hazards Found{};
  if (auto *A = dyn_cast<Argument>(V)) {
    AttributeSet Set = A->getParent()->getAttributes().getParamAttrs(A->getArgNo());
    Found.Attributes = poisonAttributes(V->getContext(), Set.hasAttribute(Attribute::NoUndef), Set);
    return Found;
  }
  auto *I = cast<Instruction>(V);
  Found.Flags = I->getRawSubclassOptionalData();
  if (auto *Call = dyn_cast<CallBase>(I)) {
    Function *Callee = Call->getCalledFunction();
    AttributeSet Declared = Callee ? Callee->getAttributes().getRetAttrs() : AttributeSet();
    Found.Attributes = poisonAttributes(V->getContext(), Call->hasRetAttr(Attribute::NoUndef),
                                        {Call->getAttributes().getRetAttrs(), Declared});
  }
  if (I->hasMetadataOtherThanDebugLoc() && !I->hasMetadata(LLVMContext::MD_noundef)) {
    Found.Metadata[0] = I->getMetadata(LLVMContext::MD_range);
    Found.Metadata[1] = I->getMetadata(LLVMContext::MD_nonnull);
    Found.Metadata[2] = I->getMetadata(LLVMContext::MD_align);
    if (I->getType()->isFPOrFPVectorTy())
      Found.Metadata[3] = I->getMetadata("nofpclass");
  }
  return Found;
}

Hazards herbrand_argument_hazards(CallBase *Call, unsigned Index) {
  Hazards Found{};
  if (AttributeSet Set = Call->getAttributes().getParamAttrs(Index); Set.hasAttributes())
    Found.Attributes =
        poisonAttributes(Call->getContext(), Call->paramHasAttr(Index, Attribute::NoUndef), Set);
  return Found;
}

// What identifies an operation besides its opcode, type and operands.
struct Variant {
  uintptr_t Number;
  const void *Detail;
  MDNode *Accuracy;
};

Variant herbrand_variant(Instruction *I) {
  Variant Found{0, nullptr, I->getMetadata(LLVMContext::MD_fpmath)};
  if (auto *Compare = dyn_cast<CmpInst>(I))
    Found.Number = Compare->getPredicate();
  else if (auto *GEP = dyn_cast<GetElementPtrInst>(I))
    Found.Detail = GEP->getSourceElementType();
  else if (auto *Shuffle = dyn_cast<ShuffleVectorInst>(I))
    Found.Detail = Shuffle->getShuffleMaskForBitcode();
  else if (auto *Call = dyn_cast<CallBase>(I))
    Found = {Call->getCallingConv(), Call->getCalledOperand(), Found.Accuracy};
  return Found;
}

bool herbrand_is_commutative(Instruction *I) {
  auto *Compare = dyn_cast<CmpInst>(I);
  return Compare ? Compare->isCommutative() : I->isCommutative();
}

bool herbrand_has_fast_math_flags(Instruction *I) {
  return isa<FPMathOperator>(I) && I->getFastMathFlags().any();
}

// Whether a constant has one value, at each use and on each thread.
bool herbrand_is_fixed_constant(Constant *C) {
  SmallPtrSet<const Constant *, 4> Seen;
  return !containsUndef(C, Seen) && (isa<ConstantData>(C) || !C->isThreadDependent());
}

Constant *herbrand_aggregate_element(Constant *C, unsigned Index) {
  return C->getAggregateElement(Index);
}

// What an integer comparison yields for equal operands.
Constant *herbrand_result_when_equal(ICmpInst *Compare) {
  return ConstantInt::getBool(Compare->getType(), Compare->isTrueWhenEqual());
}

struct Access {
  Value *Pointer;
  uint64_t Size;
  MDNode *Tag;
  bool IsVolatile, IsAtomic, Synchronises;
};

// Describes a load, a store, an atomic update or a va_arg.
Access herbrand_access(Instruction *I) {
  MemoryLocation Where = MemoryLocation::get(I);
  AtomicOrdering Ordering = AtomicOrdering::NotAtomic;
  if (auto *Load = dyn_cast<LoadInst>(I))
    Ordering = Load->getOrdering();
  else if (auto *Store = dyn_cast<StoreInst>(I))
    Ordering = Store->getOrdering();
  else if (auto *Update = dyn_cast<AtomicRMWInst>(I))
    Ordering = Update->getOrdering();
  else if (auto *Exchange = dyn_cast<AtomicCmpXchgInst>(I))
    Ordering = Exchange->getMergedOrdering();
  bool Sized = Where.Size.isPrecise() && !Where.Size.isScalable();
  return {const_cast<Value *>(Where.Ptr),
          Sized ? Where.Size.getValue().getFixedValue() : UnknownSize,
          Where.AATags.TBAA,
          I->isVolatile(),
          I->isAtomic(),
          isStrongerThanMonotonic(Ordering)};
}

// A pointer as a constant offset from `Base`, somewhere in `Object`.
struct Place {
  Value *Base, *Object;
  int64_t Offset;
};

Place herbrand_place(Host *H, Value *Pointer, unsigned MaxDepth) {
  const DataLayout &DL = H->M.getDataLayout();
  Place Found{Pointer, getUnderlyingObject(Pointer, MaxDepth), 0};
  if (isa<PHINode, SelectInst>(Found.Object))
    Found.Object = const_cast<Value *>(getUnderlyingObjectAggressive(Found.Object));
  for (unsigned Depth = 0; Depth < MaxDepth; ++Depth) {
    auto *GEP = dyn_cast<GEPOperator>(Found.Base);
    if (!GEP)
      break;
    // Small offsets only, so that no sum of them wraps.
    APInt Offset(DL.getIndexTypeSizeInBits(GEP->getType()), 0);
    if (!GEP->accumulateConstantOffset(DL, Offset) ||
        !Offset.isSignedIntN(std::min(Offset.getBitWidth(), 48u) - 7))
      break;
    Found.Base = GEP->getPointerOperand();
    Found.Offset += Offset.getSExtValue();
  }
  return Found;
}

// Whether no code outside this module can name a global, and it starts with its initialiser.
bool herbrand_is_internal_global(GlobalVariable *G) {
  return G->hasLocalLinkage() && G->hasDefinitiveInitializer() && !G->isThreadLocal() &&
         !G->hasSection() && !G->hasImplicitSection();
}

bool herbrand_is_function_local(Value *Object) { return isIdentifiedFunctionLocal(Object); }

bool herbrand_may_be_captured(Value *Object) {
#if LLVM_VERSION_MAJOR >= 22
  return PointerMayBeCaptured(Object, /*ReturnCaptures=*/false);
#else
  return PointerMayBeCaptured(Object, /*ReturnCaptures=*/false, /*StoreCaptures=*/true);
#endif
}

// Writes every value that a load from a constant table can yield, and returns how many. Returns 0
// if it is no such load, or they do not fit.
size_t herbrand_table_entries(Host *H, LoadInst *Load, Constant **Entries, size_t Capacity) {
  const DataLayout &DL = H->M.getDataLayout();
  Value *Pointer = Load->getPointerOperand();
  unsigned Width = DL.getIndexTypeSizeInBits(Pointer->getType());
  APInt Offset(Width, 0);
#if LLVM_VERSION_MAJOR >= 22
  SmallMapVector<Value *, APInt, 4> Scaled;
#else
  MapVector<Value *, APInt> Scaled;
#endif
  for (GEPOperator *GEP; (GEP = dyn_cast<GEPOperator>(Pointer)); Pointer = GEP->getPointerOperand())
    if (!GEP->isInBounds() || !GEP->collectOffset(DL, Width, Scaled, Offset))
      return 0;
  auto *Table = dyn_cast<GlobalVariable>(Pointer);
  if (!Table || !Table->isConstant() || !Table->hasDefinitiveInitializer() || Width > 64)
    return 0;

  int64_t Size = DL.getTypeAllocSize(Table->getValueType()), Stride = 0;
  for (auto &[Index, Scale] : Scaled)
    Stride = std::gcd(Stride, Scale.getSExtValue());
  Stride = Stride ? Stride : Size + 1;
  size_t Count = 0;
  for (int64_t At = (Offset.getSExtValue() % Stride + Stride) % Stride; At < Size; At += Stride) {
    Constant *Entry = ConstantFoldLoadFromConst(Table->getInitializer(), Load->getType(), APInt(Width, At), DL);
    if (!Entry || Count == Capacity)
      return 0;
    Entries[Count++] = Entry;
  }
  return Count;
}
}
