//! Removes the stores that equalities make useless.
//!
//! Soundness, for both kinds:
//! - The cell already holds a value that refines the one stored, under the same type tag, so memory
//!   stays as it would have been.
//! - Every load of a private global has been replaced, and nothing else can read one.

use rustc_hash::FxHashSet;

use super::edits::{Action, Edits};
use super::equalities::{Equalities, proof_by_copies};
use crate::analysis::{Evidence, Strength};
use crate::llvm::alias::{Findings, Memory};
use crate::llvm::ir::{Inst, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::RewriteKind;
use crate::program::{Def, Value};

pub(super) fn remove(
    model: &mut Model,
    (memory, findings): (&Memory, &Findings),
    equalities: &mut Equalities,
    edits: &mut Edits,
) {
    let mut removal = Removal { edits, removed: FxHashSet::default() };
    for global in memory
        .private
        .all
        .iter()
        .filter(|global| guard!("global-had-loads", !global.loads.is_empty()))
    {
        // A leak checker finds a block through the pointer that a global keeps.
        let keeps_a_block =
            |store: &Inst| store.operand(0).is_call() && store.operand(0).ty().may_point();
        if global.loads.iter().all(|&load| guard!("global-loads-gone", removal.edits.is_gone(load)))
            && guard!("store-keeps-block", !global.stores.iter().any(keeps_a_block))
        {
            for &store in &global.stores {
                removal.remove(model, store, Useless::NeverLoaded, Evidence::default());
            }
        }
    }
    for &(store, [held, stored]) in &findings.silent_stores {
        if equalities.fingerprints.agree(held, stored) && !removal.removed.contains(&store) {
            equalities.turn_to_instruction(store);
            let stripped = model.program.source(stored);
            let proved = match model.program.is_copy_of(stored, held) {
                true => Some(proof_by_copies(&model.program, (stored, held))),
                false => equalities.prove(
                    model,
                    guard!("held-value-exact", Strength::Exact, Strength::Bits),
                    (held, stripped),
                ),
            };
            if let Some(proved) = proved {
                removal.remove(model, store, Useless::AlreadyHeld, equalities.evidence(proved));
            }
        }
    }
}

/// Why a store can go.
#[derive(Clone, Copy)]
pub(crate) enum Useless {
    AlreadyHeld,
    NeverLoaded,
}

struct Removal<'a, 'b> {
    edits: &'a mut Edits<'b>,
    removed: FxHashSet<Inst>,
}

impl Removal<'_, '_> {
    fn remove(&mut self, model: &Model, store: Inst, why: Useless, evidence: Evidence) {
        let function = store.function();
        if model.may_edit(function) && !self.removed.contains(&store) && self.edits.admits() {
            self.removed.insert(store);
            let action = Action::RemoveStore(why);
            self.edits.change(RewriteKind::Stores, function, store, action, evidence);
        }
    }
}

/// The loads of the private globals that serve as temporaries: each finds a value that its own
/// function has at hand. To keep those in registers costs at worst a spill in place of each store.
pub(super) fn loads_of_temporaries(model: &Model, memory: &Memory) -> Vec<Value> {
    let program = &model.program;
    let value_of = |ir: Val| model.value_in(*model.procs.get(&ir.enclosing_function())?, ir);
    let mut temporaries = Vec::new();
    for global in memory.private.all.iter().filter(|global| !global.stores.is_empty()) {
        // A stored value is at hand even if it is a load, whose content only the model has.
        let operands = global.stores.iter().map(|store| store.operand(0));
        let stored = operands.filter(|it| !it.is_constant()).filter_map(value_of);
        let stored: FxHashSet<_> = stored.map(|it| program.source(it)).collect();
        let at_hand = |&load: &Inst| {
            let value = value_of(load.val())?;
            let is_known = |it: Value| {
                (model.origins[it].is_some() || stored.contains(&program.source(it))) && it != value
            };
            let content = program.source(value);
            let is_join = matches!(program.values[content].def, Def::Phi(_))
                && program.operands(content).iter().all(|&it| is_known(it));
            (is_known(content) || is_join).then_some(value)
        };
        let loads: Option<Vec<_>> = global.loads.iter().map(at_hand).collect();
        temporaries.extend(loads.into_iter().flatten());
    }
    temporaries
}
