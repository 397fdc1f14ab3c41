//! Reads a module into a [`Program`].
//!
//! Safety, throughout: every reference comes from a valid module that outlives the reading, and is
//! passed only to functions for its kind of value, which the opcode or the value kind has shown.
#![allow(unsafe_op_in_unsafe_fn, non_upper_case_globals)]

use std::ffi::CStr;
use std::iter::successors;
use std::ptr::null_mut;

use inkwell::module::Module;
use llvm_sys::core::*;
use llvm_sys::prelude::*;
use llvm_sys::target::*;
use llvm_sys::{LLVMAtomicOrdering::*, LLVMAtomicRMWBinOp::*};
use llvm_sys::{LLVMAttributeFunctionIndex, LLVMAttributeReturnIndex, LLVMLinkage};
use llvm_sys::{LLVMGEPFlagInBounds, LLVMGEPFlagNUSW, LLVMGEPFlagNUW};
use llvm_sys::{LLVMOpcode, LLVMOpcode::*, LLVMTypeKind::*, LLVMValueKind::*};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::*;

unsafe extern "C" {
    fn refinement_range(attribute: LLVMAttributeRef, bounds: &mut [u64; 2]);
    fn refinement_initialized_bytes(attribute: LLVMAttributeRef) -> u64;
}

const FIRST_SYMBOL_ADDRESS: u64 = 0x1_0000;

type Read<T> = Result<T, String>;

/// Reads a module, and then what passes made of it. Things of one name get one address in all of
/// them, whatever was added or deleted.
#[derive(Default)]
pub struct Reader {
    symbols: Arena,
    frame: Arena,
    sites: Arena,
    tag_nodes: FxHashMap<LLVMValueRef, u16>,
    original_loads: FxHashSet<Vec<u8>>,
    has_read_original: bool,
    layout: LLVMTargetDataRef,
    /// The numbers of symbols, blocks and registers in the current module.
    numbers: FxHashMap<LLVMValueRef, usize>,
}

/// Packs named things tightly, so that the end of one is often the start of another.
#[derive(Default)]
struct Arena {
    offsets: FxHashMap<(Vec<u8>, u64), u64>,
    end: u64,
}

impl Arena {
    fn place(&mut self, name: &[u8], size: u64, align: u32) -> u64 {
        *self.offsets.entry((name.to_vec(), size)).or_insert_with(|| {
            let start = self.end.next_multiple_of(align.max(8).into());
            self.end = start + size.max(1);
            start
        })
    }
}

impl Reader {
    /// The module must be valid. Fails if it leaves the subset.
    pub fn read(&mut self, module: &Module) -> Read<Program> {
        // SAFETY: see the head of this file.
        let program = unsafe { self.module(module.as_mut_ptr()) };
        self.has_read_original = true;
        program
    }

    unsafe fn module(&mut self, module: LLVMModuleRef) -> Read<Program> {
        self.layout = LLVMGetModuleDataLayout(module);
        let globals: Vec<_> = list(LLVMGetFirstGlobal(module), LLVMGetNextGlobal).collect();
        let functions: Vec<_> = list(LLVMGetFirstFunction(module), LLVMGetNextFunction).collect();
        self.numbers.clear();
        self.numbers.extend(globals.iter().chain(&functions).copied().zip(0..));
        Ok(Program {
            globals: globals.iter().map(|&it| self.global(it)).collect::<Read<_>>()?,
            functions: functions.iter().map(|&it| self.function(it)).collect::<Read<_>>()?,
        })
    }

    unsafe fn global(&mut self, global: LLVMValueRef) -> Read<Global> {
        let size = self.size(LLVMGlobalGetValueType(global));
        let offset = self.symbols.place(name(global), size, LLVMGetAlignment(global));
        let mut contents = Vec::new();
        if LLVMIsDeclaration(global) == 0 {
            self.flatten(LLVMGetInitializer(global), 0, &mut contents)?;
        }
        Ok(Global {
            name: String::from_utf8_lossy(name(global)).into(),
            address: FIRST_SYMBOL_ADDRESS + offset,
            size,
            contents,
            is_exported: LLVMGetLinkage(global) == LLVMLinkage::LLVMExternalLinkage,
            is_constant: LLVMIsGlobalConstant(global) != 0,
        })
    }

    unsafe fn flatten(
        &self,
        constant: LLVMValueRef,
        offset: u64,
        scalars: &mut Vec<(u64, Type, Operand)>,
    ) -> Read<()> {
        let ty = LLVMTypeOf(constant);
        let element = |index| LLVMGetAggregateElement(constant, index);
        match LLVMGetTypeKind(ty) {
            LLVMStructTypeKind => (0..LLVMCountStructElementTypes(ty)).try_for_each(|index| {
                let field = LLVMOffsetOfElement(self.layout, ty, index);
                self.flatten(element(index), offset + field, scalars)
            }),
            LLVMArrayTypeKind => (0..LLVMGetArrayLength2(ty)).try_for_each(|index| {
                let start = index * self.size(LLVMGetElementType(ty));
                self.flatten(element(index as u32), offset + start, scalars)
            }),
            _ => {
                scalars.push((offset, type_of(constant)?, self.operand(constant)?));
                Ok(())
            }
        }
    }

    unsafe fn function(&mut self, function: LLVMValueRef) -> Read<Function> {
        let parameters: Vec<_> = list(LLVMGetFirstParam(function), LLVMGetNextParam).collect();
        let blocks: Vec<_> =
            list(LLVMGetFirstBasicBlock(function), LLVMGetNextBasicBlock).collect();
        let registers: Vec<_> =
            parameters.iter().copied().chain(blocks.iter().flat_map(|&it| body(it))).collect();
        self.numbers.extend(registers.iter().copied().zip(0..));
        self.numbers.extend(blocks.iter().map(|&it| LLVMBasicBlockAsValue(it)).zip(0..));

        let signature = LLVMGlobalGetValueType(function);
        let result = self.promises(function, LLVMAttributeReturnIndex);
        Ok(Function {
            name: String::from_utf8_lossy(name(function)).into(),
            address: FIRST_SYMBOL_ADDRESS + self.symbols.place(name(function), 16, 16),
            signature: Signature(signature.addr()),
            parameters: (parameters.iter().zip(1..))
                .map(|(&it, index)| Ok((type_of(it)?, self.promises(function, index))))
                .collect::<Read<_>>()?,
            result: (read_type(LLVMGetReturnType(signature))?, result),
            is_exported: LLVMGetLinkage(function) == LLVMLinkage::LLVMExternalLinkage,
            is_weak: LLVMGetLinkage(function) == LLVMLinkage::LLVMWeakAnyLinkage,
            is_optnone: attribute(function, LLVMAttributeFunctionIndex, c"optnone").is_some(),
            effects: effects(function),
            register_count: registers.len(),
            blocks: blocks.iter().map(|&it| self.block(it)).collect::<Read<_>>()?,
        })
    }

    unsafe fn block(&mut self, block: LLVMBasicBlockRef) -> Read<Block> {
        let (mut phis, mut instructions) = (Vec::new(), Vec::new());
        for it in body(block) {
            let register = self.numbers[&it];
            if LLVMGetInstructionOpcode(it) != LLVMPHI {
                instructions.push(Instruction {
                    register,
                    ty: type_of(it)?,
                    action: self.action(it)?,
                });
                continue;
            }
            let incoming = (0..LLVMCountIncoming(it)).map(|index| {
                let from = self.block_number(LLVMGetIncomingBlock(it, index));
                Ok((from, self.operand(LLVMGetIncomingValue(it, index))?))
            });
            phis.push(Phi { register, ty: type_of(it)?, incoming: incoming.collect::<Read<_>>()? });
        }
        Ok(Block { phis, instructions })
    }

    unsafe fn action(&mut self, it: LLVMValueRef) -> Read<Action> {
        let successor = |index| self.block_number(LLVMGetSuccessor(it, index));
        let operand = |index| self.operand(LLVMGetOperand(it, index));
        Ok(match LLVMGetInstructionOpcode(it) {
            LLVMAlloca => self.alloca(it)?,
            LLVMLoad => Action::Load(self.access(it, 0, it)?, load_promises(it)),
            LLVMStore => {
                let (stored, value) = (LLVMGetOperand(it, 0), operand(0)?);
                Action::Store(self.access(it, 1, stored)?, type_of(stored)?, value)
            }
            LLVMAtomicRMW => {
                let opcode = match LLVMGetAtomicRMWBinOp(it) {
                    LLVMAtomicRMWBinOpXchg => None,
                    LLVMAtomicRMWBinOpAdd => Some(Opcode::Add),
                    _ => return Err(unsupported(it)),
                };
                let value = operand(1)?;
                Action::Update(self.access(it, 0, LLVMGetOperand(it, 1))?, opcode, value)
            }
            LLVMAtomicCmpXchg => {
                let (compared, expected, new) = (LLVMGetOperand(it, 1), operand(1)?, operand(2)?);
                let (access, ty) = (self.access(it, 0, compared)?, type_of(compared)?);
                Action::CompareExchange { access, ty, expected, new }
            }
            LLVMFence => Action::Fence,
            LLVMCall => Action::Call(self.call(it, None)?.into()),
            LLVMInvoke => Action::Call(self.call(it, Some([0, 1].map(successor)))?.into()),
            LLVMLandingPad => Action::LandingPad,
            LLVMBr if LLVMIsConditional(it) == 0 => {
                Action::Branch { on: Operand::Integer(0), cases: Vec::new(), default: successor(0) }
            }
            LLVMBr => {
                let cases = vec![(1, successor(0))];
                Action::Branch { on: operand(0)?, cases, default: successor(1) }
            }
            LLVMSwitch => {
                let case = |index| (integer(LLVMGetSwitchCaseValue(it, index)), successor(index));
                let cases = (1..LLVMGetNumSuccessors(it)).map(case).collect();
                Action::Branch { on: operand(0)?, cases, default: successor(0) }
            }
            LLVMRet if LLVMGetNumOperands(it) == 0 => Action::Return(Operand::Integer(0)),
            LLVMRet => Action::Return(operand(0)?),
            LLVMResume => Action::Resume,
            LLVMUnreachable => Action::Unreachable,
            opcode => Action::Compute(self.operation(it, opcode)?),
        })
    }

    unsafe fn alloca(&mut self, it: LLVMValueRef) -> Read<Action> {
        let block = LLVMGetInstructionParent(it);
        let is_static = LLVMGetPreviousBasicBlock(block).is_null()
            && self.operand(LLVMGetOperand(it, 0))? == Operand::Integer(1);
        if !is_static || name(it).is_empty() {
            return Err(unsupported(it));
        }
        let size = self.size(LLVMGetAllocatedType(it));
        let mut users = list(LLVMGetFirstUse(it), LLVMGetNextUse).map(|it| LLVMGetUser(it));
        let has_markers = users.any(|user| {
            !LLVMIsACallInst(user).is_null()
                && name(LLVMGetCalledValue(user)).starts_with(b"llvm.lifetime.start")
        });
        let slot = self.frame.place(name(it), size, LLVMGetAlignment(it));
        Ok(Action::Alloca { slot, size, has_markers })
    }

    /// `pointer` is the index of that operand, and `data` is what is loaded or stored.
    unsafe fn access(
        &mut self,
        it: LLVMValueRef,
        pointer: u32,
        data: LLVMValueRef,
    ) -> Read<Access> {
        let ordering = match LLVMGetInstructionOpcode(it) {
            LLVMAtomicCmpXchg => LLVMGetCmpXchgSuccessOrdering(it),
            _ => LLVMGetOrdering(it),
        };
        let is_relaxed = matches!(
            ordering,
            LLVMAtomicOrderingNotAtomic | LLVMAtomicOrderingUnordered | LLVMAtomicOrderingMonotonic
        );
        let is_volatile = LLVMGetVolatile(it) != 0;
        if matches!(type_of(data)?, Type::Struct(_)) {
            return Err(unsupported(it));
        }
        if data == it && !self.has_read_original {
            self.original_loads.insert(name(it).to_vec());
        }
        Ok(Access {
            pointer: self.operand(LLVMGetOperand(it, pointer))?,
            align: LLVMGetAlignment(it).into(),
            tag: metadata(it, c"tbaa").and_then(|tag| self.tag(&tag)),
            is_volatile,
            synchronises: is_volatile || !is_relaxed,
            has_scope: metadata(it, if data == it { c"noalias" } else { c"alias.scope" }).is_some(),
            captures: metadata(it, c"captures").map(|components| {
                let has = |wanted: &[u8]| components.iter().any(|&it| string(it) == wanted);
                Permission {
                    read: has(b"provenance") || has(b"read_provenance"),
                    write: has(b"provenance"),
                }
            }),
            is_new: data == it && !self.original_loads.contains(name(it)),
        })
    }

    unsafe fn tag(&mut self, tag: &[LLVMValueRef]) -> Option<Tag> {
        let is_char = node_operands(node_operands(tag[1])[1]).len() < 2;
        let [base, scalar] = [tag[0], tag[1]].map(|node| {
            let next = self.tag_nodes.len() as u16;
            *self.tag_nodes.entry(node).or_insert(next)
        });
        let field = (base != scalar).then(|| (base, integer(tag[2]) as u16));
        (!is_char).then_some(Tag { scalar, field })
    }

    unsafe fn call(&mut self, it: LLVMValueRef, successors: Option<[usize; 2]>) -> Read<Call> {
        let argument =
            |index| Ok((self.operand(LLVMGetOperand(it, index))?, self.promises(it, index + 1)));
        Ok(Call {
            callee: self.operand(LLVMGetCalledValue(it))?,
            signature: Signature(LLVMGetCalledFunctionType(it).addr()),
            arguments: (0..LLVMGetNumArgOperands(it)).map(argument).collect::<Read<_>>()?,
            result: self.promises(it, LLVMAttributeReturnIndex),
            site: Site(self.sites.place(name(it), 0, 0)),
            successors,
        })
    }

    /// `it` is an instruction or a constant expression.
    unsafe fn operation(&self, it: LLVMValueRef, opcode: LLVMOpcode) -> Read<Operation> {
        let operator = match opcode {
            LLVMAdd | LLVMSub | LLVMMul | LLVMUDiv | LLVMSDiv | LLVMURem | LLVMSRem | LLVMShl
            | LLVMLShr | LLVMAShr | LLVMAnd | LLVMOr | LLVMXor => Operator::Binary(opcode.into()),
            LLVMTrunc | LLVMZExt | LLVMSExt | LLVMPtrToInt | LLVMIntToPtr => {
                Operator::Cast(opcode.into())
            }
            LLVMICmp => Operator::Compare(LLVMGetICmpPredicate(it).into()),
            LLVMGetElementPtr => Operator::Offset(self.steps(it)),
            LLVMSelect => Operator::Select,
            LLVMFreeze => Operator::Freeze,
            LLVMExtractValue => Operator::Extract(*LLVMGetIndices(it) as usize),
            LLVMInsertValue => Operator::Insert(*LLVMGetIndices(it) as usize),
            _ => return Err(unsupported(it)),
        };
        let operands = operands(it).map(|it| Ok((type_of(it)?, self.operand(it)?)));
        Ok(Operation {
            operator,
            flags: flags(it, opcode),
            operands: operands.collect::<Read<_>>()?,
        })
    }

    unsafe fn steps(&self, gep: LLVMValueRef) -> Vec<Step> {
        let mut ty = LLVMGetGEPSourceElementType(gep);
        let mut steps = Vec::new();
        for index in operands(gep).skip(1) {
            if !steps.is_empty() && LLVMGetTypeKind(ty) == LLVMStructTypeKind {
                let field = integer(index) as u32;
                steps.push(Step::Field { offset: LLVMOffsetOfElement(self.layout, ty, field) });
                ty = LLVMStructGetTypeAtIndex(ty, field);
            } else {
                ty = if steps.is_empty() { ty } else { LLVMGetElementType(ty) };
                steps.push(Step::Element { size: self.size(ty) });
            }
        }
        steps
    }

    unsafe fn operand(&self, it: LLVMValueRef) -> Read<Operand> {
        let kind = LLVMGetValueKind(it);
        Ok(match (kind, type_of(it)?) {
            (LLVMInstructionValueKind | LLVMArgumentValueKind, _) => {
                Operand::Register(self.numbers[&it])
            }
            (_, Type::Struct(count)) => {
                let field = |index| self.operand(LLVMGetAggregateElement(it, index));
                Operand::Struct((0..count as u32).map(field).collect::<Read<_>>()?)
            }
            (LLVMGlobalVariableValueKind | LLVMFunctionValueKind, _) => {
                Operand::Symbol(self.numbers[&it])
            }
            (LLVMConstantIntValueKind, _) => Operand::Integer(integer(it)),
            (LLVMConstantPointerNullValueKind, _) => Operand::Integer(0),
            (LLVMUndefValueValueKind, _) => Operand::Undef,
            (LLVMPoisonValueKind, _) => Operand::Poison,
            (LLVMConstantExprValueKind, ty) => {
                Operand::Expression(ty, self.operation(it, LLVMGetConstOpcode(it))?.into())
            }
            _ => return Err(unsupported(it)),
        })
    }

    /// The attributes at `index` of a function or a call.
    unsafe fn promises(&self, owner: LLVMValueRef, index: u32) -> Promises {
        let count = match LLVMIsAFunction(owner).is_null() {
            true => LLVMGetCallSiteAttributeCount(owner, index),
            false => LLVMGetAttributeCountAtIndex(owner, index),
        };
        if count == 0 {
            return Promises::default();
        }
        let get = |name| attribute(owner, index, name);
        let number = |name| get(name).map(|it| LLVMGetEnumAttributeValue(it));
        Promises {
            range: get(c"range").map(|it| {
                let mut bounds = [0; 2];
                refinement_range(it, &mut bounds);
                bounds
            }),
            nonnull: get(c"nonnull").is_some(),
            align: number(c"align"),
            noundef: get(c"noundef").is_some(),
            dereferenceable: number(c"dereferenceable"),
            noalias: get(c"noalias").is_some(),
            readonly: get(c"readonly").or(get(c"readnone")).is_some(),
            writeonly: get(c"writeonly").or(get(c"readnone")).is_some(),
            initializes: get(c"initializes").map_or(0, |it| refinement_initialized_bytes(it)),
            dead_on_return: get(c"dead_on_return").is_some(),
            // Four bits of `CaptureComponents` each, of which the upper two are for provenance.
            captures: number(c"captures").map(|bits| Captures {
                returned: permission(bits >> 2),
                others: permission(bits >> 6),
            }),
            byval: get(c"byval").map(|it| self.size(LLVMGetTypeAttributeValue(it))),
        }
    }

    unsafe fn block_number(&self, block: LLVMBasicBlockRef) -> usize {
        self.numbers[&LLVMBasicBlockAsValue(block)]
    }

    unsafe fn size(&self, ty: LLVMTypeRef) -> u64 {
        LLVMABISizeOfType(self.layout, ty)
    }
}

unsafe fn flags(it: LLVMValueRef, opcode: LLVMOpcode) -> Flags {
    let mut flags = Flags::default();
    match opcode {
        LLVMGetElementPtr => {
            let bits = LLVMGEPGetNoWrapFlags(it);
            [flags.inbounds, flags.nsw, flags.nuw] =
                [LLVMGEPFlagInBounds, LLVMGEPFlagNUSW, LLVMGEPFlagNUW].map(|bit| bits & bit != 0);
        }
        _ if LLVMIsConstant(it) != 0 => {}
        LLVMAdd | LLVMSub | LLVMMul | LLVMShl | LLVMTrunc => {
            (flags.nuw, flags.nsw) = (LLVMGetNUW(it) != 0, LLVMGetNSW(it) != 0);
        }
        LLVMUDiv | LLVMSDiv | LLVMLShr | LLVMAShr => flags.exact = LLVMGetExact(it) != 0,
        LLVMOr => flags.disjoint = LLVMGetIsDisjoint(it) != 0,
        LLVMZExt => flags.nneg = LLVMGetNNeg(it) != 0,
        LLVMICmp => flags.samesign = LLVMGetICmpSameSign(it) != 0,
        _ => {}
    }
    flags
}

unsafe fn load_promises(load: LLVMValueRef) -> Promises {
    Promises {
        range: metadata(load, c"range").map(|it| [integer(it[0]), integer(it[1])]),
        nonnull: metadata(load, c"nonnull").is_some(),
        align: metadata(load, c"align").map(|it| integer(it[0])),
        noundef: metadata(load, c"noundef").is_some(),
        dereferenceable: metadata(load, c"dereferenceable").map(|it| integer(it[0])),
        ..Promises::default()
    }
}

/// From the lowest two bits.
fn permission(bits: u64) -> Permission {
    Permission { read: bits & 1 != 0, write: bits & 2 != 0 }
}

unsafe fn effects(function: LLVMValueRef) -> Effects {
    let get = |name| attribute(function, LLVMAttributeFunctionIndex, name);
    // Two bits for each location of `IRMemLocation`, in this order: arguments, inaccessible
    // memory, `errno` and the rest.
    let memory = get(c"memory").map_or(u64::MAX, |it| LLVMGetEnumAttributeValue(it));
    Effects {
        argument_memory: permission(memory),
        other_memory: permission(memory >> 6),
        writes_elsewhere: memory & 0xaa88 != 0,
        sets_errno: permission(memory >> 4).write,
        reads_inaccessible: permission(memory >> 2).read,
        is_convergent: get(c"convergent").is_some(),
        is_strictfp: get(c"strictfp").is_some(),
        synchronises: get(c"nosync").is_none(),
        calls_back: get(c"nocallback").is_none(),
        frees: get(c"nofree").is_none(),
        unwinds: get(c"nounwind").is_none(),
        may_return: get(c"noreturn").is_none(),
        must_return: get(c"willreturn").is_some(),
    }
}

unsafe fn attribute(
    owner: LLVMValueRef,
    index: u32,
    name: &'static CStr,
) -> Option<LLVMAttributeRef> {
    thread_local! {
        // LLVM looks a name up by comparing it with all others.
        static KINDS: std::cell::RefCell<FxHashMap<usize, u32>> = Default::default();
    }
    let kind = KINDS.with_borrow_mut(|kinds| {
        let look_up = || LLVMGetEnumAttributeKindForName(name.as_ptr(), name.count_bytes());
        *kinds.entry(name.as_ptr().addr()).or_insert_with(look_up)
    });
    let found = match LLVMIsAFunction(owner).is_null() {
        true => LLVMGetCallSiteEnumAttribute(owner, index, kind),
        false => LLVMGetEnumAttributeAtIndex(owner, index, kind),
    };
    (!found.is_null()).then_some(found)
}

/// The operands of the node that is attached under this name.
unsafe fn metadata(it: LLVMValueRef, name: &CStr) -> Option<Vec<LLVMValueRef>> {
    if LLVMHasMetadata(it) == 0 {
        return None;
    }
    let context = LLVMGetTypeContext(LLVMTypeOf(it));
    let kind = LLVMGetMDKindIDInContext(context, name.as_ptr(), name.count_bytes() as u32);
    let node = LLVMGetMetadata(it, kind);
    (!node.is_null()).then(|| node_operands(node))
}

unsafe fn string<'a>(node: LLVMValueRef) -> &'a [u8] {
    let mut length = 0;
    std::slice::from_raw_parts(LLVMGetMDString(node, &mut length).cast(), length as usize)
}

unsafe fn node_operands(node: LLVMValueRef) -> Vec<LLVMValueRef> {
    let mut operands = vec![null_mut(); LLVMGetMDNodeNumOperands(node) as usize];
    LLVMGetMDNodeOperands(node, operands.as_mut_ptr());
    operands
}

unsafe fn type_of(it: LLVMValueRef) -> Read<Type> {
    read_type(LLVMTypeOf(it))
}

unsafe fn read_type(ty: LLVMTypeRef) -> Read<Type> {
    let is_scalar = |index| {
        matches!(
            read_type(LLVMStructGetTypeAtIndex(ty, index)),
            Ok(Type::Integer(_) | Type::Pointer)
        )
    };
    match LLVMGetTypeKind(ty) {
        LLVMVoidTypeKind => Ok(Type::Void),
        LLVMIntegerTypeKind if LLVMGetIntTypeWidth(ty) <= 64 => {
            Ok(Type::Integer(LLVMGetIntTypeWidth(ty)))
        }
        LLVMPointerTypeKind => Ok(Type::Pointer),
        LLVMStructTypeKind if (0..LLVMCountStructElementTypes(ty)).all(is_scalar) => {
            Ok(Type::Struct(LLVMCountStructElementTypes(ty) as usize))
        }
        _ => Err(unsupported(LLVMGetPoison(ty))),
    }
}

unsafe fn unsupported(it: LLVMValueRef) -> String {
    let text = LLVMPrintValueToString(it);
    let shown = CStr::from_ptr(text).to_string_lossy().trim().to_owned();
    LLVMDisposeMessage(text);
    format!("the interpreter does not know `{shown}`")
}

unsafe fn integer(constant: LLVMValueRef) -> u64 {
    LLVMConstIntGetZExtValue(constant)
}

unsafe fn name<'a>(it: LLVMValueRef) -> &'a [u8] {
    let mut length = 0;
    let start = LLVMGetValueName2(it, &mut length);
    if length == 0 { &[] } else { std::slice::from_raw_parts(start.cast(), length) }
}

unsafe fn operands(it: LLVMValueRef) -> impl Iterator<Item = LLVMValueRef> {
    (0..LLVMGetNumOperands(it) as u32).map(move |index| LLVMGetOperand(it, index))
}

unsafe fn body(block: LLVMBasicBlockRef) -> impl Iterator<Item = LLVMValueRef> {
    list(LLVMGetFirstInstruction(block), LLVMGetNextInstruction)
}

unsafe fn list<T>(
    first: *mut T,
    next: unsafe extern "C" fn(*mut T) -> *mut T,
) -> impl Iterator<Item = *mut T> {
    let present = |it: *mut T| (!it.is_null()).then_some(it);
    successors(present(first), move |&it| present(next(it)))
}
