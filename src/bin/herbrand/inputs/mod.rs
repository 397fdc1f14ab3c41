//! From the command line to the IR of a build.

mod clang;
mod compilation;
mod database;
mod flag_tables;
mod flags;
mod launchers;
mod linker;
mod plan;
mod precompiled;
mod preprocessed;
mod rejected;
mod response_files;
mod selection;
mod toolchain;
mod workspace;

use std::collections::{BTreeSet, HashSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use herbrand::llvm::{Build, Unit};
use indexmap::IndexMap;

use self::clang::{Clang, Compiled};
use self::compilation::Compilation;
use self::plan::Plan;
use crate::controls::replace_controls;
use crate::language::Language;
use crate::progress::Progress;
use crate::sources::Sources;

/// What becomes of `-DNDEBUG`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Assertions {
    /// It is ignored, and the assertions that the source has are listed.
    On,
    #[default]
    AsBuilt,
}

/// The build, and notes on where it was not taken at its word.
pub(crate) fn read(
    sources: &Sources,
    assertions: Assertions,
    progress: &Progress,
) -> Result<(Build, Vec<String>), String> {
    let Plan { compilations, mut units, linking, mut notes, .. } = Plan::new(sources, assertions)?;
    let mut dropped = BTreeSet::new();
    if !compilations.is_empty() {
        let mut seen = HashSet::new();
        let distinct: Vec<_> = compilations.iter().filter(|it| seen.insert(&it.recipe)).collect();
        let clang = Clang::find(sources.clang.as_deref(), assertions)?;
        for compiled in compile(&clang, &distinct, assertions, progress)? {
            units.push(compiled.unit);
            dropped.extend(compiled.dropped);
        }
    }
    if !dropped.is_empty() {
        let flags = Vec::from_iter(dropped).join(" ");
        notes.insert(format!(
            "these flags are taken not to change the meaning, and are dropped: {flags}"
        ));
    }
    let build = Build {
        units: distinct_units(units),
        may_be_several_programs: sources.build.is_some(),
        other_code: linking.other_code.as_deref().map(replace_controls),
        linker_symbols: linking.symbols.into_iter().collect(),
        fail_functions: Vec::new(),
    };
    Ok((build, notes.iter().map(|it| replace_controls(it)).collect()))
}

/// Configurations that give the same IR are one, with the assertions that any of them has.
fn distinct_units(units: Vec<Unit>) -> Vec<Unit> {
    let mut distinct = IndexMap::new();
    for Unit { name, ir, directory, written } in units {
        let (_, all_written) = distinct.entry((name, ir)).or_insert((directory, Vec::new()));
        all_written.extend(written);
    }
    let unit = |((name, ir), (directory, written))| Unit { name, ir, directory, written };
    distinct.into_iter().map(unit).collect()
}

/// Compiles on all processors. The error is that of the first file that has one.
fn compile(
    clang: &Clang,
    all: &[&Compilation],
    assertions: Assertions,
    progress: &Progress,
) -> Result<Vec<Compiled>, String> {
    let mut results = Vec::from_iter(all.iter().map(|_| None));
    let queue = Mutex::new((1..).zip(all).zip(&mut results));
    let has_failed = AtomicBool::new(false);
    let next = || queue.lock().expect("no worker panics").next();
    let work = || {
        while !has_failed.load(Ordering::Relaxed)
            && let Some(((number, compilation), slot)) = next()
        {
            progress.show(format!("compiling {number} of {}: {}", all.len(), compilation.name));
            let result = slot.insert(clang.compile(compilation, assertions));
            has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
        }
    };
    let workers = thread::available_parallelism().map_or(1, usize::from).min(all.len());
    thread::scope(|scope| (0..workers).for_each(|_| _ = scope.spawn(work)));
    results.into_iter().flatten().collect()
}
