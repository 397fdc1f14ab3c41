//! The solution of system S for one procedure, written down as the paper does.

use std::fmt;

use serde::Serialize;

use crate::analysis::{Scope, Solver};
use crate::budget::{Budget, Exhausted};
use crate::equality::Equality;
use crate::program::{Program, Value};
use crate::term::{Term, Terms};

/// A generic post-condition, and its weakest precondition.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Transition {
    post: String,
    /// The conjuncts, or `None` for false.
    pre: Option<Vec<String>>,
    /// The two variables by their indices, or one of them twice.
    #[serde(skip)]
    pub(crate) variables: [usize; 2],
    /// Whether the precondition is what it would be if the variables were assigned `?`.
    #[serde(skip)]
    pub(crate) is_trivial: bool,
}

impl Transition {
    /// One for each of the variables `written`, and one for each pair. Each comes with its name and
    /// its value at the exit. `spell` writes a template, or a term over an input.
    pub(crate) fn all<'a>(
        (solver, program, budget): (&'a mut Solver, &'a Program, &'a mut Budget),
        written: &'a [(&str, Value)],
        mut spell: impl FnMut(&mut Terms, Term) -> String + 'a,
    ) -> impl Iterator<Item = Result<Self, Exhausted>> + 'a {
        let posts = (0..written.len()).flat_map(|x| {
            std::iter::once(None).chain((x..written.len()).map(Some)).map(move |y| (x, y))
        });
        posts.map(move |(x, y)| {
            let variables = [x, y.unwrap_or(x)];
            let ((x, value), y) = (written[x], y.map(|it| written[it]));
            let post = y.map_or(format!("A {x} ≐ C"), |(y, _)| format!("A {x} ≐ B {y}"));
            let sides = (value, y.map(|it| it.1));
            budget.renew();
            let members = solver.precondition(program, Scope::Summary, sides, budget)?.conjuncts;
            let is_trivial = members
                .as_ref()
                .is_none_or(|it| variables[0] == variables[1] && it == &[Equality::SAME_TEMPLATES]);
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
            Ok(Self { post, pre, variables, is_trivial })
        })
    }

    /// Writes the line for the procedure `name`.
    pub(crate) fn write(&self, f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
        let pre = self.pre.as_ref().map_or("false".to_owned(), |pre| pre.join("  ∧  "));
        writeln!(f, "⟦{name}⟧({}) = {pre}", self.post)
    }
}
