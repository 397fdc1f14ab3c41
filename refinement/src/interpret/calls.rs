//! Calls, and the functions that LLVM or the C library define.

use super::aliasing::Mode;
use super::memory::{Byte, Life, Storage, to_bytes};
use super::trace::Trace;
use super::value::{Provenance, Run, Scalar, Stop, Value, require};
use super::{FRAME_SIZE, Machine, STACK, operations};
use crate::program::{Call, Function, Promises, Site, Type};

const HEAP: u64 = 0x1000_0000;
const MAX_ALLOCATION: u64 = 4096;

/// Hands out addresses, and reuses them as soon as it can.
pub struct Heap {
    end: u64,
    /// The addresses and sizes of freed objects.
    free: Vec<(u64, u64)>,
    pub history: Vec<(Site, u64)>,
    /// What is left of the original's history. Following it keeps addresses the same even if the
    /// pass has deleted an allocation.
    script: Vec<(Site, u64)>,
}

impl Heap {
    pub fn new(trace: Option<&Trace>) -> Self {
        let script = trace.map(|it| it.allocations.clone()).unwrap_or_default();
        let end = if trace.is_some() { 2 * HEAP } else { HEAP };
        Self { end, free: Vec::new(), history: Vec::new(), script }
    }

    fn address(&mut self, site: Site, size: u64) -> u64 {
        if let Some(index) = self.script.iter().position(|it| it.0 == site) {
            return self.script.remove(index).1;
        }
        let address = match self.free.iter().rposition(|it| it.1 == size) {
            Some(index) => self.free.remove(index).0,
            None => {
                let start = self.end;
                self.end += size.max(1).next_multiple_of(16);
                start
            }
        };
        self.history.push((site, address));
        address
    }
}

impl<'a> Machine<'a> {
    pub(super) fn call(&mut self, call: &Call, ty: Type, registers: &[Value]) -> Run<Value> {
        let pointer =
            self.operand(&call.callee, registers)?.defined("a call of poison or undef")?;
        let callee = self.function_at(pointer.bits).ok_or(Stop::Undefined("a call of data"))?;
        require(callee.signature == call.signature, "a call with the wrong signature")?;
        let mut arguments = Vec::with_capacity(callee.register_count);
        let scopes = self.memory.scopes.open_count();
        // LLVM takes the attributes of a call and of its callee as one set. So `noundef` on either
        // side turns the other side's poison into undefined behaviour.
        for ((operand, promises), (ty, declared)) in call.arguments.iter().zip(&callee.parameters) {
            let value = self.operand(operand, registers)?;
            let value = self.apply(declared, value, *ty)?;
            arguments.push(self.pass(promises, value, *ty)?);
        }
        let result = self.enter(callee, arguments, call.site);
        self.memory.scopes.close_all_but(scopes);
        let result = self.apply(&call.result, result?, ty)?;
        self.apply(&callee.result.1, result, ty)
    }

    pub(super) fn function_at(&self, address: u64) -> Option<&'a Function> {
        self.program.functions.iter().find(|it| it.address == address)
    }

    pub(super) fn enter(
        &mut self,
        callee: &'a Function,
        mut arguments: Vec<Value>,
        site: Site,
    ) -> Run<Value> {
        let scopes = self.memory.scopes.open_count();
        let mut copies = Vec::new();
        for (argument, (ty, promises)) in arguments.iter_mut().zip(&callee.parameters) {
            if let Some(size) = promises.byval {
                let from = argument.defined("poison or undef under `byval`")?;
                let bytes = self.memory.read(from, size, None, Mode::Read)?;
                // The copies lie just below the callee's frame.
                let below = (copies.len() as u64 + 1) * MAX_ALLOCATION;
                let address = STACK + (self.depth + 1) * FRAME_SIZE - below;
                let copy = self.memory.allocate(Storage::Stack, address, size, Byte::Undef);
                self.memory.write(self.memory.pointer_to(copy), &bytes, None)?;
                *argument = Value::Scalar(self.memory.pointer_to(copy));
                copies.push(copy);
            }
            *argument = match callee.name.starts_with("llvm.") {
                // `llvm.memcpy` may copy an object to itself in spite of its `noalias`.
                true => self.apply(promises, argument.clone(), *ty)?,
                false => self.pass(promises, argument.clone(), *ty)?,
            };
        }
        let result = if callee.blocks.is_empty() || callee.is_weak && self.world.overrides_weak {
            self.call_declared(callee, &arguments, site)
        } else {
            self.execute(callee, arguments)
        };
        self.memory.scopes.close_all_but(scopes);
        for copy in copies {
            self.memory.get_mut(copy).life = Life::Freed;
        }
        require(
            callee.effects.unwinds || result != Err(Stop::Unwinding),
            "unwinding in `nounwind`",
        )?;
        let (ty, promises) = &callee.result;
        self.apply(promises, result?, *ty)
    }

    fn pass(&mut self, promises: &Promises, value: Value, ty: Type) -> Run<Value> {
        let mut value = self.apply(promises, value, ty)?;
        if let Value::Scalar(pointer) = &mut value
            && (promises.noalias || promises.readonly)
        {
            self.memory.scopes.open(&mut pointer.provenance, promises.noalias, promises.readonly);
        }
        Ok(value)
    }

    fn call_declared(
        &mut self,
        callee: &'a Function,
        arguments: &[Value],
        site: Site,
    ) -> Run<Value> {
        let defined = |index: usize| arguments[index].defined("poison or undef for a built-in");
        let is = |prefix| callee.name.starts_with(prefix);
        match callee.name.strip_prefix("llvm.").and_then(|it| it.split('.').next()) {
            None if callee.name == "malloc" => {
                return self.malloc(site, defined(0)?.bits, Byte::Undef).map(Value::Scalar);
            }
            None if callee.name == "calloc" => {
                let size = defined(0)?.bits.saturating_mul(defined(1)?.bits);
                return self.malloc(site, size, Byte::Data(0, Provenance::NONE)).map(Value::Scalar);
            }
            None if callee.name == "free" => self.free(defined(0)?)?,
            None if callee.effects.writes_elsewhere => return self.call_world(callee, arguments),
            None => return self.ask_world(callee, arguments),
            Some("assume") => require(defined(0)?.bits == 1, "a false assumption")?,
            Some("threadlocal") => return Ok(arguments[0].clone()),
            Some("lifetime") if arguments[0] == Value::Poison => {}
            Some("lifetime") => {
                let life = if is("llvm.lifetime.start") { Life::Alive } else { Life::Dormant };
                self.memory.set_life(defined(0)?, Storage::Stack, life)?;
            }
            Some("memset" | "memcpy" | "memmove") if defined(2)?.bits == 0 => {}
            Some("memset") => {
                let (to, size) = (defined(0)?, defined(2)?.bits);
                self.memory.locate(to, size, Mode::Write)?;
                let byte: Vec<_> = to_bytes(&arguments[1], Type::Integer(8)).collect();
                self.memory.write(to, &byte.repeat(size as usize), None)?;
            }
            Some("memcpy" | "memmove") => {
                let (to, from, size) = (defined(0)?, defined(1)?, defined(2)?.bits);
                let overlaps = (1..size).contains(&to.bits.abs_diff(from.bits));
                require(!overlaps || is("llvm.memmove"), "a `memcpy` that overlaps")?;
                let bytes = self.memory.read(from, size, None, Mode::Read)?;
                self.memory.write(to, &bytes, None)?;
            }
            Some(name) => {
                let function = operations::intrinsic(name)
                    .ok_or_else(|| Stop::Unsupported(callee.name.clone()))?;
                let operands: Option<Vec<_>> = (arguments.iter().zip(&callee.parameters))
                    .map(|(value, (ty, _))| Some(self.settle(value, *ty)?.bits))
                    .collect();
                let result = operands.and_then(|it| function(callee.result.0, &it));
                return Ok(result.map_or(Value::Poison, Value::integer));
            }
        }
        Ok(Value::integer(0))
    }

    pub(super) fn malloc(&mut self, site: Site, size: u64, fill: Byte) -> Run<Scalar> {
        if size > MAX_ALLOCATION {
            return Err(Stop::OutOfFuel);
        }
        let id = self.memory.allocate(Storage::Heap, self.heap.address(site, size), size, fill);
        Ok(self.memory.pointer_to(id))
    }

    pub(super) fn free(&mut self, pointer: Scalar) -> Run<()> {
        if pointer.bits != 0 {
            let id = self.memory.set_life(pointer, Storage::Heap, Life::Freed)?;
            self.heap.free.push((pointer.bits, self.memory[id].size()));
        }
        Ok(())
    }
}
