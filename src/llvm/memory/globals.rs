//! Private globals: those that only this module's plain loads and stores can reach.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::llvm::ir::{Host, Kind, Opcode, Origin, Val};
use crate::llvm::lower::{Location, Model, Reach};
use crate::llvm::options::{Options, Switch};
use crate::program::Proc;

#[derive(Clone)]
pub(crate) struct PrivateGlobal {
    pub(crate) loads: Vec<Val>,
    pub(crate) stores: Vec<Val>,
    /// No two accesses have different tags, so none can break the promise of its own.
    pub(super) has_one_type: bool,
    /// A store can be reached by a call from outside, while other code of the module is running.
    is_stored_on_reentry: bool,
}

#[derive(Clone)]
pub(crate) struct PrivateGlobals {
    /// In the order of the module.
    globals: Vec<PrivateGlobal>,
    indices: FxHashMap<Val, usize>,
    /// The procedures that such a call can reach. The others run only below the one `main`.
    reentrant: EntitySet<Proc>,
    single_thread: bool,
}

impl PrivateGlobals {
    pub(super) fn find(host: &Host, model: &Model, options: &Options) -> Self {
        let reentrant = reentrant_procs(model, options[Switch::MainOnce]);
        let private = host.globals().filter_map(|global| {
            let accesses = accesses_if_private(global)?;
            let mut tags = accesses.iter().filter_map(|it| it.tag());
            let has_one_type = tags.next().is_none_or(|first| tags.all(|tag| tag == first));
            let (stores, loads): (Vec<_>, _) =
                accesses.into_iter().partition(|it| it.opcode() == Some(Opcode::LLVMStore));
            // A function that was not lowered counts as outside.
            let is_reentrant = |store: &Val| {
                model.procs.get(&store.block().function()).is_none_or(|&it| reentrant.contains(it))
            };
            Some((
                global,
                PrivateGlobal {
                    is_stored_on_reentry: stores.iter().any(is_reentrant),
                    has_one_type,
                    loads,
                    stores,
                },
            ))
        });
        let (names, globals): (Vec<_>, _) = private.unzip();
        let indices = names.into_iter().zip(0..).collect();
        Self { globals, indices, reentrant, single_thread: options[Switch::SingleThread] }
    }

    pub(super) fn get(&self, object: Val) -> Option<&PrivateGlobal> {
        self.indices.get(&object).map(|&index| &self.globals[index])
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &PrivateGlobal> {
        self.globals.iter()
    }

    /// The private global that `location` is part of.
    pub(super) fn of(&self, location: &Location) -> Option<&PrivateGlobal> {
        (location.origin == Origin::GLOBAL).then(|| self.get(location.object))?
    }

    /// Whether an effect of this reach, met in `proc`, may change `global`.
    pub(super) fn is_reached(&self, global: &PrivateGlobal, reach: Reach, proc: Proc) -> bool {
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

fn reentrant_procs(model: &Model, main_once: bool) -> EntitySet<Proc> {
    let program = &model.program;
    let is_entered_once = |function: Val| {
        guard!("main-once-option", main_once)
            && function.name() == "main"
            && guard!("main-has-no-caller", function.users().next().is_none())
    };
    let entries = model
        .functions
        .iter()
        .filter(|&(proc, it)| program.procs[proc].open && !is_entered_once(it.ir));
    let mut reentrant = EntitySet::new();
    reentrant.extend(program.reachable_from(entries.map(|(proc, _)| proc)));
    reentrant
}

/// The accesses of a global, if its address is used for nothing but plain loads and stores.
fn accesses_if_private(global: Val) -> Option<Vec<Val>> {
    if hazard!("global-is-internal", !global.is_internal_global()) {
        return None;
    }
    let (mut accesses, mut pending) = (Vec::new(), vec![(global, 0)]);
    while let Some((pointer, depth)) = pending.pop() {
        for user in pointer.users() {
            let is_plain = || {
                user.kind() == Kind::Instruction
                    && !user.access().is_volatile
                    && !user.access().is_atomic
            };
            match user.opcode()? {
                Opcode::LLVMLoad if is_plain() => accesses.push(user),
                Opcode::LLVMStore
                    if is_plain()
                        && guard!("global-address-stored", user.operand(0) != pointer) =>
                {
                    accesses.push(user)
                }
                // Deeper than this, an access would not be traced back to the global.
                Opcode::LLVMGetElementPtr
                    if depth + 1 < Host::MAX_POINTER_DEPTH && user.ty().is_pointer() =>
                {
                    pending.push((user, depth + 1));
                }
                _ => return None,
            }
        }
    }
    Some(accesses)
}
