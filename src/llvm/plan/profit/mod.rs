//! Whether a rewrite pays. docs/benchmarks.md has the measurements behind these rules.
//!
//! - It must find a register to spare wherever it makes one more value live. Otherwise it only
//!   trades a load for a spill.
//! - It must not keep a value across a busy call for the sake of code that seldom runs.
//! - In a function that is short of registers, it must save a share of the spill traffic. Any edit
//!   there makes the allocator choose its spills anew, for better or worse, and a smaller saving
//!   would be lost in that.

mod frequencies;
mod liveness;
mod ranges;
mod registers;
mod savings;

use rustc_hash::FxHashMap;

use self::frequencies::Frequencies;
pub(super) use self::ranges::Extension;
use self::ranges::changed_ranges;
use self::registers::{Ledger, callee_saved};
pub(super) use self::savings::{is_cheap, is_real_call};
use self::savings::{is_left_on_purpose, saved_by_folding, saved_by_removing};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::Val;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Switch};
use crate::llvm::report::Loss;
use crate::program::{Point, Proc, Value};

/// The share of a function's spill traffic that a rewrite must save. On the benchmarks, anything
/// from 1/50 to 1/15 does about as well.
const SHARE_OF_SPILLS: f64 = 1.0 / 32.0;

/// The least frequency of a replaced value, as a share of that of the moves which keep its leader
/// across calls. It is below one, since a move costs less than a load, and many are coalesced.
const SHARE_OF_MOVES: f64 = 1.0 / 3.0;

/// One value that is to be replaced, and the live ranges that this needs.
pub(super) type Change<'a> = (Value, &'a [Extension]);

pub(super) struct Profit<'a> {
    cx: Context<'a>,
    is_on: bool,
    registers: [i32; 2],
    budget: Budget,
    ledgers: FxHashMap<Proc, Result<Ledger<'a>, Exhausted>>,
}

impl<'a> Profit<'a> {
    pub(super) fn new(cx: Context<'a>, model: &Model, is_wanted: bool) -> Self {
        Self {
            cx,
            is_on: is_wanted && cx.options[Switch::Profit],
            registers: callee_saved(&cx.host.target_triple()),
            budget: Budget::new(cx.options[Limit::Profit], model.instruction_count),
            ledgers: FxHashMap::default(),
        }
    }

    /// Whether it pays to make all of `changes`, which are in one procedure. If so, they are booked.
    pub(super) fn pays(&mut self, model: &Model, changes: &[Change]) -> bool {
        let Some(&(subject, _)) = changes.first().filter(|_| self.is_on) else {
            return true;
        };
        if changes.iter().any(|&(old, new)| is_left_on_purpose(model.ir(old), leader(model, new))) {
            return false;
        }
        let verdict = self.judge(model, changes);
        match verdict {
            Ok(None) => {}
            Ok(Some(loss)) => self.cx.report.held_back(model.ir(subject), loss),
            Err(Exhausted) => self.cx.report.exhausted(Limit::Profit, model.ir(subject)),
        }
        verdict == Ok(None)
    }

    /// Books `changes`, or says why they would not pay.
    fn judge(&mut self, model: &Model, changes: &[Change]) -> Result<Option<Loss>, Exhausted> {
        let Self { cx: Context { host, .. }, registers, budget, ledgers, .. } = self;
        let proc = model.program.blocks[place(model, changes[0].0).block].proc;
        let ledger = ledgers.entry(proc).or_insert_with(|| {
            budget.renew();
            Ledger::new(host, model, proc, *registers, budget)
        });
        let ledger = ledger.as_mut().map_err(|&mut exhausted| exhausted)?;

        let saved = || {
            changes.iter().map(|change| saved_by(&ledger.frequencies, model, change)).sum::<f64>()
        };
        if ledger.spill_traffic > 0.0 && saved() < ledger.spill_traffic * SHARE_OF_SPILLS {
            return Ok(Some(Loss::TooLittle));
        }
        for &(old, new) in changes.iter().filter(|(_, new)| needs_a_register(new)) {
            budget.renew();
            budget.spend(
                new.iter().filter_map(|it| it.value).map(|it| ledger.liveness.uses(it).len()).sum(),
            )?;
            let ranges = changed_ranges(host, model, &ledger.liveness, old, new);
            let growth = ledger.growth(model, &ranges, budget)?;
            if !ledger.has_room_for(&growth) {
                return Ok(Some(Loss::NoRegister));
            }
            let moves = ledger.moves(model, new, &growth);
            if moves > 0.0
                && ledger.frequencies.at(model, place(model, old)) < moves * SHARE_OF_MOVES
            {
                return Ok(Some(Loss::TooRare));
            }
            ledger.book(ranges, growth);
        }
        Ok(None)
    }
}

fn saved_by(frequencies: &Frequencies, model: &Model, &(old, new): &Change) -> f64 {
    let (old, is_constant) = (model.ir(old), leader(model, new).is_some_and(Val::is_constant));
    saved_by_removing(frequencies, old)
        + if is_constant { saved_by_folding(frequencies, old) } else { 0.0 }
}

fn needs_a_register(extensions: &[Extension]) -> bool {
    extensions.iter().any(|extension| extension.from.is_some())
}

fn place(model: &Model, value: Value) -> Point {
    model.program.point(value).expect("it is replaced")
}

/// The value of the module that takes over, if it is just one.
fn leader(model: &Model, extensions: &[Extension]) -> Option<Val> {
    let [only] = extensions else { return None };
    model.origins[only.value?]
}
