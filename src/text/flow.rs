//! Which points can be reached, and one way to reach each.
//!
//! The search passes a call only after it has reached the end of the callee. So the ways that it
//! records are finite, even where a procedure is recursive.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;

use super::syntax::{Module, Node, Statement};
use crate::program::Proc;

#[derive(Default)]
pub(super) struct Flow {
    /// The predecessor on a path from the entry of the procedure. An entry names itself.
    reached_from: SecondaryMap<Node, Option<Node>>,
    /// The length of that path, and an earlier node on it to jump to. The jumps have skew-binary
    /// lengths, so any node of the path is found in logarithmically many.
    ladder: SecondaryMap<Node, Option<(u32, Node)>>,
    /// For each procedure but `main` that a run can call, the call on one path that gets there.
    entered_by: SecondaryMap<Proc, Option<Node>>,
}

impl Flow {
    pub(super) fn new(module: &Module) -> Self {
        let mut flow = Self::default();
        flow.search_procedures(module);
        flow.search_calls(module);
        flow
    }

    fn search_procedures(&mut self, module: &Module) {
        let mut edges: VecDeque<_> =
            module.procedures.values().map(|it| (it.entry, it.entry)).collect();
        let mut waiting = SecondaryMap::<Proc, Vec<(Node, Node)>>::new();
        while let Some((from, node)) = edges.pop_front() {
            if self.follows_entry(node) {
                continue;
            }
            self.reached_from[node] = Some(from);
            self.ladder[node] = Some(if from == node { (0, node) } else { self.rung_after(from) });
            let data = &module.nodes[node];
            let onward = data.successors.iter().map(|&next| (node, next));
            match data.statement {
                Statement::Call(callee) if !self.returns(module, callee) => {
                    waiting[callee].extend(onward);
                }
                Statement::Return => edges.extend(waiting[data.proc].drain(..)),
                _ => edges.extend(onward),
            }
        }
    }

    fn rung(&self, node: Node) -> (u32, Node) {
        self.ladder[node].expect("a path leads to the node")
    }

    /// Two jumps of one length make a longer one.
    fn rung_after(&self, from: Node) -> (u32, Node) {
        let (depth, first) = self.rung(from);
        let (middle, second) = self.rung(first);
        (depth + 1, if depth - middle == middle - self.rung(second).0 { second } else { from })
    }

    fn search_calls(&mut self, module: &Module) {
        let mut pending = VecDeque::from([module.main]);
        while let Some(proc) = pending.pop_front() {
            for node in module.procedures[proc].nodes() {
                if let Statement::Call(callee) = module.nodes[node].statement
                    && self.follows_entry(node)
                    && !self.is_called(module, callee)
                {
                    self.entered_by[callee] = Some(node);
                    pending.push_back(callee);
                }
            }
        }
    }

    /// Whether a path leads to `node` from the entry of its procedure.
    pub(super) fn follows_entry(&self, node: Node) -> bool {
        self.reached_from[node].is_some()
    }

    /// Whether a path leads to `node` from the start of the program.
    pub(super) fn is_reachable(&self, module: &Module, node: Node) -> bool {
        self.follows_entry(node) && self.is_called(module, module.nodes[node].proc)
    }

    fn is_called(&self, module: &Module, proc: Proc) -> bool {
        proc == module.main || self.entered_by[proc].is_some()
    }

    pub(super) fn returns(&self, module: &Module, proc: Proc) -> bool {
        self.follows_entry(module.procedures[proc].exit)
    }

    pub(super) fn reached_from(&self, node: Node) -> Node {
        self.reached_from[node].expect("a path leads to the node")
    }

    /// The first node from `bound` on of the path to `node`, which goes down the source.
    pub(super) fn first_on_path(&self, mut node: Node, bound: Node) -> Node {
        loop {
            let back = [self.rung(node).1, self.reached_from(node)];
            match back.into_iter().find(|it| (bound..node).contains(it)) {
                Some(earlier) => node = earlier,
                None => return node,
            }
        }
    }

    pub(super) fn entered_by(&self, proc: Proc) -> Option<Node> {
        self.entered_by[proc]
    }
}
