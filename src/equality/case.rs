//! One format under one small substitution: `L`-subsumption (Theorem `t:gensubcompact`).

use smallvec::SmallVec;

use super::{Equality, GroundSystem, Universe, Verdict};
use crate::budget::{Budget, Exhausted};
use crate::term::{End, Term, Terms};
use crate::word::MonoidSystem;

/// The equalities of one format, where each variable is either a given small term or large.
pub(super) struct Case {
    /// The small term for the variable on each side, if it has one.
    substitution: [Option<Term>; 2],
    parts: SmallVec<[(Shape, Part); 1]>,
}

/// Substituting a small term spreads one format over several.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Ground,
    /// `F(s, x)` or `F(x, s)`, with the end of each side.
    OneSideSmall(End, End),
    /// `F(x, x)`, or two templates.
    SameEnd,
    /// `F(x, y)`, `F(·, x)` or `F(x, ·)`.
    Large,
}

enum Part {
    Ground(GroundSystem),
    /// One equality, which contradicts every other of its shape.
    Fixed(Equality),
    /// A large value has one marker, so the ends must be those of the first equality.
    Monoid([End; 2], MonoidSystem),
}

impl Case {
    /// All cases in which `first` is satisfiable, with `first` added.
    pub(super) fn all(
        first: Equality,
        universe: &mut impl Universe,
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Exhausted> {
        let mut choices = |side: Term| {
            let small = side.root().map(|variable| universe.small_values(variable, budget));
            let small = small.transpose()?.unwrap_or_default();
            Ok(small.into_iter().map(Some).chain([None]).collect::<Vec<_>>())
        };
        let (lefts, rights) = (choices(first.left)?, choices(first.right)?);
        let substitutions: Vec<_> = if first.left.end == first.right.end {
            lefts.iter().map(|&small| [small, small]).collect()
        } else {
            budget.spend(lefts.len().saturating_mul(rights.len()))?;
            lefts.iter().flat_map(|&left| rights.iter().map(move |&right| [left, right])).collect()
        };
        let mut cases = Vec::new();
        for substitution in substitutions {
            let mut case = Self { substitution, parts: SmallVec::new() };
            if case.add(first, universe.terms(), budget)? != Verdict::Contradiction {
                cases.push(case);
            }
        }
        Ok(cases)
    }

    pub(super) fn add(
        &mut self,
        equality: Equality,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Verdict, Exhausted> {
        let mut substitute = |side: Term, small: Option<Term>| {
            small.map_or(side, |small| terms.apply(side.word, small))
        };
        let left = substitute(equality.left, self.substitution[0]);
        let right = substitute(equality.right, self.substitution[1]);
        let mut equality = Equality { left, right };

        let shape = if left.is_ground() && right.is_ground() {
            Shape::Ground
        } else if left.is_small() || right.is_small() {
            Shape::OneSideSmall(left.end, right.end)
        } else if left.end == right.end {
            // A large end cancels like a hole does.
            let Some(solved) = equality.solved(terms) else { return Ok(Verdict::Contradiction) };
            equality = solved;
            Shape::SameEnd
        } else {
            Shape::Large
        };

        let ends = [left.end, right.end];
        let Some((_, part)) = self.parts.iter_mut().find(|(other, _)| *other == shape) else {
            let part = match shape {
                Shape::Ground => Part::Ground(GroundSystem::new(equality)),
                Shape::OneSideSmall(..) | Shape::SameEnd => Part::Fixed(equality),
                Shape::Large => Part::Monoid(ends, MonoidSystem::new(left.word, right.word)),
            };
            self.parts.push((shape, part));
            return Ok(Verdict::Strengthened);
        };
        Ok(match part {
            Part::Ground(system) => system.add(equality, terms, budget)?,
            Part::Fixed(only) if *only == equality => Verdict::Implied,
            Part::Monoid(first_ends, system) if *first_ends == ends => {
                system.add(&mut terms.words, left.word, right.word)
            }
            Part::Fixed(_) | Part::Monoid(..) => Verdict::Contradiction,
        })
    }
}
