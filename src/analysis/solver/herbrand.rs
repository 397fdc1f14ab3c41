//! The paper's kind of equality: the generic post-condition is `A x = B y`, or `A x = C`.

use smallvec::{SmallVec, smallvec};

use super::theory::{Member, Outcome, Theory, Variables};
use super::{Goal, Scope, Solver};
use crate::analysis::forms::{Context, Forms, Small};
use crate::analysis::trail::Trace;
use crate::analysis::view::{Node, Strength, recency};
use crate::budget::{Budget, Exhausted};
use crate::equality::{Conjunction, Equality, Verdict};
use crate::program::{Call, Program, Value};
use crate::term::{End, Term, Terms};

/// A weakest precondition, with the paths that it comes from.
pub(crate) struct Precondition {
    /// There are none if it is false.
    pub(crate) conjuncts: Option<Vec<Equality>>,
    /// The path of each conjunct. If it is false, the post-condition fails on one of these paths
    /// whatever the templates are, provided that they are completed alike.
    pub(crate) traces: Vec<Option<Trace>>,
}

pub(crate) struct Herbrand {
    forms: Forms,
}

/// Whether the generic post-condition of `post` has the sides the other way round.
fn is_swapped(program: &Program, post: &Equality) -> bool {
    let recency = |side: Term| side.root().map(|variable| recency(program, variable));
    recency(post.left) < recency(post.right)
}

impl Theory for Herbrand {
    type Equality = Equality;
    type Conjunction = Conjunction<Option<Trace>>;

    fn strength(&self) -> Strength {
        self.forms.strength
    }

    fn post(&mut self, program: &Program, sides: &[Option<Value>]) -> Equality {
        // The side that the operator H leaves with the caller becomes `C`.
        let [left, right] = [0, 1].map(|side| match sides.get(side) {
            Some(&Some(value)) => self.forms.term(program, value),
            _ => Term::CONSTANT,
        });
        Equality { left, right }
    }

    fn is_same_condition(&mut self, program: &Program, a: Value, b: Value) -> bool {
        self.forms.term(program, a) == self.forms.term(program, b)
    }

    fn variables(program: &Program, post: &Equality) -> Variables {
        let post = if is_swapped(program, post) { post.swapped() } else { *post };
        post.left.root().into_iter().chain(post.right.root()).collect()
    }

    fn instantiate(&mut self, program: &Program, post: &Equality, member: Equality) -> Equality {
        let member = if is_swapped(program, post) { member.swapped() } else { member };
        let mut instantiate = |side: Term, generic: Term| match side.end {
            End::Variable(_) => self.forms.terms.apply(side.word, generic),
            _ => side,
        };
        let left = instantiate(post.left, member.left);
        Equality { left, right: instantiate(post.right, member.right) }
    }

    fn in_caller(
        &mut self,
        program: &Program,
        member: Equality,
        call: Call,
        kept: &[Option<Value>],
    ) -> Equality {
        // In the operator H, `C` stood for a variable that is no result of the call.
        let constant = kept.get(1).copied().flatten().map_or(Term::CONSTANT, Term::variable);
        let [left, right] = [member.left, member.right].map(|side| match side.end {
            End::Variable(input) => {
                self.forms.substitute(program, side, program.argument(call, input))
            }
            End::Constant => constant,
            _ => side,
        });
        Equality { left, right }
    }

    fn quantify(&mut self, _: &Program, variables: &[Value]) -> Option<SmallVec<[Equality; 2]>> {
        is_diagonal(variables).then(|| smallvec![Equality::SAME_TEMPLATES])
    }

    fn members(conjunction: &Self::Conjunction) -> &[Member<Self>] {
        conjunction.members()
    }

    fn add(
        &mut self,
        program: &Program,
        (conjunction, variables): (&mut Self::Conjunction, &[Value]),
        (equality, trace): Member<Self>,
        budget: &mut Budget,
    ) -> Result<Outcome, Exhausted> {
        let universe = &mut Context(&mut self.forms, program);
        Ok(match conjunction.add(equality, trace, universe, budget)? {
            Verdict::Implied => Outcome::Implied,
            Verdict::Strengthened => {
                let &(member, _) = conjunction.members().last().expect("just added");
                // `A = B` implies whatever else a value that is compared with itself can ask for.
                let is_strongest = is_diagonal(variables) && member == Equality::SAME_TEMPLATES;
                Outcome::Accepted { is_strongest }
            }
            Verdict::Contradiction => Outcome::False(conjunction.tags_like(equality).collect()),
        })
    }
}

fn is_diagonal(variables: &[Value]) -> bool {
    matches!(variables, [x, y] if x == y)
}

impl Solver<Herbrand> {
    pub(crate) fn new(program: &Program, strength: Strength, small: Small) -> Self {
        Self::with_theory(Herbrand { forms: Forms::new(program, strength, small) })
    }

    /// A solver that expands no goal twice, however many questions are refuted before their
    /// fixpoint. A question may have to finish the work of others, so budgets must be unlimited.
    pub(crate) fn exhaustive(program: &Program, small: Small) -> Self {
        Self { exhaustive: true, ..Self::new(program, Strength::Exact, small) }
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.theory.forms.terms
    }

    /// Whether the expression that defines `value` is ground or a template over one variable.
    pub(crate) fn has_one_variable(&mut self, program: &Program, value: Value) -> bool {
        let forms = &mut self.theory.forms;
        let root = forms.term(program, value).root();
        root.is_none_or(|root| !matches!(forms.strength.node(program, root), Node::Apply(..)))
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
        let post = self.theory.post(program, &[Some(x), y]);
        let question = self.ask(program, scope, post, budget)?;
        let question = &self.goals[question];
        if let Some(traces) = &question.refutation {
            return Ok(Precondition { conjuncts: None, traces: traces.to_vec() });
        }
        let (conjuncts, traces) = question.conjunction.members().iter().copied().unzip();
        Ok(Precondition { conjuncts: Some(conjuncts), traces })
    }

    /// Proves `x = y`, which is to say that `A = B = •` satisfies the precondition in system R.
    pub(crate) fn prove(
        &mut self,
        program: &Program,
        (x, y): (Value, Value),
        budget: &mut Budget,
    ) -> Result<Option<Goal>, Exhausted> {
        let post = self.theory.post(program, &[Some(x), Some(y)]);
        if post.left == post.right {
            return Ok(Some(self.add_goal(Scope::Reachability, Variables::new())));
        }
        let question = self.ask(program, Scope::Reachability, post, budget)?;
        let data = &self.goals[question];
        let holds = data.refutation.is_none()
            && data.conjunction.members().iter().all(|(it, _)| it.left == it.right);
        Ok(holds.then_some(question))
    }
}
