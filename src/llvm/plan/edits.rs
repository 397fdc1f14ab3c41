//! Collects the rewrites that have been decided on.

use cranelift_entity::EntitySet;

use crate::analysis::Evidence;
use crate::llvm::ir::{BasicBlock, Host, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::RewriteKind;
use crate::program::{Annotation, Value};

/// All uses of `old`, an instruction or a parameter, are to be replaced.
pub(crate) struct Rewrite {
    pub(crate) kind: RewriteKind,
    pub(crate) function: Val,
    pub(crate) old: Val,
    pub(crate) new: Replacement,
    /// Left to themselves, the two values might differ.
    pub(crate) is_non_deterministic: bool,
    /// Collected only if remarks are wanted.
    pub(crate) evidence: Evidence,
}

pub(crate) enum Replacement {
    Existing(Val),
    /// The same operation, without the flags that the old one lacks.
    Weakened(Val),
    /// A copy of the old instruction, with another operand.
    Operand {
        index: usize,
        new: Val,
    },
    /// The first of some new phis.
    Phis(Vec<PlannedPhi>),
    /// A copy of the old load.
    Hoisted {
        before: Val,
    },
}

pub(crate) struct PlannedPhi {
    pub(crate) block: BasicBlock,
    pub(crate) incoming: Vec<(BasicBlock, Incoming)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Incoming {
    Existing(Val),
    /// Another of the new phis.
    Phi(usize),
}

impl Replacement {
    pub(crate) fn describe(&self, host: &Host) -> String {
        match self {
            Self::Existing(value) | Self::Weakened(value) => host.operand_name(*value),
            Self::Operand { new, .. } => format!("a copy that takes {}", host.operand_name(*new)),
            Self::Phis(phis) => format!("a phi in {}", host.operand_name(phis[0].block.as_value())),
            Self::Hoisted { before } => {
                format!("a load in {}", host.operand_name(before.block().as_value()))
            }
        }
    }
}

pub(super) struct Edits<'a> {
    /// Whose debug counter numbers the rewrites. A dry run has none.
    counter: Option<&'a Host>,
    replaced: EntitySet<Value>,
    rewrites: Vec<Rewrite>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(counter: Option<&'a Host>) -> Self {
        Self { counter, replaced: EntitySet::new(), rewrites: Vec::new() }
    }

    pub(super) fn is_replaced(&self, value: Value) -> bool {
        self.replaced.contains(value)
    }

    /// Whether `value` is still there, in a function that may be edited.
    pub(super) fn may_replace(&self, model: &Model, value: Value) -> bool {
        !self.is_replaced(value)
            && model.program.proc_of(value).is_some_and(|proc| model.is_editable(proc))
    }

    /// Whether the debug counter lets the next rewrite through. Each must ask once, last of all.
    pub(super) fn admits(&self) -> bool {
        self.counter.is_none_or(Host::count_rewrite)
    }

    pub(super) fn replace(
        &mut self,
        model: &mut Model,
        kind: RewriteKind,
        old: Value,
        new: Replacement,
        evidence: Evidence,
    ) -> &mut Rewrite {
        let function = model.functions[model.program.proc_of(old).expect("it has a place")].ir;
        self.replaced.insert(old);
        // A load that is gone can break no promise.
        if kind == RewriteKind::Loads && model.speculated.remove(old) {
            model.program.values[old].annotation = Annotation::NONE;
        }
        let old = model.ir(old);
        self.rewrites.push(Rewrite {
            kind,
            function,
            old,
            new,
            is_non_deterministic: false,
            evidence,
        });
        self.rewrites.last_mut().expect("just pushed")
    }

    /// The rewrites, grouped by function.
    pub(super) fn finish(mut self, model: &Model) -> Vec<Rewrite> {
        self.rewrites.sort_by_cached_key(|rewrite| model.procs[&rewrite.function]);
        self.rewrites
    }
}
