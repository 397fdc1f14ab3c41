//! Tells which of the pass's rewrites bear on an assertion, and what stands in its way. No verdict
//! depends on this.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::markers::{Marker, Site, callee, own_name};
use super::obstacles::{MAX_SLICE, Obstacles};
use crate::llvm::alias::History;
use crate::llvm::context::Context;
use crate::llvm::invariants::Invariants;
use crate::llvm::ir::{BasicBlock, Inst, Kind, Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::names::Names;
use crate::llvm::plan::Rewrite;
use crate::llvm::remarks::summaries_used;

#[derive(Default)]
pub(super) struct Explanation {
    /// The callees whose summaries justified rewrites of the condition.
    pub(super) summaries: BTreeSet<String>,
    pub(super) invariants: BTreeSet<String>,
    pub(super) obstacle: Option<String>,
}

/// What the runs of the pass so far have said.
#[derive(Default)]
pub(super) struct Explanations(FxHashMap<Site, Explanation>);

impl Explanations {
    /// The obstacles of the next run of the pass are to take the place of earlier ones.
    pub(super) fn forget_obstacles(&mut self) {
        self.0.values_mut().for_each(|it| it.obstacle = None);
    }

    /// Adds what one run of the pass has found out about each call of a failure marker.
    pub(super) fn explain(
        &mut self,
        cx: Context,
        model: &Model,
        history: &History,
        rewrites: &[Rewrite],
    ) {
        let exhausted =
            cx.report.exhausted.borrow().iter().map(|&(limit, at)| (at, limit)).collect();
        let explainer = Explainer {
            obstacles: Obstacles { host: cx.host, model, history, exhausted },
            invariants: Invariants::new(cx.host, model),
            rewrites: rewrites.iter().map(|it| (it.old, it)).collect(),
        };
        for marker in cx.host.module().functions() {
            let Some(Marker::Fails(site)) = Marker::of(marker) else { continue };
            for failure in marker.users().filter_map(Val::as_inst) {
                self.add(site, explainer.explain(failure, site));
            }
        }
    }

    /// Adds what has been said of another program.
    pub(super) fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(site, new)| self.add(site, new));
    }

    fn add(&mut self, site: Site, new: Explanation) {
        let known = self.0.entry(site).or_default();
        known.summaries.extend(new.summaries);
        known.invariants.extend(new.invariants);
        known.obstacle = known.obstacle.take().or(new.obstacle);
    }

    pub(super) fn of(&self, site: Site) -> Option<&Explanation> {
        self.0.get(&site)
    }
}

struct Explainer<'a> {
    obstacles: Obstacles<'a>,
    invariants: Invariants<'a>,
    rewrites: FxHashMap<Val, &'a Rewrite>,
}

impl Explainer<'_> {
    /// Goes back from the conditions that lead to a failure through what they are computed from.
    fn explain(&self, failure: Inst, site: Site) -> Explanation {
        let Obstacles { host, model, history, .. } = self.obstacles;
        let (names, mut found) = (Names::at(host, failure), Explanation::default());
        let conditions = conditions(failure.block(), site);
        if conditions.is_empty() && reaches(failure.block(), site) {
            found.obstacle = Some("the condition is false on a path that may be taken".into());
        }
        let (mut pending, mut seen) = (VecDeque::from(conditions.clone()), FxHashSet::default());
        while let Some(value) = pending.pop_front().filter(|_| seen.len() < MAX_SLICE) {
            if !matches!(value.kind(), Kind::Instruction | Kind::Parameter) || !seen.insert(value) {
                continue;
            }
            if let Some(rewrite) = self.rewrites.get(&value) {
                found.invariants.extend(self.invariants.of(&rewrite.evidence));
                let callees = summaries_used(history, rewrite).into_iter();
                found.summaries.extend(callees.map(|it| names.function(model.functions[it].ir)));
                continue;
            }
            let is_here = value.enclosing_function() == failure.function();
            let mut sources = Vec::new();
            let names = if is_here { names } else { Names::at(host, value) };
            let obstacle = self.obstacles.of(names, value, &mut sources);
            found.obstacle = found.obstacle.or(obstacle);
            pending.extend(sources.into_iter().take(MAX_SLICE));
        }
        if let Some(obstacle) = &mut found.obstacle
            && self.obstacles.is_precondition(failure.function(), &conditions)
        {
            *obstacle += ", so this is a precondition";
        }
        found
    }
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
        for branch in block.branches_to() {
            if matches!(branch.opcode(), Some(Opcode::LLVMBr | Opcode::LLVMSwitch))
                && branch.successors().count() > 1
                && callee(branch.operand(0)).and_then(own_name).is_none()
                && (!reaches(failure, site) || can_avoid(branch, failure))
            {
                found.push(branch.operand(0));
            }
            pending.push_back(branch.block());
        }
    }
    found
}

/// Whether a run may go on from `branch` without getting to `block` and without failing.
fn can_avoid(branch: Inst, block: BasicBlock) -> bool {
    let fails = |it: Inst| matches!(Marker::called_by(it), Some(Marker::Fails(_)));
    let (mut pending, mut seen) = (Vec::from_iter(branch.successors()), FxHashSet::default());
    while let Some(next) = pending.pop() {
        if next != block && !next.instructions().any(fails) && seen.insert(next) {
            let end = next.terminator();
            if end == branch || end.successors().count() == 0 || seen.len() > MAX_SLICE {
                return true;
            }
            pending.extend(end.successors());
        }
    }
    false
}

/// Whether `block` lies after the start of an assertion's condition, as the `b` of `a || b` does.
fn is_within(block: BasicBlock, site: Site) -> bool {
    // A longer chain of `||` and `&&` is rare, and would only make an explanation less exact.
    const MAX_OPERANDS: usize = 8;
    let predecessor = |it: &BasicBlock| it.branches_to().next().map(Inst::block);
    let mut earlier = std::iter::successors(predecessor(&block), predecessor).take(MAX_OPERANDS);
    !reaches(block, site) && earlier.any(|it| reaches(it, site))
}

fn reaches(block: BasicBlock, site: Site) -> bool {
    block.instructions().any(|it| Marker::called_by(it) == Some(Marker::Reaches(site)))
}
