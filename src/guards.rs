//! Names for the conditions that soundness rests on, so that each can be shown to have a test.
//!
//! A build with debug assertions leaves out the guards that `HERBRAND_WITHOUT_GUARDS` names, and
//! `scripts/check-guards.py` then expects the test that lists such a guard to fail. In any other
//! build a guard is just its expression.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// Marks a condition that must hold. Without the guard, it is taken to be true.
///
/// With a third argument it marks any expression, and that argument is the unsound alternative.
macro_rules! guard {
    ($name:literal, $condition:expr $(,)?) => {
        guard!($name, $condition, true)
    };
    ($name:literal, $value:expr, $unsound:expr $(,)?) => {
        if cfg!(debug_assertions) && $crate::guards::is_removed($name) { $unsound } else { $value }
    };
}

/// Marks a condition that calls for caution. Without the guard, it is taken to be false.
macro_rules! hazard {
    ($name:literal, $condition:expr $(,)?) => {
        guard!($name, $condition, false)
    };
}

pub(crate) fn is_removed(guard: &str) -> bool {
    static REMOVED: LazyLock<FxHashSet<String>> = LazyLock::new(|| {
        let names = std::env::var("HERBRAND_WITHOUT_GUARDS").unwrap_or_default();
        names.split_whitespace().map(str::to_owned).collect()
    });
    REMOVED.contains(guard)
}
