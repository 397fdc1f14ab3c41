// Shapes the control flow and the attributes of a program for its probes.

#include "probes.h"

#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;
using namespace herbrand;

// The paper assumes that every point is reachable. A path through a call that cannot return would
// spoil the equalities of the paths that it joins.
void herbrand::endAtCallsThatCannotReturn(Module &M) {
  // A function is taken not to return until a path to one of its returns has been found.
  SmallPtrSet<Function *, 32> Stuck;
  SmallVector<Instruction *> Pending;
  for (Function &F : M)
    if (!F.isDeclaration() && GUARD("infer-stuck-is-exact", F.hasExactDefinition()) &&
        GUARD("infer-naked-returns", !F.hasFnAttribute(Attribute::Naked))) {
      Stuck.insert(&F);
      Pending.push_back(&F.getEntryBlock().front());
    }
  SmallPtrSet<BasicBlock *, 32> Entered;
  DenseMap<Function *, SmallVector<Instruction *>> Waiting;
  auto Enter = [&](BasicBlock *Block) {
    if (Entered.insert(Block).second)
      Pending.push_back(&Block->front());
  };
  while (!Pending.empty()) {
    Instruction *I = Pending.pop_back_val();
    if (auto *Invoke = dyn_cast<InvokeInst>(I))
      Enter(Invoke->getUnwindDest());
    if (auto *Call = dyn_cast<CallBase>(I); Call && Stuck.contains(Call->getCalledFunction()))
      Waiting[Call->getCalledFunction()].push_back(I);
    else if (isa<ReturnInst>(I) && Stuck.erase(I->getFunction()))
      append_range(Pending, Waiting[I->getFunction()]);
    else if (I->isTerminator())
      for_each(successors(I), Enter);
    else
      Pending.push_back(I->getNextNode());
  }
  for (Function *F : Stuck)
    F->setDoesNotReturn();
  for (Function &F : M)
    if (!F.isDeclaration())
      removeUnreachableBlocks(F);
}

// `restrict` speaks only of the accesses that the program makes, and those of a probe are not among
// them.
void herbrand::forgetRestrict(Module &M) {
  for (Function &F : M)
    for (Argument &Parameter : F.args())
      if (NEEDED("infer-forgets-restrict"))
        Parameter.removeAttr(Attribute::NoAlias);
}

// A relaxed access does not synchronise, but shows that another thread may write what a probe
// reads.
void herbrand::exposeAtAtomics(Module &M) {
  for (Function &F : M)
    for (Instruction *I : allOf<Instruction>(F))
      if (HAZARD("infer-relaxed-atomic", I->isAtomic())) {
        IRBuilder<> B(F.getContext());
        moveAfter(B, *I);
        callUnknownCode(B);
      }
}
