//! All that memory needs of a front end. LLVM is one, and the property tests are another.

use std::hash::Hash;
use std::ops::Range;

use super::{Address, Anchor, Extent};
use crate::program::{Annotation, Point, Proc, Program, Value};

/// The front end's own names for things. Memory only compares them, and hands them back.
pub(crate) trait Ir: Copy + Default + Eq + Hash + 'static {
    type Instruction: Copy + Eq + Hash;
    type Pointer: Copy + Eq + Hash;
    type Type: Copy + Eq + Hash;
    /// The access tag of type-based alias analysis.
    type Tag: Copy + Eq + Hash;
}

// Unlike `I::Pointer`, these do not make `derive` demand a default pointer.
pub(super) type Instruction<I> = <I as Ir>::Instruction;
pub(super) type Pointer<I> = <I as Ir>::Pointer;
pub(super) type Type<I> = <I as Ir>::Type;
pub(super) type Tag<I> = <I as Ir>::Tag;

/// What may alias, and what single instructions promise. It knows nothing of the order of events.
pub(crate) trait Oracle<I: Ir> {
    fn may_alias(&self, proc: Proc, a: Extent<I>, b: Extent<I>) -> bool;
    fn tags_may_alias(&self, proc: Proc, a: Tag<I>, b: Tag<I>) -> bool;
    /// The least and the greatest offset that `pointer` can have in `object`.
    fn offsets(&self, pointer: Pointer<I>, object: Pointer<I>) -> Option<[i64; 2]>;
    /// Whether an object belongs to one activation, as an `alloca` or a `noalias` parameter does.
    fn is_function_local(&self, object: Pointer<I>) -> bool;
    /// Whether the address of such an object may outlive the calls that it is passed to.
    fn may_be_captured(&self, object: Pointer<I>) -> bool;
    /// Whether a call may write an uncaptured object through an argument. The writes that the
    /// summary of `summarised` is certain to list may be left out.
    fn may_write_lent(
        &self,
        proc: Proc,
        call: Instruction<I>,
        target: Extent<I>,
        summarised: Option<Proc>,
    ) -> bool;
    /// Whether an object is a global that never changes.
    fn is_constant(&self, object: Pointer<I>) -> bool;
    /// Whether a global is defined elsewhere, and so may be the `errno` of a library.
    fn is_declaration(&self, global: Pointer<I>) -> bool;
    /// Whether the program may have put `errno` in an object of its own.
    fn supplies_errno(&self) -> bool;

    /// Two accesses of one size that are aligned to it overlap wholly or not at all.
    fn is_aligned_to_its_size(&self, access: Instruction<I>) -> bool;
    /// Whether `second` comes soon after `first` in its block, with no call in between that could
    /// run other code or fail to return.
    fn leads_straight_to(&self, first: Instruction<I>, second: Instruction<I>) -> bool;
    /// Whether a load is certain to go on to a use that is undefined for poison.
    fn has_use_that_rejects_poison(&self, load: Instruction<I>) -> bool;
    /// Whether a call promises to write any of these bytes behind an argument before it reads them.
    fn initializes(&self, call: Instruction<I>, argument: usize, bytes: Range<i64>) -> bool;
    /// Whether a call promises not to read through an argument or, without one, any other memory.
    fn only_writes(&self, call: Instruction<I>, argument: Option<usize>) -> bool;
}

/// A lowered program, to which the searches for cells add values.
pub(crate) trait Lowered<I: Ir> {
    fn program(&self) -> &Program;
    fn program_mut(&mut self) -> &mut Program;
    /// How many inputs of `proc` are parameters. The others are cells.
    fn parameter_count(&self, proc: Proc) -> usize;
    fn has_result(&self, proc: Proc) -> bool;
    fn has_noalias_parameter(&self, proc: Proc) -> bool;
    /// Whether `value` stands for a constant, a parameter or an instruction.
    fn is_named(&self, value: Value) -> bool;
    /// Where an anchor of the procedure at `at` points, if one pointer stands for it.
    fn address(&mut self, anchor: Anchor, at: Point) -> Option<Address<I>>;
    /// What a load of this type finds in zeroed memory.
    fn zero(&mut self, ty: Type<I>, at: Point) -> Value;
    /// What a load of this type finds at an offset from an atom, if that memory never changes.
    fn constant_at(&mut self, atom: Value, offset: i64, ty: Type<I>, at: Point) -> Option<Value>;
    /// What such a load would find at the start of a run.
    fn initial_at(&mut self, atom: Value, offset: i64, ty: Type<I>, at: Point) -> Option<Value>;
    /// An annotation that no other value has, and of which nothing is known.
    fn fresh_annotation(&mut self) -> Annotation;
}
