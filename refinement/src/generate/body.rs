//! The state of a function under construction, and the choice of what comes next.

use fastrand::Rng;

use inkwell::builder::{Builder, BuilderError};
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum};

use super::annotations::chance;
use super::expressions::{self, EXPRESSIONS};
use super::memory::Place;
use super::{
    Effect, Habit, Kind, Procedure, Role, Unit, Val, calls, control, memory, one_of, threads,
};

/// The builder fails only if it is misused.
pub type Built<T = ()> = Result<T, BuilderError>;

pub struct Statement {
    pub weight: u32,
    effect: Effect,
    build: fn(&mut Body) -> Built,
}

const fn statement(weight: u32, effect: Effect, build: fn(&mut Body) -> Built) -> Statement {
    Statement { weight, effect, build }
}

/// These come on top of [`STAPLES`], each in some styles only.
pub const STATEMENTS: &[Statement] = &[
    statement(8, Effect::Computes, |it| it.compute().map(drop)),
    statement(6, Effect::Computes, |it| it.repeat()),
    statement(3, Effect::Computes, |it| it.compare_twins()),
    statement(6, Effect::Computes, calls::call_procedure),
    statement(4, Effect::Computes, control::branch),
    statement(1, Effect::Computes, control::switch),
    statement(3, Effect::Computes, control::repeat_in_loop),
    statement(1, Effect::Computes, control::guard),
    statement(8, Effect::Reads, memory::load),
    statement(1, Effect::Reads, memory::speculate),
    statement(5, Effect::Writes, memory::access_by_alias),
    statement(8, Effect::Writes, memory::store),
    statement(6, Effect::Writes, memory::revisit),
    statement(2, Effect::Writes, memory::save_and_restore),
    statement(2, Effect::Writes, memory::copy_or_fill),
    statement(2, Effect::Writes, memory::local),
    statement(1, Effect::Writes, memory::end_lifetime),
    statement(2, Effect::Writes, memory::allocate),
    statement(4, Effect::Writes, memory::free),
    statement(2, Effect::Writes, calls::call_pointer),
    statement(1, Effect::Writes, calls::fill),
    statement(2, Effect::Shows, |it| it.show_one()),
    statement(4, Effect::Anything, calls::call_unknown),
    statement(1, Effect::Anything, threads::synchronise),
    statement(2, Effect::Writes, threads::access_atomically),
    statement(3, Effect::Writes, memory::relay),
    statement(1, Effect::Writes, calls::set_errno),
    statement(1, Effect::Shows, calls::call_tied),
    statement(3, Effect::Computes, control::test_again),
    statement(3, Effect::Writes, memory::overwrite),
    statement(2, Effect::Computes, control::count_to_bound),
];

const STAPLES: &[Statement] = &[
    statement(4, Effect::Computes, |it| it.compute().map(drop)),
    statement(4, Effect::Computes, |it| it.repeat()),
    statement(5, Effect::Computes, calls::call_procedure),
    statement(2, Effect::Reads, memory::load),
    statement(3, Effect::Writes, memory::store),
    statement(3, Effect::Writes, memory::revisit),
    statement(1, Effect::Anything, calls::call_unknown),
];

/// A computation that can be made again, on the same operands or on others.
#[derive(Clone)]
pub struct Recipe<'c> {
    pub build: Build,
    /// Selects the operator, or the callee.
    pub variant: usize,
    pub operands: Vec<Val<'c>>,
}

pub type Build = for<'c> fn(&mut Body<'_, 'c>, usize, &[Val<'c>]) -> Built<Val<'c>>;

/// What dominates the current point.
#[derive(Clone, Default)]
pub struct Scope<'c> {
    pub values: Vec<Val<'c>>,
    pub recipes: Vec<(Recipe<'c>, Val<'c>)>,
    /// Values that are equal, or that only just fail to be.
    pub twins: Vec<[Val<'c>; 2]>,
    /// The values that branches have compared.
    pub tests: Vec<[Val<'c>; 2]>,
    pub places: Vec<Place<'c>>,
    /// Records that are likely to be on the heap.
    pub owned: Vec<Val<'c>>,
    /// Pointers that it is likely to be undefined to access through. `pick` passes them over.
    pub shunned: Vec<BasicValueEnum<'c>>,
    /// Places that have been freed, for code that may not be reached.
    pub freed: Vec<Place<'c>>,
    /// Allocas with lifetime markers.
    pub marked: Vec<Val<'c>>,
}

pub struct Body<'u, 'c> {
    pub unit: &'u Unit<'c>,
    pub index: usize,
    pub procedure: &'u Procedure<'c>,
    pub builder: Builder<'c>,
    pub rng: Rng,
    pub scope: Scope<'c>,
    /// How many more statements there may be.
    pub budget: u32,
}

impl<'u, 'c> Body<'u, 'c> {
    pub fn new(unit: &'u Unit<'c>, index: usize, mut rng: Rng) -> Self {
        let procedure = &unit.procedures[index];
        let mut scope = Scope::default();
        let is_noalias = |index: usize| procedure.parameter_has(index, "noalias");
        for (position, (ir, &(kind, habit))) in
            procedure.ir.get_param_iter().zip(&procedure.parameters).enumerate()
        {
            ir.set_name(&unit.fresh_name());
            scope.values.push(kind.of(ir));
            if let Habit::SameAs(earlier) = habit {
                scope.twins.push([scope.values[earlier], kind.of(ir)]);
                if (is_noalias(earlier) || is_noalias(position)) && chance(&mut rng, 80) {
                    scope.shunned.push(if is_noalias(earlier) {
                        ir
                    } else {
                        scope.values[earlier].ir
                    });
                }
            }
            if matches!(kind, Kind::Record | Kind::Address) {
                scope.owned.push(kind.of(ir));
            }
        }
        let budget = match index {
            0 => rng.u32(8..20),
            _ if unit.style.is_terse => one_of(&mut rng, &[0, 0, 0, 1, 1, 3]),
            _ => one_of(&mut rng, &[1, 1, 2, 2, 3, 4, 6, 10]),
        };
        Self { unit, index, procedure, builder: unit.context.create_builder(), rng, scope, budget }
    }

    /// Builds the whole body, and returns what it always computes.
    pub fn fill(mut self) -> Vec<(Recipe<'c>, Val<'c>)> {
        let entry = self.new_block();
        self.builder.position_at_end(entry);
        self.build_to_end().expect("the builder is used correctly");
        self.scope.recipes
    }

    fn build_to_end(&mut self) -> Built {
        let known = self.scope.values.len();
        for index in (0..known).filter(|&it| self.procedure.parameter_has(it, "initializes")) {
            memory::keep_promise_to_initialise(self, self.scope.values[index])?;
        }
        for index in 0..known {
            self.unpack(self.scope.values[index])?;
        }
        // What such modules put in memory is there for callees to look at.
        let has_readers = self.unit.style.uses_errno || self.unit.style.has_cursor;
        if self.procedure.role == Role::Constructor {
            self.budget = self.rng.u32(..2);
            memory::allocate(self)?;
        } else if self.index > 0
            && self.unit.style.lends_locals
            && self.may(Effect::Writes)
            && self.chance(60)
        {
            memory::interleave(self)?;
        } else if self.index > 0 && has_readers && self.may(Effect::Reads) && self.chance(50) {
            self.budget = self.rng.u32(..2);
            memory::load(self)?;
        } else if self.index > 0 && (self.unit.style.is_terse || self.chance(60)) {
            // A short body would otherwise seldom do what it is there for.
            match self.procedure.effect {
                Effect::Computes => self.compute().map(drop)?,
                Effect::Reads => memory::load(self)?,
                Effect::Writes | Effect::Shows => memory::store(self)?,
                Effect::Anything if self.rng.bool() => calls::call_unknown(self)?,
                Effect::Anything => memory::store(self).and_then(|()| calls::call_unknown(self))?,
            }
        }
        if self.chance(self.unit.style.recursion_rate - 12) {
            calls::recurse(self)?;
        }
        self.statements(u32::MAX)?;
        self.show_since(known)?;
        self.leave()
    }

    pub fn statements(&mut self, count: u32) -> Built {
        let varying = STATEMENTS.iter().zip(self.unit.style.statement_weights.iter().copied());
        let all = varying.chain(STAPLES.iter().map(|it| (it, it.weight)));
        let allowed: Vec<_> = all.filter(|it| self.may(it.0.effect)).collect();
        for _ in 0..count {
            let Some(budget) = self.budget.checked_sub(1) else { break };
            self.budget = budget;
            if self.unit.style.uses_errno && self.may(Effect::Writes) && self.chance(15) {
                calls::set_errno(self)?;
                if self.chance(70) {
                    calls::call_procedure(self)?;
                }
            }
            if self.unit.style.has_cursor && self.may(Effect::Writes) && self.chance(15) {
                memory::fill_at_cursor(self)?;
            }
            if self.unit.style.kinds.contains(&Kind::Code)
                && self.may(Effect::Writes)
                && self.chance(15)
            {
                calls::call_pointer(self)?;
            }
            (self.weighted(&allowed).build)(self)?;
        }
        Ok(())
    }

    pub fn may(&self, effect: Effect) -> bool {
        effect <= self.procedure.effect
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        chance(&mut self.rng, percent)
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        one_of(&mut self.rng, items)
    }

    fn weighted<T: Copy>(&mut self, items: &[(T, u32)]) -> T {
        let mut rest = self.rng.u32(..items.iter().map(|it| it.1).sum::<u32>());
        let is_hit = |it: &&(T, u32)| rest.checked_sub(it.1).map(|less| rest = less).is_none();
        items.iter().find(is_hit).expect("the weights add up").0
    }

    /// An index below `count`, more often a high one.
    pub fn recent(&mut self, count: usize) -> Option<usize> {
        (count > 0).then(|| self.rng.usize(..count).max(self.rng.usize(..count)))
    }

    pub fn any_kind(&mut self) -> Kind {
        one_of(&mut self.rng, &self.unit.style.kinds)
    }

    /// A value that is at hand. It takes no new instruction.
    pub fn pick(&mut self, kind: Kind) -> Val<'c> {
        if matches!(kind, Kind::Number | Kind::Bool) && self.chance(self.unit.style.undef_rate) {
            let ty = self.unit.ty(kind).into_int_type();
            return kind.of(self.one_of(&[ty.get_undef(), ty.get_undef(), ty.get_poison()]));
        }
        let fits = |it: &&Val| it.kind == kind || (it.kind, kind) == (Kind::Record, Kind::Cell);
        let found = self.scope.values.iter().filter(fits).map(|it| it.ir);
        let found: Vec<_> = found.filter(|it| !self.scope.shunned.contains(it)).collect();
        match self.recent(found.len()) {
            Some(index) if self.chance(85) => kind.of(found[index]),
            _ => self.unit.constant(kind, &mut self.rng),
        }
    }

    /// Like [`Self::pick`], but may compute a value of a kind that is scarce.
    pub fn obtain(&mut self, kind: Kind) -> Built<Val<'c>> {
        let has_one = self.scope.values.iter().any(|it| it.kind == kind);
        let is_source = |it: &&expressions::Expression| {
            it.result == Some(kind) && self.may(it.effect) && !it.operands.contains(&kind)
        };
        let sources: Vec<_> = EXPRESSIONS.iter().filter(is_source).collect();
        let is_plentiful = matches!(kind, Kind::Number | Kind::Record);
        if is_plentiful || sources.is_empty() || self.chance(if has_one { 60 } else { 10 }) {
            return Ok(self.pick(kind));
        }
        let source = self.one_of(&sources);
        let operands = source.operands.iter().map(|&it| self.pick(it)).collect();
        let variant = self.variant();
        self.cook(Recipe { build: source.build, variant, operands })
    }

    /// A value that is to cross a call.
    pub fn obtain_packed(&mut self, kind: Kind) -> Built<Val<'c>> {
        if !(self.unit.style.packs && kind == Kind::Number && self.chance(70)) {
            return self.obtain(kind);
        }
        let (variant, operands) = (self.variant(), vec![self.pick(kind), self.pick(kind)]);
        self.cook(Recipe { build: expressions::set_upper_half, variant, operands })
    }

    /// May take a field out of a value that has crossed a call.
    pub fn unpack(&mut self, whole: Val<'c>) -> Built {
        if self.unit.style.packs && whole.kind == Kind::Number && self.chance(70) {
            let variant = self.rng.usize(..);
            self.cook(Recipe { build: expressions::upper_half, variant, operands: vec![whole] })?;
        }
        Ok(())
    }

    /// Names a new instruction and draws its flags. The builder may have folded it to a constant.
    pub fn finish(&mut self, ir: impl BasicValue<'c>) -> BasicValueEnum<'c> {
        let ir = ir.as_basic_value_enum();
        if let Some(instruction) = ir.as_instruction_value() {
            ir.set_name(&self.unit.fresh_name());
            self.unit.add_flags(instruction, &mut self.rng);
        }
        ir
    }

    pub fn ty(&self, kind: Kind) -> BasicTypeEnum<'c> {
        self.unit.ty(kind)
    }

    /// A module favours a few operators, so that chance makes equal terms.
    fn variant(&mut self) -> usize {
        let favourite =
            Rng::with_seed(self.unit.style.favourites + self.rng.u64(..3)).usize(..1 << 16);
        if self.chance(70) { favourite } else { self.rng.usize(..1 << 16) }
    }

    pub fn cook(&mut self, recipe: Recipe<'c>) -> Built<Val<'c>> {
        let value = (recipe.build)(self, recipe.variant, &recipe.operands)?;
        self.scope.values.push(value);
        self.scope.recipes.push((recipe, value));
        Ok(value)
    }

    pub fn compute(&mut self) -> Built<Val<'c>> {
        let weights = self.unit.style.expression_weights.iter().copied();
        let mut allowed: Vec<_> =
            EXPRESSIONS.iter().zip(weights).filter(|it| self.may(it.0.effect)).collect();
        allowed[..2].iter_mut().for_each(|it| it.1 += 2);
        let expression = self.weighted(&allowed);
        let operands =
            expression.operands.iter().map(|&it| self.obtain(it)).collect::<Built<_>>()?;
        let variant = self.variant();
        self.cook(Recipe { build: expression.build, variant, operands })
    }

    /// The value, or one of its twins.
    pub fn twin(&mut self, value: Val<'c>) -> Val<'c> {
        let other =
            |&[a, b]: &[Val<'c>; 2]| (a == value).then_some(b).or((b == value).then_some(a));
        let twins: Vec<_> = self.scope.twins.iter().filter_map(other).collect();
        self.rng.choice(twins).filter(|_| self.chance(70)).unwrap_or(value)
    }

    /// Computes something again, or something a little different.
    pub fn repeat(&mut self) -> Built {
        let Some(index) = self.recent(self.scope.recipes.len()) else { return Ok(()) };
        self.repeat_recipe(index)
    }

    pub fn repeat_recipe(&mut self, index: usize) -> Built {
        let (mut recipe, old) = self.scope.recipes[index].clone();
        for operand in &mut recipe.operands {
            let may_stray = operand.kind != Kind::Depth && self.chance(4);
            *operand = if may_stray { self.pick(operand.kind) } else { self.twin(*operand) };
        }
        if let [a, b] = &mut recipe.operands[..]
            && a.kind == b.kind
            && self.chance(15)
        {
            std::mem::swap(a, b);
        }
        let new = self.cook(recipe)?;
        self.scope.twins.push([old, new]);
        Ok(())
    }

    fn compare_twins(&mut self) -> Built {
        let Some(index) = self.recent(self.scope.twins.len()) else { return Ok(()) };
        let operands = self.scope.twins[index].to_vec();
        if operands[0].kind != Kind::Pair {
            let variant = self.variant();
            self.cook(Recipe { build: expressions::compare, variant, operands })?;
        }
        Ok(())
    }

    fn show_one(&mut self) -> Built {
        let kind = self.any_kind();
        let value = self.pick(kind);
        self.show(value)
    }

    /// Shows most of the values after the first `known`, since a wrong value that is never used
    /// does no harm. Some stay unused, and so may safely be poison.
    pub fn show_since(&mut self, known: usize) -> Built {
        for index in known..self.scope.values.len() {
            let value = self.scope.values[index];
            let percent = if value.ir.is_pointer_value() { 35 } else { 75 };
            if self.may(Effect::Shows)
                && value.ir.as_instruction_value().is_some()
                && self.chance(percent)
            {
                self.show(value)?;
            }
        }
        Ok(())
    }

    fn show(&mut self, value: Val<'c>) -> Built {
        let name = match value.kind {
            Kind::Bool => "show.bool",
            Kind::Number => "show.number",
            Kind::Address => "show.address",
            Kind::Record | Kind::Cell | Kind::Skewed | Kind::Code => "show.pointer",
            Kind::Depth | Kind::Pair => return Ok(()),
        };
        self.builder.build_call(self.unit.declared(name), &[value.ir.into()], "").map(drop)
    }

    pub fn leave(&mut self) -> Built {
        let result = self.procedure.result.map(|kind| self.obtain_packed(kind)).transpose()?;
        self.builder.build_return(result.as_ref().map(|it| &it.ir as &dyn BasicValue)).map(drop)
    }
}
