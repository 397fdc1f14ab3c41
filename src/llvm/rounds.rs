//! Where the pass runs in LLVM's default pipelines, and with which options.
//!
//! A fact pays only if passes that act on it still follow. So a round is one run of the pass and then
//! some of LLVM's passes, on just the functions that have been given a fact.

use super::ir::Then::*;
use super::ir::{Round, Stage};
use super::options::{Options, Switch};

/// The rounds come after an inliner, which makes callees small, and before the vectoriser.
///
/// One fact can uncover the next: a private copy gives a summary, which names a callee, whose result
/// decides a branch. Three rounds cover that chain. One with `revisit` looks only at what the round
/// before it has changed, so it usually costs nothing.
const FILE: &[Round] =
    &[Round::new("", FollowUp), Round::new("revisit", FollowUp), Round::new("revisit", FollowUp)];

/// A full link makes the definitions of ODR functions exact, so it has no need of private copies.
const BEFORE_FULL_LINK: &[Round] = &[
    Round::new("no-copies", FollowUp),
    Round::new("no-copies;revisit", FollowUp),
    Round::new("no-copies;revisit", FollowUp),
];

const THIN_LINK: &[Round] = &[
    Round::new("", FollowUpAtLink),
    Round::new("revisit", FollowUpAtLink),
    Round::new("revisit", FollowUpAtLink),
];

/// Facts that came before the inliner of a full link would make it copy more code than they remove.
const FULL_LINK_BEFORE_LOOPS: &[Round] = &[Round::new("no-copies", FollowUpAtLink)];

/// For a link that has no loop passes, as at `-O1`, or whose place before them was not found. No pass
/// is left that `noalias` could help.
const FULL_LINK_END: &[Round] = &[Round::new("no-noalias;no-copies", CleanUp)];

/// A control for measurements. It shows what LLVM's own passes would gain in the place of the first
/// round, where the same passes follow.
const GVN: &[Round] = &[Round::new("", OnlyGvn)];

pub(super) fn at(stage: Stage, options: &Options) -> &'static [Round] {
    match stage {
        _ if options[Switch::Gvn] => GVN,
        Stage::File => FILE,
        Stage::BeforeFullLink => BEFORE_FULL_LINK,
        Stage::ThinLink => THIN_LINK,
        Stage::FullLinkBeforeLoops => FULL_LINK_BEFORE_LOOPS,
        Stage::FullLinkEnd => FULL_LINK_END,
    }
}
