//! One way in which a project runs another tool, in our terms, and what became of each of its settings.

use crate::detect::Detection;
use crate::frontend::Language;
use crate::report::{Counterpart, Note};

#[derive(Default)]
pub struct Run {
    pub included: Choice<String>,
    pub languages: Choice<Language>,
    pub excluded: Vec<String>,
    pub mirrors: Vec<Vec<String>>,
    pub threshold: Option<Threshold>,
    pub notes: Vec<Note>,
}

/// Which paths, or which languages, a run reads.
#[derive(Default)]
pub enum Choice<T> {
    /// The project's files do not say.
    #[default]
    Unknown,
    All,
    Only(Vec<T>),
}

#[derive(Clone)]
pub struct Threshold {
    pub percent: f64,
    /// The file that sets it.
    pub file: String,
}

/// Why a least number of tokens or lines is not carried over.
pub fn why_no_minimum() -> String {
    format!(
        "clonecfg sizes a copy by its logic, not by tokens or lines; to see fewer short copies, raise `min-size` from {}",
        Detection::default().min_size
    )
}

impl Run {
    /// Translates each pattern of a setting into globs, and notes the outcome.
    pub fn translate(
        &mut self,
        file: &str,
        setting: &str,
        counterpart: Counterpart,
        patterns: &[String],
        translate: impl Fn(&str) -> Result<Vec<String>, String>,
    ) -> Vec<String> {
        let mut globs = Vec::new();
        for pattern in patterns {
            match translate(pattern) {
                Ok(translated) => globs.extend(translated),
                Err(why) => self.notes.push(Note::left(file, &format!("{setting} `{pattern}`"), why)),
            }
        }
        self.notes.extend((!globs.is_empty()).then(|| Note::carried(file, setting, counterpart)));
        globs
    }
}
