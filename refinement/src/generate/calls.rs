//! Calls of the module's functions and of declared ones.

use inkwell::IntPredicate;
use inkwell::attributes::{Attribute, AttributeLoc};

use inkwell::values::{BasicValueEnum, CallSiteValue, FunctionValue, PointerValue};

use super::body::{Body, Built, Recipe};
use super::{Effect, Habit, Kind, Role, Val, expressions, memory};

impl<'c> Body<'_, 'c> {
    fn call_bare(
        &mut self,
        name: &str,
        arguments: &[BasicValueEnum<'c>],
    ) -> Built<CallSiteValue<'c>> {
        let arguments: Vec<_> = arguments.iter().map(|&it| it.into()).collect();
        self.builder.build_call(self.unit.declared(name), &arguments, "")
    }

    pub fn call_void(&mut self, name: &str, arguments: &[BasicValueEnum<'c>]) -> Built {
        self.call_bare(name, arguments).map(drop)
    }

    /// Without attributes.
    pub fn call_plain(
        &mut self,
        name: &str,
        arguments: &[BasicValueEnum<'c>],
        result: Kind,
    ) -> Built<Val<'c>> {
        let call = self.call_bare(name, arguments)?;
        Ok(result.of(self.finish(call.try_as_basic_value().unwrap_basic())))
    }

    pub fn call_declared(
        &mut self,
        name: &str,
        arguments: &[Val<'c>],
        result: Kind,
    ) -> Built<Val<'c>> {
        self.call_function(self.unit.declared(name), arguments, Some(result))
    }

    fn call_function(
        &mut self,
        callee: FunctionValue<'c>,
        arguments: &[Val<'c>],
        result: Option<Kind>,
    ) -> Built<Val<'c>> {
        let pointer = callee.as_global_value().as_pointer_value();
        self.call(pointer, callee, arguments, result)
    }

    /// Calls a function that is declared as `like` is. A call with no result yields a constant.
    fn call(
        &mut self,
        callee: PointerValue<'c>,
        like: FunctionValue<'c>,
        arguments: &[Val<'c>],
        result: Option<Kind>,
    ) -> Built<Val<'c>> {
        let values: Vec<_> = arguments.iter().map(|it| it.ir).collect();
        let signature = like.get_type();
        let declared =
            |place, name| like.get_enum_attribute(place, Attribute::get_named_enum_kind_id(name));
        let unwinds = declared(AttributeLoc::Function, "nounwind").is_none();
        let is_invoke = unwinds && self.chance(self.unit.style.invoke_rate);
        let successors = is_invoke.then(|| [self.new_block(), self.new_block()]);
        let call = match successors {
            Some([normal, pad]) => {
                self.builder.build_indirect_invoke(signature, callee, &values, normal, pad, "")?
            }
            None => {
                let values: Vec<_> = values.iter().map(|&it| it.into()).collect();
                self.builder.build_indirect_call(signature, callee, &values, "")?
            }
        };
        for (argument, index) in arguments.iter().zip(0..) {
            if let Some(byval) = declared(AttributeLoc::Param(index), "byval") {
                call.add_attribute(AttributeLoc::Param(index), byval);
            } else if declared(AttributeLoc::Param(index), "immarg").is_none() && self.chance(25) {
                for attribute in self.unit.parameter_attributes(argument.kind, &mut self.rng) {
                    call.add_attribute(AttributeLoc::Param(index), attribute);
                }
            }
        }
        let value = match result {
            Some(kind) => {
                for attribute in self.unit.value_attributes(kind, &mut self.rng) {
                    call.add_attribute(AttributeLoc::Return, attribute);
                }
                kind.of(self.finish(call.try_as_basic_value().unwrap_basic()))
            }
            None => self.unit.constant(Kind::Number, &mut self.rng),
        };
        match successors {
            Some([normal, pad]) => self.catch(normal, pad, value),
            None => Ok(value),
        }
    }

    /// Runs `calls` with a lesser depth, unless the depth is 0.
    fn descend(&mut self, calls: impl Fn(&mut Self, Val<'c>) -> Built) -> Built {
        let depth = self.scope.values[0];
        let ty = depth.ir.into_int_value().get_type();
        let is_positive = self.builder.build_int_compare(
            IntPredicate::NE,
            depth.ir.into_int_value(),
            ty.const_zero(),
            "",
        )?;
        self.if_else(is_positive, |it, is_taken| {
            if !is_taken {
                return Ok(());
            }
            let less =
                it.builder.build_int_sub(depth.ir.into_int_value(), ty.const_int(1, false), "")?;
            calls(it, Kind::Depth.of(less))?;
            let count = it.rng.u32(..3);
            it.statements(count)
        })
    }

    pub fn call_with_depth(&mut self, index: usize, depth: Val<'c>) -> Built {
        let callee = &self.unit.procedures[index];
        let mut operands = vec![depth];
        for (position, &(kind, habit)) in callee.parameters.iter().enumerate().skip(1) {
            operands.push(match habit {
                _ if self.chance(8) => self.obtain(kind)?,
                _ if kind == Kind::Record && self.unit.style.lends_locals && self.chance(75) => {
                    memory::new_local(self)?
                }
                Habit::SameAs(earlier) => self.twin(operands[earlier]),
                Habit::Constant => {
                    self.unit.constant(kind, &mut fastrand::Rng::with_seed(position as u64))
                }
                // A recursive call mostly hands its own parameters on, and otherwise may swap them.
                Habit::Anything if index == self.index && self.chance(60) => {
                    self.scope.values[position]
                }
                Habit::Anything => self.obtain_packed(kind)?,
            });
        }
        let result =
            self.cook(Recipe { build: call_by_index, variant: index, operands: operands.clone() })?;
        match result.kind {
            Kind::Pair => {
                for variant in 0..2 {
                    self.cook(Recipe {
                        build: expressions::take_from_pair,
                        variant,
                        operands: vec![result],
                    })?;
                }
            }
            Kind::Record | Kind::Address => self.scope.owned.push(result),
            _ => self.unpack(result)?,
        }
        if self.chance(40) { self.mirror(index, &operands, result) } else { Ok(()) }
    }

    /// Computes what a callee has computed from its parameters.
    fn mirror(&mut self, index: usize, arguments: &[Val<'c>], result: Val<'c>) -> Built {
        let callee = &self.unit.procedures[index];
        let mut known: Vec<_> =
            callee.ir.get_param_iter().zip(arguments.iter().map(|it| it.ir)).collect();
        for (recipe, value) in callee.recipes.iter().take(4) {
            let translate = |operand: &Val<'c>| match known.iter().find(|it| it.0 == operand.ir) {
                Some(&(_, ir)) => Some(operand.kind.of(ir)),
                None => operand.is_constant().then_some(*operand),
            };
            if let Some(operands) = recipe.operands.iter().map(translate).collect() {
                let mirrored = self.cook(Recipe { operands, ..*recipe })?;
                known.push((value.ir, mirrored.ir));
                self.scope
                    .twins
                    .extend((mirrored.kind == result.kind).then_some([result, mirrored]));
            }
        }
        Ok(())
    }
}

fn call_by_index<'c>(it: &mut Body<'_, 'c>, index: usize, arguments: &[Val<'c>]) -> Built<Val<'c>> {
    let callee = &it.unit.procedures[index];
    it.call_function(callee.ir, arguments, callee.result)
}

/// Calls of later functions are free, and the others use up depth.
pub fn call_procedure(it: &mut Body) -> Built {
    let recurses = it.chance(it.unit.style.recursion_rate);
    let procedures = &it.unit.procedures;
    let may_call = |effect| it.may(effect) || it.may(Effect::Writes);
    let suits =
        |&index: &usize| may_call(procedures[index].effect) && (index <= it.index) == recurses;
    let callees: Vec<_> = (0..procedures.len()).filter(suits).collect();
    match it
        .recent(callees.len())
        .map(|last| callees[if recurses { last } else { callees.len() - 1 - last }])
    {
        None => Ok(()),
        Some(index) if recurses => it.descend(|it, depth| it.call_with_depth(index, depth)),
        Some(index) => it.call_with_depth(index, it.scope.values[0]),
    }
}

pub fn recurse(it: &mut Body) -> Built {
    it.descend(|it, depth| it.call_with_depth(it.index, depth))
}

/// Calls a function twice whose result depends on more than its arguments and memory.
pub fn call_tied(it: &mut Body) -> Built {
    let (name, argument) = (it.one_of(&["vote", "round"]), it.pick(Kind::Number));
    for _ in 0..2 {
        let result = it.call_plain(name, &[argument.ir], Kind::Number)?;
        it.scope.values.push(result);
        // This also keeps LLVM from inferring that two calls of the caller are alike.
        it.call_void("show.number", &[result.ir])?;
    }
    Ok(())
}

pub fn call_pointer(it: &mut Body) -> Built {
    fn call<'c>(it: &mut Body<'_, 'c>, depth: Val<'c>) -> Built {
        let mut operands = vec![it.load_code()?, depth];
        operands.extend([Kind::Record, Kind::Number, Kind::Number].map(|kind| it.pick(kind)));
        it.cook(Recipe { build: call_first, variant: 0, operands }).map(drop)
    }
    fn call_first<'c>(it: &mut Body<'_, 'c>, _: usize, x: &[Val<'c>]) -> Built<Val<'c>> {
        it.call(x[0].ir.into_pointer_value(), it.unit.declared("hook"), &x[1..], Some(Kind::Number))
    }
    let has_handlers = it.unit.procedures.iter().any(|it| it.role == Role::Handler);
    if !has_handlers && !it.may(Effect::Anything) {
        Ok(())
    } else if it.procedure.role == Role::Handler {
        it.descend(call)
    } else {
        call(it, it.scope.values[0])
    }
}

pub fn fill(it: &mut Body) -> Built {
    let cell = it.pick(Kind::Cell);
    it.call_function(it.unit.declared("fill"), &[cell], None).map(drop)
}

pub fn set_errno(it: &mut Body) -> Built {
    match it.rng.u32(..4) {
        0 => it.call_void("complain", &[]),
        // An allocation that nothing uses may be deleted, with its effect on `errno`.
        1 if it.may(Effect::Shows) => {
            let null = it.call_plain("malloc", &[it.word(-1).into()], Kind::Record)?;
            it.call_void("show.pointer", &[null.ir])
        }
        _ => {
            let (digits, end) = (it.pick(Kind::Cell).ir, it.ty(Kind::Cell).const_zero());
            let base = it.unit.context.i32_type().const_int(10, false);
            it.call_void("strtol", &[digits, end, base.into()])
        }
    }
}

pub fn call_unknown(it: &mut Body) -> Built {
    let (name, parameters, result): (_, &[_], _) = it.one_of(&[
        ("unknown", &[][..], None),
        ("unknown", &[], None),
        ("quiet", &[], None),
        ("absorb", &[Kind::Cell], None),
        ("leaf", &[Kind::Cell], None),
        ("wait", &[Kind::Cell], None),
        ("yield", &[], None),
        ("barrier", &[], None),
        ("borrow", &[Kind::Record], None),
        ("puts", &[Kind::Cell], None),
        ("exchange", &[Kind::Record], Some(Kind::Record)),
    ]);
    let arguments: Vec<_> = parameters.iter().map(|&kind| it.pick(kind)).collect();
    let value = it.call_function(it.unit.declared(name), &arguments, result)?;
    it.scope.values.extend(result.map(|_| value));
    Ok(())
}
