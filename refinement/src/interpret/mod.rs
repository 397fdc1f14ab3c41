//! A plain interpreter that knows poison, `undef`, provenance, lifetimes and undefined behaviour.
//!
//! A module has many behaviours on one input, and LLVM leaves some of them open to dispute. To raise
//! no false alarm, the interpreter errs in one direction on each [`Side`]: the original is given at
//! least the behaviours that it has, and the optimised module at most those that it has.

mod accesses;
mod aliasing;
mod audit;
mod calls;
mod choices;
mod library;
mod memory;
mod operations;
mod sight;
#[cfg(test)]
mod tests;
mod trace;
mod value;
mod world;

use fastrand::Rng;

use crate::beliefs::Beliefs;
use crate::program::{Action, Function, Instruction, Operand, Program, Promises, Type};
use aliasing::{Mode, Touch};
pub use audit::Refutation;
use audit::{Audit, Shadow};
pub use choices::Choices;
use library::Heap;
use memory::{Byte, Life, Memory, ObjectId, Storage, to_bytes};
pub use trace::Trace;
pub use value::Stop;
use value::{Provenance, Run, Scalar, Value, require};
use world::World;
pub use world::{CALLS, TEMPLATE};

/// How many instructions the original may run, and how deep it may call.
const FUEL: u32 = 2000;
const MAX_DEPTH: u64 = 24;
const STACK: u64 = 0x7000_0000;
const FRAME_SIZE: u64 = 0x1_0000;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// What is computed from `undef` is poison, and a cast pointer has few rights.
    Original,
    /// What is computed from `undef` is one of its values, and a cast pointer has many rights.
    Optimised,
}

/// Runs the original module on an input, which is the seed of all that the outside world does.
pub fn record<'a>(
    program: &'a Program,
    beliefs: &'a Beliefs<'a>,
    input: u64,
    choices: Choices,
) -> Trace<'a> {
    let mut machine = Machine::new(program, input, choices, None);
    machine.audit = Audit::new(beliefs);
    let stop = machine.run();
    Trace::new(machine.world.events, machine.heap.history, machine.choices, stop, machine.audit)
}

/// Runs the optimised module in the same world. Fails if it does what the trace does not allow.
pub fn replay<'a>(program: &'a Program, input: u64, trace: &'a Trace<'a>) -> Result<(), String> {
    if trace.events.is_empty() {
        return Ok(());
    }
    match Machine::new(program, input, Choices::random(input), Some(trace)).run() {
        Stop::Finished => Ok(()),
        Stop::Undefined(reason) => Err(format!("undefined behaviour: {reason}")),
        Stop::OutOfFuel => Err("it runs much longer than the original".to_owned()),
        Stop::Unsupported(name) => Err(format!("the interpreter does not know `{name}`")),
        Stop::Differs(difference) => Err(difference),
        Stop::Unwinding => unreachable!("the world catches everything"),
    }
}

struct Machine<'a> {
    program: &'a Program,
    side: Side,
    memory: Memory<'a>,
    heap: Heap,
    world: World<'a>,
    audit: Audit<'a>,
    choices: Choices,
    /// The source of the values that `undef` takes.
    noise: Rng,
    fuel: u32,
    depth: u64,
    /// The stores so far that were in an alias scope. A load that was to avoid one yields poison.
    scoped_stores: Vec<Touch>,
    /// Whether a `willreturn` function of the module is running.
    must_return: bool,
}

struct Frame<'a> {
    registers: Vec<Value>,
    allocas: Vec<ObjectId>,
    shadow: Option<Shadow<'a>>,
}

enum Next {
    Instruction,
    Block(usize),
    LandingPad(usize),
    Return(Value),
}

impl<'a> Machine<'a> {
    fn new(program: &'a Program, input: u64, choices: Choices, trace: Option<&'a Trace>) -> Self {
        let side = if trace.is_some() { Side::Optimised } else { Side::Original };
        Self {
            program,
            side,
            memory: Memory::new(side),
            heap: Heap::new(trace),
            world: World::new(input, trace),
            audit: Audit::default(),
            choices,
            noise: Rng::with_seed(!input),
            fuel: if trace.is_some() { 4 * FUEL } else { FUEL },
            depth: 0,
            scoped_stores: Vec::new(),
            must_return: false,
        }
    }

    fn run(&mut self) -> Stop {
        self.create_symbols().and_then(|()| self.drive()).err().unwrap_or(Stop::Finished)
    }

    /// Each symbol becomes the object of the same number.
    fn create_symbols(&mut self) -> Run<()> {
        for global in &self.program.globals {
            let zero = Byte::Data(0, Provenance::NONE);
            self.memory.allocate(Storage::Global, global.address, global.size, zero);
        }
        for function in &self.program.functions {
            self.memory.allocate(Storage::Code, function.address, 0, Byte::Undef);
        }
        self.create_errno();
        for (global, id) in self.program.globals.iter().zip((0..).map(ObjectId)) {
            for (offset, ty, operand) in &global.contents {
                let bytes: Vec<_> = to_bytes(&self.operand(operand, &[])?, *ty).collect();
                self.memory.write(self.memory.pointer_to(id).plus(*offset), &bytes, None)?;
            }
            if global.is_constant {
                self.memory.get_mut(id).storage = Storage::Constant;
            }
        }
        Ok(())
    }

    fn execute(&mut self, function: &'a Function, mut registers: Vec<Value>) -> Run<Value> {
        if self.depth == MAX_DEPTH {
            return Err(Stop::OutOfFuel);
        }
        registers.resize(function.register_count, Value::Poison);
        let mut frame = Frame { registers, allocas: Vec::new(), shadow: None };
        let outer = self.must_return;
        (self.depth, self.must_return) = (self.depth + 1, outer || function.effects.must_return);
        self.audit_entry(function, &mut frame);
        let result = self.execute_blocks(function, &mut frame);
        (self.depth, self.must_return) = (self.depth - 1, outer);
        for id in frame.allocas {
            self.memory.get_mut(id).life = Life::Freed;
        }
        result
    }

    fn execute_blocks(&mut self, function: &'a Function, frame: &mut Frame<'a>) -> Run<Value> {
        let (mut previous, mut current) = (0, 0);
        loop {
            let block = &function.blocks[current];
            let mut incoming = Vec::new();
            for phi in &block.phis {
                let (_, operand) = phi.incoming.iter().find(|it| it.0 == previous).expect("valid");
                incoming.push(self.operand(operand, &frame.registers)?);
            }
            for (phi, value) in block.phis.iter().zip(incoming) {
                frame.registers[phi.register] = value;
            }
            for phi in &block.phis {
                self.audit_value(frame, phi.register, phi.ty);
            }
            for instruction in &block.instructions {
                match self.audited_step(instruction, frame)? {
                    Next::Instruction => {}
                    Next::Block(next) | Next::LandingPad(next) => {
                        self.audit_edge(frame, current, next);
                        (previous, current) = (current, next);
                    }
                    Next::Return(value) => {
                        self.audit_return(frame, current);
                        return Ok(value);
                    }
                }
            }
        }
    }

    fn audited_step(&mut self, instruction: &'a Instruction, frame: &mut Frame<'a>) -> Run<Next> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        self.memory.clock += 1;
        let (start, unread) = (self.memory.clock, self.memory.unread.len());
        self.audit_start(frame, instruction);
        let next = self.step(instruction, frame);
        self.memory.unread.truncate(unread);
        if let Some(refutation) = self.memory.refuted.take() {
            self.refute(refutation);
        }
        if matches!(next, Ok(Next::Instruction | Next::Block(_))) {
            self.audit_end(frame, instruction, start);
        }
        next
    }

    fn step(&mut self, instruction: &'a Instruction, frame: &mut Frame<'a>) -> Run<Next> {
        let (registers, ty) = (&frame.registers[..], instruction.ty);
        let mut next = Next::Instruction;
        frame.registers[instruction.register] = match &instruction.action {
            Action::Compute(operation) => self.compute(operation, ty, registers)?,
            &Action::Alloca { slot, size, has_markers } => {
                let address = STACK + self.depth * FRAME_SIZE + slot;
                let id = self.memory.allocate(Storage::Stack, address, size, Byte::Undef);
                self.memory.get_mut(id).life =
                    if has_markers { Life::Dormant } else { Life::Alive };
                frame.allocas.push(id);
                Value::Scalar(self.memory.pointer_to(id))
            }
            Action::Load(access, promises) => {
                let value = self.load(access, ty, registers)?;
                self.apply(promises, value, ty)?
            }
            Action::Store(access, ty, value) => {
                return self.store(access, *ty, value, registers).map(|()| next);
            }
            Action::Update(access, opcode, value) => {
                self.update(access, (*opcode, ty), value, registers)?
            }
            Action::CompareExchange { access, ty, expected, new } => {
                self.compare_exchange(access, *ty, [expected, new], registers)?
            }
            Action::Fence => return self.admit_other_threads().map(|()| next),
            Action::Call(call) => match (self.call(call, ty, registers), call.successors) {
                (Err(Stop::Unwinding), Some([_, pad])) => return Ok(Next::LandingPad(pad)),
                (result, successors) => {
                    next = successors.map_or(next, |[normal, _]| Next::Block(normal));
                    result?
                }
            },
            Action::LandingPad => Value::Undef,
            Action::Branch { on, cases, default } => {
                let on = self.operand(on, registers)?.defined("a branch on poison or undef")?;
                let case = cases.iter().find(|(value, _)| *value == on.bits);
                return Ok(Next::Block(case.map_or(*default, |it| it.1)));
            }
            Action::Return(value) => return self.operand(value, registers).map(Next::Return),
            Action::Resume => return Err(Stop::Unwinding),
            Action::Unreachable => return Err(Stop::Undefined("`unreachable`")),
        };
        Ok(next)
    }

    fn operand(&mut self, operand: &Operand, registers: &[Value]) -> Run<Value> {
        Ok(match operand {
            Operand::Register(index) => registers[*index].clone(),
            Operand::Integer(bits) => Value::integer(*bits),
            Operand::Undef => Value::Undef,
            Operand::Poison => Value::Poison,
            Operand::Symbol(index) => {
                Value::Scalar(self.memory.pointer_to(ObjectId(*index as u16)))
            }
            Operand::Struct(fields) => {
                Value::Struct(fields.iter().map(|it| self.operand(it, &[])).collect::<Run<_>>()?)
            }
            Operand::Expression(ty, operation) => self.compute(operation, *ty, &[])?,
        })
    }

    /// A broken promise makes poison, or undefined behaviour.
    fn apply(&mut self, promises: &Promises, mut value: Value, ty: Type) -> Run<Value> {
        let &Promises { range, nonnull, align, noundef, dereferenceable, .. } = promises;
        if range.is_some() || nonnull || align.is_some() {
            let is_kept = |&Scalar { bits, .. }: &Scalar| {
                let above = |value: u64, low| value.wrapping_sub(low) & ty.mask();
                range.is_none_or(|[low, high]| above(bits, low) < above(high, low))
                    && !(nonnull && bits == 0)
                    && align.is_none_or(|it| bits.is_multiple_of(it))
            };
            value = self.settle(&value, ty).filter(is_kept).map_or(Value::Poison, Value::Scalar);
        }
        require(!noundef || value.is_well_defined(), "poison or undef under `noundef`")?;
        if let (Value::Scalar(pointer), Type::Pointer, Side::Original) = (&value, ty, self.side) {
            let (_, kept) = self.memory.scopes.rights(pointer.provenance);
            require(kept.read, "a copy that outlives `captures`")?;
        }
        if let Some(size) = dereferenceable {
            let pointer = value.defined("poison or undef under `dereferenceable`")?;
            self.memory.locate(pointer, size, Mode::Speculate)?;
        }
        Ok(value)
    }
}
