//! The tree-sitter grammar.

use std::sync::LazyLock;

use super::kinds::K;
use crate::frontend::syntax::{self, Grammar};

pub type Node<'a> = syntax::Node<'a, K>;

pub static GRAMMAR: LazyLock<Grammar<K>> = LazyLock::new(|| Grammar::new(tree_sitter_rust::LANGUAGE.into()));
