//! Lowers the instructions of one function.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flow::Flow;
use super::{Compare, Model, operators};
use crate::llvm::ir::{AnnotationSet, BasicBlock, Decoded, Host, Opcode, Phi, Type, Val};
use crate::program::{Annotation, Block, Def, OperatorKind, Point, Proc, Value};

/// Each field costs a value at each phi and call, and ABIs return far smaller aggregates than this.
const MAX_FIELDS: usize = 64;

pub(super) type Values = SmallVec<[Value; 4]>;

pub(super) struct Body<'a> {
    pub(super) host: &'a Host,
    pub(super) model: &'a mut Model,
    pub(super) proc: Proc,
    /// The fields of the aggregates that are put together from known ones.
    pub(super) fields: FxHashMap<Val, Values>,
    phis: Vec<(Phi, Value)>,
}

/// How many fields of a value of this type have values of their own.
pub(super) fn tracked_fields(ty: Type) -> usize {
    ty.field_count().filter(|&count| count <= MAX_FIELDS).unwrap_or(0)
}

pub(super) fn lower(host: &Host, model: &mut Model, flow: &Flow, proc: Proc) {
    let mut body = Body { host, model, proc, fields: FxHashMap::default(), phis: Vec::new() };
    body.parameters();
    let mut size = 0;
    for (instruction, point) in flow.instructions() {
        body.instruction(instruction, point);
        size += 1;
    }
    body.model.functions[proc].size = size;
    body.model.instruction_count += size;
    body.complete_phis();
    body.outputs();
}

impl Body<'_> {
    pub(super) fn add(&mut self, def: Def, point: Point) -> Value {
        self.model.program.add_value(def, Some(point))
    }

    /// `value`, or a copy of it with an annotation if there are annotations.
    pub(super) fn guarded(
        &mut self,
        value: Value,
        annotations: AnnotationSet,
        point: Point,
    ) -> Value {
        let annotation = self.model.operators.annotation(annotations, None);
        if annotation == Annotation::NONE {
            return value;
        }
        let copy = self.add(Def::Copy(value), point);
        self.model.program.values[copy].annotation = annotation;
        copy
    }

    fn parameters(&mut self) {
        let start = Point::start(self.model.program.procs[self.proc].entry);
        let parameters = self.model.functions[self.proc].ir.parameters().map(|parameter| {
            let facts = parameter.parameter_facts();
            let sealed = parameter.ty().may_point() && facts.restricts_access;
            (parameter, facts, self.model.program.add_input(self.proc, sealed))
        });
        for (parameter, facts, input) in parameters.collect::<SmallVec<[_; 8]>>() {
            if facts.is_noalias {
                self.model.has_noalias_parameter.insert(self.proc);
            }
            let value = if hazard!("byval-parameter", facts.is_copy) || facts.is_swifterror {
                self.add(Def::Unknown, start)
            } else {
                let own =
                    guard!("parameter-annotations", parameter.annotations(), Default::default());
                self.guarded(input, own, Point { position: 1, ..start })
            };
            if parameter.ty().is_data() {
                self.model.bind(self.proc, parameter.val(), value);
            }
        }
    }

    fn instruction(&mut self, decoded: &Decoded, point: Point) {
        let Decoded { ir: instruction, opcode, .. } = *decoded;
        let has_ieee_floats = self.model.functions[self.proc].facts.has_ieee_floats;
        let value = if matches!(opcode, Opcode::LLVMBr | Opcode::LLVMSwitch | Opcode::LLVMRet) {
            return;
        } else if let Some(phi) = instruction.as_phi() {
            Some(self.phi(phi, point.block))
        } else if let Some(call) = instruction.as_call() {
            if let Some(condition) = call.assumed() {
                self.model.assume(condition, point);
            }
            self.call(call, decoded, point)
        } else if let Some(kind) = operators::kind_of(instruction, opcode, has_ieee_floats) {
            Some(self.operation(decoded, kind, point))
        } else {
            self.memory_instruction(decoded, point)
        };
        if decoded.has_value && instruction.ty().is_data() {
            let value = value.unwrap_or_else(|| self.add(Def::Unknown, point));
            match opcode {
                Opcode::LLVMCallBr => {
                    _ = self.model.partial_results.insert(instruction.val(), value)
                }
                _ => self.model.bind(self.proc, instruction.val(), value),
            }
        }
    }

    fn operation(&mut self, decoded: &Decoded, kind: OperatorKind, point: Point) -> Value {
        let Decoded { ir: instruction, opcode, .. } = *decoded;
        let before = point.just_before();
        let mut operands = Values::new();
        instruction.operands().for_each(|it| operands.push(self.model.operand(it, before)));
        if matches!(opcode, Opcode::LLVMICmp | Opcode::LLVMFCmp)
            && hazard!("mirrored-comparison", instruction.is_mirrored())
        {
            operands.swap(0, 1);
        }
        if matches!(opcode, Opcode::LLVMExtractValue | Opcode::LLVMInsertValue) {
            let (aggregate, index) =
                (instruction.operand(0), instruction.field_index().expect("one index"));
            if opcode == Opcode::LLVMInsertValue {
                let count = tracked_fields(instruction.ty());
                let field =
                    |it| if it == index { operands[1] } else { self.field(aggregate, it, before) };
                let fields = (0..count).map(field).collect();
                self.fields.insert(instruction.val(), fields);
            } else if let Some(&field) =
                self.fields.get(&aggregate).and_then(|fields| fields.get(index))
            {
                return self.add(Def::Copy(field), point);
            }
        }
        let value = self.apply(decoded, kind, &operands, point);
        if opcode == Opcode::LLVMICmp {
            let (ty, operands) = (instruction.operand(0).ty(), [operands[0], operands[1]]);
            let is_of_integers = ty.is_integer();
            self.model.compares.push(Compare { result: value, operands, is_of_integers });
            // Two fat pointers that compare equal may still differ, so the test proves no equality.
            if ty.is_pointer() && hazard!("wide-pointer-comparison", self.host.width(ty).is_none())
            {
                self.model.program.values[value].def = Def::Unknown;
            }
        }
        value
    }

    pub(super) fn apply(
        &mut self,
        operation: &Decoded,
        kind: OperatorKind,
        operands: &[Value],
        point: Point,
    ) -> Value {
        let Model { program, operators, .. } = self.model;
        let operator = operators.intern(self.host, program, operation, operands.len(), kind);
        let operands = program.list(operands);
        let value = program.add_value(Def::Apply(operator, operands), Some(point));
        let own = guard!("operation-annotations", operation.annotations(), Default::default());
        program.values[value].annotation = operators.annotation(own, Some(operation.opcode));
        value
    }

    /// The value of a field of `aggregate`, which is used at `point`.
    fn field(&mut self, aggregate: Val, index: usize, point: Point) -> Value {
        if let Some(&known) = self.fields.get(&aggregate).and_then(|fields| fields.get(index)) {
            return known;
        }
        if let Some(constant) = aggregate.constant_field(index) {
            return self.model.operand(constant, point);
        }
        let whole = self.model.operand(aggregate, point);
        let operator = self.model.operators.field(&mut self.model.program, index);
        let operands = self.model.program.list(&[whole]);
        self.add(Def::Apply(operator, operands), point)
    }

    /// Adds the value of a phi, which gets its operands once all values exist. With fast-math flags it
    /// stays unknown.
    fn phi(&mut self, phi: Phi, block: Block) -> Value {
        let value = self.add(Def::Unknown, Point::start(block));
        if guard!("fast-math-phi", !phi.has_fast_math_flags()) {
            self.phis.push((phi, value));
            let fields: Values = (0..tracked_fields(phi.ty()))
                .map(|_| self.add(Def::Unknown, Point::start(block)))
                .collect();
            if !fields.is_empty() {
                self.fields.insert(phi.val(), fields);
            }
        }
        value
    }

    fn complete_phis(&mut self) {
        // `slots` has the position of each predecessor among those of the block `slots_of`. It is never
        // cleared, since the entries that the phis of a block look up have just been written.
        let (mut slots, mut slots_of) = (FxHashMap::<Option<BasicBlock>, usize>::default(), None);
        let mut incoming = Vec::new();
        for (phi, value) in std::mem::take(&mut self.phis) {
            let block = self.model.program.point(value).expect("a phi has a place").block;
            let predecessors = &self.model.program.blocks[block].predecessors;
            if slots_of.replace(block) != Some(block) {
                slots.extend(predecessors.iter().map(|&from| self.model.blocks[from].ir).zip(0..));
            }
            // Unreachable predecessors have no slot, and repeated ones have one.
            incoming.clear();
            incoming.resize(predecessors.len(), phi.val());
            for (from, operand) in phi.incoming() {
                if let Some(&slot) = slots.get(&Some(from)) {
                    incoming[slot] = operand;
                }
            }
            let fields = self.fields.get(&phi).cloned().unwrap_or_default();
            self.join(block, &incoming, value, &fields);
        }
    }

    /// Defines `whole` and its `fields` as phis of one incoming value for each predecessor.
    fn join(&mut self, block: Block, incoming: &[Val], whole: Value, fields: &[Value]) {
        for (part, &phi) in [whole].iter().chain(fields).enumerate() {
            let mut operands = Values::new();
            for (slot, &operand) in incoming.iter().enumerate() {
                let point = Point::end(self.model.program.blocks[block].predecessors[slot]);
                operands.push(match part.checked_sub(1) {
                    Some(index) => self.field(operand, index, point),
                    None => self.model.operand(operand, point),
                });
            }
            self.model.program.values[phi].def = Def::Phi(self.model.program.list(&operands));
        }
    }

    /// Output 0 is the result, and its fields follow.
    fn outputs(&mut self) {
        let ty = self.model.functions[self.proc].ir.return_type();
        if ty.is_void() {
            return;
        }
        let (entry, exit) =
            (self.model.program.procs[self.proc].entry, self.model.program.procs[self.proc].exit);
        let start = Point::start(exit.unwrap_or(entry));
        let outputs: Vec<_> =
            (0..=tracked_fields(ty)).map(|_| self.add(Def::Unknown, start)).collect();
        if let Some(exit) = exit {
            let returning = self.model.program.blocks[exit]
                .predecessors
                .iter()
                .filter_map(|&it| self.model.blocks[it].ir);
            let returned: Vec<_> = returning.map(|block| block.terminator().operand(0)).collect();
            self.join(exit, &returned, outputs[0], &outputs[1..]);
        }
        self.model.program.procs[self.proc].outputs = outputs;
    }
}
