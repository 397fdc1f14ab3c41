//! The longest template that two different ground terms share.
//!
//! This is the constructive side of the factorisation property of section 4. The template may
//! have large ground subterms, in which case it must not be given to [`Terms::apply`].

use super::{End, Term, Terms};
use crate::budget::{Budget, Exhausted};
use crate::stack::with_stack;
use crate::word::Word;

/// Two terms written as `shared core.0` and `shared core.1`, with `shared` as long as can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Generalisation {
    pub(crate) shared: Word,
    pub(crate) core: (Term, Term),
}

enum Stop {
    TooDeep,
    Exhausted,
}

struct Descent<'a> {
    terms: &'a mut Terms,
    budget: &'a mut Budget,
}

impl Terms {
    /// Generalises two different ground terms, in time polynomial in their compressed size.
    pub(crate) fn generalise(
        &mut self,
        first: Term,
        second: Term,
        budget: &mut Budget,
    ) -> Result<Generalisation, Exhausted> {
        debug_assert!(first != second && first.is_ground() && second.is_ground());
        // A shared letter is skipped with the common prefix unless it was applied to a small term,
        // and then each level of it is another entry of the tables. A deeper descent is walking
        // down two long words of different letters, which no template over small terms can share.
        let depth = 2 * (self.letters.len() + self.grounds.len());
        let mut descent = Descent { terms: self, budget };
        match descent.descend(first, second, depth) {
            Ok(found) => Ok(found),
            Err(Stop::TooDeep) => Ok(self.split_common_prefix(first, second)),
            Err(Stop::Exhausted) => Err(Exhausted),
        }
    }

    fn split_common_prefix(&mut self, first: Term, second: Term) -> Generalisation {
        let shared = self.words.common_prefix(first.word, second.word);
        let mut rest = |term: Term| Term {
            word: self.words.strip_prefix(term.word, shared).expect("a common prefix"),
            end: term.end,
        };
        Generalisation { shared, core: (rest(first), rest(second)) }
    }
}

impl Descent<'_> {
    fn descend(&mut self, first: Term, second: Term, depth: usize) -> Result<Generalisation, Stop> {
        if let Some(&known) = self.terms.generalisations.get(&(first, second)) {
            return Ok(known);
        }
        self.budget.spend(1).map_err(|Exhausted| Stop::Exhausted)?;
        let depth = depth.checked_sub(1).ok_or(Stop::TooDeep)?;
        let mut found = self.terms.split_common_prefix(first, second);
        if let Some(below) = with_stack(|| self.share_top(found.core, depth))? {
            found.shared = self.terms.words.concat(found.shared, below.shared);
            found.core = below.core;
        }
        self.terms.generalisations.insert((first, second), found);
        Ok(found)
    }

    /// A top symbol is shared when all the arguments that differ do so by the same core.
    fn share_top(
        &mut self,
        pair: (Term, Term),
        depth: usize,
    ) -> Result<Option<Generalisation>, Stop> {
        let (Some(mut first), Some(second)) =
            (self.terms.unfold(pair.0), self.terms.unfold(pair.1))
        else {
            return Ok(None);
        };
        if first.symbol != second.symbol {
            return Ok(None);
        }
        let mut core = None;
        for (argument, &other) in first.arguments.iter_mut().zip(&second.arguments) {
            if *argument != other {
                let below = self.descend(*argument, other, depth)?;
                if *core.get_or_insert(below.core) != below.core {
                    return Ok(None);
                }
                *argument = Term::template(below.shared);
            }
        }
        Ok(core.map(|core| Generalisation {
            shared: self.terms.factorise(first.symbol, &first.arguments, End::Hole),
            core,
        }))
    }
}
