//! Prints the report or the error of a command on real code.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use crate::controls::replace_controls;
use crate::print_json;

/// An error is handed on for standard error. With `json`, it goes to standard output too.
pub(crate) fn print<R: Serialize>(
    outcome: Result<R, String>,
    json: bool,
    write_text: impl FnOnce(&mut dyn Write, &R) -> io::Result<()>,
) -> Result<(), String> {
    match outcome.map_err(|it| replace_controls(&it)) {
        Ok(report) if json => print_json(&report),
        Ok(report) => crate::print(|out| write_text(out, &report)),
        Err(message) if json => print_json(&failure(&message)).and(Err(message)),
        Err(message) => Err(message),
    }
}

pub(crate) fn failure(message: &str) -> Value {
    json!({ "error": { "message": message } })
}
