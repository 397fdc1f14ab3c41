//! The report of `infer`: each function with the equalities at its loops, calls and returns.

mod text;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::classes::Class;
use super::facts::Facts;
use super::report::{Heading, Section, Shortfall};
use super::source::Source;
use crate::llvm::ir::{CallSite, Func, Inst, ProbeFacts, ProbeKind};

/// One function of that report.
#[derive(Serialize)]
pub(super) struct Listing {
    #[serde(flatten)]
    heading: Heading,
    locals: Vec<String>,
    points: Vec<Point>,
    #[serde(skip)]
    source: Rc<Source>,
    #[serde(skip)]
    last_line: u32,
}

#[derive(Serialize)]
struct Point {
    kind: Kind,
    line: u32,
    column: u32,
    statement: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    callee: Option<String>,
    reachable: bool,
    #[serde(serialize_with = "Class::serialize_all")]
    equalities: Vec<Class>,
    /// Indices into the points of the function.
    successors: Vec<usize>,
    /// They are only compared, since they may have been erased.
    #[serde(skip)]
    probes: Vec<CallSite>,
    #[serde(skip)]
    site: ProbeFacts,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// Where each iteration starts, which is before the test unless the loop is a `do`.
    Loop,
    /// After a statement that makes a call, and so before the next.
    Call,
    /// Just after any other call, as in a condition.
    Within,
    Return,
}

impl Section for Listing {
    const IS_SUMMARY: bool = false;
    /// A call in a function that is never called says nothing about its callee.
    const PRUNE: &str = "suit-probes,globaldce";

    fn new(function: Func, heading: Heading, source: Rc<Source>) -> Self {
        let mut probes = listed_probes(function, &source);
        if heading.has_source() {
            probes.sort_by_cached_key(|it| (it.probe_facts().position(), it.probe_label()));
        }
        // A macro or an `inline` function of C may make several calls at one position.
        let key = |it: &CallSite| (it.probe_facts().position(), it.probe_label());
        let groups: Vec<_> =
            probes.chunk_by(|a, b| heading.has_source() && key(a) == key(b)).collect();
        let numbered = groups.iter().enumerate();
        let numbers = numbered
            .flat_map(|(number, all)| all.iter().map(move |&it| (it.into(), number)))
            .collect();
        let point =
            |probes: &&[CallSite]| Point::new(probes, &source, successors(probes, &numbers));
        let locals = probes.iter().flat_map(|&probe| {
            let is_local = move |&it: &usize| !probe.place_facts(it).is_global;
            (0..probe.arguments().len()).filter(is_local).map(move |it| probe.place_name(it))
        });
        Self {
            locals: IndexSet::<String>::from_iter(locals).into_iter().collect(),
            points: groups.iter().map(point).collect(),
            last_line: source.end_of_function(function.last_line()),
            heading,
            source,
        }
    }

    fn fill(&mut self, function: Func, facts: &mut Facts) {
        if self.heading.has_source() && self.source.is_missing() {
            facts.fall_short(Shortfall::NoText);
        }
        let left: FxHashSet<_> = function.probes().collect();
        let probes = facts.enter(function, &self.heading).unwrap_or_default();
        let readings: FxHashMap<_, _> = probes.iter().map(|it| (it.call, &it.readings)).collect();
        for point in &mut self.points {
            for probe in point.probes.clone().into_iter().filter(|it| left.contains(it)) {
                point.meet(readings.get(&probe).map_or_else(Vec::new, |it| facts.classes(it, 0)));
            }
        }
    }

    fn intersect(&mut self, other: Self) {
        let is_run = other.points.iter().any(|it| it.reachable);
        let mut theirs: Vec<_> = other.points.into_iter().map(Some).collect();
        for point in &mut self.points {
            let is_same = |it: &mut Point| {
                (it.site.position(), &it.statement) == (point.site.position(), &point.statement)
            };
            match theirs.iter_mut().find_map(|it| it.take_if(is_same)) {
                Some(same) if same.reachable => point.meet(same.equalities),
                // The other copy has been compiled with other macros.
                None if is_run => point.meet(Vec::new()),
                _ => {}
            }
        }
    }

    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn is_empty(&self) -> bool {
        self.points.iter().all(|it| self.worth_showing(it).is_empty())
    }
}

/// The probes that become points. That of a statement replaces those of its calls, if it can.
fn listed_probes(function: Func, source: &Source) -> Vec<CallSite> {
    let is_listed = |site: ProbeFacts| {
        source.stand_alone(site.lines()) && source.code_after(site.last_line).is_some()
    };
    let statements =
        function.probes().map(CallSite::probe_facts).filter(|it| it.kind == ProbeKind::Statement);
    let lines: FxHashSet<_> =
        statements.filter(|&it| is_listed(it)).flat_map(|it| it.lines()).collect();
    let probes = function.probes().filter(|it| match it.probe_facts() {
        site @ ProbeFacts { kind: ProbeKind::Statement, .. } => is_listed(site),
        ProbeFacts { kind, line, .. } => kind != ProbeKind::Call || !lines.contains(&line),
    });
    probes.collect()
}

/// The points that a path can get to next.
fn successors(probes: &[CallSite], numbers: &FxHashMap<Inst, usize>) -> Vec<usize> {
    let (mut found, mut seen) = (BTreeSet::new(), FxHashSet::default());
    let mut pending: Vec<_> = probes.iter().filter_map(|it| it.next()).collect();
    while let Some(instruction) = pending.pop() {
        if let Some(&number) = numbers.get(&instruction) {
            found.insert(number);
            continue;
        }
        let blocks = instruction.successors().filter(|&it| seen.insert(it));
        pending.extend(blocks.filter_map(|it| it.instructions().next()).chain(instruction.next()));
    }
    found.into_iter().collect()
}

impl Point {
    fn new(probes: &[CallSite], source: &Source, successors: Vec<usize>) -> Self {
        let (site, label) = (probes[0].probe_facts(), probes[0].probe_label());
        let (kind, line, column) = match (site.kind, source.code_after(site.last_line)) {
            (ProbeKind::Loop, _) => (Kind::Loop, site.line, site.column),
            (ProbeKind::Statement, Some(next)) => {
                (Kind::Call, next, source.indentation(next).len() as u32 + 1)
            }
            (ProbeKind::Call, _) if site.line == 0 => (Kind::Call, 0, 0),
            (ProbeKind::Call, _) => (Kind::Within, site.line, site.column),
            _ => (Kind::Return, site.line, site.column),
        };
        let (statement, callee) = match line {
            0 => (label.trim().to_owned(), None),
            _ => (source.line(line).trim().to_owned(), Some(label).filter(|it| !it.is_empty())),
        };
        let (reachable, equalities) = (false, Vec::new());
        Self {
            kind,
            line,
            column,
            statement,
            callee,
            reachable,
            equalities,
            successors,
            probes: probes.to_vec(),
            site,
        }
    }

    /// Adds runs that get here, in which `equalities` hold.
    fn meet(&mut self, equalities: Vec<Class>) {
        let was_reachable = std::mem::replace(&mut self.reachable, true);
        self.equalities =
            if was_reachable { Class::common(&self.equalities, &equalities) } else { equalities };
    }
}

impl ProbeFacts {
    fn lines(&self) -> RangeInclusive<u32> {
        self.first_line..=self.last_line
    }

    /// It orders the points as a listing shows them.
    fn position(&self) -> (u32, bool, u32, ProbeKind) {
        (self.last_line, self.kind == ProbeKind::Statement, self.column, self.kind)
    }
}
