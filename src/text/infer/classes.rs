//! All equalities between the variables of a point (Theorem `t:general` and section 8).
//!
//! The variables fall into classes of equal ones, each led by its first. A class is a constant, or
//! a term over other leaders, or neither. One such term for each class is enough: it unifies with
//! any other into equalities between smaller terms, which follow by induction.
//!
//! `samples` from a few runs propose that term, `search` takes it apart, and `proofs` decide
//! the parts. All of it is about SSA values, so what was found at one point is kept at the next,
//! unless one of the values that are new there could make a difference.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Observed;
use super::proofs::Proofs;
use super::samples::{Sample, Samples};
use super::search::{Stop, TermSearch};
use crate::budget::Exhausted;
use crate::program::{Value, Variable};
use crate::term::Term;
use crate::text::paths::Moment;
use crate::text::syntax::{Module, Node, Reading};

/// Variables that are equal, and what else they equal. The terms are in the table of [`Proofs`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Equals {
    pub(super) variables: Vec<Variable>,
    pub(super) constant: Option<Term>,
    /// A term over the leaders of other classes.
    pub(super) term: Option<Term>,
    /// Whether there may be such a term that is too deep for the search.
    pub(super) is_too_deep: bool,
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

pub(super) struct Inference<'a> {
    pub(super) proofs: Proofs<'a>,
    /// Runs in which a right-hand side with several variables is `?`.
    loose: Samples<'a>,
    /// Runs that evaluate those, if there are any, and until one is too long to replay.
    exact: Option<Samples<'a>>,
    /// The class of each value of the previous point, and the finding for each of its leaders.
    classes: FxHashMap<Value, usize>,
    findings: FxHashMap<Observed, Finding>,
}

impl<'a> Inference<'a> {
    /// Finds all that holds in the loose reading, and what it can within a budget of the rest.
    pub(super) fn new(module: &'a Module, proofs: Proofs<'a>) -> Self {
        Self {
            proofs,
            loose: Samples::new(module, Reading::Loose),
            exact: module.combines_variables().then(|| Samples::new(module, Reading::AsWritten)),
            classes: FxHashMap::default(),
            findings: FxHashMap::default(),
        }
    }

    /// The classes of `variables` before `node` about which there is something to say, in order.
    pub(super) fn equalities(&mut self, node: Node, variables: &[Observed]) -> Vec<Equals> {
        let original =
            |it: &Observed| Observed { value: self.proofs.program.original(it.value), ..*it };
        let variables: Vec<_> = variables.iter().map(original).collect();
        let samples = self.first_samples(node, &variables);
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
                Some(constant) => abbreviate(&mut self.proofs, constant, &constants),
                None => self.explain(node, leader, &leaders),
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
    fn first_samples(&mut self, node: Node, variables: &[Observed]) -> Vec<Sample> {
        let moment = Moment { node, trace: None };
        let all = |samples: &mut Samples| -> Result<Vec<_>, Exhausted> {
            variables.iter().map(|&it| samples.take(&self.proofs, moment, it)).collect()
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
        let reading = self.exact.as_ref().unwrap_or(&self.loose).reading;
        for (next, (value, sample)) in order.into_iter().enumerate() {
            let alike = by_sample.entry(sample.term).or_default();
            let index = match (self.classes.get(&value), earlier.get(&value)) {
                (Some(&known), _) => known,
                (None, Some(earlier)) => *by_earlier.entry(earlier).or_insert(next),
                (None, None) => {
                    let mut equal = |other| self.proofs.equal(value, other, reading).is_ok();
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

    fn explain(&mut self, node: Node, whole: Leader, leaders: &[Leader]) -> Finding {
        let parts = leaders.iter().filter(|part| self.may_help(part, &whole));
        let parts: Vec<_> = parts.map(|it| it.observed).collect();
        let mut is_too_deep = false;
        for samples in std::iter::once(&mut self.loose).chain(&mut self.exact) {
            // Only beyond the paper's class can the solver have missed a constant.
            let is_exact = samples.reading == Reading::AsWritten;
            if parts.is_empty() && (!is_exact || whole.sample.has_unknown()) {
                continue;
            }
            match TermSearch::new(&mut self.proofs, samples, node, whole.observed, &parts).run() {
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
fn abbreviate(proofs: &mut Proofs, constant: Term, leaders: &FxHashMap<Term, Observed>) -> Finding {
    // A term with more would be no easier to read for it.
    const MAX_SUBTERMS: usize = 64;
    fn replace(
        proofs: &mut Proofs,
        term: Term,
        leaders: &FxHashMap<Term, Observed>,
        (uses, fuel): (&mut Vec<Observed>, &mut usize),
    ) -> Option<Term> {
        let terms = proofs.terms();
        *fuel = fuel.checked_sub(1).filter(|&it| terms.words.length(term.word) <= it.into())?;
        let mut top = terms.unfold(term)?;
        for argument in &mut top.arguments {
            *argument = match leaders.get(argument) {
                Some(&leader) => {
                    uses.push(leader);
                    proofs.atom(leader.variable)
                }
                None => replace(proofs, *argument, leaders, (uses, fuel))?,
            };
        }
        proofs.terms().build(top.symbol, &top.arguments)
    }
    let mut uses = Vec::new();
    let term = replace(proofs, constant, leaders, (&mut uses, &mut { MAX_SUBTERMS }));
    Finding { term: term.filter(|&it| it != constant), uses, is_too_deep: false }
}
