//! The report of `summaries`: what each function does, whoever calls it.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::classes::Class;
use super::facts::Facts;
use super::probe::{Probe, Reading};
use super::report::{Heading, Section, Shortfall};
use super::source::Source;
use crate::analysis::Transition;
use crate::llvm::ir::{Func, ProbeKind};

/// The pairs of so many globals fill ten screens.
const MAX_WRITTEN: usize = 32;

/// One function of that report.
#[derive(Serialize)]
pub(super) struct Summary {
    #[serde(flatten)]
    heading: Heading,
    returns: bool,
    unchanged: Vec<String>,
    /// What holds at the exit. Parameters have the values that were passed.
    #[serde(serialize_with = "Class::serialize_all")]
    equalities: Vec<Class>,
    transformer: Vec<Transition>,
}

impl Section for Summary {
    const IS_SUMMARY: bool = true;
    const PRUNE: &str = "suit-probes";

    fn new(_: Func, heading: Heading, _: Rc<Source>) -> Self {
        let (unchanged, equalities, transformer) = Default::default();
        Self { heading, returns: false, unchanged, equalities, transformer }
    }

    fn fill(&mut self, function: Func, facts: &mut Facts) {
        let probes = facts.enter(function, &self.heading);
        self.returns =
            probes.as_ref().is_none_or(|all| all.iter().any(|it| it.is(ProbeKind::Exit)));
        let probes = probes.unwrap_or_default();
        // Only a `musttail` call gives a function a second exit.
        let Ok([Probe { readings: inputs, .. }, Probe { readings: outputs, .. }]) =
            <[_; 2]>::try_from(probes)
        else {
            return;
        };
        let old = |it: &Reading| match it.place.is_global || it.place.pointer != 0 {
            true => it.renamed(format!("\\old({})", it.name)),
            false => it.clone(),
        };
        let mut readings: Vec<_> = inputs.iter().map(old).collect();
        let (first, mut written, mut unexplained) = (readings.len(), Vec::new(), Vec::new());
        // One at a time, an output can only be written in terms of the inputs.
        for output in &outputs {
            readings.push(output.clone());
            let class =
                facts.classes(&readings, first).into_iter().find(|it| it.0.contains(&output.name));
            readings.pop();
            match class {
                Some(class) if output.place.number != 0 && class.0.contains(&old(output).name) => {
                    self.unchanged.push(output.name.clone());
                    continue;
                }
                Some(mut class) => {
                    class.0.sort_by_key(|it| *it != output.name);
                    self.equalities.push(class);
                }
                None => unexplained.push(output.clone()),
            }
            written.extend(output.place.is_global.then_some(output));
        }
        // Others may still be related to each other.
        readings.extend_from_slice(&unexplained);
        let is_new = |it: &Class| unexplained.iter().any(|output| it.0.contains(&output.name));
        self.equalities.extend(facts.classes(&readings, first).into_iter().filter(is_new));

        if written.len() > MAX_WRITTEN {
            facts.fall_short(Shortfall::Pairs);
            written.truncate(MAX_WRITTEN);
        }
        self.transformer = facts.transformer(&inputs, &written);
    }

    fn intersect(&mut self, other: Self) {
        if !self.returns {
            *self = other;
        } else if other.returns {
            self.unchanged.retain(|it| other.unchanged.contains(it));
            self.equalities = Class::common(&self.equalities, &other.equalities);
            self.transformer.retain(|it| other.transformer.contains(it));
        }
    }

    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn is_empty(&self) -> bool {
        self.returns
            && self.unchanged.is_empty()
            && self.equalities.is_empty()
            && self.worth_showing().next().is_none()
    }
}

impl Summary {
    /// The preconditions without those of a global that may be anything, as after unknown code.
    fn worth_showing(&self) -> impl Iterator<Item = &Transition> {
        let telling = self.transformer.iter().filter(|it| !it.is_trivial);
        let known: FxHashSet<_> = telling.flat_map(|it| it.variables).collect();
        self.transformer.iter().filter(move |it| it.variables.iter().all(|it| known.contains(it)))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.returns {
            return writeln!(f, "  never returns");
        } else if self.is_empty() {
            return writeln!(f, "  nothing is known");
        } else if !self.unchanged.is_empty() {
            writeln!(f, "  unchanged: {}", self.unchanged.join(", "))?;
        }
        self.equalities.iter().try_for_each(|it| writeln!(f, "  {it}"))?;
        self.worth_showing().try_for_each(|it| {
            f.write_str("  ")?;
            it.write(f, &self.heading.name)
        })
    }
}
