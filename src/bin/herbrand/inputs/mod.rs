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
mod project;
mod rejected;
mod response_files;
mod selection;
mod toolchain;
mod workspace;

use herbrand::llvm::{Build, Unit};
use indexmap::IndexMap;

use self::clang::Clang;
pub(crate) use self::compilation::Compilation;
use self::plan::Plan;
pub(crate) use self::project::Project;
pub(crate) use self::workspace::Finished;
use crate::controls::replace_controls;
use crate::language::Language;
use crate::parallel;
use crate::progress::Progress;
use crate::sources::Sources;

/// What the files are compiled for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    /// IR that says as much as it can of the source, and has all its assertions whatever the flags.
    #[default]
    Assertions,
    /// Such IR, with the build's own assertions.
    Equalities,
    /// The code that the build itself would give.
    Code,
}

/// The build, and notes on where it was not taken at its word.
pub(crate) fn read(
    sources: &Sources,
    goal: Goal,
    progress: &Progress,
) -> Result<(Build, Vec<String>), String> {
    let Plan { compilations, mut units, linking, mut notes, .. } = Plan::new(sources, goal)?;
    if !compilations.is_empty() {
        let clang = Clang::find(sources.clang.as_deref(), goal)?;
        let compile = |index: usize, it: &Compilation| {
            let (number, count) = (index + 1, compilations.len());
            progress.show(format!("compiling {number} of {count}: {}", it.name));
            clang.compile(it)
        };
        units.extend(parallel::try_map(&compilations, compile)?);
        notes.extend(clang.note_on_dropped_flags());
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
