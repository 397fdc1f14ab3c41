// Keeps a call that was indirect from being inlined by force where its callee does not fit.
//
// LLVM inlines an `alwaysinline` function without asking whether the caller has its target
// features, or whether the linker will keep that body. Any fact may let some later pass name a
// callee, so no check of a rewrite would be complete. Instead the attribute moves from such a
// function to the calls that name it already, and any other call is left to the inliner that does
// ask.

#include "shim.h"

#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Passes/PassBuilder.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr char LimitName[] = "herbrand-limit-inlining";

// One definition for each set of function attributes.
SmallVector<Function *> kindsOfCallers(Module &M) {
  SmallVector<Function *> Callers;
  SmallDenseSet<AttributeSet> Seen;
  for (Function &F : M)
    if (!F.isDeclaration() && Seen.insert(F.getAttributes().getFnAttrs()).second)
      Callers.push_back(&F);
  return Callers;
}

// Whether `F` can do with the features that the command line gives to every function.
bool fitsDefaultTarget(Function &F, FunctionAnalysisManager &FAM) {
  Function *Plain =
      Function::Create(F.getFunctionType(), GlobalValue::ExternalLinkage, "", F.getParent());
  bool Fits = FAM.getResult<TargetIRAnalysis>(F).areInlineCompatible(Plain, &F);
  Plain->eraseFromParent();
  return Fits;
}

// Moves `alwaysinline` from `F` to those of its direct calls that `StaysForced` accepts.
void forceOnly(Function &F, function_ref<bool(CallBase &)> StaysForced) {
  for (CallBase *Call : callsOf(F))
    if (!Call->isNoInline() && StaysForced(*Call))
      Call->addFnAttr(Attribute::AlwaysInline);
  F.removeFnAttr(Attribute::AlwaysInline);
  F.addFnAttr(Attribute::InlineHint);
}

// Clang's `flatten` forces each call in a function, whatever it may turn out to call.
bool releaseIndirectCalls(Module &M) {
  bool Changed = false;
  for (Function &F : M)
    for (BasicBlock &Block : F)
      for (Instruction &I : Block)
        if (auto *Call = dyn_cast<CallBase>(&I);
            Call && Call->isIndirectCall() &&
            HAZARD("forced-indirect-call", Call->hasFnAttr(Attribute::AlwaysInline))) {
          Call->removeFnAttr(Attribute::AlwaysInline);
          Changed = true;
        }
  return Changed;
}

// The `alwaysinline` definitions that do not fit into some function of the module, and those that
// `MayMisfitElsewhere` picks.
SmallVector<Function *> misfits(Module &M, FunctionAnalysisManager &FAM,
                                function_ref<bool(Function &)> MayMisfitElsewhere) {
  SmallVector<Function *> Found, Callers;
  for (Function &F : M) {
    if (!F.hasFnAttribute(Attribute::AlwaysInline) || F.isDeclaration())
      continue;
    if (Callers.empty())
      Callers = kindsOfCallers(M);
    auto Takes = [&](Function *Caller) { return fitsInto(F, *Caller, FAM); };
    if (!GUARD("forced-callee-fits", all_of(Callers, Takes)) || MayMisfitElsewhere(F))
      Found.push_back(&F);
  }
  return Found;
}

// Before a link and at its start. The callee may be in one module and the rewrite in another, so
// this does not wait for a rewrite, and cannot tell which direct calls the program wrote.
struct LimitInliningPass : PassInfoMixin<LimitInliningPass> {
  static StringRef name() { return "HerbrandLimitInliningPass"; }
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &MAM) {
    auto &FAM = MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
    auto NeedsMore = [&](Function &F) {
      return HAZARD("forced-callee-beyond-default", !fitsDefaultTarget(F, FAM));
    };
    SmallVector<Function *> Misfits = misfits(M, FAM, NeedsMore);
    for (Function *F : Misfits)
      forceOnly(*F, [&](CallBase &Call) {
        return GUARD("forced-call-at-link", fitsInto(*F, *Call.getFunction(), FAM));
      });
    bool Changed = releaseIndirectCalls(M) || !Misfits.empty();
    return Changed ? keepingFunctionAnalyses() : PreservedAnalyses::all();
  }
};

} // namespace

SmallVector<CallBase *> herbrand::callsOf(Function &F) {
  SmallVector<CallBase *> Calls;
  for (Use &U : F.uses())
    if (auto *Call = dyn_cast<CallBase>(U.getUser()); Call && Call->isCallee(&U))
      Calls.push_back(Call);
  return Calls;
}

bool herbrand::fitsInto(Function &Callee, Function &Caller, FunctionAnalysisManager &FAM) {
  return GUARD("inlined-body-is-final", !Callee.isInterposable()) &&
         GUARD("inlined-attributes", AttributeFuncs::areInlineCompatible(Caller, Callee)) &&
         FAM.getResult<TargetIRAnalysis>(Callee).areInlineCompatible(&Caller, &Callee);
}

void herbrand::addInliningLimit(ModulePassManager &MPM) { MPM.addPass(LimitInliningPass()); }

void herbrand::registerInliningLimit(PassBuilder &PB) {
  PB.registerPipelineParsingCallback(
      [](StringRef Name, ModulePassManager &MPM, ArrayRef<PassBuilder::PipelineElement>) {
        if (Name == LimitName)
          addInliningLimit(MPM);
        return Name == LimitName;
      });
  if (PassInstrumentationCallbacks *PIC = PB.getPassInstrumentationCallbacks())
    PIC->addClassToPassName(LimitInliningPass::name(), LimitName);
}

// Call this before the edits, while each direct call is one that the pass had no part in.
extern "C" void herbrand_prepare_for_direct_calls(Host *H, bool MayForceIndirectCalls) {
  for (Function *F : misfits(H->M, H->FAM, [](Function &) { return false; }))
    forceOnly(*F, [](CallBase &) { return true; });
  if (MayForceIndirectCalls)
    releaseIndirectCalls(H->M);
  // The back end reports each direct call of such a function. Where the program itself has
  // such a call, the attribute stays, so that the report is not lost.
  for (Function &F : H->M)
    for (StringRef Kind : {"dontcall-error", "dontcall-warn"})
      if (HAZARD("forbidden-callee", F.hasFnAttribute(Kind)) && callsOf(F).empty())
        F.removeFnAttr(Kind);
}
