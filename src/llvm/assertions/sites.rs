//! Finds the assertions of a module, and puts [markers](super::markers) on them.

use std::collections::BTreeSet;
use std::fs;
use std::iter::successors;
use std::path::{Path, PathBuf};

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::markers::{Marker, Site, callee, is_only_called};
use super::{Unit, macros};
use crate::llvm::ir::{BasicBlock, CallSite, Func, Inst, Module, Opcode, Val};

/// What the command's own `<assert.h>` calls before it tests a condition, and if that is false.
const HEADER_REACHES: &str = "__herbrand_reaches";
const HEADER_FAILS: &str = "__herbrand_fails";
/// What `assert` calls in a C library, with the places of the text, the file and the line among the
/// arguments: in glibc and musl, Darwin, newlib, Bionic and OpenBSD, and MinGW.
const LIBRARY_REPORTERS: [(&str, [usize; 3]); 6] = [
    ("__assert_fail", [0, 1, 2]),
    ("__assert_perror_fail", [0, 1, 2]),
    ("__assert_rtn", [3, 1, 2]),
    ("__assert_func", [3, 0, 1]),
    ("__assert2", [3, 0, 1]),
    ("_assert", [0, 1, 2]),
];
/// How many blocks a macro may need between its test and its report, for `do` and for arguments. The
/// number is generous. It must be finite, since unreachable blocks may form a cycle.
const MAX_FAILURE_BLOCKS: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Position {
    pub(super) file: String,
    pub(super) line: u32,
    /// It tells apart assertions with one line and one text. 0 if it is not known.
    pub(super) column: u32,
    pub(super) text: String,
}

pub(super) struct SiteData {
    pub(super) position: Position,
    /// The name of the first function that has it.
    pub(super) function: Option<String>,
    /// The numbers of the entry markers of the functions that have it. None if it has no code.
    pub(super) entries: BTreeSet<usize>,
    /// Some copy has a condition. Those without, as `assert(0)`, say that they are not reached.
    pub(super) is_conditional: bool,
    /// Some file has `NDEBUG` defined there.
    pub(super) is_disabled: bool,
    /// It stands for all calls of a fail function through a pointer.
    pub(super) is_indirect: bool,
}

/// A function whose calls belong to assertions.
#[derive(Clone, Copy)]
enum Reporter {
    HeaderReaches,
    HeaderFails,
    Library([usize; 3]),
    /// One that the user has named.
    Project,
}

#[derive(Default)]
pub(super) struct Sites {
    pub(super) all: PrimaryMap<Site, SiteData>,
    fail_functions: Vec<String>,
    /// Those among them that name no function of the units so far.
    pub(super) unmatched: Vec<String>,
    by_position: FxHashMap<Position, Site>,
    entry_count: usize,
    /// The name in the report of each file that the units name.
    files: FxHashMap<PathBuf, String>,
    /// The lines of the files that call a fail function.
    sources: FxHashMap<PathBuf, Vec<Vec<u8>>>,
}

impl Sites {
    pub(super) fn new(fail_functions: Vec<String>) -> Self {
        Self { unmatched: fail_functions.clone(), fail_functions, ..Self::default() }
    }

    /// Adds the assertions of a unit, and marks them in its module.
    pub(super) fn mark(&mut self, module: &mut Module, unit: &Unit) {
        let reporters: FxHashMap<_, _> =
            module.functions().filter_map(|it| Some((it, self.reporter(module, it)?))).collect();
        for function in module.functions().filter(|it| !it.is_declaration()).collect::<Vec<_>>() {
            let report = |it: Inst| Some((it.as_call()?, *reporters.get(&callee(it)?)?));
            let calls: Vec<_> = function.instructions().filter_map(report).collect();
            if !calls.is_empty() {
                self.mark_function(module, unit, function, calls);
            }
        }
        for function in module.functions().filter(|it| reporters.contains_key(it)) {
            if hazard!("check-fails-through-pointer", !is_only_called(function)) {
                let file = self.file(unit, unit.name.as_ref());
                let text = format!("(&{})(...)", module.function_name(function));
                let site = self.site(Position { file, line: 0, column: 0, text });
                self.all[site].is_indirect = true;
            }
        }
        for written in &unit.written {
            let (file, text) = (self.file(unit, written.file.as_ref()), written.text.clone());
            let site = self.site(Position { file, line: written.line, column: 0, text });
            self.all[site].is_disabled |= written.is_disabled;
        }
    }

    fn reporter(&mut self, module: &Module, function: Func) -> Option<Reporter> {
        let symbol = function.name();
        let is_named = |wanted: &String| is_named(module, function, wanted);
        self.unmatched.retain(|it| !is_named(it));
        match (&*symbol, LIBRARY_REPORTERS.into_iter().find(|it| it.0 == symbol)) {
            (HEADER_REACHES, _) => Some(Reporter::HeaderReaches),
            (HEADER_FAILS, _) => Some(Reporter::HeaderFails),
            (_, Some((_, places))) => Some(Reporter::Library(places)),
            _ => self.fail_functions.iter().any(is_named).then_some(Reporter::Project),
        }
    }

    fn mark_function(
        &mut self,
        module: &mut Module,
        unit: &Unit,
        function: Func,
        calls: Vec<(CallSite, Reporter)>,
    ) {
        let start = function.instructions().find(|it| it.opcode() != Some(Opcode::LLVMAlloca));
        Marker::Enters(self.entry_count).add(module, start.expect("a terminator"));
        let name = macros::without_template_arguments(&module.function_name(function));
        // The column of the latest start of an assertion with each line and text.
        let mut starts = FxHashMap::default();
        for (call, reporter) in calls {
            let mut position = self.position(module, unit, call, reporter);
            let key = (position.line, position.text.clone());
            match reporter {
                Reporter::HeaderReaches => _ = starts.insert(key, position.column),
                // In source that has been preprocessed, the two halves have different columns.
                Reporter::HeaderFails if !self.by_position.contains_key(&position) => {
                    let start = guard!("check-pairs-halves", starts.get(&key), None);
                    position.column = start.copied().unwrap_or(position.column);
                }
                _ => {}
            }
            let site = self.site(position);
            let data = &mut self.all[site];
            data.entries.insert(self.entry_count);
            data.function.get_or_insert_with(|| name.clone());
            data.is_conditional |= mark_call(module, call, reporter, site);
        }
        self.entry_count += 1;
    }

    fn site(&mut self, position: Position) -> Site {
        *self.by_position.entry(position).or_insert_with_key(|position| {
            self.all.push(SiteData {
                position: position.clone(),
                function: None,
                entries: BTreeSet::new(),
                is_conditional: false,
                is_disabled: false,
                is_indirect: false,
            })
        })
    }

    fn position(&mut self, module: &Module, unit: &Unit, call: CallSite, of: Reporter) -> Position {
        let (file, line, text) = match of {
            Reporter::HeaderReaches | Reporter::HeaderFails => passed(call, [0, 1, 2]),
            Reporter::Library(places) => passed(call, places),
            Reporter::Project => self.written(module, unit, call),
        };
        let file = file.map_or_else(|| unit.name.clone(), |it| self.file(unit, &it));
        Position { file, line, column: call.source_column(), text }
    }

    /// The file, line and text of the call of a fail function, by its debug information.
    fn written(
        &mut self,
        module: &Module,
        unit: &Unit,
        call: CallSite,
    ) -> (Option<PathBuf>, u32, String) {
        let name = module.function_name(callee(call).expect("it is called by name"));
        let Some((file, line)) = call.source_line() else {
            return (None, 0, format!("{name}(...)"));
        };
        let file = Path::new(&call.source_directory()).join(file);
        let lines = self.sources.entry(unit.directory.join(&file)).or_insert_with_key(|path| {
            let source = fs::read(path).unwrap_or_default();
            source.split_inclusive(|&it| it == b'\n').map(Vec::from).collect()
        });
        let skipped = call.source_column().saturating_sub(1) as usize;
        let source = lines.iter().skip(line as usize - 1).flatten().copied().skip(skipped);
        let strings: Vec<_> = call.arguments().filter_map(Val::constant_string).collect();
        let text = macros::condition(source, &name, &strings);
        (Some(file), line, text.unwrap_or_else(|| format!("{name}(...)")))
    }

    /// One name for a header, by whatever path it is included: the path from here if it is below.
    fn file(&mut self, unit: &Unit, file: &Path) -> String {
        let name = self.files.entry(unit.directory.join(file)).or_insert_with_key(|path| {
            let Ok(path) = path.canonicalize() else { return file.display().to_string() };
            let here = Path::new(".").canonicalize().unwrap_or_default();
            path.strip_prefix(here).unwrap_or(&path).to_string_lossy().into_owned()
        });
        name.clone()
    }
}

/// Whether `wanted` is the symbol of a function, or its name in C++ with or without its scopes.
pub(in crate::llvm) fn is_named(module: &Module, function: Func, wanted: &str) -> bool {
    let name = macros::without_template_arguments(&module.function_name(function));
    let scope = name.strip_suffix(wanted.trim_start_matches("::"));
    wanted == function.name() || scope.is_some_and(|it| it.is_empty() || it.ends_with("::"))
}

/// The file, line and text among the arguments of a call. In IR that has been optimised, one call
/// may report several assertions, and so name none.
fn passed(call: CallSite, places: [usize; 3]) -> (Option<PathBuf>, u32, String) {
    let [text, file, line] = places.map(|index| call.arguments().nth(index));
    (
        file.and_then(Val::constant_string).map(PathBuf::from),
        line.and_then(Val::as_integer).unwrap_or(0) as u32,
        text.and_then(Val::constant_string).unwrap_or_else(|| "...".to_owned()),
    )
}

/// Marks one call of a reporter, and returns whether it shows the assertion to have a condition.
fn mark_call(module: &mut Module, call: CallSite, reporter: Reporter, site: Site) -> bool {
    let is_plain_call = call.opcode() == Some(Opcode::LLVMCall) && call.users().next().is_none();
    if matches!(reporter, Reporter::HeaderReaches) && is_plain_call {
        let next = call.next().and_then(callee);
        Marker::Reaches(site).add(module, *call);
        module.erase(*call);
        return next.is_none_or(|it| it.name() != HEADER_FAILS);
    }
    Marker::Fails(site).add(module, *call);
    if matches!(reporter, Reporter::HeaderFails) && is_plain_call {
        module.erase(*call);
        return false;
    }
    // Other macros leave only the code that reports, and the branches to it. That code stays, since
    // it may throw, jump or return.
    let Some((failure, tests)) = tests_before(call.block()) else { return false };
    for test in tests {
        Marker::Reaches(site).add(module, test);
        module.allow_going_on(test, failure);
    }
    true
}

/// The first block of the straight code that leads to `block`, and the two-way branches to it.
fn tests_before(block: BasicBlock) -> Option<(BasicBlock, Vec<Inst>)> {
    let is_branch = |it: Inst| it.opcode() == Some(Opcode::LLVMBr);
    // A block whose address is taken has a user that is no branch.
    let users =
        |it: BasicBlock| it.as_value().users().map(Val::as_inst).collect::<Option<Vec<_>>>();
    let straight_predecessor = |block: &BasicBlock| {
        let [end] = users(*block)?[..] else { return None };
        let goes_only_here = (is_branch(end) && end.successors().count() == 1)
            || (end.opcode() == Some(Opcode::LLVMInvoke)
                && end.successors().next() == Some(*block));
        goes_only_here.then(|| end.block())
    };
    let first = successors(Some(block), straight_predecessor).take(MAX_FAILURE_BLOCKS).last()?;
    let tests = users(first)?;
    let is_test = |&it: &Inst| is_branch(it) && it.successors().any(|other| other != first);
    (!tests.is_empty() && tests.iter().all(is_test)).then_some((first, tests))
}
