//! Optimises a linked program, and notes which markers are left.

use rustc_hash::FxHashMap;

use self::Passes::{LlvmAlone, Ours};
use super::explain::Explanations;
use super::markers::{self, Site, Survivors};
use super::scope::Scope;
use super::undefined;
use crate::llvm::ir::{Host, Job, OwnedModule};
use crate::llvm::pass;

/// Adds the calls for `-finstrument-functions`, which clang leaves to a pass.
const COMPLETE: &str = "verify,function(ee-instrument)";
/// Tidies up, and leaves loops and calls as they are.
const TIDY: &str = "globalopt,function(lower-expect,sroa,early-cse<memssa>,simplifycfg),\
    cgscc(function-attrs),globaldce";
/// Removes the branches that equalities decide.
const FOLD: &str = "function(instsimplify,simplifycfg),globaldce";
/// The passes of `-O2` that find out something, rather than shape the code for a machine. The list
/// is spelt out so that a new LLVM adds none. `combine` takes the place of InstCombine, and the
/// addresses that inlining and `sroa` bring to light are hidden in their turn. A body that was lent
/// for inlining stays, with its failures, for as long as the function is used.
const SIMPLIFY: &str = "ipsccp,called-value-propagation,globalopt,\
    function(mem2reg,combine,simplifycfg<switch-range-to-icmp>),always-inline,\
    require<globals-aa>,function(invalidate<aa>),\
    cgscc(devirt<4>(inline,function-attrs,function(\
        sroa,hide-stack-addresses,early-cse<memssa>,jump-threading,correlated-propagation,\
        simplifycfg<switch-range-to-icmp>,combine,aggressive-instcombine,tailcallelim,\
        simplifycfg<switch-range-to-icmp>,reassociate,constraint-elimination,\
        loop-mssa(loop-instsimplify,loop-simplifycfg,licm<no-allowspeculation>,loop-rotate,licm,\
            simple-loop-unswitch),\
        simplifycfg<switch-range-to-icmp>,combine,\
        loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),\
        sroa,hide-stack-addresses,mldst-motion,gvn,sccp,bdce,combine,jump-threading,\
        correlated-propagation,adce,memcpyopt,dse,loop-mssa(licm),\
        simplifycfg<switch-range-to-icmp;hoist-common-insts;sink-common-insts>,combine),function-attrs)),\
    deadargelim,globalopt,globaldce";
/// Draws the consequences of an equality, or of a failure that does not return.
const CLEAN_UP: &str = "function(simplifycfg),ipsccp,globalopt,\
    function(sroa,hide-stack-addresses,gvn,combine,jump-threading,correlated-propagation,\
    constraint-elimination,simplifycfg,adce),globaldce";
/// A pipeline is repeated while it proves assertions, up to so many times. That is as many rounds as
/// a compiler gives the pass, and each costs as much as the first.
const MAX_ROUNDS: usize = 3;

/// The attempts at a proof. In those that are `assuming`, a failure ends the run.
#[derive(Default)]
pub(super) struct Outcomes {
    pub(super) as_written: Attempt,
    pub(super) llvm: Attempt,
    pub(super) herbrand: Attempt,
    pub(super) llvm_assuming: Attempt,
    pub(super) herbrand_assuming: Attempt,
    pub(super) warnings: FxHashMap<Site, String>,
}

/// What is left of the markers after some rounds of a pipeline.
#[derive(Default)]
pub(super) struct Attempt {
    pub(super) survivors: Survivors,
    pub(super) explanations: Explanations,
}

impl Outcomes {
    /// Adds those of another program. A marker is gone only if it is gone from both.
    pub(super) fn merge(&mut self, other: Self) {
        self.as_written.merge(other.as_written);
        self.llvm.merge(other.llvm);
        self.herbrand.merge(other.herbrand);
        self.llvm_assuming.merge(other.llvm_assuming);
        self.herbrand_assuming.merge(other.herbrand_assuming);
        self.warnings.extend(other.warnings);
    }
}

impl Attempt {
    fn merge(&mut self, other: Self) {
        self.survivors.merge(other.survivors);
        self.explanations.merge(other.explanations);
    }
}

/// Whether our pass comes before each run of a pipeline.
#[derive(Clone, Copy, PartialEq)]
enum Passes {
    LlvmAlone,
    Ours,
}

pub(in crate::llvm) struct Prover<'a> {
    pub(super) scope: Scope,
    pub(super) has_threads: bool,
    /// Those of our pass.
    pub(in crate::llvm) options: String,
    pub(super) progress: &'a dyn Fn(String),
}

impl Prover<'_> {
    /// Removes what LLVM assumes and C does not.
    pub(in crate::llvm) fn distrust(&self, module: &mut OwnedModule) -> Result<(), String> {
        (self.progress)("preparing the program".to_owned());
        let scope = if self.scope == Scope::Program { "program" } else { "library" };
        module.run(None, &format!("{COMPLETE},distrust<{scope}>"))
    }

    /// Leaves no choice in the program. Between the steps, `sroa` only makes values of variables, and
    /// `then` follows it.
    pub(in crate::llvm) fn open_choices(
        &self,
        module: &mut OwnedModule,
        then: &str,
    ) -> Result<(), String> {
        if guard!("check-other-threads", self.has_threads, false) {
            module.run(None, "function(expose-to-threads)")?;
        }
        let steps = format!("fill-variables,sroa,{then}open-choices,hide-stack-addresses");
        module.run(None, &format!("function({steps}),verify"))
    }

    pub(super) fn prove(&self, mut module: OwnedModule) -> Result<Outcomes, String> {
        let module = &mut module;
        self.distrust(module)?;
        if Survivors::of(module).is_empty() {
            return Ok(Outcomes::default());
        }
        let warnings = undefined::warnings(module.clone())?;
        self.open_choices(module, "adce,")?;
        module.run(None, TIDY)?;

        let as_written = self.attempt(&mut module.clone(), Ours, ", as written", FOLD)?;

        if Survivors::of(module).failures() > 0 {
            (self.progress)("optimising with LLVM alone".to_owned());
            module.run(None, SIMPLIFY)?;
        }
        markers::let_loads_pass(module);
        let llvm = self.attempt(module, LlvmAlone, "", CLEAN_UP)?;

        let stopping = &mut module.clone();
        let herbrand = self.attempt(module, Ours, "", CLEAN_UP)?;

        markers::stop_at_failures(stopping);
        let assuming = ", assuming earlier assertions";
        let llvm_assuming = self.attempt(stopping, LlvmAlone, assuming, CLEAN_UP)?;
        let herbrand_assuming = self.attempt(stopping, Ours, assuming, CLEAN_UP)?;
        Ok(Outcomes { as_written, llvm, herbrand, llvm_assuming, herbrand_assuming, warnings })
    }

    fn attempt(
        &self,
        module: &mut OwnedModule,
        passes: Passes,
        how: &str,
        pipeline: &str,
    ) -> Result<Attempt, String> {
        let name = if passes == Ours { "herbrand" } else { "LLVM alone" };
        let mut explanations = Explanations::default();
        let mut survivors = Survivors::of(module);
        for round in 1..=MAX_ROUNDS {
            let left = survivors.failures();
            if left == 0 {
                break;
            }
            (self.progress)(format!("{name}{how}, round {round}: {left} assertions left"));
            explanations.forget_obstacles();
            let mut ours = |host: &Host| {
                let observer: pass::Observer = &mut |cx, model, history, rewrites| {
                    explanations.explain(cx, model, history, rewrites)
                };
                pass::run(host, Job::Optimise, &self.options, Some(observer));
            };
            module.run((passes == Ours).then_some(&mut ours), pipeline)?;
            survivors = Survivors::of(module);
            if survivors.failures() == left {
                break;
            }
        }
        Ok(Attempt { survivors, explanations })
    }
}
