//! Stepping back from a value to the values that it comes from.
//!
//! A prover keeps paths apart. It restates its claim on one edge with [`Program::on_edge`], in a
//! callee with [`Program::in_callee`], or in one caller with [`Program::argument`]. A question that
//! holds for all paths and calling contexts at once takes a [slice](Program::slice).

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Block, Call, Def, Point, Program, Value};
use crate::budget::{Budget, Exhausted};

/// Where a [slice](Program::slice) goes on from a value.
pub(crate) enum Follow {
    /// To all that the value [comes from](Program::step_back).
    Sources,
    Nothing,
    /// Nowhere at all, since the search has found what it was looking for.
    Stop,
}

impl Program {
    /// Phi translation: what `value` is when `block` is entered from the predecessor with the index
    /// `edge`. Only the phis of that block change.
    pub(crate) fn on_edge(&self, value: Value, block: Block, edge: usize) -> Value {
        if self.is_phi_of(value, block) { self.operands(value)[edge] } else { value }
    }

    pub(crate) fn is_phi_of(&self, value: Value, block: Block) -> bool {
        matches!(self.values[value].def, Def::Phi(_))
            && guard!("translated-phi-block", self.point(value) == Some(Point::start(block)))
    }

    /// The output of the callee that `value` is, if it is a result of `call`.
    pub(crate) fn in_callee(&self, value: Value, call: Call) -> Option<Value> {
        match self.values[value].def {
            Def::Result(own, index) if own == call => Some(self.output(call, index)),
            _ => None,
        }
    }

    /// What `value` directly comes from: its operands, the callee's output if it is a result, or the
    /// arguments of the known callers if it is an input. An open procedure has other callers too.
    pub(crate) fn step_back(&self, value: Value) -> impl Iterator<Item = Value> {
        let (output, callers): (_, &[Call]) = match self.values[value].def {
            Def::Result(call, index) => (Some(self.output(call, index)), &[]),
            Def::Input(_) => (None, &self.procs[self.proc_of(value).expect("a place")].callers),
            _ => (None, &[]),
        };
        let arguments = callers.iter().map(move |&call| self.argument(call, value));
        self.operands(value).iter().copied().chain(output).chain(arguments)
    }

    /// Visits `roots` and the values that they come from, each once, as far as `visit` lets it.
    /// Returns whether `visit` has stopped it.
    pub(crate) fn slice(
        &self,
        roots: impl IntoIterator<Item = Value>,
        budget: &mut Budget,
        mut visit: impl FnMut(Value) -> Follow,
    ) -> Result<bool, Exhausted> {
        let mut pending: SmallVec<[_; 16]> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            let waiting = pending.len();
            if seen.insert(value) {
                match visit(value) {
                    Follow::Sources => pending.extend(self.step_back(value)),
                    Follow::Nothing => {}
                    Follow::Stop => return Ok(true),
                }
            }
            budget.spend(pending.len() - waiting)?;
        }
        Ok(false)
    }
}
