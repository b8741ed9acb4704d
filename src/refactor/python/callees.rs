//! The names that some code calls, read from its tokens.

use crate::frontend::{TokenKind, python};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(String),
    /// On `self` or `cls`.
    OwnMethod(String),
    /// On anything else, of which `object` is the last word.
    Member {
        object: String,
        name: String,
    },
}

impl Callee {
    pub fn name(&self) -> &str {
        let (Self::Function(name) | Self::OwnMethod(name) | Self::Member { name, .. }) = self;
        name
    }
}

/// What some code calls, or hands to others to call. `super().run()` is left out, since it leads to another class.
pub fn callees(text: &str) -> Vec<Callee> {
    let tokens = python::tokens(text);
    let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
    let callee = |index: usize| {
        let before = |steps: usize| word(index.wrapping_sub(steps));
        match (before(2), before(1)) {
            (_, "def") => None,
            ("self" | "cls", ".") => Some(Callee::OwnMethod(word(index).to_owned())),
            (_, ".") if word(index + 1) != "(" => None,
            (")", ".") if before(4) == "super" => None,
            (object, ".") => Some(Callee::Member { object: object.to_owned(), name: word(index).to_owned() }),
            _ => (word(index + 1) != "=").then(|| Callee::Function(word(index).to_owned())),
        }
    };
    (0..tokens.len()).filter(|&index| tokens[index].kind == TokenKind::Word).filter_map(callee).collect()
}
