//! What the summaries would say if ODR functions were exact, for choosing those to copy.

use std::collections::BTreeSet;

use smallvec::smallvec;

use super::Memory;
use crate::budget::{Budget, Exhausted};
use crate::llvm::lower::{EventKind, Model, Reach};
use crate::program::{Point, Proc, ProcData, Program};

impl Memory<'_> {
    /// The same events, as if this module's copy of each ODR function were the one that runs. What
    /// it answers proves nothing.
    pub(crate) fn supposing_exact_odr(&self, model: &mut Model) -> Self {
        let mut events = self.events.clone();
        for event in &mut events.all {
            if let Some(callee) = model.odr_callee(event) {
                let call = (event.instruction, event.point);
                event.kind =
                    EventKind::Call(model.invocation(self.cx.host, call, smallvec![callee]));
            }
        }
        Self::summarise(self.cx, model, events, self.private.clone())
    }

    /// Whether `proc` writes nothing that its callers can see.
    pub(crate) fn only_reads(&self, proc: Proc) -> bool {
        let shared = self.writes.shared(proc);
        shared.reach == Reach::Nothing
            && shared.tags.is_empty()
            && shared.globals.is_empty()
            && self.writes.touches(proc).is_empty()
    }

    /// The procedures that `events` call, and those that they call in turn on paths that return.
    pub(crate) fn callees_below(
        &self,
        program: &Program,
        events: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<Proc>, Exhausted> {
        let (mut found, mut pending) = (BTreeSet::new(), events.to_vec());
        while let Some(index) = pending.pop() {
            let EventKind::Call(invocation) = &self.events.all[index].kind else { continue };
            for &callee in invocation.callees.iter().filter(|&&it| found.insert(it)) {
                if let ProcData { entry, exit: Some(exit), .. } = program.procs[callee] {
                    let path = (Point::start(entry), Point::end(exit));
                    pending.extend(self.between(program, path, budget)?);
                }
            }
        }
        Ok(found.into_iter().collect())
    }
}
