// Chooses the variables and fields that probes read, and names them.

#include "probes.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace herbrand;

namespace {

// As in `p->a->b->c`. A longer chain is seldom known to be valid.
constexpr unsigned MaxLoads = 3;
// How many calls up a field is handed that a callee writes.
constexpr unsigned CallerRounds = 3;
// Each global costs a load at each probe of its file.
constexpr size_t MaxSharedGlobals = 64;

std::optional<PlainAccess> accessOf(Instruction &I) {
  if (!isa<LoadInst, StoreInst>(I) || I.isVolatile() || I.isAtomic())
    return std::nullopt;
  Type *Accessed = getLoadStoreType(&I);
  if (!isScalar(Accessed))
    return std::nullopt;
  return PlainAccess{0, Accessed, getLoadStoreAlignment(&I), I.getMetadata(LLVMContext::MD_tbaa)};
}

using PlacesByFunction = DenseMap<Function *, std::unique_ptr<Places>>;

void addWritesOfCallees(Module &M, PlacesByFunction &All) {
  for (Function &F : M)
    for (CallBase *Call : allOf<CallBase>(F)) {
      auto Callee = All.find(Call->getCalledFunction());
      if (Callee == All.end() || Callee->first == &F)
        continue;
      for (const SourcePlace &Place : Callee->second->All) {
        auto Parameter = Callee->second->Parameters.find(Place.Pointer);
        if (!Place.IsWritten || Parameter == Callee->second->Parameters.end())
          continue;
        if (SourcePlace *Own = All[&F]->add(Call->getArgOperand(Parameter->second), Place.Access))
          Own->IsWritten = true;
      }
    }
}

void shareGlobals(Module &M, PlacesByFunction &All) {
  auto UnitOf = [](Function &F) {
    return F.getSubprogram() ? F.getSubprogram()->getUnit() : nullptr;
  };
  DenseMap<DICompileUnit *, MapVector<std::pair<Value *, int64_t>, PlainAccess>> Used;
  for (Function &F : M)
    if (!F.isDeclaration())
      for (const SourcePlace &Place : All[&F]->All)
        if (isa<GlobalVariable>(Place.Root) && !Place.Pointer)
          Used[UnitOf(F)].insert({{Place.Root, Place.Access.Offset}, Place.Access});
  for (Function &F : M) {
    if (F.isDeclaration() || (All[&F]->LacksGlobals = Used[UnitOf(F)].size() > MaxSharedGlobals))
      continue;
    for (auto &[Key, Access] : Used[UnitOf(F)])
      if (!F.getSubprogram() || isDeclaredFor(*F.getSubprogram(), *cast<GlobalVariable>(Key.first)))
        All[&F]->add(Key.first, Access);
  }
}

} // namespace

bool herbrand::isCast(const Expression &Pointer, int64_t Offset) {
  auto *Type = dyn_cast_or_null<DIDerivedType>(plain(Pointer.Type));
  const DIType *Pointee = Type ? plain(Type->getBaseType()) : nullptr;
  return isa_and_nonnull<DICompositeType>(Pointee) && (Offset < 0 || Offset >= sizeOf(Pointee));
}

std::optional<Variable> herbrand::describe(GlobalVariable &Global, const Function &User) {
  DIGlobalVariable *Described = descriptionOf(Global);
  if (Described ? Described->getName().empty() : !Global.isDeclaration())
    return std::nullopt;
  return Variable{{symbolName(Global, User), Described ? Described->getType() : nullptr},
                  Described};
}

Places::Places(Function &F, Naming &Names) : F(F), Names(Names) {
  for (Instruction &I : instructions(F)) {
    if (!HasSource && isa<AllocaInst>(I))
      Variables[&I] = Variable{{Names.operand(I)}, nullptr, &I};
    for (DbgVariableRecord &Record : filterDbgVars(I.getDbgRecordRange())) {
      DILocalVariable *Local = Record.getVariable();
      bool IsWritten = Local->isArtificial() ? Local->getName() == "this" : Local->getName() != "";
      if (HasSource && IsWritten && isa_and_nonnull<AllocaInst, Argument>(Record.getAddress()) &&
          Record.getExpression()->getNumElements() == 0 && !Record.getDebugLoc().getInlinedAt())
        Variables.insert({Record.getAddress(), Variable{{Local->getName().str(), Local->getType()},
                                                        Local,
                                                        Local->isParameter() ? nullptr : &I,
                                                        {Local->getLine(), 0}}});
    }
  }
  for (Instruction &I : instructions(F)) {
    std::optional<PlainAccess> Access = accessOf(I);
    SourcePlace *Place = Access ? add(getLoadStorePointerOperand(&I), *Access) : nullptr;
    if (auto *Store = dyn_cast<StoreInst>(&I); Store && Place) {
      Place->IsWritten = true;
      if (auto *Parameter = dyn_cast<Argument>(Store->getValueOperand()))
        Parameters.insert({Place, Parameter->getArgNo()});
    }
  }
}

const Variable *Places::variable(Value *Address) {
  auto *Global = dyn_cast<GlobalVariable>(Address);
  if (Global && !Global->isConstant() && !Variables.contains(Global)) {
    auto &New = Variables[Global] =
        HasSource ? describe(*Global, F) : Variable{{Names.operand(*Global)}};
    if (const DIVariable *Node = New ? New->Node : nullptr) {
      New->Position = {Node->getLine(),
                       Names.line(Node->getFile(), Node->getLine()).find(Node->getName())};
      if (New->Name.Source != Node->getName() && isWrittenBare(*Global, F, Names))
        New->Name.Source = Node->getName();
    }
  }
  auto Found = Variables.find(Address);
  return Found != Variables.end() && Found->second ? &*Found->second : nullptr;
}

SourcePlace *Places::add(Value *Address, PlainAccess Access) {
  const DataLayout &Layout = F.getDataLayout();
  if (!Address->getType()->isPointerTy())
    return nullptr;
  APInt Offset(Layout.getIndexTypeSizeInBits(Address->getType()), 0);
  Value *Base = Address->stripAndAccumulateConstantOffsets(Layout, Offset, true);
  if (!Offset.isSignedIntN(32) || Base->getType() != Address->getType())
    return nullptr;
  Access.Offset += Offset.getSExtValue();
  if (auto *Call = dyn_cast<IntrinsicInst>(Base))
    if (Call->getIntrinsicID() == Intrinsic::threadlocal_address)
      Base = Call->getArgOperand(0);

  const SourcePlace *Pointer = nullptr;
  const Variable *Whole = variable(Base);
  // Unreachable code may load a pointer from itself.
  if (auto *Load = dyn_cast<LoadInst>(Base);
      Load && HasSource && accessOf(*Load) && Depth < MaxLoads) {
    ++Depth;
    Pointer = add(Load->getPointerOperand(), *accessOf(*Load));
    --Depth;
  }
  if (!Pointer && !Whole)
    return nullptr;
  const void *Owner = Pointer ? static_cast<const void *>(Pointer) : Base;
  auto [Slot, IsNew] = Known.try_emplace({Owner, Access.Offset, Access.Type}, nullptr);
  if (Spelling Name = IsNew ? spell(Base, Pointer, Access) : std::nullopt)
    Slot->second =
        &All.emplace_back(SourcePlace{Pointer ? Pointer->Root : Base,
                                      Pointer,
                                      {Access.Offset, Access.Type, Access.Alignment, nullptr},
                                      *Name});
  SourcePlace *Place = Slot->second;
  if (Place && Access.Tag && !Place->Access.Tag) {
    auto *Typed = Pointer ? dyn_cast_or_null<DIDerivedType>(plain(Pointer->Name.Type)) : nullptr;
    const DIType *Object = Typed ? Typed->getBaseType() : Whole ? Whole->Name.Type : nullptr;
    if (GUARD("infer-tag-of-name", isTagOf(*Access.Tag, Object, Access.Offset)))
      Place->Access.Tag = Access.Tag;
  }
  return Place;
}

Spelling Places::spell(Value *Base, const SourcePlace *Pointer, const PlainAccess &Access) {
  const DataLayout &Layout = F.getDataLayout();
  const Expression &Whole = Pointer ? Pointer->Name : variable(Base)->Name;
  if (!HasSource) {
    std::string Sum = "(" + Whole.Source + " + " + std::to_string(Access.Offset) + ")";
    return Expression{"*" + (Access.Offset ? Sum : Whole.Source), nullptr, Unary};
  }
  // A global that is only declared has no type. The sign matters if it is narrower than an `int`.
  if (auto *Global = dyn_cast<GlobalVariable>(Base); Global && !Whole.Type) {
    bool IsWhole = Access.Offset == 0 && Global->getValueType() == Access.Type;
    bool IsWide = GUARD("infer-sign-is-known", Layout.getTypeSizeInBits(Access.Type) >= 32);
    return IsWhole && IsWide ? Spelling(Whole) : std::nullopt;
  }
  if (Pointer && isCast(Whole, Access.Offset))
    return std::nullopt;
  Spelling Name = (Pointer ? behind : within)(Whole, Access.Offset, Access.Type, Layout);
  // Neither what lies behind a `void *` nor the pointer to a vtable has a name.
  return Name && plain(Name->Type) && !StringRef(Name->Source).contains("_vptr$") ? Name
                                                                                  : std::nullopt;
}

PlacesByFunction herbrand::placesOf(Module &M, Naming &Names) {
  PlacesByFunction All;
  for (Function &F : M)
    if (!F.isDeclaration())
      All[&F] = std::make_unique<Places>(F, Names);
  for (unsigned Round = 0; Round < CallerRounds; ++Round)
    addWritesOfCallees(M, All);
  shareGlobals(M, All);
  return All;
}
