//! Replaces a load by phis, where each path brings a value that is already in a register.
//!
//! Soundness: the load is a copy of a phi of the model. The new phis are that phi and those that
//! it leads to, and each of their other operands is a copy of the model's operand, without an annotation.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::edits::{Edits, Incoming, PlannedPhi, Replacement};
use super::profit::{Extension, Profit};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind};
use crate::program::{Def, Point, Program, Value};

pub(super) struct Joins {
    /// For each value that exists only in the model, the instructions that are copies of it, and so
    /// hold it in a register.
    holders: FxHashMap<Value, SmallVec<[Value; 1]>>,
}

impl Joins {
    pub(super) fn new(model: &Model) -> Self {
        let (program, mut holders) = (&model.program, FxHashMap::<_, SmallVec<_>>::default());
        for (value, _) in model.origins.iter().filter(|(_, origin)| origin.is_some()) {
            let original = guard!("exact-holder", program.original(value), program.source(value));
            if model.origins[original].is_none() {
                holders.entry(original).or_default().push(value);
            }
        }
        Self { holders }
    }

    /// Returns whether `load` is replaced.
    pub(super) fn replace(
        &self,
        cx: Context,
        model: &mut Model,
        profit: &mut Profit,
        edits: &mut Edits,
        load: Value,
    ) -> bool {
        match plan_web(model, self, load, &mut cx.allowance(Limit::Phis)) {
            Ok(Some((phis, extensions)))
                if profit.pays(model, &[(load, &extensions)]) && edits.admits() =>
            {
                let new = Replacement::Phis(phis);
                edits.replace(model, RewriteKind::Loads, load, new, Evidence::default());
            }
            Ok(_) => {}
            Err(Exhausted) => cx.ran_out(Limit::Phis, model.ir(load)),
        }
        edits.is_replaced(load)
    }

    fn holder(
        &self,
        model: &Model,
        value: Value,
        at: Point,
        budget: &mut Budget,
    ) -> Result<Option<Value>, Exhausted> {
        let own = model.origins[value].map(|_| value);
        for holder in self.holders.get(&value).into_iter().flatten().copied().chain(own) {
            budget.spend(1)?;
            if guard!("holder-dominates", model.program.is_available(holder, at)) {
                return Ok(Some(holder));
            }
        }
        Ok(None)
    }
}

/// The phis to create, and the live ranges that they need.
type Web = (Vec<PlannedPhi>, Vec<Extension>);

fn plan_web(
    model: &Model,
    known: &Joins,
    load: Value,
    budget: &mut Budget,
) -> Result<Option<Web>, Exhausted> {
    let program: &Program = &model.program;
    let start = |phi: Value| program.point(phi).expect("a phi has a place");
    let mut joins = vec![program.source(load)];
    let (mut phis, mut extensions) = (Vec::new(), Vec::new());
    while let Some(&join) = joins.get(phis.len()) {
        // A phi of the module would have been found as a leader, and the exit has no block.
        let is_new_phi =
            matches!(program.values[join].def, Def::Phi(_)) && model.origins[join].is_none();
        let Some(block) =
            program.point(join).and_then(|at| model.blocks[at.block].ir).filter(|_| is_new_phi)
        else {
            return Ok(None);
        };
        let mut incoming = Vec::new();
        for (&from, &operand) in
            program.blocks[start(join).block].predecessors.iter().zip(program.operands(join))
        {
            budget.spend(1)?;
            let (operand, at) = (program.original(operand), Point::end(from));
            let planned = joins.iter().position(|&it| it == operand);
            let holder =
                if planned.is_some() { None } else { known.holder(model, operand, at, budget)? };
            extensions.push(Extension::to_point(model, holder.unwrap_or(operand), at));
            let value = match holder.and_then(|holder| model.origins[holder]) {
                Some(existing) => Incoming::Existing(existing),
                None => Incoming::Phi(planned.unwrap_or_else(|| {
                    joins.push(operand);
                    joins.len() - 1
                })),
            };
            incoming.push((model.ir_block(from), value));
        }
        phis.push(PlannedPhi { block, incoming });
    }
    extensions.push(Extension::of(model, joins[0]));
    Ok(Some((phis, extensions)))
}
