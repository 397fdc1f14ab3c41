//! The world outside the module: it calls exported functions, and implements declared ones.
//!
//! Whenever it has control, the world looks at all that it can reach and then meddles, as far as
//! attributes allow. Its decisions depend only on its seed and on what it saw of the *original*. So
//! it treats the optimised module just the same, even where that shows a value in place of poison.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::Machine;
use super::aliasing::Mode;
use super::memory::{Byte, Life, ObjectId, Storage, from_bytes, to_bytes};
use super::sight::{Reach, Sight};
use super::trace::{Event, Occasion, Seen, Trace, View};
use super::value::{Provenance, Run, Scalar, Stop, Value, require};
use crate::program::{Effects, Function, Operand, Promises, Site, Type};

/// The world's own objects start as copies of the global of this name, or else as zeros.
pub const TEMPLATE: &str = "template";
/// The byte of this name says how often the world calls a module that needs more calls than most.
pub const CALLS: &str = "calls";
const DEFAULT_OBJECT_SIZE: u64 = 64;
const BYTE: Type = Type::Integer(8);
const OWN_OBJECTS: usize = 3;
const OWN_SITE: Site = Site(u64::MAX);
const DEFAULT_CALLS: u64 = 3;
/// How many calls by the world may be under way at once.
const MAX_NESTING: u32 = 2;

pub struct World<'a> {
    pub rng: Rng,
    pub overrides_weak: bool,
    /// What it has seen, if this is the original.
    pub events: Vec<Event<'a>>,
    /// What it has yet to see, if not.
    pub expected: Option<&'a [Event<'a>]>,
    pub remembered: Vec<Scalar>,
    /// The start and size of the memory that read-only functions depend on.
    pub watched: Option<(Scalar, u64)>,
    /// Pointers that it hands to the module lead to this many bytes.
    object_size: u64,
    /// How many calls have left a mark on it. This is its inaccessible memory.
    calls: u64,
    nesting: u32,
    /// False inside a call that is bound to return.
    may_exit: bool,
}

impl<'a> World<'a> {
    pub fn new(input: u64, trace: Option<&'a Trace>) -> Self {
        let mut rng = Rng::with_seed(input);
        Self {
            overrides_weak: rng.bool(),
            rng,
            events: Vec::new(),
            expected: trace.map(|it| &it.events[..]),
            remembered: Vec::new(),
            watched: None,
            object_size: DEFAULT_OBJECT_SIZE,
            calls: 0,
            nesting: 0,
            may_exit: true,
        }
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    /// Mostly small, so that branches on equality go both ways.
    fn number(&mut self, ty: Type) -> u64 {
        match self.rng.u32(..10) {
            0..6 => self.rng.u64(..4) & ty.mask(),
            6 => ty.mask(),
            7 => (ty.mask() >> 1) + self.rng.u64(..2),
            _ => self.rng.u64(..=ty.mask()),
        }
    }
}

impl<'a> Machine<'a> {
    /// The whole run.
    pub(super) fn drive(&mut self) -> Run<()> {
        let mut template = vec![Byte::Data(0, Provenance::NONE); DEFAULT_OBJECT_SIZE as usize];
        let mut calls = DEFAULT_CALLS;
        for (global, id) in self.program.globals.iter().zip((0..).map(ObjectId)) {
            let pointer = self.memory.pointer_to(id);
            if global.name == TEMPLATE {
                template = self.memory.read(pointer, global.size, None, Mode::Read)?;
            } else if let (CALLS, [(_, _, Operand::Integer(count))]) =
                (&*global.name, &global.contents[..])
            {
                calls = *count;
            } else if global.is_exported {
                self.world.remembered.push(pointer);
            }
        }
        self.world.object_size = template.len() as u64;
        for _ in 0..OWN_OBJECTS {
            let pointer = self.malloc(OWN_SITE, self.world.object_size, Byte::Undef)?;
            self.memory.write(pointer, &template, None)?;
            self.world.remembered.push(pointer);
        }
        let mut sight = self.look(Occasion("the start", ""), &[], Reach::Everything, false)?;
        for _ in 0..calls {
            self.scribble(&sight)?;
            sight = self.call_into_module(sight)?;
        }
        Ok(())
    }

    /// A call of a declared function that can leave a mark on the world.
    pub(super) fn call_world(&mut self, callee: &'a Function, arguments: &[Value]) -> Run<Value> {
        let effects = callee.effects;
        self.world.calls += 1;
        let has = |test: fn(&Promises) -> bool| callee.parameters.iter().any(|it| test(&it.1));
        let reach =
            match [effects.argument_memory, effects.other_memory].map(|it| it.read && it.write) {
                [true, true] if !has(|it| it.captures.is_some()) => Reach::Everything,
                [true, _] => Reach::Arguments,
                [false, _] => Reach::Nothing,
            };
        let may_exit = self.may_exit() && !effects.must_return;
        let mut sight =
            self.look(Occasion("a call of", &callee.name), arguments, reach, may_exit)?;
        if !effects.may_return {
            require(!self.must_return, "an exit in `willreturn`")?;
            return Err(Stop::Finished);
        }
        if !has(|it| it.readonly) {
            self.scribble(&sight)?;
        }
        if reach == Reach::Everything && effects.calls_back {
            sight = self.maybe_call_back(sight, may_exit)?;
        }
        if effects.frees && self.world.one_in(8) {
            let is_on_heap = |it: &View| it.storage == Storage::Heap && !it.bytes.is_empty();
            if let Some((_, pointer)) = sight.choose(&mut self.world.rng, is_on_heap) {
                self.free(pointer)?;
            }
        }
        // Whatever its own limits are, it may wait for another thread.
        if effects.synchronises && !(reach == Reach::Everything && effects.calls_back) {
            self.admit_other_threads()?;
        }
        if effects.unwinds && self.world.one_in(6) {
            return Err(Stop::Unwinding);
        }
        Ok(self.invent(callee.result, &sight))
    }

    /// A call of a declared function that writes at most what its arguments point to. It is no
    /// event, since it may be deleted. It returns, and writes, a hash of what it reads.
    pub(super) fn ask_world(&mut self, callee: &Function, arguments: &[Value]) -> Run<Value> {
        let Effects {
            argument_memory,
            other_memory,
            reads_inaccessible,
            is_convergent,
            is_strictfp,
            ..
        } = callee.effects;
        // Other threads and the rounding mode change as the world does.
        let state =
            (reads_inaccessible || is_convergent || is_strictfp).then_some(self.world.calls);
        let (mut inputs, mut cells) = (Vec::new(), Vec::new());
        for (argument, &(ty, _)) in arguments.iter().zip(&callee.parameters) {
            inputs.push(self.settle(argument, ty));
            if ty == Type::Pointer && (argument_memory.read || argument_memory.write) {
                cells.push((argument.defined("an access through poison or undef")?, 1));
            }
        }
        let is_alive = |id| self.memory[id].life == Life::Alive;
        let watched =
            self.world.watched.filter(|it| self.memory.target(it.0).is_some_and(is_alive));
        let read = cells.iter().copied().filter(|_| argument_memory.read);
        for (start, size) in read.chain(watched.filter(|_| other_memory.read)) {
            for byte in self.memory.read(start, size, None, Mode::Read)? {
                inputs.push(self.settle(&from_bytes(&[byte], BYTE, None), BYTE));
            }
        }
        let inputs: Option<Vec<_>> = inputs.iter().map(|it| Some((*it)?.bits)).collect();
        let result = inputs.map_or(Value::Poison, |inputs| {
            let hash =
                Rng::with_seed(FxBuildHasher.hash_one((&callee.name, inputs, state))).u64(..);
            Value::integer(hash & callee.result.0.mask())
        });
        for (cell, _) in cells.into_iter().filter(|_| argument_memory.write) {
            self.memory.write(cell, &to_bytes(&result, BYTE).collect::<Vec<_>>(), None)?;
        }
        Ok(result)
    }

    /// Where the module synchronises, another thread may have done anything that the world can do.
    pub(super) fn admit_other_threads(&mut self) -> Run<()> {
        self.outside_of_calls(|it| {
            let sight =
                it.look(Occasion("a synchronisation", ""), &[], Reach::Everything, false)?;
            it.scribble(&sight)?;
            it.maybe_call_back(sight, false).map(drop)
        })
    }

    /// Does what the `memory` attributes of the calls under way do not speak of.
    pub(super) fn outside_of_calls(&mut self, act: impl FnOnce(&mut Self) -> Run<()>) -> Run<()> {
        let activations = std::mem::take(&mut self.memory.scopes.activations);
        let outcome = act(self);
        self.memory.scopes.activations = activations;
        outcome
    }

    fn may_exit(&self) -> bool {
        self.world.may_exit && !self.must_return
    }

    pub(super) fn show(&mut self, what: &'static str, value: Value) -> Run<()> {
        self.look(Occasion(what, ""), &[value], Reach::Nothing, false).map(drop)
    }

    fn maybe_call_back(&mut self, sight: Sight, may_exit: bool) -> Run<Sight> {
        if self.world.nesting == MAX_NESTING || !self.world.one_in(3) {
            return Ok(sight);
        }
        let outer = std::mem::replace(&mut self.world.may_exit, may_exit);
        let sight = self.call_into_module(sight);
        self.world.may_exit = outer;
        sight
    }

    /// Calls a function that is exported or whose address has got out, and looks again.
    fn call_into_module(&mut self, sight: Sight) -> Run<Sight> {
        let exported = self.program.functions.iter().filter(|it| it.is_exported);
        let code = sight.views.iter().filter(|it| it.storage == Storage::Code);
        let escaped = code.filter_map(|it| self.function_at(it.address));
        // The exported ones tend to call the others, and so come up more often.
        let callees = exported.clone().chain(exported).chain(escaped);
        let callees: Vec<_> = callees.filter(|it| !it.blocks.is_empty()).collect();
        let Some(callee) = self.world.rng.choice(callees) else { return Ok(sight) };

        let arguments = callee.parameters.iter().map(|&it| self.invent(it, &sight)).collect();
        self.world.nesting += 1;
        let result = self.enter(callee, arguments, OWN_SITE);
        self.world.nesting -= 1;
        let (what, values) = match (result, callee.result.0) {
            (Ok(value), Type::Struct(count)) => ("the return from", value.fields(count)),
            (Ok(value), _) => ("the return from", vec![value]),
            (Err(Stop::Unwinding), _) => ("the unwinding from", Vec::new()),
            (Err(stop), _) => return Err(stop),
        };
        self.look(Occasion(what, &callee.name), &values, Reach::Everything, self.may_exit())
    }

    /// An argument or a result. An `i64` is the address of an object.
    fn invent(&mut self, (ty, promises): (Type, Promises), sight: &Sight) -> Value {
        match ty {
            Type::Void => Value::integer(0),
            Type::Struct(count) => Value::Struct(vec![Value::integer(0); count].into()),
            Type::Integer(8..64) if !promises.noundef && self.world.one_in(64) => Value::Poison,
            Type::Integer(..64) => Value::integer(self.world.number(ty)),
            Type::Integer(_) | Type::Pointer => {
                let Some(mut pointer) = self.choose_object(sight) else { return Value::integer(0) };
                if ty != Type::Pointer {
                    self.memory.expose(pointer.provenance);
                    pointer.provenance.is_cast = true;
                }
                Value::Scalar(pointer)
            }
        }
    }

    fn choose_object(&mut self, sight: &Sight) -> Option<Scalar> {
        let size = self.world.object_size as usize;
        let suits = |it: &View| it.bytes.len() >= size && it.storage != Storage::Constant;
        sight.choose(&mut self.world.rng, suits).map(|it| it.1)
    }

    /// Overwrites numbers with numbers, and pointers with pointers of the same sort.
    fn scribble(&mut self, sight: &Sight) -> Run<()> {
        for (view, start) in sight.iter().filter(|it| it.0.storage != Storage::Constant) {
            if self.world.one_in(3) {
                continue;
            }
            for (offset, seen) in view.bytes.iter().enumerate() {
                let (value, ty) = match *seen {
                    Seen::Pointer { home, .. }
                        if offset % 8 == 0 && offset + 8 <= view.bytes.len() =>
                    {
                        let Some(pointer) = self.other_pointer(home, sight) else { continue };
                        (Value::Scalar(pointer), Type::Pointer)
                    }
                    Seen::Plain(_) if self.world.rng.bool() => {
                        (Value::integer(self.world.number(BYTE)), BYTE)
                    }
                    _ => continue,
                };
                let bytes: Vec<_> = to_bytes(&value, ty).collect();
                self.memory.write(start.plus(offset as u64), &bytes, None)?;
            }
        }
        Ok(())
    }

    fn other_pointer(&mut self, old: u64, sight: &Sight) -> Option<Scalar> {
        let mut rng = self.world.rng.fork();
        let signature = |address| self.function_at(address).map(|it| it.signature);
        match signature(old) {
            _ if rng.bool() => None,
            None => self.choose_object(sight),
            wanted => sight.choose(&mut rng, |it| signature(it.address) == wanted).map(|it| it.1),
        }
    }
}
