//! Collects the rewrites that have been decided on.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use super::profit::{FollowUp, TightLoops, unlocks};
use super::stores::Useless;
use crate::analysis::Evidence;
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::{BasicBlock, Func, Host, Inst, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::RewriteKind;
use crate::program::{Annotation, ProvedBy, Value};

/// What is to become of `old`, an instruction or a parameter.
pub(crate) struct Rewrite {
    pub(crate) kind: RewriteKind,
    pub(crate) function: Func,
    pub(crate) old: Val,
    pub(crate) action: Action,
    /// The passes that can do more once it is made.
    pub(crate) unlocks: Option<FollowUp>,
    /// The two values make choices of their own, so they are equal only once one replaces the other.
    pub(crate) is_non_deterministic: bool,
    pub(crate) evidence: Evidence,
}

pub(crate) enum Action {
    Replace(Replacement),
    RemoveStore(Useless),
    /// The call gets this function for its pointer.
    SetCallee(Func),
    AddNoAlias,
    /// These functions are called in private copies, for the sake of the instruction.
    CallCopies(Vec<Func>),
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
    /// A copy of the old call, where the branch `before` enters a loop.
    Hoisted {
        before: Inst,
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

impl Action {
    fn describe(&self, host: &Host) -> String {
        match self {
            Self::Replace(new) => format!("replaced by {}", new.describe(host)),
            Self::RemoveStore(_) => "removed".to_owned(),
            Self::SetCallee(callee) => format!("calls {}", host.operand_name(*callee)),
            Self::AddNoAlias => "marked noalias".to_owned(),
            Self::CallCopies(_) => "gets private copies of callees".to_owned(),
        }
    }
}

impl Replacement {
    pub(crate) fn describe(&self, host: &Host) -> String {
        match self {
            Self::Existing(value) | Self::Weakened(value) => host.operand_name(*value),
            Self::Operand { new, .. } => format!("a copy that takes {}", host.operand_name(*new)),
            Self::Phis(phis) => format!("a phi in {}", host.operand_name(phis[0].block.as_value())),
            Self::Hoisted { before, .. } => {
                format!("a call in {}", host.operand_name(before.block().as_value()))
            }
        }
    }
}

pub(super) struct Edits<'a> {
    cx: Context<'a>,
    is_dry_run: bool,
    replaced: EntitySet<Value>,
    /// The loads that no longer read memory.
    gone: FxHashSet<Val>,
    tight_loops: TightLoops,
    rewrites: Vec<Rewrite>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(cx: Context<'a>, is_dry_run: bool) -> Self {
        let (replaced, gone, tight_loops, rewrites) = Default::default();
        Self { cx, is_dry_run, replaced, gone, tight_loops, rewrites }
    }

    pub(super) fn is_replaced(&self, value: Value) -> bool {
        self.replaced.contains(value)
    }

    /// Whether a load has been replaced by something other than a copy of it.
    pub(super) fn is_gone(&self, load: Inst) -> bool {
        self.gone.contains(&load)
    }

    /// Whether `value` is still there, in a function that this run examines.
    pub(super) fn may_replace(&self, model: &Model, value: Value) -> bool {
        !self.is_replaced(value)
            && model.program.proc_of(value).is_some_and(|proc| model.is_examined(proc))
    }

    /// Whether the debug counter lets the next rewrite through. Each must ask once, last of all.
    pub(super) fn admits(&self) -> bool {
        self.is_dry_run || self.cx.host.count_rewrite()
    }

    pub(super) fn replace(
        &mut self,
        model: &mut Model,
        kind: RewriteKind,
        old: Value,
        new: Replacement,
        evidence: Evidence,
    ) -> &mut Rewrite {
        let proc = model.program.proc_of(old).expect("it has a place");
        self.replaced.insert(old);
        // The annotation of a speculated load says that it may yield poison. Its replacement cannot.
        if kind == RewriteKind::Loads && model.speculated.remove(old) {
            model.program.values[old].annotation = Annotation::NONE;
        }
        let old = model.ir(old);
        if kind == RewriteKind::Loads && !hazard!("load-stays-callee", stays_callee(old, &new)) {
            self.gone.insert(old);
        }
        let mut follow_up = match new {
            Replacement::Existing(new) => unlocks(self.cx.host, old, new),
            Replacement::Operand { .. } => Some(FollowUp::Simplification),
            _ => None,
        };
        if follow_up == Some(FollowUp::Folding) && self.tight_loops.have_user_of(model, proc, old) {
            follow_up = Some(FollowUp::Simplification);
        }
        let rewrite =
            self.change(kind, model.functions[proc].ir, old, Action::Replace(new), evidence);
        rewrite.unlocks = follow_up;
        rewrite
    }

    /// Records a rewrite that the model need not know of.
    pub(super) fn change(
        &mut self,
        kind: RewriteKind,
        function: Func,
        old: impl Into<Val>,
        action: Action,
        mut evidence: Evidence,
    ) -> &mut Rewrite {
        let old = old.into();
        if kind == RewriteKind::Conditions {
            evidence.by = ProvedBy::Conditions;
        }
        let (cx, by) = (self.cx, evidence.by.name());
        trace!(cx, old, "{} (rewrite.{}, proved-by.{by})", action.describe(cx.host), kind.name());
        let unlocks = match action {
            Action::AddNoAlias | Action::CallCopies(_) => Some(FollowUp::Simplification),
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
    pub(super) fn finish(&mut self, model: &Model) -> Vec<Rewrite> {
        let order = |it: &Rewrite| (model.procs[&it.function], it.kind == RewriteKind::Hoists);
        self.rewrites.sort_by_cached_key(order);
        std::mem::take(&mut self.rewrites)
    }
}

/// Whether some call goes on calling `old`, since it may not name the function that replaces it.
fn stays_callee(old: Val, new: &Replacement) -> bool {
    let &Replacement::Existing(new) = new else { return false };
    let mut calls =
        old.users().filter_map(Val::as_call).filter(|call| call.called_operand() == old);
    new.as_func().is_some_and(|callee| calls.any(|call| !call.may_name_callee(callee)))
}
