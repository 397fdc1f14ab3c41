//! `herbrand infer` and `herbrand summaries` on real code.
//!
//! The program is linked as for [`check`](super::assertions). At each point of interest it gets a
//! *probe*: a call without effects, whose arguments are loads of the variables and fields in scope.
//! Once the program is lowered to the model, the arguments are values like any other, and
//! [`Inference`](crate::analysis::Inference) finds the equalities between them.
//!
//! # Why they hold
//!
//! The program goes through the steps that leave LLVM no choice in `check`. Then only `sroa` runs,
//! and code is dropped that no run can reach. An equality is one of bits, so it can fail only where a
//! value is poison, which takes undefined behaviour in C.
//!
//! The loads of a probe are speculated, as the [memory](crate::memory) layer expects of any load
//! that is not `noundef`: they say nothing about the program's own. What they find is right
//! wherever the source could read that field.

mod classes;
mod expression;
mod facts;
mod invariants;
mod model;
mod probe;
mod pure;
mod report;
mod source;
mod speller;
mod summaries;
mod tree;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use self::facts::Facts;
use self::invariants::Listing;
use self::report::{Heading, Report, Section};
use self::source::Source;
use self::summaries::Summary;
use super::assertions::{Build, Check, Prover, is_named};
use super::ir::{Func, Host, Module, OwnedModule};
use super::names::is_reserved;
use super::options::{Limit, Options};
use super::pass;

/// Parts of the paths of the system's headers, whose functions are listed only if they are asked for.
const SYSTEM_FOLDERS: [&str; 4] = ["/usr/include/", "/include/c++/", "/lib/clang/", "/rustc/"];

/// The default of `caller-depth`. The pass saves time with less, which most real functions reach.
const CALLER_DEPTH: u64 = 32;

/// How to find what holds in a program.
pub struct Infer<'a> {
    /// The assumptions, which are those of a verdict.
    pub check: Check<'a>,
    /// The names of the functions to list. Without any, those of the project are.
    pub functions: &'a [String],
}

impl Infer<'_> {
    /// The equalities at each loop head, after each call and at each return. The report begins with
    /// `notes`, and displays and serialises as the command prints it.
    pub fn invariants(
        &self,
        build: Build,
        notes: Vec<String>,
    ) -> Result<impl Display + Serialize + use<>, String> {
        self.run::<Listing>(build, notes)
    }

    /// What each function does to its inputs, in a like report.
    pub fn summaries(
        &self,
        build: Build,
        notes: Vec<String>,
    ) -> Result<impl Display + Serialize + use<>, String> {
        self.run::<Summary>(build, notes)
    }

    fn run<S: Section>(&self, build: Build, mut notes: Vec<String>) -> Result<Report<S>, String> {
        let mut report = Report::new(self.functions.is_empty());
        let mut unmatched: Vec<_> = self.functions.iter().collect();
        let mut visit = |mut module: OwnedModule, prover: Prover| {
            let chosen = self.choose(&module);
            unmatched.retain(|name| !chosen.iter().any(|(it, _)| is_named(&module, *it, name)));
            self.add_program(&mut report, &mut module, chosen, &prover)
        };
        notes.extend(self.check.for_each_program(
            build,
            "an equality",
            &mut |_, _| {},
            &mut visit,
        )?);
        if let Some(name) = unmatched.first() {
            return Err(format!("error: no file has code for a function {name}"));
        }
        report.finish(notes);
        Ok(report)
    }

    fn choose(&self, module: &Module) -> Vec<(Func, Heading)> {
        let here = Path::new(".").canonicalize().unwrap_or_default();
        let defined = module.functions().filter(|it| !it.is_declaration() && !it.is_artificial());
        let chosen = defined.filter_map(|function| {
            let path = module.source_path(function).map(PathBuf::from);
            let path = path.map(|it| it.canonicalize().unwrap_or(it));
            let is_wanted = match (self.functions, &path) {
                ([], Some(path)) => {
                    !SYSTEM_FOLDERS.iter().any(|it| path.to_string_lossy().contains(it))
                }
                ([], None) => !is_reserved(function),
                (names, _) => names.iter().any(|name| is_named(module, function, name)),
            };
            let (symbol, line) = (function.name(), function.first_line());
            is_wanted.then(|| {
                let file =
                    path.map(|it| it.strip_prefix(&here).unwrap_or(&it).display().to_string());
                let name = if line == 0 { symbol } else { module.function_name(function) };
                (function, Heading { file, line, name })
            })
        });
        chosen.collect()
    }

    fn add_program<S: Section>(
        &self,
        report: &mut Report<S>,
        module: &mut OwnedModule,
        chosen: Vec<(Func, Heading)>,
        prover: &Prover,
    ) -> Result<(), String> {
        (self.check.progress)("adding probes".to_owned());
        let functions: Vec<_> = chosen.iter().map(|it| it.0).collect();
        module.add_probes(&functions, S::IS_SUMMARY);
        // A function that is about to be dropped is listed too, with its points as unreachable.
        let mut sources = FxHashMap::<Option<String>, Rc<Source>>::default();
        let mut section = |(function, heading): (Func, Heading)| {
            report.add_globals_of(function);
            let file = heading.file.clone().filter(|_| heading.has_source());
            let read =
                |it: &Option<String>| Rc::new(it.as_deref().map(Source::read).unwrap_or_default());
            let source = sources.entry(file).or_insert_with_key(read).clone();
            (function, S::new(function, heading, source))
        };
        let mut sections: Vec<_> = chosen.into_iter().map(&mut section).collect();

        prover.distrust(module)?;
        module.run(None, S::PRUNE)?;
        prover.open_choices(module, "")?;

        let defaults = Options::default().with(Limit::Callers, CALLER_DEPTH);
        let options =
            pass::options_over(defaults, &prover.options).map_err(|it| format!("error: {it}"))?;
        let mut analyse = |host: &Host| {
            // A new function may have the address of one that is gone, but it has no probes.
            let left: FxHashSet<_> =
                host.module().functions().filter(|it| it.probes().next().is_some()).collect();
            Facts::with(host, &options, S::IS_SUMMARY, report.definitions.len(), |facts| {
                for (function, section) in sections.iter_mut().filter(|it| left.contains(&it.0)) {
                    (self.check.progress)(format!("inferring in {}", section.heading().name));
                    section.fill(*function, facts);
                    facts.limits_hit().for_each(|it| report.fall_short(it, section.heading()));
                }
                report.definitions.extend(facts.definitions());
            });
        };
        module.run(Some(&mut analyse), "no-op-module")?;
        sections.into_iter().for_each(|(_, section)| report.add(section));
        Ok(())
    }
}
