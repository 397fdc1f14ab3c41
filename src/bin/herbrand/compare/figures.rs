//! Sets the builds side by side: for each unit, in total, and for each function that has changed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::Serialize;

use super::build::{Build, Builds};
use super::code::Body;
use super::remarks::Remark;
use super::variants::Variants;
use crate::controls::escape_controls;

/// A file, or the linked program.
#[derive(Serialize)]
pub(super) struct Unit {
    pub(super) name: String,
    #[serde(flatten)]
    pub(super) figures: Figures,
}

#[derive(Default, Serialize)]
pub(super) struct Figures {
    pub(super) rewrites: BTreeMap<String, u64>,
    pub(super) text: Variants<u64>,
    pub(super) checks: Variants<u64>,
    pub(super) cpu_seconds: Variants<f64>,
}

/// Its figures are 0 in a variant that does not have it.
#[derive(Serialize)]
pub(super) struct Function {
    pub(super) name: String,
    symbol: String,
    pub(super) unit: String,
    pub(super) text: Variants<u64>,
    pub(super) checks: Variants<u64>,
    pub(super) remarks: BTreeSet<Remark>,
}

impl Unit {
    pub(super) fn of(Builds { name, variants, .. }: &Builds) -> Self {
        let figures = Figures {
            rewrites: variants.pass.rewrites.clone(),
            text: variants.map(|it| it.code.text),
            checks: variants.map(|it| it.code.checks()),
            cpu_seconds: variants.map(|it| it.cpu_time.as_secs_f64()),
        };
        Self { name: escape_controls(name), figures }
    }
}

impl Figures {
    pub(super) fn total(units: &[Unit]) -> Self {
        let mut total = Self::default();
        for Unit { figures, .. } in units {
            for (kind, count) in &figures.rewrites {
                *total.rewrites.entry(kind.clone()).or_default() += count;
            }
            total.text += figures.text;
            total.checks += figures.checks;
            total.cpu_seconds += figures.cpu_seconds;
        }
        total
    }
}

/// The functions that have remarks, or another size or number of checks than in the plain build.
pub(super) fn changed_functions(all: &[Builds]) -> Vec<Function> {
    let mut functions = Vec::from_iter(all.iter().flat_map(functions));
    functions
        .retain(|it| it.text.change() != 0 || it.checks.change() != 0 || !it.remarks.is_empty());
    // Many files may have a copy of one inline function.
    let mut seen = HashSet::new();
    functions.retain(|it| seen.insert((it.symbol.clone(), it.text, it.checks, it.remarks.clone())));
    functions.sort_by_key(|it| Reverse((it.text.change().abs(), it.checks.change().abs())));
    functions
}

fn functions(Builds { name, variants, remarks }: &Builds) -> impl Iterator<Item = Function> {
    let mut names = BTreeMap::new();
    for Build { code, .. } in [&variants.plain, &variants.pass] {
        names.extend(code.functions.iter().map(|(symbol, body)| (symbol, &body.name)));
    }
    let mut remarks_of = BTreeMap::<_, BTreeSet<_>>::new();
    for remark in remarks {
        remarks_of.entry(&remark.function).or_default().insert(remark.clone());
        // A function that both builds have inlined everywhere is known by its symbol alone.
        names.entry(&remark.function).or_insert(&remark.function);
    }
    names.into_iter().map(move |(symbol, function)| {
        let each =
            |of: fn(&Body) -> u64| variants.map(|it| it.code.functions.get(symbol).map_or(0, of));
        Function {
            name: escape_controls(function),
            symbol: escape_controls(symbol),
            unit: escape_controls(name),
            text: each(|it| it.text),
            checks: each(|it| it.checks),
            remarks: remarks_of.remove(symbol).unwrap_or_default(),
        }
    })
}
