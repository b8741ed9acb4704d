//! The languages, each with the manifest that pins it.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::interface::Frontend;
use super::limits::Refusal;
use super::manifest::Manifest;
use super::test_folders::is_in_test_folder;
use super::{Token, generated, notebook, python, rust};
use crate::ir;
use crate::source::{ToolFolders, Unreadable, decode, decode_as, script_start};

static FRONTENDS: &[&dyn Frontend] = &[&python::Python, &rust::Rust];

static MANIFESTS: LazyLock<Vec<(Manifest, GlobSet)>> = LazyLock::new(|| {
    let read = |frontend: &&dyn Frontend| {
        let manifest: Manifest = toml::from_str(frontend.manifest()).expect("a built-in manifest");
        let mut globs = GlobSetBuilder::new();
        for pattern in &manifest.test_files {
            let glob = GlobBuilder::new(pattern).literal_separator(true).build();
            globs.add(glob.expect("a built-in glob"));
        }
        (manifest, globs.build().expect("built-in globs"))
    };
    FRONTENDS.iter().map(read).collect()
});

/// A language that clonecfg can read.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Language(u8);

impl Language {
    /// Every language of this build.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..FRONTENDS.len() as u8).map(Self)
    }

    /// The language with this name, such as `python`.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name() == name)
    }

    /// The language that a file's extension stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all().find(|language| language.extensions().any(|known| extension.eq_ignore_ascii_case(known)))
    }

    /// The name in reports and on the command line.
    pub fn name(self) -> &'static str {
        &self.manifest().name
    }

    /// File extensions, without the dot.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.manifest().extensions.iter().chain(&self.manifest().notebooks).map(String::as_str)
    }

    /// The language of a file on disk, by its extension or its `#!` line.
    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        Self::of_path(path).or_else(|| Self::of_script(&script_start(path)?))
    }

    /// The language of the program that a `#!` line names, directly or after `env` and its options.
    pub(crate) fn of_script(bytes: &[u8]) -> Option<Self> {
        let line = bytes.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        let words = str::from_utf8(line)
            .ok()?
            .split_whitespace()
            .filter(|word| !word.starts_with('-') && !word.contains('='));
        let mut programs = words.map(|word| word.rsplit('/').next().unwrap_or(word));
        let program = programs.find(|program| !matches!(*program, "env" | "poetry" | "pipenv" | "run"))?;
        let name = program.split(|letter: char| letter.is_ascii_digit() || letter == '.').next()?;
        Self::all().find(|language| language.manifest().interpreters.iter().any(|known| known == name))
    }

    pub(crate) fn is_notebook(self, path: &str) -> bool {
        path.rsplit_once('.').is_some_and(|(_, extension)| {
            self.manifest().notebooks.iter().any(|known| known.eq_ignore_ascii_case(extension))
        })
    }

    /// Whether a file of this language is neither a notebook nor a script that only its `#!` line marks.
    pub(crate) fn is_plain_source(self, path: &str) -> bool {
        Self::of_path(Path::new(path)).is_some() && !self.is_notebook(path)
    }

    /// Names the grammar and the lowering. Fingerprints are comparable only under one tag.
    pub fn tag(self) -> &'static str {
        &self.manifest().tag
    }

    /// Whether a path, relative to the project root, is test code by convention.
    pub(crate) fn is_test_path(self, path: &str) -> bool {
        is_in_test_folder(path) || MANIFESTS[self.0 as usize].1.is_match(path)
    }

    pub(crate) fn is_generated(self, text: &str) -> bool {
        let start = &text[..text.floor_char_boundary(generated::MOST_BYTES)];
        // Most files are spared the lexing.
        let mentions = |word: &str| memchr::memmem::find(start.as_bytes(), word.as_bytes()).is_some();
        ["enerated", "ENERATED", "utomatically", "UTOMATICALLY"].into_iter().any(mentions)
            && generated::is_generated(start, &self.tokens(start), &self.manifest().item_comments)
    }

    /// Where the files of the modules lie that the file at `path` declares.
    pub(crate) fn submodule_folder(self, path: &Path) -> PathBuf {
        let is_folder_module = path
            .file_stem()
            .is_some_and(|stem| self.manifest().folder_modules.iter().any(|known| stem == known.as_str()));
        if is_folder_module { path.with_file_name("") } else { path.with_extension("") }
    }

    /// The folders that the tools of any language make.
    pub(crate) fn tool_folders() -> ToolFolders {
        let of_all = |list: fn(&'static Manifest) -> &'static [String]| {
            Self::all().flat_map(|language| list(language.manifest())).map(String::as_str).collect()
        };
        ToolFolders {
            caches: of_all(|manifest| &manifest.cache_folders),
            marks: of_all(|manifest| &manifest.foreign_folder_marks),
        }
    }

    /// The source code in a file's bytes.
    pub(crate) fn decode(self, path: &str, bytes: Vec<u8>) -> Result<String, Unreadable> {
        if self.is_notebook(path) {
            return notebook::code_of(&decode(bytes)?, self.name(), self.frontend());
        }
        let declared = self.declared_encoding(&bytes);
        decode_as(bytes, declared)
    }

    pub(crate) fn declared_encoding(self, bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
        self.frontend().declared_encoding(bytes)
    }

    pub(crate) fn semantics(self) -> &'static ir::Semantics {
        self.frontend().semantics()
    }

    pub(crate) fn tokens(self, text: &str) -> Vec<Token> {
        self.frontend().tokens(text)
    }

    pub(crate) fn lower(self, text: &str) -> Result<ir::File, Refusal> {
        let mut file = self.frontend().lower(text)?;
        file.functions.sort_by_key(|function| (function.is_module(), function.span.start));
        file.problems.sort_by_key(|problem| problem.offset);
        Ok(file)
    }

    fn frontend(self) -> &'static dyn Frontend {
        FRONTENDS[self.0 as usize]
    }

    fn manifest(self) -> &'static Manifest {
        &MANIFESTS[self.0 as usize].0
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
