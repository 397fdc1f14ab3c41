//! Statements that access, allocate and release memory.

use std::ops::Range;

use inkwell::values::{BasicValue, GlobalValue, InstructionValue, PointerValue};

use super::annotations::Tag;
use super::body::{Body, Build, Built, Recipe};
use super::{Effect, Kind, Role, Val, calls, expressions, record_size, threads};
use crate::interpret::TEMPLATE;
use crate::llvm::edit;

/// The steps from the cursor that stay among the numbers of its record.
const NEAR_CURSOR: Range<i64> = -1..3;

/// Somewhere to load from and store to.
#[derive(Clone, Copy)]
pub struct Place<'c> {
    pub pointer: PointerValue<'c>,
    pub holds: Kind,
    tag: Tag,
}

impl<'c> Body<'_, 'c> {
    /// Mostly one that has been used before.
    pub fn place(&mut self) -> Built<Place<'c>> {
        if let Some(index) = self.recent(self.scope.places.len())
            && self.chance(55)
        {
            return Ok(self.scope.places[index]);
        }
        let record = self.some_record()?;
        let (pointer, holds, field) = match self.rng.u32(..20) {
            _ if self.unit.style.uses_errno && self.chance(40) => {
                (self.some_cell()?.ir, Kind::Number, None)
            }
            _ if self.unit.style.has_cursor && self.chance(50) => {
                let (cursor, steps) = (self.load_cursor()?, self.rng.i64(NEAR_CURSOR));
                return Ok(self.beside(cursor, steps));
            }
            0..6 => {
                let (global, holds) = self.one_of(&self.unit.variables);
                let mut address = Kind::Cell.of(global);
                if global.is_thread_local() {
                    address =
                        self.call_plain("llvm.threadlocal.address.p0", &[address.ir], Kind::Cell)?;
                }
                (address.ir, holds, None)
            }
            _ if self.chance(self.unit.style.index_rate) => {
                let (variant, index) = (self.rng.usize(..), self.pick(Kind::Number));
                (expressions::element(self, variant, &[record, index])?.ir, Kind::Number, None)
            }
            6..8 => (self.some_cell()?.ir, Kind::Number, None),
            8..17 => {
                let ([usual, other], any) = (self.unit.style.fields, self.rng.usize(..5));
                let index = self.one_of(&[usual, usual, usual, usual, other, any]);
                let is_itself = index == 0 && self.chance(80);
                let cell =
                    if is_itself { record } else { expressions::field(self, index, &[record])? };
                (cell.ir, Kind::Number, Some(index as u64))
            }
            17 if self.unit.style.kinds.contains(&Kind::Code) => return self.code_place(),
            _ => (self.member(record, 4, None), Kind::Record, None),
        };
        Ok(self.remember(pointer.into_pointer_value(), holds, field))
    }

    fn some_cell(&mut self) -> Built<Val<'c>> {
        let cell = self.pick(Kind::Cell);
        if !self.chance(20 + self.unit.style.index_rate) {
            return Ok(cell);
        }
        let (variant, index) = (self.rng.usize(..), self.pick(Kind::Number));
        expressions::index_cell(self, variant, &[cell, index])
    }

    /// The cursor is mostly reset first, so that an analysis can tell where it points.
    fn load_cursor(&mut self) -> Built<Val<'c>> {
        let cursor = self.unit.module.get_global("cursor").expect("it is defined");
        let (pointer, holds) = (cursor.as_pointer_value(), Kind::Cell);
        let place = Place { pointer, holds, tag: Tag::Scalar(holds) };
        if self.may(Effect::Writes) && self.chance(80) {
            self.store_to(place, holds.of(cursor.get_initializer().expect("it has one")))?;
        }
        self.load_from(place)
    }

    fn beside(&mut self, cell: Val<'c>, steps: i64) -> Place<'c> {
        let pointer = self.offset(cell, steps * self.unit.number_size() as i64);
        self.remember(pointer.into_pointer_value(), Kind::Number, None)
    }

    /// Sometimes one that is chosen or reached through memory, where analyses lose track of it.
    fn some_record(&mut self) -> Built<Val<'c>> {
        if self.chance(75) {
            return Ok(self.pick(Kind::Record));
        }
        if self.chance(30) {
            let operands =
                vec![self.obtain(Kind::Bool)?, self.pick(Kind::Record), self.pick(Kind::Record)];
            return self.cook(Recipe { build: expressions::select, variant: 0, operands });
        }
        let link = self.link();
        self.load_from(link)
    }

    /// A place that holds a record.
    fn link(&mut self) -> Place<'c> {
        let holds_record =
            |it: &&(GlobalValue, Kind)| it.1 == Kind::Record && !it.0.is_thread_local();
        let pointer = match self.unit.variables.iter().find(holds_record) {
            Some((global, _)) if self.chance(60) => global.as_pointer_value(),
            _ => {
                let record = self.pick(Kind::Record);
                self.member(record, 4, None).into_pointer_value()
            }
        };
        self.remember(pointer, Kind::Record, None)
    }

    /// For an access under a condition, which may be what keeps it from freed memory.
    pub fn doubtful_place(&mut self) -> Built<Place<'c>> {
        match self.rng.choice(self.scope.freed.iter().copied()) {
            Some(place) if self.chance(70) => Ok(place),
            _ => self.place(),
        }
    }

    fn remember(
        &mut self,
        pointer: PointerValue<'c>,
        holds: Kind,
        field: Option<u64>,
    ) -> Place<'c> {
        let place = Place { pointer, holds, tag: field.map_or(Tag::Scalar(holds), Tag::Field) };
        self.scope.places.push(place);
        place
    }

    fn code_place(&mut self) -> Built<Place<'c>> {
        let record = self.pick(Kind::Record);
        let pointer = self.member(record, 5, None).into_pointer_value();
        Ok(self.remember(pointer, Kind::Code, None))
    }

    /// A function pointer from a record, from the table, or from wherever one is at hand.
    pub fn load_code(&mut self) -> Built<Val<'c>> {
        let places = self.scope.places.iter().filter(|it| it.holds == Kind::Code);
        let is_variable = |it: &&(GlobalValue, Kind)| it.1 == Kind::Code && !it.0.is_thread_local();
        let variable = self.unit.variables.iter().find(is_variable);
        let place = match (places.copied().next_back(), variable, self.rng.u32(..9)) {
            (Some(place), _, 0..3) => place,
            (_, Some((global, _)), 0..3 | 7) => {
                self.remember(global.as_pointer_value(), Kind::Code, None)
            }
            (_, _, 3) => return Ok(self.pick(Kind::Code)),
            (_, _, 4..7) => {
                let table = self.unit.module.get_global("table").expect("it is defined");
                let number = self.pick(Kind::Number);
                let (index, ty) = (self.index_below(2, number)?, self.ty(Kind::Code));
                let entry = edit::gep(
                    &self.builder,
                    ty,
                    table.as_pointer_value(),
                    &[index],
                    edit::INBOUNDS,
                );
                let pointer = self.finish(entry).into_pointer_value();
                let place = Place { pointer, holds: Kind::Code, tag: Tag::Scalar(Kind::Code) };
                self.scope.places.extend((!table.is_constant()).then_some(place));
                place
            }
            _ => self.code_place()?,
        };
        if self.chance(25) {
            let code = self.pick(Kind::Code);
            let is_table = self.scope.places.iter().all(|it| it.pointer != place.pointer);
            if !is_table {
                self.store_to(place, code)?;
            }
        }
        self.load_from(place)
    }

    pub fn load_from(&mut self, place: Place<'c>) -> Built<Val<'c>> {
        let ir = self.finish(self.builder.build_load(self.ty(place.holds), place.pointer, "")?);
        let load = ir.as_instruction_value().expect("loads are not folded");
        self.unit.add_load_metadata(load, place.holds, &mut self.rng);
        self.tag(load, place);
        self.scope.values.push(place.holds.of(ir));
        Ok(place.holds.of(ir))
    }

    fn store_to(&mut self, place: Place<'c>, value: Val<'c>) -> Built<InstructionValue<'c>> {
        let store = self.builder.build_store(place.pointer, value.ir)?;
        self.tag(store, place);
        if value.ir.is_pointer_value() && self.chance(self.unit.style.restriction_rate) {
            self.unit.limit_capture(store);
        }
        Ok(store)
    }

    fn tag(&mut self, access: InstructionValue<'c>, place: Place) {
        if self.unit.style.has_scopes && self.chance(30) {
            self.unit.add_scope(access);
        }
        if self.unit.style.has_tags && self.chance(90) {
            let others = [Tag::Char, Tag::Scalar(place.holds)];
            let tag = if self.chance(80) { place.tag } else { self.one_of(&others) };
            self.unit.add_tag(access, tag);
        }
    }

    fn copy(&mut self, intrinsic: &str, to: Val<'c>, from: Val<'c>, size: u64) -> Built {
        let is_volatile = self.may(Effect::Anything) && self.chance(5);
        let is_volatile = self.unit.context.bool_type().const_int(is_volatile.into(), false).into();
        self.call_void(intrinsic, &[to.ir, from.ir, self.word(size as i64).into(), is_volatile])
    }

    fn first_field(&mut self, record: Val<'c>) -> Place<'c> {
        self.remember(record.ir.into_pointer_value(), Kind::Number, Some(0))
    }

    /// A record's first number, or its pointer to the next record.
    fn some_field(&mut self, record: Val<'c>) -> Place<'c> {
        if self.rng.bool() {
            return self.first_field(record);
        }
        let link = self.member(record, 4, None).into_pointer_value();
        self.remember(link, Kind::Record, None)
    }

    pub fn store_any(&mut self, place: Place<'c>) -> Built<InstructionValue<'c>> {
        let value = self.pick(place.holds);
        self.store_to(place, value)
    }

    /// A load or a store.
    fn access(&mut self, place: Place<'c>) -> Built {
        if self.rng.bool() {
            self.load_from(place).map(drop)
        } else {
            self.store_any(place).map(drop)
        }
    }

    fn convert(&mut self, build: Build, value: Val<'c>) -> Built<Val<'c>> {
        self.cook(Recipe { build, variant: 0, operands: vec![value] })
    }

    /// Fills a new record, and makes it available.
    fn initialise(&mut self, record: Val<'c>) -> Built {
        let template =
            Kind::Record.of(self.unit.module.get_global(TEMPLATE).expect("it is defined"));
        let from = if self.chance(25) { self.pick(Kind::Record) } else { template };
        if self.chance(80) {
            self.copy("llvm.memcpy.p0.p0.i64", record, from, record_size(self.unit.number))?;
        }
        self.scope.values.push(record);
        if self.chance(25) {
            let link = self.link();
            self.store_to(link, record)?;
        }
        if self.chance(60) {
            let place = self.first_field(record);
            self.store_any(place)?;
        }
        Ok(())
    }
}

pub fn load(it: &mut Body) -> Built {
    let place = it.place()?;
    let value = it.load_from(place)?;
    if place.holds == Kind::Address && it.rng.bool() {
        it.convert(expressions::from_address, value)?;
    }
    Ok(())
}

/// A load as LLVM may have speculated it: it breaks its tag, and is used only under a condition.
pub fn speculate(it: &mut Body) -> Built {
    let place = Place { tag: Tag::Foreign, ..it.place()? };
    let (condition, other) = (it.obtain(Kind::Bool)?, it.pick(place.holds));
    let value = it.load_from(place)?;
    it.scope.values.pop();
    it.cook(Recipe {
        build: expressions::select,
        variant: 0,
        operands: vec![condition, value, other],
    })
    .map(drop)
}

pub fn store(it: &mut Body) -> Built {
    let place = it.place()?;
    let value = it.obtain(place.holds)?;
    if it.chance(5) && place.holds == Kind::Number {
        // This overwrites only a part of a wider number.
        let byte = it.unit.context.i8_type().const_int(it.rng.u64(..3), false);
        return it.builder.build_store(place.pointer, byte).map(drop);
    }
    it.store_to(place, value).map(drop)
}

/// Comes back to a place after something that may or may not have touched it.
pub fn revisit(it: &mut Body) -> Built {
    let place = it.place()?;
    it.access(place)?;
    match it.rng.u32(..12) {
        0 | 1 => store(it)?,
        2 => copy_or_fill(it)?,
        3 if it.may(Effect::Anything) => calls::call_unknown(it)?,
        4 if it.may(Effect::Anything) => threads::synchronise(it)?,
        5..8 => it.some_statements()?,
        _ => calls::call_procedure(it)?,
    }
    if it.chance(80) { it.load_from(place).map(drop) } else { it.store_any(place).map(drop) }
}

/// Stores to a place, and goes on to calls that may store there too before anything looks.
pub fn overwrite(it: &mut Body) -> Built {
    let place = it.place()?;
    it.store_any(place)?;
    if it.chance(40) {
        it.statements(1)?;
    }
    calls::call_procedure(it)
}

/// Fills the numbers around the cursor for a callee, each with another value.
pub fn fill_at_cursor(it: &mut Body) -> Built {
    let cursor = it.load_cursor()?;
    for (steps, number) in NEAR_CURSOR.zip(0..) {
        let place = it.beside(cursor, steps);
        it.store_to(place, Kind::Number.of(it.unit.number.const_int(number, false)))?;
    }
    calls::call_procedure(it)
}

/// Puts a pointer in memory, takes it out again, and follows it.
pub fn relay(it: &mut Body) -> Built {
    let link = it.link();
    let record = if it.rng.bool() {
        it.unit.constant(Kind::Record, &mut it.rng)
    } else {
        it.pick(Kind::Record)
    };
    it.store_to(link, record)?;
    if it.chance(30) {
        calls::call_procedure(it)?;
    }
    let copy = it.load_from(link)?;
    let index = it.unit.style.fields[0];
    let cell = expressions::field(it, index, &[copy])?;
    let place = it.remember(cell.ir.into_pointer_value(), Kind::Number, Some(index as u64));
    it.access(place)
}

/// Writes the first number behind a parameter, perhaps after a look at what was there.
pub fn keep_promise_to_initialise<'c>(it: &mut Body<'_, 'c>, parameter: Val<'c>) -> Built {
    let place = it.remember(parameter.ir.into_pointer_value(), Kind::Number, None);
    if it.chance(40) {
        it.load_from(place)?;
    }
    it.store_any(place).map(drop)
}

/// Reaches one cell through two pointers: a record, and its twin or what is cast from its address.
pub fn access_by_alias(it: &mut Body) -> Built {
    let record = it.pick(Kind::Record);
    let mut alias = it.twin(record);
    if it.unit.style.has_casts() {
        it.convert(expressions::to_address, alias)?;
        let address = it.convert(expressions::to_address, record)?;
        alias = it.convert(expressions::from_address, address)?;
    }
    let [direct, aliased] = [record, alias].map(|pointer| it.first_field(pointer));
    it.access(direct)?;
    it.store_any(aliased)?;
    it.load_from(direct).map(drop)
}

/// Reads through one record before and after a store through another, which may be the same.
pub fn interleave(it: &mut Body) -> Built {
    let records = [it.pick(Kind::Record), it.some_record()?];
    let [read, written] = records.map(|record| it.first_field(record));
    it.access(read)?;
    it.store_any(written)?;
    it.load_from(read).map(drop)
}

pub fn save_and_restore(it: &mut Body) -> Built {
    let place = it.place()?;
    let saved = it.load_from(place)?;
    if it.rng.bool() {
        it.store_any(place)?;
    }
    let count = it.rng.u32(..3);
    it.statements(count)?;
    it.store_to(place, saved).map(drop)
}

/// `memcpy`, `memmove` or `memset`, of a whole record or of some of its numbers.
pub fn copy_or_fill(it: &mut Body) -> Built {
    let (mut to, mut from) = (it.pick(Kind::Record), it.pick(Kind::Record));
    let (records, is_fill) = ([from, to], it.chance(35));
    let mut size = record_size(it.unit.number);
    if is_fill || it.chance(70) {
        let count = it.rng.usize(1..=4);
        let [a, b] = [(); 2].map(|()| it.rng.usize(..=5 - count));
        to = expressions::field(it, a, &[to])?;
        from = if is_fill { from } else { expressions::field(it, b, &[from])? };
        size = count as u64 * it.unit.number_size() - u64::from(it.chance(10));
    }
    if is_fill {
        let byte = it.unit.context.i8_type().const_int(it.one_of(&[0, 0, 1]), false);
        return it.copy("llvm.memset.p0.i64", to, Kind::Number.of(byte), size);
    }
    let intrinsic = it.one_of(&["llvm.memcpy.p0.p0.i64", "llvm.memmove.p0.p0.i64"]);
    if it.rng.bool() {
        return it.copy(intrinsic, to, from, size);
    }
    // The store may or may not be copied to where the load is.
    let [source, destination] = records.map(|record| {
        let index = it.rng.usize(..5);
        expressions::field(it, index, &[record])
            .map(|cell| it.remember(cell.ir.into_pointer_value(), Kind::Number, Some(index as u64)))
    });
    it.store_any(source?)?;
    it.copy(intrinsic, to, from, size)?;
    it.load_from(destination?).map(drop)
}

pub fn local(it: &mut Body) -> Built {
    new_local(it).map(drop)
}

pub fn new_local<'c>(it: &mut Body<'_, 'c>) -> Built<Val<'c>> {
    let entry = it.procedure.ir.get_first_basic_block().expect("there is a current block");
    let builder = it.unit.context.create_builder();
    match entry.get_first_instruction() {
        Some(first) => builder.position_before(&first),
        None => builder.position_at_end(entry),
    }
    let record = Kind::Record.of(it.finish(builder.build_alloca(it.unit.record, "")?));
    if it.rng.bool() {
        it.call_void("llvm.lifetime.start.p0", &[record.ir])?;
        it.scope.marked.push(record);
    }
    it.initialise(record).map(|()| record)
}

pub fn end_lifetime(it: &mut Body) -> Built {
    let Some(&record) = it.scope.marked.last() else { return local(it) };
    it.call_void("llvm.lifetime.end.p0", &[record.ir])?;
    if it.chance(60) {
        it.call_void("llvm.lifetime.start.p0", &[record.ir])?;
        it.initialise(record)?;
    }
    Ok(())
}

pub fn allocate(it: &mut Body) -> Built {
    let last = it.unit.procedures.len() - 1;
    if it.unit.procedures[last].role == Role::Constructor && it.index != last && it.chance(75) {
        return it.call_with_depth(last, it.scope.values[0]);
    }
    let size = it.word(record_size(it.unit.number) as i64).into();
    let record = match it.chance(80) {
        true => it.call_plain("malloc", &[size], Kind::Record)?,
        false => it.call_plain("calloc", &[it.word(1).into(), size], Kind::Record)?,
    };
    it.initialise(record)?;
    it.scope.owned.push(record);
    if it.unit.style.has_casts() {
        it.convert(expressions::to_address, record)?;
    }
    Ok(())
}

/// An allocation often follows, and takes over the address.
pub fn free(it: &mut Body) -> Built {
    if it.scope.owned.is_empty() {
        return allocate(it);
    }
    let index = it.rng.usize(..it.scope.owned.len());
    let mut record = it.scope.owned.remove(index);
    let is_cast = record.kind == Kind::Address;
    if is_cast {
        record = it.convert(expressions::from_address, record)?;
    }
    let place = it.some_field(record);
    if it.chance(if is_cast { 80 } else { 25 }) {
        it.access(place)?;
    }
    it.call_void("free", &[record.ir])?;
    if it.chance(80) {
        it.scope.places.clear();
        it.scope.shunned.push(record.ir);
        it.scope.freed.push(place);
    }
    if it.chance(if is_cast { 80 } else { 40 }) {
        allocate(it)?;
        // Only a cast pointer can reach the heir.
        if is_cast {
            it.load_from(place)?;
        }
    }
    Ok(())
}
