//! The report of `infer`: the program with the valid equalities at each point.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::notes::Note;
use super::syntax::Position;
use crate::notation::{Definition, write_definitions};

/// The equalities that are valid at each point of a program. They display and serialise as
/// `herbrand infer` does.
#[derive(Clone, Debug, Serialize)]
pub struct Invariants {
    pub(super) globals: Vec<String>,
    pub(super) procedures: Vec<Listing>,
    pub(super) definitions: Vec<Definition>,
    pub(super) notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Listing {
    pub(super) name: String,
    pub(super) locals: Vec<String>,
    pub(super) points: Vec<Point>,
}

/// The point just before a statement or a closing brace.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Point {
    #[serde(flatten)]
    pub(super) position: Position,
    pub(super) statement: String,
    pub(super) reachable: bool,
    /// Most chains hold at many points, so the points share them.
    #[serde(serialize_with = "serialize_pairs")]
    pub(super) equalities: Vec<Arc<Chain>>,
    /// Indices into the points of the procedure.
    pub(super) successors: Vec<usize>,
    #[serde(skip)]
    pub(super) depth: usize,
}

/// Equal variables, and maybe a term that they equal: `x = y = f(z)`.
#[derive(Debug)]
pub(super) struct Chain {
    pub(super) variables: Vec<Arc<str>>,
    pub(super) term: Option<String>,
    pub(super) is_constant: bool,
}

impl Chain {
    pub(super) fn sides(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|it| &**it).chain(self.term.as_deref())
    }

    /// The first variable with each other side, and a constant with each variable.
    fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        let (left, others) = self.variables.split_first().expect("a chain starts with a variable");
        let constant = self.term.as_deref().filter(|_| self.is_constant);
        let constants = others.iter().filter_map(move |left| Some(Pair { left, right: constant? }));
        self.sides().skip(1).map(move |right| Pair { left, right }).chain(constants)
    }
}

#[derive(Serialize)]
struct Pair<'a> {
    left: &'a str,
    right: &'a str,
}

fn serialize_pairs<S: Serializer>(chains: &[Arc<Chain>], serializer: S) -> Result<S::Ok, S::Error> {
    chains.iter().flat_map(|chain| chain.pairs()).collect::<Vec<_>>().serialize(serializer)
}

impl Point {
    /// Writes the equalities, with `separator` between two chains.
    pub(super) fn spell(&self, separator: &str) -> String {
        let chains = self.equalities.iter().map(|it| Vec::from_iter(it.sides()).join(" = "));
        Vec::from_iter(chains).join(separator)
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
            writeln!(f, "{}// {}", indent(self.depth), self.spell("; "))?;
        }
        let closes = self.statement.starts_with('}');
        writeln!(f, "{}{}", indent(self.depth - usize::from(closes)), self.statement)
    }
}
