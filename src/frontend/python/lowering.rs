//! The state of one file while it is lowered. The files beside this one add a method for each construct.

use unicode_normalization::UnicodeNormalization;

use super::grammar::{K, Node};
use super::scope::Scopes;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::token::Token;
use crate::ir;
use crate::ir::{ExprId, Name};

/// What the code being lowered is inside of.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// The class whose body this is.
    pub class: Option<Name>,
    /// The function whose body this is.
    pub function: Option<Name>,
    /// For a method, its class and the name of its first parameter.
    pub method: Option<(Name, Option<Name>)>,
    pub in_tests: bool,
}

pub struct Lowering<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub detail: Detail,
    pub file: ir::File,
    pub scopes: Scopes,
    pub context: Context,
    /// Qualifies the names of definitions: `Class.method.`
    pub prefix: String,
    /// Above 0 inside a comprehension or a signature, where no control flow can be drawn.
    pub atomic: u32,
    /// The target of an `as`, which the grammar may bury deep in the expression before it.
    pub alias: Option<ExprId>,
    /// `dataclass` or `dataclasses` comes from outside the standard library.
    pub imports_other_dataclass: bool,
}

impl<'a> Lower<'a, K> for Lowering<'a> {
    fn text(&self) -> &'a str {
        self.text
    }

    fn file(&mut self) -> &mut ir::File {
        &mut self.file
    }

    fn name(&mut self, node: Node) -> Name {
        self.normalised(self.source(node))
    }
}

impl Lowering<'_> {
    /// Python takes two names for one if they are equal under NFKC, as `µ` and `μ` are.
    pub fn normalised(&mut self, name: &str) -> Name {
        if name.is_ascii() {
            self.file.names.intern(name)
        } else {
            self.file.names.intern(&name.nfkc().collect::<String>())
        }
    }

    /// `a.b.c` as one name, if it is nothing but names and dots.
    pub fn dotted(&self, node: Node) -> Option<String> {
        let mut parts = Vec::new();
        let mut node = node;
        while node.kind() == K::Attribute {
            parts.push(self.source(node.last()?));
            node = node.first()?;
        }
        match node.kind() {
            K::Identifier => parts.push(self.source(node)),
            K::DottedName => {
                return Some(node.children().map(|part| self.source(part)).collect::<Vec<_>>().join("."));
            }
            _ => return None,
        }
        parts.reverse();
        Some(parts.join("."))
    }
}
