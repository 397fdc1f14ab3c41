//! Orders and dominators of control-flow graphs.

use cranelift_entity::{EntityRef, PrimaryMap};
use smallvec::SmallVec;

use super::{Block, BlockData, Proc};
use crate::groups::Groups;

/// The nodes below `count` that `roots` reach, in depth-first postorder.
pub(crate) fn postorder<Successors: Iterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> Successors,
) -> Vec<usize> {
    let mut order = Vec::with_capacity(count);
    let mut seen = vec![false; count];
    let mut path = SmallVec::<[_; 32]>::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors(root)));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&next| !std::mem::replace(&mut seen[next], true)) {
                Some(next) => path.push((next, successors(next))),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

/// Adds a block for each node that node 0 reaches, numbered as [`Block`] describes.
pub(super) fn add_blocks<S: AsRef<[usize]>>(
    blocks: &mut PrimaryMap<Block, BlockData>,
    proc: Proc,
    successors: &[S],
) -> Vec<Option<Block>> {
    // From here on a node goes by its rank in reverse postorder.
    let mut nodes =
        postorder(successors.len(), [0], |node| successors[node].as_ref().iter().rev().copied());
    nodes.reverse();
    let mut ranks = vec![0; successors.len()];
    for (rank, &node) in nodes.iter().enumerate() {
        ranks[node] = rank;
    }
    let edges = nodes.iter().enumerate().flat_map(|(rank, &node)| {
        let ranks = &ranks;
        successors[node].as_ref().iter().map(move |&next| (ranks[next], rank))
    });
    // A predecessor comes once for each of its edges, in a row.
    let predecessors = Groups::new(nodes.len(), edges);
    let dominators = immediate_dominators(nodes.len(), &predecessors);

    let mut sizes = vec![1; nodes.len()];
    for rank in (1..nodes.len()).rev() {
        sizes[dominators[rank]] += sizes[rank];
    }
    // Siblings take their ranges in order of rank, which keeps forward edges ascending.
    let mut numbers = vec![blocks.len(); nodes.len()];
    let mut free = vec![blocks.len() + 1; nodes.len()];
    for rank in 1..nodes.len() {
        numbers[rank] = free[dominators[rank]];
        free[dominators[rank]] += sizes[rank];
        free[rank] = numbers[rank] + 1;
    }

    let mut by_number = vec![0; nodes.len()];
    for (rank, number) in numbers.iter().enumerate() {
        by_number[number - blocks.len()] = rank;
    }
    let block = |rank: usize| Block::new(numbers[rank]);
    let mut block_of_node = vec![None; successors.len()];
    for rank in by_number {
        let mut predecessors: SmallVec<_> =
            predecessors.of(rank).chunk_by(usize::eq).map(|same| block(same[0])).collect();
        predecessors.sort_unstable();
        block_of_node[nodes[rank]] = Some(blocks.push(BlockData {
            proc,
            predecessors,
            immediate_dominator: block(dominators[rank]),
            last_dominated: Block::new(numbers[rank] + sizes[rank] - 1),
        }));
    }
    block_of_node
}

/// The iteration of Cooper, Harvey and Kennedy, on nodes numbered in reverse postorder.
fn immediate_dominators(count: usize, predecessors: &Groups<usize>) -> Vec<usize> {
    const UNSET: usize = usize::MAX;
    let mut dominators = vec![UNSET; count];
    dominators[0] = 0;
    // The last search that has climbed through each node. That node is below what the search has
    // found so far, so a chain with many exits to one node is climbed only once.
    let (mut climbed_by, mut search) = (vec![0; count], 0usize);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for node in 1..count {
            search += 1;
            let known = predecessors.of(node).iter().copied().filter(|&it| dominators[it] != UNSET);
            let common = known.reduce(|mut common, mut other| {
                while common != other && climbed_by[other] != search {
                    if common > other {
                        common = dominators[common];
                    } else {
                        climbed_by[other] = search;
                        other = dominators[other];
                    }
                }
                common
            });
            let common = common.expect("the parent in the search comes earlier");
            changed |= std::mem::replace(&mut dominators[node], common) != common;
        }
    }
    dominators
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::postorder;
    use crate::program::Program;

    /// Node 0 leads to a chain and to a bypass. The bypass and each link lead to the last node, and
    /// the last link does so many times. Climbing the chain for each edge would take 10^11 steps.
    #[test]
    fn a_long_chain_may_have_many_edges_to_one_node() {
        const LINKS: usize = 300_000;
        let (bypass, join) = (LINKS + 1, LINKS + 2);
        for first in [vec![1, bypass], vec![bypass, 1]] {
            let mut successors = vec![first];
            successors.extend((1..LINKS).map(|link| vec![link + 1, join]));
            successors.extend([vec![join; LINKS], vec![join], vec![]]);
            let mut program = Program::default();
            let proc = program.add_proc(true);
            let blocks = program.add_blocks(proc, &successors, join);
            let join = &program.blocks[blocks[join].unwrap()];
            assert_eq!(Some(join.immediate_dominator), blocks[0]);
            assert_eq!(join.predecessors.len(), LINKS + 1);
        }
    }

    proptest! {
        #![proptest_config(Config {
            cases: 3000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn dominance_matches_its_definition(successors in vec(vec(1..9usize, 0..4), 9)) {
            let mut program = Program::default();
            let proc = program.add_proc(true);
            let blocks = program.add_blocks(proc, &successors, 0);
            let reachable = || blocks.iter().enumerate().filter_map(|(node, block)| Some((node, (*block)?)));
            for (removed, dominator) in reachable() {
                let edges = |node: usize| successors[node].iter().copied().filter(move |_| node != removed);
                let without = postorder(9, [0], edges);
                for (node, block) in reachable() {
                    let expected = node == removed || !without.contains(&node);
                    prop_assert_eq!(program.dominates(dominator, block), expected);
                }
                let predecessors = &program.blocks[dominator].predecessors;
                prop_assert!(removed == 0 || predecessors[0] < dominator);
            }
        }
    }
}
