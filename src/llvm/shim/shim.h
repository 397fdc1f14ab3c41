// What LLVM's C API lacks. The shim answers questions and performs edits; it decides nothing.
// Every `extern "C"` function and struct here is mirrored in ../ir/ffi.rs.

#pragma once

#include "llvm/ADT/StringRef.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ModuleSlotTracker.h"
#include "llvm/IR/PassManager.h"

#include <optional>
#include <string>

namespace llvm {
class PassBuilder;
}

namespace herbrand {

inline constexpr char PassName[] = "herbrand-eq";

// Borrowed UTF-8.
struct Text {
  const char *Data;
  size_t Size;

  static Text of(llvm::StringRef S) { return {S.data(), S.size()}; }
  llvm::StringRef ref() const { return {Data, Size}; }
};

enum class Job : uint32_t { Optimise, PrintEqualities, PrintModel };

// Whether `Object` is a global that may share its bytes with others: a member of a section, which
// its neighbours and the section's bounds also reach, or one of those bounds.
bool isLaidOutByLinker(const llvm::Value *Object);

// LLVM's alias analysis without GlobalsAA, whose cached facts outlive the passes that falsify them:
// SimplifyCFG can put the address of a global in a table.
struct AliasQueries {
  llvm::AAResults Results;
  llvm::BatchAAResults Batch{Results};

  AliasQueries(llvm::Function &F, llvm::FunctionAnalysisManager &FAM);
};

// The state of one run of the pass on one module.
struct Host {
  llvm::Module &M;
  llvm::FunctionAnalysisManager &FAM;

  // Alias queries come in long series about one function, whose IR does not change meanwhile.
  llvm::Function *Queried = nullptr;
  std::optional<AliasQueries> AA;
  bool HasLinkerLayout = llvm::any_of(M.globals(), [](auto &G) { return isLaidOutByLinker(&G); });

  std::optional<llvm::ModuleSlotTracker> Slots;
  // Backs the last Text that was handed out.
  std::string Scratch;
  llvm::SmallPtrSet<llvm::Function *, 16> Edited;
  // Those in which a constant has taken the place of a value.
  llvm::SmallPtrSet<llvm::Function *, 16> Folded;
  bool AddedGlobals = false;
};

// Registers the counter that -debug-counter=herbrand-eq-rewrite=... refers to.
void registerCounter();

// Makes the pass `herbrand-clean-up` known, and names the functions that it is to work on.
void registerCleanUp(llvm::PassBuilder &PB);
void requestCleanUp(llvm::Function &F, llvm::FunctionAnalysisManager &FAM);
void addCleanUp(llvm::ModulePassManager &MPM);

} // namespace herbrand

extern "C" {
// Implemented in Rust.
void herbrand_run(herbrand::Host *H, llvm::Module *M, herbrand::Job Job, herbrand::Text Options);

void herbrand_register(llvm::PassBuilder *PB);
}
