//! Keeps track of the cells that are asked for at the entries and exits of procedures.

use std::collections::VecDeque;

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Shape;
use crate::memory::{Address, Anchor, Ir};
use crate::program::{Call, Def, Point, Proc, Program, Value};

/// A cell as a procedure and its callers both name it.
pub(super) type Name<I> = (Anchor, Shape<I>);

/// Offers the value of a cell on entry to be made an input.
#[derive(Clone, Copy)]
pub(super) struct InputRequest<I: Ir> {
    pub(super) anchor: Anchor,
    pub(super) shape: Shape<I>,
    /// The cell is part of a private global.
    pub(super) is_private: bool,
    /// The procedure returns only if the cell passes a test, which tells every caller something.
    pub(super) is_tested: bool,
}

/// A call is asked for the output with this index, or for any.
type Question = (Call, Option<u32>);

#[derive(Default)]
pub(super) struct Boundaries<I: Ir> {
    /// The index of each output, or `None` once it has turned out to be of no use.
    outputs: FxHashMap<(Proc, Name<I>), Option<u32>>,
    /// The outputs that are still to be defined as what their cell holds at the exit.
    pub(super) new_outputs: Vec<(Value, Name<I>)>,

    /// The values of cells on entry that are no inputs yet.
    pub(super) inputs: FxHashMap<Value, InputRequest<I>>,
    /// Those among them that some caller knows nothing of.
    pub(super) refused: EntitySet<Value>,
    /// Those among them that may have become worth making inputs.
    pub(super) new_inputs: Vec<Value>,

    asked: FxHashSet<Question>,
    /// Arguments that stay unknown until their call is asked something that depends on them.
    waiting: FxHashMap<Question, SmallVec<[u32; 2]>>,
    /// Arguments that are to be defined, by their index.
    pub(super) arguments: Vec<(Call, u32)>,
    /// What each input that has been made stands for.
    pub(super) made: FxHashMap<Value, InputRequest<I>>,
    /// The values that a `memcpy` brings into a cell, each still to be defined from its source.
    pub(super) copies: VecDeque<(Value, Address<I>, Shape<I>)>,

    /// The values that the outputs of a procedure are computed from, and the calls that yield them.
    /// A cell on entry that is among those must become an input.
    pub(super) in_summary: EntitySet<Value>,
    pub(super) calls_in_summary: EntitySet<Call>,
}

impl<I: Ir> Boundaries<I> {
    /// The output that tells what `call` leaves in a cell, unless that is known to be unknown.
    pub(super) fn ask(&mut self, program: &mut Program, call: Call, name: Name<I>) -> Option<u32> {
        let callee = program.calls[call].callee;
        let exit = Point { block: program.procs[callee].exit?, position: 1 };
        let output = (*self.outputs.entry((callee, name)).or_insert_with(|| {
            let value = program.add_value(Def::Unknown, Some(exit));
            self.new_outputs.push((value, name));
            Some(program.add_output(callee, value))
        }))?;
        for question in [(call, None), (call, Some(output))] {
            if self.asked.insert(question) {
                let woken = self.waiting.remove(&question).unwrap_or_default();
                self.arguments.extend(woken.into_iter().map(|index| (call, index)));
            }
        }
        Some(output)
    }

    pub(super) fn withdraw(&mut self, proc: Proc, name: Name<I>) {
        self.outputs.insert((proc, name), None);
    }

    pub(super) fn offer(&mut self, value: Value, request: InputRequest<I>) {
        self.inputs.insert(value, request);
        self.new_inputs.push(value);
    }

    /// Has an argument defined as soon as its call is asked for an output that may depend on it.
    pub(super) fn define_on_demand(
        &mut self,
        (call, index): (Call, u32),
        (callee, has_result): (Proc, bool),
        InputRequest { anchor, shape, is_tested, .. }: InputRequest<I>,
    ) {
        let question = match shape.is_loaded_after_return && !shape.serves_other_cell {
            // Such an input exists only for the sake of the output for the same cell.
            true => match self.outputs.get(&(callee, (anchor, shape))) {
                Some(None) => return,
                output => (call, output.copied().flatten()),
            },
            false => (call, None),
        };
        if is_tested
            || has_result && !shape.is_loaded_after_return
            || self.asked.contains(&question)
        {
            self.arguments.push((call, index));
        } else {
            self.waiting.entry(question).or_default().push(index);
        }
    }

    /// Notes that a summary depends on `value`, and so on all that it is computed from.
    pub(super) fn add_to_summary(&mut self, program: &Program, value: Value) {
        let mut pending = SmallVec::<[Value; 16]>::from_slice(&[value]);
        while let Some(value) = pending.pop() {
            if !self.in_summary.insert(value) {
                continue;
            }
            match program.values[value].def {
                Def::Result(call, _) if self.calls_in_summary.insert(call) => {
                    pending.extend_from_slice(&program.calls[call].arguments);
                }
                Def::Unknown if self.inputs.contains_key(&value) => self.new_inputs.push(value),
                _ => pending.extend_from_slice(program.operands(value)),
            }
        }
    }

    /// Notes that `value` is tested before each return, if it is a cell on entry.
    pub(super) fn add_tested(&mut self, program: &Program, value: Value) {
        if let Some(request) = self.inputs.get_mut(&value) {
            request.is_tested = true;
            self.add_to_summary(program, value);
        }
    }

    /// If a summary depends on `value`, it now depends on the definition that `value` has been given.
    pub(super) fn redefined(&mut self, program: &Program, value: Value) {
        if self.in_summary.remove(value) {
            self.add_to_summary(program, value);
        }
    }
}
