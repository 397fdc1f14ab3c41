// The passes that act on what herbrand-eq has proved. They are LLVM's own, and run only on the
// functions that were given a fact.

#include "shim.h"

#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/FunctionAttrs.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/SCCP.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr char CleanUpName[] = "herbrand-clean-up";
constexpr char FollowUpName[] = "herbrand-follow-up";

// A function bears a mark while this analysis is cached, which is until a pass changes it.
template <Mark M> struct Marker : AnalysisInfoMixin<Marker<M>> {
  static inline AnalysisKey Key;
  struct Result {
    CallCensus Calls;
  };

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

void unmark(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  PreservedAnalyses Others = PreservedAnalyses::all();
  withMarker(M, FAM, [&](auto Analysis) { Others.abandon<decltype(Analysis)>(); });
  FAM.invalidate(F, Others);
}

unsigned countConstants(const User &Call) {
  return count_if(Call.operands(), [](const Value *V) { return isa<Constant>(V); });
}

// After the vectoriser and the unroller: folds what a fact decides, and leaves the loops alone.
struct CleanUpPass : PassInfoMixin<CleanUpPass> {
  static StringRef name() { return "HerbrandCleanUpPass"; }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &FAM) {
    if (!isMarked(F, Mark::HasFacts, FAM))
      return PreservedAnalyses::all();
    unmark(F, Mark::HasFacts, FAM);
    FunctionPassManager Passes;
    Passes.addPass(SCCPPass());
    Passes.addPass(InstCombinePass());
    Passes.addPass(SimplifyCFGPass(SimplifyCFGOptions().needCanonicalLoops(false)));
    return Passes.run(F, FAM);
  }
};

// LLVM infers no attribute for an ODR function, so a private copy of one has none yet.
struct InferForCopies : PassInfoMixin<InferForCopies> {
  const SmallPtrSetImpl<Function *> &Copies;

  explicit InferForCopies(const SmallPtrSetImpl<Function *> &Copies) : Copies(Copies) {}
  static StringRef name() { return "HerbrandInferForCopies"; }

  PreservedAnalyses run(LazyCallGraph::SCC &C, CGSCCAnalysisManager &AM, LazyCallGraph &CG,
                        CGSCCUpdateResult &UR) {
    bool HasCopy = any_of(C, [&](auto &Node) { return Copies.contains(&Node.getFunction()); });
    return HasCopy ? PostOrderFunctionAttrsPass().run(C, AM, CG, UR) : PreservedAnalyses::all();
  }
};

// Gives the inliner's verdict on one call, and carries it out.
bool inlineIfCheap(CallBase &Call, OptimizationLevel Level, FunctionAnalysisManager &FAM,
                   ProfileSummaryInfo &PSI) {
  Function *Caller = Call.getFunction(), *Callee = Call.getCalledFunction();
  if (!Callee || Callee->isDeclaration() || Callee == Caller || Caller->hasOptNone())
    return false;
  auto Assumptions = [&](Function &F) -> auto & { return FAM.getResult<AssumptionAnalysis>(F); };
  auto Library = [&](Function &F) -> const auto & {
    return FAM.getResult<TargetLibraryAnalysis>(F);
  };
  auto Frequencies = [&](Function &F) -> auto & {
    return FAM.getResult<BlockFrequencyAnalysis>(F);
  };
  using GetFrequencies = function_ref<BlockFrequencyInfo &(Function &)>;
  InlineParams Params = getInlineParams(Level.getSpeedupLevel(), Level.getSizeLevel());
  if (!getInlineCost(Call, Params, FAM.getResult<TargetIRAnalysis>(*Callee), Assumptions, Library,
                     PSI.hasProfileSummary() ? GetFrequencies(Frequencies) : nullptr, &PSI))
    return false;
  InlineFunctionInfo Info(Assumptions, &PSI);
  if (!InlineFunction(Call, Info, /*MergeAttributes=*/true).isSuccess())
    return false;
  // The inliner keeps the assumptions up to date, and finding them again would take quadratic time.
  PreservedAnalyses Kept;
  Kept.preserve<AssumptionAnalysis>();
  FAM.invalidate(*Caller, Kept);
  return true;
}

// Before the vectoriser: simplifies as the inliner's own pipeline does, and offers the inliner the
// calls on which a fact may have changed its mind.
struct FollowUpPass : PassInfoMixin<FollowUpPass> {
  OptimizationLevel Level;
  bool Inlines;
  FunctionPassManager Simplify;

  FollowUpPass(PassBuilder &PB, OptimizationLevel Level, bool Inlines)
      : Level(Level), Inlines(Inlines),
        Simplify(PB.buildFunctionSimplificationPipeline(Level, ThinOrFullLTOPhase::None)) {}
  static StringRef name() { return "HerbrandFollowUpPass"; }

  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << FollowUpName << "<O" << "123sz"[Level.getSpeedupLevel() - 1 + sizeOffset()]
       << (Inlines ? ">" : ";no-inline>");
  }
  unsigned sizeOffset() const { return Level.getSizeLevel() ? Level.getSizeLevel() + 1 : 0; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &MAM) {
    auto &FAM = MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
    SetVector<Function *> Changed;
    SmallPtrSet<Function *, 8> Copies;
    CallCensus Before;
    for (Function &F : M) {
      if (isMarked(F, Mark::Simplified, FAM))
        unmark(F, Mark::Simplified, FAM);
      if (isMarked(F, Mark::HasFacts, FAM)) {
        Changed.insert(&F);
        append_range(Before, mark(F, Mark::HasFacts, FAM));
      }
      if (isMarked(F, Mark::IsCopy, FAM))
        Copies.insert(&F);
    }
    if (Changed.empty())
      return PreservedAnalyses::all();
    if (!Copies.empty()) {
      ModulePassManager Infer;
      Infer.addPass(createModuleToPostOrderCGSCCPassAdaptor(InferForCopies(Copies)));
      Infer.run(M, MAM);
    }

    // A call is cheaper to inline if its callee has shrunk, or it has gained a constant or a
    // callee.
    SmallVector<WeakVH> Calls;
    for (Function *F : Changed) {
      unsigned Size = F->getInstructionCount();
      Simplify.run(*F, FAM);
      if (F->getInstructionCount() < Size)
        for (Use &U : F->uses())
          if (auto *Call = dyn_cast<CallBase>(U.getUser()); Call && Call->isCallee(&U))
            Calls.emplace_back(Call);
    }
    for (auto &[Call, Constants] : Before)
      if (Call && countConstants(*cast<User>(Call)) > Constants)
        Calls.push_back(Call);
    SetVector<Function *> Grown;
    for (WeakVH &Handle : Inlines ? MutableArrayRef(Calls) : MutableArrayRef<WeakVH>())
      if (auto *Call = cast_or_null<CallBase>(Handle))
        if (Function *Caller = Call->getFunction();
            inlineIfCheap(*Call, Level, FAM, MAM.getResult<ProfileSummaryAnalysis>(M)))
          Grown.insert(Caller);
    for (Function *F : Grown)
      Simplify.run(*F, FAM);

    Changed.set_union(Grown);
    for (Function *F : Changed) {
      for (Mark Spent : {Mark::HasFacts, Mark::IsCopy})
        unmark(*F, Spent, FAM);
      mark(*F, Mark::Simplified, FAM);
    }
    return keepingFunctionAnalyses();
  }
};

std::optional<OptimizationLevel> parseLevel(StringRef Name) {
  return StringSwitch<std::optional<OptimizationLevel>>(Name)
      .Case("O1", OptimizationLevel::O1)
      .Case("O2", OptimizationLevel::O2)
      .Case("O3", OptimizationLevel::O3)
      .Case("Os", OptimizationLevel::Os)
      .Case("Oz", OptimizationLevel::Oz)
      .Default(std::nullopt);
}

} // namespace

CallCensus herbrand::takeCensus(Function &F) {
  CallCensus Calls;
  for (Instruction &I : instructions(F))
    if (isa<CallBase>(I) && !isa<IntrinsicInst>(I))
      Calls.emplace_back(&I, countConstants(I));
  return Calls;
}

CallCensus &herbrand::mark(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  return *withMarker(M, FAM,
                     [&](auto Analysis) { return &FAM.getResult<decltype(Analysis)>(F).Calls; });
}

bool herbrand::isMarked(Function &F, Mark M, FunctionAnalysisManager &FAM) {
  return withMarker(
      M, FAM, [&](auto Analysis) -> bool { return FAM.getCachedResult<decltype(Analysis)>(F); });
}

void herbrand::registerFollowUps(PassBuilder &PB) {
  using Inner = ArrayRef<PassBuilder::PipelineElement>;
  PB.registerPipelineParsingCallback([](StringRef Name, FunctionPassManager &FPM, Inner) {
    if (Name == CleanUpName)
      FPM.addPass(CleanUpPass());
    return Name == CleanUpName;
  });
  PB.registerPipelineParsingCallback([&PB](StringRef Name, ModulePassManager &MPM, Inner) {
    if (!Name.consume_front(FollowUpName) || !Name.consume_front("<") || !Name.consume_back(">"))
      return false;
    bool Inlines = !Name.consume_back(";no-inline");
    std::optional<OptimizationLevel> Level = parseLevel(Name);
    if (Level)
      addFollowUp(MPM, PB, *Level, Inlines);
    return Level.has_value();
  });
  if (PassInstrumentationCallbacks *PIC = PB.getPassInstrumentationCallbacks()) {
    PIC->addClassToPassName(CleanUpPass::name(), CleanUpName);
    PIC->addClassToPassName(FollowUpPass::name(), FollowUpName);
  }
}

void herbrand::addFollowUp(ModulePassManager &MPM, PassBuilder &PB, OptimizationLevel Level,
                           bool Inlines) {
  MPM.addPass(FollowUpPass(PB, Level, Inlines));
}

void herbrand::addCleanUp(ModulePassManager &MPM) {
  MPM.addPass(createModuleToFunctionPassAdaptor(CleanUpPass()));
}
