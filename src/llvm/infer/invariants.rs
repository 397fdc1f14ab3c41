//! The report of `infer`: each function with the equalities at its loops, calls and returns.

use std::collections::BTreeSet;
use std::fmt;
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

    fn label(&self) -> String {
        match (self.kind, &self.callee) {
            (Kind::Loop, _) => "invariant".to_owned(),
            (Kind::Return, _) => "at return".to_owned(),
            (_, Some(callee)) => format!("after {callee}"),
            (_, None) => "after the call".to_owned(),
        }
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

impl Listing {
    /// The equalities of a point, without what the statement above makes obvious, and without what a
    /// return repeats at once.
    fn worth_showing(&self, point: &Point) -> Vec<Class> {
        let line_above = self.source.code_before(point.line);
        let above = match point.kind {
            Kind::Call => Some(point.site.lines()),
            Kind::Return => {
                Some(line_above..=line_above).filter(|it| self.source.stand_alone(it.clone()))
            }
            Kind::Loop | Kind::Within => None,
        };
        let next = point.successors.iter().map(|&it| &self.points[it]);
        let repeat = next.filter(|_| point.kind == Kind::Call && point.line > 0).find(|it| {
            it.kind == Kind::Return && (it.line, it.column) == (point.line, point.column)
        });
        let mut classes = point.equalities.clone();
        classes.retain(|class| repeat.is_none_or(|it| !it.equalities.contains(class)));
        for Class(sides) in &mut classes {
            let is_assigned = |left: &String, sides: &[String]| {
                sides.iter().any(|right| {
                    above.clone().is_some_and(|it| self.source.assign(it, left, right))
                })
            };
            while let Some(index) = sides.iter().position(|it| is_assigned(it, sides)) {
                sides.remove(index);
            }
        }
        classes.retain(Class::says_something);
        classes
    }

    /// The line that the comments of a point follow.
    fn comments_after(&self, point: &Point) -> u32 {
        let starts_line = point.column as usize <= self.source.indentation(point.line).len() + 1;
        let is_before = point.kind == Kind::Loop || point.kind == Kind::Return && starts_line;
        point.site.last_line - u32::from(is_before)
    }

    /// Without the text of the source, there are only the points.
    fn write_points(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for point in self.points.iter().filter(|it| !it.equalities.is_empty()) {
            match point.line {
                0 => writeln!(f, "  {}", point.statement)?,
                line => writeln!(f, "  line {line}")?,
            }
            point
                .equalities
                .iter()
                .try_for_each(|it| writeln!(f, "    ; {}: {it}", point.label()))?;
        }
        Ok(())
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.points.is_empty() && self.points.iter().all(|it| !it.reachable) {
            return writeln!(f, "  no run gets to any of its loops, calls and returns");
        } else if self.source.is_missing() {
            return self.write_points(f);
        }
        let mut points: Vec<_> = self.points.iter().collect();
        points.sort_by_key(|it| self.comments_after(it));
        let mut points = points.into_iter().peekable();
        // One line may make many calls, most of which change nothing.
        let mut shown = FxHashSet::default();
        for number in self.heading.line..=self.last_line.max(self.heading.line) + 1 {
            while let Some(point) = points.next_if(|it| self.comments_after(it) < number) {
                let is_at_brace = self.source.code(point.line).starts_with('}');
                let indentation = self.source.indentation(match point.kind {
                    Kind::Return if is_at_brace => self.source.code_before(point.line),
                    _ => point.site.first_line,
                });
                for class in self.worth_showing(point) {
                    if shown.insert((point.site.last_line, class.clone()))
                        || point.kind != Kind::Within
                    {
                        writeln!(f, "      | {indentation}// {}: {class}", point.label())?;
                    }
                }
            }
            if number <= self.last_line {
                writeln!(
                    f,
                    "{}",
                    format!("{number:>5} | {}", self.source.line(number)).trim_end()
                )?;
            }
        }
        Ok(())
    }
}
