//! Deciding assertions.

use std::fmt;

use serde::Serialize;

use super::UNLIMITED;
use super::counterexample::{Counterexample, Refuter};
use super::flow::Flow;
use super::lower::{Calls, Lowering};
use super::paths::{Moment, Paths};
use super::syntax::{Module, Note, Position, Statement};
use crate::analysis::{Fingerprints, Precondition, Prover, Scope, Trace};
use crate::budget::Budget;
use crate::program::{Program, Value};

/// The verdict on each assertion of a program. It displays and serialises as `herbrand check` does.
#[derive(Clone, Debug, Serialize)]
pub struct Verdicts {
    all_hold: bool,
    assertions: Vec<Assertion>,
    notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize)]
struct Assertion {
    #[serde(flatten)]
    position: Position,
    procedure: String,
    left: String,
    right: String,
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "verdict", content = "counterexample", rename_all = "lowercase")]
enum Verdict {
    Holds,
    Unreachable,
    Fails(Counterexample),
}

impl Verdicts {
    /// Whether no run of the program violates an assertion.
    pub fn all_hold(&self) -> bool {
        self.all_hold
    }
}

pub(super) fn check(module: &Module, flow: &Flow) -> Verdicts {
    // The terms of the assertions are lowered first, so that their ground subterms count as small.
    let mut lowering = Lowering::new(module, flow, Calls::Reachable);
    let mut questions = Vec::new();
    for (node, data) in &module.nodes {
        if let Statement::Assert(left, right) = data.statement {
            let values = flow
                .is_reachable(module, node)
                .then(|| (lowering.expr(node, left), lowering.expr(node, right)));
            questions.push((node, [left, right], values));
        }
    }
    let (mut program, layout, _) = lowering.finish();
    let mut prover = Prover::exhaustive(&program);
    let answers: Vec<_> = questions
        .iter()
        .map(|&(_, _, values)| values.map(|values| decide(&mut prover, &mut program, values)))
        .collect();

    let trail = prover.solver.trail();
    let mut refuter =
        Refuter::new(Paths { module, flow, program: &program, layout: &layout, trail });
    let assertions = questions.into_iter().zip(answers).map(|((node, sides, _), answer)| {
        let verdict = match answer {
            None => Verdict::Unreachable,
            Some(Ok(())) => Verdict::Holds,
            Some(Err(traces)) => {
                let refute = |trace| refuter.refute(Moment { node, trace }, sides);
                let found = traces.into_iter().find_map(refute);
                Verdict::Fails(found.expect("one of the paths of a failed proof refutes it"))
            }
        };
        let [left, right] = sides.map(|side| module.spell(side));
        let procedure = module.procedure_of(node).name.clone();
        Assertion { position: module.nodes[node].position, procedure, left, right, verdict }
    });
    let assertions: Vec<_> = assertions.collect();
    let all_hold = !assertions.iter().any(|it| matches!(it.verdict, Verdict::Fails(_)));
    Verdicts { all_hold, assertions, notes: module.notes() }
}

/// Proves two values equal, or returns traces on one of which they differ.
fn decide(
    prover: &mut Prover,
    program: &mut Program,
    values: (Value, Value),
) -> Result<(), Vec<Option<Trace>>> {
    let budget = &mut Budget::unlimited();
    if prover.prove(program, &Fingerprints::default(), values, budget).expect(UNLIMITED) {
        return Ok(());
    }
    let (x, y) = prover.obstacle().expect("the proof failed");
    let precondition =
        prover.solver.precondition(program, Scope::Reachability, (x, Some(y)), budget);
    // The path without decisions is short, and it is the one if the two sides never agree.
    let mut traces = vec![None];
    match precondition.expect(UNLIMITED) {
        Precondition::False(refuting) => traces.extend(refuting),
        Precondition::Conjunction(members) => traces.extend(members.iter().map(|&(_, it)| it)),
    }
    Err(traces)
}

impl fmt::Display for Verdicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        let mut holding = self.assertions.len();
        for Assertion { position, left, right, verdict, .. } in &self.assertions {
            write!(f, "line {}: {left} = {right} ", position.line)?;
            match verdict {
                Verdict::Holds => writeln!(f, "holds")?,
                Verdict::Unreachable => writeln!(f, "holds vacuously: no run gets there")?,
                Verdict::Fails(counterexample) => {
                    holding -= 1;
                    write!(f, "fails\n{counterexample}")?;
                }
            }
        }
        match self.assertions.len() {
            0 => writeln!(f, "the program has no assertions"),
            total => writeln!(f, "assertions that hold: {holding} of {total}"),
        }
    }
}
