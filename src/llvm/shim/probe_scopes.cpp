// Tells what a name means in a function, as far as the debug information does.

#include "probes.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace herbrand;

namespace {

bool encloses(const DIScope *Outer, const DIScope *Inner) {
  while (Inner && Inner != Outer)
    Inner = Inner->getScope();
  return Inner;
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

// Whether a class, a namespace or a template lies around a function. The debug information tells
// too little about the names that these bring.
bool isNested(const DISubprogram &Source) {
  return !isa_and_nonnull<DIFile, DICompileUnit>(Source.getScope()) ||
         Source.getTemplateParams().size() > 0;
}

bool isLocalStatic(const DIGlobalVariable *Global) {
  return Global && isa_and_nonnull<DILocalScope>(Global->getScope());
}

} // namespace

DIGlobalVariable *herbrand::descriptionOf(const Value &Symbol) {
  SmallVector<DIGlobalVariableExpression *, 1> All;
  if (auto *Global = dyn_cast<GlobalVariable>(&Symbol))
    Global->getDebugInfo(All);
  bool IsWhole = !All.empty() && All[0]->getExpression()->getNumElements() == 0;
  return IsWhole ? All[0]->getVariable() : nullptr;
}

// Declarations leave no trace in the IR, so a use stands for one.
bool herbrand::isDeclaredFor(const DISubprogram &User, const GlobalObject &Symbol) {
  const DIScope *Scope = nullptr, *File = nullptr;
  unsigned Line = 0;
  auto *F = dyn_cast<Function>(&Symbol);
  if (DIGlobalVariable *Global = descriptionOf(Symbol))
    Scope = Global->getScope(), File = Global->getFile(), Line = Global->getLine();
  else if (DISubprogram *Source = F && !F->isDeclaration() ? F->getSubprogram() : nullptr)
    Scope = Source->getUnit(), File = Source, Line = Source->getLine();
  if (auto *Local = dyn_cast_or_null<DILocalScope>(Scope))
    return Local->getSubprogram() == &User;
  bool IsInUnit = Scope == User.getUnit();
  return (IsInUnit && precedes(File, Line, User)) ||
         isUsedBy(Symbol, [&](const DISubprogram &Other) {
           return Other.getUnit() == User.getUnit() &&
                  (!IsInUnit || precedes(&Other, Other.getLine(), User));
         });
}

std::string herbrand::symbolName(const GlobalObject &Symbol, const Function &User) {
  DIGlobalVariable *Described = descriptionOf(Symbol);
  if (isLocalStatic(Described))
    return Described->getName().str();
  std::string Name = sourceName(Symbol);
  for (StringRef Unnamed = "(anonymous namespace)::"; Name.find(Unnamed) != std::string::npos;)
    Name.erase(Name.find(Unnamed), Unnamed.size());
  // Only a name of C++ needs its scopes. In C, the symbol may be a label that assembly has chosen.
  if (Described && !StringRef(Name).contains("::"))
    Name = Described->getName();
  DISubprogram *Source = User.getSubprogram();
  return Source && HAZARD("infer-nested-name", isNested(*Source)) ? "::" + Name : Name;
}

bool herbrand::isWrittenBare(const GlobalVariable &Global, Function &User, Naming &Names) {
  const DISubprogram *Source = User.getSubprogram();
  if (!isUsedBy(Global, [&](const DISubprogram &It) { return &It == Source; }))
    return false;
  StringRef Name = descriptionOf(Global)->getName();
  bool IsFound = false;
  for (unsigned Number = Source->getLine(), Last = lastLineOf(User); Number <= Last; ++Number) {
    StringRef Line = Names.line(Source->getFile(), Number);
    for (size_t At = Line.find(Name); At != StringRef::npos; At = Line.find(Name, At + 1)) {
      StringRef Before = Line.take_front(At), After = Line.drop_front(At + Name.size());
      if ((!Before.empty() && isInName(Before.back())) || (!After.empty() && isInName(After[0])))
        continue;
      auto Qualifies = [&](StringRef It) { return Before.rtrim().ends_with(It); };
      if (HAZARD("infer-qualified-name", Qualifies("::") || Qualifies(".") || Qualifies("->")))
        return false;
      IsFound = true;
    }
  }
  return IsFound;
}

Scopes::Scopes(Function &F) : M(*F.getParent()), Source(F.getSubprogram()) {
  if (!Source)
    return;
  auto Add = [&](const DIVariable &It, Value *Address) {
    auto &Namesakes = Declarations[It.getName()];
    if (none_of(Namesakes, [&](auto &Other) { return Other.Node == &It; }))
      Namesakes.push_back({&It, It.getScope(), It.getLine(), Address});
  };
  for (Instruction &I : instructions(F))
    for (DbgVariableRecord &Record : filterDbgVars(I.getDbgRecordRange()))
      if (!Record.getDebugLoc().getInlinedAt())
        Add(*Record.getVariable(), Record.isDbgDeclare() ? Record.getAddress() : nullptr);
  for (DINode *Node : Source->getRetainedNodes())
    if (auto *Local = dyn_cast<DILocalVariable>(Node))
      Add(*Local, nullptr);
  auto IsOwn = [&](const DIScope *Scope) {
    auto *Local = dyn_cast_or_null<DILocalScope>(Scope);
    return Local && Local->getSubprogram() == Source;
  };
  for (DIGlobalVariableExpression *Global : Source->getUnit()->getGlobalVariables())
    if (IsOwn(Global->getVariable()->getScope()))
      Add(*Global->getVariable(), nullptr);
  for (DICompositeType *Enumeration : Source->getUnit()->getEnumTypes())
    for (DINode *Element :
         IsOwn(Enumeration->getScope()) ? Enumeration->getElements() : DINodeArray())
      if (auto *It = dyn_cast<DIEnumerator>(Element))
        Declarations[It->getName()].push_back(
            {It, Enumeration->getScope(), Enumeration->getLine(), nullptr});
}

bool Scopes::isInScope(const Declaration &It, const Site &At,
                       const DominatorTree &Dominators) const {
  // Clang gives no scope of its own to the variable of a `catch` or of a condition.
  auto HasEnded = [&](User *By) {
    auto *Call = dyn_cast<IntrinsicInst>(By);
    return Call && Call->getIntrinsicID() == Intrinsic::lifetime_end &&
           Dominators.dominates(Call, At.Before);
  };
  auto *Local = dyn_cast<DILocalVariable>(It.Node);
  return encloses(It.Scope, At.Scope) &&
         (It.Line <= At.Facts.LastLine || (Local && Local->isParameter())) &&
         !(It.Address && HAZARD("infer-ended-lifetime", any_of(It.Address->users(), HasEnded)));
}

bool Scopes::isAlsoGlobal(const DIVariable &Variable) const {
  auto IsNamesake = [&](const DIGlobalVariableExpression *It) {
    return It->getVariable()->getName() == Variable.getName() && !isLocalStatic(It->getVariable());
  };
  return isa<DIGlobalVariable>(Variable) &&
         HAZARD("infer-static-is-inner",
                M.getNamedValue(Variable.getName()) ||
                    any_of(Source->getUnit()->getGlobalVariables(), IsNamesake));
}

bool Scopes::means(StringRef Name, const DIVariable *Variable, const Site &At,
                   const DominatorTree &Dominators) const {
  auto *Own = Variable ? dyn_cast_or_null<DILocalScope>(Variable->getScope()) : nullptr;
  auto MayBeInner = [&](const Declaration &It) {
    return !Own || encloses(Own, It.Scope) || HAZARD("infer-unknown-block", It.hasUnknownBlock());
  };
  bool IsInScope = !Own;
  for (const Declaration &It : Declarations.lookup(Name))
    if (It.Node == Variable)
      IsInScope = isInScope(It, At, Dominators);
    else if (HAZARD("infer-inner-hides", MayBeInner(It) && isInScope(It, At, Dominators)))
      return false;
  return IsInScope && !(Own && isAlsoGlobal(*Variable));
}

extern "C" bool herbrand_may_name(Function *F, Value *Address) {
  auto *Symbol = dyn_cast<GlobalObject>(Address->stripInBoundsConstantOffsets());
  if (!Symbol || !F->getSubprogram() || !isDeclaredFor(*F->getSubprogram(), *Symbol))
    return false;
  Scopes Known(*F);
  DIGlobalVariable *Own = descriptionOf(*Symbol);
  std::string Name = symbolName(*Symbol, *F);
  auto IsOther = [&](auto &It) { return It.Node != Own; };
  return !HAZARD("infer-hidden-name", any_of(Known.Declarations.lookup(Name), IsOther)) &&
         !(isLocalStatic(Own) && Known.isAlsoGlobal(*Own));
}
