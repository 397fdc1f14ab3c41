// Spells values as the source does, from the debug information: `debit`, `p->len`, `a[i] + 1`.
// A value is spelt as it is computed after optimising, which is only a help to people. The name of
// a member has to be right, since `herbrand infer` states equalities about it.

#include "names.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugProgramInstruction.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Operator.h"

using namespace llvm;
using namespace herbrand;

namespace {

// The data members of a name, with those of bases and anonymous members.
unsigned countMembers(const DICompositeType &Class, StringRef Name) {
  unsigned Count = 0;
  for (DINode *Element : Class.getElements())
    if (auto *Member = dyn_cast<DIDerivedType>(Element)) {
      auto *Inner = dyn_cast_or_null<DICompositeType>(plain(Member->getBaseType()));
      Count += Member->getName().empty() && Inner ? countMembers(*Inner, Name)
                                                  : Member->getName() == Name;
    }
  return Count;
}

// Deeper expressions would not be recognised by their author.
constexpr unsigned MaxDepth = 5;

// A pointer as a base, a number of bytes, and indices with the sizes of their elements.
struct Address {
  Value *Base;
  int64_t Offset = 0;
  SmallVector<std::pair<Value *, int64_t>> Indices;

  explicit Address(int64_t Offset) : Base(nullptr), Offset(Offset) {}

  Address(Value *Pointer, const DataLayout &Layout) : Base(Pointer) {
    for (unsigned Depth = 0; Depth < MaxDepth; ++Depth) {
      auto *GEP = dyn_cast<GEPOperator>(Base);
      if (!GEP || !GEP->getType()->isPointerTy() || GEP->getSourceElementType()->isScalableTy())
        return;
      for (auto Step = gep_type_begin(GEP); Step != gep_type_end(GEP); ++Step) {
        auto *Index = dyn_cast<ConstantInt>(Step.getOperand());
        if (StructType *Struct = Step.getStructTypeOrNull())
          Offset += Layout.getStructLayout(Struct)->getElementOffset(Index->getZExtValue());
        else if (Index && Index->getValue().isSignedIntN(32))
          Offset += Index->getSExtValue() * Step.getSequentialElementStride(Layout);
        else
          Indices.emplace_back(Step.getOperand(), Step.getSequentialElementStride(Layout));
      }
      Base = GEP->getPointerOperand();
    }
  }
};

const char *operatorOf(const Instruction &I) {
  if (auto *Compare = dyn_cast<ICmpInst>(&I)) {
    auto Predicate = Compare->getPredicate();
    return Compare->isEquality()       ? (Predicate == ICmpInst::ICMP_EQ ? "==" : "!=")
           : ICmpInst::isLT(Predicate) ? "<"
           : ICmpInst::isLE(Predicate) ? "<="
           : ICmpInst::isGT(Predicate) ? ">"
                                       : ">=";
  }
  using Op = Instruction;
  static constexpr std::pair<unsigned, const char *> Operators[] = {
      {Op::Add, "+"},  {Op::FAdd, "+"}, {Op::Sub, "-"},   {Op::FSub, "-"},  {Op::Mul, "*"},
      {Op::FMul, "*"}, {Op::UDiv, "/"}, {Op::SDiv, "/"},  {Op::FDiv, "/"},  {Op::URem, "%"},
      {Op::SRem, "%"}, {Op::Shl, "<<"}, {Op::LShr, ">>"}, {Op::AShr, ">>"}, {Op::And, "&"},
      {Op::Or, "|"},   {Op::Xor, "^"}};
  for (auto [Opcode, Operator] : Operators)
    if (Opcode == I.getOpcode())
      return Operator;
  return nullptr;
}

struct Speller {
  const DataLayout &Layout;
  // Inlining gives a value a name in each function. Those of this copy of a function come first.
  const DILocation *InlinedAt;

  Spelling value(Value *V, unsigned Depth) {
    if (auto *C = dyn_cast<Constant>(V))
      return constant(C, Depth);
    // A load or a call is better known by what it reads or calls than by where its result goes.
    if (Depth == 0 && isa<LoadInst, CallBase>(V))
      if (Spelling Origin = computation(cast<Instruction>(V), Depth))
        return Origin;
    if (Spelling Variable = variable(V, /*IsAddress=*/false))
      return Variable;
    auto *I = dyn_cast<Instruction>(V);
    return I && Depth < MaxDepth ? computation(I, Depth) : std::nullopt;
  }

  Spelling constant(Constant *C, unsigned Depth) {
    SmallString<16> Digits;
    if (auto *Integer = dyn_cast<ConstantInt>(C)) {
      if (Integer->getBitWidth() == 1)
        return Expression{Integer->isOne() ? "true" : "false"};
      Integer->getValue().toStringSigned(Digits);
    } else if (auto *Float = dyn_cast<ConstantFP>(C)) {
      Float->getValueAPF().toString(Digits);
    } else if (isa<ConstantPointerNull>(C)) {
      return Expression{"NULL"};
    } else if (auto *F = dyn_cast<Function>(C)) {
      return Expression{sourceName(*F)};
    } else {
      return isa<GlobalVariable, GEPOperator>(C) ? addressOf(C, Depth) : std::nullopt;
    }
    return Expression{Digits.str().str()};
  }

  // The variable that holds `V`, or that lives where `V` points.
  Spelling variable(Value *V, bool IsAddress) {
    auto *Local = isa<Constant>(V) ? nullptr : LocalAsMetadata::getIfExists(V);
    if (!Local)
      return std::nullopt;
    const DbgVariableRecord *Best = nullptr;
    auto Rank = [&](const DbgVariableRecord *Record) {
      const DILocalVariable *Variable = Record->getVariable();
      return std::tuple(Record->getDebugLoc().getInlinedAt() != InlinedAt, Variable->getLine(),
                        Variable->getName());
    };
    for (DbgVariableRecord *Record : Local->getAllDbgVariableRecordUsers()) {
      bool LivesThere =
          Record->isDbgDeclare() || (Record->isDbgAssign() && Record->getAddress() == V);
      const DIExpression *How = LivesThere && Record->isDbgAssign() ? Record->getAddressExpression()
                                                                    : Record->getExpression();
      // InstCombine describes a variable that stays in memory as what its address points to.
      bool IsPointee = !LivesThere && isa<AllocaInst>(V) && How->isDeref();
      if ((IsPointee ? IsAddress : LivesThere == IsAddress && How->getNumElements() == 0) &&
          !Record->hasArgList() && !Record->getVariable()->getName().empty() &&
          (!Best || Rank(Record) < Rank(Best)))
        Best = Record;
    }
    if (!Best)
      return std::nullopt;
    return Expression{Best->getVariable()->getName().str(), Best->getVariable()->getType()};
  }

  Spelling computation(Instruction *I, unsigned Depth) {
    if (auto *Load = dyn_cast<LoadInst>(I))
      return place(Load->getPointerOperand(), Load->getType(), Depth + 1);
    if (isa<GetElementPtrInst, AllocaInst>(I))
      return addressOf(I, Depth);
    if (isa<CastInst, FreezeInst>(I))
      return value(I->getOperand(0), Depth + 1);
    if (auto *Call = dyn_cast<CallBase>(I))
      return call(*Call, Depth);
    const char *Operator = operatorOf(*I);
    Spelling Left = Operator ? value(I->getOperand(0), Depth + 1) : std::nullopt;
    Spelling Right = Left ? value(I->getOperand(1), Depth + 1) : std::nullopt;
    if (!Right)
      return std::nullopt;
    // LLVM writes `x - 1` as `x + -1`.
    if (I->getOpcode() == Instruction::Add && Right->Source[0] == '-')
      return Expression{Left->operand(Unary) + " - " + Right->Source.substr(1), nullptr, Binary};
    return Expression{Left->operand(Unary) + " " + Operator + " " + Right->operand(Unary), nullptr,
                      Binary};
  }

  // The arguments are left out, since optimisation drops and splits them.
  Spelling call(CallBase &Call, unsigned Depth) {
    Function *Callee = Call.getCalledFunction();
    Spelling Name = value(Call.getCalledOperand(), Depth + 1);
    if (!Name || (Callee && Callee->isIntrinsic()))
      return std::nullopt;
    Expression Result{Name->operand() + "(...)"};
    if (DISubprogram *Declared = Callee ? Callee->getSubprogram() : nullptr)
      if (Declared->getType() && Declared->getType()->getTypeArray().size() > 0)
        Result.Type = Declared->getType()->getTypeArray()[0];
    return Result;
  }

  Spelling addressOf(Value *Pointer, unsigned Depth) {
    Spelling Place = place(Pointer, nullptr, Depth + 1);
    return Place ? Spelling({"&" + Place->Source, nullptr, Unary}) : std::nullopt;
  }

  // What is at `Pointer`: a value of type `Accessed`, or else the largest thing that starts there.
  Spelling place(Value *Pointer, Type *Accessed, unsigned Depth) {
    Address At(Pointer, Layout);
    if (auto *Global = dyn_cast<GlobalVariable>(At.Base)) {
      SmallVector<DIGlobalVariableExpression *, 1> Descriptions;
      Global->getDebugInfo(Descriptions);
      if (Descriptions.empty() || Descriptions[0]->getVariable()->getName().empty()) {
        bool IsWhole = Pointer == Global && !Global->hasPrivateLinkage() &&
                       !Global->getName().contains('.') &&
                       (!Accessed || Accessed == Global->getValueType());
        return IsWhole ? Spelling({sourceName(*Global)}) : std::nullopt;
      }
      // LLVM splits a struct into a global for each field.
      if (auto Fragment = Descriptions[0]->getExpression()->getFragmentInfo())
        At.Offset += Fragment->OffsetInBits / 8;
      DIGlobalVariable *Variable = Descriptions[0]->getVariable();
      return part({Variable->getName().str(), Variable->getType()}, "", At, Accessed, Depth);
    }
    if (Spelling Variable = variable(At.Base, /*IsAddress=*/true))
      return part(*Variable, "", At, Accessed, Depth);
    if (isa<AllocaInst, GEPOperator>(At.Base) && !variable(At.Base, /*IsAddress=*/false))
      return std::nullopt;

    Spelling Base = value(At.Base, Depth);
    return Base ? pointee(*Base, At, Accessed, Depth) : std::nullopt;
  }

  // The same where `At` starts from the pointer or reference `Base`.
  Spelling pointee(const Expression &Base, Address At, Type *Accessed, unsigned Depth) {
    auto *PointerType = dyn_cast_or_null<DIDerivedType>(plain(Base.Type));
    const DIType *Pointee = PointerType ? PointerType->getBaseType() : nullptr;
    if (PointerType && PointerType->getTag() != dwarf::DW_TAG_pointer_type)
      return part({Base.Source, Pointee}, "", At, Accessed, Depth);
    if (std::optional<std::string> Index = subscript(At, sizeOf(Pointee), Depth))
      return part({Base.operand() + "[" + *Index + "]", Pointee}, "", At, Accessed, Depth);
    return part({"*" + Base.operand(Unary), Pointee, Unary}, Base.operand() + "->", At, Accessed,
                Depth);
  }

  // Takes from `At` what it has of an index into elements of this size.
  std::optional<std::string> subscript(Address &At, int64_t Size, unsigned Depth) {
    if (Size == 0)
      return std::nullopt;
    int64_t Count = At.Offset / Size - (At.Offset % Size < 0);
    At.Offset -= Count * Size;
    auto *Index = find_if(At.Indices, [&](auto &It) { return It.second == Size; });
    if (Index == At.Indices.end())
      return Count ? std::optional(std::to_string(Count)) : std::nullopt;
    Spelling Name = value(Index->first, Depth + 1);
    At.Indices.erase(Index);
    if (!Name || Count == 0)
      return Name ? Name->Source : "...";
    return Name->operand(Unary) + (Count < 0 ? " - " : " + ") + std::to_string(std::abs(Count));
  }

  // Follows `At` into `Whole`. A member's name goes after `Arrow` if there is one. If `Whole` has
  // no name, as a base class or an anonymous union, its members count as those of `Outer`.
  Spelling part(Expression Whole, std::string Arrow, Address At, Type *Accessed, unsigned Depth,
                const DICompositeType *Outer = nullptr) {
    auto *Composite = dyn_cast_or_null<DICompositeType>(plain(Whole.Type));
    bool IsAtStart = At.Offset == 0 && At.Indices.empty();
    if (!Composite || Composite->getTag() == dwarf::DW_TAG_enumeration_type ||
        (IsAtStart && !Accessed && !Outer))
      return IsAtStart && fits(Whole.Type, Accessed) ? Spelling(Whole) : std::nullopt;

    if (Composite->getTag() == dwarf::DW_TAG_array_type) {
      // Each dimension's elements are as large as all the later dimensions together.
      SmallVector<int64_t> Sizes{sizeOf(Composite->getBaseType())};
      DINodeArray Dimensions = Composite->getElements();
      for (unsigned Left = Dimensions.size(); Left > 1; --Left) {
        auto *Range = dyn_cast<DISubrange>(Dimensions[Left - 1]);
        auto *Count = Range ? dyn_cast_if_present<ConstantInt *>(Range->getCount()) : nullptr;
        Sizes.push_back(Count ? Sizes.back() * Count->getSExtValue() : 0);
      }
      std::string Element = Whole.operand();
      for (int64_t Size : reverse(Sizes))
        Element += "[" + subscript(At, Size, Depth).value_or("0") + "]";
      return part({Element, Composite->getBaseType()}, "", At, Accessed, Depth);
    }

    std::string Prefix = Arrow.empty() ? Whole.operand() + "." : Arrow;
    // A byte of a union need not be a valid `bool`, so any other member is preferred.
    Spelling Boolean;
    for (DINode *Element : Composite->getElements()) {
      auto *Member = dyn_cast<DIDerivedType>(Element);
      if (!Member || !hasPosition(*Member) || Member->isBitField() ||
          (Outer && !Member->getName().empty() &&
           HAZARD("name-is-ambiguous", countMembers(*Outer, Member->getName()) > 1)))
        continue;
      Address Inside = At;
      Inside.Offset -= Member->getOffsetInBits() / 8;
      const DIType *Type = Member->getBaseType();
      if (Inside.Offset < 0 || (sizeOf(Type) != 0 && Inside.Offset >= sizeOf(Type)))
        continue;
      Spelling Found =
          Member->getName().empty()
              ? part({Whole.Source, Type, Whole.Binds}, Prefix, Inside, Accessed, Depth,
                     Outer ? Outer : Composite)
              : part({Prefix + Member->getName().str(), Type}, "", Inside, Accessed, Depth);
      auto *Basic = Found ? dyn_cast_or_null<DIBasicType>(plain(Found->Type)) : nullptr;
      if (Basic && Basic->getEncoding() == dwarf::DW_ATE_boolean)
        Boolean = Boolean ? Boolean : Found;
      else if (Found)
        return Found;
    }
    return Boolean;
  }

  // Tells the members of a union apart.
  bool fits(const DIType *Declared, Type *Accessed) {
    if (!Declared || !Accessed)
      return true;
    auto *Basic = dyn_cast_or_null<DIBasicType>(plain(Declared));
    bool IsFloat = Basic && Basic->getEncoding() == dwarf::DW_ATE_float;
    if (isa_and_nonnull<DIDerivedType>(plain(Declared)))
      return Accessed->isPointerTy();
    return IsFloat == Accessed->isFloatingPointTy() && !Accessed->isPointerTy() &&
           Layout.getTypeAllocSize(Accessed) == TypeSize::getFixed(sizeOf(Declared));
  }
};

Speller spellerAt(Host &H, Value *At) {
  auto *I = dyn_cast<Instruction>(At);
  return {H.M.getDataLayout(), I && I->getDebugLoc() ? I->getDebugLoc().getInlinedAt() : nullptr};
}

Text handOut(Host &H, const Spelling &Found) {
  H.Scratch = Found ? Found->Source : "";
  return Text::of(H.Scratch);
}

} // namespace

const DIType *herbrand::plain(const DIType *Type) {
  while (auto *Derived = dyn_cast_or_null<DIDerivedType>(Type)) {
    if (!is_contained({dwarf::DW_TAG_typedef, dwarf::DW_TAG_const_type, dwarf::DW_TAG_volatile_type,
                       dwarf::DW_TAG_restrict_type, dwarf::DW_TAG_atomic_type},
                      Derived->getTag()))
      break;
    Type = Derived->getBaseType();
  }
  return Type;
}

int64_t herbrand::sizeOf(const DIType *Type) {
  return plain(Type) ? plain(Type)->getSizeInBits() / 8 : 0;
}

bool herbrand::hasPosition(const DIDerivedType &Member) {
  return !Member.isStaticMember() && GUARD("virtual-base-moves", !Member.isVirtual()) &&
         is_contained({dwarf::DW_TAG_member, dwarf::DW_TAG_inheritance}, Member.getTag());
}

Spelling herbrand::within(const Expression &Whole, int64_t Offset, Type *Accessed,
                          const DataLayout &Layout) {
  return Speller{Layout, nullptr}.part(Whole, "", Address(Offset), Accessed, 0);
}

Spelling herbrand::behind(const Expression &Pointer, int64_t Offset, Type *Accessed,
                          const DataLayout &Layout) {
  return Speller{Layout, nullptr}.pointee(Pointer, Address(Offset), Accessed, 0);
}

std::string herbrand::sourceName(const GlobalValue &Global) {
  std::string Symbol = Global.getName().split('.').first.str();
  ItaniumPartialDemangler Demangler;
  if (Demangler.partialDemangle(Symbol.c_str()) || !Demangler.isFunction())
    return demangle(Symbol);
  std::unique_ptr<char, decltype(&free)> Name(Demangler.getFunctionName(nullptr, nullptr), free);
  return Name ? Name.get() : Symbol;
}

extern "C" {

// Empty if the debug information does not tell. The names are those that are in scope at `At`.
Text herbrand_source_name(Host *H, Value *V, Value *At) {
  return handOut(*H, spellerAt(*H, At).value(V, 0));
}

Text herbrand_source_place(Host *H, LoadInst *Load, Value *At) {
  return handOut(*H, spellerAt(*H, At).computation(Load, 0));
}

bool herbrand_has_source_lines(Function *F) { return F->getSubprogram(); }
}
