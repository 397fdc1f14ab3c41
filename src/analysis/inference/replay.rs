//! What a value of the model holds at the end of a path, as a compressed term.
//!
//! A path is the decisions of a [`Trace`], and [`Routes`] in between. It can have 2^200 steps, so it
//! is never walked: a replay jumps from definition to definition. The place of the next decision and
//! the definition of an available value both dominate the present point, so their order tells which
//! the path meets first.
//!
//! Each execution of `?` yields an *unknown* that differs from everything else. A value is first
//! found relative to the entry of its activation, so all calls that ran alike share the work. They
//! must not share their unknowns, which are therefore renamed at each call that they leave.

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::routes::Routes;
use crate::analysis::forms::Forms;
use crate::analysis::view::Node;
use crate::analysis::{Class, Small, Step, Strength, Trace, Trail};
use crate::budget::Budget;
use crate::program::{Call, Def, Operator, Point, Program, Value};
use crate::stack::with_stack;
use crate::term::{Application, Symbol, Term, Terms};

/// An application with several variables is no word, so it is rebuilt at each call that it leaves.
/// A question may rebuild so many arguments, beside its share of the reserve. That is enough for a
/// term that a reader could follow, and stops one that doubles at each call early.
const ALLOWANCE: u64 = 256;
/// A cache of more terms than this is cleared. Many variables could have their own for each path.
const MAX_CACHED: usize = 1 << 20;

/// One execution of a value or a call. The trace has the decisions that came before it.
type Execution<T> = (T, Option<Trace>);

/// What a variable of a replayed term stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    /// An input of the activation, or an unknown.
    Fresh(Execution<Value>),
    /// An unknown of the activation that this call starts.
    Callee(Execution<Call>, Value),
    /// An application that is no template over one variable.
    Compound(Application),
}

/// The work that the replays of one program share. They must follow the traces of one trail.
pub(super) struct Replay {
    /// In the paper's class, an application with several variables is `?`.
    pub(super) class: Class,
    /// Whether a term has been taken for an unknown because it was too large to rebuild.
    pub(super) has_run_out: bool,
    budget: Budget,
    forms: Forms,
    /// The atoms for unknowns are numbered after the operators of the program.
    operator_count: usize,
    /// A variable of a term is an index into these.
    origins: IndexSet<Origin, FxBuildHasher>,
    relative: FxHashMap<Execution<Value>, Term>,
    returned: FxHashMap<(Execution<Call>, Value), Term>,
    closed: FxHashMap<Value, Term>,
}

impl Replay {
    pub(super) fn new(program: &Program, class: Class) -> Self {
        Self {
            class,
            has_run_out: false,
            budget: Budget::new(ALLOWANCE, program.values.len()),
            forms: Forms::new(program, Strength::Exact, Small::Spelt),
            operator_count: program.operators.len(),
            origins: IndexSet::default(),
            relative: FxHashMap::default(),
            returned: FxHashMap::default(),
            closed: FxHashMap::default(),
        }
    }

    pub(super) fn terms(&mut self) -> &mut Terms {
        &mut self.forms.terms
    }

    pub(super) fn is_unknown(&self, symbol: Symbol) -> bool {
        symbol.operator.index() >= self.operator_count
    }

    /// The ground term that `value` holds after the decisions of `trace`.
    pub(super) fn value(&mut self, paths: Paths, value: Value, trace: Option<Trace>) -> Term {
        self.budget.renew();
        if self.relative.len() > MAX_CACHED {
            self.relative.clear();
        }
        let mut run = Run { replay: self, paths };
        let term = run.relative(value, trace);
        run.close(term)
    }

    fn variable(&mut self, origin: Origin) -> Term {
        Term::variable(Value::new(self.origins.insert_full(origin).0))
    }

    fn build(&mut self, top: Application) -> Term {
        let word = self.terms().build(top.symbol, &top.arguments);
        word.unwrap_or_else(|| self.variable(Origin::Compound(top)))
    }
}

/// All that makes a path of a trace.
#[derive(Clone, Copy)]
pub(super) struct Paths<'a> {
    pub(super) program: &'a Program,
    pub(super) routes: &'a Routes,
    pub(super) trail: &'a Trail,
}

impl Paths<'_> {
    /// Drops the decisions that were made after `value` was defined.
    fn before(&self, value: Value, mut trace: Option<Trace>) -> Option<Trace> {
        let defined = self.program.point(value)?;
        loop {
            let (step, rest) = self.trail.split(trace?);
            let place = match step {
                Step::Edge(block, _) => Point::start(block),
                Step::Through(call, _) => self.program.calls[call].at,
                Step::From(_) => return trace,
            };
            if place <= defined {
                return trace;
            }
            trace = rest;
        }
    }

    fn decision(&self, trace: Option<Trace>) -> Option<(Step, Option<Trace>)> {
        trace.map(|trace| self.trail.split(trace))
    }

    /// The operand that a phi took, unless no path gets there.
    fn incoming(&self, (phi, trace): Execution<Value>) -> Option<Execution<Value>> {
        let block = self.program.point(phi)?.block;
        let (edge, trace) = match self.decision(trace) {
            Some((Step::Edge(entered, edge), rest)) if entered == block => (edge, rest),
            _ => (self.routes.edges[block]?, trace),
        };
        Some((self.program.operands(phi)[edge as usize], trace))
    }

    /// The decisions within the callee of `call`, and those before it.
    fn through(&self, (call, trace): Execution<Call>) -> [Option<Trace>; 2] {
        match self.decision(trace) {
            Some((Step::Through(passed, inside), rest)) if passed == call => [inside, rest],
            _ => [None, trace],
        }
    }

    /// What the caller passed for an input, unless the run began there.
    fn argument(&self, (input, trace): Execution<Value>) -> Option<Execution<Value>> {
        let (call, trace) = match self.decision(trace) {
            Some((Step::From(call), rest)) => (call, rest),
            _ => (self.routes.callers[self.program.proc_of(input)?]?, None),
        };
        Some((self.program.argument(call, input), trace))
    }
}

/// The work on one question.
struct Run<'a> {
    replay: &'a mut Replay,
    paths: Paths<'a>,
}

impl Run<'_> {
    /// What `value` holds, with the inputs of its activation left open.
    fn relative(&mut self, value: Value, trace: Option<Trace>) -> Term {
        let form = self.replay.forms.term(self.paths.program, value);
        let Some(root) = form.root() else { return form };
        let execution = (root, self.paths.before(root, trace));
        let inner = self.replay.relative.get(&execution).copied().unwrap_or_else(|| {
            let term = with_stack(|| self.execute(execution))
                .unwrap_or_else(|| self.replay.variable(Origin::Fresh(execution)));
            self.replay.relative.insert(execution, term);
            term
        });
        self.replay.terms().apply(form.word, inner)
    }

    /// What a definition yields, unless that is an input or an unknown.
    fn execute(&mut self, execution @ (value, trace): Execution<Value>) -> Option<Term> {
        let Paths { program, routes, .. } = self.paths;
        match Strength::Exact.node(program, value) {
            Node::Phi(_) => {
                let (operand, trace) = self.paths.incoming(execution)?;
                Some(self.relative(operand, trace))
            }
            Node::Result(call, index) if routes.returning.contains(program.calls[call].callee) => {
                let [inside, _] = self.paths.through((call, trace));
                let effect = self.relative(program.output(call, index), inside);
                Some(self.leave((call, trace), effect))
            }
            Node::Apply(symbol, operands) if self.replay.class == Class::Extended => {
                let arguments = operands.iter().map(|&it| self.relative(it, trace)).collect();
                Some(self.replay.build(Application { symbol, arguments }))
            }
            _ => None,
        }
    }

    /// Makes a term of the callee of `call` one of the caller.
    fn leave(&mut self, call: Execution<Call>, term: Term) -> Term {
        let Some(root) = term.root() else { return term };
        let outside = if let Some((input, _)) = self.as_input(root) {
            let [_, before] = self.paths.through(call);
            self.relative(self.paths.program.argument(call.0, input), before)
        } else if let Some(&known) = self.replay.returned.get(&(call, root)) {
            known
        } else if let Origin::Compound(top) = self.replay.origins[root.index()].clone() {
            let rebuilt = if self.replay.budget.spend(top.arguments.len()).is_ok() {
                self.rebuild(top, |run, argument| run.leave(call, argument))
            } else {
                self.replay.has_run_out = true;
                self.replay.variable(Origin::Callee(call, root))
            };
            self.replay.returned.insert((call, root), rebuilt);
            rebuilt
        } else {
            self.replay.variable(Origin::Callee(call, root))
        };
        self.replay.terms().apply(term.word, outside)
    }

    /// Fills in what the callers passed, and makes atoms of the unknowns.
    fn close(&mut self, term: Term) -> Term {
        let Some(root) = term.root() else { return term };
        let closed = if let Some(&known) = self.replay.closed.get(&root) {
            known
        } else if let Some((argument, trace)) =
            self.as_input(root).and_then(|it| self.paths.argument(it))
        {
            let passed = self.relative(argument, trace);
            with_stack(|| self.close(passed))
        } else if let Origin::Compound(top) = &self.replay.origins[root.index()] {
            self.rebuild(top.clone(), Self::close)
        } else {
            let atom = Operator::new(self.replay.operator_count + root.index());
            self.replay.terms().declare_small(atom.into(), &[])
        };
        self.replay.closed.insert(root, closed);
        self.replay.terms().apply(term.word, closed)
    }

    fn rebuild(
        &mut self,
        mut top: Application,
        mut change: impl FnMut(&mut Self, Term) -> Term,
    ) -> Term {
        for argument in &mut top.arguments {
            *argument = with_stack(|| change(self, *argument));
        }
        self.replay.build(top)
    }

    fn as_input(&self, root: Value) -> Option<Execution<Value>> {
        let Origin::Fresh(execution) = self.replay.origins[root.index()] else { return None };
        matches!(self.paths.program.values[execution.0].def, Def::Input(_)).then_some(execution)
    }
}
