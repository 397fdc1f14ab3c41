// Chooses the variables and fields that probes read, and names them.

#include "probes.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace herbrand;

namespace {

// As in `p->a->b->c`. A longer chain is seldom known to be valid.
constexpr unsigned MaxDepth = 3;
// How many calls up a field is handed that a callee writes.
constexpr unsigned CallerRounds = 3;
// Each global costs a load at each probe of its file.
constexpr size_t MaxSharedGlobals = 64;

// Floating-point numbers are left out: `==` does not hold of a NaN and its copy.
std::optional<PlainAccess> accessOf(Instruction &I) {
  if (!isa<LoadInst, StoreInst>(I) || I.isVolatile() || I.isAtomic())
    return std::nullopt;
  Type *Accessed = getLoadStoreType(&I);
  if (!Accessed->isIntOrPtrTy() || Accessed->getScalarSizeInBits() > 64)
    return std::nullopt;
  return PlainAccess{0, Accessed, getLoadStoreAlignment(&I), I.getMetadata(LLVMContext::MD_tbaa)};
}

// Whether a line comes before a function. Nothing tells where another file is included.
bool precedes(const DIScope *File, unsigned Line, const DISubprogram &User) {
  return File && File->getFilename() == User.getFilename() && Line <= User.getLine();
}

bool isUsedBy(const Value &Used, function_ref<bool(const DISubprogram &)> Counts) {
  return any_of(Used.users(), [&](const User *By) {
    auto *I = dyn_cast<Instruction>(By);
    const DISubprogram *Source = I ? I->getFunction()->getSubprogram() : nullptr;
    return Source ? Counts(*Source) : isa<ConstantExpr>(By) && isUsedBy(*By, Counts);
  });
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
      if (!F.getSubprogram() || mayName(*F.getSubprogram(), *cast<GlobalVariable>(Key.first)))
        All[&F]->add(Key.first, Access);
  }
}

} // namespace

bool herbrand::isCast(const Expression &Pointer, int64_t Offset) {
  auto *Type = dyn_cast_or_null<DIDerivedType>(plain(Pointer.Type));
  const DIType *Pointee = Type ? plain(Type->getBaseType()) : nullptr;
  return isa_and_nonnull<DICompositeType>(Pointee) && (Offset < 0 || Offset >= sizeOf(Pointee));
}

std::optional<Variable> herbrand::describe(GlobalVariable &Global) {
  SmallVector<DIGlobalVariableExpression *, 1> Descriptions;
  Global.getDebugInfo(Descriptions);
  if (Descriptions.empty() && !Global.isDeclaration())
    return std::nullopt;
  std::string Name = sourceName(Global);
  for (StringRef Unnamed = "(anonymous namespace)::"; Name.find(Unnamed) != std::string::npos;)
    Name.erase(Name.find(Unnamed), Unnamed.size());
  if (Descriptions.empty())
    return Variable{{Name}};
  DIGlobalVariable *Described = Descriptions[0]->getVariable();
  if (Descriptions[0]->getExpression()->getNumElements() > 0 || Described->getName().empty())
    return std::nullopt;
  auto *Scope = dyn_cast_or_null<DILocalScope>(Described->getScope());
  return Variable{{Scope ? Described->getName().str() : Name, Described->getType()},
                  Scope,
                  Described->getLine(),
                  nullptr,
                  Described->getFile()};
}

// Declarations leave no trace in the IR, so a use stands for one.
bool herbrand::mayName(const DISubprogram &User, GlobalObject &Symbol) {
  const DIScope *Scope = nullptr, *File = nullptr;
  unsigned Line = 0;
  SmallVector<DIGlobalVariableExpression *, 1> Descriptions;
  if (auto *Global = dyn_cast<GlobalVariable>(&Symbol))
    Global->getDebugInfo(Descriptions);
  if (!Descriptions.empty()) {
    DIGlobalVariable *Described = Descriptions[0]->getVariable();
    Scope = Described->getScope(), File = Described->getFile(), Line = Described->getLine();
  } else if (auto *F = dyn_cast<Function>(&Symbol);
             F && !F->isDeclaration() && F->getSubprogram()) {
    Scope = F->getSubprogram()->getUnit(), File = F->getSubprogram(),
    Line = F->getSubprogram()->getLine();
  }
  if (auto *Local = dyn_cast_or_null<DILocalScope>(Scope))
    return Local->getSubprogram() == &User;
  bool IsInUnit = Scope == User.getUnit();
  return (IsInUnit && precedes(File, Line, User)) ||
         isUsedBy(Symbol, [&](const DISubprogram &Other) {
           return Other.getUnit() == User.getUnit() &&
                  (!IsInUnit || precedes(&Other, Other.getLine(), User));
         });
}

Places::Places(Function &F, Naming &Names) : F(F), Names(Names) {
  for (Instruction &I : instructions(F)) {
    if (!HasSource && isa<AllocaInst>(I))
      Variables[&I] = Variable{{Names.operand(I)}, nullptr, 0, &I};
    for (DbgVariableRecord &Record : filterDbgVars(I.getDbgRecordRange())) {
      DILocalVariable *Local = Record.getVariable();
      bool IsWritten = Local->isArtificial() ? Local->getName() == "this" : Local->getName() != "";
      if (HasSource && IsWritten && isa_and_nonnull<AllocaInst, Argument>(Record.getAddress()) &&
          Record.getExpression()->getNumElements() == 0 && !Record.getDebugLoc().getInlinedAt())
        Variables.insert({Record.getAddress(), Variable{{Local->getName().str(), Local->getType()},
                                                        Local->getScope(),
                                                        Local->getLine(),
                                                        Local->isParameter() ? nullptr : &I}});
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
        HasSource ? describe(*Global) : Variable{{Names.operand(*Global)}};
    if (New)
      New->Column = Names.line(New->File, New->Line).find(New->Name.Source);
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
      Load && HasSource && accessOf(*Load) && Depth < MaxDepth) {
    ++Depth;
    Pointer = add(Load->getPointerOperand(), *accessOf(*Load));
    --Depth;
  }
  if (!Pointer && !Whole)
    return nullptr;
  const void *Owner = Pointer ? static_cast<const void *>(Pointer) : Base;
  auto [Slot, IsNew] = Known.try_emplace({Owner, Access.Offset, Access.Type}, nullptr);
  if (!IsNew)
    return Slot->second;

  Spelling Name;
  if (!HasSource) {
    std::string Sum = "(" + Whole->Name.Source + " + " + std::to_string(Access.Offset) + ")";
    Name = {"*" + (Access.Offset ? Sum : Whole->Name.Source), nullptr, Unary};
  } else if (!Pointer && !Whole->Name.Type) {
    // A global that is only declared has no debug information.
    if (Access.Offset == 0 && cast<GlobalVariable>(Base)->getValueType() == Access.Type)
      Name = Whole->Name;
  } else if (!Pointer || !isCast(Pointer->Name, Access.Offset)) {
    Name = Pointer ? behind(Pointer->Name, Access.Offset, Access.Type, Layout)
                   : within(Whole->Name, Access.Offset, Access.Type, Layout);
    // What lies behind a `void *` has no name without a cast, and the pointer to a vtable none at
    // all.
    if (Name && (!plain(Name->Type) || StringRef(Name->Source).contains("_vptr$")))
      Name.reset();
  }
  if (Name)
    Slot->second =
        &All.emplace_back(SourcePlace{Pointer ? Pointer->Root : Base, Pointer, Access, *Name});
  return Slot->second;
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
