//! Atomic and volatile accesses, and fences.

use inkwell::AtomicOrdering::{self, *};
use inkwell::AtomicRMWBinOp;
use inkwell::values::{BasicValue, InstructionValue};

use super::body::{Body, Built};
use super::{Effect, Kind};

/// Lets other threads have their turn.
pub fn synchronise(it: &mut Body) -> Built {
    match it.rng.u32(..3) {
        0 => it.builder.build_fence(SequentiallyConsistent, false, "").map(drop),
        1 => atomic(it, true),
        _ => {
            let (access, _) = load_or_store(it)?;
            access.set_volatile(true).expect("it is an access");
            Ok(())
        }
    }
}

pub fn access_atomically(it: &mut Body) -> Built {
    let synchronises = it.may(Effect::Anything) && it.rng.bool();
    atomic(it, synchronises)
}

fn atomic(it: &mut Body, synchronises: bool) -> Built {
    if it.rng.bool() {
        let (access, one_way) = load_or_store(it)?;
        let orderings =
            if synchronises { [one_way, SequentiallyConsistent] } else { [Unordered, Monotonic] };
        access.set_atomic_ordering(it.one_of(&orderings)).expect("it suits the access");
        return Ok(());
    }
    let ordering =
        if synchronises { it.one_of(&[Acquire, SequentiallyConsistent]) } else { Monotonic };
    let place = it.place()?;
    let pointer = if place.holds == Kind::Number {
        place.pointer
    } else {
        it.pick(Kind::Cell).ir.into_pointer_value()
    };
    let [new, expected] = [(); 2].map(|()| it.pick(Kind::Number).ir.into_int_value());
    let old = if it.chance(70) {
        let operator = it.one_of(&[AtomicRMWBinOp::Add, AtomicRMWBinOp::Xchg]);
        it.builder.build_atomicrmw(operator, pointer, new, ordering)?.into()
    } else {
        let pair = it.builder.build_cmpxchg(pointer, expected, new, ordering, Monotonic)?;
        it.builder.build_extract_value(pair, 0, "")?
    };
    let old = Kind::Number.of(it.finish(old));
    it.scope.values.push(old);
    Ok(())
}

/// With the ordering that only its kind can have.
fn load_or_store<'c>(it: &mut Body<'_, 'c>) -> Built<(InstructionValue<'c>, AtomicOrdering)> {
    let place = it.place()?;
    if it.rng.bool() {
        return Ok((it.store_any(place)?, Release));
    }
    Ok((it.load_from(place)?.ir.as_instruction_value().expect("loads are not folded"), Acquire))
}
