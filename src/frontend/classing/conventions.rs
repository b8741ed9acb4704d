//! The contents of `grammars/conventions.toml`, which explains each list.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::frontend::registry::Language;

pub static CONVENTIONS: LazyLock<Conventions> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../grammars/conventions.toml")).expect("the built-in conventions")
});

/// Whether a name fits a pattern in which `*` stands for any text. Compiling globs would cost more than a small scan.
pub fn fits(pattern: &str, name: &str) -> bool {
    Wildcard::new(pattern).map_or(pattern == name, |wildcard| wildcard.fits(name))
}

/// A pattern with at least one `*`, cut at each.
struct Wildcard {
    start: String,
    middle: Vec<String>,
    end: String,
}

impl Wildcard {
    fn new(pattern: &str) -> Option<Self> {
        let mut parts = pattern.split('*').map(str::to_owned);
        Some(Self { start: parts.next()?, end: parts.next_back()?, middle: parts.collect() })
    }

    fn fits(&self, name: &str) -> bool {
        let between = name.strip_suffix(&self.end).and_then(|name| name.strip_prefix(&self.start));
        between
            .and_then(|name| self.middle.iter().try_fold(name, |name, part| Some(name.split_once(part)?.1)))
            .is_some()
    }
}

/// Patterns for the names of files or folders.
#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub struct Names {
    plain: FxHashSet<String>,
    wildcards: Vec<Wildcard>,
}

impl From<String> for Names {
    fn from(list: String) -> Self {
        Self::from_iter(list.split_whitespace().map(str::to_owned))
    }
}

impl FromIterator<String> for Names {
    fn from_iter<I: IntoIterator<Item = String>>(patterns: I) -> Self {
        let mut names = Self::default();
        for pattern in patterns {
            match Wildcard::new(&pattern) {
                Some(wildcard) => names.wildcards.push(wildcard),
                None => _ = names.plain.insert(pattern),
            }
        }
        names
    }
}

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.plain.contains(name) || self.wildcards.iter().any(|wildcard| wildcard.fits(name))
    }

    pub fn is_empty(&self) -> bool {
        self.plain.is_empty() && self.wildcards.is_empty()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conventions {
    pub manifests: Names,
    pub source_set_builds: Names,
    pub application_files: Names,
    pub package_files: Names,
    pub generated_files: Names,
    pub site_files: Names,
    other_sources: Names,
    pub folders: Folders,
    ecosystem: Vec<Ecosystem>,
}

impl Conventions {
    /// Whether any ecosystem has a source set of tests by this name.
    pub fn has_source_set(&self, name: &str) -> bool {
        self.ecosystem.iter().any(|ecosystem| ecosystem.source_sets.has(name))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Folders {
    pub always_tests: Names,
    pub generated: Names,
    pub tests: Names,
    pub outer_tests: Names,
    pub test_words: Names,
    pub sources: Names,
    pub features: Names,
    pub parts: Names,
    pub assets: Names,
    pub libraries: Names,
    pub translations: Names,
    pub always_vendored: Names,
    pub may_be_vendored: Names,
    pub vague: Names,
    pub shared: Names,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Ecosystem {
    extensions: Names,
    pub tests: Names,
    pub likely_tests: Names,
    pub possible_tests: Names,
    pub frameworks: Vec<String>,
    pub assertions: Vec<String>,
    pub always_tests: Names,
    pub test_folders: Names,
    pub source_sets: Names,
    pub flavoured_sets: Names,
    pub table_words: Names,
    pub generated: Names,
    pub generated_lines: Vec<String>,
    pub compiled_lines: Vec<String>,
    pub generated_marks: Vec<String>,
    pub compiled_from: BTreeMap<String, String>,
    pub compiled_with: BTreeMap<String, String>,
    pub vendor_folders: Names,
    pub skipped_folders: Names,
    pub is_template: bool,
    pub for_browsers: bool,
}

impl Ecosystem {
    pub fn of_name(name: &str) -> Option<&'static Self> {
        Self::of_extension(&name.rsplit_once('.')?.1.to_ascii_lowercase())
    }

    /// A script without an extension belongs with the other files of its language.
    pub fn of(language: Language, path: &str) -> &'static Self {
        Self::of_name(path)
            .or_else(|| Self::of_extension(language.extensions().next()?))
            .unwrap_or_else(Self::of_all_others)
    }

    fn of_all_others() -> &'static Self {
        &CONVENTIONS.ecosystem[CONVENTIONS.ecosystem.len() - 1]
    }

    fn of_extension(extension: &str) -> Option<&'static Self> {
        CONVENTIONS.ecosystem.iter().find(|it| it.extensions.has(extension))
    }
}

/// The extension of a file, if it is one of source code and no language or format has it.
pub fn unread_extension(path: &str) -> Option<String> {
    let extension = Path::new(path).extension()?.to_str()?.to_ascii_lowercase();
    let is_source = CONVENTIONS.other_sources.has(&extension);
    (is_source && Language::or_format_by_name(path.as_ref()).is_none()).then_some(extension)
}

#[test]
fn a_star_stands_for_any_text() {
    let fitting = [("a", "a"), ("*.a.*", "x.y.a.z"), ("a*", "a"), ("*a*b*", "xaybz"), ("a*a", "aa")];
    assert_eq!(fitting.map(|(pattern, name)| fits(pattern, name)), [true; 5]);
    let others = [("a", "ab"), ("*.a.*", "x.a"), ("a*a", "a"), ("*a*b*", "ba")];
    assert_eq!(others.map(|(pattern, name)| fits(pattern, name)), [false; 4]);
}
