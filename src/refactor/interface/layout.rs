//! Indents and wraps the code that is written.

use crate::ir::Span;
use crate::source::{indent_at, line_start};

/// Whether only indentation comes before an offset on its line.
pub fn starts_line(text: &str, offset: u32) -> bool {
    line_start(text, offset) + indent_at(text, offset).len() as u32 == offset
}

/// The start of each line of a span but the first.
pub fn later_lines(text: &str, span: Span) -> impl Iterator<Item = u32> {
    span.of(text).match_indices('\n').map(move |(at, _)| span.start + at as u32 + 1)
}

pub fn dedented(text: &str, indent: &str) -> String {
    Vec::from_iter(text.lines().map(|line| line.strip_prefix(indent).unwrap_or(line))).join("\n")
}

/// `head(a, b)tail` on one line if that fits the width, and otherwise with a line for each item.
pub fn wrapped(head: &str, items: &[String], tail: &str, [indent, unit]: [&str; 2], width: usize) -> String {
    let line = format!("{head}({}){tail}", items.join(", "));
    if items.is_empty() || (indent.len() + line.chars().count() <= width && !line.contains('\n')) {
        return line;
    }
    let lines: String = items.iter().map(|item| format!("{indent}{unit}{item},\n")).collect();
    format!("{head}(\n{lines}{indent}){tail}")
}
