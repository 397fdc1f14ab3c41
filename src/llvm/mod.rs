//! The LLVM pass `herbrand-eq`.
//!
//! A run has three phases that are kept apart. The module is lowered to a model ([`lower`],
//! [`alias`]). Facts are proved on the model, and turned into a list of rewrites ([`plan`]). Both
//! phases also ask LLVM about the module, but only the last edits it ([`rewrite`]). So a failure in
//! the analysis leaves it as it was.

mod alias;
mod assertions;
mod beliefs;
mod census;
mod context;
mod infer;
mod invariants;
mod ir;
mod lower;
mod names;
mod obstacles;
mod options;
mod pass;
mod plan;
mod plugin;
mod print;
mod remarks;
mod report;
mod rewrite;
mod rounds;
mod standalone;

pub use self::assertions::{
    Assertion, Build, Check, Findings, Proof, Scope, Unit, Verdict, Written,
};
pub use self::census::{Census, Definition};
pub use self::infer::Infer;
pub use self::standalone::{optimise, validate as validate_options};

/// The major version of LLVM that this build is for.
pub const LLVM_MAJOR: u32 = match u32::from_str_radix(env!("HERBRAND_LLVM_MAJOR"), 10) {
    Ok(major) => major,
    Err(_) => panic!("build.rs gives a number"),
};
