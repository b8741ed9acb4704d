//! How a command ends.

/// How a job that could be done came out.
pub enum Outcome {
    Done,
    GateFailed,
    /// A language server was ended without a shutdown, for which its protocol asks for the code 1.
    CutOff,
}
