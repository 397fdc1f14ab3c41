//! Passes cells into and out of procedures.
//!
//! An output costs one search in the callee, and is withdrawn if that finds nothing. An input costs
//! one at every call, so it is made only where it can be of use: if an output depends on it, or if
//! every caller turns out to know something about it.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::boundaries::{InputRequest, Name};
use super::{Cells, Purpose, Shape};
use crate::budget::Exhausted;
use crate::llvm::lower::{Address, Model, just_before};
use crate::llvm::memory::Anchor;
use crate::llvm::options::Limit;
use crate::program::{Call, Def, Definitions, Program, Value};
use crate::stack::with_stack;

const MAX_TEST_SIZE: usize = 32;
const MAX_RESULT_OFFSET: i64 = 4096;

type State<'a> = (&'a mut Model, &'a mut Definitions);

impl Cells<'_> {
    pub(super) fn answer_requests(&mut self, (model, definitions): State) {
        self.start_summaries(model);
        // Each with the number of callers that it has been handed up through.
        let mut inputs = VecDeque::new();
        let mut depth = 0;
        loop {
            self.define_outputs((model, definitions));
            if let Some((call, index)) = self.boundaries.arguments.pop() {
                let data = &model.program.calls[call];
                let input = model.program.procs[data.callee].inputs[index as usize].value;
                let (value, request) =
                    (data.arguments[index as usize], self.boundaries.made[&input]);
                self.define_argument((model, definitions), (call, value), request, Purpose::Use);
            } else if let Some((value, source, shape)) = self.boundaries.searches.pop_front() {
                self.define_relative((model, definitions), value, (source, shape), Purpose::Use);
                if self.loaded.contains(value) {
                    self.loaded.insert(model.program.source(value));
                }
            } else {
                inputs.extend(self.boundaries.new_inputs.drain(..).map(|value| (value, depth)));
                let Some((value, own_depth)) = inputs.pop_front() else { return };
                let Some(request) = self.boundaries.inputs.get(&value) else { continue };
                let is_used = request.is_exact || own_depth > 0 || self.loaded.contains(value);
                if is_used || self.boundaries.in_summary.contains(value) {
                    self.make_input((model, definitions), value, own_depth);
                }
                depth = own_depth + 1;
            }
        }
    }

    fn start_summaries(&mut self, model: &Model) {
        let program = &model.program;
        for (proc, data) in program.procs.iter().filter(|(_, data)| !data.callers.is_empty()) {
            // A lone result that depends on something unknown cannot be shown equal to anything.
            let has_lone_result =
                data.outputs.len() == 1 && !model.functions[proc].ir.return_type().is_void();
            if !(has_lone_result && self.depends_on_unknown(program, data.outputs[0])) {
                data.outputs.iter().for_each(|&it| self.boundaries.add_to_summary(program, it));
            }
        }
        // A procedure that returns only if a cell passes a test has that cell in its summary.
        for test in program.tests_before_returns() {
            for cell in self.cells_on_entry(program, test).unwrap_or_default() {
                self.boundaries.add_tested(program, cell);
            }
        }
    }

    fn depends_on_unknown(&self, program: &Program, value: Value) -> bool {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(value) = pending.pop() {
            if matches!(program.values[value].def, Def::Unknown)
                && !self.boundaries.inputs.contains_key(&value)
            {
                return true;
            }
            pending.extend(program.operands(value).iter().filter(|&&it| seen.insert(it)));
        }
        false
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
                _ => cells.push(self.boundaries.inputs.contains_key(&value).then_some(value)?),
            }
        }
        None
    }

    /// Defines the outputs that have been asked for. Returns whether something is known of each.
    fn define_outputs(&mut self, (model, definitions): State) -> bool {
        let mut are_known = true;
        for (value, name) in std::mem::take(&mut self.boundaries.new_outputs) {
            if !with_stack(|| self.define_output((model, definitions), value, name)) {
                self.boundaries
                    .withdraw(model.program.proc_of(value).expect("it has a place"), name);
                are_known = false;
            }
        }
        are_known
    }

    fn define_output(
        &mut self,
        (model, definitions): State,
        value: Value,
        (anchor, shape): Name,
    ) -> bool {
        let at = model.program.point(value).expect("it has a place");
        let exit = &model.program.blocks[at.block];
        let returns = guard!("single-return", &exit.predecessors[..], &exit.predecessors[..1]);
        let pointer = match (anchor, returns) {
            (Anchor::Parameter(index), _) => model.functions[exit.proc].ir.parameters().nth(index),
            (Anchor::Constant(atom), _) => model.origins[atom],
            // A recursion that returns an advanced pointer would ask for ever new offsets.
            (Anchor::Result, _) if shape.offset.abs() > MAX_RESULT_OFFSET => None,
            (Anchor::Result, &[only]) => model.blocks[only].ir.map(|it| it.terminator().operand(0)),
            (Anchor::Result, _) => None,
        };
        let Some(pointer) = pointer else { return false };
        let base = self.memory.address_of_anchor(model, pointer, at);
        self.boundaries.add_to_summary(&model.program, value);
        self.define_relative((model, definitions), value, (base, shape), Purpose::Offer)
    }

    /// Makes `value` an input, if a summary needs it or all callers can say something about it.
    fn make_input(&mut self, (model, definitions): State, value: Value, depth: u64) -> bool {
        let Some(request) = self.boundaries.inputs.remove(&value) else { return false };
        let proc = model.program.proc_of(value).expect("it has a place");
        let (function, data) = (model.functions[proc].ir, &model.program.procs[proc]);
        let is_needed = self.boundaries.in_summary.contains(value);
        let asks_callers = !data.open && !request.shape.outlives && !self.refused.contains(value);
        let callers = data.callers.len();

        let mut arguments = Vec::new();
        if is_needed || asks_callers {
            let budget = &mut self.budgets[usize::from(request.is_exact)];
            budget.renew();
            if !request.is_exact && depth >= self.cx.options[Limit::Callers] {
                self.cx.report.exhausted(Limit::Callers, function);
                return false;
            } else if budget.spend(callers) == Err(Exhausted) {
                self.cx.report.exhausted(Limit::Memory, function);
                return false;
            }
        }
        while asks_callers && arguments.len() < callers {
            let call = model.program.procs[proc].callers[arguments.len()];
            let known = self.ask_caller((model, definitions), call, request, depth);
            let Some(argument) = known else { break };
            arguments.push(argument);
        }
        if arguments.len() < callers && !self.boundaries.in_summary.contains(value) {
            // It may yet turn up in a summary.
            self.refused.insert(value);
            self.boundaries.inputs.insert(value, request);
            return false;
        }

        let program = &mut model.program;
        let (index, has_result) =
            (program.procs[proc].inputs.len() as u32, !function.return_type().is_void());
        program.make_input(proc, value, false);
        self.boundaries.made.insert(value, request);
        for number in 0..callers {
            let call = program.procs[proc].callers[number];
            let argument = arguments.get(number).copied().unwrap_or_else(|| {
                self.boundaries.define_on_demand((call, index), (proc, has_result), request);
                new_argument(program, call)
            });
            program.calls[call].arguments.push(argument);
            if self.boundaries.calls_in_summary.contains(call) {
                self.boundaries.add_to_summary(program, argument);
            }
        }
        true
    }

    /// What `call` passes for a cell, if its procedure or that one's callers know anything of it.
    fn ask_caller(
        &mut self,
        (model, definitions): State,
        call: Call,
        request: InputRequest,
        depth: u64,
    ) -> Option<Value> {
        let argument = new_argument(&mut model.program, call);
        let is_found =
            self.define_argument((model, definitions), (call, argument), request, Purpose::Offer);
        let content = model.program.source(argument);
        let is_known = is_found
            && (request.is_exact
                || !matches!(model.program.values[content].def, Def::Unknown)
                || model.origins[content].is_some()
                || self.loaded.contains(content)
                || with_stack(|| self.make_input((model, definitions), content, depth + 1)));
        is_known.then_some(argument)
    }

    fn define_argument(
        &mut self,
        (model, definitions): State,
        (call, argument): (Call, Value),
        InputRequest { anchor, shape, is_tested, .. }: InputRequest,
        purpose: Purpose,
    ) -> bool {
        let base = match anchor {
            Anchor::Constant(atom) => {
                let at = model.program.point(argument).expect("it has a place");
                self.memory.address_of_anchor(model, model.ir(atom), at)
            }
            Anchor::Parameter(index) => *self.memory.passed(&model.program, call, index),
            Anchor::Result => unreachable!("the anchor of an input is a pointer that is passed"),
        };
        if self.is_withheld(&model.program, call, (anchor, shape), base) {
            return false;
        }
        let is_known = self.define_relative((model, definitions), argument, (base, shape), purpose);
        if is_tested {
            self.boundaries.add_tested(&model.program, model.program.source(argument));
        }
        is_known
    }

    /// Defines `value` as what a cell holds. Returns whether anything else can know that value.
    fn define_relative(
        &mut self,
        (model, definitions): State,
        value: Value,
        (base, shape): (Address, Shape),
        purpose: Purpose,
    ) -> bool {
        let function = model.functions[model.program.proc_of(value).expect("it has a place")].ir;
        let cell = base.at(shape.offset, shape.length, shape.tag);
        // The load that asked may go through another pointer than the one that was passed.
        let cell = if hazard!("output-drops-promises", shape.outlives) {
            cell.without_promises()
        } else {
            cell
        };
        self.define((model, definitions), (function, value), (cell, shape), purpose);
        self.boundaries.redefined(&model.program, value);
        let may_be_copied = self.may_be_copied(self.memory.private.of(&cell).is_some());
        let are_results_known = self.define_outputs((model, definitions));
        model.program.source(value) != value && (are_results_known || may_be_copied)
    }
}

fn new_argument(program: &mut Program, call: Call) -> Value {
    program.add_value(Def::Unknown, Some(just_before(program.calls[call].at)))
}
