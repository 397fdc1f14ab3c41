//! The solution of system S, as each procedure's callers see it.
//!
//! Only post-conditions over globals that a procedure may write are listed. Any other variable
//! takes the place of `C`, as in the appendix's operator H.

use std::fmt;

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::UNLIMITED;
use super::flow::Flow;
use super::lower::{Calls, Lowering};
use super::notes::{self, Note};
use super::spelling::Names;
use super::syntax::{Module, Reading};
use crate::analysis::{Small, Solver, Transition};
use crate::budget::Budget;
use crate::notation::{Definition, write_definitions};
use crate::program::Proc;
use crate::term::{Term, Terms};

/// The weakest preconditions of each procedure of a program. They display and serialise as
/// `herbrand summaries` does.
#[derive(Clone, Debug, Serialize)]
pub struct Summaries {
    procedures: Vec<Summary>,
    definitions: Vec<Definition>,
    notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize)]
struct Summary {
    name: String,
    returns: bool,
    transformer: Vec<Transition>,
}

/// Whether the summaries have more than `limit` post-conditions.
pub(super) fn exceed(module: &Module, flow: &Flow, limit: usize) -> bool {
    let mut lowering = Lowering::new(module, flow, Calls::All, Reading::Loose);
    let (mut written, mut total) = (SecondaryMap::<Proc, usize>::new(), 0);
    module.globals().any(|global| {
        for proc in lowering.writers(global).into_iter().filter(|&it| flow.returns(module, it)) {
            written[proc] += 1;
            total += written[proc] + 1;
        }
        total > limit
    })
}

pub(super) fn summarise(module: &Module, flow: &Flow) -> Summaries {
    let mut lowering = Lowering::new(module, flow, Calls::All, Reading::Loose);
    let mut written = SecondaryMap::<Proc, Vec<_>>::new();
    for global in module.globals() {
        for proc in lowering.writers(global).into_iter().filter(|&it| flow.returns(module, it)) {
            let value = lowering.variable(module.procedures[proc].exit, global);
            written[proc].push((module.variables[global].as_str(), value));
        }
    }
    let (program, _, inputs) = lowering.finish();
    let mut solver = Solver::exhaustive(&program, Small::Spelt);
    let mut notation = Names::notation(module);

    let summary = |proc: Proc| {
        let spell = |terms: &mut Terms, term: Term| {
            let variable = term.root().map_or("", |input| &module.variables[inputs[&input]]);
            notation.term(terms, term, variable)
        };
        let budget = &mut Budget::unlimited();
        let transformer = Transition::all((&mut solver, &program, budget), &written[proc], spell);
        let transformer = transformer.map(|it| it.expect(UNLIMITED)).collect();
        let name = module.procedures[proc].name.clone();
        Summary { name, returns: flow.returns(module, proc), transformer }
    };
    let procedures = module.procedures.keys().map(summary).collect();
    let definitions = notation.definitions(solver.terms()).collect();
    Summaries { procedures, definitions, notes: notes::about(module, Reading::Loose) }
}

impl fmt::Display for Summaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        for Summary { name, returns, transformer } in &self.procedures {
            if !returns {
                writeln!(f, "⟦{name}⟧ = true, since {name} never returns")?;
            } else if transformer.is_empty() {
                writeln!(f, "⟦{name}⟧ = Id")?;
            }
            transformer.iter().try_for_each(|it| it.write(f, name))?;
        }
        write_definitions(f, &self.definitions)
    }
}
