//! The paper's own language (section 2 and the appendix), and the three questions about it.
//!
//! Bytes become text in [`source`], tokens in [`lexer`], and control-flow graphs ([`syntax`]) in
//! [`parser`]. The paper assumes that every point is reachable, so [`flow`] finds out which are,
//! and [`lower`] gives only those to the analysis. [`check`], [`infer`] and [`summaries`] each ask
//! their question and make a report, with terms written by [`spelling`].
//!
//! [`paths`] and [`replay`] run a program without the analysis. That turns a failed proof into a
//! [`counterexample`]. A program that leaves the paper's class may need [`walks`] for one.

mod assertions;
mod check;
mod counterexample;
mod dot;
mod flow;
mod hints;
mod infer;
mod invariants;
mod lexer;
mod lower;
mod notes;
mod parser;
mod paths;
mod reaching;
mod replay;
mod source;
mod spelling;
mod steps;
mod summaries;
mod syntax;
#[cfg(test)]
mod tests;
mod walks;

use std::fmt;

pub use self::check::Verdicts;
use self::flow::Flow;
pub use self::invariants::Invariants;
pub use self::source::Error;
pub use self::summaries::Summaries;
use self::syntax::Module;

/// Why a question that was asked with an unlimited budget has an answer.
const UNLIMITED: &str = "the budget is unlimited";

/// A well-formed program in the paper's language.
pub struct Program {
    name: String,
    module: Module,
    flow: Flow,
}

impl Program {
    /// The size of the largest source that [`Program::parse`] accepts.
    pub const MAX_BYTES: usize = source::MAX_BYTES;

    /// Reads a program from UTF-8 or UTF-16. `name` stands for the source in error messages.
    ///
    /// # Errors
    ///
    /// Returns the first thing that is wrong with the source.
    pub fn parse(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        let text = source::decode(name, source.as_ref())?;
        let module = parser::parse(&text).map_err(|fault| Error::new(name, &text, fault))?;
        Ok(Self { name: name.to_owned(), flow: Flow::new(&module), module })
    }

    /// Decides each assertion, and finds a counterexample to each that fails. One may stay
    /// undecided only if a right-hand side has several variables.
    pub fn check(&self) -> Verdicts {
        check::check(&self.module, &self.flow)
    }

    /// Finds the equalities that are valid at each point.
    pub fn infer(&self) -> Invariants {
        infer::infer(&self.module, &self.flow)
    }

    /// Computes each procedure's weakest preconditions of the generic post-conditions.
    pub fn summaries(&self) -> Summaries {
        summaries::summarise(&self.module, &self.flow)
    }

    /// Like [`Program::infer`], but refuses at once what would take too much memory.
    ///
    /// # Errors
    ///
    /// Fails if all points together have more than 50 million variables.
    pub fn try_infer(&self) -> Result<Invariants, Error> {
        // Each variable takes memory at each point, and no reader could use a longer listing.
        const LIMIT: usize = 50_000_000;
        match infer::size(&self.module, &self.flow) {
            ..=LIMIT => Ok(self.infer()),
            size => Err(self.refusal(&format!("all points together have {size} variables"), LIMIT)),
        }
    }

    /// Like [`Program::summaries`], but refuses at once what would take too much memory.
    ///
    /// # Errors
    ///
    /// Fails if the summaries have more than 5 million post-conditions.
    pub fn try_summaries(&self) -> Result<Summaries, Error> {
        // It is lower than that of inference, since each post-condition has its own precondition.
        const LIMIT: usize = 5_000_000;
        if summaries::exceed(&self.module, &self.flow, LIMIT) {
            return Err(self.refusal("the summaries have too many post-conditions", LIMIT));
        }
        Ok(self.summaries())
    }

    fn refusal(&self, excess: &str, limit: usize) -> Error {
        let advice = "`check` looks only at what the assertions depend on";
        Error::refusal(&self.name, format!("{excess}, past the limit of {limit}; {advice}"))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
