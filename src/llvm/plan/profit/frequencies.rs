//! How often the code of one function runs.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::llvm::ir::{BasicBlock, Host, Val};
use crate::llvm::lower::Model;
use crate::program::{Point, Proc};

/// They are computed when first asked for, which most functions never are.
pub(super) struct Frequencies<'a> {
    host: &'a Host,
    function: Val,
    by_block: OnceCell<FxHashMap<BasicBlock, u64>>,
}

impl<'a> Frequencies<'a> {
    pub(super) fn new(host: &'a Host, model: &Model, proc: Proc) -> Self {
        Self { host, function: model.functions[proc].ir, by_block: OnceCell::new() }
    }

    pub(super) fn of(&self, block: BasicBlock) -> f64 {
        self.by_block.get_or_init(|| self.host.frequencies(self.function).collect())[&block] as f64
    }

    pub(super) fn at(&self, model: &Model, point: Point) -> f64 {
        self.of(model.ir_block(point.block))
    }
}
