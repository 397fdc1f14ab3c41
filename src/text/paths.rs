//! Whole paths from the few decisions that a trace records.
//!
//! A path can have 2^200 steps, so it is never stored. A [`Moment`] is a point together with the
//! decisions that lie before it, and that determines the previous moment: the trace's next decision
//! if it is about this place, and otherwise the way that [`Flow`] found. The place of a decision
//! dominates the moments that wait for it, so that way cannot miss it.
//!
//! Calls that ran alike end in the same moment, which makes a path a small acyclic graph.

use super::flow::Flow;
use super::lower::Layout;
use super::syntax::{Module, Node, Statement};
use crate::analysis::{Step, Trace, Trail};
use crate::program::{Program, Variable};

/// The end of a path, just before `node`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Moment {
    pub(super) node: Node,
    pub(super) trace: Option<Trace>,
}

/// The execution of one statement.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) from: Moment,
    pub(super) to: Node,
    /// For a call that returns, the moment at the callee's exit.
    pub(super) callee: Option<Moment>,
}

#[derive(Clone, Copy)]
pub(super) struct Paths<'a> {
    pub(super) module: &'a Module,
    pub(super) flow: &'a Flow,
    pub(super) program: &'a Program,
    pub(super) layout: &'a Layout,
    pub(super) trail: &'a Trail,
}

impl Paths<'_> {
    /// The last move of the activation, or `None` at its entry.
    pub(super) fn last_move(&self, moment: Moment) -> Option<Move> {
        if self.module.nodes[moment.node].statement == Statement::Enter {
            return None;
        }
        let mut from = match self.decision(moment) {
            Some((Step::Edge(block, index), trace))
                if self.layout.blocks[block].0 == moment.node =>
            {
                let predecessor = self.program.blocks[block].predecessors[index as usize];
                Moment { node: self.layout.blocks[predecessor].1, trace }
            }
            _ => Moment { node: self.flow.reached_from(moment.node), ..moment },
        };
        let mut callee = None;
        if let Statement::Call(proc) = self.module.nodes[from.node].statement {
            let mut exit = Moment { node: self.module.procedures[proc].exit, trace: None };
            if let Some((Step::Through(call, inside), rest)) = self.decision(from)
                && self.layout.calls[call] == from.node
            {
                (exit.trace, from.trace) = (inside, rest);
            }
            callee = Some(exit);
        }
        Some(Move { from, to: moment.node, callee })
    }

    /// Goes back over the moves that neither may change `variable` nor are decided by the trace.
    pub(super) fn skip(&self, moment: Moment, variable: Variable) -> Moment {
        let after_decision = match self.decision(moment) {
            Some((Step::Edge(block, _), _)) => self.layout.blocks[block].0,
            Some((Step::Through(call, _), _)) => self.layout.calls[call].next(),
            Some((Step::From(_), _)) | None => self.module.procedure_of(moment.node).entry,
        };
        let site = self.layout.last_site(self.module, variable, moment.node);
        let bound = site.map_or(after_decision, |site| site.next().max(after_decision));
        Moment { node: self.flow.first_on_path(moment.node, bound), ..moment }
    }

    /// The moment before the call that led to `entry`, or `None` at the start of the program.
    pub(super) fn caller(&self, entry: Moment) -> Option<Moment> {
        if let Some((Step::From(call), trace)) = self.decision(entry) {
            return Some(Moment { node: self.layout.calls[call], trace });
        }
        let node = self.flow.entered_by(self.module.nodes[entry.node].proc)?;
        Some(Moment { node, trace: None })
    }

    /// How many moments a cache may keep. That is ample for what the paths of a few variables
    /// share, while many variables could have their own for each line.
    pub(super) fn cache_size(&self) -> usize {
        (1 << 18) + 16 * self.module.nodes.len()
    }

    fn decision(&self, moment: Moment) -> Option<(Step, Option<Trace>)> {
        moment.trace.map(|trace| self.trail.split(trace))
    }
}
