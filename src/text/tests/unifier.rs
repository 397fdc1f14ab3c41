//! Decides what some equalities imply.

use std::collections::HashMap;

use super::generate::{Tree, VARIABLES};

/// The most general unifier of some equalities.
#[derive(Default)]
pub(super) struct Unifier(HashMap<String, Tree>);

impl Unifier {
    pub(super) fn resolve(&self, Tree(name, arguments): &Tree) -> Tree {
        match self.0.get(name) {
            Some(bound) => self.resolve(bound),
            None => Tree(name.clone(), arguments.iter().map(|it| self.resolve(it)).collect()),
        }
    }

    pub(super) fn unify(&mut self, left: &Tree, right: &Tree) {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => {}
            (Tree(name, _), term) | (term, Tree(name, _)) if VARIABLES.contains(&name.as_str()) => {
                self.0.insert(name, term);
            }
            (left, right) => left.1.iter().zip(&right.1).for_each(|(a, b)| self.unify(a, b)),
        }
    }
}
