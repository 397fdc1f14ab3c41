//! What has been tested on every path to a point, in its procedure or in a callee that has returned.
//!
//! A *fact* is an equality, directed from the more recent formula to the other. It holds wherever
//! its point dominates: the leaves are defined before that point, so a path that defines one anew
//! must pass the point again.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::{SmallVec, smallvec};

use super::formulas::{Formula, Formulas, Node, Origin, Symbol};
use super::{MAX_GUARDS, MAX_SIZE};
use crate::program::{
    Block, Call, Cases, Number, Operation, Point, Proc, Program, Relation, Value,
};

/// The most cases of a switch that the condition of one edge mentions. Each takes four nodes, so
/// they leave half of [`MAX_SIZE`] to the claim.
const MAX_CASES: usize = 6;
/// The most conditions that a procedure hands to its callers. Each costs a fact at every call, and
/// a helper that validates its arguments seldom makes more tests.
const MAX_GUARANTEES: usize = 16;
/// The most facts that are applied to one formula in a row, as in `a == b`, `b == c`, `c == 0`.
/// Longer chains are rare, and the limit keeps a lookup constant in time.
const MAX_CHAIN: usize = 4;
/// How deep calls may be nested in a test for all to be seen as operators. It is two in `f(g(x))`.
const MAX_NESTED_CALLS: usize = 3;
/// How many edges have their facts cached. That covers most functions, and takes little memory.
const RECENT_EDGES: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Fact {
    /// The formula that is replaced by `new` from the point `from` on. It is never negated.
    old: Formula,
    new: Formula,
    from: Point,
    /// The value whose test established it, unless it is only supposed.
    test: PackedOption<Value>,
}

/// A condition, and the value that is tested for it unless it is only supposed.
type Test = (Formula, Option<Value>);
pub(super) type EdgeFacts = SmallVec<[Fact; 4]>;

/// A condition that has been found true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tested {
    pub(super) condition: Formula,
    pub(super) by: Value,
    /// Whether this activation has tested that value, and not a callee.
    pub(super) is_own: bool,
}

enum Source {
    Edge(Block),
    Assumption(Value, Value),
    Return(Call),
}

/// A point, with the further facts of an edge that leaves it or of an arm of a select.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) point: Point,
    pub(super) edge: &'a [Fact],
}

impl From<Point> for Place<'_> {
    fn from(point: Point) -> Self {
        Self { point, edge: &[] }
    }
}

pub(super) struct Facts<'a> {
    program: &'a Program,
    /// For each node, the index of its facts in `lists` plus one, or zero if it has none.
    list_of: Vec<u32>,
    /// The facts about one formula, in order of their points, none of which dominates another.
    /// The condition of a branch has two, one for each successor.
    lists: Vec<SmallVec<[Fact; 2]>>,
    /// The facts of some edges. Questions in a row tend to go back over the same ones.
    recent_edges: Vec<(Option<(Block, Block)>, EdgeFacts)>,
    /// The conditions that the inputs of a procedure meet if it returns, because it would have
    /// aborted otherwise. Each comes with the value that was tested.
    guarantees: SecondaryMap<Proc, Vec<(Formula, Value)>>,
    /// Whether a procedure has an equality of which neither side is a constant.
    pub(super) equates_variables: SecondaryMap<Proc, bool>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(program: &'a Program, formulas: &mut Formulas) -> Self {
        let mut facts = Self {
            program,
            list_of: Vec::new(),
            lists: Vec::with_capacity(program.blocks.len()),
            recent_edges: vec![Default::default(); RECENT_EDGES],
            guarantees: SecondaryMap::new(),
            equates_variables: SecondaryMap::new(),
        };
        program.callees_first().into_iter().for_each(|proc| facts.collect(formulas, proc));
        facts
    }

    /// Where `proc` learns something, in order.
    fn sources(&self, proc: Proc) -> Vec<(Point, Source)> {
        let program = self.program;
        let edges = program.blocks_of(proc).filter_map(|block| {
            Some((Point::start(block), Source::Edge(program.sole_entry(block)?)))
        });
        let assumptions = program.conditions.assumptions[proc]
            .iter()
            .map(|it| (it.from, Source::Assumption(it.value, it.zero)));
        let returns = program.procs[proc].calls.iter().filter_map(|&call| {
            let data = &program.calls[call];
            let after = Point {
                position: guard!("guarantee-after-call", data.at.position + 1, data.at.position),
                ..data.at
            };
            (!self.guarantees[data.callee].is_empty()).then_some((after, Source::Return(call)))
        });
        let mut sources = Vec::with_capacity(2 * program.blocks_of(proc).len());
        sources.extend(edges.chain(assumptions).chain(returns));
        sources.sort_by_key(|&(point, _)| point);
        sources
    }

    /// All that `proc` has tested, as it is written, each with the point from which it holds.
    pub(super) fn tests_in(&self, formulas: &mut Formulas, proc: Proc) -> Vec<(Point, Tested)> {
        let mut all = Vec::new();
        for (point, source) in self.sources(proc) {
            let own = |(condition, by)| (point, Tested { condition, by, is_own: true });
            match source {
                Source::Edge(from) => {
                    all.extend(self.condition(formulas, from, point.block).map(own));
                }
                Source::Assumption(test, zero) if formulas.of(zero) == Formula::FALSE => {
                    all.push(own((formulas.of(test), test)));
                }
                Source::Assumption(..) => {}
                Source::Return(call) => {
                    for &(guarantee, by) in &self.guarantees[self.program.calls[call].callee] {
                        let condition = formulas.at_call(guarantee, call);
                        all.push((point, Tested { condition, by, is_own: false }));
                    }
                }
            }
        }
        for &(by, [first, end]) in &self.program.conditions.ranges[proc] {
            let number =
                |formulas: &mut Formulas, bits| formulas.number(Number::new(bits, first.width));
            let offset = number(formulas, first.bits.wrapping_neg());
            let count = number(formulas, end.bits.wrapping_sub(first.bits));
            let value = formulas.of_like(by, count);
            let distance = if first.bits == 0 {
                value
            } else {
                formulas.compute(Operation::Add, first.width, value, offset)
            };
            let condition = formulas.compare(Relation::UnsignedLess, distance, count);
            all.extend(
                self.program
                    .point(by)
                    .map(|it| (it.just_after(), Tested { condition, by, is_own: true })),
            );
        }
        all.sort_by_key(|it| it.0);
        all
    }

    fn collect(&mut self, formulas: &mut Formulas, proc: Proc) {
        let program = self.program;
        for (point, source) in self.sources(proc) {
            match source {
                Source::Edge(from) => {
                    if let Some(condition) = self.condition(formulas, from, point.block) {
                        self.learn(formulas, condition, point);
                    }
                }
                Source::Assumption(test, zero) => {
                    let [value, zero] = [test, zero].map(|it| formulas.of(it));
                    let condition = !formulas.compare(Relation::Equal, value, zero);
                    if zero == Formula::FALSE {
                        self.learn(formulas, (condition, test), point);
                    } else {
                        // Every dereference gives such a fact, too many to hand to the callers.
                        equalities(formulas, condition, point, Some(test))
                            .for_each(|it| self.insert(it));
                    }
                }
                Source::Return(call) => {
                    for (guarantee, test) in self.guarantees[program.calls[call].callee].clone() {
                        let condition = formulas.at_call(guarantee, call);
                        self.learn(formulas, (condition, test), point);
                    }
                }
            }
        }
    }

    /// Something that holds whenever an edge is taken, and the value that is tested for it.
    pub(super) fn condition(
        &self,
        formulas: &mut Formulas,
        from: Block,
        to: Block,
    ) -> Option<(Formula, Value)> {
        let conditions = &self.program.conditions;
        let branch = conditions.branches[from]?;
        let is_default = to == branch.otherwise;
        let cases = match branch.cases {
            Cases::False => {
                return Some((formulas.of(branch.tested).negated_if(!is_default), branch.tested));
            }
            Cases::Of(switch) if is_default => {
                let all = &conditions.switches[switch];
                &all[..all.len().min(MAX_CASES)]
            }
            Cases::Of(switch) => {
                Some(conditions.cases_for(switch, to)).filter(|cases| cases.len() <= MAX_CASES)?
            }
        };
        let tested = formulas.of(branch.tested);
        let is_case = cases.iter().fold(Formula::FALSE, |is_earlier, &(_, number)| {
            let number = formulas.number(number);
            let is_this = formulas.compare(Relation::Equal, tested, number);
            formulas.or(is_earlier, is_this)
        });
        Some((is_case.negated_if(is_default), branch.tested))
    }

    /// What holds on an edge, beyond what holds before it.
    pub(super) fn on_edge(&mut self, formulas: &mut Formulas, from: Block, to: Block) -> EdgeFacts {
        if self.program.conditions.branches[from].is_none() {
            return EdgeFacts::new();
        }
        let (cached, slot) = (Some((from, to)), (from.index() + to.index()) % RECENT_EDGES);
        if self.recent_edges[slot].0 != cached {
            let test = self.condition(formulas, from, to).map(|(it, test)| (it, Some(test)));
            let facts = test.map(|test| self.suppose(formulas, test, Point::end(from)));
            self.recent_edges[slot] = (cached, facts.unwrap_or_default());
        }
        EdgeFacts::from_slice(&self.recent_edges[slot].1)
    }

    /// The facts that `condition` would bring at `point`.
    pub(super) fn suppose(&self, formulas: &mut Formulas, condition: Test, at: Point) -> EdgeFacts {
        let conjuncts = self.conjuncts(formulas, condition.0, at).into_iter();
        conjuncts.flat_map(|it| equalities(formulas, it, at, condition.1)).collect()
    }

    /// The equalities that are tested on the edge of a place, or on the last edges before it.
    pub(super) fn equalities_near(&self, formulas: &mut Formulas, at: Place) -> Vec<Test> {
        let program = self.program;
        let entry = program.procs[program.blocks[at.point.block].proc].entry;
        let own = at.edge.iter().filter(|it| it.new == Formula::TRUE);
        let mut all: Vec<_> = own.map(|it| (it.old, it.test.expand())).collect();
        for (from, to) in program.edges_above(at.point.block, entry, MAX_GUARDS) {
            if let Some((condition, test)) = self.condition(formulas, from, to)
                && guard!("equation-is-tested", !condition.is_negated())
            {
                all.push((condition, Some(test)));
            }
        }
        all.retain(|it| formulas.is_equality(it.0));
        all
    }

    fn learn(&mut self, formulas: &mut Formulas, (condition, test): (Formula, Value), from: Point) {
        let program = self.program;
        let proc = program.blocks[from.block].proc;
        let data = &program.procs[proc];
        let precedes_exit = data.exit.is_some_and(|exit| {
            guard!("guarantee-on-every-return", program.dominates(from.block, exit))
        });
        for conjunct in self.conjuncts(formulas, condition, from) {
            for fact in equalities(formulas, conjunct, from, Some(test)) {
                self.equates_variables[proc] |= formulas.birth(fact.new).is_some();
                self.insert(fact);
            }
            if precedes_exit
                && formulas.birth(conjunct).is_some_and(|birth| birth.by == Origin::Input)
                && self.guarantees[proc].len() < MAX_GUARANTEES
            {
                self.guarantees[proc].push((conjunct, test));
            }
        }
    }

    /// The conjuncts of a condition and of what it implies, without those known at `point` already.
    fn conjuncts(
        &self,
        formulas: &mut Formulas,
        condition: Formula,
        point: Point,
    ) -> SmallVec<[Formula; 4]> {
        let mut parts: SmallVec<[_; 4]> = smallvec![condition];
        while let Some(&last) = parts.last().filter(|&&it| formulas.has_hidden_parts(it))
            && parts.len() <= MAX_NESTED_CALLS
            && formulas.size(last) <= MAX_SIZE
            && let applied = formulas.with_calls_as_operators(last)
            && applied != last
        {
            parts.push(applied);
        }
        // The guard of a signed loop is `0 < n`, and its other tests are about `!=`.
        if let Some((Relation::SignedLess, count, bound)) = formulas.as_comparison(condition)
            && let Some(Number { bits: 1, width: width @ 2.. }) = formulas.as_number(bound)
            && guard!("positive-is-not-zero", condition.is_negated())
        {
            let zero = formulas.number(Number::new(0, width));
            parts.push(!formulas.compare(Relation::Equal, count, zero));
        }
        split(formulas, &mut parts);
        for part in &mut parts {
            *part = self.simplify(formulas, *part, point.into(), &mut drop);
        }
        split(formulas, &mut parts);
        parts.retain(|&mut part| part != Formula::TRUE && formulas.size(part) <= MAX_SIZE);
        parts
    }

    fn insert(&mut self, fact: Fact) {
        if fact.old == fact.new || self.find(fact.old, fact.from).is_some() {
            return;
        }
        let index = fact.old.index();
        if self.list_of.len() <= index {
            self.list_of.resize((index + 1).next_multiple_of(1024), 0);
        }
        if self.list_of[index] == 0 {
            self.lists.push(SmallVec::new());
            self.list_of[index] = self.lists.len() as u32;
        }
        let list = &mut self.lists[self.list_of[index] as usize - 1];
        list.insert(list.partition_point(|it| it.from < fact.from), fact);
    }

    #[inline]
    fn find(&self, formula: Formula, point: Point) -> Option<&Fact> {
        let Some(&number @ 1..) = self.list_of.get(formula.index()) else { return None };
        let list = &self.lists[number as usize - 1];
        let latest = list[..list.partition_point(|it| {
            guard!("fact-comes-earlier", it.from <= point, it.from.block <= point.block)
        })]
            .last();
        latest.filter(|fact| {
            guard!("fact-dominates", self.program.dominates(fact.from.block, point.block))
        })
    }

    /// Whether the tests on the way to `point` contradict each other.
    pub(super) fn is_contradictory(&self, at: Place) -> bool {
        self.find(Formula::FALSE, at.point).is_some()
            || at.edge.iter().any(|it| it.old == Formula::FALSE)
    }

    /// Applies the facts at `point` and those of an edge from there, and reports each test it uses.
    #[inline(always)]
    pub(super) fn simplify(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        at: Place,
        used: &mut impl FnMut(Value),
    ) -> Formula {
        match formulas.node(formula) {
            Node::Number(_) => formula,
            Node::Leaf(_) | Node::Outer(_) => self.follow(formula, at, used),
            Node::Apply(..) => self.simplify_application(formulas, formula, at, used),
        }
    }

    fn simplify_application(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        at: Place,
        used: &mut impl FnMut(Value),
    ) -> Formula {
        let whole = self.follow(formula, at, used);
        if whole != formula {
            return whole;
        }
        let rebuilt =
            formulas.map_operands(formula, |formulas, it| self.simplify(formulas, it, at, used));
        if rebuilt == formula { formula } else { self.follow(rebuilt, at, used) }
    }

    /// Whether one of the alternatives of a claim must be true if all the others are false.
    pub(super) fn covers_all_cases(
        &self,
        formulas: &mut Formulas,
        claim: Formula,
        point: Point,
    ) -> bool {
        if !claim.is_negated() || !matches!(formulas.node(claim), Node::Apply(Symbol::And, _)) {
            return false;
        }
        let mut denials = smallvec![!claim];
        split(formulas, &mut denials);
        (0..denials.len()).any(|index| {
            let others = denials[..index].iter().chain(&denials[index + 1..]);
            let assumed: EdgeFacts =
                others.flat_map(|&it| equalities(formulas, it, point, None)).collect();
            self.simplify(formulas, denials[index], Place { point, edge: &assumed }, &mut drop)
                == Formula::FALSE
        })
    }

    /// Applies the facts about `formula` as a whole. Most formulas have none.
    #[inline(always)]
    fn follow(&self, formula: Formula, at: Place, used: &mut impl FnMut(Value)) -> Formula {
        let has_facts = self.list_of.get(formula.index()).is_some_and(|&number| number > 0);
        if has_facts || !at.edge.is_empty() {
            self.follow_chain(formula, at, used)
        } else {
            formula
        }
    }

    fn follow_chain(
        &self,
        mut formula: Formula,
        at: Place,
        used: &mut impl FnMut(Value),
    ) -> Formula {
        for _ in 0..MAX_CHAIN {
            let old = formula.positive();
            let fact =
                || self.find(old, at.point).or_else(|| at.edge.iter().find(|it| it.old == old));
            let Some(fact) = (old != Formula::FALSE).then(fact).flatten() else { break };
            fact.test.expand().into_iter().for_each(&mut *used);
            formula = fact.new.negated_if(formula.is_negated());
        }
        formula
    }
}

/// Takes the conjunctions among `parts` apart.
pub(super) fn split(formulas: &Formulas, parts: &mut SmallVec<[Formula; 4]>) {
    let mut index = 0;
    while let Some(&part) = parts.get(index) {
        match formulas.node(part) {
            Node::Apply(Symbol::And, [a, b, _])
                if guard!("fact-of-conjunction", !part.is_negated()) =>
            {
                parts[index] = a;
                parts.push(b);
            }
            _ => index += 1,
        }
    }
}

/// A condition equals true, and if it is an equality, one side equals the other.
fn equalities(
    formulas: &Formulas,
    condition: Formula,
    from: Point,
    test: Option<Value>,
) -> impl Iterator<Item = Fact> + use<> {
    let rank = |it| (formulas.as_number(it).is_none(), formulas.birth(it), formulas.size(it), it);
    let sides = match formulas.node(condition) {
        Node::Apply(Symbol::Compare(Relation::Equal), [a, b, _]) if !condition.is_negated() => {
            Some(if rank(a) > rank(b) { (a, b) } else { (b, a) })
        }
        _ => None,
    };
    [(condition, Formula::TRUE)].into_iter().chain(sides).map(move |(old, new)| Fact {
        old: old.positive(),
        new: new.negated_if(old.is_negated()),
        from,
        test: test.into(),
    })
}
