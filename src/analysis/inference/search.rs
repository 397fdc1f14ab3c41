//! The search for a term `t` over other variables with `x = t`.
//!
//! If there is one, `t` turns into the sample of `x` in every run. So the samples of a few runs are
//! read from the top, side by side, until each subterm is the same in all runs or is a variable in
//! all runs. That *cover* is no deeper than any valid `t`, and if there is none, no `t` is valid.
//!
//! The parts of a cover are proved one by one, on the [projections](crate::analysis::Projections) of
//! `x`. A failed proof names runs that rule the cover out, and the search starts again with those.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::Observed;
use super::proofs::{Proofs, Witnesses};
use super::samples::{Sample, Samples};
use crate::analysis::{Class, Part, Trace};
use crate::program::Value;
use crate::stack::with_stack;
use crate::term::{Symbol, Term};
use crate::word::Word;

/// How many operators deep a term is taken apart, which is as deep as the .hb language can nest.
/// A template over one variable is found at once.
pub(crate) const MAX_DEPTH: usize = 1000;

/// One subterm, in each of the runs.
type Column = Vec<Sample>;

/// Why a search ended without a term.
pub(super) enum Stop {
    NotFound,
    TooDeep,
}

/// Why a cover was not proved.
enum Failure {
    Unproved(Witnesses),
    TooDeep,
}

/// The variables that cover a column, by their index among the parts.
#[derive(Clone, Copy)]
enum Cover {
    Ground,
    Variable(usize),
    /// Further down, and maybe in several places.
    Over(usize),
    /// Several, which takes at least so many levels.
    Several(usize),
}

impl Cover {
    /// The cover of an application with this argument and those that `others` stands for.
    fn beside(self, others: Self) -> Self {
        use Cover::{Ground, Over, Several, Variable};
        match (self, others) {
            (Ground, _) => others,
            (Variable(y) | Over(y), Ground) => Over(y),
            (Variable(y) | Over(y), Over(z)) if y == z => Over(y),
            _ => Several(self.depth().saturating_add(1).max(others.depth())),
        }
    }

    fn depth(self) -> usize {
        if let Self::Several(depth) = self { depth } else { 0 }
    }
}

pub(super) struct TermSearch<'a> {
    proofs: &'a mut Proofs,
    samples: &'a mut Samples,
    runs: Vec<Option<Trace>>,
    whole: (Observed, Column),
    /// The variables that may occur in it.
    parts: Vec<(Observed, Column)>,
    /// This and the next two are forgotten whenever a run is added.
    covers: FxHashMap<Column, Cover>,
    /// The parts that a cover has come to.
    reached: BTreeSet<usize>,
    proved: FxHashMap<Column, (Value, Term)>,
}

impl<'a> TermSearch<'a> {
    pub(super) fn new(
        proofs: &'a mut Proofs,
        samples: &'a mut Samples,
        whole: Observed,
        parts: &[Observed],
    ) -> Self {
        let (whole, parts) =
            ((whole, Vec::new()), parts.iter().map(|&it| (it, Vec::new())).collect());
        let (runs, covers, reached, proved) = Default::default();
        Self { proofs, samples, runs, whole, parts, covers, reached, proved }
    }

    /// The term, and the variables in it.
    pub(super) fn run(mut self) -> Result<(Term, Vec<Observed>), Stop> {
        let value = self.whole.0.value;
        let mut witnesses = vec![None];
        // The commonest case needs no further run.
        if let [(only, _)] = self.parts[..]
            && let Ok(term) = self.template(value, 0)
        {
            return Ok((term, vec![only]));
        }
        witnesses.extend(self.proofs.constant(value).err().into_iter().flatten());
        let mut stop = Stop::NotFound;
        while self.add_runs(&std::mem::take(&mut witnesses)) {
            let (column, parts) = (self.whole.1.clone(), Vec::from_iter(0..self.parts.len()));
            let cover = match self.cover(&column, &parts, 0) {
                Ok(cover) => cover,
                Err(Stop::TooDeep) => Cover::Several(usize::MAX),
                Err(stop) => return Err(stop),
            };
            if cover.depth() > MAX_DEPTH {
                // The solver may yet know a template, or runs that rule the cover out.
                for y in self.reached.clone() {
                    match self.template(value, y) {
                        Ok(term) => return Ok((term, vec![self.parts[y].0])),
                        Err(more) => witnesses.extend(more),
                    }
                }
                stop = Stop::TooDeep;
                continue;
            }
            match self.prove(value, &column, 0, false) {
                Ok(term) => {
                    return Ok((term, self.reached.iter().map(|&y| self.parts[y].0).collect()));
                }
                Err(Failure::Unproved(more)) => (witnesses, stop) = (more, Stop::NotFound),
                Err(Failure::TooDeep) => return Err(Stop::TooDeep),
            }
        }
        Err(stop)
    }

    /// Samples the variables on those paths that are new, and tells whether there were any.
    fn add_runs(&mut self, traces: &[Option<Trace>]) -> bool {
        let known = self.runs.len();
        for &trace in traces {
            if self.runs.contains(&trace) {
                continue;
            }
            self.runs.push(trace);
            let whole = self.samples.take(self.proofs, self.whole.0.value, trace);
            self.whole.1.push(whole);
            for (part, mut column) in std::mem::take(&mut self.parts) {
                let sample = self.samples.take(self.proofs, part.value, trace);
                column.push(sample);
                if self.samples.may_occur(sample, whole) {
                    self.parts.push((part, column));
                }
            }
        }
        let variables = self.parts.iter().enumerate().rev();
        self.covers =
            variables.map(|(y, (_, column))| (column.clone(), Cover::Variable(y))).collect();
        self.reached.clear();
        self.proved.clear();
        self.runs.len() > known
    }

    /// The cover of a column, if that takes no search.
    fn known_cover(&mut self, column: &Column) -> Option<Cover> {
        if !column[0].has_unknown() && column.iter().all(|&it| it == column[0]) {
            return Some(Cover::Ground);
        }
        let cover = *self.covers.get(column)?;
        if let Cover::Variable(y) = cover {
            self.reached.insert(y);
        }
        Some(cover)
    }

    /// Those of `parts` that may occur in a column which has no known cover.
    fn parts_in(&mut self, column: &Column, parts: &[usize]) -> Result<Vec<usize>, Stop> {
        let occurs = |&y: &usize| {
            self.parts[y]
                .1
                .iter()
                .zip(column)
                .all(|(&it, &whole)| self.samples.may_occur(it, whole))
        };
        let parts: Vec<_> = parts.iter().copied().filter(occurs).collect();
        let is_hopeless = column.iter().enumerate().any(|(run, whole)| {
            whole.has_unknown_beyond(parts.iter().map(|&y| self.parts[y].1[run]))
        });
        if parts.is_empty() || is_hopeless { Err(Stop::NotFound) } else { Ok(parts) }
    }

    fn cover(&mut self, column: &Column, parts: &[usize], level: usize) -> Result<Cover, Stop> {
        if let Some(known) = self.known_cover(column) {
            return Ok(known);
        }
        let parts = self.parts_in(column, parts)?;
        if level > MAX_DEPTH {
            self.reached.extend(parts);
            return Err(Stop::TooDeep);
        }
        let prefix = self.shared_prefix(column, &parts);
        let cover = if prefix.is_empty() {
            let (_, arguments) = self.unfold(column).ok_or(Stop::NotFound)?;
            // One argument may be hopeless where another leads down a word of any length.
            for argument in &arguments {
                if self.known_cover(argument).is_none() {
                    self.parts_in(argument, &parts)?;
                }
            }
            arguments.iter().try_fold(Cover::Ground, |others, argument| {
                with_stack(|| self.cover(argument, &parts, level + 1)).map(|it| it.beside(others))
            })?
        } else {
            let rest = column.iter().map(|&Sample { term, .. }| {
                let word = self.samples.terms().words.strip_prefix(term.word, prefix);
                self.samples.sample(Term { word: word.expect("a common prefix"), ..term })
            });
            let rest = rest.collect();
            let letters =
                self.samples.terms().words.length(prefix).to_usize().unwrap_or(usize::MAX);
            match with_stack(|| self.cover(&rest, &parts, level + 1))? {
                Cover::Several(depth) => Cover::Several(depth.saturating_add(letters)),
                below => below.beside(Cover::Ground),
            }
        };
        self.covers.insert(column.clone(), cover);
        Ok(cover)
    }

    /// Letters that a column has in all runs, and in which none of `parts` stands.
    ///
    /// A part inside a shared letter either is the same in all runs, or lies above a hole. Then it
    /// ends as the column does, and their longest common suffix starts just after that letter.
    fn shared_prefix(&mut self, column: &Column, parts: &[usize]) -> Word {
        let words = &mut self.samples.terms().words;
        let all = column.iter().map(|it| it.term.word);
        let mut prefix = all.reduce(|a, b| words.common_prefix(a, b)).expect("there is a run");
        for (part, whole) in parts.iter().flat_map(|&y| self.parts[y].1.iter().zip(column)) {
            if !prefix.is_empty() && part.term.end == whole.term.end {
                let (above, _) = words.cancel_suffix(whole.term.word, part.term.word);
                if words.compare_lengths(above, prefix).is_le() {
                    prefix = words.split_last(above).map_or(Word::EMPTY, |(rest, _)| rest);
                }
            }
        }
        prefix
    }

    /// The symbol and the arguments, if a column has one operator at the top in all runs.
    fn unfold(&mut self, column: &Column) -> Option<(Symbol, Vec<Column>)> {
        let tops = column.iter().map(|it| self.samples.terms().unfold(it.term));
        let tops: Vec<_> = tops.collect::<Option<_>>()?;
        let (symbol, arity) = (tops[0].symbol, tops[0].arguments.len());
        let argument =
            |index: usize| tops.iter().map(|it| self.samples.sample(it.arguments[index])).collect();
        (arity > 0 && tops.iter().all(|it| it.symbol == symbol))
            .then(|| (symbol, (0..arity).map(argument).collect()))
    }

    /// The term that a part is in the solver's table, under a template.
    fn over(&mut self, template: Word, y: usize) -> Term {
        Term { word: template, ..self.proofs.atom(self.parts[y].0.variable) }
    }

    fn template(&mut self, value: Value, y: usize) -> Result<Term, Witnesses> {
        self.proofs.template(value, self.parts[y].0.value).map(|template| self.over(template, y))
    }

    fn prove_equal(&mut self, x: Value, y: Value) -> Result<(), Failure> {
        self.proofs.equal(x, y, self.samples.replay.class).map_err(Failure::Unproved)
    }

    /// Proves that `value` is what covers its column, which may be `in_template` of one variable.
    fn prove(
        &mut self,
        value: Value,
        column: &Column,
        level: usize,
        in_template: bool,
    ) -> Result<Term, Failure> {
        // The holes of a template can be exponentially many, but their columns are few.
        if let Some(&(first, term)) = self.proved.get(column) {
            self.prove_equal(value, first)?;
            return Ok(term);
        }
        let cover = self.cover(column, &Vec::from_iter(0..self.parts.len()), 0);
        let witnesses = match cover {
            Ok(Cover::Variable(y)) => {
                self.prove_equal(value, self.parts[y].0.value)?;
                return Ok(self.over(Word::EMPTY, y));
            }
            Ok(Cover::Ground) => match self.proofs.constant(value) {
                Ok(constant) => return Ok(constant),
                Err(witnesses) if self.samples.replay.class == Class::Paper => {
                    return Err(Failure::Unproved(witnesses));
                }
                Err(witnesses) => witnesses,
            },
            Ok(Cover::Over(y)) => match self.template(value, y) {
                Ok(term) => return Ok(term),
                Err(runs) if !in_template && runs.iter().any(|it| !self.runs.contains(it)) => {
                    return Err(Failure::Unproved(runs));
                }
                // It fits the runs that the solver holds against it, so it has a large subterm.
                Err(witnesses) => witnesses,
            },
            Ok(Cover::Several(_)) | Err(_) => Vec::new(),
        };
        let (symbol, arguments) = self.unfold(column).ok_or(Failure::Unproved(witnesses))?;
        if level >= MAX_DEPTH {
            return Err(Failure::TooDeep);
        }
        let operands = arguments.iter().enumerate().map(|(index, argument)| {
            let operand = self.proofs.project(value, Part { symbol, index: index as u32 });
            let operand = operand.map_err(Failure::Unproved)?;
            with_stack(|| {
                self.prove(operand, argument, level + 1, matches!(cover, Ok(Cover::Over(_))))
            })
        });
        let operands: Vec<_> = operands.collect::<Result<_, _>>()?;
        let term = self.proofs.terms().build(symbol, &operands).expect("the operands are ground");
        self.proved.insert(column.clone(), (value, term));
        Ok(term)
    }
}
