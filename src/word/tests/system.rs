use proptest::collection::vec;

use super::*;
use crate::word::Verdict::{Contradiction, Implied, Strengthened};
use crate::word::{MonoidSystem, Verdict};

/// All texts over two letters, up to `length`.
fn texts(length: u32) -> Vec<Vec<u8>> {
    (1..2u32 << length)
        .map(|bits| (0..bits.ilog2()).map(|i| (bits >> i) as u8 & 1).collect())
        .collect()
}

/// Values of `A`, `B`, `x` and `y`.
type Assignment = [Vec<u8>; 4];

fn satisfies([a, b, x, y]: &Assignment, s: &[u8], t: &[u8]) -> bool {
    a.iter().chain(s).chain(x).eq(b.iter().chain(t).chain(y))
}

/// The solutions of `A s x = B t y` with short `A` and `B`. Neither a common prefix of `A` and `B`
/// nor a common suffix of `x` and `y` matters to any equality, so those are left out.
fn solutions(s: &[u8], t: &[u8]) -> Vec<Assignment> {
    texts(8)
        .into_iter()
        .flat_map(|r| [(r.clone(), vec![]), (vec![], r)])
        .skip(1) // The pair of empty words comes twice.
        .map(|(a, b)| {
            let (left, right) = ([&a, s].concat(), [&b, t].concat());
            let shorter = left.len().min(right.len());
            [a, b, right[shorter..].to_vec(), left[shorter..].to_vec()]
        })
        .filter(|assignment| satisfies(assignment, s, t))
        .collect()
}

/// Checks the verdict on each short equality, and goes on from each stronger system.
fn explore(words: &mut Words, system: &MonoidSystem, solutions: &[&Assignment], depth: u32) {
    assert!(depth <= 2, "strengthened three times");
    let texts = texts(3);
    for (s, t) in texts.iter().flat_map(|s| texts.iter().map(move |t| (s, t))) {
        let mut left = solutions.to_vec();
        left.retain(|assignment| satisfies(assignment, s, t));
        let mut system = system.clone();
        let sides = (build(words, s), build(words, t));
        match system.add(words, sides.0, sides.1) {
            Implied => assert_eq!(left.len(), solutions.len()),
            Contradiction => assert!(left.is_empty()),
            Strengthened => {
                if depth == 0 {
                    assert!(left.len() < solutions.len());
                } else {
                    assert_eq!(left.len(), 1, "the second step solves the system");
                }
                explore(words, &system, &left, depth + 1);
            }
        }
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    let words = &mut Words::default();
    for s in texts(2) {
        for t in texts(2) {
            let system = MonoidSystem::new(build(words, &s), build(words, &t));
            explore(words, &system, &Vec::from_iter(&solutions(&s, &t)), 0);
        }
    }
}

fn verdicts(words: &mut Words, equalities: &[(Word, Word)]) -> Vec<Verdict> {
    let mut system = MonoidSystem::new(equalities[0].0, equalities[0].1);
    equalities[1..].iter().map(|&(s, t)| system.add(words, s, t)).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    /// `A r w x = B w y` holds for every `w` if `A r = B` and `x = y`.
    #[test]
    fn a_planted_solution_survives(
        r in vec(0..2u8, 0..9),
        middles in vec((vec(0..2u8, 0..4), 0..30usize, vec(0..2u8, 0..3)), 1..6),
        mirrored: bool,
    ) {
        let words = &mut Words::default();
        let mut equalities = Vec::new();
        let middles = middles.into_iter().map(|(period, n, end)| [period.repeat(n), end].concat());
        for w in middles.chain([vec![2], vec![3]]) {
            equalities.push((build(words, &[&r[..], &w].concat()), build(words, &w)));
        }
        equalities.push((build(words, &[&r[..], &[2]].concat()), build(words, &[3])));
        if mirrored {
            equalities.iter_mut().for_each(|(s, t)| std::mem::swap(s, t));
        }
        let mut verdicts = verdicts(words, &equalities);
        prop_assert_eq!(verdicts.pop(), Some(Contradiction));
        verdicts.retain(|&verdict| verdict != Implied);
        prop_assert!(verdicts == [Strengthened] || verdicts == [Strengthened; 2]);
    }
}

#[test]
fn coprime_powers_imply_their_root() {
    let words = &mut Words::default();
    let (gh, hg) = (build(words, b"gh"), build(words, b"hg"));
    let exponents =
        [BigUint::ZERO, BigUint::from(3u32).pow(400), two_to_the(640) + 1u32, BigUint::ONE];
    let mut equalities = exponents.map(|n| (words.power(gh, &n), words.power(hg, &n))).to_vec();
    equalities.push((gh, gh));
    assert_eq!(verdicts(words, &equalities), [Strengthened, Implied, Implied, Contradiction]);
}

#[test]
fn huge_words_that_do_not_commute_solve_the_system() {
    let words = &mut Words::default();
    let (a, b) = fibonacci(words, 100);
    let (c, d) = thue_morse(words, 80);
    let equalities = [(Word::EMPTY, Word::EMPTY), (a, a), (b, b), (c, c), (c, d)];
    assert_eq!(verdicts(words, &equalities), [Strengthened, Strengthened, Implied, Contradiction]);
}

#[test]
fn balances_are_compared_in_full() {
    let words = &mut Words::default();
    let f = build(words, b"f");
    let [s, t] = [129, 128].map(|bits| words.power(f, &(two_to_the(bits) + 3u32)));
    assert_eq!(verdicts(words, &[(f, f), (s, t)]), [Contradiction]);
}
