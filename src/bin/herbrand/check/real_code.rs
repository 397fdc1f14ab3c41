//! From the command line to the units of a program, and on to their verdicts.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use herbrand::llvm::{Build, Check, Findings, Scope, Unit};

use super::clang::{Clang, Compilation};
use super::database::Database;
use super::progress::{self, Progress};
use super::{Arguments, Language, report};

pub(super) fn passes(arguments: &Arguments) -> Result<bool, String> {
    report::run(&arguments.gate, || progress::with(|progress| check(arguments, progress)))
}

fn check(arguments: &Arguments, progress: &Progress) -> Result<Findings, String> {
    let (compilations, mut units) = inputs(arguments)?;
    if !compilations.is_empty() {
        let clang = Clang::find(arguments.clang.as_deref())?;
        units.extend(compile(&clang, &compilations, progress)?);
    }
    let scope = match arguments {
        Arguments { whole_program: true, .. } => Some(Scope::Program),
        Arguments { library: true, .. } => Some(Scope::Library),
        _ => None,
    };
    let options = &arguments.options.join(",");
    let fail_functions = arguments.gate.fail_functions.clone();
    let build = Build { units, fail_functions, ..Build::default() };
    let mut findings =
        Check { scope, options, progress: &|it| progress.show(it) }.run_build(build)?;
    if compilations.iter().any(Compilation::defines_ndebug) {
        findings.note("-DNDEBUG is ignored, since it would leave nothing to check");
    }
    Ok(findings)
}

/// The files that have to be compiled, and those that are IR already.
fn inputs(arguments: &Arguments) -> Result<(Vec<Compilation>, Vec<Unit>), String> {
    let database = arguments.build.as_deref().map(Database::read).transpose()?;
    let files = match &database {
        Some(database) if arguments.files.is_empty() => database.sources(),
        _ => arguments.files.clone(),
    };
    let (mut compilations, mut units, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for file in files {
        let name = file.display().to_string();
        let unreadable = |error| format!("error: cannot read {name}: {error}");
        if !seen.insert(file.canonicalize().map_err(unreadable)?) {
            continue;
        }
        match Language::of(&file) {
            Some(Language::Ir) => {
                let ir = fs::read(&file).map_err(unreadable)?;
                units.push(Unit { name, ir, directory: PathBuf::new(), written: Vec::new() });
            }
            Some(language @ (Language::C | Language::Cxx)) => {
                let mut compilation = match &database {
                    Some(database) => database.compilation(&file, language)?,
                    None => Compilation::of(&file, language),
                };
                compilation.add_flags(&arguments.flags);
                compilations.push(compilation);
            }
            Some(Language::Header) => {
                return Err(not_a_unit(&file, "a header; name a file that includes it"));
            }
            None => {
                return Err(not_a_unit(
                    &file,
                    "not C, C++ or LLVM IR; a .hb program is checked alone",
                ));
            }
        }
    }
    Ok((compilations, units))
}

fn not_a_unit(file: &Path, what: &str) -> String {
    format!("error: {} is {what}", file.display())
}

/// Compiles on all processors. The error is that of the first file that has one.
fn compile(clang: &Clang, all: &[Compilation], progress: &Progress) -> Result<Vec<Unit>, String> {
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
