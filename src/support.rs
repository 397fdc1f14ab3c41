//! Two guards against inputs of any size: step budgets, and a stack that grows.

/// A question was given up because its budget ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// Bounds the work spent on a series of questions, in steps, so that results are reproducible.
///
/// Each question has the same allowance. A hard one may go on to draw from a reserve that is
/// proportional to the size of the program. The total is therefore linear, and a question that
/// drains the reserve leaves the later ones their allowance.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    allowance: u64,
    left: u64,
    reserve: u64,
}

impl Budget {
    /// The allowances in the reserve of even the smallest program.
    const BASE_RESERVE: u64 = 1024;
    /// The reserve holds one more allowance for each so many instructions.
    const INSTRUCTIONS_PER_ALLOWANCE: u64 = 16;

    pub(crate) fn new(allowance: u64, instructions: usize) -> Self {
        let shares = Self::BASE_RESERVE + instructions as u64 / Self::INSTRUCTIONS_PER_ALLOWANCE;
        Self { allowance, left: allowance, reserve: allowance.saturating_mul(shares) }
    }

    /// A budget whose questions get their allowance and no more.
    pub(crate) fn without_reserve(allowance: u64) -> Self {
        Self { allowance, left: allowance, reserve: 0 }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(u64::MAX, 0)
    }

    /// Starts the next question.
    pub(crate) fn renew(&mut self) {
        self.left = self.allowance;
    }

    /// Spends without drawing on the reserve.
    pub(crate) fn spend_allowance(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps as u64).ok_or(Exhausted)?;
        Ok(())
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let overdraft = (steps as u64).saturating_sub(self.left);
        self.left = self.left.saturating_sub(steps as u64);
        self.reserve = self.reserve.checked_sub(overdraft).ok_or(Exhausted)?;
        Ok(())
    }
}

/// Runs one level of a recursion whose depth depends on the input, moving to a heap-allocated
/// stack segment when the thread's own runs low. Linker threads have small stacks.
pub(crate) fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 64 << 10;
    const SEGMENT: usize = 1 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// Settings under which a property test tries the same cases on every run.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drained_reserve_leaves_the_allowance() {
        let mut budget = Budget::new(10, 0);
        assert_eq!(budget.spend(10 + 10 * 1024), Ok(()));
        assert_eq!(budget.spend(1), Err(Exhausted));
        budget.renew();
        assert_eq!(budget.spend(10), Ok(()));
        assert_eq!(budget.spend(1), Err(Exhausted));
    }
}
