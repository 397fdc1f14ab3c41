// Facts that can be read off instructions and constants.

#include "shim.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Whether it may have another value at each use, or on each thread.
bool varies(const Constant *C) {
  auto *Global = dyn_cast<GlobalValue>(C);
  return Global ? HAZARD("thread-local-constant", Global->isThreadLocal())
                : HAZARD("undef-constant", isa<UndefValue>(C)) && !isa<PoisonValue>(C);
}

} // namespace

extern "C" {

Variant herbrand_variant(Instruction *I) {
  Variant Found{0, nullptr,
                isa<FPMathOperator>(I) ? I->getMetadata(LLVMContext::MD_fpmath) : nullptr};
  if (auto *Compare = dyn_cast<CmpInst>(I))
    Found.Number = std::min(Compare->getPredicate(), Compare->getSwappedPredicate());
  else if (auto *GEP = dyn_cast<GetElementPtrInst>(I))
    // A function in streaming mode has a `vscale` of its own.
    Found = {HAZARD("scalable-gep", GEP->getSourceElementType()->isScalableTy())
                 ? uintptr_t(I->getFunction())
                 : 0,
             GEP->getSourceElementType(), nullptr};
  else if (auto *Shuffle = dyn_cast<ShuffleVectorInst>(I))
    Found.Detail = Shuffle->getShuffleMaskForBitcode();
  else if (auto *Call = dyn_cast<CallBase>(I))
    Found = {Call->getCallingConv(), Call->getCalledOperand(), Found.Accuracy};
  return Found;
}

bool herbrand_is_mirrored(Instruction *I) {
  auto *Compare = dyn_cast<CmpInst>(I);
  return Compare && Compare->getSwappedPredicate() < Compare->getPredicate();
}

bool herbrand_is_commutative(Instruction *I) {
  auto *Compare = dyn_cast<CmpInst>(I);
  return Compare ? Compare->isCommutative() : I->isCommutative();
}

bool herbrand_has_fast_math_flags(Instruction *I) {
  return isa<FPMathOperator>(I) && I->getFastMathFlags().any();
}

bool herbrand_is_fixed_constant(Value *V) {
  if (!isa<Constant>(V))
    return false;
  SmallVector<const Constant *> Pending{cast<Constant>(V)};
  SmallPtrSet<const Constant *, 4> Seen;
  while (!Pending.empty()) {
    const Constant *Part = Pending.pop_back_val();
    if (varies(Part))
      return false;
    // The address of a global does not depend on what it holds.
    if (HAZARD("constant-parts", !(isa<ConstantData, GlobalObject>(Part))) &&
        Seen.insert(Part).second)
      for (const Value *Operand : Part->operand_values())
        if (auto *Inner = dyn_cast<Constant>(Operand))
          Pending.push_back(Inner);
  }
  return true;
}

Constant *herbrand_constant_field(Value *V, size_t Index) {
  bool HasFields = isa<Constant>(V) && V->getType()->isAggregateType();
  return HasFields ? cast<Constant>(V)->getAggregateElement(Index) : nullptr;
}

Constant *herbrand_result_when_equal(ICmpInst *Compare) {
  return ConstantInt::getBool(Compare->getType(), Compare->isTrueWhenEqual());
}

ConstantInt *herbrand_case_value(Instruction *I, size_t Successor) {
  auto *Switch = dyn_cast<SwitchInst>(I);
  if (!Switch || Successor == 0 || Successor > Switch->getNumCases())
    return nullptr;
  return SwitchInst::CaseIt::fromSuccessorIndex(Switch, Successor)->getCaseValue();
}

Value *herbrand_assumed(Value *V) {
  auto *Assume = dyn_cast<AssumeInst>(V);
  return Assume ? Assume->getOperand(0) : nullptr;
}

bool herbrand_dereferences(Instruction *I, Value *Base) {
  Value *Pointer = getLoadStorePointerOperand(I);
  if (!Pointer)
    return false;
  // `Base` is a few constant steps away, and what lies beyond it may be a long chain.
  while (Pointer != Base && isa<GEPOperator>(Pointer) && cast<GEPOperator>(Pointer)->isInBounds())
    Pointer = cast<GEPOperator>(Pointer)->getPointerOperand();
  return Pointer == Base &&
         !NullPointerIsDefined(I->getFunction(), Base->getType()->getPointerAddressSpace());
}

Access herbrand_access(Instruction *I) {
  auto Describe = [&](auto *Kind, Type *Accessed, AtomicOrdering Ordering) -> Access {
    TypeSize Size = I->getDataLayout().getTypeStoreSize(Accessed);
    return {
        .Extent = {Kind->getPointerOperand(),
                   Size.isScalable() ? SizeUnknown : Size.getFixedValue()},
        .IsVolatile = Kind->isVolatile(),
        .IsAtomic = Ordering != AtomicOrdering::NotAtomic,
        .Synchronises = isStrongerThanMonotonic(Ordering),
    };
  };
  if (auto *Load = dyn_cast<LoadInst>(I))
    return Describe(Load, Load->getType(), Load->getOrdering());
  if (auto *Store = dyn_cast<StoreInst>(I))
    return Describe(Store, Store->getValueOperand()->getType(), Store->getOrdering());
  if (auto *Update = dyn_cast<AtomicRMWInst>(I))
    return Describe(Update, Update->getType(), Update->getOrdering());
  auto *Exchange = cast<AtomicCmpXchgInst>(I);
  return Describe(Exchange, Exchange->getCompareOperand()->getType(),
                  Exchange->getMergedOrdering());
}

MDNode *herbrand_tag(Instruction *I) { return I->getMetadata(LLVMContext::MD_tbaa); }

bool herbrand_is_noundef(LoadInst *Load) { return Load->hasMetadata(LLVMContext::MD_noundef); }

bool herbrand_has_use_that_rejects_poison(Instruction *I) { return programUndefinedIfPoison(I); }
}
