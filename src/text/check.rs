//! Deciding assertions.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::assertions::{Assertions, Claim, Status};
use super::counterexample::{Counterexample, Refuter};
use super::flow::Flow;
use super::notes::{self, Note};
use super::paths::{Moment, Paths};
use super::syntax::{Module, Position, Reading};
use super::walks::walks;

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
    /// This can happen only if a right-hand side has several variables.
    Undecided,
}

impl Verdict {
    fn holds(&self) -> bool {
        matches!(self, Self::Holds | Self::Unreachable)
    }
}

impl Verdicts {
    /// Whether it is proved that no run of the program violates an assertion.
    pub fn all_hold(&self) -> bool {
        self.all_hold
    }
}

pub(super) fn check(module: &Module, flow: &Flow) -> Verdicts {
    let Assertions { claims, program, layout, prover } = &Assertions::prove(module, flow);
    let paths = Paths { module, flow, program, layout, trail: prover.solver.trail() };
    let mut refuter = Refuter::new(paths);
    let verdicts = claims.iter().map(|&Claim { node, sides, ref status }| match status {
        Status::Unreachable => Verdict::Unreachable,
        Status::Proved(_) => Verdict::Holds,
        Status::Open(traces) => {
            let refute = |&trace| refuter.refute(Moment { node, trace }, sides);
            traces.iter().find_map(refute).map_or(Verdict::Undecided, Verdict::Fails)
        }
    });
    let mut verdicts: Vec<_> = verdicts.collect();
    refute_by_walks(paths, claims, &mut verdicts);

    let all_hold = verdicts.iter().all(Verdict::holds);
    let assertions = claims.iter().zip(verdicts).map(|(&Claim { node, sides, .. }, verdict)| {
        let [left, right] = sides.map(|side| module.spell(side));
        let procedure = module.procedure_of(node).name.clone();
        Assertion { position: module.nodes[node].position, procedure, left, right, verdict }
    });
    let notes = notes::about(module, Reading::AsWritten);
    Verdicts { all_hold, assertions: assertions.collect(), notes }
}

/// Looks further for counterexamples to the claims that are undecided.
fn refute_by_walks(paths: Paths, claims: &[Claim], verdicts: &mut [Verdict]) {
    let undecided = (0..claims.len()).filter(|&it| matches!(verdicts[it], Verdict::Undecided));
    let mut undecided: FxHashMap<_, _> = undecided.map(|it| (claims[it].node, it)).collect();
    if undecided.is_empty() {
        return;
    }
    debug_assert!(paths.module.combines_variables(), "a failed proof names a path that refutes it");
    for (trail, moments) in walks(paths.module, paths.program, paths.layout) {
        let mut refuter = Refuter::new(Paths { trail: &trail, ..paths });
        for moment in moments {
            if let Some(&index) = undecided.get(&moment.node)
                && let Some(found) = refuter.refute(moment, claims[index].sides)
            {
                verdicts[index] = Verdict::Fails(found);
                undecided.remove(&moment.node);
            }
        }
        if undecided.is_empty() {
            return;
        }
    }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        let holding = self.assertions.iter().filter(|it| it.verdict.holds()).count();
        for Assertion { position, left, right, verdict, .. } in &self.assertions {
            write!(f, "line {}: {left} = {right} ", position.line)?;
            match verdict {
                Verdict::Holds => writeln!(f, "holds")?,
                Verdict::Unreachable => writeln!(f, "holds vacuously: no run gets there")?,
                Verdict::Fails(counterexample) => write!(f, "fails\n{counterexample}")?,
                Verdict::Undecided => {
                    writeln!(f, "is undecided: neither a proof nor a counterexample was found")?;
                }
            }
        }
        match self.assertions.len() {
            0 => writeln!(f, "the program has no assertions"),
            total => writeln!(f, "assertions that hold: {holding} of {total}"),
        }
    }
}
