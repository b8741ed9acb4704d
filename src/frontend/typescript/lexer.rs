//! JavaScript's tokens, with what it embeds in its code: regular expressions, templates and markup.

use rustc_hash::FxHashSet;

use crate::frontend::driver::{InString, Lexer, is_word_start};
use crate::frontend::token::{Token, TokenKind, any_of, word_end};

pub const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "await" "break" "case" "catch" "class" "const" "continue" "debugger" "default" "delete" "do" "else"
    "enum" "export" "extends" "false" "finally" "for" "function" "if" "import" "in" "instanceof" "let"
    "new" "null" "return" "super" "switch" "this" "throw" "true" "try" "typeof" "var" "void" "while"
    "with" "yield"
);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Template,
    OpeningTag,
    ClosingTag,
    /// Between two tags.
    Markup,
}

/// What the text so far says about the next `/` or `<`.
#[derive(Default)]
struct Memory<'a> {
    /// The names in the file's closing tags, once they are needed.
    closed_tags: Option<FxHashSet<&'a str>>,
    /// For each open parenthesis, whether it holds the condition of a statement.
    parentheses: Vec<bool>,
    after_condition: bool,
    /// A search for the end of a regular expression has failed up to here, and is not made again.
    no_regex_before: usize,
}

pub fn tokens(text: &str) -> Vec<Token> {
    let mut memory = Memory::default();
    Lexer::run(text, IS_KEYWORD, |lexer| match lexer.mode() {
        Some(Mode::Template) => template(lexer),
        Some(Mode::Markup) => markup(lexer),
        Some(Mode::OpeningTag | Mode::ClosingTag) => tag(lexer, &mut memory),
        None => code(lexer, &mut memory),
    })
}

fn code<'a>(lexer: &mut Lexer<'a, Mode>, memory: &mut Memory<'a>) {
    match lexer.skip_blanks() {
        [b'(', ..] => memory.parentheses.push(matches!(lexer.previous(0).1, "if" | "while" | "for")),
        [b')', ..] => memory.after_condition = memory.parentheses.pop() == Some(true),
        [b'`', ..] => return lexer.enter(Mode::Template, TokenKind::FormatStart, 1),
        [b'/', b'/' | b'*', ..] => {}
        [b'/', ..]
            if expects_value(lexer, memory)
                && let Some(end) = regex_end(lexer, memory) =>
        {
            return lexer.push(TokenKind::Text, end);
        }
        [b'<', ..] if expects_value(lexer, memory) && opens_markup(lexer, memory) => {
            return lexer.enter(Mode::OpeningTag, TokenKind::Tag, 1);
        }
        _ => {}
    }
    lexer.slash_comment_or_plain_token();
}

/// The name of a tag at the start of `text`.
fn tag_name(text: &str) -> &str {
    let is_part = |byte: &u8| is_word_start(*byte) || matches!(byte, b'0'..=b'9' | b'.' | b'-' | b':');
    &text[..text.bytes().take_while(is_part).count()]
}

/// Whether a regular expression or markup could start here, and an operator could not.
fn expects_value(lexer: &Lexer<Mode>, memory: &Memory) -> bool {
    let is_adjacent = |ending: &str| lexer.text[..lexer.at].trim_end_matches(' ').ends_with(ending);
    match lexer.previous(0) {
        (None | Some(TokenKind::Open), _) => true,
        (Some(TokenKind::Close), ")") => memory.after_condition,
        (Some(TokenKind::Close), "}") => !is_adjacent("}"),
        (Some(TokenKind::Keyword), word) => !matches!(word, "this" | "super" | "true" | "false" | "null"),
        (Some(TokenKind::Punctuation), "!") => {
            !matches!(lexer.previous(1).0, Some(TokenKind::Word | TokenKind::Close))
        }
        (Some(TokenKind::Punctuation), "<") => lexer.byte(lexer.at) != b'<',
        (Some(TokenKind::Punctuation), _) => !is_adjacent("++") && !is_adjacent("--"),
        _ => false,
    }
}

fn regex_end(lexer: &Lexer<Mode>, memory: &mut Memory) -> Option<usize> {
    let mut at = lexer.at + 1;
    let mut in_class = false;
    while lexer.at >= memory.no_regex_before {
        match lexer.byte(at) {
            b'\n' | 0 => memory.no_regex_before = at,
            b'\\' => at += 1,
            b'[' => in_class = true,
            b']' => in_class = false,
            b'/' if !in_class => return Some(word_end(lexer.text.as_bytes(), at + 1)),
            _ => {}
        }
        at += 1;
    }
    None
}

/// Tells `<Row key={1}>` from the types in `<T>(x: T) => x` and `<Row>value`, which one file name allows and another does not.
fn opens_markup<'a>(lexer: &Lexer<'a, Mode>, memory: &mut Memory<'a>) -> bool {
    let text = lexer.text;
    let name = tag_name(&text[lexer.at + 1..]);
    let mut rest = text[lexer.at + 1 + name.len()..].trim_start();
    if rest.starts_with('<') && !name.is_empty() {
        let mut depth = 0;
        let close = rest.bytes().take(200).position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        rest = close.map_or("", |close| rest[close + 1..].trim_start());
    }
    let closed_tags =
        || text.match_indices("</").map(|(at, _)| tag_name(text[at + 2..].trim_start())).collect();
    match rest.bytes().next() {
        Some(b'>') => memory.closed_tags.get_or_insert_with(closed_tags).contains(name),
        _ if matches!(
            name,
            "" | "const" | "in" | "out" | "keyof" | "typeof" | "readonly" | "unique" | "new"
        ) =>
        {
            false
        }
        Some(b'/') if !rest.starts_with("/>") => {
            rest.lines().nth(1).is_none_or(|next| tag_name(next.trim_start()) != "extends")
        }
        Some(b'/' | b'{') => true,
        first => first.is_some_and(is_word_start) && tag_name(rest) != "extends",
    }
}

fn template(lexer: &mut Lexer<Mode>) {
    lexer.string_token(|rest| match rest {
        [b'`' | 0, ..] => InString::End(1),
        [b'$', b'{', ..] => InString::Field(2),
        [b'\\', ..] => InString::Text(2),
        _ => InString::Text(1),
    });
}

fn tag<'a>(lexer: &mut Lexer<'a, Mode>, memory: &mut Memory<'a>) {
    lexer.at = lexer.text.len() - lexer.text[lexer.at..].trim_start().len();
    let at = lexer.at;
    match (lexer.byte(at), lexer.byte(at + 1)) {
        (b'/', b'>') => {
            lexer.leave();
            lexer.push(TokenKind::Tag, at + 2);
        }
        (b'>', _) => {
            let opens_element = lexer.mode() == Some(Mode::OpeningTag);
            lexer.leave();
            if opens_element {
                lexer.enter(Mode::Markup, TokenKind::Tag, 1)
            } else {
                lexer.push(TokenKind::Tag, at + 1)
            }
        }
        // The arguments of a generic component open and close as a tag does.
        (b'<', _) => lexer.enter(Mode::ClosingTag, TokenKind::Punctuation, 1),
        (quote @ (b'"' | b'\''), _) => match memchr::memchr(quote, &lexer.text.as_bytes()[at + 1..]) {
            Some(length) => lexer.push(TokenKind::Text, at + length + 2),
            None => lexer.push(TokenKind::Invalid, at + 1),
        },
        (b'}' | b';', _) => leave_markup(lexer),
        _ => code(lexer, memory),
    }
}

fn markup(lexer: &mut Lexer<Mode>) {
    lexer.at = lexer.text.len() - lexer.text[lexer.at..].trim_start().len();
    let rest = &lexer.text[lexer.at..];
    match rest.as_bytes() {
        [] => {}
        [b'<', b'/', ..] => {
            lexer.leave();
            lexer.enter(Mode::ClosingTag, TokenKind::Tag, 2);
        }
        [b'<', ..] => lexer.enter(Mode::OpeningTag, TokenKind::Tag, 1),
        [b'{', ..] => lexer.enter_code(1),
        [b'}', ..] => leave_markup(lexer),
        _ => {
            let words = rest[..rest.find(['<', '{', '}']).unwrap_or(rest.len())].trim_end();
            lexer.push(TokenKind::FormatText, lexer.at + words.len());
        }
    }
}

/// A tag was never closed. That costs the code up to here.
fn leave_markup(lexer: &mut Lexer<Mode>) {
    while lexer.mode().is_some() {
        lexer.leave();
    }
}
