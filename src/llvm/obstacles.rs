//! Remarks on what stood in the way of rewrites.
//!
//! An obstacle is reported once for the module, with the count of what it blocks. It is a missed
//! remark if the user can remove it and would gain by that. Otherwise it is an analysis remark.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::alias::History;
use super::ir::{BasicBlock, CallSite, Host, Inst, Param, Remark, RemarkKind, Val};
use super::lower::Model;
use super::names::{Names, is_reserved, line_of};
use super::remarks::{Part, text};
use super::report::Report;
use crate::analysis::Fingerprints;
use crate::program::{Proc, ProcData};

/// An obstacle matters if it blocks this share of the instructions that some function executes. The
/// figure is a judgement of what a user would notice, and decides only which flag shows a remark.
const NOTICEABLE_SHARE: f64 = 1.0 / 20.0;

pub(super) fn emit(
    host: &Host,
    model: &Model,
    fingerprints: &Fingerprints,
    history: &History,
    report: &Report,
) {
    let mut obstacles = Obstacles { host, model, shares: FxHashMap::default() };
    obstacles.unknown_calls(history);
    obstacles.unknown_callers(fingerprints);
    obstacles.unprofitable(report);
    obstacles.budgets(report);
}

struct Obstacles<'a> {
    host: &'a Host,
    model: &'a Model,
    /// What part of its function's executed instructions one instruction of a block is.
    shares: FxHashMap<BasicBlock, f64>,
}

/// What one obstacle blocks.
struct Blocked {
    /// The value that counts most in the function that suffers most.
    example: Val,
    /// The number of places in the source.
    count: usize,
    matters: bool,
}

impl Obstacles<'_> {
    fn unknown_calls(&mut self, history: &History) {
        let blocked =
            history.blocked.iter().filter_map(|&(load, call)| Some((load.val(), call.as_call()?)));
        let calls: FxHashMap<Val, CallSite> = blocked.clone().collect();
        for (callee, loads) in group(blocked.map(|(load, call)| (call.call_facts().callee, load))) {
            let blocked = self.weigh(&loads);
            let (names, call) = (Names::at(self.host, blocked.example), calls[&blocked.example]);
            let is_removable = callee.is_some_and(|it| it.is_declaration() && !is_reserved(it))
                && !self.host.is_library_call(call);
            let mut parts = vec![
                ("Value", names.value(blocked.example)),
                text(" is loaded again because code that this module cannot see may write it"),
                text(" during "),
                ("Call", names.value_with_line(call)),
            ];
            parts.extend(blocked.tally("; such calls block ", " loads"));
            if is_removable {
                let or_else =
                    if call.ty().is_void() { "" } else { ", or declare it pure if it is" };
                parts.push(text(&format!("; use LTO{or_else}")));
            }
            self.emit("UnknownCall", &blocked, is_removable, parts);
        }
    }

    fn unknown_callers(&mut self, fingerprints: &Fingerprints) {
        let model = self.model;
        for (proc, function) in model.functions.iter().filter(|&(it, _)| model.is_editable(it)) {
            let Some([first, second]) = equal_at_visible_calls(model, fingerprints, proc) else {
                continue;
            };
            let uses: Vec<_> = second.users().collect();
            let blocked = Blocked { example: second.val(), ..self.weigh(&uses) };
            let is_removable = function.facts.has_exact_definition
                && function.ir.users().count() == model.program.procs[proc].callers.len();
            let names = Names::at(self.host, second);
            let parts = vec![
                ("Value", names.value(second)),
                text(" appears to equal "),
                ("Other", names.value(first)),
                text(" at each call in this module, but "),
                ("Function", names.function(function.ir)),
                text(match is_removable {
                    true => " is exported and may have others; make it static or use LTO",
                    false => " has its address taken or is shared with other modules",
                }),
            ];
            self.emit("UnknownCallers", &blocked, is_removable, parts);
        }
    }

    fn unprofitable(&mut self, report: &Report) {
        let values = report.unprofitable.borrow();
        if values.is_empty() {
            return;
        }
        let blocked = self.weigh(&values);
        let mut parts = vec![
            ("Value", Names::at(self.host, blocked.example).value(blocked.example)),
            text(" is redundant, but its value would need a register across a call or a loop"),
            text(" (see no-profit)"),
        ];
        parts.extend(blocked.tally("; the same holds back ", " rewrites in all"));
        self.emit("Unprofitable", &blocked, true, parts);
    }

    fn budgets(&mut self, report: &Report) {
        for (limit, values) in group(report.exhausted.borrow().iter().copied()) {
            let blocked = self.weigh(&values);
            let mut parts = vec![
                text("gave up on "),
                ("Value", Names::at(self.host, blocked.example).value(blocked.example)),
                text(": the budget "),
                ("Budget", limit.name().to_owned()),
                text(" ran out"),
            ];
            parts.extend(blocked.tally(", at ", " places in all"));
            self.emit("Budget", &blocked, true, parts);
        }
    }

    fn emit(&self, name: &'static str, blocked: &Blocked, is_removable: bool, parts: Vec<Part>) {
        let kind =
            if is_removable && blocked.matters { RemarkKind::Missed } else { RemarkKind::Analysis };
        self.host.emit(&Remark { at: blocked.example, kind, name, parts });
    }

    /// `values` are instructions, parameters or functions, and there is at least one.
    fn weigh(&mut self, values: &[Val]) -> Blocked {
        let (mut worst, mut example) = (0.0, values[0]);
        for (_, values) in group(values.iter().map(|&it| (it.enclosing_function(), it))) {
            let shares: Vec<_> = values.into_iter().map(|it| (self.share(it), it)).collect();
            let total: f64 = shares.iter().map(|it| it.0).sum();
            if total > worst {
                let first_largest = shares.iter().rev().max_by(|a, b| a.0.total_cmp(&b.0));
                (worst, example) = (total, first_largest.expect("a group is not empty").1);
            }
        }
        let place = |&value: &Val| {
            line_of(value).map(|line| (line, Names::at(self.host, value).value(value))).ok_or(value)
        };
        let count = values.iter().map(place).collect::<FxHashSet<_>>().len();
        Blocked { example, count, matters: worst >= NOTICEABLE_SHARE }
    }

    fn share(&mut self, value: Val) -> f64 {
        let function = value.enclosing_function();
        let entry = || function.blocks().next().expect("an entry");
        let block = value.as_inst().map_or_else(entry, Inst::block);
        if !self.shares.contains_key(&block) {
            let runs: Vec<_> = self.host.frequencies(function).collect();
            let executed =
                runs.iter().map(|&(it, runs)| it.instructions().count() as f64 * runs as f64);
            let total = executed.sum::<f64>().max(1.0);
            self.shares.extend(runs.into_iter().map(|(it, runs)| (it, runs as f64 / total)));
        }
        self.shares[&block]
    }
}

impl Blocked {
    /// The count, if the example is not all.
    fn tally(&self, before: &str, after: &str) -> impl Iterator<Item = Part> {
        let parts = [text(before), ("Count", self.count.to_string()), text(after)];
        (self.count > 1).then_some(parts).into_iter().flatten()
    }
}

/// The values of each key, with the keys in the order of their first appearance.
fn group<K: Copy + Eq + Hash>(pairs: impl Iterator<Item = (K, Val)>) -> Vec<(K, Vec<Val>)> {
    let (mut groups, mut indices) = (Vec::new(), FxHashMap::default());
    for (key, value) in pairs {
        let index = *indices.entry(key).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[index].1.push(value);
    }
    groups
}

/// Two parameters that are used and are passed like values, if callers from outside spoil the proof.
fn equal_at_visible_calls(
    model: &Model,
    fingerprints: &Fingerprints,
    proc: Proc,
) -> Option<[Param; 2]> {
    // All pairs are tried, so this bounds the time. Few functions have more.
    const MAX_PARAMETERS: usize = 16;
    let ProcData { open, callers, .. } = &model.program.procs[proc];
    if !open || callers.is_empty() {
        return None;
    }
    let parameters = model.functions[proc].ir.parameters().take(MAX_PARAMETERS).enumerate();
    let used: Vec<_> = parameters.filter(|(_, it)| it.users().next().is_some()).collect();
    let mut pairs = (0..used.len()).flat_map(|second| (0..second).map(move |it| [it, second]));
    let pair = pairs.find(|pair| {
        let [a, b] = pair.map(|it| used[it].0);
        let mut passed = callers.iter().map(|&call| &model.program.calls[call].arguments);
        passed.all(|arguments| fingerprints.agree(arguments[a], arguments[b]))
    });
    Some(pair?.map(|it| used[it].1))
}
