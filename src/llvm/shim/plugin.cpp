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
    return runPass(M, MAM, [&](Host *H) { herbrand_run(H, Job::Optimise, Text::of(Options)); });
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
    return runPass(M, MAM, [&](Host *H) { herbrand_run(H, What, Text::of("")); });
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

PreservedAnalyses herbrand::runPass(Module &M, ModuleAnalysisManager &MAM,
                                    function_ref<void(Host *)> Run) {
  if (usesUnclassifiedKind(M))
    return PreservedAnalyses::all();
  Host H{M, MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager()};
  Run(&H);
  H.AA.reset();
  finishEdits(H);
  if (H.Checker)
    return PreservedAnalyses::none();
  for (Function *F : H.Edited) {
    PreservedAnalyses Kept;
    if (!H.Reshaped.contains(F))
      Kept.preserveSet<CFGAnalyses>();
    H.FAM.invalidate(*F, Kept);
  }
  for (auto &[F, What, Wanted] : H.Marks)
    mark(*F, What, H.FAM) = std::move(Wanted);
  return H.Edited.empty() ? PreservedAnalyses::all() : keepingFunctionAnalyses();
}

void herbrand::addPass(ModulePassManager &MPM, StringRef Options) {
  MPM.addPass(HerbrandPass(Options));
}

extern "C" {

void herbrand_register(PassBuilder *PB) {
  PB->registerPipelineParsingCallback(parsePass);
  if (PassInstrumentationCallbacks *PIC = PB->getPassInstrumentationCallbacks())
    PIC->addClassToPassName(HerbrandPass::name(), PassName);

  registerFollowUps(*PB);
  registerInliningLimit(*PB);
  registerPlaces(*PB);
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
