//! Says why nothing is known of a value that an assertion depends on. No verdict rests on this, but
//! a reader will, so where the cause is not certain nothing is said.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::markers::{callee, own_name};
use crate::llvm::alias::History;
use crate::llvm::ir::{BasicBlock, CallSite, Func, Host, Inst, Kind, Load, Opcode, Param, Val};
use crate::llvm::lower::Model;
use crate::llvm::names::Names;
use crate::llvm::options::Limit;
use crate::program::{Def, Point, Proc, Value};

/// How many values, and how many blocks, are looked at for one copy of an assertion. It keeps the time
/// for each copy constant, and a cause that lies further back would tell a reader little.
pub(super) const MAX_SLICE: usize = 64;

pub(super) struct Obstacles<'a> {
    pub(super) host: &'a Host,
    pub(super) model: &'a Model,
    pub(super) history: &'a History,
    pub(super) exhausted: FxHashMap<Val, Limit>,
}

impl Obstacles<'_> {
    /// Why nothing can be known of an instruction or a parameter, if that is so. What it gets its
    /// value from is added to `sources`.
    pub(super) fn of(&self, names: Names, value: Val, sources: &mut Vec<Val>) -> Option<String> {
        let function = value.enclosing_function();
        let Some(&proc) = self.model.procs.get(&function) else {
            let function = names.function(function);
            return Some(format!(
                "{function} is not analysed, since it is a coroutine, or uses setjmp or the like"
            ));
        };
        let obstacle = if let Some(parameter) = value.as_param() {
            self.of_parameter(names, proc, parameter, sources)
        } else if let Some(call) = value.as_call() {
            self.of_call(names, call, sources)
        } else {
            let obstacle = value.as_load().and_then(|it| self.of_load(names, proc, it, sources));
            sources.extend(value.operands());
            obstacle
        };
        let budget = self.exhausted.get(&value).map(|limit| limit.name());
        budget.map(|it| format!("the budget {it} ran out at {}", names.value(value))).or(obstacle)
    }

    fn of_parameter(
        &self,
        names: Names,
        proc: Proc,
        parameter: Param,
        sources: &mut Vec<Val>,
    ) -> Option<String> {
        let (function, index) = (parameter.function(), parameter.parameter_facts().index);
        let calls = function.users().filter(|&it| callee(it) == Some(function));
        sources.extend(calls.filter_map(|it| it.as_call()?.arguments().nth(index as usize)));
        let (name, function) = (names.value(parameter), self.entered_from_outside(names, proc)?);
        Some(match name.starts_with('`') {
            true => format!("{name} is a parameter of {function}"),
            false => format!("it depends on a parameter of {function}"),
        })
    }

    /// As in `f, which is exported`.
    fn entered_from_outside(&self, names: Names, proc: Proc) -> Option<String> {
        let function = &self.model.functions[proc];
        let why = match function.facts.is_local {
            _ if function.ir.name() == "main" => "starts the program",
            true => "has its address taken",
            false => "is exported",
        };
        let is_open = self.model.program.procs[proc].open;
        is_open.then(|| format!("{}, which {why}", names.function(function.ir)))
    }

    fn of_call(&self, names: Names, call: CallSite, sources: &mut Vec<Val>) -> Option<String> {
        match callee(call).filter(|&it| self.model.exact_proc(it).is_some()) {
            Some(callee) => {
                let ends = callee.blocks().map(BasicBlock::terminator);
                let returns = ends.filter(|it| it.opcode() == Some(Opcode::LLVMRet));
                sources.extend(returns.flat_map(|it| it.operands()));
            }
            None => sources.extend(call.operands()),
        }
        match callee(call).and_then(own_name) {
            Some(name) => Some(format!("it depends on {}", left_open(&name)?)),
            None => {
                let why = self.why_unknown(call)?;
                Some(format!("it depends on {}, {why}", names.value_with_line(call)))
            }
        }
    }

    fn why_unknown(&self, call: CallSite) -> Option<&'static str> {
        match callee(call) {
            None if call.inline_assembly().is_some() => Some("which is assembly"),
            None => Some("an indirect call"),
            Some(callee) if callee.is_intrinsic() || self.model.exact_proc(callee).is_some() => {
                None
            }
            Some(callee) if callee.is_declaration() => Some("whose code is not in these files"),
            Some(_) => Some("whose code may be replaced or is not analysed"),
        }
    }

    /// Follows what the model knows of a load's cell, through joins and calls, to where that ends.
    fn of_load(
        &self,
        names: Names,
        proc: Proc,
        load: Load,
        sources: &mut Vec<Val>,
    ) -> Option<String> {
        if !is_plain(load) {
            return Some(format!("{} is volatile or atomic", names.place(load)));
        }
        let object = self.host.place(load.operand(0)).object;
        if object.as_global().is_some_and(|it| it.is_read_only()) || is_own_call(object) {
            return None;
        }
        let (program, loaded) = (&self.model.program, self.model.value_in(proc, load)?);
        if let Def::Unknown = program.values[loaded].def {
            return match self.history.clobbers.get(&**load) {
                Some(&write) => self.of_write(names, load, write),
                None if is_of_the_caller(object) => self.of_entry(names, load, proc),
                None => None,
            };
        }
        let (mut pending, mut seen) = (VecDeque::from([loaded]), FxHashSet::default());
        let mut obstacle = None;
        while let Some(value) = pending.pop_front().filter(|_| seen.len() < MAX_SLICE) {
            if !seen.insert(value) {
                continue;
            }
            match self.model.origins[value] {
                // The cell has been given another value of the module, which has its own name.
                Some(source) if value != loaded => sources.push(source),
                _ => {
                    obstacle = obstacle.or_else(|| self.of_content(names, load, value));
                    pending.extend(self.earlier_contents(value));
                }
            }
        }
        obstacle
    }

    fn earlier_contents(&self, content: Value) -> Vec<Value> {
        let program = &self.model.program;
        match (program.values[content].def, program.proc_of(content)) {
            (Def::Result(call, index), _) => vec![program.output(call, index)],
            (Def::Input(index), Some(proc)) => {
                let calls = program.procs[proc].callers.iter().map(|&it| &program.calls[it]);
                calls.filter_map(|it| it.arguments.get(index as usize)).copied().collect()
            }
            _ => program.operands(content).to_vec(),
        }
    }

    /// The obstacle, if any, at one of the values that a load's cell has had.
    fn of_content(&self, names: Names, load: Load, content: Value) -> Option<String> {
        if let Some(&write) = self.history.overwritten.get(&content) {
            return self.of_write(names, load, write);
        }
        let program = &self.model.program;
        let proc = program.proc_of(content)?;
        let is_at_entry = program.point(content) == Some(Point::start(program.procs[proc].entry));
        is_at_entry.then(|| self.of_entry(names, load, proc))?
    }

    fn of_entry(&self, names: Names, load: Load, proc: Proc) -> Option<String> {
        let function = self.entered_from_outside(names, proc)?;
        let (place, object) = (names.place(load), self.host.place(load.operand(0)).object);
        match is_of_the_caller(object) {
            _ if self.model.functions[proc].ir.name() == "main" => None,
            true => Some(format!("{place} may hold anything on entry to {function}")),
            false => Some(format!("nothing is known of {place} on entry to {function}")),
        }
    }

    fn of_write(&self, names: Names, load: Load, write: Inst) -> Option<String> {
        let place = names.place(load);
        let at = names.line(write.val()).map(|it| format!(" ({it})")).unwrap_or_default();
        match callee(write) {
            Some(it) if own_name(it).is_some() => {
                return Some(format!(
                    "{place} may be written by another thread, or by code that runs unasked{at}"
                ));
            }
            None if sets_errno(write) => {
                return Some(format!(
                    "{place} may be `errno`, which a function of the library may set{at}"
                ));
            }
            // The start or end of a lifetime, for example, is not what a reader calls a write.
            Some(it) if it.is_intrinsic() && !it.name().starts_with("llvm.mem") => return None,
            // Nor is the copy that gives a new variable unknown contents.
            Some(it) if it.is_intrinsic() && write.operands().any(is_own_call) => return None,
            _ => {}
        }
        let mut obstacle = format!("{place} may be written by {}", names.value_with_line(write));
        if let Some(why) = write.as_call().and_then(|it| self.why_unknown(it)) {
            obstacle += &format!(", {why}");
            let global = self.host.place(load.operand(0)).object;
            if let Some(entry) = self.entry_that_writes(names, global) {
                obstacle += &format!("; it may call {entry}");
            }
        }
        Some(obstacle)
    }

    /// How unknown code can write a global that it cannot name.
    fn entry_that_writes(&self, names: Names, global: Val) -> Option<String> {
        let global = global.as_global().filter(|it| it.is_internal_global())?;
        let is_store = |it: &Val| it.opcode() == Some(Opcode::LLVMStore) && it.operand(1) == global;
        let writers = global.users().filter(is_store).map(Val::enclosing_function);
        let mut pending: VecDeque<_> =
            writers.filter_map(|it| self.model.procs.get(&it)).copied().collect();
        let (program, mut seen) = (&self.model.program, FxHashSet::default());
        while let Some(proc) = pending.pop_front() {
            if seen.insert(proc) && self.model.functions[proc].ir.name() != "main" {
                if let Some(entry) = self.entered_from_outside(names, proc) {
                    return Some(entry);
                }
                pending.extend(program.procs[proc].callers.iter().map(|&it| program.caller(it)));
            }
        }
        None
    }

    /// Whether `conditions` are simple tests of what the callers of an exported function pass it.
    pub(super) fn is_precondition(&self, function: Func, conditions: &[Val]) -> bool {
        use Opcode::*;
        let is_exported = !function.function_facts().is_local && function.name() != "main";
        let (mut pending, mut seen) = (conditions.to_vec(), FxHashSet::default());
        let mut steps = 0;
        let is_test = |it: Val| matches!(it.opcode(), Some(LLVMICmp | LLVMFCmp));
        while let Some(value) = pending.pop() {
            if value.kind() != Kind::Instruction || !seen.insert(value) {
                continue;
            }
            let is_simple = match value.opcode() {
                Some(LLVMLoad) => value.as_load().is_some_and(|it| self.finds_what_is_passed(it)),
                Some(LLVMICmp | LLVMFCmp | LLVMSelect | LLVMGetElementPtr) => true,
                Some(LLVMTrunc | LLVMZExt | LLVMSExt | LLVMPtrToInt) => true,
                Some(LLVMAnd | LLVMOr) if value.operands().any(is_test) => true,
                // A test with more arithmetic than one step may well be true of all values.
                Some(
                    LLVMAnd | LLVMOr | LLVMXor | LLVMAdd | LLVMSub | LLVMMul | LLVMShl | LLVMLShr
                    | LLVMAShr | LLVMURem | LLVMSRem,
                ) => {
                    steps += 1;
                    steps == 1
                }
                _ => false,
            };
            if !is_simple || seen.len() > MAX_SLICE {
                return false;
            }
            pending.extend(value.operands());
        }
        is_exported && !conditions.is_empty()
    }

    fn finds_what_is_passed(&self, load: Load) -> bool {
        is_plain(load)
            && is_of_the_caller(self.host.place(load.operand(0)).object)
            && has_no_write_before(load.into())
    }
}

fn is_plain(load: Load) -> bool {
    !load.access().is_volatile && !load.access().is_atomic
}

fn is_own_call(value: Val) -> bool {
    callee(value).and_then(own_name).is_some()
}

/// Whether this is the store that stands for what the library does to `errno`.
fn sets_errno(write: Inst) -> bool {
    let is_choice = |it: Val| callee(it).and_then(own_name).as_deref() == Some("choice.errno");
    let stored = (write.opcode() == Some(Opcode::LLVMStore)).then(|| write.operand(0));
    stored.is_some_and(|it| it.opcode() == Some(Opcode::LLVMLoad) && is_choice(it.operand(0)))
}

/// What the result of one of check's own functions stands for.
fn left_open(function: &str) -> Option<&'static str> {
    Some(match function.split_once('.')? {
        ("choice", "undefined") => "a variable that may be uninitialised",
        ("choice", "float") => "a floating-point result that may differ between builds",
        ("choice", "library") => "a result that may differ between C libraries",
        ("choice", "errno") => "`errno`, which a function of the library may set",
        ("choice", "compiler") => "a choice of the compiler",
        ("address", _) => "an address that is used as an integer",
        ("address-of", _) => "a variable that code beyond these files may use",
        _ => return None,
    })
}

/// Whether the callers of a function decide what this object holds on entry.
fn is_of_the_caller(object: Val) -> bool {
    object.kind() == Kind::Parameter
        || object.as_global().is_some_and(|it| !it.is_internal_global() && !it.is_read_only())
}

/// Whether no path from the entry of its function to an instruction can write the program's memory.
fn has_no_write_before(instruction: Inst) -> bool {
    let may_write = |it: Inst| match it.opcode() {
        Some(Opcode::LLVMStore | Opcode::LLVMAtomicRMW | Opcode::LLVMAtomicCmpXchg) => true,
        _ => it
            .as_call()
            .map(CallSite::call_facts)
            .is_some_and(|facts| facts.argument_memory.writes() || facts.other_memory.writes()),
    };
    let predecessors = |block: BasicBlock| block.branches_to().map(Inst::block);
    let mut before = instruction.block().instructions().take_while(|&it| it != instruction);
    let (mut pending, mut seen) =
        (Vec::from_iter(predecessors(instruction.block())), FxHashSet::default());
    while let Some(block) = pending.pop() {
        if seen.insert(block) {
            if seen.len() > MAX_SLICE || block.instructions().any(may_write) {
                return false;
            }
            pending.extend(predecessors(block));
        }
    }
    !before.any(may_write)
}
