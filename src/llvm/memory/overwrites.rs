//! Finds the stores that a callee overwrites before anything can read them.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Anchor, Memory};
use crate::budget::{Budget, Exhausted};
use crate::groups::Groups;
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::{Address, Event, EventKind, Length, Location, Model, Source};
use crate::llvm::options::Limit;
use crate::program::{Block, Point, Proc, Program};
use crate::stack::with_stack;

/// A walk begins only if one of the next so many events is a call that writes the cell.
const HORIZON: usize = 16;

pub(crate) struct Overwrites<'a> {
    memory: &'a Memory<'a>,
    budget: Budget,
    /// For the procedures that have been walked, the successors of each block from the entry on.
    successors: FxHashMap<Proc, Groups<Block>>,
    /// The cells, by offset and size, whose old value a procedure has been seen to let through.
    spared: FxHashSet<(Proc, Anchor, i64, Length)>,
    /// The procedures that the present walk is in.
    active: Vec<Proc>,
    /// The first of those, by index, that the walk has kept out of. What it finds in the later ones
    /// holds for no other walk.
    first_avoided: usize,
}

/// What an instruction means for the value in a cell.
enum Fate {
    Overwritten,
    MayBeRead,
    Survives,
}

impl<'a> Overwrites<'a> {
    pub(crate) fn new(memory: &'a Memory, model: &Model) -> Self {
        Self {
            memory,
            budget: Budget::new(memory.cx.options[Limit::Memory], model.instruction_count),
            successors: FxHashMap::default(),
            spared: FxHashSet::default(),
            active: Vec::new(),
            first_avoided: usize::MAX,
        }
    }

    /// A callee that writes the cell of this event, if the cell is overwritten on every path from
    /// there, by other stores than the `removed` ones.
    pub(crate) fn by_callee(
        &mut self,
        model: &mut Model,
        store: usize,
        removed: &FxHashSet<Val>,
    ) -> Result<Option<Proc>, Exhausted> {
        let (memory, program) = (self.memory, &model.program);
        let Event { point, kind: EventKind::Write(written, _), .. } = memory.events.all[store]
        else {
            return Ok(None);
        };
        // A later store may change the type of the cell, so no read is passed for its tag.
        let cell = written.through_copies(program).untagged();
        let proc = program.blocks[point.block].proc;
        let next = memory.events.all[store..].iter().take(HORIZON);
        let calls = next.filter(|it| matches!(it.kind, EventKind::Call(_)));
        let mut own = calls.take_while(|it| program.blocks[it.point.block].proc == proc);
        let Some((callee, ..)) = own.find_map(|it| memory.written_by_name(program, it, &cell))
        else {
            return Ok(None);
        };
        self.budget.renew();
        self.active.clear();
        self.active.push(proc);
        Ok(self.is_overwritten(model, point, &cell, removed)?.then_some(callee))
    }

    fn is_overwritten(
        &mut self,
        model: &mut Model,
        from: Point,
        cell: &Location,
        removed: &FxHashSet<Val>,
    ) -> Result<bool, Exhausted> {
        let proc = model.program.blocks[from.block].proc;
        let (mut pending, mut seen) = (vec![from.block], FxHashSet::default());
        'paths: while let Some(block) = pending.pop() {
            let mut rest = &self.memory.events.all[self.memory.events.of(block)];
            for (instruction, point) in model.instructions(block) {
                self.budget.spend(1)?;
                // No event may be left behind, since it would hide all later ones.
                let events;
                (events, rest) =
                    rest.split_at(rest.iter().take_while(|it| it.point <= point).count());
                if block != from.block || point > from {
                    match self.fate(model, (instruction, events), cell, removed)? {
                        Fate::Overwritten => continue 'paths,
                        Fate::MayBeRead => return Ok(false),
                        Fate::Survives => {}
                    }
                }
            }
            for &next in self.successors(&model.program, block) {
                // Round a loop, the values that the address is made of may change.
                let program = &model.program;
                if hazard!("overwrite-round-loop", program.dominates(next, from.block))
                    || hazard!("overwrite-before-return", program.procs[proc].exit == Some(next))
                {
                    return Ok(false);
                }
                pending.extend(seen.insert(next).then_some(next));
            }
        }
        Ok(true)
    }

    fn fate(
        &mut self,
        model: &mut Model,
        (instruction, events): (Val, &[Event]),
        cell: &Location,
        removed: &FxHashSet<Val>,
    ) -> Result<Fate, Exhausted> {
        let memory = self.memory;
        if let [call] = events
            && let Some((callee, anchor, offset)) =
                memory.written_by_name(&model.program, call, cell)
            && !self.spared.contains(&(callee, anchor, offset, cell.length))
            && !self.is_recursion(callee)
        {
            let outer = std::mem::replace(&mut self.first_avoided, usize::MAX);
            let entry = Point { block: model.program.procs[callee].entry, position: 2 };
            let inner = in_callee(memory, model, anchor, entry).at(offset, cell.length, None);
            let inner = inner.through_copies(&model.program);
            self.active.push(callee);
            let verdict = with_stack(|| self.is_overwritten(model, entry, &inner, removed));
            self.active.pop();
            let holds_for_all = self.first_avoided >= self.active.len();
            self.first_avoided = self.first_avoided.min(outer);
            if verdict? {
                return Ok(Fate::Overwritten);
            }
            if holds_for_all {
                self.spared.insert((callee, anchor, offset, cell.length));
            }
        }
        // Whoever catches an exception may read anything.
        let is_resume = instruction.opcode() == Some(Opcode::LLVMResume);
        if hazard!("overwrite-before-resume", is_resume)
            || instruction.is_call()
                && hazard!("overwrite-call-returns", !instruction.call_facts().is_sure_to_return)
        {
            return Ok(Fate::MayBeRead);
        }
        let has_base = |it: &Location| model.program.source(it.base()) == cell.base();
        for event in events {
            match &event.kind {
                EventKind::Write(written, Source::Stored(_) | Source::Zeros | Source::Copied)
                    if guard!("overwrite-base", has_base(written))
                        && guard!("overwrite-covers", written.covers(cell))
                        && guard!("overwrite-stays", !removed.contains(&instruction)) =>
                {
                    return Ok(Fate::Overwritten);
                }
                _ if memory.may_read(&model.program, event, cell) => return Ok(Fate::MayBeRead),
                _ => {}
            }
        }
        Ok(Fate::Survives)
    }

    fn is_recursion(&mut self, callee: Proc) -> bool {
        let index = self.active.iter().position(|&it| it == callee);
        self.first_avoided = self.first_avoided.min(index.unwrap_or(usize::MAX));
        index.is_some()
    }

    fn successors(&mut self, program: &Program, block: Block) -> &[Block] {
        let proc = program.blocks[block].proc;
        let number = |block: Block| block.index() - program.procs[proc].entry.index();
        let successors = self.successors.entry(proc).or_insert_with(|| {
            let into = |to| program.blocks[to].predecessors.iter().map(move |&it| (number(it), to));
            let blocks = program.blocks_of(proc);
            Groups::new(blocks.len(), blocks.flat_map(into))
        });
        successors.of(number(block))
    }
}

/// Where `anchor` points, in the terms of the procedure that begins at `entry`.
fn in_callee(memory: &Memory, model: &mut Model, anchor: Anchor, entry: Point) -> Address {
    let function = model.functions[model.program.blocks[entry.block].proc].ir;
    let pointer = match anchor {
        Anchor::Parameter(index) => function.parameters().nth(index).expect("a parameter"),
        Anchor::Constant(atom) => model.ir(atom),
        Anchor::Result => unreachable!("a cell that exists before the call"),
    };
    memory.address_of_anchor(model, pointer, entry)
}
