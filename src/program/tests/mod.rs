//! Random programs of the model and their plain execution, against which the provers are tested.
//!
//! `HERBRAND_TEST_PROGRAMS` sets how many programs each property is tried on.

mod generate;
mod interpret;
mod operators;

pub(crate) use self::generate::{Sample, generate, generate_counting, generate_ordered};
pub(crate) use self::interpret::Frame;

/// The seeds of the programs to try.
pub(crate) fn seeds() -> std::ops::Range<u64> {
    let count = std::env::var("HERBRAND_TEST_PROGRAMS").ok();
    0..count.map_or(600, |count| count.parse().expect("a number of programs"))
}
