//! What is known at a place: which conditions are true, and which values are not poison.

use std::mem::replace;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Search;
use super::bounds::Integer;
use crate::analysis::conditions::facts::{Tested, split};
use crate::analysis::conditions::formulas::{Birth, Formula, Formulas, Node};
use crate::analysis::conditions::search::Outcome;
use crate::analysis::conditions::{Decider, MAX_SIZE};
use crate::program::{AnnotationKind, Op, Operation, OperatorKind, Point, Proc, Program, Value};

/// How many tests of a formula are looked at, and how many of them are used. The nearest come first.
const MAX_SCANNED: usize = 32;
const MAX_PREMISES: usize = 6;
/// How many values are visited in a search for one that is not poison.
const MAX_VISITED: usize = 48;

/// How far up the dominator tree the tests of a result are looked for, and how many go along with it.
const MAX_DISTANCE: usize = 8;
const MAX_GIVEN: usize = 2;

/// A bound is claimed only of the runs in which these conditions are true.
pub(super) type Given = SmallVec<[Formula; MAX_GIVEN]>;
/// A bound is claimed only of the runs in which none of these values is poison.
pub(super) type Defined = SmallVec<[Value; 4]>;

/// A true condition. A select's has no test.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Premise {
    pub(super) condition: Formula,
    pub(super) test: Option<Tested>,
}

/// A point, and what is supposed there beyond the tests that dominate it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) point: Point,
    pub(super) supposed: SmallVec<[Premise; 4]>,
    pub(super) defined: Defined,
}

impl Place {
    pub(super) fn new(point: Point, defined: Defined) -> Self {
        Self { point, supposed: SmallVec::new(), defined }
    }

    pub(super) fn suppose(
        &mut self,
        formulas: &mut Formulas,
        condition: Formula,
        test: Option<Tested>,
    ) {
        let parts = conjuncts(formulas, condition).into_iter();
        self.supposed.extend(parts.map(|condition| Premise { condition, test }));
    }
}

/// The tests of one procedure.
#[derive(Default)]
struct Index {
    /// In the order of their points.
    tests: Vec<(Point, Premise)>,
    /// Each part of a test, with the index of that test, in order.
    parts: Vec<(Formula, u32)>,
}

/// The tests of the procedures that a search has come to.
#[derive(Default)]
pub(super) struct Tests(FxHashMap<Proc, Index>);

impl Tests {
    /// The tests of which `formula` is a part, in the order of their points, up to `end`.
    pub(super) fn mentioning(
        &mut self,
        decider: &mut Decider,
        formula: Formula,
        end: Point,
    ) -> impl DoubleEndedIterator<Item = (Point, Premise)> + use<'_> {
        let proc = decider.program.blocks[end.block].proc;
        let Index { tests, parts } =
            self.0.entry(proc).or_insert_with(|| Index::new(decider, proc));
        let rest = &parts[parts.partition_point(|it| it.0 < formula)..];
        let count = rest.partition_point(|it| it.0 == formula && tests[it.1 as usize].0 <= end);
        rest[..count].iter().map(|it| tests[it.1 as usize])
    }
}

impl Index {
    fn new(Decider { formulas, facts, .. }: &mut Decider, proc: Proc) -> Self {
        let mut index = Self::default();
        for (from, test) in facts.tests_in(formulas, proc) {
            for condition in conjuncts(formulas, test.condition) {
                index.add_parts(formulas, condition);
                index.tests.push((from, Premise { condition, test: Some(test) }));
            }
        }
        index.parts.sort_unstable();
        index.parts.dedup();
        index
    }

    fn add_parts(&mut self, formulas: &Formulas, formula: Formula) {
        let Node::Apply(_, operands) = formulas.node(formula) else { return };
        for operand in operands.into_iter().filter(|&it| formulas.birth(it).is_some()) {
            self.parts.push((operand, self.tests.len() as u32));
            self.add_parts(formulas, operand);
        }
    }
}

/// The parts of a conjunction that are small enough to use.
fn conjuncts(formulas: &mut Formulas, condition: Formula) -> SmallVec<[Formula; 4]> {
    let mut parts = smallvec![formulas.unfold(condition)];
    split(formulas, &mut parts);
    parts.iter_mut().for_each(|it| *it = formulas.unfold(*it));
    parts.retain(|&mut it| formulas.size(it) <= MAX_SIZE);
    parts
}

/// Whether a formula has just one leaf.
fn is_unary(formulas: &Formulas, formula: Formula) -> bool {
    let Node::Apply(_, operands) = formulas.node(formula) else { return true };
    let mut variables = operands.into_iter().filter(|&it| formulas.birth(it).is_some());
    variables.next().is_some_and(|it| is_unary(formulas, it)) && variables.next().is_none()
}

pub(super) fn contains(formulas: &Formulas, whole: Formula, part: Formula) -> bool {
    // A formula is made after its parts.
    let is_in = |it: Formula| it == part || it > part && contains(formulas, it, part);
    whole == part
        || matches!(formulas.node(whole), Node::Apply(_, operands) if operands.into_iter().any(is_in))
}

impl Search<'_, '_> {
    /// Runs a proof at another place.
    pub(super) fn at(&mut self, place: Place, proof: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let places = &mut self.known.places;
        let count = places.len() as u32;
        let number = places
            .get(&place)
            .copied()
            .unwrap_or_else(|| *places.entry(place.clone()).or_insert(count));
        let outer = (replace(&mut self.place, place), replace(&mut self.place_number, number));
        let outcome = proof(self);
        if guard!("supposition-ends", true, self.place.point != outer.0.point) {
            (self.place, self.place_number) = outer;
        }
        outcome
    }

    /// The true conditions of which `formula` is a part.
    pub(super) fn premises(&mut self, formula: Formula) -> SmallVec<[Premise; MAX_PREMISES]> {
        let Self { decider, known, place, .. } = self;
        let (program, mut found) = (decider.program, SmallVec::new());
        let supposed = place.supposed.iter().rev().copied();
        found.extend(supposed.filter(|it| contains(&decider.formulas, it.condition, formula)));
        let end = guard!("premise-comes-earlier", place.point, Point::end(place.point.block));
        let earlier = known.tests.mentioning(decider, formula, end).rev().take(MAX_SCANNED);
        let above = earlier.filter(|(from, _)| {
            guard!("premise-dominates", program.dominates(from.block, place.point.block))
        });
        found.extend(above.map(|it| it.1).take(MAX_PREMISES));
        found
    }

    /// The true conditions that are about just one leaf that is defined at `birth`, such as that a
    /// result is not -1. They may rule out some of the ways to get there.
    pub(super) fn tests_of_born(&mut self, birth: Birth) -> Given {
        let Decider { program, formulas, facts, .. } = self.decider;
        let above = program.edges_above(self.place.point.block, birth.point.block, MAX_DISTANCE);
        let tested: SmallVec<[_; MAX_DISTANCE]> =
            above.filter_map(|(from, to)| Some(facts.condition(formulas, from, to)?.0)).collect();
        let all = self.place.supposed.iter().map(|it| it.condition).chain(tested);
        all.filter(|&it| formulas.birth(it) == Some(birth) && is_unary(formulas, it))
            .take(MAX_GIVEN)
            .collect()
    }

    /// A value with the bits of `formula` that `accepts`, and that is not poison here. It is one
    /// whose poison would reach the claim or a test that has been passed.
    pub(super) fn defined_value(
        &mut self,
        formula: Formula,
        accepts: impl Fn(Value) -> bool,
    ) -> Option<Value> {
        self.find_defined(formula, |formulas, it| formulas.of(it) == formula && accepts(it))
    }

    /// Whether `x` is the operand of a `zext nneg` that is not poison.
    pub(super) fn is_extended_as_positive(&mut self, x: Integer) -> bool {
        let program = self.decider.program;
        let is_extension = |formulas: &mut Formulas, it: Value| {
            program.operator_of(it).is_some_and(|data| {
                data.op == Op::Compute(Operation::Resize) && data.width > Some(x.width.into())
            }) && guard!(
                "extension-is-nneg",
                program.values[it].annotation.is(AnnotationKind::NoSignedWrap)
            ) && formulas.of(program.operands(it)[0]) == x.formula
        };
        self.find_defined(x.formula, is_extension).is_some()
    }

    /// Looks through the values that are not poison here, as far as they may contain `formula`.
    fn find_defined(
        &mut self,
        formula: Formula,
        accepts: impl Fn(&mut Formulas, Value) -> bool,
    ) -> Option<Value> {
        let tests = self.premises(formula).into_iter().filter_map(|it| it.test);
        let own = tests.filter(|it| guard!("callee-test-defines-nothing", it.is_own));
        let mut pending: SmallVec<[_; 16]> = own.map(|it| it.by).collect();
        self.place.defined.iter().for_each(|&it| pending.push(it));
        let Decider { program, formulas, .. } = self.decider;
        let birth = formulas.birth(formula)?.point;
        for _ in 0..MAX_VISITED {
            let value = pending.pop()?;
            if program.point(value).is_some_and(|it| it >= birth) {
                if accepts(formulas, value) {
                    return Some(value);
                }
                poisonous_operands(program, value).iter().for_each(|&it| pending.push(it));
            }
        }
        None
    }
}

/// The operands that make `value` poison if they are.
fn poisonous_operands(program: &Program, value: Value) -> &[Value] {
    let operands = program.operands(value);
    let Some(data) = program.operator_of(value) else {
        return if program.source(value) == value { &[] } else { operands };
    };
    let is_pair = |it| {
        let data = program.operator_of(program.source(it));
        data.is_some_and(|data| matches!(data.op, Op::WithOverflow(..)))
    };
    match data.op {
        _ if data.kind == OperatorKind::Select => {
            guard!("select-hides-poison", &operands[..1], operands)
        }
        Op::Field(_) if is_pair(operands[0]) => operands,
        Op::Uninterpreted | Op::Field(_) => guard!("operator-hides-poison", &[], operands),
        _ => operands,
    }
}
