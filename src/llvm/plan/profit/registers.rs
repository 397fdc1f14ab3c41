//! The registers that one procedure has to spare, or lacks.
//!
//! A value that lives across a call needs a callee-saved register or a stack slot, and one that
//! lives through a loop competes with the loop's own. This is an estimate on the IR, which knows
//! nothing of how the registers will really be allocated.

use rustc_hash::FxHashMap;

use super::frequencies::Frequencies;
use super::liveness::{Bottleneck, Liveness};
use super::ranges::{Extension, Range};
use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::Host;
use crate::llvm::lower::Model;
use crate::program::{Point, Proc};

/// The caller-saved registers of each class, less those that one instruction needs.
const SCRATCH: [i32; 2] = [7, 14];

/// Those that a loop can spare for values that outlive an iteration. The rest is left to its
/// temporaries.
const SCRATCH_FOR_LOOPS: [i32; 2] = [2, 8];

/// A function with no more values than this across its calls is taken to have a register to spare.
const AFFORDABLE: i32 = 4;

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
pub(super) struct Ledger<'a> {
    pub(super) frequencies: Frequencies<'a>,
    pub(super) liveness: Liveness,
    /// The registers of each class that are to spare at each bottleneck. A lack is negative.
    spare: Vec<[i32; 2]>,
    /// The registers lacking before any rewrite, weighted by how often each bottleneck is passed.
    pub(super) spill_traffic: f64,
}

/// How many more values live across each bottleneck, by its index and their class.
pub(super) type Growth = FxHashMap<(usize, usize), i32>;

impl<'a> Ledger<'a> {
    pub(super) fn new(
        host: &'a Host,
        model: &Model,
        proc: Proc,
        registers: [i32; 2],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let liveness = Liveness::new(host, model, proc);
        let spare = count_spare(model, &liveness, registers, budget)?;
        let frequencies = Frequencies::new(host, model, proc);
        let lacking = liveness.bottlenecks.iter().zip(&spare).flat_map(|((point, _), spare)| {
            spare
                .iter()
                .filter(|&&it| it < 0)
                .map(|&it| f64::from(-it) * frequencies.at(model, *point))
        });
        Ok(Self { spill_traffic: lacking.sum(), frequencies, liveness, spare })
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

    pub(super) fn has_room_for(&self, growth: &Growth) -> bool {
        growth.iter().all(|(&(index, class), &more)| more <= self.spare[index][class].max(0))
    }

    /// How often a value of `extensions` must be moved to a register that survives a call: where it
    /// is defined, or else where the calls are.
    pub(super) fn moves(&self, model: &Model, extensions: &[Extension], growth: &Growth) -> f64 {
        let busiest = |points: &mut dyn Iterator<Item = Point>| {
            points.map(|point| self.frequencies.at(model, point)).fold(0.0, f64::max)
        };
        let grown = growth.iter().filter(|(_, more)| **more > 0);
        let crossed = grown.map(|(&(index, _), _)| self.liveness.bottlenecks[index]);
        match busiest(&mut crossed.filter(|it| it.1 == Bottleneck::Call).map(|it| it.0)) {
            0.0 => 0.0,
            calls => calls.min(busiest(&mut extensions.iter().filter_map(|it| it.from))),
        }
    }

    pub(super) fn book(&mut self, ranges: Vec<Range>, growth: Growth) {
        growth.into_iter().for_each(|((index, class), more)| self.spare[index][class] -= more);
        for Range { value, uses, .. } in ranges {
            if let Some(value) = value {
                self.liveness.set_uses(value, uses);
            }
        }
    }
}

fn count_spare(
    model: &Model,
    liveness: &Liveness,
    registers: [i32; 2],
    budget: &mut Budget,
) -> Result<Vec<[i32; 2]>, Exhausted> {
    let live = liveness.count_live(model, budget)?;
    let at_calls = || {
        liveness.bottlenecks.iter().zip(&live).filter(|((_, kind), _)| *kind == Bottleneck::Call)
    };
    let busiest = [0, 1].map(|class| at_calls().map(|(_, live)| live[class]).fold(0, i32::max));
    let handles_exceptions =
        liveness.bottlenecks.iter().any(|(at, _)| model.blocks[at.block].is_return_edge);
    let room = |kind, class: usize, live: i32| match kind {
        Bottleneck::Loop => registers[class] + SCRATCH_FOR_LOOPS[class],
        Bottleneck::Stretch => registers[class] + SCRATCH[class],
        // Each register that the function saves makes each exception that passes dearer.
        Bottleneck::Call if handles_exceptions && busiest[class] < registers[class] => live,
        // A register that the function does not save yet is seldom worth a push and a pop.
        Bottleneck::Call => busiest[class].max(AFFORDABLE).min(registers[class]),
    };
    let spare = liveness.bottlenecks.iter().zip(&live);
    Ok(spare
        .map(|(&(_, kind), live)| [0, 1].map(|it| room(kind, it, live[it]) - live[it]))
        .collect())
}
