//! The weakest precondition of a claim.
//!
//! As in the solver, each step jumps to the definition of the most recent leaf:
//!
//! | Definition | The claim holds if |
//! |------------|--------------------|
//! | a phi      | it holds on each edge into the block, or that edge is never taken |
//! | a result   | what the callee's summary requires of it holds before the call |
//! | an input   | it holds before each call, or that call is never made |
//!
//! A claim that comes up again is assumed. Every step goes back in time, so that is a proof by
//! induction. That an edge is never taken is a claim like any other, so it can rest on the very
//! claim that it serves.
//!
//! Most claims fail on a path that brings a value of which nothing is known, or on which they grow
//! too large. Such a failure is *blind*: the opposite claim would take the same path to the same
//! end, and is not tried.

use super::facts::Fact;
use super::formulas::{Birth, Formula, Node, Origin, Symbol};
use super::memo::{Entry, Post, Summary};
use super::{Decider, Effort, MAX_SIZE};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::program::{Block, Call, Def, Point, Proc};
use crate::stack::with_stack;

/// How many of the tests on the way to a point are tried as reasons why no run gets there, or are
/// made premises of a claim.
const MAX_GUARDS: usize = 3;
/// How far up the dominator tree premises are looked for.
const MAX_DISTANCE: usize = 16;

/// The work on one question.
pub(super) struct Search<'s, 'a> {
    decider: &'s mut Decider<'a>,
    budget: &'s mut Budget,
    /// The summary that is being worked out.
    frame: Option<u32>,
    /// The claims about inputs that the open summaries leave to each call.
    demands: Vec<Formula>,
    /// How many proofs that an edge is never taken are under way.
    detours: u32,
    /// Whether the last failure was blind. That counts only outside detours, which try less hard.
    is_blind: bool,
}

type Outcome = Result<bool, Exhausted>;

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(decider: &'s mut Decider<'a>, budget: &'s mut Budget) -> Self {
        decider.memo.trail.clear();
        Self { decider, budget, frame: None, demands: Vec::new(), detours: 0, is_blind: false }
    }

    /// `claim` has been simplified at `point`.
    pub(super) fn prove(
        mut self,
        claim: Formula,
        point: Point,
        effort: Effort,
    ) -> Result<Option<Evidence>, Exhausted> {
        self.budget.spend(1)?;
        if !(self.attempt(|this| this.holds_as_simplified(claim, point))?
            || effort == Effort::Thorough && self.holds_under_guards(claim, point)?)
        {
            return Ok(None);
        }
        let mut evidence = Evidence::default();
        for &entry in &self.decider.memo.trail {
            match entry {
                Entry::UsedTest(test) => _ = evidence.conditions.insert(test),
                Entry::UsedSummary(proc) => _ = evidence.summaries.insert(proc),
                Entry::UsedCallers(proc) => _ = evidence.callers_of.insert(proc),
                Entry::Accepted(..) | Entry::Summarised(_) => {}
            }
        }
        Ok(Some(evidence))
    }

    fn note(&mut self, entry: Entry) {
        self.decider.memo.trail.push(entry);
    }

    /// Runs `proof`, and unless it succeeds, takes back all that it has assumed and concluded.
    fn attempt(&mut self, proof: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (length, demands) = (self.decider.memo.trail.len(), self.demands.len());
        let outcome = proof(self);
        if hazard!("claim-on-every-edge", outcome != Ok(true)) {
            self.demands.truncate(demands);
            self.decider.memo.undo(length);
        }
        outcome
    }

    /// Whether a claim holds at `point`, on the way to an edge with these facts if there are any.
    fn holds_at(&mut self, claim: Formula, point: Point, edge: &[Fact]) -> Outcome {
        self.budget.spend(1)?;
        if claim == Formula::TRUE || self.decider.facts.is_contradictory(point, edge) {
            return Ok(true);
        }
        self.attempt(|this| {
            let Decider { formulas, facts, memo, .. } = this.decider;
            if formulas.size(claim) > MAX_SIZE {
                this.is_blind = true;
                return Ok(false);
            }
            let used = &mut |test| memo.trail.push(Entry::UsedTest(test));
            let claim = facts.simplify(formulas, claim, point, edge, used);
            this.holds_as_simplified(claim, point)
        })
    }

    fn holds_as_simplified(&mut self, claim: Formula, point: Point) -> Outcome {
        let Decider { formulas, facts, .. } = self.decider;
        Ok(facts.covers_all_cases(formulas, claim, point) || self.holds(claim)?)
    }

    /// Whether a claim holds in the runs that go on from its birth to `point`. Only a question gets
    /// premises: taking more at each step would make a new claim for every path.
    fn holds_under_guards(&mut self, claim: Formula, point: Point) -> Outcome {
        let Decider { program, formulas, facts, memo } = self.decider;
        let Some(birth) = formulas.birth(claim).filter(|it| it.by != Origin::Unknown) else {
            return Ok(false);
        };
        let (mut weaker, mut premises) = (claim, 0);
        for (from, to) in program.edges_above(point.block, birth.point.block, MAX_DISTANCE) {
            // A test of anything more recent would only hide the claim's own leaves.
            if let Some((condition, test)) = facts.condition(formulas, from, to)
                && formulas.birth(condition) <= Some(birth)
                && premises < MAX_GUARDS
            {
                memo.trail.push(Entry::UsedTest(test));
                (weaker, premises) = (formulas.or(weaker, !condition), premises + 1);
            }
        }
        Ok(weaker != claim && self.holds(weaker)?)
    }

    /// Whether a claim holds wherever its leaves are available.
    fn holds(&mut self, claim: Formula) -> Outcome {
        let holds = match self.decider.formulas.node(claim) {
            _ if claim.positive() == Formula::FALSE => claim == Formula::TRUE,
            Node::Apply(Symbol::And, [a, b, _]) if claim.is_negated() => {
                self.goes_back(claim)? || self.holds(!a)? || self.holds(!b)?
            }
            Node::Apply(Symbol::And, [a, b, _]) => {
                self.attempt(|this| Ok(this.holds(a)? && this.holds(b)?))?
            }
            _ => return self.goes_back(claim),
        };
        self.is_blind = false;
        Ok(holds)
    }

    /// Whether a claim holds as soon as its most recent leaf is defined.
    fn goes_back(&mut self, claim: Formula) -> Outcome {
        let Decider { program, ref formulas, ref mut memo, .. } = *self.decider;
        let (birth, size, frame) = (formulas.birth(claim), formulas.size(claim), self.frame);
        self.is_blind = true;
        let birth = match birth {
            None | Some(Birth { by: Origin::Input, .. }) if frame.is_some() => {
                self.demands.push(claim);
                return Ok(true);
            }
            None | Some(Birth { by: Origin::Unknown, .. }) => return Ok(false),
            Some(birth) => birth,
        };
        let proc = program.blocks[birth.point.block].proc;
        if birth.by == Origin::Input && hazard!("claim-in-open-procedure", program.procs[proc].open)
        {
            return Ok(false);
        }
        if memo.accepted.contains(&(claim, frame)) {
            return Ok(true);
        }
        if memo.has_failed(claim, frame.is_some()) {
            self.is_blind = memo.has_failed(!claim, frame.is_some());
            return Ok(false);
        }
        // A claim that grows on its way round a cycle would never come up again.
        let place = (birth.point, self.detours);
        let earlier_size = memo.path.get(&place).copied();
        if earlier_size.is_some_and(|earlier| earlier < size) || self.detours > 1 {
            return Ok(false);
        }

        memo.path.entry(place).or_insert(size);
        let outcome = self.attempt(|this| {
            this.decider.memo.accepted.insert((claim, frame));
            this.note(Entry::Accepted(claim, frame));
            with_stack(|| match birth.by {
                Origin::Phi => this.holds_on_edges(claim, birth.point.block),
                Origin::Call => this.holds_after(claim, this.decider.formulas.latest_call(claim)),
                Origin::Input => this.holds_for_callers(claim, proc),
                Origin::Unknown => Ok(false),
            })
        });
        if earlier_size.is_none() {
            self.decider.memo.path.remove(&place);
        }
        if outcome == Ok(false) {
            self.decider.memo.note_failure(claim, frame.is_some());
            if self.is_blind && self.detours == 0 {
                self.decider.memo.note_failure(!claim, frame.is_some());
            }
        }
        outcome
    }

    fn holds_on_edges(&mut self, claim: Formula, block: Block) -> Outcome {
        let program = self.decider.program;
        let data = &program.blocks[block];
        for (slot, &from) in data.predecessors.iter().enumerate() {
            let Decider { formulas, facts, .. } = self.decider;
            let before = formulas.substitute(claim, &mut |formulas, part| {
                // No leaf is more recent than the phis, so a part that has one is born with them.
                if formulas.birth(part).is_none_or(|birth| birth.point != Point::start(block)) {
                    return Some(part);
                }
                let Node::Leaf(phi) = formulas.node(part) else { return None };
                Some(formulas.of(program.operands(phi)[slot]))
            });
            if before == Formula::TRUE {
                self.budget.spend(1)?;
                continue;
            }
            let edge = facts.on_edge(formulas, from, block);
            if !(self.holds_at(before, Point::end(from), &edge)?
                || self.is_never_taken(from, block)?
                || self.is_never_reached(from, data.immediate_dominator)?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_for_callers(&mut self, claim: Formula, proc: Proc) -> Outcome {
        let program = self.decider.program;
        self.note(Entry::UsedCallers(proc));
        for &call in &program.procs[proc].callers {
            let (before, at) = (self.decider.formulas.at_call(claim, call), program.calls[call].at);
            let entry = program.procs[program.caller(call)].entry;
            if !(self.holds_at(before, at, &[])? || self.is_never_reached(at.block, entry)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_after(&mut self, claim: Formula, call: Call) -> Outcome {
        let program = self.decider.program;
        let data = &program.calls[call];
        self.budget.spend(data.arguments.len())?;
        let post = self.decider.formulas.substitute(claim, &mut |formulas, part| {
            if let Node::Leaf(leaf) = formulas.node(part)
                && let Def::Result(it, index) = program.values[leaf].def
                && it == call
            {
                return Some(formulas.of(program.output(call, index)));
            }
            match (formulas.node(part), formulas.birth(part)) {
                (Node::Outer(_), _) => Some(formulas.outer(part)),
                (_, Some(birth)) if birth.point < data.at => {
                    let index = data.arguments.iter().position(|&it| formulas.of(it) == part);
                    Some(match index {
                        Some(index) => formulas.of(program.procs[data.callee].inputs[index].value),
                        None => guard!("claim-of-caller", formulas.outer(part), part),
                    })
                }
                _ => None,
            }
        });
        let required = self.summarise((data.callee, post))?;
        self.note(Entry::UsedSummary(data.callee));
        let before = self.decider.formulas.at_call(required.unwrap_or(Formula::FALSE), call);
        let holds = self.holds_at(before, data.at, &[])?;
        // What the opposite claim requires need not be the opposite.
        self.is_blind = required.is_none();
        Ok(holds)
    }

    /// A claim about the inputs of a procedure under which `post` holds whenever it returns,
    /// unless the search for one is blind.
    fn summarise(&mut self, post: Post) -> Result<Option<Formula>, Exhausted> {
        let Decider { program, memo, .. } = self.decider;
        let Some(exit) = program.procs[post.0].exit else { return Ok(None) };
        match memo.summaries.get_mut(&post) {
            Some(Summary::Requires(required)) => return Ok(Some(*required)),
            Some(Summary::Blind) => return Ok(None),
            Some(Summary::Open { is_assumed }) => {
                *is_assumed = true;
                return Ok(Some(Formula::TRUE));
            }
            None => {}
        }
        memo.frames += 1;
        let (outer, start) = (self.frame.replace(memo.frames), memo.trail.len());
        let (mut required, first_demand) = (None, self.demands.len());
        let outcome = self.attempt(|this| {
            this.decider.memo.summaries.insert(post, Summary::Open { is_assumed: false });
            this.note(Entry::Summarised(post));
            if !this.holds_at(post.1, Point::end(exit), &[])? {
                required = (!this.is_blind || this.detours > 0).then_some(Formula::FALSE);
                return Ok(false);
            }
            let demands = this.take_demands(first_demand);
            let is_assumed =
                matches!(this.decider.memo.summaries[&post], Summary::Open { is_assumed: true });
            let is_proved =
                guard!("claim-assumed-in-callee", demands == Formula::TRUE || !is_assumed);
            required = Some(if is_proved { demands } else { Formula::FALSE });
            Ok(is_proved)
        });
        self.frame = outer;
        outcome?;
        let summaries = &mut self.decider.memo.summaries;
        summaries.insert(post, required.map_or(Summary::Blind, Summary::Requires));
        if required.is_none() {
            summaries.entry((post.0, !post.1)).or_insert(Summary::Blind);
        }
        if outer.is_none() {
            // Only an open summary could have been assumed, so these stand whatever follows.
            let trail = &mut self.decider.memo.trail;
            trail.extract_if(start.., |it| matches!(it, Entry::Summarised(_))).for_each(drop);
        }
        Ok(required)
    }

    /// Removes the demands from this one on, and conjoins them.
    fn take_demands(&mut self, first: usize) -> Formula {
        let mut demands = self.demands.split_off(first);
        demands.sort_unstable();
        demands.dedup();
        let formulas = &mut self.decider.formulas;
        let all = demands.into_iter().fold(Formula::TRUE, |all, next| formulas.and(all, next));
        if formulas.size(all) <= MAX_SIZE { all } else { Formula::FALSE }
    }

    fn is_never_taken(&mut self, from: Block, to: Block) -> Outcome {
        let Decider { program, formulas, facts, memo } = self.decider;
        let edge = (from, to, self.frame.is_some());
        if program.conditions.branches[from].is_none() || memo.possible_edges.contains(&edge) {
            return Ok(false);
        }
        let Some((condition, test)) = facts.condition(formulas, from, to) else { return Ok(false) };
        let is_blind = self.is_blind;
        self.detours += 1;
        let outcome = self.attempt(|this| {
            this.note(Entry::UsedTest(test));
            this.holds_at(!condition, Point::end(from), &[])
        });
        (self.detours, self.is_blind) = (self.detours - 1, is_blind);
        if outcome == Ok(false) && self.detours == 0 {
            self.decider.memo.possible_edges.insert(edge);
        }
        outcome
    }

    /// Whether one of the last edges on the way from `dominator` to `block` is never taken.
    fn is_never_reached(&mut self, block: Block, dominator: Block) -> Outcome {
        let program = self.decider.program;
        for (from, to) in program.edges_above(block, dominator, MAX_GUARDS) {
            if self.is_never_taken(from, to)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
