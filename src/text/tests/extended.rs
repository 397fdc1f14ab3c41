//! What the plugin asks of the engine: any right-hand sides, fingerprints and budgets.

use super::generate::generate;
use super::machine::Machine;
use super::seeds;
use crate::analysis::{Class, Fingerprints, Prover, Strength};
use crate::budget::Budget;
use crate::program::{Program, Value};
use crate::text::lower::{Calls, Lowering};
use crate::text::syntax::{Reading, Statement};

/// A reachable assertion.
struct Question {
    line: usize,
    values: (Value, Value),
}

fn lower(source: &str) -> (Program, Vec<Question>) {
    let crate::Program { module, flow, .. } = crate::Program::parse("random", source).unwrap();
    let mut lowering = Lowering::new(&module, &flow, Calls::Reachable, Reading::AsWritten);
    let mut questions = Vec::new();
    for (node, data) in module.nodes.iter().filter(|&(node, _)| flow.is_reachable(&module, node)) {
        if let Statement::Assert(left, right) = data.statement {
            let values = (lowering.expr(node, left), lowering.expr(node, right));
            questions.push(Question { line: data.position.line as usize, values });
        }
    }
    (lowering.finish().0, questions)
}

/// A random program, and the lines of the assertions that a run violates.
fn labelled(seed: u64) -> (String, Vec<usize>) {
    let sample = generate(seed, true);
    let (source, lines) = sample.source();
    let mut machine = Machine::new(&sample);
    let mut violated = Vec::new();
    for (probe, states) in machine.explore().iter().enumerate() {
        for (claim, line) in sample.claims[probe].iter().zip(lines[probe]..) {
            if !states.iter().all(|state| machine.satisfies(state, claim)) {
                violated.push(line);
            }
        }
    }
    (source, violated)
}

/// The lines that one prover proves, in a round of all questions for each allowance.
fn proved(source: &str, class: Class, allowances: &[u64]) -> Vec<usize> {
    let (mut program, questions) = lower(source);
    let fingerprints = Fingerprints::new(&program);
    let mut prover = Prover::new(&program, Strength::Exact, class);
    let mut lines = Vec::new();
    for &allowance in allowances {
        for &Question { line, values } in &questions {
            let budget = &mut Budget::without_reserve(allowance);
            if let Ok(Some(_)) = prover.prove(&mut program, &fingerprints, values, budget) {
                assert!(
                    fingerprints.agree(values.0, values.1),
                    "line {line} is hashed apart\n{source}"
                );
                lines.push(line);
            }
        }
    }
    lines
}

/// An allowance that is large for programs of this size.
const AMPLE: u64 = 5000;

#[test]
fn the_extended_class_is_sound_and_fingerprints_keep_equal_values_together() {
    let mut gained = 0;
    for seed in seeds() {
        let (source, violated) = labelled(seed);
        let [paper, extended] =
            [Class::Paper, Class::Extended].map(|it| proved(&source, it, &[AMPLE]));
        for line in paper.iter().chain(&extended) {
            assert!(!violated.contains(line), "seed {seed}: line {line} is false\n{source}");
        }
        gained += extended.iter().filter(|line| !paper.contains(line)).count();
    }
    println!("{gained} proved only in the extended class");
    assert!(gained > seeds().count() / 20);
}

#[test]
fn running_out_of_budget_leaves_nothing_false_behind() {
    let mut proofs = 0;
    for seed in seeds().step_by(2) {
        let (source, violated) = labelled(seed);
        let rising = (1..60).skip(seed as usize % 7).step_by(1 + seed as usize % 5);
        let allowances: Vec<_> = rising.chain([90, 150, 400, AMPLE]).collect();
        for class in [Class::Paper, Class::Extended] {
            for line in proved(&source, class, &allowances) {
                assert!(!violated.contains(&line), "seed {seed}: line {line} is false\n{source}");
                proofs += 1;
            }
        }
    }
    assert!(proofs > seeds().count());
}

#[test]
fn twin_accumulators_stay_equal_across_calls() {
    let source = "global x, y, z;
        main() { x := a; y := a; while (*) { z := ?; add(); }
            assert x = y;
            assert x = z; }
        add() { x := f(x, z); y := f(y, z); if (*) { z := g(z); add(); } }";
    assert_eq!(proved(source, Class::Extended, &[AMPLE]), [3]);
    assert_eq!(proved(source, Class::Paper, &[AMPLE]), [0; 0]);
}
