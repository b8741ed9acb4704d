//! Rust's tokens. Punctuation comes one character at a time.

use crate::frontend::token::{any_of, word_end};
use crate::frontend::{Token, TokenKind};
use crate::ir::Span;
use crate::source::line_end_in;

/// Whether the file is known to have a syntax error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Health {
    Sound,
    /// A string that runs into the next function is then taken to be unterminated.
    Broken,
}

pub fn tokens(text: &str, health: Health) -> Vec<Token> {
    let bytes = text.as_bytes();
    let mut tokens = Vec::with_capacity(text.len() / 6);
    let (mut at, mut retries) = (script_header(text), 8);
    tokens.extend((at > 0).then_some(Token { kind: TokenKind::Comment, span: Span::new(0, at) }));
    while at < bytes.len() {
        let next = bytes.get(at + 1).copied().unwrap_or(0);
        let (kind, end) = match bytes[at] {
            b' ' | b'\t' | b'\n' | b'\x0b' | b'\x0c' => {
                at += 1;
                continue;
            }
            b'/' if next == b'/' => (TokenKind::Comment, line_end_in(bytes, at)),

            b'/' if next == b'*' => block_comment(bytes, at),
            b'"' => string(text, at, health),
            b'\'' => quote(text, at),
            b'(' | b'[' | b'{' => (TokenKind::Open, at + 1),
            b')' | b']' | b'}' => (TokenKind::Close, at + 1),
            b'0'..=b'9' => (TokenKind::Number, number_end(bytes, at)),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => word(text, at, health),
            b'`' | b'\\' | ..b' ' | 0x7f => (TokenKind::Invalid, at + 1),
            _ => (TokenKind::Punctuation, at + 1),
        };
        // What is never closed costs its line. Each such search reads to the end, so few are allowed.
        let end = if kind == TokenKind::Invalid && end == bytes.len() && retries > 0 {
            retries -= 1;
            line_end_in(bytes, at)
        } else {
            end
        };
        tokens.push(Token { kind, span: Span::new(at, end) });
        at = end;
    }
    tokens
}

/// The end of what a script has before its code: a `#!` line, and a manifest between two lines of dashes.
fn script_header(text: &str) -> usize {
    let is_attribute =
        |rest: &str| ["[", "/*", "//"].iter().any(|start| rest.trim_start().starts_with(start));
    let first = if text.strip_prefix("#!").is_some_and(|rest| !is_attribute(rest)) {
        line_end_in(text.as_bytes(), 0)
    } else {
        0
    };
    let rest = text[first..].trim_start();
    let fence = &rest[..rest.len() - rest.trim_start_matches('-').len()];
    let closing = (fence.len() >= 3).then(|| rest.find(&format!("\n{fence}"))).flatten();
    closing.map_or(first, |closing| line_end_in(text.as_bytes(), text.len() - rest.len() + closing + 1))
}

const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "as" "async" "await" "break" "const" "continue" "dyn" "else" "enum" "extern" "false" "fn" "for" "if"
    "impl" "in" "let" "loop" "match" "mod" "move" "mut" "pub" "ref" "return" "static" "struct" "trait"
    "true" "type" "unsafe" "use" "where" "while" "yield"
);

fn word(text: &str, at: usize, health: Health) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let end = word_end(bytes, at);
    match (&text[at..end], bytes.get(end)) {
        ("b" | "c", Some(b'"')) => string(text, end, health),
        ("b", Some(b'\'')) => quote(text, end),
        ("r" | "br" | "cr", Some(b'"' | b'#')) => {
            let hashes = bytes[end..].iter().take_while(|&&byte| byte == b'#').count();
            if bytes.get(end + hashes) != Some(&b'"') {
                return (TokenKind::Word, word_end(bytes, end + 1));
            }
            let (start, closing) = (end + hashes + 1, format!("\"{}", &text[end..end + hashes]));
            match text[start..].find(&closing) {
                Some(length) => (TokenKind::Text, start + length + closing.len()),
                None => (TokenKind::Invalid, text.len()),
            }
        }
        (word, _) => (if IS_KEYWORD(word) { TokenKind::Keyword } else { TokenKind::Word }, end),
    }
}

fn block_comment(bytes: &[u8], start: usize) -> (TokenKind, usize) {
    let (mut at, mut depth) = (start + 2, 1);
    while let Some(pair) = bytes.get(at..at + 2) {
        match pair {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" if depth == 1 => return (TokenKind::Comment, at + 2),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    (TokenKind::Invalid, bytes.len())
}

fn string(text: &str, opening: usize, health: Health) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let mut at = opening + 1;
    while let Some(skip) = bytes.get(at..).and_then(|rest| memchr::memchr3(b'"', b'\\', b'\n', rest)) {
        at += skip + 1;
        match bytes[at - 1] {
            b'"' => return (TokenKind::Text, at),
            b'\\' => at += 1,
            _ if health == Health::Broken => {
                let line = text[at..].trim_start_matches([' ', '\t']);
                if ["fn ", "pub fn ", "pub(crate) fn ", "async fn ", "pub async fn ", "impl", "#["]
                    .iter()
                    .any(|start| line.starts_with(start))
                {
                    break;
                }
            }
            _ => {}
        }
    }
    (TokenKind::Invalid, line_end_in(bytes, opening))
}

/// A character literal, or a lifetime.
fn quote(text: &str, opening: usize) -> (TokenKind, usize) {
    let rest = &text[opening + 1..];
    let closing = match rest.chars().next() {
        Some('\\') => rest.bytes().take(16).skip(2).position(|byte| byte == b'\'').map(|length| length + 2),
        Some(only) => rest[only.len_utf8()..].starts_with('\'').then_some(only.len_utf8()),
        None => None,
    };
    match closing {
        Some(length) => (TokenKind::Text, opening + length + 2),
        None => (TokenKind::Label, word_end(text.as_bytes(), opening + 1)),
    }
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    let peek = |at: usize| bytes.get(at).copied().unwrap_or(0);
    let mut end = word_end(bytes, start);
    // In `pair.0.1` the digits are fields.
    let is_field = start > 0 && peek(start - 1) == b'.' && (start < 2 || peek(start - 2) != b'.');
    if is_field || bytes[start..].starts_with(b"0x") {
        return end;
    }
    if peek(end) == b'.'
        && peek(end + 1) != b'.'
        && (peek(end + 1).is_ascii_digit() || word_end(bytes, end + 1) == end + 1)
    {
        end = word_end(bytes, end + 1);
    }
    let in_exponent = matches!(peek(end - 1), b'e' | b'E') && !peek(end - 2).is_ascii_alphabetic();
    if in_exponent && matches!(peek(end), b'+' | b'-') {
        end = word_end(bytes, end + 1);
    }
    end
}
