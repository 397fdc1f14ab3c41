//! The property: on each input on which the original is defined, the optimised module refines it.

use std::fmt;

use inkwell::module::Module;

use crate::interpret::{Choices, Stop, Trace, record, replay};
use crate::llvm::{self, Passes, Reader};
use crate::program::Program;

/// How many runs of the original may be searched for one that explains the optimised module.
const MAX_SEARCH: usize = 256;

pub struct Checker<'a> {
    pub passes: &'a Passes,
    pub pipelines: &'a [String],
    /// How many inputs each module is run on.
    pub inputs: u64,
}

pub struct Failure {
    pub pipeline: String,
    pub fault: Fault,
}

pub enum Fault {
    /// An error or a warning, as after a panic.
    Diagnostic(String),
    /// LLVM's verifier rejects the result, or the interpreter cannot read it.
    Invalid(String),
    NoRefinement {
        input: u64,
        reason: String,
    },
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ", self.pipeline)?;
        match &self.fault {
            Fault::Diagnostic(text) => write!(f, "reports: {text}"),
            Fault::Invalid(text) => write!(f, "leaves a bad module: {text}"),
            Fault::NoRefinement { input, reason } => {
                write!(f, "is wrong on input {input}: {reason}")
            }
        }
    }
}

#[derive(Default)]
pub struct Counts {
    pub modules: u64,
    /// The modules that some pipeline changed.
    pub changed: u64,
    /// Runs of an original that changed, and those of them that were defined to their end.
    pub runs: u64,
    pub whole_runs: u64,
    /// Comparisons that were given up, since `freeze` left too many runs to search.
    pub undecided: u64,
}

impl Checker<'_> {
    /// An error means that the module itself cannot be tested.
    pub fn check(&self, module: &Module, counts: &mut Counts) -> Result<Option<Failure>, String> {
        let mut reader = Reader::default();
        let original = read(&mut reader, module)?;
        let mut results = Vec::new();
        counts.modules += 1;
        for pipeline in self.pipelines {
            let copy = llvm::copy(module);
            let ran = self.passes.run(&copy, pipeline).map_err(Fault::Diagnostic);
            match ran.and_then(|()| read(&mut reader, &copy).map_err(Fault::Invalid)) {
                Err(fault) => return Ok(Some(Failure { pipeline: pipeline.clone(), fault })),
                Ok(new) if new == original || results.iter().any(|(_, it)| *it == new) => {}
                Ok(new) => results.push((pipeline, new)),
            }
        }
        if results.is_empty() {
            return Ok(None);
        }
        counts.changed += 1;
        self.compare(&original, &results, counts)
    }

    /// Each result comes with the pipeline that made it.
    pub fn compare(
        &self,
        original: &Program,
        results: &[(&String, Program)],
        counts: &mut Counts,
    ) -> Result<Option<Failure>, String> {
        for input in 0..self.inputs {
            let trace = record(original, input, Choices::random(input));
            if let Stop::Unsupported(name) = &trace.stop {
                return Err(format!("the interpreter does not know `{name}`"));
            }
            counts.runs += 1;
            counts.whole_runs += u64::from(trace.stop == Stop::Finished);
            for &(pipeline, ref new) in results {
                if let Err(reason) = refines(new, original, input, &trace, counts) {
                    let fault = Fault::NoRefinement { input, reason };
                    return Ok(Some(Failure { pipeline: pipeline.clone(), fault }));
                }
            }
        }
        Ok(None)
    }
}

fn read(reader: &mut Reader, module: &Module) -> Result<Program, String> {
    module.verify().map_err(|error| error.to_string())?;
    reader.read(module)
}

/// One run of the optimised module must be allowed by some run of the original.
fn refines(
    new: &Program,
    original: &Program,
    input: u64,
    likeliest: &Trace,
    counts: &mut Counts,
) -> Result<(), String> {
    let outcome = replay(new, input, likeliest);
    if outcome.is_ok() || !likeliest.choices.were_needed() {
        return outcome;
    }
    let mut choices = Choices::default();
    for _ in 0..MAX_SEARCH {
        let trace = record(original, input, choices);
        if replay(new, input, &trace).is_ok() {
            return Ok(());
        }
        let Some(next) = trace.choices.next() else { return outcome };
        choices = next;
    }
    counts.undecided += 1;
    Ok(())
}
