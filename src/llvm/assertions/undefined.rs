//! Finds the assertions that a run gets to only through undefined behaviour.
//!
//! An optimiser deletes such code, which would then look dead. So a copy of the program is folded
//! by passes that delete none of it, and searched for instructions that are certainly undefined.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::markers::{Marker, Site, callee, is_only_called};
use crate::llvm::ir::{BasicBlock, Func, Inst, Linkage, Opcode, OwnedModule};
use crate::llvm::names::file_and_line;

const FOLD: &str = "globaldce,function(show-undefined,sroa,early-cse),\
    cgscc(inline,function(sroa,early-cse))";

/// A warning for each such assertion.
pub(super) fn warnings(mut module: OwnedModule) -> Result<FxHashMap<Site, String>, String> {
    module.run(None, FOLD)?;
    let is_entry = |&it: &Func| it.linkage() != Linkage::Local || !is_only_called(it);
    let mut walk = Walk::default();
    let entries = module.functions().filter(is_entry).filter_map(|it| it.blocks().next());
    let mut faults = Vec::new();
    let defined = walk.markers_from(entries.map(start), |it| {
        let Some(what) = it.undefined_behaviour() else { return false };
        faults.push((it, what));
        true
    });

    let mut warnings = FxHashMap::default();
    for (fault, what) in faults {
        let place =
            fault.source_line().map(|(file, line)| format!(" at {}", file_and_line(&file, line)));
        let cause = format!("undefined behaviour: it {what}{}", place.unwrap_or_default());
        for marker in walk.markers_from([fault], |_| false).difference(&defined) {
            if let Marker::Reaches(site) | Marker::Fails(site) = *marker {
                let is_reached = defined.contains(&Marker::Reaches(site));
                let does = if is_reached { "can fail it" } else { "gets there" };
                warnings
                    .entry(site)
                    .or_insert_with(|| format!("a run {does} only through {cause}"));
            }
        }
    }
    Ok(warnings)
}

/// Follows control flow and calls. All its searches together enter each block once.
#[derive(Default)]
struct Walk {
    entered: FxHashSet<Inst>,
}

impl Walk {
    /// The markers on the paths that begin at these instructions. A path ends at a failure, and
    /// before an instruction for which `stops` holds.
    fn markers_from(
        &mut self,
        starts: impl IntoIterator<Item = Inst>,
        mut stops: impl FnMut(Inst) -> bool,
    ) -> FxHashSet<Marker> {
        let (mut found, mut pending) = (FxHashSet::default(), VecDeque::from_iter(starts));
        while let Some(first) = pending.pop_front() {
            for instruction in std::iter::successors(Some(first), |it| it.next()) {
                if stops(instruction) {
                    break;
                }
                let marker = Marker::called_by(instruction);
                found.extend(marker);
                if let Some(Marker::Fails(_)) = marker {
                    break;
                }
                let body = callee(instruction).and_then(|it| it.blocks().next());
                let next = body.into_iter().chain(targets(instruction)).map(start);
                pending.extend(next.filter(|&it| self.entered.insert(it)));
            }
        }
        found
    }
}

fn start(block: BasicBlock) -> Inst {
    block.instructions().next().expect("a terminator")
}

/// The blocks that an instruction may go to.
fn targets(instruction: Inst) -> Vec<BasicBlock> {
    let all: Vec<_> = instruction.successors().collect();
    let is_test = instruction.opcode() == Some(Opcode::LLVMBr) && all.len() == 2;
    match is_test.then(|| instruction.operand(0).as_integer()).flatten() {
        Some(truth) => vec![all[usize::from(truth == 0)]],
        None => all,
    }
}
