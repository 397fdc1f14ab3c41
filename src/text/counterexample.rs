//! A path on which an assertion fails, and the two values at its end.
//!
//! A failed proof names a few paths of which at least one is a counterexample. Each is replayed,
//! so what is shown has been confirmed by a computation that shares no reasoning with the proof.

use std::fmt;

use cranelift_entity::EntityRef;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::notation::{Definition, Notation};
use super::paths::{Moment, Move, Paths};
use super::replay::Replay;
use super::syntax::{Expr, Statement};
use crate::program::{Operator, Value};
use crate::stack::with_stack;
use crate::term::Term;

/// Calls are shown step by step for as long as the path stays within so many steps.
const MAX_STEPS: usize = 100;
const MAX_DEFINITIONS: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Counterexample {
    /// The length of the whole path, in decimal.
    steps: String,
    path: Vec<PathStep>,
    left: String,
    right: String,
    unknowns: Vec<Unknown>,
    definitions: Vec<Definition>,
    /// Whether `definitions` has all that the values need.
    all_defined: bool,
}

#[derive(Clone, Debug, Serialize)]
struct PathStep {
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
}

#[derive(Clone, Debug, Serialize)]
struct Unknown {
    name: String,
    variable: String,
    line: u32,
}

/// Finds and describes counterexamples, sharing the work between assertions.
pub(super) struct Refuter<'a> {
    paths: Paths<'a>,
    replay: Replay<'a>,
    lengths: FxHashMap<Moment, BigUint>,
}

impl<'a> Refuter<'a> {
    pub(super) fn new(paths: Paths<'a>) -> Self {
        Self { paths, replay: Replay::new(paths), lengths: FxHashMap::default() }
    }

    /// The counterexample that ends at `moment`, if the two sides differ there.
    pub(super) fn refute(&mut self, moment: Moment, sides: [Expr; 2]) -> Option<Counterexample> {
        let module = self.paths.module;
        // A side may combine several unknowns, so they become atoms that the program cannot name.
        let mut unknowns: Vec<Value> = Vec::new();
        let mut value = |replay: &mut Replay<'a>, variable| {
            let term = replay.value(moment, variable);
            let Some(root) = term.root() else { return term };
            let index = unknowns.iter().position(|&it| it == root).unwrap_or_else(|| {
                unknowns.push(root);
                unknowns.len() - 1
            });
            let atom = Operator::new(module.operators.len() + index).into();
            let atom: Term = replay.terms.declare_small(atom, &[]);
            replay.terms.apply(term.word, atom)
        };
        let values = sides.map(|side| self.replay.evaluate(side, &mut value));
        if values[0] == values[1] {
            return None;
        }

        let (steps, path) = self.path(moment);
        let mut notation = Notation::new(module);
        let [left, right] = values.map(|value| notation.term(&self.replay.terms, value, ""));
        let mut all = notation.definitions(&self.replay.terms);
        let definitions = all.by_ref().take(MAX_DEFINITIONS).collect();
        let unknowns = unknowns.iter().zip(1..).map(|(&unknown, number)| {
            let (node, variable) = self.replay.source(unknown);
            let (variable, line) = (&module.variables[variable], module.nodes[node].position.line);
            Unknown { name: format!("?{number}"), variable: variable.clone(), line }
        });
        let (steps, unknowns) = (steps.to_string(), unknowns.collect());
        let all_defined = all.next().is_none();
        Some(Counterexample { steps, path, left, right, unknowns, definitions, all_defined })
    }

    /// The length of the path to `moment`, and the steps to show of it.
    fn path(&mut self, moment: Moment) -> (BigUint, Vec<PathStep>) {
        // The moves of the activations that are still under way, outermost first.
        let (mut activations, mut end) = (Vec::new(), Some(moment));
        while let Some(from) = end {
            let (entry, mut moves) = self.moves(from);
            if !activations.is_empty() {
                moves.push(Move { from, to: from.node, callee: None });
            }
            activations.push(moves);
            end = self.paths.caller(entry);
        }
        let at_depth = |(depth, moves): (_, Vec<_>)| moves.into_iter().map(move |it| (depth, it));
        let moves: Vec<_> = activations.into_iter().rev().enumerate().flat_map(at_depth).collect();
        let total = moves.iter().map(|&(_, it)| self.move_length(it)).sum();

        let mut spare = MAX_STEPS.saturating_sub(moves.len());
        let left_out = MAX_STEPS / 2..moves.len().saturating_sub(MAX_STEPS / 2);
        let mut shown: Vec<(usize, Move, BigUint)> = Vec::new();
        for (index, (depth, it)) in moves.into_iter().enumerate() {
            let inside = self.move_length(it) - 1u8;
            if let Some((_, _, omitted)) = shown.last_mut().filter(|_| left_out.contains(&index)) {
                *omitted += inside + 1u8;
            } else if let Some(rest) = inside.to_usize().and_then(|it| spare.checked_sub(it)) {
                spare = rest;
                self.show_in_full(depth, it, &mut shown);
            } else {
                shown.push((depth, it, inside));
            }
        }
        (total, shown.into_iter().map(|step| self.describe(step)).collect())
    }

    fn show_in_full(&self, depth: usize, it: Move, shown: &mut Vec<(usize, Move, BigUint)>) {
        shown.push((depth, it, BigUint::zero()));
        for inner in it.callee.into_iter().flat_map(|exit| self.moves(exit).1) {
            self.show_in_full(depth + 1, inner, shown);
        }
    }

    fn describe(&self, (depth, it, omitted): (usize, Move, BigUint)) -> PathStep {
        let node = &self.paths.module.nodes[it.from.node];
        PathStep {
            line: node.position.line,
            depth,
            statement: self.paths.module.line(it.from.node).trim_end_matches(" {").to_owned(),
            taken: (node.successors.len() == 2).then(|| it.to == node.successors[0]),
            omitted: (!omitted.is_zero()).then(|| omitted.to_string()),
        }
    }

    /// The entry of the activation that has come to `moment`, and its moves that do something.
    fn moves(&self, mut moment: Moment) -> (Moment, Vec<Move>) {
        use Statement::{Assign, Call, Forget, If, While};
        let mut moves = Vec::new();
        while let Some(last) = self.paths.last_move(moment) {
            moment = last.from;
            let statement = self.paths.module.nodes[moment.node].statement;
            if matches!(statement, Assign(..) | Forget(..) | Call(_) | If | While) {
                moves.push(last);
            }
        }
        moves.reverse();
        (moment, moves)
    }

    fn move_length(&mut self, it: Move) -> BigUint {
        let Some(exit) = it.callee else { return 1u8.into() };
        if !self.lengths.contains_key(&exit) {
            let (_, moves) = self.moves(exit);
            let length = with_stack(|| moves.into_iter().map(|it| self.move_length(it)).sum());
            self.lengths.insert(exit, length);
        }
        &self.lengths[&exit] + 1u8
    }
}

/// A count of steps, rounded if it has many digits.
fn steps(count: &str) -> String {
    match count.len() {
        _ if count == "1" => "1 step".to_owned(),
        ..=12 => format!("{count} steps"),
        digits => format!("about {}.{}e{} steps", &count[..1], &count[1..2], digits - 1),
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_INDENT: usize = 20;
        writeln!(f, "  after this path of {}:", steps(&self.steps))?;
        for PathStep { line, depth, statement, taken, omitted } in &self.path {
            let indent = "  ".repeat(MAX_INDENT.min(*depth));
            let choice = taken.map_or("", |taken| if taken { " taken" } else { " not taken" });
            writeln!(f, "  {line:>6} | {indent}{statement}{choice}")?;
            if let Some(omitted) = omitted {
                writeln!(f, "         | {indent}  ... {} ...", steps(omitted))?;
            }
        }
        writeln!(f, "  the left side is  {}\n  the right side is {}", self.left, self.right)?;
        for Unknown { name, variable, line } in &self.unknowns {
            writeln!(
                f,
                "  where {name} is an arbitrary value that {variable} gets on line {line}"
            )?;
        }
        self.definitions.iter().try_for_each(|definition| writeln!(f, "  where {definition}"))?;
        if self.all_defined { Ok(()) } else { writeln!(f, "  and so on") }
    }
}
