// Keeps LLVM from choosing where a local variable lives.
//
// LLVM calls any two locals different, though one may have taken the place of the other. It merges
// two calls of a function, though its locals may lie at different depths. InstCombine gives all
// empty locals one address, and puts a local whose address does not escape wherever no other
// pointer points, though one may point just past its neighbour. Blocks of the heap need no such
// care, since LLVM no longer recognises the allocator.

#include "check.h"

#include "llvm/ADT/SetVector.h"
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

// The pointer whose address `V` is, if that has been hidden.
Value *hiddenPointer(Value *V) {
  auto *Call = dyn_cast<CallInst>(V);
  bool IsHidden =
      Call && Call->getCalledOperand()->getName().starts_with((OwnPrefix + AddressName).str());
  return IsHidden ? Call->getArgOperand(0) : nullptr;
}

// Undoes `hideStackAddresses` for pointers that have turned out to be no local's, and for two into
// one object.
void showOtherAddresses(Function &F) {
  for (Instruction *I : allOf<Instruction>(F)) {
    IRBuilder<> B(I);
    if (Value *Pointer = hiddenPointer(I)) {
      Value *Object = getUnderlyingObject(Pointer);
      if (isa<Constant, IntToPtrInst>(Object) || isNoAliasCall(Object)) {
        I->replaceAllUsesWith(B.CreatePtrToInt(Pointer, I->getType()));
        I->eraseFromParent();
      }
    } else if (isa<ICmpInst>(I) || I->getOpcode() == Instruction::Sub) {
      Value *Left = hiddenPointer(I->getOperand(0)), *Right = hiddenPointer(I->getOperand(1));
      if (Left && Right && getUnderlyingObject(Left) == getUnderlyingObject(Right))
        for (Use &U : I->operands())
          U.set(B.CreatePtrToInt(hiddenPointer(U), U->getType()));
    }
  }
}

// After `alloca`, a callee has its locals elsewhere, but once it is inlined they stay in one place.
void forgetAddressesOnGrowingStack(Function &F) {
  auto Grows = [](AllocaInst *It) { return !It->isStaticAlloca(); };
  if (!HAZARD("check-growing-stack", any_of(allOf<AllocaInst>(F), Grows)))
    return;
  for (CallInst *Call : allOf<CallInst>(F))
    if (hiddenPointer(Call)) {
      IRBuilder<> B(Call);
      Call->replaceAllUsesWith(unknownValue(B, Call->getType(), "compiler"));
      Call->eraseFromParent();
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

// Whether the address of a local may be used for more than accesses and comparisons of pointers.
bool mayBeSeen(AllocaInst *Local) {
  SmallSetVector<Value *, 8> Pointers;
  Pointers.insert(Local);
  for (size_t Next = 0; Next < Pointers.size(); ++Next)
    for (Use &U : Pointers[Next]->uses()) {
      User *By = U.getUser();
      auto *Call = dyn_cast<CallBase>(By);
      bool IsLent = Call && Call->isDataOperand(&U) && Call->doesNotCapture(U.getOperandNo());
      bool IsStoredTo =
          isa<StoreInst>(By) && U.getOperandNo() == StoreInst::getPointerOperandIndex();
      if (isa<GetElementPtrInst, PHINode, SelectInst>(By))
        Pointers.insert(By);
      else if (!isa<LoadInst, ICmpInst>(By) && !IsLent && !IsStoredTo)
        return true;
    }
  return false;
}

// Gives a function a side effect for as long as the address of one of its locals may be seen.
void markFrame(Function &F) {
  Function *Frame =
      declare(*F.getParent(), "frame", FunctionType::get(Type::getVoidTy(F.getContext()), false),
              MemoryEffects::inaccessibleMemOnly());
  for (CallInst *Call : allOf<CallInst>(F))
    if (Call->getCalledOperand() == Frame)
      Call->eraseFromParent();
  if (HAZARD("check-stack-depth", any_of(allOf<AllocaInst>(F), mayBeSeen)))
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
  // A phi needs one value for all its edges from one block.
  DenseMap<Value *, Value *> Hidden;
  for (Use *U : Uses) {
    auto *Cast = cast<PtrToIntInst>(U->get());
    Value *Pointer = Cast->getPointerOperand();
    std::string Name = (AddressName + Twine(Cast->getPointerAddressSpace()) + "." +
                        Twine(Cast->getType()->getIntegerBitWidth()))
                           .str();
    auto *Signature = FunctionType::get(Cast->getType(), Pointer->getType(), false);
    Function *Address = declare(*F.getParent(), Name, Signature, MemoryEffects::none());
    Address->setSpeculatable();
    Value *&Call = Hidden[Cast];
    if (!Call)
      Call = IRBuilder<>(Cast).CreateCall(Address, Pointer);
    U->set(Call);
  }
  forgetAddressesOnGrowingStack(F);
}

// InstCombine, during which the address of each local escapes.
PreservedAnalyses herbrand::combine(Function &F, FunctionAnalysisManager &FAM) {
  hideEmptyLocals(F);
  showOtherAddresses(F);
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
  PreservedAnalyses Kept;
  Kept.preserveSet<CFGAnalyses>();
  return Kept;
}
