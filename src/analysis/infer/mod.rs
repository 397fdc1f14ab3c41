//! All equalities between the variables of a point (Theorem `t:general` and section 8).
//!
//! The variables fall into classes of equal ones, each led by its first. A class is a constant, or
//! a term over other leaders, or neither. One such term for each class is enough: it unifies with
//! any other into equalities between smaller terms, which follow by induction.
//!
//! [`samples`] from a few runs propose that term, [`search`] takes it apart, and [`proofs`] decide
//! the parts. All of it is about SSA values, so what was found at one point is kept at the next,
//! unless one of the values that are new there could make a difference.

mod proofs;
mod samples;
mod search;

use rustc_hash::{FxHashMap, FxHashSet};

use self::proofs::Proofs;
pub(crate) use self::samples::Runs;
use self::samples::{Sample, Samples};
pub(crate) use self::search::MAX_DEPTH;
use self::search::{Stop, TermSearch};
use super::Class;
use crate::budget::{Budget, Exhausted};
use crate::program::{Program, Value, Variable};
use crate::term::{Symbol, Term, Terms};

/// A variable of the point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Observed {
    pub(crate) variable: Variable,
    /// The atom that stands for it in [`Equals::term`]. The program must not have it.
    pub(crate) name: Symbol,
    pub(crate) value: Value,
}

/// Variables that are equal, and what else they equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equals {
    pub(crate) variables: Vec<Variable>,
    pub(crate) constant: Option<Term>,
    /// A term over the leaders of other classes.
    pub(crate) term: Option<Term>,
    /// Whether there may be such a term that is deeper than [`MAX_DEPTH`].
    pub(crate) is_too_deep: bool,
}

/// The first variable of a class.
#[derive(Clone, Copy)]
struct Leader {
    observed: Observed,
    sample: Sample,
    constant: Option<Term>,
}

/// The outcome of the search for a leader's term.
#[derive(Default)]
struct Finding {
    term: Option<Term>,
    /// The leaders that it mentions.
    uses: Vec<Observed>,
    is_too_deep: bool,
}

pub(crate) struct Inference<R> {
    proofs: Proofs,
    /// Runs in which a right-hand side with several variables is `?`.
    loose: Samples<R>,
    /// Runs that evaluate those, if there are any, and until one is too long to replay.
    exact: Option<Samples<R>>,
    /// The class of each value of the previous point, and the finding for each of its leaders.
    classes: FxHashMap<Value, usize>,
    findings: FxHashMap<Observed, Finding>,
}

impl<R: Runs> Inference<R> {
    /// Finds all that holds in the `loose` runs, and what it can within `budget` of the rest.
    pub(crate) fn new(program: Program, loose: R, exact: Option<R>, budget: Budget) -> Self {
        Self {
            proofs: Proofs::new(program, exact.is_some().then_some(budget)),
            loose: Samples::new(loose),
            exact: exact.map(Samples::new),
            classes: FxHashMap::default(),
            findings: FxHashMap::default(),
        }
    }

    /// The table of the terms in [`Equals`].
    pub(crate) fn terms(&mut self) -> &mut Terms {
        self.proofs.terms()
    }

    /// Whether a question beyond the paper's class has been given up.
    pub(crate) fn has_run_out(&self) -> bool {
        self.proofs.has_run_out
    }

    /// The classes of `variables` at `place` about which there is something to say, in order.
    pub(crate) fn equalities(&mut self, place: R::Place, variables: &[Observed]) -> Vec<Equals> {
        let original =
            |it: &Observed| Observed { value: self.proofs.program.original(it.value), ..*it };
        let variables: Vec<_> = variables.iter().map(original).collect();
        let samples = self.first_samples(place, &variables);
        let (leaders, members) = self.classify(&variables, &samples);

        let present: FxHashSet<_> = leaders.iter().map(|it| it.observed).collect();
        let constants = leaders.iter().filter_map(|it| Some((it.constant?, it.observed))).collect();
        let mut earlier = std::mem::take(&mut self.findings);
        let is_new = |it: &&Leader| !earlier.contains_key(&it.observed);
        let new: Vec<_> = leaders.iter().filter(is_new).copied().collect();
        let mut found = Vec::new();
        for (&leader, variables) in leaders.iter().zip(members) {
            let kept = earlier.remove(&leader.observed).filter(|finding| {
                finding.uses.iter().all(|it| present.contains(it))
                    && !new.iter().any(|part| self.may_help(part, &leader))
            });
            let finding = kept.unwrap_or_else(|| match leader.constant {
                Some(constant) => abbreviate(self.proofs.terms(), constant, &constants),
                None => self.explain(place, leader, &leaders),
            });
            let (constant, Finding { term, is_too_deep, .. }) = (leader.constant, &finding);
            if variables.len() > 1 || constant.is_some() || term.is_some() || *is_too_deep {
                found.push(Equals { variables, constant, term: *term, is_too_deep: *is_too_deep });
            }
            self.findings.insert(leader.observed, finding);
        }
        found
    }

    /// What the variables hold on the path without decisions, read as exactly as can be.
    fn first_samples(&mut self, place: R::Place, variables: &[Observed]) -> Vec<Sample> {
        let all = |samples: &mut Samples<R>| -> Result<Vec<_>, Exhausted> {
            variables.iter().map(|&it| samples.take(&self.proofs, place, None, it)).collect()
        };
        match self.exact.as_mut().map(all) {
            Some(Ok(samples)) => samples,
            exact => {
                let samples = all(&mut self.loose).expect("a loose run is never too long");
                self.proofs.has_run_out |= exact.is_some();
                self.exact = None;
                samples
            }
        }
    }

    /// The leader and the members of each class. Only values that are new need proofs.
    fn classify(
        &mut self,
        variables: &[Observed],
        samples: &[Sample],
    ) -> (Vec<Leader>, Vec<Vec<Variable>>) {
        let earlier = std::mem::take(&mut self.classes);
        let mut by_earlier = FxHashMap::default();
        let mut by_sample = FxHashMap::<Term, Vec<(usize, Value)>>::default();
        let mut order: Vec<_> = variables.iter().map(|it| it.value).zip(samples).collect();
        order.sort_by_key(|(value, _)| !earlier.contains_key(value));
        let class = if self.exact.is_some() { Class::Extended } else { Class::Paper };
        for (next, (value, sample)) in order.into_iter().enumerate() {
            let alike = by_sample.entry(sample.term).or_default();
            let index = match (self.classes.get(&value), earlier.get(&value)) {
                (Some(&known), _) => known,
                (None, Some(earlier)) => *by_earlier.entry(earlier).or_insert(next),
                (None, None) => {
                    let mut equal = |other| self.proofs.equal(value, other, class).is_ok();
                    alike.iter().find(|&&(_, other)| equal(other)).map_or(next, |&(it, _)| it)
                }
            };
            if index == next {
                alike.push((index, value));
            }
            self.classes.insert(value, index);
        }

        let (mut leaders, mut members, mut ranks) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (&observed, &sample) in variables.iter().zip(samples) {
            let rank = *ranks.entry(self.classes[&observed.value]).or_insert(leaders.len());
            if rank == leaders.len() {
                leaders.push(Leader { observed, sample, constant: None });
                members.push(Vec::new());
            }
            members[rank].push(observed.variable);
            if leaders[rank].constant.is_none() && !sample.has_unknown() {
                leaders[rank].constant = self.proofs.constant(observed.value).ok();
            }
        }
        (leaders, members)
    }

    /// Whether `part` could appear in the term of `whole`.
    fn may_help(&mut self, part: &Leader, whole: &Leader) -> bool {
        let samples = self.exact.as_mut().unwrap_or(&mut self.loose);
        part.constant.is_some() == whole.constant.is_some()
            && samples.may_occur(part.sample, whole.sample)
    }

    fn explain(&mut self, place: R::Place, whole: Leader, leaders: &[Leader]) -> Finding {
        let parts = leaders.iter().filter(|part| self.may_help(part, &whole));
        let parts: Vec<_> = parts.map(|it| it.observed).collect();
        let readings =
            [(Some(&mut self.loose), Class::Paper), (self.exact.as_mut(), Class::Extended)];
        let mut is_too_deep = false;
        for (samples, class) in readings {
            // Only beyond the paper's class can the solver have missed a constant.
            let may_be_constant = class == Class::Extended && !whole.sample.has_unknown();
            let Some(samples) = samples.filter(|_| may_be_constant || !parts.is_empty()) else {
                continue;
            };
            let search =
                TermSearch::new(&mut self.proofs, samples, class, place, whole.observed, &parts);
            match search.run() {
                Ok((term, uses)) => return Finding { term: Some(term), uses, is_too_deep: false },
                Err(Stop::TooDeep) => is_too_deep = true,
                Err(Stop::Exhausted) => self.proofs.has_run_out = true,
                Err(Stop::NotFound) => {}
            }
        }
        Finding { is_too_deep, ..Finding::default() }
    }
}

/// Writes a short constant with the leaders of other constants in place of its outermost subterms.
/// That adds no knowledge, so giving up on a long one loses none.
fn abbreviate(terms: &mut Terms, constant: Term, leaders: &FxHashMap<Term, Observed>) -> Finding {
    // A term with more would be no easier to read for it.
    const MAX_SUBTERMS: usize = 64;
    fn replace(
        terms: &mut Terms,
        term: Term,
        leaders: &FxHashMap<Term, Observed>,
        (uses, fuel): (&mut Vec<Observed>, &mut usize),
    ) -> Option<Term> {
        *fuel = fuel.checked_sub(1).filter(|&it| terms.words.length(term.word) <= it.into())?;
        let mut top = terms.unfold(term)?;
        for argument in &mut top.arguments {
            *argument = match leaders.get(argument) {
                Some(&leader) => {
                    uses.push(leader);
                    terms.large_atom(leader.name)
                }
                None => replace(terms, *argument, leaders, (uses, fuel))?,
            };
        }
        terms.build(top.symbol, &top.arguments)
    }
    let mut uses = Vec::new();
    let term = replace(terms, constant, leaders, (&mut uses, &mut { MAX_SUBTERMS }));
    Finding { term: term.filter(|&it| it != constant), uses, is_too_deep: false }
}
