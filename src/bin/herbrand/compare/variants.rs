//! The three builds that are compared.

use std::ops::AddAssign;

use serde::Serialize;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Variants<T> {
    pub(super) plain: T,
    /// The control, with one more run of GVN and NewGVN in the place of the pass.
    pub(super) gvn: T,
    pub(super) pass: T,
}

impl<T> Variants<T> {
    pub(super) fn map<U>(&self, of: impl Fn(&T) -> U) -> Variants<U> {
        Variants { plain: of(&self.plain), gvn: of(&self.gvn), pass: of(&self.pass) }
    }
}

impl Variants<u64> {
    /// What the pass adds to the plain build.
    pub(super) fn change(self) -> i64 {
        self.pass as i64 - self.plain as i64
    }

    /// What the control adds to the plain build.
    pub(super) fn change_by_gvn(self) -> i64 {
        self.gvn as i64 - self.plain as i64
    }

    /// What the pass saves against the better of the other two.
    pub(super) fn own_gain(self) -> u64 {
        self.plain.min(self.gvn).saturating_sub(self.pass)
    }
}

impl<T: AddAssign> AddAssign for Variants<T> {
    fn add_assign(&mut self, other: Self) {
        self.plain += other.plain;
        self.gvn += other.gvn;
        self.pass += other.pass;
    }
}
