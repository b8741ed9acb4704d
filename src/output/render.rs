//! Chooses the writer for a format.

use super::view::View;
use crate::output::formats::to_json;
use crate::output::{formats, terminal};
use crate::report::Report;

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
    /// SonarQube's generic issues.
    Sonar,
    /// The XML of PMD's copy-paste detector.
    Cpd,
    /// An SVG badge with the share of production code that is duplicated.
    Badge,
}

impl Report {
    /// The whole report in a format, without colour.
    pub fn render(&self, format: Format) -> String {
        let text = self.render_view(format, &View::default());
        if format == Format::Text { anstream::adapter::strip_str(&text).to_string() } else { text }
    }

    /// Text has colour codes, which the stream that it is written to may strip.
    pub(crate) fn render_view(&self, format: Format, view: &View) -> String {
        match format {
            Format::Text => terminal::scan_text(self, view),
            Format::Json => to_json(self),
            Format::Html => formats::html::render(self, view),
            Format::Sarif => formats::sarif::render(self, view),
            Format::Markdown => formats::markdown::render(self, view),
            Format::Github => formats::github::render(self, view),
            Format::Gitlab => formats::gitlab::render(self, view),
            Format::Sonar => formats::sonar::render(self, view),
            Format::Cpd => formats::cpd::render(self, view),
            Format::Badge => formats::badge::render(self),
        }
    }
}
