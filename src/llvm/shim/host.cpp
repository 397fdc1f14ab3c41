// LLVM's analyses, diagnostics and debugging aids.

#include "shim.h"

#include "llvm/ADT/SetVector.h"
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

Function *functionOf(Value *V) {
  if (auto *I = dyn_cast<Instruction>(V))
    return I->getFunction();
  if (auto *Block = dyn_cast<BasicBlock>(V))
    return Block->getParent();
  auto *A = dyn_cast<Argument>(V);
  return A ? A->getParent() : nullptr;
}

MemoryLocation locationOf(Extent E) {
  return MemoryLocation(E.Pointer, E.Size == UnknownSize ? LocationSize::beforeOrAfterPointer()
                                                         : LocationSize::upperBound(E.Size));
}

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

NoAssumptions::NoAssumptions(LLVMContext &Context)
    : Empty(Function::Create(FunctionType::get(Type::getVoidTy(Context), false),
                             GlobalValue::ExternalLinkage, /*AddrSpace=*/0)) {}

AliasQueries::AliasQueries(Function &F, const TargetLibraryInfo &TLI, AssumptionCache &None)
    : Basic(F.getDataLayout(), F, TLI, None), Results(TLI) {
  Results.addAAResult(Basic);
}

void herbrand::registerCounter() { counter(); }

extern "C" {

bool herbrand_may_alias(Host *H, Function *F, Extent A, Extent B) {
  if (std::exchange(H->Queried, F) != F) {
    H->AA.emplace(*F, H->FAM.getResult<TargetLibraryAnalysis>(*F), H->Assumptions.Cache);
    H->MayBeLaidOut.clear();
  }
  return H->AA->Batch.alias(locationOf(A), locationOf(B)) != AliasResult::NoAlias ||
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

// Whether `V` is neither undef nor poison whenever `At` is executed.
bool herbrand_is_well_defined(Host *H, Value *V, Value *At) {
  // The analyses read the whole function, and are seldom needed.
  if (isGuaranteedNotToBeUndefOrPoison(V))
    return true;
  Function &F = *functionOf(At);
  return isGuaranteedNotToBeUndefOrPoison(V, &H->FAM.getResult<AssumptionAnalysis>(F),
                                          dyn_cast<Instruction>(At),
                                          &H->FAM.getResult<DominatorTreeAnalysis>(F));
}

// Whether `Load` could not trap anywhere in its function. `dereferenceable` and its like hold only
// where a pointer is defined, so the object must be one that nothing can free meanwhile.
bool herbrand_can_speculate(LoadInst *Load) {
  Value *Pointer = Load->getPointerOperand();
  const Value *Object = Pointer->stripInBoundsConstantOffsets();
  auto *Slot = dyn_cast<AllocaInst>(Object);
  bool Stays = Slot ? GUARD("speculated-dynamic-alloca", Slot->isStaticAlloca())
                    : GUARD("speculated-object-freed", !Object->canBeFreed());
  return Stays && !mustSuppressSpeculation(*Load) &&
         isDereferenceableAndAlignedPointer(Pointer, Load->getType(), Load->getAlign(),
                                            Load->getDataLayout());
}

bool herbrand_simplifies(Host *H, Instruction *User, Value *Old, Value *New) {
  if (isa<PHINode>(User) || User->mayReadOrWriteMemory() || User->isTerminator())
    return false;
  SmallVector<Value *> Operands(User->operands());
  std::replace(Operands.begin(), Operands.end(), Old, New);
  Value *Simpler = simplifyInstructionWithOperands(User, Operands, {H->M.getDataLayout(), User});
  return Simpler && Simpler != User;
}

// Whether `I` is in a small innermost loop without calls. This looks no further than such a loop
// can reach, whereas LoopInfo takes quadratic space in deeply nested loops.
bool herbrand_is_in_tight_loop(Host *H, Instruction *I) {
  constexpr size_t MaxSize = 256;
  auto &Dominators = H->FAM.getResult<DominatorTreeAnalysis>(*I->getFunction());
  auto IsReachable = [&](BasicBlock *Block) { return Dominators.isReachableFromEntry(Block); };
  auto IsHeader = [&](BasicBlock *Block) {
    return any_of(predecessors(Block), [&](BasicBlock *From) {
      return IsReachable(From) && Dominators.dominates(Block, From);
    });
  };
  // Only the nearest header can be that of an innermost loop round `I`.
  DomTreeNode *Above = Dominators.getNode(I->getParent());
  for (size_t Steps = 0; Above && !IsHeader(Above->getBlock()); ++Steps)
    Above = Steps < MaxSize ? Above->getIDom() : nullptr;
  if (!Above)
    return false;

  BasicBlock *Header = Above->getBlock();
  SmallSetVector<BasicBlock *, 16> Body;
  Body.insert(Header);
  for (size_t Index = 0, Size = 0; Index < Body.size(); ++Index) {
    BasicBlock *Block = Body[Index];
    if (Block != Header && IsHeader(Block))
      return false;
    for (Instruction &Member : *Block)
      if (++Size > MaxSize || (isa<CallBase>(Member) && !isa<IntrinsicInst>(Member)))
        return false;
    for (BasicBlock *From : predecessors(Block))
      if (IsReachable(From) && Dominators.dominates(Header, From))
        Body.insert(From);
  }
  return Body.contains(I->getParent());
}

// Writes how often each block of `F` runs, by the profile or else by heuristics. The analyses are
// not cached: they would stay for the whole module and raise the peak of memory.
void herbrand_frequencies(Host *H, Function *F, uint64_t *Frequencies) {
  auto &Dominators = H->FAM.getResult<DominatorTreeAnalysis>(*F);
  LoopInfo Loops(Dominators);
  BranchProbabilityInfo Branches(*F, Loops, &H->FAM.getResult<TargetLibraryAnalysis>(*F),
                                 &Dominators);
  BlockFrequencyInfo Blocks(*F, Branches, Loops);
  for (BasicBlock &Block : *F)
    *Frequencies++ = Blocks.getBlockFreq(&Block).getFrequency();
}

void herbrand_profile_counts(Host *H, Function *F, uint64_t *Counts) {
  if (!H->M.getProfileSummary(/*IsCS=*/false))
    return;
  auto &Blocks = H->FAM.getResult<BlockFrequencyAnalysis>(*F);
  for (BasicBlock &Block : *F)
    *Counts++ = Blocks.getBlockProfileCount(&Block).value_or(0);
}

// Whether `I` is executed whenever its block is entered, as far as a short scan can tell.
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

// The opcode of an instruction, with its predicate.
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

// `At` is an instruction, a parameter or a function.
void herbrand_remark(Host *H, Value *At, RemarkKind Kind, Text Name, const RemarkPart *Parts,
                     size_t Count) {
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
    for (const RemarkPart &Part : ArrayRef(Parts, Count))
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

void herbrand_diagnose(Host *H, bool IsError, Text Body) {
  H->M.getContext().diagnose(Message(IsError ? DS_Error : DS_Warning, Body.ref()));
}

bool herbrand_count_rewrite() {
#if LLVM_VERSION_MAJOR >= 22
  return DebugCounter::shouldExecute(counter());
#else
  // Here `shouldExecute` is compiled out of release builds.
  return !DebugCounter::isCounterSet(counter()) || DebugCounter::shouldExecuteImpl(counter());
#endif
}

void herbrand_begin_phase(Text Name) {
  if (timeTraceProfilerEnabled())
    timeTraceProfilerBegin(Name.ref(), StringRef());
}

void herbrand_end_phase() {
  if (timeTraceProfilerEnabled())
    timeTraceProfilerEnd();
}
}
