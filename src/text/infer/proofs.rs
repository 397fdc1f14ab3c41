//! Constants and two-variable equalities, read off the solution of system R.
//!
//! By the factorisation property, a valid `r x = s y` cancels to `x = r y` or `y = s x`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{
    Class, Fingerprints, Part, Projections, Prover, Scope, Small, Solver, Strength, Trace,
};
use crate::budget::Budget;
use crate::equality::{Equality, GroundSystem, Verdict};
use crate::program::{Program, Value, Variable};
use crate::term::{End, Term, Terms};
use crate::text::UNLIMITED;
use crate::text::assertions::extended_budget;
use crate::text::flow::Flow;
use crate::text::lower::Layout;
use crate::text::paths::Paths;
use crate::text::syntax::{Atom, Module, Reading};
use crate::word::{Rule, Word};

/// The paths of a failed proof. In the paper's class, the claim is false on one of them.
pub(super) type Witnesses = Vec<Option<Trace>>;

pub(super) struct Proofs<'a> {
    module: &'a Module,
    flow: &'a Flow,
    layout: Layout,
    pub(super) program: Program,
    solver: Solver,
    projections: Projections,
    /// A program beyond the paper's class has a second prover, which needs a budget.
    extended: Option<(Prover, Fingerprints, Budget)>,
    /// Whether a question beyond the paper's class has been given up.
    pub(super) has_run_out: bool,
    constants: FxHashMap<Value, Result<Term, Witnesses>>,
    templates: FxHashMap<(Value, Value), Result<Word, Witnesses>>,
}

impl<'a> Proofs<'a> {
    pub(super) fn new(
        module: &'a Module,
        flow: &'a Flow,
        program: Program,
        layout: Layout,
    ) -> Self {
        let prover = || Prover::new(&program, Strength::Exact, Class::Extended);
        let extended = || (prover(), Fingerprints::new(&program), extended_budget(module));
        Self {
            module,
            flow,
            layout,
            solver: Solver::exhaustive(&program, Small::Operands),
            extended: module.combines_variables().then(extended),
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
        self.solver.terms().large_atom(self.module.symbol(Atom::Variable(variable)))
    }

    pub(super) fn paths(&self) -> Paths<'_> {
        let Self { module, flow, program, layout, .. } = self;
        Paths { module, flow, program, layout, trail: self.solver.trail() }
    }

    pub(super) fn project(&mut self, whole: Value, part: Part) -> Value {
        let budget = &mut Budget::unlimited();
        self.projections.project(&mut self.program, whole, part, budget).expect(UNLIMITED)
    }

    /// Proves `x = y`.
    pub(super) fn equal(&mut self, x: Value, y: Value, reading: Reading) -> Result<(), Witnesses> {
        let proof = self.solver.prove(&self.program, (x, y), &mut Budget::unlimited());
        if proof.expect(UNLIMITED).is_some() {
            return Ok(());
        }
        // Values that a run tells apart would only use up the budget.
        if let Some((prover, fingerprints, budget)) = &mut self.extended
            && reading == Reading::AsWritten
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
        let found = self.solver.precondition(&self.program, Scope::Reachability, post);
        (found.conjuncts.unwrap_or_default(), found.traces)
    }
}

/// The `B` of the one solution in which `A` is the hole (Theorem `t:solve`).
fn solve(terms: &mut Terms, conjuncts: &[Equality]) -> Option<Word> {
    let solved = match (conjuncts.iter().find(|it| it.left.end == End::Hole), conjuncts) {
        (Some(&solved), _) => solved,
        (None, &[first, second, ..]) => {
            let mut system = GroundSystem::new(first);
            let verdict = system.add(second, terms, &mut Budget::unlimited()).expect(UNLIMITED);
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
