//! Whether a rewrite pays, or only trades a load for a spill.
//!
//! A value that lives across a call needs a callee-saved register or a stack slot, and one that
//! lives through a loop competes with the loop's own. A rewrite pays if, wherever it makes one more
//! value live, there is a register to spare. That is an estimate on the IR, which knows nothing of
//! how the registers will really be allocated.

use rustc_hash::FxHashMap;

use super::Planner;
use super::liveness::{
    Liveness, Uses, loop_start, needs_no_register, register_class, register_for,
};
use crate::llvm::ir::{Host, Kind, Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Options, Switch};
use crate::program::{Point, Proc, Value};
use crate::support::{Budget, Exhausted};

/// A live range that a rewrite needs.
pub(super) struct Extension {
    /// The value that lives, unless it is new.
    value: Option<Value>,
    /// `None` for a constant, which needs no register.
    from: Option<Point>,
    /// `None` if it takes over the uses of the value that is replaced.
    to: Option<Point>,
}

impl Extension {
    /// `value` takes over the uses of the value that is replaced.
    pub(super) fn of(model: &Model, value: Value) -> Self {
        let is_free = model.origins[value].is_some_and(needs_no_register);
        Self { value: Some(value), from: model.program.point(value).filter(|_| !is_free), to: None }
    }

    /// A new value at `point` takes them over.
    pub(super) fn from_point(point: Point) -> Self {
        Self { value: None, from: Some(point), to: None }
    }

    /// `value` gets a use at `point`.
    pub(super) fn to_point(model: &Model, value: Value, point: Point) -> Self {
        Self { to: Some(point), ..Self::of(model, value) }
    }
}

/// The caller-saved registers of each class that a loop can spare for values that outlive an
/// iteration. The rest is left to its temporaries.
const SCRATCH_FOR_LOOPS: [i32; 2] = [2, 8];

/// A function with no more values than this across its calls is taken to have a register to spare.
const AFFORDABLE: i32 = 4;

/// The callee-saved registers of each class.
fn callee_saved(triple: &str) -> [i32; 2] {
    match triple.split('-').next().unwrap_or_default() {
        "aarch64" | "arm64" => [10, 8],
        "riscv32" | "riscv64" => [12, 12],
        "i386" | "i486" | "i586" | "i686" => [4, 0],
        _ => [6, 0],
    }
}

pub(super) struct Pressure {
    /// `None` if every rewrite is to be made.
    registers: Option<[i32; 2]>,
    budget: Budget,
    ledgers: FxHashMap<Proc, Ledger>,
}

/// The state of one procedure, with the rewrites so far.
struct Ledger {
    liveness: Liveness,
    /// See [`count_spare`], which runs when a rewrite first needs a register.
    spare: Option<Result<Vec<[i32; 2]>, Exhausted>>,
}

/// A live range as it would be after a rewrite.
struct Range {
    value: Option<Value>,
    def: Point,
    class: usize,
    uses: Uses,
}

impl Pressure {
    pub(super) fn new(host: &Host, model: &Model, options: &Options, is_dry_run: bool) -> Self {
        Self {
            registers: (options[Switch::Profit] && !is_dry_run)
                .then(|| callee_saved(&host.target_triple())),
            budget: Budget::new(options[Limit::Profit], model.instruction_count),
            ledgers: FxHashMap::default(),
        }
    }
}

impl Planner<'_> {
    /// Whether it pays to replace `subject` at the price of `extensions`. If so, they are booked.
    pub(super) fn pays(&mut self, subject: Value, extensions: &[Extension]) -> bool {
        let (host, model, ir) = (self.host, &*self.model, self.ir(subject));
        let Pressure { registers: Some(registers), budget, ledgers } = &mut self.pressure else {
            return true;
        };
        let leader = extensions
            .first()
            .and_then(|it| model.origins[it.value?])
            .filter(|_| extensions.len() == 1);
        if is_left_on_purpose(ir, leader) {
            return false;
        }
        if extensions.iter().all(|extension| extension.from.is_none()) {
            return true;
        }
        let proc = model.program.proc_of(subject).expect("it has a place");
        let ledger = ledgers
            .entry(proc)
            .or_insert_with(|| Ledger { liveness: Liveness::new(host, model, proc), spare: None });
        let ranges = changed_ranges(host, model, &ledger.liveness, subject, extensions);
        budget.renew();
        let verdict = ledger.book(model, ranges, *registers, budget);
        match verdict {
            Ok(true) => {}
            Ok(false) => self.report.unprofitable.push(ir),
            Err(Exhausted) => self.report.exhausted(Limit::Profit, ir),
        }
        verdict == Ok(true)
    }
}

/// Whether an operation mostly costs nothing where it is used, as part of an address or a branch.
pub(super) fn is_cheap(value: Val) -> bool {
    use Opcode::*;
    matches!(
        value.opcode(),
        Some(
            LLVMICmp
                | LLVMGetElementPtr
                | LLVMTrunc
                | LLVMZExt
                | LLVMSExt
                | LLVMPtrToInt
                | LLVMIntToPtr
                | LLVMBitCast
                | LLVMExtractValue
        )
    )
}

/// Redundancy that any pass can see, but that others put there: a phi that closes a loop, or a
/// cheap operation that is repeated next to its uses.
fn is_left_on_purpose(value: Val, leader: Option<Val>) -> bool {
    let repeats = |leader: Val| {
        leader.kind() == Kind::Instruction
            && leader.block() != value.block()
            && leader.operands().eq(value.operands())
    };
    value.opcode() == Some(Opcode::LLVMPHI) && value.operands().all(|it| it == value.operand(0))
        || is_cheap(value) && leader.is_some_and(repeats)
}

/// The ranges that change: `subject` loses its uses, its operands may lose one, and the values of
/// `extensions` gain some.
fn changed_ranges(
    host: &Host,
    model: &Model,
    liveness: &Liveness,
    subject: Value,
    extensions: &[Extension],
) -> Vec<Range> {
    let program = &model.program;
    let (ir, at) = model.origins[subject].zip(program.point(subject)).expect("it is replaced");
    let class = register_class(ir);
    let mut ranges = vec![Range { value: Some(subject), def: at, class, uses: Uses::new() }];
    let mut edit = |value: Option<Value>, def, class, change: &dyn Fn(&mut Uses)| {
        let known = ranges.iter().position(|range| value.is_some() && range.value == value);
        let index = known.unwrap_or_else(|| {
            ranges.push(Range {
                value,
                def,
                class,
                uses: value.map_or(&[][..], |it| liveness.uses(it)).into(),
            });
            ranges.len() - 1
        });
        change(&mut ranges[index].uses);
    };

    // A call stays, and a phi uses its operands in other blocks.
    if ir
        .opcode()
        .is_some_and(|it| !matches!(it, Opcode::LLVMCall | Opcode::LLVMInvoke | Opcode::LLVMPHI))
    {
        for operand in ir
            .operands()
            .filter_map(|it| register_for(host, model, program.blocks[at.block].proc, it))
        {
            if let Some((origin, def)) = model.origins[operand].zip(program.point(operand)) {
                edit(Some(operand), def, register_class(origin), &|uses| {
                    uses.retain(|point| *point != at)
                });
            }
        }
    }
    for Extension { value, from, to } in extensions {
        let gained = to.as_ref().map_or(liveness.uses(subject), std::slice::from_ref);
        if let Some(from) = *from {
            edit(*value, from, class, &|uses| uses.extend_from_slice(gained));
        }
    }
    ranges
}

impl Ledger {
    /// Takes over the new `ranges`, unless that needs more than `registers` somewhere.
    fn book(
        &mut self,
        model: &Model,
        ranges: Vec<Range>,
        registers: [i32; 2],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut growth = FxHashMap::<(usize, usize), i32>::default();
        for Range { value, def, class, uses } in &ranges {
            for (sign, uses) in
                [(-1, value.map_or(&[][..], |it| self.liveness.uses(it))), (1, uses)]
            {
                for index in self.liveness.crossed(&model.program, *def, uses, budget)? {
                    *growth.entry((index, *class)).or_default() += sign;
                }
            }
        }
        if growth.values().any(|&more| more > 0) {
            let spare = self
                .spare
                .get_or_insert_with(|| count_spare(model, &self.liveness, registers, budget));
            let spare = spare.as_ref().map_err(|&exhausted| exhausted)?;
            if growth.iter().any(|(&(index, class), &more)| more > spare[index][class].max(0)) {
                return Ok(false);
            }
        }
        if let Some(Ok(spare)) = &mut self.spare {
            growth.into_iter().for_each(|((index, class), more)| spare[index][class] -= more);
        }
        for Range { value, uses, .. } in ranges {
            if let Some(value) = value {
                self.liveness.set_uses(value, uses);
            }
        }
        Ok(true)
    }
}

/// The registers of each class that are to spare at each bottleneck.
fn count_spare(
    model: &Model,
    liveness: &Liveness,
    registers: [i32; 2],
    budget: &mut Budget,
) -> Result<Vec<[i32; 2]>, Exhausted> {
    let live = liveness.count_live(model, budget)?;
    let is_loop = |point: &Point| *point == loop_start(point.block);
    // Restoring one more register makes each exception that passes dearer.
    let handles_exceptions =
        liveness.bottlenecks.iter().any(|it| model.blocks[it.block].is_return_edge);
    let affordable = if handles_exceptions { 0 } else { AFFORDABLE };
    // Beyond that, a register that the function does not save yet is not worth a push and a pop.
    let at_calls = || liveness.bottlenecks.iter().zip(&live).filter(|(point, _)| !is_loop(point));
    let saved = [0, 1].map(|class| {
        at_calls().map(|(_, live)| live[class]).fold(affordable, i32::max).min(registers[class])
    });
    let in_loops = [0, 1].map(|class| registers[class] + SCRATCH_FOR_LOOPS[class]);
    let spare = liveness.bottlenecks.iter().zip(&live).map(|(point, live)| {
        let room = if is_loop(point) { in_loops } else { saved };
        [0, 1].map(|class| room[class] - live[class])
    });
    Ok(spare.collect())
}
