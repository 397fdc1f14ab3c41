//! Hands on what the callers know of a pointer parameter, as the attribute `noalias`.
//!
//! Soundness: the attribute promises that during a call, what is accessed through the parameter is
//! accessed through no other pointer, unless it is only read. [`Memory::is_unaliased`] shows that
//! no other pointer to it is there to be used.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use super::edits::{Action, Edits};
use crate::analysis::Evidence;
use crate::llvm::ir::Val;
use crate::llvm::lower::{EventKind, Location, Model};
use crate::llvm::memory::{Findings, Memory};
use crate::llvm::options::RewriteKind;
use crate::program::{Block, Proc, Program};

pub(super) fn add(model: &Model, (memory, findings): (&Memory, &Findings), edits: &mut Edits) {
    // Each function with a new attribute is simplified again, so it must have something to gain.
    let stops = findings.stops.iter();
    let reloaded: FxHashSet<Val> = stops.map(|stop| memory.loaded_by(stop.load).object).collect();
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
            let in_loops = in_loops.get_or_insert_with(|| Loops::new(&model.program, memory, proc));
            if (reloaded.contains(&parameter) || in_loops.conflict_with(memory, proc, parameter))
                && memory.is_unaliased(model, proc, index)
                && edits.admits()
            {
                let evidence = Evidence { callers_of: [proc].into(), ..Evidence::default() };
                let action = Action::AddNoAlias;
                edits.change(RewriteKind::NoAlias, function.ir, parameter, action, evidence);
            }
        }
    }
}

/// The objects that the loops of a procedure access, and whether they are written.
struct Loops(Vec<(Location, bool)>);

impl Loops {
    /// A loop has few objects, or else too many to gain from knowing one.
    const MAX_OBJECTS: usize = 32;

    fn new(program: &Program, memory: &Memory, proc: Proc) -> Self {
        let (mut accesses, mut seen) = (Vec::new(), FxHashSet::default());
        for block in blocks_in_loops(program, proc).iter() {
            accesses.extend(memory.events.all[memory.events.of(block)].iter().filter_map(
                |event| {
                    let (location, writes) = match event.kind {
                        EventKind::Read(location, _) => (location, false),
                        EventKind::Write(location, _) => (location, true),
                        _ => return None,
                    };
                    let is_new = seen.len() < Self::MAX_OBJECTS
                        && seen.insert((location.object, location.tag, writes));
                    is_new.then_some((location, writes))
                },
            ));
        }
        Self(accesses)
    }

    /// Whether an access through `parameter` must keep its order with one through another pointer.
    fn conflict_with(&self, memory: &Memory, proc: Proc, parameter: Val) -> bool {
        let through = |is_own| self.0.iter().filter(move |it| (it.0.object == parameter) == is_own);
        through(true).any(|(own, writes)| {
            through(false).any(|(other, is_write)| {
                (*writes || *is_write) && memory.look_aliased(proc, own, other)
            })
        })
    }
}

/// The blocks that are numbered between a loop's header and its last latch.
fn blocks_in_loops(program: &Program, proc: Proc) -> EntitySet<Block> {
    let (mut inside, mut until) = (EntitySet::new(), None);
    for block in program.blocks_of(proc) {
        until = until.max(program.blocks[block].predecessors.last().copied());
        if until >= Some(block) {
            inside.insert(block);
        }
    }
    inside
}
