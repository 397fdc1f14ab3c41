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

// A full link has no extension point for a module pass between its inliner and its vectoriser. But
// while it is built it asks for peephole passes three times, the last time just before it appends
// its loop passes to the pipeline that it showed at the start. That is so in LLVM 19 and 22, and
// llvm-tests/pipeline/rounds.ll fails with an LLVM that counts otherwise.
constexpr unsigned PeepholesBeforeLoops = 3;

struct FullLink {
  ModulePassManager *UnderConstruction = nullptr;
  unsigned Peepholes = 0;
};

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

  auto Link = std::make_shared<FullLink>();
  PB.registerFullLinkTimeOptimizationEarlyEPCallback(
      [Link](ModulePassManager &MPM, auto) { *Link = {&MPM}; });
  PB.registerPeepholeEPCallback([Link, &PB](FunctionPassManager &, auto Level) {
    if (Link->UnderConstruction && ++Link->Peepholes == PeepholesBeforeLoops)
      addRounds(*Link->UnderConstruction, PB, Level, Stage::FullLinkBeforeLoops);
  });
  PB.registerFullLinkTimeOptimizationLastEPCallback(
      [Link, &PB](ModulePassManager &MPM, auto Level) {
        *Link = {};
        addRounds(MPM, PB, Level, Stage::FullLinkEnd);
      });
}
