//! A stack that grows, for inputs of any depth.

/// Runs one level of a recursion whose depth depends on the input, moving to a heap-allocated
/// stack segment when the thread's own runs low. Linker threads have small stacks.
pub(crate) fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    // One level needs a few frames, far less than the red zone. A segment holds thousands of levels.
    const RED_ZONE: usize = 64 << 10;
    const SEGMENT: usize = 1 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}
