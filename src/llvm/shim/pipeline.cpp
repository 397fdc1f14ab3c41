// Finds the stages of LLVM's default pipelines, and adds the rounds that ../rounds.rs has for each.

#include "shim.h"

#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"

using namespace llvm;
using namespace herbrand;

namespace {

void addRounds(ModulePassManager &MPM, PassBuilder &PB, OptimizationLevel Level, Stage Where) {
  if (Level.getSpeedupLevel() == 0)
    return;
  for (auto [Options, Next] : herbrand_rounds(Where)) {
    if (Next == Then::OnlyGvn) {
      cantFail(PB.parsePassPipeline(MPM, "function(gvn,newgvn)"));
      continue;
    }
    addPass(MPM, Options.ref());
    if (Next == Then::CleanUp) {
      addCleanUp(MPM);
      MPM.addPass(GlobalDCEPass());
    } else {
      addFollowUp(MPM, PB, Level, /*AtLink=*/Next == Then::FollowUpAtLink);
    }
  }
}

// LLVM 19 does not tell the phase, and gets the rounds of a file.
Stage stageOf(ThinOrFullLTOPhase Phase = ThinOrFullLTOPhase::None) {
  if (Phase == ThinOrFullLTOPhase::FullLTOPreLink)
    return Stage::BeforeFullLink;
  return Phase == ThinOrFullLTOPhase::ThinLTOPostLink ? Stage::ThinLink : Stage::File;
}

// Whether these passes include LLVM's loop vectoriser.
bool vectorises(FunctionPassManager &FPM) {
  std::string Classes;
  raw_string_ostream OS(Classes);
  FPM.printPipeline(OS, [](StringRef Class) { return Class; });
  return StringRef(Classes).contains("LoopVectorizePass");
}

// A full link has no extension point for a module pass between its inliner and its vectoriser. But
// it asks for peephole passes to add to its loop passes, just before it appends those to the
// pipeline that it showed at the start. llvm-tests/pipeline/rounds.ll holds each LLVM to that.
void registerFullLink(PassBuilder &PB) {
  // The pipeline under construction, until it has its round before the loop passes.
  auto Waiting = std::make_shared<ModulePassManager *>();
  PB.registerFullLinkTimeOptimizationEarlyEPCallback(
      [=](ModulePassManager &MPM, auto) { *Waiting = &MPM; });
  PB.registerPeepholeEPCallback([=, &PB](FunctionPassManager &FPM, auto Level) {
    if (*Waiting && vectorises(FPM))
      addRounds(*std::exchange(*Waiting, nullptr), PB, Level, Stage::FullLinkBeforeLoops);
  });
  PB.registerFullLinkTimeOptimizationLastEPCallback([=, &PB](ModulePassManager &MPM, auto Level) {
    if (!std::exchange(*Waiting, nullptr))
      return;
    // A link at -O1 has no loop passes.
    if (Level.getSpeedupLevel() > 1)
      errs() << "warning: " << PassName << ": found no place before the loop passes of this full "
             << "LTO link, so it runs after them and gains less; please report it\n";
    addRounds(MPM, PB, Level, Stage::FullLinkEnd);
  });
}

// Whether a link may go on to optimise the module. LLVM 19 does not tell.
bool mayPrecedeLink(ThinOrFullLTOPhase Phase = ThinOrFullLTOPhase::ThinLTOPreLink) {
  return Phase == ThinOrFullLTOPhase::ThinLTOPreLink || Phase == ThinOrFullLTOPhase::FullLTOPreLink;
}

// A link brings together callees and callers that no run of the pass has seen side by side. Its
// inliner comes before the pass, and the link may not even load the plugin.
void limitInliningAroundLinks(PassBuilder &PB) {
  PB.registerOptimizerEarlyEPCallback([](ModulePassManager &MPM, auto, auto... Phase) {
    if (HAZARD("limit-before-link", mayPrecedeLink(Phase...)))
      addInliningLimit(MPM);
  });
  PB.registerFullLinkTimeOptimizationEarlyEPCallback([](ModulePassManager &MPM, auto Level) {
    if (HAZARD("limit-at-full-link", Level.getSpeedupLevel() > 0))
      addInliningLimit(MPM);
  });
  // Only the pipeline of a thin link simplifies a module without having announced its start.
  auto HasStarted = std::make_shared<bool>();
  PB.registerPipelineStartEPCallback([=](ModulePassManager &, auto) { *HasStarted = true; });
  PB.registerPipelineEarlySimplificationEPCallback([=](ModulePassManager &MPM, auto...) {
    if (HAZARD("limit-at-thin-link", !std::exchange(*HasStarted, false)))
      addInliningLimit(MPM);
  });
}

} // namespace

void herbrand::registerPlaces(PassBuilder &PB) {
  limitInliningAroundLinks(PB);
  PB.registerOptimizerEarlyEPCallback([&PB](ModulePassManager &MPM, auto Level, auto... Phase) {
    addRounds(MPM, PB, Level, stageOf(Phase...));
  });
  registerFullLink(PB);
}
