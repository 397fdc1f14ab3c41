//! The interned grammar in which every word has exactly one symbol.
//!
//! A word is parsed bottom-up, level by level, until one symbol is left. Letters are level 0.
//!
//! - An odd level replaces each maximal *run* of one symbol by a symbol for that power.
//! - An even level cuts before each symbol whose rank is below that of both neighbours, and
//!   replaces each *block* between two cuts by a symbol for that sequence.
//!
//! A run or block of one symbol stays that symbol. Neighbours differ after an odd level, and all
//! blocks but the first hold two symbols or more, so the height is logarithmic in the length.
//!
//! The parse is a function of the word, and rules are interned by comparing them in full, so equal
//! words have equal symbols. Ranks only choose the shape. Whether there is a cut depends on three
//! adjacent symbols, with two consequences: an edit changes a few symbols per level, and an inner
//! symbol is the parse of its own expansion, hence a [`Word`] in its own right.

use std::hash::BuildHasher;

use cranelift_entity::entity_impl;
use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// A generator of the free monoid. Its index must be below 2^30.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter(u32);
entity_impl!(Letter, "letter");

/// A word of one [`Words`](super::Words). Handles are equal exactly when the words are.
///
/// The order of handles is deterministic but says nothing about the words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(u32);

impl Word {
    /// The word without letters.
    pub(crate) const EMPTY: Self = Self(0);

    /// Marks a handle that holds a letter. Any other is one more than the index of its node.
    const LETTER: u32 = 1 << 31;
    /// Marks the formal inverse of a letter, which only the free group uses.
    const INVERSE: u32 = 1 << 30;

    pub(crate) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub(crate) fn from_letter(letter: Letter) -> Self {
        assert!(letter.0 < Self::INVERSE, "more than 2^30 letters");
        Self(Self::LETTER | letter.0)
    }

    pub(super) fn as_letter(self) -> Option<Letter> {
        (self.0 & Self::LETTER != 0).then_some(Letter(self.0 & !Self::LETTER))
    }

    /// The formal inverse of a word of one letter.
    pub(super) fn inverse_letter(self) -> Self {
        debug_assert!(self.as_letter().is_some());
        Self(self.0 ^ Self::INVERSE)
    }

    /// A scrambled handle. Each step is a bijection, so distinct symbols never tie.
    pub(super) fn rank(self) -> u32 {
        let mixed = self.0.wrapping_mul(0x9e37_79b1);
        (mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b)
    }
}

/// The step of the parse that makes a symbol.
pub(super) type Level = u32;

/// The right-hand side of a symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rule<'a> {
    Letter(Letter),
    /// At least two symbols, or none for the empty word.
    Block(&'a [Word]),
    /// At least two copies.
    Run(Word, &'a BigUint),
}

enum OwnedRule {
    Block(SmallVec<[Word; 4]>),
    Run(Word, BigUint),
}

struct Node {
    rule: OwnedRule,
    /// `BigUint` keeps a value of one machine word inline.
    length: BigUint,
    level: Level,
    /// No letter is a formal inverse.
    positive: bool,
}

impl Node {
    fn rule(&self) -> Rule<'_> {
        match &self.rule {
            OwnedRule::Block(symbols) => Rule::Block(symbols),
            OwnedRule::Run(base, count) => Rule::Run(*base, count),
        }
    }
}

/// All symbols made so far.
#[derive(Default)]
pub(super) struct Grammar {
    nodes: Vec<Node>,
    /// Each symbol with the hash of its rule, so that growing the table reads no node.
    interned: HashTable<(Word, u32)>,
}

impl Grammar {
    fn node(&self, word: Word) -> Option<&Node> {
        // The handles of letters and of the empty word fall outside the vector.
        self.nodes.get(word.0.wrapping_sub(1) as usize)
    }

    pub(super) fn rule(&self, word: Word) -> Rule<'_> {
        match word.as_letter() {
            Some(letter) => Rule::Letter(letter),
            None => self.node(word).map_or(Rule::Block(&[]), Node::rule),
        }
    }

    pub(super) fn length(&self, word: Word) -> &BigUint {
        static ZERO: BigUint = BigUint::ZERO;
        static ONE: BigUint = BigUint::ONE;
        match self.node(word) {
            Some(node) => &node.length,
            None if word.is_empty() => &ZERO,
            None => &ONE,
        }
    }

    pub(super) fn level(&self, word: Word) -> Level {
        self.node(word).map_or(0, |node| node.level)
    }

    /// Whether `word` is free of formal inverses.
    pub(super) fn is_positive(&self, word: Word) -> bool {
        self.node(word).map_or(word.0 & Word::INVERSE == 0, |node| node.positive)
    }

    /// The symbol for a block that the parse has found at `level`.
    pub(super) fn block(&mut self, symbols: &[Word], level: Level) -> Word {
        if let [only] = symbols {
            return *only;
        }
        self.find(Rule::Block(symbols)).unwrap_or_else(|hash| {
            let node = Node {
                rule: OwnedRule::Block(SmallVec::from_slice(symbols)),
                length: symbols.iter().map(|&symbol| self.length(symbol)).sum(),
                level,
                positive: symbols.iter().all(|&symbol| self.is_positive(symbol)),
            };
            self.insert(node, hash)
        })
    }

    /// The symbol for a run that the parse has found at `level`.
    pub(super) fn run(&mut self, base: Word, count: BigUint, level: Level) -> Word {
        if count == BigUint::ONE {
            return base;
        }
        self.find(Rule::Run(base, &count)).unwrap_or_else(|hash| {
            let node = Node {
                length: self.length(base) * &count,
                rule: OwnedRule::Run(base, count),
                level,
                positive: self.is_positive(base),
            };
            self.insert(node, hash)
        })
    }

    /// The symbol with this rule, or else the hash under which to insert it.
    fn find(&self, rule: Rule<'_>) -> Result<Word, u32> {
        let hash = FxBuildHasher.hash_one(rule) as u32;
        self.interned
            .find(widen(hash), |&(word, other)| other == hash && self.rule(word) == rule)
            .map(|&(word, _)| word)
            .ok_or(hash)
    }

    fn insert(&mut self, node: Node, hash: u32) -> Word {
        self.nodes.push(node);
        assert!(self.nodes.len() < Word::LETTER as usize, "more than 2^31 words");
        let word = Word(self.nodes.len() as u32);
        self.interned.insert_unique(widen(hash), (word, hash), |&(_, hash)| widen(hash));
        word
    }
}

/// The table reads both the lowest and the highest bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
