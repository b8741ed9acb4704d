//! One project's report, with its paths and lines as the client knows them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{Location, Position, Range, Uri};

use super::client::Client;
use super::document::Document;
use super::uri;
use crate::report::{FailOn, Report};
use crate::settings::Settings;

/// A workspace folder, as the client names it and without links.
#[derive(Clone, PartialEq)]
pub struct Folder {
    pub given: PathBuf,
    pub real: PathBuf,
}

pub struct ProjectView<'a> {
    pub report: Arc<Report>,
    pub settings: &'a Settings,
    pub fail_on: &'a [FailOn],
    pub client: Client,
    pub folders: &'a [Folder],
    /// By path from the root.
    pub open: BTreeMap<String, &'a Document>,
}

impl ProjectView<'_> {
    pub fn uri(&self, name: &str) -> Uri {
        if let Some(document) = self.open.get(name) {
            return Uri(document.uri.clone());
        }
        let path = self.report.sources.root.join(name);
        let as_given =
            |folder: &Folder| Some(folder.given.join(Path::strip_prefix(&path, &folder.real).ok()?));
        Uri(uri::of_path(&self.folders.iter().find_map(as_given).unwrap_or(path.clone())))
    }

    fn line(&self, name: &str, line: u32) -> &str {
        let corpus = &self.report.sources.corpus;
        match (self.open.get(name), corpus.find(name).map(|file| &corpus.files[file])) {
            (Some(document), _) => document.lines.text(line, &document.text),
            (None, Some(file)) => file.lines().text(line, &file.text),
            (None, None) => "",
        }
    }

    /// From the first code of one line to the end of another. Both count from 1.
    pub fn range(&self, name: &str, first: u32, last: u32) -> Range {
        let (start, end) = (self.line(name, first), self.line(name, last).trim_end());
        let indent = &start[..start.trim_end().len() - start.trim().len()];
        let at = |line: u32, before: &str| Position {
            line: line.saturating_sub(1),
            character: self.client.encoding.length(before),
        };
        Range { start: at(first, indent), end: at(last, end) }
    }

    pub fn location(&self, name: &str, first: u32, last: u32) -> Location {
        Location { uri: self.uri(name), range: self.range(name, first, last) }
    }
}
