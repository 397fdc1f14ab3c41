//! What it costs to keep more values in registers.
//!
//! A value that lives across a call needs a callee-saved register or a stack slot, and one that
//! lives through a loop competes with the loop's own. This is an estimate on the IR, which knows
//! nothing of how the registers will really be allocated.

use rustc_hash::FxHashMap;

use super::Change;
use super::liveness::{Bottleneck, Liveness};
use super::ranges::{Extension, Range};
use super::savings::Weights;
use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::{Host, Kind};
use crate::llvm::lower::Model;
use crate::program::{Point, Proc};

/// The registers of each class that a loop can spare besides the callee-saved ones. It needs the
/// rest for the values of one iteration. This is a guess for x86-64, and serves all targets.
const SCRATCH: [i32; 2] = [2, 8];

/// The callee-saved registers of each class. Any other target counts as x86-64 under System V.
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
    /// How many of those the procedure saves already.
    saved: [i32; 2],
    entry: Point,
}

/// What longer ranges need.
pub(super) enum Need {
    /// No more than the registers that calls may overwrite.
    Nothing,
    /// Callee-saved registers, so many of which the procedure does not save yet.
    Pushes(i32),
    /// More registers than there are at these bottlenecks.
    Spills(Vec<Point>),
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
        let live = liveness.count_live(model, budget)?;
        // The first push takes the place of the instruction that aligns the stack.
        let mut saved = [1, 0];
        for (_, live) in
            liveness.bottlenecks.iter().zip(&live).filter(|it| it.0.1 == Bottleneck::Call)
        {
            saved = [0, 1].map(|class| saved[class].max(live[class]));
        }
        let entry = Point::start(model.program.procs[proc].entry);
        Ok(Self { liveness, live, callee_saved, saved, entry })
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

    pub(super) fn need(&self, growth: &Growth) -> Need {
        let (mut pushes, mut spills) = (None, Vec::new());
        for (&(index, class), &more) in growth.iter().filter(|(_, more)| **more > 0) {
            let ((point, kind), live) = (self.liveness.bottlenecks[index], self.live[index][class]);
            let scratch = if kind == Bottleneck::Loop { SCRATCH[class] } else { 0 };
            if live + more > self.callee_saved[class] + scratch {
                spills.push(point);
            } else if kind == Bottleneck::Call {
                pushes = pushes.max(Some((live + more - self.saved[class]).max(0)));
            }
        }
        if spills.is_empty() {
            pushes.map_or(Need::Nothing, Need::Pushes)
        } else {
            Need::Spills(spills)
        }
    }

    /// The instructions that it adds to meet a need.
    pub(super) fn price(
        &self,
        model: &Model,
        weights: &Weights,
        changes: &[Change],
        need: &Need,
    ) -> f64 {
        let weight = |point: Point| weights.of(model.ir_block(point.block));
        let busiest =
            |points: &mut dyn Iterator<Item = Point>| points.map(weight).fold(0.0, f64::max);
        let kept = changes.iter().flat_map(|(_, extensions)| extensions.iter());
        match *need {
            Need::Nothing => 0.0,
            Need::Pushes(pushes) => {
                // A parameter or a result arrives in a register that calls overwrite.
                let arrives = |it: &&Extension| {
                    let ir = it.value.and_then(|value| model.origins[value]);
                    ir.is_some_and(|ir| ir.kind() == Kind::Parameter || ir.is_call())
                };
                let moves = busiest(&mut kept.filter(arrives).filter_map(|it| it.from));
                // Each is a push and a pop. The weights are dear, so they are read only if there is one.
                moves + (0..pushes).map(|_| 2.0 * weight(self.entry)).sum::<f64>()
            }
            Need::Spills(ref spills) => {
                // It is stored and loaded again, or it evicts a value that is needed at the bottleneck.
                let uses = changes.iter().filter_map(|&(old, _)| model.program.point(old));
                let store = busiest(&mut kept.filter_map(|it| it.from));
                store + busiest(&mut uses.chain(spills.iter().copied()))
            }
        }
    }

    pub(super) fn book(&mut self, ranges: Vec<Range>, growth: Growth) {
        growth.iter().for_each(|(&(index, class), more)| self.live[index][class] += more);
        for (index, class) in growth.into_keys() {
            if self.liveness.bottlenecks[index].1 == Bottleneck::Call {
                self.saved[class] = self.saved[class].max(self.live[index][class]);
            }
        }
        for Range { value, uses, .. } in ranges {
            if let Some(value) = value {
                self.liveness.set_uses(value, uses);
            }
        }
    }
}
