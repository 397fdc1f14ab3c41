//! Proposes lemmas for a term whose bound is not inductive by itself. No guess has to be right.

use smallvec::SmallVec;

use super::Search;
use super::bounds::{Bound, Integer, Linear, Side};
use super::lemmas::Source;
use super::premises::contains;
use crate::analysis::conditions::Decider;
use crate::analysis::conditions::formulas::{Formula, Node, Symbol};
use crate::program::Signedness::{Signed, Unsigned};
use crate::program::{Block, Def, Family, Operation, OperatorKind, Point, Value};

/// How many of the formulas that a variable's next value is computed from are looked at.
const MAX_RELATIVES: usize = 16;
/// How many tests of each of them are looked at.
const MAX_TESTS: usize = 3;
const MAX_GUESSES: usize = 12;
/// How many phis and selects may lie between a variable and its next value.
const MAX_JOINS: u32 = 4;

impl Search<'_, '_> {
    /// Bounds of `x` from one side that could be of use to `goal`.
    pub(super) fn guesses(
        &mut self,
        goal: &Bound,
        (x, side): (Integer, Side),
        source: Source,
    ) -> Vec<Bound> {
        let program = self.decider.program;
        let mut all = match source {
            Source::Edges(header) => self.guesses_for_loop(goal, x, side, header),
            Source::Changes(family) => self.guesses_for_variable(x, side, family),
            Source::Return(call) => self.bounds_by(x, side, &program.calls[call].arguments),
            Source::Callers(_) => Vec::new(),
        };
        all.extend(self.range(x, side, 0).filter(|_| side == Side::Lower));
        let mut useful = Vec::new();
        for guess in all.into_iter().map(Linear::in_lowest_terms) {
            let helps =
                || goal.reduced_by(&guess, x).is_some_and(|rest| rest.truth() != Some(false));
            if guess.side_of(x) == Some(side)
                && guess.truth().is_none()
                && guess != *goal
                && !useful.contains(&guess)
                && helps()
            {
                useful.push(guess);
            }
        }
        useful.truncate(MAX_GUESSES);
        useful
    }

    /// A bound of `x` by each of these values that has its type.
    fn bounds_by(&mut self, x: Integer, side: Side, values: &[Value]) -> Vec<Bound> {
        let bound = |&value: &Value| {
            let formula = self.decider.formulas.of(value);
            (self.decider.formulas.width(formula)? == u32::from(x.width)).then_some(())?;
            self.ordering(x, side, x.like(formula), 0)
        };
        values.iter().filter_map(bound).collect()
    }

    /// A variable may stay on one side of its initial value, of what is assigned to it, of the others
    /// of its family, or of what it is compared with.
    fn guesses_for_variable(&mut self, x: Integer, side: Side, family: Family) -> Vec<Bound> {
        let conditions = &self.decider.program.conditions;
        let (data, leaf) =
            (&conditions.families[family], self.leaf(x.formula).expect("it is found in one"));
        let contents = &conditions.found_in[&leaf].1;
        let index = contents.iter().position(|&it| it == leaf).expect("it is among them");
        let next = data.changes.iter().map(|it| it.1[index]).take(MAX_RELATIVES);
        let (relatives, mut values) = self.relatives(next, None);
        values.push(data.initial[index]);
        values.extend(contents);
        let mut all = self.bounds_by(x, side, &values);
        all.extend(self.bounds_by_tests(x, &relatives, (None, 1)));
        all
    }

    /// A phi may stay on one side of a value from before the loop, keep up with the loop's counter,
    /// or stop at what it is compared with.
    fn guesses_for_loop(
        &mut self,
        goal: &Bound,
        x: Integer,
        side: Side,
        header: Block,
    ) -> Vec<Bound> {
        let (program, phi) = (self.decider.program, self.leaf(x.formula).expect("it is a phi"));
        let (relatives, mut values) = self.relatives([phi].into_iter(), Some(header));
        let strides = program.operands(phi).iter().take(MAX_RELATIVES).filter_map(|&next| {
            let next = self.decider.formulas.of_like(next, x.formula);
            self.stride(next, x.formula, side, MAX_JOINS)
        });
        let stride = strides.max().unwrap_or(0);
        values.retain(|&it| stride <= 0 || it != program.source(program.operands(phi)[0]));
        let mut all = self.bounds_by(x, side, &values);
        all.extend(self.bounds_by_tests(x, &relatives, (Some(header), stride)));
        for &sibling in relatives.iter().filter(|&&it| it != x.formula) {
            all.extend(self.bound_by_sibling(x, side, sibling));
        }
        if stride > 0 {
            for counter in
                self.counters(goal, header).into_iter().filter(|it| it.formula != x.formula)
            {
                all.extend(self.bound_by_counter((x, stride), side, counter));
            }
        }
        all
    }

    /// What some values are computed from: the formulas within a loop, and the values that enter it.
    fn relatives(
        &mut self,
        roots: impl Iterator<Item = Value>,
        header: Option<Block>,
    ) -> (Vec<Formula>, Vec<Value>) {
        let Decider { program, formulas, .. } = self.decider;
        let is_inside = |point: Option<Point>| {
            point.is_some_and(|it| header.is_none_or(|header| it.block >= header))
        };
        let (mut inside, mut entering, mut pending) =
            (Vec::new(), Vec::new(), Vec::from_iter(roots));
        let mut next = 0;
        while let Some(value) =
            pending.get(next).map(|&it| program.source(it)).filter(|_| next < 2 * MAX_RELATIVES)
        {
            let formula = formulas.of(value);
            next += 1;
            if !is_inside(formulas.birth(formula).map(|it| it.point)) {
                entering.push(value);
            } else if !inside.contains(&formula) {
                inside.push(formula);
                let is_select =
                    program.operator_of(value).is_some_and(|it| it.kind == OperatorKind::Select);
                let is_join = is_select || matches!(program.values[value].def, Def::Phi(_));
                let operands =
                    program.operands(value).iter().skip(is_select.into()).take(MAX_RELATIVES);
                for &operand in operands.filter(|&&it| is_join || is_inside(program.point(it))) {
                    if is_join {
                        formulas.of_like(operand, formula);
                    }
                    pending.push(operand);
                }
            }
        }
        inside.retain(|&it| matches!(formulas.node(it), Node::Leaf(_)));
        (inside, entering)
    }

    /// What either outcome of a test would say of `x`, were it in the place of a relative. A variable
    /// gets one step beyond the values that pass its test.
    fn bounds_by_tests(
        &mut self,
        x: Integer,
        relatives: &[Formula],
        (header, stride): (Option<Block>, i128),
    ) -> Vec<Bound> {
        let (program, mut all) = (self.decider.program, Vec::new());
        for &relative in relatives {
            let Some(birth) = self.decider.formulas.birth(relative) else { continue };
            if self.decider.formulas.width(relative) != Some(x.width.into()) {
                continue;
            }
            let last = program
                .blocks_of(program.blocks[birth.point.block].proc)
                .next_back()
                .expect("it has an entry");
            let tests = self.known.tests.mentioning(self.decider, relative, Point::end(last));
            let mut conditions: SmallVec<[_; 8]> =
                tests.take(2 * MAX_TESTS).map(|it| it.1.condition.positive()).collect();
            // The edges from a latch mostly lead to joins, where no test is known.
            let latch =
                header.and_then(|it| program.conditions.branches[*program.latches(it).first()?]);
            conditions.extend(latch.map(|it| self.decider.formulas.of(it.tested).positive()));
            conditions.retain(|&mut it| contains(&self.decider.formulas, it, relative));
            conditions.dedup();
            for condition in conditions.into_iter().flat_map(|it| [it, !it]) {
                for rule in self.consequences(condition, x.like(relative)).unwrap_or_default() {
                    let bound = self
                        .about(rule, relative)
                        .and_then(|it| self.in_terms_of(x, relative, &it.bound, header));
                    let Some(bound) = bound else { continue };
                    all.extend([stride, 1, 0].map(|slack| bound.plus_constant(slack)));
                }
            }
        }
        all
    }

    /// `bound` with `x` for `relative`, if its other terms are there at the header. The end of an array
    /// is written out, since its flags count only once it has been tested.
    fn in_terms_of(
        &mut self,
        x: Integer,
        relative: Formula,
        bound: &Bound,
        header: Option<Block>,
    ) -> Option<Bound> {
        let mut sum = Linear::constant(bound.constant);
        for (it, factor) in bound.terms() {
            let birth = self.decider.formulas.birth(it.formula).map(|it| it.point);
            let part = match it.formula == relative {
                true => self.sum(&[(x, 1)], 0),
                false if birth > header.map(Point::start) => return None,
                false => self.written_out(it, false),
            };
            sum = sum.plus(&part?, factor)?;
        }
        Some(sum)
    }

    fn written_out(&mut self, x: Integer, is_offset: bool) -> Option<Linear> {
        let is_wanted = match self.operation(x) {
            // A leaf may stand for a chain of any length.
            _ if self.leaf(x.formula).is_some() => false,
            Some((Symbol::Uninterpreted(_), _)) => true,
            Some((Symbol::Compute(Operation::ShiftLeft | Operation::Multiply, _), _)) => is_offset,
            _ => false,
        };
        let Some((sum, _)) = is_wanted.then(|| self.as_sum(x)).flatten() else {
            return self.sum(&[(x, 1)], 0);
        };
        sum.terms().try_fold(Linear::constant(sum.constant), |all, (it, factor)| {
            all.plus(
                &self.written_out(
                    if it.width == x.width { it.read(x.signedness) } else { it },
                    true,
                )?,
                factor,
            )
        })
    }

    /// How far at most `next` lies beyond `variable` on a side, in the cases in which it is a constant
    /// away from it.
    fn stride(&mut self, next: Formula, variable: Formula, side: Side, joins: u32) -> Option<i128> {
        let (base, step) = self.step(next).unwrap_or((next, 0));
        let own = -side.sign() * step;
        if base == variable {
            return Some(own);
        }
        let (joins, Decider { program, formulas, .. }) =
            (joins.checked_sub(1)?, &mut *self.decider);
        let arms: SmallVec<[_; 4]> = match formulas.node(base) {
            Node::Apply(Symbol::Select, [_, a, b]) => [a, b].into_iter().collect(),
            Node::Leaf(phi)
                if matches!(program.values[phi].def, Def::Phi(_))
                    && formulas.birth(base) > formulas.birth(variable) =>
            {
                program.operands(phi).iter().take(4).map(|&it| formulas.of_like(it, base)).collect()
            }
            // `n += is_wanted`
            Node::Apply(Symbol::Compute(Operation::Add, _), [a, b, _])
                if a == variable || b == variable =>
            {
                let added = if a == variable { b } else { a };
                let Node::Apply(Symbol::Select, [_, x, y]) = formulas.node(added) else {
                    return None;
                };
                let steps = [x, y].into_iter().filter_map(|it| formulas.as_number(it));
                return steps.map(|it| own - side.sign() * it.read(Signed)).max();
            }
            _ => return None,
        };
        arms.into_iter()
            .filter_map(|arm| Some(own + self.stride(arm, variable, side, joins)?))
            .max()
    }

    /// The phis of a header that the goal, the header or a latch compares.
    fn counters(&mut self, goal: &Bound, header: Block) -> SmallVec<[Integer; 4]> {
        let Decider { program, formulas, .. } = self.decider;
        let mut all: SmallVec<[_; 4]> = goal.integers().collect();
        for &block in program.latches(header).iter().take(1).chain([&header]) {
            let Some(branch) = program.conditions.branches[block] else { continue };
            let tested = formulas.of(branch.tested);
            let Some((relation, a, b)) = formulas.as_comparison(tested) else { continue };
            for mut side in [a, b] {
                while let Node::Apply(_, operands) = formulas.node(side) {
                    side = operands
                        .into_iter()
                        .max_by_key(|&it| formulas.birth(it))
                        .expect("there are three");
                }
                let signedness = relation.signedness().unwrap_or(Unsigned);
                all.extend(formulas.width(side).map(|width| Integer::new(side, signedness, width)));
            }
        }
        all.retain(|it| {
            formulas.birth(it.formula).is_some_and(|it| it.point == Point::start(header))
        });
        all
    }

    /// `x` keeps its first distance from another phi that it is computed from.
    fn bound_by_sibling(&mut self, x: Integer, side: Side, sibling: Formula) -> Option<Bound> {
        let formulas = &self.decider.formulas;
        let is_alike = formulas.birth(sibling) == formulas.birth(x.formula)
            && formulas.width(sibling) == Some(x.width.into());
        let [first, others_first] = [x.formula, sibling].map(|it| {
            let value =
                *self.decider.program.operands(self.leaf(it).filter(|_| is_alike)?).first()?;
            Some(x.like(self.decider.formulas.of_like(value, it)))
        });
        let sign = side.sign();
        self.sum(&[(x, sign), (first?, -sign), (x.like(sibling), -sign), (others_first?, sign)], 0)
    }

    /// `x` has moved by at most one `stride` for each step of `counter`.
    fn bound_by_counter(
        &mut self,
        (x, stride): (Integer, i128),
        side: Side,
        counter: Integer,
    ) -> Option<Bound> {
        let program = self.decider.program;
        let [own, others] = [x, counter].map(|it| Some(program.operands(self.leaf(it.formula)?)));
        let formulas = &mut self.decider.formulas;
        let (first, counter_first, counter_next) = (
            formulas.of(own?[0]),
            formulas.of(*others?.first()?),
            formulas.of_like(*others?.last()?, counter.formula),
        );
        let (_, step) = self.step(counter_next).filter(|it| it.0 == counter.formula)?;
        let (moved, counted) = (side.sign() * step.abs(), step.signum() * stride);
        let terms = [
            (x, moved),
            (x.like(first), -moved),
            (counter, counted),
            (counter.like(counter_first), -counted),
        ];
        self.sum(&terms, 0)
    }
}
