//! What the searches for cells have come across, besides the definitions of the loads.

use rustc_hash::FxHashMap;

use super::Memory;
use crate::llvm::ir::Val;
use crate::llvm::lower::{EventKind, Location, Model, Reach};
use crate::program::{Point, Value};

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) stops: Vec<Stop>,
    /// Stores that may change nothing, each with what its cell held and what it stores.
    pub(crate) restores: Vec<(Val, [Value; 2])>,
    pub(crate) dispatches: Vec<Dispatch>,
}

/// A load of a cell that was accessed before on every path, and the event that stopped its search.
pub(crate) struct Stop {
    pub(crate) load: usize,
    pub(crate) earlier: Point,
    pub(crate) by: usize,
}

/// What some loads would find if some indirect calls left their cell alone.
pub(crate) struct Dispatch {
    pub(crate) loads: Vec<Value>,
    pub(crate) content: Value,
    pub(super) cell: Location,
    /// The events of those calls.
    pub(super) calls: Vec<usize>,
}

impl Findings {
    /// Counts the stops by their cause, for `stats`. With a profile, each counts as often as it ran.
    pub(crate) fn count_stops(&self, memory: &Memory, model: &Model) {
        let mut runs = FxHashMap::default();
        for stop in &self.stops {
            let block = memory.events.all[stop.load].instruction.block();
            if !runs.contains_key(&block) {
                runs.extend(memory.cx.host.profile_counts(block.function()));
            }
            memory.cx.report.add(cause(memory, model, stop.by), runs[&block]);
        }
    }
}

fn cause(memory: &Memory, model: &Model, index: usize) -> &'static str {
    let event = &memory.events.all[index];
    match (&event.kind, memory.reach(index)) {
        (EventKind::Write(..), _) => "stopped-by.store",
        _ if model.odr_callee(event).is_some() => "stopped-by.odr-call",
        _ if event.is_unresolved_call() => "stopped-by.indirect-call",
        (_, Reach::Threads) => "stopped-by.synchronisation",
        (EventKind::Wild(_), Reach::Everything) => "stopped-by.exception",
        (EventKind::Wild(_), _) => "stopped-by.unknown-call",
        (_, Reach::Escaped | Reach::Outside | Reach::Everything) => {
            "stopped-by.unknown-call-in-callee"
        }
        _ => "stopped-by.store-in-callee",
    }
}
