//! Which files belong to a scan, as far as their paths say.

use schemars::JsonSchema;
use serde::Serialize;

use super::globs::Globs;

/// What a scan left out, by reason. A folder counts once, whatever it holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Skipped {
    /// Source files and folders that an ignore file or `exclude` names.
    pub ignored: u32,
    /// Hidden folders, `node_modules`, virtual environments and build folders.
    pub folders: u32,
    /// Files that are generated or minified.
    pub generated: u32,
    /// Test files, under `--tests skip`.
    pub tests: u32,
    /// Symbolic links.
    pub links: u32,
    /// Files that were refused or could not be read. Each has a warning.
    pub refused: u32,
    /// Submodules and other repositories inside a checkout.
    pub repositories: u32,
    /// Files in folders such as `vendor` and `dist`.
    pub vendored: u32,
    /// Files that have a known extension and are in another language, which is not scanned, such as Qt's translations named `.ts`.
    pub other_language: u32,
    /// Files that only have a source file's name, such as a video named `.ts` or a pointer of Git LFS.
    pub not_text: u32,
}

/// How to tell the folders that a language's tools make.
pub struct ToolFolders {
    /// The names of those that come and go as the code is run.
    pub caches: Vec<&'static str>,
    /// The files that mark one of dependencies or build results.
    pub marks: Vec<&'static str>,
}

pub struct Filter {
    pub tool_folders: ToolFolders,
    pub excluded: Globs,
    /// If it has any patterns, a file must match one.
    pub included: Globs,
    /// Whether `.gitignore` and `.ignore` apply, and marks of generated code.
    pub honours_ignores: bool,
}

impl Filter {
    /// Whether the settings leave a path out. A folder may hold included files without being included.
    pub fn excludes(&self, path: &str, is_folder: bool) -> bool {
        let is_included = self.included.is_empty() || self.included.matches(path);
        self.excluded.matches(path) || !(is_included || is_folder)
    }

    /// Whether a folder holds tools or dependencies rather than the project's code.
    pub fn is_foreign_folder(&self, name: &str, has_file: impl Fn(&str) -> bool) -> bool {
        name == "node_modules"
            || self.is_uncounted(name)
            || has_file("CACHEDIR.TAG")
            || self.tool_folders.marks.iter().copied().any(has_file)
    }

    /// Whether a folder says nothing about the project, so that having one must not change a report.
    pub fn is_uncounted(&self, name: &str) -> bool {
        matches!(name, ".git" | ".clonecfg-cache") || self.tool_folders.caches.contains(&name)
    }
}

impl std::fmt::Display for Skipped {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let reasons = [
            (self.ignored, "ignored path"),
            (self.folders, "hidden or build folder"),
            (self.generated, "generated file"),
            (self.vendored, "vendored file"),
            (self.other_language, "other-language file"),
            (self.not_text, "non-text file"),
            (self.tests, "test file"),
            (self.links, "link"),
            (self.repositories, "nested checkout"),
            (self.refused, "unreadable file"),
        ];
        let counted = reasons.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<String> = counted
            .map(|(count, what)| format!("{count} {what}{}", if *count == 1 { "" } else { "s" }))
            .collect();
        formatter.write_str(&parts.join(", "))
    }
}
