//! What the solver needs to know about a kind of equality.

use smallvec::SmallVec;

use crate::analysis::trail::Trace;
use crate::analysis::view::Strength;
use crate::budget::{Budget, Exhausted};
use crate::program::{Call, Program, Value};

/// The variables of a generic post-condition, one for each side, the most recent first.
pub(crate) type Variables = SmallVec<[Value; 4]>;

/// The paths that refute a goal.
pub(crate) type Traces = SmallVec<[Option<Trace>; 2]>;

/// An equality of a conjunction, and the path that it comes from.
pub(crate) type Member<T> = (<T as Theory>::Equality, Option<Trace>);

/// What one more equality does to a conjunction.
pub(crate) enum Outcome {
    Implied,
    /// It is now the last member. The strongest conjunction implies all that can follow.
    Accepted {
        is_strongest: bool,
    },
    /// Nothing satisfies the members from these paths.
    False(Traces),
}

/// A kind of equality, with its generic post-conditions and its subsumption.
pub(crate) trait Theory {
    /// A generic post-condition with an expression on each side.
    type Equality: Clone;
    /// It starts out true, and accepts finitely many equalities.
    type Conjunction: Default;

    fn strength(&self) -> Strength;

    /// The equality whose sides are the expressions that define these values. A side without a
    /// value stands for something of the caller's, which the callee cannot change.
    fn post(&mut self, program: &Program, sides: &[Option<Value>]) -> Self::Equality;

    /// Whether two selects with these conditions choose alike.
    fn is_same_condition(&mut self, program: &Program, a: Value, b: Value) -> bool;

    /// Those of the generic post-condition of which `post` is an instance.
    fn variables(program: &Program, post: &Self::Equality) -> Variables;

    /// If `post` has too many variables, splits off what quantifying one of them requires.
    fn shed_variable(_post: &mut Self::Equality) -> Option<Self::Equality> {
        None
    }

    /// What `member` of the generic precondition means for the instance `post`. An instance
    /// without variables is its own member.
    fn instantiate(
        &mut self,
        program: &Program,
        post: &Self::Equality,
        member: Self::Equality,
    ) -> Self::Equality;

    /// Puts the arguments of `call` for the inputs in `member`, and the variables that are `kept`
    /// on the sides that the callee was not given.
    fn in_caller(
        &mut self,
        program: &Program,
        member: Self::Equality,
        call: Call,
        kept: &[Option<Value>],
    ) -> Self::Equality;

    /// What the post-condition requires before the first of its variables gets a value that the
    /// solver cannot follow, or `None` for false.
    fn quantify(
        &mut self,
        program: &Program,
        variables: &[Value],
    ) -> Option<SmallVec<[Self::Equality; 2]>>;

    fn members(conjunction: &Self::Conjunction) -> &[Member<Self>];

    /// Offers a member to the conjunction of the goal with these variables. A question has none.
    fn add(
        &mut self,
        program: &Program,
        goal: (&mut Self::Conjunction, &[Value]),
        member: Member<Self>,
        budget: &mut Budget,
    ) -> Result<Outcome, Exhausted>;
}
