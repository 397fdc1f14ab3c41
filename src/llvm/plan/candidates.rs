//! For each value of the module, the earlier values that have its fingerprint and may be equal to it.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::edits::Edits;

use crate::analysis::Fingerprints;
use crate::budget::Budget;
use crate::llvm::context::Context;
use crate::llvm::lower::Model;
use crate::program::{Def, Follow, Value};

pub(super) struct Candidates {
    /// The parameters and instructions that may be redundant, in dominator order. After them come
    /// some phis that only the model has, of which it is enough to know what they are equal to.
    pub(super) subjects: Vec<Value>,
    /// The nearest dominating value with the same fingerprint.
    previous: SecondaryMap<Value, PackedOption<Value>>,
    /// The constants of the module, by their fingerprints.
    constants: FxHashMap<u64, Value>,
    /// The values that can still be leaders although they are replaced.
    kept: EntitySet<Value>,
}

impl Candidates {
    pub(super) fn new(cx: Context, model: &Model, fingerprints: &Fingerprints) -> Self {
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
            .filter(|&(proc, _)| guard!("optnone-subject", model.is_examined(proc)))
        {
            let own = function.lowered().filter(|&value| model.origins[value].is_some());
            values.clear();
            values.extend(own.filter_map(|value| Some((program.point(value)?, value))));
            // They are nearly in order, and the stable sort is the one that is fast on such input.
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
        if cx.options.uses_conditions() {
            candidates.add_passed_phis(model, fingerprints);
        }
        candidates
    }

    /// What a call passes for a cell may be a phi that no instruction stands for. A test may be about
    /// an equal phi of the same block, so each such phi gets the first of those for its candidate.
    fn add_passed_phis(&mut self, model: &Model, fingerprints: &Fingerprints) {
        let program = &model.program;
        let key = |value| match program.values[value].def {
            Def::Phi(_) => Some((program.point(value)?.block, fingerprints.get(value)?)),
            _ => None,
        };
        let is_hidden = |value| model.origins[value].is_none() && key(value).is_some();
        let arguments = program.calls.values().flat_map(|call| &call.arguments);
        let passed = arguments.map(|&it| program.source(it)).filter(|&it| is_hidden(it));
        let mut firsts = FxHashMap::default();
        _ = program.slice(passed, &mut Budget::unlimited(), |value| {
            let source = program.source(value);
            let Some(key) = key(source).filter(|_| is_hidden(source)) else {
                return Follow::Nothing;
            };
            firsts.insert(key, None);
            Follow::Sources
        });
        for phi in program.values.keys() {
            if let Some(first) = key(phi).and_then(|key| firsts.get_mut(&key))
                && *first.get_or_insert(phi) != phi
                && is_hidden(phi)
            {
                self.previous[phi] = (*first).into();
                self.subjects.push(phi);
            }
        }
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
