//! Why a job could not be done.

/// Why a job could not be done. Its message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting or an argument is wrong.
    Settings,
    /// The code to scan is missing or cannot be read.
    Input,
    /// The baseline is missing, damaged, or does not fit this scan.
    Baseline,
    /// Git, or a solver, failed.
    Program,
    /// A result could not be written.
    Output,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(crate) fn because(self, message: impl ToString) -> Error {
        Error { kind: self, message: message.to_string() }
    }
}

impl From<crate::source::git::GitError> for Error {
    fn from(error: crate::source::git::GitError) -> Self {
        ErrorKind::Program.because(error)
    }
}
