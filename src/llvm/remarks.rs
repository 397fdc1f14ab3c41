//! Optimisation remarks: each rewrite with its reason, and what stood in the way of others.

use std::collections::BTreeSet;

use super::ir::{Host, Kind, Opcode, Remark, Val};
use super::lower::Model;
use super::memory::History;
use super::options::RewriteKind;
use super::plan::{Replacement, Rewrite};
use super::report::{Loss, Report};
use crate::analysis::Fingerprints;
use crate::program::{Proc, ProcData};

pub(super) fn emit(
    host: &Host,
    model: &Model,
    fingerprints: &Fingerprints,
    history: &History,
    rewrites: &[Rewrite],
    report: &Report,
) {
    for rewrite in rewrites {
        host.emit(&made(host, model, history, rewrite));
    }
    let missed = |at, name, parts| host.emit(&Remark { at, missed: true, name, parts });
    let subject = |value| ("Value", describe(host, value));
    for &(load, call) in &history.blocked {
        let reason =
            " is loaded again because code that this module cannot see may write it during ";
        missed(
            load,
            "UnknownCall",
            vec![subject(load), text(reason), ("Call", describe_with_line(host, call))],
        );
    }
    for (proc, function) in &model.functions {
        if let Some(pair) =
            equal_at_visible_calls(model, fingerprints, proc).filter(|_| !function.facts.is_optnone)
        {
            let [first, second] =
                pair.map(|index| function.ir.parameters().nth(index).expect("a parameter"));
            let parts = vec![
                subject(second),
                text(" appears to equal "),
                ("Other", describe(host, first)),
                text(" at each call in this module, but "),
                ("Function", function.ir.name()),
                text(" is exported or has its address taken; make it static or use LTO"),
            ];
            missed(second, "UnknownCallers", parts);
        }
    }
    for &(value, loss) in report.unprofitable.borrow().iter() {
        let reason = match loss {
            Loss::NoRegister => "no register can be spared to keep its value",
            Loss::TooRare => "it runs too seldom to keep its value across a call",
            Loss::TooLittle => {
                "it costs too little to disturb a function that is short of registers"
            }
        };
        let reason = format!(" is redundant, but {reason} (see no-profit)");
        missed(value, "Unprofitable", vec![subject(value), text(&reason)]);
    }
    for &(limit, at) in report.exhausted.borrow().iter() {
        let budget = ("Budget", limit.name().to_owned());
        missed(
            at,
            "Budget",
            vec![text("gave up on "), subject(at), text(": the budget "), budget, text(" ran out")],
        );
    }
}

fn text(text: &str) -> (&'static str, String) {
    ("String", text.to_owned())
}

fn made(host: &Host, model: &Model, history: &History, rewrite: &Rewrite) -> Remark {
    let new = match rewrite.new {
        Replacement::Existing(value) | Replacement::Weakened(value) => {
            describe_with_line(host, value)
        }
        _ => rewrite.new.describe(host),
    };
    let mut parts = vec![
        text("replaced "),
        ("Old", describe(host, rewrite.old)),
        text(" by "),
        ("New", new),
        text(": "),
    ];
    let reason = match (rewrite.kind, &rewrite.new) {
        (RewriteKind::Compares, _) => {
            let [a, b] = [0, 1].map(|index| describe(host, rewrite.old.operand(index)));
            format!("{a} equals {b}")
        }
        (RewriteKind::Twins, Replacement::Weakened(_)) => {
            "they are computed alike, and the flags that differ were dropped".into()
        }
        (RewriteKind::Twins, _) => "they are computed alike".into(),
        (RewriteKind::Loads, _) => "memory holds that value on every path".into(),
        (RewriteKind::Hoists, _) => "nothing in the loop writes that memory".into(),
        (RewriteKind::Values | RewriteKind::Calls | RewriteKind::Arguments, _) => {
            "they are equal on every path".into()
        }
    };
    parts.push(("Reason", reason));

    let mut summaries = rewrite.evidence.summaries.clone();
    let operands = (rewrite.kind == RewriteKind::Compares)
        .then(|| rewrite.old.operands())
        .into_iter()
        .flatten();
    summaries
        .extend(operands.chain([rewrite.old]).filter_map(|it| history.crossed.get(&it)).flatten());
    let mut list = |introduction, key, procs: &BTreeSet<Proc>| {
        for (index, &proc) in procs.iter().enumerate() {
            parts.extend([
                text(if index == 0 { introduction } else { ", " }),
                (key, model.functions[proc].ir.name()),
            ]);
        }
    };
    list("; by the summary of ", "Callee", &summaries);
    list("; by all calls of ", "Function", &rewrite.evidence.callers_of);
    Remark { at: rewrite.old, missed: false, name: rewrite.kind.name(), parts }
}

/// Two parameters that are passed like values, if callers from outside spoil the proof.
fn equal_at_visible_calls(
    model: &Model,
    fingerprints: &Fingerprints,
    proc: Proc,
) -> Option<[usize; 2]> {
    const MAX_PARAMETERS: usize = 16;
    let ProcData { open, callers, .. } = &model.program.procs[proc];
    let count = model.functions[proc].parameter_count.min(MAX_PARAMETERS);
    let mut pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
    let agree = |&[a, b]: &[usize; 2]| {
        let mut passed = callers.iter().map(|&call| &model.program.calls[call].arguments);
        passed.all(|arguments| fingerprints.agree(arguments[a], arguments[b]))
    };
    (*open && !callers.is_empty()).then(|| pairs.find(agree))?
}

/// Front ends discard names, so a value is also told by what it is.
fn describe(host: &Host, value: Val) -> String {
    let name = || host.operand_name(value);
    match (value.kind(), value.opcode()) {
        (Kind::Parameter, _) => format!("parameter {}", name()),
        (Kind::Instruction, Some(Opcode::LLVMCall | Opcode::LLVMInvoke)) => {
            let callee = host.operand_name(value.called_operand());
            if value.ty().is_void() {
                format!("call of {callee}")
            } else {
                format!("call {} of {callee}", name())
            }
        }
        (Kind::Instruction, Some(Opcode::LLVMLoad))
            if value.operand(0).kind() == Kind::GlobalVariable =>
        {
            format!("load {} of {}", name(), host.operand_name(value.operand(0)))
        }
        (Kind::Instruction, _) => format!("{} {}", host.operation_name(value), name()),
        _ => name(),
    }
}

fn describe_with_line(host: &Host, value: Val) -> String {
    let line = value.source_line().map(|(_, line)| format!(" (line {line})"));
    describe(host, value) + &line.unwrap_or_default()
}
