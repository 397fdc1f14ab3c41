//! Optimisation remarks on the rewrites that are made, each with its reason. Those on what stood in
//! the way of others are in [`super::obstacles`].

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::alias::History;
use super::invariants::Invariants;
use super::ir::{Host, Opcode, Remark, RemarkKind, Val};
use super::lower::Model;
use super::names::{Names, line_of};
use super::options::RewriteKind;
use super::plan::{Action, Replacement, Rewrite, Useless};
use crate::program::Proc;

/// A piece of a remark's text, with the key that names it in records.
pub(super) type Part = (&'static str, String);

pub(super) fn text(text: &str) -> Part {
    ("String", text.to_owned())
}

/// Emits one remark for each fact about the source. Inlining and unrolling repeat a fact, and the
/// operands of a folded comparison restate it. Without source lines, each rewrite is a fact.
pub(super) fn emit(host: &Host, model: &Model, history: &History, rewrites: &[Rewrite]) {
    let replaces = |it: &&Rewrite| it.replacement().is_some();
    let replaced: FxHashSet<Val> = rewrites.iter().filter(replaces).map(|it| it.old).collect();
    let (mut said, invariants) = (FxHashSet::default(), Invariants::new(host, model));
    for rewrite in rewrites {
        let names = Names::at(host, rewrite.old);
        let [old, new] = sides(host, rewrite);
        let mut parts = match rewrite.action {
            Action::RemoveStore(_) => vec![text("removed a store through "), ("Old", old)],
            Action::AddNoAlias => vec![text("marked "), ("Old", old), text(" noalias")],
            Action::CallCopies(_) => vec![text("called a private copy of "), ("New", new)],
            _ => vec![text("replaced "), ("Old", old), text(" by "), ("New", new)],
        };
        if let Some(line) = line_of(rewrite.old)
            && (rewrite.replacement().is_some() && is_implied(rewrite.old, &replaced)
                || !said.insert((line, parts.clone())))
        {
            continue;
        }
        parts.extend([text(": "), ("Reason", reason(names, rewrite))]);
        for (index, invariant) in invariants.of(&rewrite.evidence).into_iter().enumerate() {
            parts.extend([
                text(if index == 0 { "; by the invariant " } else { ", " }),
                ("Invariant", invariant),
            ]);
        }
        parts.extend(grounds(names, model, history, rewrite));
        let name = rewrite.kind.name();
        host.emit(&Remark { at: rewrite.old, kind: RemarkKind::Passed, name, parts });
    }
}

/// Whether another remark says it all: `value` is used only by values that are replaced, or is a
/// phi that merges one.
fn is_implied(value: Val, replaced: &FxHashSet<Val>) -> bool {
    use Opcode::*;
    let is_phi = |it: Val| it.opcode() == Some(LLVMPHI);
    let is_conversion = |it: Val| matches!(it.opcode(), Some(LLVMZExt | LLVMSExt | LLVMTrunc));
    // The phis of a loop use each other, and one of them has to be mentioned.
    let is_gone = |it: Val| replaced.contains(&it) && !is_phi(it);
    let only_feeds = value.users().next().is_some()
        && value.users().all(|it| is_gone(it) || is_conversion(it) && it.users().all(is_gone));
    let merges = |it: Val| is_gone(it) || is_conversion(it) && is_gone(it.operand(0));
    only_feeds || is_phi(value) && value.operands().any(merges)
}

/// What is replaced, and by what.
pub(super) fn sides(host: &Host, rewrite: &Rewrite) -> [String; 2] {
    let names = Names::at(host, rewrite.old);
    let is_store = rewrite.kind == RewriteKind::Stores;
    let old = names.value(if is_store { rewrite.old.operand(1) } else { rewrite.old });
    let new = match &rewrite.action {
        Action::CallCopies(functions) => {
            functions.iter().map(|&it| names.function(it)).collect::<Vec<_>>().join(", ")
        }
        Action::SetCallee(callee) => format!("a call of {}", names.function(*callee)),
        Action::RemoveStore(_) => "nothing".to_owned(),
        Action::AddNoAlias => "a noalias one".to_owned(),
        Action::Replace(replacement) => match *replacement {
            Replacement::Existing(new) | Replacement::Weakened(new) => {
                match (names.value(new) == old, names.line(new)) {
                    (true, Some(line)) => format!("the one of {line}"),
                    (true, None) => "an earlier one".to_owned(),
                    (false, _) => names.value_with_line(new),
                }
            }
            Replacement::Phis(_) if names.has_source => "the value that each path has".to_owned(),
            Replacement::Hoisted { .. } if names.has_source => "one before the loop".to_owned(),
            _ => replacement.describe(host),
        },
    };
    [old, new]
}

fn reason(names: Names, rewrite: &Rewrite) -> String {
    let reason = match (rewrite.kind, &rewrite.action) {
        (RewriteKind::Compares, _) => {
            let [a, b] = [0, 1].map(|index| names.value(rewrite.old.operand(index)));
            if let Some(difference) = rewrite.evidence.difference {
                return format!("by arithmetic, {a} minus {b} is {difference}");
            }
            return if a == b { "its sides are equal".into() } else { format!("{a} equals {b}") };
        }
        _ if rewrite.evidence.difference.is_some() => "by arithmetic, it is that on every path",
        (RewriteKind::Twins, Action::Replace(Replacement::Weakened(_))) => {
            "they are computed alike, and the flags that differ were dropped"
        }
        (_, Action::RemoveStore(Useless::AlreadyHeld)) => "memory holds that value already",
        (RewriteKind::Stores, _) => "no load of that variable is left",
        (_, Action::SetCallee(_)) => "its pointer can be nothing else",
        (RewriteKind::NoAlias, _) => "no other pointer reaches its object",
        (RewriteKind::Copies, _) => "the copy that the linker keeps cannot be summarised",
        (RewriteKind::Twins, _) => "they are computed alike",
        (RewriteKind::Conditions, _) => "that follows on every path",
        (RewriteKind::Loads, _) => "memory holds that value on every path",
        (RewriteKind::Hoists, _) => "nothing in the loop writes that memory",
        (RewriteKind::Values | RewriteKind::Calls | RewriteKind::Arguments, _) => {
            "they are equal on every path"
        }
    };
    reason.to_owned()
}

/// What the proof looked at outside the function.
fn grounds(names: Names, model: &Model, history: &History, rewrite: &Rewrite) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut list = |introduction, key, procs: &BTreeSet<Proc>| {
        for (index, &proc) in procs.iter().enumerate() {
            parts.extend([
                text(if index == 0 { introduction } else { ", " }),
                (key, names.function(model.functions[proc].ir)),
            ]);
        }
    };
    list("; by the summary of ", "Callee", &summaries_used(history, rewrite));
    list("; by all calls of ", "Function", &rewrite.evidence.callers_of);
    let tests = rewrite.evidence.conditions.iter().filter_map(|&it| model.origins[it]);
    for (index, test) in tests.enumerate() {
        let introduction = if index == 0 { "; by the test of " } else { ", " };
        parts.extend([text(introduction), ("Condition", names.value_with_line(test))]);
    }
    parts
}

/// The callees that the proof went through, and those that were found to leave its loads alone.
pub(super) fn summaries_used(history: &History, rewrite: &Rewrite) -> BTreeSet<Proc> {
    let operands = (rewrite.kind == RewriteKind::Compares).then(|| rewrite.old.operands());
    let loads = operands.into_iter().flatten().chain([rewrite.old]);
    let crossed = loads.filter_map(|it| history.crossed.get(&it.as_inst()?)).flatten();
    rewrite.evidence.summaries.iter().chain(crossed).copied().collect()
}
