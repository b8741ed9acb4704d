//! The tree-sitter grammar.

use std::sync::LazyLock;

use super::kinds::K;
use crate::frontend::syntax::{self, Grammar};

pub type Node<'a> = syntax::Node<'a, K>;

pub static GRAMMAR: LazyLock<Grammar<K>> =
    LazyLock::new(|| Grammar::new(tree_sitter_python::LANGUAGE.into()));

/// The node inside any parentheses.
pub fn unparenthesised(mut node: Node) -> Node {
    while let Some(inner) = node.first().filter(|_| node.kind() == K::ParenthesizedExpression) {
        node = inner;
    }
    node
}
