// LLVM's analyses, diagnostics and debugging aids.

#include "shim.h"

#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/BranchProbabilityInfo.h"
#include "llvm/Analysis/InstructionSimplify.h"
#include "llvm/Analysis/Loads.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TypeBasedAliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/DebugCounter.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr char CounterName[] = "herbrand-eq-rewrite";
constexpr char CounterHelp[] = "Controls which rewrites herbrand-eq makes";

// Not a global: a constructor would call into LLVM before its version has been checked.
auto &counter() {
#if LLVM_VERSION_MAJOR >= 22
  static DebugCounter::CounterInfo Counter(CounterName, CounterHelp);
#else
  static const unsigned Counter = DebugCounter::registerCounter(CounterName, CounterHelp);
#endif
  return Counter;
}

struct Message : DiagnosticInfo {
  StringRef Body;

  Message(DiagnosticSeverity Severity, StringRef Body)
      : DiagnosticInfo(getNextAvailablePluginDiagnosticKind(), Severity), Body(Body) {}
  void print(DiagnosticPrinter &Printer) const override { Printer << PassName << ": " << Body; }
};

MemoryLocation memoryOf(Extent E) {
  return MemoryLocation(E.Pointer, E.Size == SizeUnknown ? LocationSize::beforeOrAfterPointer()
                                                         : LocationSize::upperBound(E.Size));
}

// This looks further back than LLVM's alias analysis, so it finds each global that the latter does.
SmallVector<const Value *> objectsBehind(Value *Pointer) {
  SmallVector<const Value *> Objects;
  getUnderlyingObjects(Pointer, Objects, nullptr, /*MaxLookup=*/32);
  return Objects;
}

bool mayBeLaidOut(Host &H, Value *Pointer) {
  auto [Known, IsNew] = H.MayBeLaidOut.try_emplace(Pointer);
  if (IsNew)
    Known->second = any_of(objectsBehind(Pointer), isLaidOutByLinker);
  return Known->second;
}

// LLVM takes any two globals to be apart, and an access to end where its global does.
bool mayMeetInSection(Host &H, Value *A, Value *B) {
  if (!HAZARD("sections-overlap", H.HasLinkerLayout) || !(mayBeLaidOut(H, A) || mayBeLaidOut(H, B)))
    return false;
  SmallVector<const Value *> Left = objectsBehind(A), Right = objectsBehind(B);
  if (Left.size() == 1 && Left == Right)
    return false;
  auto Reaches = [](ArrayRef<const Value *> From, ArrayRef<const Value *> To) {
    return any_of(From, isLaidOutByLinker) && !all_of(To, isIdentifiedFunctionLocal);
  };
  return Reaches(Left, Right) || Reaches(Right, Left);
}

} // namespace

Function *herbrand::functionOf(Value *V) {
  if (auto *I = dyn_cast<Instruction>(V))
    return I->getFunction();
  if (auto *Block = dyn_cast<BasicBlock>(V))
    return Block->getParent();
  auto *A = dyn_cast<Argument>(V);
  return A ? A->getParent() : nullptr;
}

NoAssumptions::NoAssumptions(LLVMContext &Context)
    : Empty(Function::Create(FunctionType::get(Type::getVoidTy(Context), false),
                             GlobalValue::ExternalLinkage, /*AddrSpace=*/0)) {}

AliasQueries::AliasQueries(Function &F, const TargetLibraryInfo &TLI, AssumptionCache &None)
    : Basic(F.getDataLayout(), F, TLI, None), Results(TLI) {
  Results.addAAResult(Basic);
}

void herbrand::registerCounter() { counter(); }

extern "C" {

Module *herbrand_module(Host *H) { return &H->M; }

bool herbrand_may_alias(Host *H, Function *F, Extent A, Extent B) {
  require(A.Pointer->getType()->isPointerTy() && B.Pointer->getType()->isPointerTy());
  if (std::exchange(H->Queried, F) != F) {
    H->AA.emplace(*F, H->FAM.getResult<TargetLibraryAnalysis>(*F), H->Assumptions.Cache);
    H->MayBeLaidOut.clear();
  }
  return H->AA->Batch.alias(memoryOf(A), memoryOf(B)) != AliasResult::NoAlias ||
         mayMeetInSection(*H, A.Pointer, B.Pointer);
}

bool herbrand_tags_may_alias(Host *H, Function *F, MDNode *A, MDNode *B) {
  // Type-based analysis looks at the tags alone, so any pointer will do.
  auto Tagged = [&](MDNode *Tag) {
    AAMDNodes Tags;
    Tags.TBAA = Tag;
    return MemoryLocation::getBeforeOrAfter(F, Tags);
  };
  AAResults NoOthers(H->FAM.getResult<TargetLibraryAnalysis>(*F));
  SimpleAAQueryInfo Query(NoOthers);
  return H->FAM.getResult<TypeBasedAA>(*F).alias(Tagged(A), Tagged(B), Query, nullptr) !=
         AliasResult::NoAlias;
}

bool herbrand_is_well_defined(Host *H, Value *V, Value *At) {
  // The analyses read the whole function, and are seldom needed.
  if (isGuaranteedNotToBeUndefOrPoison(V))
    return true;
  require(functionOf(At));
  Function &F = *functionOf(At);
  return isGuaranteedNotToBeUndefOrPoison(V, &H->FAM.getResult<AssumptionAnalysis>(F),
                                          dyn_cast<Instruction>(At),
                                          &H->FAM.getResult<DominatorTreeAnalysis>(F));
}

bool herbrand_simplifies(Host *H, Instruction *User, Value *Old, Value *New) {
  if (Old->getType() != New->getType() || isa<PHINode>(User) || User->mayReadOrWriteMemory() ||
      User->isTerminator())
    return false;
  SmallVector<Value *> Operands(User->operands());
  std::replace(Operands.begin(), Operands.end(), Old, New);
  Value *Simpler = simplifyInstructionWithOperands(User, Operands, {H->M.getDataLayout(), User});
  return Simpler && Simpler != User;
}

// Writes how often each block of `F` runs, by the profile or else by heuristics. The analyses are
// not cached: they would stay for the whole module and raise the peak of memory.
void herbrand_write_frequencies(Host *H, Function *F, Slice<uint64_t> All) {
  auto &Dominators = H->FAM.getResult<DominatorTreeAnalysis>(*F);
  LoopInfo Loops(Dominators);
  BranchProbabilityInfo Branches(*F, Loops, &H->FAM.getResult<TargetLibraryAnalysis>(*F),
                                 &Dominators);
  BlockFrequencyInfo Blocks(*F, Branches, Loops);
  for (auto [Block, Frequency] : zip(*F, All))
    Frequency = Blocks.getBlockFreq(&Block).getFrequency();
}

void herbrand_write_profile_counts(Host *H, Function *F, Slice<uint64_t> All) {
  if (!H->M.getProfileSummary(/*IsCS=*/false))
    return;
  auto &Blocks = H->FAM.getResult<BlockFrequencyAnalysis>(*F);
  for (auto [Block, Count] : zip(*F, All))
    Count = Blocks.getBlockProfileCount(&Block).value_or(0);
}

bool herbrand_is_reached_from_block_start(const Instruction *I) {
  return isGuaranteedToTransferExecutionToSuccessor(I->getParent()->begin(), I->getIterator());
}

Text herbrand_operand_name(Host *H, Value *V) {
  if (!H->Slots)
    H->Slots.emplace(&H->M, /*ShouldInitializeAllMetadata=*/false);
  if (Function *F = functionOf(V))
    H->Slots->incorporateFunction(*F);
  H->Scratch.clear();
  raw_string_ostream OS(H->Scratch);
  V->printAsOperand(OS, /*PrintType=*/false, *H->Slots);
  return Text::of(H->Scratch);
}

Text herbrand_operation_name(Host *H, Instruction *I) {
  H->Scratch = I->getOpcodeName();
  if (auto *Compare = dyn_cast<CmpInst>(I))
    H->Scratch += ("." + CmpInst::getPredicateName(Compare->getPredicate())).str();
  return Text::of(H->Scratch);
}

bool herbrand_wants_remarks(Host *H) {
  LLVMContext &Context = H->M.getContext();
  return Context.getLLVMRemarkStreamer() ||
         Context.getDiagHandlerPtr()->isAnyRemarkEnabled(PassName);
}

void herbrand_remark(Host *H, Value *At, RemarkKind Kind, Text Name, Slice<RemarkPart> Parts) {
  require(isa<Instruction, Argument, Function>(At));
  auto *I = dyn_cast<Instruction>(At);
  Function *F = isa<Function>(At) ? cast<Function>(At) : functionOf(At);
  // Phis and parameters have no line of their own, so a use lends them one.
  DebugLoc Line = I ? I->getDebugLoc() : DebugLoc();
  for (auto User = At->user_begin(); At != F && !(Line && Line.getLine()) && User != At->user_end();
       ++User)
    Line = cast<Instruction>(*User)->getDebugLoc();
  DiagnosticLocation Where =
      Line ? DiagnosticLocation(Line) : DiagnosticLocation(F->getSubprogram());
  const BasicBlock *Block = I ? I->getParent() : &F->getEntryBlock();

  auto Emit = [&](auto Remark) {
    for (const RemarkPart &Part : Parts)
      Remark << DiagnosticInfoOptimizationBase::Argument(Part.Key.ref(), Part.Value.ref());
    H->M.getContext().diagnose(Remark);
  };
  if (Kind == RemarkKind::Missed)
    Emit(OptimizationRemarkMissed(PassName, Name.ref(), Where, Block));
  else if (Kind == RemarkKind::Analysis)
    Emit(OptimizationRemarkAnalysis(PassName, Name.ref(), Where, Block));
  else
    Emit(OptimizationRemark(PassName, Name.ref(), Where, Block));
}

void herbrand_warn(Host *H, Text Body) {
  H->M.getContext().diagnose(Message(DS_Warning, Body.ref()));
}

void herbrand_fail(Host *H, Text Body) {
  H->M.getContext().diagnose(Message(DS_Error, Body.ref()));
}

bool herbrand_count_rewrite(Host *) {
#if LLVM_VERSION_MAJOR >= 22
  return DebugCounter::shouldExecute(counter());
#else
  // Here `shouldExecute` is compiled out of release builds.
  return !DebugCounter::isCounterSet(counter()) || DebugCounter::shouldExecuteImpl(counter());
#endif
}

void herbrand_begin_phase(Host *, Text Name) {
  if (timeTraceProfilerEnabled())
    timeTraceProfilerBegin(Name.ref(), StringRef());
}

void herbrand_end_phase(Host *) {
  if (timeTraceProfilerEnabled())
    timeTraceProfilerEnd();
}
}
