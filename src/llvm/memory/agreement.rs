//! The result of an indirect call whose targets all return the same term of their parameters.

use smallvec::SmallVec;

use crate::budget::Budget;
use crate::llvm::ir::Val;
use crate::llvm::lower::{Model, just_before};
use crate::program::{Def, OperatorKind, Point, Proc, Value};
use crate::stack::with_stack;

/// Defines the result of `call` as that term of its arguments, if there is one.
pub(super) fn define_result(
    model: &mut Model,
    (call, point): (Val, Point),
    targets: &[Proc],
    mut budget: Budget,
) -> Option<()> {
    let facts = call.call_facts();
    let is_new_object = facts.returns_noalias
        || targets.iter().any(|&it| model.functions[it].facts.returns_noalias);
    let may_vary = facts.is_convergent
        || facts.is_strictfp
        || hazard!("agreed-fast-math", call.has_fast_math_flags());
    if is_new_object || may_vary || !call.ty().is_data() {
        return None;
    }
    let returned: SmallVec<[_; 4]> =
        targets.iter().map(|&it| model.program.procs[it].outputs[0]).collect();
    let term = common_term(model, (call, just_before(point)), &returned, &mut budget)?;
    let result = model.value_of(call, point);
    model.program.values[result].def = Def::Copy(term);
    // It stands for the attributes of the call and of whichever target runs.
    model.program.values[result].annotation =
        guard!("agreed-annotation", model.operators.fresh_annotation(), Default::default());
    Some(())
}

fn common_term(
    model: &mut Model,
    (call, at): (Val, Point),
    values: &[Value],
    budget: &mut Budget,
) -> Option<Value> {
    budget.spend(values.len()).ok()?;
    let program = &model.program;
    let values: SmallVec<[_; 4]> = values.iter().map(|&it| program.source(it)).collect();
    let is_exit = |value| {
        let block = program.point(value).map(|it| it.block);
        block.is_some_and(|it| model.blocks[it].ir.is_none())
            && matches!(program.values[value].def, Def::Phi(_))
    };
    if let Some(index) = values.iter().position(|&it| is_exit(it)) {
        let (before, after) = (&values[..index], &values[index + 1..]);
        let all = [before, program.operands(values[index]), after].concat();
        return common_term(model, (call, at), &all, budget);
    }
    let first = &program.values[values[0]];
    let (def, annotation) = (first.def, first.annotation);
    let is_alike = |&it: &Value| match (program.values[it].def, def) {
        (Def::Input(a), Def::Input(b)) => guard!("agreed-parameter", a == b),
        (Def::Apply(f, _), Def::Apply(g, _)) => {
            guard!("agreed-operator", f == g)
                && program.values[it].annotation == annotation
                && matches!(
                    program.operators[f].kind,
                    OperatorKind::Function | OperatorKind::Select
                )
        }
        _ => false,
    };
    match values.iter().all(is_alike).then_some(def)? {
        Def::Input(index) => Some(model.operand(call.operand(index as usize), at)),
        _ if program.is_atom(values[0]) => Some(values[0]),
        Def::Apply(operator, _) => {
            let mut operands = SmallVec::<[_; 4]>::new();
            for slot in 0..program.operands(values[0]).len() {
                let column: SmallVec<[_; 4]> =
                    values.iter().map(|&it| model.program.operands(it)[slot]).collect();
                operands.push(with_stack(|| common_term(model, (call, at), &column, budget))?);
            }
            let operands = model.program.list(&operands);
            let term = model.program.add_value(Def::Apply(operator, operands), Some(at));
            model.program.values[term].annotation = annotation;
            Some(term)
        }
        _ => None,
    }
}
