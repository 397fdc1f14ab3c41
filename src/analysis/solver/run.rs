//! The fixpoint iteration for one question.

use super::{Constraint, Goal, Post, Progress, Route, Scope, Solver};
use crate::analysis::forms::Context;
use crate::analysis::trail::{Step, Trace};
use crate::analysis::view::{Node, recency};
use crate::budget::{Budget, Exhausted};
use crate::equality::{Equality, Verdict};
use crate::program::{Program, Value};
use crate::term::{End, Term};

/// A new goal costs this much of the budget, which thereby bounds memory as well as time.
const STEPS_PER_GOAL: usize = 12;

/// The work on one question.
pub(super) struct Run<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) program: &'a Program,
    pub(super) budget: &'a mut Budget,
}

impl Run<'_> {
    pub(super) fn solve(&mut self, post: Equality) -> Result<(), Exhausted> {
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

    /// Sets up the constraints of a goal, as in the table of the module above.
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
