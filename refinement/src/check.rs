//! The property: on each input on which the original is defined, the optimised module refines it,
//! and all that the pass believes of the original is true.

use std::fmt;

use inkwell::module::Module;

use crate::beliefs::{self, Beliefs};
use crate::interpret::{Choices, Refutation, Stop, Trace, record, replay};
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
    FalseBelief {
        input: u64,
        belief: String,
    },
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ", self.pipeline)?;
        match &self.fault {
            Fault::Diagnostic(text) => write!(f, "reports: {text}"),
            Fault::Invalid(text) => write!(f, "leaves a bad module: {text}"),
            Fault::FalseBelief { input, belief } => {
                write!(f, "is refuted by input {input}: {belief}")
            }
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
    /// Runs of an original, and those of them that were defined to their end.
    pub runs: u64,
    pub whole_runs: u64,
    /// Comparisons that were given up, since `freeze` left too many runs to search.
    pub undecided: u64,
    /// How many times a run put a belief to the test.
    pub beliefs: u64,
}

impl Checker<'_> {
    /// An error means that the module itself cannot be tested.
    pub fn check(&self, module: &Module, counts: &mut Counts) -> Result<Option<Failure>, String> {
        let mut reader = Reader::default();
        let original = read(&mut reader, module)?;
        let (mut results, mut stated) = (Vec::new(), None);
        counts.modules += 1;
        for pipeline in self.pipelines {
            let failure = |fault| Ok(Some(Failure { pipeline: pipeline.clone(), fault }));
            let copy = llvm::copy(module);
            match self.passes.run(&copy, pipeline) {
                Err(text) => return failure(Fault::Diagnostic(text)),
                Ok(beliefs) if !beliefs.is_empty() => stated = Some((pipeline, beliefs)),
                // Without them, nothing would be checked and all would seem well.
                Ok(_) if pipeline.contains("beliefs") => {
                    return Err(format!("{pipeline} has stated no beliefs"));
                }
                Ok(_) => {
                    match read(&mut reader, &copy).and_then(|it| spares_optnone(&original, it)) {
                        Err(text) => return failure(Fault::Invalid(text)),
                        Ok(new) if new == original || results.iter().any(|(_, it)| *it == new) => {}
                        Ok(new) => results.push((pipeline, new)),
                    }
                }
            }
        }
        counts.changed += u64::from(!results.is_empty());
        let stated = stated.as_ref().map(|(pipeline, text)| (*pipeline, text.as_str()));
        self.compare((module, &original), stated, &results, counts)
    }

    /// The beliefs and each result come with the pipeline that made them.
    pub fn compare(
        &self,
        (module, original): (&Module, &Program),
        stated: Option<(&String, &str)>,
        results: &[(&String, Program)],
        counts: &mut Counts,
    ) -> Result<Option<Failure>, String> {
        let beliefs = Beliefs::parse(stated.map_or("", |it| it.1), original)?;
        for input in 0..self.inputs {
            let trace = record(original, &beliefs, input, Choices::random(input));
            if let Stop::Unsupported(name) = &trace.stop {
                return Err(format!("the interpreter does not know `{name}`"));
            }
            counts.runs += 1;
            counts.whole_runs += u64::from(trace.stop == Stop::Finished);
            counts.beliefs += trace.checks;
            if let Some((refutation, (pipeline, _))) = trace.refutation.as_ref().zip(stated) {
                let fault = Fault::FalseBelief { input, belief: describe(module, refutation) };
                return Ok(Some(Failure { pipeline: pipeline.clone(), fault }));
            }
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

/// A belief, with the text of each register that it names.
fn describe(module: &Module, &Refutation { function, line, .. }: &Refutation) -> String {
    let registers = llvm::registers(module, function);
    let spell = |word: &str| match beliefs::register(word.trim_start_matches('~')) {
        Some(register) => {
            word.replace(word.trim_start_matches('~'), &format!("`{}`", registers[register]))
        }
        None => word.to_owned(),
    };
    format!("in @{function}, {}", line.split(' ').map(spell).collect::<Vec<_>>().join(" "))
}

fn spares_optnone(original: &Program, new: Program) -> Result<Program, String> {
    match original
        .functions
        .iter()
        .zip(&new.functions)
        .find(|(old, new)| old.is_optnone && old != new)
    {
        Some((old, _)) => Err(format!("@{} has changed in spite of `optnone`", old.name)),
        None => Ok(new),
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
    let (mut choices, no_beliefs) = (Choices::default(), Beliefs::default());
    for _ in 0..MAX_SEARCH {
        let trace = record(original, &no_beliefs, input, choices);
        if replay(new, input, &trace).is_ok() {
            return Ok(());
        }
        let Some(next) = trace.choices.next() else { return outcome };
        choices = next;
    }
    counts.undecided += 1;
    Ok(())
}
