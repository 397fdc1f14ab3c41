// The run-time checks of the option `verify`.

#include "shim.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/EHPersonalities.h"
#include "llvm/IR/IRBuilder.h"

using namespace llvm;
using namespace herbrand;

namespace {

// void herbrand.check(i1 holds, ptr message, iN size): prints the message and aborts unless
// `holds`.
Function *addChecker(Module &M) {
  IRBuilder<> B(M.getContext());
  Type *Size = B.getIntPtrTy(M.getDataLayout());
  auto *Check =
      Function::Create(FunctionType::get(B.getVoidTy(), {B.getInt1Ty(), B.getPtrTy(), Size}, false),
                       GlobalValue::InternalLinkage, "herbrand.check", M);
  Check->setDoesNotThrow();
  auto Block = [&](StringRef Label) { return BasicBlock::Create(M.getContext(), Label, Check); };
  BasicBlock *Entry = Block("entry"), *Holds = Block("holds"), *Fails = Block("fails");
  B.SetInsertPoint(Entry);
  B.CreateCondBr(Check->getArg(0), Holds, Fails);
  B.SetInsertPoint(Holds);
  B.CreateRetVoid();
  B.SetInsertPoint(Fails);
  // The module's own static functions make way for the library's.
  for (StringRef Needed : {"write", "abort"})
    if (GlobalValue *Own = M.getNamedValue(Needed); Own && Own->hasLocalLinkage())
      Own->setName(Needed + ".local");
  constexpr unsigned StandardError = 2;
  B.CreateCall(M.getOrInsertFunction("write", Size, B.getInt32Ty(), B.getPtrTy(), Size),
               {B.getInt32(StandardError), Check->getArg(1), Check->getArg(2)});
  B.CreateCall(M.getOrInsertFunction("abort", B.getVoidTy()));
  B.CreateUnreachable();
  return Check;
}

// Whether two values of one type have the same bits. Poison on either side may come out either way.
Value *sameBits(IRBuilder<> &B, Value *X, Value *Y) {
  Type *T = X->getType();
  if (T->isAggregateType()) {
    Value *All = B.getTrue();
    for (unsigned I = 0, N = T->isStructTy() ? T->getStructNumElements() : T->getArrayNumElements();
         I < N; ++I)
      All = B.CreateAnd(All, sameBits(B, B.CreateExtractValue(X, I), B.CreateExtractValue(Y, I)));
    return All;
  }
  if (T->isFPOrFPVectorTy()) {
    Type *Bits = T->getWithNewType(B.getIntNTy(T->getScalarSizeInBits()));
    return sameBits(B, B.CreateBitCast(X, Bits), B.CreateBitCast(Y, Bits));
  }
  Value *Same = B.CreateFreeze(B.CreateICmpEQ(X, Y));
  return T->isVectorTy() ? B.CreateAndReduce(Same) : Same;
}

// C does not mark results `noundef`. One matters if it is the exit status, or if each call of the
// function is certain to depend on it.
bool resultMatters(const Function &F) {
  auto IsMain = [](const Function &F) { return F.getName() == "main"; };
  auto DependsOnIt = [&](const Use &U) {
    auto *Call = dyn_cast<CallInst>(U.getUser());
    if (!Call || !Call->isCallee(&U) || Call->getType()->isVoidTy())
      return false;
    auto *Return = dyn_cast<ReturnInst>(Call->getParent()->getTerminator());
    return programUndefinedIfPoison(Call) ||
           (Return && IsMain(*Call->getFunction()) && Return->getReturnValue() &&
            impliesPoison(Call, Return->getReturnValue()));
  };
  return IsMain(F) || (!F.use_empty() && all_of(F.uses(), DependsOnIt));
}

// Places where the behaviour is undefined if `V` is poison. Anywhere else it may be a speculated
// value that the program ignores, and a difference would mean nothing.
SmallVector<Instruction *> placesThatMatter(Value *V) {
  auto *Def = dyn_cast<Instruction>(V);
  if (isGuaranteedNotToBeUndefOrPoison(V)) {
    if (!Def)
      return {&*cast<Argument>(V)->getParent()->getEntryBlock().getFirstNonPHIOrDbgOrAlloca()};
    // There is no place on an edge that an invoke shares with others.
    auto *Invoke = dyn_cast<InvokeInst>(V);
    if (auto At = Def->getInsertionPointAfterDef();
        At && (!Invoke || Invoke->getNormalDest()->getSinglePredecessor()))
      return {&**At};
  }
  // One place would do to catch a wrong rewrite on most runs. These only bound the size of the
  // checked program, and have not been tuned.
  constexpr unsigned MaxValues = 64, MaxPlaces = 8;
  SmallVector<Instruction *> Places;
  SmallVector<Value *> Poisoned{V};
  SmallPtrSet<const Value *, 16> Known{V};
  for (unsigned Next = 0; Next < std::min<size_t>(Poisoned.size(), MaxValues); ++Next)
    for (Use &U : Poisoned[Next]->uses()) {
      auto *User = cast<Instruction>(U.getUser());
      if (Places.size() == MaxPlaces || is_contained(Places, User))
        continue;
      bool Matters = mustTriggerUB(User, Known) ||
                     (isa<ReturnInst>(User) && resultMatters(*User->getFunction()));
      if (Matters && !User->getParent()->getTerminatingMustTailCall())
        Places.push_back(User);
      else if (propagatesPoison(U) && Known.insert(User).second)
        Poisoned.push_back(User);
    }
  return Places;
}

} // namespace

extern "C" bool herbrand_add_check(Host *H, Value *Old, Value *New, Text Message) {
  require(isa<Instruction, Argument>(Old) && Old->getType() == New->getType());
  Function *F = functionOf(Old);
  // With funclets, a call needs to name the one that it is in.
  if (F->hasPersonalityFn() && isScopedEHPersonality(classifyEHPersonality(F->getPersonalityFn())))
    return false;
  Value *String = nullptr;
  for (Instruction *At : placesThatMatter(Old)) {
    IRBuilder<> B(At);
    // That of an earlier run may have been optimised into something else.
    Function *Check = H->Checker = H->Checker ? H->Checker : addChecker(H->M);
    String = String ? String : B.CreateGlobalString(Message.ref(), "herbrand.message");
    B.CreateCall(Check, {sameBits(B, Old, New), String,
                         ConstantInt::get(Check->getArg(2)->getType(), Message.Size)});
  }
  return String;
}
