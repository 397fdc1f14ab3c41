//! From an LLVM module to a [`Program`].
//!
//! Functions become procedures, SSA values become values, and allow-listed instructions become
//! operators. Parameters are inputs; the result and each of its fields are outputs. Whatever is not
//! understood is `x := ?`. What instructions do to memory is only noted here, as events:
//! [`crate::memory`] then turns the loads into copies of what their cells hold.
//!
//! An attribute or a flag that can make poison is an annotation, on the operation itself or on a copy at
//! the boundary that carries it.

mod body;
mod calls;
mod conditions;
mod events;
mod flow;
pub(super) mod library;
mod module;
mod operators;
pub(super) mod scope;
mod threads;

use std::hash::BuildHasher;
use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) use self::events::{Llvm, is_unresolved_call};
use self::operators::Operators;
use super::ir::{BasicBlock, Func, FunctionFacts, Inst, Type, Val};
use crate::memory::{Event, EventKind, Events, Reach};
use crate::program::{Block, Def, Point, Proc, Program, ProvedBy, Value};

/// A program, and how it relates to the module.
#[derive(Default)]
pub(super) struct Model {
    pub(super) program: Program,
    pub(super) functions: PrimaryMap<Proc, Function>,
    pub(super) procs: FxHashMap<Func, Proc>,
    /// The constant, parameter or instruction that a value stands for, if any does.
    pub(super) origins: SecondaryMap<Value, Option<Val>>,
    pub(super) blocks: SecondaryMap<Block, BlockInfo>,
    pub(super) events: Events<Llvm>,
    /// The events of the calls that name no function, be they resolved since or not.
    pub(super) indirect_calls: Vec<usize>,
    pub(super) compares: Vec<Compare>,
    /// The condition of each branch that may be a run-time check, with the truth that passes it.
    pub(super) checks: Vec<(Value, bool)>,
    /// The results of calls that depend only on their arguments and on memory.
    pub(super) repeatable_calls: Vec<Value>,
    /// The loads whose search has met a call or the entry of their procedure, where GVN stops.
    pub(super) read_across_calls: EntitySet<Value>,
    /// The loads that have an annotation only because they may have been speculated.
    pub(super) speculated: EntitySet<Value>,
    /// Whether an operator is [`OperatorKind::Opaque`](crate::program::OperatorKind::Opaque).
    pub(super) has_opaque_operators: bool,
    pub(super) has_forced_indirect_call: bool,
    pub(super) has_noalias_parameter: EntitySet<Proc>,
    pub(super) instruction_count: usize,
    pub(super) operators: Operators,
    /// Whether `malloc` or one of its kin is a function of this module.
    defines_allocator: bool,
    /// The functions in which a call returns twice. If there are any, the model is lowered again without them.
    returns_twice: Vec<Func>,
    /// The results of the memory-free functions that are only declared, such as `pthread_self`.
    may_depend_on_thread: Vec<Value>,
    /// The parameters, by index, on which some call has an attribute such as `readonly`.
    restricted: FxHashSet<(Proc, usize)>,
    /// The declarations that have been called as functions of the library.
    library: FxHashMap<Func, library::Routine>,
    /// The results of `callbr`. One does not exist on every edge that leaves its block, so it is kept out
    /// of `origins`, and can then stand in for no other value.
    partial_results: FxHashMap<Val, Value>,
    atoms: FxHashMap<Val, Value>,
    /// For each thread-local variable, the atom that stands for the running thread's instance.
    pub(super) thread_locals: FxHashMap<Val, Value>,
    /// The atom for the zero of each type, to save asking LLVM for it in each search.
    zeros: FxHashMap<Type, Value>,
}

pub(super) struct Function {
    pub(super) ir: Func,
    pub(super) facts: FunctionFacts,
    /// A revisit looks for no values to replace here, since the changes of the last round are too far
    /// away to tell it anything.
    is_settled: bool,
    /// The number of instructions that can be reached.
    pub(super) size: usize,
    pub(super) parameter_count: usize,
    /// The values of its parameters and instructions. The keys are in [`Model::origins`].
    values: HashTable<Value>,
    /// The numbers of the values that were added while it was lowered. Unlike `values`, these come
    /// nearly in the order of their points.
    pub(super) numbers: Range<usize>,
}

impl Function {
    /// The values that stand for its parameters and instructions are among these.
    pub(super) fn lowered(&self) -> impl Iterator<Item = Value> + use<> {
        self.numbers.clone().map(Value::new)
    }
}

/// An `icmp`.
#[derive(Clone, Copy)]
pub(super) struct Compare {
    pub(super) result: Value,
    pub(super) operands: [Value; 2],
    pub(super) is_of_integers: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct BlockInfo {
    /// `None` for the exit block.
    pub(super) ir: Option<BasicBlock>,
    ends_in_invoke: bool,
    /// It stands for the edge on which the `invoke` that ends `ir` returns.
    pub(super) is_return_edge: bool,
}

impl Model {
    /// The value of an operand that is used at `point`.
    pub(super) fn operand(&mut self, operand: Val, point: Point) -> Value {
        let known = match operand.is_constant() {
            true => self.atoms.get(&operand).copied(),
            false => self.value_in(self.program.blocks[point.block].proc, operand),
        };
        if let Some(known) = known.or_else(|| self.partial_results.get(&operand).copied()) {
            return known;
        }
        // Each use of `undef` may have another value, and so may each use of the address of a
        // thread-local variable. Tokens and labels are no values at all.
        if guard!("fixed-constant", !operand.is_fixed_constant(), !operand.is_constant())
            || !operand.ty().is_data()
        {
            return self.program.add_value(Def::Unknown, Some(point));
        }
        let atom = self.program.add_atom(operators::describe_constant(operand));
        self.origins[atom] = Some(operand);
        self.atoms.insert(operand, atom);
        atom
    }

    /// The atom that a load of this type finds in zeroed memory.
    pub(super) fn zero(&mut self, ty: Type, point: Point) -> Value {
        self.zeros.get(&ty).copied().unwrap_or_else(|| {
            let zero = self.operand(ty.zero(), point);
            self.zeros.insert(ty, zero);
            zero
        })
    }

    /// The constant, parameter or instruction behind a value that has one.
    pub(super) fn ir(&self, value: Value) -> Val {
        self.origins[value].expect("the value stands for a value of the module")
    }

    /// The parameter or instruction behind a value that has a place, or else its function.
    pub(super) fn nearest_ir(&self, value: Value) -> Val {
        let function = || self.functions[self.program.proc_of(value).expect("it has a place")].ir;
        self.origins[value].unwrap_or_else(|| function().val())
    }

    /// The block of the module behind any block but an exit.
    pub(super) fn ir_block(&self, block: Block) -> BasicBlock {
        self.blocks[block].ir.expect("only the exit has no block")
    }

    pub(super) fn is_editable(&self, proc: Proc) -> bool {
        !self.functions[proc].facts.is_optnone
    }

    /// Whether this run looks for values to replace in `proc`.
    pub(super) fn is_examined(&self, proc: Proc) -> bool {
        self.is_editable(proc) && !self.functions[proc].is_settled
    }

    pub(super) fn may_edit(&self, function: Func) -> bool {
        self.procs.get(&function).is_some_and(|&proc| self.is_editable(proc))
    }

    /// The value of the instruction at `point`, which yields data and is no `callbr`.
    pub(super) fn value_of(&self, instruction: Inst, point: Point) -> Value {
        self.value_in(self.program.blocks[point.block].proc, instruction).expect("it is an origin")
    }

    /// The value that stands for a parameter or an instruction of `proc`, if one does.
    pub(super) fn value_in(&self, proc: Proc, ir: impl Into<Val>) -> Option<Value> {
        let ir = ir.into();
        self.functions[proc].values.find(hash(ir), |&it| self.origins[it] == Some(ir)).copied()
    }

    /// Makes `value` stand for a parameter or an instruction of `proc`.
    fn bind(&mut self, proc: Proc, ir: Val, value: Value) {
        self.origins[value] = Some(ir);
        let rehash = |&it: &Value| self.origins[it].map_or(0, hash);
        self.functions[proc].values.insert_unique(hash(ir), value, rehash);
    }

    /// Whether the operands of the instruction at `point` are all available at `earlier`.
    pub(super) fn has_operands_before(
        &mut self,
        instruction: Inst,
        point: Point,
        earlier: Point,
    ) -> bool {
        instruction.operands().all(|operand| {
            let value = self.operand(operand, point.just_before());
            self.program.is_available(value, earlier)
        })
    }

    /// Turns each phi that has the same operand on every edge into a copy of that operand. Most
    /// redundant phis are such ones, which LLVM keeps at the exits of loops, and this spares each of
    /// them two proofs. `undef`, the result of a `callbr` and the phis of cells have no origin, and
    /// are left to the provers.
    pub(super) fn merge_trivial_phis(&mut self) {
        let Self { program, origins, .. } = self;
        for phi in program.values.keys() {
            if matches!(program.values[phi].def, Def::Phi(_))
                && let [first, ref others @ ..] = *program.operands(phi)
                && guard!("phi-has-one-operand", others.iter().all(|&it| it == first))
                && origins[phi].and(origins[first]).is_some()
            {
                program.note_same_bits(first, phi, ProvedBy::Congruence);
                program.merge(phi, first);
            }
        }
    }

    /// The ODR function that an event calls, if that is why its effects are unknown.
    pub(super) fn odr_callee(&self, event: &Event<Llvm>) -> Option<Proc> {
        let EventKind::Clobber(Reach::Outside) = event.kind else { return None };
        let facts = event.instruction.as_call()?.call_facts();
        self.odr_proc(facts.callee.filter(|_| !facts.has_bundles)?)
    }

    pub(super) fn odr_proc(&self, function: Func) -> Option<Proc> {
        self.procs.get(&function).copied().filter(|&proc| self.functions[proc].facts.is_odr)
    }

    /// The procedure whose body is certain to run when `function` is called.
    pub(super) fn exact_proc(&self, function: Func) -> Option<Proc> {
        self.procs.get(&function).copied().filter(|&proc| {
            guard!("exact-definition", self.functions[proc].facts.has_exact_definition)
        })
    }

    /// The instructions of a block with their points, in order.
    pub(super) fn instructions(&self, block: Block) -> impl Iterator<Item = (Inst, Point)> + use<> {
        let BlockInfo { ir, ends_in_invoke, is_return_edge } = self.blocks[block];
        let invoke = ir.filter(|_| ends_in_invoke).map(BasicBlock::terminator);
        let body = ir.filter(|_| !is_return_edge).into_iter().flat_map(BasicBlock::instructions);
        let all =
            body.filter(move |&it| Some(it) != invoke).chain(invoke.filter(|_| is_return_edge));
        all.zip(points_of(block))
    }
}

fn hash(ir: Val) -> u64 {
    FxBuildHasher.hash_one(ir)
}

/// The distance between the positions of two instructions, which leaves room for other values.
const STRIDE: u32 = 4;

/// The points of the instructions of a block.
fn points_of(block: Block) -> impl Iterator<Item = Point> {
    (1..).map(move |index| Point { block, position: STRIDE * index })
}

/// The point of the instruction that a value at `point` is, or is derived from.
pub(super) fn instruction_at(point: Point) -> Point {
    Point { position: point.position / STRIDE * STRIDE, ..point }
}
