//! The tokens of C#. The lines of a conditional are directives. The other lines that start with `#`, such as `#region`, say
//! nothing of the code, and are comments. A name such as `@class` is a word without its `@`.

use crate::frontend::driver::{
    self, Boundaries, InString, Lexicon, Stream, directive_words, is_word_start, kind_of_word,
    starts_statement_if,
};
use crate::frontend::token::{TokenKind, any_of, run_of, word_end};
use crate::ir::Span;

pub static LEXICON: Lexicon = Lexicon {
    tokens: |text| Lexer::run(text, IS_KEYWORD, step),
    boundaries: Boundaries { starts_statement, ..Boundaries::BRACES },
};

const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "abstract" "as" "base" "bool" "break" "byte" "case" "catch" "char" "checked" "class" "const" "continue"
    "decimal" "default" "delegate" "do" "double" "else" "enum" "event" "explicit" "extern" "false" "finally"
    "fixed" "float" "for" "foreach" "goto" "if" "implicit" "in" "int" "interface" "internal" "is" "lock" "long"
    "namespace" "new" "null" "object" "operator" "out" "override" "params" "private" "protected" "public"
    "readonly" "ref" "return" "sbyte" "sealed" "short" "sizeof" "stackalloc" "static" "string" "struct" "switch"
    "this" "throw" "true" "try" "typeof" "uint" "ulong" "unchecked" "unsafe" "ushort" "using" "virtual" "void"
    "volatile" "while"
);

/// So many quotes close any raw string. That bounds how often a search for the end of one can fail.
const MAX_QUOTES: usize = 32;

type Lexer<'a> = driver::Lexer<'a, Mode>;

#[derive(Clone, Copy)]
enum Mode {
    /// The text of a string with fields.
    Text(Opening),
    /// The code of one of its fields.
    Field(Opening),
    /// Between round or square brackets in a field, where a `:` starts no format.
    Brackets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Regular,
    /// `@"a ""b"""`
    Verbatim,
    /// With this many quotes at each end.
    Raw(usize),
}

#[derive(Clone, Copy)]
struct Opening {
    quoting: Quoting,
    /// How many braces a field has at each end.
    braces: usize,
    /// The position of its token.
    token: usize,
}

impl Quoting {
    /// That of the string with which some text starts, and the length of its prefix and quotes.
    pub fn of(text: &[u8]) -> Option<(Self, usize)> {
        let prefix = text.iter().take(MAX_QUOTES).take_while(|byte| matches!(byte, b'$' | b'@')).count();
        match run_of(b'"', &text[prefix..]) {
            0 => None,
            _ if text[..prefix].contains(&b'@') => Some((Self::Verbatim, prefix + 1)),
            1 | 2 => Some((Self::Regular, prefix + 1)),
            quotes => Some((Self::Raw(quotes.min(MAX_QUOTES)), prefix + quotes)),
        }
    }

    /// What starts the rest of such a string, if it has no fields.
    fn read(self, rest: &[u8]) -> InString {
        match (self, rest) {
            (Self::Regular, [b'\n', ..]) => InString::Other,
            (Self::Regular, [b'\\', b'\\' | b'"', ..]) | (Self::Verbatim, [b'"', b'"', ..]) => {
                InString::Text(2)
            }
            (Self::Raw(quotes), [b'"', ..]) => match run_of(b'"', rest) {
                run if run < quotes => InString::Text(run),
                run => InString::End(run),
            },
            (_, [b'"', ..]) => InString::End(1),
            _ => InString::Text(1),
        }
    }

    /// The end of such a string that goes on at `at`.
    fn end(self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            at += memchr::memchr3(b'"', b'\\', b'\n', &bytes[at..])?;
            match self.read(&bytes[at..]) {
                InString::Text(length) => at += length,
                InString::End(length) => return Some(at + length),
                _ => return None,
            }
        }
    }
}

fn step(lexer: &mut Lexer) {
    match lexer.mode() {
        None => code(lexer),
        Some(Mode::Text(opening)) => text(lexer, opening),
        Some(mode) => field(lexer, mode),
    }
}

fn code(lexer: &mut Lexer) {
    let rest = lexer.skip_blanks();
    match *rest {
        [b'"' | b'$' | b'@', ..] if let Some((quoting, length)) = Quoting::of(rest) => {
            string(lexer, quoting, length)
        }
        [b'@', next, ..] if is_word_start(next) || next == b'\\' => {
            lexer.at += 1;
            word(lexer, |_| false);
        }
        [first, ..] if is_word_start(first) => word(lexer, IS_KEYWORD),
        [b'\\', b'u' | b'U', ..] => word(lexer, IS_KEYWORD),
        [b'#', ..] => {
            let name = lexer.text[lexer.at + 1..].trim_start_matches([' ', '\t']);
            let name = &name[..word_end(name.as_bytes(), 0)];
            let is_conditional = matches!(name, "if" | "elif" | "else" | "endif");
            let kind = if is_conditional { TokenKind::Directive } else { TokenKind::Comment };
            lexer.push(kind, lexer.line_end(lexer.at));
        }
        // `1..2`, `1.ToString()`
        [b'0'..=b'9', ..]
            if let end = lexer.word_end()
                && lexer.byte(end) == b'.'
                && !lexer.byte(end + 1).is_ascii_digit() =>
        {
            lexer.push(TokenKind::Number, end)
        }
        _ => lexer.slash_comment_or_plain_token(),
    }
}

/// A word may have escapes such as `\u00F6`, and any of Unicode's spaces ends it.
fn word(lexer: &mut Lexer, is_keyword: fn(&str) -> bool) {
    let is_space = |letter: char| letter.is_whitespace() || letter == '\u{feff}';
    let is_part = |letter: char| {
        letter.is_ascii_alphanumeric()
            || matches!(letter, '_' | '\\')
            || !(letter.is_ascii() || is_space(letter))
    };
    let rest = &lexer.text[lexer.at..];
    match (rest.find(|letter| !is_part(letter)).unwrap_or(rest.len()), rest.chars().next()) {
        (0, Some(space)) if is_space(space) => lexer.at += space.len_utf8(),
        (0, _) => lexer.push(TokenKind::Invalid, lexer.at + 1),
        (length, _) => {
            let end = lexer.at + length;
            lexer.push(kind_of_word(is_keyword, lexer.text, Span::new(lexer.at, end)), end);
        }
    }
}

/// One that is never closed costs its line.
fn string(lexer: &mut Lexer, quoting: Quoting, length: usize) {
    let bytes = lexer.text.as_bytes();
    let content = lexer.at + length;
    let braces = bytes[lexer.at..content].iter().filter(|&&byte| byte == b'$').count();
    match quoting.end(bytes, content) {
        // A field may hold a line break even where the text around it may not.
        None if braces == 0 || quoting != Quoting::Regular => {
            lexer.push(TokenKind::Invalid, lexer.line_end(lexer.at))
        }
        Some(end) if braces == 0 => {
            let suffix = if matches!(bytes[end..], [b'u' | b'U', b'8', ..]) { 2 } else { 0 };
            lexer.push(TokenKind::Text, end + suffix);
        }
        _ => {
            let opening = Opening { quoting, braces, token: lexer.tokens.len() };
            lexer.enter(Mode::Text(opening), TokenKind::FormatStart, length);
        }
    }
}

fn text(lexer: &mut Lexer, opening: Opening) {
    let read = |rest: &[u8]| match (opening.quoting, run_of(b'{', rest)) {
        (quoting, 0) => quoting.read(rest),
        (_, run) if run == opening.braces => InString::Other,
        (Quoting::Raw(_), run) => InString::Text(run.checked_sub(opening.braces).unwrap_or(run)),
        (_, run) => InString::Text((run - run % 2).max(1)),
    };
    if lexer.string_token(read) {
        return;
    }
    if lexer.byte(lexer.at) == b'{' {
        lexer.enter(Mode::Field(opening), TokenKind::Open, opening.braces);
    } else {
        abandon(lexer, opening);
    }
}

/// Leaves the text of a string that turns out to have no end.
fn abandon(lexer: &mut Lexer, opening: Opening) {
    lexer.tokens[opening.token].kind = TokenKind::Invalid;
    lexer.leave();
}

fn field(lexer: &mut Lexer, mode: Mode) {
    let rest = lexer.skip_blanks();
    match (rest, mode) {
        ([b'(' | b'[', ..], _) => lexer.enter(Mode::Brackets, TokenKind::Open, 1),
        ([b')' | b']', ..], Mode::Brackets) => {
            lexer.leave();
            lexer.push(TokenKind::Close, lexer.at + 1);
        }
        ([b'}', ..], Mode::Field(opening)) => {
            lexer.leave();
            lexer.push(TokenKind::Close, lexer.at + run_of(b'}', &rest[..opening.braces.min(rest.len())]));
        }
        ([b':', ..], Mode::Field(_)) => {
            let length = memchr::memchr3(b'}', b'"', b'\n', rest).unwrap_or(rest.len());
            lexer.push(TokenKind::FormatText, lexer.at + length);
        }
        // No field holds one, so a bracket is missing.
        ([b';', ..], Mode::Brackets) => lexer.leave(),
        _ => {
            code(lexer);
            let is_broken = rest.starts_with(b";")
                || lexer.tokens.last().is_some_and(|last| last.kind == TokenKind::Invalid);
            if is_broken && let Mode::Field(opening) = mode {
                lexer.leave();
                abandon(lexer, opening);
            }
        }
    }
}

/// Whether the condition of an `#if` holds, where that does not depend on the build.
pub fn known_condition(line: &str) -> Option<bool> {
    let (_, condition, code) = directive_words(line);
    match condition[..] {
        ["true"] => Some(true),
        ["false"] | ["false", "&&", ..] if !code.contains('|') => Some(false),
        _ => None,
    }
}

/// A `}` may also end a pattern or an initializer, and its statement then goes on.
fn starts_statement(stream: &Stream, index: usize) -> bool {
    let own = stream.word(index);
    let is_new = stream.starts_line(index) || stream.has_kind(index, TokenKind::Keyword);
    let may_have_ended = stream.before(index) == "}" && is_new;
    may_have_ended && matches!(own, "[" | "~")
        || starts_statement_if(stream, index, may_have_ended && !matches!(own, "is" | "as" | "and" | "or"))
}
