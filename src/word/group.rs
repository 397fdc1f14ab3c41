//! The free group over the letters, in compressed form (Lemma `l:grouptermops`).
//!
//! An element is a maximally cancelled word over letters and their formal inverses. It carries the
//! word of its inverse along, so that inverting is a swap and cancelling is a comparison of
//! prefixes. Only a word that enters from the monoid has to be reversed.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use smallvec::SmallVec;

use super::{Rule, Word, Words};
use crate::stack::with_stack;

/// An element of the free group. Equal elements compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Element {
    word: Word,
    inverse: Word,
    balance: BigInt,
}

impl Element {
    /// A word of the monoid as an element of the group.
    pub(super) fn positive(words: &mut Words, word: Word) -> Self {
        Self { word, inverse: invert(words, word), balance: words.length(word).into() }
    }

    /// The maximally cancelled spelling.
    pub(super) fn word(&self) -> Word {
        self.word
    }

    /// The number of letters less the number of inverse letters.
    pub(super) fn balance(&self) -> &BigInt {
        &self.balance
    }

    pub(super) fn inverse(self) -> Self {
        Self { word: self.inverse, inverse: self.word, balance: -self.balance }
    }

    pub(super) fn times(&self, words: &mut Words, other: &Self) -> Self {
        let (left, right_inverse) = words.cancel_suffix(self.word, other.inverse);
        let (left_inverse, right) = words.cancel_prefix(self.inverse, other.word);
        Self {
            word: words.concat(left, right),
            inverse: words.concat(right_inverse, left_inverse),
            balance: &self.balance + &other.balance,
        }
    }

    pub(super) fn power(&self, words: &mut Words, exponent: &BigUint) -> Self {
        if exponent.is_zero() {
            return Self::positive(words, Word::EMPTY);
        }
        if *exponent == BigUint::ONE {
            return self.clone();
        }
        // Write the element as `c m c⁻¹` with the longest `c`. Nothing cancels in `c mⁿ c⁻¹`.
        let c = words.common_prefix(self.word, self.inverse);
        let c_inverse = words.common_suffix(self.word, self.inverse);
        let (rest, rest_of_inverse) = words.cancel_prefix(self.word, self.inverse);
        let (m, m_inverse) = words.cancel_suffix(rest, rest_of_inverse);
        let [word, inverse] = [m, m_inverse].map(|core| {
            let power = words.power(core, exponent);
            words.concat_all([c, power, c_inverse])
        });
        Self { word, inverse, balance: &self.balance * BigInt::from(exponent.clone()) }
    }
}

/// Reverses `word` and inverts each letter, visiting each symbol of the grammar at most once.
fn invert(words: &mut Words, word: Word) -> Word {
    if let Some(&known) = words.inverses.get(&word) {
        return known;
    }
    let inverse = match words.rule(word) {
        Rule::Letter(_) => return word.inverse_letter(),
        Rule::Block(parts) => {
            SmallVec::<[_; 4]>::from(parts).iter().fold(Word::EMPTY, |after, &part| {
                let before = with_stack(|| invert(words, part));
                words.concat(before, after)
            })
        }
        Rule::Run(base, count) => {
            let (count, base) = (count.clone(), with_stack(|| invert(words, base)));
            words.power(base, &count)
        }
    };
    words.inverses.insert(word, inverse);
    inverse
}
