// Puts an unknown value wherever LLVM's rules allow an instruction several results.
//
// An optimiser may pick any of them, and each build may pick another. What the rules do fix, such
// as the sign of `strcmp` or a sum that is a number, stays known.

#include "check.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/AttributeMask.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;
using namespace herbrand;

namespace {

Intrinsic::ID intrinsicOf(const Value *V) {
  auto *Call = dyn_cast<IntrinsicInst>(V);
  return Call ? Call->getIntrinsicID() : Intrinsic::not_intrinsic;
}

Specified specifiedResultOf(const Value *V) {
  auto *Call = dyn_cast<CallBase>(V);
  Function *Callee = Call ? Call->getCalledFunction() : nullptr;
  return Callee && Callee->isDeclaration() ? specifiedResult(Callee->getName())
                                           : Specified::Nothing;
}

// Lets those uses of `I` for which `IsAffected` holds see what `Make` builds just after it.
void replaceUses(Instruction &I, function_ref<bool(User *)> IsAffected,
                 function_ref<Value *(IRBuilder<> &)> Make) {
  if (none_of(I.users(), IsAffected))
    return;
  IRBuilder<> B(I.getContext());
  moveAfter(B, I);
  SmallVector<Use *> Uses;
  for (Use &U : I.uses())
    if (IsAffected(U.getUser()))
      Uses.push_back(&U);
  Value *New = Make(B);
  for (Use *U : Uses)
    U->set(New);
}

void replaceByUnknown(Instruction &I, StringRef Cause) {
  replaceUses(
      I, [](User *) { return true; },
      [&](IRBuilder<> &B) { return unknownValue(B, I.getType(), Cause); });
}

// Whether the result tells how the program was compiled, rather than what it does.
bool asksCompiler(Instruction &I) {
  auto IsFortified = [](User *U) {
    return specifiedResultOf(U) == Specified::Value &&
           cast<CallBase>(U)->getCalledFunction()->getName().ends_with("_chk");
  };
  switch (intrinsicOf(&I)) {
  case Intrinsic::objectsize:
    return !all_of(I.users(), IsFortified);
  case Intrinsic::is_constant:
  case Intrinsic::returnaddress:
  case Intrinsic::addressofreturnaddress:
  case Intrinsic::frameaddress:
  case Intrinsic::sponentry:
  case Intrinsic::allow_runtime_check:
  case Intrinsic::allow_ubsan_check:
  case Intrinsic::experimental_widenable_condition:
    return true;
  default:
    return isa<FreezeInst>(I) && !isGuaranteedNotToBeUndefOrPoison(I.getOperand(0));
  }
}

// LLVM folds `strcmp` to -1 or 1, and `isdigit` to 1. A library may return other numbers.
void openMagnitude(Instruction &Call, Specified Part) {
  auto SeesMore = [&](User *U) {
    auto *Test = dyn_cast<ICmpInst>(U);
    return !Test || !PatternMatch::match(Test->getOperand(1), PatternMatch::m_Zero()) ||
           !(Test->isEquality() || Part == Specified::Sign);
  };
  replaceUses(Call, SeesMore, [&](IRBuilder<> &B) {
    Type *T = Call.getType();
    Value *Any = unknownValue(B, T, "library"), *Zero = ConstantInt::get(T, 0);
    Value *One = ConstantInt::get(T, 1), *Other;
    if (Part == Specified::Sign)
      Other = B.CreateSelect(
          B.CreateICmpSLT(&Call, Zero),
          B.CreateBinaryIntrinsic(Intrinsic::smin, Any, Constant::getAllOnesValue(T)),
          B.CreateBinaryIntrinsic(Intrinsic::smax, Any, One));
    else
      Other = B.CreateBinaryIntrinsic(Intrinsic::umax, Any, One);
    return B.CreateSelect(B.CreateICmpEQ(&Call, Zero), Zero, Other);
  });
}

// What an instruction does with floating-point numbers.
enum class Arithmetic {
  // It has no such result, or only moves bits.
  None,
  // IEEE 754 fixes its result, but for the sign and the payload of a NaN.
  Exact,
  // It may also give either zero.
  Extremum,
  // It may or may not round its product.
  MaybeFused,
  Inexact,
};

bool isFloat(const Type *T) { return T->isFPOrFPVectorTy(); }

Arithmetic arithmeticOf(const Value *V) {
  // An intrinsic such as `llvm.sincos` gives its numbers in a struct.
  if (HAZARD("check-floats-in-struct", isa<IntrinsicInst>(V) && V->getType()->isStructTy() &&
                                           any_of(V->getType()->subtypes(), isFloat)))
    return Arithmetic::Inexact;
  if (!isFloat(V->getType()))
    return Arithmetic::None;
  switch (intrinsicOf(V)) {
  case Intrinsic::not_intrinsic:
    return isa<BinaryOperator, FPExtInst, FPTruncInst>(V) ||
                   specifiedResultOf(V) == Specified::Value
               ? Arithmetic::Exact
               : Arithmetic::None;
  case Intrinsic::fabs:
  case Intrinsic::copysign:
    return Arithmetic::None;
  case Intrinsic::ceil:
  case Intrinsic::floor:
  case Intrinsic::fma:
  case Intrinsic::ldexp:
  case Intrinsic::maximum:
  case Intrinsic::minimum:
  case Intrinsic::nearbyint:
  case Intrinsic::rint:
  case Intrinsic::round:
  case Intrinsic::roundeven:
  case Intrinsic::sqrt:
  case Intrinsic::trunc:
    return Arithmetic::Exact;
  case Intrinsic::maxnum:
  case Intrinsic::minnum:
    return Arithmetic::Extremum;
  case Intrinsic::fmuladd:
    return Arithmetic::MaybeFused;
  default:
    return Arithmetic::Inexact;
  }
}

// Programs change the rounding with these, and seldom tell the compiler.
constexpr StringLiteral ModeSetters[] = {"fesetround",        "fesetenv",
                                         "fesetmode",         "feupdateenv",
                                         "llvm.set.rounding", "llvm.x86.sse.ldmxcsr"};

// Whether the machine computes as LLVM folds. The x87 keeps more bits than a type has.
bool followsIeee(Function &F) {
  bool UsesX87 = Triple(F.getParent()->getTargetTriple()).getArch() == Triple::x86 &&
                 !F.getFnAttribute("target-features").getValueAsString().contains("+sse2");
  auto IsUsed = [&](StringRef Name) { return F.getParent()->getFunction(Name); };
  if (HAZARD("check-rounding-mode", any_of(ModeSetters, IsUsed)))
    return false;
  return !UsesX87 && F.getDenormalMode(APFloat::IEEEsingle()) == DenormalMode::getIEEE() &&
         F.getDenormalMode(APFloat::IEEEdouble()) == DenormalMode::getIEEE();
}

// Whether this is a call like one of `lrint` or `cbrt`. LLVM may take its result to depend on the
// arguments alone, and not on the rounding mode.
bool mayRoundInLibrary(const Instruction &I) {
  auto *Call = dyn_cast<CallBase>(&I);
  Function *Callee = Call ? Call->getCalledFunction() : nullptr;
  return Callee && Callee->isDeclaration() && Call->doesNotAccessMemory() &&
         I.getType()->isSized() &&
         !is_contained({Intrinsic::copysign, Intrinsic::fabs}, intrinsicOf(&I)) &&
         any_of(Call->args(), [](const Use &It) { return isFloat(It->getType()); });
}

void openNaN(Instruction &I) {
  // The result of arithmetic is opened in its turn. A call may be one of `copysign`.
  auto SeesBits = [](User *U) {
    return !isa<FCmpInst, FPToSIInst, FPToUIInst, BinaryOperator, FPExtInst, FPTruncInst>(U);
  };
  replaceUses(I, SeesBits, [&](IRBuilder<> &B) {
    Value *Any = unknownValue(B, I.getType(), "float");
    Value *AnyNaN = B.CreateSelect(B.CreateFCmpUNO(Any, Any), Any, ConstantFP::getNaN(I.getType()));
    return B.CreateSelect(B.CreateFCmpUNO(&I, &I), AnyNaN, &I);
  });
}

void openArithmetic(Instruction &I, Arithmetic Kind) {
  Type *T = I.getType();
  Instruction *Result = &I;
  auto Becomes = [&](function_ref<Value *(IRBuilder<> &)> Make) {
    replaceUses(
        I, [](User *) { return true; },
        [&](IRBuilder<> &B) { return Result = cast<Instruction>(Make(B)); });
  };
  if (HAZARD("check-fused-product", Kind == Arithmetic::MaybeFused))
    Becomes([&](IRBuilder<> &B) {
      Value *X = I.getOperand(0), *Y = I.getOperand(1), *Z = I.getOperand(2);
      Value *Fused = B.CreateIntrinsic(Intrinsic::fma, {T}, {X, Y, Z});
      Value *Apart = B.CreateFAdd(B.CreateFMul(X, Y), Z);
      Type *Lanes = T->getWithNewType(B.getInt8Ty());
      return B.CreateSelect(B.CreateIsNull(unknownValue(B, Lanes, "float")), Fused, Apart);
    });
  if (HAZARD("check-sign-of-zero", Kind == Arithmetic::Extremum))
    Becomes([&](IRBuilder<> &B) {
      Value *Zero = ConstantFP::getZero(T);
      Value *AnyZero = B.CreateCopySign(Zero, unknownValue(B, T, "float"));
      return B.CreateSelect(B.CreateFCmpOEQ(&I, Zero), AnyZero, &I);
    });
  if (NEEDED("check-bits-of-nan"))
    openNaN(*Result);
}

void openFloat(Instruction &I, bool FollowsIeee) {
  Arithmetic Kind = arithmeticOf(&I);
  bool HasFlags = isa<FPMathOperator>(I) && I.getFastMathFlags().any();
  bool Computes = Kind != Arithmetic::None || isa<FCmpInst, SIToFPInst, UIToFPInst>(I) ||
                  HAZARD("check-library-rounds", mayRoundInLibrary(I));
  if (HasFlags && NEEDED("check-fast-math-flags"))
    I.copyFastMathFlags(FastMathFlags());
  if (Computes &&
      HAZARD("check-inexact-arithmetic", Kind == Arithmetic::Inexact || HasFlags || !FollowsIeee ||
                                             I.getType()->getScalarType()->isPPC_FP128Ty()))
    replaceByUnknown(I, "float");
  else if (Kind != Arithmetic::None)
    openArithmetic(I, Kind);
}

// With -ffast-math, clang promises that no NaN and no infinity is passed or returned.
template <typename Holder> void allowAllFloats(Holder &It) {
  It.removeRetAttr(Attribute::NoFPClass);
  for (unsigned Index = 0; Index < It.arg_size(); ++Index)
    It.removeParamAttr(Index, Attribute::NoFPClass);
}

void replaceUndefOperands(Instruction &I) {
  for (Use &U : I.operands()) {
    // Poison as a whole vector or struct is where their construction starts.
    Type *T = U->getType();
    bool IsBlank = isa<PoisonValue>(U) && (T->isAggregateType() || T->isVectorTy());
    if (!isa<UndefValue>(U) || IsBlank || !T->isSized() || I.isEHPad())
      continue;
    auto *Phi = dyn_cast<PHINode>(&I);
    Instruction *Before = Phi ? Phi->getIncomingBlock(U)->getTerminator() : &I;
    if (Before->isEHPad())
      continue;
    IRBuilder<> B(Before);
    Value *Any = unknownValue(B, T, "undefined");
    Phi ? Phi->setIncomingValueForBlock(Before->getParent(), Any) : U.set(Any);
  }
}

} // namespace

// A variable that has not been written is `undef`, which LLVM takes to be whatever suits it.
void herbrand::fillVariables(Function &F) {
  if (NEEDED("check-undef-operands"))
    for (Instruction *I : allOf<Instruction>(F))
      replaceUndefOperands(*I);
  const DataLayout &Layout = F.getDataLayout();
  IRBuilder<> B(F.getContext());
  for (AllocaInst *Local : allOf<AllocaInst>(F)) {
    if (Local->isSwiftError() || !NEEDED("check-fills-variables"))
      continue;
    SmallVector<Instruction *> Births;
    for (User *U : Local->users())
      if (intrinsicOf(U) == Intrinsic::lifetime_start)
        Births.push_back(cast<Instruction>(U));
    if (Births.empty())
      Births.push_back(Local);
    for (Instruction *Birth : Births) {
      moveAfter(B, *Birth);
      Type *Index = Layout.getIndexType(Local->getType());
      Value *Each = B.CreateTypeSize(Index, Layout.getTypeAllocSize(Local->getAllocatedType()));
      Value *Size = B.CreateMul(B.CreateZExtOrTrunc(Local->getArraySize(), Index), Each);
      B.CreateMemCpy(Local, Local->getAlign(), unknownBytes(B, "undefined"), Align(1), Size);
    }
  }
}

void herbrand::openChoices(Function &F) {
  bool FollowsIeee = followsIeee(F);
  allowAllFloats(F);
  for (Instruction *I : allOf<Instruction>(F)) {
    if (auto *Call = dyn_cast<CallBase>(I)) {
      allowAllFloats(*Call);
      if (Function *Callee = Call->getCalledFunction())
        allowAllFloats(*Callee);
    }
    Specified Part = I->getType()->isIntegerTy() ? specifiedResultOf(I) : Specified::Nothing;
    if (HAZARD("check-asks-compiler", asksCompiler(*I)))
      replaceByUnknown(*I, "compiler");
    else if (HAZARD("check-magnitude", Part == Specified::Sign || Part == Specified::Truth))
      openMagnitude(*I, Part);
    else
      openFloat(*I, FollowsIeee);
  }
}
