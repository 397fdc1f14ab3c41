//! Whether a rewrite pays, or only trades a load for a spill.
//!
//! A value that lives across a call needs a callee-saved register or a stack slot. A rewrite pays
//! if, at each call that it makes a value live across, a register is free for it or is freed by the
//! same rewrite. That is an estimate on the IR, which knows nothing of scheduling.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Planner;
use crate::llvm::ir::{Host, Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Options, Switch};
use crate::program::{Block, Point, Proc, Program, Value};
use crate::support::{Budget, Exhausted};

/// A live range that a rewrite needs.
pub(super) struct Extension {
    /// The value that lives, unless it is new.
    value: Option<Value>,
    /// `None` for a constant, which needs no register.
    from: Option<Point>,
    to: Reach,
}

enum Reach {
    Point(Point),
    UsesOf(Value),
}

impl Extension {
    /// `leader` takes over the uses of `subject`.
    pub(super) fn of(model: &Model, leader: Value, subject: Value) -> Self {
        Self {
            to: Reach::UsesOf(subject),
            ..Self::to_point(model, leader, Point::end(Block::from_u32(0)))
        }
    }

    pub(super) fn to_point(model: &Model, value: Value, point: Point) -> Self {
        let is_free = model.origins[value].is_some_and(needs_no_register);
        Self {
            value: Some(value),
            from: model.program.point(value).filter(|_| !is_free),
            to: Reach::Point(point),
        }
    }

    /// A new value at `point` takes over the uses of `subject`.
    pub(super) fn from_point(point: Point, subject: Value) -> Self {
        Self { value: None, from: Some(point), to: Reach::UsesOf(subject) }
    }
}

fn needs_no_register(value: Val) -> bool {
    value.opcode() == Some(Opcode::LLVMAlloca)
}

/// Integers and pointers are 0; floating-point numbers and vectors are 1.
fn register_class(value: Val) -> usize {
    usize::from(value.ty().is_float() || value.ty().is_vector())
}

/// The callee-saved registers of each class.
fn callee_saved(triple: &str) -> [i32; 2] {
    match triple.split('-').next().unwrap_or_default() {
        "aarch64" | "arm64" => [10, 8],
        "riscv32" | "riscv64" => [12, 12],
        "i386" | "i486" | "i586" | "i686" => [4, 0],
        _ => [6, 0],
    }
}

pub(super) struct Pressure {
    /// `None` if every rewrite is to be made.
    registers: Option<[i32; 2]>,
    budget: Budget,
    procs: FxHashMap<Proc, Liveness>,
}

/// The calls of one procedure, and what lives across them.
#[derive(Default)]
struct Liveness {
    calls: Vec<Point>,
    uses: FxHashMap<Value, SmallVec<[Point; 2]>>,
    /// For each call and register class. It is counted when a rewrite first needs it.
    live: Option<Result<Vec<[i32; 2]>, Exhausted>>,
}

impl Pressure {
    pub(super) fn new(host: &Host, model: &Model, options: &Options, is_dry_run: bool) -> Self {
        Self {
            registers: (options[Switch::Profit] && !is_dry_run)
                .then(|| callee_saved(&host.target_triple())),
            budget: Budget::new(options[Limit::Profit], model.instruction_count),
            procs: FxHashMap::default(),
        }
    }
}

impl Planner<'_> {
    /// Whether it pays to replace `subject` at the price of `extensions`. If so, they are booked.
    pub(super) fn pays(&mut self, subject: Value, extensions: &[Extension]) -> bool {
        let (host, model, ir) = (self.host, &*self.model, self.ir(subject));
        let Some(registers) = self.pressure.registers else { return true };
        if extensions.iter().all(|extension| extension.from.is_none()) {
            return true;
        }
        let proc = model.program.proc_of(subject).expect("it has a place");
        let liveness =
            self.pressure.procs.entry(proc).or_insert_with(|| Liveness::new(host, model, proc));
        self.pressure.budget.renew();
        let verdict =
            liveness.book(host, model, subject, extensions, registers, &mut self.pressure.budget);
        match verdict {
            Ok(true) => {}
            Ok(false) => self.report.unprofitable.push(ir),
            Err(Exhausted) => self.report.exhausted(Limit::Profit, ir),
        }
        verdict == Ok(true)
    }
}

/// The value that must be in a register for `operand`. A constant offset goes into the address.
fn register_for(host: &Host, model: &Model, proc: Proc, operand: Val) -> Option<Value> {
    let base = if operand.ty().is_pointer() { host.place(operand).base } else { operand };
    model.functions[proc].values.get(&base).copied().filter(|_| !needs_no_register(base))
}

impl Liveness {
    fn new(host: &Host, model: &Model, proc: Proc) -> Self {
        let mut liveness = Self::default();
        let mut add_use = |operand, at| {
            if let Some(value) = register_for(host, model, proc, operand) {
                liveness.uses.entry(value).or_default().push(at);
            }
        };
        let ends: FxHashMap<_, _> =
            model.program.blocks_of(proc).map(|it| (model.blocks[it].ir, Point::end(it))).collect();
        for (instruction, point) in
            model.program.blocks_of(proc).flat_map(|block| model.instructions(block))
        {
            match instruction.opcode() {
                Some(Opcode::LLVMPHI) => {
                    let incoming = instruction
                        .incoming()
                        .filter_map(|(from, it)| Some((it, *ends.get(&Some(from))?)));
                    incoming.for_each(|(operand, end)| add_use(operand, end));
                    continue;
                }
                Some(Opcode::LLVMGetElementPtr)
                    if instruction.ty().is_pointer()
                        && host.place(instruction).base != instruction =>
                {
                    continue;
                }
                Some(Opcode::LLVMCall | Opcode::LLVMInvoke)
                    if !instruction.call_facts().callee.is_some_and(Val::is_intrinsic) =>
                {
                    liveness.calls.push(point);
                }
                _ => {}
            }
            instruction.operands().for_each(|operand| add_use(operand, point));
        }
        liveness
    }

    fn uses(&self, value: Value) -> &[Point] {
        self.uses.get(&value).map_or(&[], SmallVec::as_slice)
    }

    /// The indices of the calls across which a value lives that is defined at `def`.
    fn crossed(
        &self,
        program: &Program,
        def: Point,
        uses: &[Point],
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        // Most values end in the block where they begin, which needs no search.
        if uses.iter().all(|it| it.block == def.block) {
            let until = uses.iter().copied().max().unwrap_or(def);
            budget.spend(1 + self.calls_between(def, until).len())?;
            return Ok(self.calls_between(def, until).collect());
        }
        let (mut live_until, mut pending) = (FxHashMap::<Block, Point>::default(), uses.to_vec());
        while let Some(point) = pending.pop() {
            budget.spend(1)?;
            let until = live_until.entry(point.block).or_insert_with(|| {
                let predecessors = program.blocks[point.block]
                    .predecessors
                    .iter()
                    .filter(|_| point.block != def.block);
                pending.extend(predecessors.map(|&block| Point::end(block)));
                point
            });
            *until = point.max(*until);
        }
        let mut crossed = Vec::new();
        for (block, until) in live_until {
            let from = if block == def.block { def } else { Point::start(block) };
            crossed.extend(self.calls_between(from, until));
        }
        budget.spend(crossed.len())?;
        Ok(crossed)
    }

    fn calls_between(&self, from: Point, until: Point) -> Range<usize> {
        let first = self.calls.partition_point(|&it| it <= from);
        first..first + self.calls[first..].iter().take_while(|&&it| it < until).count()
    }

    fn count_live(&self, model: &Model, budget: &mut Budget) -> Result<Vec<[i32; 2]>, Exhausted> {
        let mut live = vec![[0; 2]; self.calls.len()];
        for (&value, uses) in &self.uses {
            let (Some(def), Some(ir)) = (model.program.point(value), model.origins[value]) else {
                continue;
            };
            for call in self.crossed(&model.program, def, uses, budget)? {
                live[call][register_class(ir)] += 1;
            }
        }
        Ok(live)
    }

    fn book(
        &mut self,
        host: &Host,
        model: &Model,
        subject: Value,
        extensions: &[Extension],
        registers: [i32; 2],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let program = &model.program;
        let (ir, at) = (
            model.origins[subject].expect("it is replaced"),
            program.point(subject).expect("it has a place"),
        );
        let class = register_class(ir);

        // The new uses of each value that is affected, and the class of its register.
        let mut changed: Vec<(Option<Value>, Point, usize, Vec<Point>)> =
            vec![(Some(subject), at, class, Vec::new())];
        let mut uses_of = |value: Option<Value>, def: Point, class: usize| {
            let known = changed.iter().position(|it| value.is_some() && it.0 == value);
            known.unwrap_or_else(|| {
                changed.push((
                    value,
                    def,
                    class,
                    value.map_or(Vec::new(), |it| self.uses(it).to_vec()),
                ));
                changed.len() - 1
            })
        };
        let mut added = Vec::new();
        for Extension { value, from, to } in extensions {
            let Some(from) = *from else { continue };
            let index = uses_of(*value, from, class);
            match to {
                Reach::Point(point) => added.push((index, *point)),
                Reach::UsesOf(value) => {
                    added.extend(self.uses(*value).iter().map(|&point| (index, point)))
                }
            }
        }
        let is_erased = ir.opcode().is_some_and(|it| {
            !matches!(it, Opcode::LLVMCall | Opcode::LLVMInvoke | Opcode::LLVMPHI)
        });
        let operands = is_erased.then(|| ir.operands()).into_iter().flatten();
        let operands =
            operands.filter_map(|it| register_for(host, model, program.blocks[at.block].proc, it));
        let relieved: Vec<_> = operands
            .filter_map(|it| {
                Some(uses_of(Some(it), program.point(it)?, register_class(model.origins[it]?)))
            })
            .collect();
        relieved.into_iter().for_each(|index| changed[index].3.retain(|&point| point != at));
        added.into_iter().for_each(|(index, point)| changed[index].3.push(point));

        let mut difference = FxHashMap::<(usize, usize), i32>::default();
        for (value, def, class, uses) in &changed {
            for (sign, uses) in [(-1, value.map_or(&[][..], |it| self.uses(it))), (1, uses)] {
                for call in self.crossed(program, *def, uses, budget)? {
                    *difference.entry((call, *class)).or_default() += sign;
                }
            }
        }
        if self.live.is_none() && difference.values().any(|&more| more > 0) {
            self.live = Some(self.count_live(model, budget));
        }
        if let Some(live) = &mut self.live {
            let grows = difference.values().any(|&more| more > 0);
            match live {
                Err(Exhausted) if grows => return Err(Exhausted),
                Err(Exhausted) => {}
                Ok(live) => {
                    if difference.iter().any(|(&(call, class), &more)| {
                        more > 0 && live[call][class] + more > registers[class]
                    }) {
                        return Ok(false);
                    }
                    difference
                        .into_iter()
                        .for_each(|((call, class), more)| live[call][class] += more);
                }
            }
        }
        self.uses.extend(
            changed.into_iter().filter_map(|(value, _, _, uses)| Some((value?, uses.into()))),
        );
        Ok(true)
    }
}
