//! The functions that an indirect call can reach, where that is certain.
//!
//! The pointer is traced back through phis, selects, parameters, results and fixed slots of constant tables.
//! Types prove nothing, since C lets a function pointer be converted and back.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Memory;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::{CallSite, Func, Host, Inst, Kind, Load, Opcode, Param, Val};
use crate::llvm::lower::{Llvm, Model};
use crate::llvm::options::Limit;
use crate::memory::{Dispatch, Event, EventKind};
use crate::program::Proc;

/// Turns each unknown call whose targets are all procedures into an invocation of those.
pub(super) fn resolve(cx: Context, model: &mut Model) {
    let host = cx.host;
    for index in Vec::from_iter(model.unresolved_calls(&model.events)) {
        let Event { instruction, point, .. } = model.events.all[index];
        let call = instruction.as_call().expect("it is an indirect call");
        let budget = cx.allowance(Limit::Targets);
        match (TargetSearch { host, model, assumed: None, budget }).targets(call) {
            Ok(Some(callees)) => {
                model.events.all[index].kind =
                    EventKind::Call(model.invocation(host, (call, point), callees));
            }
            Ok(None) => {}
            Err(Exhausted) => cx.ran_out(Limit::Targets, call),
        }
    }
}

/// What the calls of a dispatch would be if its loads found `constant`. Their targets may be ODR
/// functions.
pub(crate) fn dispatched_calls(
    cx: Context,
    model: &mut Model,
    memory: &Memory,
    dispatch: &Dispatch<Llvm>,
    constant: Val,
) -> Option<Vec<Event<Llvm>>> {
    let (host, loads) =
        (cx.host, FxHashSet::from_iter(dispatch.loads.iter().map(|load| load.val())));
    let resolve = |&index: &usize| {
        let Event { instruction, point, .. } = memory.events.all[index];
        let (assumed, budget) = (Some((&loads, constant)), cx.allowance(Limit::Targets));
        let mut search = TargetSearch { host, model, assumed, budget };
        let call = instruction.as_call()?;
        let callees = search.targets(call).ok()??;
        let kind = EventKind::Call(model.invocation(host, (call, point), callees));
        Some(Event { instruction, point, kind })
    };
    dispatch.calls.iter().map(resolve).collect()
}

/// The loads that select the targets of `calls`: of the pointer, or of its table.
pub(super) fn selectors(host: &Host, calls: impl Iterator<Item = Inst>) -> FxHashSet<Inst> {
    let mut pending: Vec<_> =
        calls.filter_map(|call| Some((call.as_call()?.called_operand(), true))).collect();
    let mut found = FxHashSet::default();
    while let Some((pointer, may_have_table)) = pending.pop() {
        match pointer.as_inst().filter(|&it| found.insert(it)).and_then(|it| it.opcode()) {
            Some(Opcode::LLVMPHI) => {
                pending.extend(pointer.operands().map(|it| (it, may_have_table)))
            }
            Some(Opcode::LLVMLoad) if may_have_table => {
                pending.push((host.place(pointer.operand(0)).base, false))
            }
            _ => {}
        }
    }
    found
}

struct TargetSearch<'a> {
    host: &'a Host,
    model: &'a Model,
    /// The loads of a dispatch, and the constant that they are taken to find.
    assumed: Option<(&'a FxHashSet<Val>, Val)>,
    budget: Budget,
}

impl TargetSearch<'_> {
    fn targets(&mut self, call: CallSite) -> Result<Option<SmallVec<[Proc; 2]>>, Exhausted> {
        let (mut targets, mut seen) = (SmallVec::new(), FxHashSet::default());
        let mut pending = vec![call.called_operand()];
        while let Some(pointer) = pending.pop() {
            self.budget.spend(1)?;
            if !seen.insert(pointer) {
                continue;
            }
            if let Some(function) = pointer.as_func() {
                let Some(proc) = self.target(call, function) else { return Ok(None) };
                targets.push(proc);
            } else if pointer.kind() != Kind::Invalid
                || !guard!("callable-null", !call.may_call_null())
            {
                // A call of null or of poison is undefined, and so has no target.
                let Some(sources) = self.sources(pointer) else { return Ok(None) };
                pending.extend(sources);
            }
        }
        targets.sort_unstable();
        Ok((!targets.is_empty()).then_some(targets))
    }

    /// The procedure that runs if `call` gets to `function`, if its summary is good for that call.
    fn target(&self, call: CallSite, function: Func) -> Option<Proc> {
        // The call has not been lowered with what such parameters do to their objects.
        let is_special =
            |it: Param| it.parameter_facts().is_dead_on_return || it.parameter_facts().is_copy;
        let odr = || self.assumed.and(self.model.odr_proc(function));
        self.model.exact_proc(function).or_else(odr).filter(|_| {
            guard!("target-signature", call.has_signature_of(function))
                && guard!("target-with-special-parameter", !function.parameters().any(is_special))
        })
    }

    /// Values of which `pointer` is certain to be one.
    fn sources(&self, pointer: Val) -> Option<Vec<Val>> {
        if let Some((_, constant)) = self.assumed.filter(|(loads, _)| loads.contains(&pointer)) {
            return Some(vec![constant]);
        }
        if let Some(parameter) = pointer.as_param() {
            let (function, facts) = (parameter.function(), parameter.parameter_facts());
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
                let callee = pointer.as_call()?.call_facts().callee?;
                self.model.exact_proc(callee)?;
                let returns = callee
                    .blocks()
                    .map(|block| block.terminator())
                    .filter(|it| it.opcode() == Some(Opcode::LLVMRet));
                Some(returns.map(|it| it.operand(0)).collect())
            }
            _ => {
                let load = pointer.as_load()?;
                guard!("volatile-target", !load.access().is_volatile).then(|| self.slots(load))?
            }
        }
    }

    /// What `load` finds in each of the constant tables that it can read, such as vtables.
    fn slots(&self, load: Load) -> Option<Vec<Val>> {
        let place = self.host.place(load.operand(0));
        let is_phi = place.base.opcode() == Some(Opcode::LLVMPHI);
        let tables: Vec<_> =
            if is_phi { place.base.operands().collect() } else { vec![place.base] };
        let slot = |table: Val| {
            let assumed = self.assumed.filter(|(loads, _)| loads.contains(&table));
            let table = assumed.map_or(table, |(_, constant)| constant);
            self.host.constant_at(table, place.offset, load.ty())
        };
        tables.into_iter().map(slot).collect()
    }
}
