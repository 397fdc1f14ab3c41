//! Lets terms name the program's pure functions, as in `fast == mix(slow, slow)`.
//!
//! A function is *pure* if it has no effects, and its result and its branches depend on its
//! parameters alone. Equal arguments then give equal results, so it is an operator. But an operator
//! hides its body. So it takes the place of a call only if the summary relates the result to no
//! argument, as for a maximum. Where the body is one term, proofs use that, and a report folds the
//! term into a call again.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::tree::Tree;
use crate::analysis::{Scope, Small, Solver, Strength};
use crate::budget::Budget;
use crate::llvm::assertions::is_inert;
use crate::llvm::ir::{Func, Host, Inst, Opcode};
use crate::llvm::lower::Model;
use crate::program::{Def, Follow, Operator, OperatorData, OperatorKind, Proc, Program, Value};

/// A larger body would not fit into a term that is spelt out.
const MAX_NODES: usize = 40;

/// A pure function, as an operator.
pub(super) struct Function {
    pub(super) ir: Func,
    pub(super) proc: Proc,
    pub(super) arity: usize,
    /// Its result over its parameters, if that is one term.
    pub(super) body: Option<Tree>,
}

/// Adds an operator for each pure function, and applies it where the summary says nothing.
pub(super) fn make_operators(
    host: &Host,
    model: &mut Model,
    budget: &mut Budget,
) -> FxHashMap<Operator, Function> {
    let (pure, mut functions) = (find(model), FxHashMap::default());
    let program = &mut model.program;
    // What a call of each procedure comes to, and the operators of those that have no body.
    let (mut calls, mut opaque) = (SecondaryMap::new(), SecondaryMap::new());
    for proc in program.callees_first().into_iter().filter(|&it| pure.contains(it)) {
        let (ir, arity) = (model.functions[proc].ir, model.functions[proc].parameter_count);
        let operator = program.operators.push(OperatorData {
            width: host.width(ir.return_type()),
            operand_widths: ir.parameters().map(|it| host.width(it.ty())).collect(),
            ..OperatorData::default()
        });
        let body = body(program, program.procs[proc].outputs[0], &calls, &mut { MAX_NODES });
        let call = || Tree::Apply(operator, (0..arity).map(Tree::Leaf).collect());
        calls[proc] = Some(body.clone().unwrap_or_else(call));
        opaque[proc] = body.is_none().then_some((operator, arity));
        functions.insert(operator, Function { ir, proc, arity, body });
    }

    let mut solver = Solver::new(program, Strength::Exact, Small::Operands);
    let applications = program.values.keys().filter_map(|result| {
        let Def::Result(call, 0) = program.values[result].def else { return None };
        let (operator, arity) = opaque[program.calls[call].callee]?;
        let arguments = &program.calls[call].arguments[..arity];
        let is_related = arguments.iter().copied().map(Some).chain([None]).any(|other| {
            budget.renew();
            let pre = solver.precondition(program, Scope::Reachability, (result, other), budget);
            pre.is_ok_and(|it| it.conjuncts.is_some())
        });
        (!is_related).then(|| (result, operator, arguments.to_vec()))
    });
    for (result, operator, arguments) in applications.collect::<Vec<_>>() {
        program.values[result].def = Def::Apply(operator, program.list(&arguments));
    }
    functions
}

/// The pure functions. Each is taken for one until it is seen to call one that is not.
fn find(model: &Model) -> EntitySet<Proc> {
    let program = &model.program;
    let (mut pure, mut impure) = (EntitySet::new(), Vec::new());
    for proc in program.procs.keys() {
        if is_pure_itself(model, proc) { _ = pure.insert(proc) } else { impure.push(proc) }
    }
    while let Some(callee) = impure.pop() {
        let callers = program.procs[callee].callers.iter().map(|&it| program.caller(it));
        impure.extend(callers.filter(|&it| hazard!("pure-calls-pure", pure.remove(it))));
    }
    pure
}

fn is_pure_itself(model: &Model, proc: Proc) -> bool {
    let (program, function) = (&model.program, &model.functions[proc]);
    let result = function.ir.return_type();
    if function.parameter_count == 0 || !result.is_integer() && !result.is_pointer() {
        return false;
    }
    let mut deciding = vec![program.procs[proc].outputs[0]];
    for (instruction, _) in program.blocks_of(proc).flat_map(|it| model.instructions(it)) {
        if instruction.successors().count() > 1 && guard!("pure-branches", true, false) {
            let tested = instruction.operands().filter(|it| it.ty().is_data() && !it.is_constant());
            for it in tested {
                let Some(value) = model.value_in(proc, it) else { return false };
                deciding.push(value);
            }
        }
        if hazard!("pure-has-no-effects", has_effect(model, proc, instruction)) {
            return false;
        }
    }
    let follow = |value| match program.values[value].def {
        Def::Input(index) if (index as usize) < function.parameter_count => Follow::Nothing,
        Def::Result(_, 0) => Follow::Nothing,
        Def::Apply(it, _) if program.operators[it].kind == OperatorKind::NonDeterministic => {
            Follow::Stop
        }
        Def::Apply(..) | Def::Copy(_) | Def::Phi(_) => Follow::Sources,
        _ => Follow::Stop,
    };
    // The callees are pure, so their results are as good as their arguments.
    for &call in &program.procs[proc].calls {
        let data = &program.calls[call];
        deciding.extend(&data.arguments[..model.functions[data.callee].parameter_count]);
    }
    guard!(
        "pure-is-determined",
        program.slice(deciding, &mut Budget::unlimited(), follow) == Ok(false)
    )
}

/// Whether an instruction does more than read, compute, branch or call a procedure.
fn has_effect(model: &Model, proc: Proc, instruction: Inst) -> bool {
    use Opcode::*;
    match instruction.opcode() {
        Some(LLVMCall) => {
            let callee = instruction.as_call().and_then(|it| it.call_facts().callee);
            let value = model.value_in(proc, instruction).map(|it| model.program.source(it));
            let is_modelled = value.is_some_and(|it| {
                matches!(model.program.values[it].def, Def::Apply(..) | Def::Result(..))
            });
            !is_modelled && !callee.is_some_and(is_inert)
        }
        Some(LLVMLoad) => instruction.as_memory_inst().is_some_and(|it| it.access().is_volatile),
        Some(LLVMStore | LLVMAtomicRMW | LLVMAtomicCmpXchg | LLVMFence | LLVMVAArg) => true,
        Some(LLVMInvoke | LLVMCallBr | LLVMIndirectBr) => true,
        _ => false,
    }
}

/// The term that `value` is over the parameters of its procedure, if it has no more nodes than `fuel`.
fn body(
    program: &Program,
    value: Value,
    calls: &SecondaryMap<Proc, Option<Tree>>,
    fuel: &mut usize,
) -> Option<Tree> {
    *fuel = fuel.checked_sub(1)?;
    let value = program.source(value);
    let mut all = |values: &[Value]| -> Option<Vec<_>> {
        values.iter().map(|&it| body(program, it, calls, fuel)).collect()
    };
    match (program.values[value].def, program.operands(value)) {
        (Def::Input(index), _) => Some(Tree::Leaf(index as usize)),
        (Def::Apply(operator, _), operands) => Some(Tree::Apply(operator, all(operands)?)),
        (Def::Phi(_), only @ [_]) => all(only)?.pop(),
        (Def::Result(call, 0), _) => {
            let callee = calls[program.calls[call].callee].as_ref()?;
            let count = callee.leaves().max().map_or(0, |last| last + 1);
            let whole = callee.substitute(&all(&program.calls[call].arguments[..count])?);
            (whole.nodes().count() <= MAX_NODES).then_some(whole)
        }
        _ => None,
    }
}
