//! The toy language as a front end of memory.

use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::generate::{CONSTANT, INDICES, Id, Item, Kind, PRIVATE, RECORD, Sample, WORD};
use crate::memory::{
    Address, Anchor, EventKind, Events, Extent, Invocation, Ir, Length, Load, Lowered, Oracle,
    Origin, Place, PrivateGlobal, PrivateGlobals, Reach, Source,
};
use crate::program::{
    Annotation, AnnotationKind, Block, Def, OperatorData, Point, Proc, Program, Value,
};

/// The number in each record of the constant global. Its pointers lead to the first global.
pub(super) const CONSTANT_NUMBER: u8 = 9;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Toy;

impl Ir for Toy {
    type Instruction = Id;
    type Pointer = Id;
    type Type = Kind;
    type Tag = Kind;
}

impl Sample {
    /// A pointer without its constant offsets, and their sum. A global is the item of its number.
    fn base(&self, pointer: Id) -> (Id, i64) {
        match self.items[pointer].0 {
            Item::Global(global, offset) => (global, offset),
            Item::Step(from, bytes) => {
                let (base, offset) = self.base(from);
                (base, offset + bytes)
            }
            _ => (pointer, 0),
        }
    }

    fn object(&self, pointer: Id) -> Id {
        let (base, _) = self.base(pointer);
        if let Item::Index(from) = self.items[base].0 { self.object(from) } else { base }
    }

    fn origin(&self, object: Id) -> Origin {
        match self.items[object].0 {
            Item::Global(..) => Origin::Global,
            Item::Local => Origin::Local,
            Item::Parameter(index) => Origin::Parameter(index as u16),
            _ => Origin::Unknown,
        }
    }

    pub(super) fn private_globals(&self) -> PrivateGlobals<Toy> {
        let mut global = PrivateGlobal {
            loads: Vec::new(),
            stores: Vec::new(),
            has_one_type: false,
            is_stored_on_reentry: true,
        };
        for (id, (item, _)) in self.items.iter().enumerate() {
            match *item {
                Item::Load { from, .. } if self.object(from) == PRIVATE => global.loads.push(id),
                Item::Store { to, .. } if self.object(to) == PRIVATE => global.stores.push(id),
                _ => {}
            }
        }
        PrivateGlobals::new(vec![(PRIVATE, global)], EntitySet::new(), false)
    }
}

pub(super) struct Aliases<'a> {
    sample: &'a Sample,
    captured: FxHashSet<Id>,
}

impl<'a> Aliases<'a> {
    pub(super) fn new(sample: &'a Sample) -> Self {
        let stored = sample.items.iter().filter_map(|(item, _)| match *item {
            Item::Store { value, .. } => Some(value),
            _ => None,
        });
        let returned = sample.functions.iter().filter_map(|function| function.result);
        let mut captured: FxHashSet<_> =
            stored.chain(returned).map(|id| sample.object(id)).collect();
        // Each round follows a capture up one call.
        for _ in sample.functions.iter().flat_map(|function| &function.parameters) {
            for (item, _) in &sample.items {
                let Item::Call(callee, arguments) = item else { continue };
                for (parameter, &argument) in
                    sample.functions[*callee].parameters.iter().zip(arguments)
                {
                    if captured.contains(parameter) {
                        captured.insert(sample.object(argument));
                    }
                }
            }
        }
        Self { sample, captured }
    }
}

impl Oracle<Toy> for Aliases<'_> {
    fn may_alias(&self, _: Proc, a: Extent<Toy>, b: Extent<Toy>) -> bool {
        let [(base_a, start_a), (base_b, start_b)] = [a, b].map(|it| self.sample.base(it.pointer));
        if let Some((size_a, size_b)) = a.bytes.zip(b.bytes).filter(|_| base_a == base_b) {
            return start_a < start_b + size_b && start_b < start_a + size_a;
        }
        let objects = [a, b].map(|it| self.sample.object(it.pointer));
        let is_identified =
            |&id: &Id| matches!(self.sample.origin(id), Origin::Global | Origin::Local);
        let is_hidden = |&id: &Id| self.is_function_local(id) && !self.may_be_captured(id);
        objects[0] == objects[1]
            || !(objects.iter().all(is_identified) || objects.iter().any(is_hidden))
    }

    fn tags_may_alias(&self, _: Proc, a: Kind, b: Kind) -> bool {
        a == b
    }

    fn offsets(&self, pointer: Id, object: Id) -> Option<[i64; 2]> {
        let (base, offset) = self.sample.base(pointer);
        let Item::Index(from) = self.sample.items[base].0 else {
            return (base == object).then_some([offset; 2]);
        };
        let [least, greatest] = self.offsets(from, object)?;
        Some([least + offset, greatest + offset + (INDICES - 1) * RECORD])
    }

    fn is_function_local(&self, object: Id) -> bool {
        self.sample.origin(object) == Origin::Local
    }

    fn may_be_captured(&self, object: Id) -> bool {
        self.captured.contains(&object)
    }

    /// Unknown code gets no arguments, and a summary lists each write through an uncaptured one.
    fn may_write_lent(&self, _: Proc, _: Id, _: Extent<Toy>, _: Option<Proc>) -> bool {
        false
    }

    fn is_constant(&self, global: Id) -> bool {
        global == CONSTANT
    }

    fn is_declaration(&self, _: Id) -> bool {
        false
    }

    fn supplies_errno(&self) -> bool {
        false
    }

    fn is_aligned_to_its_size(&self, _: Id) -> bool {
        true
    }

    fn leads_straight_to(&self, _: Id, _: Id) -> bool {
        false
    }

    fn has_use_that_rejects_poison(&self, _: Id) -> bool {
        false
    }

    fn initializes(&self, _: Id, _: usize, _: Range<i64>) -> bool {
        false
    }

    fn only_writes(&self, _: Id, _: Option<usize>) -> bool {
        false
    }
}

pub(super) struct Model<'a> {
    pub(super) sample: &'a Sample,
    pub(super) program: Program,
    pub(super) events: Events<Toy>,
    /// The block of each node of each function.
    pub(super) blocks: Vec<Vec<Block>>,
    pub(super) points: FxHashMap<Id, Point>,
    pub(super) values: FxHashMap<Id, Value>,
    /// The constant that each atom stands for, which the sample need not have.
    pub(super) atoms: Vec<(Value, Item)>,
    annotations: u32,
}

impl<'a> Model<'a> {
    pub(super) fn new(sample: &'a Sample) -> Self {
        let (program, events, blocks, points, values, atoms) = Default::default();
        let mut model =
            Self { sample, program, events, blocks, points, values, atoms, annotations: 0 };
        for (id, (item, _)) in sample.items.iter().enumerate() {
            if let Item::Number(_) | Item::Global(..) = item {
                let atom = model.atom(item.clone());
                model.values.insert(id, atom);
            }
        }
        for function in &sample.functions {
            model.program.add_proc(function.is_exported);
        }
        model.program.procs.keys().for_each(|proc| model.lower(proc));
        model.program.procs.values_mut().for_each(|proc| proc.open |= proc.callers.is_empty());
        model
    }

    fn atom(&mut self, constant: Item) -> Value {
        let known = self.atoms.iter().find(|(_, item)| *item == constant).map(|&(atom, _)| atom);
        known.unwrap_or_else(|| {
            let atom = self.program.add_atom(OperatorData::default());
            self.atoms.push((atom, constant));
            atom
        })
    }

    fn lower(&mut self, proc: Proc) {
        let function = &self.sample.functions[proc.index()];
        let successors: Vec<_> = function.nodes.iter().map(|node| &node.successors).collect();
        let blocks = self.program.add_blocks(proc, &successors, successors.len() - 1);
        let blocks: Vec<_> = blocks.into_iter().map(Option::unwrap).collect();
        for &parameter in &function.parameters {
            self.values.insert(parameter, self.program.add_input(proc, false));
        }
        for block in self.program.blocks_of(proc) {
            let node = &function.nodes[blocks.iter().position(|&it| it == block).unwrap()];
            for (&id, index) in node.body.iter().zip(1..) {
                self.instruction(id, Point { block, position: 4 * index });
            }
        }
        if let Some(result) = function.result {
            self.program.add_output(proc, self.values[&result]);
        }
        self.blocks.push(blocks);
    }

    fn locate(&self, pointer: Id) -> Address<Toy> {
        let ((base, offset), object) = (self.sample.base(pointer), self.sample.object(pointer));
        let origin = self.sample.origin(object);
        let is_opaque = !matches!(origin, Origin::Global | Origin::Local);
        let place = Place {
            pointer,
            base_pointer: base,
            object,
            origin,
            is_anchored: base == object,
            is_opaque,
        };
        Address::new(self.values[&base], offset, place)
    }

    fn instruction(&mut self, id: Id, point: Point) {
        let value = self.program.add_value(Def::Unknown, Some(point));
        self.values.insert(id, value);
        self.points.insert(id, point);
        let bytes = |pointer, count, tag| self.locate(pointer).at(0, Length::Exactly(count), tag);
        let events = match self.sample.items[id].0 {
            Item::Load { from, ty, is_tagged } => {
                let load =
                    Load { found: value, ty, is_noundef: id.is_multiple_of(2), has_scopes: false };
                vec![EventKind::Read(bytes(from, WORD, is_tagged.then_some(ty)), Some(load))]
            }
            Item::Store { to, value, ty, is_tagged } => {
                let stored = Source::Stored(self.values[&value], ty);
                vec![EventKind::Write(bytes(to, WORD, is_tagged.then_some(ty)), stored)]
            }
            Item::Zero(to) => vec![EventKind::Write(bytes(to, WORD, None), Source::Zeros)],
            Item::CopyRecord { to, from } => vec![
                EventKind::Read(bytes(from, RECORD, None), None),
                EventKind::Write(bytes(to, RECORD, None), Source::Copied),
            ],
            Item::Library => vec![EventKind::Clobber(Reach::Errno)],
            Item::Unknown => vec![EventKind::Clobber(Reach::Outside)],
            Item::Call(callee, ref arguments) => {
                let (returns, callee) = (self.sample.functions[callee].returns, Proc::new(callee));
                let call = self.program.add_call(callee, point);
                self.program.calls[call].arguments =
                    arguments.iter().map(|it| self.values[it]).collect();
                if returns.is_some() {
                    self.program.values[value].def = Def::Result(call, 0);
                }
                let address =
                    |&it: &Id| (self.sample.items[it].1 != Kind::Number).then(|| self.locate(it));
                vec![EventKind::Call(Invocation {
                    call: Some(call),
                    callees: smallvec![callee],
                    pointers: arguments.iter().map(address).collect(),
                    result: (returns == Some(Kind::Record)).then_some(value),
                    may_read_anything: true,
                })]
            }
            _ => Vec::new(),
        };
        events.into_iter().for_each(|kind| self.events.push(id, point, kind));
    }

    fn item_of(&self, value: Value) -> Option<Id> {
        self.values.iter().find(|&(_, &known)| known == value).map(|(&id, _)| id)
    }
}

impl Lowered<Toy> for Model<'_> {
    fn program(&self) -> &Program {
        &self.program
    }

    fn program_mut(&mut self) -> &mut Program {
        &mut self.program
    }

    fn parameter_count(&self, proc: Proc) -> usize {
        self.sample.functions[proc.index()].parameters.len()
    }

    fn has_result(&self, proc: Proc) -> bool {
        self.sample.functions[proc.index()].returns.is_some()
    }

    fn has_noalias_parameter(&self, _: Proc) -> bool {
        false
    }

    fn is_named(&self, value: Value) -> bool {
        self.item_of(value).is_some()
    }

    fn address(&mut self, anchor: Anchor, at: Point) -> Option<Address<Toy>> {
        let function = &self.sample.functions[self.program.blocks[at.block].proc.index()];
        Some(self.locate(match anchor {
            Anchor::Parameter(index) => function.parameters[index],
            Anchor::Constant(atom) => self.item_of(atom)?,
            Anchor::Result => function.result?,
        }))
    }

    fn zero(&mut self, _: Kind, _: Point) -> Value {
        self.atom(Item::Number(0))
    }

    fn constant_at(&mut self, atom: Value, offset: i64, _: Kind, _: Point) -> Option<Value> {
        let content =
            if offset % RECORD == 0 { Item::Number(CONSTANT_NUMBER) } else { Item::Global(0, 0) };
        (self.item_of(atom)? == CONSTANT).then(|| self.atom(content))
    }

    fn initial_at(&mut self, _: Value, _: i64, _: Kind, _: Point) -> Option<Value> {
        None
    }

    fn fresh_annotation(&mut self) -> Annotation {
        self.annotations += 1;
        Annotation::new(self.annotations, AnnotationKind::Varying)
    }
}
