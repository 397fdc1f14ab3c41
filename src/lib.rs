//! Inter-procedural Herbrand equalities.

mod analysis;
mod equality;
mod program;
mod support;
mod term;
mod word;
