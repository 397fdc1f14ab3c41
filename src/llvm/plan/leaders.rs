//! Replaces a value by an equal constant, or by an equal value that dominates it: its *leader*.
//!
//! Soundness: the leader must have the same bits, and must not be poison where the value is not.
//! That is so if the value is a copy of it; if it is exactly equal to the value stripped of its own
//! annotations; or if it is known never to be poison, and is no pointer, whose provenance only exact
//! equality vouches for.

use super::joins::Holders;
use super::profit::Extension;
use super::{Planner, Replacement};
use crate::analysis::{Evidence, Strength};
use crate::llvm::ir::{Kind, Opcode, Val};
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Def, Value};

impl Planner<'_> {
    pub(super) fn replace_by_leaders(&mut self) {
        let mut holders = None;
        for subject in std::mem::take(&mut self.candidates.subjects) {
            let Some(kind) =
                kind_of_replacement(self.model.ir(subject)).filter(|&kind| self.options[kind])
            else {
                continue;
            };
            if self.replaced.contains(subject) {
                continue;
            }
            self.proof_budget.renew();
            match self.find_leader(subject) {
                Some((leader, evidence)) => {
                    let extension = Extension::of(self.model, leader);
                    if self.pays(&[(subject, &[extension])]) && self.is_permitted() {
                        self.record(
                            kind,
                            subject,
                            Replacement::Existing(self.model.ir(leader)),
                            evidence,
                        );
                    }
                }
                None if kind == RewriteKind::Loads => {
                    self.join_holders(
                        subject,
                        holders.get_or_insert_with(|| Holders::new(self.model)),
                    );
                }
                None => {}
            }
        }
    }

    fn find_leader(&mut self, subject: Value) -> Option<(Value, Evidence)> {
        if let Some(constant) = self.candidates.constant(self.fingerprints, subject)
            && let Some(evidence) = self.may_stand_in(constant, subject)
        {
            return Some((constant, evidence));
        }
        let mut leader = subject;
        for _ in 0..self.options[Limit::Leaders] {
            leader = self.candidates.before(leader, &self.replaced)?;
            if let Some(evidence) = self.may_stand_in(leader, subject) {
                return Some((leader, evidence));
            }
        }
        self.candidates.before(leader, &self.replaced)?;
        self.report.exhausted(Limit::Leaders, self.model.ir(subject));
        None
    }

    fn may_stand_in(&mut self, leader: Value, subject: Value) -> Option<Evidence> {
        let (new, old) = (self.model.ir(leader), self.model.ir(subject));
        if new.ty() != old.ty() {
            return None;
        }
        // This is the cheaper refutation, and most candidates are false.
        let evidence = self.prove_same_bits((leader, subject), subject)?;
        let stripped = self.model.program.source(subject);
        if self.model.program.is_copy_of(subject, leader) {
            return Some(evidence);
        }
        if let Some(evidence) = self.prove(Strength::Exact, (leader, stripped), subject) {
            self.share(leader, stripped);
            return Some(evidence);
        }
        let has_provenance = old.ty().may_point() && new.kind() != Kind::Invalid;
        (!has_provenance && self.host.is_well_defined(new, old)).then_some(evidence)
    }

    /// Lets later proofs use an exact equality. An application keeps its definition, since its
    /// operands may be what makes a later right-hand side depend on one variable only.
    fn share(&mut self, a: Value, b: Value) {
        let program = &mut self.model.program;
        let (earlier, later) = program.in_order(program.original(a), program.original(b));
        if !matches!(program.values[later].def, Def::Apply(..) | Def::Copy(_)) {
            program.merge(later, earlier);
        }
    }
}

/// What kind of rewrite replacing this value would be, if it may be replaced and that is of use.
fn kind_of_replacement(value: Val) -> Option<RewriteKind> {
    let user = value.users().next()?;
    Some(match value.opcode() {
        None => RewriteKind::Arguments,
        Some(Opcode::LLVMLoad) => RewriteKind::Loads,
        Some(Opcode::LLVMCall | Opcode::LLVMInvoke) => {
            // A `musttail` call must be returned as it is, and any other tail call is better so.
            let is_returned = user.opcode() == Some(Opcode::LLVMRet) && value.next() == Some(user);
            (!is_returned && !value.call_facts().is_musttail).then_some(RewriteKind::Calls)?
        }
        Some(_) => RewriteKind::Values,
    })
}
