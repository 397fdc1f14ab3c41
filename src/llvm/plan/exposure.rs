//! Integers that may carry an address.
//!
//! `ptrtoint` captures its operand, and that is all which tells alias analysis that a later
//! `inttoptr` may point to the same object. If a value that is computed from it gives way to one
//! that has the same bits but stems from another pointer, the capture is erased as dead code:
//!
//! ```llvm
//! %i = ptrtoint ptr %p to i64   ; must stay, even if some %j has the same bits
//! %q = inttoptr i64 %i to ptr
//! store i8 0, ptr %q            ; may write the object of %p
//! ```

use crate::budget::Budget;
use crate::program::{Follow, Op, Operation, Program, Value};

/// Whether the bits of `value` may come from a `ptrtoint`, here or in another function.
pub(super) fn may_carry_address(program: &Program, value: Value, mut budget: Budget) -> bool {
    let follow = |value| match program.operator_of(value).map(|operator| &operator.op) {
        Some(Op::Compute(Operation::Expose)) => Follow::Stop,
        Some(Op::Compare(_)) => Follow::Nothing,
        _ => Follow::Sources,
    };
    program.slice([value], &mut budget, follow).unwrap_or(true)
}
