//! What decides the branches of a program, for a front end that knows.
//!
//! The paper's branches are non-deterministic, and all that is proved of such a program also holds
//! with conditions. So these tables are optional. The prover of conditions reads them, and memory
//! looks at them to see which cells a procedure tests before it returns.

use std::iter::successors;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Block, Number, Point, Proc, Program, Value};

#[derive(Default)]
pub(crate) struct Conditions {
    /// The branch that ends each block.
    pub(crate) branches: SecondaryMap<Block, Option<Branch>>,
    /// The cases of each switch, ordered by block. None leads to its `otherwise`.
    pub(crate) switches: PrimaryMap<Switch, Vec<(Block, Number)>>,
    pub(crate) assumptions: SecondaryMap<Proc, Vec<Assumption>>,
    /// Values with the half-open range, which may wrap round, that they are in once they are defined.
    pub(crate) ranges: SecondaryMap<Proc, Vec<(Value, [Number; 2])>>,
    pub(crate) families: PrimaryMap<Family, FamilyData>,
    /// For a value that is found in a variable of a family, what all its variables hold just then.
    pub(crate) found_in: FxHashMap<Value, (Family, Contents)>,
}

/// A few global variables that may have an invariant in common, and whose changes are all known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Family(u32);
entity_impl!(Family, "family");

/// One value for each variable of a family.
pub(crate) type Contents = SmallVec<[Value; 4]>;

/// Whenever a value is [found in](Conditions::found_in) a family, its variables hold their
/// initial values, or what they held after one of the changes.
pub(crate) struct FamilyData {
    /// These stand for the variables in an invariant, and have no other use.
    pub(crate) variables: Contents,
    pub(crate) initial: Contents,
    pub(crate) changes: Vec<(Point, Contents)>,
}

impl Program {
    /// The predecessor whose edge is on every path into `block`, if there is one.
    pub(crate) fn sole_entry(&self, block: Block) -> Option<Block> {
        let (&first, others) = self.blocks[block].predecessors.split_first()?;
        // Predecessors ascend, and the blocks that one dominates are a range.
        let mut extremes = others.first().into_iter().chain(others.last());
        extremes.all(|&from| guard!("edge-dominates", self.dominates(block, from))).then_some(first)
    }

    /// The edges that are on every path from `dominator` to `block`, the last one first, as far as
    /// they lead into one of the `count` nearest dominators.
    pub(crate) fn edges_above(
        &self,
        block: Block,
        dominator: Block,
        count: usize,
    ) -> impl Iterator<Item = (Block, Block)> {
        let above = successors(Some(block), |&it| Some(self.blocks[it].immediate_dominator));
        let between = above.take_while(move |&it| it != dominator).take(count);
        between.filter_map(|to| Some((self.sole_entry(to)?, to)))
    }

    /// The values that a procedure with callers tests for one outcome on every path that returns.
    pub(crate) fn tests_before_returns(&self) -> impl Iterator<Item = Value> {
        let called = self.procs.values().filter(|proc| !proc.callers.is_empty());
        let edges =
            called.filter_map(|proc| Some(self.edges_above(proc.exit?, proc.entry, usize::MAX)));
        edges
            .flatten()
            .filter_map(|(from, _)| Some(self.conditions.branches[from].as_ref()?.tested))
    }
}

/// From this point on a value is not zero, or else the run is undefined.
#[derive(Clone, Copy)]
pub(crate) struct Assumption {
    pub(crate) from: Point,
    pub(crate) value: Value,
    /// The zero of its type, which is false or a null pointer.
    pub(crate) zero: Value,
}

/// A choice of a successor by a value, which must be neither undef nor poison.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub(crate) tested: Value,
    pub(crate) cases: Cases,
    pub(crate) otherwise: Block,
    /// Whether the run ends at one of the successors, as it does when an assertion fails.
    pub(crate) is_check: bool,
}

impl Branch {
    /// The truth value that leads to a successor, if a truth value is tested.
    pub(crate) fn truth_towards(&self, successor: Block) -> Option<bool> {
        matches!(self.cases, Cases::False).then_some(successor == self.otherwise)
    }
}

/// Where a branch goes, other than to its `otherwise`.
#[derive(Clone, Copy)]
pub(crate) enum Cases {
    /// To its only other successor, if a truth value is false.
    False,
    Of(Switch),
}

/// The table of cases of a `switch`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switch(u32);
entity_impl!(Switch, "switch");

impl Conditions {
    pub(crate) fn cases_for(&self, switch: Switch, block: Block) -> &[(Block, Number)] {
        let all = &self.switches[switch];
        let rest = &all[all.partition_point(|&(to, _)| to < block)..];
        &rest[..rest.partition_point(|&(to, _)| to == block)]
    }
}
