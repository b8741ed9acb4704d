//! Numbers and strings as the languages with braces write them.

use super::lowering::Lowering;
use super::role::Node;
use crate::frontend::literal::{self, Escapes};
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Kind, Op};

/// Appends the value of a string or a character, with or without a prefix.
pub fn push_plain_text(source: &str, value: &mut String) {
    let quoted = source.trim_start_matches(char::is_alphanumeric);
    let width = if quoted.len() >= 6 && quoted.starts_with("\"\"\"") { 3 } else { 1 };
    let content = quoted.get(width..quoted.len().saturating_sub(width)).unwrap_or_default();
    match quoted.bytes().next() {
        Some(b'`') => value.push_str(content),
        // The indentation of a block of text is layout.
        Some(b'"') if width == 3 => {
            literal::unescape(&Vec::from_iter(content.lines().map(str::trim)).join("\n"), Escapes::C, value)
        }
        Some(b'"' | b'\'') => literal::unescape(content, Escapes::C, value),
        // Formatters sort the flags of a regular expression.
        Some(b'/') if let Some((pattern, flags)) = source.rsplit_once('/') => {
            value.extend([pattern, "/"]);
            value.extend(flags.chars().collect::<std::collections::BTreeSet<_>>());
        }
        _ => value.push_str(source),
    }
}

impl Lowering<'_> {
    /// The value of some literals that stand side by side.
    pub fn text_of<'n>(&self, parts: impl IntoIterator<Item = Node<'n>>) -> String {
        let mut value = String::new();
        parts.into_iter().for_each(|part| (self.table.push_text)(self.source(part), &mut value));
        value
    }

    pub fn number(&mut self, node: Node) -> ExprId {
        let source = self.source(node);
        // The C grammar takes the sign for a part of the number.
        let unsigned = source.trim_start_matches(['-', '+']);
        let is_decimal = unsigned == "0" || !unsigned.starts_with('0');
        let kind = if is_decimal && unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            Kind::Integer(self.file.names.intern(unsigned))
        } else {
            self.written_number(&unsigned.to_ascii_lowercase().replace('\'', ""))
        };
        let number = self.file.leaf(kind, node.span());
        match source.bytes().next() {
            Some(b'-') => self.file.add(Kind::Unary(Op::Subtract), node.span(), &[number]),
            Some(b'+') => self.file.add(Kind::Unary(Op::Add), node.span(), &[number]),
            _ => number,
        }
    }

    fn written_number(&mut self, text: &str) -> Kind {
        let is_hexadecimal = text.starts_with("0x");
        let is_float = text.contains(if is_hexadecimal { &['.', 'p'][..] } else { &['.', 'e', 'f', 'd'] });
        let suffixes: &[char] = if is_hexadecimal { &['u', 'l', 'n'] } else { &['u', 'l', 'n', 'f', 'd'] };
        let digits = text.trim_end_matches(suffixes);
        match digits.strip_prefix('0') {
            _ if is_float
                && self.table.has_one_number_type
                && let Ok(value) = digits.replace('_', "").parse::<f64>()
                && value.fract() == 0.0 =>
            {
                Kind::Integer(self.file.names.intern(&value.to_string()))
            }
            Some(octal) if !is_float && octal.starts_with(|digit: char| digit.is_ascii_digit()) => {
                literal::number(&format!("0o{octal}"), false, &mut self.file.names)
            }
            _ => literal::number(digits, is_float, &mut self.file.names),
        }
    }
}
