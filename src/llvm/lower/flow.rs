//! Lowers the control flow of one function.

use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{BlockInfo, Model, library, points_of};
use crate::llvm::ir::{BasicBlock, Decoded, Func, Opcode};
use crate::program::{Block, Point, Proc};

/// The graph of one function at a time. Its blocks are the first nodes, in the order of the module.
#[derive(Default)]
pub(super) struct Flow {
    instructions: Vec<Decoded>,
    nodes: Vec<Node>,
    successors: Vec<SmallVec<[usize; 2]>>,
    /// The block of each node that can be reached.
    blocks: Vec<Option<Block>>,
    /// The node of each of those blocks, in order.
    reached: Vec<usize>,
}

#[derive(Default)]
struct Node {
    info: BlockInfo,
    /// The indices of its instructions.
    body: Range<usize>,
}

impl Flow {
    /// Reads the function of `proc`, and gives `proc` its blocks.
    pub(super) fn lower(&mut self, model: &mut Model, proc: Proc) {
        let exit = self.read(model.functions[proc].ir);
        self.blocks = model.program.add_blocks(proc, &self.successors, exit);
        let (entry, end) = (model.program.procs[proc].entry.index(), model.program.blocks.len());
        model.blocks.resize(end);
        self.reached.resize(end - entry, 0);
        for (node, &block) in self.blocks.iter().enumerate() {
            if let Some(block) = block {
                model.blocks[block] = self.nodes[node].info;
                self.reached[block.index() - entry] = node;
            }
        }
    }

    /// Makes the nodes and the edges. Returns the exit.
    fn read(&mut self, function: Func) -> usize {
        let Self { instructions, nodes, successors, .. } = self;
        nodes.clear();
        function.decode(instructions, |ir, body| {
            nodes.push(Node { info: BlockInfo { ir: Some(ir), ..BlockInfo::default() }, body });
        });
        let numbers: FxHashMap<Option<BasicBlock>, _> =
            nodes.iter().map(|it| it.info.ir).zip(0..).collect();
        let exit = nodes.len();
        nodes.push(Node::default());
        successors.clear();
        successors.resize_with(nodes.len(), SmallVec::new);
        for node in 0..exit {
            let last = nodes[node].body.end - 1;
            let terminator = instructions[last];
            terminator.ir.successors().for_each(|next| successors[node].push(numbers[&Some(next)]));
            match terminator.opcode {
                Opcode::LLVMRet => successors[node].push(exit),
                // The call and its result belong to that edge, not to the one that unwinds.
                Opcode::LLVMInvoke => {
                    let returns_to = std::mem::replace(&mut successors[node][0], nodes.len());
                    successors.push(smallvec![returns_to]);
                    let Node { info, body } = &mut nodes[node];
                    (info.ends_in_invoke, body.end) = (true, last);
                    let info = BlockInfo { is_return_edge: true, ..*info };
                    nodes.push(Node { info, body: last..last + 1 });
                }
                _ => {}
            }
        }
        exit
    }

    /// How many instructions have a value.
    pub(super) fn value_count(&self) -> usize {
        self.instructions.iter().filter(|it| it.has_value).count()
    }

    /// The instructions that can be reached, with their points, as [`Model::instructions`] has them.
    pub(super) fn instructions(&self) -> impl Iterator<Item = (&Decoded, Point)> {
        self.reached.iter().flat_map(|&node| {
            let block = self.blocks[node].expect("it can be reached");
            self.body(node).iter().zip(points_of(block))
        })
    }

    fn body(&self, node: usize) -> &[Decoded] {
        &self.instructions[self.nodes[node].body.clone()]
    }

    /// The node, the block and the last instruction of each block that can be reached.
    pub(super) fn ends(&self) -> impl Iterator<Item = (usize, Block, &Decoded)> {
        let all = self.blocks.iter().enumerate();
        all.filter_map(|(node, &block)| Some((node, block?, self.body(node).last()?)))
    }

    /// Where a branch or a switch leads, in the order of its operands, each with its node.
    pub(super) fn targets(&self, node: usize) -> impl Iterator<Item = (Block, usize)> {
        let block = |next: usize| self.blocks[next].expect("its predecessor can be reached");
        self.successors[node].iter().map(move |&next| (block(next), next))
    }

    /// Whether a run goes from a node straight to its end, unless an exception leaves.
    pub(super) fn is_dead_end(&self, node: usize) -> bool {
        // That is enough for two `invoke`s, one that makes an exception and one that throws it.
        const MAX_NODES: usize = 5;
        let next = |&node: &usize| {
            let goes_on = self.successors[node].len() == 1 || self.nodes[node].info.ends_in_invoke;
            goes_on.then(|| self.successors[node][0])
        };
        let ends = |it| self.body(it).last().is_some_and(|it| it.opcode == Opcode::LLVMUnreachable);
        std::iter::successors(Some(node), next).take(MAX_NODES).any(ends)
    }

    /// Whether a node does nothing but call another module, as when a failed check is only reported.
    /// A test before memory is freed looks the same, and is far more common.
    pub(super) fn only_reports(&self, node: usize) -> bool {
        use Opcode::*;
        let is_effect = |it: &&Decoded| matches!(it.opcode, LLVMCall | LLVMInvoke | LLVMStore);
        let invoke = self.nodes[node].info.ends_in_invoke.then(|| self.successors[node][0]);
        let all = self.body(node).iter().chain(invoke.into_iter().flat_map(|it| self.body(it)));
        let mut effects = all.filter(is_effect);
        let (Some(only), None) = (effects.next(), effects.next()) else { return false };
        let callee = || only.ir.as_call()?.called_operand().as_func();
        only.opcode != LLVMStore
            && only.ir.users().next().is_none()
            && callee().is_some_and(|it| {
                it.is_declaration() && !it.is_intrinsic() && !library::frees(&it.name())
            })
    }
}
