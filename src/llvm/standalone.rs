//! Runs the pass with the LLVM that this program is linked to.

use super::ir::Session;
use super::options::Options;
use super::pass;

/// Runs `herbrand-eq<options>` on the textual IR or bitcode in `contents`. On failure, the reason
/// has been printed.
pub fn optimise(name: &str, contents: &[u8], options: &str, as_bitcode: bool) -> Option<Vec<u8>> {
    let session = Session::new();
    let result = pass_with(options).and_then(|pass| {
        let mut module = session.parse(name, contents)?;
        module.run(&format!("{pass},verify"), None)?;
        Ok(module.write(as_bitcode))
    });
    result.inspect_err(|error| pass::print(&format!("{error}\n"))).ok()
}

/// The pass as an element of a pipeline.
pub(super) fn pass_with(options: &str) -> Result<String, String> {
    // A stray bracket would otherwise be read as part of the pipeline.
    Options::default().parse(options).map_err(|error| format!("error: {error}"))?;
    Ok(format!("herbrand-eq<{}>", options.replace(',', ";")))
}
