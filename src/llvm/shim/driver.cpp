// Runs the pass on one file, for a program that links LLVM itself.

#include "shim.h"

#include "llvm/Bitcode/BitcodeWriter.h"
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

// Prints diagnostics, where LLVM's own handler would exit at the first error.
struct Reporter : DiagnosticHandler {
  bool handleDiagnostics(const DiagnosticInfo &DI) override {
    if (DI.getSeverity() == DS_Remark)
      return true;
    DiagnosticPrinterRawOStream Printer(errs());
    errs() << LLVMContext::getDiagnosticMessagePrefix(DI.getSeverity()) << ": ";
    DI.print(Printer);
    errs() << '\n';
    return true;
  }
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
#if LLVM_VERSION_MAJOR >= 22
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

// Hands the optimised module to `Write`, or prints why there is none and returns false.
extern "C" bool herbrand_optimise(Text Name, Text Contents, Text Pipeline, bool AsBitcode,
                                  void (*Write)(void *, Text), void *Output) {
  ScopedFatalErrorHandler OnFatalError(exitOnFatalError, &Name);
  LLVMContext Context;
  Context.setDiagnosticHandler(std::make_unique<Reporter>());
  SMDiagnostic Problem;
  auto Buffer = MemoryBuffer::getMemBufferCopy(Contents.ref(), Name.ref());
  std::unique_ptr<Module> M = parseIR(*Buffer, Problem, Context, ParserCallbacks(inferLayout));
  if (!M) {
    Problem.print(nullptr, errs());
    return false;
  }
  if (verifyModule(*M, &errs())) {
    errs() << Name.ref() << ": error: the module is not valid IR\n";
    return false;
  }

  LoopAnalysisManager LAM;
  FunctionAnalysisManager FAM;
  CGSCCAnalysisManager CGAM;
  ModuleAnalysisManager MAM;
  PassBuilder PB;
  herbrand_register(&PB);
  PB.registerModuleAnalyses(MAM);
  PB.registerCGSCCAnalyses(CGAM);
  PB.registerFunctionAnalyses(FAM);
  PB.registerLoopAnalyses(LAM);
  PB.crossRegisterProxies(LAM, FAM, CGAM, MAM);
  ModulePassManager MPM;
  if (Error E = PB.parsePassPipeline(MPM, Pipeline.ref())) {
    errs() << "error: " << toString(std::move(E)) << '\n';
    return false;
  }
  MPM.run(*M, MAM);
  if (Context.getDiagHandlerPtr()->HasErrors)
    return false;

  std::string Result;
  raw_string_ostream OS(Result);
  if (AsBitcode)
    WriteBitcodeToFile(*M, OS);
  else
    M->print(OS, nullptr);
  Write(Output, Text::of(Result));
  return true;
}
