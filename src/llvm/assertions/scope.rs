//! Decides what code beyond the given files can do to them.

use super::markers::Marker;
use crate::llvm::ir::{Linkage, Module, Opcode, Val, library_defines};
use crate::llvm::names::is_reserved;

/// What the files to be checked are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// A run starts at `main`, and no other code refers to their functions and variables by name.
    Program,
    /// Unknown code may call each exported function and write each exported variable.
    Library,
}

/// The C and C++ libraries, which refer to nothing of a program but what they define themselves.
const RUNTIME: [&str; 4] = ["libc.so.6", "libm.so.6", "libstdc++.so.6", "libgcc_s.so.1"];
/// What they have a program link statically.
const STATIC_RUNTIME: [&str; 4] = ["atexit", "at_quick_exit", "pthread_atfork", "__dso_handle"];
/// With these, a program can come by code that refers to it.
const LOADERS: [&str; 4] = ["dlopen", "dlmopen", "dlsym", "dlvsym"];

/// Hides from the outside what it cannot reach. Returns the scope, and a note if it was inferred.
pub(super) fn close(module: &Module, given: Option<Scope>) -> (Scope, Option<String>) {
    let (scope, note) = match given {
        Some(scope) => (scope, None),
        None => {
            let (scope, note) = infer(module);
            (scope, Some(note))
        }
    };
    for function in module.functions().filter(|it| !it.is_declaration()) {
        // A `pure` function can fail an assertion too.
        guard!("check-drops-promises", module.drop_promises(function), ());
        // Any copy of an inline function will do, and only one's own has a summary.
        if function.linkage() == Linkage::Shared && !is_address_compared(function) {
            module.own_copy(function);
        }
    }
    if scope == Scope::Program {
        let symbols = module.functions().chain(module.globals());
        // The libraries use the program's own `malloc` or `optind` if it has one.
        let is_visible = |it: &Val| {
            it.name() == "main"
                || hazard!("program-defines-runtime-symbol", is_in_runtime(&it.name()))
        };
        module.internalise(&symbols.filter(is_visible).collect::<Vec<_>>());
    }
    (scope, note)
}

fn infer(module: &Module) -> (Scope, String) {
    let library = |why: &str| {
        (Scope::Library, format!("{why}, so unknown code may use what these files export"))
    };
    if module.function("main").is_none_or(Val::is_declaration) {
        return library("there is no main");
    }
    // The C++ library lends bodies that are always inlined, and that it does not export.
    let is_undefined =
        |&it: &Val| it.is_declaration() || it.linkage() == Linkage::Borrowed && !is_reserved(it);
    let functions = module.functions().filter(|&it| !it.is_intrinsic() && Marker::of(it).is_none());
    let used = functions.chain(module.globals()).filter(|it| it.users().next().is_some());
    let mut imports = used.filter(is_undefined).map(Val::name);
    let (scope, note) = match imports.find(|it| {
        hazard!("program-loads-code", LOADERS.contains(&&**it))
            || hazard!("program-needs-other-code", !is_in_runtime(it))
    }) {
        Some(name) if LOADERS.contains(&&*name) => library(&format!("the program calls {name}")),
        Some(name) => library(&format!("no file defines {}", module.demangle(&name))),
        None if module.has_assembly() => library("the program has top-level assembly"),
        None => return (Scope::Program, "these files are taken to be the whole program".into()),
    };
    (scope, note + "; if it does not, pass --whole-program")
}

fn is_in_runtime(symbol: &str) -> bool {
    STATIC_RUNTIME.contains(&symbol) || RUNTIME.iter().any(|it| library_defines(it, symbol))
}

/// Whether the program might notice that a function has another address in other modules.
fn is_address_compared(function: Val) -> bool {
    let only_calls = |user: Val| {
        matches!(user.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke))
            && user.arguments().all(|it| it != function)
    };
    function.has_significant_address() && !function.users().all(only_calls)
}
