//! The names of a module's operators and atoms, for the terms of a report.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::syntax::{Atom, Module, application};
use crate::notation::{Notation, Spelling};
use crate::term::Symbol;

pub(super) struct Names<'a> {
    module: &'a Module,
    /// The unknowns that `?1`, `?2` and so on stand for.
    pub(super) unknowns: IndexSet<usize, FxBuildHasher>,
}

impl<'a> Names<'a> {
    pub(super) fn notation(module: &'a Module) -> Notation<Self> {
        Notation::new(Self { module, unknowns: IndexSet::default() })
    }
}

impl Spelling for Names<'_> {
    fn application(&mut self, symbol: Symbol, arguments: Vec<String>) -> String {
        match self.module.atom(symbol) {
            None => {
                application(&self.module.operators[symbol.operator].name, arguments.into_iter())
            }
            Some(Atom::Variable(variable)) => self.module.variables[variable].clone(),
            Some(Atom::Unknown(it)) => format!("?{}", self.unknowns.insert_full(it).0 + 1),
        }
    }
}
