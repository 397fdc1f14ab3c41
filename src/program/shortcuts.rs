//! Joins in which one side is only a shortcut for the other.
//!
//! Code that skips an empty loop leaves `n == 0 ? p : p + 8 * n`, which is `p + 8 * n`. In general,
//! if one side is taken only where `t = u`, and the sides differ by a multiple of `t - u`, then the
//! join is the other side's sum on both. The test is not poison, or else the join is too.

use super::{Block, Cases, Def, OperatorKind, Program, Rule, Value};
use crate::linear::Sum;

/// How many operations deep the sides and the test are read.
const DEPTH: u32 = 4;

impl Program {
    /// Fills in [`Program::shortcuts`].
    pub(crate) fn find_shortcuts(&mut self) {
        for value in self.values.keys() {
            if self.without_shortcut(value).is_some() {
                self.shortcuts.insert(value);
            }
        }
    }

    /// The sum that a phi or a select is on both of its sides.
    pub(super) fn without_shortcut(&self, join: Value) -> Option<Sum> {
        match (self.values[join].def, self.operands(join)) {
            (Def::Phi(_), &[a, b]) => {
                let start = self.point(join)?;
                let edges = self.blocks[start.block].predecessors.iter().zip([(a, b), (b, a)]);
                // A phi of this block has another value on the edges than it has afterwards.
                let is_earlier = |it| self.point(it) != Some(start) && self.is_available(it, start);
                edges
                    .filter_map(|(&from, sides)| self.unite(self.test(from, start.block)?, sides))
                    .find(|sum| sum.terms.iter().all(|&(variable, _)| is_earlier(variable)))
            }
            (Def::Apply(operator, _), &[test, a, b])
                if self.operators[operator].kind == OperatorKind::Select =>
            {
                self.unite((test, true), (a, b)).or_else(|| self.unite((test, false), (b, a)))
            }
            _ => None,
        }
    }

    /// A truth value, and what it is whenever this edge is taken.
    fn test(&self, from: Block, to: Block) -> Option<(Value, bool)> {
        let branch_of = |block| self.conditions.branches[block].as_ref();
        let (branch, to) = match branch_of(from) {
            Some(branch) => (branch, to),
            None => (branch_of(self.sole_entry(from)?)?, from),
        };
        let Cases::False = branch.cases else { return None };
        Some((branch.tested, to == branch.otherwise))
    }

    /// The sum of `general`, if it is also that of `shortcut` where `test` has this outcome.
    fn unite(
        &self,
        (test, outcome): (Value, bool),
        (shortcut, general): (Value, Value),
    ) -> Option<Sum> {
        let test = self.source(test);
        let comparison = self.arithmetic_of(test)?;
        let Rule::Compare { is_equality, if_equal } = comparison.rule else { return None };
        if !guard!("shortcut-test", is_equality && if_equal == outcome) {
            return None;
        }
        let width = self.arithmetic_of(self.source(general))?.width?;
        let (mut sum, sides) = (self.sum_of(&[(general, 1)], DEPTH), self.operands(test));
        let zero = self.sum_of(&[(sides[0], 1), (sides[1], u64::MAX)], DEPTH);
        let mut rest = self.sum_of(&[(shortcut, u64::MAX)], DEPTH);
        rest.add_scaled(1, &sum);

        // Both 1 and -1 are their own inverse.
        let &(pivot, sign) = zero.terms.iter().find(|&&(_, it)| it == 1 || it == u64::MAX)?;
        let factor = rest.terms.iter().find(|it| it.0 == pivot)?.1.wrapping_mul(sign);
        rest.add_scaled(factor.wrapping_neg(), &zero);
        let vanishes = |number: u64| number.trailing_zeros() >= width;
        let tests_enough_bits = vanishes(factor.unbounded_shl(comparison.operand_widths[0]?));
        let is_multiple = vanishes(rest.constant) && rest.terms.iter().all(|it| vanishes(it.1));
        // What does not reach the bits of the join may be unused, and poison, on the shortcut.
        sum.terms.retain(|it| !hazard!("shortcut-drops-unused", vanishes(it.1)));
        (guard!("shortcut-test-width", tests_enough_bits)
            && guard!("shortcut-multiple", is_multiple))
        .then_some(sum)
    }

    fn sum_of(&self, terms: &[(Value, u64)], depth: u32) -> Sum {
        let mut sum = Sum::default();
        for &(value, factor) in terms {
            let value = self.source(value);
            let exact = self.by_rule(value).filter(|it| it.unknown == 0);
            let term = match exact.filter(|it| depth > 0 || it.sum.terms.is_empty()) {
                Some(it) => {
                    let mut inner = self.sum_of(&it.sum.terms, depth.saturating_sub(1));
                    inner.add_scaled(1, &Sum::constant(it.sum.constant));
                    inner
                }
                None => Sum::variable(value),
            };
            sum.add_scaled(factor, &term);
        }
        sum
    }
}
