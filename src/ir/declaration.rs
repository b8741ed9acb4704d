//! The types that a file declares, as far as ownership and match analysis need them.

use super::{ExprId, Name};

/// A name that is brought in from elsewhere.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Import {
    pub local: String,
    pub original: String,
    /// A part of the path of the file that declares it. Empty if it is in the same package.
    pub source: String,
}

impl Import {
    pub fn new(local: &str, original: &str, source: &str) -> Self {
        Self { local: local.to_owned(), original: original.to_owned(), source: source.to_owned() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Form {
    /// A value is exactly one of the variants.
    Enum,
    /// One variant, which has the type's name.
    Struct,
    /// One variant; a value may belong to a subclass.
    Class,
    /// Another name for its one base.
    Alias,
}

/// How the values of a type come about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// They are written out, or made as those of its base are.
    Plain,
    /// A call of the class takes its fields, in their order.
    FromFields,
    /// A call of the class runs its own initialiser.
    ByInitialiser,
    /// Code that is not in the source may make them, such as what a decorator or a derive adds.
    AlsoGenerated,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: Name,
    /// Each field's name or position, and its declared type.
    pub fields: Vec<(Name, ExprId)>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    /// Of its name.
    pub offset: u32,
    pub form: Form,
    pub construction: Construction,
    /// Its fields cannot be assigned.
    pub is_frozen: bool,
    pub variants: Vec<Variant>,
    pub bases: Vec<ExprId>,
    /// The statements of a class. Those of a top-level class are part of no function.
    pub body: Option<ExprId>,
    /// No other variant or subclass can exist.
    pub closed: bool,
    /// Known to move when it is used, because it cannot be `Copy`.
    pub moves: bool,
}

impl Declaration {
    pub fn has_several_bases(&self) -> bool {
        self.bases.len() > 1
    }
}
