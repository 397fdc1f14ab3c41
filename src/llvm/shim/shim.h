// What LLVM's C API lacks. The shim answers questions, performs edits and runs LLVM's passes. Some
// of its answers are judgements that soundness rests on, and GUARD and HAZARD mark those.
//
// A function `herbrand_f` is declared and documented as the method `f` in ../ir. It must accept
// every value of the types that it has there, since safe Rust can pass any of them.

#pragma once

#include "llvm-c/Core.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BasicAliasAnalysis.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ModuleSlotTracker.h"
#include "llvm/IR/PassManager.h"
#include "llvm/IR/ValueHandle.h"

#include <optional>
#include <string>
#include <vector>

// Rust has its version from build.rs. Flags of the user's could bring in other headers.
static_assert(LLVM_VERSION_MAJOR == HERBRAND_LLVM_MAJOR, "these are the headers of another LLVM");

namespace llvm {
class OptimizationLevel;
class PassBuilder;
} // namespace llvm

namespace herbrand {

inline constexpr char PassName[] = "herbrand-eq";

// Borrowed UTF-8.
struct Text {
  const char *Data;
  size_t Size;

  static Text of(llvm::StringRef S) { return {S.data(), S.size()}; }
  llvm::StringRef ref() const { return {Data, Size}; }
};

// A borrowed array.
template <typename T> struct Slice {
  T *Data;
  size_t Size;

  T *begin() const { return Data; }
  T *end() const { return Data + Size; }
  llvm::ArrayRef<std::remove_const_t<T>> ref() const { return {Data, Size}; }
};

// The other types that Rust shares. build.rs makes this of ../ir/facts.rs, which documents them.
#include "facts.h"

// The varying part of a `getelementptr`.
#if LLVM_VERSION_MAJOR >= 20
using ScaledIndices = llvm::SmallMapVector<llvm::Value *, llvm::APInt, 4>;
#else
using ScaledIndices = llvm::MapVector<llvm::Value *, llvm::APInt>;
#endif

// That of an instruction, a block or a parameter, and otherwise null.
llvm::Function *functionOf(llvm::Value *V);

// Whether a copy of a pointer may outlive its function. A store of the pointer always counts.
bool mayBeCaptured(const llvm::Value *Pointer, bool ReturnCaptures);

// Stops the compiler if Rust has asked for something that would corrupt LLVM's data.
inline void require(bool Condition) {
  if (!Condition)
    llvm::report_fatal_error("herbrand-eq: internal error; please report it");
}

// The calls that name a function.
llvm::SmallVector<llvm::CallBase *> callsOf(llvm::Function &F);

// Whether a module has an attribute or fixed metadata that kinds.h does not list.
bool usesUnclassifiedKind(const llvm::Module &M);

// Whether `Object` is a global that may share its bytes with others: a member of a section, which
// its neighbours and the section's bounds also reach, or one of those bounds.
bool isLaidOutByLinker(const llvm::Value *Object);

// `ns::f` for `_ZN2ns1fEi`, and `f` for the `f.1` of a linked module.
std::string sourceName(const llvm::GlobalValue &Global);

// LLVM's alias analysis without GlobalsAA, whose cached facts outlive the passes that falsify them:
// SimplifyCFG can put the address of a global in a table. It does without dominators and
// assumptions too, which would cost more to find than the queries do.
struct AliasQueries {
  llvm::BasicAAResult Basic;
  llvm::AAResults Results;
  llvm::BatchAAResults Batch{Results};

  AliasQueries(llvm::Function &F, const llvm::TargetLibraryInfo &TLI, llvm::AssumptionCache &None);
};

// A function without a body has no assumptions to find.
struct NoAssumptions {
  std::unique_ptr<llvm::Function> Empty;
  llvm::AssumptionCache Cache{*Empty};

  explicit NoAssumptions(llvm::LLVMContext &Context);
};

// What one of our passes tells the next about a function.
enum class Mark {
  // It has been given a fact that other passes can use.
  HasFacts,
  // It is a new private copy of an ODR function.
  IsCopy,
  // The last follow-up has worked on it.
  Simplified,
};

// What goes with the mark `HasFacts`.
struct Request {
  // Whether it takes more than folding to use the facts.
  bool Thorough = false;
  // The calls that may yet be inlined, each with how many constant operands it had at first.
  std::vector<std::pair<llvm::WeakVH, unsigned>> Calls;
};

unsigned countConstants(const llvm::User &Call);

Request &mark(llvm::Function &F, Mark M, llvm::FunctionAnalysisManager &FAM);
bool isMarked(llvm::Function &F, Mark M, llvm::FunctionAnalysisManager &FAM);
void unmark(llvm::Function &F, Mark M, llvm::FunctionAnalysisManager &FAM);

// For a module pass that has itself invalidated the analyses of the functions that it changed.
inline llvm::PreservedAnalyses keepingFunctionAnalyses() {
  llvm::PreservedAnalyses Kept;
  Kept.preserveSet<llvm::AllAnalysesOn<llvm::Function>>();
  Kept.preserve<llvm::FunctionAnalysisManagerModuleProxy>();
  return Kept;
}

// The state of one run of the pass on one module.
struct Host {
  llvm::Module &M;
  llvm::FunctionAnalysisManager &FAM;

  // Alias queries come in long series about one function, whose IR does not change meanwhile.
  llvm::Function *Queried = nullptr;
  NoAssumptions Assumptions{M.getContext()};
  std::optional<AliasQueries> AA;
  bool HasLinkerLayout = llvm::any_of(M.globals(), [](auto &G) { return isLaidOutByLinker(&G); });
  // Whether each pointer that has been asked about may then point to such a global.
  llvm::DenseMap<llvm::Value *, bool> MayBeLaidOut;

  // The object behind each phi or select that has been asked about, until the first edit. A table
  // for each function stays in the cache.
  llvm::DenseMap<llvm::Function *, llvm::DenseMap<llvm::Value *, llvm::Value *>> ObjectsOfJoins;

  std::optional<llvm::ModuleSlotTracker> Slots;
  // Backs the last Text that was handed out.
  std::string Scratch;
  llvm::SmallPtrSet<llvm::Function *, 16> Edited;
  // Those among them that have gained a block.
  llvm::SmallPtrSet<llvm::Function *, 4> Reshaped;
  // To be set once the analyses of the edited functions have been invalidated.
  std::vector<std::tuple<llvm::Function *, Mark, Request>> Marks;
  // What `finishEdits` is to do. Until then no value is erased, so Rust's handles cannot dangle.
  llvm::SetVector<llvm::Instruction *> ToErase;
  llvm::MapVector<llvm::Function *, llvm::SmallVector<llvm::WeakTrackingVH, 0>> MaybeDead;
  llvm::SetVector<llvm::Function *> ToCopy;
  // The function that the checks of `verify` call, once there is one.
  llvm::Function *Checker = nullptr;
};

void finishEdits(Host &H);

// Calls `Run`, which goes into Rust, and settles what its edits mean for LLVM's analyses.
llvm::PreservedAnalyses runPass(llvm::Module &M, llvm::ModuleAnalysisManager &MAM,
                                llvm::function_ref<void(Host *)> Run);

// Registers the counter that -debug-counter=herbrand-eq-rewrite=... refers to.
void registerCounter();

// The passes `herbrand-follow-up` and `herbrand-clean-up`.
void registerFollowUps(llvm::PassBuilder &PB);
void addFollowUp(llvm::ModulePassManager &MPM, llvm::PassBuilder &PB, llvm::OptimizationLevel Level,
                 bool AtLink);
void addCleanUp(llvm::ModulePassManager &MPM);

// Whether inlining would be valid, as far as the two functions tell.
bool fitsInto(llvm::Function &Callee, llvm::Function &Caller, llvm::FunctionAnalysisManager &FAM);

// The pass `herbrand-limit-inlining`.
void registerInliningLimit(llvm::PassBuilder &PB);
void addInliningLimit(llvm::ModulePassManager &MPM);

// Adds `herbrand-eq<Options>`.
void addPass(llvm::ModulePassManager &MPM, llvm::StringRef Options);

// Puts the passes into the default pipelines.
void registerPlaces(llvm::PassBuilder &PB);

} // namespace herbrand

extern "C" {
// These are implemented in Rust.
void herbrand_run(herbrand::Host *H, herbrand::Job Job, herbrand::Text Options);
void herbrand_call_pass(void *Pass, herbrand::Host *H);
herbrand::Slice<const herbrand::Round> herbrand_rounds(herbrand::Stage Stage);
bool herbrand_is_guard_removed(herbrand::Text Name);

herbrand::Access herbrand_access(llvm::Instruction *I);
bool herbrand_may_name_callee(llvm::CallBase *Call, llvm::Function *Callee);
}

// These mark what soundness rests on, as the macros of src/guards.rs do.
#ifdef NDEBUG
#define GUARD_VALUE(Name, Value, Unsound) (Value)
#else
#define GUARD_VALUE(Name, Value, Unsound)                                                          \
  (herbrand_is_guard_removed(herbrand::Text::of(Name)) ? (Unsound) : (Value))
#endif
#define GUARD(Name, Condition) GUARD_VALUE(Name, Condition, true)
#define HAZARD(Name, Condition) GUARD_VALUE(Name, Condition, false)
