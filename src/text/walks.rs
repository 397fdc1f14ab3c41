//! Random paths from the start of the program, the same ones on every run.
//!
//! Beyond the paper's class, a failed proof need not name a path that refutes it. These often do.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::lower::Layout;
use super::paths::Moment;
use super::syntax::{Module, Statement};
use crate::analysis::{Step, Trail};
use crate::program::Program;

/// The walks of a small program make about so many moves together, which goes unnoticed.
const TOTAL_MOVES: usize = 1 << 15;
/// A large program still gets two walks of each boldness.
const MIN_WALKS: usize = 6;
/// The length of a walk, for each line of the program. It leaves room for a few rounds of a loop.
const MOVES_PER_NODE: usize = 4;
/// How often a walk enters a block, in percent. Shy walks come first, since their paths are short.
const BOLDNESS: [u8; 3] = [25, 50, 75];

/// Each walk as its decisions, and the moments at which it meets an assertion.
pub(super) fn walks(
    module: &Module,
    program: &Program,
    layout: &Layout,
) -> impl Iterator<Item = (Trail, Vec<Moment>)> {
    let mut edges = FxHashMap::default();
    for (block, &(first, _)) in &layout.blocks {
        for (&from, index) in program.blocks[block].predecessors.iter().zip(0..) {
            edges.insert((layout.blocks[from].1, first), Step::Edge(block, index));
        }
    }
    let length = MOVES_PER_NODE * module.nodes.len();
    let count = MIN_WALKS.max(TOTAL_MOVES / length);
    (0..count).map(move |number| {
        let (mut rng, boldness) =
            (Rng::with_seed(number as u64), BOLDNESS[number * BOLDNESS.len() / count]);
        let (mut trail, mut met, mut callers) = (Trail::default(), Vec::new(), Vec::new());
        let mut at = Moment { node: module.procedures[module.main].entry, trace: None };
        for _ in 0..length {
            match module.nodes[at.node].statement {
                Statement::Assert(..) => met.push(at),
                Statement::Call(callee) => {
                    callers.push(at);
                    let trace = trail.extend(Some(Step::From(layout.call_at[&at.node])), at.trace);
                    at = Moment { node: module.procedures[callee].entry, trace };
                    continue;
                }
                Statement::Return => {
                    let Some(call) = callers.pop() else { break };
                    let through = Step::Through(layout.call_at[&call.node], at.trace);
                    at = Moment { trace: trail.extend(Some(through), call.trace), ..call };
                }
                _ => {}
            }
            let node = match module.nodes[at.node].successors[..] {
                [_, past] if rng.u8(..100) >= boldness => past,
                ref successors => successors[0],
            };
            let edge = edges.get(&(at.node, node)).copied();
            at = Moment { node, trace: trail.extend(edge, at.trace) };
        }
        (trail, met)
    })
}
