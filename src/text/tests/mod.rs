//! Compares the analysis with plain execution of random programs.
//!
//! [`generate`] and [`machine`] have their own syntax and terms, and share nothing with the code
//! under test. `HERBRAND_TEST_PROGRAMS` sets how many programs each property is tried on.

mod commands;
mod extended;
mod generate;
mod machine;
mod unifier;

use crate::program::tests::seeds;
