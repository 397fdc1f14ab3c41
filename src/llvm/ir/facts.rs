//! The plain data that Rust and the shim hand each other.
//!
//! build.rs translates each type here that has a `repr`, and each constant that is a literal, into the
//! shim's header `facts.h`. So the two sides cannot differ in their layouts. As in C++, a type must
//! come before those that contain it.

use std::ffi::c_void;
use std::ptr::NonNull;

use super::ffi::Text;
use super::{Func, Inst, Opcode, Val};

// These tell build.rs which pointers they are in C++.
type Address = usize;
type MDNode = NonNull<c_void>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
#[allow(dead_code, reason = "the shim makes these")]
pub(crate) enum Kind {
    Instruction,
    Parameter,
    Function,
    GlobalVariable,
    ConstantExpression,
    /// A null pointer, `undef` or `poison`.
    Invalid,
    OtherConstant,
    /// A label, metadata or inline assembly.
    Other,
}

/// What is common to all values of one class of LLVM.
#[repr(C)]
pub(super) struct Class {
    /// Anything but an instruction has `LLVMUserOp1`, which no IR contains.
    pub(super) opcode: Opcode,
    pub(super) kind: Kind,
    pub(super) is_terminator: bool,
}

/// The access tag of type-based alias analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Tag(MDNode);

/// An instruction, with what is asked of nearly every one.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Decoded {
    pub(crate) ir: Inst,
    /// The type tag, if it is a load, a store or an atomic update.
    pub(crate) tag: Option<Tag>,
    pub(crate) opcode: Opcode,
    pub(crate) has_value: bool,
    may_be_annotated: bool,
    /// It is a load that is undefined if it yields poison, whatever its uses.
    pub(crate) is_noundef: bool,
    /// It is a load without `noundef`, and metadata such as `alias.scope` says that some writes miss it.
    pub(crate) has_scopes: bool,
}

impl Decoded {
    pub(crate) fn annotations(&self) -> AnnotationSet {
        if self.may_be_annotated { self.ir.annotations() } else { AnnotationSet::default() }
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct FunctionFacts {
    /// The body that is seen here is the one that runs.
    pub(crate) has_exact_definition: bool,
    /// Another module may have a body for it too, from the same source.
    pub(crate) is_odr: bool,
    pub(crate) returns_noalias: bool,
    pub(crate) is_local: bool,
    pub(crate) is_optnone: bool,
    pub(crate) is_noinline: bool,
    /// It is optimised for size.
    pub(crate) wants_size: bool,
    /// It is naked, a coroutine, or may stop for a moving collector.
    pub(crate) has_hidden_control_flow: bool,
    pub(crate) has_ieee_floats: bool,
    /// A sanitizer will check its accesses, or give its values a shadow that the model lacks.
    pub(crate) is_sanitized: bool,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct ParameterFacts {
    pub(crate) index: u32,
    /// It points to a copy of what the caller's argument points to.
    pub(crate) is_copy: bool,
    pub(crate) is_swifterror: bool,
    pub(crate) is_noalias: bool,
    pub(crate) is_dead_on_return: bool,
    /// An attribute, its own or the function's, limits what may be done through it.
    pub(crate) restricts_access: bool,
}

/// LLVM's `ModRefInfo`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct ModRef(u8);

impl ModRef {
    pub(crate) const NONE: Self = Self(0);
    const READS: u8 = 1;
    const WRITES: u8 = 2;

    pub(crate) fn reads(self) -> bool {
        self.0 & Self::READS != 0
    }

    pub(crate) fn writes(self) -> bool {
        self.0 & Self::WRITES != 0
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct CallFacts {
    /// `None` for an indirect call, an alias, or a call of the wrong type.
    pub(crate) callee: Option<Func>,
    pub(crate) argument_memory: ModRef,
    pub(crate) errno: ModRef,
    pub(crate) inaccessible_memory: ModRef,
    pub(crate) other_memory: ModRef,
    pub(crate) is_nosync: bool,
    pub(crate) is_nocallback: bool,
    pub(crate) is_speculatable: bool,
    pub(crate) is_convergent: bool,
    pub(crate) returns_noalias: bool,
    pub(crate) has_bundles: bool,
    pub(crate) is_strictfp: bool,
    pub(crate) is_musttail: bool,
    /// `memcpy`, `memmove` or `memset`, and not volatile.
    pub(crate) is_plain_memory_intrinsic: bool,
    pub(crate) has_asm_side_effects: bool,
    /// It reads what a `byval` argument points to, whatever its attributes say.
    pub(crate) copies_arguments: bool,
    /// It neither unwinds nor runs for ever.
    pub(crate) is_sure_to_return: bool,
    /// It is said to write inaccessible memory only so that it stays in its place.
    pub(crate) is_marker: bool,
    /// It is indirect, and whatever it may turn out to call must be inlined.
    pub(crate) is_forced_indirect: bool,
    /// It may return a second time, as `setjmp` does.
    pub(crate) returns_twice: bool,
    /// Some argument is `writeonly`, `readnone` or `initializes`.
    has_write_first_arguments: bool,
}

impl CallFacts {
    fn memory(&self) -> [ModRef; 4] {
        [self.argument_memory, self.errno, self.inaccessible_memory, self.other_memory]
    }

    pub(crate) fn accesses_memory(&self) -> bool {
        self.memory() != [ModRef::NONE; 4]
    }

    /// Whether LLVM's rules make the result depend on nothing but the operands and what they read.
    pub(crate) fn is_repeatable(&self) -> bool {
        let is_tied = hazard!("repeat-convergent", self.is_convergent)
            || self.has_bundles
            || hazard!("repeat-strictfp", self.is_strictfp)
            || hazard!("repeat-musttail", self.is_musttail);
        !is_tied
            && guard!("repeat-noalias-result", !self.returns_noalias)
            && guard!("repeat-byval", !self.copies_arguments)
            && self.only_reads()
    }

    /// Whether no attribute denies that it reads what it finds behind its arguments and in globals.
    pub(crate) fn may_read_anything(&self) -> bool {
        self.argument_memory.reads() && self.other_memory.reads() && !self.has_write_first_arguments
    }

    pub(crate) fn only_reads(&self) -> bool {
        !self.memory().iter().any(|access| hazard!("call-only-reads", access.writes()))
    }
}

/// The address of something that LLVM has uniqued, or null. It is only compared and hashed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
struct Handle(Address);

/// The flags, attributes and metadata that can make a value poison or narrow its provenance, as
/// uniqued handles.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct AnnotationSet {
    flags: usize,
    attributes: Handle,
    metadata: [Handle; 3],
    /// The value itself, if it has an annotation that cannot be compared with another's.
    incomparable: Handle,
}

impl AnnotationSet {
    const DISJOINT: usize = 1;
    const EXACT: usize = 1;

    /// Whether the instruction, which has `opcode`, has a flag against unsigned wrapping, and one
    /// against signed wrapping. `inbounds` always comes with `nusw`.
    pub(crate) fn wrap_flags(&self, opcode: Opcode) -> [bool; 2] {
        use Opcode::*;
        let bits = match opcode {
            LLVMAdd | LLVMSub | LLVMMul | LLVMShl | LLVMTrunc => [1, 2],
            LLVMZExt => [0, 1],
            LLVMGetElementPtr => [4, 2],
            _ => [0, 0],
        };
        bits.map(|bit| self.flags & bit != 0)
    }

    /// Whether the instruction, which has `opcode`, is an `or disjoint` or is `exact`.
    /// LLVM gives each bit of the flags another meaning for each opcode.
    pub(crate) fn is_disjoint_or_exact(&self, opcode: Opcode) -> bool {
        match opcode {
            Opcode::LLVMOr => self.flags & Self::DISJOINT != 0,
            Opcode::LLVMLShr | Opcode::LLVMAShr | Opcode::LLVMUDiv | Opcode::LLVMSDiv => {
                self.flags & Self::EXACT != 0
            }
            _ => false,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether it has one whose meaning the operands do not decide, such as `allocsize`.
    pub(crate) fn is_incomparable(&self) -> bool {
        self.incomparable != Handle::default()
    }
}

/// What identifies an operation besides its opcode, type and operands, as uniqued handles.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct Variant {
    /// A predicate, a calling convention or the index of a field.
    number: usize,
    /// A callee, a mask or the type that an address steps over.
    detail: Handle,
    /// The metadata `fpmath`.
    accuracy: Handle,
}

impl Variant {
    pub(crate) fn field(index: usize) -> Self {
        Self { number: index, ..Self::default() }
    }
}

/// A number of bytes, which may be unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Size(u64);

impl Size {
    /// An access of unknown size may also begin before its pointer.
    pub(crate) const UNKNOWN: Self = Self(0xffff_ffff_ffff_ffff);

    pub(crate) fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// Sizes beyond the 48 bits of an address count as unknown, so that sums of offsets cannot wrap.
    pub(crate) fn bytes(self) -> Option<i64> {
        (self.0 < 1 << 48).then_some(self.0 as i64)
    }
}

/// At most `size` bytes from `pointer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct Extent {
    pub(crate) pointer: Val,
    pub(crate) size: Size,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Access {
    pub(crate) extent: Extent,
    pub(crate) is_volatile: bool,
    pub(crate) is_atomic: bool,
    /// It is ordered more strongly than `monotonic`.
    pub(crate) synchronises: bool,
}

/// Where an object comes from, as far as its function can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Origin(u16);

impl Origin {
    #[allow(dead_code, reason = "only the shim names it")]
    pub(crate) const UNKNOWN: Self = Self(0xffff);
    /// A global variable.
    pub(crate) const GLOBAL: Self = Self(0xfffe);
    /// Memory that did not exist before the function was entered.
    pub(crate) const LOCAL: Self = Self(0xfffd);

    /// The index of the parameter that points to it.
    pub(crate) fn parameter(self) -> Option<usize> {
        (self.0 < Self::LOCAL.0).then_some(self.0 as usize)
    }
}

/// A pointer as a constant offset from `base`, somewhere in `object`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Place {
    pub(crate) base: Val,
    pub(crate) object: Val,
    pub(crate) offset: i64,
    pub(crate) origin: Origin,
    /// All that is known of `object` is that it comes from memory, a call or a caller.
    pub(crate) is_opaque: bool,
}

/// A place in one of LLVM's pipelines, from `-O1` up.
#[derive(Clone, Copy)]
#[repr(u32)]
#[allow(dead_code, reason = "the shim makes these")]
pub(crate) enum Stage {
    /// Between the inliner and the vectoriser, in a file that is compiled alone or for ThinLTO.
    File,
    /// The same place, in a file that is compiled for full LTO.
    BeforeFullLink,
    /// The same place, when a ThinLTO link optimises a module.
    ThinLink,
    /// Between the inliner of a full link and its loop passes.
    FullLinkBeforeLoops,
    /// The end of a full link that has not had that stage.
    FullLinkEnd,
}

/// Which of LLVM's passes act on the facts of a round.
#[repr(u32)]
pub(crate) enum Then {
    /// `herbrand-follow-up` folds or simplifies, and inlines the calls that have become cheap.
    FollowUp,
    /// The same with `link`. It leaves mere folding to the passes that a link goes on to run.
    FollowUpAtLink,
    /// `herbrand-clean-up` only folds, and `globaldce` comes after it.
    CleanUp,
    /// GVN and NewGVN run, and the pass does not.
    OnlyGvn,
}

/// One run of the pass with its options, and what follows it.
#[repr(C)]
pub(crate) struct Round {
    options: Text<'static>,
    then: Then,
}

impl Round {
    pub(crate) const fn new(options: &'static str, then: Then) -> Self {
        Self { options: Text::new(options.as_bytes()), then }
    }
}

#[repr(C)]
pub(super) struct RemarkPart<'a> {
    pub(super) key: Text<'a>,
    pub(super) value: Text<'a>,
}

/// Which of `-Rpass`, `-Rpass-missed` and `-Rpass-analysis` shows a remark.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum RemarkKind {
    Passed,
    Missed,
    Analysis,
}

/// What the shim asks a run of the pass for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
#[allow(dead_code, reason = "the shim makes these")]
pub(crate) enum Job {
    Optimise,
    PrintEqualities,
    PrintModel,
}

/// Where a probe of `herbrand infer` stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
#[allow(dead_code, reason = "the shim makes these")]
pub(crate) enum ProbeKind {
    Entry,
    Loop,
    /// Just after it.
    Call,
    /// After the lines of a statement that makes a call, and has no branch.
    Statement,
    /// Before the statement.
    Return,
    Exit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct ProbeFacts {
    /// Both are 0 in a function without source variables.
    pub(crate) line: u32,
    pub(crate) column: u32,
    /// The lines on which a statement has code.
    pub(crate) first_line: u32,
    pub(crate) last_line: u32,
    pub(crate) kind: ProbeKind,
    /// The file uses too many globals, so only those that the function mentions are read.
    pub(crate) lacks_globals: bool,
    /// There are too many variables for one probe.
    pub(crate) lacks_variables: bool,
}

/// How the source reads the bits of an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
#[allow(dead_code, reason = "the shim makes these")]
pub(crate) enum Sign {
    Unknown,
    Signed,
    Unsigned,
    Boolean,
}

/// Describes an argument of a probe.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct PlaceFacts {
    /// It tells apart the variables and fields of one function, and is 0 for any other value.
    pub(crate) number: u32,
    /// The number of the pointer that it lies behind, or 0, and how far behind.
    pub(crate) pointer: u32,
    pub(crate) offset: i64,
    /// The size of what it points to, or 0 if that is not known.
    pub(crate) stride: u64,
    pub(crate) sign: Sign,
    /// It is a global, or a part of one.
    pub(crate) is_global: bool,
    /// Its name begins with an operator, as `*p` does.
    pub(crate) is_unary: bool,
}
