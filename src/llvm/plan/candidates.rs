//! For each value of the module, the earlier values that no run could tell from it.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::edits::Edits;
use super::equalities::Equalities;
use crate::analysis::Fingerprints;
use crate::llvm::lower::Model;
use crate::program::{Def, Value};

pub(super) struct Candidates {
    /// The parameters and instructions that may be redundant, in dominator order.
    pub(super) subjects: Vec<Value>,
    /// The nearest dominating value with the same fingerprint.
    previous: SecondaryMap<Value, PackedOption<Value>>,
    constants: FxHashMap<u64, Value>,
    kept: EntitySet<Value>,
}

impl Candidates {
    pub(super) fn new(model: &Model, fingerprints: &Fingerprints) -> Self {
        let program = &model.program;
        let fingerprint = |value| fingerprints.get(value).expect("it existed when they were taken");
        let atoms = program.placeless().filter(|&it| model.origins[it].is_some());
        let constants = atoms.map(|atom| (fingerprint(atom), atom)).collect();
        let mut candidates = Self {
            subjects: Vec::new(),
            previous: SecondaryMap::with_capacity(program.values.len()),
            constants,
            kept: EntitySet::new(),
        };
        let mut values = Vec::new();
        for (_, function) in model
            .functions
            .iter()
            .filter(|&(proc, _)| guard!("optnone-subject", model.is_editable(proc)))
        {
            let own = function.lowered().filter(|&value| model.origins[value].is_some());
            values.clear();
            values.extend(own.filter_map(|value| Some((program.point(value)?, value))));
            // They are nearly in order, which only this sort makes use of.
            values.sort();
            let mut latest = FxHashMap::with_capacity_and_hasher(values.len(), Default::default());
            for &(point, value) in &values {
                let fingerprint = fingerprint(value);
                let mut previous = latest.insert(fingerprint, value);
                while let Some(other) = previous.filter(|&other| {
                    hazard!("leader-dominates", !program.is_available(other, point))
                }) {
                    previous = candidates.previous[other].expand();
                }
                let content = program.source(value);
                let is_join =
                    content != value && matches!(program.values[content].def, Def::Phi(_));
                if previous.is_some() {
                    candidates.previous[value] = previous.into();
                }
                if previous.is_some() || is_join || candidates.constants.contains_key(&fingerprint)
                {
                    candidates.subjects.push(value);
                }
            }
        }
        candidates
    }

    pub(super) fn constant(&self, fingerprints: &Fingerprints, value: Value) -> Option<Value> {
        self.constants.get(&fingerprints.get(value)?).copied()
    }

    /// Lets `value` stay a candidate although it is replaced.
    pub(super) fn keep(&mut self, value: Value) {
        self.kept.insert(value);
    }

    /// The nearest candidate before `value` that has not been replaced.
    pub(super) fn before(&mut self, value: Value, edits: &Edits) -> Option<Value> {
        let mut previous = self.previous[value].expand();
        while let Some(gone) =
            previous.filter(|&it| edits.is_replaced(it) && !self.kept.contains(it))
        {
            previous = self.previous[gone].expand();
            self.previous[value] = previous.into();
        }
        previous
    }
}

/// What a call passes for a cell may come from phis of its own, which have had no leader. This finds
/// the equal phis of the same blocks, since a test may be about one of those.
pub(super) fn relate_phis(model: &mut Model, equalities: &mut Equalities) {
    let (program, fingerprints) = (&model.program, equalities.fingerprints);
    let key = |value| match program.values[value].def {
        Def::Phi(_) => Some((program.point(value)?.block, fingerprints.get(value)?)),
        _ => None,
    };
    let mut pending: Vec<_> =
        program.calls.values().flat_map(|it| &it.arguments).copied().collect();
    let (mut firsts, mut seen) = (FxHashMap::default(), EntitySet::new());
    while let Some(phi) = pending.pop().map(|it| program.source(it)) {
        if let Some(key) = key(phi).filter(|_| model.origins[phi].is_none() && seen.insert(phi)) {
            firsts.insert(key, None);
            pending.extend(program.operands(phi));
        }
    }
    let pairs = program.values.keys().filter_map(|phi| {
        let first = *firsts.get_mut(&key(phi)?)?.get_or_insert(phi);
        (first != phi).then_some((first, phi))
    });
    for (first, phi) in pairs.collect::<Vec<_>>() {
        equalities.turn_to(phi);
        if equalities.prove_same_bits(model, (first, phi)).is_some() {
            model.program.note_same_bits(first, phi);
        }
    }
}
