//! Auxiliary values that name an operand of whatever a variable holds.
//!
//! `x = f(y, z)` holds exactly when `x` is an application of `f` whose operands are `y` and `z`.
//! Giving those operands variables of their own, assigned wherever `x` is, turns an equality with
//! several variables into equalities with two, in a program that is still of the paper's class.
//! This takes the place of section 8's generic post-conditions with several template variables.
//!
//! On a path where `x` is no application of `f`, the auxiliary value is an unknown that belongs to
//! the definition that `x` came from. It equals nothing else, so the equality fails as it should.

use rustc_hash::FxHashMap;

use super::view::{Node, Strength};
use crate::budget::{Budget, Exhausted};
use crate::program::{Def, Proc, Program, Value};
use crate::term::Symbol;

/// One operand of one operator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub(crate) symbol: Symbol,
    pub(crate) index: u32,
}

pub(crate) struct Projections {
    strength: Strength,
    known: FxHashMap<(Value, Part), Value>,
    outputs: FxHashMap<(Proc, u32, Part), u32>,
    /// Wholes whose auxiliary value is still unknown.
    undefined: Vec<(Value, Value)>,
}

impl Projections {
    pub(crate) fn new(strength: Strength) -> Self {
        Self {
            strength,
            known: FxHashMap::default(),
            outputs: FxHashMap::default(),
            undefined: Vec::new(),
        }
    }

    /// The value that holds `part` of `whole`. If the budget runs out, some auxiliary values stay
    /// unknown, which loses precision only.
    pub(crate) fn project(
        &mut self,
        program: &mut Program,
        whole: Value,
        part: Part,
        budget: &mut Budget,
    ) -> Result<Value, Exhausted> {
        self.undefined.clear();
        let projected = self.declare(program, whole, part);
        while let Some((whole, auxiliary)) = self.undefined.pop() {
            self.define(program, whole, auxiliary, part, budget)?;
        }
        Ok(projected)
    }

    fn declare(&mut self, program: &mut Program, whole: Value, part: Part) -> Value {
        let whole = self.strength.resolve(program, whole);
        match self.strength.node(program, whole) {
            Node::Apply(symbol, operands) | Node::Select(symbol, operands)
                if symbol == part.symbol =>
            {
                operands[part.index as usize]
            }
            _ => *self.known.entry((whole, part)).or_insert_with(|| {
                let auxiliary = program.add_value(Def::Unknown, program.point(whole));
                self.undefined.push((whole, auxiliary));
                auxiliary
            }),
        }
    }

    fn declare_all(
        &mut self,
        program: &mut Program,
        wholes: Vec<Value>,
        part: Part,
        budget: &mut Budget,
    ) -> Result<Vec<Value>, Exhausted> {
        budget.spend(wholes.len())?;
        Ok(wholes.into_iter().map(|whole| self.declare(program, whole, part)).collect())
    }

    fn define(
        &mut self,
        program: &mut Program,
        whole: Value,
        auxiliary: Value,
        part: Part,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        budget.spend(1)?;
        match self.strength.node(program, whole) {
            Node::Phi(operands) => {
                let operands = self.declare_all(program, operands.to_vec(), part, budget)?;
                program.values[auxiliary].def = Def::Phi(program.list(&operands));
            }
            Node::Select(symbol, operands) => {
                let condition = operands[0];
                let arms = self.declare_all(program, operands[1..].to_vec(), part, budget)?;
                let operands = program.list(&[condition, arms[0], arms[1]]);
                program.values[auxiliary].def = Def::Apply(symbol.operator, operands);
            }
            Node::Input(index) => {
                let proc = program.proc_of(whole).expect("an input has a place");
                let callers = program.procs[proc].callers.clone();
                let passed =
                    callers.iter().map(|&call| program.calls[call].arguments[index]).collect();
                let passed = self.declare_all(program, passed, part, budget)?;
                for (call, argument) in callers.into_iter().zip(passed) {
                    program.calls[call].arguments.push(argument);
                }
                program.make_input(proc, auxiliary, program.procs[proc].inputs[index].sealed);
            }
            Node::Result(call, index) => {
                let callee = program.calls[call].callee;
                let projected = self.declare(program, program.output(call, index), part);
                let output = self.outputs.entry((callee, index, part));
                let output = *output.or_insert_with(|| program.add_output(callee, projected));
                program.values[auxiliary].def = Def::Result(call, output);
            }
            Node::Apply(..) | Node::Unknown => {}
        }
        Ok(())
    }
}
