// Keeps LLVM from choosing where a local variable lives.
//
// LLVM calls any two locals different, though one may have taken the place of the other. It merges
// two calls of a function, though its locals may lie at different depths. InstCombine gives all
// empty locals one address, and puts a local whose address does not escape wherever no other
// pointer points, though one may point just past its neighbour. Blocks of the heap need no such
// care, since LLVM no longer recognises the allocator.

#include "check.h"

#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;
using namespace herbrand;
using namespace PatternMatch;

namespace {

constexpr StringLiteral AddressName = "address.";

// A mask or a modulus up to this asks for the alignment of an address, and not for its identity.
constexpr uint64_t MaxAlignment = 4096;

// Whether two addresses are taken while both their objects live, as in `p - q`. No lifetime ends
// without a call.
bool areTakenTogether(Instruction *A, Instruction *B) {
  if (A->getParent() != B->getParent())
    return false;
  if (B->comesBefore(A))
    std::swap(A, B);
  Value *First = getUnderlyingObject(A->getOperand(0));
  Value *Second = getUnderlyingObject(B->getOperand(0));
  // The distance of a local from something else would stand for its address.
  return (First == Second || (!isa<AllocaInst>(First) && !isa<AllocaInst>(Second))) &&
         none_of(make_range(A->getIterator(), B->getIterator()),
                 [](Instruction &I) { return isa<CallBase>(I); });
}

bool asksAlignment(User *U) {
  const APInt *Small;
  if (match(U, m_CombineOr(m_And(m_Value(), m_APInt(Small)), m_URem(m_Value(), m_APInt(Small)))))
    return Small->ule(MaxAlignment);
  // Portable code writes `(char *)p - (char *)0`.
  return match(U, m_Sub(m_Value(), m_Zero())) && all_of(U->users(), asksAlignment);
}

// Whether a use of an address may come to compare it with that of an object that is gone.
bool mayOutlive(Use &U) {
  auto *User = cast<Instruction>(U.getUser());
  if (asksAlignment(User))
    return false;
  if (!isa<ICmpInst>(User) && User->getOpcode() != Instruction::Sub)
    return true;
  Value *Other = User->getOperand(1 - U.getOperandNo());
  if (isa<ICmpInst>(User) && isa<Constant>(Other))
    return false;
  return !isa<PtrToIntInst>(Other) ||
         !areTakenTogether(cast<Instruction>(U.get()), cast<Instruction>(Other));
}

// Undoes `hideStackAddresses` for pointers that have turned out to be no local's.
void showOtherAddresses(Function &F) {
  for (CallInst *Call : allOf<CallInst>(F)) {
    Function *Callee = Call->getCalledFunction();
    if (!Callee || !Callee->getName().starts_with((OwnPrefix + AddressName).str()))
      continue;
    Value *Pointer = Call->getArgOperand(0), *Object = getUnderlyingObject(Pointer);
    if (isa<Constant, IntToPtrInst>(Object) || isNoAliasCall(Object)) {
      Call->replaceAllUsesWith(IRBuilder<>(Call).CreatePtrToInt(Pointer, Call->getType()));
      Call->eraseFromParent();
    }
  }
}

void hideEmptyLocals(Function &F) {
  IRBuilder<> B(F.getContext());
  for (AllocaInst *Local : allOf<AllocaInst>(F)) {
    std::optional<TypeSize> Size = Local->getAllocationSize(F.getDataLayout());
    if (!HAZARD("check-empty-locals", Size && Size->isZero()))
      continue;
    moveAfter(B, *Local);
    Local->replaceUsesWithIf(unknownValue(B, Local->getType(), "compiler"), [](Use &U) {
      return !cast<Instruction>(U.getUser())->isLifetimeStartOrEnd();
    });
  }
}

// Gives a function a side effect for as long as the address of one of its locals may be seen.
void markFrame(Function &F) {
  Function *Frame =
      declare(*F.getParent(), "frame", FunctionType::get(Type::getVoidTy(F.getContext()), false),
              MemoryEffects::inaccessibleMemOnly());
  for (CallInst *Call : allOf<CallInst>(F))
    if (Call->getCalledOperand() == Frame)
      Call->eraseFromParent();
  auto MayBeSeen = [](AllocaInst *Local) {
#if LLVM_VERSION_MAJOR >= 22
    return PointerMayBeCaptured(Local, /*ReturnCaptures=*/true);
#else
    return PointerMayBeCaptured(Local, /*ReturnCaptures=*/true, /*StoreCaptures=*/true);
#endif
  };
  if (HAZARD("check-stack-depth", any_of(allOf<AllocaInst>(F), MayBeSeen)))
    IRBuilder<>(&*F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca()).CreateCall(Frame);
}

} // namespace

// C lets only an integer keep the address of an object that is gone. Such an integer now comes
// from a function that LLVM does not know.
void herbrand::hideStackAddresses(Function &F) {
  hideEmptyLocals(F);
  markFrame(F);
  SmallVector<Use *> Uses;
  for (PtrToIntInst *Cast : allOf<PtrToIntInst>(F))
    for (Use &U : Cast->uses())
      if (Cast->getType()->isIntegerTy() && HAZARD("check-reused-stack", mayOutlive(U)))
        Uses.push_back(&U);
  for (Use *U : Uses) {
    auto *Cast = cast<PtrToIntInst>(U->get());
    Value *Pointer = Cast->getPointerOperand();
    std::string Name = (AddressName + Twine(Cast->getPointerAddressSpace()) + "." +
                        Twine(Cast->getType()->getIntegerBitWidth()))
                           .str();
    auto *Signature = FunctionType::get(Cast->getType(), Pointer->getType(), false);
    Function *Address = declare(*F.getParent(), Name, Signature, MemoryEffects::none());
    Address->setSpeculatable();
    U->set(IRBuilder<>(Cast).CreateCall(Address, Pointer));
  }
}

// InstCombine, during which the address of each local escapes.
PreservedAnalyses herbrand::combine(Function &F, FunctionAnalysisManager &FAM) {
  IRBuilder<> B(F.getContext());
  Function *Hold = declare(*F.getParent(), "hold", FunctionType::get(B.getVoidTy(), true),
                           MemoryEffects::inaccessibleMemOnly());
  SmallVector<WeakVH> Holds;
  for (AllocaInst *Local : allOf<AllocaInst>(F))
    if (!Local->isSwiftError() && HAZARD("check-neighbouring-locals", !isAllocaPromotable(Local))) {
      moveAfter(B, *Local);
      Holds.push_back(B.CreateCall(Hold, Local));
    }
  InstCombinePass(InstCombineOptions().setVerifyFixpoint(false)).run(F, FAM);
  for (Value *Call : Holds)
    if (Call)
      cast<Instruction>(Call)->eraseFromParent();
  showOtherAddresses(F);
  PreservedAnalyses Kept;
  Kept.preserveSet<CFGAnalyses>();
  return Kept;
}
