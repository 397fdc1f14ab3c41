// What the parts of `herbrand check` share. ../assertions/mod.rs has the argument that they serve.

#pragma once

#include "shim.h"

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"

namespace herbrand {

// The functions that check declares for itself have names that no source can spell.
inline constexpr llvm::StringLiteral OwnPrefix = "herbrand.";

// Declares a function of check's own. It does not throw, and its calls cost the inliner nothing.
llvm::Function *declare(llvm::Module &M, const llvm::Twine &Name, llvm::FunctionType *Signature,
                        llvm::MemoryEffects Effects);

// Adds a call that may do anything that unknown code can, and that keeps `Pointers` for later.
void callUnknownCode(llvm::IRBuilder<> &B, llvm::ArrayRef<llvm::Value *> Pointers = {});

// A pointer to bytes of which nothing is known, and a value made of such bytes. Each execution gets
// new ones. ../assertions/obstacles.rs has a sentence for each `Cause`.
llvm::Value *unknownBytes(llvm::IRBuilder<> &B, llvm::StringRef Cause);
llvm::Value *unknownValue(llvm::IRBuilder<> &B, llvm::Type *T, llvm::StringRef Cause);

// Moves `B` to just after `I`, which is no phi and no `callbr`, and gives it the line of `I`.
void moveAfter(llvm::IRBuilder<> &B, llvm::Instruction &I);

// The instructions of one kind, as a list that edits do not change.
template <typename Kind> llvm::SmallVector<Kind *> allOf(llvm::Function &F) {
  llvm::SmallVector<Kind *> Found;
  for (llvm::Instruction &I : llvm::instructions(F))
    if (auto *It = llvm::dyn_cast<Kind>(&I))
      Found.push_back(It);
  return Found;
}

// Keeps these symbols, and lets unknown code use them.
void keep(llvm::Module &M, llvm::ArrayRef<llvm::GlobalValue *> Symbols);

// Drops every claim that a call returns memory which no other pointer reaches.
void forgetNewObjects(llvm::Module &M);

// How much of the result of a library function the C standard fixes.
enum class Specified { Nothing, Truth, Sign, Value };
Specified specifiedResult(llvm::StringRef Function);

// The steps. The files that define them say what they do.
void inferLibraryAttributes(llvm::Module &M, llvm::ModuleAnalysisManager &MAM);
void distrustLibrary(llvm::Module &M, bool IsWholeProgram);
void distrustProgram(llvm::Module &M, bool IsWholeProgram);
void exposeToThreads(llvm::Function &F);
void fillVariables(llvm::Function &F);
void openChoices(llvm::Function &F);
void hideStackAddresses(llvm::Function &F);
llvm::PreservedAnalyses combine(llvm::Function &F, llvm::FunctionAnalysisManager &FAM);
void showUndefined(llvm::Function &F);
void endAtCallsThatCannotReturn(llvm::Module &M);
void exposeAtAtomics(llvm::Module &M);
void forgetRestrict(llvm::Module &M);

// Lets a pipeline name those steps.
void registerCheckSteps(llvm::PassBuilder &PB);

} // namespace herbrand

// Lets the linker put anything in the place of a symbol.
extern "C" void herbrand_make_replaceable(llvm::Module *, llvm::GlobalValue *Symbol);

// The condition of an `if` around an edit that soundness rests on. It is always true.
#define NEEDED(Name) GUARD_VALUE(Name, true, false)
