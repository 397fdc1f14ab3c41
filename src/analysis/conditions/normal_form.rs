//! Building formulas in a normal form, in which a test and its opposite, or its mirror image, share
//! one node. Every rule here keeps the bits of the formula, for all values of its leaves.

use super::formulas::{Formula, Formulas, MAX_ARITY, Node, Symbol};
use crate::program::{Number, Operation, Relation};

impl Formulas<'_> {
    pub(super) fn number(&mut self, number: Number) -> Formula {
        match number.width {
            1 => Formula::of_truth(number.bits == 1),
            _ => self.intern(Node::Number(number)),
        }
    }

    pub(super) fn outer(&mut self, formula: Formula) -> Formula {
        self.intern(Node::Outer(formula))
    }

    pub(super) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Formula::FALSE || a == !b => Formula::FALSE,
            (a, b) if a == Formula::TRUE || a == b => b,
            (a, b) => self.intern(Node::Apply(Symbol::And, [a, b, Formula::FALSE])),
        }
    }

    pub(super) fn or(&mut self, a: Formula, b: Formula) -> Formula {
        !self.and(!a, !b)
    }

    fn select(&mut self, condition: Formula, a: Formula, b: Formula) -> Formula {
        match (condition, a, b) {
            (Formula::TRUE, ..) => a,
            (Formula::FALSE, ..) => b,
            _ if a == b => a,
            (_, Formula::TRUE, _) => self.or(condition, b),
            (_, Formula::FALSE, _) => self.and(!condition, b),
            (_, _, Formula::TRUE) => self.or(!condition, a),
            (_, _, Formula::FALSE) => self.and(condition, a),
            _ if condition.is_negated() => self.select(!condition, b, a),
            _ => self.intern(Node::Apply(Symbol::Select, [condition, a, b])),
        }
    }

    /// A number ends up on the right, since `4 < x` is the opposite of `x < 5`.
    pub(super) fn compare(&mut self, relation: Relation, a: Formula, b: Formula) -> Formula {
        let is_equal = relation == Relation::Equal;
        match (self.as_number(a), self.as_number(b)) {
            _ if a == b => Formula::of_truth(is_equal),
            (Some(x), Some(y)) => Formula::of_truth(relation.holds(x, y)),
            (Some(_), None) if is_equal => self.compare(relation, b, a),
            (Some(bound), None) => {
                let next = Number::new(bound.bits.wrapping_add(1), bound.width);
                let (is_greatest, next) = (!relation.holds(bound, next), self.number(next));
                if hazard!("greatest-number", is_greatest) {
                    Formula::FALSE
                } else {
                    !self.compare(relation, b, next)
                }
            }
            (None, Some(Number { width: 1, .. })) if is_equal => a.negated_if(b == Formula::FALSE),
            (None, Some(Number { bits: 1, width })) if relation == Relation::UnsignedLess => {
                let zero = self.number(Number::new(0, width));
                self.compare(Relation::Equal, a, zero)
            }
            (None, Some(Number { bits, width })) => match self.node(a) {
                Node::Apply(
                    Symbol::Compute(Operation::Resize | Operation::SignExtend, _),
                    [x, ..],
                ) if is_equal
                    && bits == 0
                    && self.width(x).is_some_and(|it| guard!("extension-is-zero", it < width)) =>
                {
                    let zero = self.number(Number::new(0, self.width(x).expect("it is known")));
                    self.compare(relation, x, zero)
                }
                Node::Apply(Symbol::Select, [condition, x, y])
                    if !a.is_negated() && self.as_number(x).or(self.as_number(y)).is_some() =>
                {
                    let [x, y] = [x, y].map(|arm| self.compare(relation, arm, b));
                    self.select(condition, x, y)
                }
                _ => self.intern(Node::Apply(Symbol::Compare(relation), [a, b, Formula::FALSE])),
            },
            (None, None) => {
                let (a, b) = if is_equal { (a.min(b), a.max(b)) } else { (a, b) };
                self.intern(Node::Apply(Symbol::Compare(relation), [a, b, Formula::FALSE]))
            }
        }
    }

    pub(super) fn compute(
        &mut self,
        operation: Operation,
        width: u32,
        a: Formula,
        b: Formula,
    ) -> Formula {
        use Operation::*;
        let numbers = self.as_number(a).zip(self.as_number(b));
        if let Some(result) = numbers.and_then(|(a, b)| operation.apply(a, b, width)) {
            return self.number(result);
        }
        let (a, b) = if operation.is_commutative() { (a.min(b), a.max(b)) } else { (a, b) };
        match (operation, width) {
            (And, 1) => self.and(a, b),
            (Or, 1) => self.or(a, b),
            (Xor, 1) => !self.compare(Relation::Equal, a, b),
            (Resize, _)
                if matches!(self.node(a), Node::Apply(Symbol::And | Symbol::Compare(_), _)) =>
            {
                let [one, zero] = [1, 0].map(|bits| self.number(Number::new(bits, width)));
                self.select(a, one, zero)
            }
            _ => {
                self.intern(Node::Apply(Symbol::Compute(operation, width), [a, b, Formula::FALSE]))
            }
        }
    }

    pub(super) fn apply(&mut self, symbol: Symbol, [a, b, c]: [Formula; MAX_ARITY]) -> Formula {
        match symbol {
            Symbol::And => self.and(a, b),
            Symbol::Select => self.select(a, b, c),
            Symbol::Compare(relation) => self.compare(relation, a, b),
            Symbol::Compute(operation, width) => self.compute(operation, width, a, b),
            Symbol::Uninterpreted(operator) => {
                let is_turned = self.program.operators[operator].commutative && b < a;
                self.intern(Node::Apply(symbol, if is_turned { [b, a, c] } else { [a, b, c] }))
            }
            Symbol::Overflows(..) | Symbol::Output(_) => {
                self.intern(Node::Apply(symbol, [a, b, c]))
            }
        }
    }
}
