//! Passes cells into and out of procedures.
//!
//! An output costs one search in the callee, and is withdrawn if that finds nothing. An input costs
//! one at every call, so it is made only where it can be of use: if an output depends on it, or if
//! every caller turns out to know something about it.

use std::collections::VecDeque;

use super::boundaries::{InputRequest, Name};
use super::{Cells, Exhaustion, Purpose, Question, Shape};
use crate::budget::{Budget, Exhausted};
use crate::memory::{Address, Anchor, Ir, Lowered};
use crate::program::{Call, Def, Follow, Point, Program, Value};
use crate::stack::with_stack;

/// The prover of conditions would ignore a test with many more nodes.
const MAX_TEST_SIZE: u64 = 32;
/// A recursion that returns an advanced pointer would ask for ever new offsets. Few structs are
/// larger than a page.
const MAX_RESULT_OFFSET: i64 = 4096;

impl<I: Ir> Cells<'_, I> {
    pub(super) fn answer_requests(&mut self, model: &mut impl Lowered<I>) {
        // Each with the number of callers that it has been handed up through.
        let mut inputs = VecDeque::new();
        let mut depth = 0;
        loop {
            self.define_outputs(model);
            if let Some((call, index)) = self.boundaries.arguments.pop() {
                let data = &model.program().calls[call];
                let input = model.program().procs[data.callee].inputs[index as usize].value;
                let (value, request) =
                    (data.arguments[index as usize], self.boundaries.made[&input]);
                self.define_argument(model, call, value, request, Purpose::Use);
            } else if !self.define_copy(model) {
                inputs.extend(self.boundaries.new_inputs.drain(..).map(|value| (value, depth)));
                let Some((value, own_depth)) = inputs.pop_front() else { return };
                let Some(request) = self.boundaries.inputs.get(&value) else { continue };
                let is_used = request.is_private || own_depth > 0 || self.loaded.contains(value);
                if is_used || self.boundaries.in_summary.contains(value) {
                    self.make_input(model, value, own_depth);
                }
                depth = own_depth + 1;
            }
        }
    }

    /// Defines the next value that a `memcpy` brings into a cell. Returns whether there was one.
    fn define_copy(&mut self, model: &mut impl Lowered<I>) -> bool {
        let Some((value, source, shape)) = self.boundaries.copies.pop_front() else { return false };
        self.define_relative(model, value, source, shape, Purpose::Use);
        if self.loaded.contains(value) {
            self.loaded.insert(model.program().source(value));
        }
        true
    }

    pub(super) fn start_summaries(&mut self, model: &impl Lowered<I>) {
        let program = model.program();
        for (proc, data) in program.procs.iter().filter(|(_, data)| !data.callers.is_empty()) {
            // A lone result that depends on something unknown cannot be shown equal to anything.
            let has_lone_result = data.outputs.len() == 1 && model.has_result(proc);
            if !(has_lone_result && self.depends_on_unknown(program, data.outputs[0])) {
                data.outputs
                    .iter()
                    .for_each(|&output| self.boundaries.add_to_summary(program, output));
            }
        }
        // A procedure that returns only if a cell passes a test has that cell in its summary.
        for test in program.tests_before_returns() {
            for cell in self.cells_on_entry(program, test).unwrap_or_default() {
                self.boundaries.add_tested(program, cell);
            }
        }
    }

    /// Whether the procedure of `value` computes it from something that no caller can know.
    fn depends_on_unknown(&self, program: &Program, value: Value) -> bool {
        let follow = |value| match program.values[value].def {
            Def::Unknown if !self.boundaries.inputs.contains_key(&value) => Follow::Stop,
            Def::Input(_) | Def::Result(..) => Follow::Nothing,
            _ => Follow::Sources,
        };
        program.slice([value], &mut Budget::unlimited(), follow) != Ok(false)
    }

    /// The cells that `test` is about, if it is small and needs no more than those and parameters.
    fn cells_on_entry(&self, program: &Program, test: Value) -> Option<Vec<Value>> {
        let (mut cells, mut budget) = (Vec::new(), Budget::without_reserve(MAX_TEST_SIZE));
        let stopped = program.slice([test], &mut budget, |value| match program.values[value].def {
            Def::Apply(..) | Def::Copy(_) => Follow::Sources,
            Def::Input(_) => Follow::Nothing,
            _ if self.boundaries.inputs.contains_key(&value) => {
                cells.push(value);
                Follow::Nothing
            }
            _ => Follow::Stop,
        });
        (stopped == Ok(false)).then_some(cells)
    }

    /// Defines the outputs that have been asked for. Returns whether something is known of each.
    fn define_outputs(&mut self, model: &mut impl Lowered<I>) -> bool {
        let mut are_known = true;
        for (value, name) in std::mem::take(&mut self.boundaries.new_outputs) {
            if !with_stack(|| self.define_output(model, value, name)) {
                self.boundaries
                    .withdraw(model.program().proc_of(value).expect("it has a place"), name);
                are_known = false;
            }
        }
        are_known
    }

    fn define_output(
        &mut self,
        model: &mut impl Lowered<I>,
        value: Value,
        (anchor, shape): Name<I>,
    ) -> bool {
        if anchor == Anchor::Result && shape.offset.abs() > MAX_RESULT_OFFSET {
            return false;
        }
        let at = model.program().point(value).expect("it has a place");
        let Some(base) = address_of(model, anchor, at) else { return false };
        self.boundaries.add_to_summary(model.program(), value);
        self.define_relative(model, value, base, shape, Purpose::Offer)
    }

    /// Makes `value` an input, if a summary needs it or all callers can say something about it.
    fn make_input(&mut self, model: &mut impl Lowered<I>, value: Value, depth: u64) -> bool {
        let Some(request) = self.boundaries.inputs.remove(&value) else { return false };
        let proc = model.program().proc_of(value).expect("it has a place");
        let data = &model.program().procs[proc];
        let callers = data.callers.len();
        let asks_callers = !data.open
            && !request.shape.is_loaded_after_return
            && !self.boundaries.refused.contains(value);
        if asks_callers || self.boundaries.in_summary.contains(value) {
            let budget = &mut self.budgets[usize::from(request.is_private)];
            budget.renew();
            if !request.is_private && depth >= self.settings.caller_depth {
                self.findings.exhausted.push(Exhaustion::CallersOf(proc));
                return false;
            } else if budget.spend(callers) == Err(Exhausted) {
                self.findings.exhausted.push(Exhaustion::StepsIn(proc));
                return false;
            }
        }
        let mut arguments = Vec::new();
        while asks_callers && arguments.len() < callers {
            let call = model.program().procs[proc].callers[arguments.len()];
            let Some(argument) = self.ask_caller(model, call, request, depth) else { break };
            arguments.push(argument);
        }
        if arguments.len() < callers && !self.boundaries.in_summary.contains(value) {
            // It may yet turn up in a summary.
            self.boundaries.refused.insert(value);
            self.boundaries.inputs.insert(value, request);
            return false;
        }

        let has_result = model.has_result(proc);
        let program = model.program_mut();
        let index = program.procs[proc].inputs.len() as u32;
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
        model: &mut impl Lowered<I>,
        call: Call,
        request: InputRequest<I>,
        depth: u64,
    ) -> Option<Value> {
        let argument = new_argument(model.program_mut(), call);
        let is_found = self.define_argument(model, call, argument, request, Purpose::Offer);
        while self.define_copy(model) {}
        let content = model.program().source(argument);
        let is_known = is_found
            && (request.is_private
                || !matches!(model.program().values[content].def, Def::Unknown)
                || model.is_named(content)
                || self.loaded.contains(content)
                || with_stack(|| self.make_input(model, content, depth + 1)));
        is_known.then_some(argument)
    }

    fn define_argument(
        &mut self,
        model: &mut impl Lowered<I>,
        call: Call,
        argument: Value,
        InputRequest { anchor, shape, is_tested, .. }: InputRequest<I>,
        purpose: Purpose,
    ) -> bool {
        let at = model.program().point(argument).expect("it has a place");
        let base = match anchor {
            Anchor::Parameter(index) => *self.memory.passed(model.program(), call, index),
            _ => address_of(model, anchor, at)
                .expect("the anchor of an input is a constant or is passed"),
        };
        if self.may_drop_store_before(model.program(), call, (anchor, shape), base) {
            return false;
        }
        let is_known = self.define_relative(model, argument, base, shape, purpose);
        if is_tested {
            self.boundaries.add_tested(model.program(), model.program().source(argument));
        }
        is_known
    }

    /// Defines `value` as what a cell holds. Returns whether anything else can know that value.
    fn define_relative(
        &mut self,
        model: &mut impl Lowered<I>,
        value: Value,
        base: Address<I>,
        shape: Shape<I>,
        purpose: Purpose,
    ) -> bool {
        let program = model.program();
        let at = program.point(value).expect("it has a place");
        let exhaustion = Exhaustion::StepsIn(program.blocks[at.block].proc);
        let mut cell = base.at(shape.offset, shape.length, shape.tag).through_copies(program);
        // LLVM folds a load from a constant, but not one that reaches it through a copy or a call.
        if program.is_atom(cell.base())
            && !self.settings.is_only_private
            && let Some(constant) = model.constant_at(cell.base(), cell.offset(), shape.ty, at)
        {
            model.program_mut().values[value].def = Def::Copy(constant);
            return true;
        }
        // The load that asked may go through another pointer than the one that was passed.
        if hazard!("output-drops-promises", shape.is_loaded_after_return) {
            cell = cell.without_promises();
        }
        let met = self.define(model, Question { value, cell, shape, purpose, exhaustion }, None);
        self.boundaries.redefined(model.program(), value);
        let may_be_copied = self.memory.private.of(&cell).is_some() && !met.crossed.is_empty();
        let are_results_known = self.define_outputs(model);
        model.program().source(value) != value && (are_results_known || may_be_copied)
    }
}

/// A constant anchor is taken apart anew, and its offset counts from the base that this yields.
/// With the anchor for its base, the offset of `&table[2]` would count twice.
fn address_of<I: Ir>(model: &mut impl Lowered<I>, anchor: Anchor, at: Point) -> Option<Address<I>> {
    let address = model.address(anchor, at)?;
    Some(match anchor {
        Anchor::Constant(atom) => {
            guard!("anchor-offset-once", address, address.with_base(atom).start())
        }
        Anchor::Parameter(_) | Anchor::Result => address,
    })
}

fn new_argument(program: &mut Program, call: Call) -> Value {
    program.add_value(Def::Unknown, Some(program.calls[call].at.just_before()))
}
