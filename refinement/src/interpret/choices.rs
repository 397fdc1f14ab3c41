//! `undef` and `freeze`.

use fastrand::Rng;

use super::value::{Provenance, Scalar, Value};
use super::{Machine, Side};
use crate::program::Type;

/// In the original, all results of a `freeze` of up to this many bits can be tried. A wider one
/// yields `undef`, which allows each of them.
const MAX_ENUMERATED_BITS: u32 = 2;

/// The results of the narrow `freeze`s of one run.
#[derive(Clone, Default)]
pub struct Choices {
    /// Each result, and the greatest that it could have been.
    made: Vec<(u64, u64)>,
    position: usize,
    /// Without it, choices past those made are 0.
    rng: Option<Rng>,
}

impl Choices {
    pub fn random(seed: u64) -> Self {
        Self { rng: Some(Rng::with_seed(seed)), ..Self::default() }
    }

    pub fn were_needed(&self) -> bool {
        self.position > 0
    }

    /// The choices for the next run of a depth-first search, which starts from the default.
    pub fn next(mut self) -> Option<Self> {
        let last = self.made.iter().rposition(|(value, greatest)| value < greatest)?;
        self.made.truncate(last + 1);
        self.made[last].0 += 1;
        Some(Self { position: 0, ..self })
    }

    fn choose(&mut self, greatest: u64) -> u64 {
        if self.position == self.made.len() {
            self.made.push((self.rng.as_mut().map_or(0, |it| it.u64(..=greatest)), greatest));
        }
        self.position += 1;
        self.made[self.position - 1].0
    }
}

impl Machine<'_> {
    /// An operand as a computation sees it, or `None` for poison.
    pub(super) fn settle(&mut self, value: &Value, ty: Type) -> Option<Scalar> {
        match value {
            Value::Scalar(scalar) => Some(*scalar),
            Value::Undef if self.side == Side::Optimised => {
                Some(Scalar { bits: self.noise.u64(..=ty.mask()), provenance: Provenance::NONE })
            }
            _ => None,
        }
    }

    pub(super) fn freeze(&mut self, value: Value, ty: Type) -> Value {
        if value.is_well_defined() {
            value
        } else if let Type::Struct(count) = ty {
            // Zero is the one result that suits a field of any type.
            let filling =
                if self.side == Side::Original { Value::Undef } else { Value::integer(0) };
            let freeze = |it: Value| if it.is_well_defined() { it } else { filling.clone() };
            Value::Struct(value.fields(count).into_iter().map(freeze).collect())
        } else if ty.bits() <= MAX_ENUMERATED_BITS {
            Value::integer(self.choices.choose(ty.mask()))
        } else {
            self.settle(&Value::Undef, ty).map_or(Value::Undef, Value::Scalar)
        }
    }
}
