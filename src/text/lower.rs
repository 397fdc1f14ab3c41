//! From control-flow graphs over variables to the SSA model, on demand.
//!
//! Blocks and calls are laid out at once, but a value exists only if a question depends on it. A
//! global becomes an input of a procedure when something reads what it held at the entry, and an
//! output when something reads it after a call that may write it.
//!
//! A new value starts as a placeholder and is defined by a queued [`Task`], so nothing here
//! recurses along a chain of assignments or calls.

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::reaching::{Definition, Nesting, Sites};
use super::syntax::{Expr, ExprData, Module, Node, Reading, Statement};
use crate::program::{
    Block, Call, Def, Operator, OperatorData, Point, Proc, Program, Value, Variable,
};
use crate::stack::with_stack;

/// Which calls the model has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calls {
    /// Those that a run of the program can make. Any other would falsify system R.
    Reachable,
    /// Also those of procedures that are never called.
    All,
}

/// Where the model's blocks, calls and writes are. Procedures and operators keep their ids.
#[derive(Default)]
pub(super) struct Layout {
    /// The first and the last node of each block.
    pub(super) blocks: PrimaryMap<Block, (Node, Node)>,
    pub(super) calls: PrimaryMap<Call, Node>,
    pub(super) call_at: FxHashMap<Node, Call>,
    /// The statements that change each variable. That includes calls once it is `traced`.
    sites: Sites,
    traced: SecondaryMap<Variable, bool>,
}

impl Layout {
    /// The last statement above `node` that may change `variable`.
    pub(super) fn last_site(
        &self,
        module: &Module,
        variable: Variable,
        node: Node,
    ) -> Option<Node> {
        let is_untraced = module.is_global(variable) && !self.traced[variable];
        let calls = if is_untraced { self.calls.as_values_slice() } else { &[] };
        let call = calls[..calls.partition_point(|&call| call < node)].last();
        self.sites.last_above(variable, node).max(call.copied())
    }
}

enum Task {
    /// Define a value as a right-hand side.
    Assign(Value, Node, Expr),
    /// Define a value as the phi of a variable.
    Join(Value, Block, Variable),
    /// Have each call pass a global to the procedure's next input.
    Pass(Proc, Variable),
    /// Make an output what a global holds at the exit.
    Yield(Proc, u32, Variable),
}

pub(super) struct Lowering<'a> {
    module: &'a Module,
    reading: Reading,
    nesting: Nesting<'a>,
    program: Program,
    layout: Layout,
    block_of: SecondaryMap<Node, Option<Block>>,
    atoms: SecondaryMap<Operator, Option<Value>>,
    values: FxHashMap<(Variable, Definition), Value>,
    outputs: FxHashMap<(Proc, Variable), u32>,
    tasks: VecDeque<Task>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(module: &'a Module, flow: &Flow, calls: Calls, reading: Reading) -> Self {
        let mut this = Self {
            module,
            reading,
            nesting: Nesting::new(module),
            program: Program::default(),
            layout: Layout::default(),
            block_of: SecondaryMap::new(),
            atoms: SecondaryMap::new(),
            values: FxHashMap::default(),
            outputs: FxHashMap::default(),
            tasks: VecDeque::new(),
        };
        this.program.operators = module.operators.keys().map(|_| OperatorData::default()).collect();
        module.procedures.keys().for_each(|proc| this.add_proc(flow, proc));
        for (node, data) in module.nodes.iter().filter(|&(node, _)| match calls {
            Calls::Reachable => flow.is_reachable(module, node),
            Calls::All => flow.follows_entry(node),
        }) {
            if let Some((target, _)) = data.statement.assignment(reading) {
                this.layout.sites.insert(target, node);
            } else if let Statement::Call(callee) = data.statement {
                this.layout.call_at.insert(node, this.program.add_call(callee, this.at(node)));
                this.layout.calls.push(node);
            }
        }
        this
    }

    /// What `variable` holds before `node`.
    pub(super) fn variable(&mut self, node: Node, variable: Variable) -> Value {
        self.trace_calls(variable);
        self.value(variable, self.nesting.reaching(&self.layout.sites, variable, node))
    }

    /// What `variable` holds at the end of `block`.
    fn variable_after(&mut self, block: Block, variable: Variable) -> Value {
        let (_, last) = self.layout.blocks[block];
        if self.layout.sites.contains(variable, last) {
            self.value(variable, Definition::Write(last))
        } else {
            self.variable(last, variable)
        }
    }

    /// The value of `expr` before `node`.
    pub(super) fn expr(&mut self, node: Node, expr: Expr) -> Value {
        match self.module.exprs[expr] {
            ExprData::Variable(variable) => self.variable(node, variable),
            ExprData::Apply(operator, ref arguments) if arguments.is_empty() => {
                let atom = Def::Apply(operator, self.program.list(&[]));
                *self.atoms[operator].get_or_insert_with(|| self.program.add_value(atom, None))
            }
            ExprData::Apply(operator, ref arguments) => {
                let operands: Vec<_> =
                    with_stack(|| arguments.iter().map(|&it| self.expr(node, it)).collect());
                let def = Def::Apply(operator, self.program.list(&operands));
                self.program.add_value(def, Some(self.before(node)))
            }
        }
    }

    /// The procedures that may write `global`, themselves or through calls.
    pub(super) fn writers(&mut self, global: Variable) -> BTreeSet<Proc> {
        self.trace_calls(global);
        self.procs_with_sites(global)
    }

    /// Defines all values that have been asked for. Also returns the global of each input.
    pub(super) fn finish(mut self) -> (Program, Layout, FxHashMap<Value, Variable>) {
        let mut inputs = FxHashMap::default();
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Assign(value, node, expr) => {
                    self.program.values[value].def = Def::Copy(self.expr(node, expr));
                }
                Task::Join(value, block, variable) => {
                    let predecessors = self.program.blocks[block].predecessors.clone();
                    let operands =
                        predecessors.iter().map(|&from| self.variable_after(from, variable));
                    let operands: Vec<_> = operands.collect();
                    self.program.values[value].def = Def::Phi(self.program.list(&operands));
                }
                Task::Pass(proc, global) => {
                    let entry = self.module.procedures[proc].entry;
                    inputs.insert(self.values[&(global, Definition::Write(entry))], global);
                    for call in self.program.procs[proc].callers.clone() {
                        let argument = self.variable(self.layout.calls[call], global);
                        self.program.calls[call].arguments.push(argument);
                    }
                }
                Task::Yield(proc, index, global) => {
                    let value = self.variable(self.module.procedures[proc].exit, global);
                    self.program.procs[proc].outputs[index as usize] = value;
                }
            }
        }
        shorten_copies(&mut self.program);
        (self.program, self.layout, inputs)
    }

    /// Cuts a procedure into blocks, and cuts off what follows a call that cannot return.
    fn add_proc(&mut self, flow: &Flow, proc: Proc) {
        let module = self.module;
        let is_dead_end = |node: Node| match module.nodes[node].statement {
            Statement::Call(callee) => !flow.returns(module, callee),
            _ => false,
        };
        let ends_block = |node: Node| {
            use Statement::{Else, End, If, While};
            is_dead_end(node) || matches!(module.nodes[node].statement, If | While | Else | End)
        };
        let mut spans: Vec<(Node, Node)> = Vec::new();
        for node in module.procedures[proc].nodes() {
            let is_loop = module.nodes[node].statement == Statement::While;
            match spans.last_mut() {
                Some((_, last)) if !is_loop && !ends_block(*last) => *last = node,
                _ => spans.push((node, node)),
            }
        }
        let successors = |&(_, last): &(Node, Node)| {
            let onward = module.nodes[last].successors.iter().filter(|_| !is_dead_end(last));
            onward.map(|&next| spans.partition_point(|&(first, _)| first < next)).collect()
        };
        let successors: Vec<Vec<_>> = spans.iter().map(successors).collect();
        self.program.add_proc(proc == module.main);
        let blocks = self.program.add_blocks(proc, &successors, spans.len() - 1);

        let mut placed: Vec<_> = blocks
            .into_iter()
            .zip(spans)
            .filter_map(|(block, span)| Some((block?, span)))
            .collect();
        placed.sort_unstable();
        for (block, (first, last)) in placed {
            self.layout.blocks.push((first, last));
            (first.index()..=last.index())
                .for_each(|it| self.block_of[Node::new(it)] = Some(block));
        }
    }

    /// Where the terms of a statement are evaluated.
    fn before(&self, node: Node) -> Point {
        let block = self.block_of[node].expect("a path leads to the node");
        Point { block, position: 2 * node.as_u32() + 1 }
    }

    /// Where a statement takes effect.
    fn at(&self, node: Node) -> Point {
        let before = self.before(node);
        Point { position: before.position + 1, ..before }
    }

    fn procs_with_sites(&self, variable: Variable) -> BTreeSet<Proc> {
        let sites = self.layout.sites.from(variable, Node::new(0));
        sites.map(|node| self.module.nodes[node].proc).collect()
    }

    /// Adds the calls that may write `variable` to its sites.
    fn trace_calls(&mut self, variable: Variable) {
        if !self.module.is_global(variable)
            || std::mem::replace(&mut self.layout.traced[variable], true)
        {
            return;
        }
        let mut writers = self.procs_with_sites(variable);
        let mut pending: Vec<_> = writers.iter().copied().collect();
        while let Some(proc) = pending.pop() {
            for &call in &self.program.procs[proc].callers {
                self.layout.sites.insert(variable, self.layout.calls[call]);
                pending.extend(Some(self.program.caller(call)).filter(|&it| writers.insert(it)));
            }
        }
    }

    /// The value that `definition` gives to `variable`.
    fn value(&mut self, variable: Variable, definition: Definition) -> Value {
        if let Some(&known) = self.values.get(&(variable, definition)) {
            return known;
        }
        let value = match definition {
            Definition::Write(node) => self.add_write(variable, node),
            Definition::Join(node) => {
                let block = self.before(node).block;
                let phi = self.program.add_value(Def::Unknown, Some(Point::start(block)));
                self.tasks.push_back(Task::Join(phi, block, variable));
                phi
            }
        };
        self.values.insert((variable, definition), value);
        value
    }

    fn add_write(&mut self, variable: Variable, node: Node) -> Value {
        let data = &self.module.nodes[node];
        if data.statement == Statement::Enter && self.module.is_global(variable) {
            self.tasks.push_back(Task::Pass(data.proc, variable));
            return self.program.add_input(data.proc, false);
        }
        let value = self.program.add_value(Def::Unknown, Some(self.at(node)));
        match (data.statement, data.statement.assignment(self.reading)) {
            (_, Some((_, Some(expr)))) => self.tasks.push_back(Task::Assign(value, node, expr)),
            (Statement::Call(callee), _) => {
                let index = *self.outputs.entry((callee, variable)).or_insert_with(|| {
                    let index = self.program.add_output(callee, value);
                    self.tasks.push_back(Task::Yield(callee, index, variable));
                    index
                });
                self.program.values[value].def = Def::Result(self.layout.call_at[&node], index);
            }
            _ => {}
        }
        value
    }
}

/// Points each copy at its original, so that no question walks a chain of them.
fn shorten_copies(program: &mut Program) {
    for mut value in program.values.keys() {
        let original = program.original(value);
        while let Def::Copy(source) = &mut program.values[value].def {
            value = std::mem::replace(source, original);
        }
    }
}
