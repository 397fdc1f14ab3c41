//! All equalities between the variables of a point (Theorem `t:general` and section 8).
//!
//! The variables fall into classes of equal ones, each led by its first. A class is a constant, or
//! a term over other leaders, or neither. One such term for each class is enough: it unifies with
//! any other into equalities between smaller terms, which follow by induction.
//!
//! `samples` from a few runs propose that term, `search` takes it apart, and `proofs` decide
//! the parts. All of it is about SSA values, so what was found at one point is kept at the next,
//! unless one of the values that are new there could make a difference.

mod linear;
mod proofs;
mod replay;
mod routes;
mod samples;
mod search;
mod transformer;

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::linear::{LinearTerm, Operand, Relations};
use self::proofs::Proofs;
pub(crate) use self::proofs::Settings;
use self::samples::{Sample, Samples};
pub(crate) use self::search::MAX_DEPTH;
use self::search::{Stop, TermSearch};
pub(crate) use self::transformer::Transition;
use super::Class;
use crate::program::{Program, Value, Variable};
use crate::term::{Term, Terms};

/// A variable, and the value that it has at the point in question.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Observed {
    pub(crate) variable: Variable,
    pub(crate) value: Value,
}

/// Variables that are equal, and what else they equal. The terms are in [`Inference::terms`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equals {
    pub(crate) variables: Vec<Variable>,
    pub(crate) constant: Option<Term>,
    /// A term over the leaders of other classes.
    pub(crate) term: Option<Term>,
    /// Whether there may be such a term that is too deep for the search.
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

pub(crate) struct Inference {
    proofs: Proofs,
    /// Runs in which a right-hand side with several variables is `?`.
    loose: Samples,
    /// Runs that evaluate those, if there are any.
    exact: Option<Samples>,
    /// The class of each value of the previous point, and the finding for each of its leaders.
    classes: FxHashMap<Value, usize>,
    findings: FxHashMap<Observed, Finding>,
}

impl Inference {
    /// Finds all that holds in the paper's class, and what it can of the rest.
    pub(crate) fn new(program: Program, settings: Settings) -> Self {
        Self {
            loose: Samples::new(&program, Class::Paper),
            exact: settings.congruence.is_some().then(|| Samples::new(&program, Class::Extended)),
            proofs: Proofs::new(program, settings),
            classes: FxHashMap::default(),
            findings: FxHashMap::default(),
        }
    }

    /// It gains auxiliary values, and must gain no operator.
    pub(crate) fn program(&mut self) -> &mut Program {
        &mut self.proofs.program
    }

    /// The table of the terms that are found. In those, each variable is an atom, and the atoms are
    /// numbered after the operators of the program.
    pub(crate) fn terms(&mut self) -> &mut Terms {
        self.proofs.terms()
    }

    /// Whether a budget has run out since this was last asked, so that an equality may be missing.
    pub(crate) fn has_run_out(&mut self) -> bool {
        let replay = self.exact.as_mut().is_some_and(|it| take(&mut it.replay.has_run_out));
        take(&mut self.proofs.has_run_out) || replay
    }

    /// The classes of `variables` about which there is something to say, in order. Their values must
    /// be available at one point that a run can reach.
    pub(crate) fn equalities(&mut self, variables: &[Observed]) -> Vec<Equals> {
        let original =
            |it: &Observed| Observed { value: self.proofs.program.original(it.value), ..*it };
        let variables: Vec<_> = variables.iter().map(original).collect();
        let runs = self.exact.as_mut().unwrap_or(&mut self.loose);
        let samples: Vec<_> =
            variables.iter().map(|it| runs.take(&self.proofs, it.value, None)).collect();
        let (leaders, members) = self.classify(&variables, &samples);

        let present: FxHashSet<_> = leaders.iter().map(|it| it.observed).collect();
        let constants = leaders.iter().filter_map(|it| Some((it.constant?, it.observed))).collect();
        let mut earlier = take(&mut self.findings);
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
                None => self.explain(leader, &leaders),
            });
            let (constant, Finding { term, is_too_deep, .. }) = (leader.constant, &finding);
            if variables.len() > 1 || constant.is_some() || term.is_some() || *is_too_deep {
                found.push(Equals { variables, constant, term: *term, is_too_deep: *is_too_deep });
            }
            self.findings.insert(leader.observed, finding);
        }
        found
    }

    /// The weakest preconditions of a procedure, as [`Transition::all`] finds them within the budget.
    pub(crate) fn transformer(
        &mut self,
        written: &[(&str, Value)],
        spell: impl FnMut(&mut Terms, Term) -> String,
    ) -> Vec<Transition> {
        let Proofs { solver, program, budget, has_run_out, .. } = &mut self.proofs;
        let all = Transition::all((solver, program, budget), written, spell);
        all.inspect(|it| *has_run_out |= it.is_err()).flatten().collect()
    }

    /// The leader and the members of each class. Only values that are new need proofs.
    fn classify(
        &mut self,
        variables: &[Observed],
        samples: &[Sample],
    ) -> (Vec<Leader>, Vec<Vec<Variable>>) {
        let earlier = take(&mut self.classes);
        let mut by_earlier = FxHashMap::default();
        let mut by_sample = FxHashMap::<Term, Vec<(usize, Value)>>::default();
        let mut order: Vec<_> = variables.iter().map(|it| it.value).zip(samples).collect();
        order.sort_by_key(|(value, _)| !earlier.contains_key(value));
        let class = self.exact.as_ref().unwrap_or(&self.loose).replay.class;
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

    fn explain(&mut self, whole: Leader, leaders: &[Leader]) -> Finding {
        let parts = leaders.iter().filter(|part| self.may_help(part, &whole));
        let parts: Vec<_> = parts.map(|it| it.observed).collect();
        let mut is_too_deep = false;
        for samples in std::iter::once(&mut self.loose).chain(&mut self.exact) {
            // Only beyond the paper's class can the solver have missed a constant.
            let is_exact = samples.replay.class == Class::Extended;
            if parts.is_empty() && (!is_exact || whole.sample.has_unknown()) {
                continue;
            }
            match TermSearch::new(&mut self.proofs, samples, whole.observed, &parts).run() {
                Ok((term, uses)) => return Finding { term: Some(term), uses, is_too_deep: false },
                Err(Stop::TooDeep) => is_too_deep = true,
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
