//! Tests against plain vectors and brute force, and on words too long for either.

mod group;
mod system;
mod words;

use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Letter, Rule, Word, Words};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn letter(byte: u8) -> Letter {
    Letter::from_u32(byte.into())
}

/// Builds a word letter by letter.
fn build(words: &mut Words, text: &[u8]) -> Word {
    words.concat_all(text.iter().map(|&byte| Word::from_letter(letter(byte))))
}

fn expand(words: &Words, word: Word) -> Vec<Letter> {
    match words.rule(word) {
        Rule::Letter(letter) => vec![letter],
        Rule::Block(parts) => parts.iter().flat_map(|&part| expand(words, part)).collect(),
        Rule::Run(base, count) => expand(words, base).repeat(count.try_into().unwrap()),
    }
}

fn two_to_the(exponent: u32) -> BigUint {
    BigUint::ONE << exponent
}

/// The Fibonacci words `n` and `n + 1`.
fn fibonacci(words: &mut Words, n: u32) -> (Word, Word) {
    let start = (build(words, b"g"), build(words, b"h"));
    (0..n).fold(start, |(a, b), _| (b, words.concat(b, a)))
}

/// The Thue-Morse word of `2^order` letters and its complement.
fn thue_morse(words: &mut Words, order: u32) -> (Word, Word) {
    let start = (build(words, b"g"), build(words, b"h"));
    (0..order).fold(start, |(a, b), _| (words.concat(a, b), words.concat(b, a)))
}
