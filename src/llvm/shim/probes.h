// What the parts of `herbrand infer` share. ../infer/mod.rs says what a probe is for.

#pragma once

#include "check.h"
#include "names.h"

#include "llvm/IR/Dominators.h"
#include "llvm/Support/MemoryBuffer.h"

#include <deque>

namespace herbrand {

// What the functions of a module go by: the text of their source, or else the names of the IR.
class Naming {
  llvm::ModuleSlotTracker Slots;
  llvm::DenseMap<const llvm::DIFile *, llvm::SmallVector<llvm::StringRef, 0>> Lines;
  llvm::SmallVector<std::unique_ptr<llvm::MemoryBuffer>> Files;

public:
  explicit Naming(llvm::Module &M) : Slots(&M) {}

  // It is empty if the file cannot be read.
  llvm::StringRef line(const llvm::DIFile *File, unsigned Number);
  // `%x` or `@g`.
  std::string operand(const llvm::Value &V);
  std::string instruction(const llvm::Instruction &I);
};

// Where a probe goes.
struct Site {
  ProbeFacts Facts;
  llvm::Instruction *Before;
  // Null in a function without source variables.
  const llvm::DILocalScope *Scope;
  // The callee, or without source variables, the block or the instruction.
  std::string Label;
};

// Whether the debug information gives each variable one address, as it does before optimisation.
bool hasSourceVariables(llvm::Function &F);

// The heads of loops, the calls and the returns of a function.
llvm::SmallVector<Site> sitesOf(llvm::Function &F, const llvm::DominatorTree &Dominators,
                                Naming &Names);
// Its entry and its exit, if it has one.
llvm::SmallVector<Site> boundariesOf(llvm::Function &F);

std::string pathOf(const llvm::DIFile &File);

// A plain load or store of an integer or a pointer, at some bytes from an address.
struct PlainAccess {
  int64_t Offset;
  llvm::Type *Type;
  llvm::Align Alignment;
  llvm::MDNode *Tag;
};

// A variable of the source that lives in memory.
struct Variable {
  Expression Name;
  // Null for a global that any function may name.
  const llvm::DILocalScope *Scope = nullptr;
  unsigned Line = 0;
  // The instruction that follows its declaration. Null for a parameter or a global.
  llvm::Instruction *Declared = nullptr;
  // Where a global has its name in its line, and in which file.
  const llvm::DIFile *File = nullptr;
  size_t Column = 0;
};

// Whether an offset leaves the struct behind a pointer, which is then likely to have been cast.
bool isCast(const Expression &Pointer, int64_t Offset);

// A global, unless the source has no name for it.
std::optional<Variable> describe(llvm::GlobalVariable &Global);

// Whether a function or a global has been declared where `User` is defined.
bool mayName(const llvm::DISubprogram &User, llvm::GlobalObject &Symbol);

// A scalar that the source can name: a part of a variable, or of what another such place points to.
struct SourcePlace {
  // The address of the variable that it starts from.
  llvm::Value *Root;
  const SourcePlace *Pointer;
  PlainAccess Access;
  Expression Name;
  bool IsWritten = false;

  unsigned depth() const { return Pointer ? Pointer->depth() + 1 : 0; }
};

// The places that are of interest in one function.
class Places {
  llvm::Function &F;
  Naming &Names;
  bool HasSource = hasSourceVariables(F);
  llvm::DenseMap<std::tuple<const void *, int64_t, llvm::Type *>, SourcePlace *> Known;

  // How many pointers `add` is in the middle of following.
  unsigned Depth = 0;

  const Variable *variable(llvm::Value *Address);

public:
  // A place comes after its pointer.
  std::deque<SourcePlace> All;
  llvm::MapVector<llvm::Value *, std::optional<Variable>> Variables;
  // The place of each parameter.
  llvm::DenseMap<const SourcePlace *, unsigned> Parameters;
  // Whether globals that it does not mention have been left out.
  bool LacksGlobals = false;

  // Starts with the places that the function accesses.
  Places(llvm::Function &F, Naming &Names);

  // Adds what an access relative to `Address` would touch, if the source can name that.
  SourcePlace *add(llvm::Value *Address, PlainAccess Access);
};

// The places of each function that is defined. Beyond its own, a function gets those that its
// callees write through their parameters, and the globals that its file uses.
llvm::DenseMap<llvm::Function *, std::unique_ptr<Places>> placesOf(llvm::Module &M, Naming &Names);

} // namespace herbrand
