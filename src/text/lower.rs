//! From control-flow graphs over variables to the SSA model, on demand.
//!
//! Blocks and calls are laid out at once, but a value exists only if a question depends on it. A
//! global becomes an input of a procedure when something reads what it held at the entry, and an
//! output when something reads it after a call that may write it.
//!
//! A new value starts as a placeholder and is defined by a queued [`Task`], so nothing here
//! recurses along a chain of assignments or calls.

use std::collections::{BTreeSet, VecDeque};
use std::convert::Infallible;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::syntax::{Expr, ExprData, Module, Node, Statement};
use crate::program::{
    Block, Call, Def, Definitions, Operator, OperatorData, Point, Proc, Program, Value, Variable,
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

/// Where the model's blocks and calls are in the source. Procedures and operators keep their ids.
#[derive(Default)]
pub(super) struct Layout {
    /// The first and the last node of each block.
    pub(super) blocks: PrimaryMap<Block, (Node, Node)>,
    pub(super) calls: PrimaryMap<Call, Node>,
}

enum Task {
    /// Define a value as a right-hand side.
    Assign(Value, Node, Expr),
    /// Have each call pass a global to the procedure's next input.
    Pass(Proc, Variable),
    /// Make an output what a global holds at the exit.
    Yield(Proc, u32, Variable),
}

pub(super) struct Lowering<'a> {
    program: Program,
    definitions: Definitions,
    writes: Writes<'a>,
    atoms: SecondaryMap<Operator, Option<Value>>,
}

/// The statements that change each variable, and the values that they leave.
struct Writes<'a> {
    module: &'a Module,
    layout: Layout,
    block_of: SecondaryMap<Node, Option<Block>>,
    /// Includes the calls that may write a global once it is `traced`.
    sites: BTreeSet<(Variable, Node)>,
    traced: SecondaryMap<Variable, bool>,
    call_at: FxHashMap<Node, Call>,
    values: FxHashMap<(Variable, Node), Value>,
    outputs: FxHashMap<(Proc, Variable), u32>,
    tasks: VecDeque<Task>,
    /// Whether a right-hand side with several variables is kept rather than treated as `?`.
    keeps_all: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(module: &'a Module, flow: &Flow, calls: Calls) -> Self {
        let mut program = Program::default();
        for _ in module.operators.keys() {
            program.operators.push(OperatorData::UNINTERPRETED);
        }
        let mut writes = Writes {
            module,
            layout: Layout::default(),
            block_of: SecondaryMap::new(),
            sites: BTreeSet::new(),
            traced: SecondaryMap::new(),
            call_at: FxHashMap::default(),
            values: FxHashMap::default(),
            outputs: FxHashMap::default(),
            tasks: VecDeque::new(),
            keeps_all: false,
        };
        module.procedures.keys().for_each(|proc| writes.add_proc(&mut program, flow, proc));
        for (node, data) in module.nodes.iter().filter(|&(node, _)| match calls {
            Calls::Reachable => flow.is_reachable(module, node),
            Calls::All => flow.follows_entry(node),
        }) {
            match data.statement {
                Statement::Assign(target, _) | Statement::Forget(target, _) => {
                    writes.sites.insert((target, node));
                }
                Statement::Call(callee) => {
                    writes.call_at.insert(node, program.add_call(callee, writes.at(node)));
                    writes.layout.calls.push(node);
                }
                _ => {}
            }
        }
        Self { program, definitions: Definitions::default(), writes, atoms: SecondaryMap::new() }
    }

    /// Leaves the paper's class, as the model of an LLVM module does.
    #[cfg(test)]
    pub(super) fn keeping_all_right_hand_sides(mut self) -> Self {
        self.writes.keeps_all = true;
        self
    }

    /// What `variable` holds before `node`.
    pub(super) fn variable(&mut self, node: Node, variable: Variable) -> Value {
        let (point, writes) = (self.writes.before(node), &mut self.writes);
        writes.trace_calls(&self.program, variable);
        let last_write = |program: &mut Program, point| {
            Ok::<_, Infallible>(writes.last(program, variable, point))
        };
        let Ok(value) =
            self.definitions.value_before(&mut self.program, variable, point, last_write);
        value
    }

    /// The value of `expr` before `node`.
    pub(super) fn expr(&mut self, node: Node, expr: Expr) -> Value {
        match self.writes.module.exprs[expr] {
            ExprData::Variable(variable) => self.variable(node, variable),
            ExprData::Apply(operator, ref arguments) if arguments.is_empty() => {
                let atom = Def::Apply(operator, self.program.list(&[]));
                *self.atoms[operator].get_or_insert_with(|| self.program.add_value(atom, None))
            }
            ExprData::Apply(operator, ref arguments) => {
                let operands: Vec<_> =
                    with_stack(|| arguments.iter().map(|&it| self.expr(node, it)).collect());
                let def = Def::Apply(operator, self.program.list(&operands));
                self.program.add_value(def, Some(self.writes.before(node)))
            }
        }
    }

    /// The procedures that may write `global`, themselves or through calls.
    pub(super) fn writers(&mut self, global: Variable) -> BTreeSet<Proc> {
        self.writes.trace_calls(&self.program, global);
        self.writes.procs_with_sites(global)
    }

    /// Defines all values that have been asked for. Also returns the global of each input.
    pub(super) fn finish(mut self) -> (Program, Layout, FxHashMap<Value, Variable>) {
        let mut inputs = FxHashMap::default();
        while let Some(task) = self.writes.tasks.pop_front() {
            match task {
                Task::Assign(value, node, expr) => {
                    self.program.values[value].def = Def::Copy(self.expr(node, expr));
                }
                Task::Pass(proc, global) => {
                    let entry = self.writes.module.procedures[proc].entry;
                    inputs.insert(self.writes.values[&(global, entry)], global);
                    for call in self.program.procs[proc].callers.clone() {
                        let argument = self.variable(self.writes.layout.calls[call], global);
                        self.program.calls[call].arguments.push(argument);
                    }
                }
                Task::Yield(proc, index, global) => {
                    let value = self.variable(self.writes.module.procedures[proc].exit, global);
                    self.program.procs[proc].outputs[index as usize] = value;
                }
            }
        }
        (self.program, self.writes.layout, inputs)
    }
}

impl Writes<'_> {
    /// Cuts a procedure into blocks, and cuts off what follows a call that cannot return.
    fn add_proc(&mut self, program: &mut Program, flow: &Flow, proc: Proc) {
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
        let (_, blocks) = program.add_proc(&successors, spans.len() - 1, proc == module.main);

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
        let sites = self.sites.range((variable, Node::new(0))..);
        let sites = sites.take_while(|&&(written, _)| written == variable);
        sites.map(|&(_, node)| self.module.nodes[node].proc).collect()
    }

    /// Adds the calls that may write `variable` to its sites.
    fn trace_calls(&mut self, program: &Program, variable: Variable) {
        if !self.module.is_global(variable) || std::mem::replace(&mut self.traced[variable], true) {
            return;
        }
        let mut writers = self.procs_with_sites(variable);
        let mut pending: Vec<_> = writers.iter().copied().collect();
        while let Some(proc) = pending.pop() {
            for &call in &program.procs[proc].callers {
                self.sites.insert((variable, self.layout.calls[call]));
                pending.extend(Some(program.caller(call)).filter(|&it| writers.insert(it)));
            }
        }
    }

    /// The value that the last write before `point` in its block leaves. The entry is a write.
    fn last(&mut self, program: &mut Program, variable: Variable, point: Point) -> Option<Value> {
        let (first, last) = self.layout.blocks[point.block];
        let end = last.next().min(Node::from_u32(point.position / 2));
        let site = self.sites.range((variable, first)..(variable, end)).next_back();
        let is_entry = self.module.nodes[first].statement == Statement::Enter;
        let node = site.map(|&(_, node)| node).or(is_entry.then_some(first))?;
        let value = match self.values.get(&(variable, node)) {
            Some(&known) => known,
            None => self.add_value(program, variable, node),
        };
        self.values.insert((variable, node), value);
        Some(value)
    }

    fn add_value(&mut self, program: &mut Program, variable: Variable, node: Node) -> Value {
        let data = &self.module.nodes[node];
        if data.statement == Statement::Enter && self.module.is_global(variable) {
            self.tasks.push_back(Task::Pass(data.proc, variable));
            return program.add_input(data.proc, false);
        }
        let value = program.add_value(Def::Unknown, Some(self.at(node)));
        match data.statement {
            Statement::Assign(_, expr) => self.tasks.push_back(Task::Assign(value, node, expr)),
            Statement::Forget(_, Some(expr)) if self.keeps_all => {
                self.tasks.push_back(Task::Assign(value, node, expr));
            }
            Statement::Call(callee) => {
                let index = *self.outputs.entry((callee, variable)).or_insert_with(|| {
                    let index = program.add_output(callee, value);
                    self.tasks.push_back(Task::Yield(callee, index, variable));
                    index
                });
                program.values[value].def = Def::Result(self.call_at[&node], index);
            }
            _ => {}
        }
        value
    }
}
