//! Whether a rewrite pays.
//!
//! One that [unlocks] other passes always does, and so does a constant. Any other trades some
//! instructions for a longer live range. It pays if what goes outweighs what the [`registers`] for
//! that range cost, and if it undoes nothing that another pass needs.

mod liveness;
mod ranges;
mod registers;
mod savings;
mod unlocks;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::ranges::Extension;
use self::ranges::changed_ranges;
use self::registers::{Need, Registers, callee_saved};
pub(super) use self::savings::is_real_call;
use self::savings::{Savings, Weights, is_left_on_purpose};
pub(crate) use self::unlocks::FollowUp;
pub(super) use self::unlocks::{TightLoops, unlocks};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::Val;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Switch};
use crate::llvm::report::Loss;
use crate::program::{Proc, Value};

/// One value that is to be replaced, and the live ranges that this needs.
pub(super) type Change<'a> = (Value, &'a [Extension]);

pub(super) struct Profit<'a> {
    cx: Context<'a>,
    is_on: bool,
    /// Loads whose removal lets stores go too. They are replaced whatever that costs.
    temporaries: FxHashSet<Value>,
    callee_saved: [i32; 2],
    budget: Budget,
    /// Made when a procedure is first asked about, which most never are.
    procs: FxHashMap<Proc, Result<(Weights<'a>, Registers), Exhausted>>,
}

impl<'a> Profit<'a> {
    pub(super) fn new(
        cx: Context<'a>,
        model: &Model,
        temporaries: Vec<Value>,
        is_wanted: bool,
    ) -> Self {
        Self {
            cx,
            is_on: is_wanted && cx.options[Switch::Profit],
            temporaries: temporaries.into_iter().collect(),
            callee_saved: callee_saved(&cx.host.module().target_triple()),
            budget: Budget::new(cx.options[Limit::Profit], model.instruction_count),
            procs: FxHashMap::default(),
        }
    }

    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    /// Whether it pays to make all of `changes`, which are in one procedure. If so, they are booked.
    pub(super) fn pays(&mut self, model: &Model, changes: &[Change]) -> bool {
        self.judge(model, changes, false)
    }

    /// The same for operations whose proof crosses no call. GVN has had its chance at those, and
    /// instruction selection wants them near their uses.
    pub(super) fn pays_locally(&mut self, model: &Model, changes: &[Change]) -> bool {
        self.judge(model, changes, true)
    }

    fn judge(&mut self, model: &Model, changes: &[Change], is_local: bool) -> bool {
        let Some(&(subject, _)) = changes.first().filter(|_| self.is_on) else { return true };
        if self.temporaries.contains(&subject) {
            return true;
        }
        let mut pairs = changes.iter().map(|&(old, extensions)| {
            let leader = if let [only] = extensions { only.value } else { None };
            (model.ir(old), leader.and_then(|it| model.origins[it]))
        });
        let cx = self.cx;
        let refuse = |why: &str| {
            trace!(cx, model.ir(subject), "kept: {why}");
            false
        };
        if pairs.clone().any(|(old, new)| is_left_on_purpose(old, new)) {
            return refuse("other passes need this redundancy");
        }
        let is_fact = |old, new: Val| new.is_constant() || unlocks(cx.host, old, new).is_some();
        if pairs.any(|(old, new)| new.is_some_and(|new| is_fact(old, new))) {
            return true;
        }
        // In bytes, what goes costs no more than the moves and spills that may take its place.
        let proc = model.program.proc_of(subject).expect("it is replaced");
        if cx.options[Switch::Early] || model.functions[proc].facts.wants_size {
            return refuse("it unlocks nothing, as it must in an early round or at -Os");
        }
        if is_local && !changes.iter().all(|it| stays_in_block(model, it)) {
            return refuse("the proof crosses no call, and the leader is in another block");
        }
        if changes.iter().all(|it| begins_together(model, it)) {
            return true;
        }
        match self.weigh(model, changes) {
            Ok(None) => true,
            Ok(Some(loss)) => {
                cx.report.held_back(model.ir(subject), loss);
                refuse("the longer live range would cost more than is saved")
            }
            Err(Exhausted) => {
                cx.ran_out(Limit::Profit, model.ir(subject));
                false
            }
        }
    }

    /// Books `changes`, or says why they would not pay.
    fn weigh(&mut self, model: &Model, changes: &[Change]) -> Result<Option<Loss>, Exhausted> {
        let Self { cx: Context { host, .. }, callee_saved, budget, procs, .. } = self;
        let proc = model.program.proc_of(changes[0].0).expect("it is replaced");
        let state = procs.entry(proc).or_insert_with(|| {
            budget.renew();
            let registers = Registers::new(host, model, proc, *callee_saved, budget)?;
            Ok((Weights::new(host, model.functions[proc].ir), registers))
        });
        let (weights, registers) = state.as_mut().map_err(|&mut exhausted| exhausted)?;

        budget.renew();
        let ranges = changed_ranges(host, model, &registers.liveness, changes, budget)?;
        let growth = registers.growth(model, &ranges, budget)?;
        let need = registers.need(&growth);
        let price = || registers.price(model, weights, changes, &need);
        let saved = || Savings::by_removing(changes.iter().map(|&(old, _)| model.ir(old)));
        let loss = match need {
            // A move is quicker than the load that it replaces, but a spill is not.
            Need::Nothing | Need::Pushes(_) => {
                let price = price();
                (price > 0.0 && price > saved().weight(weights)).then_some(Loss::TooRare)
            }
            Need::Spills(_) => {
                let at = model.program.point(changes[0].0).expect("it is replaced");
                // The reload alone costs as much as one instruction there, whatever the weights.
                let saved = saved();
                (saved.is_one_instruction_in(model.ir_block(at.block))
                    || price() >= saved.weight(weights))
                .then_some(Loss::NoRegister)
            }
        };
        if loss.is_none() {
            registers.book(ranges, growth);
        }
        Ok(loss)
    }
}

/// Whether a value gives way to one that is defined at the same point, as one phi to another. Their
/// ranges then only merge.
fn begins_together(model: &Model, &(old, extensions): &Change) -> bool {
    matches!(extensions, [only] if only.from == model.program.point(old))
}

fn stays_in_block(model: &Model, &(old, extensions): &Change) -> bool {
    let block = model.program.point(old).map(|it| it.block);
    extensions.iter().filter_map(|it| it.from).all(|from| Some(from.block) == block)
}
