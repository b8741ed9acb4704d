//! What `init` made of a project.

use super::model::Report;
use crate::settings::Settings;

pub struct Setup {
    /// What the new configuration says.
    pub settings: Settings,
    /// What became of the other tools' settings.
    pub notes: Vec<Note>,
    /// The files that are excluded since they cannot be analysed, and would keep the gate from answering.
    pub unreadable: Vec<String>,
    /// The scan with these settings, or why there was nothing to scan.
    pub scan: Result<Report, String>,
    pub suggestions: Vec<Suggestion>,
}

/// What became of one setting of another tool.
#[derive(Clone, PartialEq)]
pub struct Note {
    /// The file that has it.
    pub file: String,
    /// As that file spells it. Empty if the note is on the whole file.
    pub setting: String,
    pub fate: Fate,
}

#[derive(Clone, PartialEq)]
pub enum Fate {
    Carried(Counterpart),
    /// Paths that need no setting, since they are the whole project.
    WholeProject,
    /// A threshold that would fail at `today`'s percentage.
    Raised {
        to: f64,
        today: f64,
    },
    /// Why.
    Left(String),
}

/// The setting of ours that takes the place of another tool's.
#[derive(Clone, Copy, PartialEq)]
pub enum Counterpart {
    Include,
    Exclude,
    Language,
    Mirrors,
    Threshold,
}

impl Note {
    pub fn new(file: &str, setting: &str, fate: Fate) -> Self {
        Self { file: file.to_owned(), setting: setting.to_owned(), fate }
    }

    pub fn carried(file: &str, setting: &str, counterpart: Counterpart) -> Self {
        Self::new(file, setting, Fate::Carried(counterpart))
    }

    pub fn left(file: &str, setting: &str, why: impl ToString) -> Self {
        Self::new(file, setting, Fate::Left(why.to_string()))
    }
}

/// A folder that the team may want to exclude.
pub struct Suggestion {
    pub folder: String,
    /// What its name suggests that it holds.
    pub looks_like: Option<&'static str>,
    pub duplicated_lines: u64,
    /// Their share of those in all production files, from 0 to 1.
    pub share: f64,
}

/// What the project can be compared with today.
pub enum FirstGate {
    /// A revision of git.
    Against(String),
    /// A repository without commits.
    AfterFirstCommit,
    /// Outside git.
    Baseline,
}
