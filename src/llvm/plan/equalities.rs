//! Answers whether two values are equal, and why.

use crate::analysis::{
    Class, Difference, Differences, Evidence, Fingerprints, Proof, Prover, Strength,
};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::Val;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Switch};
use crate::program::Value;

pub(super) struct Equalities<'a> {
    cx: Context<'a>,
    pub(super) fingerprints: &'a Fingerprints,
    /// One for each strength, made when it is first needed.
    provers: [Option<Prover>; 2],
    differences: Differences<'a>,
    budget: Budget,
    /// The value for whose sake the present questions are asked.
    subject: Option<Subject>,
    /// Only remarks use the evidence of a linear proof.
    wants_evidence: bool,
}

/// How two values are known to be equal. Few proofs lead to a rewrite, so their evidence waits.
pub(super) enum Proved {
    Trivially,
    At(Strength, Proof),
}

#[derive(Clone, Copy)]
enum Subject {
    Value(Value),
    Instruction(Val),
}

impl<'a> Equalities<'a> {
    pub(super) fn new(cx: Context<'a>, model: &Model, fingerprints: &'a Fingerprints) -> Self {
        Self {
            cx,
            fingerprints,
            provers: [None, None],
            differences: Differences::new(fingerprints),
            budget: Budget::new(cx.options[Limit::Proof], model.instruction_count),
            subject: None,
            wants_evidence: cx.host.wants_remarks(),
        }
    }

    /// Starts the questions about one instruction or parameter, which share a budget.
    pub(super) fn turn_to(&mut self, subject: Value) {
        self.budget.renew();
        self.subject = Some(Subject::Value(subject));
    }

    /// Likewise for an instruction that has no value.
    pub(super) fn turn_to_instruction(&mut self, subject: Val) {
        self.budget.renew();
        self.subject = Some(Subject::Instruction(subject));
    }

    /// Proves two values equal wherever both are available.
    pub(super) fn prove(
        &mut self,
        model: &mut Model,
        strength: Strength,
        pair: (Value, Value),
    ) -> Option<Proved> {
        let program = &mut model.program;
        if strength.resolve(program, pair.0) == strength.resolve(program, pair.1) {
            return Some(Proved::Trivially);
        }
        let class = if self.cx.options[Switch::Paper] { Class::Paper } else { Class::Extended };
        let prover = self.provers[strength as usize]
            .get_or_insert_with(|| Prover::new(program, strength, class));
        match prover.prove(program, self.fingerprints, pair, &mut self.budget) {
            Ok(false) => None,
            Ok(true) => Some(Proved::At(strength, prover.take_proof())),
            Err(Exhausted) => self.give_up(model),
        }
    }

    pub(super) fn evidence(&self, proved: Proved) -> Evidence {
        let Proved::At(strength, proof) = proved else { return Evidence::default() };
        self.provers[strength as usize].as_ref().expect("it made the proof").evidence(proof)
    }

    /// Proves that `difference` is constant unless one of its values is poison.
    pub(super) fn find(
        &mut self,
        model: &mut Model,
        difference: Difference,
    ) -> Option<(i64, Evidence)> {
        let program = &mut model.program;
        let herbrand = self.provers[Strength::Bits as usize]
            .get_or_insert_with(|| Prover::new(program, Strength::Bits, Class::Extended));
        let Ok(constant) = self.differences.find(program, herbrand, difference, &mut self.budget)
        else {
            return self.give_up(model);
        };
        let evidence =
            constant.filter(|_| self.wants_evidence).map(|_| self.differences.evidence());
        Some((constant?, Evidence { difference: constant, ..evidence.unwrap_or_default() }))
    }

    fn give_up<T>(&self, model: &Model) -> Option<T> {
        let subject = match self.subject.expect("questions have a subject") {
            Subject::Value(value) => model.nearest_ir(value),
            Subject::Instruction(instruction) => instruction,
        };
        self.cx.report.exhausted(Limit::Proof, subject);
        None
    }

    /// Proves that two values have the same bits unless one is poison. Opaque operators let only
    /// exact equality through.
    pub(super) fn prove_same_bits(
        &mut self,
        model: &mut Model,
        (a, b): (Value, Value),
    ) -> Option<Proved> {
        let stripped = (model.program.source(a), model.program.source(b));
        self.prove(model, Strength::Bits, stripped).or_else(|| {
            model.has_opaque_operators.then(|| self.prove(model, Strength::Exact, stripped))?
        })
    }
}
