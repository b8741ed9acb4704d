//! Why copies cannot be merged, or an edit cannot be carried to a twin.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BlockerKind {
    Return,
    Break,
    Continue,
    Yield,
    /// `?`
    Propagate,
    /// A value is moved on only some paths.
    PartialMove,
    /// A variable would have another value, or live for another time.
    Variable,
    /// The copies differ in a way that no parameter covers.
    Difference,
    /// The code depends on the function that it is in.
    Context,
    /// The language has no writer. Nothing is wrong with the code.
    #[serde(rename = "context")]
    Language,
    /// A type that the helper's signature needs is not known, or differs.
    Type,
    /// There is no place that all copies can reach.
    Place,
    /// The merge is safe, but would not make the code better.
    Worth,
}

#[derive(Clone, Debug, Serialize)]
pub struct Blocker {
    pub kind: BlockerKind,
    /// The position in its group of the copy that it is in.
    pub copy: usize,
    pub line: u32,
    /// What it is, and what to do about it.
    pub message: String,
}

/// The first attempt that succeeds, or else the first that fails. `None` if there are none.
pub fn first_success<T>(
    mut attempts: impl Iterator<Item = Result<T, Blocker>>,
) -> Option<Result<T, Blocker>> {
    let first = attempts.next()?;
    Some(first.or_else(|blocker| attempts.find_map(Result::ok).ok_or(blocker)))
}
