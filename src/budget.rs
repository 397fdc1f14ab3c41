//! Step budgets, which bound the work on inputs of any size.

/// A question was given up because its budget ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// Bounds the work spent on a series of questions, in steps, so that results are reproducible.
///
/// Each question has an allowance. A hard one may go on to draw up to half of what is left of a
/// reserve, which is proportional to the size of the program. Once many questions have run out,
/// the allowance shrinks. The total is therefore linear, and easy questions are still answered.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    allowance: u64,
    reserve: u64,
    /// What the present question may still spend, and how much of its grant came from the reserve.
    left: u64,
    borrowed: u64,
    failures: u32,
}

impl Budget {
    /// The allowances in the reserve of even the smallest program, so that it can afford one very
    /// hard question.
    const BASE_RESERVE: u64 = 2048;
    /// The reserve holds one more allowance for each so many instructions. Few of them give rise to
    /// a hard question.
    const INSTRUCTIONS_PER_ALLOWANCE: u64 = 16;
    /// The allowance is halved after each so many questions that ran out, which takes an awkward
    /// module. A sixteenth of it remains for the easy questions there.
    const FAILURES_PER_HALVING: u32 = 64;
    const MAX_HALVINGS: u32 = 4;

    pub(crate) fn new(allowance: u64, instructions: usize) -> Self {
        let shares = Self::BASE_RESERVE + instructions as u64 / Self::INSTRUCTIONS_PER_ALLOWANCE;
        let mut budget =
            Self { reserve: allowance.saturating_mul(shares), ..Self::without_reserve(allowance) };
        budget.renew();
        budget
    }

    /// A budget whose questions get their allowance and no more.
    pub(crate) fn without_reserve(allowance: u64) -> Self {
        Self { allowance, reserve: 0, left: allowance, borrowed: 0, failures: 0 }
    }

    pub(crate) fn unlimited() -> Self {
        Self::without_reserve(u64::MAX)
    }

    /// Starts the next question.
    pub(crate) fn renew(&mut self) {
        self.failures = self.failures.saturating_add(u32::from(self.left == 0));
        self.reserve += self.left.min(self.borrowed);
        self.borrowed = self.reserve / 2;
        self.reserve -= self.borrowed;
        let halvings = (self.failures / Self::FAILURES_PER_HALVING).min(Self::MAX_HALVINGS);
        self.left = (self.allowance >> halvings).saturating_add(self.borrowed);
    }

    /// What the present question may still spend.
    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many steps the next question gets if it takes them all.
    fn drain(budget: &mut Budget) -> usize {
        budget.renew();
        std::iter::from_fn(|| budget.spend(1).ok()).count()
    }

    #[test]
    fn a_hard_question_leaves_half_of_the_reserve() {
        let mut budget = Budget::new(16, 0);
        assert_eq!(budget.spend(16), Ok(()));
        assert_eq!(drain(&mut budget), 16 + 16 * 1024);
        assert_eq!(drain(&mut budget), 16 + 16 * 512);
    }

    #[test]
    fn the_allowance_shrinks_but_does_not_vanish() {
        let mut budget = Budget::new(160, 0);
        let grants: Vec<_> = (0..1000).map(|_| drain(&mut budget)).collect();
        assert_eq!((grants[50], grants[999]), (160, 10));
    }
}
