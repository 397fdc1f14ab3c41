// The edits that mark assertions for `herbrand check`.

#include "check.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/CFG.h"

using namespace llvm;
using namespace herbrand;

namespace {

// It answers whether a run goes on after an assertion has failed.
Function *goesOn(Module &M) {
  return declare(M, "goes-on", FunctionType::get(Type::getInt1Ty(M.getContext()), false),
                 MemoryEffects::inaccessibleMemOnly());
}

} // namespace

extern "C" {

Text herbrand_constant_string(Value *Pointer) {
  StringRef Contents;
  bool IsString = Pointer->getType()->isPointerTy() && getConstantStringInfo(Pointer, Contents);
  return Text::of(IsString ? Contents : "");
}

// Adds a call that no pass may remove, add to a path or merge with another, and that writes none of
// the program's memory. It might not return, or undefined behaviour after it would justify removing
// it. A failure reads all memory, as a handler of SIGABRT may.
void herbrand_add_marker(Module *M, Instruction *Before, Text Name, bool IsFailure) {
  IRBuilder<> B(Before);
  MemoryEffects Effects = MemoryEffects::inaccessibleMemOnly();
  if (HAZARD("check-abort-handler", IsFailure))
    Effects |= MemoryEffects::readOnly();
  Function *Marker = declare(*M, Name.ref(), FunctionType::get(B.getVoidTy(), false), Effects);
  Marker->addFnAttr(Attribute::NoMerge);
  if (NEEDED("marker-may-not-return"))
    Marker->removeFnAttr(Attribute::WillReturn);
  B.CreateCall(Marker);
}

void herbrand_let_return(Module *, Function *Marker) { Marker->setWillReturn(); }

void herbrand_allow_going_on(Module *M, Instruction *Branch, BasicBlock *Failure) {
  require(isa<BranchInst>(Branch) && Branch->getNumSuccessors() == 2);
  BasicBlock *From = Branch->getParent();
  BasicBlock *Other = Branch->getSuccessor(Branch->getSuccessor(0) == Failure);
  IRBuilder<> B(BasicBlock::Create(From->getContext(), "", From->getParent(), Failure));
  B.CreateCondBr(B.CreateCall(goesOn(*M)), Other, Failure);
  for (PHINode &Phi : Other->phis())
    Phi.addIncoming(Phi.getIncomingValueForBlock(From), B.GetInsertBlock());
  Failure->replacePhiUsesWith(From, B.GetInsertBlock());
  Branch->replaceSuccessorWith(Failure, B.GetInsertBlock());
}

// Makes each of these failure markers end the run, before any handler can look at it.
void herbrand_stop_at(Module *M, Slice<Function *> Failures) {
  for (Function *Failure : Failures) {
    Failure->setDoesNotReturn();
    Failure->setOnlyAccessesInaccessibleMemory();
  }
  for (CallBase *Call : callsOf(*goesOn(*M))) {
    Call->replaceAllUsesWith(ConstantInt::getFalse(M->getContext()));
    Call->eraseFromParent();
  }
}
}
