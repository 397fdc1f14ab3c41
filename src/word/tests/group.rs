use num_bigint::BigInt;
use proptest::collection::vec;

use super::*;
use crate::word::conjugacy::{Conjugacy, Outcome, Solved};
use crate::word::group::Element;

/// In these tests, a capital is the inverse of its small letter.
fn inverse(text: &[u8]) -> Vec<u8> {
    text.iter().rev().map(|byte| byte ^ b' ').collect()
}

fn cancelled(text: &[u8]) -> Vec<u8> {
    let mut stack = Vec::new();
    for &byte in text {
        if stack.pop_if(|top| *top == byte ^ b' ').is_none() {
            stack.push(byte);
        }
    }
    stack
}

/// The word that spells `text`, with nothing cancelled.
fn spelling(words: &mut Words, text: &[u8]) -> Word {
    words.concat_all(text.iter().map(|byte| {
        let word = Word::from_letter(letter(byte.to_ascii_lowercase()));
        if byte.is_ascii_lowercase() { word } else { word.inverse_letter() }
    }))
}

/// Multiplies the stretches of small letters and of capitals in `text`.
fn element(words: &mut Words, text: &[u8]) -> Element {
    let mut product = Element::positive(words, Word::EMPTY);
    for stretch in text.chunk_by(|a, b| a.is_ascii_lowercase() == b.is_ascii_lowercase()) {
        let factor = if stretch[0].is_ascii_lowercase() {
            let word = build(words, stretch);
            Element::positive(words, word)
        } else {
            let word = build(words, &inverse(stretch));
            Element::positive(words, word).inverse()
        };
        product = product.times(words, &factor);
    }
    product
}

fn assert_spells(words: &mut Words, element: Element, text: &[u8]) {
    let text = cancelled(text);
    let balance: i32 = text.iter().map(|byte| if byte.is_ascii_lowercase() { 1 } else { -1 }).sum();
    assert_eq!(*element.balance(), BigInt::from(balance));
    assert_eq!(element.word(), spelling(words, &text));
    assert_eq!(element.inverse().word(), spelling(words, &inverse(&text)));
}

fn conjugacy(words: &mut Words, left: &[u8], right: &[u8]) -> Conjugacy {
    Conjugacy { left: element(words, left), right: element(words, right) }
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    let from = |letters: &'static [u8]| vec(proptest::sample::select(letters), 0..40);
    prop_oneof![from(b"fgFG"), from(b"fg"), from(b"fffFg")]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn products_cancel_maximally(a in text(), shared in text(), b in text()) {
        let words = &mut Words::default();
        let left = element(words, &[&a[..], &shared].concat());
        let right = element(words, &[&inverse(&shared)[..], &b].concat());
        let product = left.times(words, &right);
        assert_spells(words, product, &[a, b].concat());
    }

    #[test]
    fn powers_cancel_maximally(outer in text(), core in text(), exponent in 0..40usize) {
        let words = &mut Words::default();
        let text = [&outer[..], &core, &inverse(&outer)].concat();
        let power = element(words, &text).power(words, &exponent.into());
        assert_spells(words, power, &text.repeat(exponent));
    }
}

#[test]
fn the_example_of_section_5() {
    let words = &mut Words::default();
    let solved = Solved { a: build(words, b"f"), b: Word::EMPTY };
    assert_eq!(conjugacy(words, b"ffGF", b"fG").solve(words), Outcome::Solved(solved));
}

#[test]
fn each_case_of_balance_zero() {
    let words = &mut Words::default();
    let (empty, gf) = (Word::EMPTY, build(words, b"gf"));
    for (left, right, outcome) in [
        ("", "", Outcome::Trivial),
        ("fG", "", Outcome::Contradiction),
        ("", "fG", Outcome::Contradiction),
        ("fG", "gF", Outcome::Contradiction),
        ("fG", "fG", Outcome::Solved(Solved { a: empty, b: empty })),
        ("fGhF", "gffGhFFG", Outcome::Solved(Solved { a: empty, b: gf })),
        ("fGhF", "gffGfHFG", Outcome::Contradiction),
        // Conjugate in the group, but not by a word of the monoid.
        ("fGhhFHgF", "hF", Outcome::Contradiction),
    ] {
        let equality = conjugacy(words, left.as_bytes(), right.as_bytes());
        assert_eq!(equality.solve(words), outcome, "{left} and {right}");
    }
}

#[test]
fn euclid_finds_the_common_root() {
    let words = &mut Words::default();
    let root = conjugacy(words, b"fghFF", b"hfghFFH");
    let [first, second] = [BigUint::from(3u32).pow(40), two_to_the(64) + 1u32].map(|n| Conjugacy {
        left: root.left.power(words, &n),
        right: root.right.power(words, &n),
    });
    let (divisor, balanced) = first.reduce(words, second);
    assert_eq!((divisor.left, divisor.right), (root.left, root.right));
    assert_eq!(balanced.solve(words), Outcome::Trivial);
}
