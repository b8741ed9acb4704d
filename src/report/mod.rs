//! One [`Report`] value, and one file for each format that shows it.

mod assemble;
mod comparison;
mod drawing;
mod explanation;
mod flow;
mod github;
mod gitlab;
mod html;
mod markdown;
mod model;
mod notices;
mod sarif;
mod terminal;
mod text;
mod totals;
mod verdicts;
mod wording;

pub use assemble::{Parts, assemble};
pub use comparison::{Comparison, Modules};
pub use drawing::{Drawing, Form};
pub use explanation::Explaining;
pub use model::*;
pub use terminal::{printable, shown_path, warning_line};
pub use verdicts::verdicts_text;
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
    /// One page to browse, which works offline.
    Html,
    /// SARIF 2.1.0, for GitHub code scanning.
    Sarif,
    /// For a pull-request comment.
    Markdown,
    /// Annotations in GitHub Actions.
    Github,
    /// GitLab Code Quality.
    Gitlab,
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

    fn shows_finding(&self, view: &View, finding: &Finding) -> bool {
        !view.changes_only
            || self.groups.iter().any(|group| finding.group.as_ref() == Some(&group.id) && view.shows(group))
    }

    /// The JSON Schema of the JSON format.
    pub fn json_schema() -> String {
        json(
            &schemars::generate::SchemaSettings::draft2020_12()
                .for_serialize()
                .into_generator()
                .into_root_schema_for::<Self>(),
        )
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
        let text = self.render_view(format, &View::default());
        if format == Format::Text { anstream::adapter::strip_str(&text).to_string() } else { text }
    }

    /// Text has colour codes, which the stream that it is written to may strip.
    pub(crate) fn render_view(&self, format: Format, view: &View) -> String {
        match format {
            Format::Text => text::render(self, view),
            Format::Json => json(self),
            Format::Html => html::render(self, view),
            Format::Sarif => sarif::render(self, view),
            Format::Markdown => markdown::render(self, view),
            Format::Github => github::render(self, view),
            Format::Gitlab => gitlab::render(self, view),
        }
    }
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only text keys") + "\n"
}
