//! What the variables hold at the end of a path, as compressed terms.
//!
//! Each execution of `x := ?` yields an *unknown* that differs from everything else. A value is
//! first found relative to the entry of its activation, so all calls that ran alike share the work.
//! They must not share their unknowns, which are therefore renamed at each call that they leave.
//!
//! An application with several variables is no word, so it is rebuilt at each call that it leaves.
//! That alone can take exponentially many steps, and has a budget.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::paths::{Moment, Move, Paths};
use super::syntax::{Atom, Expr, ExprData, Module, Node, Reading, Statement};
use crate::budget::{Budget, Exhausted};
use crate::program::{Value, Variable};
use crate::stack::with_stack;
use crate::term::{Application, Term, Terms};

/// How many arguments each question may rebuild, beside its share of the reserve. That is enough
/// for a term that a reader could follow, and stops one that doubles at each call early.
const ALLOWANCE: u64 = 256;

/// What a variable of a replayed term stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    /// What a variable holds after this moment's statement, which is a `?` or an entry.
    Fresh(Moment, Variable),
    /// An unknown of the activation that this moment's call starts.
    Callee(Moment, Value),
    /// An application that is no template over one variable.
    Compound(Application),
}

/// The work that replays of one module share. They must follow the traces of one trail.
pub(super) struct Replay {
    budget: Budget,
    pub(super) terms: Terms,
    ground: SecondaryMap<Expr, Option<Term>>,
    /// A variable of a term is an index into these.
    origins: IndexSet<Origin, FxBuildHasher>,
    /// The origin of each [`Atom::Unknown`].
    unknowns: Vec<Value>,
    relative: FxHashMap<(Moment, Variable), Term>,
    returned: FxHashMap<(Moment, Value), Term>,
    closed: FxHashMap<Value, Term>,
}

impl Replay {
    pub(super) fn new(module: &Module) -> Self {
        let (mut terms, mut ground) = (Terms::default(), SecondaryMap::new());
        for (expr, data) in &module.exprs {
            if let ExprData::Apply(operator, arguments) = data {
                let arguments: Option<Vec<_>> = arguments.iter().map(|&it| ground[it]).collect();
                ground[expr] = arguments.map(|it| terms.declare_small((*operator).into(), &it));
            }
        }
        let budget = Budget::new(ALLOWANCE, module.nodes.len() + module.exprs.len());
        let (origins, unknowns, relative, returned, closed) = Default::default();
        Self { budget, terms, ground, origins, unknowns, relative, returned, closed }
    }

    /// The statement that gave rise to an unknown, and the variable that it went to.
    pub(super) fn source(&self, unknown: usize) -> (Node, Variable) {
        let mut origin = self.unknowns[unknown];
        loop {
            match self.origins[origin.index()] {
                Origin::Fresh(moment, variable) => return (moment.node, variable),
                Origin::Callee(_, inner) => origin = inner,
                Origin::Compound(_) => unreachable!("an application is no unknown"),
            }
        }
    }

    /// Starts a question, with a new allowance of steps.
    pub(super) fn start<'a>(&'a mut self, paths: Paths<'a>) -> Run<'a> {
        self.budget.renew();
        if self.relative.len() > paths.cache_size() {
            self.relative.clear();
        }
        Run { replay: self, paths }
    }

    fn variable(&mut self, origin: Origin) -> Term {
        Term::variable(Value::new(self.origins.insert_full(origin).0))
    }

    fn build(&mut self, top: Application) -> Term {
        let word = self.terms.build(top.symbol, &top.arguments);
        word.unwrap_or_else(|| self.variable(Origin::Compound(top)))
    }
}

/// The work on one question.
pub(super) struct Run<'a> {
    replay: &'a mut Replay,
    paths: Paths<'a>,
}

impl Run<'_> {
    /// The ground term that `variable` holds at `moment`.
    fn value(&mut self, moment: Moment, variable: Variable) -> Result<Term, Exhausted> {
        let term = self.relative(moment, variable)?;
        self.close(term)
    }

    /// The ground term that `expr` comes to at `moment`.
    pub(super) fn value_of(&mut self, moment: Moment, expr: Expr) -> Result<Term, Exhausted> {
        let term = self.evaluate(moment, expr)?;
        self.close(term)
    }

    /// Fills in what the globals held at the entry, and makes atoms of the unknowns.
    fn close(&mut self, term: Term) -> Result<Term, Exhausted> {
        let Some(root) = term.root() else { return Ok(term) };
        let passed = |(entry, global)| Some((self.paths.caller(entry)?, global));
        let closed = if let Some(&known) = self.replay.closed.get(&root) {
            known
        } else if let Some((call, global)) = self.as_input(root).and_then(passed) {
            with_stack(|| self.value(call, global))?
        } else if let Origin::Compound(top) = &self.replay.origins[root.index()] {
            self.rebuild(top.clone(), Self::close)?
        } else {
            let atom = self.paths.module.symbol(Atom::Unknown(self.replay.unknowns.len()));
            self.replay.unknowns.push(root);
            self.replay.terms.declare_small(atom, &[])
        };
        self.replay.closed.insert(root, closed);
        Ok(self.replay.terms.apply(term.word, closed))
    }

    /// What `variable` holds at `moment`, with what the globals held at the entry left open.
    fn relative(&mut self, mut moment: Moment, variable: Variable) -> Result<Term, Exhausted> {
        let mut passed = Vec::new();
        let term = loop {
            moment = self.paths.skip(moment, variable);
            if let Some(&known) = self.replay.relative.get(&(moment, variable)) {
                break known;
            }
            passed.push(moment);
            let Some(last) = self.paths.last_move(moment) else {
                break self.replay.variable(Origin::Fresh(moment, variable));
            };
            match with_stack(|| self.written(last, variable))? {
                Some(term) => break term,
                None => moment = last.from,
            }
        };
        self.replay.relative.extend(passed.into_iter().map(|it| ((it, variable), term)));
        Ok(term)
    }

    /// What a move leaves in `variable`, unless it leaves it alone.
    fn written(&mut self, last: Move, variable: Variable) -> Result<Option<Term>, Exhausted> {
        let (module, Move { from, callee, .. }) = (self.paths.module, last);
        match (module.nodes[from.node].statement.assignment(Reading::AsWritten), callee) {
            (Some((target, Some(expr))), _) if target == variable => {
                self.evaluate(from, expr).map(Some)
            }
            (Some((target, None)), _) if target == variable => {
                Ok(Some(self.replay.variable(Origin::Fresh(from, variable))))
            }
            (_, Some(exit)) if module.is_global(variable) => {
                let effect = self.relative(exit, variable)?;
                let input = effect.root().and_then(|root| self.as_input(root));
                if effect.word.is_empty() && input.is_some_and(|(_, global)| global == variable) {
                    return Ok(None);
                }
                self.leave(from, effect).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn evaluate(&mut self, moment: Moment, expr: Expr) -> Result<Term, Exhausted> {
        match (self.replay.ground[expr], &self.paths.module.exprs[expr]) {
            (Some(term), _) => Ok(term),
            (None, &ExprData::Variable(variable)) => self.relative(moment, variable),
            (None, ExprData::Apply(operator, arguments)) => {
                let arguments =
                    arguments.iter().map(|&it| with_stack(|| self.evaluate(moment, it)));
                let arguments = arguments.collect::<Result<_, _>>()?;
                Ok(self.replay.build(Application { symbol: (*operator).into(), arguments }))
            }
        }
    }

    /// Makes a term of the callee of `call` one of the caller.
    fn leave(&mut self, call: Moment, term: Term) -> Result<Term, Exhausted> {
        let Some(root) = term.root() else { return Ok(term) };
        let outside = if let Some((_, global)) = self.as_input(root) {
            self.relative(call, global)?
        } else if let Some(&known) = self.replay.returned.get(&(call, root)) {
            known
        } else if let Origin::Compound(top) = &self.replay.origins[root.index()] {
            self.replay.budget.spend(top.arguments.len())?;
            let rebuilt = self.rebuild(top.clone(), |run, argument| run.leave(call, argument))?;
            self.replay.returned.insert((call, root), rebuilt);
            rebuilt
        } else {
            self.replay.variable(Origin::Callee(call, root))
        };
        Ok(self.replay.terms.apply(term.word, outside))
    }

    fn rebuild(
        &mut self,
        mut top: Application,
        mut change: impl FnMut(&mut Self, Term) -> Result<Term, Exhausted>,
    ) -> Result<Term, Exhausted> {
        for argument in &mut top.arguments {
            *argument = with_stack(|| change(self, *argument))?;
        }
        Ok(self.replay.build(top))
    }

    /// The entry and the global, if `root` is what a global held at an entry.
    fn as_input(&self, root: Value) -> Option<(Moment, Variable)> {
        let module = self.paths.module;
        let Origin::Fresh(moment, variable) = self.replay.origins[root.index()] else {
            return None;
        };
        let at_entry = module.nodes[moment.node].statement == Statement::Enter;
        (at_entry && module.is_global(variable)).then_some((moment, variable))
    }
}
