//! Flags, attributes and metadata. They are drawn anew for each copy of a computation, and need
//! not be true.

use fastrand::Rng;
use inkwell::attributes::Attribute;
use inkwell::types::AnyType;
use inkwell::values::{BasicMetadataValueEnum, InstructionOpcode, InstructionValue, MetadataValue};

use super::{Kind, Unit, one_of, record_size};
use crate::llvm::edit;

pub fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

/// How an access is tagged for TBAA.
#[derive(Clone, Copy)]
pub enum Tag {
    Char,
    Scalar(Kind),
    /// The number at this index in a record, counting those of the array.
    Field(u64),
    /// A type that nothing in memory has.
    Foreign,
}

impl<'c> Unit<'c> {
    pub fn add_flags(&self, it: InstructionValue<'c>, rng: &mut Rng) {
        use InstructionOpcode::*;
        let mut draw = || chance(rng, self.style.flag_rate);
        let outcome = match it.get_opcode() {
            Add | Sub | Mul | Shl | Trunc => {
                edit::set_wrap_flags(it, draw(), draw());
                Ok(())
            }
            UDiv | SDiv | LShr | AShr => it.set_exact_flag(draw()),
            Or => it.set_disjoint_flag(draw()),
            ZExt => it.set_non_negative_flag(draw()),
            ICmp => it.set_same_sign_flag(draw() && draw()),
            _ => Ok(()),
        };
        outcome.expect("the opcode has the flag");
        if chance(rng, self.style.flag_rate / 8) {
            self.attach(it, "note", self.context.metadata_node(&[]));
        }
    }

    pub fn gep_flags(&self, rng: &mut Rng) -> u32 {
        let all = [edit::INBOUNDS, edit::INBOUNDS, edit::INBOUNDS | edit::NUW, edit::NUSW];
        if chance(rng, 2 * self.style.flag_rate) { one_of(rng, &all) } else { 0 }
    }

    fn range(&self, rng: &mut Rng) -> [u64; 2] {
        let half = 1 << (self.number.get_bit_width() - 1);
        let favourite = &mut Rng::with_seed(self.style.favourites);
        let rng = if chance(rng, 80) { favourite } else { rng };
        one_of(rng, &[[0, 2], [0, 4], [0, half], [1, 0]])
    }

    /// What may be said of a value, as an attribute or as metadata, with its number if it has one.
    fn promises(&self, kind: Kind, rng: &mut Rng) -> Vec<(&'static str, u64)> {
        let size = record_size(self.number);
        let mut all = match kind {
            Kind::Number => vec![("range", 0)],
            Kind::Record => {
                vec![("nonnull", 0), ("align", one_of(rng, &[8, 8, 16])), ("dereferenceable", size)]
            }
            Kind::Cell => {
                vec![("nonnull", 0), ("align", 2), ("dereferenceable", self.number_size())]
            }
            Kind::Depth => return Vec::new(),
            _ => Vec::new(),
        };
        all.push(("noundef", 0));
        all.retain(|_| chance(rng, self.style.promise_rate));
        all
    }

    pub fn attribute(&self, name: &str, number: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), number)
    }

    /// For a result or an argument.
    pub fn value_attributes(&self, kind: Kind, rng: &mut Rng) -> Vec<Attribute> {
        let promises = self.promises(kind, rng).into_iter();
        let attribute = |(name, number)| match name {
            "range" => edit::range(self.number, self.range(rng)),
            _ => self.attribute(name, number),
        };
        promises.map(attribute).collect()
    }

    pub fn parameter_attributes(&self, kind: Kind, rng: &mut Rng) -> Vec<Attribute> {
        let mut attributes = self.value_attributes(kind, rng);
        if matches!(kind, Kind::Record | Kind::Cell) {
            if chance(rng, self.style.reference_rate) {
                attributes.push(self.attribute("noundef", 0));
                let is_cell = kind == Kind::Cell;
                let size = if is_cell { self.number_size() } else { record_size(self.number) };
                attributes.push(self.attribute("dereferenceable", size));
                attributes.push(self.attribute("align", if is_cell { size } else { 8 }));
            }
            if chance(rng, self.style.noalias_rate) {
                attributes.push(self.attribute("noalias", 0));
            }
            if chance(rng, self.style.noalias_rate / 4) {
                attributes.push(self.attribute("readonly", 0));
            }
        }
        attributes
    }

    /// What a procedure promises to do, or not to do, through a pointer parameter.
    pub fn restrictions(&self, kind: Kind, rng: &mut Rng) -> Vec<Attribute> {
        // Four bits of `CaptureComponents` for the result, and above them four for other copies.
        let (nothing, only_returned, read_only) = (0x00, 0x0f, 0x77);
        let mut all = vec![
            self.attribute("writeonly", 0),
            edit::initializes(self.context, self.number_size()),
            self.attribute("captures", one_of(rng, &[nothing, only_returned, read_only])),
        ];
        all.extend(chance(rng, 30).then(|| self.attribute("dead_on_return", 0)));
        all.retain(|_| {
            matches!(kind, Kind::Record | Kind::Cell) && chance(rng, self.style.restriction_rate)
        });
        all
    }

    pub fn byval(&self) -> Attribute {
        let kind = Attribute::get_named_enum_kind_id("byval");
        self.context.create_type_attribute(kind, self.record.as_any_type_enum())
    }

    pub fn add_load_metadata(&self, load: InstructionValue<'c>, kind: Kind, rng: &mut Rng) {
        for (name, number) in self.promises(kind, rng) {
            let operands = match (name, number) {
                ("range", _) => {
                    self.range(rng).map(|it| self.number.const_int(it, false).into()).into()
                }
                (_, 0) => Vec::new(),
                _ => vec![self.word(number)],
            };
            self.attach(load, name, self.context.metadata_node(&operands));
        }
    }

    pub fn add_tag(&self, access: InstructionValue<'c>, tag: Tag) {
        let node =
            |operands: &[_]| BasicMetadataValueEnum::from(self.context.metadata_node(operands));
        let name = |text| self.context.metadata_string(text).into();
        let char = node(&[name("char"), node(&[name("root")]), self.word(0)]);
        let scalar = |text| node(&[name(text), char, self.word(0)]);
        let (accessed, index) = match tag {
            Tag::Char => (char, None),
            Tag::Scalar(Kind::Number) => (scalar("number"), None),
            Tag::Scalar(_) => (scalar("pointer"), None),
            Tag::Field(index) => (scalar("number"), Some(index)),
            Tag::Foreign => (scalar("foreign"), None),
        };
        let offset = |index| self.word(index * self.number_size());
        let base = index.map_or(accessed, |_| {
            let fields = (0..5).flat_map(|index| [accessed, offset(index)]);
            node(&[name("record")].into_iter().chain(fields).collect::<Vec<_>>())
        });
        let tag = self.context.metadata_node(&[base, accessed, offset(index.unwrap_or(0))]);
        self.attach(access, "tbaa", tag);
    }

    /// Puts a store in the one alias scope, or lets a load promise to avoid it.
    pub fn add_scope(&self, access: InstructionValue<'c>) {
        let name = |text| self.context.metadata_string(text).into();
        let domain = self.context.metadata_node(&[name("domain")]);
        let scope = self.context.metadata_node(&[name("scope"), domain.into()]);
        let is_load = access.get_opcode() == InstructionOpcode::Load;
        self.attach(
            access,
            if is_load { "noalias" } else { "alias.scope" },
            self.context.metadata_node(&[scope.into()]),
        );
    }

    /// Lets a store promise that nothing is written through the copy of a pointer that it makes.
    pub fn limit_capture(&self, store: InstructionValue<'c>) {
        let components =
            ["address", "read_provenance"].map(|it| self.context.metadata_string(it).into());
        self.attach(store, "captures", self.context.metadata_node(&components));
    }

    fn word(&self, value: u64) -> BasicMetadataValueEnum<'c> {
        self.context.i64_type().const_int(value, false).into()
    }

    fn attach(&self, to: InstructionValue<'c>, name: &str, node: MetadataValue<'c>) {
        to.set_metadata(node, self.context.get_kind_id(name)).expect("it is a node");
    }
}
