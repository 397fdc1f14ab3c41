//! Decides which rewrites to make. Nothing here changes the module.
//!
//! Each rewrite replaces a value by one that *refines* it: wherever the old value is neither
//! poison nor undef, the new one has the same bits and the same provenance, and it is defined
//! earlier on every path. Each is justified in the module as the rewrites before it leave it. By
//! induction over a run, every value of the new module then refines the same value of the old. The
//! files below give each kind's argument.

mod candidates;
mod compares;
mod hoist;
mod joins;
mod leaders;
mod profit;
mod repeats;
mod translate;
mod twins;

use cranelift_entity::EntitySet;

use self::candidates::Candidates;
use self::profit::Profit;
use super::ir::{BasicBlock, Host, Val};
use super::lower::Model;
use super::memory::Memory;
use super::options::{Limit, Options, RewriteKind, Switch};
use super::report::{Report, timed};
use crate::analysis::{Class, Evidence, Fingerprints, Prover, Strength};
use crate::budget::{Budget, Exhausted};
use crate::program::{Annotation, Value};

/// All uses of `old`, an instruction or a parameter, are to be replaced.
pub(super) struct Rewrite {
    pub(super) kind: RewriteKind,
    pub(super) function: Val,
    pub(super) old: Val,
    pub(super) new: Replacement,
    /// Left to themselves, the two values might differ.
    pub(super) is_non_deterministic: bool,
    /// Collected only if remarks are wanted.
    pub(super) evidence: Evidence,
}

pub(super) enum Replacement {
    Existing(Val),
    /// The same operation, without the flags that the old one lacks.
    Weakened(Val),
    /// The first of some new phis.
    Phis(Vec<PlannedPhi>),
    /// A copy of the old load.
    Hoisted {
        before: Val,
    },
}

pub(super) struct PlannedPhi {
    pub(super) block: BasicBlock,
    pub(super) incoming: Vec<(BasicBlock, Incoming)>,
}

#[derive(Clone, Copy)]
pub(super) enum Incoming {
    Existing(Val),
    /// Another of the new phis.
    Phi(usize),
}

impl Replacement {
    pub(super) fn describe(&self, host: &Host) -> String {
        match self {
            Self::Existing(value) | Self::Weakened(value) => host.operand_name(*value),
            Self::Phis(phis) => format!("a phi in {}", host.operand_name(phis[0].block.as_value())),
            Self::Hoisted { before } => {
                format!("a load in {}", host.operand_name(before.block().as_value()))
            }
        }
    }
}

/// The rewrites for a module, grouped by function. A dry run lists them whether they pay or not.
pub(super) fn plan(
    host: &Host,
    model: &mut Model,
    memory: &Memory,
    fingerprints: &Fingerprints,
    options: &Options,
    is_dry_run: bool,
    report: &mut Report,
) -> Vec<Rewrite> {
    let mut planner = Planner {
        candidates: report.phase(host, "candidates", |_| Candidates::new(model, fingerprints)),
        proof_budget: Budget::new(options[Limit::Proof], model.instruction_count),
        profit: Profit::new(host, model, options).filter(|_| !is_dry_run),
        wants_evidence: host.wants_remarks(),
        provers: [None, None],
        replaced: EntitySet::new(),
        rewrites: Vec::new(),
        host,
        model,
        memory,
        fingerprints,
        options,
        is_dry_run,
        report,
    };
    let is_extended = !options[Switch::Paper];
    // Twins change what values mean, so they must come before any proof is made and remembered.
    if is_extended && options[RewriteKind::Twins] {
        planner.phase("twins", Planner::merge_twins);
    }
    if options[RewriteKind::Compares] {
        planner.phase("compares", Planner::fold_compares);
    }
    planner.phase("leaders", Planner::replace_by_leaders);
    if is_extended && options[RewriteKind::Values] {
        planner.phase("translate", Planner::translate_operations);
    }
    if is_extended && options[RewriteKind::Calls] {
        planner.phase("repeats", Planner::reuse_repeated_calls);
    }
    if is_extended && options[RewriteKind::Hoists] {
        planner.phase("hoists", Planner::hoist_loads);
    }
    let Planner { mut rewrites, model, .. } = planner;
    rewrites.sort_by_cached_key(|rewrite| model.procs[&rewrite.function]);
    rewrites
}

struct Planner<'a> {
    host: &'a Host,
    model: &'a mut Model,
    memory: &'a Memory<'a>,
    fingerprints: &'a Fingerprints,
    options: &'a Options,
    is_dry_run: bool,
    wants_evidence: bool,
    report: &'a mut Report,
    candidates: Candidates,
    /// One for each strength, made when it is first needed.
    provers: [Option<Prover>; 2],
    /// Renewed for each value that might be replaced.
    proof_budget: Budget,
    profit: Option<Profit<'a>>,
    replaced: EntitySet<Value>,
    rewrites: Vec<Rewrite>,
}

impl Planner<'_> {
    fn phase(&mut self, name: &'static str, work: fn(&mut Self)) {
        let time = timed(self.host, name, || work(self)).1;
        self.report.phases.push((name, time));
    }

    fn is_editable(&self, value: Value) -> bool {
        self.model
            .program
            .proc_of(value)
            .is_some_and(|proc| !self.model.functions[proc].facts.is_optnone)
    }

    /// Proves two values equal for the sake of rewriting `subject`.
    fn prove(
        &mut self,
        strength: Strength,
        pair: (Value, Value),
        subject: Value,
    ) -> Option<Evidence> {
        let program = &mut self.model.program;
        if strength.resolve(program, pair.0) == strength.resolve(program, pair.1) {
            return Some(Evidence::default());
        }
        let class = if self.options[Switch::Paper] { Class::Paper } else { Class::Extended };
        let prover = self.provers[strength as usize]
            .get_or_insert_with(|| Prover::new(program, strength, class));
        match prover.prove(program, self.fingerprints, pair, &mut self.proof_budget) {
            Ok(holds) => holds
                .then(|| if self.wants_evidence { prover.evidence() } else { Evidence::default() }),
            Err(Exhausted) => {
                self.report.exhausted(Limit::Proof, self.model.ir(subject));
                None
            }
        }
    }

    /// Proves that two values have the same bits unless one is poison. Opaque operators let only
    /// exact equality through.
    fn prove_same_bits(&mut self, (a, b): (Value, Value), subject: Value) -> Option<Evidence> {
        let stripped = (self.model.program.source(a), self.model.program.source(b));
        self.prove(Strength::Bits, stripped, subject).or_else(|| {
            self.model
                .has_opaque_operators
                .then(|| self.prove(Strength::Exact, stripped, subject))?
        })
    }

    /// Whether the debug counter lets the next rewrite through.
    fn is_permitted(&self) -> bool {
        self.is_dry_run || self.host.count_rewrite()
    }

    fn record(
        &mut self,
        kind: RewriteKind,
        old: Value,
        new: Replacement,
        evidence: Evidence,
    ) -> &mut Rewrite {
        let function =
            self.model.functions[self.model.program.proc_of(old).expect("it has a place")].ir;
        self.replaced.insert(old);
        // A load that is gone can break no promise.
        if kind == RewriteKind::Loads && self.model.speculated.remove(old) {
            self.model.program.values[old].annotation = Annotation::NONE;
        }
        self.rewrites.push(Rewrite {
            kind,
            function,
            old: self.model.ir(old),
            new,
            is_non_deterministic: false,
            evidence,
        });
        self.rewrites.last_mut().expect("just pushed")
    }
}
