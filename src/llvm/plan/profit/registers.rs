//! What it costs to keep more values in registers.
//!
//! A value that lives across a call needs a callee-saved register or a stack slot, and one that
//! lives through a loop competes with the loop's own. This is an estimate on the IR, which knows
//! nothing of how the registers will really be allocated.

use rustc_hash::FxHashMap;

use super::Change;
use super::liveness::{Bottleneck, Liveness};
use super::ranges::Range;
use super::savings::Weights;
use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::Host;
use crate::llvm::lower::Model;
use crate::llvm::report::Loss;
use crate::program::{Point, Proc};

/// The registers of each class that a loop can spare besides the callee-saved ones. It needs the
/// rest for the values of one iteration.
const SCRATCH: [i32; 2] = [2, 8];

/// The callee-saved registers of each class.
pub(super) fn callee_saved(triple: &str) -> [i32; 2] {
    match triple.split('-').next().unwrap_or_default() {
        "aarch64" | "arm64" => [10, 8],
        "riscv32" | "riscv64" => [12, 12],
        "i386" | "i486" | "i586" | "i686" => [4, 0],
        _ => [6, 0],
    }
}

/// The state of one procedure, with the rewrites so far.
pub(super) struct Registers {
    pub(super) liveness: Liveness,
    /// How many values of each class live across each bottleneck.
    live: Vec<[i32; 2]>,
    callee_saved: [i32; 2],
}

/// How many more values live across each bottleneck, by its index and their class.
pub(super) type Growth = FxHashMap<(usize, usize), i32>;

impl Registers {
    pub(super) fn new(
        host: &Host,
        model: &Model,
        proc: Proc,
        callee_saved: [i32; 2],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let liveness = Liveness::new(host, model, proc);
        Ok(Self { live: liveness.count_live(model, budget)?, liveness, callee_saved })
    }

    pub(super) fn growth(
        &self,
        model: &Model,
        ranges: &[Range],
        budget: &mut Budget,
    ) -> Result<Growth, Exhausted> {
        let mut growth = Growth::default();
        for Range { value, def, class, uses } in ranges {
            let before = value.map_or(&[][..], |it| self.liveness.uses(it));
            for (sign, uses) in [(-1, before), (1, uses)] {
                self.liveness.for_each_crossed(&model.program, (*def, uses), budget, |index| {
                    *growth.entry((index, *class)).or_default() += sign;
                })?;
            }
        }
        Ok(growth)
    }

    /// The instructions that `growth` adds, if any, and what they are for.
    pub(super) fn price(
        &self,
        model: &Model,
        weights: &Weights,
        changes: &[Change],
        growth: &Growth,
    ) -> Option<(f64, Loss)> {
        let (mut crosses_call, mut spills) = (false, Vec::new());
        for (&(index, class), &more) in growth.iter().filter(|(_, more)| **more > 0) {
            let (point, kind) = self.liveness.bottlenecks[index];
            let scratch = if kind == Bottleneck::Loop { SCRATCH[class] } else { 0 };
            if self.live[index][class] + more > self.callee_saved[class] + scratch {
                spills.push(point);
            }
            crosses_call |= kind == Bottleneck::Call;
        }
        let weight = |point: Point| weights.of(model.ir_block(point.block));
        let busiest =
            |points: &mut dyn Iterator<Item = Point>| points.map(weight).fold(0.0, f64::max);
        let kept = changes.iter().flat_map(|(_, extensions)| extensions.iter());
        let def = busiest(&mut kept.filter_map(|it| it.from));
        if spills.is_empty() {
            // The value is moved to a register that survives the call, where it is defined.
            return crosses_call.then_some((def / 2.0, Loss::TooRare));
        }
        // It is stored and loaded again, or it evicts a value that is needed at the bottleneck.
        let uses = changes.iter().filter_map(|&(old, _)| model.program.point(old));
        Some((def + busiest(&mut uses.chain(spills)), Loss::NoRegister))
    }

    pub(super) fn book(&mut self, ranges: Vec<Range>, growth: Growth) {
        growth.into_iter().for_each(|((index, class), more)| self.live[index][class] += more);
        for Range { value, uses, .. } in ranges {
            if let Some(value) = value {
                self.liveness.set_uses(value, uses);
            }
        }
    }
}
