//! Finds the private globals: those that only this module's plain loads and stores can reach.

use cranelift_entity::EntitySet;

use crate::llvm::context::Context;
use crate::llvm::ir::{
    Func, Global, Host, Inst, Kind, Linkage, MemoryInst, Module, Opcode, Symbol,
};
use crate::llvm::lower::{Llvm, Model};
use crate::llvm::options::Switch;
use crate::memory::{PrivateGlobal, PrivateGlobals};
use crate::program::Proc;

pub(super) fn find_private(cx: Context, model: &Model) -> PrivateGlobals<Llvm> {
    // A context that `swapcontext` has saved can be resumed twice, which goes back in `main`'s code.
    let main_once = cx.options[Switch::MainOnce]
        && guard!("main-is-not-resumed", cx.host.module().function("swapcontext").is_none());
    let reentrant = reentrant_procs(model, main_once);
    // A function that was not lowered counts as outside.
    let is_reentrant = |store: &Inst| {
        model.procs.get(&store.function()).is_none_or(|&proc| reentrant.contains(proc))
    };
    let private = cx.host.module().globals().filter_map(|global| {
        let accesses = accesses_if_private(global)?;
        let mut tags = accesses.iter().filter_map(|access| access.tag());
        let has_one_type = tags.next().is_none_or(|first| tags.all(|tag| tag == first));
        let (stores, loads): (Vec<_>, _) = accesses
            .into_iter()
            .map(Inst::from)
            .partition(|access| access.opcode() == Some(Opcode::LLVMStore));
        let is_stored_on_reentry = stores.iter().any(is_reentrant);
        Some((global.val(), PrivateGlobal { loads, stores, has_one_type, is_stored_on_reentry }))
    });
    let mut all =
        PrivateGlobals::new(private.collect(), reentrant, cx.options[Switch::SingleThread]);
    all.main_runs_first = main_once && shows_only_main(cx.host.module());
    all
}

/// Whether `main` is all that the loader and other modules can find. The list of constructors is an
/// exported symbol, and the loader calls the resolver of an ifunc.
fn shows_only_main(module: &Module) -> bool {
    let is_hidden = |it: Symbol| {
        guard!("start-has-no-exports", it.linkage() == Linkage::Local)
            && guard!("start-has-no-sections", !it.has_section())
            && guard!(
                "start-has-no-ifuncs",
                matches!(it.kind(), Kind::Function | Kind::GlobalVariable)
            )
    };
    let is_main = |it: Symbol| it.as_func().is_some_and(|it| it.name() == "main");
    module.symbols().all(|it| it.is_declaration() || is_hidden(it) || is_main(it))
        && guard!("start-has-no-assembly", !module.has_free_assembly())
}

fn reentrant_procs(model: &Model, main_once: bool) -> EntitySet<Proc> {
    let program = &model.program;
    let is_entered_once = |function: Func| {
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
fn accesses_if_private(global: Global) -> Option<Vec<MemoryInst>> {
    if hazard!("global-is-internal", !global.is_internal_global()) {
        return None;
    }
    let (mut accesses, mut pending) = (Vec::new(), vec![(global.val(), 0)]);
    while let Some((pointer, depth)) = pending.pop() {
        for user in pointer.users() {
            let plain = || {
                user.as_memory_inst()
                    .filter(|it| !it.access().is_volatile && !it.access().is_atomic)
            };
            match user.opcode()? {
                Opcode::LLVMLoad => accesses.push(plain()?),
                Opcode::LLVMStore
                    if guard!("global-address-stored", user.operand(0) != pointer) =>
                {
                    accesses.push(plain()?)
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
