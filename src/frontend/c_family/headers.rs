//! The parts of a function's header that macros and pointers obscure.

use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;

/// The name and the `(` of the parameters in `(*name(parameters))(others)` or `[3]`, `(name)(parameters)` or
/// `PREFIXED(name)(parameters)`. `closing` ends the first parentheses, and `list` opens the last.
pub fn name_in_parentheses(stream: &Stream, closing: usize, list: usize) -> Option<(usize, usize)> {
    let mut inside = stream.inside(stream.partner(closing));
    let called = inside.clone().find(|&index| stream.is_word(index) && stream.is(index + 1, "("));
    let name = called.or_else(|| inside.rfind(|&index| stream.is_word(index)))?;
    Some((name, called.map_or(list, |name| name + 1)))
}

/// Where a function starts. A directive or a macro without a semicolon may stand before it.
pub fn first_token(stream: &Stream, start: usize, name: usize) -> usize {
    let is_after_break = |&index: &usize| {
        stream.has_kind(index.wrapping_sub(1), TokenKind::Directive) || stream.gap(index).contains("\n\n")
    };
    stream.unbracketed(start..name + 1).filter(is_after_break).last().unwrap_or(start)
}
