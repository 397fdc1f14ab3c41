//! The fixpoint iteration for one question.

use smallvec::{SmallVec, smallvec};

use super::theory::{Member, Outcome, Theory, Traces};
use super::{Constraint, ConstraintData, Goal, Post, Progress, Route, Scope, Solver};
use crate::analysis::trail::{Step, Trace, Trail};
use crate::analysis::view::Node;
use crate::budget::{Budget, Exhausted};
use crate::program::{Program, Value};

/// A new goal costs this much of the budget, which thereby bounds memory as well as time.
/// It is a rough guess at the size of a goal, counted in constraints, which cost one step.
const STEPS_PER_GOAL: usize = 12;

type Sides = SmallVec<[Option<Value>; 4]>;

/// The work on one question.
pub(super) struct Run<'a, T: Theory> {
    pub(super) solver: &'a mut Solver<T>,
    pub(super) program: &'a Program,
    pub(super) budget: &'a mut Budget,
}

impl<T: Theory> Run<'_, T> {
    pub(super) fn solve(&mut self, post: T::Equality) -> Result<(), Exhausted> {
        let question = self.solver.question;
        self.constrain(question, post, Route::Direct(None))?;
        // Equalities go first and goals breadth first, so that a short refutation is found early.
        while !self.solver.goals[question].decided {
            if let Some((constraint, member)) = self.solver.in_flight.pop_front() {
                self.deliver(constraint, member)?;
            } else if let Some(goal) = self.solver.unexpanded.pop_front() {
                self.expand(goal)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn post(&mut self, sides: impl Iterator<Item = Option<Value>>) -> T::Equality {
        self.solver.theory.post(self.program, &sides.collect::<Sides>())
    }

    /// Sets up the constraints of a goal, as in the table of the module above.
    fn expand(&mut self, goal: Goal) -> Result<(), Exhausted> {
        let Solver { goals, constraints, user_lists, .. } = self.solver;
        let users = goals[goal].users.as_slice(user_lists);
        let needed = users.iter().any(|&user| !goals[constraints[user].goal].decided);
        goals[goal].progress = if needed { Progress::Expanded } else { Progress::Idle };
        if !needed {
            return Ok(());
        }
        let Post { scope, variables } = goals[goal].post.clone();
        let (program, strength) = (self.program, self.solver.theory.strength());
        let (recent, each) = (variables[0], || variables.iter().copied());
        if each().any(|it| strength.resolve(program, it) != it) {
            // The pass has made one of them a copy of an equal value since its expression was cached.
            let post = self.post(each().map(Some));
            return self.constrain(goal, post, Route::Direct(None));
        }

        match strength.node(program, recent) {
            Node::Phi(operands) => {
                let block = program.point(recent).expect("a phi has a place").block;
                for edge in 0..operands.len() {
                    let post = self.post(each().map(|it| Some(program.on_edge(it, block, edge))));
                    let step = Step::Edge(block, edge as u32);
                    self.constrain(goal, post, Route::Direct(Some(step)))?;
                }
            }
            Node::Select(_, operands) => {
                for arm in [1, 2] {
                    let theory = &mut self.solver.theory;
                    let chosen = each().map(|it| match strength.node(program, it) {
                        Node::Select(_, of)
                            if theory.is_same_condition(program, of[0], operands[0]) =>
                        {
                            Some(of[arm])
                        }
                        _ => Some(it),
                    });
                    let chosen: Sides = chosen.collect();
                    let post = theory.post(program, &chosen);
                    self.constrain(goal, post, Route::Direct(None))?;
                }
            }
            Node::Result(call, _) => {
                self.solver.goals[goal].summary_of = program.calls[call].callee.into();
                // The operator H, first half: a variable that is no result of this call cannot change
                // in it, so the callee is asked about a constant `C` in its place.
                let post = self.post(each().map(|it| program.in_callee(it, call)));
                self.constrain(goal, post, Route::Summary(call))?;
            }
            Node::Input(_) | Node::Apply(_, []) if scope == Scope::Summary => {
                let post = self.post(each().map(Some));
                self.accept(goal, (post, None))?;
            }
            Node::Input(_) => match strength.callers(program, &variables) {
                Some(callers) => {
                    self.solver.goals[goal].callers_of = program.proc_of(recent).into();
                    for &call in callers {
                        let post = self.post(each().map(|it| Some(program.argument(call, it))));
                        self.constrain(goal, post, Route::Direct(Some(Step::From(call))))?;
                    }
                }
                None => self.quantify(goal, &variables)?,
            },
            Node::Apply(..) | Node::Unknown => self.quantify(goal, &variables)?,
        }
        Ok(())
    }

    fn quantify(&mut self, goal: Goal, variables: &[Value]) -> Result<(), Exhausted> {
        let Some(required) = self.solver.theory.quantify(self.program, variables) else {
            self.refute(goal, smallvec![None]);
            return Ok(());
        };
        required.into_iter().try_for_each(|post| self.constrain(goal, post, Route::Direct(None)))
    }

    /// Makes `goal` depend on the generic post-condition of which `post` is an instance.
    fn constrain(
        &mut self,
        goal: Goal,
        mut post: T::Equality,
        route: Route,
    ) -> Result<(), Exhausted> {
        self.budget.spend(1)?;
        while let Some(required) = T::shed_variable(&mut post) {
            self.constrain(goal, required, route)?;
        }
        let solver = &mut *self.solver;
        if solver.goals[goal].decided {
            return Ok(());
        }
        let variables = T::variables(self.program, &post);
        if variables.is_empty() {
            let constraint =
                solver.constraints.push(ConstraintData { goal, post: post.clone(), route });
            solver.in_flight.push_back((constraint, (post, None)));
            return Ok(());
        }
        let scope = match route {
            Route::Direct(_) => solver.goals[goal].post.scope,
            Route::Summary(_) => Scope::Summary,
        };
        let generic = Post { scope, variables };
        let source = match solver.by_post.get(&generic) {
            Some(&known) => known,
            None => {
                self.budget.spend(STEPS_PER_GOAL)?;
                let source = solver.add_goal(scope, generic.variables.clone());
                solver.by_post.insert(generic, source);
                source
            }
        };
        solver.goals[goal].uses.push(source, &mut solver.use_lists);

        let data = &mut solver.goals[source];
        if let Some(traces) = &data.refutation {
            let traces = prolong(&mut solver.trail, route, traces);
            self.refute(goal, traces);
            return Ok(());
        }
        let constraint = solver.constraints.push(ConstraintData { goal, post, route });
        let members = T::members(&data.conjunction).iter();
        solver.in_flight.extend(members.map(|member| (constraint, member.clone())));
        if source >= solver.first_open {
            data.users.push(constraint, &mut solver.user_lists);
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
        (member, trace): Member<T>,
    ) -> Result<(), Exhausted> {
        let ConstraintData { goal, ref post, route } = self.solver.constraints[constraint];
        if self.solver.goals[goal].decided {
            return Ok(());
        }
        let member = self.solver.theory.instantiate(self.program, post, member);
        match route {
            Route::Direct(step) => {
                let trace = self.solver.trail.extend(step, trace);
                self.accept(goal, (member, trace))
            }
            Route::Summary(call) => {
                // The operator H, second half: the callee's precondition is over its inputs and `C`.
                // The arguments and the variable that `C` stood for take their places.
                let variables = self.solver.goals[goal].post.variables.iter();
                let is_kept = |&variable: &Value| self.program.in_callee(variable, call).is_none();
                let kept: Sides = variables.map(|&it| Some(it).filter(is_kept)).collect();
                let post = self.solver.theory.in_caller(self.program, member, call, &kept);
                self.constrain(goal, post, Route::Direct(Some(Step::Through(call, trace))))
            }
        }
    }

    /// Offers an equality to the conjunction of `goal`.
    fn accept(&mut self, goal: Goal, member: Member<T>) -> Result<(), Exhausted> {
        let solver = &mut *self.solver;
        let data = &mut solver.goals[goal];
        let target = (&mut data.conjunction, &data.post.variables[..]);
        match solver.theory.add(self.program, target, member, self.budget)? {
            Outcome::Implied => {}
            Outcome::Accepted { is_strongest } => {
                let member = T::members(&data.conjunction).last().expect("just added");
                let users = data.users.as_slice(&solver.user_lists).iter();
                solver.in_flight.extend(users.map(|&user| (user, member.clone())));
                data.decided = is_strongest;
            }
            Outcome::False(traces) => self.refute(goal, traces),
        }
        Ok(())
    }

    /// Makes `goal` false, and with it all goals that depend on it.
    fn refute(&mut self, goal: Goal, traces: Traces) {
        let Solver { goals, constraints, user_lists, trail, .. } = self.solver;
        let mut pending: SmallVec<[_; 8]> = smallvec![(goal, traces)];
        while let Some((goal, traces)) = pending.pop() {
            let data = &mut goals[goal];
            if std::mem::replace(&mut data.decided, true) {
                continue;
            }
            for &user in data.users.take().as_slice(user_lists) {
                let ConstraintData { goal, route, .. } = constraints[user];
                pending.push((goal, prolong(trail, route, &traces)));
            }
            data.refutation = Some(traces);
        }
    }
}

fn prolong(trail: &mut Trail, route: Route, traces: &[Option<Trace>]) -> Traces {
    let prolonged = traces.iter().map(|&trace| match route {
        Route::Direct(step) => trail.extend(step, trace),
        Route::Summary(call) => trail.extend(Some(Step::Through(call, trace)), None),
    });
    prolonged.collect()
}
