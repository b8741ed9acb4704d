//! Which objects are there for their destructors. Any object may have one, but no types are known, so those count whose
//! class is named so, and those that are never used.

use std::ops::Range;

use crate::frontend::cpp::angles::spells;
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;
use crate::ir::{ExprId, File, Kind};

/// How many tokens after an object are searched for a use of it. Past those it counts as used.
const MAX_SEARCH: usize = 1000;

const GUARDING_WORDS: [&str; 8] =
    ["blocker", "defer", "finally", "guard", "lock", "locker", "scope", "scoped"];

/// Whether it is a call with an argument that is no type. A guard needs something to guard.
pub fn is_call_with_value(file: &File, value: ExprId) -> bool {
    let (Kind::Call, [_, arguments @ ..]) = file.view(value) else { return false };
    arguments.iter().any(|&argument| !matches!(file.kind(argument), Kind::Type(_)))
}

/// Whether it calls `lock_guard`, `QMutexLocker`, `ScopedTimer` or the like, but not `Block`.
pub fn is_named_as_guard(file: &File, call: ExprId) -> bool {
    let name = file.semantics.names.last_part(file.called_name(call).unwrap_or_default());
    let mut words = name.as_bytes().chunk_by(|_, next| next.is_ascii_lowercase());
    words.any(|word| {
        let word = word.strip_prefix(b"_").unwrap_or(word);
        GUARDING_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
    })
}

/// Whether the rest of its block lacks the name with which a declarator starts.
pub fn is_never_used(stream: &Stream, declarator: Range<usize>) -> bool {
    let name = stream.word(declarator.start);
    let is_member = |index: usize| stream.before(index) == "." || spells(stream, index - 2, "->");
    let is_use = |index: usize| stream.is(index, name) && !is_member(index);
    let ends_scope =
        |index: usize| stream.has_kind(index, TokenKind::Close) && stream.partner(index) < declarator.start;
    let mut rest = (declarator.end..stream.tokens.len()).take(MAX_SEARCH);
    rest.find(|&index| is_use(index) || ends_scope(index)).is_some_and(|stop| stream.is(stop, "}"))
}
