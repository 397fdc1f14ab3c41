//! Finds the assertions of a module, and marks them with calls of functions that do not exist.
//!
//! Each marker is a function of its own, so every copy that inlining makes is a use of it, and two
//! assertions cannot be merged into one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::llvm::ir::{Kind, Module, Opcode, Val};

/// What the command's own `<assert.h>` calls before it tests a condition, and if that is false.
const HEADER_REACHES: &str = "__herbrand_reaches";
const HEADER_FAILS: &str = "__herbrand_fails";
/// What `assert` calls, with the places of the text, the file and the line among the arguments.
const REPORTERS: [(&str, [usize; 3]); 7] = [
    (HEADER_REACHES, [0, 1, 2]),
    (HEADER_FAILS, [0, 1, 2]),
    // glibc and musl, Darwin, newlib, Bionic and OpenBSD, MinGW.
    ("__assert_fail", [0, 1, 2]),
    ("__assert_rtn", [3, 1, 2]),
    ("__assert_func", [3, 0, 1]),
    ("__assert2", [3, 0, 1]),
    ("_assert", [0, 1, 2]),
];

/// An assertion of the source, which may have many copies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site(u32);
entity_impl!(Site);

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
    /// The numbers of the entry markers of the functions that have it. None if it has no code.
    pub(super) entries: BTreeSet<usize>,
    /// Some copy has a condition. Those without, as `assert(0)`, say that they are not reached.
    pub(super) is_conditional: bool,
    /// Some file has `NDEBUG` defined there.
    pub(super) is_disabled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    /// A function with assertions is entered.
    Enters(usize),
    /// The condition is about to be tested.
    Reaches(Site),
    Fails(Site),
}

impl Marker {
    const PREFIX: &str = "herbrand.assertion.";

    fn name(self) -> String {
        let (kind, number) = match self {
            Self::Enters(number) => ("enters", number),
            Self::Reaches(site) => ("reaches", site.index()),
            Self::Fails(site) => ("fails", site.index()),
        };
        format!("{}{kind}.{number}", Self::PREFIX)
    }

    pub(super) fn of(function: Val) -> Option<Self> {
        let name = function.name();
        let (kind, number) = name.strip_prefix(Self::PREFIX)?.split_once('.')?;
        let number = number.parse::<u32>().ok().filter(|&it| it < u32::MAX)? as usize;
        match kind {
            "enters" => Some(Self::Enters(number)),
            "reaches" => Some(Self::Reaches(Site::new(number))),
            "fails" => Some(Self::Fails(Site::new(number))),
            _ => None,
        }
    }

    /// A failure might not return, or undefined behaviour after it would justify removing it.
    fn add(self, module: &Module, before: Val) -> Val {
        module.add_marker(
            before,
            &self.name(),
            guard!("marker-kind", !matches!(self, Self::Fails(_))),
        )
    }
}

#[derive(Default)]
pub(super) struct Sites {
    pub(super) all: PrimaryMap<Site, SiteData>,
    by_position: FxHashMap<Position, Site>,
    entry_count: usize,
    /// The name in the report of each file that the units name.
    files: FxHashMap<PathBuf, String>,
}

/// The markers that are still called.
#[derive(Default)]
pub(super) struct Survivors {
    pub(super) entered: FxHashSet<usize>,
    pub(super) reached: FxHashSet<Site>,
    pub(super) failing: FxHashSet<Site>,
}

impl Survivors {
    pub(super) fn failures(&self) -> usize {
        self.failing.len()
    }
}

impl Sites {
    /// Adds the assertions of a unit, and marks them in its module.
    pub(super) fn mark(&mut self, module: &Module, unit: &Unit) {
        for function in module.functions().filter(|it| !it.is_declaration()).collect::<Vec<_>>() {
            let instructions = function.blocks().flat_map(|block| block.instructions());
            let calls: Vec<_> = instructions.filter_map(|it| Some((it, reporter(it)?))).collect();
            if calls.is_empty() {
                continue;
            }
            let mut entry = function.blocks().flat_map(|block| block.instructions());
            let start = entry.find(|it| it.opcode() != Some(Opcode::LLVMAlloca));
            Marker::Enters(self.entry_count).add(module, start.expect("a terminator"));
            for (call, (name, places)) in calls {
                let position = self.position(unit, call, places);
                let site = self.site(position);
                self.all[site].entries.insert(self.entry_count);
                self.all[site].is_conditional |= mark_call(module, call, name, site);
            }
            self.entry_count += 1;
        }
        for written in &unit.written {
            let (file, text) = (self.file(unit, &written.file), written.text.clone());
            let site = self.site(Position { file, line: written.line, column: 0, text });
            self.all[site].is_disabled |= written.is_disabled;
        }
    }

    pub(super) fn survivors(&self, module: &Module) -> Survivors {
        let mut survivors = Survivors::default();
        let called = module.functions().filter(|it| it.users().next().is_some());
        for marker in called.filter_map(Marker::of) {
            match marker {
                Marker::Enters(number) => survivors.entered.insert(number),
                Marker::Reaches(site) => survivors.reached.insert(site),
                Marker::Fails(site) => survivors.failing.insert(site),
            };
        }
        survivors
    }

    fn site(&mut self, position: Position) -> Site {
        *self.by_position.entry(position).or_insert_with_key(|position| {
            self.all.push(SiteData {
                position: position.clone(),
                entries: BTreeSet::new(),
                is_conditional: false,
                is_disabled: false,
            })
        })
    }

    /// In IR that has been optimised, one call may report several assertions, and so name none.
    fn position(&mut self, unit: &Unit, call: Val, places: [usize; 3]) -> Position {
        let [text, file, line] = places.map(|index| call.arguments().nth(index));
        let file = file.and_then(Val::constant_string);
        Position {
            file: file.map_or_else(|| unit.name.clone(), |it| self.file(unit, &it)),
            line: line.and_then(Val::as_integer).unwrap_or(0) as u32,
            column: call.source_column(),
            text: text.and_then(Val::constant_string).unwrap_or_else(|| "...".to_owned()),
        }
    }

    /// One name for a header, by whatever path it is included: the path from here if it is below.
    fn file(&mut self, unit: &Unit, file: &str) -> String {
        let name = self.files.entry(unit.directory.join(file)).or_insert_with_key(|path| {
            let Ok(path) = path.canonicalize() else { return file.to_owned() };
            let here = Path::new(".").canonicalize().unwrap_or_default();
            path.strip_prefix(here).unwrap_or(&path).to_string_lossy().into_owned()
        });
        name.clone()
    }
}

fn reporter(instruction: Val) -> Option<(&'static str, [usize; 3])> {
    let is_call = matches!(instruction.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke));
    let callee = is_call.then(|| instruction.called_operand())?;
    let name = (callee.kind() == Kind::Function).then(|| callee.name())?;
    REPORTERS.into_iter().find(|it| it.0 == name)
}

/// Marks one call of a reporter, and returns whether it shows the assertion to have a condition.
fn mark_call(module: &Module, call: Val, reporter: &str, site: Site) -> bool {
    let block = call.block();
    let is_alone = block.instructions().next() == Some(call);
    let is_plain_call = call.opcode() == Some(Opcode::LLVMCall) && call.users().next().is_none();
    if reporter == HEADER_REACHES && is_plain_call {
        let fails_at_once =
            call.next().and_then(self::reporter).is_some_and(|it| it.0 == HEADER_FAILS);
        Marker::Reaches(site).add(module, call);
        module.erase(call);
        return !fails_at_once;
    }
    let marker = Marker::Fails(site).add(module, call);
    if reporter == HEADER_FAILS && is_plain_call {
        module.erase(call);
        return false;
    }
    // The C library's `assert` leaves only a block that reports, and the branches to it.
    let is_test = |it: &Val| it.opcode() == Some(Opcode::LLVMBr) && it.successors().count() == 2;
    let branches: Vec<_> = block.as_value().users().collect();
    if !is_alone || branches.is_empty() || !branches.iter().all(is_test) {
        return false;
    }
    for branch in branches {
        Marker::Reaches(site).add(module, branch);
    }
    module.go_on_after(marker);
    true
}

/// Makes a failure end the run.
pub(super) fn stop_at_failures(module: &Module) {
    let failures =
        module.functions().filter(|&it| matches!(Marker::of(it), Some(Marker::Fails(_))));
    failures.for_each(|it| module.make_noreturn(it));
}
