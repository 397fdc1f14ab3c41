// Looks for attributes and metadata that kinds.h has not classified.

#include "kinds.h"
#include "shim.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/InstrTypes.h"

#include <cstdlib>

using namespace llvm;
using namespace herbrand;

namespace {

// Tests name a kind that a build with assertions is to take for a new one.
bool isForgotten([[maybe_unused]] StringRef Name) {
#ifdef NDEBUG
  return false;
#else
  return Name == StringRef(std::getenv("HERBRAND_FORGET_KIND"));
#endif
}

struct UnclassifiedKinds {
  SmallVector<Attribute::AttrKind> Attributes;
  SmallVector<unsigned> Metadata;

  UnclassifiedKinds() {
#define GET_ATTR_NAMES
#define ATTRIBUTE_ENUM(Kind, Name)                                                                 \
  if (constexpr bool Known = kinds::isClassifiedAttribute(Attribute::Kind);                        \
      !Known || isForgotten(#Name))                                                                \
    Attributes.push_back(Attribute::Kind);
#include "llvm/IR/Attributes.inc"
#define LLVM_FIXED_MD_KIND(Kind, Name, Number)                                                     \
  if (constexpr bool Known = kinds::isClassifiedMetadata(Number); !Known || isForgotten(Name))     \
    Metadata.push_back(Number);
#include "llvm/IR/FixedMetadataKinds.def"
  }

  bool areIn(AttributeList List) const {
    return any_of(Attributes, [&](auto Kind) { return List.hasAttrSomewhere(Kind); });
  }

  template <typename Holder> bool areAttachedTo(const Holder &H) const {
    return any_of(Metadata, [&](unsigned Kind) { return H.hasMetadata(Kind); });
  }

  bool areOn(const Instruction &I) const {
    auto *Call = dyn_cast<CallBase>(&I);
    return HAZARD("unclassified-on-instruction", areAttachedTo(I)) ||
           (Call && HAZARD("unclassified-on-call", areIn(Call->getAttributes())));
  }

  bool areOn(const GlobalObject &Global) const {
    if (HAZARD("unclassified-on-global", areAttachedTo(Global)))
      return true;
    if (auto *F = dyn_cast<Function>(&Global))
      return HAZARD("unclassified-on-function", areIn(F->getAttributes())) ||
             any_of(instructions(F), [&](auto &I) { return areOn(I); });
    auto *Variable = dyn_cast<GlobalVariable>(&Global);
    return Variable && any_of(Attributes, [&](auto Kind) { return Variable->hasAttribute(Kind); });
  }
};

} // namespace

bool herbrand::usesUnclassifiedKind(const Module &M) {
  UnclassifiedKinds Kinds;
  return !(Kinds.Attributes.empty() && Kinds.Metadata.empty()) &&
         any_of(M.global_objects(), [&](auto &Global) { return Kinds.areOn(Global); });
}
