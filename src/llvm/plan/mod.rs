//! Decides which rewrites to make. Nothing here changes the module.
//!
//! Most rewrites replace a value by one that *refines* it: wherever the old value is neither
//! poison nor undef, the new one has the same bits and the same provenance, and it is defined
//! earlier on every path. Each is justified in the module as the rewrites before it leave it. By
//! induction over a run, every value of the new module then refines the same value of the old. The
//! files below give each kind's argument.
//!
//! Each phase has one file. It takes what it needs of [`Equalities`], which answers whether values
//! are equal, [`Profit`], which says whether a rewrite pays, and [`Edits`], which collects them. The
//! first phase that replaces a value has its way, so those that can find a constant come early.

mod candidates;
mod checks;
mod compares;
mod conditions;
mod copies;
mod differences;
mod dispatch;
mod edits;
mod equalities;
mod exposure;
mod hoist;
mod joins;
mod leaders;
mod noalias;
mod profit;
mod repeats;
mod stores;
mod twins;

use self::candidates::Candidates;
use self::edits::Edits;
pub(super) use self::edits::{Action, Incoming, Replacement, Rewrite};
use self::equalities::Equalities;
pub(super) use self::profit::FollowUp;
use self::profit::Profit;
pub(super) use self::stores::Useless;
use super::alias::{Findings, Memory};
use super::context::Context;
use super::lower::Model;
use super::options::{RewriteKind, Switch};
use crate::analysis::Fingerprints;

/// The rewrites for a module, grouped by function, and the fingerprints if remarks will need them.
/// A dry run lists the rewrites whether they pay or not.
pub(super) fn plan(
    cx: Context,
    model: &mut Model,
    (memory, findings): (Memory, Findings),
    is_dry_run: bool,
) -> (Vec<Rewrite>, Option<Fingerprints>) {
    use RewriteKind::*;
    let extended = |kind: RewriteKind| cx.options[kind] && !cx.options[Switch::Paper];
    let run = |name, is_on: bool, work: &mut dyn FnMut()| is_on.then(|| cx.phase(name, work));
    let found @ (memory, _) = (&memory, &findings);
    let edits = &mut Edits::new(cx, is_dry_run);
    let fingerprints = cx.phase("propose", || Fingerprints::new(&model.program));

    // These provers leave their results in the model. They are dropped early, to lower peak memory.
    {
        let fingerprints = &fingerprints;
        let temporaries = extended(Stores).then(|| stores::loads_of_temporaries(model, memory));
        let profit = &mut Profit::new(cx, model, temporaries.unwrap_or_default(), !is_dry_run);
        let candidates = &mut cx.phase("candidates", || Candidates::new(cx, model, fingerprints));
        let equalities = &mut Equalities::new(cx, model, fingerprints);
        // Twins change what values mean, so they must come before any proof is made and remembered.
        run("twins", extended(Twins), &mut || {
            twins::merge(cx, model, fingerprints, candidates, profit, edits)
        });
        run("compares", cx.options[Compares], &mut || compares::fold(model, equalities, edits));
        run("dispatch", extended(Calls), &mut || {
            dispatch::name_callees(cx, model, found, candidates, equalities, edits)
        });
        run("leaders", true, &mut || {
            leaders::replace(cx, model, candidates, equalities, profit, edits)
        });
        run("differences", cx.options.wants_arithmetic(), &mut || {
            differences::fold(cx, model, equalities, profit, edits)
        });
        run("stores", extended(Stores), &mut || stores::remove(model, found, equalities, edits));
    }
    let fingerprints = cx.wants_reasons.then_some(fingerprints);
    run("conditions", cx.options.uses_conditions(), &mut || conditions::apply(cx, model, edits));
    run("repeats", extended(Calls), &mut || repeats::reuse(cx, model, memory, edits));
    run("hoists", extended(Hoists), &mut || hoist::out_of_loops(cx, model, memory, edits));
    run("noalias", extended(NoAlias), &mut || noalias::add(cx, model, memory, edits));
    run("copies", extended(Copies), &mut || copies::make(cx, model, found, edits));
    (edits.finish(model), fingerprints)
}
