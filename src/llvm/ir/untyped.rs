//! The methods of the typed handles on a plain [`Val`], for the callers that have no typed handle yet.
//! Each panics for a value of another kind.
#![allow(dead_code)]

use std::ops::Range;

use smallvec::SmallVec;

use super::facts::{Access, ParameterFacts};
use super::*;

pub(crate) type Editor<'a> = &'a super::host::Editor;

macro_rules! downcasts {
    ($($handle:ident $cast:ident),*) => {$(
        impl From<Val> for $handle {
            #[track_caller]
            fn from(value: Val) -> Self {
                value.$cast().expect(stringify!($cast))
            }
        }
    )*};
}

downcasts!(Inst as_inst, CallSite as_call, MemoryInst as_memory_inst, Load as_load, Phi as_phi,
    ICmp as_icmp, Func as_func, Global as_global, Param as_param);

macro_rules! forward {
    ($($handle:ident::$name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        impl Val {$(
            #[track_caller]
            pub(crate) fn $name(self, $($argument: $type),*) -> $result {
                $handle::from(self).$name($($argument),*)
            }
        )*}
    };
}

forward! {
    Inst::block() -> BasicBlock;
    Inst::successors() -> impl Iterator<Item = BasicBlock>;
    Inst::field_index() -> Option<usize>;
    Inst::address_arithmetic() -> Option<(u64, SmallVec<[u64; 2]>)>;
    Inst::variant() -> Variant;
    Inst::is_mirrored() -> bool;
    Inst::is_commutative() -> bool;
    Inst::has_fast_math_flags() -> bool;
    Inst::dereferences(base: Val) -> bool;
    Inst::is_aligned_to_its_size() -> bool;
    Inst::has_use_that_rejects_poison() -> bool;
    Inst::is_reached_from_block_start() -> bool;
    CallSite::arguments() -> impl ExactSizeIterator<Item = Val> + DoubleEndedIterator;
    CallSite::fixed_arguments() -> impl Iterator<Item = Val>;
    CallSite::called_operand() -> Val;
    CallSite::call_facts() -> CallFacts;
    CallSite::has_bundles() -> bool;
    CallSite::has_call_attributes_of(other: Val) -> bool;
    CallSite::may_call_null() -> bool;
    CallSite::may_name_callee(callee: Val) -> bool;
    CallSite::argument_annotations(index: usize) -> AnnotationSet;
    CallSite::only_reads_argument(index: usize) -> bool;
    CallSite::only_writes_argument(index: usize) -> bool;
    CallSite::restricts_argument(index: usize) -> bool;
    CallSite::argument_is_noundef(index: usize) -> bool;
    CallSite::rejects_null(index: usize) -> bool;
    CallSite::kills_argument(index: usize) -> bool;
    CallSite::initializes_argument(index: usize, bytes: Range<i64>) -> bool;
    MemoryInst::access() -> Access;
    MemoryInst::tag() -> Option<Tag>;
    Load::must_be_defined() -> bool;
    Load::can_speculate() -> bool;
    Phi::incoming() -> impl Iterator<Item = (BasicBlock, Val)>;
    ICmp::predicate() -> Predicate;
    ICmp::result_when_equal() -> Val;
    Param::parameter_facts() -> ParameterFacts;
    Func::blocks() -> impl Iterator<Item = BasicBlock>;
    Func::return_type() -> Type;
    Func::is_intrinsic() -> bool;
    Func::function_facts() -> FunctionFacts;
    Func::returns_twice() -> bool;
    Func::can_be_copied() -> bool;
    Func::decode(found: &mut Vec<Decoded>, visit: impl FnMut(BasicBlock, Range<usize>)) -> ();
    Global::is_thread_local() -> bool;
    Global::is_read_only() -> bool;
    Global::is_internal_global() -> bool;
    Global::initializer() -> Option<Val>;
}

impl Val {
    pub(crate) fn next(self) -> Option<Val> {
        Inst::from(self).next().map(Val::from)
    }

    pub(crate) fn case_value(self, successor: usize) -> Val {
        Inst::from(self).case_value(successor).expect("a case")
    }

    pub(crate) fn has_signature_of(self, function: Val) -> bool {
        CallSite::from(self).has_signature_of(function.into())
    }

    pub(crate) fn parent_function(self) -> Val {
        Param::from(self).function().val()
    }

    pub(crate) fn parameters(self) -> impl Iterator<Item = Val> {
        Func::from(self).parameters().map(Val::from)
    }

    pub(crate) fn is_declaration(self) -> bool {
        let symbol = self.as_func().map(Symbol::from).or(self.as_global().map(Symbol::from));
        symbol.is_some_and(Symbol::is_declaration)
    }
}

impl BasicBlock {
    pub(crate) fn instructions(self) -> impl Iterator<Item = Val> {
        self.insts().map(Val::from)
    }

    pub(crate) fn terminator(self) -> Val {
        self.last_inst().val()
    }

    pub(crate) fn function(self) -> Val {
        self.func().val()
    }
}

impl Host {
    pub(crate) fn functions(&self) -> impl Iterator<Item = Val> {
        self.module().functions().map(Val::from)
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = Val> {
        self.module().globals().map(Val::from)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Val> {
        self.module().symbols().map(Val::from)
    }

    pub(crate) fn target_triple(&self) -> String {
        self.module().target_triple()
    }
}
