//! Which values of the IR live across which *bottlenecks*, the places where registers may run out.
//! Those are the calls, which overwrite most registers, and the headers of loops.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, Exhausted};
use crate::groups::Groups;
use crate::llvm::ir::{Host, Opcode, Phi, Val};
use crate::llvm::lower::Model;
use crate::program::{Block, Point, Proc, Program, Value};

pub(super) fn needs_no_register(value: Val) -> bool {
    value.opcode() == Some(Opcode::LLVMAlloca)
}

/// Integers and pointers are 0; floating-point numbers and vectors are 1.
pub(super) fn register_class(value: Val) -> usize {
    usize::from(value.ty().is_float() || value.ty().is_vector())
}

/// A value with more uses than this is taken to live just as long when it loses one. That is nearly
/// always so, and to compute its range anew for each of them would take quadratic time.
pub(super) const MANY_USES: usize = 64;

/// The bottlenecks of one procedure, and where its values are used.
pub(super) struct Liveness {
    /// In order. That of a loop lies after the phis of its header, and before its instructions.
    bottlenecks: Vec<Point>,
    /// The numbers of the values that the procedure was lowered to.
    values: Range<usize>,
    /// For each of those, its uses in the module as it stands.
    uses: Groups<Point>,
    /// The values whose uses the rewrites have changed.
    edited: FxHashMap<Value, Uses>,
    /// The index of the entry block. Tables by block count from it.
    entry: usize,
    /// By block, and one more for the end.
    first_bottleneck: Vec<usize>,
    search: RefCell<RangeSearch>,
}

/// The state of the search for one live range, kept for the sake of its allocations.
struct RangeSearch {
    /// By block, the last position at which the value lives, or zero. No use is at zero.
    live_until: Vec<u32>,
    reached: Vec<Block>,
}

pub(super) type Uses = SmallVec<[Point; 2]>;

/// The value that must be in a register for `value`. A constant offset goes into the address.
pub(super) fn register_for(host: &Host, model: &Model, proc: Proc, value: Value) -> Option<Value> {
    let ir = model.origins[value]?;
    match ir.opcode() {
        Some(Opcode::LLVMAlloca) => None,
        Some(Opcode::LLVMGetElementPtr) if ir.ty().is_pointer() => {
            let base = host.place(ir).base;
            model.value_in(proc, base).filter(|_| !needs_no_register(base))
        }
        _ => Some(value),
    }
}

impl Liveness {
    pub(super) fn new(host: &Host, model: &Model, proc: Proc) -> Self {
        let program = &model.program;
        let (mut uses, mut bottlenecks) =
            (Vec::with_capacity(model.functions[proc].size), Vec::new());
        let values = model.functions[proc].numbers.clone();
        let registers: Vec<_> =
            model.functions[proc].lowered().map(|it| register_for(host, model, proc, it)).collect();
        let register = |operand| registers[model.value_in(proc, operand)?.index() - values.start];
        // Such a `getelementptr` becomes part of the addresses that use it.
        let is_folded = |step| register(step).is_none_or(|it| model.origins[it] != Some(step));
        let ends: FxHashMap<_, _> =
            program.blocks_of(proc).map(|it| (model.blocks[it].ir, Point::end(it))).collect();
        let mut first_bottleneck = Vec::with_capacity(ends.len() + 1);
        for block in program.blocks_of(proc) {
            first_bottleneck.push(bottlenecks.len());
            if !program.latches(block).is_empty() {
                bottlenecks.push(Point { block, position: 1 });
            }
            for (instruction, point) in model.instructions(block) {
                match instruction.opcode() {
                    Some(Opcode::LLVMPHI) => {
                        let use_on_edge =
                            |(from, it)| Some((register(it)?, *ends.get(&Some(from))?));
                        uses.extend(
                            instruction
                                .as_phi()
                                .into_iter()
                                .flat_map(Phi::incoming)
                                .filter_map(use_on_edge),
                        );
                        continue;
                    }
                    Some(Opcode::LLVMGetElementPtr) if is_folded(instruction.val()) => continue,
                    _ if instruction.is_real_call() => bottlenecks.push(point),
                    _ => {}
                }
                uses.extend(instruction.operands().filter_map(register).map(|it| (it, point)));
            }
        }
        first_bottleneck.push(bottlenecks.len());
        let uses = uses.iter().map(|&(value, point)| (value.index() - values.start, point));
        let search =
            RangeSearch { live_until: vec![0; first_bottleneck.len()], reached: Vec::new() };
        Self {
            bottlenecks,
            uses: Groups::new(values.len(), uses),
            values,
            edited: FxHashMap::default(),
            entry: program.procs[proc].entry.index(),
            first_bottleneck,
            search: search.into(),
        }
    }

    pub(super) fn uses(&self, value: Value) -> &[Point] {
        match self.edited.get(&value) {
            Some(edited) => edited,
            None if self.values.contains(&value.index()) => {
                self.uses.of(value.index() - self.values.start)
            }
            None => &[],
        }
    }

    pub(super) fn set_uses(&mut self, value: Value, mut uses: Uses) {
        // Only the last use in each block matters for where a value lives.
        if uses.len() > MANY_USES {
            uses.sort_unstable_by_key(|&point| Reverse(point));
            uses.dedup_by_key(|point| point.block);
        }
        self.edited.insert(value, uses);
    }

    /// Visits the indices of the bottlenecks across which a value lives that is defined at `def`.
    pub(super) fn for_each_crossed(
        &self,
        program: &Program,
        (def, uses): (Point, &[Point]),
        budget: &mut Budget,
        mut visit: impl FnMut(usize),
    ) -> Result<(), Exhausted> {
        let mut visit_all = |indices: Range<usize>, budget: &mut Budget| {
            budget.spend(indices.len()).map(|()| indices.for_each(&mut visit))
        };
        // Most values end in the block where they begin, which needs no search.
        if uses.iter().all(|it| it.block == def.block) {
            budget.spend(1)?;
            return visit_all(self.between(def, uses.iter().copied().max().unwrap_or(def)), budget);
        }
        let RangeSearch { live_until, reached } = &mut *self.search.borrow_mut();
        reached.drain(..).for_each(|block| live_until[self.index_of(block)] = 0);
        let mut extend = |Point { block, position }, reached: &mut Vec<Block>| {
            let until = &mut live_until[self.index_of(block)];
            if *until == 0 {
                reached.push(block);
            }
            *until = position.max(*until);
        };
        uses.iter().for_each(|&point| extend(point, reached));
        budget.spend(uses.len())?;
        let mut next = 0;
        while let Some(&block) = reached.get(next) {
            next += 1;
            if block != def.block {
                let predecessors = &program.blocks[block].predecessors;
                budget.spend(predecessors.len())?;
                predecessors.iter().for_each(|&from| extend(Point::end(from), reached));
            }
        }
        reached.iter().try_for_each(|&block| {
            let from = if block == def.block { def } else { Point::start(block) };
            let until = Point { block, position: live_until[self.index_of(block)] };
            visit_all(self.between(from, until), budget)
        })
    }

    fn index_of(&self, block: Block) -> usize {
        block.index() - self.entry
    }

    fn between(&self, from: Point, until: Point) -> Range<usize> {
        let index = self.index_of(from.block);
        let (start, end) = (self.first_bottleneck[index], self.first_bottleneck[index + 1]);
        if start == end || (from.position, until.position) == (0, u32::MAX) {
            return start..end;
        }
        let own = &self.bottlenecks[start..end];
        let first = own.partition_point(|&it| it <= from);
        start + first..start + own.partition_point(|&it| it < until).max(first)
    }
}
