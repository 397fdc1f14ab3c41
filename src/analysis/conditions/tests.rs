//! A condition that is decided has that truth value in every run of a [random
//! program](crate::program::tests), unless it is poison.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Decider, Effort};
use crate::analysis::Evidence;
use crate::budget::Budget;
use crate::program::tests::{Frame, Sample, generate, generate_counting, generate_ordered, seeds};
use crate::program::{Def, Value};

/// An allowance that is large for programs of this size.
const AMPLE: &[u64] = &[3000];
/// These cut many proofs short. Nothing false may be left behind for the last round to find.
const RISING: &[u64] = &[2, 5, 12, 30, 3000];

/// Asks about each truth value with each allowance, and runs the programs. Returns how many answers
/// were put to the test that rest on a test or cross a call.
fn check_decisions(generate: fn(u64) -> Sample, allowances: &[u64]) -> usize {
    let mut tested = FxHashSet::default();
    for seed in seeds() {
        let (sample, mut rng) = (generate(seed), fastrand::Rng::with_seed(seed));
        let program = &sample.program;
        let is_question =
            |&value: &Value| sample.widths[value] == 1 && program.point(value).is_some();
        let mut questions: Vec<_> = program.values.keys().filter(is_question).collect();
        let (mut decider, mut answers) =
            (Decider::new(program, true), SecondaryMap::<_, Vec<_>>::new());
        for &allowance in allowances {
            // What one question leaves behind must serve any other.
            rng.shuffle(&mut questions);
            for &value in &questions {
                let effort = if rng.bool() { Effort::Quick } else { Effort::Thorough };
                let answer = decider.decide(value, effort, &mut Budget::without_reserve(allowance));
                answers[value].extend(answer.ok().flatten());
            }
        }
        sample.run(|value, frame| {
            let Some(bits) = frame[value] else { return };
            for (truth, evidence) in &answers[value] {
                assert_eq!(bits, u64::from(*truth), "seed {seed}: {value}");
                if !evidence.conditions.is_empty() || evidence.crosses_calls() {
                    tested.insert((seed, value));
                }
            }
        });
    }
    tested.len()
}

/// About two answers are tested for every three programs.
fn assert_enough(tested: usize) {
    let floor = seeds().count() / 3;
    assert!(tested >= floor, "only {tested} answers were tested, and not {floor}");
}

#[test]
fn decided_conditions_hold() {
    assert_enough(check_decisions(generate, AMPLE));
}

#[test]
fn decided_conditions_hold_in_counted_loops() {
    assert_enough(check_decisions(generate_counting, AMPLE));
}

#[test]
fn an_exhausted_budget_leaves_nothing_false_behind() {
    assert_enough(check_decisions(generate, RISING));
    assert_enough(check_decisions(generate_counting, RISING));
}

/// Asks orderings about both truths of each truth value, and makes the runs. Returns how many answers
/// were put to the test, and how many of those rest on an invariant and on a call.
fn check_orderings(generate: fn(u64) -> Sample, is_exhaustive: bool) -> [usize; 3] {
    let mut counts = [0; 3];
    for seed in seeds() {
        let (sample, mut rng) = (generate(seed), fastrand::Rng::with_seed(seed));
        let program = &sample.program;
        let values = program
            .values
            .keys()
            .filter(|&it| sample.widths[it] == 1 && program.point(it).is_some());
        let mut questions: Vec<_> = values.flat_map(|it| [(it, false), (it, true)]).collect();
        let (mut decider, mut answers) =
            (Decider::new(program, true), SecondaryMap::<_, Vec<_>>::new());
        // What a question leaves behind must serve any other, even if it was cut short.
        for allowance in [rng.u64(2..40), 400] {
            rng.shuffle(&mut questions);
            for &(value, truth) in &questions {
                let proof = decider.prove_by_orderings(
                    value,
                    truth,
                    &mut Budget::without_reserve(allowance),
                );
                answers[value].extend(proof.ok().flatten().map(|it| (truth, it)));
            }
        }
        let mut tested = FxHashSet::default();
        let observe = |value: Value, frame: &Frame| {
            let Some(bits) = frame[value] else { return };
            for (truth, evidence) in &answers[value] {
                assert_eq!(bits, u64::from(*truth), "seed {seed}: {value}");
                if tested.insert(value) {
                    counts[0] += 1;
                    counts[1] += usize::from(!evidence.invariants.is_empty());
                    counts[2] += usize::from(evidence.crosses_calls());
                }
            }
        };
        if is_exhaustive { sample.run_exhaustively(observe) } else { sample.run(observe) }
    }
    counts
}

#[test]
fn orderings_hold_for_every_input_of_few_bits() {
    let counts = check_orderings(generate_ordered, true);
    let [all, by_invariant, across_calls] = counts;
    assert_enough(all / 10);
    assert_enough(by_invariant);
    assert_enough(across_calls);
}

#[test]
fn orderings_hold_among_unknowns_and_poison() {
    assert_enough(check_orderings(generate, false)[0]);
    assert_enough(check_orderings(generate_counting, false)[0]);
}

#[test]
fn values_with_one_normal_form_have_the_same_bits() {
    let mut tested = FxHashSet::default();
    for seed in seeds() {
        let sample = if seed % 2 == 0 { generate(seed) } else { generate_counting(seed) };
        let program = &sample.program;
        let (mut decider, mut pairs) =
            (Decider::new(program, true), SecondaryMap::<_, Vec<_>>::new());
        // The phis of a block change one by one in a run, so only later values are looked at.
        for value in
            program.values.keys().filter(|&it| matches!(program.values[it].def, Def::Apply(..)))
        {
            let (Some(point), mut leaders) = (program.point(value), FxHashMap::default()) else {
                continue;
            };
            for other in sample.earlier(value) {
                let form = decider.normal_form(other, point, &mut Evidence::default());
                let leader = *leaders.entry(form).or_insert(other);
                if !decider.are_congruent(leader, other) {
                    pairs[value].push((leader, other));
                }
            }
        }
        sample.run(|value, frame| {
            for &(a, b) in &pairs[value] {
                if frame[a].is_some() && frame[b].is_some() {
                    assert_eq!(frame[a], frame[b], "seed {seed}: {a} and {b} at {value}");
                    tested.insert((seed, a, b));
                }
            }
        });
    }
    assert_enough(tested.len());
}
