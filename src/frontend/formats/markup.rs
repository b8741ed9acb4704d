//! Tags, the text between them, and the code that a template language puts into both.

use super::lexer::{Lexer, Mode, Search};
use super::lexis::{Content, Delimiters, Quirk};
use crate::frontend::token::{Token, TokenKind};
use crate::ir::Span;

impl Lexer<'_> {
    pub fn between_tags(&mut self) {
        if self.embedded() {
            return;
        }
        let at = self.at;
        let length = if self.is_at(at, "</") { 2 } else { 1 };
        let name = at + length + usize::from(matches!(self.byte(at + 1), b'!' | b'?'));
        if self.byte(at) == b'<' && self.byte(name).is_ascii_alphabetic() {
            self.mode = Mode::Tag;
            self.push(TokenKind::Tag, at + length);
        } else {
            self.word_or_mark();
        }
    }

    pub fn in_tag(&mut self) {
        if self.embedded() {
            return;
        }
        let at = self.at;
        let follows_equals = self.tokens.last().is_some_and(|last| last.span.of(self.text) == "=");
        match self.byte(at) {
            b'>' => self.end_tag(at + 1),
            b'/' if self.byte(at + 1) == b'>' => self.end_tag(at + 2),
            // The tag was never closed.
            b'<' => self.mode = Mode::Text,
            quote @ (b'"' | b'\'')
                if follows_equals
                    && let Some(end) =
                        self.search(Search::Attribute(quote), at, |this| this.value_end(quote)) =>
            {
                self.push(TokenKind::Text, end);
            }
            first if ends_name(first) => self.push(TokenKind::Punctuation, at + 1),
            _ => {
                let end = (at + 1..self.text.len()).find(|&end| ends_name(self.byte(end)));
                self.push(TokenKind::Word, end.unwrap_or(self.text.len()));
            }
        }
    }

    fn end_tag(&mut self, end: usize) {
        self.mode = Mode::Text;
        self.push(TokenKind::Tag, end);
    }

    /// The code in an attribute's value may use the same quotes.
    fn value_end(&mut self, quote: u8) -> Result<usize, usize> {
        let mut at = self.at + 1;
        while at < self.text.len() {
            if self.byte(at) == quote {
                return Ok(at + 1);
            }
            at = self.code_in_value_end(at).unwrap_or(at + 1);
        }
        Err(at)
    }

    fn code_in_value_end(&mut self, at: usize) -> Option<usize> {
        if self.has(Quirk::Blocks) {
            None
        } else {
            self.enclosed(at, |content| content == Content::Code).map(|(_, end)| end)
        }
    }

    /// Reads a comment or a piece of code, if one starts here.
    fn embedded(&mut self) -> bool {
        // Such delimiters belong to the code in the markup.
        if self.byte(self.at) == b'/' {
            return false;
        }
        let Some((enclosure, end)) = self.enclosed(self.at, |content| !content.is_string()) else {
            return false;
        };
        if enclosure.content == Content::Comment {
            self.push(TokenKind::Comment, end);
        } else if let Some(end) = self.comment_tag_end(self.at..end) {
            self.push(TokenKind::Comment, end);
        } else {
            self.embedded_code(&enclosure.delimiters, end);
        }
        true
    }

    fn embedded_code(&mut self, delimiters: &Delimiters, end: usize) {
        let whole = self.text;
        self.push(TokenKind::Open, self.at + delimiters.open.len());
        self.text = &whole[..end - delimiters.close.len()];
        while self.skip_blanks() {
            self.code();
        }
        self.give_up_brackets(0);
        self.text = whole;
        self.push(TokenKind::Close, end);
    }
}

fn ends_name(byte: u8) -> bool {
    byte <= b' ' || b"=<>/\"'{}".contains(&byte)
}

/// An opening or a closing tag.
pub struct Tag<'a> {
    pub span: Span,
    pub name: &'a str,
    text: &'a str,
    tokens: Vec<Token>,
}

impl<'a> Tag<'a> {
    pub fn is_closing(&self) -> bool {
        self.span.of(self.text).starts_with("</")
    }

    /// Whether content and a closing tag follow it.
    pub fn is_opening(&self) -> bool {
        !self.is_closing() && !self.span.of(self.text).ends_with("/>")
    }

    /// The value of an attribute, without its quotes.
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        let text = self.text;
        let [_, _, value] = self.tokens.array_windows().find(|[key, equals, _]| {
            key.span.of(text).eq_ignore_ascii_case(name) && equals.span.of(text) == "="
        })?;
        if value.kind == TokenKind::Text {
            return Some(value.span.of(text).trim_matches(['"', '\'']));
        }
        Span { end: self.span.end, ..value.span }.of(text).split([' ', '\t', '\n', '>']).next()
    }
}

/// The tags of a text, in order. What looks like one in a comment, a string or an attribute is none.
pub struct Tags<'a> {
    lexer: Lexer<'a>,
    /// How many braces are open around code that may hold tags.
    depth: usize,
}

impl<'a> Tags<'a> {
    pub(super) fn new(lexer: Lexer<'a>) -> Self {
        Self { lexer, depth: 0 }
    }

    /// Passes over text that is no markup.
    pub fn skip_to(&mut self, offset: usize) {
        self.lexer.at = offset;
    }

    /// Goes into or through code between tags, up to the next `<` that may start one.
    fn pass_code(&mut self) {
        let lexer = &mut self.lexer;
        while lexer.skip_blanks() && lexer.byte(lexer.at) != b'<' {
            match lexer.byte(lexer.at) {
                b'{' => self.depth += 1,
                b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            let end = (self.depth > 0).then(|| lexer.string_or_comment_end(lexer.at)).flatten();
            lexer.at = end.unwrap_or(lexer.at + 1);
        }
    }
}

impl<'a> Iterator for Tags<'a> {
    type Item = Tag<'a>;

    fn next(&mut self) -> Option<Tag<'a>> {
        loop {
            let was_in_tag = self.lexer.mode == Mode::Tag;
            if !was_in_tag && self.lexer.has(Quirk::TagsInCode) {
                self.pass_code();
            }
            let lexer = &mut self.lexer;
            if !was_in_tag {
                lexer.tokens.clear();
            }
            if !lexer.step() {
                return None;
            }
            if let [first, name, .., last] = lexer.tokens[..]
                && was_in_tag
                && first.kind == TokenKind::Tag
                && last.kind == TokenKind::Tag
            {
                let text = lexer.text;
                let tokens = std::mem::take(&mut lexer.tokens);
                return Some(Tag { span: first.span.to(last.span), name: name.span.of(text), text, tokens });
            }
        }
    }
}
