//! The program model (section 2 and the appendix of the paper), in SSA form.
//!
//! A program is a set of procedures, each a graph of blocks with non-deterministic branches. Every
//! assignment defines its own [`Value`], and a value is local to an activation of its procedure.
//! Whatever a procedure shares with its callers travels as an *input* or an *output*: arguments,
//! results, and the contents of global variables at its entry and exit. Front ends get those by
//! asking [`Definitions`] for what a variable holds, so only variables that are read are modelled.
//!
//! A value may be used only where its definition dominates. The analyses rest on a consequence:
//! wherever a value is available, the equation that defines it holds of the current operands.

mod conditions;
mod definitions;
mod expansion;
mod graph;
mod known;
mod loops;
mod operators;
mod slice;
#[cfg(test)]
pub(crate) mod tests;
mod widening;

use cranelift_entity::packed_option::{PackedOption, ReservedValue};
use cranelift_entity::{EntityList, ListPool, PrimaryMap, entity_impl};
use smallvec::SmallVec;

pub(crate) use self::conditions::{
    Assumption, Branch, Cases, Conditions, Contents, Family, FamilyData,
};
pub(crate) use self::definitions::{Definitions, Variable};
pub(crate) use self::expansion::Expansion;
pub(crate) use self::graph::postorder;
use self::known::Known;
pub(crate) use self::known::ProvedBy;
pub(crate) use self::loops::Loop;
pub(crate) use self::operators::{
    Number, Op, Operation, OperatorData, OperatorKind, Predicate, Relation, Signedness,
};
pub(crate) use self::slice::Follow;
pub(crate) use self::widening::Widening;
pub(crate) use crate::term::{Annotation, AnnotationKind, Operator, Value};

/// A procedure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Proc(u32);
entity_impl!(Proc, "proc");

/// A block. The blocks of a procedure are numbered consecutively, in a preorder of the dominator
/// tree in which only the edges that close a cycle go backwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Block(u32);
entity_impl!(Block, "block");

/// A call of a procedure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Call(u32);
entity_impl!(Call, "call");

/// A place in a block. Of two points that dominate a third, the lesser dominates the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Point {
    pub(crate) block: Block,
    /// Inputs and phis are at zero. The rest need only ascend.
    pub(crate) position: u32,
}

impl Point {
    pub(crate) fn start(block: Block) -> Self {
        Self { block, position: 0 }
    }

    pub(crate) fn end(block: Block) -> Self {
        Self { block, position: u32::MAX }
    }

    /// Where the values go that the statement here needs, such as its arguments.
    pub(crate) fn just_before(self) -> Self {
        Self { position: self.position - 1, ..self }
    }

    /// Where the values go that are derived from the one here.
    pub(crate) fn just_after(self) -> Self {
        Self { position: self.position + 1, ..self }
    }
}

/// How a value is defined.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Def {
    /// An atom if there are no operands.
    Apply(Operator, EntityList<Value>),
    Copy(Value),
    /// One operand for each predecessor. The phis of a block are assigned in parallel.
    Phi(EntityList<Value>),
    /// An input of the procedure, by index.
    Input(u32),
    /// An output of the callee, by index.
    Result(Call, u32),
    /// `x := ?`
    Unknown,
}

pub(crate) struct ValueData {
    pub(crate) def: Def,
    pub(crate) annotation: Annotation,
    /// `None` for a value that is the same everywhere, such as an atom.
    block: PackedOption<Block>,
    position: u32,
}

pub(crate) struct BlockData {
    pub(crate) proc: Proc,
    /// Distinct and ascending.
    pub(crate) predecessors: SmallVec<[Block; 4]>,
    /// The entry block names itself.
    pub(crate) immediate_dominator: Block,
    last_dominated: Block,
}

pub(crate) struct Input {
    pub(crate) value: Value,
    /// The procedure promises something about accesses through this pointer, so nothing may stand
    /// in for it, nor it for anything, on the grounds of what the callers pass.
    pub(crate) sealed: bool,
}

pub(crate) struct ProcData {
    pub(crate) entry: Block,
    /// `None` if no path returns.
    pub(crate) exit: Option<Block>,
    /// Whether it has callers beyond `callers`, as `main` does. Its inputs are then unknown.
    pub(crate) open: bool,
    pub(crate) inputs: Vec<Input>,
    /// Values that are available at the end of `exit`.
    pub(crate) outputs: Vec<Value>,
    pub(crate) callers: Vec<Call>,
    /// The calls that it makes.
    pub(crate) calls: Vec<Call>,
}

pub(crate) struct CallData {
    pub(crate) callee: Proc,
    pub(crate) at: Point,
    /// One for each input of the callee, once the program is complete.
    pub(crate) arguments: Vec<Value>,
}

/// A whole program.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) operators: PrimaryMap<Operator, OperatorData>,
    pub(crate) procs: PrimaryMap<Proc, ProcData>,
    pub(crate) blocks: PrimaryMap<Block, BlockData>,
    pub(crate) calls: PrimaryMap<Call, CallData>,
    pub(crate) values: PrimaryMap<Value, ValueData>,
    /// Those that are the same everywhere, in order.
    placeless: Vec<Value>,
    pub(crate) conditions: Conditions,
    pub(crate) known: Known,
    lists: ListPool<Value>,
}

impl Program {
    /// Makes room for so many blocks and values, in a program that has no values yet.
    pub(crate) fn reserve(&mut self, blocks: usize, values: usize) {
        assert!(self.values.is_empty(), "their operands would be lost");
        self.blocks.reserve(blocks);
        self.values.reserve(values);
        // A short list takes four places, and about every other value has one.
        self.lists = ListPool::with_capacity(2 * values);
    }

    /// Adds a procedure that can be called, but is not complete until it has been given blocks.
    pub(crate) fn add_proc(&mut self, open: bool) -> Proc {
        self.procs.push(ProcData {
            entry: Block::reserved_value(),
            exit: None,
            open,
            inputs: Vec::new(),
            outputs: Vec::new(),
            callers: Vec::new(),
            calls: Vec::new(),
        })
    }

    /// Gives `proc` the control flow `successors`, entered at node 0, which must have no
    /// predecessor, and left at node `exit`. Returns the block of each node that is reachable.
    pub(crate) fn add_blocks<S: AsRef<[usize]>>(
        &mut self,
        proc: Proc,
        successors: &[S],
        exit: usize,
    ) -> Vec<Option<Block>> {
        self.procs[proc].entry = self.blocks.next_key();
        let blocks = graph::add_blocks(&mut self.blocks, proc, successors);
        self.procs[proc].exit = blocks[exit];
        blocks
    }

    /// Adds a call, as yet without arguments.
    pub(crate) fn add_call(&mut self, callee: Proc, at: Point) -> Call {
        let call = self.calls.push(CallData { callee, at, arguments: Vec::new() });
        self.procs[callee].callers.push(call);
        self.procs[self.blocks[at.block].proc].calls.push(call);
        call
    }

    /// Adds an input to `proc`. Each call of it then needs one more argument.
    pub(crate) fn add_input(&mut self, proc: Proc, sealed: bool) -> Value {
        let value = self.add_value(Def::Unknown, Some(Point::start(self.procs[proc].entry)));
        self.make_input(proc, value, sealed);
        value
    }

    /// Like [`Self::add_input`], for a value at the start of `proc` that exists already.
    pub(crate) fn make_input(&mut self, proc: Proc, value: Value, sealed: bool) {
        let inputs = &mut self.procs[proc].inputs;
        self.values[value].def = Def::Input(inputs.len() as u32);
        inputs.push(Input { value, sealed });
    }

    /// Adds an output to `proc`, and returns its index.
    pub(crate) fn add_output(&mut self, proc: Proc, value: Value) -> u32 {
        let outputs = &mut self.procs[proc].outputs;
        outputs.push(value);
        outputs.len() as u32 - 1
    }

    /// Adds a new atom.
    pub(crate) fn add_atom(&mut self, data: OperatorData) -> Value {
        let operator = self.operators.push(data);
        self.add_value(Def::Apply(operator, EntityList::new()), None)
    }

    pub(crate) fn add_value(&mut self, def: Def, at: Option<Point>) -> Value {
        if at.is_none() {
            self.placeless.push(self.values.next_key());
        }
        let (block, position) = (at.map(|at| at.block).into(), at.map_or(0, |at| at.position));
        self.values.push(ValueData { def, annotation: Annotation::NONE, block, position })
    }

    /// Stores the operands of a [`Def::Apply`] or a [`Def::Phi`].
    pub(crate) fn list(&mut self, operands: &[Value]) -> EntityList<Value> {
        EntityList::from_slice(operands, &mut self.lists)
    }

    /// The operands of an application, a phi or a copy.
    pub(crate) fn operands(&self, value: Value) -> &[Value] {
        match &self.values[value].def {
            Def::Apply(_, list) | Def::Phi(list) => list.as_slice(&self.lists),
            Def::Copy(source) => std::slice::from_ref(source),
            Def::Input(_) | Def::Result(..) | Def::Unknown => &[],
        }
    }

    /// Where a value is defined, or `None` if it is the same everywhere.
    pub(crate) fn point(&self, value: Value) -> Option<Point> {
        let data = &self.values[value];
        data.block.map(|block| Point { block, position: data.position })
    }

    /// The values that have no [point](Self::point), in order.
    pub(crate) fn placeless(&self) -> impl Iterator<Item = Value> {
        self.placeless.iter().copied()
    }

    pub(crate) fn proc_of(&self, value: Value) -> Option<Proc> {
        self.values[value].block.map(|block| self.blocks[block].proc)
    }

    pub(crate) fn is_atom(&self, value: Value) -> bool {
        matches!(self.values[value].def, Def::Apply(_, operands) if operands.is_empty())
    }

    /// Looks through the copies that have no annotation.
    pub(crate) fn original(&self, mut value: Value) -> Value {
        while let ValueData { def: Def::Copy(source), annotation: Annotation::NONE, .. } =
            self.values[value]
        {
            value = source;
        }
        value
    }

    /// Looks through all copies, to a value that is the same unless it was made poison on the way.
    pub(crate) fn source(&self, mut value: Value) -> Value {
        while let Def::Copy(source) = self.values[value].def {
            value = source;
        }
        value
    }

    /// Whether `value` is `other`, but for the annotations of the copies between them.
    pub(crate) fn is_copy_of(&self, value: Value, other: Value) -> bool {
        let copied = |&it: &Value| match self.values[it].def {
            Def::Copy(source) => Some(source),
            _ => None,
        };
        let other = self.original(other);
        std::iter::successors(Some(value), copied).any(|it| it == other)
    }

    /// Records that `value` is, in every respect, the value `leader` that dominates it.
    pub(crate) fn merge(&mut self, value: Value, leader: Value) {
        let (value, leader) = (self.original(value), self.original(leader));
        // Looking through copies may have turned the order round.
        let (leader, value) = self.in_order(leader, value);
        if value != leader && !self.is_atom(value) {
            self.values[value].def = Def::Copy(leader);
            self.values[value].annotation = Annotation::NONE;
        }
    }

    /// Two values that are available at one point, the one that is defined first in front.
    pub(crate) fn in_order(&self, a: Value, b: Value) -> (Value, Value) {
        if (self.point(a), a) <= (self.point(b), b) { (a, b) } else { (b, a) }
    }

    /// Whether every path to `block` passes `dominator`. A block dominates itself.
    pub(crate) fn dominates(&self, dominator: Block, block: Block) -> bool {
        (dominator..=self.blocks[dominator].last_dominated).contains(&block)
    }

    /// Whether `value` has been defined on every path to `point`.
    pub(crate) fn is_available(&self, value: Value, point: Point) -> bool {
        self.point(value).is_none_or(|def| def <= point && self.dominates(def.block, point.block))
    }

    pub(crate) fn blocks_of(
        &self,
        proc: Proc,
    ) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator + Clone + use<> {
        let entry = self.procs[proc].entry;
        (entry.0..self.blocks[entry].last_dominated.0 + 1).map(Block)
    }

    pub(crate) fn caller(&self, call: Call) -> Proc {
        self.blocks[self.calls[call].at.block].proc
    }

    /// What `call` passes for `value`, which is an atom or an input of the callee, merged or not.
    pub(crate) fn argument(&self, call: Call, value: Value) -> Value {
        let call = &self.calls[call];
        let index = match self.values[value].def {
            Def::Input(index) => Some(index as usize),
            Def::Copy(_) => {
                self.procs[call.callee].inputs.iter().position(|input| input.value == value)
            }
            _ => None,
        };
        index.map_or(value, |index| call.arguments[index])
    }

    /// The value that the callee of `call` yields as its output `index`.
    pub(crate) fn output(&self, call: Call, index: u32) -> Value {
        self.procs[self.calls[call].callee].outputs[index as usize]
    }

    /// `roots` and all that they call, each after those that it calls, recursion aside.
    pub(crate) fn reachable_from(&self, roots: impl Iterator<Item = Proc>) -> Vec<Proc> {
        let callees = |proc: usize| {
            let calls = self.procs[Proc(proc as u32)].calls.iter();
            calls.map(|&call| self.calls[call].callee.0 as usize)
        };
        let order = postorder(self.procs.len(), roots.map(|proc| proc.0 as usize), callees);
        order.into_iter().map(|proc| Proc(proc as u32)).collect()
    }

    /// All procedures, each after those that it calls, recursion aside.
    pub(crate) fn callees_first(&self) -> Vec<Proc> {
        let open = self.procs.keys().filter(|&proc| self.procs[proc].open);
        self.reachable_from(open.chain(self.procs.keys()))
    }
}
