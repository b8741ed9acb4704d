//! What a name may be another name for, as `run` is after `run = eval` or `from builtins import eval as run`.
//!
//! Scopes are not told apart, so a name stands for all that it is given anywhere in its module.

use crate::frontend::{TokenKind, python};
use crate::ir::Span;

pub struct Alias {
    pub name: Span,
    /// The last word of what it stands for.
    pub original: Span,
}

/// All that a module's assignments, defaults and imports make.
pub fn read(text: &str) -> Vec<Alias> {
    let tokens = python::tokens(text);
    let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
    let is_name = |index: usize| tokens.get(index).is_some_and(|token| token.kind == TokenKind::Word);
    let target = |sign: usize| {
        let is_in_line = |&index: &usize| tokens[index].kind != TokenKind::Newline;
        let start = (0..sign).rev().take_while(is_in_line).last().unwrap_or(sign);
        let is_annotated = is_name(start) && word(start + 1) == ":";
        tokens[if is_annotated { start } else { sign - 1 }].span
    };
    let alias = |sign: usize| match word(sign) {
        "as" if is_name(sign - 1) => {
            Some(Alias { name: tokens.get(sign + 1)?.span, original: tokens[sign - 1].span })
        }
        "=" | ":=" => {
            let last = (sign + 1..).step_by(2).find(|&index| word(index + 1) != ".")?;
            let is_whole = is_name(last) && !matches!(word(last + 1), "(" | "[");
            is_whole.then(|| Alias { name: target(sign), original: tokens[last].span })
        }
        _ => None,
    };
    (1..tokens.len()).filter_map(alias).collect()
}
