//! One run of the pass, from options to edits.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::alias::{self, Aliases, History};
use super::context::Context;
use super::ir::{Func, Host, Job};
use super::lower::{Model, scope};
use super::options::{Options, Switch};
use super::plan::{self, Rewrite};
use super::report::Report;
use super::{beliefs, obstacles, print, remarks, rewrite};

/// Options for hosts that cannot pass parameters to a pass. The parameters take precedence.
const OPTIONS_VARIABLE: &str = "HERBRAND_OPTIONS";

pub(super) fn options(parameters: &str) -> Result<Options, String> {
    options_over(Options::default(), parameters)
}

/// The same, with other defaults.
pub(super) fn options_over(mut options: Options, parameters: &str) -> Result<Options, String> {
    let from_environment = std::env::var_os(OPTIONS_VARIABLE).unwrap_or_default();
    let parsed = options.parse(&from_environment.to_string_lossy());
    parsed.map_err(|error| format!("{OPTIONS_VARIABLE}: {error}"))?;
    options.parse(parameters).map_err(|error| error.to_string())?;
    Ok(options)
}

/// Is shown what a run has found, just before the edits. It takes the place of the remarks.
pub(super) type Observer<'a> = &'a mut dyn FnMut(Context, &Model, &History, &[Rewrite]);

pub(super) fn run(host: &Host, job: Job, parameters: &str, observer: Option<Observer>) {
    let options = match options(parameters) {
        Ok(options) => options,
        Err(error) => return host.fail(&error),
    };

    let functions = match (options[Switch::Revisit], options[Switch::Control]) {
        (false, _) => scope::whole_module(host),
        (true, false) => scope::around_changes(host),
        // It would find the facts of the first round again.
        (true, true) => Vec::new(),
    };
    if functions.is_empty() && options[Switch::Revisit] {
        return;
    }

    let report = Report::default();
    let wants_reasons = observer.is_some() || host.wants_remarks();
    let cx = Context { host, options: &options, report: &report, wants_reasons };
    let Ok((rewrites, may_force)) =
        catch_unwind(AssertUnwindSafe(|| analyse(cx, job, &functions, observer)))
    else {
        return host.warn("internal error; the module was left unchanged. Please report it");
    };
    cx.phase("rewrite", || rewrite::apply(cx, &rewrites, may_force));
    print(&report.summary(&options));
}

/// Everything that leaves the module as it is. Returns the rewrites, and whether the module may have
/// an indirect call that is `alwaysinline`.
fn analyse(
    cx: Context,
    job: Job,
    functions: &[Func],
    observer: Option<Observer>,
) -> (Vec<Rewrite>, bool) {
    let Context { host, options, report, .. } = cx;
    let mut model = cx.phase("lower", || Model::lower(host, functions, options.uses_conditions()));
    if options[Switch::Revisit] {
        scope::settle_unaffected(host, &mut model);
    }
    let aliases = Aliases::new(cx, &model);
    let memory = cx.phase("summarise", || alias::summarise(cx, &aliases, &mut model));
    let mut findings = cx.phase("cells", || alias::define_loads(cx, &mut model, &memory));
    let history = std::mem::take(&mut findings.history);
    if job == Job::PrintModel {
        print(&print::model(host, &model));
        return Default::default();
    }
    model.merge_trivial_phis();
    if options[Switch::Beliefs] {
        beliefs::report(cx, &mut model, &memory);
        return Default::default();
    }
    let is_dry_run = job == Job::PrintEqualities;
    let (rewrites, fingerprints) = plan::plan(cx, &mut model, (memory, findings), is_dry_run);
    assert!(!options[Switch::InjectPanic], "the option inject-panic is set");
    if is_dry_run {
        print(&print::equalities(host, &rewrites));
        return Default::default();
    }
    if let Some(observe) = observer {
        observe(cx, &model, &history, &rewrites);
    } else if let Some(fingerprints) = fingerprints {
        remarks::emit(host, &model, &history, &rewrites);
        // Each obstacle is reported once, by a run that makes all rewrites in all functions.
        if !options[Switch::Early] && !options[Switch::Revisit] {
            obstacles::emit(host, &model, &fingerprints, &history, report);
        }
    }
    let is_unseen = |it: Func| !it.is_declaration() && !model.procs.contains_key(&it);
    (rewrites, model.has_forced_indirect_call || host.module().functions().any(is_unseen))
}

/// Writes to standard error in one piece, as other threads may too. A closed pipe is no matter.
pub(super) fn print(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}
