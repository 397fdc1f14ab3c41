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
use crate::memory::{Answers, EventKind, Location, Origin, Place, Reply};
use crate::program::{Call, Loop, Proc, Program};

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
            // The function is simplified again, so LICM or the vectoriser must have something to gain.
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

/// What the loops of a procedure access, as far as not every iteration makes a call.
#[derive(Default)]
struct LoopAccesses {
    /// The objects of the loops without calls, and whether they are written.
    without_calls: Vec<(Location<Llvm>, bool)>,
    /// The objects that each iteration of another loop reads, at a constant offset.
    read_around_calls: FxHashSet<Val>,
}

impl LoopAccesses {
    /// A loop has few objects, or else too many to gain from knowing one.
    const MAX_OBJECTS: usize = 32;

    fn new(cx: Context, program: &Program, memory: &Memory, proc: Proc) -> Self {
        let access = |index: usize| match memory.events.all[index].kind {
            EventKind::Read(location, _) => Some((location, false)),
            EventKind::Write(location, _) => Some((location, true)),
            _ => None,
        };
        let (mut all, mut seen) = (Self::default(), FxHashSet::default());
        for header in program.blocks_of(proc) {
            let budget = &mut cx.allowance(Limit::Memory);
            let Some(cycle) = Loop::at(program, header, budget) else { continue };
            // Most loops that have a call make one in each iteration, so this spares them the walk.
            let certain = || cycle.in_each_iteration.iter().flat_map(|&it| memory.events.of(it));
            if certain().any(|index| access(index).is_none()) {
                continue;
            }
            let Ok(events) = memory.in_loop(program, &cycle, budget) else { continue };
            if let Some(accesses) = events.into_iter().map(access).collect::<Option<Vec<_>>>() {
                let distinct = accesses
                    .into_iter()
                    .filter(|&(it, writes)| seen.insert((it.object, it.tag, writes)));
                all.without_calls
                    .extend(distinct.take(Self::MAX_OBJECTS - all.without_calls.len()));
            } else {
                let reads =
                    certain().filter_map(access).filter(|&(it, writes)| it.is_anchored && !writes);
                all.read_around_calls.extend(reads.map(|(it, _)| it.object));
            }
        }
        all
    }

    /// Whether an access through `parameter` must keep its order with one through another pointer,
    /// or with a call.
    fn conflict_with(&self, memory: &Memory, proc: Proc, parameter: Param) -> bool {
        let through = |is_own| {
            self.without_calls.iter().filter(move |it| (it.0.object == parameter) == is_own)
        };
        self.read_around_calls.contains(&parameter.val())
            || through(true).any(|(own, writes)| {
                through(false).any(|(other, is_write)| {
                    (*writes || *is_write) && memory.look_aliased(proc, own, other)
                })
            })
    }
}
