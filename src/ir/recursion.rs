//! Recursion that cannot overflow the stack.

/// Runs one level of a recursion over the tree, on more stack if need be: long flat code, such
/// as a sum of 20,000 terms, is a deep tree.
#[inline]
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
