//! Compressed words and the equalities between them (sections 5 and 9 of the paper).
//!
//! A program of `n` lines can build a word of `2^n` letters, so no word is ever expanded. The paper
//! keeps straight-line programs and compares them in polynomial time. Here all words share one
//! canonical [`grammar`], which makes the comparison one of handles: [`words`] has the operations,
//! built from a [`cursor`] that takes a parse apart and a [`join`] that mends it.
//!
//! On top of these sit the free [`group`], the [`conjugacy`] equalities of section 5, and the
//! [`system`]s of equalities `A s x = B t y` that the rest of the analysis asks about.

mod conjugacy;
mod cursor;
mod grammar;
mod group;
mod join;
mod system;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use grammar::{Letter, Rule, Word};
pub(crate) use system::{MonoidSystem, Verdict};
pub(crate) use words::Words;
