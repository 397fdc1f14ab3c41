//! `herbrand check` on real code: proves assertions by optimising their failures away.
//!
//! Each assertion gets [`markers`]: calls that no pass may drop from a path that a run can take.
//! The files are linked, and the module is optimised, first by LLVM alone and then with this pass.
//! An assertion holds if no call of its failure marker is left. The other markers tell a proof from
//! code that was merely dropped.
//!
//! # Why that is a proof
//!
//! A pass may replace a program by one that has only some of its behaviours, where LLVM's rules
//! leave a choice. It cannot drop a behaviour that depends on what an unknown function returns or
//! does. So before any pass that could choose, three steps make a program that has every behaviour
//! of the source, and leaves each choice to an unknown function:
//!
//! 1. [`scope`] lets unknown code use every symbol that the linker, the libraries or assembly can.
//! 2. `distrust` removes what LLVM assumes and C does not, of the library (`check_library.cpp` in
//!    the shim) and of the program (`check_program.cpp`).
//! 3. Each result that may vary gets an unknown part: that of an uninitialised variable, of
//!    floating-point arithmetic, of a library function or of a question to the compiler
//!    (`check_choices.cpp`), and the address of a local (`check_addresses.cpp`).
//!
//! These steps only drop claims and add behaviours. What the passes, which [`prover`] lists, may
//! still assume is in docs/check.md. Above all it is that no run has undefined behaviour, and
//! [`undefined`] warns where that is plainly false.
//!
//! At first a run may go on after a failure, so that no proof rests on another assertion. What is
//! left is tried again with failures that end the run, as they really do. The pass also gets to see
//! the program as written, since LLVM may optimise two like computations in unlike ways.

mod explain;
mod findings;
mod macros;
mod markers;
mod obstacles;
mod programs;
mod prover;
mod scope;
mod sites;
mod undefined;

use std::path::PathBuf;

use rustc_hash::FxHashSet;

pub use self::findings::{Assertion, Findings, Proof, Verdict};
use self::programs::{Group, Interface, Programs};
use self::prover::{Outcomes, Prover};
pub use self::scope::Scope;
use self::sites::Sites;
use super::ir::{OwnedModule, Session};
use super::options::Switch;
use super::{pass, standalone};

/// One file of a program.
pub struct Unit {
    /// What to call it in messages.
    pub name: String,
    /// Textual IR or bitcode.
    pub ir: Vec<u8>,
    /// What the paths in its assertions are relative to.
    pub directory: PathBuf,
    /// The assertions in its source, if it has one. The IR need not have them all.
    pub written: Vec<Written>,
}

/// An assertion as the preprocessor leaves it.
#[derive(Debug, PartialEq, Eq)]
pub struct Written {
    /// The value of `__FILE__`.
    pub file: String,
    /// The value of `__LINE__`.
    pub line: u32,
    /// The condition.
    pub text: String,
    /// `NDEBUG` was defined.
    pub is_disabled: bool,
}

/// The files of a build, and what its commands say beyond them.
#[derive(Default)]
pub struct Build {
    /// A file that is compiled in several ways has a unit for each, all of one name.
    pub units: Vec<Unit>,
    /// Whether units that define one symbol belong to different programs, rather than being an error.
    pub may_be_several_programs: bool,
    /// Why code beyond the units may name their symbols, as in "the build has start.S".
    pub other_code: Option<String>,
    /// The names in flags for the linker, which may use such a symbol or put another in its place.
    pub linker_symbols: Vec<String>,
    /// Each call of a function with one of these names is an assertion that has failed.
    pub fail_functions: Vec<String>,
}

/// How to check a program.
pub struct Check<'a> {
    /// What the files are, or `None` to tell from their symbols.
    pub scope: Option<Scope>,
    /// Options of the pass.
    pub options: &'a str,
    /// Is told what is being done.
    pub progress: &'a dyn Fn(String),
}

impl Check<'_> {
    /// Gives a verdict on each assertion of the program that `units` make up.
    pub fn run(&self, units: Vec<Unit>) -> Result<Findings, String> {
        self.run_build(Build { units, ..Build::default() })
    }

    /// Gives a verdict on each assertion of a build. One holds if it does in each program that has it.
    pub fn run_build(&self, build: Build) -> Result<Findings, String> {
        standalone::validate(self.options)?;
        let (session, mut sites) = (Session::new(), Sites::new(build.fail_functions));
        let (mut parts, mut interfaces) = (Vec::new(), Vec::new());
        for unit in build.units {
            (self.progress)(format!("reading {}", unit.name));
            let mut module = session.parse(&unit.name, &unit.ir)?;
            sites.mark(&mut module, &unit);
            module.separate_inline_definitions();
            if build.may_be_several_programs {
                interfaces.push(Interface::of(&unit.name, &module));
            }
            parts.push((unit.name, module));
        }

        let mut run = Run {
            check: self,
            other_code: build.other_code,
            replaceable: build.linker_symbols.into_iter().collect(),
            outcomes: Outcomes::default(),
            notes: Vec::new(),
        };
        match Programs::find(&interfaces) {
            None => _ = run.check_program(link(parts, build.may_be_several_programs)?, None)?,
            Some(programs) => {
                // A test's own `time` is not linked into the other programs.
                let replacements = interfaces.iter().flat_map(|it| &it.replacements);
                run.replaceable
                    .extend(replacements.filter(|_| guard!("check-mocks", true, false)).cloned());
                run.check_programs(&programs, &parts)?;
            }
        }
        run.notes
            .extend(sites.unmatched.iter().map(|it| format!("no file has the fail function {it}")));
        Ok(Findings::new(&sites, &run.outcomes, run.notes))
    }
}

/// A unit's name, and its module with markers.
type Part<'a> = (String, OwnedModule<'a>);

fn link(parts: Vec<Part>, may_have_archives: bool) -> Result<OwnedModule, String> {
    let mut parts = parts.into_iter();
    let (_, mut whole) = parts.next().ok_or("error: there is no file to check")?;
    let (names, others): (Vec<_>, _) = parts.unzip();
    whole.link(others, may_have_archives).map_err(|(index, error)| {
        let name = names.get(index).map_or("them", String::as_str);
        format!("{error}\nnote: while linking {name}; give the files of one program")
    })?;
    Ok(whole)
}

/// The programs of one build that have been checked so far.
struct Run<'a> {
    check: &'a Check<'a>,
    other_code: Option<String>,
    replaceable: FxHashSet<String>,
    outcomes: Outcomes,
    notes: Vec<String>,
}

impl Run<'_> {
    fn check_programs(&mut self, programs: &Programs, parts: &[Part]) -> Result<(), String> {
        let linked =
            |group: &Group| link(group.units.iter().map(|&it| parts[it].clone()).collect(), true);
        let (mut settled, mut count, mut are_all_whole) = (FxHashSet::default(), 0, true);
        for group in programs.executables() {
            count += 1;
            are_all_whole &= self.check_program(linked(&group)?, group.doubt)? == Scope::Program;
            settled.extend(group.units);
        }
        // The unknown code of one program may call a unit that only another is known to need.
        if hazard!("check-open-program", !are_all_whole) {
            settled.clear();
        }
        let libraries = programs.libraries(&settled);
        for group in &libraries {
            self.prove(linked(group)?, Scope::Library)?;
        }
        let note = format!(
            "these files cannot be one program, so an assertion holds only if it does in each that \
             has it (programs: {count}, libraries: {})",
            libraries.len()
        );
        self.notes.insert(0, note);
        Ok(())
    }

    /// Returns the scope in which it was checked. With a `doubt`, the files may not be all.
    fn check_program(
        &mut self,
        module: OwnedModule,
        doubt: Option<String>,
    ) -> Result<Scope, String> {
        let (scope, note) = match (self.check.scope, doubt) {
            (Some(Scope::Library), _) => (Scope::Library, None),
            (_, Some(doubt)) => (Scope::Library, Some(scope::note_on_library(&doubt))),
            (Some(Scope::Program), _) => (Scope::Program, None),
            (None, None) => {
                let (scope, note) = scope::infer(&module, self.other_code.as_deref());
                (scope, Some(note))
            }
        };
        self.notes.extend(note.filter(|it| !self.notes.contains(it)));
        self.prove(module, scope).map(|()| scope)
    }

    fn prove(&mut self, mut module: OwnedModule, scope: Scope) -> Result<(), String> {
        let Check { options, progress, .. } = *self.check;
        scope::close(&mut module, scope, &self.replaceable);
        let main_once = if scope == Scope::Program { "main-once" } else { "" };

        let has_threads =
            !pass::options(options).map_err(|it| format!("error: {it}"))?[Switch::SingleThread];
        let options = format!("no-profit,{main_once},{options}");
        self.outcomes.merge(Prover { scope, has_threads, options, progress }.prove(module)?);
        Ok(())
    }
}
