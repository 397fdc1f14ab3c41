// The places of the pass in LLVM's default pipelines.

#include "shim.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"

using namespace llvm;
using namespace herbrand;

namespace {

// For a file or a ThinLTO module: after the inliner, and before the vectoriser.
//
// One fact can uncover the next: a private copy gives a summary, which names a callee, whose
// result decides a branch. A round costs nothing unless the one before it has changed something.
// LLVM 19 does not tell the phase, and gets the rounds of a file.
void addRounds(ModulePassManager &MPM, PassBuilder &PB, OptimizationLevel Level,
               ThinOrFullLTOPhase Phase = ThinOrFullLTOPhase::None) {
  constexpr unsigned Rounds = 3;
  for (unsigned Round = 0; Round < Rounds; ++Round) {
    SmallVector<StringRef> Options;
    // A full link makes ODR functions exact without a copy.
    if (Phase == ThinOrFullLTOPhase::FullLTOPreLink)
      Options.push_back("no-copies");
    if (Round > 0)
      Options.push_back("revisit");
    addPass(MPM, join(Options, ";"));
    addFollowUp(MPM, PB, Level, /*AtLink=*/Phase == ThinOrFullLTOPhase::ThinLTOPostLink);
  }
}

// A full link has no extension point for a module pass between its inliner and its vectoriser, and
// facts that come before that inliner make it copy more code than they remove. But it asks for
// peephole passes three times, the last time just before it appends its loop passes to the
// pipeline that it showed at the start.
class LinkPipeline {
  ModulePassManager *UnderConstruction = nullptr;
  unsigned Peepholes = 0;

public:
  void begin(ModulePassManager &MPM) { UnderConstruction = &MPM, Peepholes = 0; }

  void peephole(PassBuilder &PB, OptimizationLevel Level) {
    if (!UnderConstruction || ++Peepholes != 3)
      return;
    addPass(*UnderConstruction, "early;no-copies");
    addFollowUp(*UnderConstruction, PB, Level, /*AtLink=*/true);
  }

  // What lengthens live ranges comes last, and so does what only the loop passes have uncovered.
  void end(ModulePassManager &MPM, OptimizationLevel Level) {
    UnderConstruction = nullptr;
    if (Level.getSpeedupLevel() == 0)
      return;
    addPass(MPM, "no-noalias;no-copies");
    addCleanUp(MPM);
    MPM.addPass(GlobalDCEPass());
  }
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
  PB.registerOptimizerEarlyEPCallback(
      [&PB](ModulePassManager &MPM, OptimizationLevel Level, auto... Phase) {
        if (Level.getSpeedupLevel() > 0)
          addRounds(MPM, PB, Level, Phase...);
      });

  auto Link = std::make_shared<LinkPipeline>();
  PB.registerFullLinkTimeOptimizationEarlyEPCallback(
      [Link](ModulePassManager &MPM, OptimizationLevel) { Link->begin(MPM); });
  PB.registerPeepholeEPCallback(
      [Link, &PB](FunctionPassManager &, OptimizationLevel Level) { Link->peephole(PB, Level); });
  PB.registerFullLinkTimeOptimizationLastEPCallback(
      [Link](ModulePassManager &MPM, OptimizationLevel Level) { Link->end(MPM, Level); });
}
