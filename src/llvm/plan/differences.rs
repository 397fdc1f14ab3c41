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
use crate::llvm::context::{Context, trace};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Op, Predicate, Value};

pub(super) fn fold(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    profit: &mut Profit,
    edits: &mut Edits,
) {
    // LLVM folds an operation on constants, which merits no proof or remark.
    let mut left_to_llvm = EntitySet::new();
    for value in model.program.values.keys() {
        let program = &model.program;
        let operator = program.operator_of(value);
        if let Some(&Op::Compare(predicate)) = operator.map(|operator| &operator.op) {
            fold_compare(cx, model, equalities, edits, value, predicate);
        } else if equalities.fingerprints.difference(low_byte(value)).is_some() {
            let is_settled = |&it: &Value| {
                program.is_atom(it) || edits.is_replaced(it) || left_to_llvm.contains(it)
            };
            if operator.is_some() && program.operands(value).iter().all(is_settled) {
                left_to_llvm.insert(value);
            } else if let Some((kind, atom, evidence)) =
                constant(cx, model, equalities, edits, value)
                && profit.pays(model, &[(value, &[Extension::of(model, atom)])])
                && edits.admits()
            {
                edits.replace(model, kind, value, Replacement::Existing(model.ir(atom)), evidence);
            }
        }
    }
}

/// A test of these bits rules out most values without a look at their types. It misses only
/// constants of fewer bits.
fn low_byte(value: Value) -> Difference {
    Difference { left: value, right: None, width: 8 }
}

fn fold_compare(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    edits: &mut Edits,
    compare: Value,
    predicate: Predicate,
) -> Option<()> {
    let width = model.program.operator_of(compare)?.operand_widths[0]?;
    let operands = model.program.operands(compare);
    let difference = Difference { left: operands[0], right: Some(operands[1]), width };
    predicate.for_difference(equalities.fingerprints.difference(difference)?)?;
    let kind = RewriteKind::Compares;
    let ir =
        model.origins[compare].filter(|_| cx.options[kind] && edits.may_replace(model, compare))?;
    equalities.turn_to(compare);
    let (constant, evidence) = equalities.find(model, difference)?;
    let new = Replacement::Existing(ir.ty().truth(predicate.for_difference(constant)?));
    if edits.admits() {
        edits.replace(model, kind, compare, new, evidence);
    }
    Some(())
}

/// The atom that may replace `value`.
fn constant(
    cx: Context,
    model: &mut Model,
    equalities: &mut Equalities,
    edits: &Edits,
    value: Value,
) -> Option<(RewriteKind, Value, Evidence)> {
    let ir = model.origins[value].filter(|_| edits.may_replace(model, value))?;
    let width = cx.host.width(ir.ty()).filter(|_| ir.ty().is_integer())?;
    let difference = Difference { left: value, right: None, width };
    equalities.fingerprints.difference(difference)?;
    let kind = kind_of_replacement(ir).filter(|&kind| cx.options[kind])?;
    equalities.turn_to(value);
    let (constant, evidence) = equalities.find(model, difference)?;
    let budget = cx.allowance(Limit::Proof);
    if hazard!("constant-for-address", may_carry_address(&model.program, value, budget)) {
        trace!(cx, ir, "kept: it may carry the provenance of a ptrtoint");
        return None;
    }
    let atom = model.operand(ir.ty().integer(constant as u64), model.program.point(value)?);
    Some((kind, atom, evidence))
}
