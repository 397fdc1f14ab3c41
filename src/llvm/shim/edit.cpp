// Changes to the IR.

#include "kinds.h"
#include "shim.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/ValueHandle.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;
using namespace herbrand;

namespace {

// A call that can be inlined needs a location if its function has debug information.
void locate(CallBase &Call) {
  if (DISubprogram *Scope = Call.getFunction()->getSubprogram(); Scope && !Call.getDebugLoc())
    Call.setDebugLoc(DILocation::get(Call.getContext(), 0, 0, Scope));
}

void callPrivateCopy(Host &H, Function &F) {
  ValueToValueMapTy Mapping;
  Function *Copy = CloneFunction(&F, Mapping);
  Copy->setName(F.getName() + ".private");
  Copy->setVisibility(GlobalValue::DefaultVisibility);
  Copy->setDLLStorageClass(GlobalValue::DefaultStorageClass);
  Copy->setLinkage(GlobalValue::InternalLinkage);
  Copy->setComdat(nullptr);
  H.Marks.emplace_back(Copy, Mark::IsCopy, Request());
  for (CallBase *Call : callsOf(F))
    if (!Call->getFunction()->hasOptNone()) {
      Call->setCalledOperand(Copy);
      H.Edited.insert(Call->getFunction());
    }
}

} // namespace

void herbrand::finishEdits(Host &H) {
  for (Instruction *I : H.ToErase) {
    require(I->use_empty());
    I->eraseFromParent();
  }
  for (auto &[F, Candidates] : H.MaybeDead)
    RecursivelyDeleteTriviallyDeadInstructionsPermissive(
        Candidates, &H.FAM.getResult<TargetLibraryAnalysis>(*F));
  for (Function *F : H.ToCopy)
    callPrivateCopy(H, *F);
}

extern "C" {

Host *herbrand_edit(Host *H, Function *F) {
  H->Queried = nullptr;
  H->AA.reset();
  H->ObjectsOfJoins.clear();
  H->Edited.insert(F);
  return H;
}

void herbrand_replace_uses(Host *, Value *Old, Value *New) {
  require(Old != New && Old->getType() == New->getType());
  auto *Callee = dyn_cast<Function>(New);
  SmallVector<Use *> StayIndirect;
  if (Callee)
    for (Use &U : Old->uses())
      if (auto *Call = dyn_cast<CallBase>(U.getUser())) {
        locate(*Call);
        if (Call->isCallee(&U) && !GUARD("replaced-callee", herbrand_may_name_callee(Call, Callee)))
          StayIndirect.push_back(&U);
      }
  Old->replaceAllUsesWith(New);
  for (Use *U : StayIndirect)
    U->set(Old);
}

void herbrand_weaken(Host *, Instruction *Kept, Instruction *Dropped) {
  require(isa<CallBase>(Kept) == isa<CallBase>(Dropped));
  Kept->andIRFlags(Dropped);
  Kept->eraseMetadataIf([](unsigned Kind, MDNode *) {
    return kinds::isIn(Kind, kinds::PoisonMetadata) ||
           HAZARD("twin-loses-named-metadata", Kind >= kinds::FixedMetadataCount);
  });
  if (auto *Call = dyn_cast<CallBase>(Kept)) {
    AttributeSet Other = cast<CallBase>(Dropped)->getAttributes().getRetAttrs();
    for (auto Kind : kinds::PoisonAttributes)
      if (Call->getAttributes().getRetAttr(Kind) != Other.getAttribute(Kind))
        Call->removeRetAttr(Kind);
  }
}

// The run goes on to branch on the flag, so it is not true for any choice of an undef operand
// either.
void herbrand_keep_lack_of_overflow(Host *H, Instruction *Flag) {
  auto *Field = dyn_cast<ExtractValueInst>(Flag);
  auto *Pair = Field ? dyn_cast<WithOverflowInst>(Field->getAggregateOperand()) : nullptr;
  auto *Branch = dyn_cast<BranchInst>(Flag->getParent()->getTerminator());
  if (!Pair || Field->getIndices()[0] != 1 || !Branch ||
      !GUARD("overflow-is-tested", is_contained(Flag->users(), Branch)) ||
      !GUARD("overflow-is-tested-at-once", Pair->getParent() == Branch->getParent() &&
                                               isGuaranteedToTransferExecutionToSuccessor(
                                                   Pair->getIterator(), Branch->getIterator())))
    return;
  for (User *U : Pair->users())
    if (auto *Result = dyn_cast<ExtractValueInst>(U); Result && Result->getIndices()[0] == 0) {
      auto *Plain = BinaryOperator::Create(Pair->getBinaryOp(), Pair->getLHS(), Pair->getRHS());
      Pair->isSigned() ? Plain->setHasNoSignedWrap() : Plain->setHasNoUnsignedWrap();
      Result->replaceAllUsesWith(IRBuilder<>(Pair).Insert(Plain, Result->getName()));
      H->MaybeDead[Result->getFunction()].push_back(Result);
    }
}

PHINode *herbrand_add_phi(Host *, BasicBlock *Block, Value *Like) {
  return PHINode::Create(Like->getType(), pred_size(Block), Like->getName(), Block->begin());
}

// Gives `Phi` one operand for each edge, in the order of the predecessors.
void herbrand_add_incoming(Host *, PHINode *Phi, Slice<BasicBlock *> Blocks,
                           Slice<Value *> Values) {
  SmallDenseMap<BasicBlock *, Value *> Incoming;
  for (auto [From, V] : zip(Blocks, Values))
    Incoming[From] = V;
  for (BasicBlock *From : predecessors(Phi->getParent())) {
    Value *V = Incoming.lookup(From);
    Phi->addIncoming(V ? V : PoisonValue::get(Phi->getType()), From);
  }
}

Instruction *herbrand_copy_before(Host *, Instruction *Original, Instruction *At) {
  Instruction *Copy = Original->clone();
  Copy->insertBefore(At->getIterator());
  Copy->setName(Original->getName());
  Copy->dropUnknownNonDebugMetadata();
  Copy->dropLocation();
  return Copy;
}

Instruction *herbrand_copy_with_operand(Host *, Instruction *I, size_t Index, Value *New) {
  require(Index < I->getNumOperands() && I->getOperand(Index)->getType() == New->getType());
  Instruction *Copy = I->clone();
  Copy->setOperand(Index, New);
  return IRBuilder<>(I).Insert(Copy, I->getName());
}

Instruction *herbrand_preheader(Host *H, Instruction *Branch, BasicBlock *Header) {
  require(Branch->isTerminator() && is_contained(successors(Branch), Header));
  // LLVM cannot split these edges.
  require(!isa<IndirectBrInst>(Branch) && !Header->isEHPad());
  if (Branch->getNumSuccessors() == 1)
    return Branch;
  H->Reshaped.insert(Header->getParent());
  return SplitBlockPredecessors(Header, {Branch->getParent()}, ".preheader")->getTerminator();
}

void herbrand_set_callee(Host *, CallBase *Call, Function *Callee) {
  locate(*Call);
  Call->setCalledOperand(Callee);
  for (unsigned Kind : kinds::TargetMetadata)
    Call->setMetadata(Kind, nullptr);
}

void herbrand_add_noalias(Host *, Argument *A) { A->addAttr(Attribute::NoAlias); }

void herbrand_erase(Host *H, Instruction *I) { H->ToErase.insert(I); }

void herbrand_erase_dead(Host *H, Slice<Value *> Values) {
  for (Value *V : Values)
    if (auto *I = dyn_cast<Instruction>(V))
      H->MaybeDead[I->getFunction()].push_back(I);
}

void herbrand_call_private_copy(Host *H, Function *F) { H->ToCopy.insert(F); }
}
