// Registers the passes with LLVM's pass builder.

#include "shim.h"

#include "llvm/Passes/PassBuilder.h"

#include <dlfcn.h>

using namespace llvm;
using namespace herbrand;

namespace {

struct HerbrandPass : PassInfoMixin<HerbrandPass> {
  std::string Options;

  explicit HerbrandPass(StringRef Options = "") : Options(Options) {}
  static StringRef name() { return "HerbrandPass"; }

  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << PassName;
    if (!Options.empty())
      OS << '<' << Options << '>';
  }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &MAM) {
    Host H{M, MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager()};
    herbrand_run(&H, &M, Job::Optimise, Text::of(Options));
    H.AA.reset();
    if (H.AddedGlobals)
      return PreservedAnalyses::none();
    if (H.Edited.empty())
      return PreservedAnalyses::all();

    // No edit touches a block or an edge, and the other functions are as they were.
    PreservedAnalyses OfEdited;
    OfEdited.preserveSet<CFGAnalyses>();
    for (Function *F : H.Edited)
      H.FAM.invalidate(*F, OfEdited);
    for (Function *F : H.Folded)
      requestCleanUp(*F, H.FAM);
    PreservedAnalyses OfModule;
    OfModule.preserveSet<AllAnalysesOn<Function>>();
    OfModule.preserve<FunctionAnalysisManagerModuleProxy>();
    return OfModule;
  }
};

struct PrinterPass : PassInfoMixin<PrinterPass> {
  Job What;

  explicit PrinterPass(Job What) : What(What) {}
  static StringRef name() { return "HerbrandPrinterPass"; }
  static bool isRequired() { return true; }

  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << (What == Job::PrintModel ? "print<herbrand-model>" : "print<herbrand-eq>");
  }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &MAM) {
    Host H{M, MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager()};
    herbrand_run(&H, &M, What, Text::of(""));
    return PreservedAnalyses::all();
  }
};

bool parsePass(StringRef Name, ModulePassManager &MPM, ArrayRef<PassBuilder::PipelineElement>) {
  if (Name == "print<herbrand-eq>")
    MPM.addPass(PrinterPass(Job::PrintEqualities));
  else if (Name == "print<herbrand-model>")
    MPM.addPass(PrinterPass(Job::PrintModel));
  else if (Name.consume_front(PassName) &&
           (Name.empty() || (Name.consume_front("<") && Name.consume_back(">"))))
    MPM.addPass(HerbrandPass(Name));
  else
    return false;
  return true;
}

} // namespace

extern "C" {

void herbrand_register(PassBuilder *PB) {
  PB->registerPipelineParsingCallback(parsePass);
  if (PassInstrumentationCallbacks *PIC = PB->getPassInstrumentationCallbacks())
    PIC->addClassToPassName(HerbrandPass::name(), PassName);

  registerCleanUp(*PB);

  // Each place comes after its pipeline's inliner, which the least change to a function can tip.
  PB->registerOptimizerEarlyEPCallback(
      [](ModulePassManager &MPM, OptimizationLevel Level, auto...) {
        if (Level.getSpeedupLevel() > 0)
          MPM.addPass(HerbrandPass());
      });
  PB->registerFullLinkTimeOptimizationLastEPCallback(
      [](ModulePassManager &MPM, OptimizationLevel Level) {
        if (Level.getSpeedupLevel() > 0) {
          MPM.addPass(HerbrandPass());
          addCleanUp(MPM);
        }
      });
}

// The major version of the LLVM in this process, or 0 if it is too old to say.
unsigned herbrand_host_version() {
  using GetVersion = void(unsigned *, unsigned *, unsigned *);
  unsigned Major = 0, Minor, Patch;
  if (auto *Get = reinterpret_cast<GetVersion *>(dlsym(RTLD_DEFAULT, "LLVMGetVersion")))
    Get(&Major, &Minor, &Patch);
  return Major;
}

// The path of the file that holds the LLVM in this process. Its name tells an old one's version.
Text herbrand_host_library() {
  Dl_info Info;
  void *Symbol = dlsym(RTLD_DEFAULT, "LLVMContextCreate");
  return Text::of(Symbol && dladdr(Symbol, &Info) ? Info.dli_fname : "");
}

void herbrand_loaded() { registerCounter(); }
}
