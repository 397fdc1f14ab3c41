//! Reads values as right-hand sides of the paper: ground terms, or templates over one variable.
//!
//! Whether a right-hand side has one variable is judged on the whole expression, so
//! `k ^ (k >> 15)` is a template over `k`. An application with several variables is a variable
//! itself, assigned `?`.

mod small_values;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::small_values::SmallValues;
use super::view::{Node, Strength};
use crate::budget::{Budget, Exhausted};
use crate::equality::Universe;
use crate::program::{Def, Program, Value};
use crate::stack::with_stack;
use crate::term::{Term, Terms};

/// Which ground terms are small. Answers are exact for the templates whose ground subterms are, but
/// each small term that can reach a procedure is one more case in its summaries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Small {
    /// All that the program spells out.
    Spelt,
    /// Those that it applies an operator to.
    Operands,
    /// The ground subterms of its terms that have variables: the paper's `G`. Any other constant is
    /// a marker, as in section 6.
    InTemplates,
}

/// The term of each value.
pub(super) struct Forms {
    pub(super) strength: Strength,
    pub(super) terms: Terms,
    known: FxHashMap<Value, Term>,

    small_values: SmallValues,
}

impl Forms {
    pub(super) fn new(program: &Program, strength: Strength, small: Small) -> Self {
        let mut forms = Self {
            strength,
            terms: Terms::default(),
            known: FxHashMap::default(),
            small_values: SmallValues::default(),
        };
        forms.declare(program, small);
        forms
    }

    /// Fixes the small terms, which must be done before any other term is built. An atom that is not
    /// small becomes a marker.
    fn declare(&mut self, program: &Program, small: Small) {
        let (ground, mut atoms) = (ground_values(program, self.strength), Vec::new());
        let wanted: Vec<_> = match small {
            Small::Spelt => ground.iter().collect(),
            Small::Operands | Small::InTemplates => program.values.keys().collect(),
        };
        for value in wanted {
            let value = self.strength.resolve(program, value);
            let Node::Apply(symbol, operands) = self.strength.node(program, value) else {
                continue;
            };
            match (small, ground.contains(value)) {
                (Small::Spelt, true) => self.declare_small(program, value),
                (_, true) if operands.is_empty() => atoms.push(symbol),
                (Small::Spelt, false) | (Small::InTemplates, true) => {}
                (Small::Operands, _) | (Small::InTemplates, false) => {
                    for &operand in operands {
                        if ground.contains(operand) {
                            self.declare_small(program, operand);
                            self.term(program, operand);
                        }
                    }
                }
            }
        }
        for symbol in atoms {
            self.terms.large_atom(symbol);
        }
    }

    /// Declares a ground value small, with its subterms. An atom is small once its term is read.
    fn declare_small(&mut self, program: &Program, value: Value) {
        let value = self.strength.resolve(program, value);
        if let Node::Apply(symbol, operands @ [_, ..]) = self.strength.node(program, value)
            && !self.known.contains_key(&value)
        {
            with_stack(|| operands.iter().for_each(|&it| self.declare_small(program, it)));
            let arguments = self.terms_of(program, operands);
            let small = self.terms.declare_small(symbol, &arguments);
            self.known.insert(value, small);
            self.small_values.declare(symbol, small);
        }
    }

    pub(super) fn term(&mut self, program: &Program, value: Value) -> Term {
        let value = self.strength.resolve(program, value);
        let Node::Apply(symbol, operands) = self.strength.node(program, value) else {
            return Term::variable(value);
        };
        if let Some(&known) = self.known.get(&value) {
            return known;
        }
        let arguments = with_stack(|| self.terms_of(program, operands));
        let term = self.terms.build(symbol, &arguments).unwrap_or(Term::variable(value));
        self.known.insert(value, term);
        term
    }

    fn terms_of(&mut self, program: &Program, values: &[Value]) -> SmallVec<[Term; 4]> {
        values.iter().map(|&value| self.term(program, value)).collect()
    }

    /// Substitutes the term of `value` for the variable of `term`.
    pub(super) fn substitute(&mut self, program: &Program, term: Term, value: Value) -> Term {
        let inner = self.term(program, value);
        self.terms.apply(term.word, inner)
    }
}

/// The values whose terms have no variable.
fn ground_values(program: &Program, strength: Strength) -> EntitySet<Value> {
    let mut known = vec![None; program.values.len()];
    let mut ground = EntitySet::with_capacity(known.len());
    ground.extend(program.values.keys().filter(|&it| is_ground(program, strength, it, &mut known)));
    ground
}

/// Most values come after their operands, so this seldom recurses, and it belongs in the loop above.
#[inline(always)]
fn is_ground(
    program: &Program,
    strength: Strength,
    value: Value,
    known: &mut [Option<bool>],
) -> bool {
    let answer = matches!(program.values[value].def, Def::Apply(..) | Def::Copy(_))
        && program.operands(value).iter().all(|&operand| match known[operand.index()] {
            Some(answer) => answer,
            None => with_stack(|| is_ground(program, strength, operand, known)),
        })
        && matches!(strength.node(program, value), Node::Apply(..));
    *known[value.index()].insert(answer)
}

/// The forms of a program, as its conjunctions see them.
pub(super) struct Context<'a>(pub(super) &'a mut Forms, pub(super) &'a Program);

impl Universe for Context<'_> {
    fn terms(&mut self) -> &mut Terms {
        &mut self.0.terms
    }

    fn small_values(
        &mut self,
        variable: Value,
        budget: &mut Budget,
    ) -> Result<Vec<Term>, Exhausted> {
        small_values::find(self.0, self.1, variable, budget)
    }
}
