//! Compares the analysis with plain execution of random programs.
//!
//! [`generate`] and [`machine`] have their own syntax and terms, and share nothing with the code
//! under test. `HERBRAND_TEST_PROGRAMS` sets how many programs each property is tried on.

mod commands;
mod extended;
mod generate;
mod machine;

/// The seeds of the programs to try.
fn seeds() -> std::ops::Range<u64> {
    let count = std::env::var("HERBRAND_TEST_PROGRAMS").ok();
    0..count.map_or(600, |count| count.parse().expect("a number of programs"))
}
