//! The lexing of what JavaScript embeds in its code: regular expressions, templates and markup.

use super::lexer::{Lexer, Mode, is_word_start};
use crate::frontend::token::{TokenKind, word_end};

/// The name of a tag at the start of `text`.
fn tag_name(text: &str) -> &str {
    let is_part = |byte: &u8| is_word_start(*byte) || matches!(byte, b'0'..=b'9' | b'.' | b'-' | b':');
    &text[..text.bytes().take_while(is_part).count()]
}

impl Lexer<'_> {
    /// Whether a regular expression or markup could start here, and an operator could not.
    pub(super) fn expects_value(&self) -> bool {
        let is_adjacent = |ending: &str| self.text[..self.at].trim_end_matches(' ').ends_with(ending);
        self.lexicon.has_regexes_and_markup
            && match self.previous(0) {
                (None | Some(TokenKind::Open), _) => true,
                (Some(TokenKind::Close), ")") => self.after_condition,
                (Some(TokenKind::Close), "}") => !is_adjacent("}"),
                (Some(TokenKind::Keyword), word) => {
                    !matches!(word, "this" | "super" | "true" | "false" | "null")
                }
                (Some(TokenKind::Punctuation), "!") => {
                    !matches!(self.previous(1).0, Some(TokenKind::Word | TokenKind::Close))
                }
                (Some(TokenKind::Punctuation), "<") => self.byte(self.at) != b'<',
                (Some(TokenKind::Punctuation), _) => !is_adjacent("++") && !is_adjacent("--"),
                _ => false,
            }
    }

    pub(super) fn regex_end(&mut self) -> Option<usize> {
        let (mut at, mut in_class) = (self.at + 1, false);
        while self.at >= self.no_regex_before {
            match self.byte(at) {
                b'\n' | 0 => self.no_regex_before = at,
                b'\\' => at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => return Some(word_end(self.text.as_bytes(), at + 1)),
                _ => {}
            }
            at += 1;
        }
        None
    }

    /// Tells `<Row key={1}>` from the types in `<T>(x: T) => x` and `<Row>value`, which one file name allows and another does not.
    pub(super) fn opens_markup(&mut self) -> bool {
        let text = self.text;
        let name = tag_name(&text[self.at + 1..]);
        let mut rest = text[self.at + 1 + name.len()..].trim_start();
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
            Some(b'>') => self.closed_tags.get_or_insert_with(closed_tags).contains(name),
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

    pub(super) fn template(&mut self) {
        let mut end = self.at;
        while !matches!((self.byte(end), self.byte(end + 1)), (b'`' | 0, _) | (b'$', b'{')) {
            end += if self.byte(end) == b'\\' { 2 } else { 1 };
        }
        if end > self.at {
            self.push(TokenKind::FormatText, end.min(self.text.len()));
        } else if self.byte(end) == b'$' {
            self.enter(Mode::Braces, TokenKind::Open, 2);
        } else {
            self.modes.pop();
            self.push(TokenKind::FormatEnd, end + 1);
        }
    }

    pub(super) fn tag(&mut self) {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        let at = self.at;
        match (self.byte(at), self.byte(at + 1)) {
            (b'/', b'>') => {
                self.modes.pop();
                self.push(TokenKind::Tag, at + 2);
            }
            (b'>', _) => {
                if self.modes.pop() == Some(Mode::OpeningTag) {
                    self.modes.push(Mode::Markup);
                }
                self.push(TokenKind::Tag, at + 1);
            }
            // The arguments of a generic component open and close as a tag does.
            (b'<', _) => self.enter(Mode::ClosingTag, TokenKind::Punctuation, 1),
            (quote @ (b'"' | b'\''), _) => match memchr::memchr(quote, &self.text.as_bytes()[at + 1..]) {
                Some(length) => self.push(TokenKind::Text, at + length + 2),
                None => self.push(TokenKind::Invalid, at + 1),
            },
            (b'}' | b';', _) => self.leave_markup(),
            _ => self.code(),
        }
    }

    pub(super) fn markup(&mut self) {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        let rest = &self.text[self.at..];
        match rest.as_bytes() {
            [] => {}
            [b'<', b'/', ..] => {
                self.modes.pop();
                self.enter(Mode::ClosingTag, TokenKind::Tag, 2);
            }
            [b'<', ..] => self.enter(Mode::OpeningTag, TokenKind::Tag, 1),
            [b'{', ..] => self.code(),
            [b'}', ..] => self.leave_markup(),
            _ => {
                let words = rest[..rest.find(['<', '{', '}']).unwrap_or(rest.len())].trim_end();
                self.push(TokenKind::FormatText, self.at + words.len());
            }
        }
    }

    /// A tag was never closed. That costs the code up to here.
    fn leave_markup(&mut self) {
        while self.modes.pop_if(|mode| *mode != Mode::Braces).is_some() {}
    }
}
