//! Proving assertions.
//!
//! The paper's method decides them for the [loose](Reading::Loose) reading, which has every run of
//! the program and maybe more. What fails there may still hold as written, so it goes to the
//! extended prover.

use super::UNLIMITED;
use super::flow::Flow;
use super::lower::{Calls, Layout, Lowering};
use super::syntax::{Expr, Module, Node, Reading, Statement};
use crate::analysis::{Class, Fingerprints, Prover, Scope, Strength, Trace};
use crate::budget::Budget;
use crate::program::{Program, Value};

pub(super) struct Claim {
    pub(super) node: Node,
    pub(super) sides: [Expr; 2],
    pub(super) status: Status,
}

pub(super) enum Status {
    Unreachable,
    /// It holds in this reading.
    Proved(Reading),
    /// In the loose reading, it fails on one of these paths.
    Open(Vec<Option<Trace>>),
}

/// The assertions of a module, with the model that their traces refer to.
pub(super) struct Assertions {
    pub(super) claims: Vec<Claim>,
    pub(super) program: Program,
    pub(super) layout: Layout,
    pub(super) prover: Prover,
}

impl Assertions {
    pub(super) fn prove(module: &Module, flow: &Flow) -> Self {
        let claims = module.nodes.iter().filter_map(|(node, data)| {
            let Statement::Assert(left, right) = data.statement else { return None };
            Some(Claim { node, sides: [left, right], status: Status::Unreachable })
        });
        let mut claims: Vec<_> = claims.collect();

        let reachable = claims.iter_mut().filter(|it| flow.is_reachable(module, it.node));
        let (mut program, layout, questions) = lower(module, flow, Reading::Loose, reachable);
        let mut prover = Prover::exhaustive(&program);
        for (claim, values) in questions {
            claim.status = decide(&mut prover, &mut program, values);
        }
        if module.combines_variables() {
            let open = claims.iter_mut().filter(|it| matches!(it.status, Status::Open(_)));
            prove_as_written(module, flow, open);
        }
        Self { claims, program, layout, prover }
    }
}

/// The steps for proofs beyond the paper's class, which need not end by themselves.
pub(super) fn extended_budget(module: &Module) -> Budget {
    /// Each claim gets so many, and a hard one draws on the reserve. The value is not tuned.
    const ALLOWANCE: u64 = 256;
    /// Gives the reserve one allowance for each statement.
    const WEIGHT: usize = 16;
    Budget::new(ALLOWANCE, WEIGHT * module.nodes.len())
}

type Question<'a> = (&'a mut Claim, (Value, Value));

/// A model with the sides of the claims. They come first, so that their ground subterms are small.
fn lower<'a>(
    module: &Module,
    flow: &Flow,
    reading: Reading,
    claims: impl Iterator<Item = &'a mut Claim>,
) -> (Program, Layout, Vec<Question<'a>>) {
    let mut lowering = Lowering::new(module, flow, Calls::Reachable, reading);
    let questions = claims.map(|claim| {
        let values = claim.sides.map(|side| lowering.expr(claim.node, side));
        (claim, values.into())
    });
    let questions = questions.collect();
    let (program, layout, _) = lowering.finish();
    (program, layout, questions)
}

fn decide(prover: &mut Prover, program: &mut Program, values: (Value, Value)) -> Status {
    let budget = &mut Budget::unlimited();
    if prover.prove(program, &Fingerprints::default(), values, budget).expect(UNLIMITED).is_some() {
        return Status::Proved(Reading::Loose);
    }
    let (x, y) = prover.obstacle.expect("the proof failed");
    let precondition = prover.solver.precondition(
        program,
        Scope::Reachability,
        (x, Some(y)),
        &mut Budget::unlimited(),
    );
    // The path without decisions is short, and it is the one if the two sides never agree.
    Status::Open([vec![None], precondition.expect(UNLIMITED).traces].concat())
}

fn prove_as_written<'a>(module: &Module, flow: &Flow, claims: impl Iterator<Item = &'a mut Claim>) {
    let (mut program, _, questions) = lower(module, flow, Reading::AsWritten, claims);
    let mut prover = Prover::new(&program, Strength::Exact, Class::Extended);
    let (fingerprints, budget) = (Fingerprints::new(&program), &mut extended_budget(module));
    // Values that a run tells apart would only use up the budget.
    for (claim, values) in questions.into_iter().filter(|&(_, (a, b))| fingerprints.agree(a, b)) {
        budget.renew();
        if let Ok(Some(_)) = prover.prove(&mut program, &fingerprints, values, budget) {
            claim.status = Status::Proved(Reading::AsWritten);
        }
    }
}
