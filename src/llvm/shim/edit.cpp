// Changes to the IR. None of them adds or removes a block or an edge of an existing function.

#include "shim.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/EHPersonalities.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/ValueHandle.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;
using namespace herbrand;

namespace {

// void herbrand.check(i1 holds, ptr message, iN size): prints the message and aborts unless
// `holds`.
Function *checker(Module &M) {
  constexpr char Name[] = "herbrand.check";
  if (Function *Known = M.getFunction(Name))
    return Known;
  IRBuilder<> B(M.getContext());
  Type *Size = B.getIntPtrTy(M.getDataLayout());
  auto *Check =
      Function::Create(FunctionType::get(B.getVoidTy(), {B.getInt1Ty(), B.getPtrTy(), Size}, false),
                       GlobalValue::InternalLinkage, Name, M);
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

} // namespace

extern "C" {

void herbrand_mark_edited(Host *H, Function *F) {
  H->Queried = nullptr;
  H->AA.reset();
  H->Edited.insert(F);
}

void herbrand_replace_uses(Host *H, Function *F, Value *Old, Value *New) {
  Old->replaceAllUsesWith(New);
  if (isa<Constant>(New))
    H->Folded.insert(F);
}

// Leaves `Kept` no more poisonous than `Dropped`, which performs the same operation.
void herbrand_weaken(Instruction *Kept, Instruction *Dropped) {
  Kept->andIRFlags(Dropped);
  Kept->dropPoisonGeneratingMetadata();
  if (auto *Call = dyn_cast<CallBase>(Kept)) {
    AttributeSet Other = cast<CallBase>(Dropped)->getAttributes().getRetAttrs();
    for (auto Kind :
         {Attribute::NonNull, Attribute::Alignment, Attribute::Range, Attribute::NoFPClass})
      if (Call->getAttributes().getRetAttr(Kind) != Other.getAttribute(Kind))
        Call->removeRetAttr(Kind);
  }
}

// An empty phi in `Block`, with the type and the name of `Like`.
PHINode *herbrand_add_phi(BasicBlock *Block, Value *Like) {
  return PHINode::Create(Like->getType(), pred_size(Block), Like->getName(), Block->begin());
}

// Gives `Phi` one operand for each edge, in the order of the predecessors.
void herbrand_fill_phi(PHINode *Phi, BasicBlock *const *Blocks, Value *const *Values,
                       size_t Count) {
  SmallDenseMap<BasicBlock *, Value *> Incoming;
  for (size_t I = 0; I < Count; ++I)
    Incoming[Blocks[I]] = Values[I];
  for (BasicBlock *From : predecessors(Phi->getParent())) {
    Value *V = Incoming.lookup(From);
    Phi->addIncoming(V ? V : PoisonValue::get(Phi->getType()), From);
  }
}

// Copies a load to before `At`, without the promises that held only at its old place.
Instruction *herbrand_copy_load(LoadInst *Load, Instruction *At) {
  IRBuilder<> B(At);
  B.SetCurrentDebugLocation(DebugLoc());
  return B.CreateAlignedLoad(Load->getType(), Load->getPointerOperand(), Load->getAlign(),
                             Load->getName());
}

// Erases those of `Values` that are dead instructions, and whatever dies with them.
void herbrand_erase_dead(Host *H, Function *F, Value *const *Values, size_t Count) {
  SmallVector<WeakTrackingVH> Candidates(Values, Values + Count);
  RecursivelyDeleteTriviallyDeadInstructionsPermissive(
      Candidates, &H->FAM.getResult<TargetLibraryAnalysis>(*F));
}

// Checks at run time, as soon as `After` is defined, that `X` and `Y` have the same bits.
void herbrand_add_check(Host *H, Value *After, Value *X, Value *Y, Text Message) {
  auto *I = dyn_cast<Instruction>(After);
  std::optional<BasicBlock::iterator> At =
      I ? I->getInsertionPointAfterDef()
        : cast<Argument>(After)->getParent()->getEntryBlock().getFirstInsertionPt();
  // There is no place for a check on an edge that an invoke shares with others.
  auto *Invoke = dyn_cast<InvokeInst>(After);
  if (!At || (Invoke && !Invoke->getNormalDest()->getSinglePredecessor()))
    return;
  // Nor in a function with funclets, where a call needs to name the one that it is in.
  Function *F = (*At)->getFunction();
  if (F->hasPersonalityFn() && isScopedEHPersonality(classifyEHPersonality(F->getPersonalityFn())))
    return;
  IRBuilder<> B((*At)->getParent(), *At);
  B.SetCurrentDebugLocation((*At)->getDebugLoc());
  Function *Check = checker(H->M);
  B.CreateCall(Check, {sameBits(B, X, Y), B.CreateGlobalString(Message.ref(), "herbrand.message"),
                       ConstantInt::get(Check->getArg(2)->getType(), Message.Size)});
  H->AddedGlobals = true;
}
}
