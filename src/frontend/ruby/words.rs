//! Where names and numbers end, and what a name is likely to be.

use crate::frontend::token::{Token, TokenKind, any_of, is_name_start, word_end};

/// How far back the use of a name as a variable is looked for.
const MOST_TOKENS_BACK: usize = 400;

/// Longest first.
const OPERATOR_METHODS: [&str; 29] = [
    "[]=", "<=>", "===", "[]", "**", "<<", ">>", "<=", ">=", "==", "=~", "!=", "!~", "+@", "-@", "~@", "!@",
    "+", "-", "*", "/", "%", "&", "|", "^", "<", ">", "~", "!",
];

pub const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "alias" "and" "begin" "break" "case" "class" "def" "defined?" "do" "else" "elsif" "end" "ensure" "false"
    "for" "if" "in" "module" "next" "nil" "not" "or" "redo" "rescue" "retry" "return" "self" "super" "then"
    "true" "undef" "unless" "until" "when" "while" "yield"
);

pub fn is_constant(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && !name.ends_with(['?', '!', '='])
}

/// With its `?` or `!`, unless that is the start of `!=`.
pub fn name_end(bytes: &[u8], start: usize) -> usize {
    let end = word_end(bytes, start);
    match bytes[end..] {
        [b'?' | b'!', b'=', b'~' | b'=' | b'>', ..] => end + 1,
        [b'?' | b'!', b'=', ..] => end,
        [b'?' | b'!', ..] => end + 1,
        _ => end,
    }
}

pub fn operator_end(bytes: &[u8], start: usize) -> Option<usize> {
    let is_there = |operator: &&str| bytes[start..].starts_with(operator.as_bytes());
    OPERATOR_METHODS.into_iter().chain(["`"]).find(is_there).map(|operator| start + operator.len())
}

/// The end of a name as a `def` or a symbol has it, which may be that of a setter or an operator.
pub fn method_name_end(bytes: &[u8], start: usize) -> Option<usize> {
    if !is_name_start(*bytes.get(start)?) {
        return operator_end(bytes, start);
    }
    let end = name_end(bytes, start);
    Some(match bytes[end - 1..] {
        [b'?' | b'!', ..] => end,
        [_, b'=', b'=', b'>', ..] => end + 1,
        [_, b'=', b'~' | b'=' | b'>', ..] => end,
        [_, b'=', ..] => end + 1,
        _ => end,
    })
}

/// The end of `@size`, `@@count`, `$stdout` or `$!`.
pub fn sigil_name_end(bytes: &[u8], start: usize) -> Option<usize> {
    match bytes[start..] {
        [b'@', b'@', first, ..] if is_name_start(first) => Some(word_end(bytes, start + 2)),
        [b'@' | b'$', first, ..] if is_name_start(first) => Some(word_end(bytes, start + 1)),
        [b'$', b'0'..=b'9', ..] => Some(word_end(bytes, start + 1)),
        [b'$', b'-', option, ..] if option.is_ascii_alphanumeric() => Some(start + 3),
        [b'$', mark, ..] if b"!\"$&'*+,./:;<=>?@\\`~".contains(&mark) => Some(start + 2),
        _ => None,
    }
}

/// A keyword may follow without a space, as in `1if done`.
pub fn number_end(bytes: &[u8], start: usize) -> usize {
    if matches!(
        bytes[start..],
        [
            b'0',
            b'x' | b'X' | b'b' | b'B' | b'o' | b'O' | b'd' | b'D',
            b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F',
            ..,
        ]
    ) {
        return word_end(bytes, start);
    }
    let digits_end =
        |at: usize| at + bytes[at..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'_')).count();
    let mut end = digits_end(start);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_end(end + 1);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_end(end + 2);
    }
    let suffix_end = word_end(bytes, end);
    if matches!(&bytes[end..suffix_end], b"r" | b"i" | b"ri") { suffix_end } else { end }
}

/// Whether the last of some tokens is a variable, so that `size -1` subtracts and calls nothing. A name is taken for one if its
/// method has had it where it could not take an argument.
pub fn is_variable(text: &str, tokens: &[Token]) -> bool {
    let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
    let is_bare = |index: usize| {
        tokens[index].kind == TokenKind::Word && !matches!(word(index.wrapping_sub(1)), "." | "::")
    };
    let Some(last) = tokens.len().checked_sub(1).filter(|&last| is_bare(last)) else { return false };
    let name = word(last);
    // How many brackets that are closed by now lie around a token, and around the least deep use so far.
    let mut depth = 0;
    let mut used_at: Option<usize> = None;
    for index in (0..last).rev().take(MOST_TOKENS_BACK) {
        match (tokens[index].kind, word(index)) {
            _ if used_at == Some(0) => break,
            (TokenKind::Open | TokenKind::Keyword, "def") if depth == 0 => break,
            (TokenKind::Close, _) => depth += 1,
            (TokenKind::Open, opening) if depth > 0 => {
                depth -= 1;
                let has_own_variables = matches!(opening, "def" | "do" | "{");
                used_at =
                    used_at.filter(|&used| used <= depth || !has_own_variables).map(|used| used.min(depth));
            }
            (_, own) if own == name && is_bare(index) && matches!(word(index + 1), "=" | "," | "|" | ")") => {
                used_at = Some(used_at.map_or(depth, |used| used.min(depth)));
            }
            _ => {}
        }
    }
    used_at.is_some() && !is_constant(name)
}
