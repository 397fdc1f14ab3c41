//! Conjunctions of equalities `A s = B t`, kept finite by approximate subsumption (sections 6, 7).
//!
//! A conjunction is a subset of the equalities that were added to it. One is left out only when
//! those of its *format*, which mention the same variables, imply it. That is decided by cases:
//! each variable holds either a large term or one of the few small terms that can reach it. Within
//! a case the theory is that of the free monoid, and the solutions can shrink only a few times, so
//! a conjunction accepts finitely many equalities. This is what ends the fixpoint iteration.
//!
//! The templates `A` and `B` range over those whose ground subterms are small. A client makes sure
//! of that by declaring the ground subterms of its questions small.

mod case;
mod ground;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use self::case::Case;
pub(crate) use self::ground::GroundSystem;
use crate::budget::{Budget, Exhausted};
use crate::term::{End, Term, Terms, Value};
pub(crate) use crate::word::Verdict;

/// `A left = B right`, or `A left = C` when `right` is [`Term::CONSTANT`]. If one side is a
/// template, so is the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Equality {
    pub(crate) left: Term,
    pub(crate) right: Term,
}

impl Equality {
    /// `A = B`, which is what `∀x. A x = B x` leaves.
    pub(crate) const SAME_TEMPLATES: Self = Self { left: Term::HOLE, right: Term::HOLE };

    pub(crate) fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }

    /// Cancels the common suffix of an equality between templates. There is no solution unless
    /// that leaves one side the bare hole.
    pub(crate) fn solved(self, terms: &mut Terms) -> Option<Self> {
        let (left, right) = (self.left.word, self.right.word);
        if let Some(rest) = terms.words.strip_suffix(left, right) {
            return Some(Self { left: Term::template(rest), right: Term::HOLE });
        }
        let rest = terms.words.strip_suffix(right, left)?;
        Some(Self { left: Term::HOLE, right: Term::template(rest) })
    }

    fn format(self) -> Format {
        [self.left, self.right].map(|side| (!side.is_ground()).then_some(side.end))
    }
}

/// The variable or hole on each side, or `None` for a ground side.
type Format = [Option<End>; 2];

/// What a conjunction needs from the analysis around it.
pub(crate) trait Universe {
    fn terms(&mut self) -> &mut Terms;

    /// A superset of the small terms that `variable` holds in any run.
    fn small_values(
        &mut self,
        variable: Value,
        budget: &mut Budget,
    ) -> Result<Vec<Term>, Exhausted>;
}

/// A conjunction of equalities, each with a tag that says where it came from.
pub(crate) struct Conjunction<Tag> {
    members: SmallVec<[(Equality, Tag); 1]>,
    /// The satisfiable cases of each format that has met a second equality.
    cases: Vec<(Format, Vec<Case>)>,
}

impl<Tag> Default for Conjunction<Tag> {
    fn default() -> Self {
        Self { members: SmallVec::new(), cases: Vec::new() }
    }
}

impl<Tag: Copy> Conjunction<Tag> {
    pub(crate) fn members(&self) -> &[(Equality, Tag)] {
        &self.members
    }

    /// The tags of the members that share a format with `equality`. After a contradiction, no
    /// assignment satisfies all of those.
    pub(crate) fn tags_like(&self, equality: Equality) -> impl Iterator<Item = Tag> {
        let alike = move |(member, _): &&(Equality, Tag)| member.format() == equality.format();
        self.members.iter().filter(alike).map(|&(_, tag)| tag)
    }

    /// Makes `equality` the last member unless it is implied. After a contradiction, or once the
    /// budget has run out, nothing more may be added.
    pub(crate) fn add(
        &mut self,
        mut equality: Equality,
        tag: Tag,
        universe: &mut impl Universe,
        budget: &mut Budget,
    ) -> Result<Verdict, Exhausted> {
        budget.spend(1 + self.members.len() / 8)?;
        let mut verdict = Verdict::Strengthened;
        if equality.left.end == End::Hole {
            match equality.solved(universe.terms()) {
                Some(solved) => equality = solved,
                None => verdict = Verdict::Contradiction,
            }
        }
        if self.members.iter().any(|&(member, _)| member == equality) {
            return Ok(Verdict::Implied);
        }
        let format = equality.format();
        if let Some(&(first, _)) = self.members.iter().find(|(member, _)| member.format() == format)
        {
            let known = self.cases.iter().position(|(other, _)| *other == format);
            if known.is_none() {
                self.cases.push((format, Case::all(first, equality, universe, budget)?));
            }
            let index = known.unwrap_or(self.cases.len() - 1);
            verdict = add_to_cases(&mut self.cases[index].1, equality, universe.terms(), budget)?;
        }
        if verdict != Verdict::Implied {
            self.members.push((equality, tag));
        }
        Ok(verdict)
    }
}

/// An equality is implied if it is in every case, and contradictory if no case survives it.
fn add_to_cases(
    cases: &mut Vec<Case>,
    equality: Equality,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Verdict, Exhausted> {
    budget.spend(cases.len())?;
    let (mut implied, mut survivors) = (true, 0);
    for index in 0..cases.len() {
        let verdict = cases[index].add(equality, terms, budget)?;
        implied &= verdict == Verdict::Implied;
        if verdict != Verdict::Contradiction {
            cases.swap(survivors, index);
            survivors += 1;
        }
    }
    cases.truncate(survivors);
    Ok(match (cases.is_empty(), implied) {
        (true, _) => Verdict::Contradiction,
        (false, true) => Verdict::Implied,
        (false, false) => Verdict::Strengthened,
    })
}
