// Where pointers come from, and how far they can get from their objects.

#include "shim.h"

#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"
#include "llvm/Support/KnownBits.h"

using namespace llvm;
using namespace herbrand;

namespace {

// The least and the greatest of some offsets, wide enough that no sum of scaled indices wraps.
struct Span {
  __int128 Least, Greatest;

  void operator+=(Span Other) { Least += Other.Least, Greatest += Other.Greatest; }
};

// Rust adds offsets and sizes as 64-bit integers, and takes those beyond this many bits to be
// unknown. No object is larger on today's machines.
constexpr unsigned OffsetBits = 48;
// A scale of this many bits times a 64-bit index leaves room in 128 bits to add up many of them.
constexpr unsigned ScaleBits = 40;

// The bits that one step may add where indices have `Width` bits. Seven are spare, so that the sum
// of 128 steps, far more than are followed, does not wrap.
int stepBits(unsigned Width) { return int(std::min(Width, OffsetBits)) - 7; }

bool fits(__int128 N, int Bits) {
  return Bits > 0 && -(__int128(1) << (Bits - 1)) <= N && N < __int128(1) << (Bits - 1);
}

// What one step adds, if that is a constant. `Width` is that of its indices.
std::optional<int64_t> constantOffsetOf(GEPOperator *GEP, const DataLayout &DL, unsigned Width) {
  // Nearly all steps have one of the two forms that InstCombine gives them.
  if (GEP->getNumIndices() == 1) {
    auto *Index = dyn_cast<ConstantInt>(GEP->getOperand(1));
    if (!Index)
      return std::nullopt;
    if (Index->getBitWidth() == Width &&
        GUARD("byte-offset", GEP->getSourceElementType()->isIntegerTy(8)))
      return Index->getValue().trySExtValue();
  }
  APInt Offset(Width, 0);
  return GEP->accumulateConstantOffset(DL, Offset) ? Offset.trySExtValue() : std::nullopt;
}

// The offsets that one step can add, if there is a least one.
std::optional<Span> offsetsOf(GEPOperator *GEP, const DataLayout &DL) {
  unsigned Width = DL.getIndexTypeSizeInBits(GEP->getType());
  APInt Fixed(Width, 0);
  ScaledIndices Scaled;
  if (Width > 64 || !GEP->collectOffset(DL, Width, Scaled, Fixed))
    return std::nullopt;
  Span Sum{Fixed.getSExtValue(), Fixed.getSExtValue()};
  for (auto &[Index, Scale] : Scaled) {
    if (Index->getType()->getScalarSizeInBits() > Width || !Scale.isSignedIntN(ScaleBits))
      return std::nullopt;
    ConstantRange Range = computeConstantRange(Index, /*ForSigned=*/true)
                              .intersectWith(ConstantRange::fromKnownBits(
                                                 computeKnownBits(Index, DL), /*IsSigned=*/true),
                                             ConstantRange::Signed);
    if (Range.isEmptySet())
      return std::nullopt;
    __int128 Factor = Scale.getSExtValue(), A = Factor * Range.getSignedMin().getSExtValue(),
             B = Factor * Range.getSignedMax().getSExtValue();
    Sum += {std::min(A, B), std::max(A, B)};
  }
  // One bit less than for a constant step, which is only more cautious.
  auto IsSmall = [&](__int128 N) { return fits(N, stepBits(Width) - 1); };
  if (IsSmall(Sum.Least) && IsSmall(Sum.Greatest))
    return Sum;
  // A large offset stays above the least one only if the address cannot wrap.
  __int128 Least = GEP->hasNoUnsignedWrap() ? Fixed.getZExtValue() : Sum.Least;
  if (!IsSmall(Least) || !GEP->isInBounds())
    return std::nullopt;
  return Span{Least, __int128(1) << 64};
}

} // namespace

bool herbrand::isLaidOutByLinker(const Value *Object) {
  auto *G = dyn_cast<GlobalVariable>(Object);
  if (!G || !G->isDeclaration())
    return G && (G->hasSection() || G->hasImplicitSection());
  // Linker symbols are declared as arrays without a size, or as one `char`.
  Type *T = G->getValueType();
  return G->hasSection() || !T->isSized() || G->getDataLayout().getTypeAllocSize(T) <= 1 ||
         G->getName().starts_with("__start_") || G->getName().starts_with("__stop_") ||
         G->getName().contains("section$");
}

bool herbrand::mayBeCaptured(const Value *Pointer, bool ReturnCaptures) {
#if LLVM_VERSION_MAJOR >= 21
  return PointerMayBeCaptured(Pointer, ReturnCaptures);
#else
  return PointerMayBeCaptured(Pointer, ReturnCaptures, /*StoreCaptures=*/true);
#endif
}

extern "C" {

static uint16_t originOf(Value *Object) {
  if (auto *A = dyn_cast<Argument>(Object)) {
    // An `inalloca` or `preallocated` argument is made in place, so the caller can point into it.
    if (A->hasPassPointeeByValueCopyAttr())
      return GUARD("byval-is-local", A->hasByValAttr()) ? OriginLocal : OriginUnknown;
    bool HasIndex = A->getType()->isPointerTy() && A->getArgNo() < OriginLocal;
    return HasIndex ? A->getArgNo() : OriginUnknown;
  }
  // An allocator of this module may hand out memory that the module also reaches in other ways.
  if (auto *Call = dyn_cast<CallBase>(Object))
    if (Function *Callee = Call->getCalledFunction();
        !Callee || HAZARD("defined-allocator-origin", !Callee->isDeclaration()))
      return OriginUnknown;
  if (isa<GlobalVariable>(Object))
    return HAZARD("linker-symbol-origin", isLaidOutByLinker(Object)) ? OriginUnknown : OriginGlobal;
  return isIdentifiedFunctionLocal(Object) ? OriginLocal : OriginUnknown;
}

// Whether alias analysis cannot look behind a pointer, and knows only that it does not point to
// what has never been captured.
static bool isOpaque(Value *Object) {
  if (auto *Call = dyn_cast<CallBase>(Object))
    return GUARD("opaque-escape-source", isEscapeSource(Call)) && !isa<IntrinsicInst>(Call) &&
           GUARD("opaque-returned-argument", !Call->getReturnedArgOperand()) &&
           !isNoAliasCall(Call);
  return GUARD_VALUE("opaque-load", isa<LoadInst>(Object), (isa<LoadInst, SelectInst>(Object))) ||
         (isa<Argument>(Object) && !isIdentifiedObject(Object));
}

Place herbrand_place_within(Host *H, Value *Pointer, unsigned MaxDepth) {
  const DataLayout &DL = H->M.getDataLayout();
  Place Found{.Base = Pointer};
  for (; MaxDepth > 0; --MaxDepth) {
    auto *GEP = dyn_cast<GEPOperator>(Found.Base);
    if (!GEP)
      break;
    unsigned Width = DL.getIndexTypeSizeInBits(GEP->getType());
    std::optional<int64_t> Offset = constantOffsetOf(GEP, DL, Width);
    if (!Offset || !GUARD("small-offset", fits(*Offset, stepBits(Width))))
      break;
    Found.Base = GEP->getPointerOperand();
    Found.Offset += *Offset;
  }
  bool IsObject = isa<LoadInst, Argument, AllocaInst, GlobalVariable>(Found.Base);
  Found.Object = IsObject || !MaxDepth ? Found.Base : getUnderlyingObject(Found.Base, MaxDepth);
  if (isa<PHINode, SelectInst>(Found.Object)) {
    Value *&Known = H->ObjectsOfJoins[cast<Instruction>(Found.Object)->getFunction()][Found.Object];
    Known = Known ? Known : const_cast<Value *>(getUnderlyingObjectAggressive(Found.Object));
    Found.Object = Known;
  }
  Found.Origin = originOf(Found.Object);
  Found.IsOpaque = isOpaque(Found.Object);
  return Found;
}

bool herbrand_is_internal_global(GlobalVariable *G) {
  return G->hasLocalLinkage() && G->hasDefinitiveInitializer() && !G->isThreadLocal() &&
         GUARD("section-is-not-private", !G->hasSection()) && !G->hasImplicitSection();
}

bool herbrand_is_function_local(Value *Object) { return isIdentifiedFunctionLocal(Object); }

bool herbrand_may_be_captured(Value *Object) {
  return isa<Constant>(Object) || !Object->getType()->isPointerTy() ||
         mayBeCaptured(Object, /*ReturnCaptures=*/false);
}

Value *herbrand_thread_local_behind(Value *V) {
  auto *Call = dyn_cast<IntrinsicInst>(V);
  bool Takes = Call && Call->getIntrinsicID() == Intrinsic::threadlocal_address;
  return Takes ? Call->getArgOperand(0) : nullptr;
}

// Writes the least and the greatest offset of `Pointer` in `Object`, if the former is known.
bool herbrand_write_offsets(Host *H, Value *Pointer, Value *Object, unsigned MaxDepth,
                            int64_t *Bounds) {
  Span Sum{0, 0};
  bool MayWrap = false;
  for (unsigned Depth = 0; Pointer != Object && herbrand_thread_local_behind(Pointer) != Object;
       ++Depth) {
    auto *GEP = dyn_cast<GEPOperator>(Pointer);
    auto Step = GEP && Depth < MaxDepth ? offsetsOf(GEP, H->M.getDataLayout()) : std::nullopt;
    if (!Step)
      return false;
    Sum += *Step;
    MayWrap |= !GEP->isInBounds();
    Pointer = GEP->getPointerOperand();
  }
  bool IsBounded = fits(Sum.Greatest, OffsetBits);
  if (!fits(Sum.Least, OffsetBits) || (MayWrap && HAZARD("index-may-wrap", !IsBounded)))
    return false;
  Bounds[0] = Sum.Least;
  Bounds[1] = IsBounded ? Sum.Greatest : INT64_MAX;
  return true;
}

bool herbrand_may_derive_from(Value *V, Value *Object) {
  if (!V->getType()->isPointerTy())
    return false;
  SmallVector<const Value *> Sources;
  getUnderlyingObjects(V, Sources);
  return any_of(Sources, [&](const Value *Source) {
    return Source == Object ||
           !(isa<Argument, Constant, AllocaInst>(Source) || isEscapeSource(Source));
  });
}

// LLVM would fold padding and `undef` to zeros, which a run need not find. So the load must lie
// within one scalar of the initialiser, or within an array of plain numbers.
static Constant *inInitializer(Host *H, Value *Pointer, int64_t Offset, Type *T, bool MayChange) {
  const DataLayout &DL = H->M.getDataLayout();
  if (!isa<Constant>(Pointer) || !Pointer->getType()->isPointerTy() || !T->isSized())
    return nullptr;
  APInt At(DL.getIndexTypeSizeInBits(Pointer->getType()), Offset, /*isSigned=*/true);
  auto *G = dyn_cast<GlobalVariable>(Pointer->stripAndAccumulateConstantOffsets(DL, At, true));
  if (!G || HAZARD("table-is-constant", !MayChange && !G->isConstant()) ||
      !G->hasDefinitiveInitializer() || isLaidOutByLinker(G) ||
      At.uge(DL.getTypeAllocSize(G->getValueType())) || !At.isIntN(32))
    return nullptr;
  Constant *Part = G->getInitializer();
  while (Part && Part->getType()->isAggregateType() && !isa<ConstantDataArray>(Part) &&
         HAZARD("constant-has-padding", true)) {
    Type *Whole = Part->getType();
    std::optional<APInt> Index = DL.getGEPIndexForOffset(Whole, At);
    Part = Index ? Part->getAggregateElement(Index->getZExtValue()) : nullptr;
  }
  // GlobalOpt shrinks a flag to an `i1`, which has fewer bits than its load reads.
  if (isa_and_present<ConstantInt>(Part) && Part->getType() == T && At.isZero())
    return Part;
  if (!Part || isa<UndefValue, ConstantVector>(Part) || T->isScalableTy() ||
      8 * At.getZExtValue() + DL.getTypeStoreSizeInBits(T) > DL.getTypeSizeInBits(Part->getType()))
    return nullptr;
  return ConstantFoldLoadFromConst(Part, T, At, DL);
}

Constant *herbrand_constant_at(Host *H, Value *Pointer, int64_t Offset, Type *T) {
  return inInitializer(H, Pointer, Offset, T, /*MayChange=*/false);
}

Constant *herbrand_initial_at(Host *H, Value *Pointer, int64_t Offset, Type *T) {
  return inInitializer(H, Pointer, Offset, T, /*MayChange=*/true);
}

bool herbrand_is_aligned_to_its_size(Instruction *I) {
  if (!isa<LoadInst, StoreInst>(I))
    return false;
  TypeSize Size = I->getDataLayout().getTypeStoreSize(getLoadStoreType(I));
  return !Size.isScalable() && getLoadStoreAlignment(I).value() >= Size.getFixedValue();
}
}
