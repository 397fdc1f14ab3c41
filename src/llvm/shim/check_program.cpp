// Takes from LLVM what it assumes of a program beyond what C and C++ promise.

#include "check.h"
#include "kinds.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/ReplaceConstant.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Makes LLVM find out for itself what a function or a call does. One that is declared `pure` or
// `malloc` can still fail an assertion, so its calls may be neither dropped nor merged.
template <typename Holder> void dropPromises(Holder &It) {
  for (auto Kind : {Attribute::Memory, Attribute::WillReturn, Attribute::Speculatable,
                    Attribute::AllocKind, Attribute::AllocSize, Attribute::Builtin})
    It.removeFnAttr(Kind);
  It.removeRetAttr(Attribute::NoAlias);
  // Clang tags a call of a function such as `exp` as one that writes no more than an `int`.
  if (NEEDED("check-drops-call-tags"))
    It.setMetadata(LLVMContext::MD_tbaa, nullptr);
}

// Removes what would keep the passes from working on a function.
void allowOptimising(Function &F) {
  if (F.hasOptNone())
    F.removeFnAttr(Attribute::NoInline);
  F.removeFnAttr(Attribute::OptimizeNone);
  for (auto Kind : kinds::SanitizerAttributes)
    F.removeFnAttr(Kind);
}

// The inliner lets a callee that only reads a `byval` parameter use the caller's object, which has
// another address.
void copyByValueParameters(Function &F) {
  IRBuilder<> B(&*F.getEntryBlock().getFirstInsertionPt());
  for (Argument &A : F.args()) {
    if (!A.hasByValAttr() || A.use_empty())
      continue;
    AllocaInst *Copy = B.CreateAlloca(A.getParamByValType(), A.getType()->getPointerAddressSpace());
    Copy->setAlignment(A.getParamAlign().valueOrOne());
    // Debug information names both, since SROA may forward loads of the copy to the original.
    A.replaceUsesWithIf(Copy, [](Use &) { return true; });
    for (DbgVariableRecord *Name : findDVRDeclares(&A)) {
      DbgVariableRecord *Same = Name->clone();
      Same->replaceVariableLocationOp(&A, Copy);
      Same->insertAfter(Name);
    }
    B.CreateMemCpy(Copy, Copy->getAlign(), &A, Copy->getAlign(),
                   F.getDataLayout().getTypeAllocSize(A.getParamByValType()));
  }
}

// Clang does not mark `swapcontext`, although what it saves can be resumed any number of times.
bool returnsTwice(const CallBase *Call) {
  return Call->hasFnAttr(Attribute::ReturnsTwice) ||
         Call->getIntrinsicID() == Intrinsic::eh_sjlj_setjmp ||
         HAZARD("check-swapcontext", Call->getCalledOperand()->getName() == "swapcontext");
}

// LLVM sees no edge from `longjmp` to `setjmp`, so it takes memory that unknown code cannot reach
// to be unchanged at the second return. After this, unknown code can reach all that may change.
void exposeToSecondReturn(Function &F, ArrayRef<CallBase *> Setjmps) {
  // GlobalOpt would make a local of a global that only this function uses.
  if (NEEDED("check-setjmp-globals"))
    F.removeFnAttr(Attribute::NoRecurse);
  for (Argument &A : F.args())
    A.removeAttr(Attribute::NoAlias);
  auto IsLaterStore = [&](User *U) {
    return isa<StoreInst>(U) && any_of(Setjmps, [&](CallBase *Setjmp) {
             return isPotentiallyReachable(Setjmp, cast<StoreInst>(U));
           });
  };
  IRBuilder<> B(F.getContext());
  for (AllocaInst *Local : allOf<AllocaInst>(F))
    if (HAZARD("check-setjmp-locals",
               !isAllocaPromotable(Local) || any_of(Local->users(), IsLaterStore))) {
      moveAfter(B, *Local);
      callUnknownCode(B, Local);
    }
}

// Returns whether a call in it returns twice.
bool distrustBody(Function &F) {
  allowOptimising(F);
  if (NEEDED("check-drops-promises"))
    dropPromises(F);
  if (NEEDED("check-copies-byval"))
    copyByValueParameters(F);
  SmallVector<CallBase *> Setjmps;
  for (CallBase *Call : allOf<CallBase>(F)) {
    // The callee may also be a pointer, an alias or assembly.
    auto *Callee = dyn_cast<Function>(Call->getCalledOperand());
    if (Callee ? !Callee->isDeclaration() : NEEDED("check-indirect-promises"))
      dropPromises(*Call);
    // The later steps put code after calls of the library.
    if (Call->isMustTailCall() && Callee && Callee->isDeclaration() && !F.isVarArg())
      cast<CallInst>(Call)->setTailCallKind(CallInst::TCK_None);
    if (returnsTwice(Call))
      Setjmps.push_back(Call);
    // A trap raises a signal, whose handler sees all memory.
    if (is_contained({Intrinsic::trap, Intrinsic::debugtrap, Intrinsic::ubsantrap},
                     Call->getIntrinsicID()) &&
        NEEDED("check-trap-handler")) {
      IRBuilder<> B(Call);
      callUnknownCode(B);
    }
  }
  if (!Setjmps.empty())
    exposeToSecondReturn(F, Setjmps);
  return !Setjmps.empty();
}

// LLVM takes two variables to be two objects, but the linker can give an object several names.
// Here the code gets the address of the variable from a function instead.
void hideAddress(GlobalVariable &Variable) {
  Function *Address = declare(*Variable.getParent(), "address-of." + Variable.getName(),
                              FunctionType::get(Variable.getType(), false), MemoryEffects::none());
  convertUsersOfConstantsToInstructions({&Variable});
  DenseMap<Function *, Value *> Addresses;
  for (Use &U : make_early_inc_range(Variable.uses())) {
    auto *I = dyn_cast<Instruction>(U.getUser());
    // These two need a constant.
    if (!I || isa<LandingPadInst>(I) || Variable.isThreadLocal())
      continue;
    Value *&Here = Addresses[I->getFunction()];
    if (!Here)
      Here = CallInst::Create(Address, "", I->getFunction()->getEntryBlock().begin());
    U.set(Here);
  }
}

// The constructors that name, directly or not, a variable or a function that another one names.
SmallPtrSet<Constant *, 8> entangled(ArrayRef<Constant *> Constructors) {
  SmallPtrSet<Constant *, 8> Found;
  DenseMap<Constant *, Constant *> FirstToName;
  for (Constant *Constructor : Constructors) {
    SmallVector<Value *> Pending{Constructor};
    while (!Pending.empty()) {
      auto *Named = dyn_cast<Constant>(Pending.pop_back_val());
      auto *F = dyn_cast_or_null<Function>(Named);
      if (!Named || isa<ConstantData>(Named) || (F && F->isDeclaration()) ||
          Named->getName() == "__dso_handle")
        continue;
      auto [First, IsNew] = FirstToName.try_emplace(Named, Constructor);
      if (First->second != Constructor)
        Found.insert(First->second), Found.insert(Constructor);
      if (IsNew && F)
        for (Instruction &I : instructions(F))
          append_range(Pending, I.operand_values());
      else if (IsNew)
        append_range(Pending, Named->operand_values());
    }
  }
  return Found;
}

// GlobalOpt runs constructors at compile time, and so before all else. It keeps the order of their
// priorities, but no other. A call of unknown code stops it for those whose place matters.
void keepConstructorsInPlace(Module &M, bool MayOtherCodeRunFirst) {
  GlobalVariable *List = M.getNamedGlobal("llvm.global_ctors");
  if (!List || !List->hasInitializer())
    return;
  SmallVector<Constant *> Priorities, Constructors;
  DenseMap<Constant *, unsigned> CountOfPriority;
  for (Value *Entry : List->getInitializer()->operand_values()) {
    Priorities.push_back(cast<Constant>(Entry)->getAggregateElement(0u));
    Constructors.push_back(cast<Constant>(Entry)->getAggregateElement(1u));
    ++CountOfPriority[Priorities.back()];
  }
  // A constructor may call `exit`, and so run the destructors before the next constructor.
  SmallVector<Constant *> Rivals = Constructors;
  if (auto *Destructors = M.getNamedGlobal("llvm.global_dtors");
      Destructors && NEEDED("check-early-exit"))
    Rivals.push_back(Destructors);
  SmallPtrSet<Constant *, 8> Entangled = entangled(Rivals);
  for (auto [Priority, Constructor] : zip(Priorities, Constructors)) {
    auto *F = dyn_cast<Function>(Constructor->stripPointerCastsAndAliases());
    if (F && !F->isDeclaration() &&
        (HAZARD("check-code-before-constructors", MayOtherCodeRunFirst) ||
         HAZARD("check-constructor-order",
                CountOfPriority[Priority] > 1 && Entangled.contains(Constructor)))) {
      IRBuilder<> B(&*F->getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
      callUnknownCode(B);
    }
  }
}

// An object file has zeros where an initialiser has `undef`, as in the rest of a union.
Constant *withoutUndef(Constant *C) {
  if (isa<UndefValue>(C))
    return Constant::getNullValue(C->getType());
  if (!isa<ConstantAggregate>(C))
    return C;
  SmallVector<Constant *> Parts;
  for (Value *Part : C->operand_values())
    Parts.push_back(withoutUndef(cast<Constant>(Part)));
  if (auto *Struct = dyn_cast<StructType>(C->getType()))
    return ConstantStruct::get(Struct, Parts);
  auto *Array = dyn_cast<ArrayType>(C->getType());
  return Array ? ConstantArray::get(Array, Parts) : ConstantVector::get(Parts);
}

} // namespace

void herbrand::distrustProgram(Module &M, bool IsWholeProgram) {
  bool HasSetjmp = false;
  for (Function *F : to_vector(make_pointer_range(M))) {
    if (!F->isDeclaration())
      HasSetjmp |= distrustBody(*F);
    // Even a `leaf` function, such as `raise`, may run the handler of a signal.
    else if (!F->isIntrinsic() && !F->getName().starts_with(OwnPrefix) &&
             !F->getMemoryEffects().onlyAccessesInaccessibleOrArgMem())
      F->removeFnAttr(Attribute::NoCallback);
  }
  // Without this, LLVM takes each function to start at a multiple of 4.
  if (HAZARD("check-function-alignment", !M.getDataLayout().getFunctionPtrAlign()))
    M.setDataLayout(
        join_items(M.getDataLayoutStr().empty() ? "" : "-", M.getDataLayoutStr(), "Fi8"));
  // A new block of memory would be out of reach of unknown code too.
  if (HAZARD("check-setjmp-heap", HasSetjmp))
    forgetNewObjects(M);

  for (GlobalVariable &Variable : M.globals()) {
    if (Variable.isDeclaration()) {
      // The C library has `__environ` as another name of `environ`.
      bool MayBeAlias =
          Variable.getName().starts_with("__") && Variable.getName() != "__dso_handle";
      if (HAZARD("check-linker-symbols", isLaidOutByLinker(&Variable)) ||
          HAZARD("check-library-alias", MayBeAlias))
        hideAddress(Variable);
    } else if (isa<UndefValue>(Variable.getInitializer())) {
      Variable.setExternallyInitialized(true);
    } else if (NEEDED("check-undef-initialiser")) {
      Variable.setInitializer(withoutUndef(Variable.getInitializer()));
    }
  }

  // The libraries, the loader or assembly may call what is still visible before any constructor.
  auto MayRunFirst = [](GlobalValue &It) {
    bool IsCode = !isa<GlobalVariable>(It) && !It.hasLocalLinkage() && It.getName() != "main";
    return !It.isDeclarationForLinker() && !It.getName().starts_with("llvm.") &&
           (IsCode || isLaidOutByLinker(&It) || isa<GlobalIFunc>(It));
  };
  keepConstructorsInPlace(M, any_of(M.global_values(), MayRunFirst) || !IsWholeProgram);
}

// Within a function, LLVM lets other threads write at each point of synchronisation. But it sums up
// a callee by what that itself accesses.
void herbrand::exposeToThreads(Function &F) {
  for (Instruction *I : allOf<Instruction>(F)) {
    bool IsAccess = isa<LoadInst, StoreInst, AtomicRMWInst, AtomicCmpXchgInst>(I);
    if (isa<FenceInst>(I) || (IsAccess && herbrand_access(I).Synchronises)) {
      IRBuilder<> B(F.getContext());
      moveAfter(B, *I);
      callUnknownCode(B);
    }
  }
}

void herbrand::forgetNewObjects(Module &M) {
  for (Function &F : M) {
    if (!F.getName().starts_with(OwnPrefix))
      F.removeRetAttr(Attribute::NoAlias);
    for (CallBase *Call : allOf<CallBase>(F))
      Call->removeRetAttr(Attribute::NoAlias);
  }
}

extern "C" {

void herbrand_make_replaceable(Module *, GlobalValue *Symbol) {
  if (!Symbol->isDeclarationForLinker() && !Symbol->hasLocalLinkage())
    Symbol->setLinkage(GlobalValue::WeakAnyLinkage);
  if (auto *Variable = dyn_cast<GlobalVariable>(Symbol))
    return hideAddress(*Variable);
  auto *F = dyn_cast<Function>(Symbol);
  if (!F)
    return;
  if (F->hasAvailableExternallyLinkage())
    F->deleteBody();
  F->addFnAttr(Attribute::NoBuiltin);
  dropPromises(*F);
  for (CallBase *Call : callsOf(*F))
    dropPromises(*Call);
}
}
