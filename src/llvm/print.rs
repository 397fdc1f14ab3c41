//! The output of `print<herbrand-eq>` and `print<herbrand-model>`.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::ir::Host;
use super::lower::Model;
use super::options::RewriteKind;
use super::plan::Rewrite;
use crate::program::{Annotation, Block, Call, Def, OperatorKind, Point, Proc, Value};

/// One line for each equality that would justify a rewrite.
pub(super) fn equalities(host: &Host, rewrites: &[Rewrite]) -> String {
    let mut text = String::new();
    let rewrites: Vec<_> = rewrites.iter().filter_map(|it| Some((it, it.replacement()?))).collect();
    for rewrites in rewrites.chunk_by(|a, b| a.0.function == b.0.function) {
        text += &format!("equalities in {}:\n", host.operand_name(rewrites[0].0.function));
        for (Rewrite { kind, old, .. }, new) in rewrites {
            let (left, right) = match kind {
                RewriteKind::Compares => {
                    (host.operand_name(old.operand(0)), host.operand_name(old.operand(1)))
                }
                _ => (host.operand_name(*old), new.describe(host)),
            };
            text += &format!("  {left} = {right}  ; {}\n", kind.name());
        }
    }
    text
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Statement {
    Call(Call),
    Assign(Value),
}

/// The procedures of the model. A value that the module does not have is named `v` and a number.
pub(super) fn model(host: &Host, model: &Model) -> String {
    let program = &model.program;
    let mut statements = SecondaryMap::<Block, BTreeSet<(Point, Statement)>>::new();
    let assignments = program
        .values
        .keys()
        .filter_map(|value| Some((program.point(value)?, Statement::Assign(value))));
    for (point, statement) in
        assignments.chain(program.calls.iter().map(|(call, data)| (data.at, Statement::Call(call))))
    {
        statements[point.block].insert((point, statement));
    }

    let printer = Printer { host, model };
    let mut text = String::new();
    for (proc, data) in &program.procs {
        let inputs = printer.list(data.inputs.iter().map(|input| input.value));
        text += &format!(
            "{}{}({inputs}) {{\n",
            if data.open { "open " } else { "" },
            printer.proc(proc)
        );
        for block in program.blocks_of(proc) {
            let from: Vec<_> =
                program.blocks[block].predecessors.iter().map(|&it| printer.block(it)).collect();
            let from =
                if from.is_empty() { String::new() } else { format!(" from {}", from.join(", ")) };
            text += &format!("{}:{from}\n", printer.block(block));
            text.extend(
                statements[block]
                    .iter()
                    .filter_map(|&(_, it)| printer.statement(it))
                    .map(|it| format!("  {it}\n")),
            );
        }
        if data.exit.is_some() {
            text += &format!("  return ({})\n", printer.list(data.outputs.iter().copied()));
        }
        text += "}\n";
    }
    text
}

struct Printer<'a> {
    host: &'a Host,
    model: &'a Model,
}

impl Printer<'_> {
    fn value(&self, value: Value) -> String {
        self.model.origins[value].map_or_else(|| value.to_string(), |ir| self.host.operand_name(ir))
    }

    fn list(&self, values: impl Iterator<Item = Value>) -> String {
        values.map(|value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn proc(&self, proc: Proc) -> String {
        self.host.operand_name(self.model.functions[proc].ir)
    }

    fn block(&self, block: Block) -> String {
        let info = self.model.blocks[block];
        let name = info.ir.map_or("exit".to_owned(), |ir| self.host.operand_name(ir.as_value()));
        if info.is_return_edge { name + ".returned" } else { name }
    }

    fn statement(&self, statement: Statement) -> Option<String> {
        let program = &self.model.program;
        let value = match statement {
            Statement::Assign(value) => value,
            Statement::Call(call) => {
                let data = &program.calls[call];
                return Some(format!(
                    "{call}: {}({})",
                    self.proc(data.callee),
                    self.list(data.arguments.iter().copied())
                ));
            }
        };
        let mut operands = program.operands(value).to_vec();
        // An operator is named after one of its instructions, so it takes the operands as that does.
        if let Def::Apply(operator, _) = program.values[value].def
            && let Some(example) = self.model.operators.examples[operator]
            && example.is_mirrored()
        {
            operands.reverse();
        }
        let operands = self.list(operands.into_iter());
        let right = match program.values[value].def {
            Def::Input(_) => return None,
            Def::Unknown => "?".to_owned(),
            Def::Copy(_) => operands,
            Def::Phi(_) => format!("phi({operands})"),
            Def::Result(call, index) => format!("{call}.{index}"),
            Def::Apply(operator, _) => {
                let name = self.model.operators.examples[operator].map_or(
                    "extractvalue".to_owned(),
                    |it| match it.as_call() {
                        Some(call) => self.host.operand_name(call.called_operand()),
                        None => self.host.operation_name(it),
                    },
                );
                let choice = if program.operators[operator].kind == OperatorKind::NonDeterministic {
                    "any "
                } else {
                    ""
                };
                format!("{choice}{name}({operands})")
            }
        };
        let annotation = match program.values[value].annotation {
            Annotation::NONE => String::new(),
            annotation => format!(" unless poison{}", annotation.number()),
        };
        Some(format!("{} := {right}{annotation}", self.value(value)))
    }
}
