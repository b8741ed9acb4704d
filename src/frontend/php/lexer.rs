//! PHP's tokens. `$name` is one word, and so is `Some\Qualified\Name`. The HTML between `?>` and `<?php` is one token.

use super::keywords::{first_word, is_infix, keyword};
use super::quoted::{self, Cursor};
use crate::frontend::driver::Lexer;
use crate::frontend::token::{Token, TokenKind, is_name_start, word_end};

/// A file starts in HTML.
pub fn of_file(text: &str) -> Vec<Token> {
    tokens(text, true)
}

/// A part of a file starts in code, unless it starts with a tag or a `#!` line, as no code does.
pub fn of_part(text: &str) -> Vec<Token> {
    let start = text.trim_start();
    tokens(text, text.starts_with("#!") || (start.starts_with('<') && !start.starts_with("<<<")))
}

/// What the text so far says about the rest.
struct Memory {
    is_in_html: bool,
    /// See [`quoted::step`].
    broken_strings: usize,
}

fn tokens(text: &str, is_in_html: bool) -> Vec<Token> {
    let mut memory = Memory { is_in_html, broken_strings: 0 };
    Lexer::run(
        text,
        |_| false,
        |lexer| match lexer.mode() {
            _ if memory.is_in_html => {
                html(lexer);
                memory.is_in_html = false;
            }
            Some(string) => quoted::step(lexer, string, &mut memory.broken_strings),
            None => code(lexer, &mut memory),
        },
    )
}

/// Takes the HTML up to the next opening tag, and that tag. The blanks around the HTML are layout.
fn html(lexer: &mut Cursor) {
    let rest = lexer.skip_blanks();
    let mut tags = memchr::memmem::find_iter(rest, "<?");
    let tag = tags.find(|&tag| !rest[tag..].starts_with(b"<?xml")).unwrap_or(rest.len());
    let words = rest[..tag].trim_ascii_end();
    let start = lexer.at;
    if !words.is_empty() {
        lexer.push(TokenKind::FormatText, start + words.len());
    }
    lexer.at = start + tag;
    let length = match &rest[tag..] {
        [] => return,
        [_, _, b'=', ..] => "<?=".len(),
        long if long.get(..5).is_some_and(|long| long.eq_ignore_ascii_case(b"<?php")) => "<?php".len(),
        _ => "<?".len(),
    };
    lexer.push(TokenKind::Tag, lexer.at + length);
}

fn code(lexer: &mut Cursor, memory: &mut Memory) {
    let rest = lexer.skip_blanks();
    let at = lexer.at;
    match *rest {
        [b'$', first, ..] if is_name_start(first) => {
            lexer.push(TokenKind::Word, word_end(lexer.text.as_bytes(), at + 1))
        }
        [b'$', ..] | [b'#', b'[', ..] => lexer.push(TokenKind::Punctuation, at + 1),
        [b'\'' | b'"' | b'`', ..] => quoted::open_string(lexer, 1),
        [b'b' | b'B', b'\'' | b'"', ..] => quoted::open_string(lexer, 2),
        [b'<', b'<', b'<', ..] | [b'b' | b'B', b'<', b'<', b'<', ..] => quoted::open_heredoc(lexer),
        [first, ..] if is_name_start(first) => name(lexer),
        [b'\\', first, ..] if is_name_start(first) => name(lexer),
        [b'?', b'>', ..] => {
            lexer.push(TokenKind::Tag, at + 2);
            memory.is_in_html = true;
        }
        // The end of the code also ends a comment of one line.
        [b'#', ..] | [b'/', b'/', ..] => {
            let mut ends = memchr::memchr2_iter(b'\n', b'?', rest);
            let end = ends.find(|&end| rest[end] == b'\n' || rest[end..].starts_with(b"?>"));
            lexer.push(TokenKind::Comment, at + end.unwrap_or(rest.len()));
        }
        _ => lexer.slash_comment_or_plain_token(),
    }
}

fn name(lexer: &mut Cursor) {
    let bytes = lexer.text.as_bytes();
    let mut end = word_end(bytes, lexer.at);
    while lexer.byte(end) == b'\\' && is_name_start(lexer.byte(end + 1)) {
        end = word_end(bytes, end + 1);
    }
    let word = &lexer.text[lexer.at..end];
    match keyword(word) {
        Some(keyword) if is_reserved_here(lexer, keyword, &lexer.text[end..]) => {
            lexer.push(TokenKind::Keyword, end)
        }
        // The rest of the file is data.
        _ if word.eq_ignore_ascii_case("__halt_compiler") => lexer.push(TokenKind::Comment, bytes.len()),
        _ => lexer.push(TokenKind::Word, end),
    }
}

/// A member or an argument may have any name.
fn is_reserved_here(lexer: &Cursor, own: &str, rest: &str) -> bool {
    let rest = rest.trim_ascii_start();
    let before = |back: usize| lexer.previous(back).1;
    let is_name = match before(0) {
        // `$count-- > null` has no arrow.
        ">" => before(1) == "-" && before(2) != "-",
        ":" => before(1) == ":",
        "&" => keyword(before(1)) == Some("function"),
        "(" | "," => rest.starts_with(':') && !rest.starts_with("::"),
        word => {
            matches!(keyword(word), Some("function" | "const"))
                && lexer.previous(0).0 == Some(TokenKind::Keyword)
        }
    };
    let is_before_name = || {
        let next = keyword(first_word(rest)).unwrap_or_default();
        rest.bytes().next().is_some_and(is_name_start)
            && !is_infix(next)
            && !matches!(next, "extends" | "implements")
    };
    !is_name && (own != "enum" || is_before_name())
}
