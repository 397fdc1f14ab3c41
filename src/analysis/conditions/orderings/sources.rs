//! Restates a lemma of all that can come just before the definition of its most recent term.
//!
//! | Definition | The lemma holds if it holds |
//! |------------|-----------------------------|
//! | a phi      | on each edge into the block |
//! | a result   | when the callee returns |
//! | an input   | before each call, or before the one through which the search has come |
//! | a global   | at first, and after each change of its family |

use smallvec::SmallVec;

use super::Search;
use super::bounds::{Bound, Integer, Linear};
use super::lemmas::{Depth, Lemma};
use super::premises::{Given, Place};
use crate::analysis::conditions::facts::Tested;
use crate::analysis::conditions::formulas::{Formula, Node, Origin};
use crate::analysis::conditions::memo::Entry;
use crate::analysis::conditions::search::Outcome;
use crate::analysis::conditions::{Decider, MAX_GUARDS};
use crate::program::{Block, Call, Family, Point, Proc, Value};

impl Search<'_, '_> {
    /// Puts other values in the place of some leaves, all at once.
    pub(super) fn substituted(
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
    pub(super) fn counterpart(
        &mut self,
        formula: Formula,
        from: &[Value],
        to: &[Value],
    ) -> Option<Formula> {
        let index = from.iter().position(|&it| self.decider.formulas.of(it) == formula)?;
        Some(self.decider.formulas.of_like(to[index], formula))
    }

    /// The same lemma about other values, if it is about none but `from`.
    pub(super) fn renamed(&mut self, lemma: &Lemma, from: &[Value], to: &[Value]) -> Option<Lemma> {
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

    pub(super) fn holds_on_edges(&mut self, lemma: &Lemma, block: Block) -> Outcome {
        for slot in 0..self.decider.program.blocks[block].predecessors.len() {
            let holds = self.holds_on_edge(lemma, block, slot)?;
            if !guard!("bound-on-every-edge", holds, holds || slot > 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn holds_on_edge(&mut self, lemma: &Lemma, block: Block, slot: usize) -> Outcome {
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
    pub(super) fn holds_after(&mut self, lemma: &Lemma, call: Call) -> Outcome {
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

    pub(super) fn holds_for_callers(&mut self, lemma: &Lemma, proc: Proc) -> Outcome {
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

    pub(super) fn holds_after_changes(&mut self, lemma: &Lemma, family: Family) -> Outcome {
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
