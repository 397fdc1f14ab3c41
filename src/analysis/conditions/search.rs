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
//! induction. That an edge is never taken is a claim like any other, so its proof, a *detour*, can
//! rest on the very claim that it serves.
//!
//! Most claims fail on a path that brings a value of which nothing is known, or on which they grow
//! too large. Such a failure is *blind*: the opposite claim would take the same path to the same
//! end, and is not tried.

use smallvec::SmallVec;

use super::facts::{EdgeFacts, Place};
use super::formulas::{Birth, Formula, Node, Origin, Symbol};
use super::memo::{Entry, Post, Summary};
use super::{Decider, Effort, MAX_GUARDS, MAX_SIZE};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::program::{Block, Call, Point, Proc, Value};
use crate::stack::with_stack;

/// How far up the dominator tree premises are looked for. It only bounds the walk in long chains.
const MAX_DISTANCE: usize = 16;
/// A proof that an edge is never taken may ask the same of another edge, but that one must follow
/// from the facts and the assumed claims. Each further level would multiply the work.
const MAX_DETOURS: u32 = 1;

/// The work on one question.
pub(super) struct Question<'s, 'a> {
    pub(super) decider: &'s mut Decider<'a>,
    budget: &'s mut Budget,
    /// The number of the summary that is being worked out, if one is.
    pub(super) frame: Option<u32>,
    /// The claims about inputs that this summary will require of each call.
    demands: Vec<Formula>,
    /// How many proofs that an edge is never taken are under way.
    detours: u32,
    /// Whether the last failure was blind. That counts only outside detours, which try less hard.
    pub(super) is_blind: bool,
    /// By how many nodes arithmetic has shortened the claims on the way to the present one. That
    /// counts as growth, or `i != 0` would go round a loop as `i != -1`, `i != -2` and so on.
    pub(super) cancelled: u32,
}

pub(super) type Outcome = Result<bool, Exhausted>;

impl<'s, 'a> Question<'s, 'a> {
    pub(super) fn new(decider: &'s mut Decider<'a>, budget: &'s mut Budget) -> Self {
        decider.memo.trail.clear();
        decider.memo.assumed.settle(true);
        Self {
            decider,
            budget,
            frame: None,
            demands: Vec::new(),
            detours: 0,
            is_blind: false,
            cancelled: 0,
        }
    }

    /// Proves a claim to which the facts at `point` have been applied.
    pub(super) fn prove(
        mut self,
        claim: Formula,
        point: Point,
        effort: Effort,
    ) -> Result<Option<Evidence>, Exhausted> {
        self.budget.spend(1)?;
        if !(self.attempt(|this| this.holds_as_simplified(claim, point.into()))?
            || effort == Effort::Thorough && self.holds_under_guards(claim, point)?)
        {
            return Ok(None);
        }
        Ok(Some(Entry::evidence(&self.decider.memo.trail)))
    }

    fn note(&mut self, entry: Entry) {
        self.decider.memo.trail.push(entry);
    }

    /// Runs `proof`, and unless it succeeds, takes back all that it has assumed and concluded.
    pub(super) fn attempt(&mut self, proof: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (length, demands) = (self.decider.memo.trail.len(), self.demands.len());
        let checkpoint = self.decider.memo.assumed.checkpoint();
        let outcome = proof(self);
        if hazard!("claim-on-every-edge", outcome != Ok(true)) {
            self.demands.truncate(demands);
            self.decider.memo.assumed.roll_back(checkpoint);
            self.decider.memo.undo(length);
        }
        outcome
    }

    /// Whether a claim holds in each run that gets to a place.
    pub(super) fn holds_at(&mut self, claim: Formula, at: Place) -> Outcome {
        self.budget.spend(1)?;
        if claim == Formula::TRUE || self.decider.facts.is_contradictory(at) {
            return Ok(true);
        }
        if self.decider.formulas.size(claim) > MAX_SIZE {
            self.is_blind = true;
            return Ok(false);
        }
        // Each way to a proof takes back its own assumptions, so only the tests are left to forget.
        let length = self.decider.memo.trail.len();
        let claim = self.simplify(claim, at);
        let holds = self.holds_as_simplified(claim, at)?;
        if !holds {
            self.decider.memo.undo(length);
        }
        Ok(holds)
    }

    pub(super) fn simplify(&mut self, claim: Formula, at: Place) -> Formula {
        let Decider { formulas, facts, memo, .. } = self.decider;
        let used = &mut |test| memo.trail.push(Entry::UsedTest(test));
        facts.simplify(formulas, claim, at, used)
    }

    /// Whether a claim holds in the runs that go on from its birth to `point`. Only a question gets
    /// premises: taking more at each step would make a new claim for every path.
    fn holds_under_guards(&mut self, claim: Formula, point: Point) -> Outcome {
        let Decider { program, formulas, facts, memo, .. } = self.decider;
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
    pub(super) fn holds(&mut self, claim: Formula) -> Outcome {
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
        let Decider { program, formulas, memo, .. } = self.decider;
        let (birth, size, frame) = (formulas.birth(claim), formulas.size(claim), self.frame);
        self.is_blind = true;
        let birth = match birth {
            None | Some(Birth { by: Origin::Input, .. }) if frame.is_some() => {
                return Ok(self.demand(claim));
            }
            None | Some(Birth { by: Origin::Unknown, .. }) => return Ok(false),
            Some(birth) => birth,
        };
        let proc = program.blocks[birth.point.block].proc;
        if birth.by == Origin::Input && hazard!("claim-in-open-procedure", program.procs[proc].open)
        {
            return Ok(false);
        }
        if memo.assumed.contains((claim, frame)) {
            return Ok(true);
        }
        // A select is split before it enters a callee, where it would multiply with each branch.
        if birth.by == Origin::Call && formulas.first_choice(claim).is_some() {
            return Ok(false);
        }
        if memo.has_failed(claim, frame.is_some()) {
            self.is_blind = memo.has_failed(!claim, frame.is_some());
            return Ok(false);
        }
        // A claim that grows on its way round a cycle would never come up again.
        let first = memo.path.get(&(birth.point, self.detours)).copied();
        if first.is_some_and(|first| first < size + self.cancelled) || self.detours > MAX_DETOURS {
            return Ok(false);
        }

        let mut outcome = self.holds_by_induction(claim, birth);
        if outcome == Ok(false) && birth.by == Origin::Phi && first.is_none() {
            outcome = self.holds_by_lemmas(claim, birth);
        }
        if outcome == Ok(false) {
            self.decider.memo.note_failure(claim, frame.is_some());
            if self.is_blind && self.detours == 0 {
                self.decider.memo.note_failure(!claim, frame.is_some());
            }
        }
        outcome
    }

    /// Assumes a claim, and proves it of all that can come before its birth.
    pub(super) fn holds_by_induction(&mut self, claim: Formula, birth: Birth) -> Outcome {
        let Decider { program, formulas, memo, .. } = self.decider;
        let (proc, place) = (program.blocks[birth.point.block].proc, (birth.point, self.detours));
        let visits = memo.path.len();
        memo.path.entry(place).or_insert(formulas.size(claim) + self.cancelled);
        let is_first = memo.path.len() > visits;
        let outcome = self.attempt(|this| {
            this.decider.memo.assumed.assume((claim, this.frame));
            with_stack(|| match birth.by {
                Origin::Phi => this.holds_on_edges(claim, birth.point.block),
                Origin::Call => this.holds_after(claim, this.decider.formulas.latest_call(claim)),
                Origin::Input => this.holds_for_callers(claim, proc),
                Origin::Unknown => Ok(false),
            })
        });
        if is_first {
            self.decider.memo.path.remove(&place);
        }
        outcome
    }

    pub(super) fn holds_on_edges(&mut self, claim: Formula, block: Block) -> Outcome {
        let program = self.decider.program;
        let data = &program.blocks[block];
        let (mut phis, mut before) = (SmallVec::<[&[Value]; 4]>::new(), claim);
        for (slot, &from) in data.predecessors.iter().enumerate() {
            let Decider { formulas, facts, memo, .. } = self.decider;
            // The cases of a switch mostly bring the same values.
            if slot == 0 || phis.iter().any(|operands| operands[slot] != operands[slot - 1]) {
                phis.clear();
                before = formulas.substitute(claim, &mut |formulas, part| {
                    // No leaf is more recent than the phis, so a part that has one is born with them.
                    if formulas.birth(part).is_none_or(|birth| birth.point != Point::start(block)) {
                        return Some(part);
                    }
                    let Node::Leaf(phi) = formulas.node(part) else { return None };
                    phis.push(program.operands(phi));
                    Some(formulas.of(program.on_edge(phi, block, slot)))
                });
            }
            if before == Formula::TRUE || memo.assumed.contains((before, self.frame)) {
                self.budget.spend(1)?;
                continue;
            }
            let mut edge = EdgeFacts::new();
            if before != Formula::FALSE {
                edge = facts.on_edge(formulas, from, block);
            }
            if !(self.holds_at(before, Place { point: Point::end(from), edge: &edge })?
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
            if !(self.holds_at(before, at.into())? || self.is_never_reached(at.block, entry)?) {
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
                && let Some(output) = program.in_callee(leaf, call)
            {
                return Some(formulas.of(output));
            }
            match (formulas.node(part), formulas.birth(part)) {
                (Node::Outer(_), _) => Some(formulas.outer(part)),
                (_, Some(birth)) if birth.point < data.at => {
                    let index = data.arguments.iter().position(|&it| formulas.of(it) == part);
                    match index {
                        Some(index) => {
                            Some(formulas.of(program.procs[data.callee].inputs[index].value))
                        }
                        // The callee's tests may be about the terms of a sum.
                        None if formulas.is_equality(claim) && formulas.is_linear(part) => None,
                        None => Some(guard!("claim-of-caller", formulas.outer(part), part)),
                    }
                }
                _ => None,
            }
        });
        let required = self.summarise((data.callee, post))?;
        self.note(Entry::UsedSummary(data.callee));
        let before = self.decider.formulas.at_call(required.unwrap_or(Formula::FALSE), call);
        let holds = self.holds_at(before, data.at.into())?;
        // What the opposite claim requires need not be the opposite.
        self.is_blind = required.is_none();
        Ok(holds)
    }

    /// A claim about the inputs of a procedure under which `post` holds whenever it returns. That is
    /// false if there is none, and `None` if the search has failed blindly.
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
        let (mut required, outer_demands) = (None, std::mem::take(&mut self.demands));
        let outcome = self.attempt(|this| {
            this.decider.memo.summaries.insert(post, Summary::Open { is_assumed: false });
            this.note(Entry::Summarised(post));
            if !this.holds_at(post.1, Point::end(exit).into())? {
                required = (!this.is_blind || this.detours > 0).then_some(Formula::FALSE);
                return Ok(false);
            }
            let demands = this.conjoin_demands();
            let is_assumed =
                matches!(this.decider.memo.summaries[&post], Summary::Open { is_assumed: true });
            let is_proved =
                guard!("claim-assumed-in-callee", demands == Formula::TRUE || !is_assumed);
            required = Some(if is_proved { demands } else { Formula::FALSE });
            Ok(is_proved)
        });
        (self.frame, self.demands) = (outer, outer_demands);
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

    /// Makes the present summary require a claim, unless that would make it too large. Giving up
    /// here matters, since n branches that each change a result can lead to 2^n such claims.
    fn demand(&mut self, claim: Formula) -> bool {
        if self.demands.contains(&claim) {
            return true;
        }
        let size = |&it: &Formula| self.decider.formulas.size(it);
        let fits =
            self.demands.iter().map(|it| size(it) + 1).sum::<u32>() + size(&claim) <= MAX_SIZE;
        self.demands.extend(fits.then_some(claim));
        fits
    }

    /// The order is fixed, so that the same demands always give the same formula.
    fn conjoin_demands(&mut self) -> Formula {
        self.demands.sort_unstable();
        let formulas = &mut self.decider.formulas;
        self.demands.iter().fold(Formula::TRUE, |all, &next| formulas.and(all, next))
    }

    fn is_never_taken(&mut self, from: Block, to: Block) -> Outcome {
        let Decider { program, formulas, facts, memo, .. } = self.decider;
        let edge = (from, to, self.frame.is_some());
        if program.conditions.branches[from].is_none() || memo.possible_edges.contains(&edge) {
            return Ok(false);
        }
        let Some((condition, test)) = facts.condition(formulas, from, to) else { return Ok(false) };
        let is_never_taken = self.is_never_true(condition, Point::end(from).into())?;
        if is_never_taken {
            self.note(Entry::UsedTest(test));
        } else if self.detours == 0 {
            self.decider.memo.possible_edges.insert(edge);
        }
        Ok(is_never_taken)
    }

    /// Takes a detour, which has no bearing on whether a failure of the present claim is blind.
    pub(super) fn is_never_true(&mut self, condition: Formula, at: Place) -> Outcome {
        let is_blind = self.is_blind;
        self.detours += 1;
        let outcome = self.holds_at(!condition, at);
        (self.detours, self.is_blind) = (self.detours - 1, is_blind);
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
