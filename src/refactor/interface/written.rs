//! A merge as source.

use serde::Serialize;

use super::drawback::Drawback;
use super::edit::Edit;

/// How a value gets into a helper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Pass {
    #[serde(rename = "&")]
    Shared,
    #[serde(rename = "&mut")]
    Mutable,
    #[serde(rename = "value")]
    Value,
}

#[derive(Clone, Debug, Serialize)]
pub struct Parameter {
    pub name: String,
    pub pass: Pass,
    /// Its type in the helper, where that is written.
    #[serde(rename = "type")]
    pub declared: Option<String>,
    /// What each copy passes for it.
    pub arguments: Vec<String>,
}

impl Parameter {
    pub fn by_value(name: &str, arguments: Vec<String>) -> Self {
        Self { name: name.to_owned(), pass: Pass::Value, declared: None, arguments }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Output {
    pub name: String,
    #[serde(rename = "type")]
    pub declared: Option<String>,
}

/// What merges take for themselves, so that later ones must do without it.
#[derive(Clone, Debug, Default)]
pub struct Claims {
    pub names: Vec<String>,
    /// Each a file, and one that it now imports.
    pub imports: Vec<(String, String)>,
}

impl Claims {
    /// How `names` has a name that is taken in one file only.
    pub fn in_file(path: &str, name: &str) -> String {
        format!("{path}:{name}")
    }

    /// Whether a merge that was planned without regard to these claims must be planned again.
    pub fn may_conflict_with(&self, other: &Self) -> bool {
        other.names.iter().any(|name| self.names.contains(name))
            || !(self.imports.is_empty() || other.imports.is_empty())
    }
}

#[derive(Default)]
pub struct Written {
    pub name: String,
    pub signature: String,
    pub helper: String,
    /// The copy whose text the helper has.
    pub model: usize,
    /// The model stays as it is, and is the helper.
    pub is_reuse: bool,
    pub parameters: Vec<Parameter>,
    pub outputs: Vec<Output>,
    /// For each copy, what replaces it.
    pub calls: Vec<String>,
    pub edits: Vec<Edit>,
    pub claims: Claims,
    /// Those that only the language can see.
    pub drawbacks: Vec<Drawback>,
}
