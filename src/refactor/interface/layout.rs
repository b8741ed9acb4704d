//! Indents and wraps the code that is written.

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
