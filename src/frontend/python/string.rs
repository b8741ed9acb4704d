//! The value of a Python string: all adjacent literals as one text, with `{}` for each field.

use super::grammar::{K, Node, unparenthesised};
use super::lowering::Lowering;
use crate::frontend::literal::{Escapes, unescape};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::token_at;
use crate::frontend::{Token, TokenKind};
use crate::ir::{ExprId, Kind, Span};

impl Lowering<'_> {
    pub(super) fn string(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        for part in std::iter::once(node).chain(node.children()).filter(|part| part.kind() == K::String) {
            let fields = part.children().filter(|child| child.kind() == K::Interpolation);
            let values = fields.filter_map(|field| field.field(Field::Expression));
            self.push_all(values.map(unparenthesised), Self::expression);
        }
        let name = self.file.names.intern(&self.string_value(node.span()));
        self.file.close(mark, Kind::Text(name), node.span())
    }

    pub(super) fn string_value(&self, span: Span) -> String {
        let tokens = self.tokens[token_at(self.tokens, span.start)..].iter();
        value(self.text, tokens.take_while(|token| token.span.start < span.end))
    }
}

fn value<'a>(text: &str, tokens: impl Iterator<Item = &'a Token>) -> String {
    let mut out = String::new();
    let (mut prefix, mut field_start) = ("", 0);
    // How many field expressions are open. Strings inside them are values of their own.
    let mut depth = 0usize;
    for token in tokens {
        let source = token.span.of(text);
        match token.kind {
            TokenKind::FieldStart => {
                field_start = if depth == 0 { token.span.end } else { field_start };
                depth += 1;
            }
            TokenKind::FieldOptions if depth == 1 => {
                depth = 0;
                field(Span { start: field_start, end: token.span.start }.of(text), source, &mut out);
            }
            TokenKind::FieldOptions => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            TokenKind::FieldEnd => out.push('}'),
            TokenKind::FormatStart => {
                prefix = source;
                mark_type(prefix, &mut out);
            }
            TokenKind::FormatText => content(prefix, &source.replace("{{", "{").replace("}}", "}"), &mut out),
            TokenKind::Text => {
                let (prefix, quoted) = source.split_at(source.find(['"', '\'']).unwrap_or(0));
                let quotes = if quoted.starts_with("\"\"\"") || quoted.starts_with("'''") { 3 } else { 1 };
                mark_type(prefix, &mut out);
                content(prefix, quoted.get(quotes..quoted.len() - quotes).unwrap_or_default(), &mut out);
            }
            _ => {}
        }
    }
    out
}

/// Starts the value of bytes or of a template with a character that sets it apart from a string's.
fn mark_type(prefix: &str, out: &mut String) {
    if out.is_empty() && prefix.contains(['b', 'B', 't', 'T']) {
        out.push(crate::ir::NOT_A_STRING);
    }
}

fn content(prefix: &str, content: &str, out: &mut String) {
    if prefix.contains(['r', 'R']) {
        out.push_str(content);
    } else {
        let escapes = if prefix.contains(['b', 'B']) { Escapes::PythonBytes } else { Escapes::Python };
        unescape(content, escapes, out);
    }
}

/// `{x=}` is short for `x={x!r}`.
fn field(expression: &str, options: &str, out: &mut String) {
    let (echo, options) = options.split_at(options.find(['!', ':']).unwrap_or(options.len()));
    if echo.contains('=') {
        out.extend([expression, echo]);
    }
    out.push('{');
    out.push_str(if echo.contains('=') && options.is_empty() { "!r" } else { "" });
    out.extend(options.chars().filter(|character| !character.is_whitespace()));
}
