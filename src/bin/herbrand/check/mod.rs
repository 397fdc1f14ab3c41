//! `herbrand check`: the assertions of a .hb program, or of C, C++ and LLVM IR.

#[cfg(llvm)]
mod baseline;
mod gate;
#[cfg(llvm)]
mod real_code;
#[cfg(llvm)]
mod report;

use clap::Args;

use self::gate::{Format, Gate};
use crate::hb;
use crate::sources::{Sources, Surroundings};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    gate: Gate,
    #[command(flatten)]
    surroundings: Surroundings,
    #[command(flatten)]
    sources: Sources,
}

impl Arguments {
    /// Prints the verdicts, and returns whether all hold, or all that a baseline asks for.
    pub(crate) fn passes(mut self) -> Result<bool, String> {
        self.sources.take_lone_flag_for_file();
        let Self { gate, surroundings, sources } = &self;
        let Some(file) = sources.hb_program() else {
            #[cfg(llvm)]
            return real_code::passes(&self);
            #[cfg(not(llvm))]
            return Err(hb::IS_ALL.to_owned());
        };
        let input = hb::Input { file, json: gate.format() == Format::Json };
        if sources.needs_real_code() || surroundings.are_given() || gate.needs_real_code() {
            return Err(input.refusal("--json"));
        }
        let verdicts = input.parse()?.check();
        input.report(&verdicts)?;
        Ok(verdicts.all_hold())
    }
}
