//! Moves a load out of a loop whose calls do not write its cell.
//!
//! Soundness: the address is available before the loop, and nothing on any path from there to the
//! load may write the cell or synchronise. The new load cannot trap where the old one did not:
//! either the address is dereferenceable and cannot be freed, or the old load was certain to come
//! next. It carries none of the old one's metadata.

use std::iter::successors;

use super::edits::{Edits, Replacement};
use super::profit::{Extension, Profit, is_real_call};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::Opcode;
use crate::llvm::lower::{Event, EventKind, Location, Model};
use crate::llvm::memory::Memory;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Block, Point, Program};

/// A loop with one way in.
struct Loop {
    header: Block,
    entered_from: Block,
    /// The blocks that each iteration passes.
    spine: Vec<Block>,
}

impl Loop {
    fn at(program: &Program, header: Block, budget: &mut Budget) -> Option<Self> {
        let (&entered_from, latches) = program.blocks[header].predecessors.split_first()?;
        if !latches.iter().all(|&latch| program.dominates(header, latch)) {
            return None;
        }
        let (first, last) = (*latches.first()?, *latches.last()?);
        let above =
            |&block: &Block| (block != header).then(|| program.blocks[block].immediate_dominator);
        let dominators = successors(Some(first), above).take_while(|_| budget.spend(1).is_ok());
        let mut spine: Vec<_> =
            dominators.filter(|&block| program.dominates(block, last)).collect();
        spine.reverse();
        Some(Self { header, entered_from, spine })
    }
}

pub(super) fn out_of_loops(
    cx: Context,
    model: &mut Model,
    memory: &Memory,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    // Outer loops come first, so a load moves as far as it can.
    for header in model.program.blocks.keys() {
        let mut budget = cx.allowance(Limit::Memory);
        let Some(cycle) = Loop::at(&model.program, header, &mut budget) else { continue };
        let mut search = Search { memory, cycle: &cycle, body: None, budget };
        for event in
            cycle.spine.iter().flat_map(|&block| &memory.events.all[memory.events.of(block)])
        {
            if let EventKind::Read(location, Some(_)) = &event.kind
                && search.hoist(model, profit, edits, event, location) == Err(Exhausted)
            {
                cx.report.exhausted(Limit::Memory, event.instruction);
                break;
            }
        }
    }
}

/// The work on one loop.
struct Search<'a> {
    memory: &'a Memory<'a>,
    cycle: &'a Loop,
    /// The events of the loop, once they are needed.
    body: Option<Vec<usize>>,
    budget: Budget,
}

impl Search<'_> {
    fn hoist(
        &mut self,
        model: &mut Model,
        profit: &mut Profit,
        edits: &mut Edits,
        event: &Event,
        location: &Location,
    ) -> Result<(), Exhausted> {
        let Self { memory, cycle, body, budget } = self;
        let (load, target) = (event.instruction, Point::end(cycle.entered_from));
        let address = model.operand(load.operand(0), event.point);
        let program = &model.program;
        let value = model.functions[program.blocks[cycle.header].proc].values[&load];
        if !program.is_available(address, target) || !edits.may_replace(model, value) {
            return Ok(());
        }
        let body = match body {
            Some(body) => body,
            None => body.insert(memory.between(
                program,
                (target, Point::start(cycle.header)),
                budget,
            )?),
        };
        let callees = body.iter().filter_map(|&index| match &memory.events.all[index].kind {
            EventKind::Call(invocation) => Some(invocation.callees.iter().copied()),
            _ => None,
        });
        let evidence = Evidence { summaries: callees.flatten().collect(), ..Evidence::default() };
        // A loop without calls is LICM's, which has had its reasons.
        let has_calls =
            body.iter().any(|&index| is_real_call(memory.events.all[index].instruction));
        if !has_calls || body.iter().any(|&index| memory.may_write(program, index, location)) {
            return Ok(());
        }

        let before = model.ir_block(cycle.entered_from).terminator();
        let comes_next = before.successors().count() == 1
            && event.point.block == cycle.header
            && load.is_reached_from_block_start();
        let is_branch = matches!(before.opcode(), Some(Opcode::LLVMBr | Opcode::LLVMSwitch));
        if is_branch
            && (comes_next || load.can_speculate())
            && profit.pays(model, &[(value, &[Extension::from_point(target)])])
            && edits.admits()
        {
            edits.replace(
                model,
                RewriteKind::Hoists,
                value,
                Replacement::Hoisted { before },
                evidence,
            );
        }
        Ok(())
    }
}
