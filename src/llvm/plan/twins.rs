//! Merges computations that run side by side.
//!
//! Soundness: every pair of operations that the search assumed equal is merged, all or none. The
//! one that stays has the operands of the one that goes, no flag that it lacked, and takes over all
//! of its uses. So it is a result that the other could have had, and no more poisonous.

use super::profit::Extension;
use super::{Planner, Replacement};
use crate::analysis::{Evidence, Lockstep};
use crate::budget::{Budget, Exhausted};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Annotation, Def, OperatorKind, Value};

impl Planner<'_> {
    pub(super) fn merge_twins(&mut self) {
        let mut twins = Lockstep::default();
        let mut budget = Budget::new(self.options[Limit::Proof], self.model.instruction_count);
        for subject in self.candidates.subjects.clone() {
            budget.renew();
            match self.find_twins(subject, &mut twins, &mut budget) {
                Ok(pairs)
                    if !pairs.is_empty()
                        && self.are_mergeable(&pairs)
                        && self.all_pay(&pairs)
                        && self.is_permitted() =>
                {
                    pairs.into_iter().rev().for_each(|pair| self.merge_pair(pair));
                }
                Ok(_) => {}
                Err(Exhausted) => self.report.exhausted(Limit::Proof, self.model.ir(subject)),
            }
        }
    }

    fn find_twins(
        &mut self,
        subject: Value,
        twins: &mut Lockstep,
        budget: &mut Budget,
    ) -> Result<Vec<(Value, Value)>, Exhausted> {
        let mut leader = subject;
        for _ in 0..self.options[Limit::Leaders] {
            let next = self.candidates.before(leader, &self.replaced);
            let Some(next) = next.filter(|_| !self.replaced.contains(subject)) else { break };
            leader = next;
            if let Some(pairs) =
                twins.find(&self.model.program, self.fingerprints, (leader, subject), budget)?
            {
                return Ok(pairs);
            }
        }
        Ok(Vec::new())
    }

    /// Operations must be instructions that can be edited, or else need no edit.
    fn are_mergeable(&self, pairs: &[(Value, Value)]) -> bool {
        let (program, origins) = (&self.model.program, &self.model.origins);
        pairs.iter().all(|&(a, b)| {
            !matches!(program.values[a].def, Def::Apply(..))
                || origins[a].is_some() == origins[b].is_some()
        })
    }

    fn all_pay(&mut self, pairs: &[(Value, Value)]) -> bool {
        let model = &*self.model;
        let extensions: Vec<_> = pairs
            .iter()
            .filter(|&&(kept, dropped)| model.origins[kept].and(model.origins[dropped]).is_some())
            .map(|&(kept, dropped)| (dropped, [Extension::of(model, kept)]))
            .collect();
        self.pays(&extensions.iter().map(|(dropped, it)| (*dropped, &it[..])).collect::<Vec<_>>())
    }

    fn merge_pair(&mut self, (a, b): (Value, Value)) {
        let program = &mut self.model.program;
        // One value can be in several pairs, so it may have been merged by now.
        let (kept, dropped) = program.in_order(program.original(a), program.original(b));
        if kept == dropped {
            return;
        }
        let (def, annotations) =
            (program.values[dropped].def, [kept, dropped].map(|it| program.values[it].annotation));
        let dominates =
            program.is_available(kept, program.point(dropped).expect("a twin has a place"));
        assert!(dominates, "twins are available at one point");
        if annotations[0] != annotations[1] && annotations[0] != Annotation::NONE {
            // What is left of two different annotations need not be either of them.
            program.values[kept].annotation = match annotations[1] {
                Annotation::NONE => Annotation::NONE,
                _ => self.model.operators.fresh_annotation(),
            };
        }
        program.merge(dropped, kept);

        let (Some(ir), Some(_)) = (self.model.origins[kept], self.model.origins[dropped]) else {
            return;
        };
        let is_non_deterministic = match def {
            Def::Apply(operator, _) => {
                program.operators[operator].kind == OperatorKind::NonDeterministic
            }
            Def::Phi(_) => false,
            // A load or a result. Whether to replace it is a matter of profit.
            _ => return,
        };
        let new = if annotations[0] == annotations[1] {
            Replacement::Existing(ir)
        } else {
            Replacement::Weakened(ir)
        };
        self.record(RewriteKind::Twins, dropped, new, Evidence::default()).is_non_deterministic =
            is_non_deterministic;
    }
}
