//! Tests that `herbrand-eq` refines random modules. See docs/testing.md.
#![deny(unsafe_code)]

mod beliefs;
mod check;
mod generate;
mod interpret;
mod llvm;
mod program;
mod shrink;
#[cfg(test)]
mod tests;

use std::mem::discriminant;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use inkwell::context::Context;
use inkwell::module::Module;

use check::{Checker, Counts, Failure};
use llvm::Passes;

const PIPELINES: [&str; 4] = [
    "herbrand-eq<beliefs>",
    "herbrand-eq<no-profit>",
    "herbrand-eq",
    "herbrand-eq<no-profit;proof-steps=6;memory-steps=6;caller-depth=1;leader-tries=2;phi-steps=2;target-steps=2>",
];

/// Gives functions the attributes that they have in optimised code.
const INFER_ATTRIBUTES: &str = "cgscc(function-attrs)";

/// Runs a plugin's pass on random modules, and interprets each before and after. Exits with 1 if
/// the pass is wrong on one, which is then shrunk and printed.
#[derive(Parser)]
struct Arguments {
    /// The plugin to load
    plugin: PathBuf,
    /// Modules to test instead of random ones
    #[arg(conflicts_with_all = ["seed", "count", "skip", "orderings"])]
    files: Vec<PathBuf>,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many seeds to try
    #[arg(long, default_value_t = 2000)]
    count: u64,
    /// Seeds to leave out
    #[arg(long, value_delimiter = ',')]
    skip: Vec<u64>,
    /// Leave out the seeds whose modules are not about orderings
    #[arg(long)]
    orderings: bool,
    /// How many inputs to run each module on
    #[arg(long, default_value_t = 6)]
    inputs: u64,
    /// A pipeline to test instead of the usual four; may be repeated
    #[arg(long = "passes", default_values = PIPELINES, hide_default_value = true)]
    pipelines: Vec<String>,
    /// Go on after a failure
    #[arg(long)]
    keep_going: bool,
    /// Print only the line that says what failed
    #[arg(long)]
    brief: bool,
    /// Print the modules instead of testing them
    #[arg(long)]
    print: bool,
}

/// A module before [`INFER_ATTRIBUTES`], since shrinking would make inferred attributes false.
struct Case<'c> {
    module: Module<'c>,
    infers_attributes: bool,
}

struct Tester<'a> {
    arguments: &'a Arguments,
    passes: Passes,
    counts: Counts,
    failures: u64,
}

impl Tester<'_> {
    fn test_all(&mut self) -> Result<(), String> {
        let Arguments { plugin, files, seed, count, skip, orderings, keep_going, .. } =
            self.arguments;
        self.passes.load(plugin)?;
        for file in files {
            let name = file.display().to_string();
            let text = std::fs::read_to_string(file).map_err(|it| format!("{name}: {it}"))?;
            let context = Context::create();
            let module = llvm::parse(&context, &name, &text)?;
            self.test(&name, Case { module, infers_attributes: false })?;
        }
        let count = if files.is_empty() { *count } else { 0 };
        let is_wanted =
            |it: &u64| !skip.contains(it) && (!orderings || generate::is_about_orderings(*it));
        for seed in (*seed..seed.saturating_add(count)).filter(is_wanted) {
            let context = Context::create();
            let module = generate::generate(&context, seed);
            self.test(
                &format!("seed {seed}"),
                Case { module, infers_attributes: generate::wants_attributes(seed) },
            )?;
            if self.failures > 0 && !keep_going {
                break;
            }
        }
        Ok(())
    }

    fn test(&mut self, name: &str, case: Case) -> Result<(), String> {
        let Arguments { pipelines, inputs, brief, print, .. } = self.arguments;
        let in_context = |error| format!("{name}: {error}");
        let prepared = self.prepare(&case.module, case.infers_attributes).map_err(in_context)?;
        let module = prepared.as_ref().unwrap_or(&case.module);
        if *print {
            println!("{}", module.to_string());
            return Ok(());
        }
        let checker = Checker { passes: &self.passes, pipelines, inputs: *inputs };
        if let Some(failure) = checker.check(module, &mut self.counts).map_err(in_context)? {
            self.failures += 1;
            let (failure, text) =
                if *brief { (failure, String::new()) } else { self.shrink(case, failure) };
            println!("; {name}: {}{text}", failure.to_string().trim_end().replace('\n', "\n; "));
        }
        Ok(())
    }

    /// The module that the pass gets, if that is not `module` itself.
    fn prepare<'c>(&self, module: &Module<'c>, infers: bool) -> Result<Option<Module<'c>>, String> {
        if !infers {
            return Ok(None);
        }
        module.verify().map_err(|error| error.to_string())?;
        let copy = llvm::copy(module);
        self.passes.run(&copy, INFER_ATTRIBUTES).map(|_| Some(copy))
    }

    /// Returns how the smallest module fails, and its text.
    fn shrink(&self, case: Case, failure: Failure) -> (Failure, String) {
        let pipelines = std::slice::from_ref(&failure.pipeline);
        let checker = Checker { passes: &self.passes, pipelines, inputs: self.arguments.inputs };
        let attempt = |module: &Module, infers| {
            let prepared = self.prepare(module, infers).ok()?;
            let module = prepared.as_ref().unwrap_or(module);
            let again = checker.check(module, &mut Counts::default()).ok()??;
            let is_alike = discriminant(&again.fault) == discriminant(&failure.fault);
            is_alike.then(|| (again, format!("\n{}", module.to_string())))
        };
        let infers = case.infers_attributes && attempt(&case.module, false).is_none();
        let small = shrink::shrink(&self.passes, case.module, |it| attempt(it, infers).is_some());
        attempt(&small, infers)
            .unwrap_or_else(|| (failure, "\n; It did not fail again.".to_owned()))
    }
}

fn main() -> ExitCode {
    let arguments = &Arguments::parse();
    let mut tester =
        Tester { arguments, passes: Passes::new(), counts: Counts::default(), failures: 0 };
    if let Err(error) = tester.test_all() {
        eprintln!("error: {error}");
        return ExitCode::from(2);
    }
    let (Counts { modules, changed, runs, whole_runs, undecided, beliefs }, failures) =
        (tester.counts, tester.failures);
    if !arguments.print {
        eprintln!(
            "{modules} modules, {changed} changed, {failures} failed; \
             {runs} runs, {whole_runs} defined to the end, {undecided} comparisons undecided; \
             {beliefs} checks of beliefs"
        );
    }
    ExitCode::from(u8::from(failures > 0))
}
