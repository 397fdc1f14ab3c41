//! Folds comparisons of equal values.
//!
//! Soundness: `icmp` looks at bits alone, and if an operand is poison it may yield anything. So
//! flags, attributes and provenance do not matter. Unequal terms prove nothing, and `fcmp` is left
//! alone because a NaN does not equal itself.

use super::{Planner, Replacement};
use crate::llvm::options::RewriteKind;

impl Planner<'_> {
    pub(super) fn fold_compares(&mut self) {
        for (compare, [a, b]) in std::mem::take(&mut self.model.compares) {
            self.proof_budget.renew();
            if self.fingerprints.agree(a, b)
                && self.is_editable(compare)
                && !self.replaced.contains(compare)
                && let Some(evidence) = self.prove_same_bits((a, b), compare)
                && self.is_permitted()
            {
                let result = self.model.ir(compare).result_when_equal();
                self.record(
                    RewriteKind::Compares,
                    compare,
                    Replacement::Existing(result),
                    evidence,
                );
            }
        }
    }
}
