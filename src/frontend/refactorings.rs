//! The languages whose copies can be merged.

use super::refactor::{Refactoring, Workspace};
use super::registry::Language;
use super::{python, rust};

/// Reads the outline of every file of the language, on all threads.
pub fn refactoring<'a>(
    language: Language,
    workspace: &'a Workspace<'a>,
) -> Option<Box<dyn Refactoring + 'a>> {
    match language.name() {
        "python" => Some(Box::new(python::refactor::Modules::new(workspace, language))),
        "rust" => Some(Box::new(rust::refactor::Crates::new(workspace, language))),
        _ => None,
    }
}
