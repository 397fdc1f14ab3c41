//! The model itself: each run of the module must be a run of it. That covers all that the pass
//! believes of a cell, since cells are its variables.

use super::Beliefs;
use crate::llvm::ir::Inst;
use crate::llvm::lower::Model;
use crate::program::{Annotation, Block, Call, Def, Value};

pub(super) fn describe(beliefs: &mut Beliefs, model: &Model) {
    let program = &model.program;
    for (proc, data) in &program.procs {
        let outputs = operands(beliefs, model, &data.outputs);
        beliefs.add(model, proc, format!("outputs{outputs}"));
        if !data.open {
            beliefs.add(model, proc, "closed".to_owned());
        }
        for &call in &data.calls {
            let data = &program.calls[call];
            let arguments = operands(beliefs, model, &data.arguments);
            let call = beliefs.name(instruction_of(model, call));
            beliefs.add(model, proc, format!("call {call}{arguments}"));
        }
    }
    for value in program.values.keys() {
        let Some(proc) = program.proc_of(value) else { continue };
        let own = model.origins[value].map(|ir| beliefs.name(ir));
        let source = match program.values[value].def {
            Def::Copy(_) => own.is_some().then(|| copied(beliefs, model, value)),
            // The tester computes these itself.
            Def::Apply(..) | Def::Phi(_) | Def::Unknown if own.is_some() => None,
            _ => {
                beliefs.add(model, proc, definition(beliefs, model, value));
                Some(value.to_string())
            }
        };
        if let Some((own, source)) = own.zip(source) {
            beliefs.add(model, proc, format!("copy {own} {source}"));
        }
    }
}

/// The line that gives a variable of the model its value.
fn definition(beliefs: &Beliefs, model: &Model, value: Value) -> String {
    let program = &model.program;
    let block = program.point(value).expect("it has a place").block;
    let here = block_name(beliefs, model, block);
    match program.values[value].def {
        Def::Input(index) => format!("input {value} {index}"),
        Def::Result(call, index) => {
            format!("result {value} {} {index}", beliefs.name(instruction_of(model, call)))
        }
        Def::Phi(_) => {
            let edges = program.blocks[block].predecessors.iter().zip(program.operands(value));
            let edges = edges.map(|(&from, &incoming)| {
                let from = block_name(beliefs, model, from);
                format!(" {from} {}", operand(beliefs, model, incoming))
            });
            format!("phi {value} {here}{}", edges.collect::<String>())
        }
        Def::Apply(..) | Def::Copy(_) | Def::Unknown => format!("unknown {value} {here}"),
    }
}

fn instruction_of(model: &Model, call: Call) -> Inst {
    let point = model.program.calls[call].at;
    model.instructions(point.block).find(|&(_, at)| at == point).expect("it is there").0
}

fn block_name(beliefs: &Beliefs, model: &Model, block: Block) -> String {
    let number = model.blocks[block].ir.map(|ir| beliefs.numbers[&ir.as_value()]);
    number.map_or("exit".to_owned(), |number| number.to_string())
}

fn operands(beliefs: &Beliefs, model: &Model, values: &[Value]) -> String {
    values.iter().map(|&value| format!(" {}", operand(beliefs, model, value))).collect()
}

/// Looks through the copies that only the model has.
fn operand(beliefs: &Beliefs, model: &Model, value: Value) -> String {
    match (model.origins[value], model.program.values[value].def) {
        (Some(ir), _) => beliefs.name(ir),
        (None, Def::Copy(_)) => copied(beliefs, model, value),
        (None, _) => value.to_string(),
    }
}

/// The source of a copy, after `~` if an annotation on the way may make it poison.
fn copied(beliefs: &Beliefs, model: &Model, copy: Value) -> String {
    let program = &model.program;
    let (mut value, mut is_annotated) = (copy, false);
    while let Def::Copy(source) = program.values[value].def
        && (value == copy || model.origins[value].is_none())
    {
        is_annotated |= program.values[value].annotation != Annotation::NONE;
        value = source;
    }
    format!("{}{}", if is_annotated { "~" } else { "" }, operand(beliefs, model, value))
}
