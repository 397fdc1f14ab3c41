//! Typed handles on LLVM's IR and on the pass manager. All `unsafe` code is here and in the entry
//! points of [`super::plugin`].
//!
//! # What the types guarantee
//!
//! A handle's type says which class of LLVM it points to (see [`handles`]), and each method is on the
//! type that it is valid for. Where that would take a type for one question, the method has an answer
//! for every value: an `add` has no successors, and an argument that a call lacks has no attributes.
//! Buffers go to the shim with their lengths, and text that comes back is copied at once.
//!
//! # What they do not
//!
//! A handle is a pointer without a lifetime, so nothing stops it from outliving its value.
//!
//! - A run of the pass erases nothing: the [`Editor`] only notes what is to go, and the shim erases
//!   that once Rust has returned. So a handle is good for as long as the [`Host`] is.
//! - A handle into an [`OwnedModule`] must not be used after that is linked, optimised or dropped, nor
//!   after [`Module::erase`] of its instruction. The compiler does not check this.
//!
//! Nor do the types say which function or module a value belongs to, or that an edit leaves valid IR.
#![allow(unsafe_code)]

/// Declares methods that are functions of the shim: `fn f(self: A, b: B)` calls `herbrand_f(A, B)`.
///
/// A caller may pass whatever converts into `B`, such as a more specific handle. With `-> R as S`, the
/// shim returns an `R`, which is converted into an `S` before anything else can run.
macro_rules! shim {
    ($(
        $(#[$attribute:meta])*
        $vis:vis fn $name:ident $(<$a:lifetime>)? (self: $receiver:ty $(, $argument:ident: $type:ty)* $(,)?)
            $(-> $raw:ty $(as $result:ty)?)?;
    )*) => {$(
        $(#[$attribute])*
        #[allow(clippy::needless_lifetimes, clippy::useless_conversion, clippy::wrong_self_convention)]
        $vis fn $name $(<$a>)? (self: $receiver $(, $argument: impl Into<$type>)*)
            $(-> shim!(@first $($result,)? $raw))?
        {
            unsafe extern "C" {
                #[link_name = concat!("herbrand_", stringify!($name))]
                fn in_shim $(<$a>)? (this: $receiver $(, $argument: $type)*) $(-> $raw)?;
            }
            // SAFETY: a function of the shim accepts every value of the types that it is declared with.
            unsafe { in_shim(self $(, $argument.into())*) }.into()
        }
    )*};
    (@first $first:ty $(, $other:ty)?) => { $first };
}

mod facts;
pub(super) mod ffi;
mod handles;
mod host;
mod module;
mod probes;
mod queries;
mod value;

#[cfg(llvm = "19")]
use llvm_sys_19 as llvm_sys;
#[cfg(llvm = "20")]
use llvm_sys_20 as llvm_sys;
#[cfg(llvm = "21")]
use llvm_sys_21 as llvm_sys;
#[cfg(llvm = "22")]
use llvm_sys_22 as llvm_sys;

pub(super) use self::facts::{
    AnnotationSet, CallFacts, Decoded, Extent, FunctionFacts, Job, Kind, ModRef, Origin,
    PlaceFacts, ProbeFacts, ProbeKind, RemarkKind, Round, Sign, Size, Stage, Tag, Then, Variant,
};
pub(super) use self::handles::{
    BasicBlock, CallSite, Func, Global, ICmp, Inst, Load, MemoryInst, Param, Phi, Symbol, Type, Val,
};
pub(super) use self::host::{Editor, Host, Remark};
pub(super) use self::llvm_sys::{LLVMIntPredicate as Predicate, LLVMOpcode as Opcode};
pub(super) use self::module::{Linkage, Module, OwnedModule, Session, library_defines};
pub(super) use self::probes::Pointer;
