//! The values of strings.

use crate::frontend::driver::{Lowering, Node};
use crate::frontend::literal::{Escapes, unescape};
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Kind};

const RAW_QUOTES: &str = "\"\"\"";

fn push_escaped(text: &str, value: &mut String) {
    unescape(text, Escapes::C, value);
}

/// The indentation of a raw string is layout.
fn push_raw(text: &str, value: &mut String) {
    let mut lines = text.split('\n').peekable();
    let mut is_first = true;
    while let Some(mut line) = lines.next() {
        if !std::mem::take(&mut is_first) {
            value.push('\n');
            line = line.trim_start();
        }
        value.push_str(if lines.peek().is_some() { line.trim_end() } else { line });
    }
}

/// A string without fields.
pub fn plain(this: &mut Lowering, node: Node) -> ExprId {
    let quoted = this.source(node).trim_start_matches('$');
    let mut value = String::new();
    match quoted.strip_prefix(RAW_QUOTES).and_then(|rest| rest.strip_suffix(RAW_QUOTES)) {
        Some(raw) => push_raw(raw, &mut value),
        None => push_escaped(quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default(), &mut value),
    }
    this.add_named(Kind::Text, &value, node.span(), &[])
}

/// `opening` is the quotes that open it. `"${size.toString()}"` is `"$size"`.
pub fn template<'n>(this: &mut Lowering, opening: Node, fields: Node<'n>) -> ExprId {
    let text = this.text();
    let shown = |field: Node<'n>| {
        let callee = field.first().filter(|_| field.is("call_expression"))?;
        let is_conversion = callee.last().is_some_and(|access| access.span().of(text) == ".toString")
            && field.span().of(text).ends_with("toString()");
        callee.first().filter(|object| is_conversion && !object.is("super_expression"))
    };
    let push_value = if this.source(opening).ends_with(RAW_QUOTES) { push_raw } else { push_escaped };
    let values = fields.children().map(|field| shown(field).unwrap_or(field));
    this.interpolated(opening.span().to(fields.span()), values, push_value)
}
