//! Runs the pass with the LLVM that this program is linked to.

use super::ir::{Host, Job, Session};
use super::options::Options;
use super::pass;

/// Runs `herbrand-eq<options>` on the textual IR or bitcode in `contents`. On failure, the reason
/// has been printed.
pub fn optimise(name: &str, contents: &[u8], options: &str, as_bitcode: bool) -> Option<Vec<u8>> {
    let session = Session::new();
    let result = validate(options).and_then(|()| {
        let mut module = session.parse(name, contents)?;
        let mut pass = |host: &Host| pass::run(host, Job::Optimise, options, None);
        module.run(Some(&mut pass), "verify")?;
        Ok(module.write(as_bitcode))
    });
    result.inspect_err(|error| pass::print(&format!("{error}\n"))).ok()
}

/// Finds a bad option before any input is read.
pub fn validate(options: &str) -> Result<(), String> {
    Options::default().parse(options).map_err(|error| format!("error: {error}"))
}
