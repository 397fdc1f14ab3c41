//! What the reports of `infer` and `summaries` share: functions, notes and definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use indexmap::IndexSet;
use serde::Serialize;

use super::facts::Facts;
use super::source::Source;
use crate::analysis::MAX_DEPTH;
use crate::llvm::ir::Func;
use crate::llvm::options::Limit;
use crate::notation::{Definition, write_definitions};

/// A note names so many functions. That is enough to show where to look.
const MAX_NAMED: usize = 5;

/// What holds in the functions of a program. It displays and serialises as the command prints it.
#[derive(Serialize)]
pub(super) struct Report<S> {
    files: BTreeSet<String>,
    globals: BTreeSet<String>,
    procedures: Vec<S>,
    pub(super) definitions: Vec<Definition>,
    notes: Vec<Note>,
    /// Whether the text leaves out the functions of which nothing is known.
    #[serde(skip)]
    is_brief: bool,
    #[serde(skip)]
    shortfalls: BTreeMap<Shortfall, IndexSet<String>>,
}

/// It has the keys of a note on a .hb program, and no position.
#[derive(Serialize)]
struct Note {
    line: u32,
    column: u32,
    message: String,
}

/// Tells a function of the source from all others. It may have several copies.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Heading {
    pub(super) file: Option<String>,
    /// It is 0 if the function is known only as IR.
    pub(super) line: u32,
    pub(super) name: String,
}

impl Heading {
    pub(super) fn has_source(&self) -> bool {
        self.line > 0
    }
}

/// Why something that holds may not be listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shortfall {
    NoSource,
    NoText,
    NotModelled,
    Globals,
    Variables,
    Pairs,
    Depth,
    Budget(Limit),
}

/// The part of a report that is about one function.
pub(super) trait Section: fmt::Display + Sized {
    /// Whether it relates the exit of a function to its entry, whatever the callers pass.
    const IS_SUMMARY: bool;
    /// The pipeline that drops the code which it need not cover.
    const PRUNE: &str;

    /// It says what holds of a function that is never run.
    fn new(function: Func, heading: Heading, source: Rc<Source>) -> Self;
    fn fill(&mut self, function: Func, facts: &mut Facts);
    /// Keeps only what holds of another copy too.
    fn intersect(&mut self, other: Self);
    fn heading(&self) -> &Heading;
    fn is_empty(&self) -> bool;
}

impl<S: Section> Report<S> {
    pub(super) fn new(is_brief: bool) -> Self {
        let (files, globals, procedures, definitions, notes, shortfalls) = Default::default();
        Self { files, globals, procedures, definitions, notes, is_brief, shortfalls }
    }

    pub(super) fn add_globals_of(&mut self, function: Func) {
        for probe in function.probes() {
            let globals =
                (0..probe.arguments().len()).filter(|&it| probe.place_facts(it).is_global);
            self.globals.extend(globals.map(|it| probe.place_name(it)));
        }
    }

    pub(super) fn fall_short(&mut self, shortfall: Shortfall, of: &Heading) {
        self.shortfalls.entry(shortfall).or_default().insert(of.name.clone());
    }

    pub(super) fn add(&mut self, section: S) {
        if !section.heading().has_source() {
            self.fall_short(Shortfall::NoSource, section.heading());
        }
        self.files.extend(section.heading().file.clone());
        self.procedures.push(section);
    }

    /// Puts the functions in the order of the source, each once, and adds the notes on limits to
    /// `notes`.
    pub(super) fn finish(&mut self, mut notes: Vec<String>) {
        let mut all = std::mem::take(&mut self.procedures);
        all.sort_by(|a, b| a.heading().cmp(b.heading()));
        for section in all {
            match self.procedures.last_mut() {
                Some(last) if last.heading() == section.heading() => {
                    if guard!("infer-every-copy", true, false) {
                        last.intersect(section);
                    }
                }
                _ => self.procedures.push(section),
            }
        }
        for (shortfall, names) in &self.shortfalls {
            let mut list = Vec::from_iter(names.iter().take(MAX_NAMED).cloned()).join(", ");
            if names.len() > MAX_NAMED {
                list += &format!(" and {} more", names.len() - MAX_NAMED);
            }
            notes.push(format!("in {list}, {shortfall}"));
        }
        self.notes =
            notes.into_iter().map(|message| Note { line: 0, column: 0, message }).collect();
    }
}

impl<S: Section> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|it| writeln!(f, "note: {}", it.message))?;
        let shown = self.procedures.iter().filter(|it| !self.is_brief || !it.is_empty());
        let mut left_out = self.procedures.len();
        for section in shown {
            let Heading { file, line, name } = section.heading();
            match file.as_ref().filter(|_| *line > 0) {
                Some(file) => write!(f, "\n{file}:{line}: {name}\n{section}")?,
                None => write!(f, "\n@{name}\n{section}")?,
            }
            left_out -= 1;
        }
        write_definitions(f, &self.definitions)?;
        match self.procedures.len() {
            0 => writeln!(f, "\nthese files have code for no function"),
            _ if left_out == 0 => Ok(()),
            all => writeln!(f, "\nfunctions with nothing to list: {left_out} of {all}"),
        }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MISSING: &str = "so equalities may be missing";
        match self {
            Self::NoSource => f.write_str(
                "the names are those of the IR; for those of the source, give the source, or IR \
                 that has debug information and is not optimised",
            ),
            Self::NoText => {
                f.write_str("the source file cannot be read, so returns may be missing")
            }
            Self::NotModelled => f.write_str(
                "nothing is inferred, since there is control flow that the IR hides, as of setjmp",
            ),
            Self::Globals => f.write_str(
                "the file has too many globals to list any but those that the function mentions",
            ),
            Self::Variables => {
                write!(f, "too many variables are in scope to look at all, {MISSING}")
            }
            Self::Pairs => f.write_str(
                "too many globals are written to list the weakest preconditions of all pairs",
            ),
            Self::Depth => {
                write!(f, "a term nests more deeply than the limit of {MAX_DEPTH}, {MISSING}")
            }
            Self::Budget(limit) => write!(
                f,
                "a budget has run out, {MISSING}; raise it with --options {}=N",
                limit.name()
            ),
        }
    }
}
