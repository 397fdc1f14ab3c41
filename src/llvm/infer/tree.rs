//! Short terms, expanded into trees.

use crate::program::Operator;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Tree {
    /// A variable of a point, or a parameter of a function, by its index.
    Leaf(usize),
    Apply(Operator, Vec<Tree>),
}

impl Tree {
    pub(super) fn operands(&self) -> &[Self] {
        match self {
            Self::Leaf(_) => &[],
            Self::Apply(_, operands) => operands,
        }
    }

    /// Itself and all its subtrees.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|it| pending.extend(it.operands())))
    }

    pub(super) fn leaves(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter_map(|it| if let Self::Leaf(index) = *it { Some(index) } else { None })
    }

    pub(super) fn substitute(&self, leaves: &[Self]) -> Self {
        match self {
            Self::Leaf(index) => leaves[*index].clone(),
            Self::Apply(operator, operands) => {
                Self::Apply(*operator, operands.iter().map(|it| it.substitute(leaves)).collect())
            }
        }
    }

    /// Whether substituting makes `instance` of this. `leaves` collects what it takes.
    pub(super) fn matches<'a>(&self, instance: &'a Self, leaves: &mut [Option<&'a Self>]) -> bool {
        match (self, instance) {
            (Self::Leaf(index), _) => *leaves[*index].get_or_insert(instance) == instance,
            (Self::Apply(f, own), Self::Apply(g, others)) => {
                f == g && own.iter().zip(others).all(|(it, other)| it.matches(other, leaves))
            }
            (Self::Apply(..), Self::Leaf(_)) => false,
        }
    }
}
