//! How a rewrite changes live ranges.

use rustc_hash::FxHashMap;

use super::Change;
use super::liveness::{Liveness, MANY_USES, Uses, needs_no_register, register_class, register_for};
use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::{Host, Opcode};
use crate::llvm::lower::Model;
use crate::program::{Point, Program, Value};

/// A live range that a rewrite needs.
pub(in crate::llvm::plan) struct Extension {
    pub(super) value: Value,
    /// `None` for a constant, which needs no register.
    pub(super) from: Option<Point>,
    /// `None` if it takes over the uses of the value that is replaced.
    to: Option<Point>,
}

impl Extension {
    /// `value` takes over the uses of the value that is replaced.
    pub(in crate::llvm::plan) fn of(model: &Model, value: Value) -> Self {
        let is_free = model.origins[value].is_some_and(needs_no_register);
        Self { value, from: model.program.point(value).filter(|_| !is_free), to: None }
    }

    /// `value` gets a use at `point`.
    pub(in crate::llvm::plan) fn to_point(model: &Model, value: Value, point: Point) -> Self {
        Self { to: Some(point), ..Self::of(model, value) }
    }
}

/// A live range as it would be after a rewrite.
pub(super) struct Range {
    pub(super) value: Value,
    def: Point,
    class: usize,
    pub(super) uses: Uses,
}

/// The ranges that change: each value that is replaced loses its uses, its operands may lose one,
/// and the values of its extensions gain some.
pub(super) fn changed_ranges(
    host: &Host,
    model: &Model,
    liveness: &Liveness,
    changes: &[Change],
    budget: &mut Budget,
) -> Result<Vec<Range>, Exhausted> {
    let (program, mut ranges) = (&model.program, Vec::<Range>::new());
    let mut edit = |value: Value, def, class, change: &dyn Fn(&mut Uses)| {
        let uses = liveness.uses(value);
        budget.spend(ranges.len() + uses.len())?;
        let known = ranges.iter().position(|range| range.value == value);
        let index = known.unwrap_or_else(|| {
            ranges.push(Range { value, def, class, uses: uses.into() });
            ranges.len() - 1
        });
        change(&mut ranges[index].uses);
        Ok(())
    };
    for &(old, extensions) in changes {
        let (ir, at) = (model.ir(old), program.point(old).expect("it is replaced"));
        let (class, proc) = (register_class(ir), program.blocks[at.block].proc);
        edit(old, at, class, &Uses::clear)?;
        // A call stays, and a phi uses its operands in other blocks.
        if !ir.is_call() && ir.opcode().is_some_and(|it| it != Opcode::LLVMPHI) {
            let operands = ir.operands().filter_map(|it| model.value_in(proc, it));
            for operand in operands.filter_map(|it| register_for(host, model, proc, it)) {
                if let Some((origin, def)) = model.origins[operand].zip(program.point(operand))
                    && liveness.uses(operand).len() <= MANY_USES
                {
                    let class = register_class(origin);
                    edit(operand, def, class, &|uses| uses.retain(|point| *point != at))?;
                }
            }
        }
        for Extension { value, from, to } in extensions {
            let gained = to.as_ref().map_or(liveness.uses(old), std::slice::from_ref);
            if let Some(from) = *from {
                edit(*value, from, class, &|uses| uses.extend_from_slice(gained))?;
            }
        }
    }
    Ok(ranges)
}

/// Whether more values of some register class would live across some bottleneck than do now.
pub(super) fn need_a_register(
    program: &Program,
    liveness: &Liveness,
    ranges: &[Range],
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let mut growth = FxHashMap::<_, i32>::default();
    for Range { value, def, class, uses } in ranges {
        for (sign, uses) in [(-1, liveness.uses(*value)), (1, uses)] {
            liveness.for_each_crossed(program, (*def, uses), budget, |bottleneck| {
                *growth.entry((bottleneck, *class)).or_default() += sign;
            })?;
        }
    }
    Ok(growth.values().any(|&more| more > 0))
}
