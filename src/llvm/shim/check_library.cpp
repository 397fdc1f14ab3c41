// Takes from LLVM what it assumes of the C and C++ libraries beyond their standards.
//
// LLVM knows some hundred functions by name, and may pick any result that it thinks they could
// give. It keeps that right only for the few that `specifiedResult` lists. The others become plain
// declarations with the attributes of `inferattrs`. Where those would spare `errno` and the program
// can see it, each call gets a store to it.

#include "check.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/TargetParser/Triple.h"
#include "llvm/Transforms/IPO/InferFunctionAttrs.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;
using namespace herbrand;

namespace {

// These set `errno` only where LLVM knows that they do.
constexpr StringLiteral Exact[] = {
    "abs",      "atoi",    "atol",     "atoll",   "bcopy",   "bzero",   "ffs",     "ffsl",
    "ffsll",    "labs",    "llabs",    "memccpy", "memchr",  "memcpy",  "memmove", "mempcpy",
    "memrchr",  "memset",  "snprintf", "sprintf", "stpcpy",  "stpncpy", "strcat",  "strchr",
    "strcpy",   "strcspn", "strlen",   "strncat", "strncpy", "strnlen", "strpbrk", "strrchr",
    "strspn",   "strstr",  "strtod",   "strtof",  "strtol",  "strtold", "strtoll", "strtoul",
    "strtoull", "toascii", "wcslen"};

// IEEE 754 fixes their results, which it does not for `sin` or `pow`. Each also comes with the
// suffixes `f` and `l`.
constexpr StringLiteral ExactMathematics[] = {"ceil",  "copysign", "fabs", "floor",     "fmod",
                                              "frexp", "ldexp",    "modf", "nearbyint", "remainder",
                                              "rint",  "round",    "sqrt", "trunc"};

// Clang makes intrinsics of these, but some or all versions of LLVM do not list them as functions.
constexpr StringLiteral UnlistedMathematics[] = {
    "fma",    "fmaximum", "fmaximum_num", "fminimum", "fminimum_num",
    "llrint", "llround",  "lrint",        "lround",   "sincos"};

// What each C library calls to find `errno`.
constexpr StringLiteral ErrnoAccessors[] = {"__errno_location", "__errno", "___errno", "__error",
                                            "_errno"};

// Whether `Name` is one of `Names`, or its variant for `float` or `long double`.
bool isVariantOf(ArrayRef<StringLiteral> Names, StringRef Name) {
  bool HasSuffix = Name.ends_with("f") || Name.ends_with("l");
  return is_contained(Names, Name) || (HasSuffix && is_contained(Names, Name.drop_back()));
}

// The function that the back end may call for an instruction, less its suffix, or else nothing.
StringRef loweredName(const Instruction &I) {
  auto *Call = dyn_cast<IntrinsicInst>(&I);
  if (!Call)
    return I.getOpcode() == Instruction::FRem ? "fmod" : "";
  StringRef Name = Call->getCalledFunction()->getName().split('.').second.split('.').first;
  return StringSwitch<StringRef>(Name)
      .Case("maximum", "fmaximum")
      .Case("maximumnum", "fmaximum_num")
      .Case("maxnum", "fmax")
      .Case("minimum", "fminimum")
      .Case("minimumnum", "fminimum_num")
      .Case("minnum", "fmin")
      .Default(Name);
}

bool isNew(StringRef Name) { return Name.starts_with("_Znw") || Name.starts_with("_Zna"); }
bool isDelete(StringRef Name) { return Name.starts_with("_Zdl") || Name.starts_with("_Zda"); }

// Makes `errno` a variable, which a store can name without seeming to write other memory. Returns
// null if the program cannot see it.
GlobalVariable *makeErrnoVariable(Module &M, bool IsWholeProgram) {
  GlobalVariable *Errno = M.getNamedGlobal("errno");
  auto Make = [&] {
    if (!Errno)
      Errno = new GlobalVariable(M, Type::getInt32Ty(M.getContext()), false,
                                 GlobalValue::ExternalLinkage, nullptr, "errno", nullptr,
                                 GlobalValue::GeneralDynamicTLSModel);
  };
  // The caller of a library may pass a pointer to it.
  if (HAZARD("check-errno-of-caller", !IsWholeProgram))
    Make();
  for (StringRef Name : ErrnoAccessors) {
    Function *Accessor = M.getFunction(Name);
    if (!Accessor || !Accessor->isDeclaration())
      continue;
    for (CallBase *Call : callsOf(*Accessor)) {
      IRBuilder<> B(Call);
      Make();
      if (Call->getType() == Errno->getType())
        Call->replaceAllUsesWith(Errno->isThreadLocal() ? B.CreateThreadLocalAddress(Errno)
                                                        : static_cast<Value *>(Errno));
    }
  }
  return Errno;
}

// A TBAA tag for an `int` that is no field of any struct of the program. Null if it has no tags.
MDNode *tagOfErrno(Module &M) {
  for (Function &F : M)
    for (Instruction &I : instructions(F)) {
      MDNode *Tag = I.getMetadata(LLVMContext::MD_tbaa);
      auto *Accessed = Tag ? dyn_cast<MDNode>(Tag->getOperand(1)) : nullptr;
      if (Accessed && Accessed->getOperand(0).equalsStr("int")) {
        MDBuilder B(M.getContext());
        return B.createTBAAStructTagNode(B.createTBAAStructTypeNode("errno.", {{Accessed, 0}}),
                                         Accessed, 0);
      }
    }
  return nullptr;
}

// The bytes of `calloc` are all that a proof may know of an allocation.
void spellOutZeros(CallBase &Calloc) {
  IRBuilder<> B(Calloc.getContext());
  moveAfter(B, Calloc);
  Value *Succeeded = B.CreateIsNotNull(&Calloc);
  B.SetInsertPoint(SplitBlockAndInsertIfThen(Succeeded, B.GetInsertPoint(), false));
  Value *Size = B.CreateMul(Calloc.getArgOperand(0), Calloc.getArgOperand(1));
  B.CreateMemSet(&Calloc, B.getInt8(0), Size, Align(1));
}

class Library {
  Module &M;
  TargetLibraryInfoImpl Known{Triple(M.getTargetTriple())};
  // Whether code of the program may run inside any function of the library, as its own `malloc`
  // does inside `strdup`.
  bool IsReplaced = false;
  // Whether `operator new` may call a handler of the program when memory runs out.
  bool HasNewHandler;
  GlobalVariable *Errno;
  MDNode *ErrnoTag = tagOfErrno(M);

  bool isKnown(StringRef Name) const {
    LibFunc Which;
    return TargetLibraryInfo(Known).getLibFunc(Name, Which) || is_contained(ErrnoAccessors, Name) ||
           HAZARD("check-unlisted-mathematics", isVariantOf(UnlistedMathematics, Name));
  }

  // The back end turns an instruction such as `llvm.floor` or `frem` into a call of a function.
  void callOwnVersions(Function &F, const SmallPtrSetImpl<GlobalValue *> &Own) {
    for (Instruction *I : allOf<Instruction>(F)) {
      StringRef Name = loweredName(*I);
      auto IsOwn = [&](const char *Suffix) {
        return !Name.empty() && Own.contains(M.getNamedValue((Name + Suffix).str()));
      };
      if (!HAZARD("check-intrinsic-calls-program", IsOwn("") || IsOwn("f") || IsOwn("l")))
        continue;
      IRBuilder<> B(I);
      callUnknownCode(B);
      if (!I->use_empty())
        I->replaceAllUsesWith(unknownValue(B, I->getType(), "library"));
    }
  }

  // A compiler may fold or drop a call of the program's own `ffs` or `operator new`, as if it were
  // the library's. Only -fno-builtin forbids that.
  void doubtOwnVersions() {
    if (all_of(M, [](Function &F) { return F.isDeclaration() || F.hasFnAttribute("no-builtins"); }))
      return;
    SmallVector<GlobalValue *> Doubted;
    for (Function &F : M)
      if (LibFunc Which;
          !F.isDeclaration() &&
          HAZARD("check-own-taken-for-library", TargetLibraryInfo(Known).getLibFunc(F, Which))) {
        F.setLinkage(GlobalValue::WeakAnyLinkage);
        Doubted.push_back(&F);
      }
    keep(M, Doubted);
  }

  void doubtAddress(Function &F) {
    // A library may give one function several names.
    if (NEEDED("check-function-alias"))
      F.setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
    // Only direct calls are edited, so a call through a pointer must never turn into one.
    if (!HAZARD("check-library-pointer", isKnown(F.getName()) && !is_contained(Exact, F.getName())))
      return;
    Function *Unknown = Function::Create(F.getFunctionType(), F.getLinkage(), F.getAddressSpace(),
                                         F.getName() + ".pointer", &M);
    Unknown->setUnnamedAddr(F.getUnnamedAddr());
    Unknown->setCallingConv(F.getCallingConv());
    F.replaceUsesWithIf(Unknown, [](Use &U) {
      auto *Call = dyn_cast<CallBase>(U.getUser());
      return !Call || !Call->isCallee(&U);
    });
  }

  void makePlain(Function &F) {
    StringRef Name = F.getName();
    auto Strip = [&](auto &Holder) {
      // An allocation that LLVM recognises may be deleted, and then never fails.
      if (NEEDED("check-keeps-allocations"))
        for (auto Kind : {Attribute::Builtin, Attribute::AllocKind, Attribute::AllocSize})
          Holder.removeFnAttr(Kind);
      if (HAZARD("check-library-calls-program", IsReplaced) || isNew(Name) || isDelete(Name)) {
        Holder.removeFnAttr(Attribute::Memory);
        Holder.setMetadata(LLVMContext::MD_tbaa, nullptr);
      }
    };
    Strip(F);
    for (CallBase *Call : callsOf(F))
      Strip(*Call);
    if (NEEDED("check-inexact-library"))
      F.addFnAttr(Attribute::NoBuiltin);
    if (!IsReplaced)
      limitEffects(F);
  }

  void limitEffects(Function &F) {
    StringRef Name = F.getName();
    // The mathematical functions write nothing but `errno`.
    bool IsMathematical = F.onlyWritesMemory() && !F.doesNotAccessMemory() &&
                          none_of(F.args(), [](auto &A) { return A.getType()->isPointerTy(); });
    if (IsMathematical || (isNew(Name) && !HAZARD("check-new-handler", HasNewHandler)))
      F.setMemoryEffects(MemoryEffects::inaccessibleMemOnly());
    else if (isDelete(Name))
      F.setMemoryEffects(MemoryEffects::inaccessibleOrArgMemOnly());
    if (isModSet(F.getMemoryEffects().getModRef(IRMemLocation::Other)))
      return;
    F.setNoSync();
    for (CallBase *Call : callsOf(F)) {
      if (Errno && NEEDED("check-library-sets-errno"))
        storeErrno(*Call);
      if (Name == "calloc" && Call->getType()->isPointerTy() && Call->arg_size() == 2)
        spellOutZeros(*Call);
    }
  }

  // The store comes first, so that it is also seen if the call throws.
  void storeErrno(CallBase &Call) {
    IRBuilder<> B(&Call);
    Value *Place = Errno;
    if (Errno->isThreadLocal())
      Place = B.CreateThreadLocalAddress(Errno);
    B.CreateStore(unknownValue(B, Errno->getValueType(), "errno"), Place)
        ->setMetadata(LLVMContext::MD_tbaa, ErrnoTag);
  }

public:
  Library(Module &M, bool IsWholeProgram)
      : M(M), HasNewHandler(
                  !IsWholeProgram ||
                  any_of(M, [](Function &F) { return F.getName().contains("set_new_handler"); })),
        Errno(makeErrnoVariable(M, IsWholeProgram)) {}

  void distrust() {
    // A symbol in `llvm.used` is one that the linker may replace.
    SmallVector<GlobalValue *> Used;
    collectUsedGlobalVariables(M, Used, /*CompilerUsed=*/false);
    SmallPtrSet<GlobalValue *, 8> Exposed(Used.begin(), Used.end()), Own;
    for (GlobalValue &Symbol : M.global_values())
      if ((Exposed.contains(&Symbol) || !Symbol.isDeclarationForLinker()) &&
          !Symbol.hasLocalLinkage() && isKnown(Symbol.getName()))
        Own.insert(&Symbol);
    IsReplaced = !Own.empty();

    for (Function *F : to_vector(make_pointer_range(M)))
      if (F->isDeclaration() && F->hasAddressTaken() && !Own.contains(F))
        doubtAddress(*F);

    for (Function *F : to_vector(make_pointer_range(M)))
      if (!F->isDeclaration())
        callOwnVersions(*F, Own);
      else if (isKnown(F->getName()) && !is_contained(ErrnoAccessors, F->getName()) &&
               (Own.contains(F) || specifiedResult(F->getName()) == Specified::Nothing))
        makePlain(*F);

    // The program's own allocator may hand out parts of any object.
    if (HAZARD("check-own-allocator-aliases", IsReplaced))
      forgetNewObjects(M);

    doubtOwnVersions();
    // Under another name, a function of the program is no longer taken for the library's.
    for (GlobalValue &Symbol : M.global_values())
      if (!Symbol.isDeclaration() && HAZARD("check-renames-own", isKnown(Symbol.getName())))
        Symbol.setName(Symbol.getName() + ".own");
  }
};

} // namespace

Specified herbrand::specifiedResult(StringRef Name) {
  // The fortified `__memcpy_chk` does what `memcpy` does, wherever that is defined.
  if (Name.consume_back("_chk"))
    Name.consume_front("__");
  if (is_contained(Exact, Name) || isVariantOf(ExactMathematics, Name))
    return Specified::Value;
  if (is_contained({"memcmp", "strcasecmp", "strcmp", "strncasecmp", "strncmp"}, Name))
    return Specified::Sign;
  return is_contained({"bcmp", "isascii", "isdigit"}, Name) ? Specified::Truth : Specified::Nothing;
}

// Runs `inferattrs`, less two of its claims. A cancelled thread unwinds through `fgetc`, and
// `ctermid` returns its argument.
void herbrand::inferLibraryAttributes(Module &M, ModuleAnalysisManager &MAM) {
  SmallVector<std::pair<Function *, AttributeList>> Declared;
  for (Function &F : M)
    if (F.isDeclaration() && !F.isIntrinsic() && specifiedResult(F.getName()) == Specified::Nothing)
      Declared.emplace_back(&F, F.getAttributes());
  InferFunctionAttrsPass().run(M, MAM);
  for (auto [F, Before] : Declared) {
    if (HAZARD("check-library-unwinds", !Before.hasFnAttr(Attribute::NoUnwind)))
      F->removeFnAttr(Attribute::NoUnwind);
    if (HAZARD("check-library-returns-argument",
               F->getReturnType()->isPointerTy() && !F->returnDoesNotAlias()))
      for (Argument &A : F->args())
        A.removeAttr(
            Attribute::getAttrKindFromName(LLVM_VERSION_MAJOR >= 21 ? "captures" : "nocapture"));
  }
}

void herbrand::distrustLibrary(Module &M, bool IsWholeProgram) {
  Library(M, IsWholeProgram).distrust();
}
