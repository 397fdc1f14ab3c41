//! Inter-procedural Herbrand equalities.

mod analysis;
mod equality;
#[doc(hidden)]
pub mod llvm;
mod program;
mod support;
mod term;
mod word;
