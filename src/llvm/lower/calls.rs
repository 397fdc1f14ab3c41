//! Lowers a call: to a call of a procedure, to an operator, or to what it may do to memory.

use smallvec::smallvec;

use super::body::{Body, Values, tracked_fields};
use super::library::Routine;
use crate::llvm::ir::{CallFacts, CallSite, Decoded, Extent, ModRef, Opcode, Size};
use crate::memory::{EventKind, Reach, Source};
use crate::program::{Call, Def, OperatorKind, Point, Proc, Value};

/// Cells are followed through copies of up to this many bytes, and through any from a constant. In a
/// loop, a copy can shift a cell once for each of its bytes.
const MAX_COPY: i64 = 256;

impl Body<'_> {
    /// Returns the value of the call if anything is known about it.
    pub(super) fn call(
        &mut self,
        call: CallSite,
        decoded: &Decoded,
        point: Point,
    ) -> Option<Value> {
        let facts = call.call_facts();
        let value = self.call_by_kind(call, decoded, &facts, point);
        self.model.has_forced_indirect_call |= facts.is_forced_indirect;
        if facts.returns_twice {
            self.model.returns_twice.push(self.model.functions[self.proc].ir);
        }
        if facts.copies_arguments {
            self.event(call, point, EventKind::UnknownRead);
        }
        for (index, pointer) in call.arguments().enumerate() {
            if pointer.ty().is_pointer()
                && hazard!("dead-on-return-argument", call.kills_argument(index))
            {
                let extent = Extent { pointer, size: Size::UNKNOWN };
                self.write(call, point, extent, None, Source::Unknown);
            }
        }
        let is_operation =
            value.is_some_and(|it| matches!(self.model.program.values[it].def, Def::Apply(..)));
        let is_direct =
            decoded.opcode == Opcode::LLVMCall && facts.callee.is_some_and(|it| !it.is_intrinsic());
        if facts.is_repeatable() && is_direct && !is_operation && call.ty().is_data() {
            let result = value.unwrap_or_else(|| self.add(Def::Unknown, point));
            self.model.repeatable_calls.push(result);
            return Some(result);
        }
        value
    }

    fn call_by_kind(
        &mut self,
        call: CallSite,
        decoded: &Decoded,
        facts: &CallFacts,
        point: Point,
    ) -> Option<Value> {
        let direct = facts.callee.filter(|_| {
            guard!("call-with-bundles", !facts.has_bundles) && decoded.opcode != Opcode::LLVMCallBr
        });
        if let Some(callee) = direct.and_then(|callee| self.model.exact_proc(callee)) {
            if guard!("convergent-procedure", !facts.is_convergent)
                && guard!("strictfp-procedure", !facts.is_strictfp)
            {
                return self.call_procedure(call, facts, callee, point);
            }
            // The body shows what it may write, but its values depend on the other threads that
            // run it, or on the rounding mode.
            let invocation = self.model.invocation(self.host, (call, point), smallvec![callee]);
            self.event(call, point, EventKind::Call(invocation));
            return None;
        }
        if decoded.opcode == Opcode::LLVMCall
            && call.ty().is_data()
            && let Some(kind) = self.model.operators.kind_of_call(call, facts)
        {
            self.model.has_opaque_operators |= kind == OperatorKind::Opaque;
            let operands = self.arguments(call, usize::MAX, point);
            let result = self.apply(decoded, kind, &operands, point);
            if hazard!("result-depends-on-thread", !facts.is_speculatable) {
                self.model.may_depend_on_thread.push(result);
            }
            return Some(result);
        }
        self.call_unknown(call, facts, point);
        None
    }

    fn arguments(&mut self, call: CallSite, count: usize, point: Point) -> Values {
        let before = point.just_before();
        let lowered = call.arguments().take(count).enumerate().map(|(index, argument)| {
            let value = self.model.operand(argument, before);
            let own = call.argument_annotations(index);
            self.guarded(value, guard!("argument-annotations", own, Default::default()), before)
        });
        lowered.collect()
    }

    fn call_procedure(
        &mut self,
        instruction: CallSite,
        facts: &CallFacts,
        callee: Proc,
        point: Point,
    ) -> Option<Value> {
        // Variadic arguments can be read only through memory, where they are unknown.
        let count = self.model.functions[callee].parameter_count;
        let arguments = self.arguments(instruction, count, point);
        for (index, argument) in instruction.arguments().take(count).enumerate() {
            if argument.ty().may_point()
                && hazard!("call-restricts-argument", instruction.restricts_argument(index))
            {
                self.model.restricted.insert((callee, index));
            }
        }
        let call = self.model.program.add_call(callee, point);
        self.model.program.calls[call].arguments = arguments.into_vec();
        let mut invocation =
            self.model.invocation(self.host, (instruction, point), smallvec![callee]);
        let result = (!instruction.ty().is_void()).then(|| {
            // A `noalias` result is a new object, even at an old address.
            match hazard!("noalias-result", facts.returns_noalias)
                || hazard!("fast-math-result", instruction.has_fast_math_flags())
            {
                true => self.add(Def::Unknown, point),
                false => self.results(instruction, call, point),
            }
        });
        invocation.call = Some(call);
        invocation.may_read_anything = facts.may_read_anything();
        invocation.result = result.filter(|_| instruction.ty().is_pointer());
        self.event(instruction, point, EventKind::Call(invocation));
        result
    }

    /// Adds the values of a call's result and of its fields, and returns the former.
    fn results(&mut self, instruction: CallSite, call: Call, point: Point) -> Value {
        let annotations =
            guard!("result-annotations", instruction.annotations(), Default::default());
        let mut results = (0..=tracked_fields(instruction.ty()) as u32).map(|index| {
            let result = self.add(Def::Result(call, index), point);
            self.guarded(result, annotations, point.just_after())
        });
        let (whole, fields) = (results.next(), results.collect::<Values>());
        if !fields.is_empty() {
            self.fields.insert(instruction.val(), fields);
        }
        whole.expect("output 0")
    }

    /// Notes what attributes, or the C standard, say of a call whose body is not there to see.
    fn call_unknown(&mut self, call: CallSite, facts: &CallFacts, point: Point) {
        if !facts.accesses_memory()
            && !facts.is_convergent
            && guard!("asm-side-effects", !facts.has_asm_side_effects)
        {
            return;
        }
        if facts.is_plain_memory_intrinsic {
            return self.memory_intrinsic(call, point);
        }
        let is_library = facts.callee.is_some_and(|it| it.is_declaration() && !it.is_intrinsic())
            && guard!("library-call", self.host.is_library_call(call));
        let routine = facts.callee.filter(|_| is_library).map_or(Routine::default(), |callee| {
            *self.model.library.entry(callee).or_insert_with(|| Routine::named(&callee.name()))
        });
        // A callee that synchronises makes the writes of other threads visible, whatever `memory` says
        // of its own. LLVM counts an acquiring load as a write, so one that only reads has none.
        let is_nosync = guard!("convergent-synchronises", !facts.is_convergent)
            && !facts.has_asm_side_effects
            && (guard!("callee-nosync", facts.is_nosync)
                || facts.only_reads()
                || routine.uses_allocator
                    && guard!("own-allocator", !self.model.defines_allocator));
        if !(is_nosync && guard!("callee-writes-other-memory", !facts.other_memory.writes())
            || guard!("library-routine", routine.touches_only_arguments_and_errno, is_library))
        {
            let reach = if is_nosync && guard!("callee-nocallback", facts.is_nocallback) {
                Reach::Escaped
            } else {
                Reach::Outside
            };
            if facts.callee.is_none() {
                self.model.indirect_calls.push(self.model.events.all.len());
            }
            return self.event(call, point, EventKind::Clobber(reach));
        }

        // Freeing counts as a write, since the address may then name another object.
        for (index, pointer) in
            call.arguments().enumerate().filter(|(_, it)| it.ty().scalar().is_pointer())
        {
            if !pointer.ty().is_pointer() {
                let reach = guard!("vector-of-pointers", Reach::Escaped, Reach::Nothing);
                self.event(call, point, EventKind::Clobber(reach));
                continue;
            }
            let extent = Extent { pointer, size: Size::UNKNOWN };
            if facts.argument_memory.reads() {
                self.read(call, point, extent, None, None);
            }
            if facts.argument_memory.writes() && !call.only_reads_argument(index) {
                self.write(call, point, extent, None, Source::Unknown);
            }
        }
        if hazard!("callee-sets-errno", facts.errno.writes())
            || hazard!("allocator-sets-errno", routine.allocates)
        {
            self.event(call, point, EventKind::Clobber(Reach::Errno));
        } else if hazard!("callee-writes-inaccessible", facts.inaccessible_memory.writes())
            && !facts.is_marker
        {
            self.event(call, point, EventKind::Clobber(Reach::Inaccessible));
        }
        let reads_state = facts.only_reads() && facts.inaccessible_memory.reads();
        if facts.other_memory != ModRef::NONE || facts.errno.reads() || reads_state {
            self.event(call, point, EventKind::UnknownRead);
        }
    }

    /// `memset`, `memcpy` or `memmove`: the destination, then the filling or the source, then the size.
    fn memory_intrinsic(&mut self, call: CallSite, point: Point) {
        let size = call.operand(2).as_integer().map_or(Size::UNKNOWN, Size::new);
        let from = call.operand(1);
        if from.ty().is_pointer() {
            self.read(call, point, Extent { pointer: from, size }, None, None);
        }
        let is_followed =
            |bytes| bytes <= MAX_COPY || from.as_global().is_some_and(|it| it.is_read_only());
        let filling = from.as_integer();
        let source = match guard!("memset-filling", filling, filling.map(|_| 0)) {
            Some(0) => Source::Zeros,
            _ if from.ty().is_pointer() && size.bytes().is_some_and(is_followed) => Source::Copied,
            _ => Source::Unknown,
        };
        self.write(call, point, Extent { pointer: call.operand(0), size }, None, source);
    }
}
