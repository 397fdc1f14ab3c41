//! Private globals: those that only the program's own plain loads and stores can reach.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::{Instruction, Ir, Location, Origin, Pointer, Reach};
use crate::program::{Proc, Program};

#[derive(Clone)]
pub(crate) struct PrivateGlobal<I: Ir> {
    pub(crate) loads: Vec<Instruction<I>>,
    pub(crate) stores: Vec<Instruction<I>>,
    /// No two accesses have different tags, so none can break the promise of its own.
    pub(crate) has_one_type: bool,
    /// A store can be reached by a call from outside, while other code of the program is running.
    pub(crate) is_stored_on_reentry: bool,
}

#[derive(Clone)]
pub(crate) struct PrivateGlobals<I: Ir> {
    /// In the order in which they were given.
    pub(crate) all: Vec<PrivateGlobal<I>>,
    indices: FxHashMap<Pointer<I>, usize>,
    /// The procedures that a call from outside can reach. The others run only below the one `main`.
    reentrant: EntitySet<Proc>,
    single_thread: bool,
    /// Nothing can get at the program's code or data before `main`.
    pub(crate) main_runs_first: bool,
}

impl<I: Ir> PrivateGlobals<I> {
    pub(crate) fn new(
        globals: Vec<(Pointer<I>, PrivateGlobal<I>)>,
        reentrant: EntitySet<Proc>,
        single_thread: bool,
    ) -> Self {
        let (objects, all): (Vec<_>, _) = globals.into_iter().unzip();
        Self {
            all,
            indices: objects.into_iter().zip(0..).collect(),
            reentrant,
            single_thread,
            main_runs_first: false,
        }
    }

    /// The private global that `location` is part of.
    pub(super) fn of(&self, location: &Location<I>) -> Option<&PrivateGlobal<I>> {
        let index =
            (location.origin == Origin::Global).then(|| self.indices.get(&location.object))??;
        Some(&self.all[*index])
    }

    /// Whether a cell of a global has its initial value on entry to `proc`. Only `main` can be open and
    /// yet not be entered again, if the user says so. What runs before it is called from outside.
    pub(super) fn is_initial_in(&self, program: &Program, cell: &Location<I>, proc: Proc) -> bool {
        let is_untouched =
            |it: &PrivateGlobal<I>| guard!("start-precedes-stores", !it.is_stored_on_reentry);
        (cell.origin, cell.is_anchored) == (Origin::Global, true)
            && guard!("start-is-open", program.procs[proc].open)
            && guard!("start-is-entered-once", !self.reentrant.contains(proc))
            && (self.main_runs_first || self.of(cell).is_some_and(is_untouched))
    }

    /// Whether an effect of this reach, met in `proc`, may change `global`.
    pub(super) fn is_reached(&self, global: &PrivateGlobal<I>, reach: Reach, proc: Proc) -> bool {
        let is_stored = !global.stores.is_empty();
        // If `proc` can run on a second thread, `main` may be storing on the first.
        let by_threads = hazard!("global-and-threads", !self.single_thread)
            && (global.is_stored_on_reentry
                || is_stored && hazard!("global-in-reentrant-code", self.reentrant.contains(proc)));
        match reach {
            Reach::Nothing | Reach::Inaccessible | Reach::Errno | Reach::Escaped => false,
            Reach::Threads => by_threads,
            Reach::Outside => {
                by_threads || hazard!("global-stored-on-reentry", global.is_stored_on_reentry)
            }
            Reach::Everything => hazard!("global-after-exception", is_stored),
        }
    }
}
