//! Weakest preconditions of generic post-conditions: the constraint systems S and R (section 3).
//!
//! In SSA form, what `A x = B y` requires does not depend on the point where it is asked, only on
//! the definitions of `x` and `y`. So the unknowns of both systems are tuples of values, called
//! *goals*, and a constraint jumps straight to the most recent of their definitions:
//!
//! | Definition  | Constraint |
//! |-------------|------------|
//! | `x := t z`  | Substitute, which was done when the expression was read. |
//! | `x := ?`    | Quantify: `A = B` if `y` is `x`, else false. |
//! | a phi       | One constraint for each edge into its block. |
//! | a result    | The callee's summary, with `y` as `C` unless it is a result of the same call. This is the appendix's operator H. |
//! | an input    | S stops here. R has one constraint for each call, and quantifies if there are unknown ones. |
//!
//! Goals are created as a question needs them and start out true. Each equality that a goal's
//! conjunction accepts is passed on to the goals that depend on it, until no conjunction accepts
//! another. That is the greatest solution, and it is kept for later questions.
//!
//! None of this depends on what `A` and `B` stand for. That is a [`Theory`]: they are templates
//! in [`herbrand`], as above, and coefficients in [`linear`].

mod herbrand;
mod linear;
mod run;
mod theory;

use std::collections::VecDeque;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityList, EntityRef, ListPool, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use self::herbrand::Herbrand;
pub(super) use self::linear::Linear;
use self::run::Run;
use self::theory::{Member, Theory, Traces, Variables};
use super::Evidence;
use super::trail::{Step, Trail};
use crate::budget::{Budget, Exhausted};
use crate::program::{Call, Proc, Program};

/// Where a precondition is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    /// At the entry of the procedure, over its inputs: system S.
    Summary,
    /// At the start of the program, with all variables quantified: system R.
    Reachability,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Goal(u32);
entity_impl!(Goal, "goal");

/// A generic post-condition. The question itself has no variables.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Post {
    scope: Scope,
    variables: Variables,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// Nothing that is still undecided depends on it.
    Idle,
    Queued,
    Expanded,
}

struct GoalData<T: Theory> {
    post: Post,
    progress: Progress,
    conjunction: T::Conjunction,
    refutation: Option<Traces>,
    /// Refuted, or as strong as it can get.
    decided: bool,
    /// The constraints that wait for its members.
    users: EntityList<Constraint>,
    /// The goals that it depends on, which are kept for the evidence.
    uses: EntityList<Goal>,
    /// The procedure whose summary or callers its own constraints consult.
    summary_of: PackedOption<Proc>,
    callers_of: PackedOption<Proc>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Constraint(u32);
entity_impl!(Constraint, "constraint");

/// `goal` implies the weakest precondition of `post`.
struct ConstraintData<Equality> {
    goal: Goal,
    post: Equality,
    route: Route,
}

#[derive(Clone, Copy)]
enum Route {
    /// `post` is over values of the goal's own scope.
    Direct(Option<Step>),
    /// `post` is over outputs of the callee. The other sides of the goal stay as they are.
    Summary(Call),
}

/// Solves the two systems on demand.
pub(crate) struct Solver<T: Theory = Herbrand> {
    pub(super) theory: T,
    goals: PrimaryMap<Goal, GoalData<T>>,
    by_post: FxHashMap<Post, Goal>,
    /// The question at hand.
    question: Goal,
    /// The goals before this one belong to finished questions, and accept no more members.
    first_open: Goal,
    /// A question that is refuted ends before the fixpoint. An exhaustive solver keeps the unfinished
    /// goals for the next question, and any other forgets them.
    exhaustive: bool,
    /// The constraints of the open goals, and the lists of their `users`.
    constraints: PrimaryMap<Constraint, ConstraintData<T::Equality>>,
    user_lists: ListPool<Constraint>,
    use_lists: ListPool<Goal>,
    unexpanded: VecDeque<Goal>,
    /// Members of conjunctions, each on its way along a constraint.
    in_flight: VecDeque<(Constraint, Member<T>)>,
    trail: Trail,
}

/// What a solver knew between two questions.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    goals: usize,
    traces: usize,
}

impl<T: Theory> Solver<T> {
    pub(super) fn with_theory(theory: T) -> Self {
        Self {
            theory,
            goals: PrimaryMap::new(),
            by_post: FxHashMap::default(),
            question: Goal::new(0),
            first_open: Goal::new(0),
            exhaustive: false,
            constraints: PrimaryMap::new(),
            user_lists: ListPool::new(),
            use_lists: ListPool::new(),
            unexpanded: VecDeque::new(),
            in_flight: VecDeque::new(),
            trail: Trail::default(),
        }
    }

    pub(super) fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// The goal that holds the weakest precondition of `post`.
    fn ask(
        &mut self,
        program: &Program,
        scope: Scope,
        post: T::Equality,
        budget: &mut Budget,
    ) -> Result<Goal, Exhausted> {
        let start = self.checkpoint();
        self.question = self.add_goal(scope, Variables::new());
        // A question that is given up may have taken much memory.
        Run { solver: self, program, budget }.solve(post).inspect_err(|_| self.restore(start))?;
        self.conclude();
        Ok(self.question)
    }

    /// Whether the proof of `question` took any weakest precondition, which `x = x` does not.
    pub(super) fn has_worked_on(&self, question: Goal) -> bool {
        !self.goals[question].uses.is_empty()
    }

    /// Adds what the proofs of `goals` consulted, as far as a bounded search finds it.
    pub(super) fn add_evidence(&self, goals: &[Goal], evidence: &mut Evidence) {
        // Proofs share their goals, so a full search for each could take quadratic time. The search
        // is breadth first, and a remark has no use for more callees than so many goals name.
        const MAX_GOALS: usize = 256;
        let (mut pending, mut seen) = (VecDeque::from(goals.to_vec()), FxHashSet::default());
        while let Some(goal) = pending.pop_front().filter(|_| seen.len() < MAX_GOALS) {
            if seen.insert(goal) {
                let data = &self.goals[goal];
                evidence.summaries.extend(data.summary_of.expand());
                evidence.callers_of.extend(data.callers_of.expand());
                pending.extend(data.uses.as_slice(&self.use_lists).iter().take(MAX_GOALS));
            }
        }
    }

    fn add_goal(&mut self, scope: Scope, variables: Variables) -> Goal {
        self.goals.push(GoalData {
            post: Post { scope, variables },
            progress: Progress::Idle,
            conjunction: Default::default(),
            refutation: None,
            decided: false,
            users: EntityList::new(),
            uses: EntityList::new(),
            summary_of: None.into(),
            callers_of: None.into(),
        })
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { goals: self.goals.len(), traces: self.trail.len() }
    }

    /// Forgets all questions since `checkpoint`.
    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        assert!(!self.exhaustive, "earlier goals may still wait for what is dropped");
        self.first_open = self.first_open.min(Goal::new(checkpoint.goals));
        self.drop_work();
        self.trail.truncate(checkpoint.traces);
        let mut goals = Vec::from(std::mem::take(&mut self.goals));
        for mut goal in goals.drain(checkpoint.goals..) {
            goal.uses.clear(&mut self.use_lists);
            self.by_post.remove(&goal.post);
        }
        self.goals = goals.into();
    }

    fn drop_work(&mut self) {
        self.unexpanded.clear();
        self.in_flight.clear();
        self.constraints.clear();
        self.user_lists.clear();
    }

    /// Forgets the open goals that are still optimistic, unless they are to be resumed.
    fn conclude(&mut self) {
        let at_fixpoint = self.unexpanded.is_empty() && self.in_flight.is_empty();
        if self.exhaustive && !at_fixpoint {
            return;
        }
        let first_open = std::mem::replace(&mut self.first_open, self.goals.next_key());
        self.drop_work();
        for goal in self.goals.values_mut().skip(first_open.index()) {
            goal.users = EntityList::new();
            let is_final = goal.decided || at_fixpoint && goal.progress == Progress::Expanded;
            if !is_final && !goal.post.variables.is_empty() {
                self.by_post.remove(&goal.post);
                goal.conjunction = Default::default();
            }
        }
    }
}
