//! Lowers the pointers and the constants that the searches for cells ask for.

use super::thread_locals::in_running_thread;
use crate::llvm::ir::{Host, Type};
use crate::llvm::lower::{Llvm, Model};
use crate::memory::{Address, Anchor, Lowered};
use crate::program::{Annotation, Point, Proc, Program, Value};

pub(super) struct Lowering<'a> {
    pub(super) host: &'a Host,
    pub(super) model: &'a mut Model,
}

impl Lowered<Llvm> for Lowering<'_> {
    fn program(&self) -> &Program {
        &self.model.program
    }

    fn program_mut(&mut self) -> &mut Program {
        &mut self.model.program
    }

    fn parameter_count(&self, proc: Proc) -> usize {
        self.model.functions[proc].parameter_count
    }

    fn has_result(&self, proc: Proc) -> bool {
        !self.model.functions[proc].ir.return_type().is_void()
    }

    fn has_noalias_parameter(&self, proc: Proc) -> bool {
        self.model.has_noalias_parameter.contains(proc)
    }

    fn is_named(&self, value: Value) -> bool {
        self.model.origins[value].is_some()
    }

    fn address(&mut self, anchor: Anchor, at: Point) -> Option<Address<Llvm>> {
        let Self { host, model } = self;
        let block = &model.program.blocks[at.block];
        let pointer = match anchor {
            Anchor::Parameter(index) => {
                model.functions[block.proc].ir.parameters().nth(index)?.val()
            }
            Anchor::Constant(atom) => model.origins[atom]?,
            Anchor::Result => {
                let returns = &block.predecessors[..];
                let &[only] = guard!("single-return", returns, &returns[..1]) else { return None };
                model.blocks[only].ir?.terminator().operand(0)
            }
        };
        let address = model.address(host, pointer, at);
        let is_thread_local = pointer.as_global().is_some_and(|it| it.is_thread_local());
        Some(if is_thread_local { in_running_thread(model, *address).start() } else { address })
    }

    fn zero(&mut self, ty: Type, at: Point) -> Value {
        self.model.zero(ty, at)
    }

    fn constant_at(&mut self, atom: Value, offset: i64, ty: Type, at: Point) -> Option<Value> {
        let constant = self.host.constant_at(self.model.origins[atom]?, offset, ty)?;
        Some(self.model.operand(constant, at))
    }

    fn initial_at(&mut self, atom: Value, offset: i64, ty: Type, at: Point) -> Option<Value> {
        let constant = self.host.initial_at(self.model.origins[atom]?, offset, ty)?;
        Some(self.model.operand(constant, at))
    }

    fn fresh_annotation(&mut self) -> Annotation {
        self.model.operators.fresh_annotation()
    }
}
