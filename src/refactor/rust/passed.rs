//! One parameter of a helper, with what each copy passes for it.

use super::site::Site;
use super::ty::Ty;
use crate::ir::{ExprId, SymbolId};
use crate::refactor::interface::{Parameter, Pass, Replacement, Row};

/// What the copies pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// One of their functions' own, as it is declared.
    Parameter,
    Variable,
    Field,
    Expression,
}

pub struct Passed {
    pub name: String,
    pub source: Source,
    pub pass: Pass,
    /// As the helper has it.
    pub ty: Ty,
    pub is_mutable: bool,
    pub arguments: Vec<String>,
    /// In the model.
    pub uses: Vec<ExprId>,
    /// What those become.
    pub changes: Vec<Replacement>,
    /// For each copy, the variable that it is or is part of.
    pub roots: Option<Row>,
}

impl Passed {
    pub fn into_parameter(self, declared: String) -> Parameter {
        Parameter { name: self.name, pass: self.pass, declared: Some(declared), arguments: self.arguments }
    }

    /// What a copy passes, without the `&` or `&mut` that lends it.
    pub fn source_text(&self, position: usize) -> &str {
        self.arguments[position].trim_start_matches("&mut ").trim_start_matches('&')
    }

    /// The variable of a copy that it is or is part of.
    pub fn root(&self, position: usize) -> Option<SymbolId> {
        Some(self.roots.as_ref()?[position])
    }

    /// Whether nothing else can use it during the call.
    pub fn is_taken(&self, site: &Site) -> bool {
        self.ty.reference().unwrap_or_else(|| !site.crates.is_copied(&self.ty))
    }
}
