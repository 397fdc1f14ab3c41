// Tells whether the TBAA tag of an access is also that of the field which a probe names.
//
// An access through a cast has the tag of another type, and may never run. A probe with that tag
// would miss the stores to its own field.

#include "probes.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Dwarf.h"

using namespace llvm;
using namespace herbrand;

namespace {

StringRef nameOf(const MDNode &TypeNode) {
  auto *Name = dyn_cast<MDString>(TypeNode.getOperand(0));
  return Name ? Name->getString() : "?";
}

int64_t integerAt(const MDNode &Node, unsigned Index) {
  auto *Integer = mdconst::dyn_extract<ConstantInt>(Node.getOperand(Index));
  return Integer ? Integer->getSExtValue() : -1;
}

// Whether clang gives this name to a type. Signed and unsigned types share theirs.
bool isNameOf(StringRef Name, const DIType *Type) {
  unsigned Stars = 0;
  for (Type = plain(Type); auto *Pointer = dyn_cast_or_null<DIDerivedType>(Type); ++Stars)
    Type = plain(Pointer->getBaseType());
  if (Stars > 0 && (Name.starts_with("any ") || !Name.consume_front("p" + utostr(Stars) + " ")))
    return Name.starts_with("any ");
  StringRef Own = Type ? Type->getName() : "void";
  auto *Composite = dyn_cast_or_null<DICompositeType>(Type);
  if (!Composite) {
    Own.consume_front("unsigned ");
    return Name == Own || Name == "omnipotent char";
  }
  if (!Name.starts_with("_ZTS"))
    return Composite->getBaseType() ? isNameOf(Name, Composite->getBaseType()) : Name == Own;
  return Composite->getIdentifier().empty() ? Name.contains(Own.split('<').first)
                                            : Name == Composite->getIdentifier();
}

SmallVector<const DIDerivedType *> membersOf(const DICompositeType &Composite) {
  SmallVector<const DIDerivedType *> Members;
  for (DINode *Element : Composite.getElements())
    if (auto *It = dyn_cast<DIDerivedType>(Element); It && hasPosition(*It))
      Members.push_back(It);
  return Members;
}

// Structs without a name differ only in their members.
bool isNodeOf(const MDNode &Node, const DICompositeType &Struct) {
  auto Members = membersOf(Struct);
  auto IsAlike = [&](const auto &It) {
    return integerAt(Node, 2 * It.index() + 2) * 8 == int64_t(It.value()->getOffsetInBits());
  };
  return isNameOf(nameOf(Node), &Struct) &&
         (!Struct.getName().empty() ||
          (Node.getNumOperands() == 2 * Members.size() + 1 && all_of(enumerate(Members), IsAlike)));
}

} // namespace

bool herbrand::isTagOf(const MDNode &Tag, const DIType *Whole, int64_t Offset) {
  auto *Base = dyn_cast<MDNode>(Tag.getOperand(0)), *Accessed = dyn_cast<MDNode>(Tag.getOperand(1));
  auto *Composite = dyn_cast_or_null<DICompositeType>(plain(Whole));
  if (!Base || !Accessed || !plain(Whole) || nameOf(*Accessed) == "omnipotent char")
    return Accessed && nameOf(*Accessed) == "omnipotent char";
  if (!Composite || Composite->getTag() == dwarf::DW_TAG_enumeration_type)
    return Base == Accessed && isNameOf(nameOf(*Accessed), Whole);
  if (Composite->getTag() == dwarf::DW_TAG_array_type) {
    int64_t Size = sizeOf(Composite->getBaseType());
    return Size > 0 && isTagOf(Tag, Composite->getBaseType(), Offset % Size);
  }
  // A member of a union may alias anything.
  if (Composite->getTag() == dwarf::DW_TAG_union_type)
    return false;
  auto Holds = [&](const DIDerivedType *Member) {
    int64_t Inside = Offset - Member->getOffsetInBits() / 8;
    return 0 <= Inside && Inside < sizeOf(Member->getBaseType()) &&
           isTagOf(Tag, Member->getBaseType(), Inside);
  };
  return (Offset == integerAt(Tag, 2) && isNodeOf(*Base, *Composite)) ||
         any_of(membersOf(*Composite), Holds);
}
