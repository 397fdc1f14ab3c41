//! Folds the numbers that are constant, and the comparisons whose operands differ by a constant.
//!
//! Soundness: a linear equality is about bits, and holds unless one of its values is poison, which
//! a constant refines. Where a value is `undef` each use picks anew, and picking alike is one of
//! the choices. A difference of zero decides any comparison. Another decides only `eq` and `ne`,
//! since the sum may wrap. Bits say nothing about provenance, so no pointer is replaced, and no
//! integer that may carry an address.
//!
//! A value is never replaced by another variable on these grounds: that saves an addition at most,
//! and would undo the counters that loop passes have chosen.

use cranelift_entity::EntitySet;

use super::edits::{Edits, Replacement};
use super::equalities::Equalities;
use super::exposure::may_carry_address;
use super::leaders::kind_of_replacement;
use super::profit::{Extension, Profit};
use crate::analysis::{Difference, Evidence};
use crate::llvm::context::Context;
use crate::llvm::ir::Val;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Rule, Value};

pub(super) fn fold(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    let mut left_to_llvm = EntitySet::new();
    for value in model.program.values.keys() {
        let arithmetic = model.program.arithmetic_of(value);
        let folded = match arithmetic.map(|it| (&it.rule, &it.operand_widths[..])) {
            Some((&Rule::Compare { is_equality }, &[Some(width), _])) => {
                let operands = model.program.operands(value);
                let difference = Difference { left: operands[0], right: Some(operands[1]), width };
                let decides = |constant| is_equality || constant == 0;
                if !equalities.fingerprints.difference(difference).is_some_and(decides) {
                    continue;
                }
                compare(cx, model, equalities, edits, (value, difference), decides)
            }
            _ if equalities.fingerprints.difference(low_byte(value)).is_some() => {
                // LLVM folds an operation on constants, and that merits no proof or remark.
                let program = &model.program;
                let is_settled = |&it: &Value| {
                    program.is_atom(it) || edits.is_replaced(it) || left_to_llvm.contains(it)
                };
                if arithmetic.is_some() && program.operands(value).iter().all(is_settled) {
                    left_to_llvm.insert(value);
                    continue;
                }
                constant(cx, model, equalities, profit, edits, value)
            }
            _ => None,
        };
        if let Some((kind, new, evidence)) = folded.filter(|_| edits.admits()) {
            edits.replace(model, kind, value, Replacement::Existing(new), evidence);
        }
    }
}

/// A test of these bits rules out most values without a look at their types. It misses only some
/// constants of fewer bits.
fn low_byte(value: Value) -> Difference {
    Difference { left: value, right: None, width: 8 }
}

type Folded = (RewriteKind, Val, Evidence);

fn compare(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    edits: &Edits,
    (compare, difference): (Value, Difference),
    decides: impl Fn(i64) -> bool,
) -> Option<Folded> {
    let ir = model.origins[compare]?;
    if !cx.options[RewriteKind::Compares] || !edits.may_replace(model, compare) {
        return None;
    }
    equalities.turn_to(compare);
    let (constant, evidence) = equalities.find(model, difference).filter(|it| decides(it.0))?;
    let result = (ir.result_when_equal().as_integer()? == 1) == (constant == 0);
    Some((RewriteKind::Compares, ir.ty().truth(result), evidence))
}

fn constant(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    profit: &mut Profit,
    edits: &Edits,
    value: Value,
) -> Option<Folded> {
    let ir = model.origins[value].filter(|_| edits.may_replace(model, value))?;
    let width = cx.host.width(ir.ty()).filter(|_| ir.ty().is_integer())?;
    let difference = Difference { left: value, right: None, width };
    equalities.fingerprints.difference(difference)?;
    let kind = kind_of_replacement(ir).filter(|&kind| cx.options[kind])?;
    equalities.turn_to(value);
    let (constant, evidence) = equalities.find(model, difference)?;
    if may_carry_address(model, value, cx.allowance(Limit::Proof)) {
        return None;
    }
    let new = ir.ty().integer(constant as u64);
    let atom = model.operand(new, model.program.point(value)?);
    profit.pays(model, &[(value, &[Extension::of(model, atom)])]).then_some((kind, new, evidence))
}
