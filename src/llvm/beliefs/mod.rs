//! All that the pass believes of a module, for the refinement tester to check against a run.
//!
//! A wrong belief changes a program only if a rewrite happens to rest on it, which is rare. So with
//! the option `beliefs` the pass edits nothing, puts far more questions than a plan would, and
//! reports the answers in one remark. Its lines are described in docs/testing.md.

mod accesses;
mod equalities;
mod model;

use rustc_hash::FxHashMap;

use super::alias::Memory;
use super::context::Context;
use super::ir::{Host, Kind, Remark, RemarkKind, Val};
use super::lower::Model;
use crate::program::Proc;

pub(super) fn report(cx: Context, model: &mut Model, memory: &Memory) {
    let mut beliefs = Beliefs::new(cx.host, model);
    // The provers add values to the model, which stand for nothing in a run.
    model::describe(&mut beliefs, model);
    accesses::describe(&mut beliefs, model, memory);
    equalities::describe(&mut beliefs, cx, model);
    let Some(first) = model.functions.values().next() else { return };
    let parts = vec![("Beliefs", beliefs.text)];
    cx.host.emit(&Remark {
        at: first.ir.val(),
        kind: RemarkKind::Analysis,
        name: "Beliefs",
        parts,
    });
}

struct Beliefs<'a> {
    host: &'a Host,
    /// The position of each block in its function, and of each parameter and instruction.
    numbers: FxHashMap<Val, usize>,
    /// The procedure that the last line was about.
    current: Option<Proc>,
    text: String,
}

impl<'a> Beliefs<'a> {
    fn new(host: &'a Host, model: &Model) -> Self {
        let mut numbers = FxHashMap::default();
        for function in model.functions.values().map(|function| function.ir) {
            let instructions = function.instructions().map(Val::from);
            numbers.extend(function.parameters().map(Val::from).chain(instructions).zip(0..));
            numbers.extend(function.blocks().map(|block| block.as_value()).zip(0..));
        }
        Self { host, numbers, current: None, text: String::new() }
    }

    fn add(&mut self, model: &Model, proc: Proc, line: String) {
        if self.current.replace(proc) != Some(proc) {
            self.text += &format!("function {}\n", model.functions[proc].ir.name());
        }
        self.text += &line;
        self.text.push('\n');
    }

    /// A parameter, an instruction or a constant.
    fn name(&self, value: impl Into<Val>) -> String {
        let value = value.into();
        if let Some(number) = self.numbers.get(&value) {
            return format!("%{number}");
        }
        if let Some(bits) = value.as_integer().or(value.is_null_pointer().then_some(0)) {
            return bits.to_string();
        }
        let place = value.ty().is_pointer().then(|| self.host.place(value));
        match place.filter(|it| matches!(it.base.kind(), Kind::GlobalVariable | Kind::Function)) {
            Some(place) if place.base == value => format!("@{}+0", value.name()),
            // Its flags may make it poison.
            Some(place) => format!("~@{}+{}", place.base.name(), place.offset),
            None => "?".to_owned(),
        }
    }
}
