//! The classes of equal expressions at one point, while they are put together.

use rustc_hash::FxHashSet;
use serde::{Serialize, Serializer};

use super::probe::Reading;
use super::speller::variable;

/// Expressions that are all equal, of which the first is a variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Class(pub(super) Vec<String>);

impl Class {
    /// What two lists of classes both say.
    pub(super) fn common(ours: &[Self], theirs: &[Self]) -> Vec<Self> {
        let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
        let shared =
            pairs.map(|(a, b)| a.0.iter().filter(|it| b.0.contains(it)).cloned().collect());
        shared.map(Self).filter(Self::says_something).collect()
    }

    pub(super) fn says_something(&self) -> bool {
        self.0.len() > 1
    }

    /// As for a .hb program: the first side with each of the others.
    pub(super) fn serialize_all<S: Serializer>(
        all: &[Self],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Pair<'a> {
            left: &'a str,
            right: &'a str,
        }
        let pairs =
            all.iter().flat_map(|it| it.0[1..].iter().map(|right| Pair { left: &it.0[0], right }));
        serializer.collect_seq(pairs)
    }
}

impl std::fmt::Display for Class {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.join(" == "))
    }
}

/// Each table has an entry for each reading.
pub(super) struct Classes<'a> {
    pub(super) readings: &'a [Reading],
    /// The first reading that it equals.
    pub(super) leaders: Vec<usize>,
    /// What else a leader equals, and the leaders that this mentions.
    pub(super) terms: Vec<Vec<String>>,
    pub(super) uses: Vec<Vec<usize>>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(readings: &'a [Reading]) -> Self {
        let count = readings.len();
        let (terms, uses) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        Self { readings, leaders: (0..count).collect(), terms, uses }
    }

    /// `leader` and all the leaders whose terms lead to it.
    pub(super) fn resting_on(&self, leader: usize) -> FxHashSet<usize> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![leader]);
        while let Some(part) = pending.pop() {
            if found.insert(part) {
                pending.extend((0..self.uses.len()).filter(|&it| self.uses[it].contains(&part)));
            }
        }
        found
    }

    /// Whether two readings are one field behind equal pointers. That they are equal goes without
    /// saying, and the pointers may be null.
    fn are_one_field(&self, a: &Reading, b: &Reading) -> bool {
        let pointer = |field: &Reading| {
            let is_pointer = |it: &Reading| it.place.number == field.place.pointer;
            self.readings.iter().position(is_pointer).map(|it| self.leaders[it])
        };
        a.place.pointer != 0
            && a.place.number != b.place.number
            && (b.place.pointer != 0 && a.place.offset == b.place.offset)
            && pointer(a).is_some_and(|it| Some(it) == pointer(b))
    }

    pub(super) fn finish(self) -> Vec<Class> {
        let mut members = vec![Vec::<&Reading>::new(); self.readings.len()];
        for (reading, &leader) in self.readings.iter().zip(&self.leaders) {
            if !members[leader].iter().any(|it| self.are_one_field(it, reading)) {
                members[leader].push(reading);
            }
        }
        let class = |(members, terms): (Vec<&Reading>, Vec<String>)| {
            let (first, others) = members.split_first()?;
            let (width, sign) = (first.width.unwrap_or(64), variable(first).sign());
            let mut sides = vec![first.name.clone()];
            for side in others.iter().filter_map(|it| variable(it).side(width, sign)).chain(terms) {
                if !sides.contains(&side) {
                    sides.push(side);
                }
            }
            Some(Class(sides)).filter(Class::says_something)
        };
        members.into_iter().zip(self.terms).filter_map(class).collect()
    }
}
