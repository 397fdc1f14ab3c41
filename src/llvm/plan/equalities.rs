//! Answers whether two values are equal, and why.

use crate::analysis::{
    Class, Difference, Differences, Evidence, Fingerprints, Proof, Prover, Strength,
};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::{Inst, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Switch};
use crate::program::{Program, ProvedBy, Value};

pub(super) struct Equalities<'a> {
    cx: Context<'a>,
    pub(super) fingerprints: &'a Fingerprints,
    /// One for each strength, made when it is first needed.
    provers: [Option<Prover>; 2],
    differences: Differences<'a>,
    budget: Budget,
    /// The value or instruction for whose sake the present questions are asked.
    subject: Option<Subject>,
}

#[derive(Clone, Copy)]
enum Subject {
    Value(Value),
    Instruction(Inst),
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
        }
    }

    /// Starts the questions about one instruction or parameter, which share a budget.
    pub(super) fn turn_to(&mut self, subject: Value) {
        self.budget.renew();
        self.subject = Some(Subject::Value(subject));
    }

    /// Likewise for an instruction that has no value.
    pub(super) fn turn_to_instruction(&mut self, subject: Inst) {
        self.budget.renew();
        self.subject = Some(Subject::Instruction(subject));
    }

    /// Proves two values equal wherever both are available.
    pub(super) fn prove(
        &mut self,
        model: &mut Model,
        strength: Strength,
        pair @ (a, b): (Value, Value),
    ) -> Option<Proof> {
        let program = &mut model.program;
        let proof = if strength.resolve(program, a) == strength.resolve(program, b) {
            Some(proof_by_copies(program, pair))
        } else {
            let prover = prover(self.cx, &mut self.provers, program, strength);
            let answer = prover.prove(program, self.fingerprints, pair, &mut self.budget);
            self.within_budget(model, answer)?
        };
        trace!(
            self.cx,
            self.subject(model),
            "{} and {} {}? {}",
            self.name(model, a),
            self.name(model, b),
            if strength == Strength::Exact { "exactly equal" } else { "same bits" },
            proof
                .as_ref()
                .map_or("no proof".into(), |it| format!("yes, by {}", it.evidence.by.name()))
        );
        proof
    }

    /// Proves that two values have the same bits unless one is poison. An opaque operator may turn
    /// poison into anything, so only exact equality gets through it.
    pub(super) fn prove_same_bits(
        &mut self,
        model: &mut Model,
        (a, b): (Value, Value),
    ) -> Option<Proof> {
        let proved = self.prove(model, Strength::Bits, (a, b));
        if proved.is_some() || !model.has_opaque_operators {
            return proved;
        }
        self.prove(model, Strength::Exact, (model.program.source(a), model.program.source(b)))
    }

    pub(super) fn evidence(&self, proof: Proof) -> Evidence {
        match &self.provers[proof.strength as usize] {
            Some(prover) => prover.evidence(proof),
            None => proof.evidence,
        }
    }

    /// Proves that `difference` is constant unless one of its values is poison.
    pub(super) fn find(
        &mut self,
        model: &mut Model,
        difference: Difference,
    ) -> Option<(i64, Evidence)> {
        let program = &mut model.program;
        let herbrand = prover(self.cx, &mut self.provers, program, Strength::Bits);
        let answer = self.differences.find(program, herbrand, difference, &mut self.budget);
        let constant = self.within_budget(model, answer)?;
        trace!(
            self.cx,
            self.subject(model),
            "{} - {} constant? {}",
            self.name(model, difference.left),
            difference.right.map_or("0".to_owned(), |right| self.name(model, right)),
            constant.map_or("no proof".to_owned(), |it| format!("yes, {it}, by linear"))
        );
        // Only remarks use the rest of the evidence of a linear proof.
        let is_wanted = constant.is_some() && self.cx.wants_reasons;
        let evidence = if is_wanted { self.differences.evidence() } else { Evidence::default() };
        Some((constant?, Evidence { by: ProvedBy::Linear, difference: constant, ..evidence }))
    }

    fn within_budget<T>(&self, model: &Model, answer: Result<T, Exhausted>) -> Option<T> {
        answer.inspect_err(|Exhausted| self.cx.ran_out(Limit::Proof, self.subject(model))).ok()
    }

    fn subject(&self, model: &Model) -> Val {
        match self.subject.expect("questions have a subject") {
            Subject::Value(value) => model.nearest_ir(value),
            Subject::Instruction(instruction) => instruction.val(),
        }
    }

    /// What `print<herbrand-model>` calls a value.
    fn name(&self, model: &Model, value: Value) -> String {
        model.origins[value].map_or_else(|| value.to_string(), |ir| self.cx.host.operand_name(ir))
    }
}

/// For two copies of one value. The model has made them so, unless an earlier proof has.
pub(super) fn proof_by_copies(program: &Program, (a, b): (Value, Value)) -> Proof {
    Proof::new(Strength::Bits, program.merged_by(a).max(program.merged_by(b)))
}

fn prover<'a>(
    cx: Context,
    provers: &'a mut [Option<Prover>; 2],
    program: &Program,
    strength: Strength,
) -> &'a mut Prover {
    provers[strength as usize].get_or_insert_with(|| {
        let class = if cx.options[Switch::Paper] { Class::Paper } else { Class::Extended };
        let mut prover = Prover::new(program, strength, class);
        prover.asks_solver = cx.options[Switch::Solver];
        prover
    })
}
