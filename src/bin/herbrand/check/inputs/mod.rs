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

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use clap::Args;
use herbrand::llvm::{Build, Unit};

use self::clang::{Clang, Compiled};
use self::compilation::Compilation;
use self::plan::Plan;
use super::progress::{Progress, replace_controls};
use super::{Arguments, Language};

#[derive(Args)]
pub(super) struct InputArguments {
    /// With -p, leave out the entries whose source, output or directory is PATH or below it
    #[arg(long, value_name = "PATH", requires = "build")]
    pub(super) exclude: Vec<PathBuf>,
    /// Drop FLAG from the commands, as one that does not change the meaning of the program
    #[arg(long, value_name = "FLAG", allow_hyphen_values = true)]
    pub(super) ignore_flag: Vec<String>,
}

/// The build, and notes on where it was not taken at its word.
pub(super) fn read(
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Build, Vec<String>), String> {
    let Plan { compilations, mut units, linking, mut notes, .. } = Plan::new(arguments)?;
    let mut dropped = BTreeSet::new();
    if !compilations.is_empty() {
        let mut seen = HashSet::new();
        let distinct: Vec<_> = compilations.iter().filter(|it| seen.insert(&it.recipe)).collect();
        let clang = Clang::find(arguments.clang.as_deref())?;
        for compiled in compile(&clang, &distinct, progress)? {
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
        may_be_several_programs: arguments.build.is_some(),
        other_code: linking.other_code.as_deref().map(replace_controls),
        linker_symbols: linking.symbols.into_iter().collect(),
        fail_functions: arguments.gate.fail_functions.clone(),
    };
    Ok((build, notes.iter().map(|it| replace_controls(it)).collect()))
}

/// Configurations that give the same IR are one, with the assertions that any of them has.
fn distinct_units(units: Vec<Unit>) -> Vec<Unit> {
    let mut first = HashMap::new();
    let firsts: Vec<usize> = (units.iter().enumerate())
        .map(|(index, it)| *first.entry((&it.name, &it.ir)).or_insert(index))
        .collect();
    let mut distinct = BTreeMap::<usize, Unit>::new();
    for (unit, first) in units.into_iter().zip(firsts) {
        match distinct.get_mut(&first) {
            Some(first) => first.written.extend(unit.written),
            None => _ = distinct.insert(first, unit),
        }
    }
    distinct.into_values().collect()
}

/// Compiles on all processors. The error is that of the first file that has one.
fn compile(
    clang: &Clang,
    all: &[&Compilation],
    progress: &Progress,
) -> Result<Vec<Compiled>, String> {
    let (queue, results) = (Mutex::new(all.iter().enumerate()), Mutex::new(Vec::new()));
    let has_failed = AtomicBool::new(false);
    let next = || queue.lock().expect("no worker panics").next();
    let work = || {
        while !has_failed.load(Ordering::Relaxed)
            && let Some((index, compilation)) = next()
        {
            progress.show(format!(
                "compiling {} of {}: {}",
                index + 1,
                all.len(),
                compilation.name
            ));
            let result = clang.compile(compilation);
            has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
            results.lock().expect("no worker panics").push((index, result));
        }
    };
    let workers = thread::available_parallelism().map_or(1, usize::from).min(all.len());
    thread::scope(|scope| (0..workers).for_each(|_| _ = scope.spawn(work)));
    let mut results = results.into_inner().expect("no worker panics");
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
