//! Folds comparisons of equal values.
//!
//! Soundness: `icmp` looks at bits alone, and if an operand is poison it may yield anything. So
//! flags, attributes and provenance do not matter. Unequal terms prove nothing, and `fcmp` is left
//! alone because a NaN does not equal itself.

use super::edits::{Edits, Replacement};
use super::equalities::Equalities;
use crate::llvm::lower::{Compare, Model};
use crate::llvm::options::RewriteKind;

/// Leaves the other comparisons in the model.
pub(super) fn fold(model: &mut Model, equalities: &mut Equalities, edits: &mut Edits) {
    for compare in std::mem::take(&mut model.compares) {
        let Compare { result, operands: [a, b], .. } = compare;
        equalities.turn_to(result);
        if equalities.fingerprints.agree(a, b)
            && guard!("optnone-comparison", edits.may_replace(model, result))
            && let Some(proved) = equalities.prove_same_bits(model, (a, b))
        {
            if edits.admits() {
                let compare = model.ir(result).as_icmp().expect("a comparison");
                let new = Replacement::Existing(compare.result_when_equal());
                edits.replace(
                    model,
                    RewriteKind::Compares,
                    result,
                    new,
                    equalities.evidence(proved),
                );
            }
        } else {
            model.compares.push(compare);
        }
    }
}
