//! The algebra against brute force. Numbers of a narrow width stand in the high bits, where they
//! behave as they do modulo that width.

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;
use fastrand::Rng;

use super::*;

/// Even numbers are the hard ones, so they are drawn more often.
fn number(rng: &mut Rng, width: u32) -> u64 {
    (rng.u64(..) << rng.u32(..width)) % (1 << width)
}

fn all_rows(width: u32, length: usize) -> impl Iterator<Item = Vec<u64>> {
    (0..1u64 << (width as usize * length)).map(move |bits| {
        (0..length).map(|index| (bits >> (width as usize * index)) % (1 << width)).collect()
    })
}

#[test]
fn a_span_grows_exactly_when_brute_force_says_so() {
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let (width, length) = (rng.u32(1..=4), rng.usize(1..=3));
        let (mut span, mut closure) = (Span::default(), BTreeSet::from([vec![0; length]]));
        for _ in 0..8 {
            let row: Vec<_> = (0..length).map(|_| number(rng, width)).collect();
            let has_grown = span.insert(row.iter().map(|it| it << (64 - width)).collect());
            assert_eq!(has_grown, !closure.contains(&row), "seed {seed}");
            let multiples = closure.iter().flat_map(|old| (0..1 << width).map(move |k| (old, k)));
            closure = multiples
                .map(|(old, k)| {
                    old.iter().zip(&row).map(|(a, b)| (a + k * b) % (1 << width)).collect()
                })
                .collect();
        }
    }
}

#[test]
fn a_multiple_that_loses_its_pivot_is_in_the_span() {
    let mut span = Span::default();
    assert!(span.insert(smallvec![2, 1]));
    assert!(!span.insert(smallvec![0, 1 << 63]));
    assert!(span.insert(smallvec![0, 1 << 62]));
}

const WIDTH: u32 = 3;

fn random_relation(rng: &mut Rng, sides: usize, variables: usize) -> Relation {
    let mut relation = Relation::zero();
    for side in 0..sides {
        let terms = (0..variables).map(|it| (Value::new(it), number(rng, WIDTH))).collect();
        relation.add_to_side(side, &Sum { constant: number(rng, WIDTH), terms });
    }
    if variables > 0 && rng.u8(..4) == 0 { relation.quantify_one() } else { relation }
}

fn sides_at(relation: &Relation, state: &[u64]) -> Column {
    relation.substitute(|it| Sum::constant(state[it.index()])).constants
}

/// Whether the coefficients `[A, B, C]` satisfy a relation where its variables hold `state`.
fn holds(relation: &Relation, coefficients: &[u64], state: &[u64]) -> bool {
    let [s, t, ..] = sides_at(relation, state);
    let constant = if relation.is_direction { 0 } else { coefficients[2] };
    (coefficients[0] * s + coefficients[1] * t + constant).is_multiple_of(1 << WIDTH)
}

#[test]
fn a_conjunction_has_the_solutions_of_all_that_was_added() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(..=1);
        let added: Vec<_> = (0..6).map(|_| random_relation(rng, 2, variables)).collect();
        let mut conjunction = Conjunction::default();
        for relation in &added {
            conjunction.add(Rc::new(relation.clone()), 2, ());
        }
        for (coefficients, state) in
            all_rows(WIDTH, 3).flat_map(|it| all_rows(WIDTH, 1).map(move |x| (it.clone(), x)))
        {
            let kept = conjunction.members().iter().all(|it| holds(&it.0, &coefficients, &state));
            assert_eq!(kept, added.iter().all(|it| holds(it, &coefficients, &state)), "{seed}");
            assert!(!conjunction.is_strongest(2) || kept == (coefficients == [0; 3]), "{seed}");
        }
    }
}

#[test]
fn instantiating_is_substituting_the_sides() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (post, member) = (random_relation(rng, 3, 2), random_relation(rng, 2, 2));
        if post.is_direction {
            continue;
        }
        let state = [rng.u64(..), rng.u64(..)];
        let mut expected = sides_at(&post, &sides_at(&member, &state));
        if member.is_direction {
            add_multiple(&mut expected, u64::MAX, &post.constants);
        }
        assert_eq!(sides_at(&post.instantiate(&member), &state), expected, "seed {seed}");
    }
}

#[test]
fn members_with_another_variable_imply_nothing() {
    let (a, b) = (Value::new(0), Value::new(1));
    let mut conjunction = Conjunction::default();
    let mut add = |terms: &[(Value, i64)]| {
        let terms = terms.iter().map(|&(variable, factor)| (variable, factor as u64)).collect();
        let mut relation = Relation::zero();
        relation.add_to_side(0, &Sum { constant: 0, terms });
        conjunction.add(Rc::new(relation), 1, ())
    };
    assert!(add(&[(a, 2), (b, -1)]) && add(&[(a, 3), (b, -2)]));
    assert!(!add(&[(b, -3), (a, 4)]));
    assert!(add(&[(a, 1)]));
    assert!(!add(&[(a, 1)]));
}
