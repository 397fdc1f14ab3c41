// Links the files of a program for `herbrand check`, and says who may use their symbols.

#include "check.h"

#include "llvm/IR/InlineAsm.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Support/DynamicLibrary.h"
#include "llvm/Transforms/IPO/Internalize.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace herbrand;

extern "C" {

// Links modules into `Whole` and deletes them. Returns how many were linked before the first error.
// A new linker would look through all of `Whole` for each.
size_t herbrand_link(Module *Whole, Module *const *Parts, size_t Count) {
  std::vector<std::unique_ptr<Module>> Owned(Parts, Parts + Count);
  Linker Link(*Whole);
  size_t Linked = 0;
  while (Linked < Count && !Link.linkInModule(std::move(Owned[Linked])))
    ++Linked;
  return Linked;
}

// The text of a call's inline assembly, if it is such a call.
Text herbrand_inline_assembly(CallBase *Call) {
  auto *Assembly = dyn_cast<InlineAsm>(Call->getCalledOperand());
  return Text::of(Assembly ? StringRef(Assembly->getAsmString()) : "");
}

// Whether the source has put a function or a variable in a section. clang has one of its own for
// the initialisers of C++.
bool herbrand_has_section(GlobalValue *Symbol) {
  auto *Variable = dyn_cast<GlobalVariable>(Symbol);
  return (Variable && Variable->hasImplicitSection()) ||
         !is_contained({"", "llvm.metadata", ".text.startup"}, Symbol->getSection());
}

// Keeps these symbols, and lets unknown code use them.
void herbrand_keep(Module *M, GlobalValue *const *Symbols, size_t Count) {
  if (Count > 0)
    appendToUsed(*M, {Symbols, Count});
}

// Makes a definition the module's own.
void herbrand_own_copy(Function *F) {
  F->setLinkage(GlobalValue::InternalLinkage);
  F->setComdat(nullptr);
}

void herbrand_internalise(Module *M, GlobalValue *const *Kept, size_t Count) {
  SmallPtrSet<const GlobalValue *, 8> Exported(Kept, Kept + Count);
  internalizeModule(*M, [&](const GlobalValue &Global) { return Exported.contains(&Global); });
}

bool herbrand_library_defines(Text Library, Text Symbol) {
  auto Loaded = sys::DynamicLibrary::getPermanentLibrary(Library.ref().str().c_str());
  return Loaded.isValid() && Loaded.getAddressOfSymbol(Symbol.ref().str().c_str());
}
}
