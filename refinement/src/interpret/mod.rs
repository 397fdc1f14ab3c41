//! A plain interpreter that knows poison, `undef`, provenance, lifetimes and undefined behaviour.
//!
//! A module has many behaviours on one input, and LLVM leaves some of them open to dispute. To raise
//! no false alarm, the interpreter errs in one direction on each [`Side`]: the original is given at
//! least the behaviours that it has, and the optimised module at most those that it has.

mod aliasing;
mod calls;
mod choices;
mod memory;
mod operations;
mod sight;
#[cfg(test)]
mod tests;
mod trace;
mod value;
mod world;

use fastrand::Rng;

use crate::program::{Access, Action, Function, Instruction, Operand, Program, Promises, Type};
use aliasing::Mode;
use calls::Heap;
pub use choices::Choices;
use memory::{Byte, Life, Memory, ObjectId, Storage, from_bytes, to_bytes};
pub use trace::Trace;
pub use value::Stop;
use value::{Provenance, Run, Scalar, Value, require};
pub use world::TEMPLATE;
use world::World;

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
pub fn record<'a>(program: &'a Program, input: u64, choices: Choices) -> Trace<'a> {
    let mut machine = Machine::new(program, input, choices, None);
    let stop = machine.run();
    Trace::new(machine.world.events, machine.heap.history, machine.choices, stop)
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
    memory: Memory,
    heap: Heap,
    world: World<'a>,
    choices: Choices,
    /// The source of the values that `undef` takes.
    noise: Rng,
    fuel: u32,
    depth: u64,
}

struct Frame {
    registers: Vec<Value>,
    allocas: Vec<ObjectId>,
}

enum Next {
    Instruction,
    Block(usize),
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
            choices,
            noise: Rng::with_seed(!input),
            fuel: if trace.is_some() { 4 * FUEL } else { FUEL },
            depth: 0,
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
        let mut frame = Frame { registers, allocas: Vec::new() };
        self.depth += 1;
        let result = self.execute_blocks(function, &mut frame);
        self.depth -= 1;
        for id in frame.allocas {
            self.memory.get_mut(id).life = Life::Freed;
        }
        result
    }

    fn execute_blocks(&mut self, function: &'a Function, frame: &mut Frame) -> Run<Value> {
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
            for instruction in &block.instructions {
                self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
                match self.step(instruction, frame)? {
                    Next::Instruction => {}
                    Next::Block(next) => (previous, current) = (current, next),
                    Next::Return(value) => return Ok(value),
                }
            }
        }
    }

    fn step(&mut self, instruction: &'a Instruction, frame: &mut Frame) -> Run<Next> {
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
                let pointer = self.address(access, registers)?;
                let mode = if access.is_new { Mode::Speculate } else { Mode::Read };
                let bytes = self.memory.read(pointer, ty.bytes(), access.tag, mode)?;
                let filling = (self.side == Side::Optimised).then(|| self.noise.u8(..));
                self.apply(promises, from_bytes(&bytes, ty, filling), ty)?
            }
            Action::Store(access, ty, value) => {
                let pointer = self.address(access, registers)?;
                let bytes: Vec<_> = to_bytes(&self.operand(value, registers)?, *ty).collect();
                return self.memory.write(pointer, &bytes, access.tag).map(|()| next);
            }
            Action::Fence => return self.admit_other_threads().map(|()| next),
            Action::Call(call) => match (self.call(call, ty, registers), call.successors) {
                (Err(Stop::Unwinding), Some([_, pad])) => return Ok(Next::Block(pad)),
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

    fn address(&mut self, access: &Access, registers: &[Value]) -> Run<Scalar> {
        let pointer = self.operand(&access.pointer, registers)?;
        let address = pointer.defined("an access through poison or undef")?;
        require(address.bits.is_multiple_of(access.align), "a misaligned access")?;
        if access.is_volatile {
            self.show("a volatile access", Value::integer(address.bits))?;
        }
        Ok(address)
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
        if let Some(size) = dereferenceable {
            let pointer = value.defined("poison or undef under `dereferenceable`")?;
            self.memory.locate(pointer, size, Mode::Speculate)?;
        }
        Ok(value)
    }
}
