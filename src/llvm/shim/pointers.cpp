// Where pointers come from, and how far they can get from their objects.

#include "shim.h"

#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"
#include "llvm/Support/KnownBits.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Wide enough that no sum of scaled indices wraps.
constexpr unsigned ExactWidth = 192;

// The offsets that one step can add, or the full set.
ConstantRange offsetsOf(GEPOperator *GEP, const DataLayout &DL) {
  unsigned Width = DL.getIndexTypeSizeInBits(GEP->getType());
  APInt Fixed(Width, 0);
  ScaledIndices Scaled;
  ConstantRange Unknown = ConstantRange::getFull(ExactWidth);
  if (Width > 64 || !GEP->collectOffset(DL, Width, Scaled, Fixed))
    return Unknown;
  ConstantRange Sum(Fixed.sext(ExactWidth));
  for (auto &[Index, Scale] : Scaled) {
    if (Index->getType()->getScalarSizeInBits() > Width)
      return Unknown;
    ConstantRange Range = computeConstantRange(Index, /*ForSigned=*/true)
                              .intersectWith(ConstantRange::fromKnownBits(
                                                 computeKnownBits(Index, DL), /*IsSigned=*/true),
                                             ConstantRange::Signed);
    Sum = Sum.add(Range.signExtend(ExactWidth).multiply(Scale.sext(ExactWidth)));
  }
  auto IsSmall = [&](const APInt &N) { return N.isSignedIntN(std::min(Width, 48u) - 8); };
  if (Sum.isEmptySet() || (IsSmall(Sum.getSignedMin()) && IsSmall(Sum.getSignedMax())))
    return Sum.isEmptySet() ? Unknown : Sum;
  // A large offset stays above the least one only if the address cannot wrap.
  APInt Least = GEP->hasNoUnsignedWrap() ? Fixed.zext(ExactWidth) : Sum.getSignedMin();
  if (!IsSmall(Least) || !(GEP->hasNoUnsignedWrap() || GEP->isInBounds()))
    return Unknown;
  return ConstantRange(Least, APInt::getOneBitSet(ExactWidth, 64));
}

} // namespace

extern "C" {

// The variable whose address `V` takes, if it is a call of `llvm.threadlocal.address`.
Value *herbrand_thread_local_behind(Value *V) {
  auto *Call = dyn_cast<IntrinsicInst>(V);
  bool Takes = Call && Call->getIntrinsicID() == Intrinsic::threadlocal_address;
  return Takes ? Call->getArgOperand(0) : nullptr;
}

// Writes the least and the greatest offset of `Pointer` in `Object`, if the former is known.
bool herbrand_offsets(Host *H, Value *Pointer, Value *Object, unsigned MaxDepth, int64_t *Bounds) {
  ConstantRange Sum(APInt(ExactWidth, 0));
  bool MayWrap = false;
  for (unsigned Depth = 0; Pointer != Object && herbrand_thread_local_behind(Pointer) != Object;
       ++Depth) {
    auto *GEP = dyn_cast<GEPOperator>(Pointer);
    if (!GEP || Depth == MaxDepth)
      return false;
    Sum = Sum.add(offsetsOf(GEP, H->M.getDataLayout()));
    MayWrap |= !GEP->isInBounds() && !GEP->hasNoUnsignedWrap();
    Pointer = GEP->getPointerOperand();
  }
  bool IsBounded = Sum.getSignedMax().isSignedIntN(48);
  if (!Sum.getSignedMin().isSignedIntN(48) || (MayWrap && !IsBounded))
    return false;
  Bounds[0] = Sum.getSignedMin().getSExtValue();
  Bounds[1] = IsBounded ? Sum.getSignedMax().getSExtValue() : INT64_MAX;
  return true;
}

// Whether `V` may be computed from `Object`, whose address is in no memory and no integer.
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

// What `Load` finds at `Offset` from `Table`, if that is constant memory.
Constant *herbrand_table_slot(Host *H, LoadInst *Load, Constant *Table, int64_t Offset) {
  const DataLayout &DL = H->M.getDataLayout();
  if (isLaidOutByLinker(getUnderlyingObject(Table)))
    return nullptr;
  APInt At(DL.getIndexTypeSizeInBits(Table->getType()), Offset, /*isSigned=*/true);
  return ConstantFoldLoadFromConstPtr(Table, Load->getType(), At, DL);
}

// Of a load or a store. Two such accesses of one size overlap wholly or not at all.
bool herbrand_is_aligned_to_its_size(Instruction *I) {
  TypeSize Size = I->getDataLayout().getTypeStoreSize(getLoadStoreType(I));
  return !Size.isScalable() && getLoadStoreAlignment(I).value() >= Size.getFixedValue();
}
}
