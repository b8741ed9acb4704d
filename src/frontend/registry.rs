//! The languages, each with the manifest that pins it.

use std::path::Path;
use std::sync::LazyLock;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::Deserialize;

use super::{Frontend, Refusal, Token, python, rust};
use crate::ir;

static FRONTENDS: &[&dyn Frontend] = &[&python::Python, &rust::Rust];

#[derive(Deserialize)]
struct Manifest {
    name: String,
    extensions: Vec<String>,
    tag: String,
    test_files: Vec<String>,
}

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
        self.manifest().extensions.iter().map(String::as_str)
    }

    /// Names the grammar and the lowering. Fingerprints are comparable only under one tag.
    pub fn tag(self) -> &'static str {
        &self.manifest().tag
    }

    /// Whether a path, relative to the project root, is test code by convention.
    pub(crate) fn is_test_path(self, path: &str) -> bool {
        MANIFESTS[self.0 as usize].1.is_match(path)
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

    pub(crate) fn writing(self) -> &'static dyn super::Writing {
        self.frontend().writing()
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
