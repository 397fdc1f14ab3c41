//! Answers whether two values are equal, and why.

use crate::analysis::{
    Class, Difference, Differences, Evidence, Fingerprints, Proof, Prover, Strength,
};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::Val;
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

/// How two values are known to be equal. Few proofs lead to a rewrite, so their evidence is not
/// collected until it is asked for.
pub(super) enum Proved {
    /// They are copies of one value, by the model or by an earlier proof.
    Trivially(ProvedBy),
    At(Strength, Proof),
}

impl Proved {
    pub(super) fn as_copies(program: &Program, (a, b): (Value, Value)) -> Self {
        Self::Trivially(program.merged_by(a).max(program.merged_by(b)))
    }

    fn by(&self) -> ProvedBy {
        match self {
            Self::Trivially(by) => *by,
            Self::At(_, proof) => proof.by(),
        }
    }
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
        pair @ (a, b): (Value, Value),
    ) -> Option<Proved> {
        let program = &mut model.program;
        let proved = if strength.resolve(program, a) == strength.resolve(program, b) {
            Some(Proved::as_copies(program, pair))
        } else {
            let prover = prover(self.cx, &mut self.provers, program, strength);
            let Ok(holds) = prover.prove(program, self.fingerprints, pair, &mut self.budget) else {
                return self.give_up(model);
            };
            holds.then(|| Proved::At(strength, prover.take_proof()))
        };
        trace!(
            self.cx,
            self.subject(model),
            "{} and {} {}? {}",
            self.name(model, a),
            self.name(model, b),
            if strength == Strength::Exact { "exactly equal" } else { "same bits" },
            proved
                .as_ref()
                .map_or("no proof".to_owned(), |it| format!("yes, by {}", it.by().name()))
        );
        proved
    }

    /// Proves that two values have the same bits unless one is poison. An opaque operator may turn
    /// poison into anything, so only exact equality gets through it.
    pub(super) fn prove_same_bits(
        &mut self,
        model: &mut Model,
        (a, b): (Value, Value),
    ) -> Option<Proved> {
        let proved = self.prove(model, Strength::Bits, (a, b));
        if proved.is_some() || !model.has_opaque_operators {
            return proved;
        }
        self.prove(model, Strength::Exact, (model.program.source(a), model.program.source(b)))
    }

    pub(super) fn evidence(&self, proved: Proved) -> Evidence {
        match proved {
            Proved::Trivially(by) => Evidence { by, ..Evidence::default() },
            Proved::At(strength, proof) => {
                self.provers[strength as usize].as_ref().expect("it made the proof").evidence(proof)
            }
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
        let constant = match self.differences.find(program, herbrand, difference, &mut self.budget)
        {
            Ok(constant) => constant,
            Err(Exhausted) => return self.give_up(model),
        };
        trace!(
            self.cx,
            self.subject(model),
            "{} - {} constant? {}",
            self.name(model, difference.left),
            difference.right.map_or("0".to_owned(), |right| self.name(model, right)),
            constant.map_or("no proof".to_owned(), |it| format!("yes, {it}, by linear"))
        );
        // Only remarks use the rest of the evidence of a linear proof.
        let is_wanted = constant.is_some() && self.cx.host.wants_remarks();
        let evidence = if is_wanted { self.differences.evidence() } else { Evidence::default() };
        Some((constant?, Evidence { by: ProvedBy::Linear, difference: constant, ..evidence }))
    }

    fn give_up<T>(&self, model: &Model) -> Option<T> {
        self.cx.ran_out(Limit::Proof, self.subject(model));
        None
    }

    fn subject(&self, model: &Model) -> Val {
        match self.subject.expect("questions have a subject") {
            Subject::Value(value) => model.nearest_ir(value),
            Subject::Instruction(instruction) => instruction,
        }
    }

    /// What `print<herbrand-model>` calls a value.
    fn name(&self, model: &Model, value: Value) -> String {
        model.origins[value].map_or_else(|| value.to_string(), |ir| self.cx.host.operand_name(ir))
    }
}

fn prover<'a>(
    cx: Context,
    provers: &'a mut [Option<Prover>; 2],
    program: &Program,
    strength: Strength,
) -> &'a mut Prover {
    provers[strength as usize].get_or_insert_with(|| {
        let class = if cx.options[Switch::Paper] { Class::Paper } else { Class::Extended };
        let prover = Prover::new(program, strength, class);
        if cx.options[Switch::Solver] { prover } else { prover.without_solver() }
    })
}
