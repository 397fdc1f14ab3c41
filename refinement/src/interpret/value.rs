//! Values, and the ways in which a run can stop.

use std::rc::Rc;

use super::aliasing::ScopeId;
use super::memory::ObjectId;

#[derive(Clone, PartialEq, Debug)]
pub enum Value {
    Poison,
    Undef,
    Scalar(Scalar),
    Struct(Rc<[Value]>),
}

impl Value {
    pub fn integer(bits: u64) -> Self {
        Self::Scalar(Scalar { bits, provenance: Provenance::NONE })
    }

    /// For a use at which poison and `undef` are undefined behaviour.
    pub fn defined(&self, or_else: &'static str) -> Run<Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(*scalar),
            _ => Err(Stop::Undefined(or_else)),
        }
    }

    pub fn is_well_defined(&self) -> bool {
        match self {
            Self::Poison | Self::Undef => false,
            Self::Scalar(_) => true,
            Self::Struct(fields) => fields.iter().all(Self::is_well_defined),
        }
    }

    /// The fields of a value whose type is a struct of `count`.
    pub fn fields(&self, count: usize) -> Vec<Self> {
        match self {
            Self::Struct(fields) => fields.to_vec(),
            whole => vec![whole.clone(); count],
        }
    }
}

/// An integer or a pointer.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Scalar {
    pub bits: u64,
    pub provenance: Provenance,
}

impl Scalar {
    pub fn plus(self, offset: u64) -> Self {
        Self { bits: self.bits.wrapping_add(offset), ..self }
    }
}

/// What a pointer is based on. An integer remembers the pointer that it was computed from.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Provenance {
    pub object: Option<ObjectId>,
    /// The last parameter with a restriction that the pointer came through.
    pub scope: Option<ScopeId>,
    /// It is, or has been, an integer.
    pub is_cast: bool,
}

impl Provenance {
    pub const NONE: Self = Self { object: None, scope: None, is_cast: true };
}

#[derive(PartialEq, Debug)]
pub enum Stop {
    Undefined(&'static str),
    OutOfFuel,
    /// The intrinsic of this name is not in the subset.
    Unsupported(String),
    Unwinding,
    /// The program has exited, or has done all that the original did.
    Finished,
    /// The outside saw something that the original did not allow.
    Differs(String),
}

pub type Run<T> = Result<T, Stop>;

pub fn require(condition: bool, or_else: &'static str) -> Run<()> {
    if condition { Ok(()) } else { Err(Stop::Undefined(or_else)) }
}
