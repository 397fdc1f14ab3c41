//! What the variables hold at the end of a path, as compressed terms.
//!
//! Each execution of `x := ?` yields an *unknown* that differs from everything else. A value is
//! first found relative to the entry of its activation, so all calls that ran alike share the work.
//! They must not share their unknowns, which are therefore renamed at each call that they leave.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::paths::{Moment, Move, Paths};
use super::syntax::{Expr, ExprData, Node, Statement};
use crate::program::{Value, Variable};
use crate::stack::with_stack;
use crate::term::{Term, Terms};

/// What a variable of a replayed term stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// What a variable holds after this moment's statement, which is a `?` or an entry.
    Fresh(Moment, Variable),
    /// An unknown of the activation that this moment's call starts.
    Callee(Moment, Value),
}

pub(super) struct Replay<'a> {
    paths: Paths<'a>,
    pub(super) terms: Terms,
    ground: SecondaryMap<Expr, Option<Term>>,
    origins: PrimaryMap<Value, Origin>,
    by_origin: FxHashMap<Origin, Value>,
    relative: FxHashMap<(Moment, Variable), Term>,
    initial: FxHashMap<Value, Term>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(paths: Paths<'a>) -> Self {
        let (mut terms, mut ground) = (Terms::default(), SecondaryMap::new());
        for (expr, data) in &paths.module.exprs {
            if let ExprData::Apply(operator, arguments) = data {
                let arguments: Option<Vec<_>> = arguments.iter().map(|&it| ground[it]).collect();
                ground[expr] = arguments.map(|it| terms.declare_small((*operator).into(), &it));
            }
        }
        Self {
            paths,
            terms,
            ground,
            origins: PrimaryMap::new(),
            by_origin: FxHashMap::default(),
            relative: FxHashMap::default(),
            initial: FxHashMap::default(),
        }
    }

    /// What `variable` holds at `moment`: a ground term, or a template applied to an unknown.
    pub(super) fn value(&mut self, moment: Moment, variable: Variable) -> Term {
        let term = self.relative(moment, variable);
        let Some((root, (entry, global))) = term.root().zip(self.as_input(term)) else {
            return term;
        };
        let initial = match (self.initial.get(&root), self.paths.caller(entry)) {
            (Some(&known), _) => known,
            (None, Some(call)) => with_stack(|| self.value(call, global)),
            (None, None) => Term::variable(root),
        };
        self.initial.insert(root, initial);
        self.terms.apply(term.word, initial)
    }

    /// The statement that gave rise to an unknown, and the variable that it went to.
    pub(super) fn source(&self, mut unknown: Value) -> (Node, Variable) {
        loop {
            match self.origins[unknown] {
                Origin::Fresh(moment, variable) => return (moment.node, variable),
                Origin::Callee(_, inner) => unknown = inner,
            }
        }
    }

    /// The value of `expr`. Those of its variables must be ground, unless there is only one.
    pub(super) fn evaluate(
        &mut self,
        expr: Expr,
        value: &mut impl FnMut(&mut Self, Variable) -> Term,
    ) -> Term {
        match (self.ground[expr], &self.paths.module.exprs[expr]) {
            (Some(term), _) => term,
            (None, &ExprData::Variable(variable)) => value(self, variable),
            (None, ExprData::Apply(operator, arguments)) => {
                let arguments: Vec<_> =
                    with_stack(|| arguments.iter().map(|&it| self.evaluate(it, value)).collect());
                self.terms.build((*operator).into(), &arguments).expect("at most one variable")
            }
        }
    }

    /// Like [`Self::value`], with what the globals held at the activation's entry left open.
    fn relative(&mut self, moment: Moment, variable: Variable) -> Term {
        if let Some(&known) = self.relative.get(&(moment, variable)) {
            return known;
        }
        let term = match self.paths.last_move(moment) {
            Some(last) => with_stack(|| self.after(last, variable)),
            None => self.unknown(Origin::Fresh(moment, variable)),
        };
        self.relative.insert((moment, variable), term);
        term
    }

    fn after(&mut self, Move { from, callee, .. }: Move, variable: Variable) -> Term {
        let module = self.paths.module;
        match (module.nodes[from.node].statement, callee) {
            (Statement::Assign(target, expr), _) if target == variable => {
                self.evaluate(expr, &mut |replay, read| replay.relative(from, read))
            }
            (Statement::Forget(target, _), _) if target == variable => {
                self.unknown(Origin::Fresh(from, variable))
            }
            (_, Some(exit)) if module.is_global(variable) => {
                let effect = self.relative(exit, variable);
                let root = match (self.as_input(effect), effect.root()) {
                    (Some((_, global)), _) => self.relative(from, global),
                    (None, Some(inner)) => self.unknown(Origin::Callee(from, inner)),
                    (None, None) => return effect,
                };
                self.terms.apply(effect.word, root)
            }
            _ => self.relative(from, variable),
        }
    }

    /// The entry and the global, if `term` is built on what a global held at an entry.
    fn as_input(&self, term: Term) -> Option<(Moment, Variable)> {
        let module = self.paths.module;
        let Origin::Fresh(moment, variable) = self.origins[term.root()?] else { return None };
        let at_entry = module.nodes[moment.node].statement == Statement::Enter;
        (at_entry && module.is_global(variable)).then_some((moment, variable))
    }

    fn unknown(&mut self, origin: Origin) -> Term {
        Term::variable(*self.by_origin.entry(origin).or_insert_with(|| self.origins.push(origin)))
    }
}
