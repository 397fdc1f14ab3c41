// What the parts of `herbrand infer` share. ../infer/mod.rs says what a probe is for.

#pragma once

#include "check.h"
#include "names.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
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

inline bool isInName(char Character) { return llvm::isAlnum(Character) || Character == '_'; }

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

// The last line on which a function has code.
unsigned lastLineOf(llvm::Function &F);

std::string pathOf(const llvm::DIFile &File);

// Whether a probe can read it. Floating-point numbers are left out: a NaN does not equal its copy.
inline bool isScalar(const llvm::Type *T) {
  return T->isIntOrPtrTy() && T->getScalarSizeInBits() <= 64;
}

// A plain load or store of a scalar, at some bytes from an address.
struct PlainAccess {
  int64_t Offset;
  llvm::Type *Type;
  llvm::Align Alignment;
  llvm::MDNode *Tag;
};

// A variable of the source that lives in memory.
struct Variable {
  Expression Name;
  // Null for a global that is only declared, and in a function without source variables.
  const llvm::DIVariable *Node = nullptr;
  // The instruction that follows its declaration. Null for a parameter or a global.
  llvm::Instruction *Declared = nullptr;
  // Its line, and for a global, where it has its name in that line.
  std::pair<unsigned, size_t> Position;
};

// Whether an offset leaves the struct behind a pointer, which is then likely to have been cast.
bool isCast(const Expression &Pointer, int64_t Offset);

// A global, unless the source has no name for it.
std::optional<Variable> describe(llvm::GlobalVariable &Global, const llvm::Function &User);

// How `User` can write a function or a global, unless a declaration of its own hides that.
std::string symbolName(const llvm::GlobalObject &Symbol, const llvm::Function &User);
// Whether `User` accesses a global, and has its name in its text only without any qualifier.
bool isWrittenBare(const llvm::GlobalVariable &Global, llvm::Function &User, Naming &Names);

// Null unless it is a global of the source.
llvm::DIGlobalVariable *descriptionOf(const llvm::Value &Symbol);
// Whether a function or a global has been declared where `User` is defined.
bool isDeclaredFor(const llvm::DISubprogram &User, const llvm::GlobalObject &Symbol);
// Whether the source would use `Tag` for the scalar at an offset in `Whole`.
bool isTagOf(const llvm::MDNode &Tag, const llvm::DIType *Whole, int64_t Offset);

// The declarations in a function.
struct Scopes {
  struct Declaration {
    const llvm::DINode *Node;
    const llvm::DIScope *Scope;
    unsigned Line;
    // That of a local, if it is known.
    llvm::Value *Address;

    // Clang gives a static or an enumeration the scope of its function, whatever block it is in.
    bool hasUnknownBlock() const { return !llvm::isa<llvm::DILocalVariable>(Node); }
  };
  const llvm::Module &M;
  const llvm::DISubprogram *Source;
  llvm::StringMap<llvm::SmallVector<Declaration, 1>> Declarations;

  explicit Scopes(llvm::Function &F);

  bool isInScope(const Declaration &It, const Site &At,
                 const llvm::DominatorTree &Dominators) const;
  // Whether the name of a static may stand for a global, outside the block of the static.
  bool isAlsoGlobal(const llvm::DIVariable &Variable) const;
  // Whether `Name` stands for `Variable` at a site, or without one, for a global.
  bool means(llvm::StringRef Name, const llvm::DIVariable *Variable, const Site &At,
             const llvm::DominatorTree &Dominators) const;
};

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
  Spelling spell(llvm::Value *Base, const SourcePlace *Pointer, const PlainAccess &Access);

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
