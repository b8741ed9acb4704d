//! The values of numbers and strings.

use super::lexer::Quoting;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::literal::{self, Escapes};
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Kind};

pub fn boolean(this: &mut Lowering, node: Node) -> ExprId {
    this.file.leaf(Kind::Bool(node.has("true")), node.span())
}

/// `010` is ten.
pub fn number(this: &mut Lowering, node: Node) -> ExprId {
    let text = this.source(node).to_ascii_lowercase();
    let is_hexadecimal = text.starts_with("0x");
    let is_float = !is_hexadecimal && text.contains(['.', 'e', 'f', 'd', 'm']);
    let suffixes: &[char] = if is_float { &['f', 'd', 'm'] } else { &['u', 'l'] };
    let kind = literal::number(text.trim_end_matches(suffixes), is_float, &mut this.file.names);
    this.file.leaf(kind, node.span())
}

/// Appends the value of a string without fields, or of a character.
pub fn push_text(source: &str, value: &mut String) {
    let (quoting, opening) = Quoting::of(source.as_bytes()).unwrap_or((Quoting::Regular, 1));
    let quoted = source.strip_suffix("u8").or(source.strip_suffix("U8")).unwrap_or(source);
    let closing = if matches!(quoting, Quoting::Raw(_)) { opening } else { 1 };
    let content = quoted.get(opening..quoted.len().saturating_sub(closing)).unwrap_or_default();
    push_content(quoting, content, value);
}

fn push_content(quoting: Quoting, content: &str, value: &mut String) {
    match quoting {
        Quoting::Regular => literal::unescape(content, Escapes::C, value),
        Quoting::Verbatim => value.push_str(&content.replace("\"\"", "\"")),
        Quoting::Raw(_) => value.push_str(&literal::unindented(content)),
    }
}

/// The width in `{size,8}` is a field of its own.
pub fn interpolated(this: &mut Lowering, node: Node) -> ExprId {
    let quoting = Quoting::of(this.source(node).as_bytes()).map_or(Quoting::Regular, |(quoting, _)| quoting);
    let parts = node.children().filter(|child| child.is("interpolation")).flat_map(Node::children);
    let fields = parts.filter_map(|part| match part.grammar_kind() {
        "interpolation_brace" => None,
        "interpolation_alignment_clause" => part.first(),
        _ => Some(part),
    });
    this.interpolated(node.span(), fields, |text, value| push_content(quoting, text, value))
}
