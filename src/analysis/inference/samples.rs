//! What the variables hold in single runs. Every valid equality holds in each of them.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::proofs::Proofs;
use super::replay::Replay;
use crate::analysis::{Class, Trace};
use crate::program::{Program, Value};
use crate::stack::with_stack;
use crate::term::{Application, End, Term, Terms};
use crate::word::{Rule, Word};

/// A set of symbols, each as a bit that it may share with others.
type Symbols = u128;
/// The bits of the unknowns.
const UNKNOWNS: Symbols = Symbols::MAX << u64::BITS;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sample {
    pub(super) term: Term,
    symbols: Symbols,
}

impl Sample {
    pub(super) fn has_unknown(self) -> bool {
        self.symbols & UNKNOWNS != 0
    }

    /// True only if it has an unknown that none of `others` has.
    pub(super) fn has_unknown_beyond(self, others: impl Iterator<Item = Self>) -> bool {
        others.fold(self.symbols & UNKNOWNS, |rest, other| rest & !other.symbols) != 0
    }
}

pub(super) struct Samples {
    pub(super) replay: Replay,
    /// What each value is on the path without decisions. Those paths to two points agree up to any
    /// definition that dominates both, so the point does not matter.
    first: FxHashMap<Value, Sample>,
    in_words: FxHashMap<Word, Symbols>,
    in_ends: FxHashMap<End, Symbols>,
}

impl Samples {
    pub(super) fn new(program: &Program, class: Class) -> Self {
        let (first, in_words, in_ends) = Default::default();
        Self { replay: Replay::new(program, class), first, in_words, in_ends }
    }

    pub(super) fn terms(&mut self) -> &mut Terms {
        self.replay.terms()
    }

    pub(super) fn take(&mut self, proofs: &Proofs, value: Value, trace: Option<Trace>) -> Sample {
        if let Some(&known) = self.first.get(&value).filter(|_| trace.is_none()) {
            return known;
        }
        let term = self.replay.value(proofs.paths(), value, trace);
        let sample = self.sample(term);
        if trace.is_none() {
            self.first.insert(value, sample);
        }
        sample
    }

    pub(super) fn sample(&mut self, term: Term) -> Sample {
        Sample { term, symbols: self.in_word(term.word) | self.in_end(term.end) }
    }

    /// False only if `part` is no proper subterm of `whole`.
    pub(super) fn may_occur(&mut self, part: Sample, whole: Sample) -> bool {
        let is_within = |symbols: Symbols| part.symbols & !symbols == 0;
        is_within(whole.symbols)
            && match (part.term.end, whole.term.end) {
                (inner @ End::Marker(_), outer) if inner == outer => {
                    !self.terms().words.ends_with(part.term.word, whole.term.word)
                }
                // Arguments are interned before their application.
                (End::Small(inner), End::Small(outer)) => inner < outer,
                (End::Small(_), _) => true,
                // No letter has a large subterm.
                (End::Marker(inner), end @ End::Marker(outer)) => {
                    inner < outer && is_within(self.in_end(end))
                }
                _ => false,
            }
    }

    fn in_word(&mut self, word: Word) -> Symbols {
        if let Some(&known) = self.in_words.get(&word) {
            return known;
        }
        let symbols = with_stack(|| match self.terms().words.rule(word) {
            Rule::Block(parts) => {
                Vec::from(parts).iter().fold(0, |all, &it| all | self.in_word(it))
            }
            Rule::Run(base, _) => self.in_word(base),
            Rule::Letter(letter) => {
                let top = self.terms().letter(letter).clone();
                self.in_application(&top)
            }
        });
        self.in_words.insert(word, symbols);
        symbols
    }

    fn in_end(&mut self, end: End) -> Symbols {
        let (End::Small(ground) | End::Marker(ground)) = end else { return 0 };
        if let Some(&known) = self.in_ends.get(&end) {
            return known;
        }
        let top = self.terms().ground(ground).clone();
        let symbols = with_stack(|| self.in_application(&top));
        self.in_ends.insert(end, symbols);
        symbols
    }

    fn in_application(&mut self, top: &Application) -> Symbols {
        let bit = 1 << (top.symbol.operator.index() % u64::BITS as usize);
        let own = if self.replay.is_unknown(top.symbol) { bit << u64::BITS } else { bit };
        top.arguments.iter().fold(own, |all, &argument| all | self.sample(argument).symbols)
    }
}
