//! Random programs of the model, with every kind of definition, operator, annotation and branch.
//!
//! Control flow is any graph, irreducible ones included. Its blocks assign to a few variables, which
//! come in pairs of *twins*. A statement mostly does the same to both twins, but now and then makes
//! a slip, such as another flag or constant. So there are many equalities, and many near misses.

mod expressions;
mod orderings;

use cranelift_entity::SecondaryMap;
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::program::{
    Annotation, AnnotationKind, Assumption, Block, Branch, Call, Cases, Def, Number, Op, Operation,
    OperatorData, OperatorKind, Point, Predicate, Proc, Program, Relation, Value,
};

/// A program, and what it takes to run it. Provers add values to the program and merge some, so run
/// a second sample of the same seed.
#[derive(Default)]
pub(crate) struct Sample {
    pub(crate) program: Program,
    /// The bits of each value.
    pub(crate) widths: SecondaryMap<Value, u32>,
    /// What each block does after its phis.
    pub(super) statements: SecondaryMap<Block, Vec<Statement>>,
    pub(super) phis: SecondaryMap<Block, Vec<Value>>,
    pub(super) successors: SecondaryMap<Block, Vec<Block>>,
}

#[derive(Clone, Copy)]
pub(super) enum Statement {
    Assign(Value),
    Call(Call),
    Assume(Value),
}

/// The twin of variable `n` is `n ^ 1`.
const VARIABLES: usize = 8;
type Variables = [Value; VARIABLES];

/// The first procedure is the only open one.
pub(crate) fn generate(seed: u64) -> Sample {
    generate_in_style(seed, Style::Twins)
}

/// Like [`generate`], but most loops count variable 0 up to variable 2, and most statements add a
/// constant or compare two variables.
pub(crate) fn generate_counting(seed: u64) -> Sample {
    generate_in_style(seed, Style::Counting)
}

/// Programs about [orderings] of three to five bits. Their first two inputs decide the whole run.
pub(crate) fn generate_ordered(seed: u64) -> Sample {
    generate_in_style(seed, Style::Ordered)
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Twins,
    Counting,
    Ordered,
}

fn generate_in_style(seed: u64, style: Style) -> Sample {
    let mut rng = Rng::with_seed(seed);
    let widths = match style {
        Style::Ordered => [(2, 3), (2, 4), (3, 4), (3, 5)],
        Style::Twins | Style::Counting => [(2, 4), (3, 8), (4, 8), (8, 64)],
    };
    let (narrow, wide) = widths[rng.usize(..4)];
    let mut sample = Sample::default();
    let procs: Vec<_> = (0..rng.usize(1..=3)).map(|n| sample.program.add_proc(n == 0)).collect();
    let mut generator = Generator {
        sample,
        style,
        widths: [wide, wide, wide, wide, narrow, narrow, 1, 1],
        slips_in: [8, 20, 100][rng.usize(..3)],
        rng,
        variables: [Value::from_u32(0); VARIABLES],
        bound: Value::from_u32(0),
        at: Point::start(Block::from_u32(0)),
        side: 0,
        shapes: Vec::new(),
        atoms: FxHashMap::default(),
    };
    procs.iter().for_each(|&proc| generator.procedure(proc));
    generator.sample
}

struct Generator {
    sample: Sample,
    rng: Rng,
    style: Style,
    /// What loops count up to, which is variable 2 as it was on entry.
    bound: Value,
    /// The bits of each variable.
    widths: [u32; VARIABLES],
    /// One in so many choices is a slip.
    slips_in: u32,
    variables: Variables,
    /// The point of the last statement.
    at: Point,
    /// Which twins the present expression reads.
    side: usize,
    /// The seeds of earlier expressions, which are likely to be used again.
    shapes: Vec<u64>,
    atoms: FxHashMap<Number, Value>,
}

impl Generator {
    fn is_counting(&self) -> bool {
        self.style == Style::Counting
    }

    fn procedure(&mut self, proc: Proc) {
        let graph = self.graph();
        let blocks = self.sample.program.add_blocks(proc, &graph, graph.len() - 1);
        for (node, block) in blocks.iter().enumerate() {
            if let Some(block) = *block {
                self.sample.successors[block] =
                    graph[node].iter().filter_map(|&next| blocks[next]).collect();
            }
        }
        let mut at_end = FxHashMap::default();
        for block in self.sample.program.blocks_of(proc) {
            self.at = Point::start(block);
            self.enter(proc, &at_end);
            if self.style == Style::Ordered {
                self.ordered_block(proc);
                at_end.insert(block, self.variables);
                continue;
            }
            if self.is_counting() && block == self.sample.program.procs[proc].entry {
                use Relation::*;
                let relation = [Equal, Equal, UnsignedLess, SignedLess][self.rng.usize(..4)];
                self.bound = self.variables[2];
                let sides = [self.variables[0], self.bound];
                let in_range = self.compare(relation, relation == Equal, sides);
                self.assume(proc, in_range);
            }
            for _ in 0..self.rng.usize(..4) {
                if self.is_counting() && self.rng.u32(..3) > 0 {
                    self.count();
                } else {
                    self.statement(proc);
                }
            }
            self.branch();
            at_end.insert(block, self.variables);
        }

        let program = &mut self.sample.program;
        for block in program.blocks_of(proc) {
            for (variable, &phi) in self.sample.phis[block].iter().enumerate() {
                let predecessors = program.blocks[block].predecessors.iter();
                let operands: Vec<_> = predecessors.map(|from| at_end[from][variable]).collect();
                program.values[phi].def = Def::Phi(program.list(&operands));
            }
        }
        let exit = program.procs[proc].exit.expect("the chain of all nodes leads to it");
        program.procs[proc].outputs = at_end[&exit].to_vec();
    }

    /// A chain with further edges. Its last node is the exit, and at the one before it a run ends.
    fn graph(&mut self) -> Vec<Vec<usize>> {
        let trap = self.rng.usize(1..7);
        let mut graph = vec![Vec::new(); trap + 2];
        for (node, successors) in graph[..trap].iter_mut().enumerate() {
            successors.push(if node + 1 == trap { trap + 1 } else { node + 1 });
            for _ in 0..[0, 1, 1, 1, if self.style == Style::Ordered { 1 } else { 2 }]
                [self.rng.usize(..5)]
            {
                let first = if self.rng.bool() { node + 1 } else { 1 };
                let target = self.rng.usize(first..trap + 2);
                if !successors.contains(&target) {
                    successors.push(target);
                }
            }
            self.rng.shuffle(successors);
        }
        graph
    }

    /// Gives the variables their values at the start of a block. Phis get their operands later.
    fn enter(&mut self, proc: Proc, at_end: &FxHashMap<Block, Variables>) {
        let (program, block) = (&mut self.sample.program, self.at.block);
        let is_entry = block == program.procs[proc].entry;
        if let [only] = program.blocks[block].predecessors[..] {
            self.variables = at_end[&only];
            return;
        }
        for (variable, width) in self.variables.iter_mut().zip(self.widths) {
            if is_entry {
                *variable = program.add_input(proc, false);
            } else {
                *variable = program.add_value(Def::Unknown, Some(self.at));
                self.sample.phis[block].push(*variable);
            }
            self.sample.widths[*variable] = width;
        }
        if is_entry && program.procs[proc].open && self.style != Style::Ordered {
            for first in (0..VARIABLES).step_by(2) {
                if self.rng.u32(..3) == 0 {
                    self.variables[first] =
                        self.constant(&mut self.rng.clone(), self.widths[first]);
                }
                self.variables[first + 1] = self.variables[first];
            }
        }
    }

    fn statement(&mut self, proc: Proc) {
        match self.rng.u32(..16) {
            0..4 => self.call(proc),
            4 => {
                let condition = self.condition();
                self.assume(proc, condition);
            }
            _ => {
                let (first, shape) = (self.rng.usize(..VARIABLES) & !1, self.shape());
                let twins = [0, 1].map(|side| {
                    self.side = side;
                    self.expression(&mut Rng::with_seed(shape), self.widths[first], 2)
                });
                let count = if self.slips() { 1 } else { 2 };
                self.variables[first..][..count].copy_from_slice(&twins[..count]);
            }
        }
    }

    fn assume(&mut self, proc: Proc, value: Value) {
        let (zero, from) = (self.atom(Number::FALSE), self.add(Statement::Assume(value)));
        self.sample.program.conditions.assumptions[proc].push(Assumption { from, value, zero });
    }

    /// A statement of the counting style.
    fn count(&mut self) {
        let [target, other] = [(); 2].map(|()| self.rng.usize(..4));
        let width = self.widths[0];
        match self.rng.u32(..8) {
            0 => self.variables[target | 1] = self.step(self.variables[other]),
            1 => {
                let condition = self.define(Def::Unknown, self.next_point(), 1);
                let operands = [condition, self.variables[target | 1], self.variables[other]];
                self.variables[target | 1] =
                    self.apply(OperatorKind::Select, Op::Uninterpreted, width, &operands);
            }
            _ => self.variables[self.rng.usize(6..8)] = self.simple_condition(),
        }
    }

    /// Adds one, and now and then something else.
    fn step(&mut self, value: Value) -> Value {
        let width = self.sample.widths[value];
        let bits = if self.rng.u32(..8) == 0 { [0, 2, u64::MAX][self.rng.usize(..3)] } else { 1 };
        let operands = [value, self.atom(Number::new(bits, width))];
        self.apply(OperatorKind::Function, Op::Compute(Operation::Add), width, &operands)
    }

    /// Compares a counter with a bound, or now and then the next value or the low bits of one.
    fn simple_condition(&mut self) -> Value {
        use Relation::*;
        let mut sides = [self.rng.usize(..2), self.rng.usize(2..4)].map(|it| self.variables[it]);
        match self.rng.u32(..8) {
            0 => sides.reverse(),
            1 | 4 => sides[0] = self.step(sides[0]),
            2 => sides[1] = self.constant(&mut self.rng.clone(), self.widths[0]),
            3 => {
                let (low, width) = (Op::Compute(Operation::Resize), self.widths[4]);
                sides =
                    sides.map(|it| self.apply(OperatorKind::Function, low.clone(), width, &[it]));
            }
            5 | 6 => sides[1] = self.bound,
            _ => {}
        }
        let (relation, negated) =
            ([Equal, Equal, UnsignedLess, SignedLess][self.rng.usize(..4)], self.rng.bool());
        self.compare(relation, negated, sides)
    }

    fn compare(&mut self, relation: Relation, negated: bool, sides: [Value; 2]) -> Value {
        let op = Op::Compare(Predicate { relation, swapped: false, negated });
        self.apply(OperatorKind::Function, op, 1, &sides)
    }

    fn call(&mut self, caller: Proc) {
        let program = &self.sample.program;
        // A recursion needs a way round it.
        let exit = program.procs[caller].exit.expect("it returns");
        let may_recurse = !program.dominates(self.at.block, exit);
        let callees = program.procs.keys().skip(1).filter(|&proc| may_recurse || proc > caller);
        let Some(callee) = self.rng.choice(callees.collect::<Vec<_>>()) else { return };
        let call = self.sample.program.add_call(callee, self.next_point());
        self.add(Statement::Call(call));
        // The callee may get the two wide pairs, or the twins of each pair, the other way round.
        let (pairs, sides) = (2 * self.rng.usize(..2), self.rng.usize(..2));
        let variable_for = |index: usize| index ^ sides ^ if index < 4 { pairs } else { 0 };
        self.sample.program.calls[call].arguments =
            (0..VARIABLES).map(|index| self.variables[variable_for(index)]).collect();
        let assigned = self.rng.u8(..) | self.rng.u8(..);
        for index in (0..VARIABLES).filter(|index| assigned >> (index / 2) & 1 == 1) {
            let result = Def::Result(call, index as u32);
            self.variables[variable_for(index)] = self.define(result, self.at, self.widths[index]);
        }
        if self.is_counting() && self.rng.bool() {
            self.call_again(call);
        }
    }

    /// Repeats a call, and compares the results that both calls have.
    fn call_again(&mut self, first: Call) {
        let (at, program) = (self.next_point(), &mut self.sample.program);
        let second = program.add_call(program.calls[first].callee, at);
        program.calls[second].arguments = program.calls[first].arguments.clone();
        self.add(Statement::Call(second));
        let mut pairs = Vec::new();
        for old in self.variables {
            if let Def::Result(call, index) = self.sample.program.values[old].def
                && call == first
            {
                pairs.push([
                    old,
                    self.define(Def::Result(second, index), self.at, self.sample.widths[old]),
                ]);
            }
        }
        for sides in pairs {
            self.compare(Relation::Equal, false, sides);
        }
    }

    /// Most branches get a condition. The others are non-deterministic, as in the paper.
    fn branch(&mut self) {
        let block = self.at.block;
        let successors = self.sample.successors[block].clone();
        if successors.len() < 2 || self.rng.u32(..4) == 0 {
            return;
        }
        let is_latch = successors.len() == 2 && successors.iter().any(|&to| to <= block);
        let (tested, cases) = if self.is_counting() && is_latch {
            for counter in 0..2 {
                self.variables[counter] = self.step(self.variables[counter]);
            }
            let (goes_on, sides) = (successors[0] <= block, [self.variables[0], self.bound]);
            (self.compare(Relation::Equal, goes_on, sides), Cases::False)
        } else if successors.len() == 2 && self.rng.u32(..4) > 0 {
            (self.condition(), Cases::False)
        } else {
            let (width, first) = (self.widths[4], self.rng.u64(..4));
            let mut cases: Vec<_> = (0..self.rng.u64(2..=3))
                .map(|n| (successors[1..][n as usize % (successors.len() - 1)], first + n))
                .map(|(to, bits)| (to, Number::new(bits, width)))
                .collect();
            cases.sort_by_key(|&(to, _)| to);
            let switch = self.sample.program.conditions.switches.push(cases);
            (self.variables[self.rng.usize(4..6)], Cases::Of(switch))
        };
        let exit = self.sample.program.procs[self.sample.program.blocks[block].proc].exit;
        let ends_run = |&to: &Block| self.sample.successors[to].is_empty() && Some(to) != exit;
        let is_check = successors.iter().any(ends_run);
        self.sample.program.conditions.branches[block] =
            Some(Branch { tested, cases, otherwise: successors[0], is_check });
    }

    fn condition(&mut self) -> Value {
        if self.is_counting() && self.rng.bool() {
            return self.simple_condition();
        }
        self.side = self.rng.usize(..2);
        let shape = self.shape();
        self.expression(&mut Rng::with_seed(shape), 1, 2)
    }

    fn atom(&mut self, number: Number) -> Value {
        let Sample { program, widths, .. } = &mut self.sample;
        let atom = self.atoms.entry(number);
        let atom = *atom.or_insert_with(|| program.add_atom(OperatorData::constant(number)));
        widths[atom] = number.width;
        atom
    }

    fn apply(&mut self, kind: OperatorKind, op: Op, width: u32, operands: &[Value]) -> Value {
        let Sample { program, widths, .. } = &mut self.sample;
        let data = OperatorData {
            kind,
            commutative: matches!(op, Op::Compute(operation) if operation.is_commutative()),
            op,
            width: Some(width),
            operand_widths: operands.iter().map(|&operand| Some(widths[operand])).collect(),
        };
        let key = |it: &OperatorData| (it.kind, it.op.clone(), it.width, it.operand_widths.clone());
        let known = program.operators.iter().find(|(_, other)| key(other) == key(&data));
        let known = known.map(|(operator, _)| operator);
        let operator = known.unwrap_or_else(|| program.operators.push(data));
        let def = Def::Apply(operator, program.list(operands));
        self.define(def, self.next_point(), width)
    }

    fn annotate(
        &mut self,
        shape: &mut Rng,
        value: Value,
        kinds: &[Option<AnnotationKind>],
    ) -> Value {
        // Twins often differ in just this.
        let mut kind = self.pick(shape, kinds);
        if self.rng.u32(..8) == 0 {
            kind = kinds[self.rng.usize(..kinds.len())];
        }
        self.sample.program.values[value].annotation =
            kind.map_or(Annotation::NONE, |kind| Annotation::new(1, kind));
        value
    }

    fn define(&mut self, def: Def, at: Point, width: u32) -> Value {
        let value = self.sample.program.add_value(def, Some(at));
        self.sample.widths[value] = width;
        self.sample.statements[at.block].push(Statement::Assign(value));
        self.at = at;
        value
    }

    fn add(&mut self, statement: Statement) -> Point {
        self.sample.statements[self.at.block].push(statement);
        self.at = self.next_point();
        self.at
    }

    fn next_point(&self) -> Point {
        Point { position: self.at.position + 1, ..self.at }
    }
}
