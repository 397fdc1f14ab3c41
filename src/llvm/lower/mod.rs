//! From an LLVM module to a [`Program`].
//!
//! Functions become procedures, SSA values become values, and allow-listed instructions become
//! operators. Parameters are inputs; the result and each of its fields are outputs. Whatever is not
//! understood is `x := ?`. What instructions do to memory is only noted here, as events:
//! [`super::memory`] then turns the loads into copies of what their cells hold.
//!
//! An attribute or a flag that can make poison is an annotation, on the operation itself or on a copy at
//! the boundary that carries it.

mod arithmetic;
mod body;
mod calls;
mod conditions;
mod events;
mod flow;
mod library;
mod operators;
pub(super) mod scope;
mod threads;

use std::hash::BuildHasher;
use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) use self::events::{Event, EventKind, Events, Invocation, Location, Reach, Source};
use self::flow::Flow;
use self::operators::Operators;
use super::ir::{BasicBlock, FunctionFacts, Host, Type, Val};
use crate::program::{Block, Def, Point, Proc, Program, Value};

/// Few modules have more.
const VALUES_PER_BLOCK: usize = 8;

/// A program, and how it relates to the module.
#[derive(Default)]
pub(super) struct Model {
    pub(super) program: Program,
    pub(super) functions: PrimaryMap<Proc, Function>,
    pub(super) procs: FxHashMap<Val, Proc>,
    /// The constant, parameter or instruction that a value stands for, if any does.
    pub(super) origins: SecondaryMap<Value, Option<Val>>,
    pub(super) blocks: SecondaryMap<Block, BlockInfo>,
    pub(super) events: Events,
    pub(super) compares: Vec<Compare>,
    /// The results of calls that depend only on their arguments and on memory.
    pub(super) repeatable_calls: Vec<Value>,
    /// The loads whose search has met a call or the entry of their procedure.
    pub(super) read_across_calls: EntitySet<Value>,
    /// The loads whose annotation is that they may have been speculated.
    pub(super) speculated: EntitySet<Value>,
    /// Whether an operator is [`OperatorKind::Opaque`](crate::program::OperatorKind::Opaque).
    pub(super) has_opaque_operators: bool,
    pub(super) has_noalias_parameter: EntitySet<Proc>,
    pub(super) instruction_count: usize,
    pub(super) operators: Operators,
    /// Whether `malloc` or one of its kin is a function of this module.
    defines_allocator: bool,
    /// The functions in which a call returns twice. A model that has any is of no use.
    resumed: Vec<Val>,
    /// The results of memory-free functions that are only declared.
    may_depend_on_thread: Vec<Value>,
    /// The parameters whose use the attributes of some call limit.
    restricted: FxHashSet<(Proc, usize)>,
    /// The declarations that have been called as functions of the library.
    library: FxHashMap<Val, library::Routine>,
    atoms: FxHashMap<Val, Value>,
    zeros: FxHashMap<Type, Value>,
}

pub(super) struct Function {
    pub(super) ir: Val,
    pub(super) facts: FunctionFacts,
    /// The number of instructions that can be reached.
    pub(super) size: usize,
    pub(super) parameter_count: usize,
    /// The values of its parameters and instructions, by the hash of their origins.
    values: HashTable<Value>,
    /// The numbers of the values that were added while it was lowered.
    numbers: Range<usize>,
}

impl Function {
    /// Its parameters and instructions are among these, and so are the constants first met in it.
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
    /// Lowers `functions`, which are some or all of those that the module defines.
    pub(super) fn lower(host: &Host, functions: &[Val], with_conditions: bool) -> Self {
        // To look at every call beforehand would cost a walk of the module. So the callers of
        // `setjmp` are found by its uses, and any others by a first attempt.
        let uses = host.functions().filter(|it| it.returns_twice()).flat_map(Val::users);
        let mut resumed: FxHashSet<_> =
            uses.filter(|it| it.is_call()).map(|call| call.block().function()).collect();
        loop {
            let others = functions.iter().copied().filter(|it| !resumed.contains(it));
            let model = Self::lower_all(host, others, with_conditions);
            if model.resumed.is_empty() {
                return model;
            }
            resumed.extend(model.resumed);
        }
    }

    fn lower_all(host: &Host, functions: impl Iterator<Item = Val>, with_conditions: bool) -> Self {
        let is_allocator = |it: Val| !it.is_declaration() && library::uses_allocator(&it.name());
        let mut model =
            Self { defines_allocator: host.functions().any(is_allocator), ..Self::default() };
        for function in functions {
            let facts = function.function_facts();
            // Such a function is left alone, and to the others it is like one in another module.
            if !facts.has_hidden_control_flow && !facts.is_sanitized {
                model.declare(function, facts);
            }
        }
        model.reserve();
        // All that concerns one function is done while it is in the cache.
        for proc in model.functions.keys() {
            let function = &mut model.functions[proc];
            let count = function.ir.prefetch_body() + function.parameter_count;
            function.values = HashTable::with_capacity(count);
            let expected = model.program.values.len() + count;
            model.origins.resize(expected.max(model.origins.keys().len()));
            let first_event = model.events.all.len();
            let flow = Flow::lower(&mut model, proc);
            body::lower(host, &mut model, proc);
            if with_conditions {
                model.lower_branches(&flow);
                model.lower_dereferences(first_event);
            }
        }
        for (proc, index) in std::mem::take(&mut model.restricted) {
            model.program.procs[proc].inputs[index].sealed = true;
        }
        for (proc, function) in &model.functions {
            let data = &mut model.program.procs[proc];
            let is_only_called = function.ir.users().count() == data.callers.len();
            data.open = !function.facts.is_local || !is_only_called || data.callers.is_empty();
        }
        let results = std::mem::take(&mut model.may_depend_on_thread);
        threads::respect_wrappers(&mut model, &results);
        model
    }

    fn declare(&mut self, ir: Val, facts: FunctionFacts) {
        self.procs.insert(ir, self.program.add_proc(true));
        let parameter_count = ir.parameters().count();
        let values = HashTable::new();
        self.functions.push(Function {
            ir,
            facts,
            size: 0,
            parameter_count,
            values,
            numbers: 0..0,
        });
    }

    /// This saves copying the largest tables as they grow, and the gaps that copies leave behind.
    fn reserve(&mut self) {
        // Each procedure has an exit besides.
        let blocks = self.functions.values().map(|it| it.ir.blocks().count() + 1).sum();
        self.blocks = SecondaryMap::with_capacity(blocks);
        self.program.conditions.branches = SecondaryMap::with_capacity(blocks);
        let values = blocks * VALUES_PER_BLOCK;
        self.program.reserve(blocks, values);
        self.origins = SecondaryMap::with_capacity(values);
        self.events = Events::with_capacity(values / 3, blocks);
    }

    /// The value of an operand that is used at `point`.
    pub(super) fn operand(&mut self, operand: Val, point: Point) -> Value {
        let own = self.value_in(self.program.blocks[point.block].proc, operand);
        if let Some(known) = own.or_else(|| self.atoms.get(&operand).copied()) {
            return known;
        }
        // Each use of `undef` is a value of its own, and so is the address of a thread's variable,
        // and whatever else no value stands for.
        if !operand.is_fixed_constant() || !operand.ty().is_data() {
            return self.program.add_value(Def::Unknown, Some(point));
        }
        let atom = self.program.add_atom();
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
        self.origins[value].unwrap_or_else(function)
    }

    /// The block of the module behind any block but an exit.
    pub(super) fn ir_block(&self, block: Block) -> BasicBlock {
        self.blocks[block].ir.expect("only the exit has no block")
    }

    pub(super) fn is_editable(&self, proc: Proc) -> bool {
        !self.functions[proc].facts.is_optnone
    }

    pub(super) fn may_edit(&self, function: Val) -> bool {
        self.procs.get(&function).is_some_and(|&proc| self.is_editable(proc))
    }

    /// The value of the instruction at `point`.
    pub(super) fn value_of(&self, instruction: Val, point: Point) -> Value {
        self.value_in(self.program.blocks[point.block].proc, instruction).expect("it is data")
    }

    /// The value that stands for a parameter or an instruction of `proc`, if one does.
    pub(super) fn value_in(&self, proc: Proc, ir: Val) -> Option<Value> {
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
        instruction: Val,
        point: Point,
        earlier: Point,
    ) -> bool {
        instruction.operands().all(|operand| {
            let value = self.operand(operand, just_before(point));
            self.program.is_available(value, earlier)
        })
    }

    /// The ODR function that an event calls, if that is why its effects are unknown.
    pub(super) fn odr_callee(&self, event: &Event) -> Option<Proc> {
        let EventKind::Wild(Reach::Outside) = event.kind else { return None };
        let facts = event.instruction.call_facts();
        let proc = *self.procs.get(&facts.callee.filter(|_| !facts.has_bundles)?)?;
        self.functions[proc].facts.is_odr.then_some(proc)
    }

    /// The procedure whose body is certain to run when `function` is called.
    pub(super) fn exact_proc(&self, function: Val) -> Option<Proc> {
        self.procs
            .get(&function)
            .copied()
            .filter(|&proc| self.functions[proc].facts.has_exact_definition)
    }

    /// The instructions of a block with their points, in order.
    pub(super) fn instructions(&self, block: Block) -> impl Iterator<Item = (Val, Point)> + use<> {
        let BlockInfo { ir, ends_in_invoke, is_return_edge } = self.blocks[block];
        let invoke = ir.filter(|_| ends_in_invoke).map(BasicBlock::terminator);
        let body = ir.filter(|_| !is_return_edge).into_iter().flat_map(BasicBlock::instructions);
        let all =
            body.filter(move |&it| Some(it) != invoke).chain(invoke.filter(|_| is_return_edge));
        all.zip(1..).map(move |(instruction, index)| {
            (instruction, Point { block, position: STRIDE * index })
        })
    }
}

fn hash(ir: Val) -> u64 {
    FxBuildHasher.hash_one(ir)
}

/// The distance between the positions of two instructions, which leaves room for other values.
const STRIDE: u32 = 4;

/// The point of the instruction that a value at `point` is, or is derived from.
pub(super) fn instruction_at(point: Point) -> Point {
    Point { position: point.position / STRIDE * STRIDE, ..point }
}

/// Where the values go that an instruction needs, such as its arguments under their attributes.
pub(super) fn just_before(point: Point) -> Point {
    Point { position: point.position - 1, ..point }
}

/// Where the values go that are derived from an instruction's own.
fn just_after(point: Point) -> Point {
    Point { position: point.position + 1, ..point }
}
