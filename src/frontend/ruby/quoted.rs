//! The lexing of strings, symbols, regular expressions, percent literals and heredocs. One without fields is one token.
//!
//! A heredoc is a [`TokenKind::Label`] where it is written. Its text is a string further on, which starts with a line break.

use super::state::{Ending, Expected, Literal, Opened, State};
use super::words::{method_name_end, sigil_name_end};
use crate::frontend::driver::Lexer;
use crate::frontend::token::{Token, TokenKind, is_name_start, word_end};

/// Each literal that is never closed costs a search to the end of the file. After so many, none is looked for beyond its line.
const MOST_UNCLOSED: usize = 8;
/// A heredoc inside more than so many brackets and strings is not first searched for its end, which keeps the work linear.
const MOST_AROUND_SEARCH: usize = 32;

/// What the text of a literal runs up to.
enum Stop {
    Field(usize),
    /// The line break before a heredoc that one of its fields opened.
    InnerHeredoc(usize),
    /// The start and the end of what closes it.
    Closing(usize, usize),
    Unclosed,
}

fn closing_of(opening: u8) -> u8 {
    match opening {
        b'(' => b')',
        b'[' | b'{' | b'<' => opening + 2,
        _ => opening,
    }
}

pub fn is_heredoc_text(text: &str, token: Token) -> bool {
    matches!(token.kind, TokenKind::Text | TokenKind::FormatStart)
        && text.as_bytes()[token.span.start as usize] == b'\n'
}

impl<'a> Literal<'a> {
    fn delimited(opening: u8, has_fields: bool, has_flags: bool) -> Self {
        Self { ending: Ending::Delimiter { opening, depth: 0, has_flags }, has_fields }
    }

    /// The heredoc that opens at a `<<`, with the end of its name.
    fn heredoc(text: &'a str, start: usize) -> Option<(Self, usize)> {
        let bytes = text.as_bytes();
        let may_be_indented = matches!(bytes.get(start + 2), Some(b'-' | b'~'));
        let first = start + 2 + usize::from(may_be_indented);
        let (name, end) = match *bytes.get(first)? {
            quote @ (b'"' | b'\'' | b'`') => {
                let last = first + 1 + memchr::memchr2(quote, b'\n', &bytes[first + 1..])?;
                (bytes[last] == quote).then_some((first + 1..last, last + 1))?
            }
            letter if is_name_start(letter) => (first..word_end(bytes, first), word_end(bytes, first)),
            _ => return None,
        };
        let ending = Ending::Line { word: &text[name], may_be_indented };
        Some((Self { ending, has_fields: bytes[first] != b'\'' }, end))
    }
}

/// The end of `?a` or `?\n`.
fn character_end(text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = start + 1;
    while let [b'\\', b'C' | b'M', b'-', ..] = bytes[at..] {
        at += 3;
    }
    let end = match bytes[at..] {
        [b'\\', b'u', b'{', ..] => at + bytes[at..].iter().take(12).position(|&byte| byte == b'}')? + 1,
        [b'\\', b'u' | b'x' | b'0'..=b'7', ..] => word_end(bytes, at + 1),
        [b'\\', b'c', _, ..] => at + 3,
        [b'\\', _, ..] => at + 2,
        [first, ..] if !first.is_ascii_whitespace() => {
            let end = text.ceil_char_boundary(at + 1);
            (word_end(bytes, at) <= end).then_some(end)?
        }
        _ => return None,
    };
    Some(text.ceil_char_boundary(end))
}

impl<'a> State<'a> {
    /// Takes the literal that starts at the cursor, or its start, if there is one.
    pub fn literal(&mut self, lexer: &mut Lexer<'a>) -> bool {
        let bytes = lexer.text.as_bytes();
        let at = lexer.at;
        let may_be_symbol = match self.expected {
            Expected::Operator => false,
            Expected::ArgumentOrOperator => !self.awaits_colon(),
            _ => true,
        };
        let (literal, length) = match bytes[at..] {
            [quote @ (b'"' | b'\'' | b'`'), ..] => (Literal::delimited(quote, quote != b'\'', false), 1),
            [b':', quote @ (b'"' | b'\''), ..] if may_be_symbol => {
                (Literal::delimited(quote, quote == b'"', false), 2)
            }
            [b':', ..] if may_be_symbol => {
                let end = method_name_end(bytes, at + 1).or_else(|| sigil_name_end(bytes, at + 1));
                return self.whole_literal(lexer, end);
            }
            [b'?', ..] if self.starts_value(lexer, 1) => {
                return self.whole_literal(lexer, character_end(lexer.text, at));
            }
            [b'/', ..] if self.starts_value(lexer, 1) => (Literal::delimited(b'/', true, true), 1),
            [b'%', kind, opening, ..]
                if b"qQwWiIrsx".contains(&kind)
                    && opening.is_ascii_punctuation()
                    && self.starts_value(lexer, 1) =>
            {
                (Literal::delimited(opening, !b"qwis".contains(&kind), kind == b'r'), 3)
            }
            [b'%', opening, ..]
                if (opening.is_ascii_punctuation() || opening == b' ') && self.starts_value(lexer, 1) =>
            {
                (Literal::delimited(opening, true, false), 2)
            }
            [b'<', b'<', mark, ..]
                if (self.starts_value(lexer, 2) || (mark == b'~' && self.expected != Expected::Operator))
                    && let Some((heredoc, end)) = Literal::heredoc(lexer.text, at) =>
            {
                self.heredocs.push_back(heredoc);
                self.take(lexer, TokenKind::Label, end, Expected::Operator);
                return true;
            }
            _ => return false,
        };
        if !self.start_literal(lexer, literal, at + length) {
            lexer.push(TokenKind::Invalid, lexer.line_end(at));
        }
        true
    }

    fn whole_literal(&mut self, lexer: &mut Lexer, end: Option<usize>) -> bool {
        end.inspect(|&end| self.take(lexer, TokenKind::Text, end, Expected::Operator)).is_some()
    }

    /// The cursor is at the line break before the text. One without an end has no text.
    pub fn heredoc_text(&mut self, lexer: &mut Lexer<'a>, heredoc: Literal<'a>) {
        let mut plain = Literal { has_fields: false, ..heredoc };
        let lacks_end = self.open.len() <= MOST_AROUND_SEARCH
            && matches!(self.scan(lexer.text, &mut plain, lexer.at, false), Stop::Unclosed);
        let expected = self.expected;
        if lacks_end {
            self.unclosed_literals += 1;
        } else {
            self.start_literal(lexer, heredoc, lexer.at);
        }
        self.expected = expected;
    }

    /// Takes all of it, or its opening if it has fields. Gives false if it is never closed.
    fn start_literal(&mut self, lexer: &mut Lexer, literal: Literal<'a>, text_start: usize) -> bool {
        match self.scan(lexer.text, &mut { literal }, text_start, false) {
            Stop::Closing(_, end) => self.take(lexer, TokenKind::Text, end, Expected::Operator),
            Stop::Field(_) | Stop::InnerHeredoc(_) => {
                let waiting = std::mem::take(&mut self.heredocs);
                self.open.push((lexer.tokens.len(), Opened::Literal(literal, waiting)));
                lexer.push(TokenKind::FormatStart, text_start.max(lexer.at + 1));
            }
            Stop::Unclosed => {
                self.unclosed_literals += 1;
                return false;
            }
        }
        true
    }

    /// Takes the next tokens of the literal that is open.
    pub fn literal_text(&mut self, lexer: &mut Lexer<'a>) {
        let Some((start, Opened::Literal(mut literal, mut waiting))) = self.open.pop() else { return };
        let stop = self.scan(lexer.text, &mut literal, lexer.at, !self.heredocs.is_empty());
        if let Stop::Field(end) | Stop::InnerHeredoc(end) | Stop::Closing(end, _) = stop
            && end > lexer.at
        {
            lexer.push(TokenKind::FormatText, end);
        }
        match stop {
            Stop::Field(_) | Stop::InnerHeredoc(_) => {
                self.open.push((start, Opened::Literal(literal, waiting)));
                match self.heredocs.pop_front_if(|_| matches!(stop, Stop::InnerHeredoc(_))) {
                    Some(heredoc) => self.heredoc_text(lexer, heredoc),
                    None => self.enter(lexer, Opened::Field, lexer.at + 2, Expected::Value),
                }
                return;
            }
            Stop::Closing(_, end) => self.take(lexer, TokenKind::FormatEnd, end, Expected::Operator),
            Stop::Unclosed => {
                self.unclosed_literals += 1;
                lexer.tokens[start].kind = TokenKind::Invalid;
                lexer.at = lexer.line_end(lexer.at);
            }
        }
        waiting.append(&mut self.heredocs);
        self.heredocs = waiting;
    }

    fn scan(&self, text: &str, literal: &mut Literal, mut at: usize, stops_at_line: bool) -> Stop {
        let bytes = text.as_bytes();
        let has_given_up = self.unclosed_literals >= MOST_UNCLOSED;
        while let Some(&byte) = bytes.get(at) {
            match (byte, &mut literal.ending) {
                (b'\n', _) if stops_at_line => return Stop::InnerHeredoc(at),
                (b'\n', _) if has_given_up => break,
                (b'\n', &mut Ending::Line { word, may_be_indented }) => {
                    let line = &text[at + 1..];
                    let line = if may_be_indented { line.trim_start_matches([' ', '\t']) } else { line };
                    if let Some(rest) = line.strip_prefix(word)
                        && matches!(rest.bytes().next(), None | Some(b'\n'))
                    {
                        return Stop::Closing(at, text.len() - rest.len());
                    }
                }
                (b'\n', Ending::Delimiter { opening: b'"' | b'\'' | b'`' | b'/', .. })
                    if self.is_cautious && is_edge_of_method(&text[at + 1..]) =>
                {
                    break;
                }
                (_, Ending::Delimiter { opening, depth: 0, has_flags }) if byte == closing_of(*opening) => {
                    let flags =
                        bytes[at + 1..].iter().take_while(|flag| *has_flags && b"eimnosux".contains(flag));
                    return Stop::Closing(at, at + 1 + flags.count());
                }
                (_, Ending::Delimiter { opening, depth, .. }) if byte == closing_of(*opening) => *depth -= 1,
                (_, Ending::Delimiter { opening, depth, .. }) if byte == *opening => *depth += 1,
                (b'\\', Ending::Line { .. }) if !literal.has_fields => {}
                (b'\\', _) => at += 1,
                (b'#', _) if literal.has_fields && bytes.get(at + 1) == Some(&b'{') => {
                    return Stop::Field(at);
                }
                _ => {}
            }
            at += 1;
        }
        Stop::Unclosed
    }
}

fn is_edge_of_method(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    line.starts_with("def ") || line.starts_with("end\n")
}
