//! The surroundings of the files in one state of a project.

use std::sync::Arc;

use ignore::gitignore::Gitignore;

use super::configuration::Configuration;
use super::conventions::{CONVENTIONS, Ecosystem, Names};
use crate::source::{ByPath, FileTree, child_of, folders_above, parts_of, seen_from};

/// How many levels of folders are searched for a sign of what they hold. Maven's and Go's packages lie deepest.
const LEVELS: usize = 4;

pub struct Layout {
    pub tree: FileTree,
    configurations: ByPath<Configuration>,
    marks: ByPath<Marks>,
    holdings: ByPath<Holdings>,
}

/// What the files directly in a folder say of it.
pub(super) struct Marks {
    pub is_package: bool,
    pub is_part_of_application: bool,
    pub has_licence: bool,
    pub is_generated_site: bool,
}

/// What lies in a folder or below it.
#[derive(Default)]
pub(super) struct Holdings {
    /// A file that is named as a test.
    pub tests: bool,
    /// A licence, or something that a package manager or a minifier leaves.
    pub packages: bool,
    /// The manifest of a package in a folder below, which may be the project's own.
    pub manifests: bool,
}

/// Where a folder lies, by the nearest folder above it that has a telling name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    /// Directly in the root or in a package.
    Top,
    Sources,
    Features,
    Assets,
    Elsewhere,
}

impl Layout {
    pub fn new(tree: FileTree) -> Self {
        Self {
            tree,
            configurations: ByPath::default(),
            marks: ByPath::default(),
            holdings: ByPath::default(),
        }
    }

    /// Those that apply to a path, the nearest first, each after its folder.
    pub(super) fn configurations<'a>(
        &self,
        path: &'a str,
    ) -> impl Iterator<Item = (&'a str, Arc<Configuration>)> {
        folders_above(path)
            .map(|folder| (folder, self.configurations.get(folder, || Configuration::of(&self.tree, folder))))
    }

    /// Whether one of git's attributes is set for a file. `None` if no line names it.
    pub(super) fn attribute(
        &self,
        path: &str,
        rules: fn(&Configuration) -> &Option<Gitignore>,
    ) -> Option<bool> {
        self.configurations(path).find_map(|(folder, configuration)| {
            let rule = rules(&configuration).as_ref()?.matched(seen_from(folder, path), false);
            (!rule.is_none()).then(|| rule.is_ignore())
        })
    }

    pub(super) fn marks(&self, folder: &str) -> Arc<Marks> {
        self.marks.get(folder, || {
            let entries = self.tree.entries(folder);
            let has = |names: &Names| entries.files.iter().any(|name| names.has(name));
            Marks {
                is_package: has(&CONVENTIONS.manifests),
                is_part_of_application: has(&CONVENTIONS.application_files),
                is_generated_site: has(&CONVENTIONS.site_files),
                has_licence: entries.files.iter().any(|name| is_licence(name)),
            }
        })
    }

    pub(super) fn holdings(&self, folder: &str) -> Arc<Holdings> {
        self.holdings.get(folder, || {
            let mut holdings = Holdings::default();
            let mut level = vec![folder.to_owned()];
            for depth in 0..LEVELS {
                for folder in std::mem::take(&mut level) {
                    let entries = self.tree.entries(&folder);
                    let marks = self.marks(&folder);
                    let mut names = entries.files.iter().chain(&entries.folders);
                    holdings.tests =
                        holdings.tests || entries.files.iter().any(|name| is_named_as_test(name));
                    holdings.packages = holdings.packages
                        || marks.has_licence
                        || names.any(|name| CONVENTIONS.package_files.has(name));
                    holdings.manifests |= depth > 0 && marks.is_package;
                    let own = entries
                        .folders
                        .iter()
                        .filter(|name| !name.starts_with('.') && *name != "node_modules");
                    level.extend(own.map(|name| child_of(&folder, name)));
                }
            }
            holdings
        })
    }

    pub(super) fn site(&self, path: &str) -> Site {
        let folders = &CONVENTIONS.folders;
        let kinds = [
            (&folders.sources, Site::Sources),
            (&folders.features, Site::Features),
            (&folders.assets, Site::Assets),
        ];
        for (distance, above) in folders_above(path).enumerate() {
            if above.is_empty() || self.marks(above).is_package {
                return if distance == 0 { Site::Top } else { Site::Elsewhere };
            }
            let name = parts_of(above).1.to_ascii_lowercase();
            if let Some(&(_, site)) = kinds.iter().find(|(names, _)| names.has(&name)) {
                return site;
            }
        }
        Site::Elsewhere
    }
}

/// As `LICENSE`, `COPYING.LIB` and `MIT-LICENSE.txt` are, but not a page about licences.
fn is_licence(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let is_prose = !name.contains(char::is_lowercase)
        || lower.rsplit_once('.').is_none_or(|(_, extension)| ["md", "txt", "rst"].contains(&extension));
    is_prose && ["license", "licence", "copying"].iter().any(|word| lower.contains(word))
}

fn is_named_as_test(name: &str) -> bool {
    Ecosystem::of_name(name)
        .is_some_and(|ecosystem| ecosystem.tests.has(name) || ecosystem.likely_tests.has(name))
}
