//! All equalities between the variables of a point (Theorem `t:general` and section 8).
//!
//! Constants and two-variable equalities are read off the solution of system R. By the
//! factorisation property, a valid `r x = s y` cancels to `x = r y` or `y = s x`.
//!
//! A valid `x = t` with several variables holds in a sample run, so `t` is the sample of `x` with
//! some subterms replaced by variables. There are exponentially many such candidates, but the parts
//! of `x` are independent: each [projection](super::projection) is either proved equal to a
//! variable or a constant, or is taken apart in turn. One equality for each `x` is enough. It
//! unifies with any other into equalities between smaller terms, which follow by induction.

use rustc_hash::{FxHashMap, FxHashSet};

use super::projection::{Part, Projections};
use super::{Precondition, Scope, Small, Solver, Strength};
use crate::budget::{Budget, Exhausted};
use crate::equality::{Equality, GroundSystem, Verdict};
use crate::program::{Program, Value};
use crate::term::{End, Symbol, Term, Terms};
use crate::word::{Structure, Word};

/// How many subterms of a sample are looked at for one equality that has to be spelt out.
const MAX_SUBTERMS: usize = 256;

/// A variable of the point, with what it holds in one run that gets there.
#[derive(Clone, Copy)]
pub(crate) struct Observed {
    pub(crate) value: Value,
    /// Ground, or a template over a variable that stands for an arbitrary value.
    pub(crate) sample: Term,
}

/// The right-hand side of an equality. Variables go by their index.
#[derive(Clone)]
pub(crate) enum Pattern {
    Ground(Term),
    /// A template applied to a variable.
    Over(Word, usize),
    Apply(Symbol, Vec<Pattern>),
}

/// How two variables that are not constant are related.
#[derive(Clone, Copy)]
enum Relation {
    /// The first is this template applied to the second.
    Above(Word),
    Below(Word),
}

pub(crate) struct Inference {
    program: Program,
    solver: Solver,
    projections: Projections,
    budget: Budget,
    /// The table of the samples. Patterns are in the solver's.
    samples: Terms,
    constants: FxHashMap<Value, Option<Term>>,
    relations: FxHashMap<(Value, Value), Option<Relation>>,
}

impl Inference {
    /// `program` must be of the paper's class.
    pub(crate) fn new(program: Program, samples: Terms, budget: Budget) -> Self {
        Self {
            solver: Solver::exhaustive(&program, Small::Operands),
            program,
            projections: Projections::new(Strength::Exact),
            budget,
            samples,
            constants: FxHashMap::default(),
            relations: FxHashMap::default(),
        }
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        self.solver.terms()
    }

    /// The valid equalities, each with a variable on the left. Of several equal variables, the
    /// first stands for all.
    pub(crate) fn equalities(
        &mut self,
        variables: &[Observed],
    ) -> Result<Vec<(usize, Pattern)>, Exhausted> {
        let (mut found, mut constants) = (Vec::new(), Vec::new());
        // Two values are related only if they are built on the same unknown in the sample run.
        let mut groups = FxHashMap::<Option<Value>, Vec<usize>>::default();
        for (x, variable) in variables.iter().enumerate() {
            if variable.sample.is_ground()
                && let Some(constant) = self.constant(variable.value)?
            {
                found.push((x, Pattern::Ground(constant)));
                match constants.iter().find(|&&(_, other)| other == constant) {
                    Some(&(first, _)) => found.push((first, Pattern::Over(Word::EMPTY, x))),
                    None => constants.push((x, constant)),
                }
            } else {
                groups.entry(variable.sample.root()).or_default().push(x);
            }
        }
        for &(x, whole) in &constants {
            for &(y, part) in constants.iter().filter(|&&(y, _)| y != x) {
                found.extend(self.punch_holes(whole, part, y).map(|pattern| (x, pattern)));
            }
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_unstable();
        for group in groups {
            self.relate_group(variables, &group, &mut found)?;
        }
        found.sort_by_key(|&(x, _)| x);
        Ok(found)
    }

    fn relate_group(
        &mut self,
        variables: &[Observed],
        group: &[usize],
        found: &mut Vec<(usize, Pattern)>,
    ) -> Result<(), Exhausted> {
        let mut leaders: Vec<usize> = Vec::new();
        let mut explained = FxHashSet::default();
        'group: for &y in group {
            let mut related = Vec::new();
            for &x in &leaders {
                match self.relation(variables[x].value, variables[y].value)? {
                    Some(Relation::Above(Word::EMPTY)) => {
                        found.push((x, Pattern::Over(Word::EMPTY, y)));
                        continue 'group;
                    }
                    Some(Relation::Above(word)) => related.push((x, Pattern::Over(word, y))),
                    Some(Relation::Below(word)) => related.push((y, Pattern::Over(word, x))),
                    None => {}
                }
            }
            explained.extend(related.iter().map(|&(x, _)| x));
            found.extend(related);
            leaders.push(y);
        }
        for &x in leaders.iter().filter(|x| !explained.contains(x)) {
            let others = leaders.iter().filter(|&&y| y != x).map(|&y| (y, variables[y]));
            let others: Vec<_> = others.collect();
            if self.has_part_among(variables[x].sample, &others) {
                let pattern = self.take_apart(variables[x], &others, &mut { MAX_SUBTERMS })?;
                found.extend(pattern.map(|pattern| (x, pattern)));
            }
        }
        Ok(())
    }

    /// The conjuncts of the universal closure of a precondition, unless it is false.
    fn closure(&mut self, post: (Value, Option<Value>)) -> Result<Vec<Equality>, Exhausted> {
        let (program, budget) = (&self.program, &mut self.budget);
        Ok(match self.solver.precondition(program, Scope::Reachability, post, budget)? {
            Precondition::Conjunction(members) => members.into_iter().map(|(it, _)| it).collect(),
            Precondition::False(_) => Vec::new(),
        })
    }

    fn constant(&mut self, value: Value) -> Result<Option<Term>, Exhausted> {
        if let Some(&known) = self.constants.get(&value) {
            return Ok(known);
        }
        let constant = self.closure((value, None))?.first().map(|equality| equality.left);
        self.constants.insert(value, constant);
        Ok(constant)
    }

    fn relation(&mut self, x: Value, y: Value) -> Result<Option<Relation>, Exhausted> {
        if let Some(&known) = self.relations.get(&(x, y)) {
            return Ok(known);
        }
        let conjuncts = self.closure((x, Some(y)))?;
        let relation = self.solve(&conjuncts)?;
        self.relations.insert((x, y), relation);
        Ok(relation)
    }

    /// The one solution in which `A` or `B` is the hole (Theorem `t:solve`).
    fn solve(&mut self, conjuncts: &[Equality]) -> Result<Option<Relation>, Exhausted> {
        let terms = self.solver.terms();
        let solved = match (conjuncts.iter().find(|it| it.left.end == End::Hole), conjuncts) {
            (Some(&solved), _) => Some(solved),
            (None, &[first, second, ..]) => {
                let mut system = GroundSystem::new(first);
                let verdict = system.add(second, terms, &mut self.budget)?;
                system.solved().filter(|_| verdict != Verdict::Contradiction)
            }
            // A large term factorises uniquely, so one equality may have subsumed all the others.
            (None, &[Equality { left, right }]) => {
                let (left, right) = (Term::template(left.word), Term::template(right.word));
                Equality { left, right }.solved(terms)
            }
            (None, []) => None,
        };
        // `A r = B s` is solved by `A = s` and `B = r`. Subsumption has not kept the conjuncts that
        // could refute a template with a large ground subterm, so that is left to `take_apart`.
        let Some((a, b)) = solved.map(|it| (it.right.word, it.left.word)) else { return Ok(None) };
        let holds = [a, b].iter().all(|&word| has_only_small_subterms(terms, word))
            && conjuncts.iter().all(|it| terms.apply(a, it.left) == terms.apply(b, it.right));
        Ok(holds.then_some(if a.is_empty() { Relation::Above(b) } else { Relation::Below(a) }))
    }

    /// The constant `whole`, with the variable `y` for every occurrence of its constant `part`.
    /// Any other equality between the two puts `part` back in some of those places.
    fn punch_holes(&mut self, whole: Term, part: Term, y: usize) -> Option<Pattern> {
        fn punch(
            terms: &mut Terms,
            term: Term,
            part: (Term, usize),
            fuel: &mut usize,
        ) -> Option<Pattern> {
            if term.end == part.0.end
                && let Some(word) = terms.words.strip_suffix(term.word, part.0.word)
            {
                return Some(Pattern::Over(word, part.1));
            }
            *fuel = fuel.checked_sub(1)?;
            let top = terms.unfold(term).expect("a ground term");
            let punched = top.arguments.iter().map(|&argument| punch(terms, argument, part, fuel));
            let punched: Vec<_> = punched.collect::<Option<_>>()?;
            let is_whole = punched.iter().all(|it| matches!(it, Pattern::Ground(_)));
            Some(if is_whole { Pattern::Ground(term) } else { Pattern::Apply(top.symbol, punched) })
        }
        let punched = punch(self.solver.terms(), whole, (part, y), &mut { MAX_SUBTERMS });
        punched.filter(|it| !matches!(it, Pattern::Ground(_)))
    }

    /// Whether the sample of one of `others` is a proper subterm of `sample`, near its top.
    fn has_part_among(&mut self, sample: Term, others: &[(usize, Observed)]) -> bool {
        let (mut subterms, mut next) = (vec![sample], 0);
        while !others.is_empty() && next < subterms.len().min(MAX_SUBTERMS) {
            for part in self.samples.unfold(subterms[next]).into_iter().flat_map(|it| it.arguments)
            {
                if others.iter().any(|(_, other)| other.sample == part) {
                    return true;
                }
                if !subterms.contains(&part) {
                    subterms.push(part);
                }
            }
            next += 1;
        }
        false
    }

    /// Expresses each operand of `whole` by `others`.
    fn take_apart(
        &mut self,
        whole: Observed,
        others: &[(usize, Observed)],
        fuel: &mut usize,
    ) -> Result<Option<Pattern>, Exhausted> {
        let Some(top) = self.samples.unfold(whole.sample) else { return Ok(None) };
        let mut operands = Vec::new();
        for (index, &sample) in top.arguments.iter().enumerate() {
            let Some(rest) = fuel.checked_sub(1) else { return Ok(None) };
            *fuel = rest;
            let (part, budget) = (Part { symbol: top.symbol, index }, &mut self.budget);
            let value = self.projections.project(&mut self.program, whole.value, part, budget)?;
            match self.express(Observed { value, sample }, others, fuel)? {
                Some(operand) => operands.push(operand),
                None => return Ok(None),
            }
        }
        Ok(Some(Pattern::Apply(top.symbol, operands)))
    }

    fn express(
        &mut self,
        part: Observed,
        others: &[(usize, Observed)],
        fuel: &mut usize,
    ) -> Result<Option<Pattern>, Exhausted> {
        for &(y, other) in others.iter().filter(|(_, other)| other.sample == part.sample) {
            if self
                .solver
                .prove(&self.program, (part.value, other.value), &mut self.budget)?
                .is_some()
            {
                return Ok(Some(Pattern::Over(Word::EMPTY, y)));
            }
        }
        if part.sample.is_ground()
            && let Some(constant) = self.constant(part.value)?
        {
            return Ok(Some(Pattern::Ground(constant)));
        }
        if !self.has_part_among(part.sample, others) {
            return Ok(None);
        }
        self.take_apart(part, others, fuel)
    }
}

/// Whether a template is in the paper's monoid `M_G`.
fn has_only_small_subterms(terms: &Terms, template: Word) -> bool {
    let (mut pending, mut seen) = (vec![template], FxHashSet::default());
    while let Some(word) = pending.pop() {
        if !seen.insert(word) {
            continue;
        }
        match terms.words.structure(word) {
            Structure::Sequence(parts) => pending.extend(parts),
            Structure::Power(base, _) => pending.push(base),
            Structure::Letter(letter) => {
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
