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
    /// A file that a change is to make.
    new_file: Option<String>,
}

impl<'a> Workspace<'a> {
    pub fn new(root: &'a Path, files: impl IntoIterator<Item = (String, Listed<'a>)>) -> Self {
        let entry = |(path, listed)| (path, Entry { listed, read: OnceLock::new(), parsed: OnceLock::new() });
        Self { root, files: files.into_iter().map(entry).collect(), new_file: None }
    }

    /// Makes sure that it has the file which the user chose for a helper. One that does not exist yet counts as empty.
    pub fn with_helper_file(mut self, path: Option<&str>) -> Self {
        let Some((path, language)) = path.and_then(|path| Some((path, Language::of_path(path.as_ref())?)))
        else {
            return self;
        };
        let is_new = self.root.join(path).symlink_metadata().is_err();
        let listed = Listed { language, text: is_new.then_some(""), may_hold_helper: true };
        self.files.entry(path.to_owned()).or_insert(Entry {
            listed,
            read: OnceLock::new(),
            parsed: OnceLock::new(),
        });
        self.new_file = is_new.then(|| path.to_owned());
        self
    }

    pub fn is_new(&self, path: &str) -> bool {
        self.new_file.as_deref() == Some(path)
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
