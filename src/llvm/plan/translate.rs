//! Phi translation: replaces an operation on phis by a phi, where each path has already computed it.
//!
//! Soundness: when a block is entered, its phis take the operands of that edge, and whatever
//! strictly dominates the block keeps its value. So the operation yields what the same operator
//! yielded on those operands, which was computed with the same annotation or with none.

use cranelift_entity::EntitySet;
use smallvec::SmallVec;

use super::edits::{Edits, Incoming, PlannedPhi, Replacement};
use super::profit::{Extension, Profit, is_cheap};
use crate::analysis::Evidence;
use crate::budget::{Budget, Exhausted};
use crate::llvm::context::Context;
use crate::llvm::ir::Kind;
use crate::llvm::lower::Model;
use crate::llvm::options::{Limit, RewriteKind, Switch};
use crate::program::{Annotation, Block, Def, OperatorKind, Point, Program, ProvedBy, Value};

pub(super) fn into_phis(cx: Context, model: &mut Model, profit: &mut Profit, edits: &mut Edits) {
    // A cheap operation is not worth a phi, and its operator tells without a look at the module.
    let mut dear = EntitySet::new();
    for (operator, example) in model.operators.examples.iter() {
        if example.is_some_and(|example| !is_cheap(example.val())) {
            dear.insert(operator);
        }
    }
    for value in model.program.values.keys() {
        let program = &model.program;
        let Def::Apply(operator, _) = program.values[value].def else { continue };
        if cx.options[Switch::Profit] && !dear.contains(operator) {
            continue;
        }
        let Some(block) = joined_at(program, value) else { continue };
        if model.origins[value].is_none()
            || cx.options[Switch::Profit] && !is_diamond(program, block)
            || !edits.may_replace(model, value)
        {
            continue;
        }
        match computed_on_each_edge(model, edits, value, block, &mut cx.allowance(Limit::Phis)) {
            Ok(Some(holders)) => replace_by_phi(model, profit, edits, value, block, &holders),
            Ok(None) => {}
            Err(Exhausted) => cx.ran_out(Limit::Phis, model.ir(value)),
        }
    }
}

/// A phi costs a move on each edge, and in a loop's header it gets in the way of vectorising.
fn is_diamond(program: &Program, block: Block) -> bool {
    matches!(program.blocks[block].predecessors[..], [_, last] if last < block)
}

fn computed_on_each_edge(
    model: &Model,
    edits: &Edits,
    value: Value,
    block: Block,
    budget: &mut Budget,
) -> Result<Option<Vec<Value>>, Exhausted> {
    let program = &model.program;
    let mut holders = Vec::new();
    for (edge, &from) in program.blocks[block].predecessors.iter().enumerate() {
        let translate = |it| program.original(program.on_edge(program.original(it), block, edge));
        let operands: SmallVec<[_; 4]> =
            program.operands(value).iter().copied().map(translate).collect();
        let Some(holder) =
            find_application(model, edits, value, &operands, Point::end(from), budget)?
        else {
            return Ok(None);
        };
        holders.push(holder);
    }
    Ok(Some(holders))
}

/// An instruction, available at `at`, that applies the operator of `like` to `operands`.
fn find_application(
    model: &Model,
    edits: &Edits,
    like: Value,
    operands: &[Value],
    at: Point,
    budget: &mut Budget,
) -> Result<Option<Value>, Exhausted> {
    let program = &model.program;
    let proc = program.blocks[at.block].proc;
    // The operand that is defined last tends to have the fewest users.
    let latest = operands
        .iter()
        .filter_map(|&it| Some((program.point(it)?, model.origins[it]?)))
        .max_by_key(|it| it.0);
    for user in latest
        .into_iter()
        .flat_map(|(_, ir)| ir.users())
        .filter(|it| it.kind() == Kind::Instruction)
    {
        budget.spend(1)?;
        let Some(found) = model.value_in(proc, user) else { continue };
        let (data, wanted) = (&program.values[found], &program.values[like]);
        let found_operands = program.operands(found).iter().map(|&it| program.original(it));
        let is_no_worse = [wanted.annotation, Annotation::NONE].contains(&data.annotation);
        if let (Def::Apply(f, _), Def::Apply(g, _)) = (data.def, wanted.def)
            && guard!("translated-operator", f == g)
            && guard!("translated-annotation", is_no_worse)
            && guard!("translated-operands", found_operands.eq(operands.iter().copied()))
            && guard!("translated-dominates", program.is_available(found, at))
            && !edits.is_replaced(found)
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn replace_by_phi(
    model: &mut Model,
    profit: &mut Profit,
    edits: &mut Edits,
    value: Value,
    block: Block,
    holders: &[Value],
) {
    let edges = || model.program.blocks[block].predecessors.iter().zip(holders);
    let incoming = edges()
        .map(|(&from, &holder)| (model.ir_block(from), Incoming::Existing(model.ir(holder))));
    let phi = PlannedPhi { block: model.ir_block(block), incoming: incoming.collect() };
    let mut extensions: Vec<_> =
        edges().map(|(&from, &it)| Extension::to_point(model, it, Point::end(from))).collect();
    extensions.push(Extension::from_point(Point::start(block)));
    if profit.pays(model, &[(value, &extensions)]) && edits.admits() {
        let evidence = Evidence { by: ProvedBy::Congruence, ..Evidence::default() };
        edits.replace(model, RewriteKind::Values, value, Replacement::Phis(vec![phi]), evidence);
    }
}

/// The block whose phis are the latest operands of `value`, if it is an exact operation on phis.
fn joined_at(program: &Program, value: Value) -> Option<Block> {
    let Def::Apply(operator, _) = program.values[value].def else { return None };
    let operands = program.operands(value).iter().map(|&it| program.original(it));
    let block = operands.clone().filter_map(|it| program.point(it)).max()?.block;
    let is_translatable =
        |it| program.is_phi_of(it, block) || program.point(it).is_none_or(|at| at.block != block);
    let is_deterministic = program.operators[operator].kind != OperatorKind::NonDeterministic;
    (guard!("translated-deterministic", is_deterministic) && operands.clone().all(is_translatable))
        .then_some(block)
}
