//! The names that some code calls, read from its tokens.

use crate::frontend::{TokenKind, python};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(String),
    /// On `self` or `cls`.
    OwnMethod(String),
    /// On any other object.
    Method(String),
    /// As in `super().run()` or `Base.run(self)`, which lead to another class.
    OfClass(String),
}

impl Callee {
    pub fn name(&self) -> &str {
        let (Self::Function(name) | Self::OwnMethod(name) | Self::Method(name) | Self::OfClass(name)) = self;
        name
    }
}

/// What some code calls, or hands to others to call.
pub fn callees(text: &str) -> Vec<Callee> {
    let tokens = python::tokens(text);
    let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
    let callee = |index: usize| {
        let before = |steps: usize| word(index.wrapping_sub(steps));
        let is_of_class =
            before(2).starts_with(char::is_uppercase) || (before(2) == ")" && before(4) == "super");
        match (before(2), before(1)) {
            (_, "def") => None,
            ("self" | "cls", ".") => Some(Callee::OwnMethod(word(index).to_owned())),
            (_, ".") if word(index + 1) != "(" => None,
            (_, ".") if is_of_class => Some(Callee::OfClass(word(index).to_owned())),
            (_, ".") => Some(Callee::Method(word(index).to_owned())),
            _ => (word(index + 1) != "=").then(|| Callee::Function(word(index).to_owned())),
        }
    };
    (0..tokens.len()).filter(|&index| tokens[index].kind == TokenKind::Word).filter_map(callee).collect()
}
