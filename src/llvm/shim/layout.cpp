// Asserts that the shim lays out the shared types as layout.def says.

#include "facts.h"

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/Operator.h"
#include "llvm/Support/ModRef.h"

#include <cstddef>

using namespace llvm;
using namespace herbrand;

#if UINTPTR_MAX == UINT64_MAX
#define SIZE(Type, Bytes) static_assert(sizeof(Type) == Bytes)
#define FIELD(Type, Name, RustName, Offset) static_assert(offsetof(Type, Name) == Offset)
#define VALUE(Name, RustName, Number) static_assert(uint64_t(Name) == Number)
#include "layout.def"
#endif

// Rust reads two private fields of LLVM. An explicit instantiation is allowed to name them.
template <size_t ClassOfValue, size_t ValueOfUse> struct ComeFirst {
  static_assert(ClassOfValue == 0 && ValueOfUse == 0);
};
template struct ComeFirst<offsetof(Value, SubclassID), offsetof(Use, Val)>;
