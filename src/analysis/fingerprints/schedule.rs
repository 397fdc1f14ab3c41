//! The order of evaluation. Front ends add values as they need them, not as they run.

use std::ops::RangeInclusive;

use cranelift_entity::EntityRef;

use crate::groups::Groups;
use crate::program::{Block, Program, Value};

/// The values of each block, in an order in which they can be evaluated.
pub(super) struct Schedule(Groups<Value>);

impl Schedule {
    pub(super) fn new(program: &Program) -> Self {
        let placed = (0..program.values.len()).map(Value::new);
        let placed = placed.filter_map(|it| Some((program.point(it)?.block.index(), it)));
        let mut by_block = Groups::new(program.blocks.len(), placed);
        // Most blocks are in order by now.
        let mut keys = Vec::new();
        for block in 0..program.blocks.len() {
            let own = by_block.of_mut(block);
            let position = |value| program.point(value).map_or(0, |point| point.position);
            keys.clear();
            keys.extend(own.iter().map(|&it| u64::from(position(it)) << 32 | it.index() as u64));
            if !keys.is_sorted() {
                keys.sort_unstable();
                own.iter_mut().zip(&keys).for_each(|(it, &key)| *it = Value::from_u32(key as u32));
            }
        }
        Self(by_block)
    }

    /// The number of values in a range of blocks.
    pub(super) fn count(&self, blocks: RangeInclusive<Block>) -> usize {
        self.0.span(blocks.start().index(), blocks.end().index()).len()
    }

    pub(super) fn of(&self, block: Block) -> &[Value] {
        self.0.of(block.index())
    }
}
