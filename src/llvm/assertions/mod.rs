//! `herbrand check` on real code: proves assertions by optimising their failures away.
//!
//! Each assertion gets [`markers`]: calls that no pass may drop from a path that a run can take.
//! The files are linked, and the module is optimised, first by LLVM alone and then with this pass.
//! An optimised program does what the original does, so if no call of an assertion's failure marker
//! is left, then no run without undefined behaviour fails it. The other markers tell a proof from
//! code that was merely dropped.
//!
//! At first a run may go on after a failure, so that no proof rests on another assertion. What is
//! left is tried again with failures that end the run, as they really do. The pass also gets to see
//! the program as written, since LLVM may optimise two like computations in unlike ways.

mod explain;
mod findings;
mod markers;
mod scope;

use std::path::PathBuf;

use self::explain::Explanations;
pub(super) use self::explain::explain;
use self::findings::Outcomes;
pub use self::findings::{Assertion, Findings, Proof, Verdict};
use self::markers::{Sites, Survivors};
pub use self::scope::Scope;
use super::ir::{Module, Session};
use super::standalone::pass_with;

/// Makes values of variables, and leaves loops and calls as they are.
const PROMOTE: &str = "globalopt,inferattrs,function(sroa,early-cse<memssa>,simplifycfg),\
    cgscc(function-attrs),globaldce";
/// Removes the branches that equalities decide.
const FOLD: &str = "function(instsimplify,simplifycfg),globaldce";
/// `-O2` without the passes that only shape the code for a machine. Unlike `-O2`, it keeps a body
/// that was lent for inlining, and so its failures, for as long as the function is used.
const SIMPLIFY: &str = "thinlto-pre-link<O2>";
/// Draws the consequences of an equality, or of a failure that does not return.
const CLEAN_UP: &str = "function(simplifycfg),ipsccp,globalopt,\
    function(sroa,gvn,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,\
    constraint-elimination,simplifycfg,adce),globaldce";
/// A pipeline is repeated while it proves assertions, up to so many times.
const MAX_ROUNDS: usize = 3;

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

    /// Gives a verdict on each assertion of a build.
    pub fn run_build(&self, build: Build) -> Result<Findings, String> {
        let units = build.units;
        pass_with(self.options)?;
        let (session, mut sites) = (Session::new(), Sites::default());
        let mut module = self.link(&session, units, &mut sites)?;
        let (scope, note) = scope::close(&module, self.scope);
        let main_once = if scope == Scope::Program { "main-once" } else { "" };
        let pass = pass_with(&format!("no-profit,{main_once},{}", self.options))?;

        let mut prover = Prover { check: self, sites: &sites, pass };
        let outcomes = prover.prove(&mut module)?;
        Ok(Findings::new(&sites, &outcomes, note))
    }

    fn link<'s>(
        &self,
        session: &'s Session,
        units: Vec<Unit>,
        sites: &mut Sites,
    ) -> Result<Module<'s>, String> {
        let mut linked: Option<Module> = None;
        for unit in units {
            (self.progress)(format!("linking {}", unit.name));
            let module = session.parse(&unit.name, &unit.ir)?;
            sites.mark(&module, &unit);
            match &mut linked {
                None => linked = Some(module),
                Some(linked) => linked.link(module).map_err(|error| {
                    format!(
                        "{error}\nnote: while linking {}; give the files of one program",
                        unit.name
                    )
                })?,
            }
        }
        linked.ok_or_else(|| "error: there is no file to check".to_owned())
    }
}

struct Prover<'a> {
    check: &'a Check<'a>,
    sites: &'a Sites,
    pass: String,
}

/// What is left of the markers after some rounds of a pipeline.
struct Attempt {
    survivors: Survivors,
    explanations: Explanations,
}

impl Prover<'_> {
    fn prove(&mut self, module: &mut Module) -> Result<Outcomes, String> {
        module.run(&format!("verify,{PROMOTE}"), None)?;
        let with_pass = format!("{},{FOLD}", self.pass);
        let as_written = self.attempt(&mut module.clone(), "herbrand, as written", &with_pass)?;

        if self.sites.survivors(module).failures() > 0 {
            (self.check.progress)("optimising with LLVM alone".to_owned());
            module.run(SIMPLIFY, None)?;
        }
        let llvm = self.attempt(module, "LLVM alone", CLEAN_UP)?;

        let with_pass = format!("{},{CLEAN_UP}", self.pass);
        let mut stopping = module.clone();
        let herbrand = self.attempt(module, "herbrand", &with_pass)?;

        markers::stop_at_failures(&stopping);
        let llvm_assuming =
            self.attempt(&mut stopping, "LLVM alone, assuming earlier assertions", CLEAN_UP)?;
        let herbrand_assuming =
            self.attempt(&mut stopping, "herbrand, assuming earlier assertions", &with_pass)?;
        Ok(Outcomes { as_written, llvm, herbrand, llvm_assuming, herbrand_assuming })
    }

    fn attempt(&self, module: &mut Module, name: &str, pipeline: &str) -> Result<Attempt, String> {
        let mut explanations = Explanations::default();
        let mut survivors = self.sites.survivors(module);
        for round in 1..=MAX_ROUNDS {
            let left = survivors.failures();
            if left == 0 {
                break;
            }
            (self.check.progress)(format!("{name}, round {round}: {left} assertions left"));
            explanations.read(&module.run(pipeline, Some(explain::REMARK))?);
            survivors = self.sites.survivors(module);
            if survivors.failures() == left {
                break;
            }
        }
        Ok(Attempt { survivors, explanations })
    }
}
