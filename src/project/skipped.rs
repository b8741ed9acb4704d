//! The source files of a change that a scan leaves out. A paste into one of them passes, so a reviewer is shown them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::Serialize;

use super::omitted::LeftOut;
use super::state::Project;
use crate::error::Error;
use crate::frontend::Language;
use crate::frontend::classing::{Category, ClassRule};
use crate::source::git::Checkout;

/// A source file that a change adds or edits, and that was not read.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SkippedFile {
    /// The file.
    pub path: String,
    /// Why it was not read.
    pub reason: SkipReason,
}

/// Why a source file was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SkipReason {
    /// It is generated or minified.
    Generated,
    /// An ignore file names it.
    Ignored,
    /// `exclude` matches it.
    Excluded,
    /// It is outside `include` or `language`.
    NotIncluded,
    /// It is in a folder such as `vendor` or `dist`.
    Vendored,
    /// It is in a hidden or build folder.
    Folder,
    /// It is a test file, and `tests` is `skip`.
    Test,
}

impl SkipReason {
    /// `None` for a file that holds no source, or has a warning.
    fn of(rule: ClassRule) -> Option<Self> {
        match rule.category() {
            Category::Test => Some(Self::Test),
            Category::Generated => Some(Self::Generated),
            Category::Vendored => Some(Self::Vendored),
            Category::NotIncluded => Some(Self::NotIncluded),
            Category::Ignored => Some(Self::Ignored),
            Category::Excluded => Some(Self::Excluded),
            Category::ToolFolder => Some(Self::Folder),
            Category::Production
            | Category::OtherLanguage
            | Category::NotText
            | Category::Unreadable
            | Category::NoSource
            | Category::Repository
            | Category::Link => None,
        }
    }
}

impl Project {
    /// Those within the scanned paths that differ from the `bases`, by reason and then by path. A file that git would
    /// not offer to add is no part of a change. One that should have been read and could not be has a warning instead.
    pub fn skipped_in_change(
        &self,
        checkout: &Checkout,
        bases: &[String],
    ) -> Result<Vec<SkippedFile>, Error> {
        let files = &self.files;
        let before = files.before_change(&checkout.repository, bases)?;
        let before = FxHashMap::from_iter(before.iter().map(|blob| (blob.name.as_str(), blob.id.as_str())));
        let untracked =
            if files.settings.staged { Default::default() } else { checkout.repository.untracked()? };
        let in_scope = files.root.scope();
        let is_changed = |path: &str| before.get(path).is_none_or(|&id| files.blob_id(path) != Some(id));
        let paths = checkout.tracked().chain(untracked.iter().map(String::as_str));
        let paths = paths.filter(|path| in_scope(path) && is_changed(path) && !files.is_gone(path));
        let skipped = BTreeSet::from_iter(
            paths.filter_map(|path| Some((SkipReason::of(self.why_skipped(path, checkout)?)?, path))),
        );
        Ok(skipped.into_iter().map(|(reason, path)| SkippedFile { path: path.to_owned(), reason }).collect())
    }

    /// It asks no walk, since a walk does not see the index, nor into the folders that it passes over.
    fn why_skipped(&self, path: &str, checkout: &Checkout) -> Option<ClassRule> {
        match self.left_out(path) {
            Some(LeftOut::Skipped(rule)) => return Some(*rule),
            _ if self.has(path) => return None,
            _ => {}
        }
        let files = &self.files;
        let on_disk = files.root.folder.join(path);
        if on_disk.is_symlink() || checkout.is_sparse(path) {
            return None;
        }
        let is_source = |language: &Language| !language.is_only_on_request() || files.scans(language);
        let language = Language::or_format_on_disk(&on_disk).filter(is_source)?;
        let is_unseen = |folder: &str| {
            folder.rsplit('/').next().is_some_and(|name| name.starts_with('.'))
                && !checkout.tracks_files_in(folder)
        };
        Some(if files.filter.excluded.matches(path) {
            ClassRule::Excluded
        } else if files.filter.excludes(path, false) || !files.scans(&language) {
            ClassRule::NotIncluded
        } else if files.leaves_out(path, |mark| files.root.folder.join(mark).exists())
            || path.match_indices('/').any(|(end, _)| is_unseen(&path[..end]))
        {
            ClassRule::ToolFolder
        } else {
            ClassRule::Ignored
        })
    }
}
