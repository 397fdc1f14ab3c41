//! One format under one small substitution: `L`-subsumption (Theorem `t:gensubcompact`).

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use super::{Equality, GroundSystem, Universe, Verdict};
use crate::budget::{Budget, Exhausted};
use crate::term::{End, Term, Terms};
use crate::word::{Letter, MonoidSystem};

/// The equalities of one format, where each variable is either a given small term or large.
pub(super) struct Case {
    /// The small term for the variable on each side, if it has one.
    substitution: [Option<Term>; 2],
    parts: SmallVec<[(Shape, Part); 1]>,
}

type Substitutions = SmallVec<[[Option<Term>; 2]; 4]>;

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
    /// The cases in which `first` is satisfiable, with `first` added, but for some that `second`
    /// contradicts. Leaving those out cannot make `second` seem implied, since it is not where both
    /// variables are large.
    pub(super) fn all(
        first: Equality,
        second: Equality,
        universe: &mut impl Universe,
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Exhausted> {
        let mut choices = |side: Term| {
            side.root().map_or(Ok(Vec::new()), |variable| universe.small_values(variable, budget))
        };
        let (lefts, rights) = (choices(first.left)?, choices(first.right)?);
        let mut substitutions: Substitutions = smallvec![[None, None]];
        if first.left.end == first.right.end {
            substitutions.extend(lefts.iter().map(|&small| [Some(small); 2]));
        } else {
            budget.spend(1 + lefts.len() + rights.len())?;
            substitutions.extend(lefts.iter().map(|&left| [Some(left), None]));
            substitutions.extend(rights.iter().map(|&right| [None, Some(right)]));
            if !lefts.is_empty() && !rights.is_empty() {
                let terms = universe.terms();
                let lefts = by_difference(&lefts, [first.left, second.left], terms, budget)?;
                let rights = by_difference(&rights, [first.right, second.right], terms, budget)?;
                join(&lefts, &rights, &mut substitutions, budget)?;
            }
        }
        // A case is large, and mostly the only one.
        let mut cases = Vec::with_capacity(1);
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

/// Small terms, by how two terms differ when their variable holds one: by the core of their
/// generalisation, unless they become equal, and then by the last letter that they share.
type Differences = BTreeMap<Option<(Term, Term)>, BTreeMap<Option<Letter>, Vec<Term>>>;

fn by_difference(
    values: &[Term],
    sides: [Term; 2],
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Differences, Exhausted> {
    let mut sorted = Differences::new();
    for &small in values {
        let [first, second] = sides.map(|side| terms.apply(side.word, small));
        let found =
            (first != second).then(|| terms.generalise(first, second, budget)).transpose()?;
        let last = found.and_then(|it| terms.words.last(it.shared));
        sorted.entry(found.map(|it| it.core)).or_default().entry(last).or_default().push(small);
    }
    Ok(sorted)
}

/// Adds the pairs of small terms that a [`GroundSystem`] might accept. It needs one core on both
/// sides, and one shared template to be a suffix of the other. Trying all pairs would be quadratic.
fn join(
    lefts: &Differences,
    rights: &Differences,
    substitutions: &mut Substitutions,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    for (lefts, rights) in lefts.iter().filter_map(|(core, it)| Some((it, rights.get(core)?))) {
        for (last, lefts) in lefts {
            let matching: Vec<Term> = match last {
                Some(_) => [&None, last]
                    .iter()
                    .filter_map(|it| rights.get(it))
                    .flatten()
                    .copied()
                    .collect(),
                None => rights.values().flatten().copied().collect(),
            };
            budget.spend(lefts.len().saturating_mul(matching.len()))?;
            for &left in lefts {
                substitutions.extend(matching.iter().map(|&right| [Some(left), Some(right)]));
            }
        }
    }
    Ok(())
}
