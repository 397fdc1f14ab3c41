//! Tells, from inside the pass, which rewrites bear on an assertion and what stands in its way.
//!
//! The pass runs under LLVM's pass manager, so the answers travel as remarks. No verdict depends on
//! them.

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::markers::{Marker, Site, callee, own_name};
use super::obstacles::{MAX_SLICE, Obstacles};
use crate::llvm::alias::History;
use crate::llvm::ir::{BasicBlock, Host, Kind, Opcode, Remark, RemarkKind, Val};
use crate::llvm::lower::Model;
use crate::llvm::names::{Names, function_of};
use crate::llvm::plan::Rewrite;
use crate::llvm::remarks::summaries_used;
use crate::llvm::report::Report;

pub(super) const REMARK: &str = "Assertion";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Explanation {
    /// The callees whose summaries justified rewrites of the condition.
    pub(super) summaries: BTreeSet<String>,
    pub(super) obstacle: Option<String>,
}

/// What the runs of the pass so far have said.
#[derive(Default)]
pub(super) struct Explanations(FxHashMap<Site, Explanation>);

impl Explanations {
    /// Adds the remarks of one run. Its obstacles take the place of earlier ones.
    pub(super) fn read(&mut self, remarks: &str) {
        self.0.values_mut().for_each(|it| it.obstacle = None);
        for line in remarks.lines() {
            let (site, new): (usize, Explanation) =
                serde_json::from_str(line).expect("`explain` wrote it");
            self.add(Site::new(site), new);
        }
    }

    /// Adds what has been said of another program.
    pub(super) fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(site, new)| self.add(site, new));
    }

    fn add(&mut self, site: Site, new: Explanation) {
        let known = self.0.entry(site).or_default();
        known.summaries.extend(new.summaries);
        known.obstacle = known.obstacle.take().or(new.obstacle);
    }

    pub(super) fn of(&self, site: Site) -> Option<&Explanation> {
        self.0.get(&site)
    }
}

/// Emits a remark for each call of a failure marker. Only `herbrand check` makes modules with any.
pub(crate) fn explain(
    host: &Host,
    model: &Model,
    history: &History,
    rewrites: &[Rewrite],
    report: &Report,
) {
    let exhausted = report.exhausted.borrow().iter().map(|&(limit, at)| (at, limit)).collect();
    let explainer = Explainer {
        obstacles: Obstacles { host, model, history, exhausted },
        rewrites: rewrites.iter().map(|it| (it.old, it)).collect(),
    };
    for marker in host.functions() {
        let Some(Marker::Fails(site)) = Marker::of(marker) else { continue };
        for at in marker.users().filter(|it| it.kind() == Kind::Instruction) {
            let explanation = (site.index(), explainer.explain(at, site));
            let parts = vec![("Json", serde_json::to_string(&explanation).expect("plain data"))];
            host.emit(&Remark { at, kind: RemarkKind::Analysis, name: REMARK, parts });
        }
    }
}

struct Explainer<'a> {
    obstacles: Obstacles<'a>,
    rewrites: FxHashMap<Val, &'a Rewrite>,
}

impl Explainer<'_> {
    /// Goes back from the conditions that lead to a failure through what they are computed from.
    fn explain(&self, failure: Val, site: Site) -> Explanation {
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
                let callees = summaries_used(history, rewrite).into_iter();
                found.summaries.extend(callees.map(|it| names.function(model.functions[it].ir)));
                continue;
            }
            let is_here = function_of(value) == function_of(failure);
            let mut sources = Vec::new();
            let names = if is_here { names } else { Names::at(host, value) };
            let obstacle = self.obstacles.of(names, value, &mut sources);
            found.obstacle = found.obstacle.or(obstacle);
            pending.extend(sources.into_iter().take(MAX_SLICE));
        }
        if let Some(obstacle) = &mut found.obstacle
            && self.obstacles.is_precondition(function_of(failure), &conditions)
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
fn can_avoid(branch: Val, block: BasicBlock) -> bool {
    let fails = |it: Val| matches!(Marker::called_by(it), Some(Marker::Fails(_)));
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
    let predecessor = |it: &BasicBlock| it.branches_to().next().map(Val::block);
    let mut earlier = std::iter::successors(predecessor(&block), predecessor).take(8);
    !reaches(block, site) && earlier.any(|it| reaches(it, site))
}

fn reaches(block: BasicBlock, site: Site) -> bool {
    block.instructions().any(|it| Marker::called_by(it) == Some(Marker::Reaches(site)))
}
