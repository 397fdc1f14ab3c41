// What one of our passes tells the next about a function.

#include "shim.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/InstrTypes.h"

using namespace llvm;
using namespace herbrand;

namespace {

// A function bears a mark while this analysis is cached, which is until a pass changes it.
template <Mark M> struct Marker : AnalysisInfoMixin<Marker<M>> {
  static inline AnalysisKey Key;
  using Result = Request;

  Result run(Function &, FunctionAnalysisManager &) { return {}; }
};

// Registers on each use, since a host may load the plugin after it has registered its analyses.
template <typename Action> auto withMarker(Mark M, FunctionAnalysisManager &FAM, Action Act) {
  auto With = [&](auto Analysis) {
    FAM.registerPass([&] { return Analysis; });
    return Act(Analysis);
  };
  return M == Mark::HasFacts     ? With(Marker<Mark::HasFacts>())
         : M == Mark::Simplified ? With(Marker<Mark::Simplified>())
                                 : With(Marker<Mark::IsCopy>());
}

} // namespace

Request &herbrand::mark(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  return *withMarker(M, FAM, [&](auto Analysis) { return &FAM.getResult<decltype(Analysis)>(F); });
}

bool herbrand::isMarked(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  return withMarker(
      M, FAM, [&](auto Analysis) -> bool { return FAM.getCachedResult<decltype(Analysis)>(F); });
}

void herbrand::unmark(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  PreservedAnalyses Others = PreservedAnalyses::all();
  withMarker(M, FAM, [&](auto Analysis) { Others.abandon<decltype(Analysis)>(); });
  FAM.invalidate(F, Others);
}

unsigned herbrand::countConstants(const User &Call) {
  return count_if(Call.operands(), [](const Value *V) { return isa<Constant>(V); });
}

extern "C" {

bool herbrand_was_simplified(Host *H, Function *F) {
  return isMarked(*F, Mark::Simplified, H->FAM);
}

void herbrand_request_follow_up(Host *H, Function *F, bool Thorough) {
  Request Wanted{Thorough, {}};
  for (Instruction &I : instructions(F))
    if (auto *Call = dyn_cast<CallBase>(&I))
      if (Function *Callee = Call->getCalledFunction(); !Callee || !Callee->isDeclaration())
        Wanted.Calls.emplace_back(Call, countConstants(I));
  H->Marks.emplace_back(F, Mark::HasFacts, std::move(Wanted));
}
}
