//! Names that a compiler takes and a grammar may not.

use std::ops::Range;

use super::stream::Stream;
use crate::frontend::token::TokenKind;

/// The tokens of the name that starts at one, if it has an escape such as `\u00F6`, or a character outside ASCII.
pub fn unusual_name(stream: &Stream, start: usize) -> Option<Range<usize>> {
    let is_part = |index: usize| match stream.kind(index) {
        Some(TokenKind::Word | TokenKind::Keyword) => true,
        _ => stream.is(index, "\\") && stream.word(index + 1).starts_with(['u', 'U']),
    };
    let continues =
        |index: usize| index > 0 && is_part(index - 1) && is_part(index) && stream.gap(index).is_empty();
    if !is_part(start) || continues(start) {
        return None;
    }
    let end = (start + 1..).find(|&index| !continues(index))?;
    (end > start + 1 || !stream.word(start).is_ascii()).then_some(start..end)
}
