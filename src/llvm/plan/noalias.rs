//! Hands on what the callers know of a pointer parameter, as the attribute `noalias`.
//!
//! Soundness: the attribute promises that during a call, what is accessed through the parameter is
//! accessed through no other pointer, unless it is only read. Each call is shown to leave no other
//! pointer to the object that could be used.

use rustc_hash::FxHashSet;

use super::edits::{Action, Edits};
use crate::analysis::Evidence;
use crate::llvm::alias::Memory;
use crate::llvm::context::Context;
use crate::llvm::ir::{Param, Val};
use crate::llvm::lower::{Llvm, Model};
use crate::llvm::options::{Limit, RewriteKind, Switch};
use crate::memory::{Answers, Event, EventKind, Location, Origin, Place, Reply};
use crate::program::{Block, Call, Loop, Proc, Program};

pub(super) fn add(cx: Context, model: &Model, memory: &Memory, edits: &mut Edits) {
    let mut exclusive = Answers::default();
    let reply = |call, index| is_only_way(&model.program, memory, call, index);
    for (proc, function) in &model.functions {
        if model.program.procs[proc].open || !model.is_editable(proc) {
            continue;
        }
        let mut in_loops = None;
        for (index, parameter) in function.ir.parameters().enumerate() {
            let facts = parameter.parameter_facts();
            if !parameter.ty().is_pointer() || facts.is_noalias || facts.is_copy {
                continue;
            }
            // The follow-up then changes the function, so LICM or the vectoriser must stand to gain.
            let pays = !cx.options[Switch::Profit]
                || !function.facts.wants_size
                    && in_loops
                        .get_or_insert_with(|| LoopAccesses::new(cx, &model.program, memory, proc))
                        .conflict_with(memory, proc, parameter);
            if pays
                && exclusive.ask(&model.program, (proc, index), memory.allowance(), reply)
                && edits.admits()
            {
                let evidence = Evidence { callers_of: [proc].into(), ..Evidence::default() };
                let action = Action::AddNoAlias;
                edits.change(RewriteKind::NoAlias, function.ir, parameter, action, evidence);
            }
        }
    }
}

/// Whether an argument is the only way to its object: that is the caller's own, its address has been
/// given to nobody who could keep it, and no other argument is derived from it.
fn is_only_way(program: &Program, memory: &Memory, call: Call, index: usize) -> Reply<usize> {
    let Place { object, origin, .. } = ***memory.passed(program, call, index);
    let call = memory.event_of(program, call).0.instruction.as_call().expect("it is a call");
    let mut others = call.arguments().enumerate().filter(|&(other, _)| other != index);
    let is_own = origin == Origin::Local || origin.parameter().is_some();
    if hazard!("exclusive-own-object", !is_own)
        || others
            .any(|(_, other)| hazard!("exclusive-other-argument", other.may_derive_from(object)))
        || hazard!("exclusive-uncaptured", object.may_be_captured())
    {
        return Reply::No;
    }
    let handed_on = origin.parameter().filter(|_| !object.is_function_local());
    handed_on.map_or(Reply::Yes, Reply::AskMyCallers)
}

/// What the loops of a procedure access. A loop with calls does not count, since LICM would keep
/// values in registers across them, unless those calls only report checks that fail.
#[derive(Default)]
struct LoopAccesses {
    /// Each object, and whether it is written.
    objects: Vec<(Location<Llvm>, bool)>,
    /// The objects that a loop with such reports reads at a constant offset.
    read_around_reports: FxHashSet<Val>,
}

impl LoopAccesses {
    /// A loop has few objects, or else too many to gain from knowing one.
    const MAX_OBJECTS: usize = 32;

    fn new(cx: Context, program: &Program, memory: &Memory, proc: Proc) -> Self {
        let events = &memory.events;
        let access = |index: usize| match events.all[index].kind {
            EventKind::Read(location, _) => Some((location, false)),
            EventKind::Write(location, _) => Some((location, true)),
            _ => None,
        };
        let (mut all, mut seen) = (Self::default(), FxHashSet::default());
        for header in program.blocks_of(proc) {
            let Some(cycle) = Loop::at(program, header) else { continue };
            // Many loops have a call in their header, so this spares them the walk.
            if events.of(header).any(|index| access(index).is_none()) {
                continue;
            }
            let budget = &mut cx.allowance(Limit::Memory);
            let Ok(mut body) = memory.in_loop(program, &cycle, budget) else { continue };
            let count = body.len();
            body.retain(|&index| !is_report(program, memory, header, &events.all[index]));
            let has_reports = body.len() < count;
            let accesses: Option<Vec<_>> = body.into_iter().map(access).collect();
            for (location, writes) in accesses.into_iter().flatten() {
                if has_reports && location.is_anchored && !writes {
                    all.read_around_reports.insert(location.object);
                }
                if all.objects.len() < Self::MAX_OBJECTS
                    && seen.insert((location.object, location.tag, writes))
                {
                    all.objects.push((location, writes));
                }
            }
        }
        all
    }

    /// Whether an access through `parameter` must keep its order with one through another pointer,
    /// or with a report.
    fn conflict_with(&self, memory: &Memory, proc: Proc, parameter: Param) -> bool {
        let through =
            |is_own| self.objects.iter().filter(move |it| (it.0.object == parameter) == is_own);
        self.read_around_reports.contains(&parameter.val())
            || through(true).any(|(own, writes)| {
                through(false).any(|(other, is_write)| {
                    (*writes || *is_write) && memory.look_aliased(proc, own, other)
                })
            })
    }
}

/// Whether `event` looks like the report of a failed check: an unknown call without a result, which
/// is the only effect of a block that not every iteration of the loop at `header` passes.
fn is_report(program: &Program, memory: &Memory, header: Block, event: &Event<Llvm>) -> bool {
    let block = event.point.block;
    let events = memory.events.all[memory.events.of(block)].iter();
    let effects = events.filter(|it| !matches!(it.kind, EventKind::Read(..)));
    matches!(event.kind, EventKind::Clobber(_))
        && effects.count() == 1
        && !program.latches(header).iter().all(|&latch| program.dominates(block, latch))
        && event.instruction.users().next().is_none()
}
