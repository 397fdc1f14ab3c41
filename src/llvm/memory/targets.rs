//! The functions that an indirect call can reach, where that is certain.
//!
//! The pointer is traced back through phis, selects, parameters, results, constant tables and
//! private globals. Types prove nothing, since C lets a function pointer be converted and back.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::globals::PrivateGlobals;
use super::{Dispatch, Memory};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::{Host, Kind, Opcode, Val};
use crate::llvm::lower::{Event, EventKind, Model};
use crate::llvm::options::Limit;
use crate::program::Proc;

/// Turns each unknown call whose targets are all procedures into an invocation of those.
pub(super) fn resolve(cx: Context, model: &mut Model, private: &PrivateGlobals) {
    let host = cx.host;
    for index in model.events.indirect_calls.clone() {
        let event @ &Event { instruction: call, point, .. } = &model.events.all[index];
        if !event.is_unresolved_call() {
            continue;
        }
        let budget = cx.allowance(Limit::Targets);
        match (Search { host, model, private, assumed: None, budget }).targets(call) {
            Ok(Some(callees)) => {
                model.events.all[index].kind =
                    EventKind::Call(model.invocation(host, (call, point), callees))
            }
            Ok(None) => {}
            Err(Exhausted) => cx.report.exhausted(Limit::Targets, call),
        }
    }
}

impl Memory<'_> {
    /// The targets of the calls that a search has passed, given that its loads find `constant`,
    /// provided that none of them writes the cell.
    pub(crate) fn confirm(
        &self,
        model: &mut Model,
        dispatch: &Dispatch,
        constant: Val,
    ) -> Option<Vec<Proc>> {
        let (host, mut all) = (self.cx.host, Vec::new());
        let loads: FxHashSet<_> = dispatch.loads.iter().map(|&load| model.ir(load)).collect();
        for &index in &dispatch.calls {
            let Event { instruction, point, .. } = self.events.all[index];
            let (assumed, budget) = (Some((&loads, constant)), self.cx.allowance(Limit::Targets));
            let mut search = Search { host, model, private: &self.private, assumed, budget };
            let callees = search.targets(instruction).ok()??;
            all.extend(&callees);
            let kind = EventKind::Call(model.invocation(host, (instruction, point), callees));
            let event = Event { instruction, point, kind };
            let writes_cell = self.event_may_write(&model.program, &event, &dispatch.cell);
            if hazard!("target-writes-cell", writes_cell) {
                return None;
            }
        }
        Some(all)
    }
}

struct Search<'a> {
    host: &'a Host,
    model: &'a Model,
    private: &'a PrivateGlobals,
    /// Loads that are taken to find one constant.
    assumed: Option<(&'a FxHashSet<Val>, Val)>,
    budget: Budget,
}

impl Search<'_> {
    fn targets(&mut self, call: Val) -> Result<Option<SmallVec<[Proc; 2]>>, Exhausted> {
        let (mut targets, mut seen) = (SmallVec::new(), FxHashSet::default());
        let mut pending = vec![call.called_operand()];
        while let Some(pointer) = pending.pop() {
            self.budget.spend(1)?;
            match pointer.kind() {
                _ if !seen.insert(pointer) => {}
                // Calling it is undefined.
                Kind::Invalid if guard!("callable-null", !call.may_call_null()) => {}
                Kind::Function => {
                    // The call has not been lowered with what such parameters do to their objects.
                    let is_special = |it: Val| {
                        it.parameter_facts().is_dead_on_return || it.parameter_facts().is_copy
                    };
                    let is_plain = || !pointer.parameters().any(is_special);
                    let fits = || {
                        guard!("target-signature", call.has_signature_of(pointer))
                            && guard!("target-with-special-parameter", is_plain())
                    };
                    match self.model.exact_proc(pointer).filter(|_| fits()) {
                        Some(proc) => targets.push(proc),
                        None => return Ok(None),
                    }
                }
                _ => match self.sources(pointer) {
                    Some(sources) => pending.extend(sources),
                    None => return Ok(None),
                },
            }
        }
        targets.sort_unstable();
        Ok((!targets.is_empty()).then_some(targets))
    }

    /// Values of which `pointer` is certain to be one.
    fn sources(&self, pointer: Val) -> Option<Vec<Val>> {
        const MAX_TABLE: usize = 1024;
        if let Some((_, constant)) = self.assumed.filter(|(loads, _)| loads.contains(&pointer)) {
            return Some(vec![constant]);
        }
        if pointer.kind() == Kind::Parameter {
            let function = pointer.parent_function();
            let facts = pointer.parameter_facts();
            let is_closed =
                !self.model.program.procs[*self.model.procs.get(&function)?].open && !facts.is_copy;
            return guard!("target-of-open-parameter", is_closed).then(|| {
                function.users().map(|call| call.operand(facts.index as usize)).collect()
            });
        }
        match pointer.opcode().filter(|_| pointer.kind() == Kind::Instruction)? {
            Opcode::LLVMPHI => Some(pointer.operands().collect()),
            Opcode::LLVMSelect => Some(pointer.operands().skip(1).collect()),
            Opcode::LLVMCall | Opcode::LLVMInvoke => {
                let callee = pointer
                    .call_facts()
                    .callee
                    .filter(|&it| self.model.exact_proc(it).is_some())?;
                let returns = callee
                    .blocks()
                    .map(|block| block.terminator())
                    .filter(|it| it.opcode() == Some(Opcode::LLVMRet));
                Some(returns.map(|it| it.operand(0)).collect())
            }
            Opcode::LLVMLoad if guard!("volatile-target", !pointer.access().is_volatile) => self
                .contents(pointer.operand(0), pointer)
                .or_else(|| self.host.table_entries(pointer, MAX_TABLE))
                .or_else(|| self.slots(pointer)),
            _ => None,
        }
    }

    /// What `load` finds in each of the constant tables that it can read, such as vtables.
    fn slots(&self, load: Val) -> Option<Vec<Val>> {
        let place = self.host.place(load.operand(0));
        let is_phi = place.base.opcode() == Some(Opcode::LLVMPHI);
        let tables: Vec<_> =
            if is_phi { place.base.operands().collect() } else { vec![place.base] };
        let slot = |table: Val| {
            let assumed = self.assumed.filter(|(loads, _)| loads.contains(&table));
            let table = assumed.map_or(table, |(_, constant)| constant);
            table.is_constant().then(|| self.host.table_slot(load, table, place.offset))?
        };
        tables.into_iter().map(slot).collect()
    }

    /// All that a private global can hold, if it is one pointer and is only stored whole.
    fn contents(&self, global: Val, load: Val) -> Option<Vec<Val>> {
        let stores = self.private.get(global)?.stores.iter();
        let stored = stores.map(|store| (store.operand(1) == global).then(|| store.operand(0)));
        let initial = guard!("target-in-initializer", global.initializer(), Some(load.ty().zero()));
        let contents: Vec<_> = stored.chain([initial]).collect::<Option<_>>()?;
        contents.iter().all(|it| it.ty() == load.ty()).then_some(contents)
    }
}
