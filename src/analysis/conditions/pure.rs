//! Calls whose results are functions of their arguments, and so are operators too.
//!
//! The model has a value for all that a procedure reads, so the arguments include the cells that
//! are passed. A load from any other memory is unknown, as is `undef`.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::formulas::{Formula, Formulas, Node, Symbol};
use crate::program::{Def, OperatorKind, Proc, Program, Value};

/// The most values and blocks that a function may have, those of its callees included. This bounds
/// the work for each output. It is a guess at what a predicate or a hash function needs.
const MAX_SLICE: usize = 256;

pub(super) type Inputs = SmallVec<[u32; 4]>;

/// The indices of the inputs of `proc` that decide `output`, if nothing else has a say in it.
pub(super) fn deciding_inputs(program: &Program, proc: Proc, output: Value) -> Option<Inputs> {
    let (mut inputs, mut pending): (_, SmallVec<[_; 16]>) = (Inputs::new(), smallvec![output]);
    let (mut seen, mut with_phis) = (FxHashSet::default(), FxHashSet::default());
    let mut unconditional = FxHashSet::default();
    while let Some(value) = pending.pop().map(|it| program.source(it)) {
        if !seen.insert(value) {
            continue;
        }
        let (owner, operands) = (program.proc_of(value), program.operands(value));
        match program.values[value].def {
            // `freeze` may pick anew, and so may an opaque function if an operand is poison.
            Def::Apply(operator, _) => {
                let kind = program.operators[operator].kind;
                let is_function = matches!(kind, OperatorKind::Function | OperatorKind::Select);
                guard!("pure-operator", is_function).then_some(())?;
            }
            Def::Input(index) if owner == Some(proc) => inputs.push(index),
            Def::Result(call, index) => {
                pending.push(guard!("pure-callee", program.output(call, index), value));
                pending.extend_from_slice(&program.calls[call].arguments);
            }
            // A phi depends on the path. Two edges from a block without a branch, as from an
            // `invoke`, are a choice that no value decides.
            Def::Phi(_) if operands.len() > 1 && with_phis.insert(owner) => {
                let blocks = Some(program.blocks_of(owner?)).filter(|it| it.len() <= MAX_SLICE)?;
                for &from in blocks.flat_map(|block| &program.blocks[block].predecessors) {
                    match program.conditions.branches[from] {
                        Some(branch) => pending.push(guard!("pure-branch", branch.tested, value)),
                        None => guard!("pure-edge", unconditional.insert(from)).then_some(())?,
                    }
                }
            }
            Def::Unknown => guard!("pure-without-unknowns", None, Some(()))?,
            _ => {}
        }
        if seen.len() > MAX_SLICE {
            return None;
        }
        pending.extend_from_slice(operands);
    }
    Some(inputs)
}

impl Formulas<'_> {
    /// The inputs that a result is a function of. With a single call there is no other to relate to.
    pub(super) fn inputs_of(&mut self, result: Value) -> Option<&Inputs> {
        let program = self.program;
        let Def::Result(call, index) = program.values[result].def else { return None };
        let (callee, output) = (program.calls[call].callee, program.output(call, index));
        if program.procs[callee].callers.len() < 2 {
            return None;
        }
        let inputs = self.functions.entry(output);
        inputs.or_insert_with(|| deciding_inputs(program, callee, output)).as_ref()
    }

    /// `formula` with each such result written as its function applied to the arguments. A result
    /// is a leaf otherwise, so that a claim about it can use a summary.
    pub(super) fn with_calls_as_operators(&mut self, formula: Formula) -> Formula {
        let program = self.program;
        self.substitute(formula, &mut |this, part| {
            if !this.has_hidden_parts(part) {
                return Some(part);
            }
            let Node::Leaf(result) = this.node(part) else { return None };
            let Def::Result(call, index) = program.values[result].def else { return None };
            let symbol = Symbol::Output(program.output(call, index));
            // A node has few operands, so the function takes its arguments one by one.
            let mut term = this.apply(symbol, [Formula::FALSE; 3]);
            for input in this.inputs_of(result)?.clone() {
                let argument = this.of(program.calls[call].arguments[input as usize]);
                term = this.apply(symbol, [term, argument, Formula::FALSE]);
            }
            Some(term)
        })
    }
}
