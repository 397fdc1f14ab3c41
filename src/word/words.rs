//! The operations on compressed words (Theorem `t:termops`).
//!
//! Each takes a number of steps proportional to the height of its operands. Most words of real
//! programs are short and meet again and again, so answers about short words are remembered.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, End};
use super::grammar::{Grammar, Letter, Level, Rule, Word};
use super::join::{close, join};

/// Words up to this level count as short. That covers every word of up to four letters.
const SHORT: Level = 4;

/// The store that gives [`Word`]s their meaning. An empty one allocates nothing.
#[derive(Default)]
pub(crate) struct Words {
    pub(super) grammar: Grammar,
    short_concatenations: FxHashMap<(Word, Word), Word>,
    short_cancellations: FxHashMap<(Word, Word, End), (Word, Word)>,
    /// The inverses in the free group that have been needed so far.
    pub(super) inverses: FxHashMap<Word, Word>,
}

impl Words {
    pub(crate) fn length(&self, word: Word) -> BigUint {
        self.grammar.length(word).clone()
    }

    pub(crate) fn compare_lengths(&self, a: Word, b: Word) -> Ordering {
        self.grammar.length(a).cmp(self.grammar.length(b))
    }

    /// The top of the parse of `word`, for walking it without expanding it.
    pub(crate) fn rule(&self, word: Word) -> Rule<'_> {
        self.grammar.rule(word)
    }

    pub(crate) fn concat(&mut self, left: Word, right: Word) -> Word {
        if left.is_empty() {
            return right;
        }
        if right.is_empty() {
            return left;
        }
        let short = self.are_short(left, right);
        if short && let Some(&known) = self.short_concatenations.get(&(left, right)) {
            return known;
        }
        let before = Cursor::new(&self.grammar, left, End::Back);
        let after = Cursor::new(&self.grammar, right, End::Front);
        let word = join(&mut self.grammar, before, after);
        if short {
            self.short_concatenations.insert((left, right), word);
        }
        word
    }

    /// The words of `parts`, one after the other.
    pub(super) fn concat_all(&mut self, parts: impl IntoIterator<Item = Word>) -> Word {
        parts.into_iter().fold(Word::EMPTY, |word, part| self.concat(word, part))
    }

    pub(crate) fn first(&self, word: Word) -> Option<Letter> {
        self.outermost(word, End::Front)
    }

    pub(crate) fn last(&self, word: Word) -> Option<Letter> {
        self.outermost(word, End::Back)
    }

    pub(crate) fn split_first(&mut self, word: Word) -> Option<(Letter, Word)> {
        let first = self.first(word)?;
        Some((first, self.strip_prefix(word, Word::from_letter(first))?))
    }

    pub(crate) fn split_last(&mut self, word: Word) -> Option<(Word, Letter)> {
        let last = self.last(word)?;
        Some((self.strip_suffix(word, Word::from_letter(last))?, last))
    }

    /// The first `length` letters of `word`, or all if it has fewer.
    pub(crate) fn prefix(&mut self, word: Word, length: &BigUint) -> Word {
        self.truncate(word, length, End::Back)
    }

    /// The last `length` letters of `word`, or all if it has fewer.
    pub(crate) fn suffix(&mut self, word: Word, length: &BigUint) -> Word {
        self.truncate(word, length, End::Front)
    }

    /// The longest word with which both `a` and `b` start.
    pub(crate) fn common_prefix(&mut self, a: Word, b: Word) -> Word {
        self.common(a, b, End::Front)
    }

    /// The longest word with which both `a` and `b` end.
    pub(crate) fn common_suffix(&mut self, a: Word, b: Word) -> Word {
        self.common(a, b, End::Back)
    }

    /// Whether `word = rest suffix`, without building `rest`.
    pub(crate) fn ends_with(&self, word: Word, suffix: Word) -> bool {
        self.compare_lengths(word, suffix).is_ge()
            && self.skip_common(word, suffix, End::Back).1.is_empty()
    }

    /// The `rest` with `word = prefix rest`, if there is one.
    pub(crate) fn strip_prefix(&mut self, word: Word, prefix: Word) -> Option<Word> {
        self.strip(word, prefix, End::Front)
    }

    /// The `rest` with `word = rest suffix`, if there is one.
    pub(crate) fn strip_suffix(&mut self, word: Word, suffix: Word) -> Option<Word> {
        self.strip(word, suffix, End::Back)
    }

    /// `a` and `b` without their longest common prefix.
    pub(crate) fn cancel_prefix(&mut self, a: Word, b: Word) -> (Word, Word) {
        self.cancel(a, b, End::Front)
    }

    /// `a` and `b` without their longest common suffix.
    pub(crate) fn cancel_suffix(&mut self, a: Word, b: Word) -> (Word, Word) {
        self.cancel(a, b, End::Back)
    }

    /// `exponent` copies of `word`.
    ///
    /// Squares and multiplies, but only until the parse shows the period as a run, which takes a
    /// few copies. The others are then added by counting.
    pub(crate) fn power(&mut self, word: Word, exponent: &BigUint) -> Word {
        let mut power = Word::EMPTY;
        for bit in (0..exponent.bits()).rev() {
            power = self.concat(power, power);
            if exponent.bit(bit) {
                power = self.concat(power, word);
            }
            if bit > 1
                && let Some((offset, base, level)) = self.find_period(power, word)
            {
                let length = self.length(power);
                let missing = self.grammar.length(word) * exponent - &length;
                let count = missing / self.grammar.length(base);
                let before = self.prefix(power, &offset);
                let run = self.grammar.run(base, count, level);
                let after = self.suffix(power, &(length - offset));
                return self.concat_all([before, run, after]);
            }
        }
        power
    }

    /// Looks in a power of `word` for a run that starts with a rotation of `word`, and returns its
    /// offset, base and level. Inserting that rotation there yields the next power.
    fn find_period(&self, power: Word, word: Word) -> Option<(BigUint, Word, Level)> {
        let length = |word| self.grammar.length(word);
        let (mut symbol, mut offset) = (power, BigUint::zero());
        while length(symbol) >= length(word) {
            match self.grammar.rule(symbol) {
                Rule::Letter(_) => break,
                Rule::Run(base, _) if length(word).is_multiple_of(length(base)) => {
                    return Some((offset, base, self.grammar.level(symbol)));
                }
                Rule::Run(base, _) => symbol = base,
                Rule::Block(symbols) => {
                    let longest = (0..symbols.len()).max_by_key(|&i| length(symbols[i]))?;
                    for &skipped in &symbols[..longest] {
                        offset += length(skipped);
                    }
                    symbol = symbols[longest];
                }
            }
        }
        None
    }

    fn are_short(&self, a: Word, b: Word) -> bool {
        self.grammar.level(a).max(self.grammar.level(b)) <= SHORT
    }

    fn outermost(&self, mut word: Word, end: End) -> Option<Letter> {
        loop {
            word = match (self.grammar.rule(word), end) {
                (Rule::Letter(letter), _) => return Some(letter),
                (Rule::Run(base, _), _) => base,
                (Rule::Block(symbols), End::Front) => *symbols.first()?,
                (Rule::Block(symbols), End::Back) => *symbols.last()?,
            };
        }
    }

    /// Removes letters from `end` until at most `length` are left.
    fn truncate(&mut self, word: Word, length: &BigUint, end: End) -> Word {
        if length.is_zero() {
            return Word::EMPTY;
        }
        if length >= self.grammar.length(word) {
            return word;
        }
        let mut cursor = Cursor::new(&self.grammar, word, end);
        cursor.skip(&self.grammar, self.grammar.length(word) - length);
        close(&mut self.grammar, cursor)
    }

    fn common(&mut self, a: Word, b: Word, end: End) -> Word {
        if self.are_short(a, b) {
            let (rest, _) = self.cancel(a, b, end);
            return self.cancel(a, rest, end.opposite()).0;
        }
        let (rest, other) = self.skip_common(a, b, end);
        if other.is_empty() {
            return b;
        }
        let length = self.grammar.length(a) - rest.length(&self.grammar);
        self.truncate(a, &length, end.opposite())
    }

    fn strip(&mut self, word: Word, affix: Word, end: End) -> Option<Word> {
        if affix.is_empty() || self.are_short(word, affix) {
            let (rest, unmatched) = self.cancel(word, affix, end);
            return unmatched.is_empty().then_some(rest);
        }
        if self.compare_lengths(word, affix).is_le() {
            return (word == affix).then_some(Word::EMPTY);
        }
        let (rest, unmatched) = self.skip_common(word, affix, end);
        unmatched.is_empty().then(|| close(&mut self.grammar, rest))
    }

    fn cancel(&mut self, a: Word, b: Word, end: End) -> (Word, Word) {
        if a == b {
            return (Word::EMPTY, Word::EMPTY);
        }
        if a.is_empty() || self.outermost(a, end) != self.outermost(b, end) {
            return (a, b);
        }
        let short = self.are_short(a, b);
        if short && let Some(&known) = self.short_cancellations.get(&(a, b, end)) {
            return known;
        }
        let (rest_a, rest_b) = self.skip_common(a, b, end);
        let rests = (close(&mut self.grammar, rest_a), close(&mut self.grammar, rest_b));
        if short {
            self.short_cancellations.insert((a, b, end), rests);
        }
        rests
    }

    fn skip_common(&self, a: Word, b: Word, end: End) -> (Cursor, Cursor) {
        let mut a = Cursor::new(&self.grammar, a, end);
        let mut b = Cursor::new(&self.grammar, b, end);
        a.skip_common(&mut b, &self.grammar);
        (a, b)
    }
}
