//! What the outside world sees of a run, and when one sight refines another.

use std::fmt;
use std::rc::Rc;

use super::audit::{Audit, Refutation};
use super::choices::Choices;
use super::memory::{Byte, Life, Memory, Storage};
use super::value::{Scalar, Stop, Value};
use crate::program::Site;

pub struct Trace<'a> {
    pub(super) events: Vec<Event<'a>>,
    pub(super) allocations: Vec<(Site, u64)>,
    pub choices: Choices,
    pub stop: Stop,
    /// The first false belief, and how many times one was checked.
    pub refutation: Option<Refutation<'a>>,
    pub checks: u64,
}

impl<'a> Trace<'a> {
    /// Keeps the events up to the last at which the world could have ended the program. That is
    /// the trace of an input on which the original is defined, whatever it went on to do.
    pub(super) fn new(
        mut events: Vec<Event<'a>>,
        allocations: Vec<(Site, u64)>,
        choices: Choices,
        stop: Stop,
        audit: Audit<'a>,
    ) -> Self {
        events.truncate(events.iter().rposition(|it| it.may_be_last).map_or(0, |last| last + 1));
        let refutation = audit.refutation.filter(|it| it.moment < events.len());
        Self { events, allocations, choices, stop, refutation, checks: audit.checks }
    }
}

/// A moment at which the world has control.
#[derive(Clone)]
pub struct Event<'a> {
    pub occasion: Occasion<'a>,
    pub values: Vec<Seen>,
    pub views: Rc<[View]>,
    pub may_be_last: bool,
}

/// What happens, and to which function.
#[derive(Clone, Copy, PartialEq)]
pub struct Occasion<'a>(pub &'static str, pub &'a str);

impl fmt::Display for Occasion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.1.is_empty() {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{} @{}", self.0, self.1)
        }
    }
}

/// An object that the world has a pointer to.
pub struct View {
    pub route: Route,
    pub address: u64,
    pub storage: Storage,
    /// Empty if the world may not look.
    pub bytes: Vec<Seen>,
}

/// How the world came by a pointer.
#[derive(Clone, Copy)]
pub enum Route {
    Remembered(usize),
    Value(usize),
    Inside { view: usize, offset: usize },
}

/// A scalar or a byte, in terms that hold across runs.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Seen {
    Poison,
    Undef,
    Plain(u64),
    /// `home` is the address of the object that it is based on.
    Pointer {
        bits: u64,
        home: u64,
        is_dangling: bool,
    },
}

impl Seen {
    pub fn value(value: &Value, memory: &Memory) -> Self {
        match value {
            Value::Scalar(scalar) => match scalar.provenance.object {
                Some(id) if !scalar.provenance.is_cast => Self::Pointer {
                    bits: scalar.bits,
                    home: memory[id].address,
                    is_dangling: memory[id].life == Life::Freed,
                },
                _ => Self::Plain(scalar.bits),
            },
            Value::Undef => Self::Undef,
            _ => Self::Poison,
        }
    }

    pub fn byte(byte: Byte, memory: &Memory) -> Self {
        match byte {
            Byte::Poison => Self::Poison,
            Byte::Undef => Self::Undef,
            Byte::Data(bits, provenance) => {
                let scalar = Scalar { bits: bits.into(), provenance };
                Self::value(&Value::Scalar(scalar), memory)
            }
        }
    }

    /// Whether the optimised module may show `new` where the original showed this.
    pub fn allows(self, new: Self) -> bool {
        match (self, new) {
            (Self::Poison, _) => true,
            (Self::Undef, _) => new != Self::Poison,
            (Self::Pointer { is_dangling: false, .. }, Self::Pointer { .. }) => self == new,
            (
                Self::Plain(old) | Self::Pointer { bits: old, .. },
                Self::Plain(new) | Self::Pointer { bits: new, .. },
            ) => old == new,
            _ => false,
        }
    }
}

impl fmt::Display for Seen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Poison => write!(f, "poison"),
            Self::Undef => write!(f, "undef"),
            Self::Plain(bits) => write!(f, "{bits}"),
            Self::Pointer { bits, home, is_dangling } => {
                let state = if is_dangling { "freed " } else { "" };
                write!(f, "{bits:#x} based on the {state}object at {home:#x}")
            }
        }
    }
}
