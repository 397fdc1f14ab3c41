//! What the summaries would say if ODR functions were exact, as their private copies are.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use smallvec::smallvec;

use super::Memory;
use crate::llvm::ir::{Func, Host};
use crate::llvm::lower::{Llvm, Model};
use crate::memory::{Event, EventKind};
use crate::program::{Point, ProcData};

/// The most instructions that one proof may have copied: a few times what the inliner would.
const MAX_SIZE: usize = 256;

pub(crate) struct ExactOdr<'a> {
    host: &'a Host,
    real: &'a Memory<'a>,
    supposed: OnceCell<Memory<'a>>,
}

impl<'a> ExactOdr<'a> {
    pub(crate) fn new(host: &'a Host, real: &'a Memory<'a>) -> Self {
        Self { host, real, supposed: OnceCell::new() }
    }

    /// The same events, as if this module's body of each ODR function were the one that runs. What
    /// it says of an event is true only once the calls below go to [copies](Self::to_copy).
    pub(crate) fn memory(&self, model: &mut Model) -> &Memory<'a> {
        self.supposed.get_or_init(|| {
            let mut events = self.real.events.clone();
            for event in &mut events.all {
                if let Some(callee) = model.odr_callee(event)
                    && let Some(call) = event.instruction.as_call()
                {
                    let call = (call, event.point);
                    event.kind =
                        EventKind::Call(model.invocation(self.host, call, smallvec![callee]));
                }
            }
            self.real.with_events(&model.program, events)
        })
    }

    /// The ODR functions that `events` call, and those below them on paths that return, if they can
    /// all be copied and are small.
    pub(crate) fn to_copy<'e>(
        &'e self,
        model: &mut Model,
        events: impl Iterator<Item = &'e Event<Llvm>>,
    ) -> Option<Vec<Func>> {
        let memory = self.memory(model);
        let (mut below, mut budget) = (BTreeSet::new(), memory.allowance());
        let mut pending: Vec<_> = events.collect();
        while let Some(event) = pending.pop() {
            let EventKind::Call(invocation) = &event.kind else { continue };
            for &callee in invocation.callees.iter().filter(|&&callee| below.insert(callee)) {
                if let ProcData { entry, exit: Some(exit), .. } = model.program.procs[callee] {
                    let path = (Point::start(entry), Point::end(exit));
                    let inner = memory.between(&model.program, path, &mut budget).ok()?;
                    pending.extend(inner.into_iter().map(|index| &memory.events.all[index]));
                }
            }
        }
        let copied = || {
            below
                .iter()
                .map(|&proc| &model.functions[proc])
                .filter(|function| function.facts.is_odr)
        };
        (copied().map(|function| function.size).sum::<usize>() <= MAX_SIZE
            && copied().all(|function| guard!("function-can-be-copied", function.ir.can_be_copied()))
            // The calls in an `optnone` function would not be turned to the copies.
            && guard!("copies-below-optnone", below.iter().all(|&proc| model.is_editable(proc))))
        .then(|| copied().map(|function| function.ir).collect())
    }
}
