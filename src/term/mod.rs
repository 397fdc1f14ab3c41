//! Terms in factorised form (sections 4 and 7 of the paper).
//!
//! A *template* is a term with at least one hole. Templates form a free monoid under substitution,
//! whose *letters* are the irreducible templates. Every term here is a word of letters applied to
//! an *end*, and is kept in that form from the moment it is built, so equal terms are equal values
//! of [`Term`] however deep they are.
//!
//! Factorising needs no search. `f(t1, .., tk)` is a product `u v` exactly when `v` is a suffix of
//! each `ti` that has a hole, so the longest common suffix of those leaves an irreducible `u`.
//!
//! Ground terms factorise uniquely only down to a fixed, subterm-closed set of *small* terms, which
//! must hold every ground subterm of a letter (Theorem `t:unique`). Atoms are small by default; the
//! client declares the others before it builds anything else. Any other ground term is *large*, and
//! ends in a *marker*: a large term from which no letter can be split.

mod generalise;

#[cfg(test)]
mod tests;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::generalise::Generalisation;
use crate::stack::with_stack;
use crate::word::{Letter, Word, Words};

/// An uninterpreted operator, or an atom if it is applied to nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Operator(u32);
entity_impl!(Operator, "op");

/// Names a condition under which a value is poison, such as an `nsw` flag. The same operator under
/// two annotations makes two different symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Annotation(u32);

impl Annotation {
    pub(crate) const NONE: Self = Self(0);
    const KIND_BITS: u32 = 3;

    /// `number` starts at 1.
    pub(crate) fn new(number: u32, kind: AnnotationKind) -> Self {
        Self(number << Self::KIND_BITS | kind as u32)
    }

    pub(crate) fn number(self) -> u32 {
        self.0 >> Self::KIND_BITS
    }

    pub(crate) fn is(self, kind: AnnotationKind) -> bool {
        self.0 % (1 << Self::KIND_BITS) == kind as u32
    }
}

/// What is known of the condition that an annotation names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum AnnotationKind {
    /// The operands decide it.
    Fixed,
    /// The operands decide it, and it is an `or disjoint`: they have no set bit in common.
    Disjoint,
    /// The operands decide it, and it is an `exact` right shift or division: nothing is left over.
    Exact,
    /// The operands decide it, and it is `nuw`: the result is poison if it wraps as unsigned.
    NoUnsignedWrap,
    /// Likewise for `nsw`, for the `nneg` of a `zext`, and for the `nusw` of a `getelementptr`.
    NoSignedWrap,
    /// Both of these.
    NoWrap,
    /// It may hold in one execution and not in the next, as for a load that can break its tag.
    Varying,
}

/// What labels an inner node or an atom of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol {
    pub(crate) operator: Operator,
    pub(crate) annotation: Annotation,
}

impl From<Operator> for Symbol {
    fn from(operator: Operator) -> Self {
        Self { operator, annotation: Annotation::NONE }
    }
}

/// A program variable. Programs are in SSA form, so each has one definition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);
entity_impl!(Value, "v");

/// A small term or a marker.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ground(u32);
entity_impl!(Ground, "ground");

/// What the word of a term is applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum End {
    Hole,
    Variable(Value),
    /// Stands under the empty word only.
    Small(Ground),
    Marker(Ground),
    /// The paper's `C` in `A x = C`. It behaves as a small term that no program can name, and
    /// stands under the empty word only.
    Constant,
}

/// A ground term, a template, or a template applied to one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term {
    pub(crate) word: Word,
    pub(crate) end: End,
}

impl Term {
    pub(crate) const HOLE: Self = Self::template(Word::EMPTY);
    pub(crate) const CONSTANT: Self = Self::bare(End::Constant);

    const fn bare(end: End) -> Self {
        Self { word: Word::EMPTY, end }
    }

    pub(crate) const fn template(word: Word) -> Self {
        Self { word, end: End::Hole }
    }

    pub(crate) fn variable(value: Value) -> Self {
        Self::bare(End::Variable(value))
    }

    /// The variable in this term, if it has one.
    pub(crate) fn root(self) -> Option<Value> {
        match self.end {
            End::Variable(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn is_small(self) -> bool {
        matches!(self.end, End::Small(_) | End::Constant)
    }

    pub(crate) fn is_ground(self) -> bool {
        !matches!(self.end, End::Hole | End::Variable(_))
    }
}

/// A symbol applied to terms: the top level of a letter, a small term or a marker.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Application {
    pub(crate) symbol: Symbol,
    pub(crate) arguments: SmallVec<[Term; 2]>,
}

/// The table in which terms are interned.
#[derive(Default)]
pub(crate) struct Terms {
    pub(crate) words: Words,
    letters: PrimaryMap<Letter, Application>,
    letter_words: FxHashMap<Application, Word>,
    grounds: PrimaryMap<Ground, Application>,
    ground_ends: FxHashMap<Application, End>,
    letters_on_small: FxHashMap<(Letter, End), Term>,
    generalisations: FxHashMap<(Term, Term), Generalisation>,
}

impl Terms {
    /// The top level of a letter. Its arguments are templates and ground terms.
    pub(crate) fn letter(&self, letter: Letter) -> &Application {
        &self.letters[letter]
    }

    /// The top level of a small term or a marker.
    pub(crate) fn ground(&self, ground: Ground) -> &Application {
        &self.grounds[ground]
    }

    /// Declares a term small. Its arguments must be small, and it must not have been built as a
    /// large term before.
    pub(crate) fn declare_small(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        debug_assert!(arguments.iter().all(|argument| argument.is_small()));
        let term = self.intern_ground(symbol, arguments, End::Small);
        debug_assert!(term.is_small());
        term
    }

    /// An atom that is a marker, unless it has been built as a small term before.
    pub(crate) fn large_atom(&mut self, symbol: Symbol) -> Term {
        self.intern_ground(symbol, &[], End::Marker)
    }

    /// The term `symbol(arguments)`, or `None` if it is neither ground nor a word over small terms
    /// applied to one variable or hole.
    pub(crate) fn build(&mut self, symbol: Symbol, arguments: &[Term]) -> Option<Term> {
        if arguments.is_empty() {
            return Some(self.intern_ground(symbol, arguments, End::Small));
        }
        let mut ends = arguments.iter().filter(|term| !term.is_small()).map(|term| term.end);
        match ends.next() {
            Some(end) if ends.all(|other| other == end) => {
                Some(Term { word: self.factorise(symbol, arguments, end), end })
            }
            _ if arguments.iter().all(|argument| argument.is_ground()) => {
                Some(self.intern_ground(symbol, arguments, End::Marker))
            }
            _ => None,
        }
    }

    /// Substitutes `term` into the holes of a template whose ground subterms are all small.
    pub(crate) fn apply(&mut self, mut word: Word, mut term: Term) -> Term {
        // Only finitely many terms are small, so this takes few letters off even a huge word.
        while term.is_small() {
            let Some((rest, letter)) = self.words.split_last(word) else { return term };
            (word, term) = (rest, self.apply_letter_to_small(letter, term));
        }
        Term { word: self.words.concat(word, term.word), end: term.end }
    }

    /// The top level of a term, unless it is a bare variable, hole or `C`.
    pub(crate) fn unfold(&mut self, term: Term) -> Option<Application> {
        let Some((letter, rest)) = self.words.split_first(term.word) else {
            return match term.end {
                End::Small(ground) | End::Marker(ground) => Some(self.grounds[ground].clone()),
                End::Hole | End::Variable(_) | End::Constant => None,
            };
        };
        Some(self.fill(letter, Term { word: rest, end: term.end }))
    }

    fn apply_letter_to_small(&mut self, letter: Letter, small: Term) -> Term {
        if let Some(&known) = self.letters_on_small.get(&(letter, small.end)) {
            return known;
        }
        // The result is factorised afresh: `f(k(•, a), k(a, •))` on `a` is `f(•, •)` on `k(a, a)`.
        let Application { symbol, arguments } = with_stack(|| self.fill(letter, small));
        let term = self.build(symbol, &arguments).expect("the arguments are ground");
        self.letters_on_small.insert((letter, small.end), term);
        term
    }

    fn fill(&mut self, letter: Letter, filling: Term) -> Application {
        let mut top = self.letters[letter].clone();
        for argument in top.arguments.iter_mut().filter(|argument| argument.end == End::Hole) {
            *argument = self.apply(argument.word, filling);
        }
        top
    }

    /// The word `w` such that `symbol(arguments)` is `w end`. Arguments with another end become
    /// ground subterms of its first letter.
    fn factorise(&mut self, symbol: Symbol, arguments: &[Term], end: End) -> Word {
        let words = arguments.iter().filter(|term| term.end == end).map(|term| term.word);
        let suffix = words
            .reduce(|common, word| self.words.common_suffix(common, word))
            .expect("an argument has this end");
        let mut arguments = SmallVec::from_slice(arguments);
        for argument in arguments.iter_mut().filter(|term: &&mut Term| term.end == end) {
            let rest = self.words.strip_suffix(argument.word, suffix).expect("a common suffix");
            *argument = Term::template(rest);
        }
        let letter = *self
            .letter_words
            .entry(Application { symbol, arguments })
            .or_insert_with_key(|top| Word::from_letter(self.letters.push(top.clone())));
        self.words.concat(letter, suffix)
    }

    fn intern_ground(
        &mut self,
        symbol: Symbol,
        arguments: &[Term],
        kind: fn(Ground) -> End,
    ) -> Term {
        let top = Application { symbol, arguments: SmallVec::from_slice(arguments) };
        let entry = self.ground_ends.entry(top);
        Term::bare(*entry.or_insert_with_key(|top| kind(self.grounds.push(top.clone()))))
    }
}
