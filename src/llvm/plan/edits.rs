//! Collects the rewrites that have been decided on.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use super::profit::unlocks;
use super::stores::Useless;
use crate::analysis::Evidence;
use crate::llvm::ir::{BasicBlock, Host, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::RewriteKind;
use crate::program::{Annotation, Value};

/// What is to become of `old`, an instruction or a parameter. Mostly, all its uses are replaced.
pub(crate) struct Rewrite {
    pub(crate) kind: RewriteKind,
    pub(crate) function: Val,
    pub(crate) old: Val,
    pub(crate) new: Replacement,
    /// Other passes can do more once it is made.
    pub(crate) unlocks: bool,
    /// Left to themselves, the two values might differ.
    pub(crate) is_non_deterministic: bool,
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
    /// A copy of the old load or call, where the branch `before` enters a loop.
    Hoisted {
        before: Val,
        header: BasicBlock,
    },
    /// The store goes.
    Nothing(Useless),
    /// The call stays, and gets this function for its pointer.
    Callee(Val),
    /// The parameter stays, and gets that attribute.
    NoAlias,
    /// The instruction stays, and these functions are called in private copies for its sake.
    PrivateCopies(Vec<Val>),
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
    /// Whether it is a value that takes over the uses of the old one.
    pub(crate) fn is_value(&self) -> bool {
        !matches!(self, Self::Nothing(_) | Self::Callee(_) | Self::NoAlias | Self::PrivateCopies(_))
    }

    pub(crate) fn describe(&self, host: &Host) -> String {
        match self {
            Self::Existing(value) | Self::Weakened(value) | Self::Callee(value) => {
                host.operand_name(*value)
            }
            Self::Operand { new, .. } => format!("a copy that takes {}", host.operand_name(*new)),
            Self::Phis(phis) => format!("a phi in {}", host.operand_name(phis[0].block.as_value())),
            Self::Hoisted { before, .. } => {
                format!("a load in {}", host.operand_name(before.block().as_value()))
            }
            Self::Nothing(_) => "nothing".to_owned(),
            Self::NoAlias => "a noalias one".to_owned(),
            Self::PrivateCopies(_) => "a private copy".to_owned(),
        }
    }
}

pub(super) struct Edits<'a> {
    host: &'a Host,
    is_dry_run: bool,
    replaced: EntitySet<Value>,
    gone: FxHashSet<Val>,
    rewrites: Vec<Rewrite>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(host: &'a Host, is_dry_run: bool) -> Self {
        Self {
            host,
            is_dry_run,
            replaced: EntitySet::new(),
            gone: FxHashSet::default(),
            rewrites: Vec::new(),
        }
    }

    pub(super) fn is_replaced(&self, value: Value) -> bool {
        self.replaced.contains(value)
    }

    /// Whether a load has been replaced by something other than a copy of it.
    pub(super) fn is_gone(&self, load: Val) -> bool {
        self.gone.contains(&load)
    }

    /// Whether `value` is still there, in a function that may be edited.
    pub(super) fn may_replace(&self, model: &Model, value: Value) -> bool {
        !self.is_replaced(value)
            && model.program.proc_of(value).is_some_and(|proc| model.is_editable(proc))
    }

    /// Whether the debug counter lets the next rewrite through. Each must ask once, last of all.
    pub(super) fn admits(&self) -> bool {
        self.is_dry_run || self.host.count_rewrite()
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
        if kind == RewriteKind::Loads {
            self.gone.insert(old);
        }
        self.change(kind, function, old, new, evidence)
    }

    /// Records a rewrite that the model need not know of.
    pub(super) fn change(
        &mut self,
        kind: RewriteKind,
        function: Val,
        old: Val,
        new: Replacement,
        evidence: Evidence,
    ) -> &mut Rewrite {
        let unlocks = match new {
            Replacement::Existing(new) => unlocks(self.host, old, new),
            Replacement::Operand { .. }
            | Replacement::Callee(_)
            | Replacement::NoAlias
            | Replacement::PrivateCopies(_) => true,
            _ => false,
        };
        let is_non_deterministic = false;
        self.rewrites.push(Rewrite {
            kind,
            function,
            old,
            new,
            unlocks,
            is_non_deterministic,
            evidence,
        });
        self.rewrites.last_mut().expect("just pushed")
    }

    /// The rewrites, grouped by function. Hoists come last, since they may split an edge that a new
    /// phi names.
    pub(super) fn finish(mut self, model: &Model) -> Vec<Rewrite> {
        let order = |it: &Rewrite| (model.procs[&it.function], it.kind == RewriteKind::Hoists);
        self.rewrites.sort_by_cached_key(order);
        self.rewrites
    }
}
