// Reads, optimises and writes modules, for a program that links LLVM itself.

#include "check.h"

#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Verifier.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"

using namespace llvm;
using namespace herbrand;

namespace {

// Keeps errors, where LLVM's own handler would exit at the first.
struct Reporter : DiagnosticHandler {
  std::string Errors;
  // Backs the last Text that was handed out.
  std::string Scratch;

  static Reporter &of(LLVMContext &Context) {
    return *static_cast<Reporter *>(const_cast<DiagnosticHandler *>(Context.getDiagHandlerPtr()));
  }

  bool handleDiagnostics(const DiagnosticInfo &DI) override {
    if (DI.getSeverity() == DS_Remark)
      return true;
    raw_string_ostream Kept(Errors);
    raw_ostream &OS = DI.getSeverity() == DS_Error ? static_cast<raw_ostream &>(Kept) : errs();
    DiagnosticPrinterRawOStream Printer(OS);
    OS << LLVMContext::getDiagnosticMessagePrefix(DI.getSeverity()) << ": ";
    DI.print(Printer);
    OS << '\n';
    return true;
  }

  Text handOut(std::string &Source) { return Text::of(Scratch = std::exchange(Source, "")); }
};

// LLVM gives up on some damaged files instead of returning an error. That is bad input, no crash.
void exitOnFatalError(void *Name, const char *Reason, bool) {
  errs() << static_cast<Text *>(Name)->ref() << ": error: " << Reason << '\n';
  std::_Exit(2);
}

// A module that names a target but no data layout gets the target's, as it does in opt. With
// LLVM's default layout, the pass would compute the wrong offsets.
std::optional<std::string> inferLayout(StringRef TripleName, StringRef Layout) {
  if (!Layout.empty() || TripleName.empty())
    return std::nullopt;
  InitializeAllTargetInfos();
  InitializeAllTargets();
  InitializeAllTargetMCs();
#if LLVM_VERSION_MAJOR >= 21
  Triple Wanted(TripleName);
#else
  StringRef Wanted = TripleName;
#endif
  std::string Problem;
  const Target *Found = TargetRegistry::lookupTarget(Wanted, Problem);
  std::unique_ptr<TargetMachine> Machine(
      Found ? Found->createTargetMachine(Wanted, "", "", TargetOptions(), std::nullopt) : nullptr);
  if (!Machine)
    report_fatal_error("the module has no data layout, and its target '" + TripleName +
                       "' is unknown");
  return Machine->createDataLayout().getStringRepresentation();
}

} // namespace

extern "C" {

LLVMContext *herbrand_new_context() {
  auto *Context = new LLVMContext;
  Context->setDiagnosticHandler(std::make_unique<Reporter>());
  return Context;
}

// The errors since the last call, if any.
Text herbrand_take_errors(LLVMContext *Context) {
  Reporter &R = Reporter::of(*Context);
  return R.handOut(R.Errors);
}

// Null after an error.
Module *herbrand_parse(LLVMContext *Context, Text Name, Text Contents) {
  ScopedFatalErrorHandler OnFatalError(exitOnFatalError, &Name);
  raw_string_ostream Errors(Reporter::of(*Context).Errors);
  SMDiagnostic Problem;
  auto Buffer = MemoryBuffer::getMemBufferCopy(Contents.ref(), Name.ref());
  std::unique_ptr<Module> M = parseIR(*Buffer, Problem, *Context, ParserCallbacks(inferLayout));
  if (!M) {
    Problem.print(nullptr, Errors);
    return nullptr;
  }
  if (verifyModule(*M, &Errors)) {
    Errors << Name.ref() << ": error: the module is not valid IR\n";
    return nullptr;
  }
  return M.release();
}

void herbrand_run_passes(Module *M, void *First, Text Pipeline) {
  Text Name = Text::of(M->getModuleIdentifier());
  ScopedFatalErrorHandler OnFatalError(exitOnFatalError, &Name);

  LoopAnalysisManager LAM;
  FunctionAnalysisManager FAM;
  CGSCCAnalysisManager CGAM;
  ModuleAnalysisManager MAM;
  PassBuilder PB;
  registerCheckSteps(PB);
  PB.registerModuleAnalyses(MAM);
  PB.registerCGSCCAnalyses(CGAM);
  PB.registerFunctionAnalyses(FAM);
  PB.registerLoopAnalyses(LAM);
  PB.crossRegisterProxies(LAM, FAM, CGAM, MAM);
  if (First)
    MAM.invalidate(*M, runPass(*M, MAM, [&](Host *H) { herbrand_call_pass(First, H); }));
  ModulePassManager MPM;
  if (Error E = PB.parsePassPipeline(MPM, Pipeline.ref()))
    Reporter::of(M->getContext()).Errors += "error: " + toString(std::move(E)) + '\n';
  else
    MPM.run(*M, MAM);
}

Text herbrand_demangle(Module *M, Text Symbol) {
  std::string Result = demangle(Symbol.ref());
  return Reporter::of(M->getContext()).handOut(Result);
}

Text herbrand_function_name(Module *M, Function *F) {
  std::string Result = sourceName(*F);
  return Reporter::of(M->getContext()).handOut(Result);
}

Text herbrand_write(Module *M, bool AsBitcode) {
  std::string Result;
  raw_string_ostream OS(Result);
  if (AsBitcode)
    WriteBitcodeToFile(*M, OS);
  else
    M->print(OS, nullptr);
  return Reporter::of(M->getContext()).handOut(Result);
}
}
