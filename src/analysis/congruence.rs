//! Equalities with several variables (section 8), and optimistic congruence beyond them.
//!
//! An equality is broken into *obligations*, pairs of values that must all be equal. Two
//! applications must agree operand by operand; one application is matched with the
//! [projections](super::projection) of the other side; and any obligation that the paper's solver
//! proves is done. For the paper's class, that decides every equality.
//!
//! In the extended class, an obligation that the solver cannot prove is followed further back,
//! through phis, calls and callers. One that comes up again is assumed: it then concerns an earlier
//! moment of the run, or smaller terms at the same moment, so this is a proof by induction. What a
//! callee needs of its inputs is worked out once, in a *frame*, and handed to each call. That is the
//! paper's operator H for obligations: the side that stays with the caller is left open, like `C`.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::projection::{Part, Projections};
use super::solver::{Goal, Solver};
use super::view::{Node, Strength, recency};
use super::{Class, Evidence, Fingerprints, Small};
use crate::assumed::Assumed;
use crate::budget::{Budget, Exhausted};
use crate::program::{Call, Program, ProvedBy, Value};
use crate::stack::with_stack;
use crate::term::Symbol;

/// The summary of a pair of outputs, or of one output compared with a value of the caller.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Frame(u32);
entity_impl!(Frame, "frame");

/// `recent` must equal `other`. Without an `other` it must equal a value of the caller, which may be
/// a different one for each call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Obligation {
    /// `None` outside any summary, where the callers of a procedure decide its inputs.
    frame: Option<Frame>,
    recent: Value,
    other: Option<Value>,
}

/// What a frame asks of each call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Demand {
    /// An obligation between inputs and atoms.
    Equal(Value, Option<Value>),
    /// The output can be an application of this symbol and arity, so compare it part by part.
    Split(Symbol, usize),
}

#[derive(Default)]
struct FrameData {
    demands: Vec<Demand>,
    /// The obligations about results that wait for it.
    users: Vec<(Call, Obligation)>,
}

/// Why a search ended without a proof.
enum Failure {
    Unequal,
    Exhausted,
}

impl From<Exhausted> for Failure {
    fn from(Exhausted: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// What an answer rests on. Few proofs lead to a rewrite, so the solver's part of the evidence is
/// not collected until [it is asked for](Prover::evidence).
pub(crate) struct Proof {
    pub(crate) strength: Strength,
    pub(crate) evidence: Evidence,
    /// The questions that the solver has answered for it.
    goals: SmallVec<[Goal; 4]>,
}

impl Proof {
    /// A proof that has consulted nothing so far.
    pub(crate) fn new(strength: Strength, by: ProvedBy) -> Self {
        Self { strength, evidence: Evidence { by, ..Evidence::default() }, goals: SmallVec::new() }
    }

    fn credit(&mut self, by: ProvedBy) {
        self.evidence.by = self.evidence.by.max(by);
    }
}

/// Decides equalities of one strength, and remembers what it has learnt on the way.
pub(crate) struct Prover {
    pub(crate) solver: Solver,
    /// Without it all is left to congruence, which shows what the solver adds.
    pub(crate) asks_solver: bool,
    /// After a failed proof in the paper's class: two values such that the equality fails on every
    /// path on which they differ. It is the last obligation that was taken up outside any frame.
    pub(crate) obstacle: Option<(Value, Value)>,
    strength: Strength,
    class: Class,
    projections: Projections,
    obligations: Assumed<Obligation>,
    frames: PrimaryMap<Frame, FrameData>,
    by_outputs: FxHashMap<(Value, Option<Value>), Frame>,
}

impl Prover {
    /// The program must be complete, down to the terms that will be asked about.
    pub(crate) fn new(program: &Program, strength: Strength, class: Class) -> Self {
        Self::with_solver(Solver::new(program, strength, Small::Spelt), strength, class)
    }

    /// A prover for the paper's class and its uninterpreted operators, to be used without a budget.
    pub(crate) fn exhaustive(program: &Program) -> Self {
        let solver = Solver::exhaustive(program, Small::InTemplates);
        Self::with_solver(solver, Strength::Exact, Class::Paper)
    }

    fn with_solver(solver: Solver, strength: Strength, class: Class) -> Self {
        Self {
            solver,
            asks_solver: true,
            obstacle: None,
            strength,
            class,
            projections: Projections::new(strength),
            obligations: Assumed::default(),
            frames: PrimaryMap::new(),
            by_outputs: FxHashMap::default(),
        }
    }

    /// Proves that `a` and `b` are equal at a point where both are available, and so at every such
    /// point, and records that in the program's table of what is known. The program also gains
    /// auxiliary values. `fingerprints` only guide the search.
    pub(crate) fn prove(
        &mut self,
        program: &mut Program,
        fingerprints: &Fingerprints,
        (a, b): (Value, Value),
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Exhausted> {
        let mut induction = Induction {
            first_frame: self.frames.next_key(),
            proof: Proof::new(self.strength, ProvedBy::Congruence),
            state: self,
            program,
            fingerprints,
            budget,
            opened: Vec::new(),
            demanded: FxHashSet::default(),
        };
        let outcome = induction.run(a, b);
        let Induction { opened, first_frame, mut proof, .. } = induction;
        for frame in self.frames.values_mut().skip(first_frame.index()) {
            frame.users = Vec::new();
        }
        self.obligations.settle(outcome.is_ok());
        let Err(failure) = outcome else {
            proof.credit(program.note_same_bits(a, b, proof.evidence.by));
            return Ok(Some(proof));
        };
        for outputs in &opened {
            self.by_outputs.remove(outputs);
        }
        match failure {
            Failure::Unequal => Ok(None),
            Failure::Exhausted => Err(Exhausted),
        }
    }

    pub(crate) fn evidence(&self, Proof { mut evidence, goals, .. }: Proof) -> Evidence {
        self.solver.add_evidence(&goals, &mut evidence);
        evidence
    }
}

/// The work on one question.
struct Induction<'a> {
    state: &'a mut Prover,
    program: &'a mut Program,
    fingerprints: &'a Fingerprints,
    budget: &'a mut Budget,
    proof: Proof,
    /// The frames before this one belong to earlier proofs, and get no further demands.
    first_frame: Frame,
    /// The outputs of the frames from there on, which are forgotten if this proof fails.
    opened: Vec<(Value, Option<Value>)>,
    demanded: FxHashSet<(Frame, Demand)>,
}

impl Induction<'_> {
    fn run(&mut self, a: Value, b: Value) -> Result<(), Failure> {
        self.require(None, a, Some(b))?;
        let mut next = 0;
        while let Some(&obligation) = self.state.obligations.open().get(next) {
            next += 1;
            if !self.split_applications(obligation)? {
                self.go_back(obligation)?;
            }
        }
        Ok(())
    }

    fn require(&mut self, frame: Option<Frame>, a: Value, b: Option<Value>) -> Result<(), Failure> {
        self.budget.spend(1)?;
        let resolve = |value| self.state.strength.resolve(self.program, value);
        let (recent, other) = match (resolve(a), b.map(resolve)) {
            (a, Some(b)) if a == b => return Ok(()),
            (a, Some(b)) if recency(self.program, b) > recency(self.program, a) => (b, Some(a)),
            ordered => ordered,
        };
        if guard!("known-bits-only", self.state.strength == Strength::Bits)
            && let Some(by) = other.and_then(|other| self.program.known.proof(recent, other))
        {
            self.proof.credit(by);
        } else {
            self.state.obligations.assume(Obligation { frame, recent, other });
        }
        Ok(())
    }

    fn node(&self, value: Value) -> Node<'_> {
        self.state.strength.node(self.program, value)
    }

    /// Settles an obligation by the solver or by its operators. Returns false if neither applies.
    fn split_applications(&mut self, obligation: Obligation) -> Result<bool, Failure> {
        let Obligation { frame, recent, other: Some(other) } = obligation else { return Ok(false) };
        let both_applied =
            matches!((self.node(recent), self.node(other)), (Node::Apply(..), Node::Apply(..)));
        if frame.is_none() {
            self.state.obstacle = Some((recent, other));
        }
        // Two applications are compared operand by operand. But for two deep templates that would
        // be repeated in each question, so an exhaustive solver gets those whole.
        let (solver, program) = (&mut self.state.solver, &*self.program);
        let are_templates = |solver: &mut Solver| {
            solver.has_one_variable(program, recent) && solver.has_one_variable(program, other)
        };
        let is_for_solver = !both_applied || solver.is_exhaustive() && are_templates(solver);
        if frame.is_none() && is_for_solver && self.state.asks_solver {
            if let Some(goal) = solver.prove(program, (recent, other), self.budget)? {
                if solver.has_worked_on(goal) {
                    self.proof.credit(ProvedBy::Solver);
                    self.proof.goals.push(goal);
                }
                return Ok(true);
            }
            // The solver's word is final here, and a template can have exponentially many parts.
            if self.state.class == Class::Paper && are_templates(solver) {
                return Err(Failure::Unequal);
            }
        }
        match (self.node(recent), self.node(other)) {
            (Node::Apply(f, left), Node::Apply(g, right))
            | (Node::Select(f, left), Node::Select(g, right)) => {
                if f != g {
                    return Err(Failure::Unequal);
                }
                for (a, b) in self.fingerprints.pair_up(self.program, f.operator, left, right) {
                    self.require(frame, a, Some(b))?;
                }
            }
            (Node::Unknown, _) | (Node::Apply(..) | Node::Select(..), Node::Unknown) => {
                return Err(Failure::Unequal);
            }
            (Node::Apply(symbol, operands @ [_, ..]), _)
            | (_, Node::Apply(symbol, operands @ [_, ..]))
            | (Node::Select(symbol, operands), _) => {
                self.compare_parts(frame, (recent, other), symbol, operands.len())?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn compare_parts(
        &mut self,
        frame: Option<Frame>,
        (a, b): (Value, Value),
        symbol: Symbol,
        arity: usize,
    ) -> Result<(), Failure> {
        for index in 0..arity as u32 {
            let part = Part { symbol, index };
            let a = self.state.projections.project(self.program, a, part, self.budget)?;
            let b = self.state.projections.project(self.program, b, part, self.budget)?;
            self.require(frame, a, Some(b))?;
        }
        Ok(())
    }

    /// Moves an obligation to before the definition of its more recent value.
    fn go_back(&mut self, obligation: Obligation) -> Result<(), Failure> {
        if self.state.class == Class::Paper {
            return Err(Failure::Unequal);
        }
        let Obligation { frame, recent, other } = obligation;
        let program = &*self.program;
        let earlier: SmallVec<[(Value, Option<Value>); 8]> = match (self.node(recent), frame) {
            (Node::Phi(operands), _) => {
                let block = program.point(recent).expect("a phi has a place").block;
                let partner = |edge| other.map(|other| program.on_edge(other, block, edge));
                operands.iter().enumerate().map(|(edge, &it)| (it, partner(edge))).collect()
            }
            (Node::Result(call, index), _) => {
                let second = other.and_then(|other| program.in_callee(other, call));
                return self.consult(call, (program.output(call, index), second), obligation);
            }
            (Node::Input(_), None) => {
                let inputs = [recent, other.expect("only a frame leaves a side open")];
                let callers =
                    self.state.strength.callers(program, inputs).ok_or(Failure::Unequal)?;
                self.proof.evidence.callers_of.extend(program.proc_of(recent));
                let passed = |&call| {
                    (program.argument(call, inputs[0]), Some(program.argument(call, inputs[1])))
                };
                callers.iter().map(passed).collect()
            }
            (Node::Input(_) | Node::Apply(_, []), Some(frame)) => {
                return self.demand(frame, Demand::Equal(recent, other));
            }
            (Node::Apply(symbol, operands) | Node::Select(symbol, operands), Some(frame)) => {
                return self.demand(frame, Demand::Split(symbol, operands.len()));
            }
            (Node::Apply(..) | Node::Select(..), None) | (Node::Unknown, _) => {
                return Err(Failure::Unequal);
            }
        };
        earlier.into_iter().try_for_each(|(a, b)| self.require(frame, a, b))
    }

    /// Lets `user`, an obligation about results of `call`, meet the demands of the callee.
    fn consult(
        &mut self,
        call: Call,
        outputs: (Value, Option<Value>),
        user: Obligation,
    ) -> Result<(), Failure> {
        self.proof.evidence.summaries.insert(self.program.calls[call].callee);
        let frame = match self.state.by_outputs.get(&outputs) {
            Some(&frame) => frame,
            None => {
                let frame = self.state.frames.push(FrameData::default());
                self.state.by_outputs.insert(outputs, frame);
                self.opened.push(outputs);
                self.require(Some(frame), outputs.0, outputs.1)?;
                frame
            }
        };
        let data = &mut self.state.frames[frame];
        if frame >= self.first_frame {
            data.users.push((call, user));
        }
        data.demands.clone().into_iter().try_for_each(|demand| self.meet(call, user, demand))
    }

    fn demand(&mut self, frame: Frame, demand: Demand) -> Result<(), Failure> {
        if !self.demanded.insert((frame, demand)) {
            return Ok(());
        }
        let data = &mut self.state.frames[frame];
        data.demands.push(demand);
        let users = data.users.clone();
        with_stack(|| users.into_iter().try_for_each(|(call, user)| self.meet(call, user, demand)))
    }

    fn meet(&mut self, call: Call, user: Obligation, demand: Demand) -> Result<(), Failure> {
        self.budget.spend(1)?;
        match (demand, user.other) {
            (Demand::Equal(a, b), other) => {
                let passed = |value| self.program.argument(call, value);
                self.require(user.frame, passed(a), b.map(passed).or(other))
            }
            (Demand::Split(symbol, arity), Some(other)) => {
                self.compare_parts(user.frame, (user.recent, other), symbol, arity)
            }
            (Demand::Split(..), None) => {
                self.demand(user.frame.expect("only a frame leaves a side open"), demand)
            }
        }
    }
}
