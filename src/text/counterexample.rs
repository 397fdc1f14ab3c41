//! A path on which an assertion fails, and the two values at its end.
//!
//! A failed proof names a few paths. Each is replayed on the program as it is written, so what is
//! shown has been confirmed by a computation that does without the solver.

use std::fmt;

use serde::Serialize;

use super::paths::{Moment, Paths};
use super::replay::Replay;
use super::spelling::Names;
use super::steps::{self, Step, Steps};
use super::syntax::Expr;
use crate::notation::{Definition, Notation};

/// How many names such as `$1` are defined, so that a counterexample stays about a screen long.
const MAX_DEFINITIONS: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Counterexample {
    /// The length of the whole path, in decimal.
    steps: String,
    path: Vec<Step>,
    left: String,
    right: String,
    unknowns: Vec<Unknown>,
    definitions: Vec<Definition>,
    /// Whether `definitions` has all that the values need.
    all_defined: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Unknown {
    name: String,
    variable: String,
    line: u32,
}

/// Finds and describes counterexamples, sharing the work between assertions.
pub(super) struct Refuter<'a> {
    paths: Paths<'a>,
    replay: Replay,
    steps: Steps<'a>,
    notation: Notation<Names<'a>>,
}

impl<'a> Refuter<'a> {
    pub(super) fn new(paths: Paths<'a>) -> Self {
        Self {
            paths,
            replay: Replay::new(paths.module),
            steps: Steps::new(paths),
            notation: Names::notation(paths.module),
        }
    }

    /// The counterexample that ends at `moment`, if the two sides can be seen to differ there.
    pub(super) fn refute(&mut self, moment: Moment, sides: [Expr; 2]) -> Option<Counterexample> {
        let [left, right] =
            sides.map(|side| self.replay.start(self.paths).value_of(moment, side).ok());
        let values = [left?, right?];
        if values[0] == values[1] {
            return None;
        }

        let (module, terms, notation) = (self.paths.module, &self.replay.terms, &mut self.notation);
        notation.forget_names();
        notation.spelling.unknowns.clear();
        let [left, right] = values.map(|value| notation.term(terms, value, ""));
        let definitions = notation.definitions(terms).take(MAX_DEFINITIONS).collect();
        let unknowns = notation.spelling.unknowns.iter().zip(1..).map(|(&unknown, rank)| {
            let (node, variable) = self.replay.source(unknown);
            let (variable, line) = (&module.variables[variable], module.nodes[node].position.line);
            Unknown { name: format!("?{rank}"), variable: variable.clone(), line }
        });
        let (unknowns, all_defined) = (unknowns.collect(), notation.is_all_defined());
        let (steps, path) = self.steps.of(moment);
        let steps = steps.to_string();
        Some(Counterexample { steps, path, left, right, unknowns, definitions, all_defined })
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  after this path of {}:", steps::count(&self.steps))?;
        self.path.iter().try_for_each(|step| step.fmt(f))?;
        writeln!(f, "  the left side is  {}\n  the right side is {}", self.left, self.right)?;
        for Unknown { name, variable, line } in &self.unknowns {
            writeln!(
                f,
                "  where {name} is an arbitrary value that {variable} gets on line {line}"
            )?;
        }
        self.definitions.iter().try_for_each(|definition| writeln!(f, "  where {definition}"))?;
        if self.all_defined { Ok(()) } else { writeln!(f, "  and so on") }
    }
}
