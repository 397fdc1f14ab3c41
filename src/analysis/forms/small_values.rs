//! The small terms that a value may hold: those that can flow into it unchanged, whatever the
//! calling context.
//!
//! One depth-first search finds them for all values on its way, so each is visited once. The values
//! of a cycle share their answer.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forms;
use crate::analysis::view::Node;
use crate::budget::{Budget, Exhausted};
use crate::program::{Program, Value};
use crate::stack::with_stack;
use crate::term::{Symbol, Term};

/// A longer set becomes a group, which later sets refer to instead of copying it. So a chain of ever
/// larger sets takes linear space. Any small number would do, and none changes a result.
const MAX_ITEMS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Group(u32);
entity_impl!(Group, "group");

/// A part of a set of small terms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    Term(Term),
    /// All that have this symbol at the top.
    Applications(Symbol),
    Group(Group),
}

#[derive(Default)]
pub(super) struct SmallValues {
    /// The small terms other than atoms, by their top symbol.
    applications: FxHashMap<Symbol, Vec<Term>>,
    known: FxHashMap<Value, Vec<Item>>,
    groups: PrimaryMap<Group, Vec<Item>>,
}

impl SmallValues {
    /// Records a small term that is an application of `symbol`.
    pub(super) fn declare(&mut self, symbol: Symbol, small: Term) {
        self.applications.entry(symbol).or_default().push(small);
    }

    /// Sorts and shortens a union of sets.
    fn tidy(&mut self, items: &mut Vec<Item>) {
        items.sort_unstable();
        items.dedup();
        if items.len() > MAX_ITEMS {
            *items = vec![Item::Group(self.groups.push(std::mem::take(items)))];
        }
    }

    fn spell_out(&self, mut items: Vec<Item>) -> Vec<Term> {
        let (mut terms, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(item) = items.pop() {
            match item {
                Item::Term(term) => terms.push(term),
                _ if !seen.insert(item) => {}
                Item::Applications(symbol) => terms.extend(&self.applications[&symbol]),
                Item::Group(group) => items.extend(&self.groups[group]),
            }
        }
        terms.sort_unstable();
        terms.dedup();
        terms
    }
}

/// A superset of the small terms that `variable` holds in any run.
pub(super) fn find(
    forms: &mut Forms,
    program: &Program,
    variable: Value,
    budget: &mut Budget,
) -> Result<Vec<Term>, Exhausted> {
    let mut search =
        Components { forms, program, budget, open: Vec::new(), places: FxHashMap::default() };
    let mut items = Vec::new();
    search.visit(variable, &mut items)?;
    Ok(forms.small_values.spell_out(items))
}

/// Tarjan's search for strongly connected components.
struct Components<'a> {
    forms: &'a mut Forms,
    program: &'a Program,
    budget: &'a mut Budget,
    /// The values whose component is not complete, and the place of each among them.
    open: Vec<Value>,
    places: FxHashMap<Value, usize>,
}

impl Components<'_> {
    /// Adds to `items` what flows into `value`, except from open values. Returns the place of the
    /// first of those, or one past all.
    fn visit(&mut self, value: Value, items: &mut Vec<Item>) -> Result<usize, Exhausted> {
        self.budget.spend(1)?;
        let value = self.forms.strength.resolve(self.program, value);
        let place = self.open.len();
        if let Some(known) = self.forms.small_values.known.get(&value) {
            items.extend(known);
            return Ok(place);
        }
        if let Some(&earlier) = self.places.get(&value) {
            return Ok(earlier);
        }
        self.open.push(value);
        self.places.insert(value, place);

        let (mut own, mut first) = (Vec::new(), place);
        for source in self.sources(value, &mut own) {
            first = first.min(with_stack(|| self.visit(source, &mut own))?);
        }
        let sets = &mut self.forms.small_values;
        sets.tidy(&mut own);
        if first == place {
            sets.known.extend(self.open.drain(place..).map(|member| (member, own.clone())));
        }
        items.extend(own);
        Ok(first)
    }

    /// The values that flow into `value`. What its own definition can make goes to `items`.
    fn sources(&mut self, value: Value, items: &mut Vec<Item>) -> Vec<Value> {
        let program = self.program;
        match self.forms.strength.node(program, value) {
            Node::Apply(symbol, _) => {
                let term = self.forms.term(program, value);
                if term.is_small() {
                    items.push(Item::Term(term));
                } else if self.forms.small_values.applications.contains_key(&symbol) {
                    items.push(Item::Applications(symbol));
                }
                Vec::new()
            }
            Node::Select(_, operands) => operands[1..].to_vec(),
            Node::Phi(_) | Node::Result(..) | Node::Input(_) => program.step_back(value).collect(),
            // An equality that holds for a fresh large term holds for anything in its place.
            Node::Unknown => Vec::new(),
        }
    }
}
