//! Writes terms of any size, without expanding them.
//!
//! A short term is spelt out as the language would have it. A long one is written as the paper
//! does: templates side by side, each substituted into the holes `•` of the one before. A repeated
//! template gets an exponent, and a long part gets a name such as `$1` that is defined once.

use std::fmt;

use indexmap::IndexSet;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::Serialize;

use crate::stack::with_stack;
use crate::term::{Application, End, Ground, Symbol, Term, Terms};
use crate::word::{Rule, Word};

/// The most symbols that a term is spelt out with, which is about a line of text.
const SHORT: u32 = 40;
const HOLE: &str = "•";

/// The meaning of a name such as `$1`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Definition {
    name: String,
    term: String,
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.term)
    }
}

/// What can be given a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Word(Word),
    Ground(Ground),
}

/// The symbols and the holes of a term, counted no further than just past [`SHORT`].
#[derive(Clone, Copy)]
struct Size {
    symbols: u32,
    holes: u32,
}

impl Size {
    const HOLE: Self = Self { symbols: 0, holes: 1 };

    fn new(symbols: u32, holes: u32) -> Self {
        Self { symbols: symbols.min(SHORT + 1), holes: holes.min(SHORT + 1) }
    }

    fn filled_with(self, inner: Self) -> Self {
        Self::new(self.symbols + self.holes * inner.symbols, self.holes * inner.holes)
    }

    fn is_short(self) -> bool {
        self.symbols + self.holes <= SHORT
    }
}

/// How a language writes its operators.
pub(crate) trait Spelling {
    fn application(&mut self, symbol: Symbol, arguments: Vec<String>) -> String;
}

/// Writes the terms of one table, and collects the definitions that they need.
pub(crate) struct Notation<S> {
    pub(crate) spelling: S,
    sizes: FxHashMap<Part, Size>,
    /// The parts that `$1`, `$2` and so on stand for, and how many of them have been defined.
    named: IndexSet<Part, FxBuildHasher>,
    defined: usize,
    /// The number of the first name, less one.
    taken: usize,
}

impl<S: Spelling> Notation<S> {
    pub(crate) fn new(spelling: S) -> Self {
        Self::after(spelling, 0)
    }

    /// For a report in which so many names have been `taken` by the terms of other tables.
    pub(crate) fn after(spelling: S, taken: usize) -> Self {
        Self {
            spelling,
            sizes: FxHashMap::default(),
            named: IndexSet::default(),
            defined: 0,
            taken,
        }
    }

    /// Starts again from `$1`.
    pub(crate) fn forget_names(&mut self) {
        (self.named, self.defined) = Default::default();
    }

    /// Whether `term` is spelt out.
    pub(crate) fn is_short(&mut self, terms: &Terms, term: Term) -> bool {
        self.term_size(terms, term).is_short()
    }

    /// Writes `term`, with `variable` for its variable if it has one.
    pub(crate) fn term(&mut self, terms: &Terms, term: Term, variable: &str) -> String {
        let end = match term.end {
            End::Hole => HOLE.to_owned(),
            End::Variable(_) => variable.to_owned(),
            End::Constant => "C".to_owned(),
            End::Small(ground) | End::Marker(ground) => self.factor(terms, Part::Ground(ground)),
        };
        if term.word.is_empty() || self.is_short(terms, term) {
            return self.spell(terms, term.word, end);
        }
        let product = self.product(terms, term.word);
        if term.end == End::Hole { product } else { format!("{product} {end}") }
    }

    /// The definitions of the names that have been used, and of the names that those use.
    pub(crate) fn definitions(&mut self, terms: &Terms) -> impl Iterator<Item = Definition> {
        std::iter::from_fn(move || {
            let part = *self.named.get_index(self.defined)?;
            self.defined += 1;
            Some(Definition { name: self.name(part), term: self.top_level(terms, part) })
        })
    }

    pub(crate) fn is_all_defined(&self) -> bool {
        self.defined == self.named.len()
    }

    /// Substitutes `inner` into a short word.
    fn spell(&mut self, terms: &Terms, word: Word, inner: String) -> String {
        match terms.words.rule(word) {
            Rule::Letter(letter) => self.application(terms, terms.letter(letter), &inner),
            Rule::Block(parts) => {
                parts.iter().rfold(inner, |inner, &part| self.spell(terms, part, inner))
            }
            Rule::Run(base, count) => {
                let count = count.to_u32().expect("the word is short");
                (0..count).fold(inner, |inner, _| self.spell(terms, base, inner))
            }
        }
    }

    fn application(&mut self, terms: &Terms, top: &Application, hole: &str) -> String {
        let arguments = top.arguments.iter().map(|&argument| match argument.end {
            End::Hole if hole != HOLE => self.spell(terms, argument.word, hole.to_owned()),
            _ => self.term(terms, argument, ""),
        });
        let arguments = arguments.collect();
        self.spelling.application(top.symbol, arguments)
    }

    fn product(&mut self, terms: &Terms, word: Word) -> String {
        match terms.words.rule(word) {
            Rule::Block(parts) => {
                let factors = parts.iter().map(|&part| self.power(terms, part));
                factors.collect::<Vec<_>>().join(" ")
            }
            Rule::Letter(_) | Rule::Run(..) => self.power(terms, word),
        }
    }

    fn power(&mut self, terms: &Terms, word: Word) -> String {
        match terms.words.rule(word) {
            Rule::Run(base, count) => {
                format!("{}^{count}", self.factor(terms, Part::Word(base)))
            }
            Rule::Letter(_) | Rule::Block(_) => self.factor(terms, Part::Word(word)),
        }
    }

    /// A short part spelt out, or the name of a long one.
    fn factor(&mut self, terms: &Terms, part: Part) -> String {
        match part {
            _ if !self.size(terms, part).is_short() => self.name(part),
            Part::Word(word) => self.spell(terms, word, HOLE.to_owned()),
            Part::Ground(_) => self.top_level(terms, part),
        }
    }

    fn top_level(&mut self, terms: &Terms, part: Part) -> String {
        match part {
            Part::Ground(ground) => self.application(terms, terms.ground(ground), HOLE),
            Part::Word(word) => match terms.words.rule(word) {
                Rule::Letter(letter) => self.application(terms, terms.letter(letter), HOLE),
                Rule::Block(_) | Rule::Run(..) => self.product(terms, word),
            },
        }
    }

    fn name(&mut self, part: Part) -> String {
        format!("${}", self.named.insert_full(part).0 + self.taken + 1)
    }

    fn term_size(&mut self, terms: &Terms, term: Term) -> Size {
        let end = match term.end {
            End::Hole => Size::HOLE,
            End::Variable(_) | End::Constant => Size::new(1, 0),
            End::Small(ground) | End::Marker(ground) => self.size(terms, Part::Ground(ground)),
        };
        self.size(terms, Part::Word(term.word)).filled_with(end)
    }

    fn size(&mut self, terms: &Terms, part: Part) -> Size {
        if let Some(&known) = self.sizes.get(&part) {
            return known;
        }
        let size = with_stack(|| match part {
            Part::Ground(ground) => self.application_size(terms, terms.ground(ground)),
            Part::Word(word) => match terms.words.rule(word) {
                Rule::Letter(letter) => self.application_size(terms, terms.letter(letter)),
                Rule::Block(parts) => parts.iter().fold(Size::HOLE, |size, &part| {
                    size.filled_with(self.size(terms, Part::Word(part)))
                }),
                Rule::Run(base, count) => {
                    let base = self.size(terms, Part::Word(base));
                    let count = count.to_u32().map_or(SHORT, |count| count.min(SHORT));
                    (0..count).fold(Size::HOLE, |size, _| size.filled_with(base))
                }
            },
        });
        self.sizes.insert(part, size);
        size
    }

    fn application_size(&mut self, terms: &Terms, top: &Application) -> Size {
        top.arguments.iter().fold(Size::new(1, 0), |sum, &argument| {
            let size = self.term_size(terms, argument);
            Size::new(sum.symbols + size.symbols, sum.holes + size.holes)
        })
    }
}

/// Ends a report with the definitions that it needs.
pub(crate) fn write_definitions(f: &mut fmt::Formatter<'_>, all: &[Definition]) -> fmt::Result {
    if !all.is_empty() {
        writeln!(f, "\nwhere")?;
    }
    all.iter().try_for_each(|definition| writeln!(f, "    {definition}"))
}
