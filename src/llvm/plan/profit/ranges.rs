//! How a rewrite changes live ranges.

use super::Change;
use super::liveness::{Liveness, MANY_USES, Uses, needs_no_register, register_class, register_for};
use crate::budget::{Budget, Exhausted};
use crate::llvm::ir::{Host, Opcode};
use crate::llvm::lower::Model;
use crate::program::{Point, Value};

/// A live range that a rewrite needs.
pub(in crate::llvm::plan) struct Extension {
    /// The value that lives, unless it is new.
    pub(super) value: Option<Value>,
    /// `None` for a constant, which needs no register.
    pub(super) from: Option<Point>,
    /// `None` if it takes over the uses of the value that is replaced.
    to: Option<Point>,
}

impl Extension {
    /// `value` takes over the uses of the value that is replaced.
    pub(in crate::llvm::plan) fn of(model: &Model, value: Value) -> Self {
        let is_free = model.origins[value].is_some_and(needs_no_register);
        Self { value: Some(value), from: model.program.point(value).filter(|_| !is_free), to: None }
    }

    /// A new value at `point` takes them over.
    pub(in crate::llvm::plan) fn from_point(point: Point) -> Self {
        Self { value: None, from: Some(point), to: None }
    }

    /// `value` gets a use at `point`.
    pub(in crate::llvm::plan) fn to_point(model: &Model, value: Value, point: Point) -> Self {
        Self { to: Some(point), ..Self::of(model, value) }
    }
}

/// A live range as it would be after a rewrite.
pub(super) struct Range {
    pub(super) value: Option<Value>,
    pub(super) def: Point,
    pub(super) class: usize,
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
    let mut edit = |value: Option<Value>, def, class, change: &dyn Fn(&mut Uses)| {
        let uses = value.map_or(&[][..], |it| liveness.uses(it));
        budget.spend(ranges.len() + uses.len())?;
        let known = ranges.iter().position(|range| value.is_some() && range.value == value);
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
        edit(Some(old), at, class, &Uses::clear)?;
        // A call stays, and a phi uses its operands in other blocks.
        if !ir.is_call() && ir.opcode().is_some_and(|it| it != Opcode::LLVMPHI) {
            let operands = ir.operands().filter_map(|it| model.value_in(proc, it));
            for operand in operands.filter_map(|it| register_for(host, model, proc, it)) {
                if let Some((origin, def)) = model.origins[operand].zip(program.point(operand))
                    && liveness.uses(operand).len() <= MANY_USES
                {
                    let class = register_class(origin);
                    edit(Some(operand), def, class, &|uses| uses.retain(|point| *point != at))?;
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
