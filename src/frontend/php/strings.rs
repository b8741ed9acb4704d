//! The values of strings.

use super::calls::built_in_call;
use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::literal::{Escapes, unescape, unindented};
use crate::frontend::lower::Lower;
use crate::ir::ExprId;

/// Appends the value of a string without fields.
pub fn push_text(source: &str, value: &mut String) {
    let quoted = source.strip_prefix(['b', 'B']).unwrap_or(source);
    let content = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    match quoted.bytes().next() {
        Some(b'\'') => push_literally(content, value),
        Some(b'"') => unescape(content, Escapes::Php, value),
        Some(b'<') => {
            let (opening, rest) = quoted.split_once('\n').unwrap_or_default();
            let lines = unindented(rest.rsplit_once('\n').map_or("", |(lines, _)| lines).trim_start());
            if opening.contains('\'') {
                value.push_str(&lines)
            } else {
                unescape(&lines, Escapes::Php, value)
            }
        }
        // The key in `"$row[key]"`.
        _ => value.push_str(source),
    }
}

/// Between single quotes, only a quote and a backslash are escaped.
fn push_literally(mut content: &str, value: &mut String) {
    while let Some((plain, rest)) = content.split_once('\\') {
        let length = usize::from(rest.starts_with(['\\', '\'']));
        value.extend([plain, if length == 0 { "\\" } else { &rest[..length] }]);
        content = &rest[length..];
    }
    value.push_str(content);
}

/// A string or a heredoc with fields, or a command between backticks.
pub fn with_fields(this: &mut Lowering, node: Node) -> ExprId {
    let source = this.source(node);
    let is_heredoc = source.trim_start_matches(['b', 'B']).starts_with('<');
    let fields = node.children().filter(|child| child.kind() != Role::Ignored);
    let text = this.interpolated(node.span(), fields, |text, value| {
        if is_heredoc {
            unescape(
                &unindented(if value.is_empty() { text.trim_start() } else { text }),
                Escapes::Php,
                value,
            )
        } else {
            unescape(text, Escapes::Php, value)
        }
    });
    if source.starts_with('`') { built_in_call(this, "shell_exec", node, &[text]) } else { text }
}
