//! The types that the scanned code declares, and which of them a name in a file means.

use serde::{Deserialize, Serialize};

pub use crate::analysis::names::DeclaredId;
use crate::analysis::names::{Index, Listing};
use crate::ir::{self, ExprId, File, Form, Import, Kind, Op};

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

/// Whether a written type has a mutable borrow in it.
pub fn lends_mutably(file: &File, written: Option<ExprId>) -> bool {
    let mut parts = written.into_iter().flat_map(|written| file.descendants(written));
    parts.any(|part| file.kind(part) == Kind::Borrow { mutable: true })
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

impl Declared {
    /// Those of all its variants.
    pub fn fields(&self) -> impl Iterator<Item = &(String, Written)> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }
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
}

pub struct Catalog<'a> {
    facts: Vec<&'a Facts>,
    pub index: Index<'a>,
}

impl<'a> Catalog<'a> {
    pub fn new(files: Vec<(&'a str, &'a Facts)>) -> Self {
        let listing = |&(path, facts): &(&'a str, &'a Facts)| Listing {
            path,
            declared: facts.declarations.iter().map(|declared| declared.name.as_str()).collect(),
            imports: facts.imports.iter().collect(),
            top_level_modules: &facts.top_level_modules,
        };
        let index = Index::new(files.iter().map(listing).collect());
        Self { facts: files.into_iter().map(|(_, facts)| facts).collect(), index }
    }

    pub fn declared(&self, (file, index): DeclaredId) -> &'a Declared {
        &self.facts[file].declarations[index]
    }
}
