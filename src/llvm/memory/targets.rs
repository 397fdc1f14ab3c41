//! The functions that an indirect call can reach, where that is certain.
//!
//! The pointer is traced back through phis, selects, parameters, results, constant tables and
//! private globals. Types prove nothing, since C lets a function pointer be converted and back.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::globals::PrivateGlobals;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::{Host, Kind, Opcode, Val};
use crate::llvm::lower::{Event, EventKind, Model, Reach};
use crate::llvm::options::Limit;
use crate::program::Proc;

/// Turns each unknown call whose targets are all procedures into an invocation of those.
pub(super) fn resolve(cx: Context, model: &mut Model, private: &PrivateGlobals) {
    let host = cx.host;
    for index in 0..model.events.all.len() {
        let Event { instruction: call, point, kind: EventKind::Wild(Reach::Outside) } =
            model.events.all[index]
        else {
            continue;
        };
        if call.called_operand().is_constant() || call.call_facts().has_bundles {
            continue;
        }
        let mut search = Search { host, model, private, budget: cx.allowance(Limit::Targets) };
        match search.targets(call) {
            Ok(Some(callees)) => {
                model.events.all[index].kind =
                    EventKind::Call(model.invocation(host, (call, point), callees))
            }
            Ok(None) => {}
            Err(Exhausted) => cx.report.exhausted(Limit::Targets, call),
        }
    }
}

struct Search<'a> {
    host: &'a Host,
    model: &'a Model,
    private: &'a PrivateGlobals,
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
                Kind::Invalid if !call.may_call_null() => {}
                Kind::Function => {
                    match self.model.exact_proc(pointer).filter(|_| call.has_signature_of(pointer))
                    {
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
        if pointer.kind() == Kind::Parameter {
            let function = pointer.parent_function();
            let facts = pointer.parameter_facts();
            let is_closed =
                !self.model.program.procs[*self.model.procs.get(&function)?].open && !facts.is_copy;
            return is_closed.then(|| {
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
            Opcode::LLVMLoad if !pointer.access().is_volatile => self
                .contents(pointer.operand(0), pointer)
                .or_else(|| self.host.table_entries(pointer, MAX_TABLE)),
            _ => None,
        }
    }

    /// All that a private global can hold, if it is one pointer and is only stored whole.
    fn contents(&self, global: Val, load: Val) -> Option<Vec<Val>> {
        let stores = self.private.get(global)?.stores.iter();
        let stored = stores.map(|store| (store.operand(1) == global).then(|| store.operand(0)));
        let contents: Vec<_> = stored.chain([global.initializer()]).collect::<Option<_>>()?;
        contents.iter().all(|it| it.ty() == load.ty()).then_some(contents)
    }
}
