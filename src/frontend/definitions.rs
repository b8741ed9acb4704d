//! The names that a file defines or imports outside its functions, in one form for all languages.
//!
//! They are read from tokens, and only on request, so a scan never pays for them. `analysis/names/meaning.rs` gives them sense.

use crate::ir::Span;
use crate::source::folder_of;

/// The name under which an import of all of a module is listed.
pub const GLOB: &str = "*";

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    /// The class, type or inner module whose member it is.
    pub owner: Option<String>,
    /// Where the name alone means it. Empty for a member that only a path reaches.
    pub scope: Span,
    /// The statement or the item.
    pub span: Span,
    pub defined: Defined,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defined {
    Value(Value),
    /// A function, a class or a type.
    Code,
    Import(Imported),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    /// The source of its first value. Empty if it has none of its own.
    pub text: String,
    /// Empty if none is written.
    pub declared_type: String,
    /// Code may give it another value.
    pub is_variable: bool,
}

/// What an import leads to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imported {
    /// The module as messages name it. Where the import is relative, it is a path from the project's root.
    pub module: String,
    /// The names to follow from the module. Empty for the module itself.
    pub path: Vec<String>,
    /// Where in the project the module may be: paths from its root, without a suffix, the likeliest first.
    pub stems: Vec<String>,
    /// It is sure to lie in the project, even if no file is found for it.
    pub is_in_project: bool,
}

/// Which names of a path may be folders and files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    /// None: an import names one file.
    Flat,
    /// Those of modules.
    Modules,
    /// Those of packages, and that of the class which a file is named for.
    Classes,
}

/// Which other files see a file's definitions without an import.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    None,
    Folder,
    /// All, and a name that no file at hand defines is the same everywhere.
    Project,
}

/// How a language's files define names, and find each other.
pub struct ModuleSystem {
    /// The definitions of a file, given its path from the project's root and its text.
    pub read: fn(&str, &str) -> Vec<Definition>,
    /// What makes the path of a file out of a stem.
    pub suffixes: &'static [&'static str],
    pub nesting: Nesting,
    pub sharing: Sharing,
    /// The names that every file has, separated by spaces.
    pub built_in: &'static str,
}

impl Definition {
    pub(super) fn top_level(name: &str, span: Span, defined: Defined) -> Self {
        Self { name: name.to_owned(), owner: None, scope: Span::WHOLE_FILE, span, defined }
    }

    /// An import of all that the files beside the one at `path` define.
    #[allow(dead_code, reason = "a build may lack the languages that use it")]
    pub(super) fn of_siblings(path: &str) -> Self {
        let folder = folder_of(path).to_owned();
        let siblings =
            Imported { module: folder.clone(), path: Vec::new(), stems: vec![folder], is_in_project: true };
        Self::top_level(GLOB, Span::default(), Defined::Import(siblings))
    }

    pub(super) fn member_of(self, owner: &str, scope: Span) -> Self {
        Self { owner: Some(owner.to_owned()), scope, ..self }
    }
}

impl Defined {
    pub(super) fn constant(text: &str) -> Self {
        Self::Value(Value { text: text.to_owned(), ..Value::default() })
    }
}

/// The folders above a path, from the nearest to the root.
pub(super) fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder_of(path)), |folder| (!folder.is_empty()).then(|| folder_of(folder)))
}
