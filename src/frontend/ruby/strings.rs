//! The values of strings, symbols and other quoted literals, whatever their delimiters.

use std::borrow::Cow;

use super::quoted::is_heredoc_text;
use crate::frontend::driver::{Lowering, Node, Stream};
use crate::frontend::literal::{Escapes, unescape};
use crate::frontend::lower::Lower;
use crate::frontend::token::TokenKind;
use crate::ir::{Collection, ExprId, Kind, NOT_A_STRING, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    String,
    Symbol,
    Pattern,
    Command,
    Strings,
    Symbols,
}

/// Also several strings side by side, which are one.
pub fn literal(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let is_chain = node.is("chained_string");
    let mut fields = Vec::new();
    let mut value = String::new();
    let mut form = Form::String;
    for part in node.children().filter(|_| is_chain).chain((!is_chain).then_some(node)) {
        form = push_value(this, part, &mut value);
        fields.extend(fields_of(part).map(|field| this.expression(field)));
    }
    match form {
        Form::String => this.add_named(Kind::Text, &value, span, &fields),
        Form::Symbol => this.add_named(Kind::Text, &symbol(&value), span, &fields),
        Form::Pattern => this.add_named(Kind::Text, &format!("{NOT_A_STRING}/{value}"), span, &fields),
        Form::Command => {
            let shell = this.add_named(Kind::Path, "`", span.beginning(), &[]);
            let command = this.add_named(Kind::Text, &value, span, &fields);
            this.file.add(Kind::Call, span, &[shell, command])
        }
        Form::Strings | Form::Symbols if fields.is_empty() => words(this, node, form),
        Form::Strings | Form::Symbols => {
            let words = Vec::from_iter(value.split_whitespace()).join(" ");
            let words = this.add_named(Kind::Text, &words, span, &fields);
            this.file.add(Kind::Collect(Collection::List), span, &[words])
        }
    }
}

/// The name that a key such as `size:`, `"size":` or `:size =>` has.
pub fn key_name(this: &Lowering, pair: Node, key: Node) -> Option<String> {
    if key.is("hash_key_symbol") {
        return Some(this.source(key).to_owned());
    }
    let is_plain = (key.is("string") || key.is("simple_symbol")) && fields_of(key).next().is_none();
    let mut name = String::new();
    (is_plain && (push_value(this, key, &mut name) == Form::Symbol || pair.has(":"))).then_some(name)
}

fn symbol(name: &str) -> String {
    format!("{NOT_A_STRING}:{name}")
}

fn fields_of(literal: Node) -> impl Iterator<Item = Node> {
    literal.children().filter(|child| child.is("interpolation"))
}

/// `%w[a b]` is `["a", "b"]`.
fn words(this: &mut Lowering, node: Node, form: Form) -> ExprId {
    let span = node.span();
    let source = this.source(node);
    let mark = this.file.open();
    let mut start = span.start + "%w[".len() as u32;
    for word in
        source.get(3..source.len() - 1).unwrap_or_default().split(|letter: char| letter.is_ascii_whitespace())
    {
        let place = Span { start, end: start + word.len() as u32 };
        start = place.end + 1;
        if !word.is_empty() {
            let value = if form == Form::Symbols { &symbol(word) } else { word };
            let element = this.add_named(Kind::Text, value, place, &[]);
            this.file.push(element);
        }
    }
    this.file.close(mark, Kind::Collect(Collection::List), span)
}

/// Appends the value of one literal.
fn push_value(this: &Lowering, literal: Node, value: &mut String) -> Form {
    let stream = this.stream;
    let first = stream.at(literal.span().start);
    if !stream.has_kind(first, TokenKind::Label) {
        return push_delimited(&written(stream, first), value);
    }
    let known_inside = fields_of(literal).next().map_or(literal.span().end, |field| field.span().start);
    let text =
        (first..stream.at(known_inside)).rfind(|&index| is_heredoc_text(stream.text, stream.tokens[index]));
    push_heredoc(stream.word(first), &written(stream, text.unwrap_or(first)), value)
}

/// The source of the literal that starts at a token, with `{}` for each field, and without the heredocs that those open.
fn written<'a>(stream: &Stream<'a>, first: usize) -> Cow<'a, str> {
    if !stream.has_kind(first, TokenKind::FormatStart) {
        return stream.word(first).into();
    }
    let mut source = stream.word(first).to_owned();
    let mut heredocs = 0;
    for index in stream.unbracketed(first + 1..stream.tokens.len()) {
        match stream.tokens[index].kind {
            TokenKind::FormatStart => heredocs += 1,
            TokenKind::FormatEnd if heredocs > 0 => heredocs -= 1,
            _ if heredocs > 0 => {}
            TokenKind::Open => source.push_str("{}"),
            TokenKind::FormatText => source.push_str(stream.word(index)),
            TokenKind::FormatEnd => return (source + stream.word(index)).into(),
            _ => {}
        }
    }
    source.into()
}

fn push_delimited(written: &str, value: &mut String) -> Form {
    let (form, opening_length, has_escapes) = match *written.as_bytes() {
        [b'?', ..] => {
            unescape(&written[1..], Escapes::C, value);
            return Form::String;
        }
        [b':', quote @ (b'"' | b'\''), ..] => (Form::Symbol, 2, quote == b'"'),
        [b':', ..] => {
            value.push_str(&written[1..]);
            return Form::Symbol;
        }
        [b'%', kind, ..] if kind.is_ascii_alphabetic() => {
            let form = match kind {
                b's' => Form::Symbol,
                b'r' => Form::Pattern,
                b'x' => Form::Command,
                b'w' | b'W' => Form::Strings,
                b'i' | b'I' => Form::Symbols,
                _ => Form::String,
            };
            (form, 3, !b"qwis".contains(&kind))
        }
        [b'%', ..] => (Form::String, 2, true),
        [b'/', ..] => (Form::Pattern, 1, true),
        [b'`', ..] => (Form::Command, 1, true),
        _ => (Form::String, 1, !written.starts_with('\'')),
    };
    let closed = written.trim_end_matches(|flag: char| flag.is_ascii_alphabetic());
    let content = closed.get(opening_length..closed.len().saturating_sub(1)).unwrap_or_default();
    if form == Form::Pattern {
        let flags = &written[closed.len()..];
        let pattern = content.replace("\\/", "/");
        // With `x`, the indentation is layout.
        let margin: &[char] = if flags.contains('x') { &[' ', '\t'] } else { &[] };
        value.extend(pattern.split_inclusive('\n').map(|line| line.trim_start_matches(margin)));
        value.extend(["/", flags]);
    } else if has_escapes {
        unescape(content, Escapes::C, value);
    } else {
        let parts = Vec::from_iter(content.split("\\\\").map(|part| part.replace("\\'", "'")));
        value.push_str(&parts.join("\\"));
    }
    form
}

/// `written` starts with a line break, and ends with the closing line.
fn push_heredoc(name: &str, written: &str, value: &mut String) -> Form {
    let text = written.rfind('\n').and_then(|last| written.get(1..=last)).unwrap_or_default();
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let filled = text.lines().filter(|line| !line.trim().is_empty());
    let margin = if name.starts_with("<<~") { filled.map(indentation).min().unwrap_or(0) } else { 0 };
    let text =
        String::from_iter(text.split_inclusive('\n').map(|line| &line[indentation(line).min(margin)..]));
    if name.ends_with('\'') {
        value.push_str(&text);
    } else {
        unescape(&text, Escapes::C, value);
    }
    if name.ends_with('`') { Form::Command } else { Form::String }
}
