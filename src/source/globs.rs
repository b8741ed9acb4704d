//! Patterns for paths, as the settings give them.

use std::sync::atomic::{AtomicBool, Ordering};

use globset::{Glob, GlobBuilder, GlobSet, GlobSetBuilder};

use super::platform::Platform;
use super::root::Root;

/// A pattern matches a path from the root, and all that is below it. As in `.gitignore`, one without a `/` before
/// its end matches at any depth. Web frameworks have folders such as `[locale]`, so brackets also match themselves.
pub struct Globs {
    set: GlobSet,
    patterns: Vec<Pattern>,
    /// For each glob of the set, the position of its pattern.
    origins: Vec<usize>,
}

struct Pattern {
    written: String,
    /// As a path from the root.
    path: String,
    is_used: AtomicBool,
}

impl Pattern {
    fn mark_used(&self) {
        self.is_used.store(true, Ordering::Relaxed);
    }
}

impl Globs {
    pub fn new(written: &[String], root: &Root) -> Result<Self, globset::Error> {
        let (mut set, mut patterns) = (GlobSetBuilder::new(), Vec::new());
        let mut origins = Vec::new();
        let top = root.folder.to_string_lossy();
        let top = Platform::THIS.with_slashes(&top);
        for text in written {
            let pattern = Platform::THIS.pattern(text);
            let pattern = pattern.trim_end_matches('/');
            let from_root = Platform::THIS.below(&top, pattern).unwrap_or(pattern);
            let anchored = from_root.trim_start_matches("./").trim_start_matches('/');
            let pattern = if pattern.contains('/') { anchored.to_owned() } else { format!("**/{pattern}") };
            for glob in readings(&pattern)? {
                set.add(glob);
                origins.push(patterns.len());
            }
            patterns.push(Pattern {
                written: text.clone(),
                path: anchored.to_owned(),
                is_used: false.into(),
            });
        }
        Ok(Self { set: set.build()?, patterns, origins })
    }

    /// The same, with the plain paths that exist never told as [unused](Self::unused). They may lie where no walk goes.
    pub fn excusing_existing(self, root: &Root) -> Self {
        let exists = |pattern: &&Pattern| root.folder.join(&pattern.path).symlink_metadata().is_ok();
        self.patterns.iter().filter(exists).for_each(Pattern::mark_used);
        self
    }

    /// The same, with the patterns after the first `count` never told as [unused](Self::unused).
    pub fn expecting_only(self, count: usize) -> Self {
        self.patterns.iter().skip(count).for_each(Pattern::mark_used);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn matches(&self, path: &str) -> bool {
        let globs = if self.patterns.is_empty() { Vec::new() } else { self.set.matches(path) };
        globs.iter().for_each(|glob| self.patterns[self.origins[*glob]].mark_used());
        !globs.is_empty()
    }

    /// The patterns that no path has matched so far.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        let unused = self.patterns.iter().filter(|pattern| !pattern.is_used.load(Ordering::Relaxed));
        unused.map(|pattern| pattern.written.as_str())
    }
}

/// The pattern as a glob, and with the brackets of routes taken as they are.
fn readings(pattern: &str) -> Result<Vec<Glob>, globset::Error> {
    let compile = |glob: &str| GlobBuilder::new(glob).literal_separator(true).backslash_escape(true).build();
    let with_contents =
        |glob: &str| Ok::<_, globset::Error>(vec![compile(&format!("{glob}/**"))?, compile(glob)?]);
    let parts = Vec::from_iter(pattern.split('/').map(|part| match is_route(part) {
        true => part.replace('[', "\\[").replace(']', "\\]"),
        false => part.to_owned(),
    }));
    let literal = parts.join("/");
    if literal == pattern {
        return with_contents(pattern);
    }
    // `[user-id]` is no valid class of characters.
    Ok([with_contents(&literal)?, with_contents(pattern).unwrap_or_default()].concat())
}

/// Whether a name has a parameter in brackets, as `[id].tsx`, `[...slug]` and `[[lang=code]]` have.
fn is_route(name: &str) -> bool {
    let is_parameter = |inside: &str| !inside.is_empty() && !inside.contains(['*', '?', '\\']);
    let mut insides = name.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
    !name.contains("\\[") && insides.any(is_parameter)
}

/// The glob that matches just this path, and all below it.
pub fn literal_glob(path: &str) -> String {
    anchored(&globset::escape(path))
}

/// A pattern from the root, written so that it matches only there.
pub fn anchored(pattern: &str) -> String {
    if pattern.contains('/') { pattern.to_owned() } else { format!("/{pattern}") }
}
