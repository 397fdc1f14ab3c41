//! Candidates for equalities, from a few runs over hashed terms (section 8).
//!
//! Every valid equality holds in any one run. Values whose hashes differ in some run are therefore
//! unequal, and those that agree are worth a proof. A hash never proves anything.
//!
//! One sweep over a procedure is a run to each of its points at once: every block picks one earlier
//! predecessor, and every procedure one earlier call. A loop is taken once on the way in. Operators
//! hash affinely modulo a prime, so that a callee's effect is a small affine form, and a call that
//! stands for 2^200 steps costs no more than any other.

use std::collections::VecDeque;

use cranelift_entity::packed_option::ReservedValue;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::affine::{Affine, Form, noise};
use crate::program::{Block, Def, Operator, OperatorKind, Proc, Program, Value};
use crate::support::with_stack;

mod affine;

/// The first run takes each block's first predecessor, the second its last, the rest a random one.
const RUNS: u64 = 3;

/// One hash for each value that existed when they were taken.
#[derive(Default)]
pub(crate) struct Fingerprints(Vec<u64>);

impl Fingerprints {
    pub(crate) fn new(program: &Program) -> Self {
        let schedule = Schedule::new(program);
        let callees_first = program.callees_first();
        let mut combined = vec![0u64; program.values.len()];
        for seed in 0..RUNS {
            let mut run = Run::new(program, &schedule, seed);
            run.summarise(&callees_first);
            callees_first.iter().rev().for_each(|&proc| run.sweep(proc));
            for (combined, hash) in combined.iter_mut().zip(run.hashes) {
                *combined = combined.rotate_left(21) ^ hash;
            }
        }
        Self(combined)
    }

    pub(crate) fn get(&self, value: Value) -> Option<u64> {
        self.0.get(value.index()).copied()
    }

    /// Whether no run told the two apart.
    pub(crate) fn agree(&self, a: Value, b: Value) -> bool {
        a == b || self.get(a).is_some_and(|hash| self.get(b) == Some(hash))
    }

    /// Pairs the operands of two applications of `operator`, crosswise if it is commutative and
    /// that looks more promising.
    pub(super) fn pair_up(
        &self,
        program: &Program,
        operator: Operator,
        left: &[Value],
        right: &[Value],
    ) -> SmallVec<[(Value, Value); 4]> {
        let mut pairs: SmallVec<[_; 4]> = left.iter().copied().zip(right.iter().copied()).collect();
        if !operator.is_reserved_value() && program.operators[operator].commutative {
            let score = |i: usize, j: usize| u8::from(self.agree(left[i], right[j]));
            if score(0, 1) + score(1, 0) > score(0, 0) + score(1, 1) {
                (pairs[0].1, pairs[1].1) = (right[1], right[0]);
            }
        }
        pairs
    }
}

/// What all runs share: the values of each block in an order in which they can be evaluated, and
/// the coefficients of each operator.
struct Schedule {
    values: Vec<Value>,
    /// Where each block's values begin, and where the last block's end.
    starts: Vec<u32>,
    /// The first few weights of each operator.
    weights: Vec<[u64; 3]>,
}

impl Schedule {
    fn new(program: &Program) -> Self {
        // A counting sort by block, after which the blocks are nearly in order.
        let placed =
            || program.values.keys().filter_map(|it| Some((program.point(it)?.block.index(), it)));
        let mut starts = vec![0u32; program.blocks.len() + 2];
        placed().for_each(|(block, _)| starts[block + 2] += 1);
        for block in 2..starts.len() {
            starts[block] += starts[block - 1];
        }
        let mut values = vec![Value::new(0); starts[starts.len() - 1] as usize];
        for (block, value) in placed() {
            values[starts[block + 1] as usize] = value;
            starts[block + 1] += 1;
        }
        for range in starts.windows(2) {
            values[range[0] as usize..range[1] as usize].sort_by_key(|&value| program.point(value));
        }
        let weights =
            program.operators.keys().map(|it| std::array::from_fn(|slot| draw_weight(it, slot)));
        Self { values, starts, weights: weights.collect() }
    }

    fn of(&self, block: Block) -> &[Value] {
        &self.values[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }

    /// The constant term of an operator for slot 0, and then the coefficient of each operand.
    fn weight(&self, operator: Operator, slot: usize) -> u64 {
        let drawn = self.weights[operator.index()].get(slot).copied();
        drawn.unwrap_or_else(|| draw_weight(operator, slot))
    }
}

fn draw_weight(operator: Operator, slot: usize) -> u64 {
    noise(!(slot as u64 + 1), operator.index() as u64)
}

struct Run<'a> {
    program: &'a Program,
    schedule: &'a Schedule,
    seed: u64,
    /// The outputs of each procedure along one path that returns.
    summaries: SecondaryMap<Proc, Option<Vec<Form>>>,
    /// On that path, the index of the predecessor from which each block is entered.
    entered_from: SecondaryMap<Block, Option<usize>>,
    swept: SecondaryMap<Proc, bool>,
    hashes: Vec<u64>,
    /// How many more values may be evaluated for trips round loops, which nesting multiplies.
    loop_fuel: usize,
}

impl<'a> Run<'a> {
    fn new(program: &'a Program, schedule: &'a Schedule, seed: u64) -> Self {
        let mut run = Self {
            program,
            schedule,
            seed,
            summaries: SecondaryMap::new(),
            entered_from: SecondaryMap::new(),
            swept: SecondaryMap::new(),
            hashes: vec![0; program.values.len()],
            loop_fuel: 8 * (program.values.len() + program.blocks.len()),
        };
        for value in program.values.keys().filter(|&value| program.point(value).is_none()) {
            run.hashes[value.index()] = run.evaluate(value, 0, |_| 0);
        }
        run
    }

    /// This run's pick among `count` alternatives at a place.
    fn pick(&self, place: impl EntityRef, count: usize) -> usize {
        match self.seed {
            0 => 0,
            1 => count - 1,
            seed => noise(seed, place.index() as u64) as usize % count,
        }
    }

    /// The hash of a value that is no phi or input. `moment` tells its executions apart.
    fn evaluate<H: Affine>(
        &self,
        value: Value,
        moment: u64,
        mut operand: impl FnMut(Value) -> H,
    ) -> H {
        let program = self.program;
        let fresh =
            |place: usize, kind: u64| noise(self.seed << 4 | moment << 1 | kind, place as u64);
        match program.values[value].def {
            Def::Copy(source) => operand(source),
            Def::Apply(operator, _) => {
                let (data, operands) = (program.operators[operator], program.operands(value));
                if data.kind == OperatorKind::Select {
                    return H::blend(
                        noise(!0, self.seed),
                        &operand(operands[1]),
                        &operand(operands[2]),
                    );
                }
                let weight = |slot: usize| self.schedule.weight(operator, slot);
                let mut sum = H::constant(weight(0));
                for (index, &value) in operands.iter().enumerate() {
                    let slot = if data.commutative && index == 1 { 0 } else { index };
                    sum.add_scaled(weight(slot + 1), &operand(value));
                }
                sum
            }
            Def::Result(call, index) => {
                let data = &program.calls[call];
                match &self.summaries[data.callee] {
                    Some(outputs) => outputs[index as usize]
                        .instantiate(fresh(call.index(), 1), |input| {
                            operand(data.arguments[input])
                        }),
                    None => H::fresh(fresh(value.index(), 0)),
                }
            }
            Def::Phi(_) | Def::Input(_) | Def::Unknown => H::fresh(fresh(value.index(), 0)),
        }
    }

    /// Summarises each procedure as soon as it has a path through summarised callees.
    fn summarise(&mut self, callees_first: &[Proc]) {
        let program = self.program;
        let mut pending: VecDeque<_> = callees_first.iter().copied().collect();
        let mut waiting = SecondaryMap::<Proc, bool>::new();
        while let Some(proc) = pending.pop_front() {
            let data = &program.procs[proc];
            if !data.outputs.is_empty() && !self.find_returning_path(proc) {
                waiting[proc] = true;
                continue;
            }
            let known = &mut FxHashMap::default();
            self.summaries[proc] =
                Some(data.outputs.iter().map(|&output| self.form(output, known)).collect());
            let callers = data.callers.iter().map(|&call| program.caller(call));
            pending.extend(callers.filter(|&caller| std::mem::take(&mut waiting[caller])));
        }
    }

    fn find_returning_path(&mut self, proc: Proc) -> bool {
        let program = self.program;
        let data = &program.procs[proc];
        program.blocks_of(proc).for_each(|block| self.entered_from[block] = Some(0));
        for call in data.calls.iter().map(|&call| &program.calls[call]) {
            if self.summaries[call.callee].is_none()
                && !program.procs[call.callee].outputs.is_empty()
            {
                self.entered_from[call.at.block] = None;
            }
        }
        for block in program.blocks_of(proc).skip(1) {
            let earlier = self.earlier_predecessors(block);
            let first = self.pick(block, earlier.len());
            let mut choices = (first..earlier.len()).chain(0..first);
            let choice = choices.find(|&index| self.entered_from[earlier[index]].is_some());
            self.entered_from[block] = self.entered_from[block].and(choice);
        }
        data.exit.is_none_or(|exit| self.entered_from[exit].is_some())
    }

    fn form(&self, value: Value, known: &mut FxHashMap<Value, Form>) -> Form {
        if let Some(form) = known.get(&value) {
            return form.clone();
        }
        let form =
            with_stack(|| match (self.program.values[value].def, self.program.point(value)) {
                (Def::Input(index), _) => Form::input(index),
                (Def::Phi(_), Some(point)) => {
                    let from =
                        self.entered_from[point.block].expect("the path passes what dominates it");
                    self.form(self.program.operands(value)[from], known)
                }
                _ => self.evaluate(value, 0, |operand| self.form(operand, known)),
            });
        let form = form.bounded(noise(self.seed, !(value.index() as u64)));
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
        let swept =
            data.callers.iter().filter(|&&call| !data.open && self.swept[program.caller(call)]);
        let swept: Vec<_> = swept.collect();
        let call =
            (!swept.is_empty()).then(|| &program.calls[*swept[self.pick(proc, swept.len())]]);
        for (index, input) in data.inputs.iter().enumerate() {
            self.hashes[input.value.index()] = match call {
                Some(call) => self.hashes[call.arguments[index].index()],
                None => self.evaluate(input.value, 0, |_| 0),
            };
        }
        self.execute(data.entry, 0);
        for block in program.blocks_of(proc).skip(1) {
            self.enter(block, self.pick(block, self.earlier_predecessors(block).len()));
            self.take_loop(block);
            self.execute(block, 0);
        }
        self.swept[proc] = true;
    }

    /// Goes once from the start of `header` to its start, if it heads a loop.
    fn take_loop(&mut self, header: Block) {
        let predecessors = &self.program.blocks[header].predecessors;
        let earlier = self.earlier_predecessors(header).len();
        if earlier == predecessors.len() {
            return;
        }
        let back_edge = earlier + self.pick(header, predecessors.len() - earlier);
        let (mut block, mut path) = (predecessors[back_edge], Vec::new());
        if !self.program.dominates(header, block) {
            return;
        }
        while block != header {
            let Some(fuel) = self.loop_fuel.checked_sub(1 + self.schedule.of(block).len()) else {
                return;
            };
            self.loop_fuel = fuel;
            let earlier = self.earlier_predecessors(block);
            let from = self.pick(block, earlier.len());
            path.push((block, from));
            block = earlier[from];
        }
        let moment = 1 + header.index() as u64 % 7;
        self.execute(header, moment);
        for (block, from) in path.into_iter().rev() {
            self.enter(block, from);
            self.execute(block, moment);
        }
        self.enter(header, back_edge);
    }

    /// Assigns the phis of a block, in parallel.
    fn enter(&mut self, block: Block, from: usize) {
        let program = self.program;
        let at_start = self
            .schedule
            .of(block)
            .iter()
            .take_while(|&&it| program.point(it).is_some_and(|at| at.position == 0));
        let phis = at_start.filter(|&&value| matches!(program.values[value].def, Def::Phi(_)));
        let assigned: SmallVec<[_; 16]> =
            phis.map(|&phi| (phi, self.hashes[program.operands(phi)[from].index()])).collect();
        for (phi, hash) in assigned {
            self.hashes[phi.index()] = hash;
        }
    }

    fn execute(&mut self, block: Block, moment: u64) {
        for &value in self.schedule.of(block) {
            if !matches!(self.program.values[value].def, Def::Phi(_) | Def::Input(_)) {
                self.hashes[value.index()] =
                    self.evaluate(value, moment, |operand| self.hashes[operand.index()]);
            }
        }
    }
}
