// Finds the statements of the source in IR that has not been optimised.

#include "probes.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace herbrand;

namespace {

// The position of an instruction in the text of its own function, if it has one.
const DILocation *locationOf(const Instruction &I) {
  const DILocation *At = I.getDebugLoc().get();
  while (At && At->getInlinedAt())
    At = At->getInlinedAt();
  bool IsHere = At && At->getLine() > 0 &&
                At->getFilename() == At->getScope()->getSubprogram()->getFilename();
  return IsHere ? At : nullptr;
}

unsigned lineOf(const Instruction &I) {
  const DILocation *At = locationOf(I);
  return At ? At->getLine() : 0;
}

const DILocation *firstLocation(const BasicBlock &Block) {
  auto Found = find_if(Block, locationOf);
  return Found == Block.end() ? nullptr : locationOf(*Found);
}

Site siteAt(ProbeKind Kind, Instruction *Before, const DILocation *At) {
  ProbeFacts Facts{};
  Facts.Kind = Kind;
  Facts.Line = Facts.FirstLine = Facts.LastLine = At ? At->getLine() : 0;
  Facts.Column = At ? At->getColumn() : 0;
  return {Facts, Before, At ? At->getScope() : nullptr, ""};
}

// The first place for an instruction in a block. One that dispatches exceptions has none.
Instruction *startOf(BasicBlock &Block) {
  auto Start = Block.getFirstInsertionPt();
  return Start == Block.end() ? nullptr : &*Start;
}

// The block in which an `invoke` goes on, if nothing else leads there.
BasicBlock *continuation(Instruction &I) {
  auto *Invoke = dyn_cast<InvokeInst>(&I);
  return Invoke && Invoke->getNormalDest()->getSinglePredecessor() ? Invoke->getNormalDest()
                                                                   : nullptr;
}

Instruction *after(Instruction &Call) { return Call.getNextNode() ?: startOf(*continuation(Call)); }

// The compiler calls a destructor or its own runtime, and check has put in calls too.
bool isImplicit(const Function *F) {
  StringRef Name = F ? F->getName() : "";
  return Name.starts_with("__cxa_") || Name.starts_with(OwnPrefix) ||
         (Name.starts_with("_Z") && StringRef(sourceName(*F)).contains("::~"));
}

// As in `push_back`, without the scopes and the arguments of templates.
std::string calleeOf(const CallBase &Call) {
  if (!Call.getCalledFunction())
    return "";
  const Function &F = *Call.getCalledFunction();
  std::string Symbol = F.getName().split('.').first.str();
  ItaniumPartialDemangler Demangler;
  if (Demangler.partialDemangle(Symbol.c_str()) || !Demangler.isFunction())
    return sourceName(F);
  std::unique_ptr<char, decltype(&free)> Name(Demangler.getFunctionBaseName(nullptr, nullptr),
                                              free);
  return Name ? Name.get() : Symbol;
}

// Whether a call is one that the source has, and that can be followed by anything.
bool isWritten(Instruction &I) {
  auto *Call = dyn_cast<CallBase>(&I);
  return Call && !isImplicit(Call->getCalledFunction()) && !isa<IntrinsicInst>(Call) &&
         !Call->isInlineAsm() && !Call->doesNotReturn() && !Call->isMustTailCall() &&
         (isa<CallInst>(Call) || continuation(I));
}

// The heads of loops, each with a branch that goes back to it.
MapVector<BasicBlock *, const Instruction *> loopsOf(Function &F) {
  SmallVector<std::pair<const BasicBlock *, const BasicBlock *>> Edges;
  FindFunctionBackedges(F, Edges);
  MapVector<BasicBlock *, const Instruction *> Loops;
  for (auto [From, To] : Edges)
    if (auto *Head = const_cast<BasicBlock *>(To); startOf(*Head))
      Loops.insert({Head, From->getTerminator()});
  return Loops;
}

class SourceSites {
  const DominatorTree &Dominators;
  Naming &Names;

  bool isAt(StringRef Keyword, const Instruction &I) const {
    const DILocation *At = locationOf(I);
    StringRef Rest = At ? Names.line(At->getFile(), At->getLine()).substr(At->getColumn() - 1) : "";
    return Rest.consume_front(Keyword) && (Rest.empty() || !isInName(Rest[0]));
  }

  // The first instruction of the statement that `Last` ends, and that begins at its position. It is
  // null if a jump on a later line may be either part of the statement or a `goto` in a macro.
  Instruction *startOfStatement(Instruction &Last) const {
    auto Position = [](const DILocation *At) { return std::pair(At->getLine(), At->getColumn()); };
    Instruction *First = &Last;
    bool HasJumped = false;
    for (auto *Node = Dominators.getNode(Last.getParent()); Node; Node = Node->getIDom())
      for (Instruction &I : reverse(*Node->getBlock())) {
        if (I.getParent() == Last.getParent() && Last.comesBefore(&I))
          continue;
        const DILocation *At = locationOf(I);
        if (At && (Position(At) < Position(locationOf(Last)) || isAt("goto", I)))
          return First;
        HasJumped |= I.isTerminator() && &I != &Last && I.getNumSuccessors() == 1;
        if (HAZARD("infer-jump-to-return", HasJumped && lineOf(I) > lineOf(Last)))
          return nullptr;
        if (At && !isa<PHINode>(I) && !I.isEHPad())
          First = &I;
      }
    return First;
  }

  void addReturn(Instruction &Last) {
    if (Instruction *First = startOfStatement(Last))
      Found.push_back(siteAt(ProbeKind::Return, First, locationOf(Last)));
  }

public:
  SmallVector<Site> Found;

  SourceSites(const DominatorTree &Dominators, Naming &Names)
      : Dominators(Dominators), Names(Names) {}

  void addLoops(Function &F) {
    for (auto [Head, Branch] : loopsOf(F)) {
      const DILocation *First = firstLocation(*Head);
      if (!First)
        continue;
      Site &New = Found.emplace_back(siteAt(ProbeKind::Loop, startOf(*Head), First));
      // The keyword of the loop is named by its metadata. A loop made of `goto` has none.
      MDNode *Loop = Branch->getMetadata(LLVMContext::MD_loop);
      if (Loop && Loop->getNumOperands() > 1)
        if (auto *Keyword = dyn_cast<DILocation>(Loop->getOperand(1)))
          New.Facts = siteAt(ProbeKind::Loop, nullptr, Keyword).Facts;
    }
  }

  void addCalls(Function &F) {
    for (CallBase *Call : allOf<CallBase>(F))
      if (isWritten(*Call) && locationOf(*Call)) {
        Site &New = Found.emplace_back(siteAt(ProbeKind::Call, after(*Call), locationOf(*Call)));
        New.Label = calleeOf(*Call);
      }
  }

  // A probe follows the last line of each call's statement, as far as that is straight code from
  // `Head`.
  void addStatements(BasicBlock &Head) {
    SmallVector<Instruction *> Code;
    for (BasicBlock *Block = &Head; Block; Block = continuation(*Block->getTerminator()))
      for (Instruction &I : make_range(Block->getFirstNonPHIIt(), Block->end()))
        Code.push_back(&I);
    // The earliest line from each instruction on. The last branch may be that of an outer loop.
    SmallVector<unsigned> Earliest(Code.size(), UINT_MAX);
    for (size_t Index = Code.size() - 1; Index-- > 0;)
      Earliest[Index] = std::min(Earliest[Index + 1], lineOf(*Code[Index]) ?: UINT_MAX);

    for (size_t Next = 0; Next < Code.size();) {
      Instruction &Call = *Code[Next++];
      if (!isWritten(Call) || !locationOf(Call))
        continue;
      Site &New = Found.emplace_back(siteAt(ProbeKind::Statement, nullptr, locationOf(Call)));
      ProbeFacts &Facts = New.Facts;
      auto *Last = cast<CallBase>(&Call);
      for (; Earliest[Next] <= Facts.LastLine; ++Next) {
        Facts.FirstLine = std::min(Facts.FirstLine, Earliest[Next]);
        Facts.LastLine = std::max(Facts.LastLine, lineOf(*Code[Next]));
        Last = isWritten(*Code[Next]) ? cast<CallBase>(Code[Next]) : Last;
      }
      New.Before = Code[Next];
      // The variables that a macro declares in a block of its own are gone by then.
      for (auto *Block = dyn_cast<DILexicalBlock>(New.Scope);
           Block && Block->getLine() >= Facts.FirstLine;
           Block = dyn_cast<DILexicalBlock>(New.Scope))
        New.Scope = Block->getScope();
      New.Label = calleeOf(*Last);
      auto IsInStatement = [&](const Instruction *I) {
        return Facts.FirstLine <= lineOf(*I) && lineOf(*I) <= Facts.LastLine;
      };
      bool IsUnconditional =
          !IsInStatement(Code.back()) && none_of(predecessors(&Head), [&](BasicBlock *From) {
            return IsInStatement(From->getTerminator());
          });
      // Nothing may stand between a `musttail` call and its return.
      if (!IsUnconditional || New.Before->getParent()->getTerminatingMustTailCall())
        Found.pop_back();
    }
  }

  void addReturns(Function &F) {
    DenseSet<const DILocation *> Seen;
    // Where the lifetime of a local ends, only the store of the result may be left of a `return`.
    for (Instruction &I : instructions(F))
      if (isa<BranchInst, ReturnInst, StoreInst>(I) &&
          Dominators.isReachableFromEntry(I.getParent()) && isAt("return", I) &&
          Seen.insert(locationOf(I)).second)
        addReturn(I);
    // The closing brace is where all returns meet. A function with a result seldom runs into it.
    if (!Seen.empty() && !F.getReturnType()->isVoidTy())
      return;
    for (ReturnInst *Return : allOf<ReturnInst>(F))
      if (locationOf(*Return) && !isAt("return", *Return) &&
          !Return->getParent()->getTerminatingMustTailCall())
        addReturn(*Return);
  }
};

SmallVector<Site> sitesInIr(Function &F, Naming &Names) {
  SmallVector<Site> Found;
  auto Add = [&](ProbeKind Kind, Instruction *Before, std::string Label) {
    Found.emplace_back(siteAt(Kind, Before, nullptr)).Label = std::move(Label);
  };
  auto Loops = loopsOf(F);
  for (BasicBlock &Block : F) {
    if (Loops.contains(&Block))
      Add(ProbeKind::Loop, startOf(Block), Names.operand(Block).substr(1) + ':');
    if (Block.getTerminatingMustTailCall())
      continue;
    for (Instruction &I : Block)
      if (isa<ReturnInst>(I))
        Add(ProbeKind::Return, &I, Names.instruction(I));
      else if (isWritten(I) && !cast<CallBase>(I).doesNotAccessMemory())
        Add(ProbeKind::Call, after(I), Names.instruction(I));
  }
  return Found;
}

} // namespace

bool herbrand::hasSourceVariables(Function &F) {
  DISubprogram *Source = F.getSubprogram();
  auto IsOptimised = [](Instruction &I) {
    return any_of(filterDbgVars(I.getDbgRecordRange()),
                  [](DbgVariableRecord &It) { return !It.isDbgDeclare(); });
  };
  return Source && Source->getUnit()->getEmissionKind() == DICompileUnit::FullDebug &&
         none_of(instructions(F), IsOptimised);
}

unsigned herbrand::lastLineOf(Function &F) {
  unsigned Last = 0;
  for (Instruction &I : instructions(F))
    Last = std::max(Last, lineOf(I));
  return Last;
}

std::string herbrand::pathOf(const DIFile &File) {
  SmallString<128> Path(sys::path::is_absolute(File.getFilename()) ? "" : File.getDirectory());
  sys::path::append(Path, File.getFilename());
  return Path.str().str();
}

StringRef Naming::line(const DIFile *File, unsigned Number) {
  auto [Known, IsNew] = Lines.try_emplace(File);
  if (IsNew && File)
    if (auto Read = MemoryBuffer::getFile(pathOf(*File)))
      Files.emplace_back(std::move(*Read))->getBuffer().split(Known->second, '\n');
  return Number - 1 < Known->second.size() ? Known->second[Number - 1] : "";
}

std::string Naming::operand(const Value &V) {
  if (Function *F = functionOf(const_cast<Value *>(&V)))
    Slots.incorporateFunction(*F);
  std::string Name;
  raw_string_ostream OS(Name);
  V.printAsOperand(OS, /*PrintType=*/false, Slots);
  return Name;
}

std::string Naming::instruction(const Instruction &I) {
  std::string Text;
  raw_string_ostream OS(Text);
  I.print(OS, Slots);
  return Text;
}

SmallVector<Site> herbrand::sitesOf(Function &F, const DominatorTree &Dominators, Naming &Names) {
  if (!hasSourceVariables(F))
    return sitesInIr(F, Names);
  SourceSites Sites(Dominators, Names);
  Sites.addLoops(F);
  for (BasicBlock &Block : F)
    if (BasicBlock *From = Block.getSinglePredecessor();
        !From || continuation(*From->getTerminator()) != &Block)
      Sites.addStatements(Block);
  Sites.addCalls(F);
  Sites.addReturns(F);
  return std::move(Sites.Found);
}

SmallVector<Site> herbrand::boundariesOf(Function &F) {
  // The code that stores the parameters in their variables has no position.
  auto IsPrologue = [HasSource = hasSourceVariables(F)](Instruction &I) {
    auto *Call = dyn_cast<CallBase>(&I);
    auto *Store = dyn_cast<StoreInst>(&I);
    bool MayWriteCaller = Store
                              ? !isa<AllocaInst>(Store->getPointerOperand()->stripInBoundsOffsets())
                              : I.isTerminator() || (Call && !isa<IntrinsicInst>(Call));
    return HasSource && !I.getDebugLoc() && !MayWriteCaller;
  };
  SmallVector<Site> Found{
      siteAt(ProbeKind::Entry, &*find_if_not(F.getEntryBlock(), IsPrologue), nullptr)};
  // The static locals of the function count too.
  Found[0].Facts.LastLine = UINT_MAX;
  Found[0].Scope = hasSourceVariables(F) ? F.getSubprogram() : nullptr;
  for (ReturnInst *Return : allOf<ReturnInst>(F))
    Found.push_back(siteAt(ProbeKind::Exit, Return, nullptr));
  return Found;
}

extern "C" {

uint32_t herbrand_first_line(Function *F) {
  return hasSourceVariables(*F) ? F->getSubprogram()->getLine() : 0;
}

uint32_t herbrand_last_line(Function *F) { return lastLineOf(*F); }

// A deleting destructor has the position of the one that it calls.
bool herbrand_is_artificial(Function *F) {
  DISubprogram *Source = F->getSubprogram();
  return Source && (Source->isArtificial() || Source->isThunk() ||
                    (F->getName().starts_with("_Z") && F->getName().ends_with("D0Ev")));
}
}
