//! Branches, loops and exceptions.

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{InstructionOpcode, IntValue, PhiValue};

use super::body::{Body, Built, Recipe, Scope};
use super::{Effect, Kind, Val, expressions};

/// The end of a path that has yet to join the others.
struct Arm<'c> {
    end: BasicBlock<'c>,
    scope: Scope<'c>,
}

impl<'c> Body<'_, 'c> {
    pub fn new_block(&self) -> BasicBlock<'c> {
        self.unit.context.append_basic_block(self.procedure.ir, "")
    }

    fn current_block(&self) -> BasicBlock<'c> {
        self.builder.get_insert_block().expect("the builder has a position")
    }

    pub fn some_statements(&mut self) -> Built {
        let count = self.rng.u32(..4);
        self.statements(count)
    }

    fn phi(&mut self, kind: Kind) -> Built<(PhiValue<'c>, Val<'c>)> {
        let phi = self.builder.build_phi(self.ty(kind), &self.unit.fresh_name())?;
        Ok((phi, kind.of(phi.as_basic_value())))
    }

    /// A condition, and the values that it compares for equality.
    fn condition(&mut self) -> Built<(IntValue<'c>, Option<[Val<'c>; 2]>)> {
        if self.chance(15) {
            let (first, second) = (self.condition()?.0, self.condition()?.0);
            let opcode = self.one_of(&[InstructionOpcode::And, InstructionOpcode::Or]);
            return Ok((self.binary(opcode, first.into(), second.into())?.into_int_value(), None));
        }
        let kind = self.any_kind();
        if matches!(kind, Kind::Bool | Kind::Pair) || self.chance(35) {
            return Ok((self.obtain(Kind::Bool)?.ir.into_int_value(), None));
        }
        // The end of one record may be the start of another.
        let other = if kind == Kind::Skewed { Kind::Record } else { kind };
        let (a, b) = (self.obtain(kind)?, self.pick(other));
        let predicate = self.one_of(&[IntPredicate::EQ, IntPredicate::EQ, IntPredicate::NE]);
        let condition = self.compare(predicate, a, b)?;
        self.scope.values.push(condition);
        self.scope.tests.push([a, b]);
        Ok((condition.ir.into_int_value(), (kind == other).then_some([a, b])))
    }

    /// Builds a path from `start` in a scope of its own.
    fn arm(
        &mut self,
        start: BasicBlock<'c>,
        build: impl FnOnce(&mut Self) -> Built,
    ) -> Built<Arm<'c>> {
        let outer = self.scope.clone();
        self.builder.position_at_end(start);
        build(self)?;
        self.show_since(outer.values.len())?;
        Ok(Arm { end: self.current_block(), scope: std::mem::replace(&mut self.scope, outer) })
    }

    /// Joins the arms, with some phis. What they have computed may be computed again later.
    fn join(&mut self, arms: &mut [Arm<'c>]) -> Built {
        let join = self.new_block();
        for arm in arms.iter() {
            self.builder.position_at_end(arm.end);
            self.builder.build_unconditional_branch(join)?;
        }
        self.builder.position_at_end(join);
        let mut previous: Vec<Val> = Vec::new();
        let mut phis: Vec<Val> = Vec::new();
        for _ in 0..self.rng.u32(..4) {
            let twin = phis.last().copied().filter(|_| self.rng.bool());
            let kind = twin.map_or_else(|| self.any_kind(), |it| it.kind);
            let (phi, value) = self.phi(kind)?;
            let mut incoming = Vec::new();
            for (index, arm) in arms.iter_mut().enumerate() {
                std::mem::swap(&mut self.scope, &mut arm.scope);
                let repeats = twin.is_some() && self.chance(90);
                incoming.push(if repeats { self.twin(previous[index]) } else { self.pick(kind) });
                std::mem::swap(&mut self.scope, &mut arm.scope);
                phi.add_incoming(&[(&incoming[index].ir, arm.end)]);
            }
            self.scope.twins.extend(twin.map(|it| [it, value]));
            self.scope.values.push(value);
            phis.push(value);
            previous = incoming;
        }
        for (recipe, _) in arms.iter().flat_map(|it| it.scope.recipes.last()) {
            let is_at_hand =
                |it: &Val| it.is_constant() || self.scope.values.iter().any(|v| v.ir == it.ir);
            if recipe.operands.iter().all(is_at_hand) && self.chance(30) {
                self.cook(recipe.clone())?;
            }
        }
        Ok(())
    }

    pub fn if_else(
        &mut self,
        condition: IntValue<'c>,
        build: impl Fn(&mut Self, bool) -> Built,
    ) -> Built {
        let (yes, no) = (self.new_block(), self.new_block());
        self.builder.build_conditional_branch(condition, yes, no)?;
        let mut arms = [self.arm(yes, |it| build(it, true))?, self.arm(no, |it| build(it, false))?];
        self.join(&mut arms)
    }

    /// Fills the landing pad of an `invoke`, and returns what stands for its result afterwards.
    pub fn catch(
        &mut self,
        normal: BasicBlock<'c>,
        pad: BasicBlock<'c>,
        result: Val<'c>,
    ) -> Built<Val<'c>> {
        let (context, personality) =
            (self.unit.context, self.unit.declared("__gxx_personality_v0"));
        let ty = context.struct_type(&[self.ty(Kind::Code), context.i32_type().into()], false);
        let catch_all = self.ty(Kind::Code).const_zero();
        self.builder.position_at_end(pad);
        let exception = self.builder.build_landing_pad(ty, personality, &[catch_all], false, "")?;
        let arm = self.arm(pad, |it| {
            if it.may(Effect::Reads)
                && let Some(index) = it.recent(it.scope.places.len())
            {
                it.load_from(it.scope.places[index])?;
            }
            it.some_statements()
        })?;
        if self.chance(40) {
            self.builder.build_resume(exception)?;
            self.builder.position_at_end(normal);
            return Ok(result);
        }
        let join = self.new_block();
        self.builder.build_unconditional_branch(join)?;
        self.builder.position_at_end(normal);
        self.builder.build_unconditional_branch(join)?;
        self.builder.position_at_end(join);
        let (phi, value) = self.phi(result.kind)?;
        phi.add_incoming(&[(&result.ir, normal), (&self.pick(result.kind).ir, arm.end)]);
        Ok(value)
    }
}

pub fn branch(it: &mut Body) -> Built {
    if it.chance(20) {
        return operate_on_both_paths(it);
    }
    let (condition, compared) = it.condition()?;
    it.scope.twins.extend(compared);
    let repeats = it.chance(40);
    if repeats {
        it.compute()?;
    }
    let known = it.scope.recipes.len();
    it.if_else(condition, |it, _| {
        if repeats {
            it.repeat_recipe(known - 1)?;
        }
        if it.chance(30) {
            test_again(it)?;
        }
        it.some_statements()
    })
}

/// Compares what a branch has compared, or the results of one operation on either side.
pub fn test_again(it: &mut Body) -> Built {
    let Some(index) = it.recent(it.scope.tests.len()) else { return Ok(()) };
    let ([a, b], variant) = (it.scope.tests[index], it.rng.usize(..));
    if a.kind != b.kind || it.chance(60) {
        let again = it.compare(IntPredicate::EQ, a, b)?;
        it.scope.values.push(again);
        return Ok(());
    }
    let (other, computes) = (it.pick(a.kind), a.kind == Kind::Number && it.rng.bool());
    for mut side in [a, b] {
        if computes {
            side = it.cook(Recipe {
                build: expressions::binary,
                variant,
                operands: vec![side, other],
            })?;
        }
        let variant = it.rng.usize(..);
        it.cook(Recipe { build: expressions::compare, variant, operands: vec![side, other] })?;
    }
    Ok(())
}

/// Applies one operator on each path, and then to the phi of their operands.
fn operate_on_both_paths(it: &mut Body) -> Built {
    let (condition, _) = it.condition()?;
    let (variant, shared) = (it.rng.usize(..), it.pick(Kind::Number));
    let recipe =
        |first| Recipe { build: expressions::binary, variant, operands: vec![first, shared] };
    let (starts, join) = ([it.new_block(), it.new_block()], it.new_block());
    it.builder.build_conditional_branch(condition, starts[0], starts[1])?;
    it.builder.position_at_end(join);
    let (phi, joined) = it.phi(Kind::Number)?;
    for start in starts {
        let operand = it.pick(Kind::Number);
        let mut recipe = recipe(operand);
        recipe.variant = variant.wrapping_add(it.chance(10).into());
        let arm = it.arm(start, |it| it.cook(recipe).map(drop))?;
        it.builder.build_unconditional_branch(join)?;
        phi.add_incoming(&[(&operand.ir, arm.end)]);
    }
    it.builder.position_at_end(join);
    it.scope.values.push(joined);
    it.cook(recipe(joined)).map(drop)
}

/// Cases may share a block with each other, and with the default.
pub fn switch(it: &mut Body) -> Built {
    let on = it.pick(Kind::Number).ir.into_int_value();
    let mut starts = vec![it.new_block()];
    let mut cases = Vec::new();
    for value in 0..3 {
        starts.extend(it.chance(60).then(|| it.new_block()));
        cases.push((it.unit.number.const_int(value, false), starts[starts.len() - 1]));
    }
    it.builder.build_switch(on, starts[0], &cases)?;
    it.scope.tests.extend(cases.iter().map(|case| [Kind::Number.of(on), Kind::Number.of(case.0)]));
    let arms = starts
        .into_iter()
        .map(|start| it.arm(start, |it| test_again(it).and_then(|()| it.some_statements())));
    let mut arms = arms.collect::<Built<Vec<_>>>()?;
    it.join(&mut arms)
}

/// Goes on only under a condition: assumes it, or else returns or exits.
pub fn guard(it: &mut Body) -> Built {
    let (condition, compared) = it.condition()?;
    it.scope.twins.extend(compared);
    if it.chance(25) {
        return it.call_void("llvm.assume", &[condition.into()]);
    }
    let (holds, fails) = (it.new_block(), it.new_block());
    it.builder.build_conditional_branch(condition, holds, fails)?;
    let arm = it.arm(fails, Body::some_statements)?;
    let outer = std::mem::replace(&mut it.scope, arm.scope);
    if it.may(Effect::Writes) && it.rng.bool() {
        it.call_void("stop", &[])?;
        it.builder.build_unreachable()?;
    } else {
        it.leave()?;
    }
    it.scope = outer;
    it.builder.position_at_end(holds);
    Ok(())
}

/// A loop of up to three rounds, which may be left half way. It carries two values that start alike.
pub fn repeat_in_loop(it: &mut Body) -> Built {
    let (number, kind) = (it.unit.number, it.any_kind());
    let start = it.pick(kind);
    let starts = [start, if it.chance(80) { it.twin(start) } else { it.pick(kind) }];
    let has_break = it.chance(60);
    let place = if has_break || it.chance(40) { Body::doubtful_place } else { Body::place };
    let invariant = (it.may(Effect::Reads) && it.chance(60)).then(|| place(it)).transpose()?;
    let (before, header, exit) = (it.current_block(), it.new_block(), it.new_block());
    it.builder.build_unconditional_branch(header)?;
    it.builder.position_at_end(header);
    let (counter, count) = it.phi(Kind::Number)?;
    let carried = [it.phi(kind)?, it.phi(kind)?];
    let [a, b] = carried.map(|it| it.1);
    it.scope.values.extend([count, a, b]);
    it.scope.twins.push([a, b]);

    if let Some(place) = invariant.filter(|_| it.chance(30)) {
        let value = it.call_declared("peek", &[Kind::Cell.of(place.pointer)], Kind::Number)?;
        it.scope.values.push(value);
    }
    if it.rng.bool() {
        it.some_statements()?;
    }
    let mut at_break = None;
    if has_break {
        let ((condition, _), rest) = (it.condition()?, it.new_block());
        it.builder.build_conditional_branch(condition, exit, rest)?;
        it.builder.position_at_end(rest);
        at_break = Some(it.scope.clone());
    }
    if let Some(place) = invariant {
        it.load_from(place)?;
        super::calls::call_procedure(it)?;
    }
    if it.rng.bool() {
        it.some_statements()?;
    }
    let next = match it.rng.u32(..8) {
        0 => [b, a],
        1..6 if kind == Kind::Number => {
            let (variant, step) = (it.rng.usize(..), it.pick(kind));
            let recipe =
                |first| Recipe { build: expressions::binary, variant, operands: vec![first, step] };
            [it.cook(recipe(a))?, it.cook(recipe(b))?]
        }
        _ => {
            let first = it.pick(kind);
            [first, it.twin(first)]
        }
    };
    if let Some(scope) = at_break {
        it.show_since(scope.values.len())?;
        it.scope = scope;
    }
    let more =
        it.builder.build_int_add(count.ir.into_int_value(), number.const_int(1, false), "")?;
    let rounds = number.const_int(it.rng.u64(2..=3), false);
    let goes_on = it.builder.build_int_compare(IntPredicate::ULT, more, rounds, "")?;
    it.builder.build_conditional_branch(goes_on, header, exit)?;
    let latch = it.current_block();
    counter.add_incoming(&[(&number.const_zero(), before), (&more, latch)]);
    for (((phi, _), start), next) in carried.iter().zip(starts).zip(next) {
        phi.add_incoming(&[(&start.ir, before), (&next.ir, latch)]);
    }
    it.builder.position_at_end(exit);
    Ok(())
}

/// A loop as LLVM leaves it, which counts up to a bound of at most three. Another number mostly
/// keeps step with the counter, and both are compared in the loop and after it.
pub fn count_to_bound(it: &mut Body) -> Built {
    use InstructionOpcode::{Add, And};
    let number = it.unit.number;
    let constant = |bits| Kind::Number.of(number.const_int(bits, false));

    let any = it.obtain(Kind::Number)?;
    let bound = Kind::Number.of(it.binary(And, any.ir, constant(3).ir)?);
    let start = if it.rng.bool() { constant(0) } else { it.pick(Kind::Number) };
    let end = if start.ir == constant(0).ir || it.chance(10) {
        bound
    } else {
        Kind::Number.of(it.binary(Add, start.ir, bound.ir)?)
    };
    let predicate = it.one_of(&[IntPredicate::NE, IntPredicate::SGT]);
    let enters = it.compare(predicate, bound, constant(0))?;
    it.if_else(enters.ir.into_int_value(), |it, is_entered| {
        if !is_entered {
            return Ok(());
        }
        let (before, header, exit) = (it.current_block(), it.new_block(), it.new_block());
        it.builder.build_unconditional_branch(header)?;
        it.builder.position_at_end(header);
        let phis = [it.phi(Kind::Number)?, it.phi(Kind::Number)?, it.phi(Kind::Number)?];
        let [count, length, best] = phis.map(|it| it.1);
        it.scope.values.extend([count, length, best]);
        compare_somehow(it, length, end)?;
        it.some_statements()?;

        let steps = [1, 1, 1, 1, 1, 1, 0, 2].map(constant);
        let (condition, arms) = (it.obtain(Kind::Bool)?, [it.one_of(&steps), it.one_of(&steps)]);
        let [first, second] = arms.map(|step| it.binary(Add, length.ir, step.ir));
        let [first, second] = [first?, second?].map(|sum| Kind::Number.of(sum));
        let longer = expressions::select(it, 0, &[condition, first, second])?;
        let more = Kind::Number.of(it.binary(Add, count.ir, constant(1).ir)?);
        let candidate = if it.chance(80) { count } else { more };
        let better = expressions::select(it, 0, &[condition, candidate, best])?;
        let ends = it.compare(IntPredicate::EQ, more, bound)?;
        it.builder.build_conditional_branch(ends.ir.into_int_value(), exit, header)?;
        let (latch, starts) = (it.current_block(), [constant(0), start, constant(0)]);
        for (((phi, _), start), next) in phis.iter().zip(starts).zip([more, longer, better]) {
            phi.add_incoming(&[(&start.ir, before), (&next.ir, latch)]);
        }
        it.builder.position_at_end(exit);
        compare_somehow(it, longer, end)?;
        compare_somehow(it, better, bound)
    })
}

/// Compares two numbers by any predicate.
fn compare_somehow<'c>(it: &mut Body<'_, 'c>, a: Val<'c>, b: Val<'c>) -> Built {
    let variant = it.rng.usize(..);
    it.cook(Recipe { build: expressions::compare, variant, operands: vec![a, b] }).map(drop)
}
