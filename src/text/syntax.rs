//! A parsed program: the control-flow graphs of section 2, with names resolved.
//!
//! There is one [`Node`] for each line of a tidy listing, closing braces included, in the order of
//! the source. A node is also a program point: the one just before its statement.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use serde::Serialize;
use smallvec::SmallVec;

use crate::program::{Operator, Proc, Variable};
use crate::stack::with_stack;
use crate::term::Symbol;

/// How many blocks may nest in a procedure's body, and how many applications in a term. The
/// indentation of a listing grows with the square of it.
pub(super) const MAX_NESTING: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(u32);
entity_impl!(Node, "node");

impl Node {
    /// The node that follows in the source.
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An occurrence of a term. Its arguments have lesser numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Expr(u32);
entity_impl!(Expr, "expr");

pub(super) enum ExprData {
    Variable(Variable),
    Apply(Operator, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Position {
    pub(super) line: u32,
    pub(super) column: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Statement {
    /// The heading of a procedure.
    Enter,
    /// The right-hand side has at most one variable.
    Assign(Variable, Expr),
    /// The right-hand side has several.
    Combine(Variable, Expr),
    /// `x := ?`
    Forget(Variable),
    Call(Proc),
    Assert(Expr, Expr),
    If,
    While,
    /// The end of the first block of an `if` that has two.
    Else,
    /// The end of any other block.
    End,
    /// The end of a procedure.
    Return,
}

/// What a right-hand side with several variables means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// `?`, as in the paper. That keeps every run of the program, and adds others.
    Loose,
    AsWritten,
}

impl Statement {
    /// The variable that it assigns, and the right-hand side unless that is `?`.
    pub(super) fn assignment(self, reading: Reading) -> Option<(Variable, Option<Expr>)> {
        match self {
            Self::Assign(target, expr) => Some((target, Some(expr))),
            Self::Combine(target, expr) => {
                Some((target, (reading == Reading::AsWritten).then_some(expr)))
            }
            Self::Forget(target) => Some((target, None)),
            _ => None,
        }
    }
}

/// An operator or an atom, as its first use has it.
pub(super) struct Signature {
    pub(super) name: String,
    pub(super) arity: usize,
    pub(super) position: Position,
}

/// An atom that no program can name, for the terms of a report.
#[derive(Clone, Copy)]
pub(super) enum Atom {
    Variable(Variable),
    /// An arbitrary value.
    Unknown(usize),
}

pub(super) struct NodeData {
    pub(super) statement: Statement,
    pub(super) proc: Proc,
    pub(super) position: Position,
    /// How many blocks of its procedure enclose it, the body included.
    pub(super) depth: usize,
    /// The first successor of a branch is its block.
    pub(super) successors: SmallVec<[Node; 2]>,
}

pub(super) struct Procedure {
    pub(super) name: String,
    pub(super) locals: Vec<Variable>,
    pub(super) entry: Node,
    pub(super) exit: Node,
}

impl Procedure {
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (self.entry.0..=self.exit.0).map(Node)
    }
}

pub(super) struct Module {
    pub(super) operators: PrimaryMap<Operator, Signature>,
    /// The globals come first.
    pub(super) variables: PrimaryMap<Variable, String>,
    pub(super) global_count: usize,
    pub(super) procedures: PrimaryMap<Proc, Procedure>,
    pub(super) main: Proc,
    pub(super) nodes: PrimaryMap<Node, NodeData>,
    pub(super) exprs: PrimaryMap<Expr, ExprData>,
}

impl Module {
    pub(super) fn is_global(&self, variable: Variable) -> bool {
        variable.index() < self.global_count
    }

    pub(super) fn globals(&self) -> impl Iterator<Item = Variable> + use<> {
        (0..self.global_count).map(Variable::new)
    }

    /// The variables that `node` can name.
    pub(super) fn scope(&self, node: Node) -> impl Iterator<Item = Variable> {
        self.globals().chain(self.procedure_of(node).locals.iter().copied())
    }

    /// The procedure that `node` belongs to.
    pub(super) fn procedure_of(&self, node: Node) -> &Procedure {
        &self.procedures[self.nodes[node].proc]
    }

    /// Whether the program leaves the paper's class, so that its two readings differ.
    pub(super) fn combines_variables(&self) -> bool {
        self.nodes.values().any(|node| matches!(node.statement, Statement::Combine(..)))
    }

    /// Atoms are numbered after the operators, and the variables first.
    pub(super) fn symbol(&self, atom: Atom) -> Symbol {
        let index = match atom {
            Atom::Variable(variable) => variable.index(),
            Atom::Unknown(number) => self.variables.len() + number,
        };
        Operator::new(self.operators.len() + index).into()
    }

    /// The inverse of [`Self::symbol`], or `None` for an operator of the program.
    pub(super) fn atom(&self, symbol: Symbol) -> Option<Atom> {
        let index = symbol.operator.index().checked_sub(self.operators.len())?;
        let unknown = index.checked_sub(self.variables.len());
        Some(unknown.map_or(Atom::Variable(Variable::new(index)), Atom::Unknown))
    }

    /// The line of a listing that stands for `node`.
    pub(super) fn line(&self, node: Node) -> String {
        match self.nodes[node].statement {
            Statement::Enter => format!("{}() {{", self.procedure_of(node).name),
            Statement::Assign(target, value) | Statement::Combine(target, value) => {
                format!("{} := {};", self.variables[target], self.spell(value))
            }
            Statement::Forget(target) => format!("{} := ?;", self.variables[target]),
            Statement::Call(callee) => format!("{}();", self.procedures[callee].name),
            Statement::Assert(left, right) => {
                format!("assert {} = {};", self.spell(left), self.spell(right))
            }
            Statement::If => "if (*) {".to_owned(),
            Statement::While => "while (*) {".to_owned(),
            Statement::Else => "} else {".to_owned(),
            Statement::End | Statement::Return => "}".to_owned(),
        }
    }

    pub(super) fn spell(&self, expr: Expr) -> String {
        match &self.exprs[expr] {
            ExprData::Variable(variable) => self.variables[*variable].clone(),
            ExprData::Apply(operator, arguments) => with_stack(|| {
                application(
                    &self.operators[*operator].name,
                    arguments.iter().map(|&it| self.spell(it)),
                )
            }),
        }
    }
}

/// Writes `operator(arguments)`, or an atom without parentheses.
pub(super) fn application(operator: &str, arguments: impl Iterator<Item = String>) -> String {
    let arguments: Vec<_> = arguments.collect();
    if arguments.is_empty() {
        return operator.to_owned();
    }
    format!("{operator}({})", arguments.join(", "))
}
