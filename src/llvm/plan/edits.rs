//! Collects the rewrites that have been decided on.

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::profit::{FollowUp, unlocks};
use super::stores::Useless;
use crate::analysis::Evidence;
use crate::llvm::ir::{BasicBlock, Host, Kind, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::RewriteKind;
use crate::program::{Annotation, Value};

/// What is to become of `old`, an instruction or a parameter.
pub(crate) struct Rewrite {
    pub(crate) kind: RewriteKind,
    pub(crate) function: Val,
    pub(crate) old: Val,
    pub(crate) action: Action,
    /// The passes that can do more once it is made.
    pub(crate) unlocks: Option<FollowUp>,
    /// Left to themselves, the two values might differ.
    pub(crate) is_non_deterministic: bool,
    pub(crate) evidence: Evidence,
}

pub(crate) enum Action {
    Replace(Replacement),
    RemoveStore(Useless),
    /// The call gets this function for its pointer.
    SetCallee(Val),
    AddNoAlias,
    /// These functions are called in private copies, for the sake of the instruction.
    CallCopies(Vec<Val>),
}

/// A value that takes over all uses of the old one.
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

impl Rewrite {
    pub(crate) fn replacement(&self) -> Option<&Replacement> {
        if let Action::Replace(new) = &self.action { Some(new) } else { None }
    }
}

impl Replacement {
    pub(crate) fn describe(&self, host: &Host) -> String {
        match self {
            Self::Existing(value) | Self::Weakened(value) => host.operand_name(*value),
            Self::Operand { new, .. } => format!("a copy that takes {}", host.operand_name(*new)),
            Self::Phis(phis) => format!("a phi in {}", host.operand_name(phis[0].block.as_value())),
            Self::Hoisted { before, .. } => {
                format!("a load in {}", host.operand_name(before.block().as_value()))
            }
        }
    }
}

pub(super) struct Edits<'a> {
    host: &'a Host,
    pub(super) is_dry_run: bool,
    replaced: EntitySet<Value>,
    /// The replaced values that a constant may yet take over, each with the index of its rewrite.
    tentative: FxHashMap<Value, usize>,
    gone: FxHashSet<Val>,
    rewrites: Vec<Rewrite>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(host: &'a Host, is_dry_run: bool) -> Self {
        Self {
            host,
            is_dry_run,
            replaced: EntitySet::new(),
            tentative: FxHashMap::default(),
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

    /// Whether a constant may replace `value`, be it in place of a tentative rewrite.
    pub(super) fn may_fold(&self, model: &Model, value: Value) -> bool {
        self.may_replace(model, value) || self.tentative.contains_key(&value)
    }

    /// Whether the debug counter lets the next rewrite through. Each must ask once, last of all.
    pub(super) fn admits(&self) -> bool {
        self.is_dry_run || self.host.count_rewrite()
    }

    /// Replaces a value, unless a later phase finds it to be constant.
    pub(super) fn replace_tentatively(
        &mut self,
        model: &mut Model,
        kind: RewriteKind,
        old: Value,
        new: Replacement,
        evidence: Evidence,
    ) {
        self.replace(model, kind, old, new, evidence);
        self.tentative.insert(old, self.rewrites.len() - 1);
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
        let superseded = self.tentative.remove(&old);
        let old = model.ir(old);
        if kind == RewriteKind::Loads && !hazard!("load-stays-callee", stays_callee(old, &new)) {
            self.gone.insert(old);
        }
        self.change(kind, function, old, Action::Replace(new), evidence);
        let index = superseded.unwrap_or(self.rewrites.len() - 1);
        if superseded.is_some() {
            // The new rewrite is the last, so it moves into the gap.
            self.rewrites.swap_remove(index);
        }
        &mut self.rewrites[index]
    }

    /// Records a rewrite that the model need not know of.
    pub(super) fn change(
        &mut self,
        kind: RewriteKind,
        function: Val,
        old: Val,
        action: Action,
        evidence: Evidence,
    ) -> &mut Rewrite {
        let unlocks = match action {
            Action::Replace(Replacement::Existing(new)) => unlocks(self.host, old, new),
            Action::Replace(Replacement::Operand { .. })
            | Action::AddNoAlias
            | Action::CallCopies(_) => Some(FollowUp::Simplification),
            Action::SetCallee(_) => Some(FollowUp::Folding),
            Action::Replace(_) | Action::RemoveStore(_) => None,
        };
        let is_non_deterministic = false;
        self.rewrites.push(Rewrite {
            kind,
            function,
            old,
            action,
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

/// Whether some call goes on calling `old`, since it may not name the function that replaces it.
fn stays_callee(old: Val, new: &Replacement) -> bool {
    let &Replacement::Existing(new) = new else { return false };
    let mut calls = old.users().filter(|user| user.is_call() && user.called_operand() == old);
    new.kind() == Kind::Function && calls.any(|call| !call.may_name_callee(new))
}
