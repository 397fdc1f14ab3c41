// Changes to the IR.

#include "kinds.h"
#include "shim.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/IRBuilder.h"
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

} // namespace

extern "C" {

void herbrand_mark_edited(Host *H, Function *F) {
  H->Queried = nullptr;
  H->AA.reset();
  H->ObjectsOfJoins.clear();
  H->Edited.insert(F);
}

void herbrand_replace_uses(Value *Old, Value *New) {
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

// Leaves `Kept` no more poisonous than `Dropped`, which performs the same operation.
void herbrand_weaken(Instruction *Kept, Instruction *Dropped) {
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

// Copies a load or a call to before `At`, without the promises that held only at its old place.
Instruction *herbrand_copy_before(Instruction *Original, Instruction *At) {
  Instruction *Copy = Original->clone();
  Copy->insertBefore(At->getIterator());
  Copy->setName(Original->getName());
  Copy->dropUnknownNonDebugMetadata();
  Copy->dropLocation();
  return Copy;
}

// Adds a copy of `I` just before it, with one operand changed.
Instruction *herbrand_copy_with_operand(Instruction *I, unsigned Index, Value *New) {
  Instruction *Copy = I->clone();
  Copy->setOperand(Index, New);
  return IRBuilder<>(I).Insert(Copy, I->getName());
}

Instruction *herbrand_preheader(Host *H, Instruction *Branch, BasicBlock *Header) {
  if (Branch->getNumSuccessors() == 1)
    return Branch;
  H->Reshaped.insert(Header->getParent());
  return SplitBlockPredecessors(Header, {Branch->getParent()}, ".preheader")->getTerminator();
}

void herbrand_set_callee(CallBase *Call, Function *Callee) {
  locate(*Call);
  Call->setCalledOperand(Callee);
  for (unsigned Kind : kinds::TargetMetadata)
    Call->setMetadata(Kind, nullptr);
}

void herbrand_add_noalias(Argument *A) { A->addAttr(Attribute::NoAlias); }

void herbrand_call_private_copy(Host *H, Function *F) {
  Function *&Copy = H->PrivateCopies[F];
  if (!Copy) {
    ValueToValueMapTy Mapping;
    Copy = CloneFunction(F, Mapping);
    Copy->setName(F->getName() + ".private");
    Copy->setVisibility(GlobalValue::DefaultVisibility);
    Copy->setDLLStorageClass(GlobalValue::DefaultStorageClass);
    Copy->setLinkage(GlobalValue::InternalLinkage);
    Copy->setComdat(nullptr);
    H->Marks.emplace_back(Copy, Mark::IsCopy, Request());
  }
  for (Use &U : make_early_inc_range(F->uses()))
    if (auto *Call = dyn_cast<CallBase>(U.getUser());
        Call && Call->isCallee(&U) && !Call->getFunction()->hasOptNone()) {
      U.set(Copy);
      H->Edited.insert(Call->getFunction());
    }
}

void herbrand_erase(Instruction *I) { I->eraseFromParent(); }

// Erases those of `Values` that are dead instructions, and whatever dies with them.
void herbrand_erase_dead(Host *H, Function *F, Value *const *Values, size_t Count) {
  SmallVector<WeakTrackingVH> Candidates(Values, Values + Count);
  RecursivelyDeleteTriviallyDeadInstructionsPermissive(
      Candidates, &H->FAM.getResult<TargetLibraryAnalysis>(*F));
}
}
