// What LLVM's C API lacks: running the passes of a plugin, and a few small things.

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/ConstantRangeList.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Passes/StandardInstrumentations.h"
#include "llvm/Plugins/PassPlugin.h"
#include "llvm/Support/PrettyStackTrace.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace {

// Setting these up takes longer than a pass takes on a small module, so they are kept.
struct Passes {
  PassInstrumentationCallbacks Callbacks;
  OptNoneInstrumentation SkipOptNone{/*DebugLogging=*/false};
  PassBuilder Builder{nullptr, {}, std::nullopt, &Callbacks};
  LoopAnalysisManager LAM;
  FunctionAnalysisManager FAM;
  CGSCCAnalysisManager CGAM;
  ModuleAnalysisManager MAM;
};

struct Collector : DiagnosticHandler {
  std::string Text, Beliefs;

  bool handleDiagnostics(const DiagnosticInfo &DI) override {
    if (auto *Remark = dyn_cast<OptimizationRemarkAnalysis>(&DI);
        Remark && Remark->getRemarkName() == "Beliefs")
      Beliefs = Remark->getMsg();
    if (DI.getSeverity() <= DS_Warning) {
      raw_string_ostream OS(Text);
      DiagnosticPrinterRawOStream Printer(OS);
      DI.print(Printer);
    }
    return true;
  }
};

// Functions that can fail return a message of `malloc`, or null.
char *message(Error E) { return strdup(toString(std::move(E)).c_str()); }

} // namespace

extern "C" {

Passes *refinement_create_passes() {
  EnablePrettyStackTrace();
  auto *P = new Passes;
  P->SkipOptNone.registerCallbacks(P->Callbacks);
  P->Builder.registerModuleAnalyses(P->MAM);
  P->Builder.registerCGSCCAnalyses(P->CGAM);
  P->Builder.registerLoopAnalyses(P->LAM);
  P->Builder.registerFunctionAnalyses(P->FAM);
  P->Builder.crossRegisterProxies(P->LAM, P->FAM, P->CGAM, P->MAM);
  return P;
}

void refinement_dispose_passes(Passes *P) { delete P; }

char *refinement_load_plugin(Passes *P, const char *Path) {
  Expected<PassPlugin> Plugin = PassPlugin::Load(Path);
  if (!Plugin)
    return message(Plugin.takeError());
  Plugin->registerPassBuilderCallbacks(P->Builder);
  return nullptr;
}

// A warning counts as a failure. After a success, `Beliefs` is a string of `malloc` too.
char *refinement_run_passes(Passes *P, Module *M, const char *Pipeline, char **Beliefs) {
  PrettyStackTraceFormat OnCrash("%s on %s", Pipeline, M->getModuleIdentifier().c_str());
  ModulePassManager MPM;
  if (Error E = P->Builder.parsePassPipeline(MPM, Pipeline))
    return message(std::move(E));
  auto Handler = std::make_unique<Collector>();
  const Collector &Heard = *Handler;
  M->getContext().setDiagnosticHandler(std::move(Handler));
  MPM.run(*M, P->MAM);
  P->LAM.clear();
  P->FAM.clear();
  P->CGAM.clear();
  P->MAM.clear();
  if (!Heard.Text.empty())
    return strdup(Heard.Text.c_str());
  *Beliefs = strdup(Heard.Beliefs.c_str());
  return nullptr;
}

void refinement_strip(Instruction *I) {
  I->dropPoisonGeneratingFlags();
  I->dropUnknownNonDebugMetadata();
  if (auto *Call = dyn_cast<CallBase>(I))
    Call->setAttributes({});
}

bool refinement_simplify_branch(Instruction *Terminator) {
  BasicBlock *Block = Terminator->getParent();
  Function &F = *Block->getParent();
  if (auto *Invoke = dyn_cast<InvokeInst>(Terminator))
    changeToCall(Invoke);
  else if (!ConstantFoldTerminator(Block) && !MergeBlockIntoPredecessor(Block))
    return false;
  EliminateUnreachableBlocks(F);
  return true;
}

LLVMAttributeRef refinement_initializes(LLVMContext *Context, int64_t Size) {
  ConstantRange Bytes(APInt(64, 0), APInt(64, Size));
  return wrap(Attribute::get(*Context, Attribute::Initializes, ArrayRef(Bytes)));
}

// One bit for each of the first bytes that an `initializes` names.
uint64_t refinement_initialized_bytes(LLVMAttributeRef A) {
  uint64_t Bytes = 0;
  for (const ConstantRange &Range : unwrap(A).getInitializes())
    for (unsigned Offset = 0; Offset < 64; ++Offset)
      Bytes |= uint64_t(Range.contains(APInt(64, Offset))) << Offset;
  return Bytes;
}

void refinement_range(LLVMAttributeRef A, uint64_t *Bounds) {
  const ConstantRange &Range = unwrap(A).getRange();
  Bounds[0] = Range.getLower().getLimitedValue();
  Bounds[1] = Range.getUpper().getLimitedValue();
}
}
