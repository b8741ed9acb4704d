//! The result of `files`.

use serde::Serialize;

use super::model::Tool;
use crate::error::Warning;
use crate::frontend::classing::{Class, ClassRule};
use crate::project::Treatment;

#[derive(Serialize)]
pub struct FileList {
    pub schema_version: u32,
    pub tool: Tool,
    pub files: Vec<ListedFile>,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct ListedFile {
    pub path: String,
    pub language: Option<&'static str>,
    pub class: Class,
    pub rule: ClassRule,
    /// The rule in words.
    pub reason: &'static str,
}

impl From<Treatment> for ListedFile {
    fn from(Treatment { path, language, class, rule }: Treatment) -> Self {
        Self { path, language: language.map(|language| language.name()), class, rule, reason: rule.reason() }
    }
}
