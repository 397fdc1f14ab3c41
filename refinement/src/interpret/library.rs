//! The functions that LLVM or the C library define.

use super::aliasing::Mode;
use super::memory::{Byte, Life, ObjectId, Storage, from_bytes, to_bytes};
use super::trace::Trace;
use super::value::{Provenance, Run, Scalar, Stop, Value, require};
use super::{Machine, operations};
use crate::program::{Function, Program, Site, Type};

const ERRNO: u64 = 0x8000;
const INT: Type = Type::Integer(32);
const HEAP: u64 = 0x1000_0000;
pub const MAX_ALLOCATION: u64 = 4096;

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
    pub(super) fn call_declared(
        &mut self,
        callee: &'a Function,
        arguments: &[Value],
        site: Site,
    ) -> Run<Value> {
        let defined = |index: usize| arguments[index].defined("poison or undef for a built-in");
        let is = |prefix| callee.name.starts_with(prefix);
        match callee.name.strip_prefix("llvm.").and_then(|it| it.split('.').next()) {
            None if callee.name == "__errno_location" => return Ok(Value::Scalar(self.errno())),
            None if callee.name == "strtol" => {
                let digit = self.memory.read(defined(0)?, 1, None, Mode::Read)?;
                self.change_errno()?;
                return Ok(from_bytes(&digit, Type::Integer(8), None));
            }
            None if callee.name == "malloc" && defined(0)?.bits == u64::MAX => {
                self.change_errno()?
            }
            None if callee.name == "malloc" => {
                return self.malloc(site, defined(0)?.bits, Byte::Undef).map(Value::Scalar);
            }
            None if callee.name == "calloc" => {
                let size = defined(0)?.bits.saturating_mul(defined(1)?.bits);
                return self.malloc(site, size, Byte::Data(0, Provenance::NONE)).map(Value::Scalar);
            }
            None if callee.name == "free" => self.free(defined(0)?)?,
            None if callee.effects.writes_elsewhere => return self.call_world(callee, arguments),
            None if callee.effects.is_convergent && callee.effects.synchronises => {
                self.admit_other_threads()?
            }
            None if callee.effects.sets_errno => self.change_errno()?,
            None => return self.ask_world(callee, arguments),
            Some("assume") => require(defined(0)?.bits == 1, "a false assumption")?,
            Some("threadlocal") => return Ok(arguments[0].clone()),
            Some("lifetime") if arguments[0] == Value::Poison => {}
            Some("lifetime") => {
                let life = if is("llvm.lifetime.start") { Life::Alive } else { Life::Dormant };
                self.memory.set_life(defined(0)?, Storage::Stack, life)?;
            }
            Some("memset" | "memcpy" | "memmove") if defined(3)?.bits == 1 => {
                self.admit_other_threads()?;
                self.call_declared(
                    callee,
                    &[&arguments[..3], &[Value::integer(0)]].concat(),
                    site,
                )?;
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
            Some(_) => {
                // The last part of the name is the type.
                let name = callee.name["llvm.".len()..].rsplit_once('.').map(|it| it.0);
                let function = name
                    .and_then(operations::intrinsic)
                    .ok_or_else(|| Stop::Unsupported(callee.name.clone()))?;
                let operands: Option<Vec<_>> = (arguments.iter().zip(&callee.parameters))
                    .map(|(value, (ty, _))| Some(self.settle(value, *ty)?.bits))
                    .collect();
                let result = operands.and_then(|it| function(callee.parameters[0].0, &it));
                return Ok(result.unwrap_or(Value::Poison));
            }
        }
        Ok(Value::integer(0))
    }

    /// It is the global of that name, or else the first object after the symbols.
    fn errno(&self) -> Scalar {
        let Program { globals, functions } = self.program;
        let index = globals.iter().position(|it| it.name == "errno");
        self.memory.pointer_to(ObjectId(index.unwrap_or(globals.len() + functions.len()) as u16))
    }

    /// Comes right after the symbols have been created.
    pub(super) fn create_errno(&mut self) {
        self.memory.allocate(Storage::Global, ERRNO, INT.bytes(), Byte::Data(0, Provenance::NONE));
        self.world.remembered.push(self.errno());
    }

    /// LLVM's attributes leave out that the allocator sets `errno`, so they do not apply here.
    fn change_errno(&mut self) -> Run<()> {
        let code: Vec<_> = to_bytes(&Value::integer(self.world.rng.u64(..4)), INT).collect();
        self.outside_of_calls(|it| it.memory.write(it.errno(), &code, None))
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
