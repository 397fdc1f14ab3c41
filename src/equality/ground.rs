//! Solving equalities without program variables (Theorems `t:onevar` and `t:solve`).

use super::{Equality, Verdict};
use crate::budget::{Budget, Exhausted};
use crate::term::{Term, Terms};

/// A conjunction of ground equalities. One leaves `A` and `B` free; a second fixes their relation.
#[derive(Clone, Copy)]
pub(crate) struct GroundSystem {
    first: Equality,
    solved: Option<Equality>,
}

impl GroundSystem {
    pub(crate) fn new(first: Equality) -> Self {
        Self { first, solved: None }
    }

    /// The equality `A r = B` or `A = B r` that the conjunction implies, once it has two members.
    /// The template `r` may have large ground subterms.
    pub(crate) fn solved(&self) -> Option<Equality> {
        self.solved
    }

    pub(crate) fn add(
        &mut self,
        equality: Equality,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Verdict, Exhausted> {
        let first = self.first;
        match (first.left == equality.left, first.right == equality.right) {
            (true, true) => return Ok(Verdict::Implied),
            // Top cancellation: a template cannot make different terms equal.
            (true, false) | (false, true) => return Ok(Verdict::Contradiction),
            (false, false) => {}
        }
        // `A s1` and `A s2` share `A` followed by what `s1` and `s2` share, and differ as those do.
        let left = terms.generalise(first.left, equality.left, budget)?;
        let right = terms.generalise(first.right, equality.right, budget)?;
        let templates =
            Equality { left: Term::template(left.shared), right: Term::template(right.shared) };
        Ok(match (templates.solved(terms).filter(|_| left.core == right.core), self.solved) {
            (Some(solved), None) => {
                self.solved = Some(solved);
                Verdict::Strengthened
            }
            (Some(solved), Some(known)) if solved == known => Verdict::Implied,
            _ => Verdict::Contradiction,
        })
    }
}
