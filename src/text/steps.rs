//! The steps that a counterexample shows of its path.
//!
//! The *spine* of a path is the moves of the activations that are still under way. Paths that begin
//! alike share their spine, which knows its length and its head, so showing one more path costs
//! only its new moves and the steps that are shown.

use std::fmt;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::paths::{Moment, Move, Paths};
use super::syntax::Statement;
use crate::stack::with_stack;

/// Calls are shown step by step for as long as the path stays within so many steps, which is
/// about two screens.
const MAX_STEPS: usize = 100;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Step {
    line: u32,
    /// How many calls are under way.
    depth: usize,
    statement: String,
    /// For `if` and `while`, whether the path goes into the block.
    #[serde(skip_serializing_if = "Option::is_none")]
    taken: Option<bool>,
    /// How many of the steps that follow are not shown, in decimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<String>,
    /// The calls that end before the next step that is shown, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    returns: Vec<Return>,
}

#[derive(Clone, Debug, Serialize)]
struct Return {
    /// The line of the procedure's closing brace.
    line: u32,
    depth: usize,
    procedure: String,
}

/// One move of a spine. Links go by their index.
struct Link {
    it: Move,
    depth: usize,
    earlier: Option<usize>,
    /// The moves of the spine up to this one, and their steps with those of the calls.
    moves: usize,
    steps: BigUint,
    /// The last link that is shown before the middle of a long path.
    head: usize,
}

/// A call that has returned.
struct Activation {
    steps: BigUint,
    /// Its own moves, or none if it has too many steps to show.
    moves: Vec<Move>,
}

pub(super) struct Steps<'a> {
    paths: Paths<'a>,
    links: Vec<Link>,
    /// The last link before each moment.
    spines: FxHashMap<Moment, Option<usize>>,
    /// The calls that have been measured, by the moment at their exit.
    activations: FxHashMap<Moment, Activation>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(paths: Paths<'a>) -> Self {
        let (links, spines, activations) = Default::default();
        Self { paths, links, spines, activations }
    }

    /// The length of the path to `moment`, and the steps to show of it.
    pub(super) fn of(&mut self, moment: Moment) -> (BigUint, Vec<Step>) {
        let Some(last) = self.spine(moment) else { return Default::default() };
        let Link { moves, head, ref steps, .. } = self.links[last];
        let first = self.ending_at(head, MAX_STEPS / 2);
        let rest = self.ending_at(last, (moves - first.len()).min(MAX_STEPS / 2));

        let (mut shown, mut spare) = (Vec::new(), MAX_STEPS.saturating_sub(moves));
        first.iter().for_each(|link| self.show(link.depth, link.it, &mut spare, &mut shown));
        if moves > MAX_STEPS {
            let (head, step) = (&self.links[head], shown.last_mut().expect("the head is shown"));
            let resumed = &self.links[rest[0].earlier.expect("it follows the head")];
            step.omitted = Some((&resumed.steps - &head.steps + self.inside(head.it)).to_string());
            step.returns.clear();
        }
        rest.iter().for_each(|link| self.show(link.depth, link.it, &mut spare, &mut shown));
        (steps.clone(), shown)
    }

    /// Up to `count` links, in order.
    fn ending_at(&self, last: usize, count: usize) -> Vec<&Link> {
        let earlier = |link: &&Link| link.earlier.map(|it| &self.links[it]);
        let mut links: Vec<_> =
            std::iter::successors(Some(&self.links[last]), earlier).take(count).collect();
        links.reverse();
        links
    }

    /// The last link of the spine that ends at `moment`.
    fn spine(&mut self, mut moment: Moment) -> Option<usize> {
        if self.spines.len() > self.paths.cache_size() {
            *self = Self::new(self.paths);
        }
        let mut new = Vec::new();
        let mut last = loop {
            if let Some(&known) = self.spines.get(&moment) {
                break known;
            }
            let entering =
                || Some(Move { from: self.paths.caller(moment)?, to: moment.node, callee: None });
            let Some(it) = self.paths.last_move(moment).or_else(entering) else { break None };
            new.push((moment, it));
            moment = it.from;
        };
        for (moment, it) in new.into_iter().rev() {
            if self.is_step(it) {
                last = Some(self.link(last, it));
            }
            self.spines.insert(moment, last);
        }
        last
    }

    fn link(&mut self, earlier: Option<usize>, it: Move) -> usize {
        let (index, steps) = (self.links.len(), self.length(it));
        let mut link = Link { it, depth: 0, earlier, moves: 1, steps, head: index };
        if let Some(before) = earlier.map(|it| &self.links[it]) {
            let has_entered = self.paths.module.nodes[before.it.to].statement == Statement::Enter;
            link.depth = before.depth + usize::from(has_entered);
            link.moves += before.moves;
            link.steps += &before.steps;
            link.head = if link.moves > MAX_STEPS / 2 { before.head } else { index };
        }
        self.links.push(link);
        index
    }

    /// Whether a move does something.
    fn is_step(&self, it: Move) -> bool {
        use Statement::{Assign, Call, Combine, Forget, If, While};
        let statement = self.paths.module.nodes[it.from.node].statement;
        matches!(statement, Assign(..) | Combine(..) | Forget(_) | Call(_) | If | While)
    }

    /// The steps of a move, with those of the call that it makes.
    fn length(&mut self, it: Move) -> BigUint {
        if let Some(exit) = it.callee.filter(|exit| !self.activations.contains_key(exit)) {
            let all = std::iter::successors(self.paths.last_move(exit), |it| {
                self.paths.last_move(it.from)
            });
            let mut moves: Vec<_> = all.filter(|&it| self.is_step(it)).collect();
            moves.reverse();
            let steps: BigUint = with_stack(|| moves.iter().map(|&it| self.length(it)).sum());
            let moves = if steps <= MAX_STEPS.into() { moves } else { Vec::new() };
            self.activations.insert(exit, Activation { steps, moves });
        }
        self.inside(it) + 1u8
    }

    fn inside(&self, it: Move) -> BigUint {
        it.callee.map_or_else(BigUint::zero, |exit| self.activations[&exit].steps.clone())
    }

    /// Shows a move, and the steps of its call too if there are `spare` ones for all of them.
    fn show(&self, depth: usize, it: Move, spare: &mut usize, shown: &mut Vec<Step>) {
        let (module, inside) = (self.paths.module, self.inside(it));
        let node = &module.nodes[it.from.node];
        let left = inside.to_usize().and_then(|steps| spare.checked_sub(steps));
        shown.push(Step {
            line: node.position.line,
            depth,
            statement: module.line(it.from.node).trim_end_matches(" {").to_owned(),
            taken: (node.successors.len() == 2).then(|| it.to == node.successors[0]),
            omitted: left.is_none().then(|| inside.to_string()),
            returns: Vec::new(),
        });
        let Some(exit) = it.callee else { return };
        if let Some(left) = left {
            *spare = left;
            for &inner in &self.activations[&exit].moves {
                self.show(depth + 1, inner, &mut { MAX_STEPS }, shown);
            }
        }
        shown.last_mut().expect("the call is shown").returns.push(Return {
            line: module.nodes[exit.node].position.line,
            depth: depth + 1,
            procedure: module.procedure_of(exit.node).name.clone(),
        });
    }
}

/// A count of steps, rounded if it has many digits.
pub(super) fn count(steps: &str) -> String {
    match steps.len() {
        _ if steps == "1" => "1 step".to_owned(),
        ..=12 => format!("{steps} steps"),
        digits => format!("about {}.{}e{} steps", &steps[..1], &steps[1..2], digits - 1),
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper calls would push the statement off the screen.
        const MAX_INDENT: usize = 20;
        let indent = |depth: usize| "  ".repeat(MAX_INDENT.min(depth));
        let Self { line, depth, statement, taken, omitted, returns } = self;
        let choice = taken.map_or("", |taken| if taken { " taken" } else { " not taken" });
        writeln!(f, "  {line:>6} | {}{statement}{choice}", indent(*depth))?;
        if let Some(omitted) = omitted {
            writeln!(f, "         | {}  ... {} ...", indent(*depth), count(omitted))?;
        }
        returns.iter().try_for_each(|Return { line, depth, procedure }| {
            writeln!(f, "  {line:>6} | {}return from {procedure}", indent(*depth))
        })
    }
}
