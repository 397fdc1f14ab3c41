// Walks the instructions of a function.
//
// A walk of a large module mostly waits for memory. One that does nothing else, in the order of
// allocation, waits for many things at once: instructions, their operands and their metadata.

#include "kinds.h"
#include "shim.h"

#include "llvm/IR/Constants.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;
using namespace herbrand;

// Rust reads two private fields of LLVM. An explicit instantiation is allowed to name them.
template <size_t ClassOfValue, size_t ValueOfUse> struct ComeFirst {
  static_assert(ClassOfValue == 0 && ValueOfUse == 0 && sizeof(Use) == 4 * sizeof(void *));
};
template struct ComeFirst<offsetof(Value, SubclassID), offsetof(Use, Val)>;

static constexpr Class classOf(unsigned ID) {
  auto Is = [](Kind Which) { return Class{LLVMUserOp1, Which, false}; };
  switch (ID) {
#define HANDLE_INST(Number, Name, Subclass)                                                        \
  case Value::InstructionVal + Number:                                                             \
    return {LLVM##Name, Kind::Instruction, Number < Instruction::TermOpsEnd};
#include "llvm/IR/Instruction.def"
  case Value::ArgumentVal:
    return Is(Kind::Parameter);
  case Value::FunctionVal:
    return Is(Kind::Function);
  case Value::GlobalVariableVal:
    return Is(Kind::GlobalVariable);
  case Value::ConstantExprVal:
    return Is(Kind::ConstantExpression);
  case Value::ConstantPointerNullVal:
  case Value::UndefValueVal:
  case Value::PoisonValueVal:
    return Is(Kind::Invalid);
  }
  static_assert(Value::ConstantFirstVal == 0);
  return Is(ID <= Value::ConstantLastVal ? Kind::OtherConstant : Kind::Other);
}

extern "C" {

// By `getValueID`, for the casts of ../ir/handles.rs.
extern constexpr std::array<Class, 256> herbrand_classes = [] {
  std::array<Class, 256> All{};
  for (unsigned ID = 0; ID < All.size(); ++ID)
    All[ID] = classOf(ID);
  return All;
}();

// For a load that is not `noundef`.
static void decodePromises(Decoded &Load) {
  SmallVector<std::pair<unsigned, MDNode *>, 4> Attached;
  Load.Ir->getAllMetadataOtherThanDebugLoc(Attached);
  for (unsigned Kind : make_first_range(Attached)) {
    bool IsScope = kinds::isIn(Kind, kinds::ScopeMetadata);
    Load.HasScopes |= HAZARD("decode-scopes", IsScope);
    Load.MayBeAnnotated |= HAZARD("decode-load-metadata", !IsScope && Kind != LLVMContext::MD_tbaa);
  }
}

size_t herbrand_decode_block(BasicBlock *Block, Slice<Decoded> Room) {
  size_t Count = 0;
  for (Instruction &I : *Block) {
    if (Count == Room.Size)
      return Block->size();
    __builtin_prefetch(I.op_begin());
    Decoded &Next = Room.Data[Count++] = {.Ir = &I,
                                          .Opcode = herbrand_classes[I.getValueID()].Opcode,
                                          .HasValue = !I.getType()->isVoidTy()};
    Next.MayBeAnnotated =
        HAZARD("decode-flags", I.getRawSubclassOptionalData()) ||
        HAZARD("decode-call-attributes", isa<CallBase>(I)) ||
        (I.hasMetadataOtherThanDebugLoc() && HAZARD("decode-other-metadata", !isa<LoadInst>(I)));
  }
  return Count;
}

Slice<Use> herbrand_operand_uses(Value *V) {
  if (!isa<Instruction, ConstantExpr>(V))
    return {};
  return {cast<User>(V)->op_begin(), cast<User>(V)->getNumOperands()};
}

Slice<Use> herbrand_argument_uses(CallBase *Call) { return {Call->arg_begin(), Call->arg_size()}; }

// The operands lie just before an instruction, and its users mostly just after it. The offsets are
// cache lines.
void herbrand_prefetch(Value *V) {
  for (intptr_t Offset : {-64, 0, 64, 128, 192})
    __builtin_prefetch(reinterpret_cast<void *>(reinterpret_cast<intptr_t>(V) + Offset));
}

Instruction *herbrand_next(Instruction *I) {
  Instruction *Next = I->getNextNode();
  herbrand_prefetch(Next);
  return Next;
}

// Completes decoded instructions. Metadata is in one table for the whole context, and the first
// question about an instruction waits for memory. So those are asked in a row.
void herbrand_decode_metadata(Function *, Slice<Decoded> All) {
  // More loads than a processor keeps in flight, and few enough to stay in its first cache.
  constexpr size_t Batch = 32;
  for (Decoded *Next = All.begin(), *End = All.end(); Next != End;) {
    SmallVector<Decoded *, Batch> Accesses;
    for (; Next != End && Accesses.size() < Batch; ++Next)
      if (isa<LoadInst, StoreInst, AtomicRMWInst, AtomicCmpXchgInst>(Next->Ir) &&
          Next->Ir->hasMetadataOtherThanDebugLoc())
        Accesses.push_back(Next);
    for (Decoded *Access : Accesses)
      Access->Tag = Access->Ir->getMetadata(LLVMContext::MD_tbaa);
    for (Decoded *Access : Accesses) {
      if (Access->Opcode != LLVMLoad)
        continue;
      // Next to `noundef`, a broken promise is undefined behaviour, and makes no poison.
      Access->IsNoundef = GUARD("decode-noundef", Access->Ir->hasMetadata(LLVMContext::MD_noundef));
      if (!Access->IsNoundef)
        decodePromises(*Access);
    }
  }
}
}
