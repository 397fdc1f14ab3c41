//! A compact notation for terms in tests: `f(_, g(x), a)`.
//!
//! Every name is one character. `_` is the hole, `C` the constant of a generic post-condition,
//! and `x`, `y` and `z` are variables.

use std::iter::Peekable;

use crate::term::{Operator, Term, Terms, Value};
use crate::word::Word;

impl Terms {
    /// A table in which `small` and their subterms are the small terms, beside all atoms.
    pub(crate) fn with_small(small: &[&str]) -> Self {
        let mut terms = Self::default();
        for text in small {
            terms.read(&mut text.chars().filter(|c| *c != ' ').peekable(), true);
        }
        terms
    }

    pub(crate) fn parse(&mut self, text: &str) -> Term {
        self.read(&mut text.chars().filter(|c| *c != ' ').peekable(), false)
    }

    /// The product of templates.
    pub(crate) fn product(&mut self, templates: &[&str]) -> Word {
        templates.iter().fold(Word::EMPTY, |word, text| {
            let next = self.parse(text).word;
            self.words.concat(word, next)
        })
    }

    fn read(&mut self, text: &mut Peekable<impl Iterator<Item = char>>, small: bool) -> Term {
        let symbol = match text.next().expect("a name") {
            '_' => return Term::HOLE,
            'C' => return Term::CONSTANT,
            name @ 'x'..='z' => return Term::variable(Value::from_u32(name.into())),
            name => Operator::from_u32(name.into()).into(),
        };
        let mut arguments = Vec::new();
        if text.next_if_eq(&'(').is_some() {
            arguments.push(self.read(text, small));
            while text.next() == Some(',') {
                arguments.push(self.read(text, small));
            }
        }
        match small {
            true => self.declare_small(symbol, &arguments),
            false => self.build(symbol, &arguments).expect("a term over one variable"),
        }
    }
}
