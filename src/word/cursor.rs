//! What is left of a parse tree after removing letters from one end.
//!
//! A cursor is a stack of the subtrees that hang off the path to the first remaining letter. It
//! reads the grammar and never adds to it; [`join`](super::join) turns cursors back into a word.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::grammar::{Grammar, Level, Rule, Word};

/// An end of a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum End {
    Front,
    Back,
}

impl End {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Front => Self::Back,
            Self::Back => Self::Front,
        }
    }
}

/// Adjacent copies of one symbol.
struct Piece {
    symbol: Word,
    count: BigUint,
    /// The level of the run or block that this piece is part of.
    parent_level: Level,
}

/// A word that is open at one end.
pub(super) struct Cursor {
    /// The last piece is at the open end.
    pieces: Vec<Piece>,
    end: End,
}

impl Cursor {
    pub(super) fn new(grammar: &Grammar, word: Word, end: End) -> Self {
        let mut pieces = Vec::new();
        if !word.is_empty() {
            pieces.reserve(2 * grammar.level(word) as usize + 1);
            pieces.push(Piece { symbol: word, count: BigUint::ONE, parent_level: Level::MAX });
        }
        Self { pieces, end }
    }

    pub(super) fn end(&self) -> End {
        self.end
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// The number of letters left.
    pub(super) fn length(&self, grammar: &Grammar) -> BigUint {
        self.pieces.iter().map(|piece| grammar.length(piece.symbol) * &piece.count).sum()
    }

    /// Removes `letters` letters, or all if there are fewer.
    pub(super) fn skip(&mut self, grammar: &Grammar, mut letters: BigUint) {
        while let Some(top) = self.pieces.last()
            && !letters.is_zero()
        {
            let length = grammar.length(top.symbol);
            if *length > letters {
                self.open(grammar);
            } else if top.count == BigUint::ONE {
                letters -= length;
                self.pieces.pop();
            } else {
                let copies = letters.div_floor(length).min(top.count.clone());
                letters -= length * &copies;
                self.remove(&copies);
            }
        }
    }

    /// Removes from both cursors all the letters on which they agree.
    ///
    /// The two parses of the shared part differ only in a few symbols per level, next to the first
    /// difference. Only those are opened.
    pub(super) fn skip_common(&mut self, other: &mut Self, grammar: &Grammar) {
        while let (Some(ours), Some(theirs)) = (self.pieces.last(), other.pieces.last()) {
            if ours.symbol == theirs.symbol {
                let copies = (&ours.count).min(&theirs.count).clone();
                self.remove(&copies);
                other.remove(&copies);
                continue;
            }
            match (grammar.level(ours.symbol), grammar.level(theirs.symbol)) {
                (0, 0) => return,
                (ours, theirs) if ours >= theirs => self.open(grammar),
                _ => other.open(grammar),
            }
        }
    }

    /// Removes what is left of the outermost run or block of `level`, and visits its pieces from
    /// the open end inwards. Nothing may be left of a partly removed symbol of a lower level.
    pub(super) fn take_group(
        &mut self,
        grammar: &Grammar,
        level: Level,
        mut visit: impl FnMut(Word, BigUint),
    ) {
        while let Some(top) = self.pieces.last()
            && top.parent_level > level
        {
            if grammar.level(top.symbol) < level {
                // This symbol is a group by itself.
                visit(top.symbol, BigUint::ONE);
                return self.remove_one();
            }
            self.open(grammar);
        }
        while let Some(piece) = self.pieces.pop_if(|top| top.parent_level == level) {
            visit(piece.symbol, piece.count);
        }
    }

    /// Replaces the outermost symbol, which is not a letter, by its right-hand side.
    fn open(&mut self, grammar: &Grammar) {
        let parent = self.top().symbol;
        self.remove_one();
        let parent_level = grammar.level(parent);
        let piece = |symbol, count| Piece { symbol, count, parent_level };
        match grammar.rule(parent) {
            Rule::Letter(_) => unreachable!("a letter has no parts"),
            Rule::Run(base, count) => self.pieces.push(piece(base, count.clone())),
            Rule::Block(symbols) => {
                let pieces = symbols.iter().map(|&symbol| piece(symbol, BigUint::ONE));
                match self.end {
                    End::Front => self.pieces.extend(pieces.rev()),
                    End::Back => self.pieces.extend(pieces),
                }
            }
        }
    }

    fn remove_one(&mut self) {
        self.remove(&BigUint::ONE);
    }

    /// Removes copies of the outermost symbol.
    fn remove(&mut self, copies: &BigUint) {
        let top = self.top();
        if top.count == *copies {
            self.pieces.pop();
        } else {
            top.count -= copies;
        }
    }

    fn top(&mut self) -> &mut Piece {
        self.pieces.last_mut().expect("the cursor is not empty")
    }
}
