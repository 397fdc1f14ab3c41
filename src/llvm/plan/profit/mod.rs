//! Whether a rewrite pays.
//!
//! One that [unlocks] other passes always does, and so does a constant. Any other trades an
//! instruction or two for a longer live range. If the register allocator spills anything for that
//! range, the program gets slower, and the IR does not tell whether it will. So such a rewrite is
//! made only if it needs no further register across any call or loop, unless it saves a call or
//! lets stores go. Nor may it undo what another pass needs.

mod liveness;
mod on_purpose;
mod ranges;
mod unlocks;

use rustc_hash::{FxHashMap, FxHashSet};

use self::liveness::Liveness;
use self::on_purpose::is_left_on_purpose;
pub(super) use self::ranges::Extension;
use self::ranges::{changed_ranges, need_a_register};
pub(crate) use self::unlocks::FollowUp;
pub(super) use self::unlocks::{TightLoops, unlocks};
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::{Context, trace};
use crate::llvm::ir::{Opcode, Val};
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, Switch};
use crate::program::{Proc, Value};

/// One value that is to be replaced, and the live ranges that this needs.
pub(super) type Change<'a> = (Value, &'a [Extension]);

pub(super) struct Profit<'a> {
    cx: Context<'a>,
    is_on: bool,
    /// Loads whose removal lets stores go too. They are replaced whatever that costs.
    temporaries: FxHashSet<Value>,
    budget: Budget,
    /// Made when a procedure is first asked about, which most never are.
    liveness: FxHashMap<Proc, Liveness>,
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
            budget: Budget::new(cx.options[Limit::Profit], model.instruction_count),
            liveness: FxHashMap::default(),
        }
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
            let leader = if let [only] = extensions { Some(only.value) } else { None };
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
        // What goes takes no more bytes than the moves that may take its place.
        let proc = model.program.proc_of(subject).expect("it is replaced");
        if cx.options[Switch::Early] || model.functions[proc].facts.wants_size {
            return refuse("it unlocks nothing, as it must with `early` or at -Os");
        }
        if is_local && !changes.iter().all(|it| stays_in_block(model, it)) {
            return refuse("the proof crosses no call, and the leader is in another block");
        }
        if changes.iter().all(|it| begins_together(model, it) || saves_a_call(model, it)) {
            return true;
        }
        match self.book_if_free(model, proc, changes) {
            Ok(true) => true,
            Ok(false) => {
                cx.report.held_back(model.ir(subject));
                refuse("it would need another register across a call or a loop")
            }
            Err(Exhausted) => {
                cx.ran_out(Limit::Profit, model.ir(subject));
                false
            }
        }
    }

    /// Books `changes`, unless they need a further register somewhere.
    fn book_if_free(
        &mut self,
        model: &Model,
        proc: Proc,
        changes: &[Change],
    ) -> Result<bool, Exhausted> {
        let Self { cx: Context { host, .. }, budget, liveness, .. } = self;
        let liveness = liveness.entry(proc).or_insert_with(|| Liveness::new(host, model, proc));
        budget.renew();
        let ranges = changed_ranges(host, model, liveness, changes, budget)?;
        if need_a_register(&model.program, liveness, &ranges, budget)? {
            return Ok(false);
        }
        for range in ranges {
            liveness.set_uses(range.value, range.uses);
        }
        Ok(true)
    }
}

/// Whether a call goes once its result has no use. That is worth a spill.
fn saves_a_call(model: &Model, &(old, _): &Change) -> bool {
    let call = model.ir(old).as_call().filter(|it| it.opcode() == Some(Opcode::LLVMCall));
    call.is_some_and(|call| call.is_real_call() && call.call_facts().is_repeatable())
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
