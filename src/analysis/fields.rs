//! Fields that travel through a call packed in one number.
//!
//! An ABI passes a small struct in a register, which is put together by shifts and `or`, and taken
//! apart by shifts and truncation. Shifting right is not linear. So the field that it reads gets an
//! auxiliary value, assigned wherever the whole is, as in [`super::projection`]. Where the whole is
//! not put together from parts, that value is unknown.

use rustc_hash::FxHashMap;

use crate::linear::sign_extend;
use crate::program::{Def, OperatorKind, Proc, Program, Rule, Value};
use crate::stack::with_stack;

/// Some adjacent bits of a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Field {
    start: u32,
    width: u32,
}

/// Fills in [`Program::fields`] for the bytes that are shifted out of inputs and results.
pub(crate) fn name_fields(program: &mut Program) {
    let reads: Vec<_> =
        program.values.keys().filter_map(|it| Some((it, field_read(program, it)?))).collect();
    let mut fields = Fields {
        program,
        known: FxHashMap::default(),
        outputs: FxHashMap::default(),
        constants: FxHashMap::default(),
    };
    for (value, (whole, field)) in reads {
        let auxiliary = fields.get(whole, field);
        fields.program.fields.insert(value, auxiliary);
    }
}

/// The field that a shift, or the truncation of one, holds at its low end.
fn field_read(program: &Program, value: Value) -> Option<(Value, Field)> {
    let arithmetic = program.arithmetic_of(value)?;
    match arithmetic.rule {
        Rule::ShiftRight => {
            let start = program.shift_amount(value).filter(|it| it % 8 == 0)?;
            let whole = program.source(program.operands(value)[0]);
            matches!(program.values[whole].def, Def::Input(_) | Def::Result(..))
                .then_some((whole, Field { start, width: arithmetic.width? - start }))
        }
        Rule::Truncate => {
            let shift = program.operands(value)[0];
            let is_shift = program.arithmetic_of(shift)?.rule == Rule::ShiftRight;
            let (whole, field) = is_shift.then(|| field_read(program, shift))??;
            let width = arithmetic.width?;
            (width <= field.width).then_some((whole, Field { width, ..field }))
        }
        _ => None,
    }
}

struct Fields<'a> {
    program: &'a mut Program,
    known: FxHashMap<(Value, Field), Value>,
    outputs: FxHashMap<(Proc, u32, Field), u32>,
    constants: FxHashMap<u64, Value>,
}

impl Fields<'_> {
    /// A value with that field of `whole` at its low end.
    fn get(&mut self, whole: Value, field: Field) -> Value {
        let whole = self.program.source(whole);
        if let Some(number) = self.program.constant(whole) {
            return self.constant(sign_extend(number >> field.start, field.width) as u64);
        }
        if field.start == 0 {
            return whole;
        }
        if let Some(&known) = self.known.get(&(whole, field)) {
            return known;
        }
        let auxiliary = self.program.add_value(Def::Unknown, self.program.point(whole));
        self.known.insert((whole, field), auxiliary);
        if let Some(def) = with_stack(|| self.define(whole, field, auxiliary)) {
            self.program.values[auxiliary].def = def;
        }
        auxiliary
    }

    fn get_all(&mut self, wholes: Vec<Value>, field: Field) -> Vec<Value> {
        wholes.into_iter().map(|whole| self.get(whole, field)).collect()
    }

    fn constant(&mut self, number: u64) -> Value {
        *self.constants.entry(number).or_insert_with(|| self.program.add_constant(number))
    }

    fn define(&mut self, whole: Value, field: Field, auxiliary: Value) -> Option<Def> {
        let operands = self.program.operands(whole).to_vec();
        Some(match self.program.values[whole].def {
            Def::Phi(_) => {
                let parts = self.get_all(operands, field);
                self.zero_if_all(&parts).unwrap_or_else(|| Def::Phi(self.program.list(&parts)))
            }
            Def::Apply(operator, _)
                if self.program.operators[operator].kind == OperatorKind::Select =>
            {
                let arms = self.get_all(operands[1..].to_vec(), field);
                self.zero_if_all(&arms).unwrap_or_else(|| {
                    Def::Apply(operator, self.program.list(&[operands[0], arms[0], arms[1]]))
                })
            }
            Def::Apply(..) => Def::Copy(self.unpack(whole, &operands, field)?),
            Def::Input(index) => {
                let proc = self.program.proc_of(whole).expect("an input has a place");
                let callers = self.program.procs[proc].callers.clone();
                let passed = |&call| self.program.calls[call].arguments[index as usize];
                let passed = self.get_all(callers.iter().map(passed).collect(), field);
                for (call, argument) in callers.into_iter().zip(passed) {
                    self.program.calls[call].arguments.push(argument);
                }
                self.program.make_input(proc, auxiliary, false);
                return None;
            }
            Def::Result(call, index) => {
                let callee = self.program.calls[call].callee;
                let part = self.get(self.program.output(call, index), field);
                let output = self.outputs.entry((callee, index, field));
                Def::Result(call, *output.or_insert_with(|| self.program.add_output(callee, part)))
            }
            _ => return None,
        })
    }

    fn is_zero(&self, value: Value) -> bool {
        self.program.constant(value) == Some(0)
    }

    fn zero_if_all(&mut self, parts: &[Value]) -> Option<Def> {
        parts.iter().all(|&it| self.is_zero(it)).then(|| Def::Copy(self.constant(0)))
    }

    /// The field of an application, if it is zero or all comes from one operand.
    fn unpack(&mut self, whole: Value, operands: &[Value], field: Field) -> Option<Value> {
        let arithmetic = self.program.arithmetic_of(whole)?.clone();
        let (start, end) = (field.start, field.start + field.width);
        // The bits that come from the operand, all others being zero, and how far they have moved.
        let (kept, shift) = match arithmetic.rule {
            Rule::Or => {
                let [a, b] = [0, 1].map(|index| self.get(operands[index], field));
                return if self.is_zero(a) {
                    Some(b)
                } else {
                    guard!("field-from-one-side", self.is_zero(b)).then_some(a)
                };
            }
            Rule::Truncate => (u64::MAX, 0),
            Rule::ZeroExtend => (!(u64::MAX << arithmetic.operand_widths[0]?), 0),
            Rule::And => (self.program.constant(operands[1])?, 0),
            Rule::ShiftLeft => {
                let amount = self.program.shift_amount(whole)?;
                (u64::MAX << amount, amount)
            }
            _ => return None,
        };
        let mask = u64::MAX << start & u64::MAX >> (64 - end);
        if kept & mask == 0 {
            return Some(self.constant(0));
        }
        (guard!("field-kept-whole", kept & mask == mask))
            .then(|| self.get(operands[0], Field { start: start - shift, ..field }))
    }
}
