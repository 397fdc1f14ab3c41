// Registers the passes with LLVM's pass builder.

#include "shim.h"

#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"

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
    if (H.Checker)
      return PreservedAnalyses::none();
    for (Function *F : H.Edited) {
      PreservedAnalyses Kept;
      if (!H.Reshaped.contains(F))
        Kept.preserveSet<CFGAnalyses>();
      H.FAM.invalidate(*F, Kept);
    }
    for (auto &[F, What, Calls] : H.Marks)
      mark(*F, What, H.FAM) = std::move(Calls);
    return H.Edited.empty() ? PreservedAnalyses::all() : keepingFunctionAnalyses();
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

// One fact can uncover the next: a private copy gives a summary, which names a callee, whose
// result decides a branch. A round costs nothing unless the one before it has changed something.
void addRounds(ModulePassManager &MPM, PassBuilder &PB, OptimizationLevel Level, StringRef Options,
               bool Inlines) {
  constexpr unsigned Rounds = 3;
  for (unsigned Round = 0; Round < Rounds; ++Round) {
    StringRef Scope = Round == 0 ? "" : Options.empty() ? "revisit" : ";revisit";
    MPM.addPass(HerbrandPass((Options + Scope).str()));
    addFollowUp(MPM, PB, Level, Inlines);
  }
}

} // namespace

extern "C" {

void herbrand_register(PassBuilder *PB) {
  PB->registerPipelineParsingCallback(parsePass);
  if (PassInstrumentationCallbacks *PIC = PB->getPassInstrumentationCallbacks())
    PIC->addClassToPassName(HerbrandPass::name(), PassName);

  registerFollowUps(*PB);

  // For a file or a ThinLTO module: after the inliner, and before the vectoriser.
  PB->registerOptimizerEarlyEPCallback(
      [PB](ModulePassManager &MPM, OptimizationLevel Level, auto... Phase) {
        // A full link makes ODR functions exact without a copy.
        bool WillLink = ((Phase == ThinOrFullLTOPhase::FullLTOPreLink) || ...);
        if (Level.getSpeedupLevel() > 0)
          addRounds(MPM, *PB, Level, WillLink ? "no-copies" : "", /*Inlines=*/true);
      });
  // A full link has no such place, so facts come before both, and the other rewrites last.
  PB->registerFullLinkTimeOptimizationEarlyEPCallback(
      [PB](ModulePassManager &MPM, OptimizationLevel Level) {
        if (Level.getSpeedupLevel() > 0)
          addRounds(MPM, *PB, Level, "early", /*Inlines=*/false);
      });
  PB->registerFullLinkTimeOptimizationLastEPCallback(
      [](ModulePassManager &MPM, OptimizationLevel Level) {
        if (Level.getSpeedupLevel() > 0) {
          MPM.addPass(HerbrandPass("no-noalias;no-copies"));
          addCleanUp(MPM);
          MPM.addPass(GlobalDCEPass());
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
