//! Lines and indentation.

use crate::ir::Span;

pub fn line_start(text: &str, offset: u32) -> u32 {
    memchr::memrchr(b'\n', &text.as_bytes()[..offset as usize]).map_or(0, |newline| newline as u32 + 1)
}

/// The offset of the line break, or the end of the text.
pub fn line_end(text: &str, offset: u32) -> u32 {
    crate::frontend::token::line_end(text.as_bytes(), offset as usize) as u32
}

/// The indentation of the line that holds an offset.
pub fn indent_at(text: &str, offset: u32) -> &str {
    let line = &text[line_start(text, offset) as usize..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The lines that a span touches, with the last line break if there is one.
pub fn whole_lines(text: &str, span: Span) -> Span {
    Span { start: line_start(text, span.start), end: (line_end(text, span.end) + 1).min(text.len() as u32) }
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
