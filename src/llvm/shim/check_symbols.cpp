// Links the files of a program for `herbrand check`, and says who may use their symbols.

#include "check.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Support/DynamicLibrary.h"
#include "llvm/Transforms/IPO/Internalize.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Makes a lent body a function of its own, and lets each call go to either that or the symbol.
void separate(Function &Body) {
  Module &M = *Body.getParent();
  bool IsAlwaysInlined = Body.hasFnAttribute(Attribute::AlwaysInline) &&
                         GUARD("check-can-be-inlined", isInlineViable(Body).isSuccess());
  Function *Symbol = Function::Create(Body.getFunctionType(), GlobalValue::ExternalLinkage,
                                      Body.getAddressSpace(), "", &M);
  Symbol->setAttributes(Body.getAttributes());
  Symbol->setCallingConv(Body.getCallingConv());
  Symbol->takeName(&Body);
  Body.replaceUsesWithIf(Symbol, [](Use &U) { return !isa<BlockAddress>(U.getUser()); });
  Body.setName(Symbol->getName() + ".inline");
  Body.setDLLStorageClass(GlobalValue::DefaultStorageClass);
  Body.setLinkage(GlobalValue::InternalLinkage);
  // The other definition has the same assertions, and a pointer may pass it anything.
  if (Symbol->hasAddressTaken())
    keep(M, &Body);
  for (CallBase *Call : callsOf(*Symbol)) {
    if (IsAlwaysInlined) {
      Call->setCalledOperand(&Body);
      continue;
    }
    IRBuilder<> B(Call);
    Call->setCalledOperand(unknownValue(B, Symbol->getType(), "compiler"));
    versionCallSite(*Call, Constant::getNullValue(Symbol->getType()), nullptr)
        .setCalledOperand(&Body);
    Call->setCalledOperand(Symbol);
  }
}

bool isWeakDefinition(GlobalValue &Symbol) {
  return Symbol.hasWeakAnyLinkage() || Symbol.hasLinkOnceAnyLinkage();
}

// The names of which the real link may pick another definition than ours would. It takes the first
// weak one in an order that is not known, and leaves a strong one in its archive.
StringSet<> contested(ArrayRef<Module *> Modules, bool MayHaveArchives) {
  StringMap<unsigned> Weak;
  StringSet<> Strong, Found;
  for (Module *M : Modules)
    for (GlobalValue &Symbol : M->global_values())
      if (isWeakDefinition(Symbol))
        ++Weak[Symbol.getName()];
      else if (!Symbol.isDeclarationForLinker() && !Symbol.hasLocalLinkage())
        Strong.insert(Symbol.getName());
  for (auto &[Name, Count] : Weak)
    if (Strong.contains(Name) ? HAZARD("check-weak-and-archive", MayHaveArchives)
                              : HAZARD("check-weak-order", Count > 1))
      Found.insert(Name);
  return Found;
}

// A private symbol with all that a definition has or refers to, which linking will not drop.
GlobalValue *copyOf(GlobalValue &Symbol) {
  if (auto *F = dyn_cast<Function>(&Symbol)) {
    ValueToValueMapTy Unused;
    Function *Copy = CloneFunction(F, Unused);
    Copy->setLinkage(GlobalValue::InternalLinkage);
    Copy->setComdat(nullptr);
    return Copy;
  }
  auto *Contents = cast<Constant>(Symbol.getOperand(0));
  return new GlobalVariable(*Symbol.getParent(), Contents->getType(), /*isConstant=*/true,
                            GlobalValue::PrivateLinkage, Contents, Symbol.getName() + ".copy");
}

// Lets unknown code run each weak definition of these names.
void keepCopies(Module &M, const StringSet<> &Names) {
  SmallVector<GlobalValue *> Copies;
  for (GlobalValue *Symbol : to_vector(make_pointer_range(M.global_values())))
    if (isWeakDefinition(*Symbol) && Names.contains(Symbol->getName()) &&
        NEEDED("check-weak-bodies"))
      Copies.push_back(copyOf(*Symbol));
  keep(M, Copies);
}

} // namespace

extern "C" {

// C lets a call use either the `inline` definition of a function or the external one, and they may
// differ. Linking would keep only one. C++ demands that they agree.
void herbrand_separate_inline_definitions(Module *M) {
  for (Function *F : to_vector(make_pointer_range(*M)))
    if (F->hasAvailableExternallyLinkage() && !F->getName().starts_with("_Z") &&
        NEEDED("check-lent-body"))
      separate(*F);
}

// Links modules into `Whole` and deletes them. Returns how many were linked before the first error.
// A new linker would look through all of `Whole` for each.
size_t herbrand_link(Module *Whole, Slice<Module *> Parts, bool MayHaveArchives) {
  std::vector<Module *> All(Parts.begin(), Parts.end());
  All.push_back(Whole);
  StringSet<> Contested = contested(All, MayHaveArchives);
  for (Module *M : All)
    keepCopies(*M, Contested);

  std::vector<std::unique_ptr<Module>> Owned(Parts.begin(), Parts.end());
  Linker Link(*Whole);
  size_t Linked = 0;
  while (Linked < Parts.Size && !Link.linkInModule(std::move(Owned[Linked])))
    ++Linked;

  SmallVector<GlobalValue *> Open;
  for (GlobalValue &Symbol : Whole->global_values())
    if (Contested.contains(Symbol.getName()))
      Open.push_back(&Symbol);
  for (GlobalValue *Symbol : Open)
    herbrand_make_replaceable(Whole, Symbol);
  keep(*Whole, Open);
  return Linked;
}

Text herbrand_inline_assembly(CallBase *Call) {
  auto *Assembly = dyn_cast<InlineAsm>(Call->getCalledOperand());
  return Text::of(Assembly ? StringRef(Assembly->getAsmString()) : "");
}

// clang has a section of its own for the initialisers of C++, which does not count.
bool herbrand_has_section(GlobalValue *Symbol) {
  auto *Variable = dyn_cast<GlobalVariable>(Symbol);
  return (Variable && Variable->hasImplicitSection()) ||
         !is_contained({"", "llvm.metadata", ".text.startup"}, Symbol->getSection());
}

void herbrand_keep(Module *M, Slice<GlobalValue *> Symbols) { keep(*M, Symbols.ref()); }

void herbrand_own_copy(Module *, Function *F) {
  F->setLinkage(GlobalValue::InternalLinkage);
  F->setComdat(nullptr);
}

void herbrand_internalise(Module *M, Slice<GlobalValue *> Kept) {
  SmallPtrSet<const GlobalValue *, 8> Exported(Kept.begin(), Kept.end());
  // LLVM itself spares these only if they are in no comdat.
  SmallVector<GlobalValue *> Used;
  if (NEEDED("check-used-comdat"))
    collectUsedGlobalVariables(*M, Used, /*CompilerUsed=*/false);
  Exported.insert(Used.begin(), Used.end());
  internalizeModule(*M, [&](const GlobalValue &Global) { return Exported.contains(&Global); });
}

bool herbrand_library_defines(Text Library, Text Symbol) {
  auto Loaded = sys::DynamicLibrary::getPermanentLibrary(Library.ref().str().c_str());
  return Loaded.isValid() && Loaded.getAddressOfSymbol(Symbol.ref().str().c_str());
}
}
