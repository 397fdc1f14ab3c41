//! Both readings of an operator, its evaluation and its sum, agree with plain execution.

use cranelift_entity::SecondaryMap;

use super::interpret::{compute, truncate};
use super::{generate, seeds};
use crate::program::{Expansion, Number, Op, Operation, Predicate, Relation, Signedness};

/// All numbers of few bits, and the interesting ones of many.
fn numbers(width: u32) -> impl Iterator<Item = Number> + Clone {
    let half = 1u64 << (width - 1);
    let bits = (0..8).chain([half - 1, half, half + 1, u64::from(width) - 1, width.into(), !1, !0]);
    bits.map(move |bits| Number::new(bits, width))
}

fn pairs(width: u32) -> impl Iterator<Item = (Number, Number)> {
    numbers(width).flat_map(move |a| numbers(width).map(move |b| (a, b)))
}

#[test]
fn evaluation_agrees_with_plain_arithmetic() {
    use Operation::*;
    let binary = [Add, Subtract, Multiply, And, Or, Xor, ShiftLeft, ShiftRight, SignedShiftRight];
    let by_signedness = [Signedness::Unsigned, Signedness::Signed]
        .map(|it| [Divide(it), Remainder(it), Minimum(it), Maximum(it)]);
    let binary = [&binary[..], &by_signedness.concat(), &[SubtractOrZero, Absolute]].concat();
    for (a, b) in [1, 3, 8, 33, 64].into_iter().flat_map(pairs) {
        let operands = [a, b].map(|number| (number.bits, number.width));
        let conversions =
            [1, 5, 64].map(|width| [Resize, Expose, SignExtend].map(|it| (it, width)));
        let all = binary.iter().map(|&it| (it, a.width)).chain(conversions.concat());
        for (operation, width) in all {
            let expected = compute(&Op::Compute(operation), &operands);
            let expected = expected.map(|bits| Number { bits: truncate(bits, width), width });
            assert_eq!(operation.apply(a, b, width), expected, "{operation:?} {a:?} {b:?}");
        }
        for relation in [Relation::Equal, Relation::UnsignedLess, Relation::SignedLess] {
            let predicate = Predicate { relation, swapped: false, negated: false };
            let holds = compute(&Op::Compare(predicate), &operands) == Some(1);
            assert_eq!(relation.holds(a, b), holds, "{relation:?} {a:?} {b:?}");
            let by_difference = predicate.for_difference(a.bits.wrapping_sub(b.bits) as i64);
            assert!(by_difference.is_none_or(|truth| truth == holds), "{relation:?} {a:?} {b:?}");
        }
    }
}

#[test]
fn a_value_that_is_not_poison_is_its_expansion() {
    let mut checked = 0;
    for seed in seeds() {
        let sample = generate(seed);
        let program = &sample.program;
        // The solver may represent a narrow variable by any number with its bits at the low end.
        let (mut rng, mut high) = (fastrand::Rng::with_seed(seed), SecondaryMap::new());
        for value in program.values.keys() {
            high[value] = rng.u64(..).unbounded_shl(sample.widths[value]);
        }
        sample.run(|value, frame| {
            let (Some(bits), Some(Expansion { sum, unknown })) =
                (frame[value], program.expansion(value))
            else {
                return;
            };
            let total = sum.terms.iter().fold(sum.constant, |total, &(term, factor)| {
                let bits = frame[term].unwrap_or_else(|| panic!("seed {seed}: {term} is poison"));
                let number = program.constant(term).unwrap_or(bits | high[term]);
                total.wrapping_add(number.wrapping_mul(factor))
            });
            let known_bits = sample.widths[value].min(unknown.trailing_zeros());
            assert_eq!(truncate(total ^ bits, known_bits), 0, "seed {seed}: {value}");
            checked += 1;
        });
    }
    assert!(checked > 100 * seeds().count(), "only {checked} sums were checked");
}
