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
mod linking;
mod macros;
mod markers;
mod obstacles;
mod programs;
mod prover;
mod scope;
mod sites;
mod undefined;

use std::path::PathBuf;

pub use self::findings::{Assertion, Findings, Proof, Verdict};
pub(super) use self::markers::{hides_address, is_inert};
use self::prover::Outcomes;
pub(super) use self::prover::Prover;
pub use self::scope::Scope;
use self::sites::Sites;
pub(super) use self::sites::is_named;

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
    pub fn run_build(&self, mut build: Build) -> Result<Findings, String> {
        let mut sites = Sites::new(std::mem::take(&mut build.fail_functions));
        let mut outcomes = Outcomes::default();
        let mut notes = self.for_each_program(
            build,
            "an assertion",
            &mut |module, unit| sites.mark(module, unit),
            &mut |module, prover| prover.prove(module).map(|it| outcomes.merge(it)),
        )?;
        notes
            .extend(sites.unmatched.iter().map(|it| format!("no file has the fail function {it}")));
        Ok(Findings::new(&sites, &outcomes, notes))
    }
}
