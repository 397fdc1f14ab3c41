//! `herbrand infer` and `herbrand summaries`: what holds in a .hb program, or in C, C++ and LLVM IR.

#[cfg(llvm)]
mod real_code;

use clap::Args;

use crate::sources::{Sources, Surroundings};
use crate::{hb, print};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    /// List only the function NAME; may be repeated
    #[arg(long = "function", value_name = "NAME")]
    functions: Vec<String>,
    #[command(flatten)]
    surroundings: Surroundings,
    #[command(flatten)]
    sources: Sources,
}

impl Arguments {
    pub(crate) fn infer(mut self, dot: bool) -> Result<(), String> {
        self.sources.take_lone_flag_for_file();
        let Some(input) = self.hb_input("--json and --dot")? else {
            if dot {
                return Err("error: --dot draws only a .hb program".to_owned());
            }
            #[cfg(llvm)]
            return real_code::invariants(&self);
            #[cfg(not(llvm))]
            return Err(hb::IS_ALL.to_owned());
        };
        match input.accept(input.parse()?.try_infer())? {
            invariants if dot => print(|out| write!(out, "{}", invariants.dot())),
            invariants => input.report(&invariants),
        }
    }

    pub(crate) fn summarise(mut self) -> Result<(), String> {
        self.sources.take_lone_flag_for_file();
        let Some(input) = self.hb_input("--json")? else {
            #[cfg(llvm)]
            return real_code::summaries(&self);
            #[cfg(not(llvm))]
            return Err(hb::IS_ALL.to_owned());
        };
        input.report(&input.accept(input.parse()?.try_summaries())?)
    }

    /// `None` for real code. The command has the flags `allowed` for a .hb program.
    fn hb_input(&self, allowed: &str) -> Result<Option<hb::Input<'_>>, String> {
        let Self { json, functions, surroundings, sources } = self;
        let Some(file) = sources.hb_program() else { return Ok(None) };
        let input = hb::Input { file, json: *json };
        if sources.needs_real_code() || surroundings.are_given() || !functions.is_empty() {
            return Err(input.refusal(allowed));
        }
        Ok(Some(input))
    }
}
