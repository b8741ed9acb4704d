//! The files of one scan, with their summaries.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::fingerprint::{FileSummary, FunctionSummary, IgnoreComment};
use crate::frontend::{Input, Language, Parts};
use crate::ir::Span;
use crate::source::Lines;

/// What the analyses of groups need of a file, beside its summary.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Notes {
    /// The types that it declares and imports, still encoded, since most scans never read them.
    pub facts: Vec<u8>,
    /// The chains that may have an unreachable arm.
    pub suspects: Vec<Span>,
}

pub struct SourceFile {
    /// Relative to the root.
    pub path: String,
    pub language: Language,

    /// Empty if the file has no function large enough to be reported.
    pub text: String,
    pub summary: FileSummary,
    pub notes: Notes,
    /// The names of the functions taken out of the summary under `--tests skip`.
    pub skipped_tests: Vec<String>,
    lines: OnceLock<Lines>,
    parts: OnceLock<Option<Parts>>,
    scripts: OnceLock<Option<String>>,
}

impl SourceFile {
    pub fn new(
        Input { path, language, text }: Input,
        (mut summary, notes): (FileSummary, Notes),
        skip_tests: bool,
    ) -> Self {
        let mut skipped_tests = Vec::new();
        // Emptied rather than removed, since functions refer to each other by position.
        for function in summary.functions.iter_mut().filter(|function| skip_tests && function.in_tests) {
            let emptied = FunctionSummary {
                outermost: function.outermost,
                owner: function.owner,
                ..FunctionSummary::default()
            };
            skipped_tests.push(std::mem::replace(function, emptied).name);
        }
        let text = if summary.functions.is_empty() { String::new() } else { text };
        Self {
            path,
            language,
            text,
            summary,
            notes,
            skipped_tests,
            lines: OnceLock::new(),
            parts: OnceLock::new(),
            scripts: OnceLock::new(),
        }
    }

    /// What lexes the text at an offset, which in a component may be markup or styles.
    pub fn language_at(&self, offset: u32) -> Language {
        self.parts().and_then(|parts| parts.language_at(offset)).unwrap_or(self.language)
    }

    fn parts(&self) -> Option<&Parts> {
        self.parts.get_or_init(|| Parts::of(self.language, &self.path, &self.text)).as_ref()
    }

    /// See [`Input::code`].
    pub fn code(&self) -> &str {
        let scripts =
            || Some(self.language.is_component(&self.path).then(|| self.parts())??.scripts_in(&self.text));
        self.scripts.get_or_init(scripts).as_ref().unwrap_or(&self.text)
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| self.language.lines_of(&self.path, &self.text))
    }
}

/// Ordered as the files are, and then as the functions in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId {
    pub file: u32,
    pub index: u32,
}

pub struct Corpus {
    /// Sorted by path.
    pub files: Vec<Arc<SourceFile>>,
    /// For each file, whether all of it is test code.
    pub test_files: Vec<bool>,
    /// For each file, whether it is a record of the past that nobody edits, as a migration is.
    pub frozen_files: Vec<bool>,
}

impl Corpus {
    /// A file is test code if its path says so, or if another file declares its module to be.
    pub fn new(files: Vec<Arc<SourceFile>>, has_test_path: impl Fn(&SourceFile) -> bool) -> Self {
        let declared = files.iter().flat_map(|file| {
            let modules = file.summary.test_modules.iter();
            modules.map(|module| file.language.submodule_folder(Path::new(&file.path)).join(module))
        });
        let modules: BTreeSet<PathBuf> = declared.collect();
        let is_declared = |path: &str| {
            !modules.is_empty()
                && Path::new(path).with_extension("").ancestors().any(|module| modules.contains(module))
        };
        let test_files = files.iter().map(|file| has_test_path(file) || is_declared(&file.path)).collect();
        Self { frozen_files: vec![false; files.len()], files, test_files }
    }

    pub fn mark_frozen(&mut self, is_frozen: impl Fn(&str) -> bool) {
        self.frozen_files = self.files.iter().map(|file| is_frozen(&file.path)).collect();
    }

    /// Removes the files that are wholly test code, and returns how many.
    pub fn remove_test_files(&mut self) -> u32 {
        let mut is_test = self.test_files.iter();
        let removed = self.files.extract_if(.., |_| is_test.next() == Some(&true)).count();
        self.test_files.retain(|is_test| !is_test);
        removed as u32
    }

    /// The comments that suppress code, each after the path of its file.
    pub fn ignore_comments(&self) -> impl Iterator<Item = (&str, &IgnoreComment)> {
        self.files
            .iter()
            .flat_map(|file| file.summary.suppressed.iter().map(|comment| (file.path.as_str(), comment)))
    }

    /// Those of which it has a file.
    pub fn languages(&self) -> impl Iterator<Item = Language> + use<> {
        BTreeSet::from_iter(self.files.iter().map(|file| file.language)).into_iter()
    }

    pub fn file(&self, id: FunctionId) -> &SourceFile {
        &self.files[id.file as usize]
    }

    pub fn function(&self, id: FunctionId) -> &FunctionSummary {
        &self.file(id).summary.functions[id.index as usize]
    }

    pub fn ids(&self) -> impl Iterator<Item = FunctionId> + '_ {
        (0..self.files.len()).flat_map(|file| self.ids_in(file))
    }

    pub fn ids_in(&self, file: usize) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.files[file].summary.functions.len() as u32)
            .map(move |index| FunctionId { file: file as u32, index })
    }

    pub fn find(&self, path: &str) -> Option<usize> {
        self.files.binary_search_by(|file| file.path.as_str().cmp(path)).ok()
    }

    /// Some units of a function, as units of the outermost function around it.
    pub fn in_outermost(&self, id: FunctionId, units: &Range<usize>) -> (FunctionId, Range<usize>) {
        let (index, first) = self.function(id).outermost;
        (FunctionId { index, ..id }, first as usize + units.start..first as usize + units.end)
    }

    /// The function that has the steps of this one.
    pub fn owner(&self, id: FunctionId) -> FunctionId {
        FunctionId { index: self.function(id).owner, ..id }
    }

    /// The innermost function that holds some source of `outer`.
    pub fn innermost(&self, outer: FunctionId, span: Span) -> FunctionId {
        let later = &self.file(outer).summary.functions[outer.index as usize + 1..];
        // Functions are in source order, but for top-level code and passages, which are last.
        let begun = later.partition_point(|inner| inner.span.start <= span.start && inner.is_function());
        let holder =
            later[..begun].iter().rposition(|inner| inner.owner == outer.index && inner.body.contains(span));
        holder.map_or(outer, |position| FunctionId { index: outer.index + 1 + position as u32, ..outer })
    }

    /// Whether one of two functions is a part of the other.
    pub fn are_nested(&self, left: FunctionId, right: FunctionId) -> bool {
        let (one, other) = (self.function(left), self.function(right));
        left.file == right.file && one.outermost.0 == other.outermost.0 && one.span.overlaps(other.span)
    }

    pub fn is_frozen(&self, id: FunctionId) -> bool {
        self.frozen_files[id.file as usize]
    }

    pub fn in_tests(&self, id: FunctionId) -> bool {
        self.test_files[id.file as usize] || self.function(id).in_tests
    }
}
