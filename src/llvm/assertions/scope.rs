//! Decides what code beyond the given files can do to them.

use rustc_hash::FxHashSet;

use super::markers::{is_only_called, own_name};
use crate::llvm::ir::{Func, Linkage, Module, Symbol, library_defines};
use crate::llvm::names::is_reserved;

/// What the files to be checked are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// A run starts at `main`, and no other code refers to their functions and variables by name.
    Program,
    /// Unknown code may call each exported function and write each exported variable.
    Library,
}

/// The C and C++ libraries, which refer to nothing of a program but what they define themselves
/// and what has a reserved name.
const RUNTIME: [&str; 4] = ["libc.so.6", "libm.so.6", "libstdc++.so.6", "libgcc_s.so.1"];
/// What they have a program link statically.
const STATIC_RUNTIME: [&str; 4] = ["atexit", "at_quick_exit", "pthread_atfork", "__dso_handle"];
/// With these, a program can come by code that refers to it.
const LOADERS: [&str; 4] = ["dlopen", "dlmopen", "dlsym", "dlvsym"];

/// Tells the scope from the symbols, with a note that says why. `other_code` is as in a `Build`.
pub(super) fn infer(module: &Module, other_code: Option<&str>) -> (Scope, String) {
    if module.function("main").is_none_or(|main| main.is_declaration()) {
        return (Scope::Library, note_on_library("there is no main"));
    }
    let is_undefined = |&it: &Symbol| match it.linkage() {
        // The C++ library lends bodies that are always inlined, and that it does not export.
        Linkage::Borrowed => !is_reserved(it),
        _ => it.is_declaration(),
    };
    let used = module.symbols().filter(|&it| it.users().next().is_some() && !is_internal(it));
    let mut imports = used.filter(is_undefined).map(|it| it.name());
    let import = imports.find(|it| {
        hazard!("program-loads-code", LOADERS.contains(&&**it))
            || hazard!("program-needs-other-code", !is_in_runtime(it))
    });
    let why = match (guard!("check-other-code", other_code, None), import) {
        (Some(why), _) => why.to_owned(),
        (_, Some(name)) if LOADERS.contains(&&*name) => format!("the program calls {name}"),
        (_, Some(name)) => format!("no file defines {}", module.demangle(&name)),
        _ if !module.assembly().is_empty() => "the program has top-level assembly".to_owned(),
        _ if module.has_free_assembly() => "the program's assembly switches sections".to_owned(),
        _ => return (Scope::Program, "these files are taken to be the whole program".into()),
    };
    (Scope::Library, note_on_library(&why) + "; if it does not, pass --whole-program")
}

pub(super) fn note_on_library(why: &str) -> String {
    format!("{why}, so unknown code may use what these files export")
}

/// Hides from the outside what it cannot reach. The linker may replace a symbol whose name is among
/// `replaceable`.
pub(super) fn close(module: &mut Module, scope: Scope, replaceable: &FxHashSet<String>) {
    expose(module, replaceable);
    for function in module.functions().filter(|it| it.linkage() == Linkage::Shared) {
        // Any copy of an inline function will do, and only one's own has a summary. But a
        // program might notice that it has another address in other modules.
        if !function.has_significant_address() || is_only_called(function) {
            module.own_copy(function);
        }
    }
    if scope == Scope::Program {
        // The libraries use the program's own `malloc` or `optind` if it has one.
        let is_visible = |it: &Symbol| {
            let name = it.name();
            name == "main"
                || hazard!("program-defines-runtime-symbol", is_in_runtime(&name))
                || hazard!("check-reserved-names", name.starts_with('_') && !name.starts_with("_Z"))
        };
        let visible: Vec<_> = module.symbols().filter(is_visible).collect();
        module.internalise(&visible);
    }
}

/// Lets unknown code use the symbols that assembly, a section or the linker gives it a way to.
fn expose(module: &mut Module, replaceable: &FxHashSet<String>) {
    let inline = module.functions().flat_map(Func::inline_assembly);
    let assembly = inline.fold(module.assembly(), |all, it| all + " " + &it);
    let words: FxHashSet<_> =
        assembly.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
    // Flags for the linker are seldom at hand, but a wrapper shows what it wraps.
    let wrapped: FxHashSet<_> = module
        .symbols()
        .filter_map(|it| Some(it.name().strip_prefix("__wrap_")?.to_owned()))
        .collect();

    let mut kept = Vec::new();
    for symbol in module.symbols().filter(|&it| !is_internal(it)).collect::<Vec<_>>() {
        let name = symbol.name();
        // Linking numbers the static symbols that share a name, as in `count.1`.
        let stem = name.split('.').next().filter(|it| !it.is_empty());
        let is_replaceable = hazard!("check-replaceable", replaceable.contains(&name))
            || hazard!("check-wrapped", wrapped.contains(&name))
            || hazard!("check-named-in-assembly", stem.is_some_and(|it| words.contains(it)));
        if is_replaceable {
            module.make_replaceable(symbol);
        }
        if is_replaceable
            || hazard!("check-keeps-sections", symbol.has_section())
            || hazard!(
                "check-keeps-assembly",
                symbol.as_func().is_some_and(Func::switches_sections)
            )
        {
            kept.push(symbol);
        }
    }
    module.keep(&kept);
}

/// Whether a symbol belongs to LLVM or to check, and so is in no object file.
fn is_internal(symbol: Symbol) -> bool {
    symbol.name().starts_with("llvm.") || own_name(symbol).is_some()
}

pub(super) fn is_in_runtime(symbol: &str) -> bool {
    STATIC_RUNTIME.contains(&symbol) || RUNTIME.iter().any(|it| library_defines(it, symbol))
}
