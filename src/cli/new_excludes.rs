//! The `exclude` patterns that a change adds to the configuration. Like a new suppression, each lets copies pass.

use std::path::Path;

use super::config::Config;
use crate::error::Error;
use crate::report::NewExclude;
use crate::source::git::{Repository, checkout_of};
use crate::source::{self, MAX_FILE_BYTES, Root};

/// `file` is the configuration in force. One outside the project's checkout is no part of the change.
pub fn new_excludes(root: &Root, file: &Path, revision: &str) -> Result<Vec<NewExclude>, Error> {
    let is_in_checkout = |folder: &&Path| checkout_of(folder) == checkout_of(&root.folder);
    let (Some(path), Some(folder)) = (root.locate(file), file.parent().filter(is_in_checkout)) else {
        return Ok(Vec::new());
    };
    let text = source::read(file, MAX_FILE_BYTES).and_then(source::decode).unwrap_or_default();
    let mut patterns = Config::excludes_in(file, &text);
    if patterns.is_empty() {
        return Ok(Vec::new());
    }
    let repository = Repository::open(folder)?;
    // The settings may have moved here from another file.
    let mut candidates = Config::candidates(None, folder);
    candidates.extend((!candidates.iter().any(|candidate| candidate == file)).then(|| file.to_owned()));
    for base in repository.parting(revision)?.bases {
        for candidate in &candidates {
            let name = candidate.file_name().unwrap_or_default().to_string_lossy();
            let old = Config::excludes_in(candidate, &repository.text_at(&base, &name).unwrap_or_default());
            patterns.retain(|pattern| !old.contains(pattern));
        }
    }
    let located = |pattern: String| {
        let is_written = |line: &str| line.split(['"', '\'']).skip(1).any(|part| part == pattern);
        let line = text.lines().position(is_written).unwrap_or(0) as u32 + 1;
        NewExclude { path: path.clone(), line, pattern }
    };
    Ok(patterns.into_iter().map(located).collect())
}
