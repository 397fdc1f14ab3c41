//! Weakest preconditions of generic post-conditions: the constraint systems S and R (section 3).
//!
//! In SSA form, what `A x = B y` requires does not depend on the point where it is asked, only on
//! the definitions of `x` and `y`. So the unknowns of both systems are pairs of values, called
//! *goals*, and a constraint jumps straight to the more recent of the two definitions:
//!
//! | Definition  | Constraint |
//! |-------------|------------|
//! | `x := t z`  | Substitute. [`Forms`] has done so already. |
//! | `x := ?`    | Quantify: `A = B` if `y` is `x`, else false. |
//! | a phi       | One constraint for each edge into its block. |
//! | a result    | The callee's summary, with `y` as `C` unless it is a result of the same call. This is the appendix's operator H. |
//! | an input    | S stops here. R has one constraint for each call, and quantifies if there are unknown ones. |
//!
//! Goals are created as a question needs them and start out true. Each equality that a goal's
//! conjunction accepts is passed on to the goals that depend on it, until no conjunction accepts
//! another. That is the greatest solution, and it is kept for later questions.

mod run;

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use self::run::Run;
use super::Evidence;
use super::forms::Forms;
use super::trail::{Step, Trace, Trail};
use super::view::{Node, Strength};
use crate::budget::{Budget, Exhausted};
use crate::equality::{Conjunction, Equality};
use crate::program::{Call, Proc, Program, Value};
use crate::term::{Term, Terms};

/// Where a precondition is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    /// At the entry of the procedure, over its inputs: system S.
    Summary,
    /// At the start of the program, with all variables quantified: system R.
    Reachability,
}

/// A weakest precondition, with the paths that it comes from.
pub(crate) enum Precondition {
    Conjunction(Vec<(Equality, Option<Trace>)>),
    /// Whatever the templates are, the post-condition fails on one of these paths, provided that
    /// they are completed alike.
    False(Vec<Option<Trace>>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal(u32);
entity_impl!(Goal, "goal");

/// The post-condition `A recent = B other`, or `A recent = C`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Post {
    scope: Scope,
    recent: Value,
    other: Option<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// Nothing that is still undecided depends on it.
    Idle,
    Queued,
    Expanded,
}

struct GoalData {
    /// `None` for the question itself.
    post: Option<Post>,
    scope: Scope,
    progress: Progress,
    conjunction: Conjunction<Option<Trace>>,
    refutation: Option<Vec<Option<Trace>>>,
    /// Refuted, or as strong as it can get.
    decided: bool,
    users: Vec<Constraint>,
    uses: Vec<Goal>,
    /// The procedure whose summary or callers its own constraints consult.
    summary_of: Option<Proc>,
    callers_of: Option<Proc>,
}

/// `goal` implies the weakest precondition of `post`.
#[derive(Clone, Copy)]
struct Constraint {
    goal: Goal,
    post: Equality,
    /// Whether the goal that supplies that precondition has the sides the other way round.
    swapped: bool,
    route: Route,
}

#[derive(Clone, Copy)]
enum Route {
    /// `post` is over values of the goal's own scope.
    Direct(Option<Step>),
    /// `post` is over outputs of the callee, and its `C` stands for this term of the caller.
    Summary(Call, Term),
}

/// Solves the two systems on demand.
pub(crate) struct Solver {
    forms: Forms,
    goals: PrimaryMap<Goal, GoalData>,
    by_post: FxHashMap<Post, Goal>,
    /// The question at hand. Earlier goals are final.
    question: Goal,
    unexpanded: VecDeque<Goal>,
    /// Members of conjunctions, each on its way along a constraint.
    in_flight: VecDeque<(Constraint, Equality, Option<Trace>)>,
    trail: Trail,
}

impl Solver {
    pub(crate) fn new(program: &Program, strength: Strength) -> Self {
        Self::with_atoms(program, strength, FxHashMap::default())
    }

    /// A solver that takes some inputs for atoms, the same one if they have the same number.
    pub(super) fn with_atoms(
        program: &Program,
        strength: Strength,
        atoms: FxHashMap<Value, usize>,
    ) -> Self {
        Self {
            forms: Forms::new(program, strength, atoms),
            goals: PrimaryMap::new(),
            by_post: FxHashMap::default(),
            question: Goal::new(0),
            unexpanded: VecDeque::new(),
            in_flight: VecDeque::new(),
            trail: Trail::default(),
        }
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.forms.terms
    }

    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Whether the expression that defines `value` is ground or a template over one variable.
    pub(super) fn has_one_variable(&mut self, program: &Program, value: Value) -> bool {
        let root = self.forms.term(program, value).root();
        root.is_none_or(|root| !matches!(self.forms.strength.node(program, root), Node::Apply(..)))
    }

    /// The weakest precondition of `A x = B y`, or of `A x = C` without a `y`, at any point where
    /// they are available.
    pub(crate) fn precondition(
        &mut self,
        program: &Program,
        scope: Scope,
        (x, y): (Value, Option<Value>),
        budget: &mut Budget,
    ) -> Result<Precondition, Exhausted> {
        let left = self.forms.term(program, x);
        let right = y.map_or(Term::CONSTANT, |y| self.forms.term(program, y));
        self.question = self.add_goal(None, scope);
        let traces = self.trail.len();
        let mut run = Run { solver: self, program, budget };
        let outcome = run.solve(Equality { left, right });
        if outcome.is_err() {
            self.abandon(traces);
            return Err(Exhausted);
        }
        self.conclude();
        let question = &self.goals[self.question];
        Ok(match &question.refutation {
            Some(traces) => Precondition::False(traces.clone()),
            None => Precondition::Conjunction(question.conjunction.members().to_vec()),
        })
    }

    /// Proves `x = y`, which is to say that `A = B = •` satisfies the precondition in system R.
    pub(super) fn prove(
        &mut self,
        program: &Program,
        (x, y): (Value, Value),
        budget: &mut Budget,
    ) -> Result<Option<Goal>, Exhausted> {
        if self.forms.term(program, x) == self.forms.term(program, y) {
            return Ok(Some(self.add_goal(None, Scope::Reachability)));
        }
        let holds = match self.precondition(program, Scope::Reachability, (x, Some(y)), budget)? {
            Precondition::Conjunction(members) => members.iter().all(|(it, _)| it.left == it.right),
            Precondition::False(_) => false,
        };
        Ok(holds.then_some(self.question))
    }

    /// Adds what the proofs of `goals` consulted, as far as a bounded search finds it.
    pub(super) fn add_evidence(&self, goals: &[Goal], evidence: &mut Evidence) {
        const MAX_GOALS: usize = 256;
        let (mut pending, mut seen) = (VecDeque::from(goals.to_vec()), FxHashSet::default());
        while let Some(goal) = pending.pop_front().filter(|_| seen.len() < MAX_GOALS) {
            if seen.insert(goal) {
                let data = &self.goals[goal];
                evidence.summaries.extend(data.summary_of);
                evidence.callers_of.extend(data.callers_of);
                pending.extend(data.uses.iter().take(MAX_GOALS));
            }
        }
    }

    fn add_goal(&mut self, post: Option<Post>, scope: Scope) -> Goal {
        self.goals.push(GoalData {
            post,
            scope,
            progress: Progress::Idle,
            conjunction: Conjunction::default(),
            refutation: None,
            decided: false,
            users: Vec::new(),
            uses: Vec::new(),
            summary_of: None,
            callers_of: None,
        })
    }

    /// Forgets all of this question, which may have taken much memory.
    fn abandon(&mut self, traces: usize) {
        self.unexpanded.clear();
        self.in_flight.clear();
        self.trail.truncate(traces);
        let mut goals = Vec::from(std::mem::take(&mut self.goals));
        for post in goals.drain(self.question.index()..).filter_map(|goal| goal.post) {
            self.by_post.remove(&post);
        }
        self.goals = goals.into();
    }

    /// Forgets the goals of this question that are still optimistic.
    fn conclude(&mut self) {
        let at_fixpoint = self.unexpanded.is_empty() && self.in_flight.is_empty();
        self.unexpanded.clear();
        self.in_flight.clear();
        for goal in self.goals.values_mut().skip(self.question.index()) {
            goal.users = Vec::new();
            let is_final = goal.decided || at_fixpoint && goal.progress == Progress::Expanded;
            if let Some(post) = goal.post.filter(|_| !is_final) {
                self.by_post.remove(&post);
                goal.conjunction = Conjunction::default();
            }
        }
    }
}
