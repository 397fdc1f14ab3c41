//! Passes cells into and out of procedures.
//!
//! An output costs one search in the callee. An input costs one at every call, so it is made only
//! where it can be of use: if it is a private global, if an output depends on it, or if every
//! caller turns out to know something about it.

use std::collections::VecDeque;

use cranelift_entity::EntitySet;

use super::{Cells, Shape};
use crate::budget::Exhausted;
use crate::llvm::lower::{Location, Model, just_before};
use crate::llvm::memory::Anchor;
use crate::llvm::options::Limit;
use crate::program::{Call, Def, Definitions, Program, Value};
use crate::stack::with_stack;

const MAX_TEST_SIZE: usize = 32;
const MAX_RESULT_OFFSET: i64 = 4096;

/// Asks for `value`, an output, to be defined as what a cell holds at the exit.
pub(super) struct OutputRequest {
    pub(super) value: Value,
    pub(super) anchor: Anchor,
    pub(super) shape: Shape,
}

/// Offers the value of a cell on entry to be made an input.
#[derive(Clone, Copy)]
pub(super) struct InputRequest {
    pub(super) anchor: Anchor,
    pub(super) shape: Shape,
    pub(super) is_exact: bool,
}

impl Cells<'_> {
    pub(super) fn answer_requests(&mut self, model: &mut Model, definitions: &mut Definitions) {
        let mut in_summary = EntitySet::new();
        for proc in model.program.procs.values().filter(|proc| !proc.callers.is_empty()) {
            let mut slice = Vec::new();
            for &output in &proc.outputs {
                slice.extend(mark_slice(&model.program, output, &mut in_summary));
            }
            // A lone result that depends on something unknown cannot be shown equal to anything.
            let is_unknown = |it: &Value| {
                matches!(model.program.values[*it].def, Def::Unknown)
                    && !self.input_requests.contains_key(it)
            };
            if proc.outputs.len() == 1 && slice.iter().any(is_unknown) {
                slice.into_iter().for_each(|value| _ = in_summary.remove(value));
            }
        }
        // A procedure that returns only if a cell passes a test has that cell in its summary.
        for test in model.program.tests_before_returns() {
            in_summary.extend(self.cells_on_entry(&model.program, test).unwrap_or_default());
        }
        // Each with the number of callers that it has been handed up through.
        let mut inputs = VecDeque::new();
        loop {
            while let Some(request) = self.output_requests.pop_front() {
                self.define_output(model, definitions, &request);
                in_summary.remove(request.value);
                mark_slice(&model.program, request.value, &mut in_summary);
            }
            for call in std::mem::take(&mut self.newly_consulted) {
                for (argument, request) in self.waiting.remove(&call).unwrap_or_default() {
                    let base = self.passed_base(model, call, request.anchor, argument);
                    self.searches.push_back((argument, base, request.shape));
                }
            }
            if let Some((value, source, shape)) = self.searches.pop_front() {
                self.define_relative(model, definitions, value, source, shape);
                if in_summary.remove(value) {
                    mark_slice(&model.program, value, &mut in_summary);
                }
                if self.loaded.contains(value) {
                    self.loaded.insert(model.program.source(value));
                }
                continue;
            }
            inputs.extend(self.new_inputs.drain(..).map(|value| (value, 0)));
            let Some((value, depth)) = inputs.pop_front() else { return };
            let Some(request) = self.input_requests.get(&value) else { continue };
            let is_needed = request.is_exact || in_summary.contains(value);
            if is_needed || self.loaded.contains(value) {
                let passed = self.make_input(model, definitions, value, depth, is_needed);
                // A caller that returns the callee's output has this cell in its own summary.
                for argument in passed.into_iter().flatten().filter(|_| is_needed) {
                    mark_slice(&model.program, argument, &mut in_summary);
                }
                inputs.extend(self.new_inputs.drain(..).map(|value| (value, depth + 1)));
            }
        }
    }

    /// The cells that `test` is about, if it is small and needs no more than those and parameters.
    fn cells_on_entry(&self, program: &Program, test: Value) -> Option<Vec<Value>> {
        let (mut cells, mut pending) = (Vec::new(), vec![test]);
        for _ in 0..MAX_TEST_SIZE {
            let Some(value) = pending.pop().map(|it| program.source(it)) else {
                return Some(cells);
            };
            match program.values[value].def {
                Def::Apply(..) | Def::Input(_) => pending.extend(program.operands(value)),
                _ => cells.push(self.input_requests.contains_key(&value).then_some(value)?),
            }
        }
        None
    }

    fn define_output(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        request: &OutputRequest,
    ) {
        let exit = model.program.point(request.value).expect("it has a place").block;
        let data = &model.program.blocks[exit];
        let pointer = match (request.anchor, &data.predecessors[..]) {
            (Anchor::Parameter(index), _) => model.functions[data.proc].ir.parameters().nth(index),
            (Anchor::Constant(atom), _) => model.origins[atom],
            // A recursion that returns an advanced pointer would ask for ever new offsets.
            (Anchor::Result, _) if request.shape.offset.abs() > MAX_RESULT_OFFSET => None,
            (Anchor::Result, &[only]) => model.blocks[only].ir.map(|it| it.terminator().operand(0)),
            (Anchor::Result, _) => None,
        };
        if let Some(pointer) = pointer {
            let at = model.program.point(request.value).expect("it has a place");
            let base = self.memory.locate(model, request.anchor, pointer, at);
            self.define_relative(model, definitions, request.value, base, request.shape);
        }
    }

    /// Makes `value` an input and returns its arguments. Unless it `is_needed`, that is done only
    /// if all callers are known and can say something about it.
    fn make_input(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        value: Value,
        depth: u64,
        is_needed: bool,
    ) -> Option<Vec<Value>> {
        let request = self.input_requests.remove(&value)?;
        let proc = model.program.proc_of(value).expect("it has a place");
        if !is_needed && model.program.procs[proc].open {
            return None;
        }
        if !request.is_exact && depth >= self.cx.options[Limit::Callers] {
            self.cx.report.exhausted(Limit::Callers, model.functions[proc].ir);
            return None;
        }
        let (callers, mut arguments) = (model.program.procs[proc].callers.len(), Vec::new());
        let budget = &mut self.budgets[usize::from(request.is_exact)];
        budget.renew();
        if budget.spend(callers) == Err(Exhausted) {
            self.cx.report.exhausted(Limit::Memory, model.functions[proc].ir);
            return None;
        }
        for index in 0..callers {
            let argument = self.define_argument(
                model,
                definitions,
                model.program.procs[proc].callers[index],
                request,
            );
            let content = model.program.source(argument);
            let is_known = is_needed
                || !matches!(model.program.values[content].def, Def::Unknown)
                || model.origins[content].is_some()
                || self.loaded.contains(content)
                || with_stack(|| self.make_input(model, definitions, content, depth + 1, false))
                    .is_some();
            arguments.push(is_known.then_some(argument)?);
        }
        model.program.make_input(proc, value, false);
        for (index, &argument) in arguments.iter().enumerate() {
            let call = model.program.procs[proc].callers[index];
            model.program.calls[call].arguments.push(argument);
        }
        Some(arguments)
    }

    fn define_argument(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        call: Call,
        request: InputRequest,
    ) -> Value {
        let at = just_before(model.program.calls[call].at);
        let argument = model.program.add_value(Def::Unknown, Some(at));
        // Such an input serves only outputs, so it can wait until the call is asked for one.
        if request.shape.outlives && !self.consulted.contains(call) {
            self.waiting.entry(call).or_default().push((argument, request));
        } else {
            let base = self.passed_base(model, call, request.anchor, argument);
            self.define_relative(model, definitions, argument, base, request.shape);
        }
        argument
    }

    /// Where the callee's `anchor` points, in the terms of the caller.
    fn passed_base(&self, model: &mut Model, call: Call, anchor: Anchor, near: Value) -> Location {
        match anchor {
            Anchor::Constant(atom) => {
                let at = model.program.point(near).expect("it has a place");
                self.memory.locate(model, anchor, model.ir(atom), at)
            }
            Anchor::Parameter(index) => *self.memory.passed(&model.program, call, index),
            Anchor::Result => unreachable!("the anchor of an input is a pointer that is passed"),
        }
    }

    fn define_relative(
        &mut self,
        model: &mut Model,
        definitions: &mut Definitions,
        value: Value,
        base: Location,
        shape: Shape,
    ) {
        let function = model.functions[model.program.proc_of(value).expect("it has a place")].ir;
        let cell = base.at(shape.offset, shape.size, shape.tag);
        // The load that asked may go through another pointer than the one that was passed.
        let cell = if shape.outlives { cell.without_promises() } else { cell };
        self.define(model, definitions, value, (cell, shape), function);
    }
}

/// Marks `value` and all that it is computed from within its procedure. Returns the new marks.
fn mark_slice(program: &Program, value: Value, marked: &mut EntitySet<Value>) -> Vec<Value> {
    let (mut slice, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        if marked.insert(value) {
            slice.push(value);
            pending.extend(program.operands(value));
        }
    }
    slice
}
