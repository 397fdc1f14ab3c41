//! Which definition of a variable reaches a point.
//!
//! Control flow is structured, so the two writes next to the point in the source and the blocks
//! around them tell. A search of the graph would cost each variable the whole procedure.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::syntax::{Module, Node, Statement};
use crate::program::Variable;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    /// The statement that writes the variable, or the entry.
    Write(Node),
    /// The point at which paths with different writes meet.
    Join(Node),
}

/// The statements that may change each variable.
#[derive(Default)]
pub(super) struct Sites(BTreeSet<(Variable, Node)>);

impl Sites {
    pub(super) fn insert(&mut self, variable: Variable, node: Node) {
        self.0.insert((variable, node));
    }

    pub(super) fn contains(&self, variable: Variable, node: Node) -> bool {
        self.0.contains(&(variable, node))
    }

    /// The sites of `variable` from `node` on, in the order of the source.
    pub(super) fn from(&self, variable: Variable, node: Node) -> impl Iterator<Item = Node> {
        let sites = self.0.range((variable, node)..);
        sites.map_while(move |&(written, node)| (written == variable).then_some(node))
    }

    pub(super) fn last_above(&self, variable: Variable, node: Node) -> Option<Node> {
        self.0.range((variable, Node::new(0))..(variable, node)).next_back().map(|&(_, it)| it)
    }
}

/// The innermost `if` or `while` around each node.
pub(super) struct Nesting<'a> {
    module: &'a Module,
    heads: SecondaryMap<Node, Option<Node>>,
}

impl<'a> Nesting<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        let (mut heads, mut open) = (SecondaryMap::new(), Vec::new());
        for (node, data) in &module.nodes {
            heads[node] = open.last().copied();
            match data.statement {
                Statement::If | Statement::While => open.push(node),
                Statement::End => _ = open.pop(),
                _ => {}
            }
        }
        Self { module, heads }
    }

    /// What `variable` holds before `node`.
    pub(super) fn reaching(&self, sites: &Sites, variable: Variable, mut node: Node) -> Definition {
        let entry = self.module.procedure_of(node).entry;
        loop {
            let above = sites.last_above(variable, node).map_or(entry, |site| site.max(entry));
            // A write further down gets here round a loop, unless the one above is in that loop too.
            if let Some(below) = sites.from(variable, node).next()
                && let Some(head) = std::iter::once(node)
                    .chain(self.around(node))
                    .take_while(|&head| head > above)
                    .find(|&head| self.is_loop(head) && below < self.past(head))
            {
                return Definition::Join(head);
            }
            let left = self.around(above).take_while(|&head| self.past(head) <= node).last();
            let shared = self.heads[left.unwrap_or(above)];
            match (shared, left) {
                // The write is in the first block of an `if`, and the point in the second.
                (Some(head), _)
                    if above < self.past_block(head) && self.past_block(head) <= node =>
                {
                    node = head
                }
                (_, Some(head)) if self.is_loop(head) => return Definition::Join(head),
                (_, Some(head)) => return Definition::Join(self.past(head)),
                (_, None) => return Definition::Write(above),
            }
        }
    }

    /// The branches around `node`, from the inside out.
    fn around(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(self.heads[node], |&head| self.heads[head])
    }

    fn is_loop(&self, head: Node) -> bool {
        self.module.nodes[head].statement == Statement::While
    }

    /// The node after the first block of a branch.
    fn past_block(&self, head: Node) -> Node {
        self.module.nodes[head].successors[1]
    }

    /// The node after the whole of a branch.
    fn past(&self, head: Node) -> Node {
        let end = &self.module.nodes[Node::new(self.past_block(head).index() - 1)];
        if end.statement == Statement::Else { end.successors[0] } else { self.past_block(head) }
    }
}
