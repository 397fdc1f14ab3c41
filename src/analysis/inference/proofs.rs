//! Constants and two-variable equalities, read off the solution of system R.
//!
//! By the factorisation property, a valid `r x = s y` cancels to `x = r y` or `y = s x`.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::replay::Paths;
use super::routes::Routes;
use crate::analysis::{
    Class, Fingerprints, Part, Projections, Prover, Scope, Small, Solver, Strength, Trace,
};
use crate::budget::{Budget, Exhausted};
use crate::equality::{Equality, GroundSystem, Verdict};
use crate::program::{Operator, Program, Value, Variable};
use crate::term::{End, Term, Terms};
use crate::word::{Rule, Word};

/// The paths of a failed proof. In the paper's class, the claim is false on one of them.
pub(super) type Witnesses = Vec<Option<Trace>>;

/// How hard inference tries. A question that runs out of its budget counts as refuted.
pub(crate) struct Settings {
    /// The operands at least. That is enough for equalities, but not for exact summaries.
    pub(crate) small: Small,
    /// Without one, inference is complete for the paper's class.
    pub(crate) solver: Option<Budget>,
    /// Without one, a right-hand side with several variables is `?`.
    pub(crate) congruence: Option<Budget>,
}

pub(super) struct Proofs {
    pub(super) program: Program,
    routes: Routes,
    pub(super) solver: Solver,
    pub(super) budget: Budget,
    projections: Projections,
    /// The prover for what lies beyond the paper's class.
    extended: Option<(Prover, Fingerprints, Budget)>,
    pub(super) has_run_out: bool,
    constants: FxHashMap<Value, Result<Term, Witnesses>>,
    templates: FxHashMap<(Value, Value), Result<Word, Witnesses>>,
}

impl Proofs {
    pub(super) fn new(program: Program, settings: Settings) -> Self {
        let prover = || Prover::new(&program, Strength::Exact, Class::Extended);
        Self {
            routes: Routes::new(&program),
            solver: match settings.solver {
                Some(_) => Solver::new(&program, Strength::Exact, settings.small),
                None => Solver::exhaustive(&program, settings.small),
            },
            budget: settings.solver.unwrap_or_else(Budget::unlimited),
            extended: settings.congruence.map(|it| (prover(), Fingerprints::new(&program), it)),
            program,
            projections: Projections::new(Strength::Exact),
            has_run_out: false,
            constants: FxHashMap::default(),
            templates: FxHashMap::default(),
        }
    }

    pub(super) fn terms(&mut self) -> &mut Terms {
        self.solver.terms()
    }

    /// The atom that stands for `variable` in a term that is reported.
    pub(super) fn atom(&mut self, variable: Variable) -> Term {
        let operator = Operator::new(self.program.operators.len() + variable.index());
        self.terms().large_atom(operator.into())
    }

    pub(super) fn paths(&self) -> Paths<'_> {
        Paths { program: &self.program, routes: &self.routes, trail: self.solver.trail() }
    }

    /// Puts one question to the budget. If that runs out, no path is held against the claim.
    fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<T, Witnesses> {
        self.budget.renew();
        let answer = question(self);
        self.has_run_out |= answer.is_err();
        answer.map_err(|Exhausted| Witnesses::new())
    }

    pub(super) fn project(&mut self, whole: Value, part: Part) -> Result<Value, Witnesses> {
        self.ask(|it| it.projections.project(&mut it.program, whole, part, &mut it.budget))
    }

    /// Proves `x = y`.
    pub(super) fn equal(&mut self, x: Value, y: Value, class: Class) -> Result<(), Witnesses> {
        if let Ok(Some(_)) = self.ask(|it| it.solver.prove(&it.program, (x, y), &mut it.budget)) {
            return Ok(());
        }
        // Values that a run tells apart would only use up the budget.
        if let Some((prover, fingerprints, budget)) = &mut self.extended
            && class == Class::Extended
            && fingerprints.get(x).zip(fingerprints.get(y)).is_none_or(|(x, y)| x == y)
        {
            budget.renew();
            match prover.prove(&mut self.program, fingerprints, (x, y), budget) {
                Ok(Some(_)) => return Ok(()),
                outcome => self.has_run_out |= outcome.is_err(),
            }
        }
        Err(self.closure((x, Some(y))).1)
    }

    /// The one term that `value` ever holds.
    pub(super) fn constant(&mut self, value: Value) -> Result<Term, Witnesses> {
        if let Some(known) = self.constants.get(&value) {
            return known.clone();
        }
        let (conjuncts, witnesses) = self.closure((value, None));
        let constant = conjuncts.first().map(|equality| equality.left).ok_or(witnesses);
        self.constants.insert(value, constant.clone());
        constant
    }

    /// The `r` with `x = r y`, if its ground subterms are small and neither value is constant.
    pub(super) fn template(&mut self, x: Value, y: Value) -> Result<Word, Witnesses> {
        if let Some(known) = self.templates.get(&(x, y)) {
            return known.clone();
        }
        let (conjuncts, witnesses) = self.closure((x, Some(y)));
        let template = solve(self.solver.terms(), &conjuncts).ok_or(witnesses);
        self.templates.insert((x, y), template.clone());
        template
    }

    /// The conjuncts of the universal closure of a precondition, or none if it is false.
    fn closure(&mut self, post: (Value, Option<Value>)) -> (Vec<Equality>, Witnesses) {
        let scope = Scope::Reachability;
        let found = self.ask(|it| it.solver.precondition(&it.program, scope, post, &mut it.budget));
        found.map(|it| (it.conjuncts.unwrap_or_default(), it.traces)).unwrap_or_default()
    }
}

/// The `B` of the one solution in which `A` is the hole (Theorem `t:solve`).
fn solve(terms: &mut Terms, conjuncts: &[Equality]) -> Option<Word> {
    let solved = match (conjuncts.iter().find(|it| it.left.end == End::Hole), conjuncts) {
        (Some(&solved), _) => solved,
        (None, &[first, second, ..]) => {
            let mut system = GroundSystem::new(first);
            let verdict = system.add(second, terms, &mut Budget::unlimited()).ok()?;
            system.solved().filter(|_| verdict != Verdict::Contradiction)?
        }
        // A large term factorises uniquely, so one equality may have subsumed all the others.
        (None, &[Equality { left, right }]) => {
            let (left, right) = (Term::template(left.word), Term::template(right.word));
            Equality { left, right }.solved(terms)?
        }
        (None, []) => return None,
    };
    // Subsumption has not kept the conjuncts that could refute a template with a large ground
    // subterm, so that is left to the search.
    let template = solved.left.word;
    let holds = solved.right.word.is_empty()
        && has_only_small_subterms(terms, template)
        && conjuncts.iter().all(|it| it.left == terms.apply(template, it.right));
    holds.then_some(template)
}

/// Whether a template is in the paper's monoid `M_G`.
fn has_only_small_subterms(terms: &Terms, template: Word) -> bool {
    let (mut pending, mut seen) = (vec![template], FxHashSet::default());
    while let Some(word) = pending.pop() {
        if !seen.insert(word) {
            continue;
        }
        match terms.words.rule(word) {
            Rule::Block(parts) => pending.extend(parts),
            Rule::Run(base, _) => pending.push(base),
            Rule::Letter(letter) => {
                let arguments = &terms.letter(letter).arguments;
                if arguments.iter().any(|it| matches!(it.end, End::Marker(_))) {
                    return false;
                }
                pending.extend(arguments.iter().map(|argument| argument.word));
            }
        }
    }
    true
}
