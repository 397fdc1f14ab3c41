//! Conjunctions of equalities `A s + B t + C = 0` between affine forms, modulo 2^64.
//!
//! `A`, `B` and `C` are the unknown coefficients of a generic post-condition, as the templates are
//! in [`crate::equality`], and `s` and `t` are its *sides*. An equality is linear in those unknowns,
//! so a conjunction implies every linear combination of its members. That is the whole of
//! subsumption here, and chains of such modules are short (Flexeder, Müller-Olm, Petter and Seidl,
//! TOPLAS 2011).
//!
//! Only members without other variables count for that, since an equality may be proved *unless one
//! of its variables is poison*. `2a - b = c` and `3a - 2b = c` imply `a = c`, but if `b` is poison
//! both hold for nothing, and a path that uses only `a` is not poison.
//!
//! Two sides suffice for programs whose assignments are `x := a * y + b`. There are a few more, so
//! that the two can be differences such as `end - begin`.

mod span;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use self::span::{Row, Span};
use crate::term::Value;

/// The most sides of an equality, and so the most variables of a post-condition. Six relate two
/// differences such as `end - begin`, with a variable to spare on each side.
pub(crate) const MAX_SIDES: usize = 6;

/// One number for each side.
type Column = [u64; MAX_SIDES];

/// The signed number in the low `width` bits.
pub(crate) fn sign_extend(bits: u64, width: u32) -> i64 {
    (bits << (64 - width)) as i64 >> (64 - width)
}

/// `constant + Σ factor * variable`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub(crate) constant: u64,
    pub(crate) terms: SmallVec<[(Value, u64); 2]>,
}

impl Sum {
    pub(crate) fn constant(constant: u64) -> Self {
        Self { constant, terms: SmallVec::new() }
    }

    pub(crate) fn variable(variable: Value) -> Self {
        Self { constant: 0, terms: smallvec![(variable, 1)] }
    }

    pub(crate) fn add_scaled(&mut self, factor: u64, other: &Self) {
        add_product(&mut self.constant, factor, other.constant);
        for &(variable, coefficient) in &other.terms {
            add_product(entry(&mut self.terms, variable), factor, coefficient);
        }
        self.terms.retain(|&mut (_, factor)| factor != 0);
    }
}

/// `A s + B t + .. + C = 0`, stored by variable. Or, without `C` and without variables, a
/// *direction* `A a + B b + .. = 0`, which is what quantifying a variable with those factors leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    is_direction: bool,
    constants: Column,
    terms: SmallVec<[(Value, Column); 2]>,
}

impl Relation {
    /// All sides are zero.
    pub(crate) fn zero() -> Self {
        Self { is_direction: false, constants: Column::default(), terms: SmallVec::new() }
    }

    /// The first side may change by any multiple of `step`.
    pub(crate) fn direction(step: u64) -> Self {
        let mut direction = Self { is_direction: true, ..Self::zero() };
        direction.constants[0] = step;
        direction
    }

    pub(crate) fn is_direction(&self) -> bool {
        self.is_direction
    }

    /// The first side, if the equality is ground and no direction.
    pub(crate) fn as_constant(&self) -> Option<u64> {
        (!self.is_direction && self.terms.is_empty()).then_some(self.constants[0])
    }

    pub(crate) fn variables(&self) -> impl ExactSizeIterator<Item = Value> {
        self.terms.iter().map(|&(variable, _)| variable)
    }

    pub(crate) fn add_to_side(&mut self, side: usize, sum: &Sum) {
        let mut factors = Column::default();
        factors[side] = 1;
        self.add_scaled(&factors, sum);
    }

    fn add_scaled(&mut self, factors: &Column, sum: &Sum) {
        add_multiple(&mut self.constants, sum.constant, factors);
        for &(variable, factor) in &sum.terms {
            add_multiple(entry::<Column>(&mut self.terms, variable), factor, factors);
        }
    }

    /// Puts the variables in the order of the sides of its generic post-condition.
    pub(crate) fn sort_by_key<K: Ord>(&mut self, key: impl Fn(Value) -> K) {
        self.terms.retain(|(_, factors)| *factors != Column::default());
        self.terms.sort_by_key(|&(variable, _)| key(variable));
    }

    /// Replaces each variable by its sum.
    pub(crate) fn substitute(&self, mut sum_of: impl FnMut(Value) -> Sum) -> Self {
        let mut result = Self { terms: SmallVec::new(), ..*self };
        for (variable, factors) in &self.terms {
            result.add_scaled(factors, &sum_of(*variable));
        }
        result
    }

    /// Replaces each variable by its side of `member`, a precondition of the generic
    /// post-condition over these variables.
    pub(crate) fn instantiate(&self, member: &Self) -> Self {
        let combine = |sides: &Column| {
            let mut column = Column::default();
            for ((_, factors), &side) in self.terms.iter().zip(sides) {
                add_multiple(&mut column, side, factors);
            }
            column
        };
        let mut constants = combine(&member.constants);
        add_multiple(&mut constants, u64::from(!member.is_direction), &self.constants);
        let terms = member.terms.iter().map(|(variable, sides)| (*variable, combine(sides)));
        let terms = terms.filter(|(_, factors)| *factors != Column::default()).collect();
        Self { is_direction: member.is_direction, constants, terms }
    }

    fn is_within(&self, variables: &[Value]) -> bool {
        guard!("implied-without-poison", self.variables().all(|it| variables.contains(&it)))
    }

    /// Its row in a conjunction that has columns for `variables`, to which its own are added.
    fn row(&self, variables: &mut Vec<Value>, sides: usize) -> Row {
        let mut row: Row = smallvec![u64::from(!self.is_direction)];
        row.extend_from_slice(&self.constants[..sides]);
        for (variable, factors) in &self.terms {
            let index = variables.iter().position(|it| it == variable).unwrap_or_else(|| {
                variables.push(*variable);
                variables.len() - 1
            });
            let start = 1 + sides * (1 + index);
            row.resize(row.len().max(start + sides), 0);
            row[start..start + sides].copy_from_slice(&factors[..sides]);
        }
        row
    }

    /// Quantifies the first of the variables that occur on most sides, and so may cancel in the
    /// end. Returns the direction that this leaves.
    pub(crate) fn quantify_one(&mut self) -> Self {
        let absences = |index: &usize| self.terms[*index].1.iter().filter(|&&it| it == 0).count();
        let index = (0..self.terms.len()).min_by_key(absences).expect("there is a variable");
        Self { is_direction: true, constants: self.terms.remove(index).1, terms: SmallVec::new() }
    }
}

/// The equalities that no earlier ones imply, each with a tag that says where it came from.
pub(crate) struct Conjunction<Tag> {
    members: Vec<(Rc<Relation>, Tag)>,
    /// A member is a row: 1 for `C`, its constants, and the factors of each of these variables.
    variables: Vec<Value>,
    /// For each set of variables that a relation has had, what the members without others imply.
    spans: SmallVec<[(Variables, Span); 1]>,
}

type Variables = SmallVec<[Value; 2]>;

impl<Tag> Default for Conjunction<Tag> {
    fn default() -> Self {
        Self { members: Vec::new(), variables: Vec::new(), spans: SmallVec::new() }
    }
}

impl<Tag> Conjunction<Tag> {
    pub(crate) fn members(&self) -> &[(Rc<Relation>, Tag)] {
        &self.members
    }

    /// Makes `relation` the last member unless it is implied, and says whether it did. All
    /// members have the same number of `sides`.
    pub(crate) fn add(&mut self, relation: Rc<Relation>, sides: usize, tag: Tag) -> bool {
        let mut own: Variables = relation.variables().collect();
        own.sort_unstable();
        let known = self.spans.iter().position(|(variables, _)| *variables == own);
        let index = known.unwrap_or_else(|| self.add_span(own, sides));
        let row = relation.row(&mut self.variables, sides);
        if !self.spans[index].1.insert(row.clone()) {
            return false;
        }
        for (other, (variables, span)) in self.spans.iter_mut().enumerate() {
            if other != index && relation.is_within(variables) {
                span.insert(row.clone());
            }
        }
        self.members.push((relation, tag));
        true
    }

    fn add_span(&mut self, variables: Variables, sides: usize) -> usize {
        let mut span = Span::default();
        for (member, _) in self.members.iter().filter(|(it, _)| it.is_within(&variables)) {
            span.insert(member.row(&mut self.variables, sides));
        }
        self.spans.push((variables, span));
        self.spans.len() - 1
    }

    /// Whether its ground members make all coefficients zero, and so imply every equality.
    pub(crate) fn is_strongest(&self, sides: usize) -> bool {
        let ground = self.spans.iter().find(|(variables, _)| variables.is_empty());
        ground.is_some_and(|(_, span)| (0..=sides).all(|column| span.has_unit_pivot(column)))
    }
}

fn entry<T: Default>(terms: &mut SmallVec<[(Value, T); 2]>, variable: Value) -> &mut T {
    let index = terms.iter().position(|&(it, _)| it == variable).unwrap_or_else(|| {
        terms.push((variable, T::default()));
        terms.len() - 1
    });
    &mut terms[index].1
}

fn add_product(sum: &mut u64, a: u64, b: u64) {
    *sum = sum.wrapping_add(a.wrapping_mul(b));
}

/// `sums` must be at least as long as `row`.
fn add_multiple(sums: &mut [u64], factor: u64, row: &[u64]) {
    sums.iter_mut().zip(row).for_each(|(sum, &it)| add_product(sum, factor, it));
}
