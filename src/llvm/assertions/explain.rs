//! Tells, from inside the pass, which rewrites bear on an assertion and what stands in its way.
//!
//! The pass runs under LLVM's pass manager, so the answers travel as remarks. No verdict depends on
//! them.

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::markers::{Marker, Site};
use crate::llvm::ir::{BasicBlock, Host, Kind, Opcode, Remark, RemarkKind, Val};
use crate::llvm::lower::Model;
use crate::llvm::memory::History;
use crate::llvm::names::{Names, function_of};
use crate::llvm::options::Limit;
use crate::llvm::plan::Rewrite;
use crate::llvm::remarks::summaries_used;
use crate::llvm::report::Report;
use crate::program::Def;

pub(super) const REMARK: &str = "Assertion";
/// How many values, and how many blocks, are looked at for one copy of an assertion.
const MAX_SLICE: usize = 64;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Explanation {
    /// The callees whose summaries justified rewrites of the condition.
    pub(super) summaries: BTreeSet<String>,
    pub(super) obstacle: Option<String>,
}

/// What the runs of the pass so far have said.
#[derive(Default)]
pub(super) struct Explanations(FxHashMap<Site, Explanation>);

impl Explanations {
    /// Adds the remarks of one run. Its obstacles take the place of earlier ones.
    pub(super) fn read(&mut self, remarks: &str) {
        self.0.values_mut().for_each(|it| it.obstacle = None);
        for line in remarks.lines() {
            let (site, new): (usize, Explanation) =
                serde_json::from_str(line).expect("`explain` wrote it");
            let known = self.0.entry(Site::new(site)).or_default();
            known.summaries.extend(new.summaries);
            known.obstacle = known.obstacle.take().or(new.obstacle);
        }
    }

    pub(super) fn of(&self, site: Site) -> Option<&Explanation> {
        self.0.get(&site)
    }
}

/// Emits a remark for each call of a failure marker. Only `herbrand check` makes modules with any.
pub(crate) fn explain(
    host: &Host,
    model: &Model,
    history: &History,
    rewrites: &[Rewrite],
    report: &Report,
) {
    let explainer = Explainer {
        host,
        model,
        history,
        rewrites: rewrites.iter().map(|it| (it.old, it)).collect(),
        exhausted: report.exhausted.borrow().iter().map(|&(limit, at)| (at, limit)).collect(),
    };
    for marker in host.functions() {
        let Some(Marker::Fails(site)) = Marker::of(marker) else { continue };
        for at in marker.users().filter(|it| it.kind() == Kind::Instruction) {
            let explanation = (site.index(), explainer.explain(at, site));
            let parts = vec![("Json", serde_json::to_string(&explanation).expect("plain data"))];
            host.emit(&Remark { at, kind: RemarkKind::Analysis, name: REMARK, parts });
        }
    }
}

struct Explainer<'a> {
    host: &'a Host,
    model: &'a Model,
    history: &'a History,
    rewrites: FxHashMap<Val, &'a Rewrite>,
    exhausted: FxHashMap<Val, Limit>,
}

impl Explainer<'_> {
    /// Goes back from the conditions that lead to a failure through what they are computed from.
    fn explain(&self, failure: Val, site: Site) -> Explanation {
        let (names, mut found) = (Names::at(self.host, failure), Explanation::default());
        let mut pending: VecDeque<_> = conditions(failure.block(), site).into();
        if pending.is_empty() && reaches(failure.block(), site) {
            found.obstacle = Some("the condition is false on a path that may be taken".into());
        }
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop_front().filter(|_| seen.len() < MAX_SLICE) {
            if !matches!(value.kind(), Kind::Instruction | Kind::Parameter) || !seen.insert(value) {
                continue;
            }
            if let Some(rewrite) = self.rewrites.get(&value) {
                let callees = summaries_used(self.history, rewrite).into_iter();
                let callees = callees.map(|it| names.function(self.model.functions[it].ir));
                found.summaries.extend(callees);
                continue;
            }
            if found.obstacle.is_none() {
                let is_here = function_of(value) == function_of(failure);
                found.obstacle =
                    self.obstacle(if is_here { names } else { Names::at(self.host, value) }, value);
            }
            pending.extend(self.sources(value).into_iter().take(MAX_SLICE));
        }
        found
    }

    /// What an instruction or a parameter gets its value from.
    fn sources(&self, value: Val) -> Vec<Val> {
        if value.kind() == Kind::Parameter {
            let (function, index) = (value.parent_function(), value.parameter_facts().index);
            let calls =
                function.users().filter(|&it| is_call(it) && it.called_operand() == function);
            return calls.filter_map(|it| it.arguments().nth(index as usize)).collect();
        }
        match self.callee_with_body(value) {
            Some(callee) => {
                let ends = callee.blocks().map(BasicBlock::terminator);
                let returns = ends.filter(|it| it.opcode() == Some(Opcode::LLVMRet));
                returns.flat_map(Val::operands).collect()
            }
            None => value.operands().collect(),
        }
    }

    fn callee_with_body(&self, value: Val) -> Option<Val> {
        let callee = is_call(value).then(|| value.call_facts().callee)??;
        self.model.exact_proc(callee).map(|_| callee)
    }

    /// Why nothing can be known of a value, if that is so.
    fn obstacle(&self, names: Names, value: Val) -> Option<String> {
        let (name, function) = (|| names.value(value), function_of(value));
        let Some(&proc) = self.model.procs.get(&function) else {
            let function = names.function(function);
            return Some(format!("{function} is not analysed, since it uses setjmp or the like"));
        };
        if let Some(limit) = self.exhausted.get(&value) {
            return Some(format!("the budget {} ran out at {}", limit.name(), name()));
        }
        let outside = self.model.program.procs[proc].open.then(|| {
            let why = match self.model.functions[proc].facts.is_local {
                _ if function.name() == "main" => "starts the program",
                true => "has its address taken",
                false => "is exported",
            };
            format!("{}, which {why}", names.function(function))
        });
        if value.kind() == Kind::Parameter {
            return outside.map(|it| format!("{} is a parameter of {it}", name()));
        }
        if is_call(value) {
            let why = self.why_unknown(value)?;
            return Some(format!("it depends on {}, {why}", names.value_with_line(value)));
        }
        if value.opcode() != Some(Opcode::LLVMLoad) {
            return None;
        }
        if value.access().is_volatile || value.access().is_atomic {
            return Some(format!("{} is volatile or atomic", name()));
        }
        let object = self.host.place(value.operand(0)).object;
        if object.kind() == Kind::GlobalVariable && object.is_read_only() {
            return None;
        }
        let name = || names.place(value);
        match self.history.clobbers.get(&value) {
            Some(&write) => {
                let why = is_call(write).then(|| self.why_unknown(write)).flatten();
                let why = why.map(|it| format!(", {it}")).unwrap_or_default();
                let is_followed = why.is_empty() && self.is_known(value);
                (!is_followed).then(|| {
                    format!("{} may be written by {}{why}", name(), names.value_with_line(write))
                })
            }
            None => outside
                .filter(|_| function.name() != "main")
                .map(|it| format!("{} may hold anything on entry to {it}", name())),
        }
    }

    /// Whether the model has more to say of a load than `?`.
    fn is_known(&self, load: Val) -> bool {
        let (program, proc) = (&self.model.program, self.model.procs[&function_of(load)]);
        let value = self.model.value_in(proc, load);
        value.is_some_and(|it| !matches!(program.values[program.source(it)].def, Def::Unknown))
    }

    fn why_unknown(&self, call: Val) -> Option<&'static str> {
        match call.call_facts().callee {
            None => Some("an indirect call"),
            Some(callee) if callee.is_intrinsic() || self.model.exact_proc(callee).is_some() => {
                None
            }
            Some(callee) if callee.is_declaration() => Some("whose code is not in these files"),
            Some(_) => Some("whose code may be replaced at link time or is not analysed"),
        }
    }
}

fn is_call(value: Val) -> bool {
    matches!(value.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke))
}

/// The conditions of the branches between the start of an assertion and its failure. If it has no
/// condition of its own, those of the nearest branches.
fn conditions(failure: BasicBlock, site: Site) -> Vec<Val> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = VecDeque::from([failure]);
    while let Some(block) = pending.pop_front().filter(|_| seen.len() < MAX_SLICE) {
        if !seen.insert(block) || !found.is_empty() && !is_within(block, site) {
            continue;
        }
        for branch in block.as_value().users().filter(|it| it.kind() == Kind::Instruction) {
            if matches!(branch.opcode(), Some(Opcode::LLVMBr | Opcode::LLVMSwitch))
                && branch.successors().count() > 1
            {
                found.push(branch.operand(0));
            }
            pending.push_back(branch.block());
        }
    }
    found
}

/// Whether `block` lies after the start of an assertion's condition, as the `b` of `a || b` does.
fn is_within(block: BasicBlock, site: Site) -> bool {
    let predecessor = |it: &BasicBlock| {
        it.as_value().users().find(|it| it.kind() == Kind::Instruction).map(Val::block)
    };
    let mut earlier = std::iter::successors(predecessor(&block), predecessor).take(8);
    !reaches(block, site) && earlier.any(|it| reaches(it, site))
}

fn reaches(block: BasicBlock, site: Site) -> bool {
    let mut calls = block.instructions().filter(|&it| is_call(it));
    calls.any(|it| Marker::of(it.called_operand()) == Some(Marker::Reaches(site)))
}
