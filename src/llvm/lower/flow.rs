//! Lowers the control flow of one function.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{BlockInfo, Model};
use crate::llvm::ir::{Opcode, Val};
use crate::program::{Block, Proc};

/// The graph of a function. Its blocks are the first nodes, in the order of the module.
pub(super) struct Flow {
    /// That of each block of the function.
    terminators: Vec<(Val, Opcode)>,
    successors: Vec<SmallVec<[usize; 2]>>,
    /// `None` for a node that cannot be reached.
    blocks: Vec<Option<Block>>,
}

impl Flow {
    /// Gives `proc` its blocks.
    pub(super) fn lower(model: &mut Model, proc: Proc) -> Self {
        let function = model.functions[proc].ir;
        let mut infos: Vec<_> = function
            .blocks()
            .map(|ir| BlockInfo { ir: Some(ir), ..BlockInfo::default() })
            .collect();
        let nodes: FxHashMap<_, _> = infos.iter().map(|info| info.ir).zip(0..).collect();
        let terminators = infos.iter().filter_map(|info| info.ir).map(|it| it.terminator());
        let terminators: Vec<_> =
            terminators.map(|it| (it, it.opcode().expect("an instruction"))).collect();
        let exit = infos.len();
        infos.push(BlockInfo::default());
        let mut successors: Vec<_> = infos.iter().map(|_| SmallVec::new()).collect();
        for (node, &(terminator, opcode)) in terminators.iter().enumerate() {
            terminator.successors().for_each(|next| successors[node].push(nodes[&Some(next)]));
            match opcode {
                Opcode::LLVMRet => successors[node].push(exit),
                // The call and its result belong to that edge, not to the one that unwinds.
                Opcode::LLVMInvoke => {
                    let returns_to = std::mem::replace(&mut successors[node][0], infos.len());
                    successors.push(smallvec![returns_to]);
                    infos[node].ends_in_invoke = true;
                    infos.push(BlockInfo { is_return_edge: true, ..infos[node] });
                }
                _ => {}
            }
        }

        let blocks = model.program.add_blocks(proc, &successors, exit);
        model.blocks.resize(model.program.blocks.len());
        for (&block, info) in blocks.iter().zip(infos) {
            if let Some(block) = block {
                model.blocks[block] = info;
            }
        }
        Self { terminators, successors, blocks }
    }

    /// The node, the block and the terminator of each block that can be reached.
    pub(super) fn ends(&self) -> impl Iterator<Item = (usize, Block, (Val, Opcode))> {
        let all = self.blocks.iter().zip(&self.terminators).enumerate();
        all.filter_map(|(node, (&block, &terminator))| Some((node, block?, terminator)))
    }

    /// Where a branch or a switch leads, in the order of its operands, and whether the run ends there.
    pub(super) fn targets(&self, node: usize) -> impl Iterator<Item = (Block, bool)> {
        self.successors[node].iter().map(|&next| {
            let block = self.blocks[next].expect("its predecessor can be reached");
            (block, self.terminators[next].1 == Opcode::LLVMUnreachable)
        })
    }
}
