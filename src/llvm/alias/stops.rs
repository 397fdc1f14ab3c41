//! Counts what has stopped the searches for loads, for `stats`.

use rustc_hash::FxHashMap;

use super::Memory;
use crate::llvm::context::Context;
use crate::llvm::lower::{Model, is_unresolved_call};
use crate::memory::{EventKind, Reach, Stop};

/// With a profile, each stop counts as often as its load ran.
pub(super) fn count(cx: Context, model: &Model, memory: &Memory, stops: &[Stop]) {
    let mut runs = FxHashMap::default();
    for stop in stops {
        let block = memory.events.all[stop.load].instruction.block();
        if !runs.contains_key(&block) {
            runs.extend(cx.host.profile_counts(block.function()));
        }
        cx.report.add(cause(memory, model, stop.by), runs[&block]);
    }
}

fn cause(memory: &Memory, model: &Model, index: usize) -> &'static str {
    let event = &memory.events.all[index];
    match (&event.kind, memory.reach(index)) {
        (EventKind::Write(..), _) => "stopped-by.store",
        _ if model.odr_callee(event).is_some() => "stopped-by.odr-call",
        _ if is_unresolved_call(event) => "stopped-by.indirect-call",
        (_, Reach::Threads) => "stopped-by.synchronisation",
        (EventKind::Clobber(_), Reach::Everything) => "stopped-by.exception",
        (EventKind::Clobber(_), _) => "stopped-by.unknown-call",
        (_, Reach::Escaped | Reach::Outside | Reach::Everything) => {
            "stopped-by.unknown-call-in-callee"
        }
        _ => "stopped-by.store-in-callee",
    }
}
