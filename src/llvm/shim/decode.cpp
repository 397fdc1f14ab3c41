// Reads the instructions of a block in one go.
//
// A walk of a large module mostly waits for memory. One that does nothing else, in the order of
// allocation, waits for many things at once: instructions, their operands and their metadata.

#include "shim.h"

#include "llvm-c/Core.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

extern "C" {

struct Decoded {
  Instruction *I;
  MDNode *Tag;
  LLVMOpcode Opcode;
  bool HasValue, MayBeAnnotated, IsNoUndef, HasScopes;
};

static LLVMOpcode opcodeOf(const Instruction &I) {
  switch (I.getOpcode()) {
#define HANDLE_INST(Number, Name, Class)                                                           \
  case Number:                                                                                     \
    return LLVM##Name;
#include "llvm/IR/Instruction.def"
  }
  llvm_unreachable("each opcode has a case");
}

// Each question about metadata is a search of the context's table, so this asks few.
static void decodeMetadata(const Instruction &I, Decoded &Found) {
  if (!isa<LoadInst>(I)) {
    Found.MayBeAnnotated = true;
    if (isa<StoreInst, AtomicRMWInst, AtomicCmpXchgInst>(I))
      Found.Tag = I.getMetadata(LLVMContext::MD_tbaa);
    return;
  }
  // Next to `noundef`, a broken promise is undefined behaviour, and makes no poison.
  if (I.hasMetadata(LLVMContext::MD_noundef)) {
    Found.IsNoUndef = true;
    Found.Tag = I.getMetadata(LLVMContext::MD_tbaa);
    return;
  }
  SmallVector<std::pair<unsigned, MDNode *>, 4> Attached;
  I.getAllMetadataOtherThanDebugLoc(Attached);
  for (auto [Kind, Node] : Attached) {
    if (Kind == LLVMContext::MD_tbaa)
      Found.Tag = Node;
    else if (Kind == LLVMContext::MD_alias_scope || Kind == LLVMContext::MD_noalias ||
             Kind == LLVMContext::MD_invariant_group)
      Found.HasScopes = true;
    else
      Found.MayBeAnnotated = true;
  }
}

// Writes as many instructions as there is room for, and returns how many the block has.
size_t herbrand_decode(BasicBlock *Block, Decoded *Found, size_t Capacity) {
  size_t Count = 0;
  for (Instruction &I : *Block) {
    if (Count == Capacity)
      return Block->size();
    __builtin_prefetch(I.op_begin());
    Decoded &Next = Found[Count++] = {&I, nullptr, opcodeOf(I), !I.getType()->isVoidTy()};
    Next.MayBeAnnotated = I.getRawSubclassOptionalData() || isa<CallBase>(I);
    if (I.hasMetadataOtherThanDebugLoc())
      decodeMetadata(I, Next);
  }
  return Count;
}
}
