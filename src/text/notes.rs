//! Remarks on a program that are no errors.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::syntax::{Module, Position, Reading, Statement};

#[derive(Clone, Debug, Serialize)]
pub(super) struct Note {
    #[serde(flatten)]
    pub(super) position: Position,
    pub(super) message: String,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "note: line {}: {}", self.position.line, self.message)
    }
}

/// The notes for a command that takes `reading`, in the order of the source.
pub(super) fn about(module: &Module, reading: Reading) -> Vec<Note> {
    let consequence = match reading {
        Reading::Loose => "it is treated as `?`",
        Reading::AsWritten => "some equalities may stay undecided",
    };
    let combinations = module.nodes.values().filter_map(|node| {
        let Statement::Combine(_, expr) = node.statement else { return None };
        let message = format!("`{}` has several variables, so {consequence}", module.spell(expr));
        Some(Note { position: node.position, message })
    });
    let mut notes: Vec<_> = combinations.chain(borrowed_names(module)).collect();
    notes.sort_by_key(|note| note.position);
    notes
}

/// The first use of each operator that has the name of a procedure, or of a local elsewhere.
fn borrowed_names(module: &Module) -> impl Iterator<Item = Note> {
    let mut meanings = FxHashMap::default();
    for procedure in module.procedures.values() {
        meanings.insert(&procedure.name, None);
        for &local in &procedure.locals {
            meanings.entry(&module.variables[local]).or_insert(Some(&procedure.name));
        }
    }
    module.operators.values().filter_map(move |operator| {
        let (name, kind) = (&operator.name, if operator.arity == 0 { "atom" } else { "operator" });
        let message = match meanings.get(name)? {
            None => format!(
                "`{name}` is a procedure, but here it is an {kind} and calls nothing; \
                 a call is the statement `{name}();`, and passes values in globals"
            ),
            Some(_) if operator.arity > 0 => return None,
            Some(owner) => format!(
                "`{name}` is a local of `{owner}`, but here it is an atom; \
                 procedures share only globals"
            ),
        };
        Some(Note { position: operator.position, message })
    })
}
