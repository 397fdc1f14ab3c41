//! Terms over the values of one procedure. Equal terms are one node, so they compare by index.

use std::hash::BuildHasher;
use std::ops::Not;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::{PackedOption, ReservedValue};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::MAX_SIZE;
use super::pure::Inputs;
use crate::program::{
    Block, Call, Def, Number, Op, Operation, Operator, OperatorKind, Point, Predicate, Proc,
    Program, Relation, Signedness, Value,
};
use crate::stack::with_stack;

/// A value whose term would have more nodes is a leaf. Three such terms fill a claim.
const MAX_VALUE_SIZE: u32 = MAX_SIZE / 3;
/// A sum of selects shrinks once they are split. `l + (c ? 1 : 0) + h + (c ? 0 : 1) == n` fits.
const MAX_CHOICE_SIZE: u32 = 20;
/// A select has the most operands of the operators that have a meaning.
pub(super) const MAX_ARITY: usize = 3;
/// A block typically ends in a comparison of one new leaf. This only sets the capacity of tables.
const NODES_PER_BLOCK: usize = 2;

/// The index of a shared node, above one bit that negates it. Only a truth value can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Formula(u32);

impl Formula {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn of_truth(truth: bool) -> Self {
        Self::FALSE.negated_if(truth)
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }

    pub(super) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    /// The index of its node.
    pub(super) fn index(self) -> usize {
        self.0 as usize >> 1
    }
}

impl ReservedValue for Formula {
    fn reserved_value() -> Self {
        Self(u32::MAX)
    }

    fn is_reserved_value(&self) -> bool {
        self.0 == u32::MAX
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Number(Number),
    Leaf(Value),
    /// A formula of the caller, which to its callee is some constant: the paper's `C`.
    Outer(Formula),
    /// The operands that the symbol does not take are [`Formula::FALSE`].
    Apply(Symbol, [Formula; MAX_ARITY]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// The conjunction of two truth values. With negation it makes a disjunction too.
    And,
    Select,
    Compare(Relation),
    Compute(Operation, u32),
    /// Whether a sum, a difference or a product wraps.
    Overflows(Operation, Signedness),
    Uninterpreted(Operator),
    /// The [function](super::pure) that computes this output of a procedure from its inputs.
    Output(Value),
}

/// Where and how the most recent leaf of a formula is defined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Birth {
    pub(super) point: Point,
    pub(super) by: Origin,
}

/// What defines a leaf. Of the leaves at one point, an unknown one counts as the most recent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Input,
    Phi,
    Call,
    Unknown,
}

/// A node and what is known of it, laid out to fill half a cache line.
#[derive(Clone, Copy)]
struct Data {
    node: Node,
    /// The number of nodes that it would have as a tree.
    size: u8,
    /// Its bits if it is known to be a number, or else zero. Constants and arithmetic have their own,
    /// and any other node learns them from the operators that use it.
    width: u8,
    /// Whether it contains a select, or a result that is a function of its arguments.
    has_hidden_parts: bool,
    /// Its [`Birth`], in two fields so that it needs no padding.
    born_by: Option<Origin>,
    born_at: Point,
}

impl Data {
    fn new(node: Node, size: u8, birth: Option<Birth>, has_hidden_parts: bool) -> Self {
        let width = match node {
            Node::Number(Number { width, .. }) | Node::Apply(Symbol::Compute(_, width), _) => {
                width as u8
            }
            _ => 0,
        };
        let born_at = birth.map_or(Point::start(Block::reserved_value()), |it| it.point);
        Self { node, size, width, has_hidden_parts, born_by: birth.map(|it| it.by), born_at }
    }

    fn birth(&self) -> Option<Birth> {
        self.born_by.map(|by| Birth { point: self.born_at, by })
    }
}

pub(super) struct Formulas<'a> {
    pub(super) program: &'a Program,
    pub(super) reads_sums: bool,
    nodes: Vec<Data>,
    /// The nodes, hashed by the procedure of their leaves so that the table in use stays small.
    interned: SecondaryMap<Proc, HashTable<Formula>>,
    /// The nodes that have no leaf in any procedure.
    interned_constants: HashTable<Formula>,
    of_values: SecondaryMap<Value, PackedOption<Formula>>,
    /// For each output that has been asked about, the inputs that it is a function of.
    pub(super) functions: FxHashMap<Value, Option<Inputs>>,
}

impl<'a> Formulas<'a> {
    pub(super) fn new(program: &'a Program, reads_sums: bool) -> Self {
        let mut of_values = SecondaryMap::new();
        of_values.resize(program.values.len());
        let mut formulas = Self {
            program,
            reads_sums,
            // Growing would leave copies behind, at the time when the pass needs most memory.
            nodes: Vec::with_capacity(program.blocks.len() * 2 * NODES_PER_BLOCK),
            interned: SecondaryMap::new(),
            interned_constants: HashTable::new(),
            of_values,
            functions: FxHashMap::default(),
        };
        formulas.intern(Node::Number(Number::FALSE));
        formulas
    }

    /// The node of a formula or of its opposite.
    pub(super) fn node(&self, formula: Formula) -> Node {
        self.nodes[formula.index()].node
    }

    pub(super) fn size(&self, formula: Formula) -> u32 {
        self.nodes[formula.index()].size.into()
    }

    pub(super) fn width(&self, formula: Formula) -> Option<u32> {
        Some(self.nodes[formula.index()].width.into()).filter(|&width| width > 0)
    }

    /// The formula of a value that has the type of `like`.
    pub(super) fn of_like(&mut self, value: Value, like: Formula) -> Formula {
        let formula = self.of(value);
        self.note_width(formula, self.nodes[like.index()].width);
        formula
    }

    fn note_width(&mut self, formula: Formula, width: u8) {
        let known = &mut self.nodes[formula.index()].width;
        assert!(*known == width || *known == 0 || width == 0, "a formula has one type");
        *known = width.max(*known);
    }

    pub(super) fn has_hidden_parts(&self, formula: Formula) -> bool {
        self.nodes[formula.index()].has_hidden_parts
    }

    pub(super) fn is_equality(&self, formula: Formula) -> bool {
        matches!(self.as_comparison(formula), Some((Relation::Equal, ..)))
    }

    /// The parts of a comparison or of its opposite.
    pub(super) fn as_comparison(&self, formula: Formula) -> Option<(Relation, Formula, Formula)> {
        let Node::Apply(Symbol::Compare(relation), [a, b, _]) = self.node(formula) else {
            return None;
        };
        Some((relation, a, b))
    }

    /// The condition of an outermost select.
    pub(super) fn first_choice(&self, formula: Formula) -> Option<Formula> {
        match self.node(formula) {
            Node::Apply(Symbol::Select, [condition, ..]) => Some(condition),
            Node::Apply(_, operands) => operands.into_iter().find_map(|it| self.first_choice(it)),
            _ => None,
        }
    }

    /// `None` if it is the same all through the procedure.
    pub(super) fn birth(&self, formula: Formula) -> Option<Birth> {
        self.nodes[formula.index()].birth()
    }

    /// The call whose result is the most recent leaf of a formula.
    pub(super) fn latest_call(&self, formula: Formula) -> Call {
        let is_as_recent = |&part: &Formula| self.birth(part) == self.birth(formula);
        match self.node(formula) {
            Node::Apply(_, parts) => {
                self.latest_call(parts.into_iter().find(is_as_recent).expect("it has their birth"))
            }
            Node::Leaf(leaf) => match self.program.values[leaf].def {
                Def::Result(call, _) => call,
                _ => unreachable!("a call gives birth to results"),
            },
            Node::Number(_) | Node::Outer(_) => unreachable!("it has a birth"),
        }
    }

    pub(super) fn as_number(&self, formula: Formula) -> Option<Number> {
        let Node::Number(number) = self.node(formula) else { return None };
        Some(Number { bits: number.bits ^ u64::from(formula.is_negated()), ..number })
    }

    /// The formula for the bits of a value.
    pub(super) fn of(&mut self, value: Value) -> Formula {
        if let Some(known) = self.of_values[value].expand() {
            return known;
        }
        let source = self.program.source(value);
        let formula = self.of_values[source].expand().unwrap_or_else(|| {
            let term = self.expand(source).filter(|&it| self.is_small(it));
            term.unwrap_or_else(|| self.leaf(source))
        });
        (self.of_values[source], self.of_values[value]) = (formula.into(), formula.into());
        formula
    }

    fn is_small(&self, term: Formula) -> bool {
        let is_sum = |it| self.has_hidden_parts(it) && self.is_linear(it);
        let compares_sum =
            || self.as_comparison(term).is_some_and(|(_, a, b)| is_sum(a) || is_sum(b));
        let size = self.size(term);
        size <= MAX_VALUE_SIZE || size <= MAX_CHOICE_SIZE && (is_sum(term) || compares_sum())
    }

    /// `formula`, or the term that it stands for if it is a leaf only because that is too large.
    pub(super) fn unfold(&mut self, formula: Formula) -> Formula {
        let Node::Leaf(leaf) = self.node(formula) else { return formula };
        self.expand(leaf).map_or(formula, |term| term.negated_if(formula.is_negated()))
    }

    fn expand(&mut self, value: Value) -> Option<Formula> {
        let program = self.program;
        let Def::Apply(operator, _) = program.values[value].def else {
            return program.known.leader(value).map(|leader| with_stack(|| self.of(leader)));
        };
        let (data, values) = (&program.operators[operator], program.operands(value));
        if values.is_empty() {
            let Op::Constant(bits) = data.op else { return None };
            return Some(self.number(Number::new(bits, data.width?)));
        }
        let is_function = matches!(data.kind, OperatorKind::Function | OperatorKind::Select);
        if !guard!("formula-of-function", is_function) || values.len() > MAX_ARITY {
            return None;
        }
        if let Op::Field(index) = data.op
            && let Some(field) = self.field_with_overflow(values[0], index)
        {
            return Some(field);
        }
        let mut operands = [Formula::FALSE; MAX_ARITY];
        with_stack(|| {
            operands.iter_mut().zip(values).for_each(|(it, &value)| *it = self.of(value))
        });
        // An auxiliary select borrows the operator of another, whose arms may have another type.
        if data.kind != OperatorKind::Select {
            for (&operand, width) in operands.iter().zip(&data.operand_widths) {
                self.note_width(operand, width.unwrap_or(0) as u8);
            }
        }
        Some(match (&data.op, data.width) {
            (&Op::Compare(Predicate { relation, swapped, negated }), Some(_)) => {
                let [a, b] = [swapped, !swapped].map(|second| operands[usize::from(second)]);
                self.compare(relation, a, b).negated_if(negated)
            }
            (&Op::Compute(operation), Some(width)) => {
                self.compute(operation, width, operands[0], operands[1])
            }
            _ if data.kind == OperatorKind::Select => self.apply(Symbol::Select, operands),
            _ => self.apply(Symbol::Uninterpreted(operator), operands),
        })
    }

    /// The result or the flag of an operation with overflow, if `pair` is one on numbers.
    fn field_with_overflow(&mut self, pair: Value, index: usize) -> Option<Formula> {
        let pair = self.program.source(pair);
        let data = self.program.operator_of(pair)?;
        let Op::WithOverflow(operation, signedness) = data.op else { return None };
        let (width, operands) = (data.operand_widths[0]?, self.program.operands(pair));
        let [a, b] = [0, 1].map(|it| with_stack(|| self.of(operands[it])));
        [a, b].into_iter().for_each(|it| self.note_width(it, width as u8));
        Some(match index {
            0 => self.compute(operation, width, a, b),
            _ => self.apply(Symbol::Overflows(operation, signedness), [a, b, Formula::FALSE]),
        })
    }

    /// The formula with `change` applied to each of its operands.
    pub(super) fn map_operands(
        &mut self,
        formula: Formula,
        mut change: impl FnMut(&mut Self, Formula) -> Formula,
    ) -> Formula {
        let Node::Apply(symbol, [a, b, c]) = self.node(formula) else { return formula };
        let mut changed = |old: Formula| {
            let new = if old == Formula::FALSE { old } else { change(self, old) };
            if new != old {
                self.note_width(new, self.nodes[old.index()].width);
            }
            new
        };
        let (x, y, z) = (changed(a), changed(b), changed(c));
        if (x, y, z) == (a, b, c) {
            return formula;
        }

        self.apply(symbol, [x, y, z]).negated_if(formula.is_negated())
    }

    /// Replaces, all at once, the outermost parts for which `replacement` returns a formula.
    pub(super) fn substitute(
        &mut self,
        formula: Formula,
        replacement: &mut impl FnMut(&mut Self, Formula) -> Option<Formula>,
    ) -> Formula {
        match replacement(self, formula.positive()) {
            Some(new) => new.negated_if(formula.is_negated()),
            None => self.map_operands(formula, |this, it| this.substitute(it, replacement)),
        }
    }

    /// `formula` with true in the place of `condition`.
    pub(super) fn supposing(&mut self, formula: Formula, condition: Formula) -> Formula {
        let (part, truth) = (condition.positive(), Formula::of_truth(!condition.is_negated()));
        self.substitute(formula, &mut |_, it| {
            (it == part && part != Formula::FALSE).then_some(truth)
        })
    }

    /// What a formula over the inputs of a callee means to `call`.
    pub(super) fn at_call(&mut self, formula: Formula, call: Call) -> Formula {
        self.substitute(formula, &mut |this, part| match this.node(part) {
            Node::Leaf(input) => Some(this.of(this.program.argument(call, input))),
            Node::Outer(own) => Some(own),
            Node::Number(_) | Node::Apply(..) => None,
        })
    }

    pub(super) fn intern(&mut self, node: Node) -> Formula {
        let (size, birth, has_hidden_parts) = match node {
            Node::Number(number) => (u8::from(number != Number::FALSE), None, false),
            Node::Leaf(_) => unreachable!("a leaf is made only once"),
            Node::Outer(inner) => (self.nodes[inner.index()].size.saturating_add(1), None, false),
            Node::Apply(symbol, [a, b, c]) => {
                let (a, b, c) =
                    (&self.nodes[a.index()], &self.nodes[b.index()], &self.nodes[c.index()]);
                let size = a.size.saturating_add(b.size).saturating_add(c.size).saturating_add(1);
                let is_hidden = a.has_hidden_parts || b.has_hidden_parts || c.has_hidden_parts;
                (
                    size,
                    a.birth().max(b.birth()).max(c.birth()),
                    is_hidden || symbol == Symbol::Select,
                )
            }
        };
        let table = match birth {
            Some(birth) => {
                let proc = self.program.blocks[birth.point.block].proc;
                let table = &mut self.interned[proc];
                if table.is_empty() {
                    *table = HashTable::with_capacity(
                        self.program.blocks_of(proc).len() * NODES_PER_BLOCK,
                    );
                }
                table
            }
            None => &mut self.interned_constants,
        };
        let node_of = |formula: &Formula| self.nodes[formula.index()].node;
        let hash = |node: Node| FxBuildHasher.hash_one(node);
        let entry = table.entry(hash(node), |it| node_of(it) == node, |it| hash(node_of(it)));
        *entry
            .or_insert_with(|| add(&mut self.nodes, Data::new(node, size, birth, has_hidden_parts)))
            .get()
    }

    /// Adds a leaf. It needs no hashing, since [`Self::of`] remembers the formula of each value.
    fn leaf(&mut self, value: Value) -> Formula {
        let by = match self.program.values[value].def {
            Def::Input(_) => Origin::Input,
            Def::Phi(_) => Origin::Phi,
            Def::Result(..) => Origin::Call,
            Def::Apply(..) | Def::Copy(_) | Def::Unknown => Origin::Unknown,
        };
        let birth = self.program.point(value).map(|point| Birth { point, by });
        let is_function = by == Origin::Call && self.inputs_of(value).is_some();
        add(&mut self.nodes, Data::new(Node::Leaf(value), 1, birth, is_function))
    }
}

fn add(nodes: &mut Vec<Data>, data: Data) -> Formula {
    nodes.push(data);
    Formula((nodes.len() as u32 - 1) << 1)
}
