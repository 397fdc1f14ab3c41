//! Lists the equalities that [`Inference`] finds at each point.

use std::sync::Arc;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assertions::{Assertions, Status, extended_budget};
use super::flow::Flow;
use super::invariants::{Chain, Invariants, Listing, Point};
use super::lower::{Calls, Lowering};
use super::notes::{self, Note};
use super::spelling::Names;
use super::syntax::{Expr, ExprData, Module, Node, Reading, Statement};
use crate::analysis::{Equals, Inference, MAX_DEPTH, Observed, Settings, Small};
use crate::notation::Notation;
use crate::program::{Value, Variable};
use crate::term::Term;

/// The nodes before which variables are related.
fn points(module: &Module, flow: &Flow) -> impl Iterator<Item = Node> {
    let inside = module.nodes.keys().filter(|&it| module.nodes[it].statement != Statement::Enter);
    inside.filter(|&node| flow.is_reachable(module, node))
}

/// The number of variables at all points together.
pub(super) fn size(module: &Module, flow: &Flow) -> usize {
    points(module, flow).map(|it| module.global_count + module.procedure_of(it).locals.len()).sum()
}

pub(super) fn infer(module: &Module, flow: &Flow) -> Invariants {
    let mut lowering = Lowering::new(module, flow, Calls::Reachable, Reading::AsWritten);
    let mut values = SecondaryMap::<Node, Vec<Value>>::new();
    for node in points(module, flow) {
        values[node] = module.scope(node).map(|it| lowering.variable(node, it)).collect();
    }
    let (program, ..) = lowering.finish();
    let congruence = module.combines_variables().then(|| extended_budget(module));

    let mut lister = Lister {
        module,
        inference: Inference::new(
            program,
            Settings { small: Small::Operands, solver: None, congruence },
        ),
        notation: Names::notation(module),
        names: module.variables.values().map(|name| name.as_str().into()).collect(),
        chains: FxHashMap::default(),
        too_deep: EntitySet::new(),
        has_run_out: false,
        notes: Vec::new(),
    };
    let asserted = proved_as_written(module, flow);
    let names = |variables: &mut dyn Iterator<Item = Variable>| {
        variables.map(|variable| module.variables[variable].clone()).collect::<Vec<_>>()
    };
    let mut procedures = Vec::new();
    for procedure in module.procedures.values() {
        let index = |node: &Node| node.index() - procedure.entry.next().index();
        let point = |node: Node| {
            let scope = module.scope(node).zip(&values[node]);
            let observed = scope.map(|(variable, &value)| Observed { variable, value });
            let mut equalities = lister.chains_at(node, &observed.collect::<Vec<_>>());
            asserted[node].into_iter().for_each(|sides| lister.add(sides, &mut equalities));
            let data = &module.nodes[node];
            Point {
                position: data.position,
                statement: module.line(node),
                reachable: flow.is_reachable(module, node),
                equalities,
                successors: data.successors.iter().map(index).collect(),
                depth: data.depth,
            }
        };
        procedures.push(Listing {
            name: procedure.name.clone(),
            locals: names(&mut procedure.locals.iter().copied()),
            points: procedure.nodes().skip(1).map(point).collect(),
        });
    }
    let definitions = lister.notation.definitions(lister.inference.terms()).collect();
    let mut notes = notes::about(module, Reading::AsWritten);
    notes.append(&mut lister.notes);
    Invariants { globals: names(&mut module.globals()), procedures, definitions, notes }
}

/// The assertions that hold, but not in the paper's class. Inference is not complete there, and
/// must not know less than `check`.
fn proved_as_written(module: &Module, flow: &Flow) -> SecondaryMap<Node, Option<[Expr; 2]>> {
    let mut proved = SecondaryMap::new();
    if module.combines_variables() {
        for claim in Assertions::prove(module, flow).claims {
            if matches!(claim.status, Status::Proved(Reading::AsWritten)) {
                proved[claim.node] = Some(claim.sides);
            }
        }
    }
    proved
}

/// Writes down what inference finds.
struct Lister<'a> {
    module: &'a Module,
    inference: Inference,
    notation: Notation<Names<'a>>,
    names: Vec<Arc<str>>,
    chains: FxHashMap<Equals, SmallVec<[Arc<Chain>; 2]>>,
    /// The variables that have a note.
    too_deep: EntitySet<Variable>,
    has_run_out: bool,
    notes: Vec<Note>,
}

impl Lister<'_> {
    fn chains_at(&mut self, node: Node, variables: &[Observed]) -> Vec<Arc<Chain>> {
        let (mut chains, position) = (Vec::new(), self.module.nodes[node].position);
        if variables.is_empty() {
            return chains;
        }
        for class in self.inference.equalities(variables) {
            let leader = class.variables[0];
            if class.is_too_deep && self.too_deep.insert(leader) {
                let name = &self.module.variables[leader];
                let message = format!(
                    "here and maybe further on, `{name}` may equal a term that is not listed, \
                     since it nests more deeply than the limit of {MAX_DEPTH}"
                );
                self.notes.push(Note { position, message });
            }
            if !self.chains.contains_key(&class) {
                let spelt = self.spell(&class);
                self.chains.insert(class.clone(), spelt);
            }
            chains.extend(self.chains[&class].iter().cloned());
        }
        if self.inference.has_run_out() && !std::mem::replace(&mut self.has_run_out, true) {
            let message = "here and maybe further on, following right-hand sides with several \
                           variables hit the limit on steps";
            self.notes.push(Note { position, message: message.to_owned() });
        }
        chains
    }

    /// One chain for a class, and another if it has both a constant and a term.
    fn spell(&mut self, class: &Equals) -> SmallVec<[Arc<Chain>; 2]> {
        let mut chain = |variables: &[Variable], term: Option<Term>, is_constant| Chain {
            variables: variables.iter().map(|it| self.names[it.index()].clone()).collect(),
            term: term.map(|term| self.notation.term(self.inference.terms(), term, "")),
            is_constant,
        };
        let first =
            chain(&class.variables, class.constant.or(class.term), class.constant.is_some());
        let second = chain(&class.variables[..1], class.constant.and(class.term), false);
        [first, second].into_iter().filter(|it| it.sides().count() > 1).map(Arc::new).collect()
    }

    /// Adds what a valid equality says of single variables, unless a chain says so already.
    fn add(&self, sides: [Expr; 2], chains: &mut Vec<Arc<Chain>>) {
        let mut pending = vec![sides];
        while let Some([left, right]) = pending.pop() {
            let (variable, term) = match (&self.module.exprs[left], &self.module.exprs[right]) {
                (ExprData::Variable(variable), _) => (variable, right),
                (_, ExprData::Variable(variable)) => (variable, left),
                (ExprData::Apply(_, lefts), ExprData::Apply(_, rights)) => {
                    pending.extend(lefts.iter().zip(rights).rev().map(|(&a, &b)| [a, b]));
                    continue;
                }
            };
            let (name, term) = (&self.names[variable.index()], self.module.spell(term));
            let has_both = |chain: &Arc<Chain>| {
                chain.variables.contains(name) && chain.sides().any(|side| side == term)
            };
            if **name != term && !chains.iter().any(has_both) {
                let (variables, term) = (vec![name.clone()], Some(term));
                chains.push(Arc::new(Chain { variables, term, is_constant: false }));
            }
        }
    }
}
