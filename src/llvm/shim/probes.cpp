// Adds the probes of `herbrand infer`, and tells Rust what each stands for.
//
// A probe has metadata with its `ProbeFacts`, its label, and a node for each argument. That has the
// argument's `PlaceFacts`, its name and its type in the source.

#include "probes.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/Transforms/Utils/UnifyFunctionExitNodes.h"

using namespace llvm;
using namespace herbrand;

namespace {

constexpr StringLiteral ProbeName = "herbrand.probe";
enum { FactsOperand, NameOperand, TypeOperand, FirstPlaceOperand = TypeOperand };
// Inference compares each pair of a probe's arguments.
constexpr size_t MaxArguments = 128;

template <typename Facts> Metadata *pack(LLVMContext &Context, const Facts &It) {
  return MDString::get(Context, StringRef(reinterpret_cast<const char *>(&It), sizeof It));
}

template <typename Facts> Facts unpack(const MDNode *Node) {
  Facts It;
  std::memcpy(&It, cast<MDString>(Node->getOperand(FactsOperand))->getString().data(), sizeof It);
  return It;
}

Text nameIn(const MDNode *Node) {
  return Text::of(cast<MDString>(Node->getOperand(NameOperand))->getString());
}

const MDNode *describing(const CallBase *Probe) {
  MDNode *Node = Probe->getMetadata(ProbeName);
  require(Node);
  return Node;
}

const MDNode *describing(const CallBase *Probe, size_t Index) {
  require(Index < Probe->arg_size());
  return cast<MDNode>(describing(Probe)->getOperand(FirstPlaceOperand + Index));
}

const DIType *pointee(const DIType *Type) {
  auto *Pointer = dyn_cast_or_null<DIDerivedType>(plain(Type));
  return Pointer && Pointer->getTag() == dwarf::DW_TAG_pointer_type ? Pointer->getBaseType()
                                                                    : nullptr;
}

Sign signOf(const DIType *Type) {
  if (auto *Enumeration = dyn_cast_or_null<DICompositeType>(plain(Type)))
    return signOf(Enumeration->getBaseType());
  auto *Basic = dyn_cast_or_null<DIBasicType>(plain(Type));
  if (Basic && Basic->getEncoding() == dwarf::DW_ATE_boolean)
    return Sign::Boolean;
  if (Basic && HAZARD("infer-utf-is-unsigned", Basic->getEncoding() == dwarf::DW_ATE_UTF))
    return Sign::Unsigned;
  if (!Basic || !Basic->getSignedness())
    return Sign::Unknown;
  return *Basic->getSignedness() == DIBasicType::Signedness::Signed ? Sign::Signed : Sign::Unsigned;
}

const DIType *resultType(Function &F) {
  DISubroutineType *Signature = F.getSubprogram() ? F.getSubprogram()->getType() : nullptr;
  return Signature && Signature->getTypeArray().size() > 0 ? Signature->getTypeArray()[0] : nullptr;
}

// The name of a reference stands for what it refers to.
bool isReference(const DIType *Type) {
  return plain(Type) &&
         is_contained({dwarf::DW_TAG_reference_type, dwarf::DW_TAG_rvalue_reference_type},
                      plain(Type)->getTag());
}

// A pointer to `Object`, or to its first element. `Stride` becomes the size of what that points to.
std::string addressOf(const Expression &Object, uint64_t &Stride) {
  auto *Array = dyn_cast_or_null<DICompositeType>(plain(Object.Type));
  bool Decays =
      Array && Array->getTag() == dwarf::DW_TAG_array_type && Array->getElements().size() == 1;
  Stride = sizeOf(Decays ? Array->getBaseType() : Object.Type);
  return Decays ? Object.operand() : "&" + Object.operand(Unary);
}

// One argument of a probe.
struct Reading {
  Expression Name;
  const SourcePlace *Place;
  // Without it, the place is loaded.
  Value *Direct = nullptr;
};

class Prober {
  Function &F;
  Places &Known;
  Naming &Names;
  DenseMap<const SourcePlace *, uint32_t> Numbers;
  // The pointers that the latest probe has read.
  DenseMap<const SourcePlace *, Value *> Loaded;

  Scopes Declared{F};

  bool isVisible(const Variable &It, const Site &At) const {
    // A jump may have passed the declaration.
    return (!It.Declared || Dominators.dominates(It.Declared, At.Before)) &&
           (!At.Scope || Declared.means(It.Name.Source, It.Node, At, Dominators));
  }

  // Without source variables, the parameters and the nearest values stand in for them.
  void readValues(const Site &At, SmallVectorImpl<Reading> &Found) {
    SmallVector<Value *> Values;
    auto IsWanted = [&](Instruction &I) {
      bool IsResult = isa<CallBase>(I) && !cast<CallBase>(I).doesNotAccessMemory();
      bool IsReturned = isa<ReturnInst>(At.Before) && is_contained(At.Before->operands(), &I);
      return (isa<PHINode>(I) || IsResult || IsReturned) && Dominators.dominates(&I, At.Before);
    };
    for (auto *Node = Dominators.getNode(At.Before->getParent()); Node; Node = Node->getIDom())
      for (Instruction &I : reverse(*Node->getBlock()))
        if (Values.size() <= MaxArguments && isScalar(I.getType()) && IsWanted(I))
          Values.push_back(&I);
    for (Argument &Parameter : reverse(F.args()))
      if (isScalar(Parameter.getType()) && !Parameter.isSwiftError())
        Values.push_back(&Parameter);
    for (Value *It : reverse(Values))
      Found.push_back({{Names.operand(*It)}, nullptr, It});
  }

  Value *load(IRBuilder<> &B, const SourcePlace &Place) {
    if (Value *Earlier = Loaded.lookup(&Place))
      return Earlier;
    Value *Base = Place.Pointer ? load(B, *Place.Pointer) : Place.Root;
    if (auto *Global = dyn_cast<GlobalVariable>(Base); Global && Global->isThreadLocal())
      Base = B.CreateThreadLocalAddress(Global);
    auto [Offset, Type, Alignment, Tag] = Place.Access;
    Value *Bytes = ConstantInt::getSigned(F.getDataLayout().getIndexType(Base->getType()), Offset);
    LoadInst *Load =
        B.CreateAlignedLoad(Type, Offset ? B.CreatePtrAdd(Base, Bytes) : Base, Alignment);
    Load->setMetadata(LLVMContext::MD_tbaa, Tag);
    return Loaded[&Place] = Load;
  }

  uint32_t numberOf(const SourcePlace *Place) {
    return Place ? Numbers.try_emplace(Place, Numbers.size() + 1).first->second : 0;
  }

  Metadata *nodeOf(const Reading &It) {
    PlaceFacts Facts{};
    if (const SourcePlace *Place = It.Place) {
      Facts.Number = numberOf(Place);
      Facts.Pointer = numberOf(Place->Pointer);
      Facts.Offset = Place->Access.Offset;
      Facts.IsGlobal = !Place->Pointer && isa<GlobalVariable>(Place->Root);
    }
    Facts.Sign = signOf(It.Name.Type);
    Facts.Stride = sizeOf(pointee(It.Name.Type));
    Facts.IsUnary = It.Name.Binds == Unary;
    LLVMContext &Context = F.getContext();
    return MDNode::get(Context, {pack(Context, Facts), MDString::get(Context, It.Name.Source),
                                 const_cast<DIType *>(It.Name.Type)});
  }

public:
  DominatorTree Dominators{F};

  Prober(Function &F, Places &Known, Naming &Names) : F(F), Known(Known), Names(Names) {}

  // What can be named at a site. Globals come first, then locals, and then fields.
  SmallVector<Reading> choose(Site &At) {
    SmallVector<Reading> Found;
    if (!Dominators.isReachableFromEntry(At.Before->getParent()))
      return Found;
    SmallPtrSet<Value *, 16> Visible;
    for (auto &[Address, It] : Known.Variables)
      if (It && isVisible(*It, At))
        Visible.insert(Address);
    auto VariableOf = [&](const SourcePlace *Place) { return &*Known.Variables[Place->Root]; };
    StringSet<> Taken;
    for (const SourcePlace &Place : Known.All)
      if (Visible.contains(Place.Root) && !isReference(Place.Name.Type) &&
          Taken.insert(Place.Name.Source).second)
        Found.push_back({Place.Name, &Place});
    auto Rank = [&](const Reading &It) {
      return std::tuple(It.Place->depth(), !isa<GlobalVariable>(It.Place->Root),
                        VariableOf(It.Place)->Position);
    };
    stable_sort(Found, [&](auto &A, auto &B) { return Rank(A) < Rank(B); });
    if (!At.Scope)
      readValues(At, Found);
    At.Facts.LacksGlobals = Known.LacksGlobals;
    At.Facts.LacksVariables = Found.size() > MaxArguments;
    Found.truncate(std::min(Found.size(), MaxArguments));
    return Found;
  }

  void add(const Site &At, ArrayRef<Reading> Readings) {
    LLVMContext &Context = F.getContext();
    IRBuilder<> B(At.Before);
    SmallVector<Value *> Arguments;
    SmallVector<Metadata *> Parts{pack(Context, At.Facts), MDString::get(Context, At.Label)};
    for (const Reading &It : Readings) {
      Arguments.push_back(It.Direct ? It.Direct : load(B, *It.Place));
      Parts.push_back(nodeOf(It));
    }
    Function *Probe = declare(*F.getParent(), "probe", FunctionType::get(B.getVoidTy(), true),
                              MemoryEffects::none());
    B.CreateCall(Probe, Arguments)->setMetadata(ProbeName, MDNode::get(Context, Parts));
  }

  void addToStatements() {
    SmallVector<Site> Sites = sitesOf(F, Dominators, Names);
    // Unnamed values are numbered anew once there is a probe among them.
    auto Readings = to_vector(map_range(Sites, [&](Site &At) { return choose(At); }));
    for (auto [At, Chosen] : zip(Sites, Readings)) {
      Loaded.clear();
      add(At, Chosen);
    }
  }

  // An exit reads the result, the globals, and what the parameters pointed to on entry.
  void addToBoundaries() {
    SmallVector<Site> Sites = boundariesOf(F);
    SmallVector<Reading> Inputs = choose(Sites[0]);
    erase_if(Inputs, [](Reading &It) { return It.Place && It.Place->depth() > 1; });
    add(Sites[0], Inputs);
    auto OnEntry = std::move(Loaded);
    for (Site &Exit : drop_begin(Sites)) {
      SmallVector<Reading> Outputs;
      if (Exit.Before->getParent()->getTerminatingMustTailCall()) {
        add({Exit.Facts, Exit.Before->getParent()->getTerminatingMustTailCall()}, Outputs);
        continue;
      }
      Value *Result = cast<ReturnInst>(Exit.Before)->getReturnValue();
      if (Result && isScalar(Result->getType())) {
        const DIType *Type = Sites[0].Scope ? resultType(F) : nullptr;
        if (!isReference(Type) &&
            !(isa_and_nonnull<DICompositeType>(plain(Type)) && signOf(Type) == Sign::Unknown))
          Outputs.push_back({{"\\result", Type}, nullptr, Result});
      }
      IRBuilder<> B(Exit.Before);
      for (Reading &It : Inputs)
        if (It.Place && (It.Place->Pointer || isa<GlobalVariable>(It.Place->Root))) {
          Loaded.clear();
          if (It.Place->Pointer &&
              GUARD("summary-rereads-global", !isa<GlobalVariable>(It.Place->Root)))
            Loaded[It.Place->Pointer] = OnEntry[It.Place->Pointer];
          Outputs.push_back({It.Name, It.Place, load(B, *It.Place)});
        }
      add(Exit, Outputs);
    }
  }
};

} // namespace

extern "C" {

void herbrand_add_probes(Module *M, Slice<Function *> Functions, bool AtBoundaries) {
  Naming Names(*M);
  auto All = placesOf(*M, Names);
  for (Function *F : Functions) {
    require(All.contains(F));
    auto HasTailCall = [](BasicBlock &It) { return It.getTerminatingMustTailCall(); };
    if (FunctionAnalysisManager Unused; AtBoundaries && none_of(*F, HasTailCall))
      UnifyFunctionExitNodesPass().run(*F, Unused);
    Prober Adding(*F, *All[F], Names);
    AtBoundaries ? Adding.addToBoundaries() : Adding.addToStatements();
  }
}

bool herbrand_is_probe(CallBase *Call) {
  return Call->getCalledOperand()->getName() == ProbeName && Call->getMetadata(ProbeName);
}

ProbeFacts herbrand_probe_facts(CallBase *Probe) { return unpack<ProbeFacts>(describing(Probe)); }

Text herbrand_probe_label(CallBase *Probe) { return nameIn(describing(Probe)); }

PlaceFacts herbrand_place_facts(CallBase *Probe, size_t Index) {
  return unpack<PlaceFacts>(describing(Probe, Index));
}

Text herbrand_place_name(CallBase *Probe, size_t Index) { return nameIn(describing(Probe, Index)); }

Text herbrand_write_member(Host *H, CallBase *Probe, size_t Index, int64_t Offset,
                           uint64_t *Stride) {
  const MDNode *Place = describing(Probe, Index);
  Expression Pointer{nameIn(Place).ref().str(),
                     cast_or_null<DIType>(Place->getOperand(TypeOperand)),
                     unpack<PlaceFacts>(Place).IsUnary ? Unary : Postfix};
  Spelling Member = behind(Pointer, Offset, nullptr, H->M.getDataLayout());
  H->Scratch = Member && !isCast(Pointer, Offset) ? addressOf(*Member, *Stride) : "";
  return Text::of(H->Scratch);
}

Text herbrand_write_address(Host *H, Value *Address, Function *User, uint64_t *Stride) {
  H->Scratch = "";
  if (!Address->getType()->isPointerTy())
    return Text::of(H->Scratch);
  const DataLayout &Layout = H->M.getDataLayout();
  APInt Offset(Layout.getIndexTypeSizeInBits(Address->getType()), 0);
  Value *Base = Address->stripAndAccumulateConstantOffsets(Layout, Offset, true);
  if (auto *F = dyn_cast<Function>(Address))
    H->Scratch = symbolName(*F, *User);
  else if (auto *Global = dyn_cast<GlobalVariable>(Base))
    if (std::optional<Variable> Whole = describe(*Global, *User))
      if (Spelling Part = within(Whole->Name, Offset.getSExtValue(), nullptr, Layout))
        H->Scratch = addressOf(*Part, *Stride);
  return Text::of(H->Scratch);
}

// A call has to be written with the arguments that the IR has, and to choose this function.
bool herbrand_is_plainly_called(Function *F) {
  DISubprogram *Source = F->getSubprogram();
  if (!Source || !Source->getType())
    return !F->isVarArg() && !F->getName().starts_with("_Z");
  auto IsPlain = [](const DIType *It) {
    return plain(It) && !It->isArtificial() && !isReference(It) &&
           (!isa<DICompositeType>(plain(It)) || signOf(It) != Sign::Unknown);
  };
  auto IsOverload = [&](Function &Other) {
    DISubprogram *Its = Other.getSubprogram();
    return Its && Its->getName() == Source->getName() && Its->getType() != Source->getType();
  };
  auto Types = Source->getType()->getTypeArray();
  return Types.size() == F->arg_size() + 1 && std::all_of(Types.begin(), Types.end(), IsPlain) &&
         !HAZARD("infer-overload",
                 F->getName().starts_with("_Z") && any_of(*F->getParent(), IsOverload));
}

Text herbrand_source_path(Module *, Function *F) {
  DIFile *File = F->getSubprogram() ? F->getSubprogram()->getFile() : nullptr;
  // The metadata keeps the text alive.
  return Text::of(MDString::get(F->getContext(), File ? pathOf(*File) : "")->getString());
}

Sign herbrand_result_sign(Function *F) { return signOf(resultType(*F)); }
}
