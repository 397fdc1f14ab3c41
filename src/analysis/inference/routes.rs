//! One way to reach each block and each procedure, which a path takes wherever its trace is silent.
//!
//! The search passes a call only after it has reached the end of the callee. So the ways that it
//! records are finite, even where a procedure is recursive.

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::program::{Block, Call, Proc, Program};

#[derive(Default)]
pub(super) struct Routes {
    /// The index of the predecessor from which a block is entered.
    pub(super) edges: SecondaryMap<Block, Option<u32>>,
    /// The call that enters a procedure, unless it is open or no run gets there.
    pub(super) callers: SecondaryMap<Proc, Option<Call>>,
    pub(super) returning: EntitySet<Proc>,
}

impl Routes {
    pub(super) fn new(program: &Program) -> Self {
        let mut routes = Self::default();
        routes.search_blocks(program);
        routes.search_calls(program);
        routes
    }

    fn search_blocks(&mut self, program: &Program) {
        let mut successors = SecondaryMap::<Block, Vec<(Block, u32)>>::new();
        for (block, data) in &program.blocks {
            for (&from, edge) in data.predecessors.iter().zip(0..) {
                successors[from].push((block, edge));
            }
        }
        // A block is left once it has been entered and each of its calls is known to return.
        let mut waiting = SecondaryMap::<Block, u32>::with_default(1);
        program.calls.values().for_each(|call| waiting[call.at.block] += 1);
        let mut steps: VecDeque<_> = program.procs.values().map(|it| it.entry).collect();
        while let Some(block) = steps.pop_front() {
            waiting[block] -= 1;
            if waiting[block] > 0 {
                continue;
            }
            for &(next, edge) in &successors[block] {
                if self.edges[next].is_none() {
                    self.edges[next] = Some(edge);
                    steps.push_back(next);
                }
            }
            let proc = program.blocks[block].proc;
            if program.procs[proc].exit == Some(block) {
                self.returning.insert(proc);
                let callers = &program.procs[proc].callers;
                steps.extend(callers.iter().map(|&call| program.calls[call].at.block));
            }
        }
    }

    fn search_calls(&mut self, program: &Program) {
        let mut pending: VecDeque<_> = program.procs.values().filter(|it| it.open).collect();
        while let Some(proc) = pending.pop_front() {
            for &call in &proc.calls {
                let callee = program.calls[call].callee;
                if !program.procs[callee].open && self.callers[callee].is_none() {
                    self.callers[callee] = Some(call);
                    pending.push_back(&program.procs[callee]);
                }
            }
        }
    }
}
