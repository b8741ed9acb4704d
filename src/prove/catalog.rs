//! The types that the scanned code declares, and which of them a name in a file means.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::ir::{self, ExprId, File, Form, Import, Kind, Op, Semantics};

/// A type nested deeper than this is taken as unknown.
const MAX_DEPTH: usize = 24;

/// A value that is written out.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Literal {
    Integer(i128),
    Character(char),
    Text(String),
    Bool(bool),
    None,
}

impl Literal {
    pub fn of(file: &File, expr: ExprId) -> Option<Self> {
        let integer =
            |digits: ir::Name| file.names.text(digits).parse().ok().filter(|value: &i128| *value < 1 << 99);
        Some(match file.view(expr) {
            (Kind::Integer(digits), _) => Self::Integer(integer(digits)?),
            (Kind::Unary(Op::Subtract), &[operand]) if let Kind::Integer(digits) = file.kind(operand) => {
                Self::Integer(-integer(digits)?)
            }
            (Kind::Character(value), _) => Self::Character(file.names.text(value).chars().next()?),
            (Kind::Text(value), []) => Self::Text(file.names.text(value).to_owned()),
            (Kind::Bool(value), _) => Self::Bool(value),
            (Kind::None, _) => Self::None,
            _ => return None,
        })
    }
}

/// A type as it is written, with its names not yet resolved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Written {
    #[default]
    Unknown,
    Named(String, Vec<Written>),
    Tuple(Vec<Written>),
    Slice(Box<Written>),
    Union(Vec<Written>),
    Literal(Literal),
    /// The `...` of `tuple[int, ...]`.
    Rest,
}

impl Written {
    pub fn of(file: &File, expr: ExprId) -> Self {
        Self::at_depth(file, expr, 0)
    }

    /// Those of a union are those of its parts.
    pub fn type_arguments(&self) -> Vec<&Self> {
        match self {
            Self::Named(_, arguments) => arguments.iter().collect(),
            Self::Union(parts) => parts.iter().flat_map(Self::type_arguments).collect(),
            _ => Vec::new(),
        }
    }

    fn at_depth(file: &File, expr: ExprId, depth: usize) -> Self {
        let each = |parts: &[ExprId]| {
            parts.iter().map(|&part| Self::at_depth(file, part, depth + 1)).collect::<Vec<_>>()
        };
        match file.view(expr) {
            _ if depth == MAX_DEPTH => Self::Unknown,
            (Kind::Type(name), arguments) => Self::Named(file.names.text(name).to_owned(), each(arguments)),
            (Kind::Borrow { .. }, &[inner]) => Self::at_depth(file, inner, depth + 1),
            (Kind::Rest, _) => Self::Rest,
            (Kind::Tuple, parts) => Self::Tuple(each(parts)),
            (Kind::Collect(_), &[element]) => Self::Slice(Box::new(Self::at_depth(file, element, depth + 1))),
            (Kind::Either, parts) => Self::Union(each(parts)),
            _ => Literal::of(file, expr).map_or(Self::Unknown, Self::Literal),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<(String, Written)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Declared {
    pub name: String,
    pub form: Form,
    pub variants: Vec<Variant>,
    pub bases: Vec<Written>,
    pub closed: bool,
}

/// What one file tells others about types.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Facts {
    declarations: Vec<Declared>,
    imports: Vec<Import>,
    top_level_modules: Vec<String>,
}

impl Facts {
    pub fn of(file: &File) -> Self {
        let text = |name| file.names.text(name).to_owned();
        let variant = |variant: &ir::Variant| Variant {
            name: text(variant.name),
            fields: variant
                .fields
                .iter()
                .map(|&(name, declared)| (text(name), Written::of(file, declared)))
                .collect(),
        };
        let declarations = file.declarations.iter().map(|declared| Declared {
            name: text(declared.name),
            form: declared.form,
            variants: declared.variants.iter().map(variant).collect(),
            bases: declared.bases.iter().map(|&base| Written::of(file, base)).collect(),
            closed: declared.closed,
        });
        Self {
            declarations: declarations.collect(),
            imports: file.imports.clone(),
            top_level_modules: file.top_level_modules.clone(),
        }
    }

    /// Named values in the place of types. Each is an alias, of its literal if it has one.
    pub fn of_values(file: &File, values: impl Iterator<Item = (String, Option<Literal>)>) -> Self {
        let declarations = values.map(|(name, literal)| Declared {
            name,
            form: Form::Alias,
            variants: Vec::new(),
            bases: Vec::from_iter(literal.map(Written::Literal)),
            closed: true,
        });
        Self {
            declarations: declarations.collect(),
            imports: [&file.imports[..], &file.other_imports].concat(),
            top_level_modules: file.top_level_modules.clone(),
        }
    }
}

/// A file's position in the catalog, and a declaration's in the file.
pub type DeclaredId = (usize, usize);

pub enum Lookup {
    Found(DeclaredId),
    /// The file neither declares nor imports the name, so it may be built in.
    Free,
    /// It comes from code that was not scanned, or several declarations fit.
    Unclear,
}

pub struct Catalog<'a> {
    files: Vec<(&'a str, &'a Facts)>,
    by_name: FxHashMap<&'a str, Vec<DeclaredId>>,
    /// For each path, its folder and its name without the extension.
    stems: FxHashSet<(&'a str, &'a str)>,
}

impl<'a> Catalog<'a> {
    pub fn new(files: Vec<(&'a str, &'a Facts)>) -> Self {
        let mut by_name: FxHashMap<&str, Vec<DeclaredId>> = FxHashMap::default();
        for (file, (_, facts)) in files.iter().enumerate() {
            facts
                .declarations
                .iter()
                .enumerate()
                .for_each(|(index, declared)| by_name.entry(&declared.name).or_default().push((file, index)));
        }
        let stems = files.iter().map(|(path, _)| {
            let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
            (folder, name.split('.').next().unwrap_or(name))
        });
        Self { stems: stems.collect(), files, by_name }
    }

    pub fn declared(&self, (file, index): DeclaredId) -> &'a Declared {
        &self.files[file].1.declarations[index]
    }

    /// All declarations of a name, in any file.
    pub fn named(&self, name: &str) -> &[DeclaredId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// What `name` means in a file. `module` is the path that it is written with, if any.
    pub fn lookup(&self, file: usize, module: &[&str], name: &str, semantics: &Semantics) -> Lookup {
        let ((path, facts), names) = (self.files[file], &semantics.names);
        let extension = |path: &'a str| path.rsplit('.').next();
        let namesakes = |name: &str| {
            self.by_name
                .get(name)
                .into_iter()
                .flatten()
                .copied()
                .filter(|id| extension(self.files[id.0].0) == extension(path))
        };
        let only = |found: &mut dyn Iterator<Item = DeclaredId>| {
            found.next().filter(|_| found.next().is_none()).map_or(Lookup::Unclear, Lookup::Found)
        };
        let package = |path: &'a str| {
            path.rfind(names.source_folder)
                .map_or_else(|| path.rsplit_once('/').map_or("", |(folder, _)| folder), |end| &path[..end])
        };
        let lies_in = |id: &DeclaredId, source: &str| match source {
            _ if source.is_empty() || names.own_package.contains(&source) => {
                package(self.files[id.0].0) == package(path)
            }
            _ => {
                let (found, mut start) = (self.files[id.0].0, 0);
                found.split(['/', '.']).any(|part| {
                    let folder = &found[..start];
                    start += part.len() + 1;
                    // `import queue` does not mean `app/queue.py`, if `app` is a package.
                    let is_hidden = || {
                        semantics
                            .library
                            .package_file
                            .is_some_and(|file| self.stems.contains(&(folder, file)))
                            && facts.top_level_modules.iter().any(|module| module == source)
                    };
                    (names.module_of_folder)(part) == source && !is_hidden()
                })
            }
        };
        if let Some(source) = module.last() {
            return only(&mut namesakes(name).filter(|id| {
                lies_in(id, source)
                    && !names.standard_packages.contains(&module[0])
                    && (!names.qualified_paths_stay_in_package || lies_in(id, ""))
            }));
        }
        let mut imports = facts.imports.iter().filter(|import| import.local == name);
        let mut own = namesakes(name).filter(|id| id.0 == file).peekable();
        match (own.peek().is_some(), imports.next()) {
            // A test module may import what its own file declares.
            (true, import)
                if import.is_none_or(|import| import.source.is_empty() && import.original == name) =>
            {
                only(&mut own)
            }
            (false, Some(import))
                if imports
                    .all(|other| (&other.source, &other.original) == (&import.source, &import.original)) =>
            {
                only(&mut namesakes(&import.original).filter(|id| lies_in(id, &import.source)))
            }
            (false, None) if names.has_glob_imports && namesakes(name).any(|id| lies_in(&id, "")) => {
                only(&mut namesakes(name).filter(|id| lies_in(id, "")))
            }
            (false, None) => Lookup::Free,
            _ => Lookup::Unclear,
        }
    }
}
