//! One [`Report`] value, and one file for each format that shows it.

mod assemble;
mod drawing;
mod model;
mod terminal;
mod text;
mod totals;
mod wording;

pub use assemble::{Parts, assemble};
pub use drawing::{Drawing, Form};
pub use model::*;
pub use terminal::{printable, shown_path, warning_line};
pub use wording::counted;

/// A way to show a [`Report`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// For scripts and dashboards.
    Json,
}

/// What makes the gate fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FailOn {
    /// A new group.
    New,
    /// One more copy of an accepted group.
    Grown,
    /// An edit to one copy and not to its twins.
    Drifted,
    /// Any group at all.
    Any,
}

/// Which part of a report is shown, and what counts as a failure.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// Leave out the groups that are known.
    pub changes_only: bool,
    pub fail_on: Vec<FailOn>,
    /// The baseline is a git revision, so there is no file to update.
    pub against: bool,
    /// How many groups the terminal shows. `None` shows all, with all their members.
    pub top: Option<usize>,
    /// The words that repeat this scan in another command: paths and flags.
    pub arguments: Vec<String>,
}

impl View {
    fn shows(&self, group: &Group) -> bool {
        !self.changes_only
            || group.status != Some(crate::baseline::Status::Known)
            || self.fail_on.contains(&FailOn::Any)
    }
}

impl Report {
    /// Whether the gate fails on these conditions.
    pub fn fails(&self, conditions: &[FailOn]) -> bool {
        self.groups.iter().any(|group| self.fails_on_group(group, conditions))
            || self.drifted.iter().any(|drift| self.fails_on_drift(drift, conditions))
    }

    fn gates(&self, in_tests: bool) -> bool {
        !in_tests || self.settings.tests == crate::settings::Tests::Gate
    }

    fn fails_on_group(&self, group: &Group, conditions: &[FailOn]) -> bool {
        use crate::baseline::Status;
        let meets = |condition: &FailOn| {
            matches!(
                (condition, group.status),
                (FailOn::Any, _) | (FailOn::New, Some(Status::New)) | (FailOn::Grown, Some(Status::Grown))
            )
        };
        self.gates(group.in_tests) && conditions.iter().any(meets)
    }

    fn fails_on_drift(&self, drift: &Drift, conditions: &[FailOn]) -> bool {
        self.gates(drift.in_tests)
            && (conditions.contains(&FailOn::Drifted) || conditions.contains(&FailOn::Any))
    }

    /// The whole report in a format, without colour.
    pub fn render(&self, format: Format) -> String {
        self.render_plain(format, &View::default())
    }

    pub(crate) fn render_plain(&self, format: Format, view: &View) -> String {
        let text = self.render_view(format, view);
        if format == Format::Text { anstream::adapter::strip_str(&text).to_string() } else { text }
    }

    /// Text has colour codes, which the stream that it is written to may strip.
    pub(crate) fn render_view(&self, format: Format, view: &View) -> String {
        match format {
            Format::Text => text::render(self, view),
            Format::Json => json(self),
        }
    }
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only text keys") + "\n"
}
