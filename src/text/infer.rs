//! The program with the valid equalities at each point.

use std::fmt;

use serde::Serialize;

use super::UNLIMITED;
use super::dot::Dot;
use super::flow::Flow;
use super::lower::{Calls, Lowering};
use super::notation::{Definition, Notation, write_definitions};
use super::paths::{Moment, Paths};
use super::replay::Replay;
use super::syntax::{Module, Node, Note, Position, Statement, application};
use crate::analysis::{Inference, Observed, Pattern, Trail};
use crate::budget::Budget;
use crate::program::{Value, Variable};
use crate::term::{End, Term, Terms};

/// The equalities that are valid at each point of a program. They display and serialise as
/// `herbrand infer` does.
#[derive(Clone, Debug, Serialize)]
pub struct Invariants {
    globals: Vec<String>,
    pub(super) procedures: Vec<Listing>,
    pub(super) definitions: Vec<Definition>,
    notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Listing {
    pub(super) name: String,
    locals: Vec<String>,
    pub(super) points: Vec<Point>,
}

/// The point just before a statement or a closing brace.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Point {
    #[serde(flatten)]
    position: Position,
    pub(super) statement: String,
    pub(super) reachable: bool,
    pub(super) equalities: Vec<Invariant>,
    /// Indices into the points of the procedure.
    pub(super) successors: Vec<usize>,
    #[serde(skip)]
    depth: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Invariant {
    left: String,
    right: String,
}

impl Invariants {
    /// The control-flow graphs with their equalities, in the language of Graphviz.
    pub fn dot(&self) -> impl fmt::Display {
        Dot(self)
    }
}

pub(super) fn infer(module: &Module, flow: &Flow) -> Invariants {
    let (mut inference, observed) = observe(module, flow);
    let mut notation = Notation::new(module);
    let names = |variables: &mut dyn Iterator<Item = Variable>| {
        variables.map(|variable| module.variables[variable].clone()).collect::<Vec<_>>()
    };
    let mut procedures = Vec::new();
    for (proc, procedure) in &module.procedures {
        let scope = names(&mut module.scope(proc));
        let index = |node: &Node| (node.as_u32() - procedure.entry.next().as_u32()) as usize;
        let point = |node: Node| {
            let found = inference.equalities(&observed[node.as_u32() as usize]).expect(UNLIMITED);
            let invariant = |(x, pattern): (usize, Pattern)| Invariant {
                left: scope[x].clone(),
                right: spell(&pattern, &scope, &mut notation, inference.terms()),
            };
            let data = &module.nodes[node];
            Point {
                position: data.position,
                statement: module.line(node),
                reachable: flow.is_reachable(module, node),
                equalities: found.into_iter().map(invariant).collect(),
                successors: data.successors.iter().map(index).collect(),
                depth: data.depth,
            }
        };
        procedures.push(Listing {
            name: procedure.name.clone(),
            locals: names(&mut procedure.locals.iter().copied()),
            points: procedure.nodes().skip(1).map(point).collect(),
        });
    }
    let definitions = notation.definitions(inference.terms()).collect();
    Invariants {
        globals: names(&mut module.globals()),
        procedures,
        definitions,
        notes: module.notes(),
    }
}

/// Lowers the variables of each reachable point, and samples them in one run that gets there.
fn observe(module: &Module, flow: &Flow) -> (Inference, Vec<Vec<Observed>>) {
    let scope = |node: Node| {
        let data = &module.nodes[node];
        let is_point = data.statement != Statement::Enter && flow.is_reachable(module, node);
        is_point.then(|| module.scope(data.proc)).into_iter().flatten()
    };
    let mut lowering = Lowering::new(module, flow, Calls::Reachable);
    let lower = |node| scope(node).map(|variable| lowering.variable(node, variable)).collect();
    let values: Vec<Vec<Value>> = module.nodes.keys().map(lower).collect();
    let (program, layout, _) = lowering.finish();

    let trail = &Trail::default();
    let mut replay = Replay::new(Paths { module, flow, program: &program, layout: &layout, trail });
    let sample = |(node, values): (Node, Vec<Value>)| {
        let samples = scope(node).map(|it| replay.value(Moment { node, trace: None }, it));
        samples.zip(values).map(|(sample, value)| Observed { value, sample }).collect()
    };
    let observed = module.nodes.keys().zip(values).map(sample).collect();
    let samples = replay.terms;
    (Inference::new(program, samples, Budget::unlimited()), observed)
}

fn spell(pattern: &Pattern, scope: &[String], notation: &mut Notation, terms: &Terms) -> String {
    match *pattern {
        Pattern::Ground(term) => notation.term(terms, term, ""),
        Pattern::Over(word, variable) => {
            let end = End::Variable(Value::from_u32(variable as u32));
            notation.term(terms, Term { word, end }, &scope[variable])
        }
        Pattern::Apply(symbol, ref operands) => {
            let operator = notation.symbol(symbol);
            application(&operator, operands.iter().map(|it| spell(it, scope, notation, terms)))
        }
    }
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.left, self.right)
    }
}

impl fmt::Display for Invariants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "// {note}"))?;
        if !self.globals.is_empty() {
            writeln!(f, "global {};\n", self.globals.join(", "))?;
        }
        for (index, Listing { name, locals, points }) in self.procedures.iter().enumerate() {
            writeln!(f, "{}{name}() {{", if index == 0 { "" } else { "\n" })?;
            if !locals.is_empty() {
                writeln!(f, "    local {};", locals.join(", "))?;
            }
            points.iter().try_for_each(|point| point.fmt(f))?;
        }
        write_definitions(f, &self.definitions)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = |depth| "    ".repeat(depth);
        if !self.reachable {
            writeln!(f, "{}// unreachable", indent(self.depth))?;
        } else if !self.equalities.is_empty() {
            let equalities: Vec<_> = self.equalities.iter().map(Invariant::to_string).collect();
            writeln!(f, "{}// {}", indent(self.depth), equalities.join("; "))?;
        }
        let closes = self.statement.starts_with('}');
        writeln!(f, "{}{}", indent(self.depth - usize::from(closes)), self.statement)
    }
}
