// Walks the instructions of a function.
//
// A walk of a large module mostly waits for memory. One that does nothing else, in the order of
// allocation, waits for many things at once: instructions, their operands and their metadata.

#include "kinds.h"
#include "shim.h"

#include "llvm/IR/Instructions.h"

using namespace llvm;
using namespace herbrand;

extern "C" {

static LLVMOpcode opcodeOf(const Instruction &I) {
  switch (I.getOpcode()) {
#define HANDLE_INST(Number, Name, Class)                                                           \
  case Number:                                                                                     \
    return LLVM##Name;
#include "llvm/IR/Instruction.def"
  }
  llvm_unreachable("each opcode has a case");
}

// For a load that is not `noundef`.
static void decodePromises(Decoded &Load) {
  SmallVector<std::pair<unsigned, MDNode *>, 4> Attached;
  Load.I->getAllMetadataOtherThanDebugLoc(Attached);
  for (unsigned Kind : make_first_range(Attached)) {
    bool IsScope = kinds::isIn(Kind, kinds::ScopeMetadata);
    Load.HasScopes |= HAZARD("decode-scopes", IsScope);
    Load.MayBeAnnotated |= HAZARD("decode-load-metadata", !IsScope && Kind != LLVMContext::MD_tbaa);
  }
}

// Writes as many instructions as there is room for, and returns how many the block has.
size_t herbrand_decode(BasicBlock *Block, Decoded *Found, size_t Capacity) {
  size_t Count = 0;
  for (Instruction &I : *Block) {
    if (Count == Capacity)
      return Block->size();
    __builtin_prefetch(I.op_begin());
    Decoded &Next =
        Found[Count++] = {.I = &I, .Opcode = opcodeOf(I), .HasValue = !I.getType()->isVoidTy()};
    Next.MayBeAnnotated =
        HAZARD("decode-flags", I.getRawSubclassOptionalData()) ||
        HAZARD("decode-call-attributes", isa<CallBase>(I)) ||
        (I.hasMetadataOtherThanDebugLoc() && HAZARD("decode-other-metadata", !isa<LoadInst>(I)));
  }
  return Count;
}

// The C API does the same, but from another library, and with a case for metadata.
Value *herbrand_operand(User *U, unsigned Index) { return U->getOperand(Index); }

unsigned herbrand_operand_count(User *U) { return U->getNumOperands(); }

// The operands lie just before an instruction, and its users mostly just after it.
void herbrand_prefetch(Value *V) {
  for (intptr_t Offset : {-64, 0, 64, 128, 192})
    __builtin_prefetch(reinterpret_cast<void *>(reinterpret_cast<intptr_t>(V) + Offset));
}

Instruction *herbrand_next_instruction(Instruction *I) {
  Instruction *Next = I->getNextNode();
  herbrand_prefetch(Next);
  return Next;
}

// Completes decoded instructions. Metadata is in one table for the whole context, and the first
// question about an instruction waits for memory. So those are asked in a row.
void herbrand_decode_metadata(Decoded *All, size_t Count) {
  constexpr size_t Batch = 32;
  for (Decoded *Next = All, *End = All + Count; Next != End;) {
    SmallVector<Decoded *, Batch> Accesses;
    for (; Next != End && Accesses.size() < Batch; ++Next)
      if (isa<LoadInst, StoreInst, AtomicRMWInst, AtomicCmpXchgInst>(Next->I) &&
          Next->I->hasMetadataOtherThanDebugLoc())
        Accesses.push_back(Next);
    for (Decoded *Access : Accesses)
      Access->Tag = Access->I->getMetadata(LLVMContext::MD_tbaa);
    for (Decoded *Access : Accesses) {
      if (Access->Opcode != LLVMLoad)
        continue;
      // Next to `noundef`, a broken promise is undefined behaviour, and makes no poison.
      Access->IsNoUndef = GUARD("decode-noundef", Access->I->hasMetadata(LLVMContext::MD_noundef));
      if (!Access->IsNoUndef)
        decodePromises(*Access);
    }
  }
}
}
