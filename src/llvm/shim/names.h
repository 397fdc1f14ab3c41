// Expressions of the source, as the debug information gives them.

#pragma once

#include "shim.h"

#include "llvm/IR/DebugInfoMetadata.h"

namespace herbrand {

enum Precedence { Binary, Unary, Postfix };

struct Expression {
  std::string Source;
  const llvm::DIType *Type = nullptr;
  Precedence Binds = Postfix;

  std::string operand(Precedence Needed = Postfix) const {
    return Binds < Needed ? "(" + Source + ")" : Source;
  }
};

using Spelling = std::optional<Expression>;

// The type without its aliases and qualifiers.
const llvm::DIType *plain(const llvm::DIType *Type);
int64_t sizeOf(const llvm::DIType *Type);
// Whether it is a member or a base at a fixed offset.
bool hasPosition(const llvm::DIDerivedType &Member);

// What lies `Offset` bytes into `Whole`, or as far behind `Pointer`: a value of type `Accessed`, or
// without one, the largest thing that starts there.
Spelling within(const Expression &Whole, int64_t Offset, llvm::Type *Accessed,
                const llvm::DataLayout &Layout);
Spelling behind(const Expression &Pointer, int64_t Offset, llvm::Type *Accessed,
                const llvm::DataLayout &Layout);

} // namespace herbrand
