//! The source files of a project, each read and lowered when it is first needed.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use crate::frontend::{Input, Language, Parsed};
use crate::source::{MAX_FILE_BYTES, read};

pub struct Listed<'a> {
    pub language: Language,
    /// The text that was scanned. Without it, the file is read from disk.
    pub text: Option<&'a str>,
    /// It was scanned and is no test code, so it may get a helper although it has no copy.
    pub may_hold_helper: bool,
}

struct Entry<'a> {
    listed: Listed<'a>,
    read: OnceLock<Option<String>>,
    parsed: OnceLock<Option<Parsed>>,
}

pub struct Workspace<'a> {
    pub root: &'a Path,
    files: BTreeMap<String, Entry<'a>>,
}

impl<'a> Workspace<'a> {
    pub fn new(root: &'a Path, files: impl IntoIterator<Item = (String, Listed<'a>)>) -> Self {
        let entry = |(path, listed)| (path, Entry { listed, read: OnceLock::new(), parsed: OnceLock::new() });
        Self { root, files: files.into_iter().map(entry).collect() }
    }

    pub fn paths(&self, language: Language) -> impl Iterator<Item = &str> {
        let own = self.files.iter().filter(move |(_, entry)| entry.listed.language == language);
        own.map(|(path, _)| path.as_str())
    }

    pub fn language(&self, path: &str) -> Option<Language> {
        Some(self.files.get(path)?.listed.language)
    }

    pub fn may_hold_helper(&self, path: &str) -> bool {
        self.files.get(path).is_some_and(|entry| entry.listed.may_hold_helper)
    }

    pub fn text(&self, path: &str) -> Option<&str> {
        let Entry { listed, read: text, .. } = self.files.get(path)?;
        let from_disk =
            || listed.language.decode(path, read(&self.root.join(path), MAX_FILE_BYTES).ok()?).ok();
        listed.text.or_else(|| text.get_or_init(from_disk).as_deref())
    }

    pub fn parsed(&self, path: &str) -> Option<&Parsed> {
        let entry = self.files.get(path)?;
        let parse = || {
            let text = self.text(path)?.to_owned();
            Input { path: path.to_owned(), language: entry.listed.language, text }.parse().ok()
        };
        entry.parsed.get_or_init(parse).as_ref()
    }
}
