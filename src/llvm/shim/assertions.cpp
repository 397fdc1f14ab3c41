// The edits that prepare a module for `herbrand check`.

#include "shim.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Support/DynamicLibrary.h"
#include "llvm/Transforms/IPO/Internalize.h"

using namespace llvm;
using namespace herbrand;

extern "C" {

// Empty unless `Pointer` points to a constant C string.
Text herbrand_constant_string(Value *Pointer) {
  StringRef Contents;
  bool IsString = Pointer->getType()->isPointerTy() && getConstantStringInfo(Pointer, Contents);
  return Text::of(IsString ? Contents : "");
}

// Adds a call that no pass may remove, add to a path or merge with another, but that tells nothing
// about the program's memory and costs the inliner nothing.
Value *herbrand_add_marker(Instruction *Before, Text Name, bool IsSureToReturn) {
  Module &M = *Before->getModule();
  FunctionCallee Callee = M.getOrInsertFunction(Name.ref(), Type::getVoidTy(M.getContext()));
  auto *Marker = cast<Function>(Callee.getCallee());
  Marker->setOnlyAccessesInaccessibleMemory();
  for (auto Kind : {Attribute::NoUnwind, Attribute::NoSync, Attribute::NoCallback,
                    Attribute::NoFree, Attribute::NoMerge})
    Marker->addFnAttr(Kind);
  Marker->addFnAttr("call-inline-cost", "0");
  if (IsSureToReturn)
    Marker->addFnAttr(Attribute::WillReturn);
  CallInst *Call = CallInst::Create(Callee, "", Before->getIterator());
  Call->setDebugLoc(Before->getDebugLoc());
  return Call;
}

// Each two-way branch to the block that `Marker` begins now runs a copy of it and then goes the
// other way.
void herbrand_go_on_after(Instruction *Marker) {
  BasicBlock *Failure = Marker->getParent();
  for (BasicBlock *From : to_vector(predecessors(Failure))) {
    auto *Branch = dyn_cast<BranchInst>(From->getTerminator());
    if (!Branch || !Branch->isConditional() || Branch->getSuccessor(0) == Branch->getSuccessor(1))
      continue;
    BasicBlock *Other = Branch->getSuccessor(Branch->getSuccessor(0) == Failure);
    auto *Detour = BasicBlock::Create(From->getContext(), "", From->getParent(), Failure);
    Marker->clone()->insertInto(Detour, Detour->end());
    BranchInst::Create(Other, Detour);
    for (PHINode &Phi : Other->phis())
      Phi.addIncoming(Phi.getIncomingValueForBlock(From), Detour);
    Branch->replaceSuccessorWith(Failure, Detour);
  }
}

void herbrand_never_returns(Function *F) { F->setDoesNotReturn(); }

// Lets passes work on a definition, and makes them find out for themselves what a call of it does.
void herbrand_drop_promises(Function *F) {
  if (F->hasOptNone()) {
    F->removeFnAttr(Attribute::OptimizeNone);
    F->removeFnAttr(Attribute::NoInline);
  }
  auto Drop = [](auto &Holder) {
    for (auto Kind : {Attribute::Memory, Attribute::WillReturn, Attribute::Speculatable})
      Holder.removeFnAttr(Kind);
  };
  Drop(*F);
  for (User *U : F->users())
    if (auto *Call = dyn_cast<CallBase>(U); Call && Call->getCalledOperand() == F)
      Drop(*Call);
}

// Makes a definition the module's own.
void herbrand_own_copy(Function *F) {
  F->setLinkage(GlobalValue::InternalLinkage);
  F->setComdat(nullptr);
}

void herbrand_internalise(Module *M, GlobalValue *const *Kept, size_t Count) {
  SmallPtrSet<const GlobalValue *, 8> Exported(Kept, Kept + Count);
  internalizeModule(*M, [&](const GlobalValue &Global) { return Exported.contains(&Global); });
}

bool herbrand_library_defines(Text Library, Text Symbol) {
  auto Loaded = sys::DynamicLibrary::getPermanentLibrary(Library.ref().str().c_str());
  return Loaded.isValid() && Loaded.getAddressOfSymbol(Symbol.ref().str().c_str());
}
}
