// What the data layout says about numbers and addresses.

#include "shim.h"

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;
using namespace herbrand;

extern "C" {

// The bits of an integer, or of a pointer that is no more than an address. Otherwise 0.
unsigned herbrand_width_or_zero(Host *H, Type *T) {
  const DataLayout &DL = H->M.getDataLayout();
  if (!T->isPointerTy())
    return T->isIntegerTy() ? T->getIntegerBitWidth() : 0;
  unsigned Width = DL.getPointerTypeSizeInBits(T);
  bool IsAddress = !DL.isNonIntegralPointerType(T) && DL.getIndexTypeSizeInBits(T) == Width;
  return GUARD("pointer-is-address", IsAddress) ? Width : 0;
}

// Writes the first number that a parameter, a load or a call may have, and the one after the last,
// if any other is undefined behaviour. Without `noundef` it would only be poison.
bool herbrand_write_range(Host *, Value *V, uint64_t *Ends) {
  std::optional<ConstantRange> Range;
  bool IsDefined = false;
  if (auto *A = dyn_cast<Argument>(V)) {
    Range = A->getRange();
    IsDefined = Range && A->hasAttribute(Attribute::NoUndef);
  } else if (auto *Call = dyn_cast<CallBase>(V)) {
    Range = Call->getRange();
    IsDefined = Range && Call->hasRetAttr(Attribute::NoUndef);
  } else if (MDNode *Node = cast<LoadInst>(V)->getMetadata(LLVMContext::MD_range)) {
    Range = getConstantRangeFromMetadata(*Node);
    IsDefined = cast<LoadInst>(V)->hasMetadata(LLVMContext::MD_noundef);
  }
  if (!Range || !GUARD("range-is-noundef", IsDefined) || !V->getType()->isIntegerTy() ||
      Range->getBitWidth() > 64 || Range->getLower() == Range->getUpper())
    return false;
  Ends[0] = Range->getLower().getZExtValue();
  Ends[1] = Range->getUpper().getZExtValue();
  return true;
}

// Writes the bytes that one step of each operand adds, and adds the offsets of the fields that are
// selected. Returns false if they are not constant.
bool herbrand_write_factors(Instruction *I, Slice<uint64_t> Factors, uint64_t *Offset) {
  const DataLayout &DL = I->getDataLayout();
  auto *GEP = dyn_cast<GetElementPtrInst>(I);
  if (!GEP || !GEP->getType()->isPointerTy() || GEP->getSourceElementType()->isScalableTy())
    return false;
  require(Factors.Size == GEP->getNumOperands());
  Factors.Data[0] = 1;
  uint64_t *Strides = Factors.Data + 1;
  for (auto Index = gep_type_begin(GEP); Index != gep_type_end(GEP); ++Index, ++Strides) {
    if (StructType *Struct = Index.getStructTypeOrNull()) {
      uint64_t Field = cast<ConstantInt>(Index.getOperand())->getZExtValue();
      *Offset += DL.getStructLayout(Struct)->getElementOffset(Field).getFixedValue();
    } else if (Index.isVector()) {
      return false;
    } else {
      *Strides = Index.getSequentialElementStride(DL).getFixedValue();
    }
  }
  return true;
}
}
