//! The loops of a program.

use std::iter::successors;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::Opcode;
use crate::llvm::lower::Model;
use crate::llvm::memory::Memory;
use crate::program::{Block, Point, Program};

/// A loop with one way in.
pub(super) struct Loop {
    pub(super) header: Block,
    pub(super) entered_from: Block,
    /// The blocks that each iteration passes.
    pub(super) spine: SmallVec<[Block; 8]>,
}

impl Loop {
    pub(super) fn at(program: &Program, header: Block, budget: &mut Budget) -> Option<Self> {
        let (&entered_from, latches) = program.blocks[header].predecessors.split_first()?;
        if !latches.iter().all(|&latch| program.dominates(header, latch)) {
            return None;
        }
        let (first, last) = (*latches.first()?, *latches.last()?);
        let above =
            |&block: &Block| (block != header).then(|| program.blocks[block].immediate_dominator);
        let dominators = successors(Some(first), above).take_while(|_| budget.spend(1).is_ok());
        let mut spine: SmallVec<_> =
            dominators.filter(|&block| program.dominates(block, last)).collect();
        spine.reverse();
        Some(Self { header, entered_from, spine })
    }

    /// The last point before the loop.
    pub(super) fn entry(&self) -> Point {
        Point::end(self.entered_from)
    }

    pub(super) fn events(
        &self,
        program: &Program,
        memory: &Memory,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        memory.between(program, (self.entry(), Point::start(self.header)), budget)
    }

    /// Whether it can be left at more than one place, failures and exceptions aside.
    pub(super) fn leaves_early(
        &self,
        model: &Model,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (mut pending, mut blocks) = (vec![self.header], FxHashSet::default());
        while let Some(block) = pending.pop() {
            budget.spend(1)?;
            let predecessors = model.program.blocks[block].predecessors.iter();
            pending
                .extend(predecessors.filter(|&&it| it != self.entered_from && blocks.insert(it)));
        }
        let inside: FxHashSet<_> = blocks.into_iter().map(|it| model.ir_block(it)).collect();
        let branches = inside.iter().map(|it| it.terminator()).filter(|it| !it.is_call());
        let exits = branches.flat_map(|branch| branch.successors()).filter(|next| {
            !inside.contains(next) && next.terminator().opcode() != Some(Opcode::LLVMUnreachable)
        });
        Ok(exits.count() > 1)
    }
}
