//! One way in which a project runs another tool, in our terms, and what became of each of its settings.

use crate::frontend::Language;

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

/// What became of one setting.
#[derive(Clone, PartialEq, Eq)]
pub struct Note {
    /// The file that has it.
    pub file: String,
    /// As that file spells it. Empty if the note is on the whole file.
    pub setting: String,
    pub fate: Fate,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Fate {
    /// As what.
    Carried(String),
    /// Why.
    Left(String),
}

impl Note {
    pub fn carried(file: &str, setting: &str, as_what: impl ToString) -> Self {
        Self { file: file.to_owned(), setting: setting.to_owned(), fate: Fate::Carried(as_what.to_string()) }
    }

    pub fn left(file: &str, setting: &str, why: impl ToString) -> Self {
        Self { file: file.to_owned(), setting: setting.to_owned(), fate: Fate::Left(why.to_string()) }
    }
}

impl Run {
    /// Translates each pattern of a setting into globs, and notes the outcome. `key` is our name for the setting.
    pub fn translate(
        &mut self,
        file: &str,
        setting: &str,
        key: &str,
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
        self.notes.extend((!globs.is_empty()).then(|| Note::carried(file, setting, format!("as `{key}`"))));
        globs
    }
}
