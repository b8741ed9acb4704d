//! Strings with fields. Each becomes a text with a `{}` for every field, over the values of those, so these are one tree:
//!
//! ```text
//! `no ${kind} found`        "no #{kind} found"        "no $kind found"
//! ```

use super::lexer::Lexer;
use super::lowering::Lowering;
use super::role::Node;
use crate::frontend::lower::Lower;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::{ExprId, Kind, Span};

/// What starts at some byte of a string. A number is its length in bytes.
#[derive(Clone, Copy)]
pub enum InString {
    /// A byte of text, or an escape.
    Text(usize),
    /// A bracket such as `${`, which opens code up to its `}`.
    Field(usize),
    /// The closing quotes.
    End(usize),
    /// What the language takes itself, such as a field without brackets, or a line break that the string may not have.
    Other,
}

impl<Mode: Copy> Lexer<'_, Mode> {
    /// Takes the next token in the mode of a string: text, the bracket of a field, or the quotes that leave the mode. `read`
    /// is given the rest of the file, which is never empty. If the cursor is at [`InString::Other`], this takes nothing
    /// and gives false.
    pub fn string_token(&mut self, read: impl Fn(&[u8]) -> InString) -> bool {
        let bytes = self.text.as_bytes();
        let mut end = self.at;
        while end < bytes.len() {
            match read(&bytes[end..]) {
                InString::Text(length) => end += length,
                _ if end > self.at => break,
                InString::Field(length) => {
                    self.enter_code(length);
                    return true;
                }
                InString::End(length) => {
                    self.leave();
                    self.push(TokenKind::FormatEnd, end + length);
                    return true;
                }
                InString::Other => return false,
            }
        }
        self.push(TokenKind::FormatText, end.min(bytes.len()));
        true
    }
}

impl Lowering<'_> {
    /// The string at `span`. `fields` are the nodes of its values, in order. Its text is read from the
    /// [`TokenKind::FormatText`]s outside those, so a draft may have anything in their place. `push_value` appends what
    /// the source of one stands for.
    pub fn interpolated<'n>(
        &mut self,
        span: Span,
        fields: impl IntoIterator<Item = Node<'n>>,
        push_value: impl Fn(&str, &mut String),
    ) -> ExprId {
        let stream = self.stream;
        let push_text = |between: Span, value: &mut String| {
            let tokens = stream.tokens.get(stream.within(between)).unwrap_or_default();
            for Token { span, .. } in tokens.iter().filter(|token| token.kind == TokenKind::FormatText) {
                push_value(span.of(stream.text), value);
            }
        };
        let mark = self.file.open();
        let mut value = String::new();
        let mut rest = span;
        for field in fields {
            push_text(Span { end: field.span().start, ..rest }, &mut value);
            value.push_str("{}");
            rest.start = field.span().end;
            self.push_all([field], Self::expression);
        }
        push_text(rest, &mut value);
        let name = self.file.names.intern(&value);
        self.file.close(mark, Kind::Text(name), span)
    }
}
