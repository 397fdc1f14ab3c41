//! The events that a [summary](super::summaries) is made of, and the call graph that they span.

use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{Event, EventKind, Events, Ir};
use crate::program::{Block, Proc, Program, postorder};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
}

pub(super) struct Relevant<'a, I: Ir> {
    events: Vec<&'a Event<I>>,
    by_proc: SecondaryMap<Proc, Range<usize>>,
    /// The call graph, in which each procedure goes by its index.
    callees: Vec<SmallVec<[usize; 4]>>,
    pub(super) callers: Vec<SmallVec<[usize; 4]>>,
}

impl<'a, I: Ir> Relevant<'a, I> {
    pub(super) fn new(
        program: &Program,
        events: &'a Events<I>,
        access: Access,
        is_wanted: impl Fn(Proc) -> bool,
    ) -> Self {
        let mut relevant = Self {
            events: Vec::new(),
            by_proc: SecondaryMap::with_capacity(program.procs.len()),
            callees: vec![SmallVec::new(); program.procs.len()],
            callers: vec![SmallVec::new(); program.procs.len()],
        };
        let mut returning = EntitySet::with_capacity(program.blocks.len());
        for proc in program.procs.keys().filter(|&proc| is_wanted(proc)) {
            if access == Access::Write {
                add_returning_blocks(program, proc, &mut returning);
            }
            let start = relevant.events.len();
            let counts = |&block: &Block| {
                hazard!("reads-without-return", access == Access::Read) || returning.contains(block)
            };
            for block in program.blocks_of(proc).filter(counts) {
                events.all[events.of(block)].iter().for_each(|it| relevant.add(proc, it, access));
            }
            relevant.by_proc[proc] = start..relevant.events.len();
        }
        relevant
    }

    fn add(&mut self, proc: Proc, event: &'a Event<I>, access: Access) {
        match (&event.kind, access) {
            (EventKind::Read(..) | EventKind::UnknownRead, Access::Write)
            | (EventKind::Write(..), Access::Read) => return,
            (EventKind::Call(invocation), _) => {
                for callee in &invocation.callees {
                    // The calls of one procedure come in a row.
                    if self.callers[callee.index()].last() != Some(&proc.index()) {
                        self.callers[callee.index()].push(proc.index());
                        self.callees[proc.index()].push(callee.index());
                    }
                }
            }
            _ => {}
        }
        self.events.push(event);
    }

    pub(super) fn of(&self, proc: Proc) -> impl Iterator<Item = &'a Event<I>> {
        self.events[self.by_proc[proc].clone()].iter().copied()
    }

    /// The strongly connected components of the call graph, callees first (Kosaraju).
    pub(super) fn components(&self) -> Vec<SmallVec<[Proc; 4]>> {
        let Self { callees, callers, .. } = self;
        let mut roots =
            postorder(callers.len(), 0..callers.len(), |proc| callers[proc].iter().copied());
        roots.reverse();
        // Each search ends with its root, and finds exactly that root's component.
        let order =
            postorder(callees.len(), roots.iter().copied(), |proc| callees[proc].iter().copied());
        let (mut components, mut members) = (Vec::new(), SmallVec::new());
        let (mut placed, mut roots) = (vec![false; callees.len()], roots.into_iter());
        let mut root = roots.next();
        for proc in order {
            placed[proc] = true;
            members.push(Proc::new(proc));
            if root == Some(proc) {
                components.push(std::mem::take(&mut members));
                root = roots.find(|&next| !placed[next]);
            }
        }
        components
    }
}

fn add_returning_blocks(program: &Program, proc: Proc, returning: &mut EntitySet<Block>) {
    let mut pending: SmallVec<[_; 64]> = program.procs[proc].exit.into_iter().collect();
    while let Some(block) = pending.pop() {
        if returning.insert(block) {
            pending.extend(program.blocks[block].predecessors.iter().copied());
        }
    }
}
