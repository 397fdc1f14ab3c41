//! Makes a small valid module from a seed.
//!
//! Random code has few equal values, so this code repeats itself: it computes things again with
//! other flags, returns to the same places in memory, and passes one argument twice. Each module
//! has a [`Style`] that leaves out most features, so that the rest meet often. A few modules are of
//! another sort, which [`orderings`] makes.

mod annotations;
mod body;
mod calls;
mod control;
mod expressions;
mod memory;
mod orderings;
mod threads;

use std::cell::Cell;

use fastrand::Rng;
use inkwell::AddressSpace;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicType, BasicTypeEnum, IntType, StructType};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, GlobalValue, PointerValue};

use crate::interpret::TEMPLATE;
use crate::llvm::{self, edit};
use body::{Body, Recipe, STATEMENTS};
use expressions::EXPRESSIONS;

const PRELUDE: &str = include_str!("prelude.ll");
const ARRAY_LENGTH: u64 = 3;

/// What a value is for. Keeping to it makes most runs defined.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bool,
    /// The first parameter of each function, which bounds recursion.
    Depth,
    Number,
    /// Two numbers in a struct.
    Pair,
    /// A pointer to `{ number, number, [2 x number], number, record, code }`.
    Record,
    /// A pointer to a number.
    Cell,
    /// A pointer at [`Style::skew`] from a record, and so outside it.
    Skewed,
    /// A record as an integer.
    Address,
    /// A pointer to a function like `@hook`.
    Code,
}

#[derive(Clone, Copy, PartialEq)]
struct Val<'c> {
    kind: Kind,
    ir: BasicValueEnum<'c>,
}

impl Val<'_> {
    fn is_constant(self) -> bool {
        edit::is_constant(self.ir)
    }
}

impl Kind {
    fn of<'c>(self, ir: impl BasicValue<'c>) -> Val<'c> {
        Val { kind: self, ir: ir.as_basic_value_enum() }
    }
}

/// The most that a function does itself. The pass learns most from those that do little.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Effect {
    Computes,
    Reads,
    Writes,
    /// It shows values to the outside, and allocates.
    Shows,
    Anything,
}

/// Rates are in percent.
struct Style {
    statement_weights: Vec<u32>,
    expression_weights: Vec<u32>,
    /// The kinds of parameters, results and phis.
    kinds: Vec<Kind>,
    constants: [u64; 3],
    /// The numbers of a record that are accessed most, so that accesses meet.
    fields: [usize; 2],
    /// The seed of the operators that come up most.
    favourites: u64,
    flag_rate: u32,
    promise_rate: u32,
    /// How often a pointer is passed as C++ passes a reference.
    reference_rate: u32,
    noalias_rate: u32,
    /// How often a pointer parameter gets each of `writeonly`, `initializes` and their kin.
    restriction_rate: u32,
    undef_rate: u32,
    invoke_rate: u32,
    has_tags: bool,
    /// Many cells are `errno`.
    uses_errno: bool,
    /// Many cells are reached through a variable that points into the middle of a global.
    has_cursor: bool,
    /// The constant records are the elements of one array.
    has_array: bool,
    /// The addresses of internal variables may get into pointers.
    globals_escape: bool,
    /// Most pointer arguments are new locals, which the pass can show to be unaliased.
    lends_locals: bool,
    /// Most callees do one thing, as getters and setters do, and so have sharp summaries.
    is_terse: bool,
    /// Numbers that cross a call are put together from halves, and taken apart.
    packs: bool,
    /// Some accesses are in an alias scope, and some loads promise to avoid it.
    has_scopes: bool,
    /// How often a place has a varying index, and a call is recursive.
    index_rate: u32,
    recursion_rate: u32,
    skew: i64,
}

impl Style {
    fn new(rng: &mut Rng, record_size: u64, lends_locals: bool) -> Self {
        let mut vary = |weight: u32| weight * one_of(rng, &[0, 0, 0, 0, 0, 1, 1, 1, 3, 12]);
        let statement_weights = STATEMENTS.iter().map(|it| vary(it.weight)).collect();
        let expression_weights = EXPRESSIONS.iter().map(|it| vary(it.weight)).collect();
        let mut kinds = vec![Kind::Number, Kind::Number, Kind::Record];
        kinds.extend([Kind::Record; 2].into_iter().filter(|_| lends_locals));
        let common = [Kind::Record, Kind::Cell, Kind::Bool];
        kinds.extend(common.into_iter().filter(|_| rng.bool()));
        let uses_errno = rng.u32(..6) == 0;
        kinds.extend([Kind::Cell; 2].into_iter().filter(|_| uses_errno));
        let rare = [Kind::Address, Kind::Skewed, Kind::Code, Kind::Pair];
        kinds.extend(rare.into_iter().filter(|_| rng.u32(..5) == 0));
        Self {
            statement_weights,
            expression_weights,
            kinds,
            constants: [rng.u64(..2), rng.u64(1..5), one_of(rng, &[2, 3, 6, 64, 127, 128, !0, !1])],
            fields: [one_of(rng, &[0, 0, 1, 4]), rng.usize(..5)],
            favourites: rng.u32(..).into(),
            flag_rate: one_of(rng, &[0, 10, 35]),
            promise_rate: one_of(rng, &[0, 0, 10, 30, 50]),
            reference_rate: one_of(rng, &[0, 85]),
            noalias_rate: one_of(rng, &[0, 0, 20, 50]),
            restriction_rate: one_of(rng, &[0, 0, 0, 15, 30]),
            undef_rate: one_of(rng, &[0, 0, 0, 2, 8]),
            invoke_rate: one_of(rng, &[0, 0, 0, 40]),
            has_tags: rng.u32(..3) == 0,
            uses_errno,
            has_cursor: rng.u32(..10) == 0,
            has_array: rng.u32(..3) == 0,
            globals_escape: rng.u32(..3) == 0,
            lends_locals,
            is_terse: rng.bool(),
            packs: rng.u32(..10) == 0,
            has_scopes: rng.u32(..10) == 0,
            index_rate: one_of(rng, if uses_errno { &[5, 50, 75] } else { &[5, 5, 50] }),
            recursion_rate: one_of(rng, &[12, 12, 12, 50]),
            skew: one_of(rng, &[-1, 1]) * record_size as i64,
        }
    }

    fn has_casts(&self) -> bool {
        self.kinds.contains(&Kind::Address)
    }
}

fn one_of<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// What callers tend to pass for a parameter.
#[derive(Clone, Copy)]
enum Habit {
    Anything,
    SameAs(usize),
    Constant,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    /// It may be called through a pointer.
    Handler,
    /// It allocates a record and returns it.
    Constructor,
}

struct Procedure<'c> {
    ir: FunctionValue<'c>,
    parameters: Vec<(Kind, Habit)>,
    result: Option<Kind>,
    effect: Effect,
    role: Role,
    /// What its body computes outside all branches, for callers to compute again.
    recipes: Vec<(Recipe<'c>, Val<'c>)>,
}

impl Procedure<'_> {
    fn parameter_has(&self, index: usize, attribute: &str) -> bool {
        edit::has_attribute(self.ir, AttributeLoc::Param(index as u32), attribute)
    }
}

/// What the functions of a module share.
struct Unit<'c> {
    context: &'c Context,
    module: Module<'c>,
    style: Style,
    number: IntType<'c>,
    record: StructType<'c>,
    procedures: Vec<Procedure<'c>>,
    /// With the kind of what each holds.
    variables: Vec<(GlobalValue<'c>, Kind)>,
    records: Vec<PointerValue<'c>>,
    errno: GlobalValue<'c>,
    names: Cell<u32>,
}

/// Whether LLVM is to infer attributes for the module of this seed.
pub fn wants_attributes(seed: u64) -> bool {
    seed.is_multiple_of(3)
}

/// Whether the module of this seed comes from a sketch of [`orderings`].
pub fn is_about_orderings(seed: u64) -> bool {
    seed % 7 == 6
}

pub fn generate(context: &Context, seed: u64) -> Module<'_> {
    let rng = &mut Rng::with_seed(seed);
    if is_about_orderings(seed) {
        let module = llvm::parse(context, &format!("seed {seed}"), &orderings::module(rng));
        return module.expect("it is valid");
    }
    let mut unit = Unit::new(context, seed, rng);
    let count = rng.usize(2..=5);
    let has_handlers = unit.style.kinds.contains(&Kind::Code) || rng.u32(..8) == 0;
    for index in 0..count {
        let is_handler = has_handlers && index > 0 && index + 2 >= count;
        unit.declare_procedure(if is_handler { Role::Handler } else { Role::Plain }, rng);
    }
    if annotations::chance(rng, if unit.style.has_casts() { 60 } else { 15 }) {
        unit.declare_procedure(Role::Constructor, rng);
    }
    unit.define_globals(rng);
    for index in (0..unit.procedures.len()).rev() {
        unit.procedures[index].recipes = Body::new(&unit, index, rng.fork()).fill();
    }
    let is_needed = |it: GlobalValue| it.get_linkage() == Linkage::External && !it.is_declaration();
    edit::delete_unused(&unit.module, |it| !is_needed(it));
    unit.module
}

impl<'c> Unit<'c> {
    fn new(context: &'c Context, seed: u64, rng: &mut Rng) -> Self {
        let (byte, short) = (context.i8_type(), context.i16_type());
        let number = one_of(rng, &[byte, byte, byte, short, context.i32_type()]);
        let prelude = PRELUDE
            .replace("iN", &format!("i{}", number.get_bit_width()))
            .replace("RETURNS", one_of(rng, &["", "", "willreturn"]));
        let module = llvm::parse(context, &format!("seed {seed}"), &prelude).expect("it is valid");
        let (n, pointer) = (number.into(), context.ptr_type(AddressSpace::default()).into());
        // The pass can tell that a callee keeps no pointer only by its attributes.
        let lends_locals = wants_attributes(seed) && seed % 2 == 1;
        let fields = [n, n, number.array_type(2).into(), n, pointer, pointer];
        Self {
            context,
            errno: module.get_global("errno").expect("the prelude declares it"),
            module,
            style: Style::new(rng, record_size(number), lends_locals),
            number,
            record: context.struct_type(&fields, false),
            procedures: Vec::new(),
            variables: Vec::new(),
            records: Vec::new(),
            names: Cell::new(0),
        }
    }

    fn ty(&self, kind: Kind) -> BasicTypeEnum<'c> {
        match kind {
            Kind::Bool => self.context.bool_type().into(),
            Kind::Depth => self.integer_type(2).into(),
            Kind::Number => self.number.into(),
            Kind::Pair => self.context.struct_type(&[self.number.into(); 2], false).into(),
            Kind::Address => self.context.i64_type().into(),
            Kind::Record | Kind::Cell | Kind::Skewed | Kind::Code => {
                self.context.ptr_type(AddressSpace::default()).into()
            }
        }
    }

    fn integer_type(&self, bits: u32) -> IntType<'c> {
        self.context.custom_width_int_type(bits.try_into().expect("not 0")).expect("not too wide")
    }

    fn number_size(&self) -> u64 {
        u64::from(self.number.get_bit_width() / 8)
    }

    fn declared(&self, name: &str) -> FunctionValue<'c> {
        let name = name.replace("iN", &format!("i{}", self.number.get_bit_width()));
        self.module.get_function(&name).expect("the prelude declares it")
    }

    /// A name without digits that no other value in the module has. The interpreter goes by names
    /// to tell which allocation is which, and which loads the pass has made.
    fn fresh_name(&self) -> String {
        name(self.names.replace(self.names.get() + 1))
    }

    fn declare_procedure(&mut self, role: Role, rng: &mut Rng) {
        let index = self.procedures.len();
        let linkage = match rng.u32(..20) {
            _ if index == 0 => Linkage::External,
            0..3 => Linkage::External,
            3..5 => Linkage::LinkOnceODR,
            5 => Linkage::WeakAny,
            _ => Linkage::Internal,
        };
        let mut kinds = vec![Kind::Depth];
        let mut result = Some(one_of(rng, &self.style.kinds)).filter(|_| rng.u32(..6) > 0);
        if role == Role::Handler {
            kinds.extend([Kind::Record, Kind::Number, Kind::Number]);
            result = Some(Kind::Number);
        } else if role == Role::Constructor {
            kinds.push(Kind::Number);
            result = Some(if self.style.has_casts() { Kind::Address } else { Kind::Record });
        } else {
            // The world cannot tell these from records and numbers.
            let is_private = |it: &Kind| matches!(it, Kind::Skewed | Kind::Code | Kind::Pair);
            let drawn = (0..rng.usize(2..=5)).map(|_| one_of(rng, &self.style.kinds));
            kinds.extend(drawn.filter(|it| linkage != Linkage::External || !is_private(it)));
        }
        let types: Vec<_> = kinds.iter().map(|&it| self.ty(it).into()).collect();
        let signature = match result {
            Some(kind) => self.ty(kind).fn_type(&types, false),
            None => self.context.void_type().fn_type(&types, false),
        };
        let ir = self.module.add_function(&format!("f{index}"), signature, Some(linkage));
        let mut parameters = Vec::new();
        for (position, &kind) in kinds.iter().enumerate() {
            let habit = match (kinds[..position].iter().position(|&it| it == kind), rng.u32(..8)) {
                (Some(earlier), 0..4) => Habit::SameAs(earlier),
                (_, 4) => Habit::Constant,
                _ => Habit::Anything,
            };
            parameters.push((kind, habit));
            let is_copy = role == Role::Plain && kind == Kind::Record && rng.u32(..24) == 0;
            let mut attributes =
                if is_copy { vec![self.byval()] } else { self.restrictions(kind, rng) };
            match attributes.is_empty() || is_copy {
                true => attributes.extend(self.parameter_attributes(kind, rng)),
                false => attributes.extend(self.value_attributes(kind, rng)),
            }
            for attribute in attributes {
                ir.add_attribute(AttributeLoc::Param(position as u32), attribute);
            }
        }
        for attribute in result.map(|it| self.value_attributes(it, rng)).unwrap_or_default() {
            ir.add_attribute(AttributeLoc::Return, attribute);
        }
        if rng.u32(..24) == 0 {
            for name in ["noinline", "optnone"] {
                ir.add_attribute(AttributeLoc::Function, self.attribute(name, 0));
            }
        }
        // Such a function may read what it has not written, but finds poison.
        if annotations::chance(rng, self.style.restriction_rate / 3) {
            // Two bits for each location of `IRMemLocation`, of which the lower is for reading.
            let (all, arguments, others) = (0xfff, 1, 1 << 6);
            let effects = all - one_of(rng, &[arguments, others]);
            ir.add_attribute(AttributeLoc::Function, self.attribute("memory", effects));
        }
        use Effect::*;
        let effects: &[_] = match index {
            0 => &[Shows, Anything, Anything],
            _ if role == Role::Constructor => &[Writes],
            _ => {
                &[Computes, Reads, Reads, Writes, Writes, Writes, Shows, Shows, Anything, Anything]
            }
        };
        let (effect, recipes) = (one_of(rng, effects), Vec::new());
        self.procedures.push(Procedure { ir, parameters, result, effect, role, recipes });
    }

    fn define_globals(&mut self, rng: &mut Rng) {
        let add = |name: &str, ty: BasicTypeEnum<'c>, linkage| {
            let global = self.module.add_global(ty, None, name);
            global.set_linkage(linkage);
            global
        };
        let shared = add("shared", self.record.into(), Linkage::External);
        let hidden = add("hidden", self.record.into(), Linkage::Internal);
        let template = add(TEMPLATE, self.record.into(), Linkage::External);
        template.set_constant(true);
        let array_type = self.record.array_type(ARRAY_LENGTH as u32);
        let array =
            add("array", array_type.into(), one_of(rng, &[Linkage::Internal, Linkage::External]));
        let elements = (0..ARRAY_LENGTH)
            .map(|it| self.inside(array.as_pointer_value(), it * record_size(self.number), rng));
        self.records = match self.style.has_array {
            true => elements.collect(),
            false => vec![shared.as_pointer_value(), hidden.as_pointer_value()],
        };
        let mut record = || {
            let [a, b, c, d, e] = [(); 5].map(|()| self.number.const_int(rng.u64(..4), false));
            let (array, next) = (self.number.const_array(&[c, d]), shared.as_pointer_value());
            let fields = [a.into(), b.into(), array.into(), e.into(), next.into(), self.code(rng)];
            self.record.const_named_struct(&fields)
        };
        for global in [shared, hidden, template] {
            global.set_initializer(&record());
        }
        array.set_initializer(
            &self.record.const_array(&[(); ARRAY_LENGTH as usize].map(|()| record())),
        );
        if self.style.uses_errno && rng.u32(..4) == 0 {
            self.errno.set_initializer(&self.context.i32_type().const_zero());
        }

        let inside =
            self.inside(one_of(rng, &self.records), rng.u64(1..3) * self.number_size(), rng);
        add("cursor", inside.get_type().into(), Linkage::Internal).set_initializer(&inside);

        let entries = [(); 2].map(|()| self.code(rng).into_pointer_value());
        let entries = entries[0].get_type().const_array(&entries);
        let table = add("table", entries.get_type().into(), Linkage::Internal);
        table.set_initializer(&entries);
        table.set_constant(rng.bool());

        let mut variables = Vec::new();
        for index in 0..rng.usize(1..=3) {
            let is_storable = |it: &Kind| !matches!(it, Kind::Bool | Kind::Pair) && index > 0;
            let kind =
                Some(one_of(rng, &self.style.kinds)).filter(is_storable).unwrap_or(Kind::Number);
            let is_exported = matches!(kind, Kind::Number | Kind::Record) && rng.u32(..3) == 0;
            let linkage = if is_exported { Linkage::External } else { Linkage::Internal };
            let global = add(&format!("g{index}"), self.ty(kind), linkage);
            global.set_initializer(&self.constant(kind, rng).ir);
            global.set_thread_local(rng.u32(..8) == 0);
            variables.push((global, kind));
        }
        self.variables = variables;
    }

    /// A constant pointer into the middle of a global.
    fn inside(&self, start: PointerValue<'c>, offset: u64, rng: &mut Rng) -> PointerValue<'c> {
        let (byte, offset) =
            (self.context.i8_type(), self.context.i64_type().const_int(offset, false));
        edit::gep(&self.context.create_builder(), byte, start, &[offset], self.gep_flags(rng))
    }

    fn code(&self, rng: &mut Rng) -> BasicValueEnum<'c> {
        let handlers = self.procedures.iter().filter(|it| it.role == Role::Handler).map(|it| it.ir);
        let handler = rng.choice(handlers.collect::<Vec<_>>()).filter(|_| rng.u32(..10) > 0);
        handler.unwrap_or_else(|| self.declared("hook")).as_global_value().as_basic_value_enum()
    }

    fn constant(&self, kind: Kind, rng: &mut Rng) -> Val<'c> {
        let record = one_of(rng, &self.records);
        let mut number = || {
            let mask = u64::MAX >> (64 - self.number.get_bit_width());
            self.number.const_int(one_of(rng, &self.style.constants) & mask, false)
        };
        match kind {
            Kind::Number => kind.of(number()),
            Kind::Pair => {
                kind.of(self.context.const_struct(&[number().into(), number().into()], false))
            }
            Kind::Bool | Kind::Depth => {
                kind.of(self.ty(kind).into_int_type().const_int(rng.u64(..2), false))
            }
            Kind::Record => kind.of(record),
            Kind::Cell if self.style.uses_errno && rng.u32(..4) > 0 => kind.of(self.errno),
            Kind::Cell if rng.u32(..3) == 0 => {
                kind.of(self.inside(record, rng.u64(..5) * self.number_size(), rng))
            }
            Kind::Cell => {
                let may_escape =
                    |it: &GlobalValue| self.style.globals_escape && !it.is_thread_local();
                let numbers = self.variables.iter().filter(|it| it.1 == Kind::Number);
                let cells: Vec<_> = numbers.map(|it| it.0).filter(may_escape).collect();
                kind.of(rng.choice(cells).map_or(record, GlobalValue::as_pointer_value))
            }
            Kind::Skewed => {
                let skew = self.context.i64_type().const_int(self.style.skew as u64, true);
                let builder = self.context.create_builder();
                kind.of(edit::gep(&builder, self.context.i8_type(), record, &[skew], 0))
            }
            Kind::Address => kind.of(record.const_to_int(self.context.i64_type())),
            Kind::Code => kind.of(self.code(rng)),
        }
    }
}

/// Spells a number in letters.
fn name(number: u32) -> String {
    let digits = std::iter::successors(Some(number), |it| (it / 26).checked_sub(1));
    digits.map(|it| char::from(b'a' + (it % 26) as u8)).collect()
}

/// The lines that give the data layout and the triple.
fn target() -> String {
    PRELUDE.split_inclusive('\n').filter(|it| it.starts_with("target ")).collect()
}

fn record_size(number: IntType) -> u64 {
    u64::from(5 * number.get_bit_width() / 8).next_multiple_of(8) + 16
}
