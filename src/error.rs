//! Errors, which stop a job, and warnings, which do not.

use schemars::JsonSchema;
use serde::Serialize;

/// Why a job could not be done. Its message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{cause}{}", cure.as_ref().map_or(String::new(), |cure| format!("; {cure}")))]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    /// Kept apart where another front end must word it differently.
    cure: Option<&'static str>,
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

    /// The same cause with this cure, in place of any that it was given so.
    pub(crate) fn with_cure(self, cure: &'static str) -> Self {
        Self { cure: Some(cure), ..self }
    }
}

impl ErrorKind {
    pub(crate) fn because(self, message: impl ToString) -> Error {
        Error { kind: self, cause: message.to_string(), cure: None }
    }
}

/// Something that was not analysed, or not as the user meant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Warning {
    /// Relative to the project root, or `.` if it concerns the whole project.
    pub path: String,
    /// 1 if it concerns the whole file.
    pub line: u32,
    /// The cause and the cure.
    pub message: String,
}

impl Warning {
    /// `path:line: message`
    pub(crate) fn with_place(&self) -> String {
        format!("{}:{}: {}", self.path, self.line, self.message)
    }

    pub(crate) fn of_project(message: String) -> Self {
        Self { path: ".".to_owned(), line: 1, message }
    }
}
