//! One run of the pass, from options to edits.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::ir::Host;
use super::lower::Model;
use super::memory::Memory;
use super::options::{Options, Switch};
use super::plan::{self, Rewrite};
use super::report::Report;
use super::{Job, print, remarks, rewrite};
use crate::analysis::Fingerprints;

/// Options for hosts that cannot pass parameters to a pass. The parameters take precedence.
const OPTIONS_VARIABLE: &str = "HERBRAND_OPTIONS";

pub(super) fn run(host: &Host, job: Job, parameters: &str) {
    let mut options = Options::default();
    let from_environment = std::env::var_os(OPTIONS_VARIABLE).unwrap_or_default();
    if let Err(error) = options.parse(&from_environment.to_string_lossy()) {
        return host.fail(&format!("{OPTIONS_VARIABLE}: {error}"));
    }
    if let Err(error) = options.parse(parameters) {
        return host.fail(&error.to_string());
    }

    let mut report = Report::default();
    let Ok(rewrites) = catch_unwind(AssertUnwindSafe(|| analyse(host, job, &options, &mut report)))
    else {
        return host.warn("internal error; the module was left unchanged. Please report it");
    };
    report.phase(host, "rewrite", |report| {
        rewrite::apply(host, &rewrites, options[Switch::Verify], report)
    });
    print(&report.summary(&options));
}

/// Everything that leaves the module as it is.
fn analyse(host: &Host, job: Job, options: &Options, report: &mut Report) -> Vec<Rewrite> {
    let mut model = report.phase(host, "lower", |_| Model::lower(host));
    let memory =
        report.phase(host, "summarise", |report| Memory::new(host, &mut model, options, report));
    let history =
        report.phase(host, "cells", |report| memory.define_loads(&mut model, options, report));
    if job == Job::PrintModel {
        print(&print::model(host, &model));
        return Vec::new();
    }
    let fingerprints = report.phase(host, "propose", |_| Fingerprints::new(&model.program));
    let is_dry_run = job == Job::PrintEqualities;
    let rewrites =
        plan::plan(host, &mut model, &memory, &fingerprints, options, is_dry_run, report);
    assert!(!options[Switch::InjectPanic], "the option inject-panic is set");
    if is_dry_run {
        print(&print::equalities(host, &rewrites));
        return Vec::new();
    }
    if host.wants_remarks() {
        remarks::emit(host, &model, &fingerprints, &history, &rewrites, report);
    }
    rewrites
}

/// Writes to standard error in one piece, as other threads may too. A closed pipe is no matter.
pub(super) fn print(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}
