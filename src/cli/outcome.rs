//! How a command ends.

/// How a job that could be done came out.
pub enum Outcome {
    Done,
    GateFailed,
}
