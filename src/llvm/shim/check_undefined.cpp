// Recognises instructions that are undefined whenever they run. Only warnings rest on this.

#include "check.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Whether nothing but the source's word says that a run does not get to the end of this block.
bool justEnds(BasicBlock &Block) {
  auto MayNotReturn = [](Instruction &I) { return isa<CallBase>(I) && !I.willReturn(); };
  return isa<UnreachableInst>(Block.getTerminator()) && none_of(Block, MayNotReturn) &&
         none_of(predecessors(&Block),
                 [&](auto *It) { return MayNotReturn(*It->getTerminator()); });
}

} // namespace

// Makes undefined behaviour leave a trace through inlining and folding. A variable starts as
// poison, which spreads, and a function goes on from `unreachable` to its caller.
void herbrand::showUndefined(Function &F) {
  IRBuilder<> B(F.getContext());
  for (AllocaInst *Local : allOf<AllocaInst>(F))
    if (isAllocaPromotable(Local)) {
      moveAfter(B, *Local);
      B.CreateStore(PoisonValue::get(Local->getAllocatedType()), Local);
    }
  for (BasicBlock &Block : F) {
    if (!justEnds(Block))
      continue;
    Instruction *End = Block.getTerminator();
    B.SetInsertPoint(End);
    B.CreateCall(declare(*F.getParent(), "unreachable", FunctionType::get(B.getVoidTy(), false),
                         MemoryEffects::inaccessibleMemOnly()));
    Type *Result = F.getReturnType();
    Result->isVoidTy() ? B.CreateRetVoid() : B.CreateRet(PoisonValue::get(Result));
    End->eraseFromParent();
  }
}

extern "C" Text herbrand_undefined_behaviour(Instruction *I) {
  auto *Call = dyn_cast<CallBase>(I);
  if (Call && Call->getCalledOperand()->getName() == (OwnPrefix + "unreachable").str())
    return Text::of("gets to code that is marked unreachable, or returns no value");

  Value *Pointer = Call ? Call->getCalledOperand() : getLoadStorePointerOperand(I);
  if (Pointer && !I->isVolatile() && isa<ConstantPointerNull>(Pointer->stripInBoundsOffsets()) &&
      !NullPointerIsDefined(I->getFunction(), Pointer->getType()->getPointerAddressSpace()))
    return Text::of("uses a null pointer");

  SmallPtrSet<const Value *, 4> Undefined;
  for (Value *Operand : I->operand_values())
    if (isa<UndefValue>(Operand))
      Undefined.insert(Operand);
  return Text::of(!Undefined.empty() && mustTriggerUB(I, Undefined)
                      ? "uses an uninitialised variable or the result of an undefined operation"
                      : "");
}
