//! What the provers say of [random programs](crate::program::tests) holds when those are run.

use cranelift_entity::SecondaryMap;

use super::{Class, Difference, Differences, Fingerprints, Prover, Strength};
use crate::budget::Budget;
use crate::program::tests::{Sample, generate, seeds};
use crate::program::{Def, Number, Program, Value};

/// An allowance that is large for programs of this size.
const AMPLE: &[u64] = &[3000];
/// These cut many proofs short. Nothing false may be left behind for the last round to find.
const RISING: &[u64] = &[2, 9, 30, 100, 3000];

/// What is proved of a value, at each time that it is defined.
#[derive(Clone, Copy, Debug)]
enum Claim {
    /// It has the bits of the other one, and is poison just when that is.
    Same(Value),
    /// It exceeds the other one, or zero, by so much, unless one of the two is poison.
    Exceeds(Option<Value>, i64),
}

/// Some earlier values to compare `value` with. Those that fingerprints would refute are the ones
/// that expose a prover which says yes too often.
fn partners(sample: &Sample, value: Value, looks_related: impl Fn(Value) -> bool) -> Vec<Value> {
    let earlier = || {
        let source = |it| sample.program.source(it);
        sample.earlier(value).rev().filter(move |&other| source(other) != source(value))
    };
    let related = earlier().filter(|&other| looks_related(other)).take(2);
    related.chain(earlier().filter(|&other| !looks_related(other)).take(2)).collect()
}

/// Runs the program of `seed`. Returns how many claims about phis, inputs and results were put to
/// the test, by a run in which no side was poison.
fn check(seed: u64, claims: &SecondaryMap<Value, Vec<Claim>>) -> usize {
    let (sample, mut tested) = (generate(seed), rustc_hash::FxHashSet::default());
    sample.run(|value, frame| {
        for (index, &claim) in claims[value].iter().enumerate() {
            let (other, excess) = match claim {
                Claim::Same(other) => {
                    assert_eq!(frame[value], frame[other], "seed {seed}: {value} {claim:?}");
                    (frame[other], 0)
                }
                Claim::Exceeds(other, by) => (other.map_or(Some(0), |other| frame[other]), by),
            };
            let (Some(bits), Some(other)) = (frame[value], other) else { continue };
            let expected = Number::new(other.wrapping_add_signed(excess), sample.widths[value]);
            assert_eq!(bits, { expected.bits }, "seed {seed}: {value} {claim:?}");
            if !matches!(sample.program.values[value].def, Def::Apply(..) | Def::Copy(_)) {
                tested.insert((value, index));
            }
        }
    });
    tested.len()
}

/// Asks both strengths in turn, as the pass does, so that they share the table of what is known.
/// Returns how many claims of each were tested.
fn check_equalities(allowances: &[u64], new: fn(&Program, Strength) -> Prover) -> [usize; 2] {
    let mut tested = [0, 0];
    for seed in seeds() {
        let (sample, mut program) = (generate(seed), generate(seed).program);
        let fingerprints = Fingerprints::new(&program);
        let mut provers = [Strength::Bits, Strength::Exact].map(|it| new(&program, it));
        let mut claims = [(); 2].map(|()| SecondaryMap::<_, Vec<_>>::new());
        for (round, &allowance) in allowances.iter().enumerate() {
            for value in sample.program.values.keys() {
                for other in partners(&sample, value, |other| fingerprints.agree(value, other)) {
                    let wanted = [Claim::Exceeds(Some(other), 0), Claim::Same(other)];
                    for (strength, claim) in wanted.into_iter().enumerate() {
                        let budget = &mut Budget::without_reserve(allowance);
                        let prover = &mut provers[strength];
                        let answer =
                            prover.prove(&mut program, &fingerprints, (other, value), budget);
                        if matches!(answer, Ok(Some(_))) && round + 1 == allowances.len() {
                            claims[strength][value].push(claim);
                        }
                    }
                }
            }
        }
        tested = [0, 1].map(|strength| tested[strength] + check(seed, &claims[strength]));
    }
    println!("tested {tested:?}");
    tested
}

fn extended(program: &Program, strength: Strength) -> Prover {
    Prover::new(program, strength, Class::Extended)
}

#[test]
fn values_that_are_proved_equal_are_equal_in_every_run() {
    let [bits, exact] = check_equalities(AMPLE, extended);
    assert!(exact > 5 * seeds().count() && bits > exact + seeds().count() / 4);
}

#[test]
fn a_proof_that_is_cut_short_leaves_nothing_false_behind() {
    let [_, exact] = check_equalities(RISING, extended);
    assert!(exact > 5 * seeds().count());
}

#[test]
fn congruence_is_sound_without_the_solver() {
    let [_, exact] = check_equalities(AMPLE, |program, strength| {
        let mut prover = extended(program, strength);
        prover.asks_solver = false;
        prover
    });
    assert!(exact > 5 * seeds().count());
}

/// Returns how many claims were tested that Herbrand reasoning would not have proposed.
fn check_differences(allowances: &[u64]) -> usize {
    let mut tested = 0;
    for seed in seeds() {
        let (sample, mut program) = (generate(seed), generate(seed).program);
        let fingerprints = Fingerprints::new(&program);
        let mut herbrand = extended(&program, Strength::Bits);
        let mut differences = Differences::new(&fingerprints);
        let mut claims = [(); 2].map(|()| SecondaryMap::<_, Vec<_>>::new());
        for (round, &allowance) in allowances.iter().enumerate() {
            for left in sample.program.values.keys().filter(|&it| !sample.program.is_atom(it)) {
                let less = |right| Difference { left, right, width: sample.widths[left] };
                let looks_related = |right| fingerprints.difference(less(Some(right))).is_some();
                let partners = partners(&sample, left, looks_related).into_iter().map(Some);
                for right in partners.chain([None]) {
                    let budget = &mut Budget::without_reserve(allowance);
                    let answer = differences.find(&mut program, &mut herbrand, less(right), budget);
                    if let Ok(Some(excess)) = answer
                        && round + 1 == allowances.len()
                    {
                        let is_new = right.is_some_and(|right| !fingerprints.agree(left, right));
                        claims[usize::from(is_new)][left].push(Claim::Exceeds(right, excess));
                    }
                }
            }
        }
        check(seed, &claims[0]);
        tested += check(seed, &claims[1]);
    }
    println!("tested {tested}");
    tested
}

#[test]
fn a_difference_that_is_proved_constant_is_that_in_every_run() {
    assert!(check_differences(AMPLE) > seeds().count());
}

#[test]
fn a_linear_proof_that_is_cut_short_leaves_nothing_false_behind() {
    assert!(check_differences(RISING) > seeds().count());
}
