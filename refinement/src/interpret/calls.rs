//! Calls, and what the attributes of their arguments demand.

use super::aliasing::Mode;
use super::library::MAX_ALLOCATION;
use super::memory::{Byte, Life, Storage};
use super::value::{Run, Stop, Value, require};
use super::{FRAME_SIZE, Machine, STACK};
use crate::program::{Call, Function, Promises, Site, Type};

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
        let (passed, start) = (arguments.clone(), self.memory.clock);
        let mut result = self.enter(callee, arguments, call.site);
        self.memory.scopes.close_all_but(scopes, result.as_mut().ok());
        if result.is_ok() {
            self.settle_debts(&passed, call.arguments.iter().map(|it| &it.1), start)?;
        }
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
        self.memory.clock += 1;
        let (mut copies, passed, start) = (Vec::new(), arguments.clone(), self.memory.clock);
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
        let mut result = if callee.blocks.is_empty() || callee.is_weak && self.world.overrides_weak
        {
            self.call_declared(callee, &arguments, site)
        } else {
            self.execute_within_effects(callee, arguments)
        };
        self.memory.scopes.close_all_but(scopes, result.as_mut().ok());
        if result.is_ok() && !callee.name.starts_with("llvm.") {
            self.settle_debts(&passed, callee.parameters.iter().map(|it| &it.1), start)?;
        }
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

    fn execute_within_effects(
        &mut self,
        callee: &'a Function,
        mut arguments: Vec<Value>,
    ) -> Run<Value> {
        let outer = self.memory.scopes.activations.len();
        let pointers = arguments.iter_mut().zip(&callee.parameters).filter_map(|pair| match pair {
            (Value::Scalar(pointer), (Type::Pointer, _)) => Some(pointer),
            _ => None,
        });
        self.memory.scopes.activate(callee.effects, pointers, self.memory.clock);
        let result = self.execute(callee, arguments);
        self.memory.scopes.activations.truncate(outer);
        result
    }

    fn pass(&mut self, promises: &Promises, value: Value, ty: Type) -> Run<Value> {
        let mut value = self.apply(promises, value, ty)?;
        let &Promises { noalias, readonly, writeonly, initializes, captures, .. } = promises;
        if let Value::Scalar(pointer) = &mut value
            && (noalias || readonly || writeonly || initializes != 0 || captures.is_some())
        {
            self.memory.scopes.open(pointer, *promises, self.memory.clock);
        }
        Ok(value)
    }

    /// Applies `initializes` and `dead_on_return` after a call from the time `start` has returned.
    fn settle_debts<'p>(
        &mut self,
        arguments: &[Value],
        promises: impl Iterator<Item = &'p Promises>,
        start: u32,
    ) -> Run<()> {
        // What a `byval` parameter promises is about a copy that is gone.
        for (argument, promises) in arguments.iter().zip(promises).filter(|it| it.1.byval.is_none())
        {
            let pointer = || argument.defined("an access through poison or undef");
            for offset in (0..u64::BITS.into()).filter(|it| promises.initializes >> it & 1 == 1) {
                let is_written = self.memory.last_written(pointer()?.plus(offset))? >= start;
                require(is_written, "a return that breaks `initializes`")?;
            }
            if promises.dead_on_return {
                self.memory.write(pointer()?, &[Byte::Poison], None)?;
            }
        }
        Ok(())
    }
}
