//! The languages whose copies can be merged.

use super::interface::{Refactoring, Workspace};
use super::{python, rust};
use crate::frontend::Language;

/// Reads the contents of every file of the language, on all threads.
pub fn refactoring<'a>(
    language: Language,
    workspace: &'a Workspace<'a>,
) -> Option<Box<dyn Refactoring + 'a>> {
    match language.name() {
        "python" => Some(Box::new(python::read(workspace, language))),
        "rust" => Some(Box::new(rust::Crates::new(workspace, language))),
        _ => None,
    }
}
