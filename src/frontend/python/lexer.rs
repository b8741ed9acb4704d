//! Python's tokens. Strings with interpolation nest, as they have since 3.12.

use crate::frontend::token::{any_of, word_end};
use crate::frontend::{Token, TokenKind};
use crate::ir::Span;
use crate::source::line_end_in;

/// After a blank line in brackets, `@a` is a product if the brackets close, and otherwise a decorator below one left open.
pub fn tokens(text: &str) -> Vec<Token> {
    let tokens = lex(text, false);
    if tokens.iter().any(|token| token.kind == TokenKind::Invalid) { lex(text, true) } else { tokens }
}

fn lex(text: &str, is_broken: bool) -> Vec<Token> {
    let tokens = Vec::with_capacity(text.len() / 5);
    let mut lexer =
        Lexer { text: text.as_bytes(), at: 0, tokens, modes: Vec::new(), in_line: false, is_broken };
    while lexer.at < text.len() {
        match lexer.modes.last() {
            Some(&Mode::Literal(quote)) => lexer.format_text(quote, false),
            Some(&Mode::Specification(quote)) => lexer.format_text(quote, true),
            _ => lexer.code(),
        }
    }
    lexer.abandon_line();
    lexer.tokens
}

#[derive(Clone, Copy)]
struct Quote {
    mark: u8,
    triple: bool,
    raw: bool,
}

impl Quote {
    fn length(self) -> usize {
        if self.triple { 3 } else { 1 }
    }

    fn closes(self, rest: &[u8]) -> bool {
        rest.starts_with(&[self.mark; 3][..self.length()])
    }
}

#[derive(Clone, Copy)]
enum Mode {
    Bracket,
    /// Between the fields of a string with interpolation.
    Literal(Quote),
    /// In a field's expression.
    Field(Quote),
    /// After a field's `:`.
    Specification(Quote),
}

struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
    tokens: Vec<Token>,
    modes: Vec<Mode>,
    /// The logical line has a token.
    in_line: bool,
    /// The file is known to have a syntax error.
    is_broken: bool,
}

const IS_KEYWORD: fn(&[u8]) -> bool = any_of!(
    b"False" b"None" b"True" b"and" b"as" b"assert" b"async" b"await" b"break" b"class" b"continue" b"def"
    b"del" b"elif" b"else" b"except" b"finally" b"for" b"from" b"global" b"if" b"import" b"in" b"is"
    b"lambda" b"nonlocal" b"not" b"or" b"pass" b"raise" b"return" b"try" b"while" b"with" b"yield"
);

impl Lexer<'_> {
    fn peek(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    fn emit(&mut self, kind: TokenKind, end: usize) {
        let end = end.min(self.text.len());
        self.tokens.push(Token { kind, span: Span::new(self.at, end) });
        self.in_line |= kind != TokenKind::Comment;
        self.at = end;
    }

    fn end_line(&mut self) {
        if let Some(last) = self.tokens.last().filter(|_| self.in_line) {
            let span = Span { start: last.span.end, end: last.span.end };
            self.tokens.push(Token { kind: TokenKind::Newline, span });
        }
        self.in_line = false;
    }

    /// Ends the logical line, whatever is still open in it.
    fn abandon_line(&mut self) {
        if !self.modes.is_empty() {
            self.modes.clear();
            self.emit(TokenKind::Invalid, self.at);
        }
        self.end_line();
    }

    fn code(&mut self) {
        let at = self.at;
        let field = match self.modes.last() {
            Some(&Mode::Field(quote)) => Some(quote),
            _ => None,
        };
        if let Some(quote) = field.filter(|_| self.ends_expression()) {
            return self.field_options(quote);
        }
        match self.text[at] {
            b' ' | b'\t' | b'\x0c' => {
                self.at += 1 + self.text[at + 1..].iter().take_while(|&&byte| byte == b' ').count();
            }
            b'\n' => {
                if self.modes.is_empty() || self.definition_follows() {
                    self.abandon_line();
                }
                self.at += 1;
            }
            b'\\' if self.peek(at + 1) == b'\n' => self.at += 2,
            b'#' => self.emit(TokenKind::Comment, line_end_in(self.text, at)),
            b'"' | b'\'' => self.string(at),
            b'(' | b'[' | b'{' => {
                self.modes.push(Mode::Bracket);
                self.emit(TokenKind::Open, at + 1);
            }
            b')' | b']' | b'}' => {
                let opened = self.modes.pop_if(|mode| matches!(mode, Mode::Bracket)).is_some();
                self.emit(if opened { TokenKind::Close } else { TokenKind::Invalid }, at + 1);
            }
            b'0'..=b'9' => self.number(),
            b'.' if self.peek(at + 1).is_ascii_digit() => self.number(),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => self.word(),
            b'$' | b'?' | b'`' | b'\\' | ..b' ' | 0x7f => self.emit(TokenKind::Invalid, at + 1),
            _ => self.emit(TokenKind::Punctuation, at + 1),
        }
    }

    /// Whether the next line starts a definition. No bracket can hold one, so one was left open.
    fn definition_follows(&self) -> bool {
        let rest = &self.text[self.at + 1..];
        let line = &rest[rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
        let decorator = self.is_broken
            && self.peek(self.at - 1) == b'\n'
            && matches!(line, [b'@', next, ..] if next.is_ascii_alphabetic());
        decorator || [&b"def "[..], b"class ", b"async def "].iter().any(|word| line.starts_with(word))
    }

    fn word(&mut self) {
        let end = word_end(self.text, self.at);
        let word = &self.text[self.at..end];
        let is_prefix = |word: &[u8]| word.len() <= 2 && word.iter().all(|byte| b"rRbBuUfFtT".contains(byte));
        if matches!(self.peek(end), b'"' | b'\'') && is_prefix(word) {
            return self.string(end);
        }
        self.emit(if IS_KEYWORD(word) { TokenKind::Keyword } else { TokenKind::Word }, end);
    }

    fn number(&mut self) {
        let mut end = self.at;
        if self.peek(end) == b'0' && b"xXoObB".contains(&self.peek(end + 1)) {
            return self.emit(TokenKind::Number, word_end(self.text, end));
        }
        let digits = |from: usize| {
            from + self.text[from..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'_')).count()
        };
        end = digits(end);
        if self.peek(end) == b'.' {
            end = digits(end + 1);
        }
        let sign = usize::from(matches!(self.peek(end + 1), b'+' | b'-'));
        if matches!(self.peek(end), b'e' | b'E') && self.peek(end + 1 + sign).is_ascii_digit() {
            end = digits(end + 1 + sign);
        }
        self.emit(TokenKind::Number, end + usize::from(b"jJlL".contains(&self.peek(end))));
    }

    fn string(&mut self, opening: usize) {
        let has = |letters: &[u8]| self.text[self.at..opening].iter().any(|byte| letters.contains(byte));
        let mark = self.text[opening];
        let quote = Quote { mark, triple: self.text[opening..].starts_with(&[mark; 3]), raw: has(b"rR") };
        let mut at = opening + quote.length();
        if has(b"fFtT") {
            self.modes.push(Mode::Literal(quote));
            return self.emit(TokenKind::FormatStart, at);
        }
        let stop = if quote.triple { mark } else { b'\n' };
        while let Some(skip) = self.text.get(at..).and_then(|rest| memchr::memchr3(mark, b'\\', stop, rest)) {
            at += skip;
            match self.text[at] {
                b'\\' => at += 2,
                b'\n' => break,
                _ if quote.closes(&self.text[at..]) => {
                    return self.emit(TokenKind::Text, at + quote.length());
                }
                _ => at += 1,
            }
        }
        self.emit(TokenKind::Invalid, line_end_in(self.text, opening));
        self.abandon_line();
    }

    fn format_text(&mut self, quote: Quote, in_specification: bool) {
        let mut end = self.at;
        while end < self.text.len() && !quote.closes(&self.text[end..]) {
            match (self.text[end], self.peek(end + 1)) {
                (b'{', b'{') | (b'}', b'}') if !in_specification => end += 2,
                (b'{' | b'}', _) => break,
                (b'\n', _) if !quote.triple && !in_specification => break,
                (b'\\', b'N') if !quote.raw && self.peek(end + 2) == b'{' => {
                    end += self.text[end..].iter().take(100).position(|&byte| byte == b'}').unwrap_or(1) + 1;
                }
                (b'\\', b'\\' | b'\'' | b'"' | b'\n') => end += 2,
                _ => end += 1,
            }
        }
        if end > self.at {
            self.emit(TokenKind::FormatText, end);
        }
        match self.peek(end) {
            b'{' => {
                self.modes.push(Mode::Field(quote));
                self.emit(TokenKind::FieldStart, end + 1);
            }
            b'}' if in_specification => {
                self.modes.pop();
                self.emit(TokenKind::FieldEnd, end + 1);
            }
            mark if mark == quote.mark && !in_specification => {
                self.modes.pop();
                self.emit(TokenKind::FormatEnd, end + quote.length());
            }
            _ => {
                self.at = line_end_in(self.text, self.at);
                self.abandon_line();
            }
        }
    }

    fn ends_expression(&self) -> bool {
        match self.text[self.at] {
            b'}' | b':' => true,
            b'!' => self.peek(self.at + 1) != b'=',
            b'=' => self.peek(self.at + 1) != b'=' && !b"=!<>".contains(&self.peek(self.at - 1)),
            _ => false,
        }
    }

    fn field_options(&mut self, quote: Quote) {
        let is_option = |byte: &&u8| b"=!rsa \t\n".contains(byte);
        let end = self.at + self.text[self.at..].iter().take_while(is_option).count();
        self.modes.pop();
        self.modes.push(Mode::Specification(quote));
        self.emit(TokenKind::FieldOptions, end + usize::from(self.peek(end) == b':'));
    }
}
