//! Reads values as right-hand sides of the paper: ground terms, or templates over one variable.
//!
//! Whether a right-hand side has one variable is judged on the whole expression, so
//! `k ^ (k >> 15)` is a template over `k`. An application with several variables is a variable
//! itself, assigned `?`.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::view::{Node, Strength};
use crate::budget::{Budget, Exhausted};
use crate::equality::Universe;
use crate::program::{Def, Operator, Program, Value};
use crate::stack::with_stack;
use crate::term::{Symbol, Term, Terms};

/// The term of each value.
pub(super) struct Forms {
    pub(super) strength: Strength,
    pub(super) terms: Terms,
    known: FxHashMap<Value, Term>,
    /// Inputs that count as atoms, by number.
    atoms: FxHashMap<Value, usize>,
    /// The small terms other than atoms, by their top symbol.
    compound_small: FxHashMap<Symbol, Vec<Term>>,
    small_values: FxHashMap<Value, Vec<Term>>,
}

impl Forms {
    /// Makes the ground terms that the program spells out the small ones.
    pub(super) fn new(
        program: &Program,
        strength: Strength,
        atoms: FxHashMap<Value, usize>,
    ) -> Self {
        let mut forms = Self {
            strength,
            terms: Terms::default(),
            known: FxHashMap::default(),
            atoms,
            compound_small: FxHashMap::default(),
            small_values: FxHashMap::default(),
        };
        let mut ground = SecondaryMap::with_capacity(program.values.len());
        for (value, _) in
            program.values.iter().filter(|(_, it)| !matches!(it.def, Def::Unknown | Def::Phi(_)))
        {
            forms.declare_if_ground(program, value, &mut ground);
        }
        forms
    }

    fn node<'a>(&self, program: &'a Program, value: Value) -> Node<'a> {
        match self.strength.node(program, value) {
            Node::Input(_) if self.atoms.contains_key(&value) => {
                // Operators are numbered upwards and the last number is reserved.
                Node::Apply(
                    Operator::from_u32(u32::MAX - 1 - self.atoms[&value] as u32).into(),
                    &[],
                )
            }
            node => node,
        }
    }

    fn declare_if_ground(
        &mut self,
        program: &Program,
        value: Value,
        ground: &mut SecondaryMap<Value, Option<bool>>,
    ) -> bool {
        let value = self.strength.resolve(program, value);
        let Node::Apply(symbol, operands) = self.node(program, value) else {
            return false;
        };
        if let Some(known) = ground[value].or(operands.is_empty().then_some(true)) {
            return known;
        }
        let is_ground = with_stack(|| {
            operands.iter().all(|&operand| self.declare_if_ground(program, operand, ground))
        });
        ground[value] = Some(is_ground);
        if is_ground {
            let arguments = self.terms_of(program, operands);
            let small = self.terms.declare_small(symbol, &arguments);
            self.known.insert(value, small);
            self.compound_small.entry(symbol).or_default().push(small);
        }
        is_ground
    }

    pub(super) fn term(&mut self, program: &Program, value: Value) -> Term {
        let value = self.strength.resolve(program, value);
        let Node::Apply(symbol, operands) = self.node(program, value) else {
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

    /// Follows what can flow into `variable` unchanged, whatever the calling context.
    fn find_small_values(
        &mut self,
        program: &Program,
        variable: Value,
        budget: &mut Budget,
    ) -> Result<Vec<Term>, Exhausted> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![variable]);
        while let Some(value) = pending.pop() {
            budget.spend(1)?;
            let value = self.strength.resolve(program, value);
            if !seen.insert(value) {
                continue;
            }
            if let Some(known) = self.small_values.get(&value) {
                found.extend(known);
                continue;
            }
            match self.node(program, value) {
                Node::Apply(symbol, _) => match self.term(program, value) {
                    small if small.is_small() => found.push(small),
                    _ => found.extend(self.compound_small.get(&symbol).into_iter().flatten()),
                },
                Node::Select(_, operands) => pending.extend(&operands[1..]),
                Node::Phi(operands) => pending.extend(operands),
                Node::Result(call, index) => pending.push(program.output(call, index)),
                Node::Input(index) => {
                    let proc = program.proc_of(value).expect("an input has a place");
                    let callers = program.procs[proc].callers.iter();
                    pending.extend(callers.map(|&call| program.calls[call].arguments[index]));
                }
                // An equality that holds for a fresh large term holds for anything in its place.
                Node::Unknown => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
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
        let Self(forms, program) = self;
        let found = forms.find_small_values(program, variable, budget)?;
        forms.small_values.insert(variable, found.clone());
        Ok(found)
    }
}
