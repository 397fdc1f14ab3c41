//! The table of what is known, through which the provers share their results.

use rustc_hash::FxHashMap;

use super::{Program, Value};

/// For some values that are no copies, an earlier one that has the same bits unless one is poison.
#[derive(Default)]
pub(crate) struct Known(FxHashMap<Value, Value>);

impl Known {
    pub(crate) fn leader(&self, value: Value) -> Option<Value> {
        self.0.get(&value).copied()
    }
}

impl Program {
    /// Records a proof about two values, one of which dominates the other.
    pub(crate) fn note_same_bits(&mut self, a: Value, b: Value) {
        let (earlier, later) = self.in_order(self.source(a), self.source(b));
        if earlier != later {
            self.known.0.insert(later, earlier);
        }
    }
}
