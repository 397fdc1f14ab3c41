// The passes that act on what herbrand-eq has proved. They are LLVM's own, and run only on the
// functions that were given a fact.

#include "shim.h"

#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/FunctionAttrs.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/ADCE.h"
#include "llvm/Transforms/Scalar/ConstraintElimination.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/InstSimplifyPass.h"
#include "llvm/Transforms/Scalar/SCCP.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr char CleanUpName[] = "herbrand-clean-up";
constexpr char FollowUpName[] = "herbrand-follow-up";

// Folds what a fact decides, and little else. A pass that rearranges code would disturb all the
// loops of a large function for the sake of one cold branch.
FunctionPassManager folding() {
  FunctionPassManager Passes;
  Passes.addPass(SCCPPass());
  Passes.addPass(InstSimplifyPass());
  Passes.addPass(ADCEPass());
  return Passes;
}

// The most instructions of a function that goes through LLVM's simplification pipeline again. In a
// larger one a fact concerns a small part, and nearly all of the time would go to the rest.
constexpr unsigned MaxSimplified = 512;

// What a larger function gets instead. It tidies up after an inlined call and relates comparisons,
// but leaves out GVN and the loop passes.
FunctionPassManager tidying() {
  FunctionPassManager Passes;
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(SCCPPass());
  Passes.addPass(EarlyCSEPass(/*UseMemorySSA=*/true));
  Passes.addPass(SimplifyCFGPass());
  Passes.addPass(ConstraintEliminationPass());
  Passes.addPass(InstCombinePass());
  Passes.addPass(ADCEPass());
  Passes.addPass(SimplifyCFGPass());
  return Passes;
}

// After the vectoriser and the unroller.
struct CleanUpPass : PassInfoMixin<CleanUpPass> {
  static StringRef name() { return "HerbrandCleanUpPass"; }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &FAM) {
    if (!isMarked(F, Mark::HasFacts, FAM))
      return PreservedAnalyses::all();
    unmark(F, Mark::HasFacts, FAM);
    return folding().run(F, FAM);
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

// Gives the inliner's verdict on one call, and carries it out. The caller's assumptions and block
// frequencies are kept up to date, and its other analyses become stale.
bool inlineIfCheap(CallBase &Call, OptimizationLevel Level, FunctionAnalysisManager &FAM,
                   ProfileSummaryInfo &PSI) {
  Function *Caller = Call.getFunction(), *Callee = Call.getCalledFunction();
  if (!Callee || Callee->isDeclaration() || Callee == Caller || Caller->hasOptNone())
    return false;
  // The cost model does not ask this of a call that is `alwaysinline`.
  if (Call.hasFnAttr(Attribute::AlwaysInline) &&
      !GUARD("follow-up-callee-fits", fitsInto(*Callee, *Caller, FAM)))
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
  // With these, the counts of this call leave the callee's profile.
  auto Counts = [&](Function *F) { return PSI.hasProfileSummary() ? &Frequencies(*F) : nullptr; };
  InlineFunctionInfo Info(Assumptions, &PSI, Counts(Caller), Counts(Callee));
  return InlineFunction(Call, Info, /*MergeAttributes=*/true).isSuccess();
}

// Before the vectoriser: acts on the facts, and offers the inliner the calls on which one may have
// changed its mind.
struct FollowUpPass : PassInfoMixin<FollowUpPass> {
  OptimizationLevel Level;
  // A link, full or thin, goes on to fold by itself. It has had a second inliner, and a third look
  // at every call of a callee that has shrunk only adds code.
  bool AtLink;
  FunctionPassManager Fold = folding(), Tidy = tidying(), Simplify;

  FollowUpPass(PassBuilder &PB, OptimizationLevel Level, bool AtLink)
      : Level(Level), AtLink(AtLink),
        Simplify(PB.buildFunctionSimplificationPipeline(Level, ThinOrFullLTOPhase::None)) {}
  static StringRef name() { return "HerbrandFollowUpPass"; }

  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << FollowUpName << "<O" << "123sz"[Level.getSpeedupLevel() - 1 + sizeOffset()]
       << (AtLink ? ";link>" : ">");
  }
  unsigned sizeOffset() const { return Level.getSizeLevel() ? Level.getSizeLevel() + 1 : 0; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &MAM) {
    auto &FAM = MAM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
    MapVector<Function *, Request> Requests;
    SmallPtrSet<Function *, 8> Copies;
    for (Function &F : M) {
      if (isMarked(F, Mark::HasFacts, FAM))
        Requests[&F] = std::move(mark(F, Mark::HasFacts, FAM));
      if (isMarked(F, Mark::IsCopy, FAM))
        Copies.insert(&F);
      for (Mark Spent : {Mark::HasFacts, Mark::IsCopy, Mark::Simplified})
        if (isMarked(F, Spent, FAM))
          unmark(F, Spent, FAM);
    }
    if (Requests.empty())
      return PreservedAnalyses::all();
    if (!Copies.empty()) {
      ModulePassManager Infer;
      Infer.addPass(createModuleToPostOrderCGSCCPassAdaptor(InferForCopies(Copies)));
      Infer.run(M, MAM);
    }

    SetVector<Function *> Grown;
    for (WeakVH &Handle : actOn(Requests, FAM))
      if (auto *Call = cast_or_null<CallBase>(Handle))
        if (Function *Caller = Call->getFunction();
            inlineIfCheap(*Call, Level, FAM, MAM.getResult<ProfileSummaryAnalysis>(M)))
          Grown.insert(Caller);
    // To analyse a caller anew after each call would take quadratic time.
    for (Function *F : Grown)
      FAM.invalidate(*F, PreservedAnalyses::none());
    for (Function *F : Grown)
      simplify(*F, FAM);

    for (Function *F : make_first_range(Requests))
      Grown.insert(F);
    for (Function *F : Grown)
      mark(*F, Mark::Simplified, FAM);
    return keepingFunctionAnalyses();
  }

  void simplify(Function &F, FunctionAnalysisManager &FAM) {
    (F.getInstructionCount() <= MaxSimplified ? Simplify : Tidy).run(F, FAM);
  }

  // Returns the calls that have become cheaper to inline: their callee has shrunk, or they have
  // gained a constant or a callee.
  SmallVector<WeakVH> actOn(MapVector<Function *, Request> &Requests,
                            FunctionAnalysisManager &FAM) {
    SmallVector<WeakVH> Calls;
    for (auto &[F, Wanted] : Requests) {
      unsigned Size = F->getInstructionCount();
      if (Wanted.Thorough)
        simplify(*F, FAM);
      else if (!AtLink)
        Fold.run(*F, FAM);
      if (!AtLink && F->getInstructionCount() < Size)
        append_range(Calls, callsOf(*F));
    }
    for (Request &Wanted : make_second_range(Requests))
      for (auto &[Call, Constants] : Wanted.Calls)
        if (Call && countConstants(*cast<User>(Call)) > Constants)
          Calls.push_back(Call);
    return Calls;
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
    bool AtLink = Name.consume_back(";link");
    std::optional<OptimizationLevel> Level = parseLevel(Name);
    if (Level)
      addFollowUp(MPM, PB, *Level, AtLink);
    return Level.has_value();
  });
  if (PassInstrumentationCallbacks *PIC = PB.getPassInstrumentationCallbacks()) {
    PIC->addClassToPassName(CleanUpPass::name(), CleanUpName);
    PIC->addClassToPassName(FollowUpPass::name(), FollowUpName);
  }
}

void herbrand::addFollowUp(ModulePassManager &MPM, PassBuilder &PB, OptimizationLevel Level,
                           bool AtLink) {
  MPM.addPass(FollowUpPass(PB, Level, AtLink));
}

void herbrand::addCleanUp(ModulePassManager &MPM) {
  MPM.addPass(createModuleToFunctionPassAdaptor(CleanUpPass()));
}
