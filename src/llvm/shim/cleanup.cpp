// At the end of a link, no pass is left to act on the constants that herbrand-eq has found. This
// one does, and leaves all other functions as they are.

#include "shim.h"

#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"
#include "llvm/Transforms/Scalar/SCCP.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr char CleanUpName[] = "herbrand-clean-up";

// A function needs cleaning up while this is cached, which is until a pass changes it.
struct NeedsCleanUp : AnalysisInfoMixin<NeedsCleanUp> {
  static inline AnalysisKey Key;
  struct Result {};

  Result run(Function &, FunctionAnalysisManager &) { return {}; }

  // On each use, since a host may load the plugin after it has registered its analyses.
  static void registerWith(FunctionAnalysisManager &FAM) {
    FAM.registerPass([] { return NeedsCleanUp(); });
  }
};

struct CleanUpPass : PassInfoMixin<CleanUpPass> {
  static StringRef name() { return "HerbrandCleanUpPass"; }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &FAM) {
    NeedsCleanUp::registerWith(FAM);
    if (!FAM.getCachedResult<NeedsCleanUp>(F))
      return PreservedAnalyses::all();
    // InstSimplify and SimplifyCFG would also change much that has nothing to do with the
    // constants.
    PreservedAnalyses Preserved = SCCPPass().run(F, FAM);
    Preserved.abandon<NeedsCleanUp>();
    return Preserved;
  }
};

} // namespace

void herbrand::registerCleanUp(PassBuilder &PB) {
  PB.registerPipelineParsingCallback(
      [](StringRef Name, FunctionPassManager &FPM, ArrayRef<PassBuilder::PipelineElement>) {
        if (Name == CleanUpName)
          FPM.addPass(CleanUpPass());
        return Name == CleanUpName;
      });
  if (PassInstrumentationCallbacks *PIC = PB.getPassInstrumentationCallbacks())
    PIC->addClassToPassName(CleanUpPass::name(), CleanUpName);
}

void herbrand::requestCleanUp(Function &F, FunctionAnalysisManager &FAM) {
  NeedsCleanUp::registerWith(FAM);
  FAM.getResult<NeedsCleanUp>(F);
}

void herbrand::addCleanUp(ModulePassManager &MPM) {
  MPM.addPass(createModuleToFunctionPassAdaptor(CleanUpPass()));
  MPM.addPass(GlobalDCEPass());
}
