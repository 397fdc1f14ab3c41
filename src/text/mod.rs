//! The paper's own language (section 2 and the appendix), and the three questions about it.
//!
//! Bytes become text in [`source`], tokens in [`lexer`], and control-flow graphs ([`syntax`]) in
//! [`parser`]. The paper assumes that every point is reachable, so [`flow`] finds out which are,
//! and [`lower`] gives only those to the analysis. [`check`], [`infer`] and [`summaries`] each ask
//! their question and make a report, with terms written by [`notation`].
//!
//! [`paths`] and [`replay`] run a program without the analysis. That turns a failed proof into a
//! [`counterexample`], and gives inference its candidates.

mod check;
mod counterexample;
mod dot;
mod flow;
mod infer;
mod lexer;
mod lower;
mod notation;
mod parser;
mod paths;
mod replay;
mod source;
mod summaries;
mod syntax;
#[cfg(test)]
mod tests;

use std::fmt;

pub use self::check::Verdicts;
use self::flow::Flow;
pub use self::infer::Invariants;
pub use self::source::Error;
pub use self::summaries::Summaries;
use self::syntax::Module;

/// Why a question that was asked with an unlimited budget has an answer.
const UNLIMITED: &str = "the budget is unlimited";

/// A well-formed program in the paper's language.
pub struct Program {
    module: Module,
    flow: Flow,
}

impl Program {
    /// The size of the largest source that [`Program::parse`] accepts.
    pub const MAX_BYTES: usize = 16 << 20;

    /// Reads a program from UTF-8 or UTF-16. `name` stands for the source in error messages.
    ///
    /// # Errors
    ///
    /// Returns the first thing that is wrong with the source.
    pub fn parse(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        let text = source::decode(name, source.as_ref())?;
        let module = parser::parse(&text).map_err(|fault| Error::new(name, &text, fault))?;
        Ok(Self { flow: Flow::new(&module), module })
    }

    /// Decides each assertion, and finds a counterexample to each that fails.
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
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
