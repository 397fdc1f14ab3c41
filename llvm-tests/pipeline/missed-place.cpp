// The pass says so if a full link has no place for it before the loop passes. This plugin stands in
// for such an LLVM: it builds a link that asks for peephole passes anywhere but there.
// RUN: llvm-config --cxxflags > %t.flags
// RUN: clang++ @%t.flags -fno-rtti -fPIC -shared %s -o %t.so
// RUN: %opt -load-pass-plugin=%t.so -passes=odd-link -print-pipeline-passes -disable-output \
// RUN:   /dev/null 2>&1 | FileCheck %s --implicit-check-not=follow-up
// CHECK: warning: herbrand-eq: found no place before the loop passes of this full LTO link
// CHECK: herbrand-eq<no-noalias;no-copies>

#include "llvm/Passes/PassBuilder.h"
#if LLVM_VERSION_MAJOR >= 22
#include "llvm/Plugins/PassPlugin.h"
#else
#include "llvm/Passes/PassPlugin.h"
#endif

using namespace llvm;

static void registerOddLink(PassBuilder &PB) {
  PB.registerPipelineParsingCallback([&](StringRef Name, ModulePassManager &MPM, auto) {
    if (Name != "odd-link")
      return false;
    FunctionPassManager FPM;
    PB.invokeFullLinkTimeOptimizationEarlyEPCallbacks(MPM, OptimizationLevel::O2);
    for (int I = 0; I < 3; ++I)
      PB.invokePeepholeEPCallbacks(FPM, OptimizationLevel::O2);
    PB.invokeFullLinkTimeOptimizationLastEPCallbacks(MPM, OptimizationLevel::O2);
    return true;
  });
}

extern "C" PassPluginLibraryInfo llvmGetPassPluginInfo() {
  return {LLVM_PLUGIN_API_VERSION, "odd-link", "0", registerOddLink};
}
