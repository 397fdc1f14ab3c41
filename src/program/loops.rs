//! The natural loops of a program. Dominance takes constant time, so each is found when it is asked
//! for, and no table of all loops is built.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{Block, Point, Program};
use crate::budget::{Budget, Exhausted};

impl Program {
    /// The blocks that branch back to `header`, in order. It heads a loop if there are any.
    pub(crate) fn latches(&self, header: Block) -> &[Block] {
        // Predecessors ascend, and the blocks that one dominates are a range.
        let all = &self.blocks[header].predecessors;
        let later = &all[all.partition_point(|&from| from < header)..];
        &later[..later.partition_point(|&from| self.dominates(header, from))]
    }

    /// For each block, about how many loops it is in. Their blocks lie between header and last latch,
    /// and few others do.
    pub(crate) fn loop_depths(&self) -> SecondaryMap<Block, usize> {
        let (mut depths, mut ends) = (SecondaryMap::with_capacity(self.blocks.len()), Vec::new());
        for block in self.blocks.keys() {
            while ends.pop_if(|end: &mut Block| *end < block).is_some() {}
            ends.extend(self.latches(block).last());
            depths[block] = ends.len();
        }
        depths
    }

    /// The blocks of the loop at `header`, those of its inner loops included.
    pub(crate) fn loop_body(
        &self,
        header: Block,
        budget: &mut Budget,
    ) -> Result<FxHashSet<Block>, Exhausted> {
        let mut body = FxHashSet::from_iter([header]);
        let mut pending = self.latches(header).to_vec();
        while let Some(block) = pending.pop() {
            if body.insert(block) {
                budget.spend(1)?;
                pending.extend(&self.blocks[block].predecessors);
            }
        }
        Ok(body)
    }
}

/// A loop with one way in.
pub(crate) struct Loop {
    pub(crate) header: Block,
    pub(crate) entered_from: Block,
}

impl Loop {
    pub(crate) fn at(program: &Program, header: Block) -> Option<Self> {
        let (&entered_from, others) = program.blocks[header].predecessors.split_first()?;
        (!others.is_empty() && program.latches(header) == others)
            .then_some(Self { header, entered_from })
    }

    /// The last point before the loop.
    pub(crate) fn entry(&self) -> Point {
        Point::end(self.entered_from)
    }
}
