//! Variables, one for each binding.

use serde::Serialize;

use super::{ExprId, Name, Span};

/// Where a variable lives, seen from the function that uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SymbolKind {
    /// Bound by the signature.
    Parameter,
    /// Bound in the body.
    Local,
    /// A variable of an enclosing function.
    Captured,
    /// Defined outside any function, or imported.
    Global,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Name,
    pub kind: SymbolKind,
    /// The first binding or, for a name bound elsewhere, the first use.
    pub declaration: Span,
    /// Where the name means this symbol, unless an inner binding shadows it.
    pub scope: Span,
    pub declared_type: Option<ExprId>,
    /// A nested function can read or write it at any time.
    pub shared: bool,
    /// Bound with `ref`, so matching does not move what it names.
    pub by_reference: bool,
    /// A parameter that is another name for the variable which its argument lends.
    pub is_alias: bool,
    /// Declared with `mut`.
    pub mutable: bool,
    /// An import in its own scope binds it.
    pub imported: bool,
}

impl Symbol {
    pub fn new(name: Name, kind: SymbolKind, declaration: Span, scope: Span) -> Self {
        Self {
            name,
            kind,
            declaration,
            scope,
            declared_type: None,
            shared: false,
            by_reference: false,
            is_alias: false,
            mutable: false,
            imported: false,
        }
    }

    /// Whether it is a variable of some function, rather than a free name.
    pub fn is_variable(&self) -> bool {
        self.kind != SymbolKind::Global
    }
}
