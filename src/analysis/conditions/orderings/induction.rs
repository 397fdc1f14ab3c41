//! Takes a bound back to where its most recent term is defined.
//!
//! | Definition | The bound holds if it holds |
//! |------------|-----------------------------|
//! | a phi      | on each edge into the block |
//! | a result   | when the callee returns |
//! | an input   | before each call, or before the one through which the search has come |
//! | a variable | at first, and after each change of its family |
//!
//! Meanwhile it is a *lemma*, which any step may use. Those steps are all about earlier moments of
//! a run, so this is a proof by induction.

use std::mem::replace;

use smallvec::SmallVec;

use super::bounds::{Bound, Integer, Linear, Side};
use super::lemmas::{Depth, Lemma, Source};
use super::premises::{Defined, Given, Place};
use super::rules::Rule;
use super::{Search, Used};
use crate::analysis::conditions::facts::Tested;
use crate::analysis::conditions::formulas::{Birth, Formula, Node, Origin};
use crate::analysis::conditions::memo::Entry;
use crate::analysis::conditions::search::Outcome;
use crate::analysis::conditions::{Decider, MAX_GUARDS};
use crate::program::{Block, Call, Def, Family, Point, Proc, Value};

impl Search<'_, '_> {
    fn proc(&self) -> Proc {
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

    /// The lemmas that bound `x` from a side here, by their indices.
    pub(super) fn lemmas_about(
        &mut self,
        x: Integer,
        side: Side,
        is_read_otherwise: &mut bool,
    ) -> SmallVec<[(u32, Rule); 2]> {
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

    fn is_defined(&mut self, value: Value) -> bool {
        let (program, formula) = (self.decider.program, self.decider.formulas.of(value));
        let value = program.original(value);
        program.is_atom(value)
            || self.place.defined.contains(&value)
            || self.defined_value(formula, |it| it == value).is_some()
    }

    /// Whether `goal` holds as soon as `x` is defined, or follows from a guess that does.
    pub(super) fn goes_back(&mut self, goal: &Bound, x: Integer) -> Outcome {
        let (Some(leaf), Some(birth)) = (self.leaf(x.formula), self.birth(x.formula)) else {
            return Ok(false);
        };
        if birth.by == Origin::Input && !self.calls.is_empty() {
            return self.holds_before_call(goal);
        }
        let Some(source) = self.source_of(leaf, birth) else { return Ok(false) };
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
                return Ok(false);
            }
        }
        Ok(self.holds_by_induction(goal, source, leaf)?
            || self.follows_from_guess(goal, x, source)?)
    }

    fn follows_from_guess(&mut self, goal: &Bound, x: Integer, source: Source) -> Outcome {
        let (side, leaf) = (
            goal.side_of(x).expect("it is a term"),
            self.leaf(x.formula).expect("it has a source"),
        );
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

    fn source_of(&self, leaf: Value, birth: Birth) -> Option<Source> {
        let (program, proc) = (self.decider.program, self.proc());
        match program.values[leaf].def {
            Def::Phi(_) => Some(Source::Edges(birth.point.block)),
            Def::Result(call, _) => Some(Source::Return(call)),
            Def::Input(_) if guard!("bound-of-all-callers", !program.procs[proc].open) => {
                Some(Source::Callers(proc))
            }
            _ => program.conditions.found_in.get(&leaf).map(|it| Source::Changes(it.0)),
        }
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
            (is_earlier || sibling.is_some() || matches!(source, Source::Changes(_)))
                .then_some(())?;
            let is_there = |value| {
                Some(value) == sibling
                    || program.source(value) == value
                        && program.point(value) < Some(at)
                        && program.is_available(value, at)
            };
            defined.extend(self.defined_value(it.formula, is_there));
        }
        defined.extend(
            self.place
                .defined
                .iter()
                .copied()
                .filter(|&it| program.proc_of(it).is_some_and(|it| it != self.proc())),
        );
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

    /// Puts other values in the place of some leaves, all at once.
    fn substituted(
        &mut self,
        lemma: &Lemma,
        new: impl Fn(Value) -> Option<Value>,
    ) -> Option<Lemma> {
        let mut terms: SmallVec<[_; 4]> = lemma.bound.terms().collect();
        for (integer, _) in &mut terms {
            if let Some(value) = self.leaf(integer.formula).and_then(&new) {
                integer.formula = self.decider.formulas.of_like(value, integer.formula);
            }
        }
        let bound = self.sum(&terms, lemma.bound.constant).map(Linear::in_lowest_terms)?;
        let defined = lemma.defined.iter().map(|&it| new(it).unwrap_or(it)).collect();
        let given = lemma.given.iter().map(|&it| {
            self.decider.formulas.substitute(it, &mut |formulas, part| match formulas.node(part) {
                Node::Leaf(leaf) => new(leaf).map(|it| formulas.of(it)),
                _ => None,
            })
        });
        Some(Lemma { bound, defined, given: given.collect(), visit: lemma.visit })
    }

    /// The formula of the value in `to` that matches the one with this formula in `from`.
    fn counterpart(&mut self, formula: Formula, from: &[Value], to: &[Value]) -> Option<Formula> {
        let index = from.iter().position(|&it| self.decider.formulas.of(it) == formula)?;
        Some(self.decider.formulas.of_like(to[index], formula))
    }

    /// The same lemma about other values, if it is about none but `from`.
    fn renamed(&mut self, lemma: &Lemma, from: &[Value], to: &[Value]) -> Option<Lemma> {
        let program = self.decider.program;
        let mut terms: SmallVec<[_; 4]> = lemma.bound.terms().collect();
        for (integer, _) in &mut terms {
            integer.formula = self.counterpart(integer.formula, from, to)?;
        }
        let bound = self.sum(&terms, lemma.bound.constant).map(Linear::in_lowest_terms)?;
        let index_of = |value| from.iter().position(|&it| program.original(it) == value);
        let defined = lemma.defined.iter().filter_map(|&it| Some(to[index_of(it)?])).collect();
        Some(Lemma { bound, defined, given: Given::new(), visit: 0 })
    }

    /// Whether a claim holds at another point, or on the edge from there to `next`.
    fn holds_at(&mut self, claim: Option<Lemma>, point: Point, next: Option<Block>) -> Outcome {
        self.budget.spend(1)?;
        let Some(Lemma { bound, defined, given, .. }) = claim else { return Ok(false) };
        if bound.truth() == Some(true)
            || given.contains(&Formula::FALSE)
            || self.follows_failure(point.block, next)
        {
            return Ok(true);
        }
        let (mut place, Decider { formulas, facts, .. }) =
            (Place::new(point, defined), &mut *self.decider);
        if let Some((condition, by)) =
            next.and_then(|to| facts.condition(formulas, point.block, to))
        {
            place.defined.push(by);
            place.suppose(formulas, condition, Some(Tested { condition, by, is_own: true }));
        }
        given.into_iter().for_each(|it| place.suppose(formulas, it, None));
        let used = std::mem::take(&mut self.used);
        let outcome = self.at(place, |this| this.holds(&bound));
        self.used = used;
        outcome
    }

    fn holds_on_edges(&mut self, lemma: &Lemma, block: Block) -> Outcome {
        for slot in 0..self.decider.program.blocks[block].predecessors.len() {
            let holds = self.holds_on_edge(lemma, block, slot)?;
            if !guard!("bound-on-every-edge", holds, holds || slot > 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_on_edge(&mut self, lemma: &Lemma, block: Block, slot: usize) -> Outcome {
        let program = self.decider.program;
        let from = program.blocks[block].predecessors[slot];
        let claim = self.substituted(lemma, |it| Some(program.on_edge(it, block, slot)));
        self.holds_at(claim, Point::end(from), Some(block))
    }

    /// Whether a run gets to a block, or goes on from there, only if the answer to the question has
    /// been wrong before.
    fn follows_failure(&mut self, block: Block, next: Option<Block>) -> bool {
        let (program, (condition, truth)) = (self.decider.program, self.question);
        let entry = program.procs[program.blocks[block].proc].entry;
        let mut edges = next
            .map(|to| (block, to))
            .into_iter()
            .chain(program.edges_above(block, entry, MAX_GUARDS));
        let does_follow = edges.any(|(from, to)| {
            program.conditions.branches[from].is_some_and(|branch| {
                branch.tested == condition
                    && guard!("edge-of-failure", branch.truth_towards(to) == Some(!truth))
            })
        });
        if guard!("failure-is-assumption", does_follow, false) {
            self.rests_on = Depth::QUESTION;
        }
        does_follow
    }

    /// Runs a proof that has come through these calls instead of the present ones.
    fn through(
        &mut self,
        calls: Vec<(Call, u32)>,
        proof: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let outer = std::mem::replace(&mut self.calls, calls);
        let outcome = proof(self);
        self.calls = outer;
        outcome
    }

    /// Whether the search is in an activation of `proc`, or has come from one.
    pub(super) fn is_within(&self, proc: Proc) -> bool {
        proc == self.proc() || self.calls.iter().any(|it| self.decider.program.caller(it.0) == proc)
    }

    /// The caller's terms go along into the callee. In a recursion they would be confused with the
    /// callee's own, so there the bound must be one of results and arguments that holds of all calls.
    fn holds_after(&mut self, lemma: &Lemma, call: Call) -> Outcome {
        let program = self.decider.program;
        let (data, callee) = (&program.calls[call], &program.procs[program.calls[call].callee]);
        let Some(exit) = callee.exit else { return Ok(true) };
        self.trail.push(Entry::UsedSummary(data.callee));
        let output = |it| program.in_callee(it, call);
        if guard!("recursion-has-own-terms", !self.is_within(data.callee)) {
            self.known.visits += 1;
            let calls = [&self.calls[..], &[(call, self.known.visits)]].concat();
            let claim = self.substituted(lemma, output).and_then(|it| self.about_inputs(it, call));
            return self.through(calls, |this| this.holds_at(claim, Point::end(exit), None));
        }
        let results = lemma.bound.integers().filter_map(|it| self.leaf(it.formula));
        let (mut from, mut to): (Vec<_>, Vec<_>) =
            results.filter_map(|it| Some((it, output(it)?))).unzip();
        from.extend(&data.arguments);
        to.extend(callee.inputs.iter().map(|it| it.value));
        let claim = self.renamed(lemma, &from, &to);
        self.through(Vec::new(), |this| this.holds_at(claim, Point::end(exit), None))
    }

    /// Names each argument in a claim as the callee does, whose tests may be about it.
    fn about_inputs(&mut self, claim: Lemma, call: Call) -> Option<Lemma> {
        let Decider { program, formulas, .. } = self.decider;
        let (data, mut terms) =
            (&program.calls[call], SmallVec::<[_; 4]>::from_iter(claim.bound.terms()));
        for (term, _) in &mut terms {
            let mut pairs = data.arguments.iter().zip(&program.procs[data.callee].inputs);
            let input = pairs.find_map(|(&argument, input)| {
                let argument = formulas.of(argument);
                let passed = Integer::new(argument, term.signedness, formulas.width(argument)?);
                (passed.unextended(formulas) == *term)
                    .then(|| passed.like(formulas.of_like(input.value, argument)))
            });
            *term = input.unwrap_or(*term);
        }
        Some(Lemma { bound: self.sum(&terms, claim.bound.constant)?.in_lowest_terms(), ..claim })
    }

    /// Leaves a callee for the call through which the search has come.
    pub(super) fn holds_before_call(&mut self, goal: &Bound) -> Outcome {
        let (program, proc) = (self.decider.program, self.proc());
        let (&(call, _), outer) = self.calls.split_last().expect("the search is in a callee");
        let outer = outer.to_vec();
        let mut defined = self.place.defined.clone();
        defined.retain(|&mut it| program.proc_of(it) != Some(proc));
        for it in goal.integers() {
            if let Some(birth) = self.birth(it.formula) {
                let Some(input) = self.leaf(it.formula).filter(|_| birth.by == Origin::Input)
                else {
                    return Ok(false);
                };
                defined.extend(self.is_defined(input).then_some(input));
            }
        }
        let claim = Lemma { bound: *goal, defined, given: Given::new(), visit: 0 };
        let claim = self.substituted(&claim, |it| {
            (program.proc_of(it) == Some(proc)).then(|| program.argument(call, it))
        });
        self.through(outer, |this| this.holds_at(claim, program.calls[call].at, None))
    }

    fn holds_for_callers(&mut self, lemma: &Lemma, proc: Proc) -> Outcome {
        let program = self.decider.program;
        self.trail.push(Entry::UsedCallers(proc));
        for (index, &call) in program.procs[proc].callers.iter().enumerate() {
            let claim = self.substituted(lemma, |it| Some(program.argument(call, it)));
            let holds = self.holds_at(claim, program.calls[call].at, None)?;
            if !guard!("bound-at-every-call", holds, holds || index > 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_after_changes(&mut self, lemma: &Lemma, family: Family) -> Outcome {
        let data = &self.decider.program.conditions.families[family];
        let at_first = self.renamed(lemma, &data.variables, &data.initial);
        if !guard!(
            "invariant-holds-at-first",
            at_first.is_some_and(|it| it.bound.truth() == Some(true))
        ) {
            return Ok(false);
        }
        self.through(Vec::new(), |this| {
            for (point, contents) in &data.changes {
                let claim = this.renamed(lemma, &data.variables, contents);
                if !guard!("invariant-is-kept", this.holds_at(claim, *point, None)?) {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
