//! Parsing a word again around a seam.
//!
//! At every level the new word is `left`, then `middle`, then `right`, where the outer two are
//! still parsed as they were in the words they come from. Each step moves into the middle the few
//! symbols whose run or block the seam could change, and parses only the middle.

use num_bigint::BigUint;
use smallvec::SmallVec;

use super::cursor::{Cursor, End};
use super::grammar::{Grammar, Level, Word};

type Symbols = SmallVec<[Word; 32]>;

/// The word `left right`, from a cursor open at the back and one open at the front.
pub(super) fn join(grammar: &mut Grammar, left: Cursor, right: Cursor) -> Word {
    debug_assert!(left.end() == End::Back && right.end() == End::Front);
    let mut seam = Seam { grammar, left, right };
    let (mut middle, mut runs) = (Symbols::new(), Symbols::new());
    let mut level = 1;
    while middle.len() > 1 || !seam.left.is_empty() || !seam.right.is_empty() {
        seam.parse_runs(level, &middle, &mut runs);
        seam.parse_blocks(level + 1, &mut runs, &mut middle);
        level += 2;
    }
    middle.first().copied().unwrap_or(Word::EMPTY)
}

/// The word that is left in `cursor`.
pub(super) fn close(grammar: &mut Grammar, cursor: Cursor) -> Word {
    let nothing = |end| Cursor::new(grammar, Word::EMPTY, end);
    let (left, right) = match cursor.end() {
        End::Front => (nothing(End::Back), cursor),
        End::Back => (cursor, nothing(End::Front)),
    };
    join(grammar, left, right)
}

struct Seam<'a> {
    grammar: &'a mut Grammar,
    left: Cursor,
    right: Cursor,
}

impl Seam<'_> {
    /// Only the nearest run on either side can merge with the middle.
    fn parse_runs(&mut self, level: Level, middle: &[Word], parsed: &mut Symbols) {
        let (mut current, mut last) = (None, None);
        self.left.take_group(self.grammar, level, |symbol, count| {
            current = Some((symbol, count));
        });
        self.right.take_group(self.grammar, level, |symbol, count| {
            last = Some((symbol, count));
        });

        parsed.clear();
        let singles = middle.iter().map(|&symbol| (symbol, BigUint::ONE));
        for (symbol, count) in singles.chain(last) {
            if let Some((base, total)) = &mut current
                && *base == symbol
            {
                *total += count;
            } else if let Some((base, total)) = current.replace((symbol, count)) {
                parsed.push(self.grammar.run(base, total, level));
            }
        }
        if let Some((base, total)) = current {
            parsed.push(self.grammar.run(base, total, level));
        }
    }

    /// A cut depends on one symbol before it and two after it. So the cut at which `left` ends
    /// stays once two of its symbols have moved, and that at which `right` starts once one has.
    fn parse_blocks(&mut self, level: Level, middle: &mut Symbols, parsed: &mut Symbols) {
        let from_middle = middle.len();
        while middle.len() < from_middle + 2 && !self.left.is_empty() {
            self.left.take_group(self.grammar, level, |symbol, _| middle.insert(0, symbol));
        }
        self.right.take_group(self.grammar, level, |symbol, _| middle.push(symbol));

        parsed.clear();
        let mut start = 0;
        for (before, around) in middle.windows(3).enumerate() {
            if around[1].rank() < around[0].rank().min(around[2].rank()) {
                parsed.push(self.grammar.block(&middle[start..=before], level));
                start = before + 1;
            }
        }
        if start < middle.len() {
            parsed.push(self.grammar.block(&middle[start..], level));
        }
    }
}
