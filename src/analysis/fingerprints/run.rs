//! The run: callees are summarised bottom-up, and then each procedure is swept top-down.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::affine::{Affine, Form};
use super::hash::Hash;
use super::schedule::Schedule;
use crate::program::{Block, Def, Expansion, Operator, OperatorKind, Point, Proc, Program, Value};
use crate::stack::with_stack;

/// What a random number is drawn for.
#[derive(Clone, Copy)]
enum Draw {
    Operator,
    Select,
    Edge,
    Caller,
    Unknown,
    Activation,
}

/// The random number for one `part` of the entity at `place`.
fn draw(purpose: Draw, place: impl EntityRef, part: usize) -> Hash {
    Hash::noise((part as u64) << 3 | purpose as u64, place.index() as u64)
}

/// A random affine combination of alternatives, each with its number.
fn mix<H: Affine>(
    purpose: Draw,
    place: impl EntityRef,
    mut alternatives: impl Iterator<Item = (usize, H)>,
) -> Option<H> {
    let (_, first) = alternatives.next()?;
    Some(
        alternatives
            .fold(first, |sum, (number, next)| H::blend(draw(purpose, place, number), &next, &sum)),
    )
}

pub(super) fn hashes(program: &Program) -> Vec<Hash> {
    let weights = program
        .operators
        .keys()
        .map(|it| std::array::from_fn(|slot| draw(Draw::Operator, it, slot)));
    let mut run = Run {
        program,
        schedule: &Schedule::new(program),
        weights: weights.collect(),
        summaries: SecondaryMap::new(),
        passable: SecondaryMap::new(),
        swept: EntitySet::new(),
        carried: EntitySet::with_capacity(program.values.len()),
        hashes: vec![Hash::ZERO; program.values.len()],
        entering: Vec::new(),
        loop_fuel: 8 * (program.values.len() + program.blocks.len()),
    };
    for value in program.placeless() {
        run.hashes[value.index()] = run.evaluate(value, 0, |_| Hash::ZERO);
    }
    let callees_first = program.callees_first();
    run.summarise(&callees_first);
    callees_first.iter().rev().for_each(|&proc| run.sweep(proc));
    run.hashes
}

struct Run<'a> {
    program: &'a Program,
    schedule: &'a Schedule,
    /// The weights of each operator for its constant term and its first two operands.
    weights: Vec<[Hash; 3]>,
    /// The outputs of each procedure, over some paths that return and have no loop.
    summaries: SecondaryMap<Proc, Option<Vec<Form>>>,
    /// Whether such a path can get to the end of a block.
    passable: SecondaryMap<Block, bool>,
    swept: EntitySet<Proc>,
    /// What the phis of loops are computed from. A trip round a loop needs nothing else.
    carried: EntitySet<Value>,
    hashes: Vec<Hash>,
    /// The next hashes of the phis of one block.
    entering: Vec<(Value, Hash)>,
    /// How many more values may be evaluated for trips round loops. A value is evaluated once for
    /// each loop around it, and there is enough for a program that is all nested eight deep.
    loop_fuel: usize,
}

impl<'a> Run<'a> {
    /// The constant term of an operator for slot 0, and then the coefficient of each operand.
    fn weight(&self, operator: Operator, slot: usize) -> Hash {
        let drawn = self.weights[operator.index()].get(slot).copied();
        drawn.unwrap_or_else(|| draw(Draw::Operator, operator, slot))
    }

    /// The hash of a value that is no phi or input. `moment` tells its executions apart.
    fn evaluate<H: Affine>(
        &self,
        value: Value,
        moment: usize,
        mut operand: impl FnMut(Value) -> H,
    ) -> H {
        let program = self.program;
        let unknown = || H::fresh(draw(Draw::Unknown, value, moment));
        match program.values[value].def {
            Def::Copy(source) => operand(source),
            Def::Apply(operator, _) => {
                let (data, operands) = (&program.operators[operator], program.operands(value));
                if data.kind == OperatorKind::Select {
                    // All selects lean alike, since any two may turn out to have one condition.
                    let weight = draw(Draw::Select, Operator::new(0), 0);
                    return H::blend(weight, &operand(operands[1]), &operand(operands[2]));
                }
                let mut sum = H::constant(self.weight(operator, 0));
                for (index, &value) in operands.iter().enumerate() {
                    let slot = if data.commutative && index == 1 { 1 } else { index + 1 };
                    sum.add_scaled(self.weight(operator, slot), &operand(value));
                }
                self.as_number(value, sum, operand)
            }
            Def::Result(call, index) => {
                let data = &program.calls[call];
                self.summaries[data.callee].as_ref().map_or_else(unknown, |outputs| {
                    let activation = draw(Draw::Activation, call, moment);
                    outputs[index as usize]
                        .instantiate(activation, |input| operand(data.arguments[input]))
                })
            }
            Def::Phi(_) | Def::Input(_) | Def::Unknown => unknown(),
        }
    }

    /// Makes the number in `hash` what arithmetic says of `value`, where it stands for the rest.
    fn as_number<H: Affine>(
        &self,
        value: Value,
        hash: H,
        mut operand: impl FnMut(Value) -> H,
    ) -> H {
        let Some(Expansion { sum, unknown }) = self.program.expansion(value) else { return hash };
        let mut number = H::constant(Hash::factor(0, sum.constant));
        number.add_scaled(Hash::factor(1, unknown), &hash);
        for &(value, factor) in &sum.terms {
            number.add_scaled(Hash::factor(0, factor), &operand(value));
        }
        number
    }

    /// Summarises each procedure as soon as it has a path through summarised callees.
    fn summarise(&mut self, callees_first: &[Proc]) {
        let program = self.program;
        let mut pending: VecDeque<_> = callees_first.iter().copied().collect();
        let mut waiting = EntitySet::new();
        while let Some(proc) = pending.pop_front() {
            let data = &program.procs[proc];
            if data.callers.is_empty() || data.outputs.is_empty() {
                continue;
            }
            if !self.can_return(proc) {
                waiting.insert(proc);
                continue;
            }
            let known = &mut FxHashMap::default();
            self.summaries[proc] =
                Some(data.outputs.iter().map(|&output| self.form(output, known)).collect());
            let callers = data.callers.iter().map(|&call| program.caller(call));
            pending.extend(callers.filter(|&caller| waiting.remove(caller)));
        }
    }

    fn can_return(&mut self, proc: Proc) -> bool {
        let program = self.program;
        let data = &program.procs[proc];
        program.blocks_of(proc).for_each(|block| self.passable[block] = true);
        for call in data.calls.iter().map(|&call| &program.calls[call]) {
            if self.summaries[call.callee].is_none()
                && !program.procs[call.callee].outputs.is_empty()
            {
                self.passable[call.at.block] = false;
            }
        }
        for block in program.blocks_of(proc).skip(1) {
            self.passable[block] &=
                self.earlier_predecessors(block).iter().any(|&from| self.passable[from]);
        }
        data.exit.is_none_or(|exit| self.passable[exit])
    }

    fn form(&self, value: Value, known: &mut FxHashMap<Value, Form>) -> Form {
        if let Some(form) = known.get(&value) {
            return form.clone();
        }
        let form =
            with_stack(|| match (self.program.values[value].def, self.program.point(value)) {
                (Def::Input(index), _) => Form::input(index),
                (Def::Phi(_), Some(Point { block, .. })) => {
                    let edges = self
                        .earlier_predecessors(block)
                        .iter()
                        .zip(self.program.operands(value))
                        .enumerate();
                    let passable = edges.filter(|(_, (from, _))| self.passable[**from]);
                    let forms =
                        passable.map(|(edge, (_, &operand))| (edge, self.form(operand, known)));
                    mix(Draw::Edge, block, forms).expect("a path passes what dominates its end")
                }
                _ => self.evaluate(value, 0, |operand| self.form(operand, known)),
            });
        let form = form.bounded(draw(Draw::Unknown, value, 0));
        known.insert(value, form.clone());
        form
    }

    fn earlier_predecessors(&self, block: Block) -> &'a [Block] {
        let predecessors = &self.program.blocks[block].predecessors;
        &predecessors[..predecessors.partition_point(|&predecessor| predecessor < block)]
    }

    fn sweep(&mut self, proc: Proc) {
        let program = self.program;
        let data = &program.procs[proc];
        let swept = data
            .callers
            .iter()
            .filter(|&&call| !data.open && self.swept.contains(program.caller(call)));
        let swept: SmallVec<[_; 8]> = swept.map(|&call| &program.calls[call].arguments).collect();
        for (index, input) in data.inputs.iter().enumerate() {
            let passed = swept.iter().map(|arguments| self.hashes[arguments[index].index()]);
            let hash = mix(Draw::Caller, proc, passed.enumerate());
            self.hashes[input.value.index()] =
                hash.unwrap_or_else(|| draw(Draw::Unknown, input.value, 0));
        }
        for block in program.blocks_of(proc) {
            self.enter(block, |from| from < block);
            self.take_loop(block);
            self.execute(block, 0);
        }
        self.swept.insert(proc);
    }

    /// If `header` heads a loop, mixes its phis with what they hold after one trip round it.
    fn take_loop(&mut self, header: Block) {
        let program = self.program;
        let Some(&last) = program.latches(header).last() else { return };
        let cost = last.index() - header.index() + self.schedule.count(header..=last);
        let Some(fuel) = self.loop_fuel.checked_sub(cost) else { return };
        self.loop_fuel = fuel;
        self.mark_carried(header);
        let moment = 1 + header.index();
        self.execute(header, moment);
        for block in (header.index() + 1..=last.index()).map(Block::new) {
            self.enter(block, |from| from < block);
            self.execute(block, moment);
        }
        self.enter(header, |from| from <= last);
    }

    fn mark_carried(&mut self, header: Block) {
        let program = self.program;
        let mut pending: SmallVec<[_; 32]> = self.phis(header).collect();
        while let Some(value) = pending.pop() {
            if self.carried.insert(value) {
                match program.values[value].def {
                    Def::Result(call, _) => {
                        pending.extend_from_slice(&program.calls[call].arguments)
                    }
                    _ => pending.extend_from_slice(program.operands(value)),
                }
            }
        }
    }

    fn phis(&self, block: Block) -> impl Iterator<Item = Value> + use<'a> {
        let (program, values) = (self.program, self.schedule.of(block).iter().copied());
        let at_start = values.take_while(move |&it| program.point(it) == Some(Point::start(block)));
        at_start.filter(|&value| matches!(program.values[value].def, Def::Phi(_)))
    }

    /// Assigns the phis of a block, in parallel, from the predecessors that are `taken`.
    fn enter(&mut self, block: Block, taken: impl Fn(Block) -> bool) {
        let program = self.program;
        let mixed = self.phis(block).map(|phi| {
            let edges =
                program.blocks[block].predecessors.iter().zip(program.operands(phi)).enumerate();
            let hashes = edges
                .filter(|(_, (from, _))| taken(**from))
                .map(|(edge, (_, it))| (edge, self.hashes[it.index()]));
            (
                phi,
                mix(Draw::Edge, block, hashes)
                    .expect("a block with phis has an earlier predecessor"),
            )
        });
        self.entering.clear();
        self.entering.extend(mixed);
        for &(phi, hash) in &self.entering {
            self.hashes[phi.index()] = hash;
        }
    }

    fn execute(&mut self, block: Block, moment: usize) {
        for &value in self.schedule.of(block) {
            if (moment == 0 || self.carried.contains(value))
                && !matches!(self.program.values[value].def, Def::Phi(_) | Def::Input(_))
            {
                self.hashes[value.index()] =
                    self.evaluate(value, moment, |operand| self.hashes[operand.index()]);
            }
        }
    }
}
