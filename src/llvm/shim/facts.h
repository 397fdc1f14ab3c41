// The plain data that the shim and Rust hand each other. ../ir/facts.rs documents the fields, and
// layout.def keeps the two sides alike.

#pragma once

#include "llvm-c/Core.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>

namespace llvm {
class Function;
class Instruction;
class MDNode;
class Value;
} // namespace llvm

namespace herbrand {

// Borrowed UTF-8.
struct Text {
  const char *Data;
  size_t Size;

  static Text of(llvm::StringRef S) { return {S.data(), S.size()}; }
  llvm::StringRef ref() const { return {Data, Size}; }
};

// A borrowed array.
template <typename T> struct Slice {
  T *Data;
  size_t Size;

  T *begin() const { return Data; }
  T *end() const { return Data + Size; }
  llvm::ArrayRef<std::remove_const_t<T>> ref() const { return {Data, Size}; }
};

enum class ValueKind : uint8_t {
  Instruction,
  Parameter,
  Function,
  GlobalVariable,
  ConstantExpression,
  Invalid,
  OtherConstant,
  Other
};

struct Class {
  LLVMOpcode Opcode;
  ValueKind Kind;
  bool IsTerminator;
};

// ../rounds.rs has the rounds of each stage.
enum class Stage : uint32_t { File, BeforeFullLink, ThinLink, FullLinkBeforeLoops, FullLinkEnd };

enum class Then : uint32_t { FollowUp, FollowUpAtLink, CleanUp };

struct Round {
  Text Options;
  Then Next;
};

enum class Job : uint32_t { Optimise, PrintEqualities, PrintModel };

enum class RemarkKind : uint32_t { Passed, Missed, Analysis };

// A piece of a remark's text. Its key names it in optimisation records.
struct RemarkPart {
  Text Key, Value;
};

struct Decoded {
  llvm::Instruction *I;
  llvm::MDNode *Tag;
  LLVMOpcode Opcode;
  bool HasValue, MayBeAnnotated, IsNoUndef, HasScopes;
};

struct FunctionFacts {
  bool HasExactDefinition, IsOdr, UsesOnlyParameters, ReturnsNoAlias, IsLocal, IsOptNone,
      IsNoInline, WantsSize, HasHiddenControlFlow, HasIeeeFloats, IsSanitized;
};

struct ParameterFacts {
  uint32_t Index;
  bool IsCopy, IsSwiftError, IsNoAlias, IsReadOnly, IsDeadOnReturn, RestrictsAccess;
};

struct CallFacts {
  llvm::Function *Callee;
  // Each is a ModRefInfo.
  uint8_t Arguments, Errno, Inaccessible, Other;
  bool IsNoSync, IsNoCallback, IsSpeculatable, IsConvergent, ReturnsNoAlias, HasBundles, IsStrictFP,
      IsMustTail, IsPlainMemoryIntrinsic, HasAsmSideEffects, CopiesArguments, IsSureToReturn,
      IsMarker, ReturnsTwice, HasWriteFirstArguments;
};

// Everything that can make a value poison when its operands are not, or narrow its provenance. All
// zero if nothing can.
struct AnnotationSet {
  uintptr_t Flags;
  const void *Attributes;
  llvm::MDNode *Metadata[3];
  // The value itself, if it has an annotation that cannot be compared with another's.
  llvm::Value *Incomparable;
};

// What identifies an operation besides its opcode, type and operands.
struct Variant {
  uintptr_t Number;
  const void *Detail;
  llvm::MDNode *Accuracy;
};

inline constexpr uint64_t UnknownSize = ~uint64_t(0);

// At most `Size` bytes from `Pointer`, or anywhere in its object if the size is unknown.
struct Extent {
  llvm::Value *Pointer;
  uint64_t Size;
};

struct Access {
  Extent Bytes;
  bool IsVolatile, IsAtomic, Synchronises;
};

// A pointer as a constant offset from `Base`, somewhere in `Object`.
struct Place {
  llvm::Value *Base, *Object;
  int64_t Offset;
  // The index of `Object` if it is a parameter, else one of the values below.
  uint16_t Origin;
  bool IsOpaque;
};

enum : uint16_t { UnknownOrigin = 0xffff, GlobalOrigin = 0xfffe, LocalOrigin = 0xfffd };

} // namespace herbrand
