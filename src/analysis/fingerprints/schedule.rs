//! The order of evaluation. Front ends add values as they need them, not as they run.

use std::ops::RangeInclusive;

use cranelift_entity::EntityRef;

use crate::program::{Block, Program, Value};

/// The values of each block, in an order in which they can be evaluated.
pub(super) struct Schedule {
    values: Vec<Value>,
    /// Where each block's values begin, and where the last block's end.
    starts: Vec<u32>,
}

impl Schedule {
    pub(super) fn new(program: &Program) -> Self {
        // A counting sort by block, after which the blocks are nearly in order.
        let placed =
            || program.values.keys().filter_map(|it| Some((program.point(it)?.block.index(), it)));
        let mut starts = vec![0u32; program.blocks.len() + 2];
        placed().for_each(|(block, _)| starts[block + 2] += 1);
        for block in 2..starts.len() {
            starts[block] += starts[block - 1];
        }
        let mut values = vec![Value::new(0); starts[starts.len() - 1] as usize];
        for (block, value) in placed() {
            values[starts[block + 1] as usize] = value;
            starts[block + 1] += 1;
        }
        let mut keys = Vec::new();
        for range in starts.windows(2) {
            let own = &mut values[range[0] as usize..range[1] as usize];
            let position = |value| program.point(value).map_or(0, |point| point.position);
            keys.clear();
            keys.extend(own.iter().map(|&it| u64::from(position(it)) << 32 | it.index() as u64));
            if !keys.is_sorted() {
                keys.sort_unstable();
                own.iter_mut().zip(&keys).for_each(|(it, &key)| *it = Value::from_u32(key as u32));
            }
        }
        Self { values, starts }
    }

    /// The number of values in a range of blocks.
    pub(super) fn count(&self, blocks: RangeInclusive<Block>) -> usize {
        (self.starts[blocks.end().index() + 1] - self.starts[blocks.start().index()]) as usize
    }

    pub(super) fn of(&self, block: Block) -> &[Value] {
        &self.values[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }
}
