//! The table of what is known, through which the provers share their results.
//!
//! Each proof that two values have the same bits is recorded here. None rests on an annotation's
//! making poison, so the values are simply equal in the run that the prover of conditions imagines.
//! That is why it may follow a chain of leaders.
//!
//! Two kinds of fact stay out. A linear equality may rest on a flag: `x + y` equals
//! `or disjoint x, y`, which has the bits of `or x, y`, and yet the first and the last can differ.
//! And two leaders of one value are not joined, since the value may lie behind a call that never
//! returns, where everything is equal.

use rustc_hash::FxHashMap;

use super::{Def, Program, Value};

/// Who established a fact. A proof that needs several of them counts for the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ProvedBy {
    /// The model shows it with no prover, as when a load is a copy of the value that was stored.
    #[default]
    Memory,
    Congruence,
    /// The paper's weakest preconditions.
    Solver,
    Linear,
    Conditions,
}

impl ProvedBy {
    pub(crate) fn name(self) -> &'static str {
        ["memory", "congruence", "solver", "linear", "conditions"][self as usize]
    }
}

/// For some values, an earlier one that has the same bits.
#[derive(Default)]
pub(crate) struct Known(FxHashMap<Value, (Value, ProvedBy)>);

impl Known {
    pub(crate) fn leader(&self, value: Value) -> Option<Value> {
        self.0.get(&value).map(|&(leader, _)| leader)
    }

    /// Who has proved that `leader` is the leader of `value`, if it is.
    pub(crate) fn proof(&self, value: Value, leader: Value) -> Option<ProvedBy> {
        self.0.get(&value).filter(|&&(known, _)| known == leader).map(|&(_, by)| by)
    }
}

impl Program {
    /// Records a proof about two values that are available at one point. Of several leaders the
    /// earliest is kept. Returns who gets the credit: a repeated proof may only recall the first.
    pub(crate) fn note_same_bits(&mut self, a: Value, b: Value, by: ProvedBy) -> ProvedBy {
        let (earlier, later) = self.in_order(self.source(a), self.source(b));
        let by = self.known.proof(later, earlier).map_or(by, |first| first.max(by));
        let rival = self.known.leader(later).unwrap_or(earlier);
        if earlier != later && self.in_order(earlier, rival).0 == earlier {
            self.known.0.insert(later, (earlier, by));
        }
        by
    }

    /// Who has [merged](Self::merge) the values on the way from `value` to its source.
    pub(crate) fn merged_by(&self, mut value: Value) -> ProvedBy {
        let mut by = ProvedBy::Memory;
        while let Def::Copy(source) = self.values[value].def {
            by = self.known.0.get(&value).map_or(by, |&(_, merger)| by.max(merger));
            value = source;
        }
        by
    }
}
