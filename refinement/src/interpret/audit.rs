//! Checks the [beliefs](crate::beliefs) of the pass during a run of the original.
//!
//! The variables that only the pass has are assigned as its model says, beside the registers. One
//! that the model leaves unknown takes the value of the first register that is said to copy it. So
//! the run fails just if no choice of unknowns makes it a run of the model.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::memory::ObjectId;
use super::value::Value;
use super::{Frame, Machine};
use crate::beliefs::{Beliefs, Claim, EXIT, OfFunction, OfRegister, Source, Term, Variable};
use crate::program::{Action, Function, Instruction, Type};

/// A line of the beliefs about a function that a run has shown to be false.
#[derive(Clone)]
pub struct Refutation<'a> {
    pub function: &'a str,
    pub line: &'a str,
    /// How many events came before. It counts only if the run is defined up to a later one.
    pub(super) moment: usize,
}

#[derive(Default)]
pub struct Audit<'a> {
    beliefs: Option<&'a Beliefs<'a>>,
    pub refutation: Option<Refutation<'a>>,
    /// How many times a belief was put to the test.
    pub checks: u64,
    /// The inputs of the direct call that is being entered, and the outputs of the last to return.
    passed: Option<Vec<Ghost>>,
    returned: Option<Vec<Ghost>>,
}

impl<'a> Audit<'a> {
    pub fn new(beliefs: &'a Beliefs<'a>) -> Self {
        Self { beliefs: Some(beliefs), ..Self::default() }
    }
}

/// What a variable of the model holds.
#[derive(Clone, Default)]
struct Ghost {
    content: Rc<OnceCell<Value>>,
    may_be_poison: bool,
}

/// The part of a frame that only the audit needs.
pub struct Shadow<'a> {
    function: &'a str,
    beliefs: &'a OfFunction<'a>,
    variables: FxHashMap<Variable, Ghost>,
    /// When each instruction last ran to its end, by the clock of memory.
    last_runs: Vec<Range<u32>>,
    is_called_directly: bool,
}

impl<'a> Machine<'a> {
    pub(super) fn audit_entry(&mut self, function: &'a Function, frame: &mut Frame<'a>) {
        let passed = self.audit.passed.take();
        let Some(beliefs) = self.audit.beliefs.and_then(|it| it.functions.get(&*function.name))
        else {
            return;
        };
        let input =
            |index: usize| passed.as_ref().map_or_else(Ghost::default, |it| it[index].clone());
        frame.shadow = Some(Shadow {
            function: &function.name,
            beliefs,
            variables: beliefs.inputs.iter().map(|&(it, index)| (it, input(index))).collect(),
            last_runs: vec![0..0; function.register_count],
            is_called_directly: passed.is_some(),
        });
        self.expect(!beliefs.is_closed || passed.is_some(), frame, "closed");
        self.audit_edge(frame, 0, 0);
        for (register, &(ty, _)) in function.parameters.iter().enumerate() {
            self.audit_value(frame, register, ty);
        }
    }

    /// Comes before the phis of the module are assigned.
    pub(super) fn audit_edge(&self, frame: &mut Frame<'a>, from: usize, to: usize) {
        let Some(block) = frame.shadow.as_ref().and_then(|it| it.beliefs.blocks.get(&to)) else {
            return;
        };
        let phis = block.phis.iter().map(|(variable, sources)| {
            let (_, source) = sources.iter().find(|it| it.0 == from).expect("each edge has one");
            (*variable, self.ghost(frame, *source))
        });
        let unknowns = block.unknowns.iter().map(|&variable| (variable, Ghost::default()));
        let assigned: Vec<_> = phis.chain(unknowns).collect();
        frame.shadow.as_mut().expect("it has a block").variables.extend(assigned);
    }

    pub(super) fn audit_return(&mut self, frame: &mut Frame<'a>, from: usize) {
        self.audit_edge(frame, from, EXIT);
        let shadow = frame.shadow.as_ref().filter(|it| it.is_called_directly);
        self.audit.returned = shadow.map(|it| self.ghosts(frame, &it.beliefs.outputs));
    }

    /// Comes before an instruction runs.
    pub(super) fn audit_start(&mut self, frame: &Frame<'a>, instruction: &Instruction) {
        let Some((shadow, beliefs)) = frame.beliefs_of(instruction.register) else { return };
        for &(writer, line) in &beliefs.independent_of {
            let refutation = Refutation { function: shadow.function, line, moment: 0 };
            self.memory.unread.push((shadow.last_runs[writer].clone(), refutation));
            self.audit.checks += 1;
        }
        if let Some((arguments, _)) = &beliefs.arguments {
            (self.audit.passed, self.audit.returned) = (Some(self.ghosts(frame, arguments)), None);
        }
        if let (Some((targets, line)), Action::Call(call)) = (&beliefs.targets, &instruction.action)
            && let Ok(Value::Scalar(callee)) = self.operand(&call.callee, &frame.registers)
        {
            let is_callee = |&it| matches!(self.term(frame, it), Some(Value::Scalar(it)) if it.bits == callee.bits);
            self.expect(targets.iter().any(is_callee), frame, line);
        }
    }

    /// Comes after an instruction has run to its end, which it began at the time `start`.
    pub(super) fn audit_end(
        &mut self,
        frame: &mut Frame<'a>,
        instruction: &Instruction,
        start: u32,
    ) {
        let Some(shadow) = &mut frame.shadow else { return };
        shadow.last_runs[instruction.register] = start..self.memory.clock + 1;
        if let Some(beliefs) = shadow.beliefs.registers.get(&instruction.register)
            && let Some((_, line)) = beliefs.arguments
        {
            let returned = self.audit.returned.take();
            let output = |index: usize| {
                returned.as_ref().map_or_else(Ghost::default, |it| it[index].clone())
            };
            shadow.variables.extend(beliefs.results.iter().map(|&(it, index)| (it, output(index))));
            // Another body than the one in the module may have run.
            self.expect(returned.is_some(), frame, line);
        }
        self.audit_value(frame, instruction.register, instruction.ty);
    }

    /// Comes after a register has been defined.
    pub(super) fn audit_value(&mut self, frame: &Frame<'a>, register: usize, ty: Type) {
        let Some((_, beliefs)) = frame.beliefs_of(register) else { return };
        let own = &frame.registers[register];
        for (claim, line) in &beliefs.claims {
            let holds = match *claim {
                Claim::Same(source) if source.may_be_poison && *own == Value::Poison => true,
                Claim::Copy(source) => {
                    let Ghost { content, may_be_poison } = self.ghost(frame, source);
                    may_be_poison && *own == Value::Poison
                        || is_copy(own, content.get_or_init(|| own.clone()))
                }
                Claim::Same(source) => self
                    .term(frame, source.term)
                    .is_none_or(|other| is_copy(own, &other) && self.have_same_rights(own, &other)),
                Claim::Difference(other, constant) => match (own, self.term(frame, other)) {
                    (Value::Scalar(own), Some(Value::Scalar(other))) => {
                        own.bits.wrapping_sub(other.bits) & ty.mask() == constant & ty.mask()
                    }
                    _ => true,
                },
            };
            self.expect(holds, frame, line);
        }
    }

    fn expect(&mut self, holds: bool, frame: &Frame<'a>, line: &'a str) {
        self.audit.checks += 1;
        if let Some(Shadow { function, .. }) = frame.shadow.as_ref().filter(|_| !holds) {
            self.refute(Refutation { function, line, moment: 0 });
        }
    }

    pub(super) fn refute(&mut self, refutation: Refutation<'a>) {
        let moment = self.world.events.len();
        self.audit.refutation.get_or_insert(Refutation { moment, ..refutation });
    }

    fn have_same_rights(&self, a: &Value, b: &Value) -> bool {
        let rights = |value: &Value| match value {
            Value::Scalar(it) if !it.provenance.is_cast => {
                Some(self.memory.scopes.rights(it.provenance))
            }
            _ => None,
        };
        rights(a) == rights(b)
    }

    /// The value of a term that is no variable of the model, if the remark tells it.
    fn term(&self, frame: &Frame, term: Term) -> Option<Value> {
        match term {
            Term::Register(register) => Some(frame.registers[register].clone()),
            Term::Integer(bits) => Some(Value::integer(bits)),
            Term::Symbol(index, offset) => Some(Value::Scalar(
                self.memory.pointer_to(ObjectId(index as u16)).plus(offset as u64),
            )),
            Term::Variable(_) | Term::Unknown => None,
        }
    }

    fn ghost(&self, frame: &Frame, Source { term, may_be_poison }: Source) -> Ghost {
        let held = match (term, &frame.shadow) {
            (Term::Variable(variable), Some(shadow)) => shadow.variables[&variable].clone(),
            _ => {
                let content = self.term(frame, term).map_or_else(OnceCell::new, OnceCell::from);
                Ghost { content: content.into(), may_be_poison: false }
            }
        };
        Ghost { may_be_poison: may_be_poison || held.may_be_poison, ..held }
    }

    fn ghosts(&self, frame: &Frame, sources: &[Source]) -> Vec<Ghost> {
        sources.iter().map(|&source| self.ghost(frame, source)).collect()
    }
}

impl<'a> Frame<'a> {
    fn beliefs_of(&self, register: usize) -> Option<(&Shadow<'a>, &'a OfRegister<'a>)> {
        let shadow = self.shadow.as_ref()?;
        Some((shadow, shadow.beliefs.registers.get(&register)?))
    }
}

/// Passing a pointer may change its rights, but not its object.
fn is_copy(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Scalar(a), Value::Scalar(b)) => {
            (a.bits, a.provenance.object) == (b.bits, b.provenance.object)
        }
        (Value::Struct(a), Value::Struct(b)) => a.iter().zip(&**b).all(|(a, b)| is_copy(a, b)),
        (Value::Struct(fields), whole) | (whole, Value::Struct(fields)) => {
            fields.iter().all(|field| is_copy(field, whole))
        }
        _ => a == b,
    }
}
