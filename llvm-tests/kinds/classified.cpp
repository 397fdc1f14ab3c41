// Each kind of attribute and of fixed metadata that this LLVM has is in src/llvm/shim/kinds.h.
// RUN: llvm-config --cxxflags > %t.flags
// DEFINE: %{compile} = clang++ @%t.flags -I%S/../../src/llvm/shim -fsyntax-only %s
// RUN: %{compile}
// RUN: not %{compile} -DLATER_LLVM 2>&1 | FileCheck %s
// CHECK: error: {{.*}}classify the attribute later
// CHECK: error: {{.*}}classify the metadata later

#include "kinds.h"

using namespace herbrand::kinds;

#define CHECK_ATTRIBUTE(Kind, Name)                                                                \
  static_assert(isClassifiedAttribute(llvm::Attribute::Kind), "classify the attribute " Name);
#define GET_ATTR_NAMES
#define ATTRIBUTE_ENUM(Kind, Name) CHECK_ATTRIBUTE(Kind, #Name)
#include "llvm/IR/Attributes.inc"

#define LLVM_FIXED_MD_KIND(Kind, Name, Number)                                                     \
  static_assert(isClassifiedMetadata(Number), "classify the metadata " Name);
#include "llvm/IR/FixedMetadataKinds.def"

#ifdef LATER_LLVM
CHECK_ATTRIBUTE(EndAttrKinds, "later")
LLVM_FIXED_MD_KIND(MD_later, "later", FixedMetadataCount)
#endif
