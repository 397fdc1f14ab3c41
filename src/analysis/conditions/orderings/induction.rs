//! Proves a bound where its most recent term is defined, from what [comes before](super::sources).
//!
//! Meanwhile it is a *lemma*, which any step may use. Those steps are all about earlier moments of
//! a run, so this is a proof by induction.

use std::mem::replace;

use smallvec::SmallVec;

use super::bounds::{Bound, Integer, Side};
use super::lemmas::{Depth, Lemma, Source};
use super::premises::{Defined, Given};
use super::rules::Rule;
use super::{Search, Used};
use crate::analysis::conditions::formulas::{Birth, Formula, Node};
use crate::analysis::conditions::search::Outcome;
use crate::program::{Def, Proc, Value};

impl Search<'_, '_> {
    pub(super) fn proc(&self) -> Proc {
        self.decider.program.blocks[self.place.point.block].proc
    }

    pub(super) fn visit(&self) -> u32 {
        self.calls.last().map_or(0, |it| it.1)
    }

    /// Its birth in the present procedure. A caller's terms are constants here.
    pub(super) fn birth(&self, formula: Formula) -> Option<Birth> {
        let birth = self.decider.formulas.birth(formula);
        birth.filter(|it| self.decider.program.blocks[it.point.block].proc == self.proc())
    }

    pub(super) fn leaf(&self, formula: Formula) -> Option<Value> {
        let Node::Leaf(value) = self.decider.formulas.node(formula) else { return None };
        (!formula.is_negated()).then_some(value)
    }

    /// The lemmas that bound `x` from a side here, by their indices. Also notes whether one is about
    /// the other reading of `x`.
    pub(super) fn lemmas_about(
        &mut self,
        x: Integer,
        side: Side,
        is_read_otherwise: &mut bool,
    ) -> SmallVec<[(u32, Rule); 2]> {
        // An invariant of globals is stated of their variables, and renamed wherever they are found.
        let conditions = &self.decider.program.conditions;
        let found_in = self.leaf(x.formula).and_then(|it| conditions.found_in.get(&it));
        let renaming =
            found_in.map(|(family, contents)| (&conditions.families[*family].variables, contents));
        let variable = renaming
            .and_then(|(variables, contents)| self.counterpart(x.formula, contents, variables));
        let mut found = SmallVec::new();
        for (key, renaming) in
            [(x.formula, None)].into_iter().chain(variable.map(|it| (it, renaming)))
        {
            for index in self.known.lemmas.about(key) {
                let lemma = &self.known.lemmas.get(index).lemma;
                if !guard!("lemma-of-this-call", [0, self.visit()].contains(&lemma.visit)) {
                    continue;
                }
                *is_read_otherwise |=
                    lemma.bound.side_of(x.like(key).read(x.signedness.other())).is_some();
                let lemma = match renaming {
                    Some((variables, contents)) => {
                        self.renamed(&lemma.clone(), variables, contents)
                    }
                    None => Some(lemma.clone()),
                };
                if let Some(Lemma { bound, defined, .. }) = lemma
                    && bound.side_of(x) == Some(side)
                    && guard!("lemma-is-defined", defined.iter().all(|&it| self.is_defined(it)))
                {
                    found.push((index, Rule::new(bound)));
                }
            }
        }
        found
    }

    pub(super) fn is_defined(&mut self, value: Value) -> bool {
        let (program, formula) = (self.decider.program, self.decider.formulas.of(value));
        let value = program.original(value);
        program.is_atom(value)
            || self.place.defined.contains(&value)
            || self.defined_value(formula, |it| it == value).is_some()
    }

    /// Whether `goal` holds as soon as `x` is defined, or follows from a guess that does.
    pub(super) fn goes_back(&mut self, goal: &Bound, x: Integer) -> Outcome {
        let Some(leaf) = self.leaf(x.formula) else { return Ok(false) };
        let program = self.decider.program;
        let holds = match program.values[leaf].def {
            Def::Phi(_) => {
                let block = program.point(leaf).expect("a phi has a place").block;
                self.holds_from(goal, (x, leaf), Source::Edges(block))?
            }
            Def::Result(call, _) => self.holds_from(goal, (x, leaf), Source::Return(call))?,
            Def::Input(_) if !self.calls.is_empty() => self.holds_before_call(goal)?,
            Def::Input(_) if guard!("bound-of-all-callers", !program.procs[self.proc()].open) => {
                self.holds_from(goal, (x, leaf), Source::Callers(self.proc()))?
            }
            _ => false,
        };
        match program.conditions.found_in.get(&leaf) {
            Some(&(family, _)) if !holds => {
                self.holds_from(goal, (x, leaf), Source::Changes(family))
            }
            _ => Ok(holds),
        }
    }

    fn holds_from(&mut self, goal: &Bound, (x, leaf): (Integer, Value), source: Source) -> Outcome {
        let program = self.decider.program;
        let is_cyclic = match source {
            Source::Edges(block) => !program.latches(block).is_empty(),
            Source::Return(call) => self.is_within(program.calls[call].callee),
            Source::Callers(_) => false,
            Source::Changes(_) => true,
        };
        if !is_cyclic || self.known.lemmas.open_at(source, self.visit()).next().is_some() {
            return self.holds_by_induction(goal, source, leaf);
        }
        // No invariant helps a bound that is false when its loop is entered, and most are.
        if let Source::Edges(header) = source {
            let Some(lemma) = self.lemma(goal, source, leaf) else { return Ok(false) };
            if !self.holds_on_edge(&lemma, header, 0)? {
                // If the loop is tested at its top, that test may be needed in the first round too.
                let is_rotated = program.conditions.branches[program.latches(header)[0]].is_some();
                return Ok(!is_rotated && self.follows_from_guess(goal, (x, leaf), source)?);
            }
        }
        Ok(self.holds_by_induction(goal, source, leaf)?
            || self.follows_from_guess(goal, (x, leaf), source)?)
    }

    fn follows_from_guess(
        &mut self,
        goal: &Bound,
        (x, leaf): (Integer, Value),
        source: Source,
    ) -> Outcome {
        let side = goal.side_of(x).expect("it is a term");
        self.using(Used::Guess(x.formula), |this| {
            for guess in this.guesses(goal, (x, side), source) {
                let holds = |this: &mut Self| {
                    Ok(guard!("guess-is-proved", this.holds_by_induction(&guess, source, leaf)?)
                        && this.follows(goal, x, &Rule::new(guess))?)
                };
                if this.attempt(holds)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    /// States a bound as a lemma at the definition of `leaf`, if all its terms are there by then.
    fn lemma(&mut self, bound: &Bound, source: Source, leaf: Value) -> Option<Lemma> {
        let program = self.decider.program;
        let (at, mut defined) = (program.point(leaf)?, Defined::new());
        let formula = self.decider.formulas.of(leaf);
        let own_birth = self.birth(formula);
        for it in bound.integers() {
            let Some(birth) = self.birth(it.formula) else { continue };
            let is_earlier = birth.point < at && program.dominates(birth.point.block, at.block);
            let sibling = self.leaf(it.formula).filter(|_| Some(birth) == own_birth);
            if !(is_earlier || sibling.is_some() || matches!(source, Source::Changes(_))) {
                return None;
            }
            let is_there = |value| {
                Some(value) == sibling
                    || program.source(value) == value
                        && program.point(value) < Some(at)
                        && program.is_available(value, at)
            };
            defined.extend(self.defined_value(it.formula, is_there));
        }
        let is_of_caller = |&it: &Value| program.proc_of(it).is_some_and(|it| it != self.proc());
        defined.extend(self.place.defined.iter().copied().filter(is_of_caller));
        let is_acyclic = match source {
            Source::Edges(block) => program.blocks[block].predecessors.last() < Some(&block),
            Source::Return(call) => !self.is_within(program.calls[call].callee),
            Source::Callers(_) | Source::Changes(_) => false,
        };
        let given = if is_acyclic { self.tests_of_born(own_birth?) } else { Given::new() };
        let lemma = Lemma { bound: *bound, defined, given, visit: self.visit() };
        let Source::Changes(family) = source else { return Some(lemma) };
        let (contents, variables) =
            (&program.conditions.found_in[&leaf].1, &program.conditions.families[family].variables);
        self.renamed(&lemma, contents, variables)
    }

    /// Assumes a bound, and proves it of all that can come before the definition of `leaf`.
    fn holds_by_induction(&mut self, bound: &Bound, source: Source, leaf: Value) -> Outcome {
        let Some(lemma) = self.lemma(bound, source, leaf) else { return Ok(false) };
        if self.known.lemmas.has_failed(&lemma) {
            return Ok(false);
        }
        if let Some(rival) = self.known.lemmas.rival(&lemma, source) {
            self.cut_short_by = self.cut_short_by.min(rival);
            return Ok(false);
        }
        let at = self.decider.program.point(leaf);
        let is_most_recent = |&it: &Formula| {
            matches!(source, Source::Changes(_))
                || guard!(
                    "lemma-terms-are-available",
                    self.birth(it).map(|birth| birth.point) == at
                )
        };
        let terms: SmallVec<[_; 4]> =
            lemma.bound.integers().map(|it| it.formula).filter(is_most_recent).collect();
        let terms =
            if guard!("lemma-is-unconditional", lemma.given.is_empty()) { &terms[..] } else { &[] };
        let index = self.known.lemmas.assume(lemma.clone(), source, terms);
        let own = self.known.lemmas.get(index).rests_on;

        let outer = (
            replace(&mut self.rests_on, Depth::NONE),
            replace(&mut self.cut_short_by, Depth::NONE),
        );
        let outcome = self.attempt(|this| match source {
            Source::Edges(block) => this.holds_on_edges(&lemma, block),
            Source::Return(call) => this.holds_after(&lemma, call),
            Source::Callers(proc) => this.holds_for_callers(&lemma, proc),
            Source::Changes(family) => this.holds_after_changes(&lemma, family),
        });
        let rests_on = self.known.lemmas.settle((outcome == Ok(true)).then_some(self.rests_on));
        // Without the lemmas that are under way, it might have got further.
        if outcome == Ok(false) && self.cut_short_by >= own {
            self.known.lemmas.note_failure(&lemma);
        }
        (self.rests_on, self.cut_short_by) =
            (outer.0.min(rests_on), outer.1.min(self.cut_short_by));
        if outcome == Ok(true) {
            self.note_lemma(bound, source);
        }
        outcome
    }
}
