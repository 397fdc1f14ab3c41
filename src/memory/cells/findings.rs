//! What the searches for cells have come across, besides the definitions of the loads.

use std::collections::BTreeSet;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::Encounters;
use crate::memory::{Instruction, Ir, Location, Memory};
use crate::program::{Point, Proc, Value};

#[derive(Default)]
pub(crate) struct Findings<I: Ir> {
    pub(crate) stops: Vec<Stop>,
    /// Stores that may change nothing, each with what its cell held and what it stores.
    pub(crate) silent_stores: Vec<(Instruction<I>, [Value; 2])>,
    pub(crate) dispatches: Vec<Dispatch<I>>,
    /// The events of the loads whose search has met a call or the entry of their procedure.
    pub(crate) read_across_calls: Vec<usize>,
    /// The loads whose annotation is that they [may have been speculated](super::speculation).
    pub(crate) speculated: EntitySet<Value>,
    pub(crate) exhausted: Vec<Exhaustion<I>>,
    /// It stays empty unless the settings ask for it.
    pub(crate) history: History<I>,
}

/// A load of a cell that was accessed before on every path, and the event that stopped its search.
pub(crate) struct Stop {
    pub(crate) load: usize,
    pub(crate) earlier: Point,
    pub(crate) by: usize,
    /// The load selects the target of an indirect call.
    pub(crate) selects_callee: bool,
}

/// What some loads would find if some indirect calls left their cell alone.
pub(crate) struct Dispatch<I: Ir> {
    pub(crate) loads: Vec<Instruction<I>>,
    pub(crate) content: Value,
    pub(crate) cell: Location<I>,
    /// The events of those calls.
    pub(crate) calls: Vec<usize>,
}

/// Where a search was given up.
#[derive(Clone, Copy)]
pub(crate) enum Exhaustion<I: Ir> {
    StepsAt(Instruction<I>),
    /// It was for an input or an output.
    StepsIn(Proc),
    CallersOf(Proc),
}

/// What the searches saw, to explain them. No rewrite rests on it.
#[derive(Default)]
pub(crate) struct History<I: Ir> {
    /// For each load, the callees that were found not to write its cell.
    pub(crate) crossed: FxHashMap<Instruction<I>, BTreeSet<Proc>>,
    /// Loads of a cell that was accessed before, each with a call in between that runs unknown code.
    pub(crate) blocked: Vec<(Instruction<I>, Instruction<I>)>,
    /// For any load, the instruction that may write its cell at which the search stopped.
    pub(crate) clobbers: FxHashMap<Instruction<I>, Instruction<I>>,
    /// The unknown contents of cells, each with the instruction that may have written it.
    pub(crate) overwritten: FxHashMap<Value, Instruction<I>>,
}

impl<I: Ir> History<I> {
    pub(super) fn note(&mut self, memory: &Memory<I>, load: Instruction<I>, met: &Encounters) {
        self.crossed.insert(load, met.crossed.iter().copied().collect());
        if let Some(clobber) = met.clobber {
            self.clobbers.insert(load, memory.events.all[clobber].instruction);
        }
    }
}
