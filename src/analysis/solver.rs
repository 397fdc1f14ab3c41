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

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Grounds;
use super::forms::{Context, Forms};
use super::trail::{Step, Trace, Trail};
use super::view::{Node, Strength, recency};
use crate::equality::{Conjunction, Equality, Verdict};
use crate::program::{Call, Proc, Program, Value};
use crate::support::{Budget, Exhausted};
use crate::term::{End, Term, Terms};

/// A new goal costs this much of the budget, which thereby bounds memory as well as time.
const STEPS_PER_GOAL: usize = 12;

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
    pub(super) fn add_grounds(&self, goals: &[Goal], grounds: &mut Grounds) {
        const MAX_GOALS: usize = 256;
        let (mut pending, mut seen) = (VecDeque::from(goals.to_vec()), FxHashSet::default());
        while let Some(goal) = pending.pop_front().filter(|_| seen.len() < MAX_GOALS) {
            if seen.insert(goal) {
                let data = &self.goals[goal];
                grounds.summaries.extend(data.summary_of);
                grounds.callers_of.extend(data.callers_of);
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

/// The work on one question.
struct Run<'a> {
    solver: &'a mut Solver,
    program: &'a Program,
    budget: &'a mut Budget,
}

impl Run<'_> {
    fn solve(&mut self, post: Equality) -> Result<(), Exhausted> {
        let question = self.solver.question;
        self.constrain(question, post, Route::Direct(None))?;
        // Equalities go first and goals breadth first, so that a short refutation is found early.
        while !self.solver.goals[question].decided {
            if let Some((constraint, member, trace)) = self.solver.in_flight.pop_front() {
                self.deliver(constraint, member, trace)?;
            } else if let Some(goal) = self.solver.unexpanded.pop_front() {
                self.expand(goal)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn term(&mut self, value: Value) -> Term {
        self.solver.forms.term(self.program, value)
    }

    /// Sets up the constraints of a goal, as in the table above.
    fn expand(&mut self, goal: Goal) -> Result<(), Exhausted> {
        let goals = &mut self.solver.goals;
        let needed = goals[goal].users.iter().any(|user| !goals[user.goal].decided);
        goals[goal].progress = if needed { Progress::Expanded } else { Progress::Idle };
        let Some(Post { scope, recent, other }) = goals[goal].post.filter(|_| needed) else {
            return Ok(());
        };
        let (program, strength) = (self.program, self.solver.forms.strength);
        let right = other.map_or(Term::CONSTANT, Term::variable);
        if [Some(recent), other].into_iter().flatten().any(|it| strength.resolve(program, it) != it)
        {
            // A value has been merged with another since its term was read.
            let post = Equality {
                left: self.term(recent),
                right: other.map_or(right, |it| self.term(it)),
            };
            return self.constrain(goal, post, Route::Direct(None));
        }

        let point = program.point(recent);
        let partner = other.map(|other| (strength.node(program, other), program.point(other)));
        let post = |run: &mut Self, left: Value, partner: Option<Value>| Equality {
            left: run.term(left),
            right: partner.map_or(right, |partner| run.term(partner)),
        };
        match strength.node(program, recent) {
            Node::Phi(operands) => {
                let block = point.expect("a phi has a place").block;
                let partners = match partner {
                    Some((Node::Phi(partners), place)) if place == point => Some(partners),
                    _ => None,
                };
                for (index, &operand) in operands.iter().enumerate() {
                    let post = post(self, operand, partners.map(|partners| partners[index]));
                    self.constrain(
                        goal,
                        post,
                        Route::Direct(Some(Step::Edge(block, index as u32))),
                    )?;
                }
            }
            Node::Select(_, operands) => {
                let partners = match partner {
                    Some((Node::Select(_, it), _))
                        if self.term(it[0]) == self.term(operands[0]) =>
                    {
                        Some(it)
                    }
                    _ => None,
                };
                for arm in [1, 2] {
                    let post = post(self, operands[arm], partners.map(|partners| partners[arm]));
                    self.constrain(goal, post, Route::Direct(None))?;
                }
            }
            Node::Result(call, index) => {
                self.solver.goals[goal].summary_of = Some(program.calls[call].callee);
                let left = self.term(program.output(call, index));
                let in_callee = match partner {
                    Some((Node::Result(it, index), _)) if it == call => {
                        self.term(program.output(call, index))
                    }
                    _ => Term::CONSTANT,
                };
                self.constrain(
                    goal,
                    Equality { left, right: in_callee },
                    Route::Summary(call, right),
                )?;
            }
            Node::Input(_) if scope == Scope::Summary => {
                self.accept(goal, Equality { left: Term::variable(recent), right }, None)?;
            }
            Node::Input(_) => match strength.callers(program, [recent, other.unwrap_or(recent)]) {
                Some(callers) => {
                    self.solver.goals[goal].callers_of = program.proc_of(recent);
                    for &call in callers {
                        let passed = |input| program.argument(call, input);
                        let post = post(self, passed(recent), other.map(passed));
                        self.constrain(goal, post, Route::Direct(Some(Step::From(call))))?;
                    }
                }
                None => self.quantify(goal, recent, other)?,
            },
            Node::Apply(..) | Node::Unknown => self.quantify(goal, recent, other)?,
        }
        Ok(())
    }

    fn quantify(
        &mut self,
        goal: Goal,
        recent: Value,
        other: Option<Value>,
    ) -> Result<(), Exhausted> {
        if other == Some(recent) {
            return self.accept(goal, Equality::SAME_TEMPLATES, None);
        }
        self.refute(goal, vec![None]);
        Ok(())
    }

    /// Makes `goal` depend on the generic post-condition of which `post` is an instance.
    fn constrain(&mut self, goal: Goal, post: Equality, route: Route) -> Result<(), Exhausted> {
        self.budget.spend(1)?;
        let solver = &mut *self.solver;
        if solver.goals[goal].decided {
            return Ok(());
        }
        let (recent, other, swapped) = match (post.left.root(), post.right.root()) {
            (None, None) => {
                solver.in_flight.push_back((
                    Constraint { goal, post, swapped: false, route },
                    post,
                    None,
                ));
                return Ok(());
            }
            (Some(x), Some(y)) if recency(self.program, x) >= recency(self.program, y) => {
                (x, Some(y), false)
            }
            (Some(x), None) => (x, None, false),
            (x, Some(y)) => (y, x, true),
        };
        let constraint = Constraint { goal, post, swapped, route };
        let scope = match route {
            Route::Direct(_) => solver.goals[goal].scope,
            Route::Summary(..) => Scope::Summary,
        };
        let generic = Post { scope, recent, other };
        let source = match solver.by_post.get(&generic) {
            Some(&known) => known,
            None => {
                self.budget.spend(STEPS_PER_GOAL)?;
                let source = solver.add_goal(Some(generic), scope);
                solver.by_post.insert(generic, source);
                source
            }
        };
        solver.goals[goal].uses.push(source);

        let data = &mut solver.goals[source];
        if let Some(traces) = data.refutation.clone() {
            let traces = self.prolong(route, &traces);
            self.refute(goal, traces);
            return Ok(());
        }
        let members = data.conjunction.members().iter();
        solver.in_flight.extend(members.map(|&(member, trace)| (constraint, member, trace)));
        if source > solver.question {
            data.users.push(constraint);
            if data.progress == Progress::Idle {
                data.progress = Progress::Queued;
                solver.unexpanded.push_back(source);
            }
        }
        Ok(())
    }

    /// Instantiates a member of a generic precondition for the goal that depends on it.
    fn deliver(
        &mut self,
        constraint: Constraint,
        member: Equality,
        trace: Option<Trace>,
    ) -> Result<(), Exhausted> {
        let Constraint { goal, post, swapped, route } = constraint;
        if self.solver.goals[goal].decided {
            return Ok(());
        }
        let member = if swapped { member.swapped() } else { member };
        let forms = &mut self.solver.forms;
        let mut instantiate = |side: Term, generic: Term| match side.end {
            End::Variable(_) => forms.terms.apply(side.word, generic),
            _ => side,
        };
        let left = instantiate(post.left, member.left);
        let right = instantiate(post.right, member.right);
        match route {
            Route::Direct(step) => {
                let trace = self.solver.trail.extend(step, trace);
                self.accept(goal, Equality { left, right }, trace)
            }
            Route::Summary(call, constant) => {
                let mut in_caller = |side: Term| match side.end {
                    End::Variable(input) => {
                        forms.substitute(self.program, side, self.program.argument(call, input))
                    }
                    End::Constant => constant,
                    _ => side,
                };
                let post = Equality { left: in_caller(left), right: in_caller(right) };
                self.constrain(goal, post, Route::Direct(Some(Step::Through(call, trace))))
            }
        }
    }

    /// Offers an equality to the conjunction of `goal`.
    fn accept(
        &mut self,
        goal: Goal,
        equality: Equality,
        trace: Option<Trace>,
    ) -> Result<(), Exhausted> {
        let solver = &mut *self.solver;
        let data = &mut solver.goals[goal];
        let universe = &mut Context(&mut solver.forms, self.program);
        match data.conjunction.add(equality, trace, universe, self.budget)? {
            Verdict::Implied => {}
            Verdict::Strengthened => {
                let &(member, _) = data.conjunction.members().last().expect("just added");
                solver.in_flight.extend(data.users.iter().map(|&user| (user, member, trace)));
                // `A = B` implies whatever else a value that is compared with itself can ask for.
                let is_diagonal = data.post.is_some_and(|post| post.other == Some(post.recent));
                data.decided = is_diagonal && member == Equality::SAME_TEMPLATES;
            }
            Verdict::Contradiction => {
                let traces = data.conjunction.tags_like(equality).collect();
                self.refute(goal, traces);
            }
        }
        Ok(())
    }

    /// Makes `goal` false, and with it all goals that depend on it.
    fn refute(&mut self, goal: Goal, traces: Vec<Option<Trace>>) {
        let mut pending = vec![(goal, traces)];
        while let Some((goal, traces)) = pending.pop() {
            let data = &mut self.solver.goals[goal];
            if std::mem::replace(&mut data.decided, true) {
                continue;
            }
            for user in std::mem::take(&mut data.users) {
                pending.push((user.goal, self.prolong(user.route, &traces)));
            }
            self.solver.goals[goal].refutation = Some(traces);
        }
    }

    fn prolong(&mut self, route: Route, traces: &[Option<Trace>]) -> Vec<Option<Trace>> {
        let prolonged = traces.iter().map(|&trace| match route {
            Route::Direct(step) => self.solver.trail.extend(step, trace),
            Route::Summary(call, _) => {
                self.solver.trail.extend(Some(Step::Through(call, trace)), None)
            }
        });
        prolonged.collect()
    }
}
