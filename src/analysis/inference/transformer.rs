//! The solution of system S for one procedure, written down as the paper does.

use std::fmt;

use serde::Serialize;

use crate::analysis::{Scope, Solver};
use crate::budget::{Budget, Exhausted};
use crate::program::{Program, Value};
use crate::term::{Term, Terms};

/// A generic post-condition, and its weakest precondition.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Transition {
    post: String,
    /// The conjuncts, or `None` for false.
    pre: Option<Vec<String>>,
}

impl Transition {
    /// One for each of the variables `written`, and one for each pair. Each comes with its name and
    /// its value at the exit. `spell` writes a template, or a term over an input.
    pub(crate) fn all<'a>(
        (solver, program, budget): (&'a mut Solver, &'a Program, &'a mut Budget),
        written: &'a [(&str, Value)],
        mut spell: impl FnMut(&mut Terms, Term) -> String + 'a,
    ) -> impl Iterator<Item = Result<Self, Exhausted>> + 'a {
        let posts = written.iter().enumerate().flat_map(|(index, &(x, value))| {
            let pairs = written[index..]
                .iter()
                .map(move |&(y, other)| (format!("A {x} ≐ B {y}"), (value, Some(other))));
            std::iter::once((format!("A {x} ≐ C"), (value, None))).chain(pairs)
        });
        posts.map(move |(post, sides)| {
            budget.renew();
            let members = solver.precondition(program, Scope::Summary, sides, budget)?.conjuncts;
            let mut side = |template: &str, term: Term| match term {
                Term::CONSTANT => "C".to_owned(),
                Term::HOLE => template.to_owned(),
                _ => format!("{template} {}", spell(solver.terms(), term)),
            };
            let pre = members.map(|all| {
                all.iter()
                    .map(|it| format!("{} ≐ {}", side("A", it.left), side("B", it.right)))
                    .collect()
            });
            Ok(Self { post, pre })
        })
    }

    /// Writes the line for the procedure `name`.
    pub(crate) fn write(&self, f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
        let pre = self.pre.as_ref().map_or("false".to_owned(), |pre| pre.join("  ∧  "));
        writeln!(f, "⟦{name}⟧({}) = {pre}", self.post)
    }
}
