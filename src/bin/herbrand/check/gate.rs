//! The flags that say what counts as an assertion, what fails a run, and how it is reported.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, ValueEnum};

#[derive(Args)]
#[cfg_attr(not(llvm), allow(dead_code))]
pub(super) struct Gate {
    /// How to print the verdicts
    #[arg(long, default_value = "text")]
    format: Format,
    /// Print JSON, as with --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Exit with 1 only if an assertion that holds in FILE no longer does, or if none is found any
    /// more
    #[arg(long, value_name = "FILE")]
    pub(super) baseline: Option<PathBuf>,
    /// Write the verdicts to the FILE of --baseline, and exit with 0
    #[arg(long, requires = "baseline")]
    pub(super) update_baseline: bool,
    /// Take each call of the function NAME for an assertion that has failed; may be repeated
    #[arg(long = "fail-function", value_name = "NAME")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    pub(super) fail_functions: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Every verdict, one on a line
    Text,
    /// Every verdict, for scripts
    Json,
    /// What needs attention, as a compiler's warnings
    Diagnostics,
    /// What needs attention, in SARIF 2.1.0
    Sarif,
}

impl Gate {
    pub(super) fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }

    /// Whether a flag is given that has no meaning for a .hb program.
    pub(super) fn needs_real_code(&self) -> bool {
        matches!(self.format, Format::Diagnostics | Format::Sarif)
            || self.baseline.is_some()
            || !self.fail_functions.is_empty()
    }
}
