//! Inter-procedural Herbrand equalities: which variables hold equal terms, whatever the operators
//! mean, across loops, calls and recursion.
//!
//! The crate is an LLVM pass plugin, and a library for the small language that the `herbrand`
//! command reads. [`Program`] is the way in. Each report displays as the command prints it, and
//! serialises with `serde` to the command's JSON.
//!
//! ```
//! let program = herbrand::Program::parse(
//!     "twins.hb",
//!     "global x, y;
//!      main() { x := a; y := a; p(); assert x = y; }
//!      p() { if (*) { x := f(x, x); p(); y := f(y, y); } }",
//! )?;
//! assert!(program.check().all_hold());
//! assert!(program.infer().to_string().contains("// x = y\n    assert x = y;"));
//! assert!(program.summaries().to_string().contains("A f(x, x) ≐ B f(y, y)"));
//!
//! let error = herbrand::Program::parse("typo.hb", "main() { q(); }").unwrap_err();
//! assert_eq!((error.line(), error.column()), (1, 10));
//! # Ok::<(), herbrand::Error>(())
//! ```

// Without LLVM, nothing calls the parts of the analysis that only the pass needs.
#![cfg_attr(not(llvm), allow(dead_code, unused_imports))]

#[macro_use]
mod guards;

mod analysis;
mod assumed;
mod budget;
mod equality;
mod groups;
mod linear;
#[cfg(llvm)]
#[doc(hidden)]
pub mod llvm;
mod memory;
mod notation;
mod program;
mod stack;
mod term;
mod text;
mod word;

pub use text::{Error, Invariants, Program, Summaries, Verdicts};
