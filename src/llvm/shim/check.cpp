// The building blocks of check's edits, and the names of its steps in a pipeline.

#include "check.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace herbrand;

namespace {

template <typename Unit> struct Step : PassInfoMixin<Step<Unit>> {
  std::function<PreservedAnalyses(Unit &, AnalysisManager<Unit> &)> Body;

  PreservedAnalyses run(Unit &IR, AnalysisManager<Unit> &AM) { return Body(IR, AM); }
  static bool isRequired() { return true; }
};

Step<Function> stepOf(void (*Edit)(Function &)) {
  return {{}, [=](Function &F, FunctionAnalysisManager &) {
            Edit(F);
            return PreservedAnalyses::none();
          }};
}

} // namespace

Function *herbrand::declare(Module &M, const Twine &Name, FunctionType *Signature,
                            MemoryEffects Effects) {
  std::string Symbol = (OwnPrefix + Name).str();
  if (Function *Known = M.getFunction(Symbol))
    return Known;
  Function *F = Function::Create(Signature, GlobalValue::ExternalLinkage, Symbol, M);
  F->setMemoryEffects(Effects);
  F->setDoesNotThrow();
  F->addFnAttr("call-inline-cost", "0");
  if (Effects != MemoryEffects::unknown())
    for (auto Kind :
         {Attribute::NoSync, Attribute::NoCallback, Attribute::NoFree, Attribute::WillReturn})
      F->addFnAttr(Kind);
  return F;
}

void herbrand::callUnknownCode(IRBuilder<> &B, ArrayRef<Value *> Pointers) {
  auto *Signature = FunctionType::get(B.getVoidTy(), /*isVarArg=*/true);
  Module &M = *B.GetInsertBlock()->getModule();
  B.CreateCall(declare(M, "unknown-code", Signature, MemoryEffects::unknown()), Pointers);
}

// They are a new block of memory. An allocation is the one kind of call that LLVM
// never merges with another and yet deletes once it is unused. This one is neither `zeroed` nor
// `uninitialized`, so LLVM does not know what the block holds.
Value *herbrand::unknownBytes(IRBuilder<> &B, StringRef Cause) {
  Function *Source =
      declare(*B.GetInsertBlock()->getModule(), "choice." + Cause,
              FunctionType::get(B.getPtrTy(), false), MemoryEffects::inaccessibleMemOnly());
  Source->setReturnDoesNotAlias();
  Source->addFnAttr(
      Attribute::get(B.getContext(), Attribute::AllocKind, uint64_t(AllocFnKind::Alloc)));
  return B.CreateCall(Source);
}

Value *herbrand::unknownValue(IRBuilder<> &B, Type *T, StringRef Cause) {
  return B.CreateAlignedLoad(T, unknownBytes(B, Cause), Align(1));
}

void herbrand::keep(Module &M, ArrayRef<GlobalValue *> Symbols) {
  if (!Symbols.empty())
    appendToUsed(M, Symbols);
}

void herbrand::moveAfter(IRBuilder<> &B, Instruction &I) {
  if (auto *Invoke = dyn_cast<InvokeInst>(&I))
    B.SetInsertPoint(
        SplitBlockPredecessors(Invoke->getNormalDest(), I.getParent(), "")->getTerminator());
  else
    B.SetInsertPoint(I.getNextNode());
  B.SetCurrentDebugLocation(I.getDebugLoc());
}

void herbrand::registerCheckSteps(PassBuilder &PB) {
  using Inner = ArrayRef<PassBuilder::PipelineElement>;
  PB.registerPipelineParsingCallback([](StringRef Name, ModulePassManager &MPM, Inner) {
    bool IsWholeProgram = Name == "distrust<program>";
    if (!IsWholeProgram && Name != "distrust<library>")
      return false;
    MPM.addPass(Step<Module>{{}, [=](Module &M, ModuleAnalysisManager &MAM) {
                               inferLibraryAttributes(M, MAM);
                               distrustProgram(M, IsWholeProgram);
                               distrustLibrary(M, IsWholeProgram);
                               return PreservedAnalyses::none();
                             }});
    return true;
  });
  PB.registerPipelineParsingCallback([](StringRef Name, ModulePassManager &MPM, Inner) {
    if (Name == "suit-probes")
      MPM.addPass(Step<Module>{{}, [](Module &M, ModuleAnalysisManager &) {
                                 forgetRestrict(M);
                                 exposeAtAtomics(M);
                                 endAtCallsThatCannotReturn(M);
                                 return PreservedAnalyses::none();
                               }});
    return Name == "suit-probes";
  });
  PB.registerPipelineParsingCallback([](StringRef Name, FunctionPassManager &FPM, Inner) {
    auto *Edit = StringSwitch<void (*)(Function &)>(Name)
                     .Case("expose-to-threads", exposeToThreads)
                     .Case("fill-variables", fillVariables)
                     .Case("open-choices", openChoices)
                     .Case("hide-stack-addresses", hideStackAddresses)
                     .Case("show-undefined", showUndefined)
                     .Default(nullptr);
    if (Edit)
      FPM.addPass(stepOf(Edit));
    else if (Name == "combine")
      FPM.addPass(Step<Function>{{}, combine});
    return Edit || Name == "combine";
  });
}
